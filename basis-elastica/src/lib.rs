//! Planar elastica, the shapes that a bent strip takes, and fitting any plane curve with them.
//!
//! This follows Brander, Gravesen and Nørbjerg (2016), *Approximation by planar elastic curves*.
//!
//! ```
//! use basis_core::{ParametricCurve, nalgebra::Point2};
//! use basis_elastica::{Outline, PiecewiseOptions};
//!
//! let points: Vec<_> = (0..=100).map(|i| f64::from(i) / 10.0).map(|x| Point2::new(x, x.sin() * x / 3.0)).collect();
//! for piece in Outline::from_points(&points)?.fit_piecewise(&PiecewiseOptions::new(0.01))? {
//!     assert!(piece.distance <= 0.01);
//!     let strip = piece.segment;
//!     println!("{} long, from {} to {}", strip.length(), strip.eval(0.0), strip.eval(1.0));
//! }
//! # Ok::<(), basis_elastica::Error>(())
//! ```

mod elastica;
pub mod elliptic;
mod error;
mod fit;
mod outline;
mod piecewise;
mod segment;
#[cfg(feature = "serde")]
mod stored;
mod surface;

pub use elastica::Elastica;
pub use error::Error;
pub use fit::{Fit, FitOptions, Guess, Hold, Norm};
pub use outline::Outline;
pub use piecewise::PiecewiseOptions;
pub use segment::Segment;
pub use surface::{Blade, Rationalisation};

/// Points and directions of the plane, where turning is multiplying.
type Complex = basis_core::nalgebra::Complex<f64>;

fn complex(vector: basis_core::nalgebra::Vector2<f64>) -> Complex {
    Complex::new(vector.x, vector.y)
}

fn vector(z: Complex) -> basis_core::nalgebra::Vector2<f64> {
    [z.re, z.im].into()
}

/// |z|, without the cost of `hypot`: coordinates are bounded, so the square cannot overflow.
fn size(z: Complex) -> f64 {
    z.norm_sqr().sqrt()
}
