//! One direction of a spline: its segments, their bases and knots, and the control points that each uses.

use alloc::{vec, vec::Vec};

use nalgebra::SVector;

use crate::basis::functions::MOST_FUNCTIONS;
use crate::geometry::continuity::{Continuity, JOIN_TOLERANCES};
use crate::geometry::measure::map;
use crate::{Error, Functions};

/// What a spline does at its ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "lowercase"))]
pub enum Ends {
    /// Segment j uses the points from j on. The curve stops short of the first and last points.
    #[default]
    Plain,
    /// Points are reflected in the first and the last, so that the curve runs from one to the other.
    Open,
    /// The points wrap around, with one segment for each.
    Closed,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Chain {
    bases: Vec<Functions>,
    /// Each segment's entry in `bases`; empty if there is only one.
    choices: Vec<u32>,
    pub segments: usize,
    pub ends: Ends,
    /// Empty for 0, 1, 2, ….
    knots: Vec<f64>,
    /// For equal parts of the domain, the segment that holds each one's start.
    index: Vec<u32>,
    joins: Continuity,
}

/// A control point of the segments, as a combination of the given points.
pub(crate) type Recipe = Vec<(usize, f64)>;

/// How many points before its own a segment uses.
fn lead(count: usize) -> usize {
    (count - 1) / 2
}

impl Chain {
    /// A single segment over the basis's own domain.
    pub(crate) fn patch(functions: &Functions) -> Self {
        let (bases, knots) = (vec![functions.clone()], functions.domain().to_vec());
        Self {
            bases,
            choices: Vec::new(),
            segments: 1,
            ends: Ends::Plain,
            knots,
            index: vec![0, 0],
            joins: Continuity::WITHOUT_JOINS,
        }
    }

    /// The number of segments, for a basis of `count` functions.
    pub(crate) fn segments_for(count: usize, points: usize, ends: Ends) -> Result<usize, Error> {
        let (least, segments) = match ends {
            Ends::Plain => (count, (points + 1).saturating_sub(count)),
            Ends::Open => ((lead(count) + 1 + count % 2).max(2), points.saturating_sub(1 + count % 2)),
            Ends::Closed => (2, points),
        };
        Error::check_least("control points", least, points).map(|()| segments)
    }

    /// The given points that a segment starts and ends at, or is nearest to.
    pub(crate) fn end_points(count: usize, points: usize, ends: Ends, segment: usize) -> [usize; 2] {
        let first = segment + if ends == Ends::Plain { lead(count) } else { 0 };
        [first % points, (first + 1) % points]
    }

    pub(crate) fn new(
        bases: Vec<Functions>,
        choices: Vec<u32>,
        segments: usize,
        ends: Ends,
    ) -> Result<Self, Error> {
        bases.iter().try_for_each(|basis| {
            Error::check_count("functions in each segment's basis", bases[0].count(), basis.count())
        })?;
        let mut chain = Self {
            bases,
            choices,
            segments,
            ends,
            knots: Vec::new(),
            index: Vec::new(),
            joins: Continuity::WITHOUT_JOINS,
        };
        let joins = if chain.choices.is_empty() {
            usize::from(segments > 1 || ends != Ends::Plain)
        } else {
            segments - usize::from(ends != Ends::Closed)
        };
        for join in 0..joins {
            let own = Continuity::between(chain.basis(join), chain.basis((join + 1) % segments));
            chain.joins = chain.joins.least(own.ok_or(Error::Discontinuous)?);
        }
        Ok(chain)
    }

    pub(crate) fn uniform(functions: &Functions, points: usize, ends: Ends) -> Result<Self, Error> {
        Self::new(
            vec![functions.clone()],
            Vec::new(),
            Self::segments_for(functions.count(), points, ends)?,
            ends,
        )
    }

    pub(crate) fn set_knots(&mut self, knots: &[f64]) -> Result<(), Error> {
        Error::check_count("knots", self.segments + 1, knots.len())?;
        Error::check_finite("knot", knots)?;
        if let Some(before) =
            knots.windows(2).position(|pair| pair[1] <= pair[0] || (pair[1] - knots[0]).is_infinite())
        {
            return Err(Error::KnotsNotIncreasing { index: before + 1 });
        }
        self.knots = knots.to_vec();
        let inner = &knots[1..self.segments];
        self.index = (0..=self.parts())
            .map(|part| inner.partition_point(|&knot| self.part(knot) < part) as u32)
            .collect();
        Ok(())
    }

    /// A few segments to each, so that the index stays in the cache.
    #[inline]
    fn parts(&self) -> usize {
        self.segments.div_ceil(4)
    }

    /// Which of the domain's equal parts holds `t`.
    #[inline]
    fn part(&self, t: f64) -> usize {
        (((t - self.knots[0]) / (self.knots[self.segments] - self.knots[0]) * self.parts() as f64) as usize)
            .min(self.parts() - 1)
    }

    pub(crate) fn continuity(&self) -> Continuity {
        let step = |segment: usize| self.span(segment)[1] - self.span(segment)[0];
        let slack = 4.0 * f64::EPSILON * self.span(0)[0].abs().max(self.span(self.segments - 1)[1].abs());
        let is_even = (0..self.segments).all(|segment| (step(segment) - step(0)).abs() <= slack);
        Continuity { parametric: if is_even { self.joins.parametric } else { 0 }, ..self.joins }
    }

    #[inline]
    pub(crate) fn count(&self) -> usize {
        self.bases[0].count()
    }

