//! The one engine under every spline and surface: segments, their bases and knots, and the control points' values in each.

mod conditions;
mod continuity;
mod controls;
mod ends;
mod extraction;
mod weighted;

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::measure::map;
use crate::basis::functions::MOST_FUNCTIONS;
use crate::basis::{Error, Functions};
use crate::kernel::knots::Knots;
pub(crate) use conditions::{Conditions, without_repeat};
pub use continuity::Continuity;
pub(crate) use controls::Controls;
pub use ends::Ends;
pub(crate) use extraction::Extraction;
pub(crate) use weighted::{MOST_ORDER, combine};

/// A number for each control point that a segment uses, followed by zeros.
pub(crate) type Values = [f64; MOST_FUNCTIONS];

/// One direction of a spline.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Chain {
    /// Each has kept its polynomials.
    bases: Vec<Functions>,
    /// Each segment's entry in `bases`; it may be empty if there is only one.
    choices: Vec<u32>,
    pub segments: usize,
    pub ends: Ends,
    /// `None` for 0, 1, 2, ….
    knots: Option<Knots>,
    joins: Continuity,
    /// Without one, a segment's functions are the values, and each segment moves on by one control point.
    extraction: Option<Extraction>,
    sum_to_one: bool,
}

impl Chain {
    fn unjoined(mut bases: Vec<Functions>, choices: Vec<u32>, segments: usize, ends: Ends) -> Self {
        bases.iter_mut().for_each(Functions::keep_polynomials);
        let sum_to_one = bases.iter().all(|basis| basis.sum_to_one);
        Self {
            bases,
            choices,
            segments,
            ends,
            knots: None,
            joins: Continuity::WITHOUT_JOINS,
            extraction: None,
            sum_to_one,
        }
    }

    /// A single segment over the basis's own domain.
    pub(crate) fn patch(functions: &Functions) -> Self {
        let knots = Some(Knots::new(functions.domain().to_vec()));
        Self { knots, ..Self::unjoined(vec![functions.clone()], Vec::new(), 1, Ends::Plain) }
    }

    /// Segments that each move on by one control point.
    pub(crate) fn new(
        bases: Vec<Functions>,
        choices: Vec<u32>,
        segments: usize,
        ends: Ends,
    ) -> Result<Self, Error> {
        bases.iter().try_for_each(|basis| {
            Error::check_count("functions in each segment's basis", bases[0].count(), basis.count())
        })?;
        let mut chain = Self::unjoined(bases, choices, segments, ends);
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

    /// Segments whose values are B-splines, with this least `smoothness`.
    pub(crate) fn extracted(
        bases: Vec<Functions>,
        choices: Vec<u32>,
        breaks: Vec<f64>,
        ends: Ends,
        smoothness: usize,
        extraction: Extraction,
    ) -> Self {
        let unjoined = Self::unjoined(bases, choices, breaks.len() - 1, ends);
        let joins = unjoined.joins.least(Continuity { parametric: smoothness, geometric: smoothness });
        Self { knots: Some(Knots::new(breaks)), joins, extraction: Some(extraction), ..unjoined }
    }

    /// Changes the speed at which each segment is run through.
    pub(crate) fn set_knots(&mut self, knots: &[f64]) -> Result<(), Error> {
        Error::check_count("knots", self.segments + 1, knots.len())?;
        Error::check_finite("knot", knots)?;
        if let Some(before) =
            knots.windows(2).position(|pair| pair[1] <= pair[0] || (pair[1] - knots[0]).is_infinite())
        {
            return Err(Error::KnotsNotIncreasing { index: before + 1 });
        }
        if self.extraction.is_some() && self.segments > 1 {
            self.joins.parametric = 0;
        }
        self.knots = Some(Knots::new(knots.to_vec()));
        Ok(())
    }

    pub(crate) fn continuity(&self) -> Continuity {
        let step = |segment: usize| self.span(segment)[1] - self.span(segment)[0];
        let slack = 4.0 * f64::EPSILON * self.span(0)[0].abs().max(self.span(self.segments - 1)[1].abs());
        let is_even = (0..self.segments).all(|segment| (step(segment) - step(0)).abs() <= slack);
        let suits_knots = is_even || self.extraction.is_some();
        Continuity { parametric: if suits_knots { self.joins.parametric } else { 0 }, ..self.joins }
    }

    #[inline]
    pub(crate) fn basis(&self, segment: usize) -> &Functions {
        &self.bases[self.choices.get(segment).map_or(0, |&choice| choice as usize)]
    }

    /// Every basis that a segment has.
    pub(crate) fn bases(&self) -> &[Functions] {
        &self.bases
    }

    /// The control points that a segment uses, counted with their reflections or repetitions.
    #[inline]
    pub(crate) fn used(&self, segment: usize) -> Range<usize> {
        let first = self.extraction.as_ref().map_or(segment, |extraction| extraction.firsts[segment]);
        first..first + self.basis(segment).count()
    }

    /// What the values' derivatives of `order` are known to sum to.
    #[inline]
    pub(crate) fn total(&self, order: usize) -> Option<f64> {
        self.sum_to_one.then_some(f64::from(order == 0))
    }

    /// The value of a segment's basis function `function` in that of its control point `control`.
    pub(crate) fn coefficient(&self, segment: usize, control: usize, function: usize) -> f64 {
        let entry = |extraction: &Extraction| extraction.row(segment, control, 0).nth(function);
        self.extraction.as_ref().and_then(entry).unwrap_or(f64::from(control == function))
    }

    /// The derivatives of the control points' values, with respect to the basis's own parameter.
    #[inline]
    pub(crate) fn values(&self, segment: usize, order: usize, local: f64) -> Values {
        let basis = self.basis(segment);
        let values = basis.padded(order, local);
        match &self.extraction {
            Some(extraction) => extraction.apply(segment, order, &values[..basis.count()]),
            None => values,
        }
    }

    /// [`values`](Self::values), with respect to the spline's parameter.
    pub(crate) fn global_values(&self, segment: usize, order: usize, local: f64) -> Values {
        let blending = self.values(segment, order, local);
        if order == 0 {
            return blending;
        }
        let [from, to] = self.span(segment);
        let [start, end] = self.basis(segment).domain();
        let factor = libm::pow((end - start) / (to - from), order as f64);
        blending.map(|value| if value == 0.0 { 0.0 } else { value * factor })
    }

    /// The segment that holds `t`, and its values' derivatives of `order` with respect to `t`.
    pub(crate) fn blend(&self, order: usize, t: f64) -> (usize, Values) {
        let (segment, local) = self.locate(t);
        (segment, self.global_values(segment, order, local))
    }

    #[inline]
    pub(crate) fn span(&self, segment: usize) -> [f64; 2] {
        self.knots.as_ref().map_or([segment as f64, (segment + 1) as f64], |knots| knots.interval(segment))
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
        match &self.knots {
            Some(knots) => knots.candidates(t),
            None => [(t as usize).min(self.segments - 1); 2],
        }
    }

    #[inline]
    pub(crate) fn locate_among(&self, candidates: [usize; 2], t: f64) -> (usize, f64) {
        let segment = self.knots.as_ref().map_or(candidates[0], |knots| knots.find_among(candidates, t));
        (segment, map(t, self.span(segment), self.basis(segment).domain()))
    }
}
