//! The order of the stages, and all retrying: from a syntax tree to a verified basis, or to its errors.

mod accuracy;
mod certificate;
mod claims;
mod ends;
mod expectations;
pub(crate) mod range;
mod report;

use crate::compiled::Compiled;
use crate::diagnostic::Diagnostic;
use crate::enclose::region::{Region, Side};
use crate::evaluate::Machine;
use crate::limits::Work;
use crate::number::{Ball, Number};
use crate::problem::Problem;
use crate::resolve::resolve;
use crate::solve::{Ranges, Solver};
use crate::syntax::ast;

type Errors = Vec<Diagnostic>;

/// Hands `task` a solver that may do this much work.
pub(crate) fn with_work<T>(problem: &Problem, work: Work, task: impl FnOnce(&Solver) -> T) -> T {
    let machine = Machine::new(&problem.graph, work);
    task(&Solver::new(problem, &machine))
}

/// Resolves `basis` and hands its solver to `task`.
pub(crate) fn with_solver<T>(
    basis: &ast::Basis,
    task: impl FnOnce(&Solver) -> Result<T, Errors>,
) -> Result<T, Errors> {
    let problem = resolve(basis)?;
    with_work(&problem, Work::new(problem.nonlinear_parameters().len()), task)
}

pub(crate) fn region(solver: &Solver, ranges: &Ranges) -> Region {
    let side = |[low, high]: &[Ball; 2]| Side::new(low.clone(), high.clone());
    let reach = |ends: &[Ball; 2]| {
        let exact = side(ends);
        let outer = |end: &Ball| {
            Some(end.like(end.to_f64())).filter(|rounded| !exact.contains(rounded)).unwrap_or(end.clone())
        };
        side(&ends.each_ref().map(outer))
    };
    Region {
        sides: ranges.ends.iter().map(side).collect(),
        open: solver.problem.parameters.iter().map(|parameter| parameter.open).collect(),
        reach: ranges.ends.iter().map(reach).collect(),
        domain: side(&ranges.exact_domain),
    }
}

pub(crate) fn compile(basis: &ast::Basis) -> Result<Compiled, Errors> {
    with_solver(basis, |solver| {
        let (problem, ranges) = (solver.problem, Ranges::new(solver)?);
        let region = region(solver, &ranges);
        let claims = claims::establish(solver, &ranges, &region)?;
        let accuracy = accuracy::establish(solver, &ranges, &region, &claims)?;
        let certificate = certificate::write(problem, &region, &claims, &accuracy)?;
        let expectations = expectations::expectations(solver, &ranges)
            .map_err(|failure| vec![solver.explain(failure, &ranges.defaults)])?;
        Ok(Compiled {
            name: basis.name.text.clone(),
            function_names: problem.names.clone(),
            certificate,
            visibility: basis.visibility.clone(),
            docs: basis.docs.clone(),
            parameter_docs: problem.parameters.iter().map(|parameter| parameter.docs.clone()).collect(),
            table: accuracy.table,
            expectations,
        })
    })
}
