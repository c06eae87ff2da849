//! Grades each claim, and says where a proof stops.

use std::collections::{BTreeMap, BTreeSet};

use basis_core::__compiler::BUDGET;
use basis_core::{Certificate, Claim, Grade};

use super::accuracy::Accuracy;
use super::claims::Claims;
use super::remarks;
use super::setup::Errors;
use crate::common::diagnostic::{Code, Diagnostic, list};
use crate::enclose::region::{Region, Side, is_below, share};
use crate::enclose::{Cause, Gap};
use crate::problem::Problem;
use crate::problem::obligation::Subject;
use crate::solve::Solver;

pub(super) fn write(
    solver: &Solver,
    region: &Region,
    claims: &Claims,
    accuracy: &Accuracy,
) -> Result<Certificate, Errors> {
    let problem = solver.problem;
    let accuracy_claim = Subject::Claim(Claim::Accuracy);
    let gaps_of = |subject: Subject| {
        // A gap in `well_defined` is a gap in every claim. One in `nonnegative` is one in `accuracy`, since the
        // run time clamps negative values to zero.
        let bears_on = |other: Subject| {
            other == subject
                || other == Subject::WELL_DEFINED
                || subject == accuracy_claim && other == Subject::Claim(Claim::Nonnegative)
        };
        let undecided = claims.undecided.iter().filter(|(other, _)| bears_on(*other)).map(|(_, gap)| gap);
        let rounding = accuracy.gaps.iter().filter(|_| subject == accuracy_claim);
        claims.unenclosed.iter().chain(undecided).chain(rounding).collect::<Vec<&Gap>>()
    };
    let made = [Subject::WELL_DEFINED]
        .into_iter()
        .chain(problem.claims.iter().map(|&(claim, _)| Subject::Claim(claim)))
        .chain(claims.statements.iter().copied().map(Subject::Statement))
        .chain([accuracy_claim]);
    let (mut grades, mut statements) = (Vec::new(), Vec::new());
    // Claims whose gaps read the same are named in one sentence.
    let mut shortfalls: BTreeMap<String, Vec<Subject>> = BTreeMap::new();
    let mut exact = claims.exact.clone();
    for subject in made {
        let gaps = if claims.settled.contains(&subject) { Vec::new() } else { gaps_of(subject) };
        if !gaps.is_empty() {
            exact.remove(&subject);
        }
        let grade = if gaps.is_empty() { Grade::Proved } else { Grade::Checked };
        match subject {
            Subject::Claim(claim) => grades.push((claim, grade)),
            Subject::Statement(index) if let Some(claim) = problem.statements[index].as_claim() => {
                grades.push((claim, grade))
            }
            Subject::Statement(index) => {
                let mut statement = basis_core::__v3::statement("", grade);
                statement.text = problem.statements[index].text.clone().into();
                statements.push(statement);
            }
        }
        if !gaps.is_empty() {
            shortfalls.entry(describe(problem, region, &gaps)).or_default().push(subject);
        }
    }
    let names = |subjects: &[Subject]| list(subjects.iter().map(|&subject| problem.name_of(subject)));
    if let Some(place) = problem.demand.filter(|_| !shortfalls.is_empty()) {
        let error = |(shortfall, claims): (&String, &Vec<Subject>)| {
            Diagnostic::new(Code::Unverified, place, format!("the proof of {} {shortfall}", names(claims)))
                .help("nothing false was found; narrow the range to where the proof holds, or write `verify` to accept the grade `checked`")
        };
        return Err(shortfalls.iter().map(error).collect());
    }
    let remark = |(shortfall, claims): (&String, &Vec<Subject>)| {
        format!("The proof of {} {shortfall}. There it is made at each node of the table.", names(claims))
    };
    let remarks: Vec<String> = shortfalls
        .iter()
        .map(remark)
        .chain(remarks::on_exact(problem, &exact))
        .chain(claims.assumed.remarks(problem))
        .chain(remarks::on_promise(solver, region, &accuracy.ends))
        .collect();
    let is_accuracy_proved = grades.last().is_some_and(|&(_, grade)| grade == Grade::Proved);
    let bounds = if is_accuracy_proved { accuracy.bounds.rounded_up() } else { BUDGET };
    let mut certificate = basis_core::__v1::certificate(&[], bounds, "");
    certificate.claims = grades.into();
    certificate.statements = statements.into();
    certificate.remarks = remarks.join("\n").into();
    Ok(certificate)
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
    let causes = list(causes.into_iter().map(|found| found.to_string()));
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
