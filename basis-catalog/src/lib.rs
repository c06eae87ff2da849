//! The bases of `specs/`, generated ahead of time. They need no compiler at build time.
//!
//! ```
//! use basis_catalog::Jacobi;
//! use basis_core::{Basis, Curve, nalgebra::Point2};
//!
//! let jacobi = Jacobi::new(0.5, 2.0)?;
//! assert_eq!(jacobi.eval(0.0), [1.0, 0.0, 0.0, 0.0]);
//!
//! let controls = [(0.0, 0.0), (1.0, 2.0), (3.0, 3.0), (4.0, 0.0)].map(|(x, y)| Point2::new(x, y));
//! let point = Curve::new(&jacobi, controls).eval(0.5);
//! assert!((point.x - 2.0).abs() < 1e-15);
//! # Ok::<(), basis_core::Error>(())
//! ```
#![no_std]

mod entry;

pub use entry::Entry;
use entry::entries;

include!("generated/c_bezier.rs");
include!("generated/cth.rs");
include!("generated/h_bezier.rs");
include!("generated/jacobi.rs");
include!("generated/multiquadric.rs");
include!("generated/polynomial.rs");
include!("generated/quadratic_trig.rs");
include!("generated/rational.rs");
include!("generated/special.rs");
include!("generated/trigonometric.rs");

/// The specs of all the bases, for the `basis` command. It may change in any release.
#[doc(hidden)]
pub const __SPECS: &str = include_str!("generated/specs.txt");

/// Every basis of the catalogue, for choosing one at run time.
pub static ENTRIES: &[Entry] = entries![
    CBezier2(alpha),
    CBezier3(alpha),
    CtSpline,
    ChSpline,
    CthSpline(lambda0, lambda1),
    CthNonnegative(lambda0, lambda1),
    HBezier1(alpha),
    HBezier2(alpha),
    HBezier3(alpha),
    HBezier4(alpha),
    Tension(alpha),
    Jacobi(k, d),
    Rope,
    JacobiQuadratic(k),
    JacobiSymmetric(k),
    Eck(c),
    Multiquadric(c, d),
    Cubic,
    CubicSpline,
    QuadraticTrig(lambda, mu),
    WholeEllipse,
    RationalQuadratic(w) as formula,
    RationalRaised3(w),
    RationalRaised4(w),
    Bessel,
    Clothoid,
    Pendulum,
    Trig2,
    Trig3,
    ExtendedTrig1(beta),
    ExtendedTrig2(beta),
    ExtendedTrig3(beta),
    ExtendedTrig4(beta),
];
