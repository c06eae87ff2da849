//! Decides the claims on explicit formulas without expanding them in their parameters.
//!
//! An identity is left to algebra. A sign is tried by intervals, then by its factors, and then at the corners of the ranges.

use std::collections::BTreeSet;

use basis_runtime::Claim;

use super::conditions;
use super::program_points::Open;
use super::setup::{Errors, problem_for, region, with_work};
use super::statements::is_total_positivity;
use super::tuning::program_claims::WORK;
use crate::algebra::Aim;
use crate::certify::holds_over;
use crate::common::limits::Work;
use crate::enclose::region::{Region, Side};
use crate::graph::{Choice, Op};
use crate::lower::lower_node;
use crate::number::{Interval, Number};
use crate::problem::obligation::{Obligation, Origin, Relation, Subject};
use crate::problem::{Problem, Purpose};
use crate::prove::{Course, course, has_linear_precision, holds_by_cases};
use crate::regularise::{Generators, unmet_conditions};
use crate::solve::{Forms, Ranges, Solver};
use crate::syntax::ast;

#[derive(Default)]
pub(super) struct Claims {
    /// The statements that something meets the conditions of.
    pub statements: BTreeSet<usize>,
    pub exact: BTreeSet<Subject>,
    open: Vec<Open>,
    errors: Errors,
    /// Whether the functions are.
    is_continuous: bool,
}

enum Finding {
    Exact,
    Holds,
    /// It holds if it does at the corners of these parameters' ranges.
    AtCorners(Vec<usize>),
    Unknown,
}

impl Claims {
    pub fn unproved(&self) -> BTreeSet<Subject> {
        self.open.iter().flat_map(Open::unproved).collect()
    }

    pub fn prove_at_points(&self, basis: &ast::Basis) -> Result<(), Errors> {
        let errors = self.open.iter().filter_map(|open| open.prove(basis).err());
        let errors: Errors = self.errors.iter().cloned().chain(errors.flatten()).collect();
        if errors.is_empty() { Ok(()) } else { Err(errors) }
    }
}

/// The functions of `own` are known to have values throughout.
pub(super) fn by_form(basis: &ast::Basis, own: &Problem, ranges: &Ranges, is_continuous: bool) -> Claims {
    let mut claims = Claims { is_continuous, ..Claims::default() };
    with_work(own, Work::new(1), |solver| claims.decide(solver, ranges, region(solver, ranges)));
    for index in 0..own.statements.len() {
        let problem = match problem_for(basis, Generators::Explicit, Purpose::alone(index)) {
            Ok(problem) => problem,
            Err(errors) => {
                claims.errors.extend(errors);
                continue;
            }
        };
        with_work(&problem, Work::new(1), |solver| {
            let region = conditions::narrow(solver, &region(solver, ranges));
            match region.and_then(|region| Some((conditions::ranges_of(solver, ranges, &region)?, region))) {
                Some((ranges, region)) => {
                    claims.statements.insert(index);
                    claims.decide(solver, &ranges, region);
                }
                None if own.statements[index].may_be_void => {}
                None => claims.errors.push(unmet_conditions(&own.statements[index])),
            }
        });
    }
    claims
}

impl Claims {
    fn decide(&mut self, solver: &Solver, ranges: &Ranges, region: Region) {
        let problem = solver.problem;
        let subjects: Vec<Subject> = match problem.purpose.statements[..] {
            [index] => vec![Subject::Statement(index)],
            _ => problem.claims.iter().map(|&(claim, _)| Subject::Claim(claim)).collect(),
        };
        let mut open = Open::new(problem.purpose.clone());
        for subject in subjects {
            let needs_patches = match subject {
                Subject::Claim(claim) => claim == Claim::Independent,
                Subject::Statement(index) => {
                    let statement = &problem.statements[index];
                    is_total_positivity(statement)
                        || statement.claim_on_functions() == Some(Claim::Independent)
                }
            };
            if needs_patches {
                open.add(subject, None, None);
                continue;
            }
            let mut is_exact = true;
            for owed in problem.obligations.iter().filter(|owed| owed.subject == subject) {
                let finding = solver.exactly(ranges, Aim::Proof, Work::of(WORK), |forms| {
                    find(forms, &region, owed, self.is_continuous)
                });
                is_exact &= matches!(finding, Finding::Exact) || owed.origin == Origin::InDomain;
                match finding {
                    Finding::Exact | Finding::Holds => {}
                    Finding::AtCorners(parameters) => open.add(subject, Some(owed.origin), Some(parameters)),
                    Finding::Unknown => open.add(subject, Some(owed.origin), None),
                }
            }
            self.exact.extend(is_exact.then_some(subject));
        }
        self.open.extend(open.with_points(solver, ranges, region));
    }
}

fn find(forms: &mut Forms, region: &Region, owed: &Obligation, is_continuous: bool) -> Finding {
    let graph = &forms.problem.graph;
    if owed.origin == Origin::LinearPrecision {
        return if has_linear_precision(forms, is_continuous) { Finding::Exact } else { Finding::Unknown };
    }
    let hull =
        |side: &Side| Interval::point(side.low.to_f64()).hull_of(&[side.low.clone(), side.high.clone()]);
    let mut sides: Vec<Interval> = region.sides.iter().chain([&region.domain]).map(hull).collect();
    // A tied parameter is read through its formula.
    region.tied.iter().for_each(|(index, ..)| sides[*index] = Interval::point(0.0).unknown());
    forms.algebra.set_sides(&sides);
    region.tied.iter().for_each(|(index, ..)| sides[*index] = Interval::point(0.0));

    let steps = lower_node(forms, &sides, owed.node);
    let holds = |is_signed: bool| {
        steps.as_ref().is_some_and(|(steps, roots)| holds_over(steps, roots, &sides, is_signed))
    };
    if owed.relation == Relation::Nonnegative && holds(true) {
        return Finding::Holds;
    } else if matches!(owed.origin, Origin::Link(_) | Origin::InDomain) && !holds(false) {
        return Finding::Unknown;
    } else if holds_by_cases(forms, owed, is_continuous) {
        return if owed.relation == Relation::Zero { Finding::Exact } else { Finding::Holds };
    }
    let moving = (0..region.sides.len()).filter(|&index| !region.sides[index].is_point());
    let courses: Vec<(usize, Course)> =
        moving.map(|index| (index, course(graph, owed.node, index))).collect();
    // An enclosure has only the limit from the right at a jump, and the code has what is written.
    let has_no_jump = is_continuous
        && matches!(owed.origin, Origin::Sign(_) | Origin::PartitionOfUnity | Origin::Symmetry(_))
        || !graph.contains(&[owed.node], |node| node.op == Op::If(Choice::Other));
    if !has_no_jump || !region.tied.is_empty() || courses.iter().any(|&(_, own)| own == Course::Unknown) {
        return Finding::Unknown;
    }
    Finding::AtCorners(
        courses.into_iter().filter(|&(_, own)| own != Course::Constant).map(|(index, _)| index).collect(),
    )
}
