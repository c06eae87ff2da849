//! Levenberg and Marquardt's method, held to the end conditions: every accepted point meets them.
//!
//! Each step minimises a linear model of the residuals. *Damping* shortens the step, and is raised when the model proves
//! wrong. After each step, Newton's method brings the point back to the end conditions.

use basis_core::nalgebra::{SMatrix, SVector};

use super::Hold;
use super::objective::{Linearised, Objective, Step};
use super::pendulum::{FEW_TERMS, Pendulum, State};
use crate::{Complex, size};

/// When an optimiser stops.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    pub iterations: usize,
    /// A step that would take less than this fraction off the cost is not taken.
    pub least_gain: f64,
    /// The search gives up once it does not expect to bring the cost under this.
    pub hopeless_cost: f64,
    /// How far the end conditions may be from holding.
    pub miss: f64,
    /// Newton's steps that the start may take to meet them.
    pub first_steps: usize,
    /// A shape that winds or bends more than this is not followed.
    pub pace: f64,
}

impl Effort {
    pub const EXPLORING: Self = Self {
        iterations: 30,
        least_gain: 1e-3,
        hopeless_cost: f64::INFINITY,
        miss: 1e-5,
        first_steps: 16,
        pace: 400.0,
    };
    pub const FINISHING: Self = Self { iterations: 200, least_gain: 1e-9, miss: 1e-12, ..Self::EXPLORING };
}

/// Newton's steps that may bring each later point back to the end conditions.
const LATER_STEPS: usize = 6;
/// A cost this small is rounding.
const NO_COST: f64 = 1e-27;
/// The range of the factor on a step's length.
const REACH: [f64; 2] = [0.25, 8.0];

// The values from here on are tuned choices.
/// The damping of the first step.
const FIRST_DAMPING: f64 = 1e-4;
/// Good steps lower the damping no further than this.
const LEAST_DAMPING: f64 = 1e-12;
/// At this damping the steps are too short to matter, and the search ends.
const MOST_DAMPING: f64 = 1e8;
/// A failed step multiplies the damping by this.
const DAMPING_GROWTH: f64 = 8.0;
/// The least damping after a failed step.
const LEAST_RETRY_DAMPING: f64 = 1e-6;
/// The damping of Newton's steps toward the end conditions.
const SETTLING_DAMPING: f64 = 1e-6;
/// The damping of a step that is meant to be undamped. A little keeps its equations solvable.
const SLIGHT_DAMPING: f64 = 1e-9;
/// Damping is in proportion to each diagonal entry plus this, so that it also holds back an unknown that has no effect.
const DIAGONAL_FLOOR: f64 = 1e-10;
/// Added to each diagonal entry whatever the damping, so that none is zero.
const RIDGE: f64 = 1e-24;
/// The conditions' diagonal entries are minus this, so that the matrix is not singular if one is unused or repeats another.
const CONDITION_SLACK: f64 = 1e-13;
/// A long shape amplifies rounding, so a miss below this is accepted once it no longer halves with each step.
const STALLED_MISS: f64 = 1e-10;
/// After the first steps, all the rest together seldom gain this many times as much as the next.
const MOST_FURTHER_GAIN: f64 = 3.0;
/// A point has converged if no step would take this fraction off the cost.
const CONVERGED_GAIN: f64 = 1e-7;
/// About the rounding of a residual. Divided by the residuals' size, it is the fraction of the cost that rounding hides.
const RESIDUAL_ROUNDING: f64 = 1e-12;

#[derive(Clone)]
pub(crate) struct Optimum {
    pub pendulum: Pendulum,
    pub cost: f64,
    pub iterations: usize,
    pub converged: bool,
}

/// `TERMS` is the length of the Taylor steps: few to explore, many to finish.
pub(super) struct Optimiser<'t, const TERMS: usize> {
    objective: Objective<'t>,
    effort: Effort,
    states: Vec<State>,
}

