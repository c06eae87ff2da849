//! Says in words what a grade alone would hide.

use std::collections::{BTreeMap, BTreeSet};

use basis_runtime::Claim;

use super::ends::Ends;
use super::singularities;
use crate::common::diagnostic::{brief, list};
use crate::compiled::program::Program;
use crate::enclose::region::Region;
use crate::enclose::{Enclosed, Sliver};
use crate::problem::Problem;
use crate::problem::obligation::{Origin, Relation, Subject};
use crate::problem::promise::Promise;
use crate::problem::statement::Content;
use crate::prove::{Proof, STRIP_BITS, is_bridged};
use crate::solve::{Ranges, Solver};

/// A number that is first multiplied by these is not made smaller by rounding to two digits, or to three.
const UP_TO_TWO_DIGITS: f64 = 1.05;
const UP_TO_THREE_DIGITS: f64 = 1.005;

/// What assumes that the terms in a sliver cancel exactly.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Assumer {
    Nothing,
    Statement,
    Basis,
}

/// What a proof takes to be exactly zero, although enclosures can only show it to be tiny.
#[derive(Default)]
pub(super) struct Assumed {
    slivers: Vec<(Sliver, Assumer)>,
    others: BTreeSet<String>,
}

impl Assumed {
    pub(super) fn new(solver: &Solver, ranges: &Ranges, boxes: &[Enclosed], proof: &Proof) -> Self {
        let problem = solver.problem;
        let mut widest: Vec<Sliver> = boxes.iter().filter_map(|enclosed| enclosed.sliver.clone()).collect();
        let location = |sliver: &Sliver| (sliver.parameter, sliver.end.to_f64().to_bits());
        widest.sort_by(|a, b| location(a).cmp(&location(b)).then(b.width.total_cmp(&a.width)));
        widest.dedup_by_key(|sliver| location(sliver));
        let assumer = |sliver: &Sliver| match problem.purpose.leaves_out_basis {
            _ if is_bridged(solver, ranges, sliver) => Assumer::Nothing,
            true => Assumer::Statement,
            false => Assumer::Basis,
        };
        let has = |is_wanted: fn(Origin) -> bool| {
            problem.obligations.iter().any(|owed| is_wanted(owed.origin) && !owed.is_exact)
        };
        let on_unbounded = match problem.parameters.iter().any(|parameter| parameter.origin.is_some()) {
            true => " For an unbounded range, that is from a size of about 1e16.",
            false => "",
        };
        let others = [
            (has(|origin| matches!(origin, Origin::Limit(_))), "A formula is 0/0 at some t, and the basis there is its limit. The terms that cancel there are proved to be zero to within 1e-24 of their size, and are taken to be exactly zero.".into()),
            (problem.has_tie, "An `if` compares two constants that agree to 280 digits, and they are taken to be equal.".into()),
            (has(|origin| matches!(origin, Origin::Wronskian(..))), "For `totally_positive`, the terms of a Wronskian that vanish at an end of the domain are proved to be zero to within 1e-24 of its size, and are taken to be exactly zero.".into()),
            (proof.stops_short, format!("For `totally_positive`, a Wronskian vanishes at an end of a range, so the proof starts 2^-{STRIP_BITS} of the range inside it.{on_unbounded}")),
        ];
        Self {
            slivers: widest.iter().map(|sliver| (sliver.clone(), assumer(sliver))).collect(),
            others: others.into_iter().filter_map(|(applies, remark)| applies.then_some(remark)).collect(),
        }
    }

    pub(super) fn extend(&mut self, other: Self) {
        self.slivers.extend(other.slivers);
        self.others.extend(other.others);
    }

    pub(super) fn remarks(&self, problem: &Problem) -> Vec<String> {
        slivers(problem, &self.slivers).into_iter().chain(self.others.iter().cloned()).collect()
    }
}

/// Names the identities that are proved with no tolerance. Only those that are `claimed` count, since a copy may drop some.
pub(super) fn on_exact(problem: &Problem, claimed: &[Subject], exact: &BTreeSet<Subject>) -> Option<String> {
    let is_equality = |index: &usize| matches!(&problem.statements[*index].content, Content::Relation(links) if links.iter().all(|link| link.relation == Relation::Zero));
    let equalities: BTreeSet<Subject> = (0..problem.statements.len())
        .filter(is_equality)
        .map(Subject::Statement)
        .filter(|subject| claimed.contains(subject))
        .collect();
    let name = |subject: &Subject| problem.name_of(*subject);
    let left: Vec<String> = equalities.difference(exact).map(name).collect();
    let mut names: Vec<String> = exact.difference(&equalities).map(name).collect();
    if equalities.len() <= 2 * left.len() + 1 {
        names.extend(equalities.intersection(exact).map(name));
    } else if left.is_empty() {
        names.push("every equality".into());
    } else {
        names.push(format!("every equality but {}", list(left)));
    }
    (!names.is_empty()).then(|| format!("Algebra proves {} exactly.", list(names)))
}

