//! Tells a table's header, comments and titles from its rows.

use basis_compiler::__private::plain_name;

use super::cells::{Line, Separator, number};

/// A column's name without its case, its unit and its quotes: `X (mm)` is `x`.
fn column_name(cell: &str) -> String {
    let name = plain_name(&cell.split(['(', '[']).next().unwrap_or("").trim().to_lowercase());
    match name.trim_start_matches('#').trim().trim_matches('\'') {
        "w" | "weights" => "weight".into(),
        name => name.into(),
    }
}

/// The names on a line, if it is the header.
pub fn header(line: &Line, separator: Separator) -> Option<Vec<String>> {
    let mut cells = separator.split(line.text.trim_start_matches(['#', ' ']));
    cells.retain(|cell| separator != Separator::Space || !cell.starts_with(['(', '[']));
    let mut names: Vec<String> = cells.iter().map(|cell| column_name(cell)).collect();
    if separator != Separator::Space
        && line.text.starts_with('#')
        && names.first().is_some_and(String::is_empty)
    {
        names[0] = "#".into();
    }
    ["x", "y"].iter().all(|axis| names.iter().any(|name| name == axis)).then_some(names)
}

/// A space must follow the `#`, since a spreadsheet writes its errors as `#N/A`.
pub fn is_comment(line: &Line) -> bool {
    line.text
        .trim_start()
        .strip_prefix('#')
        .is_some_and(|rest| rest.is_empty() || rest.starts_with([' ', '\t', '#']) && !rest.starts_with("##"))
}

/// Whether a line is, or is meant to be, a row of numbers rather than a title.
pub fn is_data(line: &Line) -> bool {
    let separator = Separator::of(line.text);
    let cells = separator.split(line.text);
    let numbers = cells.iter().filter(|cell| number(cell).is_some()).count();
    let starts_as_number = line
        .text
        .trim_start_matches([' ', '\t', '"', '(', '[', '-', '+', '−', '.'])
        .starts_with(|c: char| c.is_ascii_digit());
    let is_typo = cells.len() <= 3
        && cells.len() > 1
        && (starts_as_number || numbers > 0 && separator != Separator::Space);
    !is_comment(line)
        && (numbers == cells.len()
            || numbers >= 2 && (separator != Separator::Space || cells.len() <= numbers + 1)
            || is_typo)
}
