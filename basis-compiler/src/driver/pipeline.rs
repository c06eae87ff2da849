//! The stages from `solve` to `certify`, in order, and the choice between a table and a program.

use basis_runtime::Grade;

use super::program::{self, Bounded, Explicit};
use super::setup::{Errors, region, with_solver, with_work};
use super::{
    accuracy, certificate, comparison, narrowing, outline, remarks, result, singularities, statements,
};
use crate::common::diagnostic::Code;
use crate::common::limits::Work;
use crate::compiled::{Compiled, Form};
use crate::problem::promise::SMOOTH;
use crate::regularise::Generators;
use crate::solve::{Ranges, Solver};
use crate::syntax::ast::{self, StatementKind};

/// With more nonlinear parameters than these, a table is seldom proved.
const MOST_FOR_TABLE: usize = 2;

/// What an enclosure may end in.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Output {
    Cheapest,
    #[cfg(test)]
    Table,
}

/// Compiles a basis with the ranges that it declares, and tries no others for advice.
pub(crate) fn as_written(basis: &ast::Basis) -> Result<Compiled, Errors> {
    let has = |is_wanted: fn(&StatementKind) -> bool| {
        basis.statements.iter().any(|statement| is_wanted(&statement.kind))
    };
    let has_parameters = has(|kind| matches!(kind, StatementKind::Param { .. }));
    let as_last_resort = || {
        Explicit::new(basis)
            .and_then(|explicit| explicit.bounded(true))
            .or_else(|| narrowing::within_reach(basis))
    };
    // One who asks for less accuracy has a program in mind. Otherwise a program must first promise all that a table could.
    let is_widened = has(|kind| matches!(kind, StatementKind::Accuracy(_)));
    let explicit = Explicit::new(basis);
    let has_many = explicit.as_ref().is_some_and(|explicit| explicit.nonlinear_parameters() > MOST_FOR_TABLE);
    let early = if is_widened {
        as_last_resort()
    } else {
        explicit.filter(Explicit::may_spare_work).and_then(|explicit| explicit.bounded(false))
    };
    // With a program at hand, only a table that comes quickly is waited for.
    let is_complete = early.as_ref().is_some_and(Bounded::is_complete);
    let enclosed = by_enclosure(basis, is_complete || early.is_some() && has_many, Output::Cheapest);
    let is_settled = match &enclosed {
        Ok(compiled) => {
            !is_complete || compiled.certificate.entries().all(|(_, grade)| grade == Grade::Proved)
        }
        // A proof at a few points must not take the place of one that has found a fault.
        Err(errors) => errors
            .iter()
            .any(|error| error.witness.is_some() || error.code() == Code::Unverified && !is_complete),
    };
    if is_settled {
        return enclosed;
    }
    match early.or_else(|| if is_widened { None } else { as_last_resort() }).map(Bounded::compile) {
        Some(Err(errors))
            if !has_parameters
                && enclosed.is_err()
                && errors.iter().all(|error| error.code() == Code::Limit) =>
        {
            enclosed
        }
        outcome => outcome.unwrap_or(enclosed),
    }
}

/// Encloses the basis in its parameters, and proves its claims on that.
pub(crate) fn by_enclosure(basis: &ast::Basis, is_hurried: bool, output: Output) -> Result<Compiled, Errors> {
    with_solver(basis, Generators::Rescaled, |solver| {
        let mut ranges = Ranges::new(solver)?;
        let branches = singularities::branches(solver, &ranges);
        ranges.singular_from = branches.map(|order| order.min(SMOOTH));
        if is_hurried {
            return with_work(solver.problem, Work::hurried(), |solver| {
                verify(basis, solver, &ranges, output)
            });
        }
        let first = verify(basis, solver, &ranges, output);
        // At a branch point even a derivative that is finite, such as t^0.1, may be too steep for a table.
        // So fewer orders are promised there, one at a time. If that never helps, the first errors are reported.
        let is_limit = |errors: &Errors| errors.iter().all(|error| error.code() == Code::Limit);
        while first.as_ref().is_err_and(is_limit) && singularities::promise_less(&mut ranges, branches) {
            let again = |solver: &Solver| verify(basis, solver, &ranges, output);
            let work = Work::of(solver.machine.work.allowance());
            if let Ok(compiled) = with_work(solver.problem, work, again) {
                return Ok(compiled);
            }
        }
        first
    })
}

pub(crate) fn verify(
    basis: &ast::Basis,
    solver: &Solver,
    ranges: &Ranges,
    output: Output,
) -> Result<Compiled, Errors> {
    let region = region(solver, ranges);
    let outline = outline::new(solver, ranges).map_err(|error| vec![error])?;
    let (mut claims, passes) = statements::establish(basis, solver, ranges, &region)?;
    // In a gap, a claim is proved at the nodes of a table.
    let may_do_without = output == Output::Cheapest
        && claims.gaps().next().is_none()
        && passes.iter().all(|pass| pass.is_decided());
    let (form, bounds, gaps, remarks) =
        match may_do_without.then(|| program::if_cheap(solver, ranges, &outline)).flatten() {
            Some((program, bounds)) => {
                comparison::of_program(solver, ranges, &program).map_err(|error| vec![error])?;
                let remarks = remarks::on_program(solver.problem, &program);
                (Form::Program(program), bounds, Vec::new(), remarks)
            }
            None => {
                let accuracy = accuracy::establish(solver, ranges, &region, &claims, &outline)?;
                outline::check_domain(solver, ranges, &accuracy.table).map_err(|error| vec![error])?;
                comparison::with_written_formulas(solver, ranges, &accuracy).map_err(|error| vec![error])?;
                let remarks = remarks::on_promise(solver, &region, &accuracy.ends);
                (Form::Table(accuracy.table), accuracy.bounds, accuracy.gaps, remarks)
            }
        };
    let table = if let Form::Table(table) = &form { table } else { &outline };
    passes.into_iter().try_for_each(|pass| pass.conclude(table, &mut claims))?;
    let certificate = certificate::write(solver.problem, &region, &claims, (bounds, &gaps), remarks)?;
    result::compiled(basis, solver, ranges, certificate, form)
}
