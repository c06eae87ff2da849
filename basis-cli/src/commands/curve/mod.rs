pub mod build;
mod edits;
mod export;
mod report;
mod through;

use std::path::{Path, PathBuf};

use basis_core::{Beyond, ParametricCurve};

use crate::drawing::Units;
use crate::export::dxf;
use crate::failure::{Failure, Outcome};
use crate::loaded::{Claims, Loaded};
use crate::output::{deliver, format_of, save, spare_inputs};
use crate::per_span::{self, PerSpan};
use crate::points::Table;
use crate::source::{Source, Sweep, positive, real, sweep};
use build::{Kind, Recipe};
use edits::Edits;

const FORMATS: [&str; 5] = ["svg", "png", "dxf", "csv", "json"];
/// No default tolerance is below this fraction of the coordinates, which rounding could not meet. A chosen margin.
const RESOLUTION: f64 = 1e-13;
/// Keeps the tolerance above zero for a curve that is a single point at the origin.
const LEAST_TOLERANCE: f64 = 1e-300;

/// Measure and draw a curve or a spline
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  basis curve Rope points.csv --at 0.3,1 --nearest 0.5,0.5 --json\n  basis curve CthSpline points.csv --spline closed --polygon --comb -o curve.svg -o curve.dxf\n  basis curve Cubic points.csv --through --spacing chord -o curve.dxf\n  basis curve Tension points.csv --through --keep-shape -o curve.svg\n  basis curve Cubic readings.csv --through --monotone -o curve.csv\n  basis curve 'Bernstein(degree=5)' readings.csv --fit 20 --smoothing 0.01 -o curve.svg"
)]
pub struct Curve {
    #[command(flatten)]
    source: Source,
    /// A table with the columns x, y, and optionally z, t, weight and lambda
    points: PathBuf,
    /// How several segments are made; by default, plain
    #[arg(long, value_enum)]
    spline: Option<Kind>,
    /// An ordinary knot vector, as in a CAD file, with the basis on each span
    #[arg(long, value_name = "T,…", value_delimiter = ',', allow_hyphen_values = true, value_parser = real, conflicts_with_all = ["spline", "knots", "data"])]
    knot_vector: Vec<f64>,
    /// Where segments start and end, instead of 0, 1, 2, …; with --through or --fit, each point's t
    #[arg(long, value_name = "T,…", value_delimiter = ',', allow_hyphen_values = true, value_parser = real)]
    knots: Vec<f64>,
    /// Report the point, tangent and curvature at these values of t
    #[arg(long, value_name = "T,…", value_delimiter = ',', allow_hyphen_values = true, value_parser = real)]
    at: Vec<f64>,
    /// Allow --at outside the domain, where the curve repeats, follows its tangent, or continues its outermost span
    #[arg(long, requires = "at", value_parser = ["wrap", "tangent", "extend"])]
    beyond: Option<String>,
    /// Report the curve's nearest point to this one
    #[arg(long, value_name = "X,Y[,Z]", value_delimiter = ',', allow_hyphen_values = true, value_parser = real)]
    nearest: Vec<f64>,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
    /// Write an .svg, .png, .dxf, .csv or .json file; may be repeated
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// How far a file's curve may be from the true one [default: 1e-6 of the curve's size; 1e-4 for a polyline]
    #[arg(long, value_parser = positive)]
    tolerance: Option<f64>,
    /// In DXF, write a polyline instead of a spline, for cutters that take no splines
    #[arg(long, requires = "output")]
    polyline: bool,
    /// The units of the points, which a DXF file then states
    #[arg(long, value_enum, requires = "output")]
    units: Option<Units>,
    /// Draw the control polygon; with --through, the points
    #[arg(long)]
    polygon: bool,
    /// Draw the curvature comb
    #[arg(long)]
    comb: bool,
    /// Draw the curve at several values of one parameter
    #[arg(long, value_name = "NAME=VALUE,…", value_parser = sweep, requires = "output", conflicts_with_all = ["at", "nearest", "json"])]
    sweep: Option<Sweep>,
    /// Draw the curve of a further table too; may be repeated
    #[arg(long, value_name = "POINTS", requires = "output", conflicts_with_all = ["at", "nearest", "json", "sweep"])]
    also: Vec<PathBuf>,
    #[command(flatten)]
    through: through::Through,
    #[command(flatten)]
    edits: Edits,
}

