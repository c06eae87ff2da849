//! Validated solutions of initial value problems, by Taylor steps.
//!
//! A step is accepted by the high-order enclosure test of Corliss and Rihm (1996): if the Taylor
//! polynomial, plus the next term taken over a guessed box, stays inside that box, then the solution
//! exists over the step and that term is its remainder.

use super::{Evaluator, Input, Series};
use crate::graph::Flow;
use crate::number::{Interval, Number, Precise};

const MOST_STEPS: usize = 4000;

/// An argument is only rounding if it moves less than this with the parameters, or than this multiple of its error.
const LEAST_MOTION: f64 = 1e-20;
const ROUNDING_MULTIPLE: f64 = 4.0;
/// The orders of the series that follows a moving argument. The least leaves room for powers that cancel.
const LEAST_MOVING_ORDER: usize = 17;
const MOVING_ORDER: usize = 48;

/// The steps taken so far in one direction.
pub(super) struct Trajectory<C> {
    steps: Vec<Step<C>>,
    is_stuck: bool,
}

impl<C> Trajectory<C> {
    pub(super) fn new() -> Self {
        Self { steps: Vec::new(), is_stuck: false }
    }
}

struct Step<C> {
    /// The distance from the start of the flow.
    from: f64,
    /// A power of two.
    length: f64,
    /// Each state as a polynomial in the share of the step. The last coefficient holds the remainder.
    states: Vec<Series<C>>,
}

impl<C: Precise> Evaluator<'_, C> {
    /// One state of a flow at `x`.
    pub(super) fn state<T: Number<Precise = C>>(&self, flow: usize, state: usize, x: &T) -> T {
        let definition = &self.machine.graph.flows[flow];
        let start = self.constant(definition.start);
        let offset = x.to_precise(&self.one).with_bits(self.bits).sub(&start);
        if !offset.is_known() {
            return x.unknown();
        } else if offset.is_zero() {
            return T::from_precise(&self.constant(definition.initial[state]));
        }
        if let Some((centre, rest)) = offset.varying().filter(|_| !T::WIDE).and_then(|offset| offset.split())
            && rest.magnitude() > LEAST_MOTION.max(ROUNDING_MULTIPLE * rest.radius())
        {
            let centre = start.add(&self.one.holding(&centre));
            return T::from_precise(&self.moving_state(flow, state, &centre, &self.one.holding_model(rest)));
        }
        let mut parts = Vec::new();
        for (direction, distance) in [(1.0, offset.clone()), (-1.0, offset.neg())] {
            let Interval { low, high } = distance.bounds();
            // A wide argument that starts at the flow's start has picked up rounding on the far side.
            let (reach, start) = (x.bounds(), start.bounds());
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
                let share = match T::WIDE {
                    true => x.holding(&share.bounds().meet(Interval::new(0.0, 1.0)).to_ball()),
                    false => T::from_precise(&share),
                };
                self.machine.work.spend(3 * step.states[state].len());
                parts.push(share.horner(&step.states[state].iter().map(T::from_precise).collect::<Vec<_>>()));
            }
        }
        parts
            .into_iter()
            .reduce(|a, b| a.hull(&b))
            .unwrap_or_else(|| T::from_precise(&self.constant(definition.initial[state])))
    }

    /// One state at `centre + offset`, for an offset that moves with the parameters, and so may span several steps.
    fn moving_state(&self, flow: usize, state: usize, centre: &C, offset: &C) -> C {
        let definition = &self.machine.graph.flows[flow];
        let (output, reach) = (&definition.states[state..=state], offset.magnitude());
        let whole = C::Wide::from_precise(&centre.widen(reach));
        let input = Input { node: definition.variable, slope: Some(whole.like(reach)), value: whole };
        let wide = self.series(output, &[input], MOVING_ORDER).swap_remove(0);
        let aim = wide[0].magnitude() * libm::scalbn(1.0, -(self.bits as i32));
        let order = (LEAST_MOVING_ORDER..MOVING_ORDER)
            .find(|&order| wide[order].radius() <= aim)
            .unwrap_or(MOVING_ORDER);
        if let Some(offset) = offset.varying().filter(|_| wide[order].radius() > aim) {
            offset.blame_truncation(wide[order].radius() / wide[0].magnitude());
        }
        let input =
            Input { node: definition.variable, value: centre.clone(), slope: Some(centre.like(reach)) };
        let mut series = self.series(output, &[input], order - 1).swap_remove(0);
        series.push(wide[order].to_precise(&self.one));
        offset.div(&offset.like(reach)).horner(&series)
    }

    /// Takes steps until `distance` is covered; false if that cannot be done.
    fn extend(&self, flow: usize, direction: f64, trajectory: &mut Trajectory<C>, distance: f64) -> bool {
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
                    let total = |series: &Series<C>| {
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
    fn step(&self, flow: usize, direction: f64, from: f64, mut length: f64, values: &[C]) -> Option<Step<C>> {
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
            let is_short = |(series, &allowed): (&Series<C>, &f64)| {
                let last = &series[known];
                last.magnitude() - 2.0 * last.radius() <= allowed || known < order
            };
            if states.iter().zip(&allowed).all(is_short) && (from + length) - length == from {
                let stretch = x.bounds().hull(&x.add(&self.number(direction * length)).bounds());
                let rough: Vec<Series<Interval>> = states
                    .iter()
                    .map(|series| series[..known].iter().map(Number::bounds).collect())
                    .collect();
                let guess: Vec<Interval> = rough
                    .iter()
                    .zip(&allowed)
                    .map(|(series, allowed)| inflate(range(series), *allowed))
                    .collect();
                let (slope, boxes) = (
                    self.wide(Interval::point(direction * length)),
                    guess.iter().map(|&side| self.wide(side)),
                );
                let remainders = self.series(
                    &definition.states,
                    &inputs(definition, self.wide(stretch), slope, boxes.collect()),
                    known,
                );
                let wide: Vec<Series<Interval>> =
                    remainders.iter().map(|series| series.iter().map(Number::bounds).collect()).collect();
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
                    for (series, wide) in states.iter_mut().zip(&remainders) {
                        series.truncate(n);
                        series.push(wide[n].to_precise(&self.one));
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