impl Linearised {
    /// The step that meets the linearised conditions and, but for `damping`, minimises the model.
    fn step(&self, gradient: &Step, damping: f64, hold: Hold) -> Option<Step> {
        let mut normal = self.normal;
        for i in 0..7 {
            normal[(i, i)] += damping * (normal[(i, i)] + DIAGONAL_FLOOR) + RIDGE;
        }
        if hold == Hold::Nothing {
            return Some(normal.cholesky()?.solve(&-gradient));
        }
        // The unknowns are the step's seven numbers, and a Lagrange multiplier for each of the six conditions.
        let mut matrix = SMatrix::<f64, 13, 13>::zeros();
        let mut right = SVector::<f64, 13>::zeros();
        matrix.fixed_view_mut::<7, 7>(0, 0).copy_from(&normal);
        matrix.fixed_view_mut::<6, 7>(7, 0).copy_from(&self.conditions);
        matrix.fixed_view_mut::<7, 6>(0, 7).copy_from(&self.conditions.transpose());
        (7..13).for_each(|i| matrix[(i, i)] = -CONDITION_SLACK);
        right.fixed_rows_mut::<7>(0).copy_from(&-gradient);
        right.fixed_rows_mut::<6>(7).copy_from(&-self.misses);
        Some(matrix.lu().solve(&right)?.fixed_rows::<7>(0).into())
    }

    /// What the model expects `step` to take off the cost.
    fn gain(&self, step: &Step) -> f64 {
        -2.0 * self.gradient.dot(step) - step.dot(&(self.normal * step))
    }

    /// Whether even an undamped step would take less than `fraction` off the cost.
    fn is_stationary(&self, fraction: f64, hold: Hold) -> bool {
        let held = Self { misses: SVector::zeros(), ..self.clone() };
        held.step(&self.gradient, SLIGHT_DAMPING, hold)
            .is_some_and(|step| self.gain(&step) <= fraction * self.cost + NO_COST)
    }

    /// The factor by which the model's steps fall short, given what `step` really gained.
    ///
    /// With points and tangents held, one degree of freedom is left, so the next step goes the same way. The model
    /// leaves out a part of the cost's curvature, and without this factor it would creep.
    fn reach(&self, step: &Step, gain: f64, last_reach: f64) -> f64 {
        let modelled_curvature = step.dot(&(self.normal * step));
        let true_curvature = -2.0 * self.gradient.dot(step) - gain;
        let reach = if true_curvature > 0.0 { modelled_curvature / true_curvature } else { 2.0 * last_reach };
        reach.clamp(REACH[0], REACH[1])
    }
}

/// Marquardt's rule, where `agreement` is a step's gain over what the model expected.
fn next_damping(damping: f64, agreement: f64) -> f64 {
    let factor = match agreement {
        0.6.. => 0.1,
        0.25.. => 1.0,
        _ => 3.0,
    };
    (damping * factor).max(LEAST_DAMPING)
}

/// The step, shortened to what a linear model can be trusted with.
fn bounded(pendulum: &Pendulum, step: Step) -> Step {
    // The most that the rate, the load and the heading may change in one step. These are tuned choices.
    let most_rate = 4.0;
    let most_load = 30.0 + size(pendulum.load) / 2.0;
    let most_heading = 0.5 * size(pendulum.heading);
    let excesses = [
        step[4].abs() / most_rate,
        step[5].hypot(step[6]) / most_load,
        step[2].hypot(step[3]) / most_heading,
    ];
    step / excesses.into_iter().fold(1.0, f64::max)
}

fn moved(pendulum: &Pendulum, step: &Step) -> Pendulum {
    let pair = |index: usize| Complex::new(step[index], step[index + 1]);
    Pendulum {
        middle: pendulum.middle + pair(0),
        heading: pendulum.heading + pair(2),
        rate: pendulum.rate + step[4],
        load: pendulum.load + pair(5),
    }
}

impl<'t, const TERMS: usize> Optimiser<'t, TERMS> {
    pub fn new(objective: Objective<'t>, effort: Effort) -> Self {
        Self { objective, effort, states: Vec::new() }
    }

