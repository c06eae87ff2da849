use alloc::vec::Vec;

use nalgebra::{Point, SVector};

use super::chain::Chain;
use super::{ParametricCurve, Spline};
use crate::basis::{Error, Functions};

/// One segment with weights: Σ wᵢ·Pᵢ·bᵢ(t) / Σ wᵢ·bᵢ(t) (Dube and Yadav, Eq. 3.1).
///
/// Points, derivatives up to order 16 and measurements come from [`ParametricCurve`].
///
/// ```
/// use basis_core::{ParametricCurve, RationalCurve, nalgebra::Point2};
///
/// let points = [(0.0, 0.0), (1.0, 2.0), (3.0, 2.0), (4.0, 0.0)].map(|(x, y)| Point2::new(x, y));
/// let curve = RationalCurve::new(basis_catalog::Cubic::default(), &points, &[1.0, 3.0, 3.0, 1.0])?;
/// assert!((curve.eval(0.5).y - 1.8).abs() < 1e-15);
/// # Ok::<(), basis_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct RationalCurve<const D: usize>(Spline<D>);

impl<const D: usize> RationalCurve<D> {
    /// The curve with one control point and one weight for each function. A weight may be zero or negative.
    ///
    /// # Errors
    /// [`Error::WrongCount`], [`Error::NotFinite`], or [`Error::VanishingDenominator`] if the denominator
    /// comes within rounding of zero anywhere in the domain.
    pub fn new(
        basis: impl AsRef<Functions>,
        controls: &[Point<f64, D>],
        weights: &[f64],
    ) -> Result<Self, Error> {
        Error::check_count("control points", basis.as_ref().count(), controls.len())?;
        Spline::assemble(Chain::patch(basis.as_ref()), controls, Some(weights)).map(Self)
    }

    /// The control points.
    #[must_use]
    pub fn controls(&self) -> &[Point<f64, D>] {
        self.0.controls()
    }

    /// The weights.
    #[must_use]
    pub fn weights(&self) -> &[f64] {
        self.0.weights().unwrap_or_default()
    }
}

impl<const D: usize> ParametricCurve<D> for RationalCurve<D> {
    fn segment_domain(&self, segment: usize) -> [f64; 2] {
        self.0.segment_domain(segment)
    }

    fn local_breaks(&self, segment: usize) -> Vec<f64> {
        self.0.local_breaks(segment)
    }

    fn local_derivative(&self, segment: usize, order: usize, local: f64) -> SVector<f64, D> {
        self.0.local_derivative(segment, order, local)
    }
}
