mod report;

use std::path::{Path, PathBuf};

use basis_core::ParametricCurve;
use basis_elastica::{Error, Fit, FitOptions, Guess, Hold, Norm, Outline, PiecewiseOptions, Segment};
use rayon::prelude::*;

use super::curve::tolerance_for;
use crate::drawing::{self, Subpath};
use crate::export::dxf;
use crate::failure::{Failure, Outcome};
use crate::output::{deliver, format_of, note, save, spare_inputs};
use crate::picture::figure::figure;
use crate::picture::{INK, Mark, Pen, Picture, Place};
use crate::points::{Table, read_text};
use crate::progress::with_bar;
use crate::source::positive;

const FORMATS: [&str; 5] = ["json", "svg", "png", "dxf", "csv"];

/// Fit a drawing or a table of points with elastica, the shapes of a bent strip
#[derive(clap::Args)]
#[command(
    group = clap::ArgGroup::new("mode").required(true).args(["tolerance", "single"]),
    after_help = "Examples:\n  basis elastica logo.svg --tolerance 0.02 -o fit.svg -o fit.dxf -o pieces.csv\n  basis elastica profile.csv --single --ends tangents --json"
)]
pub struct Elastica {
    /// An SVG drawing, or a table with the columns x and y
    file: PathBuf,
    /// Fit each path in tangent-continuous pieces, to within this distance
    #[arg(long, value_parser = positive, allow_hyphen_values = true)]
    tolerance: Option<f64>,
    /// Fit each path with one elastica
    #[arg(long)]
    single: bool,
    /// What a single fit keeps of the ends
    #[arg(long, default_value = "free", value_parser = ["free", "points", "tangents"], conflicts_with = "tolerance")]
    ends: String,
    /// The distance to minimise: of positions, or with one or two derivatives
    #[arg(long, default_value = "l2", value_parser = ["l2", "h1", "h2"], ignore_case = true)]
    norm: String,
    /// Let no piece have an inflection
    #[arg(long, conflicts_with = "single")]
    no_inflections: bool,
    /// Bound the curvature of every piece
    #[arg(long, value_name = "CURVATURE", value_parser = positive, conflicts_with = "single")]
    max_curvature: Option<f64>,
    /// Keep a jump of the tangent as a corner if it is over this many degrees
    #[arg(long, value_name = "DEGREES", default_value = "2", value_parser = positive, conflicts_with = "single")]
    corner_angle: f64,
    /// Print the fit as JSON
    #[arg(long)]
    json: bool,
    /// Write a .json, .svg, .png or .dxf file, or a .csv table of the pieces; may be repeated
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
}

enum Input {
    Drawn(Subpath),
    Sampled(Vec<Place>),
}

/// The fit of one subpath. One without a length has no pieces.
#[derive(Default)]
pub struct Fitted {
    pieces: Vec<Fit>,
    guess: Option<Guess>,
}

fn load(path: &Path, text: &str) -> Outcome<Vec<Input>> {
    let file = path.display().to_string();
    if text.trim_start().starts_with('<') || format_of(path, &["svg"]).is_ok() {
        return Ok(drawing::read(&file, text)?.into_iter().map(Input::Drawn).collect());
    }
    if format_of(path, &["dxf"]).is_ok() {
        return Err(Failure::Input(format!(
            "{file}: DXF is written but not read; give an SVG drawing or a table of points"
        )));
    }
    let table = Table::parse(&file, text)?;
    table.extras(|_| false, "`x` and `y`")?;
    match table.column("z").and_then(|z| z.iter().position(|&value| value != z[0])) {
        Some(row) => Err(table.error(row, "`z` changes here, but an elastica lies in a plane")),
        None => Ok(vec![Input::Sampled(table.points())]),
    }
}

