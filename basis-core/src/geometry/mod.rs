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

pub use bspline::{BSpline, BSplineSurface, Interpolation, Nonzero, Spacing, SplineSpace};
pub use chain::{Continuity, Ends};
pub use conic::Conic;
pub use curve::Curve;
pub use measure::{ArcLength, BoundingBox, Nearest, ParametricCurve};
pub use rational::RationalCurve;
#[cfg(feature = "serde")]
pub use record::{CurveRecord, SplineRecord};
pub use spline::{Spline, SplineBuilder};
pub use surface::Surface;
