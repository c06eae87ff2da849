//! The spec around the formulas. It keeps the user's own text of each declaration that is still needed.

use basis_runtime::Claim;

use super::render::notes;
use super::zeros::Denominator;
use crate::api::setting::setting_name;
use crate::api::spec::Spec;
use crate::problem::Problem;
use crate::syntax::ast::{Basis, Definition, RangeEnd, Statement, StatementKind};
use crate::syntax::plain_name;

/// Without `definitions`, the spec's own `define` stays.
pub(super) fn write(
    spec: &Spec,
    basis: &Basis,
    problem: &Problem,
    definitions: Option<&[String]>,
    denominators: &[Denominator],
) -> String {
    let written = spec.written.iter().find(|written| written.name.text == basis.name.text).unwrap_or(basis);
    let block = definitions.map(|definitions| format!("define {{\n{}}}", indented(&definitions.join("\n"))));
    // A statement uses only earlier names, so going backwards shows which are needed.
    let mut kept: Vec<String> = Vec::new();
    for statement in written.statements.iter().rev() {
        let is_used = |name: &str| kept.iter().chain(&block).any(|text| mentions(text, name));
        let is_needed = match &statement.kind {
            StatementKind::Param { .. } | StatementKind::Domain(_) | StatementKind::Accuracy(_) => true,
            StatementKind::Define(_) => block.is_none(),
            kind => kind.declared().is_some_and(|name| is_used(&name.text)),
        };
        if is_needed {
            kept.insert(0, own_text(spec, basis, statement));
        }
    }
    let mut text: String = kept.iter().map(|statement| format!("    {statement}\n")).collect();
    let comments = notes(denominators).into_iter().map(|note| format!("// {note}"));
    text.extend(comments.chain(block).chain(claims(problem)).map(|lines| indented(&lines)));
    let docs: String =
        basis.docs.iter().flat_map(|doc| doc.lines()).map(|line| format!("///{line}\n")).collect();
    format!("{docs}{} {{\n{text}}}", format!("{} basis {}", basis.visibility, basis.name).trim_start())
}

fn indented(text: &str) -> String {
    text.lines().map(|line| format!("    {line}\n")).collect()
}

/// Whether the text has the name, or a member of its family such as `w2` for `w[2]`.
fn mentions(text: &str, name: &str) -> bool {
    let is_index = |rest: &str| rest.chars().all(|letter| letter.is_ascii_digit() || "_m".contains(letter));
    let words = text.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
    words.map(plain_name).any(|word| word.strip_prefix(name).is_some_and(is_index))
}

/// The statement as it is written, or written out if a setting has changed it.
fn own_text(spec: &Spec, basis: &Basis, written: &Statement) -> String {
    let expanded = || basis.statements.iter().filter(|expanded| expanded.text == written.text);
    let is_set = |statement: &Statement| {
        let name = statement.kind.declared().map(|name| name.text.clone());
        basis.settings.iter().any(|(set, _)| Some(setting_name(&set.to_string())) == name)
    };
    let docs = written.docs.iter().flat_map(|doc| doc.lines()).map(|line| format!("///{line}"));
    let lines: Vec<String> = if expanded().any(is_set) {
        docs.chain(expanded().filter_map(|statement| declaration(&statement.kind))).collect()
    } else {
        docs.chain([spec.text[written.text.start..written.text.end].into()]).collect()
    };
    lines.join("\n    ")
}

fn declaration(kind: &StatementKind) -> Option<String> {
    let sign = |end: &RangeEnd| if end.open { "<" } else { "<=" };
    match kind {
        StatementKind::Let(Definition { name, body, .. }) => Some(format!("let {name} = {body};")),
        StatementKind::Param { name, default, ends, .. } => {
            let low = ends[0].as_ref().map(|end| format!("{} {} ", end.value, sign(end))).unwrap_or_default();
            let high =
                ends[1].as_ref().map(|end| format!(" {} {}", sign(end), end.value)).unwrap_or_default();
            Some(format!("param {name} = {default} where {low}{name}{high};"))
        }
        _ => None,
    }
}

/// The claims that have names.
fn claims(problem: &Problem) -> impl Iterator<Item = String> {
    let others = problem.claims.iter().filter(|(claim, _)| *claim != Claim::PartitionOfUnity);
    let names: Vec<String> = others.map(|(claim, _)| claim.to_string()).collect();
    let verify = (!names.is_empty()).then(|| format!("verify {};", names.join(", ")));
    let waive =
        problem.claim_location(Claim::PartitionOfUnity).is_none().then(|| "waive partition_of_unity;".into());
    verify.into_iter().chain(waive)
}
