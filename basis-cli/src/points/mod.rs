//! Tables of points, as people save them.

mod airfoil;
mod cells;
mod header;
mod layout;
mod lines;
mod rows;

use std::path::Path;

use basis_core::nalgebra::Point;

use crate::failure::{Failure, Outcome};
use crate::input::read_text;
use crate::output::note;
pub use cells::LARGEST;
use header::AXES;
use layout::Layout;
use rows::Rows;

/// Columns that change a curve. Where they have no use, or are misspelt, passing over them would give a wrong one.
const SHAPING: [&str; 2] = ["weight", "lambda"];

/// A line, and what is wrong on it.
type Fault = (usize, String);

pub struct Table {
    pub file: String,
    /// The line of each row.
    lines: Vec<u32>,
    columns: Vec<(String, Vec<f64>)>,
}

fn is_shaping(name: &str) -> bool {
    name != "height" && SHAPING.iter().any(|known| strsim::osa_distance(known, name) <= 1)
}

impl Table {
    pub fn read(path: &Path) -> Outcome<Self> {
        Self::read_with(path, &|_| false)
    }

    /// Also reads the columns that `is_wanted` names.
    pub fn read_with(path: &Path, is_wanted: &dyn Fn(&str) -> bool) -> Outcome<Self> {
        Self::parse_with(&path.display().to_string(), &read_text(path)?, is_wanted)
    }

    pub fn parse(file: &str, text: &str) -> Outcome<Self> {
        Self::parse_with(file, text, &|_| false)
    }

    fn parse_with(file: &str, text: &str, is_wanted: &dyn Fn(&str) -> bool) -> Outcome<Self> {
        let placed = |(line, cause): Fault| Failure::Input(format!("{file}:{line}: {cause}"));
        let layout = Layout::find(text).map_err(placed)?;
        let layout = layout.ok_or_else(|| Failure::Input(format!("{file} has no rows of points")))?;
        let names = &layout.names;
        let is_used =
            |name: &str| AXES.contains(&name) || is_shaping(name) || !name.is_empty() && is_wanted(name);
        let (used, unused): (Vec<usize>, Vec<usize>) =
            (0..names.len()).partition(|&column| is_used(&names[column]));
        if let Some(header) = &layout.header
            && let Some(&twice) = used.iter().find(|&&column| names[..column].contains(&names[column]))
        {
            return Err(placed((header.line, format!("there are two columns named `{}`", names[twice]))));
        }

        let rows = Rows::read(text, &layout, &used).map_err(placed)?;
        rows.notes().iter().for_each(|(line, text)| note(&format!("{file}:{line}: {text}")));
        // The empty cell before the first bar of a Markdown table is no column.
        let is_bar = |column: usize| {
            column == 0 && layout.separator == lines::Separator::Mark(b'|') && names[0].is_empty()
        };
        note_unused(file, names, unused.into_iter().filter(|&column| !is_bar(column)).collect());
        let columns = used.iter().map(|&column| names[column].clone()).zip(rows.values).collect();
        let mut table = Self { file: file.into(), lines: rows.lines, columns };
        table.unfold_airfoil();
        Ok(table)
    }

    fn unfold_airfoil(&mut self) {
        let [(_, x), (_, y)] = &self.columns[..] else { return };
        let Some(order) = airfoil::lednicer_order(x, y) else { return };
        note(&format!(
            "{}:{}: this is read as the counts of an airfoil in Lednicer's form, whose two sides are joined at the nose",
            self.file, self.lines[0]
        ));
        self.lines = order.iter().map(|&row| self.lines[row]).collect();
        for (_, values) in &mut self.columns {
            *values = order.iter().map(|&row| values[row]).collect();
        }
    }

    /// The line of a row in the file.
    pub fn line(&self, row: usize) -> usize {
        self.lines[row.min(self.len() - 1)] as usize
    }

    /// An error that points at one row's line.
    pub fn error(&self, row: usize, message: &str) -> Failure {
        Failure::Input(format!("{}:{}: {message}", self.file, self.line(row)))
    }

    pub fn len(&self) -> usize {
        self.lines.len()
    }

    pub fn column(&self, name: &str) -> Option<&[f64]> {
        self.columns.iter().find(|(known, _)| known == name).map(|(_, values)| &values[..])
    }

    /// The columns that were read besides the coordinates. Each must be one that `is_known` accepts.
    pub fn extras(&self, is_known: impl Fn(&str) -> bool, known: &str) -> Outcome<Vec<&str>> {
        let extras = self.columns.iter().map(|(name, _)| name.as_str()).filter(|name| !AXES.contains(name));
        let unknown = |name: &str| {
            Failure::Input(format!(
                "{}: there is no use for the column `{}`; the columns here are {known}",
                self.file,
                name.escape_debug()
            ))
        };
        extras.map(|name| if is_known(name) { Ok(name) } else { Err(unknown(name)) }).collect()
    }

    /// The points; a missing `z` is zero.
    pub fn points<const D: usize>(&self) -> Vec<Point<f64, D>> {
        let columns = AXES.map(|axis| self.column(axis));
        (0..self.len())
            .map(|row| {
                Point::from(std::array::from_fn(|axis| columns[axis].map_or(0.0, |values| values[row])))
            })
            .collect()
    }
}

fn note_unused(file: &str, names: &[String], unused: Vec<usize>) {
    const NAMED: usize = 8;
    let shown = |&column: &usize| match names[column].as_str() {
        "" => format!("number {}", column + 1),
        name => format!("`{}`", name.escape_debug().take(40).collect::<String>()),
    };
    if !unused.is_empty() {
        let list = unused.iter().take(NAMED).map(shown).collect::<Vec<_>>().join(", ");
        note(&format!(
            "{file}: columns passed over: {list}{}",
            if unused.len() > NAMED { ", …" } else { "" }
        ));
    }
}

fn cell_count(count: usize) -> String {
    format!("{count} cell{}", if count == 1 { "" } else { "s" })
}
