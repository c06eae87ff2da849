//! What the printers for other languages share: a basis's numbers in plain forms, and its description.

use basis_runtime::__compiler::{
    END_SNAP, MOST_SHIFT, STRAY, TRUNCATION, allowed, coefficients, grade_table, pieces, shape,
};
use basis_runtime::__v1::{Axis, Cell, Piece};
use basis_runtime::__v2::{Step, Table};
use basis_runtime::{Functions, Parameter};
use serde_json::{Value, json};

use super::text::{accuracy, summary, unindented};
use crate::compiled::steps::{self, Varies};
use crate::compiled::{Compiled, Form, table};

/// The numbers that generated Rust holds for a basis.
#[derive(Clone, Copy)]
pub enum Numbers<'a> {
    /// It has no parameters.
    Fixed(&'a Functions),
    /// It has some.
    Table(&'a Table<'a>),
}

impl table::Table {
    pub(crate) fn with_numbers<T>(&self, task: impl FnOnce(Numbers) -> T) -> T {
        if self.parameters.is_empty() {
            task(Numbers::Fixed(&self.collapse(&[])))
        } else {
            self.with_whole_view(|table| task(Numbers::Table(&table)))
        }
    }
}

/// The kind of code that a basis has, and a phrase for its size.
#[must_use]
pub fn form_of(compiled: &Compiled) -> (&'static str, String) {
    match &compiled.form {
        Form::Table(table) => (
            "table",
            format!("{} numbers", table.cells.iter().map(|cell| cell.coefficients.len()).sum::<usize>()),
        ),
        Form::Program(program) => {
            let steps = program.for_each_t(&program.outputs[0]).into_iter();
            let is_operation = |&index: &usize| {
                program.steps.varies(index) == Varies::WithT && program.steps[index] != steps::Step::T
            };
            ("formula", format!("{} operations", steps.filter(is_operation).count()))
        }
    }
}

/// Python or JavaScript, with the constants that the certificates assume in the place of its first `"{}"`.
#[must_use]
pub fn with_kernel_constants(source: &str) -> String {
    let constants =
        json!({"truncation": TRUNCATION, "stray": STRAY, "end_snap": END_SNAP, "most_shift": MOST_SHIFT});
    source.replacen("\"{}\"", &format!("'{constants}'"), 1)
}

pub(super) struct Range {
    /// The least and the greatest `f64` that are allowed.
    pub ends: [f64; 2],
    /// If the cells are in 1/(p − origin): the origin, and the least and the most that they cover.
    pub inversion: Option<[f64; 3]>,
}

pub(super) fn ranges(table: &Table) -> impl Iterator<Item = Range> {
    table.plain.parameters.iter().enumerate().map(|(index, parameter)| {
        let [least, most] = table.covered(index);
        let origin = table.origins.get(index).copied().flatten();
        Range { ends: allowed(parameter), inversion: origin.map(|origin| [origin, least, most]) }
    })
}

/// The formulas of the domain's start and end, one after the other; none if the domain is fixed.
pub(super) fn steps(table: &Table) -> Vec<Step> {
    table.domain.map(|ends| ends.concat()).unwrap_or_default()
}

pub(super) fn step(step: &Step) -> (char, [f64; 2]) {
    match *step {
        Step::Number(pair) => ('n', pair),
        Step::Parameter(index) => ('p', [index as f64, 0.0]),
        Step::Add => ('+', [0.0; 2]),
        Step::Sub => ('-', [0.0; 2]),
        Step::Mul => ('*', [0.0; 2]),
        Step::Div => ('/', [0.0; 2]),
        _ => unreachable!("the compiler is pinned to its own version of basis-core"),
    }
}

fn sections(pieces: &[Piece]) -> Value {
    pieces.iter().map(|piece| json!([piece.from, piece.centre, piece.scale])).collect()
}

