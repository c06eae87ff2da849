//! Bounds how far the `f64` code can be from the exact functions. That of a program is in a folder of its own.
//!
//! For a table there are two parts: the distance from the table's polynomials to the patches, and what rounding adds in
//! `new` and in the kernels. At one point of the parameters, the polynomials are those that `new` returns.
//! Over a box they are the table's own, and `new`'s rounding is bounded from the coefficients.

mod cell;
mod collapse;
mod distance;
mod kernel;
mod operations;
mod over_box;
mod part;
mod plain;
mod point;
mod program;
mod tuning;

use basis_runtime::__v1::Piece;

pub(crate) use over_box::over_boxes;
pub(crate) use plain::Certified;
pub(crate) use point::at_point;
pub(crate) use program::{
    Verdict, bound, bound_in_single_precision, has_branch_point, holds_at_points, holds_over, singular_orders,
};

use crate::enclose::region::Sides;
use crate::enclose::{Enclosed, Jets};
use crate::problem::promise::Promise;
use crate::solve::Point;

/// The greater of two bounds on an error, or infinity if either is NaN. `f64::max` would drop the NaN, and so
/// understate the error.
fn worse(a: f64, b: f64) -> f64 {
    if a.is_nan() || b.is_nan() { f64::INFINITY } else { a.max(b) }
}

/// Bounds on the errors of the values and of two derivatives, in units of ε·M.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bounds(pub [f64; 3]);

impl Bounds {
    /// The [`worse`] of each.
    pub(crate) fn max(self, other: Self) -> Self {
        Self(std::array::from_fn(|order| worse(self.0[order], other.0[order])))
    }

    pub(crate) fn keep(self, promise: &Promise) -> bool {
        self.0.iter().zip(promise.budget()).all(|(&bound, budget)| bound <= budget)
    }

    /// To one decimal, as a certificate states them.
    pub(crate) fn rounded_up(self) -> [f64; 3] {
        self.0.map(|bound| (bound * 10.0).next_up().ceil() / 10.0)
    }
}

/// What holds over one part of the range.
#[derive(Clone)]
pub(crate) struct Bounded {
    /// The table's cell that serves it.
    pub cell: usize,
    pub sides: Sides,
    pub bounds: Bounds,
    /// Where the table itself, rounding aside, is farthest from the functions, if that alone is over the budget.
    pub misfit: Option<Point>,
    /// The pieces on which it is.
    pub missed_pieces: Vec<Piece>,
}

/// For each end of the domain: whether its stored values are compared with the functions at the exact end, rather
/// than at the nearest `f64`.
pub(crate) type StandsForEnd = [bool; 2];

/// The functions and their derivatives that the values stored for one end are compared with.
fn end_jets(enclosed: &Enclosed, stands_for_end: StandsForEnd, end: usize) -> &Jets {
    enclosed.rounded_ends[end].as_ref().filter(|_| !stands_for_end[end]).unwrap_or(&enclosed.ends[end])
}

#[cfg(test)]
mod tests;
