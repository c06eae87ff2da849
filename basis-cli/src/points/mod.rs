//! Tables of points, as people save them.

mod cells;
mod layout;

use std::io::Read;
use std::path::Path;

use basis_compiler::__private::decode_text;
use basis_core::nalgebra::Point;

use crate::failure::{Failure, Outcome};
use crate::output::note;
use cells::{Line, Separator, lines, may_be_grouped, number};
use layout::{header, is_comment, is_data};

const MOST_BYTES: u64 = 256 << 20;
/// Squares and products of coordinates stay finite below this.
pub const LARGEST: f64 = 1e100;
/// Columns that only label a row, like any other column without a number in it.
const LABELS: [&str; 10] = ["", "#", "i", "id", "index", "label", "n", "no", "point", "t"];
const NUMERIC: [&str; 5] = ["x", "y", "z", "weight", "lambda"];

pub struct Table {
    pub file: String,
    /// The line of each row.
    lines: Vec<usize>,
    columns: Vec<(String, Vec<f64>)>,
}

/// A file's text. Bytes of some other code page can only be in titles and labels, so they do no harm.
pub fn read_text(path: &Path) -> Outcome<String> {
    let mut bytes = Vec::new();
    let read = std::fs::File::open(path).and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes));
    if read.map_err(|cause| Failure::Input(format!("cannot read {}: {cause}", path.display())))? as u64
        > MOST_BYTES
    {
        return Err(Failure::Input(format!("{} is over {} MiB long", path.display(), MOST_BYTES >> 20)));
    }
    let text = decode_text(&bytes).or_else(|_| decode_text(String::from_utf8_lossy(&bytes).as_bytes()));
    text.map_err(|_| {
        Failure::Input(format!(
            "{} is not a text file; save a spreadsheet as CSV, and a drawing as plain SVG",
            path.display()
        ))
    })
}

impl Table {
    pub fn read(path: &Path) -> Outcome<Self> {
        Self::parse(&path.display().to_string(), &read_text(path)?)
    }

    pub fn parse(file: &str, text: &str) -> Outcome<Self> {
        let mut table = Self { file: file.into(), lines: Vec::new(), columns: Vec::new() };
        let all = lines(text);
        let separator_after = |index: usize| {
            all[index..].iter().find(|line| is_data(line)).map(|line| Separator::of(line.text))
        };
        let is_numbers = |line: &&Line| {
            Separator::of(line.text).split(line.text).iter().all(|cell| number(cell).is_some())
        };
        let heading = all
            .iter()
            .take_while(|line| !is_numbers(line) || !line.text.trim().contains([',', ';', '\t', ' ']))
            .take(100)
            .enumerate();
        let heading = heading
            .filter_map(|(index, line)| Some((index, header(line, separator_after(index + 1)?)?)))
            .last();
        let (first, names) = match heading {
            Some((index, names)) => (index + 1, Some(names)),
            None => (all.iter().position(is_data).unwrap_or(all.len()), None),
        };
        let separator =
            separator_after(first).ok_or_else(|| Failure::Input(format!("{file} has no rows of points")))?;
        let titles: Vec<&Line> =
            all[..first - usize::from(names.is_some())].iter().filter(|line| !is_comment(line)).collect();
        let rows: Vec<(usize, Vec<String>)> = all[first..]
            .iter()
            .filter(|line| !is_comment(line))
            .map(|line| (line.number, separator.split(line.text)))
            .collect();

        let names =
            names.map_or_else(|| table.default_names(&rows[0], titles.last().copied(), separator), Ok)?;
        if let Some(twice) =
            names.iter().enumerate().find(|(index, name)| !name.is_empty() && names[..*index].contains(name))
        {
            return Err(
                table.error_at(all[first - 1].number, &format!("there are two columns named `{}`", twice.1))
            );
        }
        table.fill(&names, &rows, separator)?;
        titles.iter().for_each(|title| note(&format!("{file}:{} is read as a title", title.number)));
        Ok(table)
    }

    fn default_names(
        &self,
        (line, cells): &(usize, Vec<String>),
        title: Option<&Line>,
        separator: Separator,
    ) -> Outcome<Vec<String>> {
        match title {
            Some(title) if separator != Separator::Space && separator.split(title.text).len() == cells.len() => {
                Err(self.error_at(title.number, "this looks like a header, but has no columns named `x` and `y`"))
            }
            _ if (2..=3).contains(&cells.len()) => Ok(["x", "y", "z"][..cells.len()].iter().map(|&name| name.into()).collect()),
            _ => Err(self.error_at(*line, &format!("without a header a row is `x, y` or `x, y, z`, but this one has {}; add a header such as `x,y,z,weight`", cell_count(cells.len())))),
        }
    }

