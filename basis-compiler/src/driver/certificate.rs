//! Grades each claim, and says where a proof stops.

use std::collections::{BTreeMap, BTreeSet};

use basis_runtime::{Certificate, Claim, Grade};

use super::claims::Claims;
use super::remarks;
use super::setup::Errors;
use crate::certify::Bounds;
use crate::common::diagnostic::{Code, Diagnostic, list};
use crate::enclose::region::{Region, Side, covered_fraction, is_below};
use crate::enclose::{Cause, Gap};
use crate::problem::Problem;
use crate::problem::obligation::Subject;

/// What a certificate is written from.
pub(super) struct Findings {
    /// The spec's own statements that are among the claims.
    pub statements: BTreeSet<usize>,
    /// For each subject that is only checked, what became of its proof, as in "stops, since …".
    pub shortfalls: BTreeMap<Subject, String>,
    /// A sentence on what was done instead.
    pub fallback: &'static str,
    pub exact: BTreeSet<Subject>,
    pub remarks: Vec<String>,
    pub bounds: [f64; 3],
}

const ACCURACY: Subject = Subject::Claim(Claim::Accuracy);

fn subjects(problem: &Problem, statements: &BTreeSet<usize>) -> Vec<Subject> {
    let named = problem.claims.iter().map(|&(claim, _)| Subject::Claim(claim));
    let stated = statements.iter().copied().map(Subject::Statement);
    [Subject::WELL_DEFINED].into_iter().chain(named).chain(stated).chain([ACCURACY]).collect()
}

/// The certificate of an enclosure. The `bounds` hold but for where the `rounding` is over the budget.
pub(super) fn write(
    problem: &Problem,
    region: &Region,
    claims: &Claims,
    (bounds, rounding): (Bounds, &[Gap]),
    on_promise: Vec<String>,
) -> Result<Certificate, Errors> {
    let shortfall = |subject: Subject| {
        // A gap in `well_defined` is a gap in every claim. One in `nonnegative` is one in `accuracy`, since the
        // run time clamps negative values to zero.
        let bears_on = |other: Subject| {
            other == subject
                || other == Subject::WELL_DEFINED
                || subject == ACCURACY && other == Subject::Claim(Claim::Nonnegative)
        };
        let undecided = claims.undecided.iter().filter(|(other, _)| bears_on(*other)).map(|(_, gap)| gap);
        let gaps: Vec<&Gap> = claims
            .unenclosed
            .iter()
            .chain(undecided)
            .chain(rounding.iter().filter(|_| subject == ACCURACY))
            .collect();
        (!gaps.is_empty() && !claims.settled.contains(&subject))
            .then(|| (subject, describe(problem, region, &gaps)))
    };
    let shortfalls: BTreeMap<Subject, String> =
        subjects(problem, &claims.statements).into_iter().filter_map(shortfall).collect();
    let findings = Findings {
        statements: claims.statements.clone(),
        fallback: "There it is made at each node of the table.",
        exact: claims.exact.clone(),
        remarks: [claims.assumed.remarks(problem), on_promise].concat(),
        bounds: if shortfalls.contains_key(&ACCURACY) {
            region.promise.budget()
        } else {
            bounds.rounded_up()
        },
        shortfalls,
    };
    assemble(problem, findings)
}

pub(super) fn assemble(problem: &Problem, mut findings: Findings) -> Result<Certificate, Errors> {
    let (mut grades, mut statements) = (Vec::new(), Vec::new());
    // Claims whose shortfalls read the same are named in one sentence.
    let mut shortfalls: BTreeMap<&String, Vec<Subject>> = BTreeMap::new();
    let claimed: Vec<Subject> = subjects(problem, &findings.statements).into_iter().collect();
    for &subject in &claimed {
        let shortfall = findings.shortfalls.get(&subject);
        if let Some(shortfall) = shortfall {
            findings.exact.remove(&subject);
            shortfalls.entry(shortfall).or_default().push(subject);
        }
        let grade = if shortfall.is_none() { Grade::Proved } else { Grade::Checked };
        match subject {
            Subject::Claim(claim) => grades.push((claim, grade)),
            Subject::Statement(index) if let Some(claim) = problem.statements[index].as_claim() => {
                grades.push((claim, grade))
            }
            Subject::Statement(index) => {
                let mut statement = basis_runtime::__v3::statement("", grade);
                statement.text = problem.statements[index].text.clone().into();
                statements.push(statement);
            }
        }
    }
    let sentence = |(shortfall, subjects): (&&String, &Vec<Subject>)| {
        format!("proof of {} {shortfall}", list(subjects.iter().map(|&subject| problem.name_of(subject))))
    };
    if let Some(place) = problem.demand.filter(|_| !shortfalls.is_empty()) {
        let error = |sentence: String| {
            Diagnostic::new(Code::Unverified, place, format!("the {sentence}"))
                .help("nothing false was found; narrow the range to where the proof holds, or write `verify` to accept the grade `checked`")
        };
        return Err(shortfalls.iter().map(sentence).map(error).collect());
    }
    let on_shortfalls =
        shortfalls.iter().map(sentence).map(|sentence| format!("The {sentence}. {}", findings.fallback));
    let remarks: Vec<String> = on_shortfalls
        .chain(remarks::on_exact(problem, &claimed, &findings.exact))
        .chain(findings.remarks)
        .collect();
    let mut certificate = basis_runtime::__v1::certificate(&[], findings.bounds, "");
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
    let missed: f64 = gaps.iter().filter(is_new).map(|gap| covered_fraction(&gap.sides, &region.sides)).sum();
    match (100.0 * (1.0 - missed)).floor() {
        percent @ 1.0.. => format!("holds over {percent}% of the range; elsewhere {causes}"),
        _ => format!("fails over all or nearly all of the range, where {causes}"),
    }
}
