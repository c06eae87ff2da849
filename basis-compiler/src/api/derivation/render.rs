//! A derivation as text, JSON and LaTeX.

use std::fmt::{self, Write};

use serde_json::{Map, Value, json};

use super::Derivation;
use super::matrix::Matrix;
use crate::common::diagnostic::brief;
use crate::syntax::latex_name;

/// Right-aligned columns.
fn aligned(rows: &[Vec<String>]) -> Vec<String> {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..rows[0].len()).map(width).collect();
    rows.iter()
        .map(|row| row.iter().zip(&widths).map(|(cell, width)| format!("  {cell:>width$}")).collect())
        .collect()
}

impl fmt::Display for Derivation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let settings: Vec<String> =
            self.parameters.iter().map(|(name, value)| format!("{name} = {value}")).collect();
        writeln!(
            f,
            "{}{}{}\n\nGenerators",
            self.name,
            if settings.is_empty() { "" } else { " at " },
            settings.join(", ")
        )?;
        for (index, generator) in self.generators.iter().enumerate() {
            writeln!(f, "  f{index} = {}", generator.text)?;
        }
        if self.generators.iter().any(|generator| generator.text.starts_with("I^")) {
            writeln!(f, "  where I^n[g] is g integrated n times from the start of the domain")?;
        }
        if let Some(matrix) = &self.matrix {
            write!(f, "\n{matrix}")?;
        }
        let head = [String::new()]
            .into_iter()
            .chain((0..self.generators.len()).map(|index| format!("f{index}")))
            .collect();
        let rows = self.functions.iter().map(|(name, row)| [std::slice::from_ref(name), row].concat());
        write!(
            f,
            "\nFunctions, as combinations of the generators\n{}",
            aligned(&[head].into_iter().chain(rows).collect::<Vec<_>>()).join("\n")
        )
    }
}

impl fmt::Display for Matrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (rows, columns, condition) = (self.rows.len(), self.columns.len(), brief(self.condition, 3));
        writeln!(
            f,
            "Constraints: {rows} rows, {columns} unknowns, rank {}, condition {condition}",
            self.rank
        )?;
        self.substituted.iter().try_for_each(|equation| writeln!(f, "  substituted: {equation}"))?;
        let head = self
            .columns
            .iter()
            .map(|(function, generator)| format!("{function}[{generator}]"))
            .chain([String::new(), String::new()])
            .collect();
        let cells = self.rows.iter().map(|row| [&row.entries[..], &["=".into(), row.right.clone()]].concat());
        let lines = aligned(&[head].into_iter().chain(cells).collect::<Vec<_>>());
        writeln!(f, "{}", lines[0].trim_end())?;
        for (line, row) in lines[1..].iter().zip(&self.rows) {
            writeln!(f, "{line}    {}{}", row.equation, if row.is_redundant { "  (redundant)" } else { "" })?;
        }
        Ok(())
    }
}

pub(super) fn latex_number(number: &str) -> String {
    number
        .split_once('e')
        .map_or(number.into(), |(digits, exponent)| format!("{digits} \\cdot 10^{{{exponent}}}"))
}

/// An `array`, since `pmatrix` stops at ten columns.
fn latex_matrix(rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let rows: Vec<Vec<String>> = rows.into_iter().collect();
    let lines: Vec<String> = rows.iter().map(|row| format!("  {{}}{}", row.join(" & "))).collect();
    format!(
        "\\left(\\begin{{array}}{{{}}}\n{}\n\\end{{array}}\\right)",
        "c".repeat(rows[0].len()),
        lines.join(" \\\\\n")
    )
}

impl Derivation {
    /// As JSON. Numbers are strings, so that a reader keeps every digit.
    #[must_use]
    pub fn to_json(&self) -> String {
        let matrix = self.matrix.as_ref().map(|matrix| {
            let row = |row: &super::matrix::Line| json!({"equation": row.equation, "entries": row.entries, "right": row.right, "redundant": row.is_redundant});
            json!({
                "columns": matrix.columns.iter().map(|(function, generator)| json!({"function": function, "generator": generator})).collect::<Value>(),
                "rows": matrix.rows.iter().map(row).collect::<Value>(),
                "substituted": matrix.substituted,
                "rank": matrix.rank,
                "condition": brief(matrix.condition, 6).parse::<f64>().ok(),
            })
        });
        let document = json!({
            "name": self.name,
            "parameters": self.parameters.iter().map(|(name, value)| (name.clone(), json!(value))).collect::<Map<_, _>>(),
            "generators": self.generators.iter().map(|generator| generator.text.as_str()).collect::<Value>(),
            "matrix": matrix,
            "functions": self.functions.iter().map(|(name, row)| json!({"name": name, "coefficients": row})).collect::<Value>(),
        });
        format!("{document:#}")
    }

    /// As displayed equations for LaTeX, needing no package.
    #[must_use]
    pub fn to_latex(&self) -> String {
        let numbers = |row: &[String]| row.iter().map(|number| latex_number(number)).collect::<Vec<_>>();
        let mut out = format!("% {}\n", self.name);
        if !self.parameters.is_empty() {
            _ = writeln!(out, "\\[ {} \\]", self.latex_parameters().join(", \\quad "));
        }
        if let Some(matrix) = &self.matrix {
            _ = writeln!(out, "% rank {}, condition {}", matrix.rank, brief(matrix.condition, 3));
            matrix.substituted.iter().for_each(|equation| _ = writeln!(out, "% substituted: {equation}"));
            matrix
                .rows
                .iter()
                .zip(1..)
                .filter(|(row, _)| row.is_redundant)
                .for_each(|(row, index)| _ = writeln!(out, "% row {index} is redundant: {}", row.equation));
            let entries = latex_matrix(matrix.rows.iter().map(|row| numbers(&row.entries)));
            let unknowns =
                latex_matrix(matrix.columns.iter().map(|(function, generator)| {
                    vec![format!("c_{{{}, {generator}}}", latex_name(function))]
                }));
            let rights = latex_matrix(matrix.rows.iter().map(|row| vec![latex_number(&row.right)]));
            _ = writeln!(out, "\\[\n{entries}\n{unknowns}\n=\n{rights}\n\\]");
        }
        let functions =
            latex_matrix(self.functions.iter().map(|(name, _)| vec![format!("{}(t)", latex_name(name))]));
        let coefficients = latex_matrix(self.functions.iter().map(|(_, row)| numbers(row)));
        let generators = latex_matrix(self.generators.iter().map(|generator| vec![generator.latex.clone()]));
        out + &format!("\\[\n{functions}\n=\n{coefficients}\n{generators}\n\\]")
    }
}
