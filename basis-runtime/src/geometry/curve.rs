use alloc::vec::Vec;

use nalgebra::{Point, SVector};

use super::ParametricCurve;
use crate::basis::{Basis, Error, Functions};
use crate::kernel::polynomials::Orders;

/// One segment in `D` dimensions: the sum of control points times basis functions.
///
/// The control points are folded into the basis's polynomials, so a point costs the same however
/// many functions the basis has. `t` outside the domain is clamped and NaN gives NaN.
///
/// ```
/// use basis_core::{Curve, nalgebra::Point2};
///
/// let points = [(0.0, 0.0), (1.0, 2.0), (3.0, 2.0), (4.0, 0.0)].map(|(x, y)| Point2::new(x, y));
/// let curve = Curve::new(basis_catalog::HBezier3::new(2.0)?, points);
/// assert_eq!(curve.eval(1.0), points[3]);
/// # Ok::<(), basis_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Curve<const D: usize> {
    controls: Vec<Point<f64, D>>,
    coordinates: Orders,
}

impl<const D: usize> Curve<D> {
    /// The curve with these control points.
    pub fn new<const N: usize>(basis: impl Basis<N>, controls: [Point<f64, D>; N]) -> Self {
        Self::fold(basis.functions(), controls.to_vec())
    }

    /// The curve for a basis or a list whose size is known only at run time.
    ///
    /// # Errors
    /// [`Error::WrongCount`] unless there is one control point for each function, and
    /// [`Error::NotFinite`] unless they are finite.
    pub fn from_slice(basis: impl AsRef<Functions>, controls: &[Point<f64, D>]) -> Result<Self, Error> {
        let functions = basis.as_ref();
        Error::check_points(controls)?;
        Error::check_count("control points", functions.count(), controls.len())?;
        Ok(Self::fold(functions, controls.to_vec()))
    }

    pub(crate) fn fold(functions: &Functions, controls: Vec<Point<f64, D>>) -> Self {
        let weights: Vec<[f64; D]> = controls.iter().map(|&point| point.into()).collect();
        let polynomials = functions.polynomials();
        let folded = |order: usize| polynomials[order].combine(&weights, order, functions.total(order));
        Self { coordinates: Orders(core::array::from_fn(folded)), controls }
    }

    /// The control points.
    #[must_use]
    pub fn controls(&self) -> &[Point<f64, D>] {
        &self.controls
    }

    /// The ends of the domain.
    #[must_use]
    pub fn domain(&self) -> [f64; 2] {
        self.coordinates[0].domain()
    }

    /// The point at `t`.
    #[must_use]
    #[inline]
    pub fn eval(&self, t: f64) -> Point<f64, D> {
        self.coordinates[0].eval(t).into()
    }

    /// The derivative of any order at `t`; order 0 is the point's coordinates.
    #[must_use]
    #[inline]
    pub fn derivative(&self, order: usize, t: f64) -> SVector<f64, D> {
        self.coordinates.derivative::<D>(order, t).into()
    }

    /// The points at each of `ts`, in any order, with the processor's widest vector code.
    ///
    /// # Panics
    /// If the two slices differ in length.
    pub fn eval_many(&self, ts: &[f64], points: &mut [Point<f64, D>]) {
        self.coordinates[0].eval_many(ts, bytemuck::cast_slice_mut(points));
    }

    /// The point at `t`, with the first and second derivatives.
    #[must_use]
    #[inline]
    pub fn eval_with_derivatives(&self, t: f64) -> (Point<f64, D>, SVector<f64, D>, SVector<f64, D>) {
        let [point, first, second] = self.coordinates.eval_all::<D>(t);
        (point.into(), first.into(), second.into())
    }

    /// [`eval_many`](Self::eval_many) with the first and second derivatives.
    ///
    /// # Panics
    /// If the slices differ in length.
    pub fn eval_many_with_derivatives(
        &self,
        ts: &[f64],
        points: &mut [Point<f64, D>],
        first: &mut [SVector<f64, D>],
        second: &mut [SVector<f64, D>],
    ) {
        use bytemuck::cast_slice_mut as flat;
        self.coordinates.eval_all_many(ts, [flat(points), flat(first), flat(second)]);
    }

    /// [`eval_many`](Self::eval_many) in `f32`, for graphics.
    ///
    /// # Panics
    /// If the two slices differ in length, or `D` is not from 1 to 512.
    pub fn eval_many_f32(&self, ts: &[f32], points: &mut [Point<f32, D>]) {
        self.coordinates[0].eval_many_f32(ts, bytemuck::cast_slice_mut(points));
    }
}

impl<const D: usize> ParametricCurve<D> for Curve<D> {
    fn segment_domain(&self, _: usize) -> [f64; 2] {
        self.domain()
    }

    fn local_breaks(&self, _: usize) -> Vec<f64> {
        self.coordinates[0].breaks().collect()
    }

    fn local_derivative(&self, _: usize, order: usize, t: f64) -> SVector<f64, D> {
        self.derivative(order, t)
    }
}
