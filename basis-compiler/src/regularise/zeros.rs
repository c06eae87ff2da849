//! Finds where a smooth function of one variable is zero, and its sign elsewhere.
//!
//! The interval is halved until, in each part, some derivative has no zero. The derivative one order lower is then
//! monotone there, and has at most one zero. The next lower is monotone between those zeros, and so on down to the
//! function itself.

use std::cmp::Ordering;

use super::probe::{GENERIC, QUICK_BITS, Regulariser};
pub(super) use super::tuning::zeros::HIGHEST_ORDER;
use crate::evaluate::{Evaluator, FINE};
use crate::graph::{COINCIDENT, Id};
use crate::number::{Ball, Bracket, Number, Precise, power_of_two};

/// The orders of series that are tried on a part in turn, each with the numbers of halvings at which it is worth its cost.
const ORDERS: [(usize, std::ops::Range<u32>); 3] = [(0, 0..FINE), (3, 2..FINE), (HIGHEST_ORDER, 4..24)];
/// Parts are halved until only this many bits of the precision tell their ends apart.
const LAST_BITS: u32 = 100;
/// How many parts one search may examine.
const MOST_VISITS: usize = 6000;
/// A value within 2 to this power of its own rounding error has no sign worth following.
const FAINT_BITS: i32 = 32;

/// Newton's method tries 0 itself once it is this near to 0.
const NEAR_ZERO: f64 = 1e-40;
/// It tries the nearest `f64` once it is this near to that, relative to its size or to [`LEAST_SIZE`].
/// A candidate is checked before it is taken, so the three values need not be sharp.
const NEAR_F64: f64 = 1e-25;
const LEAST_SIZE: f64 = 1e-15;

/// Places in order, each with the function's sign there. Between two that are not zero, it keeps its sign.
pub(super) struct Signs {
    marks: Vec<(Ball, Ordering)>,
    /// The search came to its end, and the function has a value nearly everywhere.
    pub is_complete: bool,
}

/// An interval in which the function has no zero, or is too faint to have a sign.
pub(super) struct Stretch {
    pub ends: [Ball; 2],
    pub sign: Ordering,
}

struct Search<'e> {
    evaluator: &'e Evaluator<'e, Bracket>,
    function: Id,
    variable: Id,
}

pub(super) fn coincide(a: &Ball, b: &Ball) -> bool {
    a.sub(b).clearance() <= COINCIDENT
}

/// `Equal` for a number that cannot be told from zero, and `None` for one that is unknown.
pub(super) fn sign_of(value: &Bracket) -> Option<Ordering> {
    value.is_known().then(|| value.is_positive().cmp(&value.is_negative()))
}

impl Regulariser {
    pub(super) fn signs(&mut self, function: Id, variable: Id, ends: &[Ball; 2]) -> Signs {
        let mut at = |bits: u32| {
            self.probe_signs(&[function], GENERIC[0], bits, |evaluator| {
                Search { evaluator, function, variable }.between(ends)
            })
        };
        // Low precision is enough to show that there is no zero, but not to locate one.
        let coarse = at(QUICK_BITS);
        if coarse.is_complete { coarse } else { at(FINE) }
    }
}

impl Signs {
    pub(super) fn zeros(&self) -> impl Iterator<Item = &Ball> {
        self.marks.iter().filter(|(_, sign)| sign.is_eq()).map(|(place, _)| place)
    }

    /// Whether the function is too faint to have a sign over some part of the interval.
    pub(super) fn has_faint_part(&self) -> bool {
        self.marks.array_windows().any(|[a, b]| a.1.is_eq() && b.1.is_eq())
    }

    /// The interval that was searched, cut at the zeros inside it. A run of faint values gets one cut, in its middle.
    pub(super) fn stretches(&self, [start, end]: &[Ball; 2]) -> Vec<Stretch> {
        let mut stretches = vec![Stretch { ends: [start.clone(), end.clone()], sign: Ordering::Equal }];
        let runs: Vec<_> = self.marks.chunk_by(|a, b| a.1 == b.1).collect();
        for (index, run) in runs.iter().enumerate().filter(|(_, run)| run[0].1.is_ne()) {
            let last = stretches.last_mut().expect("it starts with one");
            let before = runs[index.saturating_sub(1)];
            let cut = &before[before.len() / 2].0;
            if last.sign.is_eq() || coincide(cut, &last.ends[0]) {
                last.sign = run[0].1;
            } else if !coincide(cut, end) {
                last.ends[1] = cut.clone();
                stretches.push(Stretch { ends: [cut.clone(), end.clone()], sign: run[0].1 });
            }
        }
        stretches
    }
}

