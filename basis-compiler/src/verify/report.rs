//! Errors for false claims and for what stops a table.

use basis_core::Claim;

use super::claims::{Subject, Witness};
use super::singular::Singularity;
use crate::diagnostic::{Code, Diagnostic, brief};
use crate::fit::{Obstacle, Setback};
use crate::limits;
use crate::number::Ball;
use crate::problem::{Construction, Meaning};
use crate::solve::{Failure, Solver};

pub(super) fn false_claim(solver: &Solver, witness: Witness, point: &[Ball]) -> Diagnostic {
    let (problem, qualifier) = (solver.problem, solver.qualify(point));
    let place = problem.claim_place(witness.subject.claim()).unwrap_or(problem.construction_place);
    let (t, value, size) = (brief(witness.t, 10), brief(witness.value, 4), brief(witness.value.abs(), 4));
    let unverified = |message: String| Diagnostic::new(Code::Unverified, place, message);
    match witness.subject {
        Subject::Negative(function) => {
            let fact = format!("{}({t}) = {value}{qualifier}", problem.names[function]);
            match problem.construction {
                Construction::Bernstein | Construction::BSpline => unverified(format!("the interval is too long for this space, or the space has no such basis: {fact}"))
                    .help("this construction's functions are nonnegative; shorten the domain, or lower a frequency"),
                _ => unverified(format!("the functions are not nonnegative: {fact}")),
            }
        }
        Subject::Residual(Meaning::PartitionOfUnity) => {
            unverified(format!("the functions do not sum to 1: at t = {t} their sum is 1 {} {size}{qualifier}", if witness.value < 0.0 { '-' } else { '+' }))
                .help("if they are not meant to, add `waive partition_of_unity;`")
        }
        Subject::Residual(Meaning::Symmetry(function)) => {
            let (name, partner) = (&problem.names[function], &problem.names[problem.names.len() - 1 - function]);
            unverified(format!("the functions are not symmetric: {partner}({t}) differs from the mirror image of {name} by {size}{qualifier}"))
        }
        Subject::Residual(Meaning::LinearPrecision) => unverified(format!("t is not a combination of the functions{qualifier}"))
            .help(format!("the combination that meets t at the ends and at other sample points misses it by {size} at t = {t}")),
        Subject::Residual(Meaning::Equation(index)) => {
            let equation = &problem.equations[index];
            Diagnostic::new(Code::Inconsistent, equation.place, format!("`{}` cannot hold for every t: it is off by {size} at t = {t}{qualifier}", equation.text))
        }
    }
}

/// The error for a point at which the solver fails although it succeeds elsewhere in the box.
pub(super) fn failure_in_range(solver: &Solver, failure: Failure, point: &[Ball]) -> Diagnostic {
    match failure {
        Failure::Deficient => {
            singular(solver, &Singularity { point: point.to_vec(), is_of_abscissae: false, failure: None })
        }
        _ => solver.explain(failure, point),
    }
}

pub(super) fn singular(solver: &Solver, singularity: &Singularity) -> Diagnostic {
    let (problem, point) = (solver.problem, &singularity.point);
    if let Some(failure) = singularity.failure {
        return failure_in_range(solver, failure, point);
    }
    if let Some(place) = problem.claim_place(Claim::LinearPrecision).filter(|_| singularity.is_of_abscissae) {
        return Diagnostic::new(
            Code::Unverified,
            place,
            format!("t is not a combination of the functions{}", solver.qualify(point)),
        )
        .help("the functions become dependent there; narrow the range to leave that point out");
    }
    let involved = problem.nonlinear_parameters();
    let values: Vec<String> = involved
        .iter()
        .map(|&index| {
            format!(
                "{} = {}",
                problem.parameters[index].name,
                brief(point[index].to_f64() * f64::from(point[index].magnitude() > 1e-13), 12)
            )
        })
        .collect();
    let place = involved.first().map_or(problem.place, |&index| problem.parameters[index].place);
    let (fact, help) = match problem.construction {
        Construction::Define => {
            ("`integrate` divides by an integral that is zero", "narrow the range to leave that point out")
        }
        Construction::Solve => ("the equations are singular", "narrow the range to leave that point out"),
        _ => (
            "the construction is singular",
            "there the interval is too long for the space, or the space degenerates; narrow the range. Where the functions have a limit, that point may be an end of the range",
        ),
    };
    Diagnostic::new(Code::Singular, place, format!("{fact} at {}", values.join(", ")))
        .label(problem.construction_place, "")
        .help(help)
}

pub(super) fn obstacle(solver: &Solver, obstacle: Obstacle) -> Diagnostic {
    let problem = solver.problem;
    match obstacle {
        Obstacle::At(point, Setback::Failure(failure)) => failure_in_range(solver, failure, &point),
        Obstacle::At(point, Setback::Witness(witness)) => false_claim(solver, witness, &point),
        Obstacle::At(point, Setback::TooManyPieces) => {
            let message = format!(
                "the functions need more than {} polynomial pieces{}",
                limits::PIECES,
                solver.qualify(&point)
            );
            Diagnostic::new(Code::Limit, problem.place, message).help("they oscillate too fast, or have a pole or a power close to t^2 at its zero; shorten the domain or narrow the ranges")
        }
        Obstacle::Singular(singularity) => singular(solver, &singularity),
        Obstacle::Diverges { parameter, near } => {
            let parameter = &problem.parameters[parameter];
            Diagnostic::new(Code::Limit, parameter.place, format!("the functions are not smooth in `{}` near {}", parameter.name, solver.describe(&near)))
                .help("there is a pole or a branch point close by; narrow the range, or choose another parameter, such as the square root of this one")
        }
        Obstacle::TooLarge { numbers } => {
            let size = if numbers == usize::MAX {
                "too many cells".into()
            } else {
                format!("about {numbers} numbers")
            };
            let place = problem.parameters.first().map_or(problem.place, |parameter| parameter.place);
            Diagnostic::new(Code::Limit, place, format!("the table would need {size}; the limit is {} numbers", limits::TABLE_NUMBERS))
                .help("narrow the ranges, or fix a parameter with `let`: each nonlinear one multiplies the table by 20 or more")
        }
    }
}
