mod export;
mod input;
mod report;

use std::path::PathBuf;

use basis_elastica::{Error, Fit, FitOptions, Guess, Hold, Norm, PiecewiseOptions};
use rayon::prelude::*;

use crate::drawing::{self, Units};
use crate::failure::{Failure, Outcome};
use crate::output::{deliver, format_of, note, save, spare_inputs};
use crate::picture::Place;
use crate::progress::with_bar;
use crate::source::positive;
use input::Input;

const FORMATS: [&str; 5] = ["json", "svg", "png", "dxf", "csv"];

/// Fit a drawing or a table of points with elastica, the shapes of a bent strip
#[derive(clap::Args)]
#[command(
    group = clap::ArgGroup::new("mode").required(true).args(["tolerance", "single"]),
    after_help = "Examples:\n  basis elastica logo.svg --tolerance 0.02 -o fit.svg -o fit.dxf -o pieces.csv\n  basis elastica part.svg --units mm --tolerance 0.05 --polyline -o cut.dxf\n  basis elastica profile.csv --single --ends tangents --json"
)]
pub struct Elastica {
    /// An SVG or SVGZ drawing, or a table with the columns x and y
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
    /// Give a drawing its true size in these units, or say what a table's are. The tolerance is in them too
    #[arg(long, value_enum)]
    units: Option<Units>,
    /// Also fit the shapes of a drawing that have no fill, stroke or opacity
    #[arg(long)]
    keep_unpainted: bool,
    /// In DXF, write each path as one polyline of lines and arcs, for cutters that take no splines
    #[arg(long, requires = "output")]
    polyline: bool,
    /// Print the fit as JSON
    #[arg(long)]
    json: bool,
    /// Write a .json, .svg, .png or .dxf file, or a .csv table of the pieces; may be repeated
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
}

/// The fit of one subpath. One without a length has no pieces.
#[derive(Default)]
pub struct Fitted {
    pieces: Vec<Fit>,
    guess: Option<Guess>,
    corners: Vec<Place>,
}

impl Elastica {
    pub fn run(self) -> Outcome {
        self.output.iter().try_for_each(|path| format_of(path, &FORMATS).map(drop))?;
        spare_inputs([self.file.as_path()], &self.output)?;
        let input = Input::read(
            &self.file,
            drawing::Options { units: self.units, keeps_unpainted: self.keep_unpainted },
        )?;
        let paths = self.fit_all(&input)?;
        input.note_corners(&paths[0].corners);
        for path in &self.output {
            match format_of(path, &FORMATS)? {
                "json" => deliver(Some(path), &report::json(&paths))?,
                "csv" => save(path, report::workshop_table(&paths))?,
                "dxf" => self.save_dxf(path, &input, &paths)?,
                _ => self.picture(&input, &paths)?.save(path)?,
            }
        }
        deliver(None, &if self.json { report::json(&paths) } else { report::summary(&paths) })
    }

    /// At least one of the paths has pieces.
    fn fit_all(&self, input: &Input) -> Outcome<Vec<Fitted>> {
        let outcomes: Vec<_> = with_bar("{bar:40} {pos}/{len} paths, {elapsed}", input.path_count(), |bar| {
            (0..input.path_count())
                .into_par_iter()
                .map(|index| self.fit(input, index))
                .inspect(|_| bar.inc(1))
                .collect()
        });
        let placed = |(index, outcome)| match outcome {
            Err(Error::ZeroLength) => Ok(Fitted::default()),
            Err(error) => Err(Failure::Input(format!("{}: path {index}: {error}", input.place(index)))),
            Ok(fitted) => Ok(fitted),
        };
        let paths: Vec<Fitted> = outcomes.into_iter().enumerate().map(placed).collect::<Outcome<_>>()?;
        let (file, empty) = (self.file.display(), paths.iter().filter(|path| path.pieces.is_empty()).count());
        if empty == paths.len() {
            return Err(Failure::Input(format!(
                "{file} has nothing to fit: no path or shape that is drawn has a length"
            )));
        } else if empty > 0 {
            note(&format!("{file}: paths without a length, which get no pieces: {empty}"));
        }
        Ok(paths)
    }

    fn fit(&self, input: &Input, index: usize) -> Result<Fitted, Error> {
        let outline = input.outline(index)?;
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
                corners: Vec::new(),
            });
        };
        let mut options = PiecewiseOptions::new(tolerance);
        (options.norm, options.corner_angle) = (norm, self.corner_angle.to_radians());
        (options.no_inflections, options.max_curvature) = (self.no_inflections, self.max_curvature);
        Ok(Fitted {
            pieces: outline.fit_piecewise(&options)?,
            guess: None,
            corners: outline.corners(&options),
        })
    }
}
