//! The top layer: curves, splines and surfaces on any basis.

mod chain;
mod conic;
mod continuity;
mod curve;
mod fit;
mod measure;
mod rational;
#[cfg(feature = "serde")]
mod record;
mod represent;
mod spline;
mod surface;

pub use chain::Ends;
pub use conic::Conic;
pub use continuity::Continuity;
pub use curve::Curve;
pub use measure::{ArcLength, BoundingBox, Nearest, ParametricCurve};
pub use rational::RationalCurve;
#[cfg(feature = "serde")]
pub use record::{CurveRecord, SplineRecord};
pub use spline::{Spline, SplineBuilder};
pub use surface::Surface;
