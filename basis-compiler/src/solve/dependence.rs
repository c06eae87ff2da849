//! Whether the functions are independent at a point, or cease to be so there.

use super::system::{known_values, sample_point};
use super::{Failure, Solver, between, collocate};
use crate::evaluate::Evaluator;
use crate::limits::PRECISIONS;
use crate::number::{Ball, Number, Precise};

/// How tightly the functions are enclosed.
const GOAL: f64 = 1e-45;
/// The share of the way to an inner point at which the functions are compared, and how many times larger a
/// solution must be at the point itself for it to have a pole there.
const STEP: f64 = 1e-5;
const BLOW_UP: f64 = 1e3;

impl Solver<'_> {
    /// True only if elimination proves it.
    pub(crate) fn is_independent(&self, point: &[Ball]) -> bool {
        let is_complete =
            |evaluator: Evaluator| match collocate(self.problem, &evaluator, &self.problem.functions, |t| {
                Ok(t.like(0.0))
            })? {
                elimination if elimination.is_complete() => Ok(()),
                _ => Err(Failure::Imprecise),
            };
        self.attempt(point, f64::MAX, is_complete).is_ok()
    }

    /// Whether the functions are dependent at `point`, as nearly as `f64` can place it.
    pub(crate) fn loses_independence(&self, point: &[Ball], inner: &[Ball]) -> bool {
        // Any function that has nothing to do with the basis will do as the target.
        let unrelated = |t: &Ball| t.like(libm::sin(1e4 * t.to_f64() + 1.0));
        self.solve(point, GOAL).is_ok()
            && (!self.is_independent(point) || self.blows_up(point, inner, unrelated))
    }

    /// Whether t is no combination of the functions at `point`, as nearly as `f64` can place it.
    pub(crate) fn loses_abscissae(&self, point: &[Ball], inner: &[Ball]) -> bool {
        let problem = self.problem;
        let misses = |evaluator: Evaluator| {
            let abscissae = collocate(problem, &evaluator, &problem.functions, |t| Ok(t.clone()))?
                .solution(&evaluator.one);
            let t = sample_point(problem, &evaluator, 2 * problem.functions.len());
            let values = known_values(&evaluator, &problem.functions, &t)?;
            Ok(values
                .iter()
                .zip(&abscissae)
                .fold(t, |rest, (value, abscissa)| rest.sub(&value.mul(abscissa)))
                .is_nonzero())
        };
        let at_point = self.solve_at(point, PRECISIONS[3]).and_then(|(evaluator, _)| misses(evaluator));
        at_point.unwrap_or(false) || self.blows_up(point, inner, Ball::clone)
    }

    /// Whether the combination of the functions that matches `target` has a pole at `point`.
    fn blows_up(&self, point: &[Ball], inner: &[Ball], target: impl Fn(&Ball) -> Ball) -> bool {
        let size = |point: &[Ball]| {
            self.attempt(point, GOAL, |evaluator| {
                let elimination =
                    collocate(self.problem, &evaluator, &self.problem.functions, |t| Ok(target(t)))?;
                Ok(elimination.solution(&evaluator.one).iter().map(Ball::clearance).sum::<f64>())
            })
        };
        matches!([size(point), size(&between([point, inner], STEP))], [Ok(near), Ok(far)] if near > BLOW_UP * far)
    }
}