    /// Fills `states` with the shape at the target's nodes. `None` if it winds too much to be worth following.
    fn trace(&mut self, pendulum: &Pendulum) -> Option<()> {
        let fractions = self.objective.target.nodes.iter().map(|node| node.fraction);
        (pendulum.pace() <= self.effort.pace).then(|| pendulum.trace::<TERMS>(fractions, &mut self.states))
    }

    /// A shape moved into place, and its squared L² distance there.
    pub fn screen(&mut self, mut pendulum: Pendulum) -> Option<(Pendulum, f64)> {
        self.trace(&pendulum)?;
        self.objective.place(&mut pendulum, &self.states, true);
        let gap = self.objective.gap(&pendulum, &self.states);
        gap.is_finite().then_some((pendulum, gap))
    }

    /// The nearest elastica that meets the end conditions, by Newton's method.
    fn settle(&mut self, mut pendulum: Pendulum, most_steps: usize) -> Option<(Pendulum, Linearised)> {
        let mut last_miss = f64::INFINITY;
        for _ in 0..most_steps {
            self.trace(&pendulum)?;
            self.objective.place(&mut pendulum, &self.states, false);
            let system = self.objective.linearise(&pendulum, &self.states);
            let miss = system.misses.norm();
            let has_stalled = miss < STALLED_MISS && miss > last_miss / 2.0;
            if miss <= self.effort.miss || has_stalled {
                return system.cost.is_finite().then_some((pendulum, system));
            }
            let step = system.step(&Step::zeros(), SETTLING_DAMPING, self.objective.hold)?;
            pendulum = moved(&pendulum, &bounded(&pendulum, step));
            last_miss = miss;
        }
        None
    }

    /// The local minimum that `start` leads to, unless it cannot be brought to meet the end conditions.
    ///
    /// `is_known` tells whether a point is so near a minimum already found that the search can stop.
    pub fn minimise(&mut self, start: Pendulum, is_known: impl Fn(&Pendulum) -> bool) -> Option<Optimum> {
        let (hold, effort) = (self.objective.hold, self.effort);
        let (mut pendulum, mut system) = self.settle(start, effort.first_steps)?;
        let mut damping = FIRST_DAMPING;
        let mut reach = 1.0;
        let mut iterations = 0;
        while iterations < effort.iterations && damping < MOST_DAMPING && !is_known(&pendulum) {
            let proposed = system.step(&system.gradient, damping, hold).map(|step| bounded(&pendulum, step));
            let expected = proposed.map_or(f64::INFINITY, |step| system.gain(&step));
            let is_done = expected <= effort.least_gain * system.cost + NO_COST
                && system.is_stationary(effort.least_gain, hold);
            let is_hopeless =
                iterations > 1 && system.cost - MOST_FURTHER_GAIN * expected > effort.hopeless_cost;
            if is_done || is_hopeless {
                break;
            }
            iterations += 1;
            let step = proposed.map(|step| bounded(&pendulum, step * reach));
            match step.and_then(|step| Some((step, self.settle(moved(&pendulum, &step), LATER_STEPS)?))) {
                Some((step, (next, better))) if better.cost < system.cost => {
                    let gain = system.cost - better.cost;
                    // A step that was shortened on purpose is not blamed for gaining less.
                    let hoped = system.gain(&(step / reach)) * reach.min(1.0);
                    damping = next_damping(damping, gain / hoped);
                    if hold == Hold::Tangents {
                        reach = system.reach(&step, gain, reach);
                    }
                    (pendulum, system) = (next, better);
                }
                _ if reach > 1.0 => reach = 1.0,
                _ => damping = (damping * DAMPING_GROWTH).max(LEAST_RETRY_DAMPING),
            }
        }
        let least_gain = CONVERGED_GAIN.max(RESIDUAL_ROUNDING / system.cost.sqrt());
        let converged = TERMS > FEW_TERMS && system.is_stationary(least_gain, hold);
        Some(Optimum { pendulum, cost: system.cost, iterations, converged })
    }
}