impl Elastica {
    pub fn run(self) -> Outcome {
        self.output.iter().try_for_each(|path| format_of(path, &FORMATS).map(drop))?;
        spare_inputs([self.file.as_path()], &self.output)?;
        let (text, file) = (read_text(&self.file)?, self.file.display());
        let inputs = load(&self.file, &text)?;
        let place = |input: &Input| match input {
            Input::Drawn(subpath) => format!("{file}:{}", text[..subpath.offset].matches('\n').count() + 1),
            Input::Sampled(_) => file.to_string(),
        };
        let mut paths = Vec::new();
        for (index, (input, outcome)) in inputs.iter().zip(self.fit_all(&inputs)).enumerate() {
            paths.push(match outcome {
                Err(Error::ZeroLength) => Fitted::default(),
                outcome => outcome
                    .map_err(|error| Failure::Input(format!("{}: path {index}: {error}", place(input))))?,
            });
        }
        match paths.iter().filter(|path| path.pieces.is_empty()).count() {
            empty if empty == paths.len() => {
                return Err(Failure::Input(format!(
                    "{file} has nothing to fit: no path or shape in it has a length"
                )));
            }
            0 => {}
            empty => note(&format!("{file}: paths without a length, which get no pieces: {empty}")),
        }
        for path in &self.output {
            match format_of(path, &FORMATS)? {
                "json" => deliver(Some(path), &report::json(&paths))?,
                "csv" => save(path, report::workshop_table(&paths))?,
                "dxf" => {
                    let entities: Vec<_> =
                        self.cubics(&paths)?.iter().map(|cubics| dxf::Entity::from_cubics(cubics)).collect();
                    save(path, dxf::render(&entities))?;
                    if matches!(inputs[0], Input::Drawn(_)) {
                        note(&format!(
                            "{} keeps the drawing's coordinates, with y down; CAD programs draw y up",
                            path.display()
                        ));
                    }
                }
                _ => self.picture(&inputs, &paths)?.save(path)?,
            }
        }
        deliver(None, &if self.json { report::json(&paths) } else { report::summary(&paths) })
    }

    fn fit_all(&self, inputs: &[Input]) -> Vec<Result<Fitted, Error>> {
        with_bar("{bar:40} {pos}/{len} paths, {elapsed}", inputs.len(), |bar| {
            inputs.par_iter().map(|input| self.fit(input)).inspect(|_| bar.inc(1)).collect()
        })
    }

    fn fit(&self, input: &Input) -> Result<Fitted, Error> {
        let outline = match input {
            Input::Drawn(subpath) => Outline::from_curve(&subpath.pieces)?,
            Input::Sampled(points) => Outline::from_points(points)?,
        };
        let norm = match self.norm.to_lowercase().as_str() {
            "h1" => Norm::H1,
            "h2" => Norm::H2,
            _ => Norm::L2,
        };
        let Some(tolerance) = self.tolerance else {
            let hold = match self.ends.as_str() {
                "points" => Hold::Points,
                "tangents" => Hold::Tangents,
                _ => Hold::Nothing,
            };
            return Ok(Fitted {
                pieces: vec![outline.fit(FitOptions::new(hold, norm))?],
                guess: Some(outline.first_guess()),
            });
        };
        let mut options = PiecewiseOptions::new(tolerance);
        (options.norm, options.corner_angle) = (norm, self.corner_angle.to_radians());
        (options.no_inflections, options.max_curvature) = (self.no_inflections, self.max_curvature);
        Ok(Fitted { pieces: outline.fit_piecewise(&options)?, guess: None })
    }

    /// Each piece as cubics, to a millionth of its size and a hundredth of the tolerance.
    fn cubics(&self, paths: &[Fitted]) -> Outcome<Vec<Vec<[Place; 4]>>> {
        let convert = |segment: &Segment| {
            let (finest, usual) = (tolerance_for(segment, None, 1e-12), tolerance_for(segment, None, 1e-6));
            Ok(segment.to_cubics(
                self.tolerance.map_or(usual, |tolerance| usual.min(tolerance / 100.0).max(finest)),
            )?)
        };
        paths.iter().flat_map(|path| &path.pieces).map(|fit| convert(&fit.segment)).collect()
    }

    /// The input as a broad pale line, and the pieces over it in alternating colours.
    fn picture(&self, inputs: &[Input], paths: &[Fitted]) -> Outcome<Picture> {
        let (pale, mut marks) = (Pen::new([205; 3], 7.0), Vec::new());
        for (input, _) in inputs.iter().zip(paths).filter(|(_, path)| !path.pieces.is_empty()) {
            marks.push(match input {
                Input::Drawn(Subpath { pieces, .. }) => {
                    Mark::Cubics(pieces.to_cubics(tolerance_for(pieces, None, 1e-5))?, pale)
                }
                Input::Sampled(points) => Mark::Line(points.clone(), pale),
            });
        }
        marks.extend(
            self.cubics(paths)?
                .into_iter()
                .zip(0..)
                .map(|(cubics, index)| Mark::Cubics(cubics, Pen::series(index % 2))),
        );
        let ends = paths.iter().flat_map(|path| {
            path.pieces
                .iter()
                .map(|fit| fit.segment.eval(0.0))
                .chain(path.pieces.last().map(|fit| fit.segment.eval(1.0)))
        });
        marks.extend(ends.map(|place| Mark::Dot(place, INK)));
        Ok(figure(marks, matches!(inputs[0], Input::Sampled(_)), &[]))
    }
}
