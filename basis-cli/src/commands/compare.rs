use std::path::PathBuf;

use basis_core::{Conic, ParametricCurve};
use serde_json::{Value, json};

use super::curve::build::Recipe;
use crate::failure::{Failure, Outcome};
use crate::loaded::Loaded;
use crate::output::{choose_format, deliver, number, spare_inputs};
use crate::points::Table;
use crate::source::{SecondChoice, Source};

/// Shapes count as the same within this fraction of their size.
const SAME: f64 = 1e-12;
/// A curve far from the origin is rounded more coarsely, so this fraction of its distance adds to its size. A chosen value.
const DISTANCE_FRACTION: f64 = 0.01;

/// Report whether two bases draw the same shapes, and how far apart their curves are
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  basis compare Trig2 JacobiQuadratic\n  basis compare HBezier3 RationalRaised3 --set alpha=0.5 --set2 'w=cosh(1/4)' --points polygon.csv"
)]
pub struct Compare {
    #[command(flatten)]
    source: Source,
    /// The second basis: a .basis file or a catalogue name
    spec2: PathBuf,
    #[command(flatten)]
    second: SecondChoice,
    /// The control points to compare on [default: (0, 0), (1, 1), (2, 0), (3, 1), …]
    #[arg(long, value_name = "POINTS")]
    points: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Write to a .txt or .json file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

/// The distance between the two curves, and their size.
fn measure<const D: usize>(bases: &[Loaded; 2], table: &Table) -> Outcome<(f64, f64)> {
    let [first, second] = bases.each_ref().map(|basis| Recipe::plain(basis, table).build::<D>());
    let (first, second) = (first?.curve, second?.curve);
    let bounds = first.bounding_box();
    let size = (bounds.max - bounds.min).norm() + DISTANCE_FRACTION * bounds.max.coords.norm();
    Ok((first.distance_to(&second), size))
}

fn kind_of(weight: f64) -> &'static str {
    match weight {
        _ if weight.abs() < SAME => "straight",
        _ if (weight - 1.0).abs() < SAME => "parabolic",
        _ if weight < 1.0 => "elliptic",
        _ => "hyperbolic",
    }
}

impl Compare {
    pub fn run(self) -> Outcome {
        let format = choose_format(self.output.as_deref(), self.json.then_some("json"), &["txt", "json"])?;
        spare_inputs(self.points.as_deref(), self.output.as_slice())?;
        let bases = [self.source.load()?, self.second.load(&self.spec2)?];
        let [count, other] = bases.each_ref().map(|basis| basis.function_names.len());
        if count != other {
            return Err(Failure::Input(format!(
                "{} has {count} functions and {} has {other}, so no control polygon serves both",
                bases[0].name, bases[1].name
            )));
        }
        let zigzag: String = (0..count).map(|index| format!("{index},{}\n", index % 2)).collect();
        let table = self
            .points
            .as_deref()
            .map_or_else(|| Table::parse("the default polygon", &zigzag), Table::read)?;
        let (distance, size) = if table.column("z").is_some() {
            measure::<3>(&bases, &table)?
        } else {
            measure::<2>(&bases, &table)?
        };
        let conics = [Conic::of(bases[0].functions()?), Conic::of(bases[1].functions()?)];
        let is_same = distance <= SAME * size;

        let text = if format == "json" {
            let describe = |(basis, conic): (&Loaded, &Result<Conic, _>)| {
                let weight = conic.as_ref().ok().map(Conic::weight);
                let conic = weight.map(|weight| json!({"weight": weight, "kind": kind_of(weight)}));
                json!({"name": basis.name, "conic": conic})
            };
            let described: Value = bases.iter().zip(&conics).map(describe).collect();
            format!("{:#}", json!({"bases": described, "distance": distance, "same_shape": is_same}))
        } else {
            let describe = |(basis, conic): (&Loaded, &Result<Conic, basis_core::Error>)| match conic {
                Ok(conic) => format!(
                    "{}: {} arcs, of equivalent weight {}\n",
                    basis.title(None),
                    kind_of(conic.weight()),
                    number(conic.weight())
                ),
                Err(reason) if count == 3 => format!("{}: {reason}\n", basis.title(None)),
                Err(_) => format!("{}: {count} functions\n", basis.title(None)),
            };
            let verdict = if is_same { "have the same shape" } else { "differ" };
            bases.iter().zip(&conics).map(describe).collect::<String>()
                + &format!(
                    "On these control points the curves {verdict}: they are up to {distance:.2e} apart."
                )
        };
        deliver(self.output.as_deref(), &text)
    }
}
