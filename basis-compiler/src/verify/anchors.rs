//! The points of the parameter box at which claims are proved: the defaults and the corners.

use super::claims::{Witness, prove};
use super::report;
use super::singular::between;
use crate::diagnostic::{Code, Diagnostic, brief};
use crate::fit::Anchor;
use crate::number::{Ball, Number};
use crate::problem::Construction;
use crate::solve::Ranges;
use crate::solve::system::{known_values, sample_point};
use crate::solve::{Failure, Point, Solver};

/// How tightly a proof needs the functions enclosed.
pub(super) const PROOF_GOAL: f64 = 1e-28;

#[derive(Default)]
pub(super) struct Anchors {
    pub proved: Vec<Anchor>,
    /// Points at which the formulas are undefined, and the basis is their limit.
    pub limits: Vec<Point>,
    pub witnesses: Vec<(Witness, Point)>,
}

/// The defaults, the corners, and the corners in the linear parameters with the others at their defaults.
fn points(solver: &Solver, ranges: &Ranges) -> Vec<Point> {
    let mut points = vec![ranges.defaults.clone()];
    for keep_defaults in [true, false] {
        for mut corner in (0..1 << ranges.ends.len()).map(|mask| ranges.corner(mask)) {
            for (index, _) in solver
                .problem
                .parameters
                .iter()
                .enumerate()
                .filter(|(_, parameter)| keep_defaults && !parameter.is_linear())
            {
                corner[index] = ranges.defaults[index].clone();
            }
            if !points.iter().any(|point| point.iter().zip(&corner).all(|(a, b)| a.same_as(b))) {
                points.push(corner);
            }
        }
    }
    points
}

pub(super) fn prove_all(solver: &Solver, ranges: &Ranges) -> Result<Anchors, Diagnostic> {
    let mut anchors = Anchors::default();
    check_structure(solver, ranges)?;
    for point in points(solver, ranges) {
        match solver.solve(&point, PROOF_GOAL).map(drop) {
            Err(failure) if is_degenerate(solver, failure) && ranges.is_on_edge(&point) => {
                check_limit(solver, ranges, &point, failure)?;
                anchors.limits.push(point);
                continue;
            }
            outcome => outcome.map_err(|failure| report::failure_in_range(solver, failure, &point))?,
        }
        let outcome =
            solver.attempt(&point, PROOF_GOAL, false, |solution| prove(solver.problem, &solution.evaluator));
        let (models, witnesses) = outcome.map_err(|failure| solver.explain(failure, &point))?;
        for witness in witnesses {
            if anchors.witnesses.iter().all(|(known, _)| known.subject.claim() != witness.subject.claim()) {
                anchors.witnesses.push((witness, point.clone()));
            }
        }
        anchors.proved.push(Anchor { point, models });
    }
    Ok(anchors)
}

fn is_degenerate(solver: &Solver, failure: Failure) -> bool {
    match failure {
        // A formula that fails at an unremarkable t fails for every t.
        Failure::Undefined { .. } | Failure::Deficient | Failure::NoArea { .. } => {
            !solver.problem.nonlinear_parameters().is_empty()
        }
        _ => false,
    }
}

/// Reports what is wrong whatever the parameters: a misplaced point, a missing equation, an unfit space.
fn check_structure(solver: &Solver, ranges: &Ranges) -> Result<(), Diagnostic> {
    let (problem, generic) = (solver.problem, ranges.generic());
    let evaluator = solver.evaluator(&generic, 319);
    let slack = 1e-14 * ranges.domain[0].abs().max(ranges.domain[1].abs());
    for equation in &problem.equations {
        let points = equation
            .terms
            .iter()
            .filter(|term| problem.graph.is_constant(term.at))
            .map(|term| evaluator.constant(term.at).to_f64());
        if let Some(t) =
            points.into_iter().find(|&t| t < ranges.domain[0] - slack || t > ranges.domain[1] + slack)
        {
            let [start, end] = ranges.domain.map(|end| brief(end, 10));
            return Err(Diagnostic::new(
                Code::Undefined,
                equation.place,
                format!("{} is outside the domain [{start}, {end}]", brief(t, 10)),
            ));
        }
    }
    if let Err(failure) = solver.solve(&generic, PROOF_GOAL) {
        // The defaults make a more familiar example, if they show the same mistake.
        let at_defaults =
            solver.solve(&ranges.defaults, PROOF_GOAL).err().filter(|_| !ranges.is_on_edge(&ranges.defaults));
        return Err(at_defaults.map_or_else(
            || solver.explain(failure, &generic),
            |failure| solver.explain(failure, &ranges.defaults),
        ));
    }
    if problem.construction == Construction::BSpline {
        let unfit =
            solver.unfit_space(&evaluator, "").map_err(|failure| solver.explain(failure, &generic))?;
        unfit.map_or(Ok(()), Err)?;
    }
    Ok(())
}

/// Checks that the functions settle as the parameters approach a point where the formulas fail.
fn check_limit(solver: &Solver, ranges: &Ranges, point: &Point, failure: Failure) -> Result<(), Diagnostic> {
    let problem = solver.problem;
    let values = |exponent: i32| {
        solver.attempt(
            &between([point, &ranges.generic()], libm::scalbn(1.0, -exponent)),
            1e-20,
            false,
            |solution| {
                let at = |index| {
                    known_values(
                        &solution.evaluator,
                        &problem.functions,
                        &sample_point(problem, &solution.evaluator, index),
                    )
                };
                Ok([at(0)?, at(1)?].concat())
            },
        )
    };
    let gap = |a: &[Ball], b: &[Ball]| a.iter().zip(b).map(|(a, b)| a.sub(b).magnitude()).fold(0.0, f64::max);
    match [6, 12, 18].map(values) {
        [Ok(far), Ok(near), Ok(nearest)] if gap(&near, &nearest) <= gap(&far, &near) / 4.0 + 1e-18 => Ok(()),
        [.., Err(Failure::Exhausted)] => Err(solver.explain(Failure::Exhausted, point)),
        [.., Err(_)] => Err(report::failure_in_range(solver, failure, point).help("the formulas fail near this end too, if only because their numbers pass 1e308; move the end inward")),
_ => Err(report::failure_in_range(solver, failure, point)
            .help("the functions have no limit at this end of the range; move the end inward")),
    }
}

/// Whether the abscissae of the defaults are proved to serve at every anchor.
///
/// Only then is the residual of linear precision linear in the parameters, like the functions.
pub(super) fn share_abscissae(solver: &Solver, anchors: &Anchors) -> bool {
    let mut shared: Option<Vec<Ball>> = None;
    anchors.proved.len() == 1
        || anchors.proved.iter().all(|anchor| {
            let holds = solver.attempt(&anchor.point, PROOF_GOAL, false, |mut solution| {
                let abscissae =
                    solution.evaluator.coefficients.last_mut().expect("linear precision is claimed");
                *abscissae =
                    shared.get_or_insert_with(|| abscissae.iter().map(Ball::centre).collect()).clone();
                Ok(prove(solver.problem, &solution.evaluator)?.1.is_empty())
            });
            holds.unwrap_or(false)
        })
}
