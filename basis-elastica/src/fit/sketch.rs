//! Fitting a stretch to a tolerance, in two steps: a sketch that tells cheaply whether that can be done, and its completion.
//!
//! The search for the longest piece tries some six stretches, and only the last needs its digits.

use super::objective::Objective;
use super::optimise::{Effort, Optimiser, Optimum};
use super::pendulum::{FEW_TERMS, MANY_TERMS};
use super::target::Target;
use super::{Fit, Pendulum, Task, starts};
use crate::outline::distance::Stretch;
use crate::{Outline, Segment};

/// A sketch that is this many times the allowed distance away is given up.
const HOPELESS: f64 = 3.0;
/// Few terms resolve a distance down to this fraction of the length.
const FINEST_SKETCH: f64 = 1e-5;

pub(crate) struct Sketch {
    optimum: Optimum,
    pub segment: Segment,
    /// Good to a percent or so, up to [`HOPELESS`] times the allowed distance.
    pub distance: f64,
}

impl Task<'_> {
    /// `fraction` is the allowed distance over the length. Firmness may use up a tolerance that would go to waste.
    fn firm_objective<'t>(&self, target: &'t Target, fraction: f64) -> Objective<'t> {
        Objective { firmness: fraction * fraction, ..self.objective(target) }
    }

    /// The first sketch within `allowed` of the stretch, or else the nearest.
    pub fn sketch(&self, allowed: f64) -> Option<Sketch> {
        let target = Target::new(&self.stretch, self.tangents, self.panels().max(3));
        let fraction = allowed / self.stretch.length();
        let objective = self.firm_objective(&target, fraction);
        // Tuned on the benchmark: more effort than this gives no fewer pieces.
        let effort = Effort {
            iterations: 30,
            least_gain: 0.01,
            hopeless_cost: (HOPELESS * fraction).powi(2),
            miss: (0.03 * fraction).clamp(1e-12, 1e-3),
            first_steps: 6,
            pace: 60.0,
        };
        let mut optimiser = Optimiser::<FEW_TERMS>::new(objective, effort);
        let mut nearest = None::<Sketch>;
        for start in starts::quick(&mut optimiser, &target) {
            let is_known = |shape: &Pendulum| {
                nearest.as_ref().is_some_and(|known| starts::is_near(&known.optimum.pendulum, shape))
            };
            let mut found = optimiser.minimise(start, is_known).filter(|found| !is_known(&found.pendulum));
            if fraction < FINEST_SKETCH {
                found = found.and_then(|rough| {
                    Optimiser::<MANY_TERMS>::new(objective, effort).minimise(rough.pendulum, |_| false)
                });
            }
            let Some(optimum) = found else { continue };
            let segment = target.restore(optimum.pendulum.to_segment());
            let traced = Outline::of_segment(&segment, if fraction < FINEST_SKETCH { 10 } else { 3 });
            let distance = self.stretch.rough_distance(&Stretch::whole(&traced), HOPELESS * allowed);
            if nearest.as_ref().is_none_or(|nearest| distance < nearest.distance) {
                nearest = Some(Sketch { optimum, segment, distance });
            }
            if distance <= allowed || distance > HOPELESS * allowed {
                break;
            }
        }
        nearest
    }

    /// The fit that a sketch leads to, if it is within `allowed` of the stretch.
    pub fn complete(&self, sketch: &Sketch, allowed: f64) -> Option<Fit> {
        let fine = self.target(3);
        let objective = self.firm_objective(&fine, allowed / self.stretch.length());
        // The least gain that still counts as converged.
        let effort = Effort { least_gain: 1e-7, ..Effort::FINISHING };
        let mut optimum =
            Optimiser::<MANY_TERMS>::new(objective, effort).minimise(sketch.optimum.pendulum, |_| false)?;
        optimum.iterations += sketch.optimum.iterations;
        self.measured(&fine, &optimum, allowed)
    }
}
