//! What is fitted: a drawing, or a table of points.

use std::path::Path;

use basis_elastica::{Error, Outline};

use crate::drawing::{self, Drawing};
use crate::failure::{Failure, Outcome};
use crate::input::read_text;
use crate::output::{format_of, note};
use crate::picture::{Place, label};
use crate::points::Table;

pub enum Input {
    Drawn { file: String, text: String, drawing: Drawing },
    Sampled { table: Table, points: Vec<Place> },
}

impl Input {
    pub fn read(path: &Path, options: drawing::Options) -> Outcome<Self> {
        let (file, text) = (path.display().to_string(), read_text(path)?);
        if text.trim_start().starts_with('<') || format_of(path, &["svg", "svgz"]).is_ok() {
            let drawing = drawing::read(&file, &text, options)?;
            return Ok(Self::Drawn { file, text, drawing });
        }
        if format_of(path, &["dxf"]).is_ok() {
            return Err(Failure::Input(format!(
                "{file}: DXF is written but not read; give an SVG drawing or a table of points"
            )));
        }
        let table = Table::parse(&file, &text)?;
        table.extras(|_| false, "`x` and `y`")?;
        match table.column("z").and_then(|z| z.iter().position(|&value| value != z[0])) {
            Some(row) => Err(table.error(row, "`z` changes here, but an elastica lies in a plane")),
            None => Ok(Self::Sampled { points: table.points(), table }),
        }
    }

    pub fn path_count(&self) -> usize {
        if let Self::Drawn { drawing, .. } = self { drawing.subpaths.len() } else { 1 }
    }

    pub fn outline(&self, path: usize) -> Result<Outline, Error> {
        match self {
            Self::Drawn { drawing, .. } => Outline::from_curve(&drawing.subpaths[path].pieces),
            Self::Sampled { points, .. } => Outline::from_points(points),
        }
    }

    /// The file, and the line of a drawing's path.
    pub fn place(&self, path: usize) -> String {
        match self {
            Self::Drawn { file, text, drawing } => {
                format!("{file}:{}", text[..drawing.subpaths[path].offset].matches('\n').count() + 1)
            }
            Self::Sampled { table, .. } => table.file.clone(),
        }
    }

    /// A table does not say where its corners are, so its user should see where they were made.
    pub fn note_corners(&self, corners: &[Place]) {
        const LISTED: usize = 12;
        let Self::Sampled { table, points } = self else { return };
        let describe = |corner: &Place| {
            let distance = |row: &usize| (points[*row] - corner).norm_squared();
            let row = (0..points.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
            format!("line {} ({}, {})", table.line(row), label(points[row].x), label(points[row].y))
        };
        let mut list: Vec<String> = corners.iter().take(LISTED).map(describe).collect();
        if corners.len() > LISTED {
            list.push(format!("and {} more, which --json lists", corners.len() - LISTED));
        }
        if !list.is_empty() {
            note(&format!("{}: corners are made at {}", table.file, list.join(", ")));
        }
    }
}
