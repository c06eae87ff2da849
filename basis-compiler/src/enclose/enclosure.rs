//! What enclosing gives: boxes with their patches, gaps, or an error.

use std::fmt;

use super::patch::{Expansion, Jets, Patch};
use super::region::Sides;
use crate::number::Ball;
use crate::solve::{Failure, Point};

#[derive(Default)]
pub(crate) struct Enclosure {
    pub boxes: Vec<Enclosed>,
    pub gaps: Vec<Gap>,
    pub cuts: Vec<Cut>,
}

/// A value inside a parameter's range at which the formulas degenerate, although the functions have a limit.
#[derive(Clone)]
pub(crate) struct Cut {
    pub parameter: usize,
    pub value: Ball,
    pub(super) failure: Failure,
}

/// All that is known over one box. A polynomial's axes are the parameters, and then `t`.
pub(crate) struct Enclosed {
    pub sides: Sides,
    pub patches: Vec<Patch>,
    /// At each exact end of the domain.
    pub ends: [Jets; 2],
    /// At the `f64` nearest each end, where the functions are defined there.
    pub rounded_ends: [Option<Jets>; 2],
    /// The obligations that do not depend on `t`, by their numbers. Those that plainly hold are left out.
    pub obligations: Vec<(usize, Expansion)>,
    pub sliver: Option<Sliver>,
}

/// Beside a degenerate end, the part of a range in which the functions are taken to follow their series.
#[derive(Clone)]
pub(crate) struct Sliver {
    pub parameter: usize,
    pub end: Ball,
    pub width: f64,
}

/// A box over which something could be neither proved nor refuted.
#[derive(Clone)]
pub(crate) struct Gap {
    pub sides: Sides,
    pub cause: Cause,
}

impl Gap {
    pub(crate) fn holds(&self, point: &[Ball]) -> bool {
        self.sides.iter().zip(point).all(|(side, value)| side.contains(value))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Cause {
    Work,
    Degenerate,
    NotSmooth,
    Precision,
    TouchesZero,
    NearlyDependent,
    /// Samples suggest that the functions are dependent in the gap, so that no grade can be given.
    SeemsDependent,
    Rounding,
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Work => "it ran out of work",
            Self::Degenerate => "the formulas degenerate in a way that its series cannot follow",
            Self::NotSmooth => "a formula is not smooth in the parameters",
            Self::Precision => "it ran out of precision",
            Self::TouchesZero => "a function stays too near to zero",
            Self::NearlyDependent => "the functions are nearly dependent",
            Self::SeemsDependent => "the functions cannot be told from dependent",
            Self::Rounding => "its bound on rounding is over the promise",
        })
    }
}

/// Why there is no basis throughout the region.
pub(crate) struct Error {
    pub point: Point,
    pub failure: Failure,
    pub limit: Limit,
}

/// What is known of the functions' limit at the point of an error.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Limit {
    NotSought,
    Missing,
    /// The formulas fail near the point too.
    OutOfReach,
}

impl Error {
    pub(super) fn at(point: Point, failure: Failure) -> Self {
        Self { point, failure, limit: Limit::NotSought }
    }
}
