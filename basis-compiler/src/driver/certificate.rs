//! Grades each claim, and says in words what a grade alone would hide.

use std::collections::{BTreeMap, BTreeSet};

use basis_core::__compiler::BUDGET;
use basis_core::{Certificate, Claim, Grade};

use super::accuracy::Accuracy;
use super::claims::Claims;
use super::{Errors, roughness};
use crate::common::diagnostic::{Code, Diagnostic, brief, list};
use crate::enclose::region::{Region, Side, is_below, share};
use crate::enclose::{Cause, Gap};
use crate::problem::Problem;
use crate::solve::Solver;

/// A number that is first multiplied by these is not made smaller by rounding to two digits, or to three.
const UP_TO_TWO_DIGITS: f64 = 1.05;
const UP_TO_THREE_DIGITS: f64 = 1.005;

pub(super) fn write(
    solver: &Solver,
    region: &Region,
    claims: &Claims,
    accuracy: &Accuracy,
) -> Result<Certificate, Errors> {
    let problem = solver.problem;
    let gaps_of = |claim: Claim| {
        // A gap in `well_defined` is a gap in every claim. One in `nonnegative` is one in `accuracy`, since the
        // run time clamps negative values to zero.
        let bears_on = |other: Claim| {
            other == claim
                || other == Claim::WellDefined
                || claim == Claim::Accuracy && other == Claim::Nonnegative
        };
        let undecided = claims.undecided.iter().filter(|(other, _)| bears_on(*other)).map(|(_, gap)| gap);
        let rounding = accuracy.gaps.iter().filter(|_| claim == Claim::Accuracy);
        claims.unenclosed.iter().chain(undecided).chain(rounding).collect::<Vec<&Gap>>()
    };
    let made = [Claim::WellDefined]
        .into_iter()
        .chain(problem.claims.iter().map(|&(claim, _)| claim))
        .chain([Claim::Accuracy]);
    let mut grades = Vec::new();
    // Claims whose gaps read the same are named in one sentence.
    let mut shortfalls: BTreeMap<String, Vec<Claim>> = BTreeMap::new();
    for claim in made {
        let gaps = gaps_of(claim);
        grades.push((claim, if gaps.is_empty() { Grade::Proved } else { Grade::Checked }));
        if !gaps.is_empty() {
            shortfalls.entry(describe(problem, region, &gaps)).or_default().push(claim);
        }
    }
    let names = |claims: &[Claim]| list(claims.iter().map(|claim| format!("`{claim}`")));
    if let Some(place) = problem.demand.filter(|_| !shortfalls.is_empty()) {
        let error = |(shortfall, claims): (&String, &Vec<Claim>)| {
            Diagnostic::new(Code::Unverified, place, format!("the proof of {} {shortfall}", names(claims)))
                .help("nothing false was found; narrow the range to where the proof holds, or write `verify` to accept the grade `checked`")
        };
        return Err(shortfalls.iter().map(error).collect());
    }
    let remark = |(shortfall, claims): (&String, &Vec<Claim>)| {
        format!("The proof of {} {shortfall}. There it is made at each node of the table.", names(claims))
    };
    let remarks: Vec<String> = shortfalls
        .iter()
        .map(remark)
        .chain(slivers(problem, claims))
        .chain(limits(problem))
        .chain(ends(problem, region, accuracy))
        .chain(rough_ends(problem, region))
        .chain(roughness::smoothness(solver, &region.generic(0)))
        .collect();
    let is_accuracy_proved = grades.last().is_some_and(|&(_, grade)| grade == Grade::Proved);
    let bounds = if is_accuracy_proved { accuracy.bounds.rounded_up() } else { BUDGET };
    let mut certificate = basis_core::__v1::certificate(&[], bounds, "");
    certificate.claims = grades.into();
    certificate.remarks = remarks.join("\n").into();
    Ok(certificate)
}

pub(super) fn cause(cause: Cause) -> &'static str {
    match cause {
        Cause::Work => "it ran out of work",
        Cause::Degenerate => "the formulas degenerate in a way that its series cannot follow",
        Cause::NotSmooth => "a formula is not smooth in the parameters",
        Cause::Precision => "it ran out of precision",
        Cause::TouchesZero => "a function stays too near to zero",
        Cause::NearlyDependent => "the functions are nearly dependent",
        Cause::Rounding => "its bound on rounding is over the promise",
    }
}

