//! A closed form as a spec, as JSON and as LaTeX.

use std::fmt;

use serde_json::{Value, json};

use super::ClosedForm;
use super::zeros::{Denominator, Zero};
use crate::common::diagnostic::list;
use crate::syntax::ast::{Definition, Expr, ExprKind, Name};

/// A page has room for this many lines even if each has a fraction, and LaTeX cannot break an array between pages.
const LINES_IN_ARRAY: usize = 16;

/// The left and the right side.
pub(super) fn sides(Definition { name, arguments, body, .. }: &Definition) -> [Expr; 2] {
    let plain = |name: &Name| Expr { kind: ExprKind::Name(name.to_string()), location: name.location };
    // A template's expansion is named like `w<3, _>`, with the arguments that it was written out for.
    let constants: Vec<&str> =
        name.text.split(['<', ',', ' ', '>']).filter(|part| !part.is_empty()).skip(1).collect();
    let argument =
        |(index, argument): (usize, &Name)| match constants.get(index).filter(|constant| **constant != "_") {
            Some(constant) => Expr {
                kind: ExprKind::Number(crate::number::Exact::integer(0), (*constant).into()),
                location: name.location,
            },
            None => plain(argument),
        };
    let call = |arguments: &Vec<Name>| Expr {
        kind: ExprKind::Call(name.clone(), arguments.iter().enumerate().map(argument).collect()),
        location: name.location,
    };
    [arguments.as_ref().map_or_else(|| plain(name), call), body.clone()]
}

/// Lines that say where the formulas divide by zero.
pub(super) fn notes(denominators: &[Denominator]) -> Vec<String> {
    let note = |Denominator { formula, zeros }: &Denominator| {
        let locations = |is_in_range: bool, words: &str| {
            let own: Vec<&Zero> = zeros.iter().filter(|zero| zero.is_in_range == is_in_range).collect();
            let values = list(own.iter().map(|zero| zero.value.clone()));
            own.first()
                .map(|zero| format!("; at {} = {values}, {words} the range", zero.parameter))
                .unwrap_or_default()
        };
        if zeros.first().is_some_and(|zero| zero.parameter == *formula) {
            return format!(
                "  {formula} = 0, {} the range",
                if zeros[0].is_in_range { "in" } else { "outside" }
            );
        }
        format!("  {formula} = 0{}{}", locations(true, "in"), locations(false, "outside"))
    };
    let heading = (!denominators.is_empty()).then(|| "A denominator vanishes where".into());
    heading.into_iter().chain(denominators.iter().map(note)).collect()
}

impl fmt::Display for ClosedForm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spec)
    }
}

impl ClosedForm {
    /// Whether the formulas are more than those of the spec's own `define`.
    #[must_use]
    pub fn is_derived(&self) -> bool {
        self.is_derived
    }

    /// The spec, each formula alone, and the zeros of the denominators.
    #[must_use]
    pub fn to_json(&self) -> String {
        let formulas = |all: &[[Expr; 2]]| {
            let formula = |[left, right]: &[Expr; 2]| {
                let name = left.to_string();
                json!({"name": name.strip_suffix("(t)").unwrap_or(&name), "formula": right.to_string(), "latex": right.latex()})
            };
            all.iter().map(formula).collect::<Value>()
        };
        let zero = |zero: &Zero| json!({"parameter": zero.parameter, "value": zero.value.parse::<f64>().ok(), "in_range": zero.is_in_range});
        let denominator = |own: &Denominator| json!({"formula": own.formula, "zeros": own.zeros.iter().map(zero).collect::<Value>()});
        let document = json!({
            "name": self.name,
            "spec": self.spec,
            "definitions": formulas(&self.constants),
            "functions": formulas(&self.functions),
            "denominators": self.denominators.iter().map(denominator).collect::<Value>(),
        });
        format!("{document:#}")
    }

    /// As aligned equations for LaTeX, needing no package.
    #[must_use]
    pub fn to_latex(&self) -> String {
        let equation = |[left, right]: &[Expr; 2]| {
            let line = |(index, line)| match index {
                0 => format!("  {} & = & {line}", left.latex()),
                _ => format!("  & & {{}} {line}"),
            };
            right.latex_lines().into_iter().enumerate().map(line).collect::<Vec<_>>()
        };
        let lines: Vec<String> = self.constants.iter().chain(&self.functions).flat_map(equation).collect();
        let array =
            |lines: &[String]| format!("\\begin{{eqnarray*}}\n{}\n\\end{{eqnarray*}}", lines.join(" \\\\\n"));
        let comments =
            [self.name.clone()].into_iter().chain(notes(&self.denominators)).map(|line| format!("% {line}"));
        comments.chain(lines.chunks(LINES_IN_ARRAY).map(array)).collect::<Vec<_>>().join("\n")
    }
}
