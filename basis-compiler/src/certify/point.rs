//! The bounds at one value of the parameters, for the very polynomials that the run time evaluates.

use basis_runtime::__compiler::{SharedTails, coefficients, pieces, shared_tails};
use basis_runtime::__v1::Piece;

use super::collapse::moving_errors;
use super::distance::{self, PRECISION};
use super::kernel::{self, Placed};
use super::operations::Sum;
use super::tuning::point::MISSED_FRACTION;
use super::{Bounded, Bounds, StandsForEnd, end_jets, worse};
use crate::compiled::table::Table;
use crate::enclose::region::Side;
use crate::enclose::{Enclosed, least_sizes};
use crate::number::pair::{self, Pair};
use crate::number::{Interval, Number, Polynomial, SLACK};
use crate::solve::Solver;

/// Fewer pieces than this do not repay the threads.
const MANY_PIECES: usize = 8;

pub(crate) fn at_point(
    solver: &Solver,
    table: &Table,
    values: &[f64],
    enclosed: &Enclosed,
    stands_for_end: StandsForEnd,
) -> Bounded {
    let functions = &table.collapse(values);
    let promise = &table.promise;
    let (count, domain) = (functions.count(), functions.domain());
    let pieces = pieces(functions);
    let axes = enclosed.sides.len() + 1;
    let intervals = distance::intervals(pieces, table);
    let least = least_sizes(&Side::between(domain[0], domain[1]));
    let sizes = sizes(enclosed, count, least);
    let on_piece = |solver: &Solver, &index: &usize| {
        let (work, piece) = (&solver.machine.work, &pieces[index]);
        let to = pieces.get(index + 1).map_or(domain[1], |next| next.from);
        let placed = Placed { piece, to, is_moved: table.domain.is_some() };
        let mut is_missed = false;
        let bounds = Bounds(std::array::from_fn(|order| {
            let overlap = |patch| Some((patch, distance::overlap(&intervals[index], patch, promise, order)?));
            let overlaps: Vec<_> = enclosed.patches.iter().filter_map(overlap).collect();
            // The values at the two ends come first, and then the same number of rows for each piece.
            let rows = &coefficients(functions, order)[2 * count..];
            let rows = rows.chunks(rows.len() / pieces.len()).nth(index).unwrap_or_default();
            let size = promise.size(order, [piece.from, to], [sizes[order], own_size(&rows[..count])]);
            let unit = f64::EPSILON * size;
            let allowed = PRECISION * unit;
            let mut worst = 0.0_f64;
            for function in 0..count {
                for (powers, sum) in forms(rows, count, function, shared_tails(functions, order)) {
                    let rounding = rounding(&powers, &sum, placed, order);
                    let code = Polynomial::in_last_axis(axes, &powers);
                    for (patch, overlap) in &overlaps {
                        let exact = patch.derivative(function, order, work);
                        let difference =
                            distance::difference((&code, piece), (&exact, patch), overlap, allowed, work);
                        let distance = distance::size(&difference, &table.group, allowed, work);
                        worst = worse(worst, distance + rounding);
                        is_missed |= distance > MISSED_FRACTION * table.promise.budget()[order] * unit;
                    }
                }
            }
            worst * SLACK / unit
        }));
        (bounds, (is_missed && !bounds.keep(&table.promise)).then_some(*piece))
    };
    let indices: Vec<usize> = (0..pieces.len()).collect();
    let inside: Vec<(Bounds, Option<Piece>)> = match pieces.len() < MANY_PIECES {
        true => indices.iter().map(|index| on_piece(solver, index)).collect(),
        false => solver.each(&indices, on_piece),
    };
    let at_end = |end: usize| {
        Bounds(std::array::from_fn(|order| {
            let stored = &coefficients(functions, order)[end * count..][..count];
            let exact = end_jets(enclosed, stands_for_end, end);
            let errors = stored.iter().zip(&exact[order]).map(|(&stored, exact)| {
                let stored = Polynomial::in_last_axis(axes, &[[stored, 0.0]]);
                let difference =
                    Polynomial::combination(&[(1.0, &stored), (-1.0, exact)], &solver.machine.work);
                difference.norm() + difference.error
            });
            let size = promise.size(order, [domain[end]; 2], [sizes[order], own_size(stored)]);
            if promise.holds_at(order, end) {
                errors.fold(0.0, worse) * SLACK / (f64::EPSILON * size)
            } else {
                0.0
            }
        }))
    };
    Bounded {
        cell: 0,
        sides: enclosed.sides.clone(),
        bounds: inside.iter().map(|&(bounds, _)| bounds).fold(at_end(0).max(at_end(1)), Bounds::max),
        misfit: None,
        missed_pieces: inside.into_iter().filter_map(|(_, piece)| piece).collect(),
    }
}

/// What rounding adds to one polynomial: in the kernels, and in `new` if that moves the piece onto another domain.
fn rounding(powers: &[Pair], sum: &Sum, placed: Placed, order: usize) -> f64 {
    let enclose = |&[high, low]: &Pair| {
        if low == 0.0 { Interval::point(high) } else { Interval::point(high).widen(low.abs()) }
    };
    let coefficients: Vec<Interval> = powers.iter().map(enclose).collect();
    let moving = if placed.is_moved {
        // One rounding for the move, and four for each differentiation after it, as in `Column::errors`.
        let roundings = 1 + 4 * order;
        moving_errors(&coefficients).iter().sum::<f64>() * roundings as f64
    } else {
        0.0
    };
    kernel::evaluation(&coefficients, sum, placed) + moving
}

/// A lower bound on the functions' size at one place, from the table's values there, if those keep the promise.
fn own_size(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most: f64, value| most.max(value.abs())) / SLACK
}

/// Lower bounds on M, from the ends of the domain and the centres of the patches.
fn sizes(enclosed: &Enclosed, count: usize, least: [f64; 3]) -> [f64; 3] {
    std::array::from_fn(|order| {
        let at_ends = enclosed
            .ends
            .iter()
            .flat_map(|jets| &jets[order])
            .map(|value| value.norm() / SLACK / SLACK - value.error);
        let inside = enclosed
            .patches
            .iter()
            .flat_map(|patch| (0..count).map(move |function| patch.least_at_centre(function, order)));
        at_ends.chain(inside).fold(least[order], f64::max)
    })
}

/// The ways in which kernels sum one function: from its own column of `rows`, and from the common tails if there are any.
pub(super) fn forms(
    rows: &[f64],
    count: usize,
    function: usize,
    shared: Option<SharedTails>,
) -> impl Iterator<Item = (Vec<Pair>, Sum)> {
    let column = |function: usize| rows.iter().copied().skip(function).step_by(count);
    let from_tails = shared.map(|SharedTails { leaders, factors }| {
        let coefficient = |power: usize| match power {
            0 | 1 => [rows[power * count + function], 0.0],
            _ => pair::add_product(
                [0.0; 2],
                [rows[power * count + leaders[power % 2]], 0.0],
                [factors[power % 2][function], 0.0],
            ),
        };
        let tails = [0, 1].map(|parity| {
            (column(leaders[parity]).map(Interval::point).collect(), factors[parity][function])
        });
        ((0..rows.len() / count).map(coefficient).collect(), Sum::Tails(tails))
    });
    [(column(function).map(|coefficient| [coefficient, 0.0]).collect(), Sum::Horner)]
        .into_iter()
        .chain(from_tails)
}
