use std::fmt;

use basis_core::nalgebra::Point2;

/// Why a curve could not be fitted.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// The curve is a single point, or as good as one.
    ZeroLength,
    /// A coordinate is NaN, infinite, or over 1e100.
    NotFinite,
    /// An option has no usable value.
    #[non_exhaustive]
    Option {
        /// The option.
        name: &'static str,
        /// The value that was refused.
        value: f64,
        /// The least that would do.
        least: f64,
    },
    /// No single elastica was found that meets the end conditions.
    EndsNotMet,
    /// No piece was found that keeps the tolerance and the stability options.
    #[non_exhaustive]
    NoPiece {
        /// Where the fit could not go on.
        near: Point2<f64>,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::ZeroLength => f.write_str("the curve has no length"),
            Self::NotFinite => f.write_str("a coordinate is not a finite number within 1e100"),
            Self::Option { name, value, least } => {
                write!(f, "the {name} must be finite and at least {least:.1e} here, not {value:?}")
            }
            Self::EndsNotMet => {
                f.write_str("no single elastica was found that meets these ends; free them, or fit in pieces")
            }
            Self::NoPiece { near } => {
                write!(
                    f,
                    "no piece near ({:.6}, {:.6}) keeps the tolerance and also the curvature bound or the ban on inflections; relax one of them",
                    near.x, near.y
                )
            }
        }
    }
}

impl std::error::Error for Error {}
