mod span;

use core::{fmt, ops::RangeBounds};

use super::Parameter;
pub use span::SpanFault;

const END_KNOTS: &str =
    "; if the knots come from Rhino or Maya, which leave out the first and the last, repeat those once more";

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
    /// For these parameters the domain is empty, or too short beside its distance from zero for `f64` to resolve.
    #[non_exhaustive]
    UnusableDomain {
        /// Its ends.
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
        /// Two more knots would make it right.
        lacks_end_knots: bool,
    },
    /// A list is too short.
    #[non_exhaustive]
    TooFew {
        /// What the list holds.
        what: &'static str,
        /// How many are needed at least.
        least: usize,
        /// How many were given.
        found: usize,
    },
    /// An item of a list is NaN or infinite.
    #[non_exhaustive]
    NotFinite {
        /// What the item is.
        what: &'static str,
        /// Its position in the list.
        index: usize,
    },
    /// A knot is not above the one before it.
    #[non_exhaustive]
    KnotsNotIncreasing {
        /// Its position in the list.
        index: usize,
    },
    /// The weights make a rational curve's denominator zero, or as good as zero.
    #[non_exhaustive]
    VanishingDenominator {
        /// Where it vanishes.
        t: f64,
        /// The control point whose weight does most to cause it.
        point: usize,
    },
    /// The basis does not join to itself, so a spline on it would have gaps.
    Discontinuous,
    /// The points do not determine the control points.
    Underdetermined,
    /// The basis does not draw conic arcs.
    #[non_exhaustive]
    NotConic {
        /// Why not.
        reason: &'static str,
    },
    /// A tolerance is not a positive number, or is finer than the coordinates can resolve.
    #[non_exhaustive]
    Tolerance {
        /// The value that was refused.
        value: f64,
        /// The least that would do.
        least: f64,
    },
    /// A number is too large.
    #[non_exhaustive]
    TooMany {
        /// What it counts.
        what: &'static str,
        /// How many there may be at most.
        most: usize,
        /// How many were asked for.
        found: usize,
    },
    /// Something is wrong with one span of a spline space.
    #[non_exhaustive]
    Span {
        /// Its position, from 0.
        span: usize,
        /// Where it starts and ends.
        ends: [f64; 2],
        /// What is wrong.
        fault: SpanFault,
    },
    /// A point is the same as the one before it, or so near that both get the same parameter.
    #[non_exhaustive]
    RepeatedPoint {
        /// Its position in the list.
        index: usize,
    },
    /// A weight of a surface is not above zero.
    #[non_exhaustive]
    WeightNotPositive {
        /// Its position in the list.
        index: usize,
    },
    /// The knots that a domain would run between are the same.
    #[non_exhaustive]
    EmptyKnotRange {
        /// So many knots at each end lie outside a domain.
        degree: usize,
    },
    /// What is to be integrated grows without bound, so that its integral is infinite or cannot be had to 1e-12.
    #[non_exhaustive]
    Unbounded {
        /// Where it does.
        t: f64,
    },
    /// What was asked for does not go together.
    #[non_exhaustive]
    Unsupported {
        /// Why not.
        reason: &'static str,
    },
}

impl Error {
    pub(crate) fn check_inside(t: f64, domain: [f64; 2]) -> Result<(), Self> {
        if domain[0] <= t && t <= domain[1] { Ok(()) } else { Err(Self::OutsideDomain { t, domain }) }
    }

    pub(crate) fn check_least(what: &'static str, least: usize, found: usize) -> Result<(), Self> {
        if found >= least { Ok(()) } else { Err(Self::TooFew { what, least, found }) }
    }

    pub(crate) fn check_finite(what: &'static str, values: &[f64]) -> Result<(), Self> {
        values
            .iter()
            .position(|value| !value.is_finite())
            .map_or(Ok(()), |index| Err(Self::NotFinite { what, index }))
    }

