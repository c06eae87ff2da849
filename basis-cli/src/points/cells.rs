//! Cells, and numbers as people write them.

use std::borrow::Cow;

/// Squares and products of coordinates stay finite below this.
pub const LARGEST: f64 = 1e100;

/// A cell without the spaces and quotes around it.
pub fn trimmed(cell: &str) -> &str {
    cell.trim_matches(|c: char| c.is_whitespace() || c == '"' || c == '\u{200B}')
}

/// A decimal number, with a point or a comma, and perhaps Fortran's `D` for its exponent. It may be infinite.
pub fn number(cell: &str) -> Option<f64> {
    let is_plain = |cell: &str| cell.bytes().all(|byte| byte.is_ascii_digit() || b"+-.eE".contains(&byte));
    let mut plain = Cow::Borrowed(cell);
    if !is_plain(cell) {
        plain = cell.replace(['−', '–'], "-").replace(',', ".").replace(['d', 'D'], "e").into();
    }
    is_plain(&plain).then(|| plain.parse().ok()).flatten()
}

/// What a program writes where it has no number. `####` is a spreadsheet's column that is too narrow.
pub fn is_failed_number(cell: &str) -> bool {
    let word = cell.trim_start_matches(['-', '+']).to_lowercase();
    ["nan", "inf", "infinity", "na", "n/a", "#n/a"].contains(&word.as_str())
        || word.starts_with('#') && word.ends_with(['!', '?', '#'])
}

/// Whether a cell is a number, or a slip for one rather than a word: `1.2S`, `O`, `NaN`. A name such as `E387` is a word.
pub fn is_meant_as_number(cell: &str) -> bool {
    let is_letter = |c: char| c.is_alphabetic() && !"Ol".contains(c);
    let letters = cell.chars().filter(|&c| is_letter(c)).count();
    let has_digit = cell.contains(|c: char| c.is_ascii_digit());
    number(cell).is_some()
        || is_failed_number(cell)
        || letters == 0 && cell.len() < 20
        || letters == 1 && has_digit && !cell.starts_with(is_letter)
}

/// Watches a table's numbers for a decimal mark that could also mark thousands.
pub struct DecimalMarks {
    /// The mark that goes with the table's separator, and so is beyond doubt.
    usual: char,
    /// The first line and cell with a comma, and with a point.
    first: [Option<(usize, String)>; 2],
    is_surely_decimal: bool,
}

const MARKS: [char; 2] = [',', '.'];

impl DecimalMarks {
    pub fn new(has_semicolons: bool) -> Self {
        Self { usual: if has_semicolons { ',' } else { '.' }, first: [None, None], is_surely_decimal: false }
    }

    pub fn observe(&mut self, line: usize, cell: &str) {
        for (mark, first) in MARKS.into_iter().zip(&mut self.first) {
            let Some((whole, rest)) = cell.split_once(mark) else { continue };
            first.get_or_insert_with(|| (line, cell.into()));
            let whole = whole.trim_start_matches(['-', '+', '−']);
            let may_be_thousands = (1..=3).contains(&whole.len())
                && !whole.starts_with('0')
                && rest.len() == 3
                && rest.bytes().all(|byte| byte.is_ascii_digit());
            self.is_surely_decimal |= mark == self.usual || !may_be_thousands;
        }
    }

    /// The line and the cause, if the numbers cannot be trusted.
    pub fn doubt(&self) -> Option<(usize, String)> {
        match &self.first {
            [Some((line, comma)), Some((other, point))] => Some((
                *line,
                format!(
                    "`{comma}` has a comma, but `{point}` on line {other} has a point; use one decimal mark, and none for thousands"
                ),
            )),
            [Some((line, cell)), None] | [None, Some((line, cell))] if !self.is_surely_decimal => {
                let usual = if self.usual == ',' { "comma" } else { "point" };
                Some((
                    *line,
                    format!(
                        "`{cell}` could be a decimal or thousands; use a decimal {usual}, and no mark for thousands"
                    ),
                ))
            }
            _ => None,
        }
    }
}
