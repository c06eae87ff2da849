use alloc::{vec, vec::Vec};

use nalgebra::{Point, SVector};

use super::chain::{Chain, Controls, combine};
use super::{Continuity, Ends, ParametricCurve};
use crate::basis::{Error, Functions};

/// The points that are located, and then evaluated together.
const BATCH: usize = 128;
/// Room for a batch's values. A basis of more than four functions gets shorter batches.
const STAGED_VALUES: usize = 4 * BATCH;
/// Fewer points are evaluated one at a time.
const LEAST_BATCH: usize = 8;

/// Segments that each move on by one control point.
///
/// The basis must join to itself, as those of `construct bspline` do. Segment j runs over [j, j + 1],
/// or between two knots. Knots change only the speed at which a segment is run through, and not its
/// shape (Xie, Tan and Li, Definition 3.1). Points, derivatives and measurements come from
/// [`ParametricCurve`]; a point costs the same however long the spline is. For knots that shape the
/// curve, as in a CAD file, use a [`BSpline`](crate::BSpline).
///
/// ```
/// use basis_core::{Ends, ParametricCurve, Spline, nalgebra::Point2};
///
/// let points = [(0.0, 0.0), (1.0, 2.0), (3.0, 2.0), (4.0, 0.0)].map(|(x, y)| Point2::new(x, y));
/// let spline = Spline::new(basis_catalog::CtSpline::default(), &points, Ends::Closed)?;
/// assert_eq!((spline.domain(), spline.continuity().parametric), ([0.0, 4.0], 2));
/// # Ok::<(), basis_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Spline<const D: usize> {
    pub(crate) chain: Chain,
    pub(crate) controls: Controls<D>,
}

/// The options of a [`Spline`]. It is made by [`Spline::builder`].
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct SplineBuilder<'a, const D: usize> {
    pub(crate) controls: &'a [Point<f64, D>],
    pub(crate) ends: Ends,
    pub(crate) weights: Option<&'a [f64]>,
    pub(crate) knots: Option<&'a [f64]>,
}

impl<const D: usize> Spline<D> {
    /// The spline with uniform knots and no weights.
    ///
    /// # Errors
    /// As for [`SplineBuilder::build`].
    pub fn new(basis: impl AsRef<Functions>, controls: &[Point<f64, D>], ends: Ends) -> Result<Self, Error> {
        Self::builder(controls, ends).build(basis)
    }

    /// Starts a spline that has weights, knots, or shape parameters for each knot.
    pub fn builder(controls: &[Point<f64, D>], ends: Ends) -> SplineBuilder<'_, D> {
        SplineBuilder { controls, ends, weights: None, knots: None }
    }

    pub(crate) fn assemble(
        chain: Chain,
        controls: &[Point<f64, D>],
        weights: Option<&[f64]>,
    ) -> Result<Self, Error> {
        Ok(Self { controls: Controls::new(&chain, controls, weights)?, chain })
    }

    /// The control points, as given.
    #[must_use]
    pub fn controls(&self) -> &[Point<f64, D>] {
        &self.controls.points
    }

    /// The weights, if there are any.
    #[must_use]
    pub fn weights(&self) -> Option<&[f64]> {
        self.controls.weights.as_deref()
    }

    /// What the spline does at its ends.
    #[must_use]
    pub fn ends(&self) -> Ends {
        self.chain.ends
    }

    /// How smoothly the segments join.
    #[must_use]
    pub fn continuity(&self) -> Continuity {
        self.chain.continuity()
    }

    /// The points at each of `ts`, in any order. With one basis and no weights this uses vector code,
    /// and the last digit may differ from [`eval`](ParametricCurve::eval)'s.
    ///
    /// # Panics
    /// If the two slices differ in length.
    pub fn eval_many(&self, ts: &[f64], points: &mut [Point<f64, D>]) {
        assert_eq!(ts.len(), points.len(), "the output must have one point for each t");
        let shared_basis = match self.chain.bases() {
            [basis] if self.weights().is_none() && ts.len() >= LEAST_BATCH => basis,
            _ => return points.iter_mut().zip(ts).for_each(|(point, &t)| *point = self.eval(t)),
        };
        let count = shared_basis.count();
        let total = shared_basis.total(0);
        let mut segments = [0; BATCH];
        let mut locals = [0.0; BATCH];
        let mut values = [0.0; STAGED_VALUES];
        let size = BATCH.min(STAGED_VALUES / count);
        for (ts, points) in ts.chunks(size).zip(points.chunks_mut(size)) {
            for ((&t, segment), local) in ts.iter().zip(&mut segments).zip(&mut locals) {
                (*segment, *local) = self.chain.locate(t);
            }
            shared_basis.eval_many(&locals[..ts.len()], &mut values[..ts.len() * count]);
            for ((point, &segment), values) in
                points.iter_mut().zip(&segments).zip(values.chunks_exact(count))
            {
                *point = combine(values, &self.controls.extended[segment..][..count], total).into();
            }
        }
    }
}

