//! Decides the obligations that exact algebra shows to be zero. They need no enclosure.

use std::collections::BTreeSet;

use basis_runtime::Claim;

use super::tuning::exact::{FOR_ALL, FOR_EACH, FOR_EQUATIONS};
use crate::algebra::{Aim, Known};
use crate::common::limits::Work;
use crate::graph::{Id, Node, Op};
use crate::problem::Problem;
use crate::problem::obligation::{Obligation, Origin, Relation, Subject};
use crate::problem::statement::{Bound, Condition};
use crate::solve::{Forms, Ranges, Solver};
use crate::special::{Kind, TABLE};

/// The numbers of the obligations that are exactly zero.
pub(crate) fn exact_zeros(solver: &Solver, ranges: &Ranges) -> BTreeSet<usize> {
    let problem = solver.problem;
    let (mut exact, all) = (BTreeSet::new(), Work::of(FOR_ALL));
    let is_candidate = |owed: &Obligation| owed.relation == Relation::Zero && !owed.is_in_one_variable();
    solver.exactly(ranges, Aim::Proof, all.clone(), |forms| {
        for (index, owed) in problem.obligations.iter().enumerate().filter(|(_, owed)| is_candidate(owed)) {
            if exact.contains(&index) {
                continue;
            } else if problem.graph.has_coefficients(&[owed.node]) {
                forms.within(FOR_EQUATIONS, Forms::solve).ok();
            }
            if forms.within(FOR_EACH, |forms| is_zero(forms, owed)) == Ok(true) {
                exact.insert(index);
            }
        }
    });
    exact
}

fn is_zero(forms: &mut Forms, owed: &Obligation) -> Known<bool> {
    let problem = forms.problem;
    match owed.origin {
        Origin::LinearPrecision => return forms.add_abscissae().map(|()| true),
        Origin::Equation(_) => return forms.solve().map(|()| true),
        _ => {}
    }
    let segments = if problem.graph[owed.node].op == Op::Pieces { problem.segments() } else { 1 };
    for segment in 0..segments {
        let mut form = forms.of(owed.node, segment)?;
        for (parameter, value) in fixed_parameters(problem) {
            let value = forms.of(value, segment)?;
            form = forms.algebra.at_parameter(&form, parameter, &value)?;
        }
        if !form.is_zero() {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The parameters to which the conditions of the problem's statements leave one value, and those values.
pub(super) fn fixed_parameters(problem: &Problem) -> Vec<(usize, Id)> {
    let conditions =
        problem.purpose.statements.first().map_or(&[][..], |&first| &problem.statements[first].conditions);
    let fixed = |condition: &Condition| match *condition {
        Condition::Bound(parameter, low @ Bound { end: 0, is_open: false, value }) => conditions
            .contains(&Condition::Bound(parameter, Bound { end: 1, ..low }))
            .then_some((parameter, value)),
        _ => None,
    };
    conditions.iter().filter_map(fixed).collect()
}

/// Whether a subject holds wherever the basis has values, so that a gap in the enclosure takes nothing from it.
pub(crate) fn needs_no_boxes(problem: &Problem, subject: Subject) -> bool {
    let graph = &problem.graph;
    let own = || problem.obligations.iter().filter(|owed| owed.subject == subject);
    // The algebra says nothing of where a formula has no value, as x/x has none at 0.
    // The basis vouches for its own operations, but for those of a segment only there.
    let of_basis = graph.parts(&if problem.segments() == 1 { problem.generator_nodes() } else { Vec::new() });
    let has_branch_points = |node: &Node| matches!(node.op, Op::Call(row) if TABLE[row].has_branch_points());
    let may_have_no_value = |id: Id| match graph[id].op {
        Op::Div => graph.exact(graph[id].arguments[1]).is_none(),
        Op::Call(row) => !matches!(TABLE[row].kind, Kind::Primitive { domain: "", .. }),
        Op::Derivative { .. } => graph.contains(&[id], has_branch_points),
        Op::Flow { .. } | Op::Integral { .. } | Op::Quotient { .. } => true,
        _ => false,
    };
    let adds_an_operation =
        |owed: &Obligation| graph.parts(&[owed.node]).difference(&of_basis).any(|&id| may_have_no_value(id));
    // A guess that only boxes can confirm may be wrong in a gap, and the formulas with it.
    let is_open_guess = |owed: &Obligation| {
        let is_guess =
            matches!(owed.origin, Origin::Branch(_) | Origin::Point(_) | Origin::Powers | Origin::Limit(_));
        is_guess && !owed.is_exact && !owed.is_in_one_variable()
    };
    let is_identity = match subject {
        Subject::Claim(claim) => matches!(claim, Claim::PartitionOfUnity | Claim::Symmetric),
        Subject::Statement(index) => {
            problem.statements[index].claim_on_functions().is_none() && !own().any(adds_an_operation)
        }
    };
    // Limits in two parameters may depend on the way in which they are taken.
    is_identity
        && problem.is_exact(subject)
        && own().all(|owed| owed.is_exact)
        && fixed_parameters(problem).len() <= 1
        && !problem.obligations.iter().any(is_open_guess)
}
