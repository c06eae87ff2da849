//! Works out from a table's first lines where its rows start, and what their cells are.

use std::collections::BTreeMap;

use super::cells::{is_meant_as_number, number};
use super::header::{AXES, Header};
use super::lines::{Line, Records, Separator, lines};
use super::{Fault, cell_count};

/// How many lines are looked at, besides comments.
const HEAD: usize = 300;

pub struct Layout {
    pub separator: Separator,
    /// A column without a name has the empty one.
    pub names: Vec<String>,
    pub header: Option<Header>,
    /// The offset of the first row.
    pub start: usize,
    /// Whether a line such as `# 1,0,0` may be a row. Among rows that start with a number, it is one struck out.
    pub has_numbered_labels: bool,
}

/// What a row looks like. Most lines of a table have the same shape, and a title seldom has it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Shape {
    separator: Separator,
    /// The cells before the first number.
    labels: usize,
    numbers: usize,
}

impl Shape {
    fn of(line: &Line) -> Self {
        let separator = Separator::of(line.text);
        let cells = separator.split(line.text);
        let is_number = |cell: &&&str| number(cell).is_some();
        let labels =
            cells.iter().take_while(|cell| !is_number(cell)).count().max(usize::from(line.is_numbered()));
        Self { separator, labels, numbers: cells.iter().skip(labels).filter(is_number).count() }
    }

    /// Of equally common shapes, the one with fewer labels.
    fn commonest<'l>(lines: impl Iterator<Item = &'l Line<'l>>) -> Option<Self> {
        let mut counts = BTreeMap::<Self, usize>::new();
        lines
            .map(Self::of)
            .filter(|shape| shape.numbers > 0)
            .for_each(|shape| *counts.entry(shape).or_default() += 1);
        let rank =
            |&(shape, count): &(Self, usize)| (shape.numbers > 1, count, std::cmp::Reverse(shape.labels));
        counts.into_iter().max_by_key(rank).map(|(shape, _)| shape)
    }
}

impl Layout {
    /// `None` if there are no rows.
    pub fn find(text: &str) -> Result<Option<Self>, Fault> {
        let (mut head, mut plain) = (Vec::new(), Vec::new());
        let mut resume = 0;
        for line in lines(text) {
            let line = line?.with_quoted_breaks(text);
            if line.offset < resume {
                continue;
            }
            resume = line.offset + line.text.len();
            head.push(line);
            plain.extend(Some(line).filter(|line| line.comment().is_none() && !line.is_decoration()));
            if plain.len() == HEAD {
                break;
            }
        }
        let numbered = || head.iter().filter(|line| line.is_numbered());
        let mut rows = plain.clone();
        if Shape::commonest(rows.iter()).is_none_or(|shape| shape.numbers < 2) {
            rows.extend(numbered().take(HEAD));
        }
        let Some(shape) = Shape::commonest(rows.iter()) else { return Ok(None) };
        rows.retain(|line| Shape::of(line) == shape);
        let model = rows[0];
        let width = rows.iter().map(|line| shape.separator.split(line.text).len()).max().unwrap_or(0);

        let above = &head[..head.partition_point(|line| line.offset < model.offset)];
        let find_header = |separator: Separator| {
            let mut records = Records::new(text, separator);
            let mut candidates = above.iter().rev().take(HEAD);
            candidates.find_map(|line| Some((line, Header::read(line, &mut records, separator, width)?)))
        };
        // Rows of plain numbers do not show whether their tabs count, but a header with tabs does.
        let tabbed = (shape.separator == Separator::Space && model.text.contains('\t'))
            .then(|| find_header(Separator::TAB).filter(|(line, _)| line.text.trim_end().contains('\t')))
            .flatten();
        let separator = if tabbed.is_some() { Separator::TAB } else { shape.separator };
        let header = tabbed.or_else(|| find_header(separator)).map(|(_, header)| header);

        let names = match &header {
            Some(header) => header.names.clone(),
            None => default_names(&model, shape)?,
        };
        let has_numbered_labels = shape.labels > 0 && !AXES.contains(&names[0].as_str());
        let mut layout = Self { separator, names, header, start: model.offset, has_numbered_labels };
        layout.start = layout.first_row(above).map_or(model.offset, |line| line.offset);
        layout.refuse_unnamed_axes(&plain)?;
        Ok(Some(layout))
    }

