use core::fmt;

use crate::Parameter;

/// Why a basis or a shape could not be made or evaluated.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// A parameter is NaN or outside its range.
    #[non_exhaustive]
    ParameterOutOfRange {
        /// The parameter, with its name and range.
        parameter: Parameter,
        /// The value that was refused.
        value: f64,
    },
    /// `t` is NaN or outside the domain.
    #[non_exhaustive]
    OutsideDomain {
        /// The value that was refused.
        t: f64,
        /// The ends of the domain.
        domain: [f64; 2],
    },
    /// A curve is not a combination of the basis functions.
    #[non_exhaustive]
    NotInSpace {
        /// The largest distance found between the curve and its closest fit.
        residual: f64,
        /// Where that distance was found.
        t: f64,
    },
    /// A function returned NaN or an infinity.
    #[non_exhaustive]
    NotFiniteAt {
        /// Its argument.
        t: f64,
    },
    /// A list has the wrong length.
    #[non_exhaustive]
    WrongCount {
        /// What the list holds.
        what: &'static str,
        /// How many are needed.
        expected: usize,
        /// How many were given.
        found: usize,
    },
}

impl Error {
    pub(crate) fn check_count(what: &'static str, expected: usize, found: usize) -> Result<(), Self> {
        if expected == found { Ok(()) } else { Err(Self::WrongCount { what, expected, found }) }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::ParameterOutOfRange { parameter, value } => {
                write!(f, "{} = {value:?} is outside its range, {parameter}", parameter.name)
            }
            Self::OutsideDomain { t, domain: [start, end] } => {
                write!(f, "t = {t:?} is outside the domain [{start}, {end}]")
            }
            Self::NotInSpace { residual, t } => {
                write!(
                    f,
                    "the curve is not in the basis's space: the closest fit is {residual:.2e} away at t = {t}"
                )
            }
            Self::NotFiniteAt { t } => write!(f, "the function is not finite at t = {t}"),
            Self::WrongCount { what, expected, found } => {
                write!(f, "expected {expected} {what}, found {found}")
            }
        }
    }
}

impl core::error::Error for Error {}
