//! Errors for false claims and for what stops a table.

use basis_runtime::__compiler::BUDGET;

use super::refutation;
use super::setup::{Errors, with_work};
use super::tuning::report::{PLAINER_FRACTION, PRINTED_AS_ZERO};
use crate::certify::Bounds;
use crate::common::diagnostic::{Code, Diagnostic, brief, list};
use crate::common::limits::{self, Work};
use crate::enclose::region::{Region, centre};
use crate::enclose::{self, Gap, Limit};
use crate::evaluate::Fault;
use crate::fit::{self, Cause};
use crate::number::{Ball, Number};
use crate::problem::obligation::{Origin, Relation, Subject};
use crate::problem::{Construction, Problem};
use crate::prove::{Witness, survey};
use crate::regularise::{untold_condition, wandering_point};
use crate::solve::{Failure, Point, Ranges, Solver, between, undefined};

/// An error for each witness, moved to the defaults or to a corner if the claim fails there too.
pub(super) fn false_claims(
    solver: &Solver,
    ranges: &Ranges,
    region: &Region,
    witnesses: Vec<Witness>,
) -> Errors {
    let error = |witness: Witness| {
        let is_upper = |(index, value): (usize, &Ball)| {
            usize::from(value.to_f64() > ranges.defaults[index].to_f64()) << index
        };
        let corner = ranges.corner(witness.point.iter().enumerate().map(is_upper).sum());
        let places =
            [&ranges.defaults, &corner, &witness.point].into_iter().filter(|_| witness.node.is_some());
        let plainer = places.into_iter().find_map(|point| survey(solver, region, point, witness.subject));
        // The survey looks only at a grid of `t`, so it may find a smaller miss than the first witness, or none.
        let is_better = |other: &Witness| {
            let is_plainer = solver.describe(&other.point) != solver.describe(&witness.point);
            let least_fraction = if is_plainer { PLAINER_FRACTION } else { 1.0 };
            other.value.abs() >= witness.value.abs() * least_fraction
        };
        let witness = plainer.filter(is_better).unwrap_or(witness);
        let error = false_claim(solver, region, &witness);
        // With work of its own, so that it leaves some for the next error.
        let work = Work::of(solver.machine.work.allowance());
        let onset = with_work(solver.problem, work, |solver| onset(solver, ranges, region, &witness));
        onset.into_iter().fold(error, Diagnostic::help)
    };
    witnesses.into_iter().map(error).collect()
}

/// About where, on the way from the defaults to a witness, a sign starts to fail.
fn onset(solver: &Solver, ranges: &Ranges, region: &Region, witness: &Witness) -> Option<String> {
    /// Places the onset to 2⁻²² of the way, for a message that gives five digits.
    const HALVINGS: usize = 22;
    let fails = |point: &Point| survey(solver, region, point, witness.subject).is_some();
    let good = &ranges.defaults;
    let mut bad = witness.point.clone();
    let is_sign = matches!(witness.origin, Origin::Sign(_) | Origin::Link(_) | Origin::Wronskian(..))
        && solver
            .problem
            .obligations
            .iter()
            .any(|owed| Some(owed.node) == witness.node && owed.relation != Relation::Zero);
    if !is_sign || fails(good) || !fails(&bad) {
        return None;
    }
    // Each parameter that the failure does not need goes back to its default, so that the message names few.
    for index in 0..bad.len() {
        let reset = [&bad[..index], &good[index..=index], &bad[index + 1..]].concat();
        bad = if fails(&reset) { reset } else { bad };
    }
    let (low, high) = (0..HALVINGS).fold((0.0, 1.0), |(low, high), _| {
        let middle = f64::midpoint(low, high);
        if fails(&between([good, &bad], middle)) { (low, middle) } else { (middle, high) }
    });
    solver.machine.work.check().ok()?;
    let values = between([good, &bad], f64::midpoint(low, high)).into_iter().map(|value| value.to_f64());
    let moved = solver
        .problem
        .parameters
        .iter()
        .zip(values)
        .zip(good)
        .filter(|((_, value), default)| default.to_f64() != *value);
    let places =
        list(moved.map(|((parameter, value), _)| {
            format!("{} = {}", parameter.name, brief(parameter.outer(value), 5))
        }));
    Some(format!(
        "coming from the defaults, the claim starts to fail at about {places}; `basis range` gives that place with a proof"
    ))
}

