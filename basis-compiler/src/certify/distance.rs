//! How far a piece's polynomial can be from the function that the patches enclose.

use basis_runtime::__compiler::MOST_SHIFT;
use basis_runtime::__v1::Piece;

pub(super) use super::tuning::distance::PRECISION;
use super::tuning::distance::SMALL_ENOUGH;
use crate::common::limits::Work;
use crate::compiled::table::Table;
use crate::enclose::Patch;
use crate::enclose::region::{POSITION_BITS, Side};
use crate::number::{Ball, Group, Number, Polynomial};
use crate::problem::promise::Promise;

/// A piece this narrow beside its distance from zero holds under a thousand `f64`s.
const SHORT_PIECE: f64 = 1e-13;

/// The values of `t` at which each piece is evaluated, or an interval that holds them.
pub(super) fn intervals(pieces: &[Piece], table: &Table) -> Vec<Side> {
    let interval = |(index, piece): (usize, &Piece)| {
        let to = pieces.get(index + 1).map_or(table.shape.domain[1], |next| next.from);
        // The ends of the domain have values of their own, and the next piece may lie beyond a break.
        let first = if index == 0 { piece.from.next_up() } else { piece.from };
        let last = to.next_down();
        let is_short = to - piece.from < SHORT_PIECE * to.abs();
        // On a domain that moves, a piece's ends are rounded, so it may be evaluated a little beyond them.
        let overhang = 2.0 * MOST_SHIFT / piece.scale;
        match table.domain {
            Some(_) => Side::between(piece.from - overhang, to + overhang),
            None => Side::between(if is_short { first.min(last) } else { piece.from }, last),
        }
    };
    pieces.iter().enumerate().map(interval).collect()
}

/// The part of `interval` that `patch` covers, if it holds an `f64` inside the domain at which `order` is promised.
pub(super) fn overlap(interval: &Side, patch: &Patch, promise: &Promise, order: usize) -> Option<Side> {
    patch.side.meet(&Side::between(promise.domain[0].next_up(), promise.domain[1].next_down()))?;
    let [low, high] = promise.interval(order);
    interval.meet(&patch.side)?.meet(&Side::between(low, high))
}

/// `code` less `exact` over an interval of `t`, `part`, that both cover.
///
/// The first is in the variable of `piece`, the second in that of `patch`, and the result in that of `part`.
pub(super) fn difference(
    (code, piece): (&Polynomial, &Piece),
    (exact, patch): (&Polynomial, &Patch),
    part: &Side,
    allowed: f64,
    work: &Work,
) -> Polynomial {
    let axis = code.shape().len() - 1;
    let offset = part.centre().sub(&Ball::new(piece.centre, POSITION_BITS));
    let in_piece = [offset, part.half()].map(|length| length.times(piece.scale).to_pair());
    let code = code.restrict(axis, in_piece, allowed, work);
    let exact = exact.restrict(axis, patch.side.locate(part), allowed, work);
    Polynomial::combination(&[(1.0, &code), (-1.0, &exact)], work)
}

/// A bound on a difference. It takes the costlier Chebyshev basis only if the powers do not show it to be small.
pub(super) fn size(difference: &Polynomial, group: &Group, allowed: f64, work: &Work) -> f64 {
    let plain = difference.norm() + difference.error;
    if plain <= SMALL_ENOUGH * allowed { plain } else { group.supremum(difference, allowed, work) }
}