    #[inline]
    pub(crate) fn basis(&self, segment: usize) -> &Functions {
        &self.bases[self.choices.get(segment).map_or(0, |&choice| choice as usize)]
    }

    /// The basis, if all segments have the same.
    pub(crate) fn sole_basis(&self) -> Option<&Functions> {
        self.bases.first().filter(|_| self.bases.len() == 1)
    }

    #[inline]
    pub(crate) fn span(&self, segment: usize) -> [f64; 2] {
        if self.knots.is_empty() {
            [segment as f64, (segment + 1) as f64]
        } else {
            [self.knots[segment], self.knots[segment + 1]]
        }
    }

    pub(crate) fn domain(&self) -> [f64; 2] {
        [self.span(0)[0], self.span(self.segments - 1)[1]]
    }

    /// The segment that holds `t`, and the basis's own parameter there.
    #[inline]
    pub(crate) fn locate(&self, t: f64) -> (usize, f64) {
        self.locate_among(self.candidates(t), t)
    }

    /// The first and the last segment that may hold `t`.
    #[inline]
    pub(crate) fn candidates(&self, t: f64) -> [usize; 2] {
        if self.knots.is_empty() {
            return [(t as usize).min(self.segments - 1); 2];
        }
        let part = self.part(t);
        [self.index[part] as usize, self.index[part + 1] as usize]
    }

    #[inline]
    pub(crate) fn locate_among(&self, [first, last]: [usize; 2], t: f64) -> (usize, f64) {
        let segment = first
            + self.knots.get(first + 1..=last).map_or(0, |knots| knots.partition_point(|&knot| knot <= t));
        (segment, map(t, self.span(segment), self.basis(segment).domain()))
    }

    /// The segment that holds `t`, and its functions' derivatives of `order` with respect to `t`.
    pub(crate) fn blend(&self, order: usize, t: f64) -> (usize, [f64; MOST_FUNCTIONS]) {
        let (segment, local) = self.locate(t);
        let ([from, to], [start, end]) = (self.span(segment), self.basis(segment).domain());
        let factor = libm::pow((end - start) / (to - from), order as f64);
        (
            segment,
            self.basis(segment)
                .padded(order, local)
                .map(|value| if value == 0.0 { 0.0 } else { value * factor }),
        )
    }

    /// The given point that control point `index` of the segments is, or is the reflection of.
    pub(crate) fn source(&self, points: usize, index: usize) -> (usize, Option<usize>) {
        let (lead, odd) = (lead(self.count()), self.count() % 2);
        match self.ends {
            Ends::Plain => (index, None),
            Ends::Closed => ((index + lead * (points - 1)) % points, None),
            // With an odd number of functions a segment starts between two points, so the end points only mirror.
            Ends::Open if index < lead => (lead - index, Some(0)),
            Ends::Open if index - lead + odd + odd < points => (index - lead + odd, None),
            Ends::Open => (2 * (points - 1 - odd) - (index - lead), Some(points - 1)),
        }
    }

    /// The number of control points that the segments use.
    pub(crate) fn extended_count(&self) -> usize {
        self.segments + self.count() - 1
    }

    pub(crate) fn recipe(&self, points: usize, weights: Option<&[f64]>, index: usize) -> Recipe {
        let reflected = |index: usize| match self.source(points, index) {
            (point, None) => vec![(point, 1.0)],
            (point, Some(mirror)) => vec![(mirror, 2.0), (point, -1.0)],
        };
        let (mut recipe, Some(mirror)) = (reflected(index), self.source(points, index).1) else {
            return reflected(index);
        };
        let (segment, side) = if mirror == 0 { (0, 0) } else { (self.segments - 1, 1) };
        let mut shares = self.basis(segment).padded(0, self.basis(segment).domain()[side]);
        let shares = &mut shares[..self.count()];
        let used = &shares[side..shares.len() - 1 + side];
        if used.iter().zip(used.iter().rev()).all(|(a, b)| (a - b).abs() <= JOIN_TOLERANCES[0]) {
            return recipe;
        }
        // The basis is lopsided at a knot, so the reflections shift together until the curve meets the end point.
        shares.iter_mut().zip(segment..).for_each(|(share, index)| {
            *share *= weights.map_or(1.0, |weights| weights[self.source(points, index).0])
        });
        let theirs: f64 = shares
            .iter()
            .zip(segment..)
            .filter(|&(_, index)| self.source(points, index).1 == Some(mirror))
            .map(|(share, _)| share)
            .sum();
        for (share, index) in shares.iter().zip(segment..).filter(|_| theirs != 0.0) {
            recipe.push((mirror, share / theirs));
            recipe.extend(
                reflected(index).into_iter().map(|(point, factor)| (point, -factor * share / theirs)),
            );
        }
        recipe
    }

    /// The control points that the segments use.
    pub(crate) fn extend<const D: usize>(
        &self,
        points: &[SVector<f64, D>],
        weights: Option<&[f64]>,
    ) -> Vec<SVector<f64, D>> {
        let control = |index: usize| match self.source(points.len(), index) {
            (point, None) => points[point],
            // As offsets from the mirror, so that coincident points stay so.
            (_, Some(mirror)) => {
                let offsets = self
                    .recipe(points.len(), weights, index)
                    .into_iter()
                    .map(|(point, factor)| (points[point] - points[mirror]) * factor);
                points[mirror] + offsets.sum::<SVector<f64, D>>()
            }
        };
        (0..self.extended_count()).map(control).collect()
    }
}
