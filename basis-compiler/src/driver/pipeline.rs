//! The stages from `solve` to `certify`, in order.

use super::setup::{Errors, region, with_solver, with_work};
use super::{accuracy, certificate, comparison, expectations, outline, roughness, statements};
use crate::common::diagnostic::Code;
use crate::common::limits::Work;
use crate::compiled::Compiled;
use crate::problem::promise::SMOOTH;
use crate::regularise::Generators;
use crate::solve::{Ranges, Solver};
use crate::syntax::ast;

/// Compiles a basis with the ranges that it declares, and tries no others for advice.
pub(super) fn as_written(basis: &ast::Basis) -> Result<Compiled, Errors> {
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

pub(crate) fn verify(basis: &ast::Basis, solver: &Solver, ranges: &Ranges) -> Result<Compiled, Errors> {
    let problem = solver.problem;
    let region = region(solver, ranges);
    let outline = outline::new(solver, ranges).map_err(|error| vec![error])?;
    let (mut claims, passes) = statements::establish(basis, solver, ranges, &region)?;
    let accuracy = accuracy::establish(solver, ranges, &region, &claims, &outline)?;
    outline::check_domain(solver, ranges, &accuracy.table).map_err(|error| vec![error])?;
    comparison::with_written_formulas(solver, ranges, &accuracy).map_err(|error| vec![error])?;
    passes.into_iter().try_for_each(|pass| pass.conclude(&accuracy.table, &mut claims))?;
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
