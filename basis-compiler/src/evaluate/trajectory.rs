//! Validated solutions of initial value problems, by Taylor steps.
//!
//! A step is accepted by the high-order enclosure test of Corliss and Rihm (1996): if the Taylor
//! polynomial, plus the next term taken over a guessed box, stays inside that box, then the solution
//! exists over the step and that term is its remainder.

use super::tuning::trajectory::{BITS_PER_ORDER, LEAST_MOTION, MOST_ORDER, ROUNDING_MULTIPLE, SPOILED_BITS};
use super::{Evaluator, Input, Series};
use crate::graph::Flow;
use crate::number::{Interval, Number, Precise};

const MOST_STEPS: usize = 4000;

/// The lowest and highest order of the series about an argument that moves. The lowest leaves room for the powers
/// that may cancel at a degenerate end.
const LEAST_MOVING_ORDER: usize = 17;
const MOVING_ORDER: usize = 48;

/// A step aims for no more bits than this, which keeps its tolerance well within the range of `f64`.
const MOST_STEP_BITS: u32 = 860;
/// A step is at least 2^−this of its distance from the start, so that `f64` can hold the sum of the two.
const STEP_RESOLUTION_BITS: i32 = 48;
/// Ends the halving of the first step, whose distance is zero.
const SHORTEST_STEP: f64 = 1e-60;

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
    /// Each state as a polynomial in the fraction of the step. The last coefficient holds the remainder.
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
            // If `x` only touches the flow's start, rounding alone puts `distance` on the other side of it.
            let (reach, start) = (x.bounds(), start.bounds());
            let stays_behind =
                if direction > 0.0 { reach.high <= start.low } else { reach.low >= start.high };
            if high <= 0.0 || stays_behind {
                continue;
            }
            let trajectory = &mut *self.trajectories[flow][usize::from(direction < 0.0)].borrow_mut();
            if !self.extend(flow, direction, trajectory, high) {
                return x.unknown();
            }
            let first = trajectory.steps.partition_point(|step| step.from + step.length < low);
            for step in trajectory.steps[first..].iter().take_while(|step| step.from < high) {
                let fraction = distance.sub(&self.number(step.from)).times(step.length.recip());
                let fraction = match T::WIDE {
                    true => x.holding(&fraction.bounds().meet(Interval::new(0.0, 1.0)).to_ball()),
                    false => T::from_precise(&fraction),
                };
                self.machine.work.spend(3 * step.states[state].len());
                let coefficients: Vec<T> = step.states[state].iter().map(T::from_precise).collect();
                parts.push(fraction.horner(&coefficients));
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
        let output = &definition.states[state..=state];
        let reach = offset.magnitude();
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
        let order = (self.bits as usize / BITS_PER_ORDER).min(MOST_ORDER);
        let tolerance = libm::scalbn(1.0, SPOILED_BITS - self.bits.min(MOST_STEP_BITS) as i32);
        let x = self.constant(definition.start).add(&self.number(direction * from));
        let series = |length: f64| {
            let slope = self.number(direction * length);
            self.series(&definition.states, &inputs(definition, x.clone(), slope, values.to_vec()), order)
        };
        let mut states = series(length);
        let allowed: Vec<f64> = values.iter().map(|value| tolerance * value.magnitude().max(1.0)).collect();

        let shortest = libm::scalbn(from, -STEP_RESOLUTION_BITS).max(SHORTEST_STEP);
        while length >= shortest
            && self.machine.work.left() > 0
            && states.iter().all(|series| series[1].is_known())
        {
            let known_terms = |series: &Series<C>| series.iter().take_while(|term| term.is_known()).count();
            let known = states.iter().map(known_terms).min()? - 1;
            // A cheap test first: a step whose last term is clearly too large cannot pass.
            let is_short = |(series, &allowed): (&Series<C>, &f64)| {
                let last = &series[known];
                last.magnitude() - 2.0 * last.radius() <= allowed || known < order
            };
            let end_is_exact = (from + length) - length == from;
            if states.iter().zip(&allowed).all(is_short)
                && end_is_exact
                && let Some((n, remainders)) =
                    self.remainders(definition, &x, direction * length, &states, known, &allowed)
            {
                for (series, wide) in states.iter_mut().zip(&remainders) {
                    series.truncate(n);
                    series.push(wide[n].to_precise(&self.one));
                }
                return Some(Step { from, length, states });
            }
            length /= 2.0;
            if known < order {
                states = series(length);
            } else {
                // Halving the step divides term k by 2ᵏ.
                self.machine.work.spend(2 * order * states.len());
                for series in &mut states {
                    series
                        .iter_mut()
                        .zip(0..)
                        .for_each(|(term, k)| *term = term.times(libm::scalbn(1.0, -k)));
                }
            }
        }
        None
    }

    /// The enclosure test, for a step from `x` to `x + stride` whose `states` are known up to order `known`.
    ///
    /// It gives the least order that passes, and each state's series over the guessed box. The term of that order
    /// in such a series is the state's remainder.
    fn remainders(
        &self,
        flow: &Flow,
        x: &C,
        stride: f64,
        states: &[Series<C>],
        known: usize,
        allowed: &[f64],
    ) -> Option<(usize, Vec<Series<C::Wide>>)> {
        let whole_step = x.bounds().hull(&x.add(&self.number(stride)).bounds());
        let coarse: Vec<Series<Interval>> =
            states.iter().map(|series| series[..known].iter().map(Number::bounds).collect()).collect();
        let guess: Vec<Interval> =
            coarse.iter().zip(allowed).map(|(series, &allowed)| inflate(range(series), allowed)).collect();
        let slope = self.wide(Interval::point(stride));
        let values = guess.iter().map(|&side| self.wide(side)).collect();
        let over_guess =
            self.series(&flow.states, &inputs(flow, self.wide(whole_step), slope, values), known);
        let wide: Vec<Series<Interval>> =
            over_guess.iter().map(|series| series.iter().map(Number::bounds).collect()).collect();
        let is_narrow =
            |&n: &usize| wide.iter().zip(allowed).all(|(series, &allowed)| series[n].width() <= allowed);
        let stays_in_guess = |&n: &usize| {
            (0..states.len()).all(|i| {
                let remainder = wide[i][n].mul(&Interval::new(0.0, 1.0));
                let reach = range(&coarse[i][..n]).add(&remainder);
                guess[i].low < reach.low && reach.high < guess[i].high
            })
        };
        let order = (1..=known).filter(is_narrow).find(stays_in_guess)?;
        Some((order, over_guess))
    }
}

