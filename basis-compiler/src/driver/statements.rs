//! Proves a spec's own statements: along with the basis where they can be, and otherwise in passes of their own.
//!
//! A pass is a problem without the basis's obligations, over the part of the ranges that its conditions leave.

use std::collections::BTreeSet;

use basis_runtime::Claim;

use super::claims::{self, Claims};
use super::setup::{Errors, problem_for, region, with_work};
use super::{conditions, refutation, report};
use crate::common::diagnostic::{Code, Diagnostic};
use crate::common::limits::Work;
use crate::compiled::table::Table;
use crate::enclose::Gap;
use crate::enclose::region::Region;
use crate::fit;
use crate::problem::obligation::Subject;
use crate::problem::statement::{Content, Statement};
use crate::problem::{Problem, Purpose};
use crate::prove::survey;
use crate::regularise::{Generators, unmet_conditions};
use crate::solve::{Point, Ranges, Solver};
use crate::syntax::ast;

pub(super) struct Pass {
    problem: Problem,
    ranges: Ranges,
    region: Region,
    claims: Claims,
}

fn is_refutation(errors: &Errors) -> bool {
    errors.iter().all(|error| error.code() == Code::Unverified)
}

pub(super) fn is_total_positivity(statement: &Statement) -> bool {
    matches!(statement.content, Content::Named(Claim::TotallyPositive))
}

/// Whether obligations alone decide it, with the usual tolerance, so that it can share an enclosure with others.
fn can_share(statement: &Statement) -> bool {
    !is_total_positivity(statement) && statement.claim_on_functions().is_none()
}

/// The statements of `problem` that `chosen` accepts, in groups that one pass can prove.
pub(super) fn groups(problem: &Problem, chosen: impl Fn(usize) -> bool) -> Vec<Purpose> {
    let mut groups: Vec<Purpose> = Vec::new();
    for (index, statement) in problem.statements.iter().enumerate().filter(|(index, _)| chosen(*index)) {
        let fits = |group: &&mut Purpose| {
            let first = &problem.statements[group.statements[0]];
            can_share(first) && can_share(statement) && first.conditions == statement.conditions
        };
        match groups.iter_mut().find(fits) {
            Some(group) => group.statements.push(index),
            None => groups.push(Purpose::alone(index)),
        }
    }
    groups
}

/// The basis's own claims, and the passes for all statements that were not proved along with them.
pub(super) fn establish(
    basis: &ast::Basis,
    solver: &Solver,
    ranges: &Ranges,
    region: &Region,
) -> Result<(Claims, Vec<Pass>), Errors> {
    let problem = solver.problem;
    let (joined, own) = with_basis(basis, solver, ranges)
        .unwrap_or_else(|| (Vec::new(), claims::establish(solver, ranges, region)));
    let is_stated =
        |error: &Diagnostic| problem.statements.iter().any(|statement| statement.location == error.location);
    let (own, mut errors) = match own {
        Ok(own) => (Some(own), Vec::new()),
        // With a sound basis, every false statement is reported at once.
        Err(errors) if errors.iter().all(is_stated) => (None, errors),
        Err(errors) => return Err(errors),
    };
    let mut passes = Vec::new();
    let mut waiting = groups(problem, |index| !joined.contains(&index));
    while let Some(purpose) = waiting.pop() {
        let outcome = Pass::new(basis, purpose.clone(), ranges);
        let is_troubled = match &outcome {
            Ok(pass) => pass.as_ref().is_some_and(|pass| !pass.claims.unenclosed.is_empty()),
            Err(errors) => !is_refutation(errors),
        };
        match outcome {
            // One statement must not spoil the proof of another.
            _ if is_troubled && purpose.statements.len() > 1 => {
                waiting.extend(purpose.statements.into_iter().map(Purpose::alone))
            }
            Ok(pass) => passes.extend(pass),
            Err(more) => errors.extend(more),
        }
    }
    errors.sort_by_key(|error| {
        problem.statements.iter().position(|statement| statement.location == error.location)
    });
    own.filter(|_| errors.is_empty()).map(|own| (own, passes)).ok_or(errors)
}

/// Proves the statements without conditions on the parameters in the basis's own enclosure, which costs little.
///
/// It gives up unless all is decided, since a statement must not lower the grade of the basis.
fn with_basis(
    basis: &ast::Basis,
    solver: &Solver,
    ranges: &Ranges,
) -> Option<(Vec<usize>, Result<Claims, Errors>)> {
    let plain = solver.problem;
    let is_unconditional =
        |index: usize| can_share(&plain.statements[index]) && plain.statements[index].conditions.is_empty();
    let statements = groups(plain, is_unconditional).pop()?.statements;
    let joint = |statements: &[usize]| {
        let purpose = Purpose { statements: statements.to_vec(), leaves_out_basis: false };
        problem_for(basis, Generators::Rescaled, purpose).ok().filter(|problem| {
            problem.nonlinear_parameters() == plain.nonlinear_parameters()
                && problem.group.members == plain.group.members
        })
    };
    let problem = joint(&statements)?;
    let work = Work::of(solver.machine.work.allowance());
    let outcome =
        with_work(&problem, work, |solver| claims::establish(solver, ranges, &region(solver, ranges)));
    let is_decided = outcome.as_ref().map_or_else(is_refutation, |claims| claims.gaps().next().is_none());
    is_decided.then_some((statements, outcome))
}