impl Search<'_> {
    fn between(&self, ends: &[Ball; 2]) -> Signs {
        let (bits, work) = (self.evaluator.bits, &self.evaluator.machine.work);
        let mut signs = Signs { marks: Vec::new(), is_complete: true };
        let mut waiting = vec![(ends.clone(), 0)];
        for _ in 0..MOST_VISITS {
            let Some((part, halvings)) = waiting.pop() else { break };
            let Some(marks) = self.settle(&part, halvings, &mut signs.is_complete) else {
                let [low, high] = part;
                let middle = low.add(&high).over(2).centre();
                waiting.extend([([middle.clone(), high], halvings + 1), ([low, middle], halvings + 1)]);
                continue;
            };
            let is_too_rough = bits < FINE && (marks.len() < 2 || marks.iter().any(|(_, sign)| sign.is_eq()));
            signs.marks.extend(marks);
            if is_too_rough || work.left() == 0 {
                signs.is_complete = false;
                break;
            }
        }
        signs.is_complete &= waiting.is_empty();
        signs.marks.dedup_by(|a, b| a.1 == b.1 && coincide(&a.0, &b.0));
        signs
    }

    /// The marks of a part, unless it must be halved.
    fn settle(
        &self,
        part: &[Ball; 2],
        halvings: u32,
        is_defined: &mut bool,
    ) -> Option<Vec<(Ball, Ordering)>> {
        for (order, _) in ORDERS.into_iter().filter(|(_, worth)| worth.contains(&halvings)) {
            let series = self.evaluator.series_between(self.function, self.variable, part.each_ref(), order);
            match series.iter().position(Precise::is_nonzero) {
                Some(0) => return sign_of(&series[0]).map(|sign| part.clone().map(|end| (end, sign)).into()),
                Some(order) => return Some(self.by_descent(order, part)),
                None if !series[order].is_known() => break,
                None => {}
            }
        }
        // The fraction of the way is arbitrary, so that the function is unlikely to be zero there by chance.
        let inside = part[0].add(&part[1].sub(&part[0]).times(GENERIC[0](0))).centre();
        let values =
            || [&inside, &part[0], &part[1]].into_iter().map(|place| self.terms(0, place).swap_remove(0));
        if halvings + LAST_BITS >= self.evaluator.bits {
            // A branch point or a pole lies here. A zero is still found if the function is monotone.
            *is_defined &= self.evaluator.bits == FINE;
            Some(self.by_descent(1, part))
        } else if halvings < ORDERS[2].1.start {
            None
        } else if values().all(|value| !value.is_known()) {
            *is_defined = false;
            Some(Vec::new())
        } else {
            values()
                .all(|value| self.is_faint(&value))
                .then(|| part.clone().map(|end| (end, Ordering::Equal)).into())
        }
    }

    fn is_faint(&self, value: &Bracket) -> bool {
        let width = value.width();
        value.is_tiny_beside(&width.times(power_of_two(FAINT_BITS)), 0)
            && width.is_tiny_beside(&self.evaluator.one, self.evaluator.bits / 2)
    }

    /// The Taylor coefficients up to this order, the highest first.
    fn terms(&self, order: usize, place: &Ball) -> Vec<Bracket> {
        let mut series = self.evaluator.series_near(self.function, self.variable, place, order);
        series.reverse();
        series
    }

    /// The marks between two ends, given that the derivative of `order` has no zero.
    fn by_descent(&self, order: usize, ends: &[Ball; 2]) -> Vec<(Ball, Ordering)> {
        // The derivative in hand is monotone between neighbouring places.
        let mut marks: Vec<(Ball, Option<Ordering>)> = ends.clone().map(|end| (end, None)).into();
        for order in (0..order).rev() {
            for (place, _) in std::mem::take(&mut marks) {
                let sign = sign_of(&self.terms(order, &place)[0]);
                if let Some((before, earlier)) = marks.last()
                    && sign.is_some_and(|sign| sign.is_ne() && *earlier == Some(sign.reverse()))
                {
                    let zero = self.crossing(
                        order,
                        [before.clone(), place.clone()],
                        sign == Some(Ordering::Greater),
                    );
                    marks.push((zero, Some(Ordering::Equal)));
                }
                marks.push((place, sign));
            }
        }
        marks.into_iter().filter_map(|(place, sign)| Some((place, sign?))).collect()
    }

    /// Newton's method, kept between two ends at which a derivative has opposite signs.
    fn crossing(&self, order: usize, mut ends: [Ball; 2], rises: bool) -> Ball {
        let middle = |ends: &[Ball; 2]| ends[0].add(&ends[1]).over(2).centre();
        let mut place = middle(&ends);
        let mut last_step = f64::INFINITY;
        for _ in 0..2 * self.evaluator.bits {
            // A zero that is an `f64`, such as 0 or 0.5, is returned exactly, and not as a close approximation.
            let nearest = place.like(if place.magnitude() < NEAR_ZERO { 0.0 } else { place.to_f64() });
            let is_near = nearest.sub(&place).magnitude() < NEAR_F64 * place.magnitude().max(LEAST_SIZE);
            if is_near && self.terms(order, &nearest)[0].is_noise() {
                return nearest;
            }
            let value = self.terms(order, &place).swap_remove(0);
            if !value.is_nonzero() {
                break;
            }
            ends[usize::from(value.is_positive() == rises)] = place.clone();
            let slope = self.terms(order + 1, &place)[0].times((order + 1) as f64);
            let step = value.div(&slope).to_ball();
            let next = place.sub(&step).centre();
            let is_inside = next.sub(&ends[0]).to_f64() >= 0.0 && ends[1].sub(&next).to_f64() >= 0.0;
            // Down the side of an exponential, Newton's steps keep their length, and halving is faster.
            let is_converging = step.magnitude() < last_step / 2.0;
            last_step = step.magnitude();
            place = if is_inside && is_converging { next } else { middle(&ends) };
        }
        place
    }
}