/// The tolerance asked for, or else `fraction` of the curve's size, as far as the coordinates resolve it.
pub fn tolerance_for<const D: usize>(
    curve: &impl ParametricCurve<D>,
    asked: Option<f64>,
    fraction: f64,
) -> f64 {
    asked.unwrap_or_else(|| {
        let bounds = curve.bounding_box();
        let size = (bounds.max - bounds.min).norm();
        (fraction * size).max(RESOLUTION * bounds.max.coords.norm()).max(LEAST_TOLERANCE)
    })
}

impl Curve {
    pub fn run(self) -> Outcome {
        let formats =
            self.output.iter().map(|path| format_of(path, &FORMATS)).collect::<Outcome<Vec<_>>>()?;
        if (self.sweep.is_some() || !self.also.is_empty())
            && formats.iter().any(|format| ["csv", "json"].contains(format))
        {
            return Err(Failure::Usage(
                "CSV and JSON hold one curve, so they do not go with --sweep or --also".into(),
            ));
        }
        spare_inputs(self.files(), &self.output)?;
        let settings = &self.source.choice.settings;
        let has_spans = self.through.is_asked() || !self.knot_vector.is_empty();
        if !has_spans && self.edits != Edits::NONE {
            return Err(Failure::Usage(
                "--reverse, --transform and --raise-degree need --through, --fit or --knot-vector".into(),
            ));
        }
        let (fixed, varying) =
            if has_spans { per_span::split(settings) } else { (settings.clone(), Vec::new()) };
        let but_for = self.sweep.as_ref().map(|sweep| sweep.name.as_str());
        let claims = if self.through.keep_shape || !varying.is_empty() {
            Claims::MustHold
        } else {
            Claims::HoldAsSet { but_for }
        };
        let basis =
            Loaded::with_claims(&self.source.spec, self.source.choice.name.as_deref(), &fixed, claims)?;
        let per_span = PerSpan::new(&basis, &varying)?;
        let reads_t = self.through.reads_t() && self.knots.is_empty();
        let is_wanted = |name: &str| basis.knot_pair(name).is_some() || name == "t" && reads_t;
        let tables =
            self.files().map(|path| Table::read_with(path, &is_wanted)).collect::<Outcome<Vec<_>>>()?;
        if tables.iter().any(|table| table.column("z").is_some()) {
            self.run_in::<3>(&basis, &per_span, &tables)
        } else {
            self.run_in::<2>(&basis, &per_span, &tables)
        }
    }

    fn files(&self) -> impl Iterator<Item = &Path> {
        [&self.points].into_iter().chain(&self.also).map(PathBuf::as_path)
    }

    fn run_in<const D: usize>(&self, basis: &Loaded, per_span: &PerSpan, tables: &[Table]) -> Outcome {
        let (mut curves, mut labels) = (Vec::new(), Vec::new());
        let wants_nurbs = self.output.iter().any(|path| format_of(path, &["dxf"]).is_ok());
        for (label, basis) in basis.swept(self.sweep.as_ref())? {
            for (table, file) in tables.iter().zip(self.files()) {
                let recipe = Recipe {
                    basis: &basis,
                    table,
                    kind: self.spline,
                    knots: &self.knots,
                    per_span,
                    edits: &self.edits,
                    wants_nurbs,
                };
                curves.push(match &self.knot_vector[..] {
                    _ if self.through.is_asked() => self.through.build::<D>(&recipe)?,
                    [] => recipe.build()?,
                    knots => recipe.on_knot_vector(knots)?,
                });
                labels.push(if self.also.is_empty() {
                    label.clone()
                } else {
                    file.file_stem().unwrap_or_default().to_string_lossy().into()
                });
            }
        }
        let beyond = self.beyond.as_deref().map(|name| match name {
            "wrap" => Beyond::Wrap,
            "tangent" => Beyond::Extend(1),
            _ => Beyond::Extend(basis.function_names.len() - 1),
        });
        let report =
            report::Report::new(&curves[0].curve, curves[0].joins, (&self.at, beyond), &self.nearest)?;
        for path in &self.output {
            match format_of(path, &FORMATS)? {
                "json" => deliver(Some(path), &report.to_json())?,
                "csv" => save(path, self.table_of(&curves[0].curve)?)?,
                "dxf" => {
                    let entities =
                        curves.iter().map(|built| self.entities(built)).collect::<Outcome<Vec<_>>>()?;
                    save(path, dxf::render(&entities.into_iter().flatten().collect::<Vec<_>>(), self.units))?;
                }
                _ => self.picture(&curves, &labels, tables)?.save(path)?,
            }
        }
        let wants_report = self.output.is_empty() || !self.at.is_empty() || !self.nearest.is_empty();
        if self.json {
            deliver(None, &report.to_json())
        } else if wants_report {
            deliver(None, &report.to_string())
        } else {
            Ok(())
        }
    }
}
