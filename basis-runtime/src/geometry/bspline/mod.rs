//! B-splines on any knots, with any space on each span.
//!
//! `derived` studies one span's basis, `recurrence` makes the B-splines from that, and `layout` turns them into a
//! chain. The public types stand on that chain, as `Spline` and `Surface` do on theirs.

mod bases;
mod curve;
mod derived;
mod integrals;
mod interpolate;
mod layout;
mod nurbs;
mod recurrence;
mod refine;
mod space;
#[cfg(feature = "serde")]
mod stored;
mod surface;
mod tension;
mod transfer;

pub use curve::BSpline;
pub use integrals::BandedMatrix;
pub use interpolate::{Interpolation, Spacing};
pub use space::{Nonzero, SplineSpace};
pub use surface::BSplineSurface;
