//! Levenberg and Marquardt's method along the end conditions: every accepted point meets them.

use basis_core::nalgebra::{SMatrix, SVector};

use super::Hold;
use super::objective::{Linearised, Objective, Step};
use super::pendulum::{Pendulum, State};
use crate::{Complex, size};

/// A shape that winds or bends more than this is not followed.
const MOST_PACE: f64 = 400.0;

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
    states: Vec<State>,
}

impl Linearised {
    /// The step that meets the linearised conditions and, but for `damping`, minimises the model.
    fn step(&self, gradient: &Step, damping: f64, hold: Hold) -> Option<Step> {
        let mut normal = self.normal;
        (0..7).for_each(|i| normal[(i, i)] += damping * (normal[(i, i)] + 1e-10) + 1e-24);
        if hold == Hold::Nothing {
            return Some(normal.cholesky()?.solve(&-gradient));
        }
        let (mut matrix, mut right) = (SMatrix::<f64, 13, 13>::zeros(), SVector::<f64, 13>::zeros());
        matrix.fixed_view_mut::<7, 7>(0, 0).copy_from(&normal);
        matrix.fixed_view_mut::<6, 7>(7, 0).copy_from(&self.conditions);
        matrix.fixed_view_mut::<7, 6>(0, 7).copy_from(&self.conditions.transpose());
        // This keeps the matrix regular where a condition is unused, or repeats another.
        (7..13).for_each(|i| matrix[(i, i)] = -1e-13);
        right.fixed_rows_mut::<7>(0).copy_from(&-gradient);
        right.fixed_rows_mut::<6>(7).copy_from(&-self.misses);
        Some(matrix.lu().solve(&right)?.fixed_rows::<7>(0).into())
    }

    /// What the model expects `step` to take off the cost.
    fn gain(&self, step: &Step) -> f64 {
        -2.0 * self.gradient.dot(step) - step.dot(&(self.normal * step))
    }
}

/// The step, shortened to what a linear model can be trusted with.
fn bounded(pendulum: &Pendulum, step: Step) -> Step {
    let changes = [
        step[4].abs() / 4.0,
        step[5].hypot(step[6]) / (30.0 + size(pendulum.load) / 2.0),
        step[2].hypot(step[3]) / (0.5 * size(pendulum.heading)),
    ];
    step / changes.into_iter().fold(1.0, f64::max)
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
    const IS_FINE: bool = TERMS > 12;

    pub fn new(objective: Objective<'t>) -> Self {
        Self { objective, states: Vec::new() }
    }

    fn trace(&mut self, pendulum: &Pendulum) -> Option<()> {
        (pendulum.pace() <= MOST_PACE).then(|| {
            pendulum
                .trace::<TERMS>(self.objective.target.nodes.iter().map(|node| node.share), &mut self.states)
        })
    }

    /// A shape moved into place, and its squared L² distance there.
    pub fn screen(&mut self, mut pendulum: Pendulum) -> Option<(Pendulum, f64)> {
        self.trace(&pendulum)?;
        self.objective.place(&mut pendulum, &self.states, true);
        Some((pendulum, self.objective.gap(&pendulum, &self.states))).filter(|(_, gap)| gap.is_finite())
    }

    /// The nearest elastica that meets the end conditions, by Newton's method.
    fn settle(&mut self, mut pendulum: Pendulum, most_steps: usize) -> Option<(Pendulum, Linearised)> {
        let mut last_miss = f64::INFINITY;
        for _ in 0..most_steps {
            self.trace(&pendulum)?;
            self.objective.place(&mut pendulum, &self.states, false);
            let system = self.objective.linearise(&pendulum, &self.states);
            let miss = system.misses.norm();
            // A long shape amplifies rounding, so a miss that has stopped falling is accepted if it is small.
            if miss <= if Self::IS_FINE { 1e-12 } else { 1e-5 } || miss < 1e-10 && miss > last_miss / 2.0 {
                return system.cost.is_finite().then_some((pendulum, system));
            }
            pendulum = moved(
                &pendulum,
                &bounded(&pendulum, system.step(&Step::zeros(), 1e-6, self.objective.hold)?),
            );
            last_miss = miss;
        }
        None
    }

    /// The local minimum that `start` leads to, unless it cannot be brought to meet the end conditions.
    ///
    /// `is_known` tells whether a point is so near a minimum already found that the search can stop.
    pub fn minimise(&mut self, start: Pendulum, is_known: impl Fn(&Pendulum) -> bool) -> Option<Optimum> {
        let (hold, (mut pendulum, mut system)) = (self.objective.hold, self.settle(start, 16)?);
        let (most, small) = if Self::IS_FINE { (200, 1e-9) } else { (30, 1e-3) };
        let is_stationary = |system: &Linearised, small: f64| {
            let held = Linearised { misses: SVector::zeros(), ..system.clone() };
            held.step(&system.gradient, 1e-9, hold)
                .is_some_and(|step| system.gain(&step) <= small * system.cost + 1e-27)
        };
        let (mut damping, mut iterations) = (1e-4, 0);
        while iterations < most && damping < 1e8 && !is_known(&pendulum) {
            let step = system.step(&system.gradient, damping, hold).map(|step| bounded(&pendulum, step));
            if step.is_some_and(|step| system.gain(&step) <= small * system.cost + 1e-27)
                && is_stationary(&system, small)
            {
                break;
            }
            iterations += 1;
            match step.and_then(|step| Some((system.gain(&step), self.settle(moved(&pendulum, &step), 6)?))) {
                Some((expected, (next, better))) if better.cost < system.cost => {
                    let ratio = (system.cost - better.cost) / expected;
                    damping = (damping
                        * if ratio > 0.6 {
                            0.1
                        } else if ratio > 0.25 {
                            1.0
                        } else {
                            3.0
                        })
                    .max(1e-12);
                    (pendulum, system) = (next, better);
                }
                _ => damping = (damping * 8.0).max(1e-6),
            }
        }
        // Rounding in the cost hides gains below about this share of it.
        let converged = Self::IS_FINE && is_stationary(&system, 1e-7_f64.max(1e-12 / system.cost.sqrt()));
        Some(Optimum { pendulum, cost: system.cost, iterations, converged })
    }
}