/// Where the bounds and the claims mean something other than they do as a rule.
pub(super) fn on_promise(solver: &Solver, region: &Region, ends: &Ends) -> Vec<String> {
    let problem = solver.problem;
    let mut remarks = stand_ins(problem, region, ends);
    if problem.moving_domain.is_some() {
        remarks
            .push("The `f64` nearest each end of the domain stands for that end, and has its values.".into());
    }
    remarks.extend(singular_ends(problem, &region.promise, "over each polynomial piece"));
    let (breaks, has_jump) = singularities::smoothness(solver, &region.generic(0));
    remarks.extend(breaks);
    let is_stated = problem
        .statements
        .iter()
        .any(|statement| matches!(statement.content, Content::Named(Claim::Symmetric)));
    if has_jump && (is_stated || problem.claim_location(Claim::Symmetric).is_some()) {
        remarks.push("`symmetric` holds except at the jumps and at their mirror images.".into());
    }
    remarks
}

fn slivers(problem: &Problem, slivers: &[(Sliver, Assumer)]) -> Vec<String> {
    let mut ends = BTreeMap::new();
    for (sliver, own) in slivers {
        let (parameter, end) = (&problem.parameters[sliver.parameter], sliver.end.to_f64());
        let location = (sliver.parameter, brief(parameter.outer(end), 12));
        let (width, assumer) = ends.entry(location).or_insert((0.0, Assumer::Nothing));
        // For an unbounded range the width is in q = 1/(p − origin), and a step in q is 1/q² times as long in p.
        let p_per_q = if parameter.origin.is_some() && end != 0.0 { end.powi(-2) } else { 1.0 };
        (*width, *assumer) = ((p_per_q * sliver.width).max(*width), *own.max(assumer));
    }
    let remark = |((parameter, end), (width, assumer)): ((usize, String), (f64, Assumer))| {
        let name = &problem.parameters[parameter].name;
        let width = width * UP_TO_TWO_DIGITS;
        let assumption = "assumes that the terms which cancel to its precision cancel exactly.";
        if end.ends_with("inf") {
            return format!(
                "Where {name} is over {} in size, the proof {assumption}",
                brief(width.recip(), 2)
            );
        }
        let limit = format!("The formulas degenerate at {name} = {end}, and the basis there is their limit.");
        let (exact, within) = (
            "Algebra proves that their terms cancel exactly.",
            format!("Within {} of that value", brief(width, 2)),
        );
        match assumer {
            Assumer::Nothing => format!("{limit} {exact}"),
            Assumer::Statement => {
                format!("{limit} {exact} {within}, the proof of a further claim {assumption}")
            }
            Assumer::Basis => format!("{limit} {within}, the proof {assumption}"),
        }
    };
    ends.into_iter().map(remark).collect()
}

/// The same for a program.
pub(super) fn on_program(problem: &Problem, program: &Program) -> Vec<String> {
    let mut remarks =
        singular_ends(problem, &program.promise, "at t and over the middle four fifths of the domain");
    remarks.extend(program.has_doubtful_end.then(|| {
        "An end value seems to be 0 or 1, but algebra does not show that, so it may be off by rounding."
            .into()
    }));
    if !program.is_continuous() {
        remarks.push("The functions may jump where an `if` changes its branch. Within rounding of that, a value or a derivative may be that of either side, and `symmetric` is not claimed there.".into());
    } else if program.outline.has_breaks {
        remarks.push("The functions are continuous. Within rounding of a break, a derivative may be that of either side.".into());
    }
    remarks
}

fn singular_ends(problem: &Problem, promise: &Promise, local: &str) -> Vec<String> {
    let remark = |end: usize| {
        let derivatives = if promise.holds_at(1, end) { "Second derivatives" } else { "Derivatives" };
        let distance = brief((promise.edge(end) - promise.domain[end]).abs() * UP_TO_THREE_DIGITS, 3);
        let unit = if problem.moving_domain.is_some() { " of its length" } else { "" };
        let location = ["start", "end"][end];
        format!(
            "The domain has a branch point at its {location}. {derivatives} keep their bound from {distance}{unit} away on, with M taken {local}."
        )
    };
    (0..2).filter(|&end| !promise.holds_at(2, end)).map(remark).collect()
}

fn stand_ins(problem: &Problem, region: &Region, ends: &Ends) -> Vec<String> {
    let parameters = problem.parameters.iter().zip(&region.sides).zip(&ends.pinned);
    let all = parameters.map(|((parameter, side), pinned)| {
        (parameter.name.as_str(), side, pinned.map(|is_pinned| is_pinned && parameter.origin.is_none()))
    });
    let remarks = all.chain([("t", &region.domain, ends.stands_for_end)]).flat_map(|(name, side, pinned)| {
        let remark = move |end: usize| {
            format!(
                "The `f64` {name} = {} lies beyond the exact end, and stands for it.",
                side.end(end).to_f64()
            )
        };
        (0..2).filter(move |&end| pinned[end]).map(remark)
    });
    remarks.collect()
}
