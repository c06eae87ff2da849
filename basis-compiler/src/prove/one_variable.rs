//! Decides the signs of functions of `t` alone, such as the conditions of `if`s.
//!
//! Such a function may be far below the range of `f64` and still decide a branch, so these are decided in brackets
//! and not on patches. The interval is halved until a lower bound shows the sign on each part.
//!
//! With x the distance from one end of a part as a fraction of its length, f = c₀ + x·(c₁ + x·(c₂ + …)), where cₖ are
//! the Taylor coefficients at that end. By Taylor's theorem the bracket that starts with cₖ lies within the range of
//! that coefficient over the part. It is also at least cₖ plus the next bracket, or cₖ alone if that one is positive.
//! The function is zero at most ends of the whole interval, and there the first bracket that is not zero decides.

use super::tuning::one_variable::ORDERS;
use crate::common::limits::Work;
use crate::evaluate::{Evaluator, FINE, HALF_OF_FINE, Machine};
use crate::graph::Graph;
use crate::number::{Ball, Bracket, Number, Precise};
use crate::problem::Problem;
use crate::problem::obligation::{Extent, Obligation, Relation, Tolerance};

/// How many parts may be looked at for one obligation.
const MOST_VISITS: usize = 20_000;
/// Beside a branch point no series helps. What lies within 2^−this of such an end, relative to its size, is left out.
/// That is less than the doubt in a break's place, and holds no `f64` but the end, which is looked at by itself.
const LEFT_OUT_BITS: u32 = 380;
/// The same beside 0: what lies below this.
const LEFT_OUT_AT_ZERO: f64 = 1e-320;

/// The first obligation in one variable that cannot be proved, and about where.
pub(crate) fn first_unproved(problem: &Problem) -> Option<(&Obligation, f64)> {
    let machine = Machine::new(&problem.graph, Work::new(0));
    let evaluator = Evaluator::in_brackets(&machine, FINE, &[]);
    problem.obligations.iter().find_map(|obligation| {
        let Extent::Between(ends) = &obligation.extent else { return None };
        Some((obligation, Search { evaluator: &evaluator, obligation, ends }.failure()?))
    })
}

struct Search<'a> {
    evaluator: &'a Evaluator<'a, Bracket>,
    obligation: &'a Obligation,
    ends: &'a [Ball; 2],
}

impl Search<'_> {
    fn failure(&self) -> Option<f64> {
        let mut waiting = vec![(self.ends.clone(), 0)];
        for _ in 0..MOST_VISITS {
            let (part, halvings) = waiting.pop()?;
            let middle = part[0].add(&part[1]).over(2).centre();
            let value = self.series_near(&middle, 0).swap_remove(0);
            let slack = self.slack(&value);
            let mut orders = ORDERS.into_iter().filter(|(_, worth)| worth.contains(&halvings));
            if orders.any(|(order, _)| self.holds(&part, order, &slack)) || self.is_left_out(&part) {
                continue;
            }
            let is_whole = part.iter().any(|end| end.centre().same_as(&middle));
            if value.add(&slack).is_negative() || is_whole || self.evaluator.machine.work.left() == 0 {
                return Some(middle.to_f64());
            }
            let [low, high] = part;
            waiting.extend([([middle.clone(), high], halvings + 1), ([low, middle], halvings + 1)]);
        }
        waiting.pop().map(|([low, _], _)| low.to_f64())
    }

    fn series_near(&self, place: &Ball, order: usize) -> Vec<Bracket> {
        self.evaluator.series_near(self.obligation.node, Graph::T, place, order)
    }

    /// How far below zero the function may be left, on a part where it has this value.
    fn slack(&self, value: &Bracket) -> Bracket {
        let one = &self.evaluator.one;
        if !matches!(self.obligation.tolerance, Tolerance::Rounding) || !value.is_known() {
            return one.like(0.0);
        }
        // The rounding error is about 2^−FINE of the terms that the value is made of. It counts up to a size of 1.
        let half_of_digits = libm::scalbn(1.0, -(HALF_OF_FINE as i32));
        let slack = value.width().div(&one.like(half_of_digits));
        if slack.magnitude() < half_of_digits { slack } else { one.like(half_of_digits) }
    }

    /// Which end of a part is an end of the whole interval, if either is.
    fn outer_end(&self, part: &[Ball; 2]) -> Option<usize> {
        (0..2).find(|&end| part[end].same_as(&self.ends[end]))
    }

    fn holds(&self, part: &[Ball; 2], order: usize, slack: &Bracket) -> bool {
        let is_strict = self.obligation.relation == Relation::Positive;
        let will_do = |bound: &Bracket| bound.is_positive() || !is_strict && bound.is_at_least(&slack.neg());
        let ranges = self.evaluator.series_between(self.obligation.node, Graph::T, part.each_ref(), order);
        if order == 0 || !ranges[1].is_known() {
            return will_do(&ranges[0]);
        }
        let outer = self.outer_end(part);
        let end = outer.unwrap_or(0);
        let step = Bracket::of_ball(&part[1 - end]).sub(&Bracket::of_ball(&part[end]));
        let in_steps = |series: Vec<Bracket>| -> Vec<Bracket> {
            let powers = std::iter::successors(Some(step.like(1.0)), |power| Some(power.mul(&step)));
            series.iter().zip(powers).map(|(term, power)| term.mul(&power)).collect()
        };
        let (mut bounds, terms) = (in_steps(ranges), in_steps(self.series_near(&part[end], order)));
        for k in (0..order).rev() {
            let by_next = if bounds[k + 1].is_positive() {
                terms[k].clone()
            } else {
                terms[k].add(&bounds[k + 1].least())
            };
            if by_next.is_known() && !bounds[k].least().is_at_least(&by_next.least()) {
                bounds[k] = by_next.least();
            }
        }
        let zeros = terms[..order].iter().take_while(|term| outer.is_some() && term.is_noise()).count();
        let are_zeros_sharp =
            terms[..zeros].iter().all(|term| term.is_tiny_beside(&bounds[zeros], HALF_OF_FINE));
        will_do(&bounds[0]) || bounds[zeros].is_positive() && are_zeros_sharp
    }

    fn is_left_out(&self, part: &[Ball; 2]) -> bool {
        let Some(end) = self.outer_end(part).map(|end| &part[end]) else { return false };
        let width = Bracket::of_ball(&part[1]).sub(&Bracket::of_ball(&part[0]));
        let is_tiny = width.is_tiny_beside(&width.like(end.to_f64().abs()), LEFT_OUT_BITS)
            || width.is_tiny_beside(&width.like(LEFT_OUT_AT_ZERO), 0);
        is_tiny && !self.series_near(end, 0)[0].is_negative()
    }
}