    /// A row may have a slip or an odd shape, so the first need not be the model.
    fn first_row<'l>(&self, above: &'l [Line<'l>]) -> Option<&'l Line<'l>> {
        let after_header = self.header.as_ref().map_or(0, |header| header.end);
        let is_row = |line: &&Line| {
            let cells = self.separator.split(line.text);
            // A word on its own is a title even if it is much like a number, as the airfoil 20-32C is.
            let is_count_or_name = |cell: &str| {
                cell.parse::<u64>().is_ok()
                    || cell.contains(char::is_alphabetic)
                        && number(cell).is_none()
                        && !cell.contains([',', ';'])
            };
            let is_title = matches!(cells[..], [cell] if is_count_or_name(cell));
            // The airfoil files of MSES give the four sides of a grid under their title.
            let is_grid = self.separator == Separator::Space
                && self.names.len() == 2
                && cells.len() == 4
                && self.header.is_none()
                && line.offset > above[0].offset;
            let is_comment = line.comment().is_some()
                && !(self.has_numbered_labels && line.is_numbered() && cells.len() > 2);
            !is_comment && !line.is_decoration() && !is_title && !is_grid && self.is_meant_as_row(&cells)
        };
        above.iter().filter(|line| line.offset >= after_header).find(is_row)
    }

    /// Whether cells are a row, if perhaps a faulty one, rather than a title, units or a remark.
    pub fn is_meant_as_row(&self, cells: &[&str]) -> bool {
        let on_axes = || {
            let named = cells.iter().zip(&self.names);
            named.filter(|(_, name)| AXES.contains(&name.as_str())).map(|(cell, _)| *cell)
        };
        let is_dash = |cell: &str| ["", "-", "[-]", "(-)"].contains(&cell);
        let has_number = on_axes().any(|cell| number(cell).is_some());
        has_number && self.separator != Separator::Space
            || on_axes().all(is_meant_as_number)
                && !on_axes().all(is_dash)
                && (has_number
                    || !on_axes().any(|cell| cell.contains(['/', ':']) && !cell.contains(['#', 'A'])))
    }

    /// To take the columns under `north,east` for x and y would swap them in silence.
    fn refuse_unnamed_axes(&self, plain: &[Line]) -> Result<(), Fault> {
        let Some(title) = plain.iter().rfind(|line| line.offset < self.start && self.header.is_none()) else {
            return Ok(());
        };
        let cells = self.separator.split(title.text);
        let is_bearing = |cell: &&str| {
            ["north", "east", "lat", "lon"].iter().any(|word| cell.to_lowercase().starts_with(word))
        };
        let is_suspect =
            self.separator != Separator::Space || cells.iter().filter(|cell| is_bearing(cell)).count() > 1;
        if is_suspect && cells.len() == self.names.len() {
            return Err((
                title.number,
                "this looks like a header, but has no columns named `x` and `y`".into(),
            ));
        }
        Ok(())
    }
}

/// Without a header, the numbers are the coordinates, and perhaps a scanner's colours or normals after them.
fn default_names(model: &Line, shape: Shape) -> Result<Vec<String>, Fault> {
    let cells = shape.separator.split(model.text);
    let numbers: Vec<f64> = cells.iter().skip(shape.labels).map_while(|cell| number(cell)).collect();
    let is_colour = |three: &[f64]| {
        three.iter().all(|value| value.abs() <= 1.0)
            || three.iter().all(|value| value.fract() == 0.0 && (0.0..256.0).contains(value))
    };
    let has_colours = numbers.len() >= 6 && numbers[3..].windows(3).any(is_colour);
    if !(2..=3).contains(&numbers.len()) && !has_colours {
        let found = cell_count(if numbers.len() < 2 { cells.len() } else { numbers.len() });
        return Err((
            model.number,
            format!(
                "without a header a row is two or three numbers, but this one has {found}; add a header such as `x,y,z,weight`"
            ),
        ));
    }
    let mut names = vec![String::new(); shape.labels + numbers.len()];
    names[shape.labels..].iter_mut().zip(AXES).for_each(|(name, axis)| *name = axis.into());
    Ok(names)
}
