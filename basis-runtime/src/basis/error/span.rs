use alloc::boxed::Box;
use core::fmt;

use super::Error;

/// What is wrong with a span, in an [`Error::Span`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum SpanFault {
    /// It does not end after it starts.
    Order,
    /// It is shorter than 1e-100, or longer than 1e100.
    Length,
    /// Its basis could not be made.
    Basis(Box<Error>),
    /// The smoothness at one of its ends is below −1, or above its degree.
    #[non_exhaustive]
    Smoothness {
        /// The smoothness that was refused.
        asked: i32,
        /// The span's degree.
        most: i32,
    },
    /// The knot at one of its ends comes too often.
    #[non_exhaustive]
    Multiplicity {
        /// How often it may come.
        most: usize,
    },
    /// Its basis does not vanish at one end as a Bernstein basis does, up to the order that the join there needs.
    #[non_exhaustive]
    NotBernstein {
        /// The smoothness that was refused.
        asked: i32,
        /// The greatest that the basis allows.
        most: i32,
    },
    /// The space has no nonnegative B-splines there.
    NoBSplines,
    /// The B-splines cannot be computed to 1e-10 there.
    #[non_exhaustive]
    Inaccurate {
        /// An estimate of their error.
        error: f64,
    },
    /// `t` is not a combination of its functions.
    NoLinearPrecision,
    /// Its basis cannot draw the part of the curve that it is to take over.
    #[non_exhaustive]
    NotInSpace {
        /// The distance from the closest fit, relative to the size of that part's control polygon.
        residual: f64,
    },
}

impl fmt::Display for SpanFault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Order => f.write_str("its ends are out of order"),
            Self::Length => f.write_str("its length must be between 1e-100 and 1e100"),
            Self::Basis(error) => error.fmt(f),
            Self::Smoothness { asked, most } => {
                write!(f, "its degree allows a smoothness from -1 to {most} at its ends, not {asked}")
            }
            Self::Multiplicity { most } => write!(f, "a knot at its end comes more than {most} times"),
            Self::NotBernstein { asked, most } => write!(
                f,
                "its basis vanishes at an end as a Bernstein basis does only up to a smoothness of {most}, not {asked}"
            ),
            Self::NoBSplines => f.write_str(
                "the space has no nonnegative B-splines here; give the basis other parameters, shorten the spans if it changes with them, or lower the smoothness",
            ),
            Self::Inaccurate { error } => write!(
                f,
                "the B-splines here could be off by {error:.1e}, and the limit is 1e-10; even out the spans, or lower the smoothness"
            ),
            Self::NoLinearPrecision => f.write_str("t is not a combination of its functions"),
            Self::NotInSpace { residual } => write!(
                f,
                "its basis cannot draw that part of the curve, and misses it by {residual:.1e} of its size; \
                a tension or a frequency must scale with the span's length"
            ),
        }
    }
}