    fn fill(&mut self, names: &[String], rows: &[(usize, Vec<String>)], separator: Separator) -> Outcome {
        let is_text = |column: usize| {
            rows.iter().all(|(_, cells)| cells.get(column).is_none_or(|cell| number(cell).is_none()))
        };
        let is_label = |column: usize| {
            LABELS.contains(&names[column].as_str())
                || is_text(column) && !NUMERIC.contains(&names[column].as_str())
        };
        let used: Vec<usize> = (0..names.len()).filter(|&column| !is_label(column)).collect();
        let mut values = vec![Vec::with_capacity(rows.len()); used.len()];
        let (mut with_point, mut with_comma, mut is_surely_decimal) =
            (None, None, separator == Separator::Mark(b';'));
        for (line, cells) in rows {
            if cells.len() > names.len() || used.last().is_some_and(|&last| last >= cells.len()) {
                return Err(self.error_at(
                    *line,
                    &format!(
                        "this row has {}, but the table has {} columns",
                        cell_count(cells.len()),
                        names.len()
                    ),
                ));
            }
            for (&column, values) in used.iter().zip(&mut values) {
                let (cell, name) = (&cells[column], &names[column]);
                let shown: String = cell.escape_debug().take(40).collect();
                values.push(match number(cell) {
                    Some(value) if value.abs() <= LARGEST => value,
                    Some(_) => {
                        return Err(self
                            .error_at(*line, &format!("`{shown}` in column `{name}` is over {LARGEST:e}")));
                    }
                    None if cell.is_empty() => {
                        return Err(self.error_at(*line, &format!("the cell in column `{name}` is empty")));
                    }
                    None => {
                        return Err(
                            self.error_at(*line, &format!("`{shown}` in column `{name}` is not a number"))
                        );
                    }
                });
                with_point = with_point.or(cell.contains('.').then_some((*line, cell)));
                with_comma = with_comma.or(cell.contains(',').then_some((*line, cell)));
                is_surely_decimal |= cell.contains(',') && !may_be_grouped(cell);
            }
        }
        match (with_comma, with_point) {
            (Some((line, comma)), Some((other, point))) => {
                Err(self.error_at(line, &format!("`{comma}` has a comma, but `{point}` on line {other} has a point; use one decimal mark, and none for thousands")))
            }
            (Some((line, cell)), None) if !is_surely_decimal => Err(self.error_at(line, &format!("`{cell}` could be a decimal or thousands; use a decimal point, and no mark for thousands"))),
            _ => {
                self.lines = rows.iter().map(|&(line, _)| line).collect();
                self.columns = used.iter().map(|&column| names[column].clone()).zip(values).collect();
                Ok(())
            }
        }
    }

    fn error_at(&self, line: usize, message: &str) -> Failure {
        Failure::Input(format!("{}:{line}: {message}", self.file))
    }

    /// An error that points at one row's line.
    pub fn error(&self, row: usize, message: &str) -> Failure {
        self.error_at(self.lines[row.min(self.len() - 1)], message)
    }

    pub fn len(&self) -> usize {
        self.lines.len()
    }

    pub fn column(&self, name: &str) -> Option<&[f64]> {
        self.columns.iter().find(|(known, _)| known == name).map(|(_, values)| &values[..])
    }

    /// The columns besides the coordinates. Each must be one that `is_known` accepts.
    pub fn extras(&self, is_known: impl Fn(&str) -> bool, known: &str) -> Outcome<Vec<&str>> {
        let extras =
            self.columns.iter().map(|(name, _)| name.as_str()).filter(|name| !["x", "y", "z"].contains(name));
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
        let columns = ["x", "y", "z"].map(|axis| self.column(axis));
        (0..self.len())
            .map(|row| {
                Point::from(std::array::from_fn(|axis| columns[axis].map_or(0.0, |values| values[row])))
            })
            .collect()
    }
}

fn cell_count(count: usize) -> String {
    format!("{count} cell{}", if count == 1 { "" } else { "s" })
}
