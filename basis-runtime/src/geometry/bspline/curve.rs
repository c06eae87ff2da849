use alloc::vec::Vec;
use core::fmt;

use nalgebra::{Point, SVector};

use super::{LeastSquares, SplineSpace};
use crate::basis::{Error, Functions};
use crate::geometry::ParametricCurve;
use crate::geometry::chain::{Chain, Controls};
use crate::kernel::polynomials::{Concatenation, SegmentFactors};

/// A curve on a [`SplineSpace`], with or without weights. On [`Bernstein`](crate::Bernstein) spans it is a NURBS curve.
///
/// Points, derivatives and measurements come from [`ParametricCurve`], whose segments are the spans.
///
/// ```
/// use basis_core::{BSpline, Bernstein, ParametricCurve, SplineSpace, nalgebra::Point2};
///
/// // Half a circle, as a CAD file holds it.
/// let space = SplineSpace::from_knots(&[0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 2.0], |_, _| Bernstein::new(2))?;
/// let points = [(1.0, 0.0), (1.0, 1.0), (0.0, 1.0), (-1.0, 1.0), (-1.0, 0.0)].map(|(x, y)| Point2::new(x, y));
/// let arc = BSpline::weighted(space, &points, &[1.0, 0.5_f64.sqrt(), 1.0, 0.5_f64.sqrt(), 1.0])?;
/// assert!((arc.length() - std::f64::consts::PI).abs() < 1e-13);
/// # Ok::<(), basis_core::Error>(())
/// ```
#[derive(Clone)]
pub struct BSpline<B, const D: usize> {
    space: SplineSpace<B>,
    controls: Controls<D>,
    /// The control points folded into each span's polynomials, for points alone.
    folded: Concatenation<D>,
}

impl<B, const D: usize> BSpline<B, D> {
    /// The curve with one control point for each B-spline.
    ///
    /// # Errors
    /// [`Error::WrongCount`] or [`Error::NotFinite`] for unfit control points.
    pub fn new(space: SplineSpace<B>, controls: &[Point<f64, D>]) -> Result<Self, Error> {
        Self::assemble(space, controls, None)
    }

    /// The rational curve with one control point and one weight for each B-spline. A weight may be zero or negative.
    ///
    /// # Errors
    /// [`Error::VanishingDenominator`] if the denominator comes within rounding of zero; and as for [`new`](Self::new).
    pub fn weighted(
        space: SplineSpace<B>,
        controls: &[Point<f64, D>],
        weights: &[f64],
    ) -> Result<Self, Error> {
        Self::assemble(space, controls, Some(weights))
    }

    /// The curve that is nearest, in least squares, to `points[i]` at `ts[i]`. The work grows in proportion to the points.
    /// [`LeastSquares`] also has weights and smoothing.
    ///
    /// # Errors
    /// [`Error::Underdetermined`] if a run of spans has too few points for its B-splines; [`Error::WrongCount`],
    /// [`Error::NotFinite`] or [`Error::OutsideDomain`] for unfit lists.
    pub fn fit(space: SplineSpace<B>, ts: &[f64], points: &[Point<f64, D>]) -> Result<Self, Error> {
        LeastSquares::near(ts, points).build(space)
    }

    pub(super) fn assemble(
        space: SplineSpace<B>,
        points: &[Point<f64, D>],
        weights: Option<&[f64]>,
    ) -> Result<Self, Error> {
        let (expected, found) = (space.dimension(), points.len());
        if expected != found {
            // Without its end knots, a clamped vector seems to be an unclamped one.
            let lacks_end_knots = found == expected + 2 && space.layout.margins != [0, 0];
            return Err(Error::WrongCount { what: "control points", expected, found, lacks_end_knots });
        }
        let controls = Controls::new(space.chain(), points, weights)?;
        Ok(Self { folded: fold(space.chain(), &controls), space, controls })
    }

