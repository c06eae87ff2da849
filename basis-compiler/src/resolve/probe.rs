//! Numbers for the resolver, which must know where formulas change, vanish or grow large.
//!
//! It looks at *generic* values of the parameters, which have no special relation to the formulas. What vanishes
//! there vanishes for all values, since the formulas are analytic.

use super::expression::Resolver;
use crate::evaluate::{Evaluator, Input, Machine, Series};
use crate::graph::{Id, Op};
use crate::number::{Ball, Exact, Number, Precise};

/// The precision, in bits, of a cheap first look.
pub(super) const ROUGH: u32 = 127;
/// The precision at which a number that cannot be told from zero is taken for zero.
pub(super) const FINE: u32 = 511;

/// For each parameter, the share of the way through its range.
pub(super) type Shares = fn(usize) -> f64;

/// Two generic points. The digits are arbitrary, and only have to avoid special values such as 1/2.
pub(super) const GENERIC: [Shares; 2] = [
    |index| (0.417_136 + 0.377_219 * index as f64).fract(),
    |index| (0.683_471 + 0.291_853 * index as f64).fract(),
];

impl Resolver {
    /// Hands `task` an evaluator for `roots`, with the parameters at `shares` of their ranges.
    pub(super) fn probe<T>(
        &mut self,
        roots: &[Id],
        shares: Shares,
        bits: u32,
        task: impl FnOnce(&Evaluator) -> T,
    ) -> T {
        let place = self.graph.place;
        self.link(&[roots, self.ranges.as_flattened()].concat());
        self.graph.place = place;
        let machine = Machine::new(&self.graph, self.work.clone());
        let mut evaluator = Evaluator::new(&machine, bits, Vec::new());
        let inside = |(index, ends): (usize, &[Id; 2])| {
            let [low, high] = ends.map(|end| evaluator.constant(end));
            low.add(&high.sub(&low).times(shares(index))).centre()
        };
        evaluator.parameters = self.ranges.iter().enumerate().map(inside).collect();
        task(&evaluator)
    }

    /// A constant's value at generic parameters.
    pub(super) fn number(&mut self, node: Id) -> Ball {
        self.probe(&[node], GENERIC[0], FINE, |evaluator| evaluator.constant(node))
    }

    /// An exact constant for the centre of `place`.
    pub(super) fn place_node(&mut self, place: &Ball) -> Id {
        self.graph.make(Op::Exact(Exact::of_centre(place)), &[])
    }

    /// How many of the first `most` Taylor coefficients of `node` vanish where `variable` is `place`.
    pub(super) fn order_of_zero(&mut self, node: Id, variable: Id, place: &Ball, most: usize) -> usize {
        let choices = if self.graph.has_parameters(&[node]) { &GENERIC[..] } else { &GENERIC[..1] };
        let count = |&shares: &Shares| {
            self.probe(&[node], shares, FINE, |evaluator| {
                series_near(evaluator, node, variable, place, most - 1)
                    .iter()
                    .take_while(|term| is_zero(term))
                    .count()
            })
        };
        choices.iter().map(count).min().unwrap_or(0)
    }

    /// As [`Self::order_of_zero`], but `None` if the next coefficient has no value, as at the zero of a root.
    pub(super) fn order_of_smooth_zero(
        &mut self,
        node: Id,
        variable: Id,
        place: &Ball,
        most: usize,
    ) -> Option<usize> {
        let order = self.order_of_zero(node, variable, place, most);
        let is_smooth =
            |evaluator: &Evaluator| series_near(evaluator, node, variable, place, order)[order].is_known();
        (order == 0 || self.probe(&[node], GENERIC[0], FINE, is_smooth)).then_some(order)
    }
}

/// The series about a place that was itself computed, and so may be off in its last digits.
pub(super) fn series_near(
    evaluator: &Evaluator,
    node: Id,
    variable: Id,
    place: &Ball,
    order: usize,
) -> Series<Ball> {
    let place = place.with_bits(evaluator.bits);
    let is_exact = place.radius() == 0.0 && place.with_bits(f64::MANTISSA_DIGITS).radius() == 0.0;
    // The last eighth of the bits is not trusted, which is a tuned choice.
    let doubt =
        if is_exact { 0.0 } else { libm::scalbn(place.magnitude(), -(evaluator.bits as i32) * 7 / 8) };
    evaluator.series(&[node], &[Input::at(variable, place.widen(doubt))], order).swap_remove(0)
}

/// Whether a number is zero to at least half of its digits.
pub(super) fn is_zero(value: &Ball) -> bool {
    !value.is_nonzero() && value.radius() < libm::scalbn(1.0, -(value.bits() as i32) / 2)
}
