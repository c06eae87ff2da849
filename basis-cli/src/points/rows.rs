//! Reads the rows of a table whose layout is known, and lists what it passes over.

use std::collections::BTreeMap;

use super::cells::{DecimalMarks, LARGEST, is_meant_as_number, number};
use super::layout::Layout;
use super::lines::{Line, Records, Separator, lines};
use super::{Fault, cell_count};

/// How many titles get a note of their own.
const TITLES_NAMED: usize = 5;

const SUMMARIES: [&str; 13] = [
    "total",
    "totals",
    "grand total",
    "subtotal",
    "sum",
    "sums",
    "Σ",
    "summe",
    "gesamt",
    "totale",
    "mean",
    "average",
    "avg",
];

pub struct Rows<'l> {
    layout: &'l Layout,
    /// The cells that are read.
    used: &'l [usize],
    pub lines: Vec<u32>,
    /// For each cell that is read.
    pub values: Vec<Vec<f64>>,
    marks: DecimalMarks,
    /// The lines above the rows, each with the count of points that it may be.
    titles: Vec<(usize, Option<usize>)>,
    /// For each kind of thing that is passed over, its first line and its count.
    passed_over: BTreeMap<&'static str, (usize, usize)>,
}

impl<'l> Rows<'l> {
    pub fn read(text: &str, layout: &'l Layout, used: &'l [usize]) -> Result<Self, Fault> {
        let mut rows = Self {
            layout,
            used,
            lines: Vec::new(),
            values: vec![Vec::new(); used.len()],
            marks: DecimalMarks::new(layout.separator == Separator::Mark(b';')),
            titles: Vec::new(),
            passed_over: BTreeMap::new(),
        };
        let mut records = Records::new(text, layout.separator);
        let mut resume = 0;
        // Text after the rows is a remark, but it is a faulty row if a good one follows.
        let mut remark: Option<Fault> = None;
        for line in lines(text) {
            let line = line?;
            if let Some(header) = layout.header.as_ref().filter(|header| header.line == line.number) {
                resume = header.end;
            }
            if line.offset < resume || rows.passes_over(&line) {
                continue;
            }
            let record = records.read(&line)?;
            match rows.fault_in(&record.cells).map(|cause| (line.number, cause)) {
                None if rows.is_summary(&record.cells) => rows.count("rows of totals or means", &line),
                None if let Some(fault) = remark => return Err(fault),
                None => {
                    rows.push(&line, &record.cells);
                    if record.end > line.offset + line.text.len() + 1 {
                        rows.count("line breaks inside quotes", &line);
                    }
                    resume = record.end;
                }
                Some(_) if let Some(cells) = rows.respaced(&line).filter(|_| remark.is_none()) => {
                    rows.push(&line, &cells)
                }
                Some(fault) if remark.is_none() && layout.is_meant_as_row(&record.cells) => {
                    return Err(fault);
                }
                Some(fault) => {
                    remark.get_or_insert(fault);
                    rows.count("remarks after the points", &line);
                }
            }
        }
        match remark {
            Some(fault) if rows.lines.is_empty() => Err(fault),
            _ => rows.marks.doubt().map_or(Ok(rows), Err),
        }
    }

    fn count(&mut self, kind: &'static str, line: &Line) {
        self.passed_over.entry(kind).or_insert((line.number, 0)).1 += 1;
    }

    /// Whether a line is no row, whatever follows it.
    fn passes_over(&mut self, line: &Line) -> bool {
        let is_labelled_row = || {
            self.layout.has_numbered_labels
                && line.is_numbered()
                && self.fault_in(&self.layout.separator.split(line.text)).is_none()
        };
        if line.comment().is_some() && !is_labelled_row() {
            self.count("comments", line);
        } else if line.is_decoration() {
            self.count("fences and ruled lines", line);
        } else if line.offset < self.layout.start {
            self.titles.push((line.number, line.text.trim_matches([' ', '\t', ',', ';']).parse().ok()));
        } else {
            return false;
        }
        true
    }

    /// Whether a row is labelled as a spreadsheet's summary of those above it.
    fn is_summary(&self, cells: &[&str]) -> bool {
        let is_title = |(column, cell): (usize, &&str)| {
            let word = cell.trim_end_matches([':', ' ']);
            !self.used.contains(&column) && SUMMARIES.iter().any(|known| known.eq_ignore_ascii_case(word))
        };
        !self.lines.is_empty() && cells.iter().enumerate().any(is_title)
    }

    /// The cells of a row that has spaces where the table has tabs.
    fn respaced<'t>(&self, line: &Line<'t>) -> Option<Vec<&'t str>> {
        let cells = Separator::Space.split(line.text);
        let is_whole = self.layout.separator == Separator::TAB && cells.len() == self.layout.names.len();
        (is_whole && self.fault_in(&cells).is_none()).then_some(cells)
    }

    fn fault_in(&self, cells: &[&str]) -> Option<String> {
        let Layout { names, header, separator, .. } = self.layout;
        // A word after the numbers is a remark, unless a header and marks say just how many cells there are.
        let is_remark = |cell: &str| {
            let is_marked = cell.starts_with(['#', '!', '%']) || cell.starts_with("//");
            is_marked || (header.is_none() || *separator == Separator::Space) && !is_meant_as_number(cell)
        };
        let is_long = cells.get(names.len()).is_some_and(|cell| !is_remark(cell));
        if is_long || self.used.last().is_some_and(|&last| last >= cells.len()) {
            return Some(format!(
                "this row has {}, but the table has {} columns",
                cell_count(cells.len()),
                names.len()
            ));
        }
        self.used.iter().find_map(|&column| {
            let (cell, name) = (cells[column], &names[column]);
            let shown = || cell.escape_debug().take(40).collect::<String>();
            match number(cell) {
                Some(value) if value.abs() <= LARGEST => None,
                Some(_) => Some(format!("`{}` in column `{name}` is over {LARGEST:e}", shown())),
                None if cell.is_empty() => Some(format!("the cell in column `{name}` is empty")),
                None => Some(format!("`{}` in column `{name}` is not a number", shown())),
            }
        })
    }

    /// Takes a row that has no fault.
    fn push(&mut self, line: &Line, cells: &[&str]) {
        self.lines.push(line.number as u32);
        for (&column, values) in self.used.iter().zip(&mut self.values) {
            values.extend(number(cells[column]));
            self.marks.observe(line.number, cells[column]);
        }
        if cells.len() > self.layout.names.len() {
            self.count("remarks at the end of a row", line);
        }
    }

    /// Each note with its line.
    pub fn notes(&self) -> Vec<(usize, String)> {
        let header = self.layout.header.as_ref().map_or(usize::MAX, |header| header.line);
        let title = |&(line, count): &(usize, Option<usize>)| match count {
            Some(count) if count == self.lines.len() => (line, "this is read as the count of points".into()),
            Some(_) => (
                line,
                format!(
                    "this is read as a title; if it is a count, the table has {} points instead",
                    self.lines.len()
                ),
            ),
            None if line > header => {
                (line, "this is read as a row of units, and the numbers are not converted".into())
            }
            None => (line, "this is read as a title".into()),
        };
        let mut notes: Vec<(usize, String)> = self.titles.iter().take(TITLES_NAMED).map(title).collect();
        if let Some(&(line, _)) = self.titles.get(TITLES_NAMED) {
            notes.push((line, format!("further titles passed over: {}", self.titles.len() - TITLES_NAMED)));
        }
        notes.extend(
            self.passed_over
                .iter()
                .map(|(kind, &(line, count))| (line, format!("{kind} passed over: {count}"))),
        );
        notes.sort();
        notes
    }
}
