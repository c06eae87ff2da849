//! Validated solutions of initial value problems, by Taylor steps.
//!
//! A step is accepted by the high-order enclosure test of Corliss and Rihm (1996): if the Taylor
//! polynomial, plus the next term taken over a guessed box, stays inside that box, then the solution
//! exists over the step and that term is its remainder.

use super::{Evaluator, Input, Series};
use crate::graph::Flow;
use crate::number::{Ball, Interval, Number};

const MOST_STEPS: usize = 4000;

/// The steps taken so far in one direction.
#[derive(Default)]
pub(super) struct Trajectory {
    steps: Vec<Step>,
    is_stuck: bool,
}

struct Step {
    /// The distance from the start of the flow.
    from: f64,
    /// A power of two.
    length: f64,
    /// Each state as a polynomial in the share of the step. The last coefficient holds the remainder.
    states: Vec<Series<Ball>>,
}

impl Evaluator<'_> {
    /// One state of a flow at `x`.
    pub(super) fn state<T: Number>(&self, flow: usize, state: usize, x: &T) -> T {
        let definition = &self.machine.graph.flows[flow];
        let offset = x.to_ball().with_bits(self.bits).sub(&self.constant(definition.start));
        if !offset.is_known() {
            return x.unknown();
        } else if offset.is_zero() {
            return T::from_ball(&self.constant(definition.initial[state]));
        }
        let mut parts = Vec::new();
        for (direction, distance) in [(1.0, offset.clone()), (-1.0, offset.neg())] {
            let Interval { low, high } = distance.bounds();
            // A wide argument that starts at the flow's start has picked up rounding on the far side.
            let (reach, start) = (x.bounds(), self.constant(definition.start).bounds());
            if high <= 0.0 || if direction > 0.0 { reach.high <= start.low } else { reach.low >= start.high }
            {
                continue;
            }
            let trajectory = &mut *self.trajectories[flow][usize::from(direction < 0.0)].borrow_mut();
            if !self.extend(flow, direction, trajectory, high) {
                return x.unknown();
            }
            let first = trajectory.steps.partition_point(|step| step.from + step.length < low);
            for step in trajectory.steps[first..].iter().take_while(|step| step.from < high) {
                let share = distance.sub(&self.number(step.from)).times(step.length.recip());
                let share =
                    if T::WIDE { share.bounds().meet(Interval::new(0.0, 1.0)).to_ball() } else { share };
                self.machine.work.spend(3 * step.states[state].len());
                parts.push(
                    T::from_ball(&share)
                        .horner(&step.states[state].iter().map(T::from_ball).collect::<Vec<_>>()),
                );
            }
        }
        parts
            .into_iter()
            .reduce(|a, b| a.hull(&b))
            .unwrap_or_else(|| T::from_ball(&self.constant(definition.initial[state])))
    }

    /// Takes steps until `distance` is covered; false if that cannot be done.
    fn extend(&self, flow: usize, direction: f64, trajectory: &mut Trajectory, distance: f64) -> bool {
        let definition = &self.machine.graph.flows[flow];
        while trajectory.steps.last().is_none_or(|last| last.from + last.length < distance) {
            if trajectory.steps.len() == MOST_STEPS {
                self.machine.work.spend(usize::MAX);
                return false;
            } else if trajectory.is_stuck {
                return false;
            }
            let (from, length, values) = match trajectory.steps.last() {
                Some(last) => {
                    let total = |series: &Series<Ball>| {
                        series.iter().rev().fold(self.number(0.0), |sum, term| sum.add(term))
                    };
                    (last.from + last.length, 2.0 * last.length, last.states.iter().map(total).collect())
                }
                None => (
                    0.0,
                    1.0,
                    definition.initial.iter().map(|&value| self.constant(value)).collect::<Vec<_>>(),
                ),
            };
            match self.step(flow, direction, from, length, &values) {
                Some(step) => trajectory.steps.push(step),
                None => trajectory.is_stuck = true,
            }
        }
        true
    }

    /// The longest step, of at most `length`, whose remainder is below the working precision.
    fn step(&self, flow: usize, direction: f64, from: f64, mut length: f64, values: &[Ball]) -> Option<Step> {
        let definition = &self.machine.graph.flows[flow];
        let order = (self.bits as usize / 3).min(200);
        let tolerance = libm::scalbn(1.0, 10 - self.bits.min(860) as i32);
        let x = self.constant(definition.start).add(&self.number(direction * from));
        let series = |length: f64| {
            self.series(
                &definition.states,
                &inputs(definition, x.clone(), self.number(direction * length), values.to_vec()),
                order,
            )
        };
        let mut states = series(length);
        let allowed: Vec<f64> = values.iter().map(|value| tolerance * value.magnitude().max(1.0)).collect();

        // A step stays a multiple of the spacing of `f64` at its end, so that `from + length` is exact.
        while length >= libm::scalbn(from, -48).max(1e-60)
            && self.machine.work.left() > 0
            && states.iter().all(|series| series[1].is_known())
        {
            let known =
                states.iter().map(|series| series.iter().take_while(|term| term.is_known()).count()).min()?
                    - 1;
            let is_short = |(series, &allowed): (&Series<Ball>, &f64)| {
                let last = &series[known];
                last.magnitude() - 2.0 * last.radius() <= allowed || known < order
            };
            if states.iter().zip(&allowed).all(is_short) && (from + length) - length == from {
                let stretch = x.bounds().hull(&x.add(&self.number(direction * length)).bounds());
                let rough: Vec<Series<Interval>> =
                    states.iter().map(|series| series[..known].iter().map(rough).collect()).collect();
                let guess: Vec<Interval> = rough
                    .iter()
                    .zip(&allowed)
                    .map(|(series, allowed)| inflate(range(series), *allowed))
                    .collect();
                let wide = self.series(
                    &definition.states,
                    &inputs(definition, stretch, Interval::point(direction * length), guess.clone()),
                    known,
                );
                let holds = |n: &usize| {
                    (0..states.len()).all(|i| {
                        let reach = range(&rough[i][..*n]).add(&wide[i][*n].mul(&Interval::new(0.0, 1.0)));
                        wide[i][*n].width() <= allowed[i]
                            && guess[i].low < reach.low
                            && reach.high < guess[i].high
                    })
                };
                let is_narrow = |n: &usize| {
                    wide.iter().zip(&allowed).all(|(series, &allowed)| series[*n].width() <= allowed)
                };
                if let Some(n) = (1..=known).filter(is_narrow).find(holds) {
                    for (series, wide) in states.iter_mut().zip(&wide) {
                        series.truncate(n);
                        series.push(Ball::spanning(wide[n], self.bits));
                    }
                    return Some(Step { from, length, states });
                }
            }
            length /= 2.0;
            if known < order {
                states = series(length);
            } else {
                self.machine.work.spend(2 * order * states.len());
                states.iter_mut().for_each(|series| {
                    series.iter_mut().zip(0..).for_each(|(term, k)| *term = term.times(libm::scalbn(1.0, -k)))
                });
            }
        }
        None
    }
}