pub(super) fn false_claim(solver: &Solver, region: &Region, witness: &Witness) -> Diagnostic {
    let (problem, qualifier) = (solver.problem, solver.qualify(&witness.point));
    let location = problem.place_of(witness.subject).unwrap_or(problem.construction_location);
    let outer_t = solver.outer_t(witness.t.to_f64(), &witness.point);
    let t = brief(outer_t, 10);
    let statement =
        if let Subject::Statement(index) = witness.subject { problem.statements.get(index) } else { None };
    let is_of_t = statement.is_none() || witness.node.is_some_and(|node| !problem.graph.is_constant(node));
    let at = if is_of_t { format!(" at t = {t}{qualifier}") } else { qualifier.clone() };
    let value = brief(witness.value, 4);
    let size = brief(witness.value.abs(), 4);
    let unverified = |message: String| Diagnostic::new(Code::Unverified, location, message);
    let mut error = match witness.origin {
        Origin::Sign(function) => {
            let fact = format!("{}({t}) = {value}{qualifier}", problem.names[function]);
            match problem.construction {
                Construction::Bernstein | Construction::BSpline if statement.is_none() => unverified(format!("the interval is too long for this space, or the space has no such basis: {fact}"))
                    .help("this construction's functions are nonnegative; shorten the domain, or lower a frequency"),
                _ => unverified(format!("the functions are not nonnegative: {fact}")),
            }
        }
        Origin::PartitionOfUnity => {
            unverified(format!("the functions do not sum to 1: at t = {t} their sum is 1 {} {size}{qualifier}", if witness.value < 0.0 { '-' } else { '+' }))
                .help("if they are not meant to, add `waive partition_of_unity;`")
        }
        Origin::Symmetry(function) => {
            let (name, partner) = (&problem.names[function], &problem.names[problem.names.len() - 1 - function]);
            unverified(format!("the functions are not symmetric: {partner}({t}) differs from the mirror image of {name} by {size}{qualifier}"))
        }
        Origin::LinearPrecision => unverified(format!("t is not a combination of the functions{qualifier}"))
            .help(format!("the combination that meets t at the ends and at other sample points misses it by {size} at t = {t}")),
        Origin::Link(index) if let Some(statement) = statement => refutation::false_relation(solver, region, witness, (statement, index), &at),
        Origin::Wronskian(..) if let Some(statement) = statement => refutation::negative_minor(solver, region, witness, statement)
            .unwrap_or_else(|| refutation::unproved_positivity(statement, &format!("a Wronskian is {value}{at}"))),
        Origin::Link(_) | Origin::Wronskian(..) => unverified(format!("this is false{at}")),
        Origin::InDomain => Diagnostic::new(Code::Undefined, location, format!("this takes a function outside its domain{at}"))
            .help("limit the claim with `where`"),
        Origin::Argument(node) => undefined(&problem.graph, Fault { node, order: 0 }, outer_t, &qualifier),
        Origin::Branch(choice) => untold_condition(problem.graph[choice].location, &qualifier),
        Origin::Limit(quotient) => {
            let node = &problem.graph[quotient];
            let zero = solver.evaluator(&[], 63).constant(node.arguments[1]).to_f64();
            let zero = brief(solver.outer_t(zero, &witness.point), 10);
            Diagnostic::new(Code::Undefined, node.location, format!("this has no limit at {zero}{qualifier}, since a term that must cancel there is {value}"))
        }
        Origin::Point(equation) => wandering_point(&problem.equations[equation], &qualifier),
        Origin::Powers => unverified(format!("the powers in which this space vanishes at an end change{qualifier}, and so does the order of its functions"))
            .help("one basis cannot serve both sides; narrow the range so that no exponent passes another"),
        Origin::Equation(equation) if witness.node.is_none() || !problem.equations[equation].is_identity => {
            solver.explain(Failure::Inconsistent { equation }, &witness.point)
        }
        Origin::Equation(index) => {
            let equation = &problem.equations[index];
            Diagnostic::new(Code::Inconsistent, equation.location, format!("`{}` cannot hold for every t: it is off by {size} at t = {t}{qualifier}", equation.text))
        }
    };
    let values = problem
        .parameters
        .iter()
        .zip(solver.with_ties(&witness.point))
        .map(|(parameter, value)| parameter.outer(value.to_f64()));
    let t = Some(outer_t).filter(|t| is_of_t && !t.is_nan());
    error.witness = Some(Box::new((values.collect(), t)));
    if problem.jumps_at_end
        && solver.evaluator(&[], 63).constant(problem.domain[1]).to_f64() == witness.t.to_f64()
    {
        return error
            .help("an `if` such as `t < 1` is false at the end 1 itself; write `<=` for the last interval");
    }
    error
}

