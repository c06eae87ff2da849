//! The control points that a chain's segments use, from those that were given: reflected, or wrapped around.

use alloc::{vec, vec::Vec};

use nalgebra::SVector;

use super::{Chain, Values, continuity::JOIN_TOLERANCES};
use crate::basis::Error;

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

/// A control point of the segments, as a combination of the given points.
type Recipe = Vec<(usize, f64)>;

/// Segment j belongs to given point j, and also uses this many points before it, for a basis of `count` functions.
fn lead(count: usize) -> usize {
    (count - 1) / 2
}

impl Chain {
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

    /// The given point behind the segments' control point `index`; and, if it is reflected, the end point it is reflected in.
    pub(crate) fn source(&self, points: usize, index: usize) -> (usize, Option<usize>) {
        let count = self.basis(0).count();
        let lead = if self.extraction.is_some() { 0 } else { lead(count) };
        let odd = count % 2;
        match self.ends {
            Ends::Plain => (index, None),
            Ends::Closed => ((index + lead * (points - 1)) % points, None),
            // With an odd number of functions a segment starts between two points. The first and the last point are then
            // no control points themselves, and serve only to reflect the others in.
            Ends::Open if index < lead => (lead - index, Some(0)),
            Ends::Open if index - lead + odd + odd < points => (index - lead + odd, None),
            Ends::Open => (2 * (points - 1 - odd) - (index - lead), Some(points - 1)),
        }
    }

    /// The number of control points that the segments use.
    pub(crate) fn extended_count(&self) -> usize {
        self.used(self.segments - 1).end
    }

    fn recipe(&self, points: usize, weights: Option<&[f64]>, index: usize) -> Recipe {
        let reflected = |index: usize| match self.source(points, index) {
            (point, None) => vec![(point, 1.0)],
            (point, Some(mirror)) => vec![(mirror, 2.0), (point, -1.0)],
        };
        let mut recipe = reflected(index);
        let Some(mirror) = self.source(points, index).1 else { return recipe };
        let (segment, side) = if mirror == 0 { (0, 0) } else { (self.segments - 1, 1) };
        let mut values = self.values(segment, 0, self.basis(segment).domain()[side]);
        let values = &mut values[..self.basis(segment).count()];
        let used = &values[side..values.len() - 1 + side];
        if used.iter().zip(used.iter().rev()).all(|(a, b)| (a - b).abs() <= JOIN_TOLERANCES[0]) {
            return recipe;
        }
        // The values at this end are not symmetric, so plain reflections would miss the end point. All the reflected
        // points are moved by the one offset that makes the curve meet it.
        for (value, index) in values.iter_mut().zip(segment..) {
            *value *= weights.map_or(1.0, |weights| weights[self.source(points, index).0]);
        }
        let reflected_value: f64 = values
            .iter()
            .zip(segment..)
            .filter(|&(_, index)| self.source(points, index).1 == Some(mirror))
            .map(|(value, _)| value)
            .sum();
        if reflected_value == 0.0 {
            return recipe;
        }
        for (value, index) in values.iter().zip(segment..) {
            recipe.push((mirror, value / reflected_value));
            for (point, factor) in reflected(index) {
                recipe.push((point, -factor * value / reflected_value));
            }
        }
        recipe
    }

    /// A segment's `values`, as values of the given points, of which there are `points`.
    pub(crate) fn terms(
        &self,
        points: usize,
        segment: usize,
        values: Values,
    ) -> impl Iterator<Item = (usize, f64)> {
        self.used(segment).zip(values).flat_map(move |(index, value)| {
            let (point, mirror) = self.source(points, index);
            let reflected = mirror.map(|_| self.recipe(points, None, index)).unwrap_or_default();
            let direct = mirror.is_none().then_some((point, 1.0));
            direct.into_iter().chain(reflected).map(move |(point, factor)| (point, factor * value))
        })
    }

    /// The control points that the segments use.
    pub(crate) fn extend<const D: usize>(
        &self,
        points: &[SVector<f64, D>],
        weights: Option<&[f64]>,
    ) -> Vec<SVector<f64, D>> {
        let control = |index: usize| match self.source(points.len(), index) {
            (point, None) => points[point],
            // Summed as offsets from the end point, so that points which coincide with it do so exactly when reflected.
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