/// Where a proof holds, as in "holds except within 0 <= p <= 0.25, where it ran out of work".
fn describe(problem: &Problem, region: &Region, gaps: &[&Gap]) -> String {
    let range = |(index, whole): (usize, &Side)| {
        let sides = || gaps.iter().map(|gap| &gap.sides[index]);
        let low = sides().map(|side| &side.low).reduce(|a, b| if is_below(b, a) { b } else { a })?;
        let high = sides().map(|side| &side.high).reduce(|a, b| if is_below(a, b) { b } else { a })?;
        let is_part = is_below(&whole.low, low) || is_below(high, &whole.high);
        let parameter = &problem.parameters[index];
        let ends = if parameter.origin.is_some() { [high, low] } else { [low, high] };
        // Unlike `{}`, `{:?}` gives a tiny number an exponent.
        let [low, high] =
            ends.map(|end| format!("{:?}", parameter.outer(end.to_f64())).trim_end_matches(".0").to_owned());
        is_part.then(|| format!("{low} <= {} <= {high}", parameter.name))
    };
    let ranges = list(region.sides.iter().enumerate().filter_map(range));
    let mut causes: Vec<Cause> = gaps.iter().map(|gap| gap.cause).collect();
    causes.sort();
    causes.dedup();
    let causes = list(causes.into_iter().map(|found| cause(found).to_owned()));
    if !ranges.is_empty() {
        return format!("holds except within {ranges}, where {causes}");
    }
    // Gaps for different patches of one box are the same box, and count once.
    let mut seen: BTreeSet<Vec<[u64; 2]>> = BTreeSet::new();
    let is_new = |gap: &&&Gap| {
        let key =
            gap.sides.iter().map(|side| [&side.low, &side.high].map(|end| end.to_f64().to_bits())).collect();
        seen.insert(key)
    };
    let missed: f64 = gaps.iter().filter(is_new).map(|gap| share(&gap.sides, &region.sides)).sum();
    format!("holds over {}% of the range; elsewhere {causes}", (100.0 * (1.0 - missed)).max(0.0).floor())
}

fn slivers(problem: &Problem, claims: &Claims) -> Vec<String> {
    let mut widths = BTreeMap::new();
    for sliver in claims.boxes.iter().filter_map(|enclosed| enclosed.sliver.as_ref()) {
        let (parameter, end) = (&problem.parameters[sliver.parameter], sliver.end.to_f64());
        let width = widths.entry((sliver.parameter, brief(parameter.outer(end), 12))).or_insert(0.0);
        // For an unbounded range the width is in q = 1/(p − origin), and a step in q is 1/q² times as long in p.
        let p_per_q = if parameter.origin.is_some() && end != 0.0 { end.powi(-2) } else { 1.0 };
        *width = (p_per_q * sliver.width).max(*width);
    }
    let remark = |((parameter, end), width): ((usize, String), f64)| {
        let name = &problem.parameters[parameter].name;
        let width = width * UP_TO_TWO_DIGITS;
        let assumption = "the proof assumes that the terms which cancel to its precision cancel exactly.";
        if end.ends_with("inf") {
            return format!("Where {name} is over {} in size, {assumption}", brief(width.recip(), 2));
        }
        format!(
            "The formulas degenerate at {name} = {end}, and the basis there is their limit. Within {} of that value, {assumption}",
            brief(width, 2)
        )
    };
    widths.into_iter().map(remark).collect()
}

fn limits(problem: &Problem) -> Option<String> {
    let remark = "A formula is 0/0 at some t, and the basis there is its limit. The proof assumes that the terms which vanish there to 75 digits vanish exactly.";
    problem.takes_limits.then(|| remark.into())
}

fn rough_ends(problem: &Problem, Region { promise, .. }: &Region) -> Vec<String> {
    let remark = |end: usize| {
        let derivatives = if promise.holds_at(1, end) { "Second derivatives" } else { "Derivatives" };
        let distance = brief((promise.edge(end) - promise.domain[end]).abs() * UP_TO_THREE_DIGITS, 3);
        let unit = if problem.moving_domain.is_some() { " of its length" } else { "" };
        let place = ["start", "end"][end];
        format!(
            "The domain has a branch point at its {place}. {derivatives} keep their bound from {distance}{unit} away on, with M taken over each polynomial piece."
        )
    };
    (0..2).filter(|&end| !promise.holds_at(2, end)).map(remark).collect()
}

fn ends(problem: &Problem, region: &Region, accuracy: &Accuracy) -> Vec<String> {
    let parameters = problem.parameters.iter().zip(&region.sides).zip(&accuracy.ends.pinned);
    let all = parameters.map(|((parameter, side), pinned)| {
        (parameter.name.as_str(), side, pinned.map(|is_pinned| is_pinned && parameter.origin.is_none()))
    });
    let remarks =
        all.chain([("t", &region.domain, accuracy.ends.stands_for_end)]).flat_map(|(name, side, pinned)| {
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