impl Pass {
    /// There is none for statements that may be void, and are.
    fn new(basis: &ast::Basis, purpose: Purpose, declared: &Ranges) -> Result<Option<Self>, Errors> {
        let problem = problem_for(basis, Generators::Rescaled, purpose)?;
        let statements = || problem.purpose.statements.iter().map(|&index| &problem.statements[index]);
        let found = with_work(&problem, Work::new(problem.nonlinear_parameters().len()), |solver| {
            let region = conditions::narrow(solver, &region(solver, declared));
            let Some((ranges, region)) =
                region.and_then(|region| Some((conditions::ranges_of(solver, declared, &region)?, region)))
            else {
                let unmet: Errors =
                    statements().filter(|statement| !statement.may_be_void).map(unmet_conditions).collect();
                return if unmet.is_empty() { Ok(None) } else { Err(unmet) };
            };
            let claims = match statements().any(is_total_positivity) {
                true => total_positivity(solver, &ranges, &region),
                false => claims::establish(solver, &ranges, &region),
            }?;
            Ok(Some((ranges, region, claims)))
        })?;
        Ok(found.map(|(ranges, region, claims)| Self { problem, ranges, region, claims }))
    }

    pub(super) fn is_decided(&self) -> bool {
        self.claims.gaps().next().is_none()
    }

    /// Proves the statements at the nodes of the `table` that lie in gaps, and adds what was found to the basis's `own`.
    pub(super) fn conclude(self, table: &Table, own: &mut Claims) -> Result<(), Errors> {
        let Self { problem, ranges, region, claims } = &self;
        if let Some(gap) = claims.gaps().next() {
            with_work(problem, Work::for_table(), |solver| {
                let nodes = self.nodes_in_gaps(solver, table);
                if nodes.is_empty() && claims.samples.is_empty() {
                    return Err(vec![report::undecided(
                        solver,
                        Subject::Statement(problem.purpose.statements[0]),
                        gap,
                    )]);
                }
                let outcomes = solver
                    .each(&nodes, |solver, node| claims::at_point(solver, ranges, region, node).map(drop));
                outcomes.into_iter().collect::<Result<(), Errors>>()
            })?;
        }
        for &index in &problem.purpose.statements {
            let bears = |subject: &Subject| !matches!(*subject, Subject::Statement(other) if other != index);
            let undecided = claims.undecided.iter().filter(|(subject, _)| bears(subject)).map(|(_, gap)| gap);
            for gap in claims.unenclosed.iter().chain(undecided) {
                let mut gap: Gap = gap.clone();
                region.tied.iter().for_each(|(tied, range, _)| gap.sides[*tied] = range.clone());
                own.undecided.push((Subject::Statement(index), gap));
            }
        }
        own.statements.extend(&claims.statements);
        // A claim that a statement makes under conditions is not the basis's own.
        let is_stated = |subject: &&Subject| matches!(subject, Subject::Statement(_));
        own.exact.extend(claims.exact.iter().filter(is_stated));
        own.settled.extend(claims.settled.iter().filter(is_stated));
        own.assumed.extend(self.claims.assumed);
        Ok(())
    }

    /// A parameter that the conditions fix has that value in each.
    fn nodes_in_gaps(&self, solver: &Solver, table: &Table) -> Vec<Point> {
        let sides = &self.region.sides;
        let moved = |node: Point| -> Point {
            sides
                .iter()
                .zip(node)
                .map(|(side, value)| if side.is_point() { side.low.clone() } else { value })
                .collect()
        };
        let mut seen = BTreeSet::new();
        let is_wanted = |node: &Point| {
            self.claims.gaps().any(|gap| gap.holds(node))
                && sides.iter().zip(node).all(|(side, value)| side.contains(value))
                && self.region.admits(solver, node)
                && seen.insert(node.iter().map(|value| value.to_f64().to_bits()).collect::<Vec<_>>())
        };
        fit::nodes(table).filter(|_| !self.region.is_limit()).map(moved).filter(is_wanted).collect()
    }
}

/// As [`claims::establish`], but Wronskians that cannot be enclosed are no fault of the spec.
fn total_positivity(solver: &Solver, ranges: &Ranges, region: &Region) -> Result<Claims, Errors> {
    let problem = solver.problem;
    let index = problem.purpose.statements[0];
    let reason = match problem.across_breaks.is_empty().then(|| claims::establish(solver, ranges, region)) {
        Some(Ok(claims)) => return Ok(claims),
        Some(Err(errors)) if is_refutation(&errors) => return Err(errors),
        Some(Err(_)) => "a Wronskian touches zero, or has no finite value",
        None => "the functions have breaks",
    };
    let work = Work::new(problem.nonlinear_parameters().len());
    let refuted = with_work(problem, work, |solver| {
        let mut points = [ranges.defaults.clone(), region.generic(0)].into_iter().chain(ranges.corners());
        let witness = points.find_map(|point| survey(solver, region, &point, Subject::Statement(index)))?;
        Some(report::false_claims(solver, ranges, region, vec![witness])).filter(is_refutation)
    });
    Err(refuted.unwrap_or_else(|| vec![refutation::unproved_positivity(&problem.statements[index], reason)]))
}
