//! The order of the stages, and all retrying: from a syntax tree to a verified basis, or to its errors.

mod accuracy;
mod advice;
mod certificate;
mod claims;
mod ends;
mod expectations;
mod outline;
pub(crate) mod range;
mod report;
mod roughness;

use crate::common::diagnostic::{Code, Diagnostic};
use crate::common::limits::Work;
use crate::compiled::Compiled;
use crate::enclose::region::{Region, Side};
use crate::evaluate::Machine;
use crate::number::{Ball, Number};
use crate::problem::Problem;
use crate::problem::promise::SMOOTH;
use crate::resolve::{Generators, resolve};
use crate::solve::{Ranges, Solver};
use crate::syntax::ast;

type Errors = Vec<Diagnostic>;

/// The formulas may degenerate at a corner of the ranges. So a corner is looked at from this share of the way to
/// a generic point. A tuned choice.
const INSIDE_CORNER: f64 = 1e-9;

/// Hands `task` a solver that may do this much work.
pub(crate) fn with_work<T>(problem: &Problem, work: Work, task: impl FnOnce(&Solver) -> T) -> T {
    let machine = Machine::new(&problem.graph, work);
    task(&Solver::new(problem, &machine))
}

/// Resolves `basis` and hands its solver to `task`.
pub(crate) fn with_solver<T>(
    basis: &ast::Basis,
    generators: Generators,
    task: impl FnOnce(&Solver) -> Result<T, Errors>,
) -> Result<T, Errors> {
    let solve = |problem: Problem| {
        let work = Work::new(problem.nonlinear_parameters().len());
        with_work(&problem, work, task)
    };
    resolve(basis, generators).and_then(solve).map_err(|errors| basis.in_context(errors))
}

pub(crate) fn region(solver: &Solver, ranges: &Ranges) -> Region {
    let side = |[low, high]: &[Ball; 2]| Side::new(low.clone(), high.clone());
    // A range, widened to the `f64` nearest each end where that lies outside it.
    let reach = |ends: &[Ball; 2]| {
        let exact = side(ends);
        let outer = |end: &Ball| {
            Some(end.like(end.to_f64())).filter(|rounded| !exact.contains(rounded)).unwrap_or(end.clone())
        };
        side(&ends.each_ref().map(outer))
    };
    let breaks = solver.problem.graph.breaks.iter().map(|place| place.to_ball(Ball::MOST_BITS));
    let [start, end] = ranges.exact_domain.clone();
    let cuts: Vec<Ball> = [start].into_iter().chain(breaks).chain([end]).collect();
    Region {
        segments: cuts.windows(2).map(|ends| Side::new(ends[0].clone(), ends[1].clone())).collect(),
        promise: ranges.promise(),
        sides: ranges.ends.iter().map(side).collect(),
        open: solver.problem.parameters.iter().map(|parameter| parameter.open).collect(),
        reach: ranges.ends.iter().map(reach).collect(),
        domain: side(&ranges.exact_domain),
    }
}

pub(crate) fn compile(basis: &ast::Basis) -> Result<Compiled, Errors> {
    as_written(basis).map_err(|errors| advice::with_working_ranges(basis, errors))
}

/// Compiles a basis with the ranges that it declares, and tries no others for advice.
fn as_written(basis: &ast::Basis) -> Result<Compiled, Errors> {
    with_solver(basis, Generators::Rescaled, |solver| {
        let mut ranges = Ranges::new(solver)?;
        let branches = roughness::branches(solver, &ranges);
        ranges.rough = branches.map(|order| order.min(SMOOTH));
        let first = verify(basis, solver, &ranges);
        // At a branch point even a derivative that is finite, such as t^0.1, may be too steep for a table.
        // So fewer orders are promised there, one at a time. If that never helps, the first errors are reported.
        let is_limit = |errors: &Errors| errors.iter().all(|error| error.code() == Code::Limit);
        while first.as_ref().is_err_and(is_limit) && roughness::promise_less(&mut ranges, branches) {
            let again = |solver: &Solver| verify(basis, solver, &ranges);
            let work = Work::of(solver.machine.work.allowance());
            if let Ok(compiled) = with_work(solver.problem, work, again) {
                return Ok(compiled);
            }
        }
        first
    })
}

fn verify(basis: &ast::Basis, solver: &Solver, ranges: &Ranges) -> Result<Compiled, Errors> {
    let problem = solver.problem;
    let region = region(solver, ranges);
    let outline = outline::new(solver, ranges).map_err(|error| vec![error])?;
    let claims = claims::establish(solver, ranges, &region)?;
    let accuracy = accuracy::establish(solver, ranges, &region, &claims, &outline)?;
    outline::check_domain(solver, ranges, &accuracy.table).map_err(|error| vec![error])?;
    let certificate = certificate::write(solver, &region, &claims, &accuracy)?;
    let expectations = expectations::expectations(solver, ranges, &accuracy.table)
        .map_err(|failure| vec![solver.explain(failure, &ranges.defaults)])?;
    Ok(Compiled {
        name: basis.name.text.clone(),
        function_names: problem.names.clone(),
        certificate,
        visibility: basis.visibility.clone(),
        docs: basis.docs.clone(),
        parameter_docs: problem.parameters.iter().map(|parameter| parameter.docs.clone()).collect(),
        families: problem.parameters.iter().map(|parameter| parameter.family.clone()).collect(),
        table: accuracy.table,
        expectations,
    })
}