    /// The space.
    #[must_use]
    pub fn space(&self) -> &SplineSpace<B> {
        &self.space
    }

    /// The control points.
    #[must_use]
    pub fn controls(&self) -> &[Point<f64, D>] {
        &self.controls.points
    }

    /// The weights, if there are any.
    #[must_use]
    pub fn weights(&self) -> Option<&[f64]> {
        self.controls.weights.as_deref()
    }

    /// The points at each of `ts`, just as [`eval`](ParametricCurve::eval) gives them. It is fastest if they are in order.
    ///
    /// # Panics
    /// If the two slices differ in length.
    pub fn eval_many(&self, ts: &[f64], points: &mut [Point<f64, D>]) {
        assert_eq!(ts.len(), points.len(), "the output must have one point for each t");
        self.folded.eval_many(ts, bytemuck::cast_slice_mut(points).as_chunks_mut().0);
    }
}

/// Sums the control points into each span's polynomials, so that a point costs one evaluation.
fn fold<const D: usize>(chain: &Chain, controls: &Controls<D>) -> Concatenation<D> {
    let segment = |span: usize| {
        let used = chain.used(span);
        let weights = controls.extended_weights.as_deref();
        // Offsets from a nearby control point keep the digits of a small shape far from the origin. They give the same
        // curve only if the factors sum to 1, as those of a rational curve always do.
        let can_move = weights.is_some() || chain.total(0).is_some();
        let origin =
            if can_move { controls.extended[used.start.midpoint(used.end)] } else { SVector::zeros() };
        let terms = |function: usize| {
            used.clone().enumerate().map(move |(row, index)| {
                let weight = weights.map_or(1.0, |weights| weights[index]);
                (index, chain.coefficient(span, row, function) * weight)
            })
        };
        let numerator = |function: usize| {
            terms(function)
                .map(|(index, factor)| (controls.extended[index] - origin) * factor)
                .sum::<SVector<f64, D>>()
                .into()
        };
        let denominator = |function: usize| [terms(function).map(|(_, factor)| factor).sum()];
        SegmentFactors {
            span: chain.span(span),
            basis: &chain.basis(span).table()[0],
            origin: origin.into(),
            numerator: (0..used.len()).map(numerator).collect(),
            denominator: weights.map(|_| (0..used.len()).map(denominator).collect()),
        }
    };
    let point_at = |t: f64| {
        let (span, local) = chain.locate(t);
        controls.local_derivative(chain, span, 0, local).into()
    };
    Concatenation::new((0..chain.segments).map(segment), chain.domain().map(point_at))
}

impl<B: AsRef<Functions>, const D: usize> PartialEq for BSpline<B, D> {
    fn eq(&self, other: &Self) -> bool {
        self.space == other.space && self.controls == other.controls
    }
}

impl<B, const D: usize> fmt::Debug for BSpline<B, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BSpline")
            .field("space", &self.space)
            .field("controls", &self.controls())
            .field("weights", &self.weights())
            .finish()
    }
}

impl<B, const D: usize> ParametricCurve<D> for BSpline<B, D> {
    fn segment_count(&self) -> usize {
        self.space.span_count()
    }

    fn segment_domain(&self, segment: usize) -> [f64; 2] {
        self.space.chain().span(segment)
    }

    fn local_domain(&self, segment: usize) -> [f64; 2] {
        self.space.chain().basis(segment).domain()
    }

    fn local_breaks(&self, segment: usize) -> Vec<f64> {
        self.controls.local_breaks(self.space.chain(), segment)
    }

    fn locate(&self, t: f64) -> (usize, f64) {
        self.space.chain().locate(t)
    }

    fn local_derivative(&self, segment: usize, order: usize, local: f64) -> SVector<f64, D> {
        self.controls.local_derivative(self.space.chain(), segment, order, local)
    }

    #[inline]
    fn eval(&self, t: f64) -> Point<f64, D> {
        self.folded.eval(t).into()
    }
}