/// For a claim that can be neither proved nor refuted even at one point.
pub(super) fn undecided(solver: &Solver, subject: Subject, gap: &Gap) -> Diagnostic {
    let qualifier = solver.qualify(&centre(&gap.sides));
    let location = solver.problem.place_of(subject).unwrap_or(solver.problem.location);
    let message =
        format!("the proof of {} stops{qualifier}, since {}", solver.problem.name_of(subject), gap.cause);
    match gap.cause {
        enclose::Cause::SeemsDependent => Diagnostic::new(Code::Unverified, location, message).help(
            "the claim needs independent functions; change one, or narrow the range to leave that point out",
        ),
        _ => Diagnostic::new(Code::Limit, location, message),
    }
}

/// For an obligation in one variable that could not be proved near `t`.
pub(super) fn unproved_guess(problem: &Problem, origin: Origin, t: f64) -> Diagnostic {
    match origin {
        Origin::Point(equation) => wandering_point(&problem.equations[equation], ""),
        Origin::Argument(node) => undefined(&problem.graph, Fault { node, order: 0 }, t, ""),
        Origin::Branch(choice) => {
            untold_condition(problem.graph[choice].location, &format!(" near {}", brief(t, 10)))
        }
        _ => untold_condition(problem.location, ""),
    }
}

/// How the message starts for a table whose bound is too large.
pub(super) const INACCURATE: &str = "the `f64` code cannot be shown to meet its error bounds";

pub(super) fn inaccurate(solver: &Solver, bounds: Option<Bounds>) -> Diagnostic {
    let by_order = |[values, first, second]: [f64; 3]| format!("{values} / {first} / {second}");
    let budget = by_order(BUDGET.map(|usual| (usual * solver.problem.widening).round()));
    let found = bounds
        .map_or(String::new(), |bounds| format!("; the bound found is {}", by_order(bounds.rounded_up())));
    let message = format!("{INACCURATE} of {budget} ε·M{found}");
    Diagnostic::new(Code::Limit, solver.problem.location, message)
        .help("look for a narrow feature that moves with a parameter, or for parameters at which large terms cancel")
}

pub(super) fn no_basis(solver: &Solver, region: &Region, error: &enclose::Error) -> Diagnostic {
    let mut diagnostic = match error.point[..] {
        [] => solver.explain(error.failure, &[]),
        _ => failure_in_range(solver, error.failure, &error.point),
    };
    if region.excludes(&error.point) {
        diagnostic.helps.clear();
        return diagnostic.help("that end is not in range, but one table must serve all values up to it, and the functions have no smooth limit there");
    }
    match error.limit {
        Limit::NotSought => diagnostic,
        Limit::Missing => {
            diagnostic.help("the functions have no limit at this end of the range; move the end inward")
        }
        Limit::OutOfReach => diagnostic.help("the formulas fail near this end too; move the end inward"),
    }
}

