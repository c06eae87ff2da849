//! A table's lines, and how they split into cells.

use std::io::Cursor;

use super::Fault;
use super::cells::{is_failed_number, number, trimmed};
use crate::limits::{MOST_COLUMNS, MOST_LINE_BYTES, MOST_ROWS};

/// A line that is not blank.
#[derive(Clone, Copy)]
pub struct Line<'t> {
    pub number: usize,
    /// Where it starts in the file.
    pub offset: usize,
    pub text: &'t str,
}

/// Some programs of the DOS era end a file with this.
const END_OF_FILE: char = '\u{1A}';

pub fn lines(text: &str) -> impl Iterator<Item = Result<Line<'_>, Fault>> {
    let mut offset = 0;
    let all = text.split('\n').zip(1..).map(move |(text, number)| {
        let line = Line { number, offset, text };
        offset += text.len() + 1;
        line
    });
    let is_filler = |c: char| c.is_whitespace() || ",;|\"".contains(c) || c == END_OF_FILE;
    all.filter(move |line| !line.text.chars().all(is_filler))
        .zip(1..)
        .map(|(line, count)| line.within_limits(count))
}

impl<'t> Line<'t> {
    fn within_limits(self, count: usize) -> Result<Self, Fault> {
        let cells = || self.text.split([',', ';', '|', '\t', ' ']).filter(|cell| !cell.is_empty());
        if count > MOST_ROWS {
            Err((self.number, format!("a table may have at most {MOST_ROWS} rows")))
        } else if self.text.len() > MOST_COLUMNS && cells().nth(MOST_COLUMNS).is_some() {
            Err((self.number, format!("a table may have at most {MOST_COLUMNS} columns")))
        } else if self.text.len() > MOST_LINE_BYTES {
            Err((self.number, format!("a line may be at most {} MiB long", MOST_LINE_BYTES >> 20)))
        } else {
            Ok(self)
        }
    }

    /// With the lines after it that a quoted cell runs on into. `file` is the text that it is part of.
    pub fn with_quoted_breaks(self, file: &'t str) -> Self {
        /// So that a file of quotes that are never closed is not searched over and over.
        const MOST_LINES: usize = 100;
        let before = self.text.rsplit_once('"').map(|(before, _)| before.trim_end_matches(' '));
        let starts_cell =
            before.is_some_and(|before| before.is_empty() || before.ends_with([',', ';', '|', '\t']));
        let is_odd = |text: &str| text.matches('"').count() % 2 == 1;
        if !(is_odd(self.text) && (starts_cell || self.text.starts_with('"')) && self.comment().is_none()) {
            return self;
        }
        let rest = &file[self.offset..];
        let ends = rest
            .match_indices('\n')
            .map(|(end, _)| end)
            .chain([rest.len()])
            .take_while(|&end| end <= MOST_LINE_BYTES);
        ends.take(MOST_LINES)
            .find(|&end| !is_odd(&rest[..end]))
            .map_or(self, |end| Self { text: &rest[..end], ..self })
    }