fn cell(cell: &Cell) -> Value {
    let axis = |Axis { range, origin, centre, scale, terms }: &Axis| json!({"range": range, "origin": origin, "centre": centre, "scale": scale, "terms": terms});
    json!({
        "axes": cell.axes.iter().map(axis).collect::<Value>(), "sections": sections(cell.spans), "mirrored": cell.mirrored,
        "powers": cell.powers(), "lengths": cell.lengths, "coefficients": cell.coefficients,
    })
}

/// The form that the Python module and the page read. `runtime.py` describes its fields.
#[must_use]
pub fn json(numbers: Numbers) -> Value {
    let (shape, mut fields) = match numbers {
        Numbers::Fixed(functions) => {
            let orders = [0, 1, 2].map(|order| coefficients(functions, order));
            (
                shape(functions),
                json!({"parameters": [], "pieces": sections(pieces(functions)), "orders": orders}),
            )
        }
        Numbers::Table(table) => {
            let parameter = |(own, range): (&Parameter, Range)| json!({"name": own.name, "text": own.to_string(), "range": range.ends, "inversion": range.inversion});
            let parameters: Value = table.plain.parameters.iter().zip(ranges(table)).map(parameter).collect();
            let steps: Value =
                steps(table).iter().map(step).map(|(kind, [high, low])| json!([kind, high, low])).collect();
            let cells: Value = table.plain.cells.iter().map(cell).collect();
            let fields = json!({
                "parameters": parameters, "group": table.group, "steps": steps, "floors": table.floors(),
                "local": table.is_local, "cells": cells,
            });
            (table.plain.shape, fields)
        }
    };
    fields["count"] = json!(shape.count);
    fields["domain"] = json!(shape.domain);
    fields["nonnegative"] = json!(shape.nonnegative);
    fields["may_share"] = json!(shape.may_share);
    fields
}

/// What the page needs of a basis.
pub struct PageData {
    /// As [`json`] gives them.
    pub numbers: Value,
    /// The JavaScript of a program.
    pub formulas: Option<String>,
    /// The doc comment of the basis.
    pub docs: String,
    /// That of each parameter.
    pub parameter_docs: Vec<String>,
}

#[allow(missing_docs)]
#[must_use]
pub fn page_data(compiled: &Compiled) -> PageData {
    let text = |lines: &Vec<String>| unindented(lines).join("\n");
    let (numbers, formulas) = match &compiled.form {
        Form::Table(table) => (table.with_numbers(json), None),
        Form::Program(program) => {
            let parameter =
                |own: &Parameter| json!({"name": own.name, "text": own.to_string(), "range": allowed(own)});
            let (shape, ends) =
                (program.outline.shape, [0, 1].map(|end| program.exact_values(end).collect::<Vec<_>>()));
            let numbers = json!({
                "parameters": program.parameters.iter().map(parameter).collect::<Value>(), "count": shape.count,
                "domain": shape.domain, "nonnegative": shape.nonnegative, "reach": program.outline.reach, "ends": ends,
            });
            (numbers, Some(super::script::functions(program)))
        }
    };
    PageData {
        numbers,
        formulas,
        docs: text(&compiled.docs),
        parameter_docs: compiled.parameter_docs.iter().map(text).collect(),
    }
}

/// Replaces the characters that would make source code look other than it is.
pub(super) fn printable(text: &str) -> String {
    let reorders =
        |c: char| matches!(c, '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    text.replace(|c: char| c.is_control() && c != '\n' || reorders(c), " ")
}

/// The user's docs, and the certificate.
pub(super) fn description(compiled: &Compiled) -> String {
    format!(
        "{}\n\n{}\n{}",
        summary(compiled),
        grade_table(compiled.certificate(), "    "),
        accuracy(compiled)
    )
}

/// A line for each parameter, which `label` names.
pub(super) fn parameter_docs(compiled: &Compiled, label: impl Fn(usize) -> String) -> String {
    let line = |(index, (parameter, docs)): (usize, (&Parameter, &Vec<String>))| {
        format!(
            "{}: {parameter}, by default {}. {}\n",
            label(index),
            parameter.default,
            unindented(docs).join(" ")
        )
    };
    compiled.parameters().iter().zip(&compiled.parameter_docs).enumerate().map(line).collect()
}