fn inputs<T>(flow: &Flow, x: T, slope: T, values: Vec<T>) -> Vec<Input<T>> {
    let states = flow.states.iter().zip(values).map(|(&node, value)| Input { node, value, slope: None });
    [Input { node: flow.variable, value: x, slope: Some(slope) }].into_iter().chain(states).collect()
}

/// A looser enclosure than [`Number::bounds`], which takes no high-precision operation.
fn rough(term: &Ball) -> Interval {
    Interval::point(term.to_f64()).widen(term.radius() + term.magnitude() * f64::EPSILON)
}

/// An enclosure of a polynomial over [0, 1].
fn range(series: &[Interval]) -> Interval {
    // Horner's rule, in which a factor from [0, 1] only stretches an interval to hold zero.
    let (mut low, mut high, mut size, mut k) = (0.0, 0.0, 0.0, series.len());
    while k > 0 {
        k -= 1;
        let term = series[k];
        (low, high) =
            (term.low + if low < 0.0 { low } else { 0.0 }, term.high + if high > 0.0 { high } else { 0.0 });
        size += term.magnitude();
    }
    Interval::new(low, high).widen(series.len() as f64 * f64::EPSILON * size)
}

fn inflate(range: Interval, allowed: f64) -> Interval {
    range.widen(0.02 * range.width() + 1e-14 * range.magnitude() + 4.0 * allowed)
}
