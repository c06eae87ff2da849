//! B-splines on any knots, with any space on each span.
//!
//! `derived` studies one span's basis, `recurrence` makes the B-splines from that, and `layout` turns them into a
//! chain. The public types stand on that chain, as `Spline` and `Surface` do on theirs.

mod bases;
mod curve;
mod derived;
mod edit;
mod fit;
mod integrals;
mod interpolation;
mod layout;
mod nurbs;
mod recurrence;
mod refine;
mod space;
#[cfg(feature = "serde")]
mod stored;
mod surface;
mod transfer;

pub use curve::BSpline;
pub use fit::LeastSquares;
pub use integrals::BandedMatrix;
pub use interpolation::{Interpolation, Overshoot, Spacing};
pub use space::{Nonzero, SplineSpace};
pub use surface::BSplineSurface;