/// The error for a point at which the solver fails although it succeeds elsewhere in the box.
pub(super) fn failure_in_range(solver: &Solver, failure: Failure, point: &[Ball]) -> Diagnostic {
    let problem = solver.problem;
    if !matches!(failure, Failure::Deficient | Failure::NoArea { .. }) {
        return solver.explain(failure, point);
    }
    let involved = problem.nonlinear_parameters();
    let describe = |&index: &usize| {
        let parameter = &problem.parameters[index];
        let is_nonzero = point[index].magnitude() > PRINTED_AS_ZERO;
        let value = parameter.outer(point[index].to_f64() * f64::from(is_nonzero));
        format!("{} = {}", parameter.name, brief(value, 12))
    };
    let values: Vec<String> = involved.iter().map(describe).collect();
    let location = involved.first().map_or(problem.location, |&index| problem.parameters[index].location);
    let (fact, help) = match problem.construction {
        Construction::Define => {
            ("`integrate` divides by an integral that is zero", "narrow the range to leave that point out")
        }
        Construction::Solve => ("the equations are singular", "narrow the range to leave that point out"),
        _ => (
            "the construction is singular",
            "there the interval is too long for the space, or the space degenerates; narrow the range",
        ),
    };
    Diagnostic::new(Code::Singular, location, format!("{fact} at {}", values.join(", ")))
        .label(problem.construction_location, "")
        .help(help)
}

/// The value of a crossing beside `point` that belongs with neither of its sides.
fn lone_crossing(problem: &Problem, parameter: usize, point: &[Ball]) -> Option<f64> {
    /// A fit gives up about this near to a jump, relative to its place or to 1.
    const NEAR: f64 = 1e-6;
    let lone = problem
        .crossings
        .iter()
        .filter(|crossing| crossing.parameter == parameter && crossing.belongs == [false; 2]);
    lone.map(|crossing| crossing.value.to_f64())
        .find(|value| (value - point[parameter].to_f64()).abs() <= NEAR * value.abs().max(1.0))
}

pub(super) fn no_table(solver: &Solver, fit::Error { point, cause }: fit::Error) -> Diagnostic {
    let problem = solver.problem;
    let too_large = |size: String| {
        let location = problem.parameters.first().map_or(problem.location, |parameter| parameter.location);
        Diagnostic::new(Code::Limit, location, format!("the table would need {size}; the limit is {} numbers", limits::TABLE_NUMBERS))
            .help("narrow the ranges, or fix a parameter with `let` or in a copy: each nonlinear one multiplies the table by 20 or more")
    };
    match cause {
        Cause::Failure(failure) => failure_in_range(solver, failure, &point),
        Cause::TooManyPieces => {
            let message = format!(
                "the functions need more than {} polynomial pieces{}",
                limits::PIECES,
                solver.qualify(&point)
            );
            let error = Diagnostic::new(Code::Limit, problem.location, message);
            solver.with_trouble(
                error.help("they change too fast; shorten the domain or narrow the ranges"),
                &point,
            )
        }
        Cause::Diverges(parameter) if let Some(value) = lone_crossing(problem, parameter, &point) => {
            let declared = &problem.parameters[parameter];
            let (name, value) = (&declared.name, brief(declared.outer(value), 12));
            let message = format!(
                "at {name} = {value} an equation's point lies on a break, and the functions differ from all those nearby"
            );
            Diagnostic::new(Code::Limit, declared.location, message)
                .help("leave that value out of the range, as with `<`")
        }
        Cause::Diverges(parameter) => {
            let parameter = &problem.parameters[parameter];
            Diagnostic::new(Code::Limit, parameter.location, format!("the functions are not smooth in `{}` near {}", parameter.name, solver.describe(&point)))
                .help("there is a pole or a branch point close by; narrow the range, or choose another parameter, such as the square root of this one")
        }
        Cause::TooManyNumbers(numbers) => too_large(format!("about {numbers} numbers")),
        Cause::TooManyCells => too_large("too many cells".into()),
    }
}
