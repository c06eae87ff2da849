//! Formulas that differ from place to place: pieces, choices, and quotients that are 0/0 at one point.

use std::borrow::Cow;

use super::tuning::pieces::NEAR_ZERO_RADII;
use super::{Evaluator, Input, Series};
use crate::graph::{COINCIDENT, Id, Op};
use crate::number::{Interval, Model, Number, Precise};

impl<C: Precise> Evaluator<'_, C> {
    /// The formulas that `outputs` have at `t`. A break belongs to the segment on its right.
    ///
    /// A `t` that moves with the parameters must be shown to stay in one segment over its box.
    pub(crate) fn near<'o, T: Number>(&self, outputs: &'o [Id], t: &T) -> Cow<'o, [Id]> {
        let graph = self.machine.graph;
        if graph.breaks.is_empty() || outputs.iter().all(|&output| graph[output].op != Op::Pieces) {
            return Cow::Borrowed(outputs);
        }
        let segment = graph.segment_at(&t.varying().map_or_else(|| t.to_ball(), Model::at_centre));
        outputs.iter().map(|&output| graph.on_segment(output, segment)).collect()
    }

    /// Which operand a choice takes when its first is `x`. An `if` takes none unless the sign of `x` is certain.
    pub(super) fn pick<T: Number>(&self, choice: Id, x: &T) -> Option<usize> {
        let graph = self.machine.graph;
        // A constant condition is read from its precise value, so that rough numbers choose the same operand. The
        // choice may set the scale of a generator, which must not differ between them.
        let condition = graph[choice].arguments[0];
        let Interval { low, high } =
            if graph.is_constant(condition) { self.constant(condition).bounds() } else { x.bounds() };
        match graph[choice].op {
            Op::Either => Some(if low + high >= 0.0 { 1 } else { 2 }),
            _ if low >= 0.0 => Some(1),
            _ if high < 0.0 => Some(2),
            _ => x.is_negative().then_some(2),
        }
    }

    /// The series of an [`Op::Quotient`] about `x`, in steps of `scale`.
    ///
    /// If f has a zero of order m at z, the k-th Taylor coefficient of f(x)/(x − z)ᵐ is a mean of the
    /// (k + m)-th of f, between z and x. Far from z, plain division is sharper.
    pub(super) fn quotient<T: Number<Precise = C>>(
        &self,
        id: Id,
        (variable, power): (Id, usize),
        x: &T,
        scale: &T,
        order: usize,
    ) -> Series<T> {
        let &[_, zero, body] = &self.machine.graph[id].arguments[..] else {
            return vec![x.unknown(); order + 1];
        };
        let zero = T::from_precise(&self.constant(zero));
        let offset = x.sub(&zero);
        let about = |value: T, slope: T, order| {
            self.series(&[body], &[Input { node: variable, value, slope: Some(slope) }], order)
        };
        if offset.magnitude() <= NEAR_ZERO_RADII * offset.radius() + COINCIDENT {
            let series = about(x.hull(&zero), x.like(1.0), order + power).swap_remove(0);
            let powers = std::iter::successors(Some(x.like(1.0)), |power| Some(power.mul(scale)));
            return series[power..].iter().zip(powers).map(|(term, power)| term.mul(&power)).collect();
        }
        let mut series = about(x.clone(), scale.clone(), order).swap_remove(0);
        // Each round divides the series by offset + scale·x.
        for _ in 0..power {
            series[0] = series[0].div(&offset);
            for k in 1..=order {
                series[k] = series[k].sub(&series[k - 1].mul(scale)).div(&offset);
            }
        }
        self.machine.work.spend(3 * power * order);
        series
    }
}