impl<'a, const D: usize> SplineBuilder<'a, D> {
    /// One weight for each control point, which makes the spline rational.
    pub fn weights(self, weights: &'a [f64]) -> Self {
        Self { weights: Some(weights), ..self }
    }

    /// The increasing values of `t` at which segments start and end: one more than there are segments.
    pub fn knots(self, knots: &'a [f64]) -> Self {
        Self { knots: Some(knots), ..self }
    }

    /// The spline with one basis for all segments.
    ///
    /// # Errors
    /// [`Error::Discontinuous`] for a basis that does not join to itself; [`Error::TooFew`],
    /// [`Error::WrongCount`], [`Error::NotFinite`], [`Error::KnotsNotIncreasing`] or
    /// [`Error::VanishingDenominator`] for unfit points, weights or knots.
    pub fn build(self, basis: impl AsRef<Functions>) -> Result<Spline<D>, Error> {
        self.finish(Chain::uniform(basis.as_ref(), self.controls.len(), self.ends)?)
    }

    /// The spline with a shape value for each control point (Xie, Tan and Li, section 3).
    ///
    /// `basis` makes a segment's basis from the values at the points where it starts and ends, as
    /// `CthSpline::new` does. So a value affects only the two segments at its point.
    ///
    /// # Errors
    /// Those of `basis`, and as for [`build`](Self::build).
    pub fn build_varying<T: Copy + PartialEq, B: AsRef<Functions>>(
        self,
        shapes: &[T],
        basis: impl Fn(T, T) -> Result<B, Error>,
    ) -> Result<Spline<D>, Error> {
        let points = self.controls.len();
        Error::check_count("shape values", points, shapes.len())?;
        Error::check_least("control points", 2, points)?;
        // Usually most points have the same value as the first. All segments between two such points share one basis.
        let mut bases = vec![basis(shapes[0], shapes[0])?.as_ref().clone()];
        let mut pairs = vec![[shapes[0]; 2]];
        let mut choices = Vec::new();
        let count = bases[0].count();
        let segments = Chain::segments_for(count, points, self.ends)?;
        for segment in 0..segments {
            let pair = Chain::end_points(count, points, self.ends, segment).map(|point| shapes[point]);
            if pair != pairs[0] && pair != pairs[pairs.len() - 1] {
                bases.push(basis(pair[0], pair[1])?.as_ref().clone());
                pairs.push(pair);
            }
            choices.push(if pair == pairs[0] { 0 } else { pairs.len() as u32 - 1 });
        }
        self.finish(Chain::new(bases, choices, segments, self.ends)?)
    }

    fn finish(self, mut chain: Chain) -> Result<Spline<D>, Error> {
        self.knots.map_or(Ok(()), |knots| chain.set_knots(knots))?;
        Spline::assemble(chain, self.controls, self.weights)
    }
}

impl<const D: usize> ParametricCurve<D> for Spline<D> {
    fn segment_count(&self) -> usize {
        self.chain.segments
    }

    fn segment_domain(&self, segment: usize) -> [f64; 2] {
        self.chain.span(segment)
    }

    fn local_domain(&self, segment: usize) -> [f64; 2] {
        self.chain.basis(segment).domain()
    }

    fn local_breaks(&self, segment: usize) -> Vec<f64> {
        self.controls.local_breaks(&self.chain, segment)
    }

    #[inline]
    fn locate(&self, t: f64) -> (usize, f64) {
        // In a long spline, neither the knots nor the points are in the cache. Reading the points before the search for the
        // knot lets the processor fetch both at once.
        let [first, last] = self.chain.candidates(t);
        core::hint::black_box(
            [first, self.chain.used(last).end - 1].map(|index| self.controls.extended[index]),
        );
        self.chain.locate_among([first, last], t)
    }

    #[inline]
    fn local_derivative(&self, segment: usize, order: usize, local: f64) -> SVector<f64, D> {
        self.controls.local_derivative(&self.chain, segment, order, local)
    }
}
