//! Series in brackets about a place and over an interval, from which signs and zeros are told.

use super::{Evaluator, Input, Machine, Series};
use crate::graph::{DOUBT_BITS, Id};
use crate::number::{Ball, Bracket, Number, Precise, power_of_two};

/// The precision, in bits, at which a number that cannot be told from zero is taken for zero.
pub(crate) const FINE: u32 = 511;
/// 76 digits: how much smaller than its neighbours such a number must be shown to be.
pub(crate) const HALF_OF_FINE: u32 = FINE / 2;

impl<'m> Evaluator<'m, Bracket> {
    pub(crate) fn in_brackets(machine: &'m Machine<'m>, bits: u32, parameters: &[Ball]) -> Self {
        let bracket = |ball: &Ball| Bracket::of_ball(ball).with_bits(bits);
        Self::like(machine, bracket(&Ball::new(1.0, bits)), parameters.iter().map(bracket).collect())
    }

    /// The series about a place that was itself computed, and so may be off in its last digits unless it is an `f64`.
    pub(crate) fn series_near(&self, node: Id, variable: Id, place: &Ball, order: usize) -> Series<Bracket> {
        let mut value = Bracket::of_ball(place).with_bits(self.bits);
        if !value.same_as(&value.like(place.to_f64())) {
            let doubt = power_of_two(-DOUBT_BITS * self.bits as i32 / FINE as i32);
            value = value.mul(&self.one.widen(doubt));
        }
        self.series(&[node], &[Input::at(variable, value)], order).swap_remove(0)
    }

    /// Enclosures of the Taylor coefficients at every place between two ends.
    pub(crate) fn series_between(
        &self,
        node: Id,
        variable: Id,
        ends: [&Ball; 2],
        order: usize,
    ) -> Series<Bracket> {
        let [low, high] = ends.map(Bracket::of_ball);
        self.series(&[node], &[Input::at(variable, low.hull(&high).with_bits(self.bits))], order)
            .swap_remove(0)
    }
}
