//! Fits the solved functions with polynomials in `t` whose coefficients are Chebyshev series in the parameters.
//!
//! The work has three steps: `boxes` makes the first cuts in the parameters' ranges, `plan` estimates how many
//! terms each box needs, and `refine` samples each one until it is good enough to be a cell.

mod axes;
mod boxes;
mod chebyshev;
mod checkpoint;
mod cost;
mod grid;
mod one_piece;
mod pack;
mod partition;
mod plan;
mod refine;
mod sampling;
mod tuning;

use std::cmp::{Ordering, Reverse};

use basis_runtime::__compiler::shared_tails;
use basis_runtime::__v1::{Axis, Piece};

use crate::common::limits::PRECISIONS;
use crate::compiled::table::{Cell, Table, is_pinned};
use crate::solve::{Failure, Point, Ranges, Solver};
pub(crate) use checkpoint::Checkpoint;
use partition::Partition;
pub(crate) use sampling::nodes;

/// The precision of nodes and of other points of the parameters: the lowest that the solver works in.
const NODE_BITS: u32 = PRECISIONS[0];

/// Why there is no table, and about where.
pub(crate) struct Error {
    pub point: Point,
    pub cause: Cause,
}

pub(crate) enum Cause {
    Failure(Failure),
    TooManyPieces,
    /// The series in this parameter does not converge.
    Diverges(usize),
    TooManyNumbers(usize),
    TooManyCells,
}

impl From<Cause> for Error {
    fn from(cause: Cause) -> Self {
        Self { point: Point::new(), cause }
    }
}

pub(crate) struct Fitter<'a> {
    pub solver: &'a Solver<'a>,
    pub ranges: &'a Ranges,
    pub checkpoints: &'a [Checkpoint],
    /// Pieces that are halved whatever their samples show.
    pub missed_pieces: &'a [Piece],
    /// Whether the values at each exact end of the domain are stored, rather than those at the nearest `f64`.
    pub stores_exact: [bool; 2],
    /// For each parameter, the ends whose nearest `f64` gets a cell of its own, with the functions at the exact end.
    pub pinned: &'a [[bool; 2]],
    /// The parameters and values at which the formulas degenerate. No node may lie there.
    pub cuts: &'a [(usize, f64)],
    /// The table's parts that do not depend on the fit. Its cells are ignored.
    pub outline: &'a Table,
    pub strictness: Strictness,
}

/// How hard a fit tries to keep rounding errors small. Above 1, a factor gives smaller pieces or cells.
#[derive(Clone, Copy)]
pub(crate) struct Strictness {
    /// Multiplies the estimate of the rounding in a piece's sum, which decides whether the piece is halved.
    pub pieces: f64,
    /// Multiplies the estimate of the rounding in `new`, which decides whether the cell is halved.
    pub cells: f64,
    /// Makes [`Fitter::refit`] halve the cell first, whatever the estimates say, and picks the axis.
    pub halves: Option<Halving>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Halving {
    /// The axis with the longest series.
    MostTerms,
    /// The axis that holds most of its range. Even a linear parameter adds rounding in proportion to its width.
    Widest,
}

impl Fitter<'_> {
    pub(crate) fn fit(&self) -> Result<Table, Error> {
        let fresh = self.fresh_partition();
        let boxes = self.first_boxes(&fresh);
        let mut table = self.outline.with_cells(self.cells(boxes, fresh)?);
        // The run time takes the first cell that holds the parameters. A pinned cell lies on the edge of another,
        // so it must come before it.
        table.cells.sort_by_key(|cell| Reverse(cell.axes.iter().filter(|axis| is_pinned(axis)).count()));
        // If `new` may look for common tails, the error bound must allow for them, and is larger. So the search is
        // turned off unless it finds some at the centre of a cell.
        let has_common_tails = |cell: &Cell| {
            let centre: Vec<f64> = cell.axes.iter().map(|axis| axis.centre).collect();
            let functions = table.collapse(&centre);
            (0..3).any(|order| shared_tails(&functions, order).is_some())
        };
        table.shape.may_share &= table.parameters.is_empty() || table.cells.iter().any(has_common_tails);
        Ok(table)
    }

    /// Fits again the box of `old`, which must have a single cell. The new table may have several.
    pub(crate) fn refit(&self, old: &Table) -> Result<Table, Error> {
        let axes = &old.cells[0].axes;
        let whole = self.with_first_terms(axes.iter().copied());
        let boxes = match self.axis_to_halve(axes) {
            Some(parameter) => self.halve(&whole, parameter)?.into(),
            None => vec![whole],
        };
        Ok(old.with_cells(self.cells(boxes, self.fresh_partition())?))
    }

    /// The axis that [`Strictness::halves`] picks, unless it is pinned.
    fn axis_to_halve(&self, axes: &[Axis]) -> Option<usize> {
        let by_terms = self.strictness.halves? == Halving::MostTerms;
        let size =
            |index: &usize| (by_terms.then_some(axes[*index].terms), self.fraction_of_range(axes, *index));
        let largest = self.halvable().max_by(|a, b| size(a).partial_cmp(&size(b)).unwrap_or(Ordering::Equal));
        largest.filter(|&index| !is_pinned(&axes[index]))
    }

    /// The pieces before any has been halved.
    fn fresh_partition(&self) -> Partition {
        Partition::new(self.solver.problem, self.ranges.promise(), self.stores_exact, self.strictness.pieces)
            .halving(self.missed_pieces)
    }
}
