//! The names of a table's columns.

use basis_compiler::__private::plain_name;

use super::lines::{Line, Records, Separator};

pub const AXES: [&str; 3] = ["x", "y", "z"];
const UNITS: [&str; 7] = ["mm", "cm", "m", "in", "ft", "px", "um"];

pub struct Header {
    pub line: usize,
    pub names: Vec<String>,
    /// The offset of the line after it.
    pub end: usize,
}

/// A column's name without its case, its unit and its quotes: `X (mm)`, `x_mm` and `x/c` are `x`.
fn column_name(cell: &str) -> String {
    let name = plain_name(&cell.split(['(', '[', '/']).next().unwrap_or("").trim().to_lowercase());
    let name = name.trim_start_matches('#').trim().trim_matches('\'');
    let name =
        name.rsplit_once(['_', ' ']).filter(|(_, unit)| UNITS.contains(unit)).map_or(name, |(name, _)| name);
    if ["w", "weights"].contains(&name) { "weight".into() } else { name.into() }
}

fn names(cells: Vec<&str>, separator: Separator) -> Option<Vec<String>> {
    // Between spaces, a unit and a lead-in such as `columns:` look like cells of their own.
    let is_aside =
        |cell: &str| separator == Separator::Space && (cell.starts_with(['(', '[']) || cell.ends_with(':'));
    let names: Vec<String> = cells.into_iter().filter(|cell| !is_aside(cell)).map(column_name).collect();
    AXES[..2].iter().all(|axis| names.iter().any(|name| name == axis)).then_some(names)
}

impl Header {
    /// The header on a line, which may be a comment. The rows have `separator`, and up to `width` cells.
    pub fn read(line: &Line, records: &mut Records, separator: Separator, width: usize) -> Option<Self> {
        if separator != Separator::Space
            && line.comment().is_none()
            && let Ok(record) = records.read(line)
            && let Some(names) = names(record.cells, separator)
        {
            return Some(Self { line: line.number, names, end: record.end });
        }
        let text = line.comment().unwrap_or(line.text).trim_start_matches(' ');
        let text = text.split_once(": ").map_or(text, |(_, rest)| rest);
        let separators = [separator, Separator::Mark(b','), Separator::Mark(b';'), Separator::Space];
        let names = separators.into_iter().find_map(|separator| names(separator.split(text), separator))?;
        let is_prose = names.len() > width && names.iter().any(|name| !AXES.contains(&name.as_str()));
        (!is_prose).then(|| Self { line: line.number, names, end: line.offset + line.text.len() + 1 })
    }
}
