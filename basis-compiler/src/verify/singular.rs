//! Searches the parameter box for points where the system is singular. Finding none is not a proof.
//!
//! A root of any order is a sharp dip in the logarithm of the determinant, so the search walks lines
//! through the box, and follows each dip down by golden section.

use basis_core::Claim;

use crate::number::{Ball, Number};
use crate::problem::Construction;
use crate::solve::Ranges;
use crate::solve::{Failure, Point, Solver};

const GOAL: f64 = 1e-12;
const STEPS: usize = 32;

pub(crate) struct Singularity {
    pub point: Point,
    /// The system is that of the abscissae of linear precision, not that of the constraints.
    pub is_of_abscissae: bool,
    /// The solver's own failure, if the search hit the very point.
    pub failure: Option<Failure>,
}

/// The point `share` of the way from the first end to the second.
pub(super) fn between([from, to]: [&Point; 2], share: f64) -> Point {
    from.iter()
        .zip(to)
        .map(|(from, to)| from.add(&to.sub(from).times(share)).with_bits(127).centre())
        .collect()
}

fn height(solver: &Solver, which: usize, point: Point, reversed: bool) -> Result<f64, Singularity> {
    let height =
        solver.attempt(&point, GOAL, reversed, |solution| match solution.evaluator.coefficients.last() {
            // A root of that determinant matters only if the abscissae have a pole there, so they confirm it.
            Some(abscissae) if which == 1 && reversed => {
                Ok(-libm::log2(abscissae.iter().map(Ball::magnitude).sum()))
            }
            _ => Ok(solution.determinants[which].log2),
        });
    height.map_err(|failure| Singularity { point, is_of_abscissae: false, failure: Some(failure) })
}

/// A root of determinant `which` on a segment, if it has one.
pub(crate) fn singular_between(solver: &Solver, which: usize, ends: [&Point; 2]) -> Option<Singularity> {
    // Rows in the opposite order can need more precision than there is; that is no finding.
    descend(solver, which, ends)
        .unwrap_or_else(|found| (!matches!(found.failure, Some(Failure::Imprecise))).then_some(found))
}

fn descend(solver: &Solver, which: usize, ends: [&Point; 2]) -> Result<Option<Singularity>, Singularity> {
    let at = |share: f64, reversed| height(solver, which, between(ends, share), reversed);
    let rims = [[at(0.0, false)?, at(1.0, false)?], [at(0.0, true)?, at(1.0, true)?]];
    let depth = |share: f64, reversed: bool| {
        let [first, last] = rims[usize::from(reversed)];
        Ok(first + share * (last - first) - at(share, reversed)?)
    };
    let golden = (5.0_f64.sqrt() - 1.0) / 2.0;
    let (mut outer, mut other, mut best) = (0.0, 1.0, golden);
    let mut deepest = depth(best, false)?;
    for step in 1..=64 {
        let trial = outer + golden * (best - outer);
        let found = depth(trial, false)?;
        if found > deepest {
            (other, best, deepest) = (best, trial, found);
        } else {
            (outer, other) = (other, trial);
        }
        // The rows chosen as pivots may be singular although the whole system is not; other rows tell.
        let least = f64::from(step) / 3.0 - 3.0;
        if step % 16 == 0 && (deepest < least || depth(best, true)? < least) {
            return Ok(None);
        }
    }
    Ok(Some(Singularity { point: between(ends, best), is_of_abscissae: which == 1, failure: None }))
}

pub(super) fn search(solver: &Solver, ranges: &Ranges, margin: f64) -> Result<(), Singularity> {
    let problem = solver.problem;
    let has_system = problem.construction != Construction::Define || problem.raising.is_some();
    let has_abscissae = problem.claim_place(Claim::LinearPrecision).is_some();
    let [low, high] =
        [margin, 1.0 - margin].map(|share| between([&ranges.corner(0), &ranges.corner(usize::MAX)], share));
    for (axis, parameter) in problem.parameters.iter().enumerate() {
        if !(has_abscissae || has_system && parameter.degree.is_none()) {
            continue;
        }
        let is_alone = problem.nonlinear_parameters().iter().all(|&other| other == axis);
        for through in
            [&between([&low, &high], 0.4871), &low, &high].into_iter().take(if is_alone { 1 } else { 3 })
        {
            let [from, to] =
                [&low, &high].map(|end| [&through[..axis], &end[axis..=axis], &through[axis + 1..]].concat());
            search_line(
                solver,
                [&from, &to],
                if parameter.degree.is_none() { STEPS } else { STEPS / 4 },
                margin == 0.0,
            )?;
        }
    }
    Ok(())
}

fn search_line(
    solver: &Solver,
    ends: [&Point; 2],
    steps: usize,
    reaches_ends: bool,
) -> Result<(), Singularity> {
    let points: Vec<Point> = (0..=steps).map(|step| between(ends, step as f64 / steps as f64)).collect();
    let shares = solver.in_shares(&points, |solver, points| {
        let solve = |point: &Point| {
            let failed = |failure| Singularity {
                point: point.clone(),
                is_of_abscissae: false,
                failure: Some(failure),
            };
            solver.solve(point, GOAL).map(|solution| solution.determinants).map_err(failed)
        };
        points.iter().map(solve).collect::<Result<Vec<_>, _>>()
    });
    let determinants = shares.into_iter().collect::<Result<Vec<_>, _>>()?.concat();
    for which in [0, 1] {
        let line: Vec<_> = determinants.iter().map(|both| both[which]).collect();
        let bend = |step: usize| line[step - 1].log2 - 2.0 * line[step].log2 + line[step + 1].log2;
        for step in 0..steps {
            let changes_sign = line[step].is_negative != line[step + 1].is_negative;
            // A root bends the curve up at the nearest point, and down at the next.
            let near_end = step == 0 && bend(1) < -0.5 || step == steps - 1 && bend(steps - 1) < -0.5;
            let segment = match step {
                1.. if bend(step) > 0.5 => [&points[step - 1], &points[step + 1]],
                _ if changes_sign || near_end && reaches_ends => [&points[step], &points[step + 1]],
                _ => continue,
            };
            singular_between(solver, which, segment).map_or(Ok(()), Err)?;
        }
    }
    Ok(())
}