fn inputs<T>(flow: &Flow, x: T, slope: T, values: Vec<T>) -> Vec<Input<T>> {
    let states = flow.states.iter().zip(values).map(|(&node, value)| Input { node, value, slope: None });
    [Input { node: flow.variable, value: x, slope: Some(slope) }].into_iter().chain(states).collect()
}

/// An enclosure of a polynomial over [0, 1].
fn range(series: &[Interval]) -> Interval {
    // Horner's rule, in which a factor from [0, 1] only stretches an interval to hold zero.
    let (mut low, mut high) = (0.0, 0.0);
    let mut size = 0.0;
    let mut k = series.len();
    while k > 0 {
        k -= 1;
        let term = series[k];
        low = term.low + if low < 0.0 { low } else { 0.0 };
        high = term.high + if high > 0.0 { high } else { 0.0 };
        size += term.magnitude();
    }
    Interval::new(low, high).widen(series.len() as f64 * f64::EPSILON * size)
}

/// A guess at a box that holds a state over a step. The margins are tuned: a poor guess can only fail the test.
fn inflate(range: Interval, allowed: f64) -> Interval {
    const FRACTION_OF_WIDTH: f64 = 0.02;
    const FRACTION_OF_SIZE: f64 = 1e-14;
    const REMAINDERS: f64 = 4.0;
    range.widen(
        FRACTION_OF_WIDTH * range.width() + FRACTION_OF_SIZE * range.magnitude() + REMAINDERS * allowed,
    )
}
