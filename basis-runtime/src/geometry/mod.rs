//! The top layer: curves, splines and surfaces on any basis.

mod bspline;
mod chain;
mod conic;
mod curve;
mod fit;
pub(crate) mod measure;
mod rational;
#[cfg(feature = "serde")]
mod record;
mod represent;
mod spline;
mod surface;

pub use bspline::{
    BSpline, BSplineSurface, BandedMatrix, Interpolation, LeastSquares, Nonzero, Overshoot, Spacing,
    SplineSpace,
};
pub use chain::{Continuity, Ends};
pub use conic::Conic;
pub use curve::Curve;
pub use measure::{ArcLength, Beyond, BoundingBox, Nearest, ParametricCurve};
pub use rational::RationalCurve;
#[cfg(feature = "serde")]
pub use record::{CurveRecord, SplineRecord};
pub use spline::{Spline, SplineBuilder};
pub use surface::Surface;

/// Points from arrays of coordinates, or from anything else that converts, such as `mint`'s points with that feature.
///
/// ```
/// let curve = basis_core::Curve::from_slice(
///     basis_catalog::Cubic::default(),
///     &basis_core::points([[0.0, 0.0], [1.0, 2.0], [3.0, 2.0], [4.0, 0.0]]),
/// )?;
/// assert_eq!(<[f64; 2]>::from(curve.eval(0.5)), [2.0, 1.5]);
/// # Ok::<(), basis_core::Error>(())
/// ```
pub fn points<const D: usize>(
    items: impl IntoIterator<Item: Into<nalgebra::Point<f64, D>>>,
) -> alloc::vec::Vec<nalgebra::Point<f64, D>> {
    items.into_iter().map(Into::into).collect()
}
