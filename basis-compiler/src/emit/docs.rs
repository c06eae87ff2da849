//! The rustdoc of generated types.

use std::fmt::Write;

use crate::compiled::Compiled;
use crate::diagnostic::list;

/// Each line as a doc comment. The space keeps a line that starts with `/` from ending the comment's kind.
fn comment(indent: &str, text: &str) -> String {
    text.lines()
        .map(|line| format!("{indent}///{}{line}\n", if line.is_empty() { "" } else { " " }))
        .collect()
}

fn unindented(lines: &[String]) -> Vec<&str> {
    lines.iter().map(|line| line.strip_prefix(' ').unwrap_or(line)).collect()
}

pub(super) fn of_type(compiled: &Compiled) -> String {
    let mut text = unindented(&compiled.docs).join("\n");
    let ([start, end], certificate) = (compiled.table.shape.domain, compiled.certificate());
    let domain = match compiled.table.domain {
        Some(_) => "on a domain that depends on the parameters".into(),
        None => format!("for `t` from {start} to {end}"),
    };
    let names = list(compiled.function_names().iter().map(|name| format!("`{name}`")));
    _ = write!(text, "\n\nThe functions {names}, {domain}.\n\n| Claim | Grade |\n|---|---|\n");
    certificate.claims.iter().for_each(|(claim, grade)| _ = writeln!(text, "| `{claim}` | {grade} |"));
    let least = if end - start < 1.0 || compiled.table.domain.is_some() {
        "1 over the domain's length to the power of that order"
    } else {
        "1"
    };
    let [values, first, second] = certificate.error_bounds;
    _ = write!(
        text,
        "\nValues are within {values} ε·M, first derivatives within {first} ε·M and second derivatives within {second} ε·M,\n\
         where ε = 2⁻⁵² and M is the largest magnitude of that order, or {least} if that is larger.\n"
    );
    certificate.remarks.lines().for_each(|remark| _ = writeln!(text, "\n{remark}"));
    comment("", text.trim_start_matches('\n'))
}

pub(super) fn of_constructor(compiled: &Compiled, names: &[String]) -> String {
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
    if compiled.table.domain.is_some() {
        text += "\nOr if the domain is so short that `f64` cannot resolve it.";
    }
    comment("        ", &text)
}
