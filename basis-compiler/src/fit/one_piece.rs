//! Sets apart the parameters for which one polynomial covers the whole domain.
//!
//! The pieces of a cell must serve its hardest parameter. One piece is about twice as fast as several,
//! since it needs no search and can use symmetry, so the easy parameters get a cell of their own.

use basis_runtime::__v1::Axis;

use super::axes::{axis, origins, parameter_at};
use super::boxes::with_axis;
use super::checkpoint::Marks;
use super::partition::Partition;
use super::sampling::sample_at;
use super::tuning::one_piece::CHEAP_TRIAL;
use super::{Fitter, NODE_BITS};
use crate::number::Ball;

/// The range is searched in this many steps.
const STEPS: i32 = 32;
/// Keeps the trials just inside the ranges, since the formulas may degenerate at their ends.
const INSIDE: f64 = 0.999;

impl Fitter<'_> {
    /// The whole box, cut along its one nonlinear parameter where one piece stops being enough.
    pub(super) fn around_one_piece(&self, whole: Vec<Axis>, fresh: &Partition) -> Vec<Vec<Axis>> {
        let [parameter] = self.solver.problem.nonlinear_parameters()[..] else { return vec![whole] };
        let Axis { range, terms, .. } = whole[parameter];
        let line = axis(range, origins(range)[0], terms);
        let inside =
            |axis: &Axis, variable: f64| parameter_at(axis, &Ball::new(INSIDE * variable, NODE_BITS));
        let value = |step: i32| inside(&line, f64::from(2 * step - STEPS) / f64::from(STEPS));
        let is_easy = |step: i32| {
            [1.0, -1.0][..whole.len().min(2)].iter().all(|&side| {
                let mut point: Vec<Ball> = whole.iter().map(|axis| inside(axis, side)).collect();
                point[parameter] = value(step);
                sample_at(self.solver, &mut fresh.undivided(), &point, &Marks::new()).is_ok()
            })
        };
        let default = line.variable(self.ranges.defaults[parameter].to_f64());
        let default = ((default + 1.0) / 2.0 * f64::from(STEPS)).round() as i32;
        let work = &self.solver.machine.work;
        let before = work.left();
        let seed = Some(default).filter(|&step| is_easy(step));
        let is_cheap = before - work.left() <= CHEAP_TRIAL;
        let elsewhere = || [0, STEPS, STEPS / 2].into_iter().find(|&step| is_cheap && is_easy(step));
        let Some(seed) = seed.or_else(elsewhere) else { return vec![whole] };
        let [low, high] = [0, STEPS].map(|end| farthest(seed, end, is_easy));
        if high - low < 2 {
            return vec![whole];
        }
        let inner =
            [low, high].into_iter().filter(|step| (1..STEPS).contains(step)).map(|step| value(step).to_f64());
        let mut cuts: Vec<f64> = [range[0]].into_iter().chain(inner).chain([range[1]]).collect();
        cuts.dedup();
        let cell = |ends: &[f64]| with_axis(&whole, parameter, axis([ends[0], ends[1]], None, terms));
        cuts.windows(2).map(cell).collect()
    }
}

/// The last step from `good` toward `end` that `holds`, by bisection.
fn farthest(mut good: i32, end: i32, holds: impl Fn(i32) -> bool) -> i32 {
    if good == end || holds(end) {
        return end;
    }
    let mut bad = end;
    while (bad - good).abs() > 1 {
        let middle = i32::midpoint(good, bad);
        if holds(middle) {
            good = middle;
        } else {
            bad = middle;
        }
    }
    good
}
