//! Whether the functions are independent at a point, or seem to cease to be so there.
//!
//! Enclosures can prove independence, but never dependence. So the tests for the latter only decide whether a gap in
//! the proof is bad enough to refuse the basis.

use super::system::{known_values, sample_point};
use super::{Failure, Solver, between, collocate};
use crate::common::limits::PRECISIONS;
use crate::evaluate::Evaluator;
use crate::number::{Ball, Number, Precise};

/// How tightly the functions are enclosed.
const TOLERANCE_FOR_DEPENDENCE: f64 = 1e-45;
/// A solution is taken to have a pole at a point if it is `BLOW_UP` times larger there than `STEP` of the way to an
/// inner point. Both are tuned.
const STEP: f64 = 1e-5;
const BLOW_UP: f64 = 1e3;

impl Solver<'_> {
    /// True only if elimination proves it.
    pub(crate) fn is_independent(&self, point: &[Ball]) -> bool {
        let problem = self.problem;
        let prove_full_rank = |evaluator: Evaluator| {
            let elimination = collocate(problem, &evaluator, &problem.functions, |t| Ok(t.like(0.0)))?;
            if elimination.is_complete() { Ok(()) } else { Err(Failure::Imprecise) }
        };
        self.attempt(point, f64::MAX, prove_full_rank).is_ok()
    }

    /// Whether the functions seem dependent at `point`, as nearly as `f64` can place it.
    pub(crate) fn loses_independence(&self, point: &[Ball], inner: &[Ball]) -> bool {
        // Any function that has nothing to do with the basis will do as the target.
        let unrelated = |t: &Ball| t.like(libm::sin(1e4 * t.to_f64() + 1.0));
        self.solve(point, TOLERANCE_FOR_DEPENDENCE).is_ok()
            && (!self.is_independent(point) || self.blows_up(point, inner, unrelated))
    }

    /// Whether t seems to be no combination of the functions at `point`, as nearly as `f64` can place it.
    pub(crate) fn loses_abscissae(&self, point: &[Ball], inner: &[Ball]) -> bool {
        let problem = self.problem;
        let misses = |evaluator: Evaluator| {
            let abscissae = collocate(problem, &evaluator, &problem.functions, |t| Ok(t.clone()))?
                .solution(&evaluator.one);
            let t = sample_point(problem, &evaluator, 2 * problem.functions.len());
            let values = known_values(&evaluator, &problem.functions, &t)?;
            let terms = values.iter().zip(&abscissae);
            let residual = terms.fold(t, |rest, (value, abscissa)| rest.sub(&value.mul(abscissa)));
            Ok(residual.is_nonzero())
        };
        let at_point = self.solve_at(point, PRECISIONS[3]).and_then(|(evaluator, _)| misses(evaluator));
        at_point.unwrap_or(false) || self.blows_up(point, inner, Ball::clone)
    }

    /// Whether the combination of the functions that matches `target` has a pole at `point`.
    fn blows_up(&self, point: &[Ball], inner: &[Ball], target: impl Fn(&Ball) -> Ball) -> bool {
        let size = |point: &[Ball]| {
            self.attempt(point, TOLERANCE_FOR_DEPENDENCE, |evaluator| {
                let elimination =
                    collocate(self.problem, &evaluator, &self.problem.functions, |t| Ok(target(t)))?;
                Ok(elimination.solution(&evaluator.one).iter().map(Ball::clearance).sum::<f64>())
            })
        };
        let at_point = size(point);
        let nearby = size(&between([point, inner], STEP));
        matches!((at_point, nearby), (Ok(at_point), Ok(nearby)) if at_point > BLOW_UP * nearby)
    }
}