    #[cfg(feature = "full")]
    pub(crate) fn check_points<const D: usize>(points: &[nalgebra::Point<f64, D>]) -> Result<(), Self> {
        let bad = points.iter().position(|point| !point.iter().all(|value| value.is_finite()));
        bad.map_or(Ok(()), |index| Err(Self::NotFinite { what: "point", index }))
    }

    #[inline]
    pub(crate) fn check_count(what: &'static str, expected: usize, found: usize) -> Result<(), Self> {
        if expected == found {
            Ok(())
        } else {
            Err(Self::WrongCount { what, expected, found, lacks_end_knots: false })
        }
    }
}

/// The values of `P` parameters, if there are that many.
pub fn exactly<const P: usize>(values: &[f64]) -> Result<[f64; P], Error> {
    Error::check_count("parameters", P, values.len()).map(|()| core::array::from_fn(|index| values[index]))
}

impl Parameter {
    /// Tells whether `value` is in range.
    ///
    /// # Errors
    /// [`Error::ParameterOutOfRange`] if it is not, or is not finite.
    #[inline]
    pub fn check(&self, value: f64) -> Result<(), Error> {
        if value.is_finite() && (self.low, self.high).contains(&value) {
            Ok(())
        } else {
            Err(Error::ParameterOutOfRange { parameter: self.clone(), value })
        }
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
            Self::UnusableDomain { domain: [start, end] } => {
                write!(
                    f,
                    "for these parameters the domain is [{start:?}, {end:?}], which `f64` cannot resolve"
                )
            }
            Self::NotInSpace { residual, t } => {
                write!(
                    f,
                    "the curve is not in the basis's space: the closest fit is {residual:.2e} away at t = {t}"
                )
            }
            Self::TooFew { what, least, found } => {
                write!(
                    f,
                    "expected at least {least} {what}, found {found}{}",
                    if *what == "knots" { END_KNOTS } else { "" }
                )
            }
            Self::EmptyKnotRange { degree } => {
                write!(f, "the domain is empty, since it leaves out {degree} knots at each end{END_KNOTS}")
            }
            Self::NotFinite { what, index } => write!(f, "{what} {index} is not finite"),
            Self::KnotsNotIncreasing { index } => write!(f, "knot {index} is not above the one before it"),
            Self::VanishingDenominator { t, .. } => {
                write!(f, "the weights make the denominator vanish at t = {t:.6}")
            }
            Self::Discontinuous => {
                f.write_str("this basis does not join to itself, so a spline on it would have gaps")
            }
            Self::Underdetermined => f.write_str("the points do not determine the control points"),
            Self::NotConic { reason } => write!(f, "the basis does not draw conic arcs: {reason}"),
            Self::Tolerance { value, least } => {
                write!(f, "the tolerance must be finite and at least {least:.1e} here, not {value:?}")
            }
            Self::TooMany { what, most, found } => write!(f, "expected at most {most} {what}, found {found}"),
            Self::Span { span, ends: [from, to], fault } => {
                write!(f, "span {span}, from {from:?} to {to:?}: {fault}")
            }
            Self::RepeatedPoint { index } => write!(f, "point {index} repeats the one before it"),
            Self::WeightNotPositive { index } => write!(f, "weight {index} is not above zero"),
            Self::Unbounded { t } => write!(
                f,
                "the product of these derivatives is unbounded at t = {t}, or as good as that, so its integral is infinite or cannot be had to 1e-12"
            ),
            Self::Unsupported { reason } => f.write_str(reason),
            Self::NotFiniteAt { t } => write!(f, "the function is not finite at t = {t}"),
            Self::WrongCount { what, expected, found, lacks_end_knots } => {
                write!(
                    f,
                    "expected {expected} {what}, found {found}{}",
                    if *lacks_end_knots { END_KNOTS } else { "" }
                )
            }
        }
    }
}

impl core::error::Error for Error {}