    /// What follows the mark, if the line is a comment. A spreadsheet's `#N/A` and a label such as `#1` are none.
    pub fn comment(&self) -> Option<&'t str> {
        let text = self.text.trim_start();
        if let Some(rest) = ["//", "%", "!"].iter().find_map(|mark| text.strip_prefix(mark)) {
            return Some(rest);
        }
        let rest = text.strip_prefix('#')?;
        let first_cell = text.split([',', ';', '\t', ' ']).next().unwrap_or(text);
        let is_hashes = first_cell.len() < 3 || text.trim_start_matches('#').trim().is_empty();
        let is_cell =
            is_failed_number(first_cell) && !is_hashes && !rest.trim_start_matches('#').starts_with(' ');
        (!is_cell && !rest.starts_with(|c: char| c.is_ascii_digit())).then(|| rest.trim_start_matches('#'))
    }

    /// Whether it starts like `# 1`, which is a row's label as often as a comment.
    pub fn is_numbered(&self) -> bool {
        let rest = self.text.trim_start().strip_prefix('#');
        rest.is_some_and(|rest| rest.trim_start().starts_with(|c: char| c.is_ascii_digit()))
    }

    /// A Markdown fence, or a ruled line such as `|---|---|`.
    pub fn is_decoration(&self) -> bool {
        let text = self.text.trim();
        let is_ruled = text.contains(['|', '=']) || text.contains("---");
        text.starts_with("```")
            || text.starts_with("~~~")
            || text.chars().all(|c| "-=+|: \t".contains(c)) && is_ruled
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Separator {
    Mark(u8),
    /// Any run of spaces and tabs.
    Space,
}

impl Separator {
    pub const TAB: Self = Self::Mark(b'\t');

    /// The separator that finds the most numbers in a line, and the fewest other cells.
    pub fn of(line: &str) -> Self {
        let score = |separator: &Self| {
            let cells = separator.split(line);
            // In `1,5 2,5` the commas are decimal; in `1, 5` they separate.
            let is_number =
                |cell: &str| number(cell).is_some() && !cell.starts_with(',') && !cell.ends_with(',');
            let numbers = cells.iter().filter(|cell| is_number(cell)).count();
            let others = cells.iter().filter(|cell| !cell.is_empty()).count() - numbers;
            let is_only_spaced = *separator == Self::Space && others == 0;
            (numbers >= 2, cells.len() >= 2, numbers as isize - others as isize, is_only_spaced)
        };
        // Of equals, the last wins.
        let choices = [Self::Space, Self::Mark(b','), Self::Mark(b'|'), Self::TAB, Self::Mark(b';')];
        choices.into_iter().max_by_key(score).unwrap_or(Self::Space)
    }

    /// The cells of one line on its own. [`Records`] also follows a quoted cell onto the next line.
    pub fn split(self, line: &str) -> Vec<&str> {
        let mut is_quoted = false;
        let separates = |c: char| {
            is_quoted ^= c == '"';
            !is_quoted && if let Self::Mark(mark) = self { c == char::from(mark) } else { c.is_whitespace() }
        };
        let mut cells: Vec<&str> = line.split(separates).collect();
        if self == Self::Space {
            cells.retain(|cell| !cell.is_empty());
            // The label `# 1` is one cell.
            cells.drain(..usize::from(cells.first() == Some(&"#")));
        }
        tidy(cells.into_iter())
    }
}

/// Trims the cells, and drops empty ones at the end.
fn tidy<'c>(cells: impl Iterator<Item = &'c str>) -> Vec<&'c str> {
    let mut cells: Vec<&str> = cells.map(trimmed).collect();
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}

/// Reads the record that starts at a line.
pub struct Records<'t> {
    text: &'t str,
    /// `None` between spaces, which are no CSV.
    reader: Option<csv::Reader<Cursor<&'t str>>>,
    record: csv::StringRecord,
}

pub struct Record<'r> {
    pub cells: Vec<&'r str>,
    /// The offset of the line after it.
    pub end: usize,
}

impl<'t> Records<'t> {
    pub fn new(text: &'t str, separator: Separator) -> Self {
        let reader = match separator {
            Separator::Mark(mark) => Some(
                csv::ReaderBuilder::new()
                    .has_headers(false)
                    .flexible(true)
                    .delimiter(mark)
                    .from_reader(Cursor::new(text)),
            ),
            Separator::Space => None,
        };
        Self { text, reader, record: csv::StringRecord::new() }
    }

    pub fn read<'r>(&'r mut self, line: &Line<'r>) -> Result<Record<'r>, Fault> {
        let next_line = line.offset + line.text.len() + 1;
        let Some(reader) = &mut self.reader else {
            return Ok(Record { cells: Separator::Space.split(line.text), end: next_line });
        };
        let mut position = csv::Position::new();
        position.set_byte(line.offset as u64);
        let read = reader.seek(position).and_then(|()| reader.read_record(&mut self.record));
        read.map_err(|cause| (line.number, cause.to_string()))?;
        let end = reader.position().byte() as usize;
        if end > next_line && self.text[line.offset..end].matches('"').count() % 2 == 1 {
            return Err((line.number, "a quote opens on this line, and is never closed".into()));
        }
        Ok(Record { cells: tidy(self.record.iter()), end })
    }
}
