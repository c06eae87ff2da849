//! The rustdoc of generated types.

use std::fmt::Write;

use crate::compiled::Compiled;
use crate::emit::text::{summary, unindented};

/// Each line as a doc comment. The space keeps a line that starts with `/` from ending the comment's kind.
pub(in crate::emit) fn comment(indent: &str, text: &str) -> String {
    text.lines()
        .map(|line| format!("{indent}///{}{line}\n", if line.is_empty() { "" } else { " " }))
        .collect()
}

/// A code span, in which Markdown sees no links, tags or emphasis. A bar would still end the table's cell.
fn code_in_table(text: &str) -> String {
    format!("`{}`", text.replace('|', "\\|"))
}

/// `accuracy` is the text on the errors.
pub(in crate::emit) fn of_type(compiled: &Compiled, accuracy: &str) -> String {
    let mut text = summary(compiled) + "\n\n| Claim | Grade |\n|---|---|\n";
    for (claim, grade) in compiled.certificate().entries() {
        _ = writeln!(text, "| {} | {grade} |", code_in_table(&claim));
    }
    comment("", &format!("{text}\n{accuracy}"))
}

pub(in crate::emit) fn of_constructor(compiled: &Compiled, names: &[String]) -> String {
    let mut text = String::from("The basis for these parameters.\n\n");
    for ((parameter, name), docs) in compiled.parameters().iter().zip(names).zip(&compiled.parameter_docs) {
        _ = writeln!(
            text,
            "{}",
            format!(
                "- `{name}`: `{parameter}`, by default {}. {}",
                parameter.default,
                unindented(docs).join(" ")
            )
            .trim_end()
        );
    }
    text += "\n# Errors\nIf a parameter is NaN or outside its range. The error names it.";
    if compiled.form.has_moving_domain() {
        text += "\nOr if the domain is so short that `f64` cannot resolve it.";
    }
    comment("        ", &text)
}
