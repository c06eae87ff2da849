use std::path::PathBuf;

use basis_core::Functions;

use super::eval::{evenly_spaced, row};
use crate::failure::{Failure, Outcome};
use crate::output::{choose_format, deliver};
use crate::picture::chart::{FAULT, Panel, chart};
use crate::picture::{Pen, Place};
use crate::source::{Sweep, ViewedSource, sweep};

/// Plot the functions as SVG or PNG, or write a page with sliders to explore them
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  basis plot Jacobi -o jacobi.svg\n  basis plot HBezier3 --sweep alpha=0,4,10 --derivatives 2 -o tension.png\n  basis plot Jacobi -o jacobi.html"
)]
pub struct Plot {
    #[command(flatten)]
    source: ViewedSource,
    /// Add a panel for each derivative up to this order
    #[arg(long, value_name = "ORDER", default_value_t = 0, num_args = 0..=1, default_missing_value = "1", value_parser = clap::value_parser!(u8).range(0..=4))]
    derivatives: u8,
    /// Plot the basis at several values of one parameter
    #[arg(long, value_name = "NAME=VALUE,…", value_parser = sweep)]
    sweep: Option<Sweep>,
    /// Write to an .svg, .png or .html file, rather than SVG to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

/// Each function's graph. Samples are added where a line between two would be off by a visible amount.
pub fn graphs(domain: [f64; 2], values: impl Fn(f64) -> Vec<f64>) -> Vec<Vec<Place>> {
    let (row, count) = (|t: f64| (t, values(t)), values(domain[0]).len());
    let mut waiting: Vec<(f64, Vec<f64>)> = evenly_spaced(domain, 38).into_iter().rev().map(row).collect();
    let visible =
        5e-4 * waiting.iter().flat_map(|(_, row)| row).fold(1e-9, |most, value| value.abs().max(most));
    let (finest, mut rows) = ((waiting[0].0 - waiting[1].0) / 128.0, Vec::from_iter(waiting.pop()));
    while let Some(next) = waiting.pop() {
        let (last, middle) = (&rows[rows.len() - 1], row(f64::midpoint(rows[rows.len() - 1].0, next.0)));
        let strays = (0..count).any(|i| (f64::midpoint(last.1[i], next.1[i]) - middle.1[i]).abs() > visible);
        if strays && next.0 - last.0 > finest {
            waiting.extend([next, middle]);
        } else {
            rows.push(next);
        }
    }
    (0..count).map(|i| rows.iter().map(|(t, row)| Place::new(*t, row[i])).collect()).collect()
}

/// The functions alone, as a notebook shows them.
pub fn plot_as_svg(title: &str, names: &[String], functions: &Functions) -> String {
    let pens = (0..).map(Pen::series);
    let lines = graphs(functions.domain(), |t| row(functions, 0, t)).into_iter().zip(pens.clone());
    let legend: Vec<(String, Pen)> = names.iter().cloned().zip(pens).collect();
    chart(title, functions.domain(), vec![Panel::of_order(0, lines.collect())], &legend).to_svg()
}

impl Plot {
    pub fn run(self) -> Outcome {
        if choose_format(self.output.as_deref(), None, &["svg", "png", "html"])? == "html" {
            if self.sweep.is_some() || self.derivatives > 2 {
                return Err(Failure::Usage(
                    "a page has sliders instead of --sweep, and shows two derivatives".into(),
                ));
            }
            return deliver(self.output.as_deref(), &crate::page::render(&self.source.load()?)?);
        }
        let basis = self.source.load_as_set(self.sweep.as_ref().map(|sweep| sweep.name.as_str()))?;
        let variants = basis.swept(self.sweep.as_ref())?;
        let all = variants.iter().map(|(_, variant)| variant.functions()).collect::<Result<Vec<_>, _>>()?;
        // A colour stands for a function, or in a sweep for a value.
        let pen = |variant: usize, function: usize| {
            Pen::series(if self.sweep.is_some() { variant } else { function })
        };
        let witness = basis.refusal.as_ref().and_then(|refusal| refusal.witness.as_ref()?.t);
        let panel = |order: usize| {
            let drawn = |(variant, functions): (usize, &Functions)| {
                graphs(functions.domain(), |t| row(functions, order, t))
                    .into_iter()
                    .enumerate()
                    .map(move |(function, graph)| (graph, pen(variant, function)))
            };
            let labels = if self.sweep.is_some() { basis.function_names.clone() } else { Vec::new() };
            Panel::of_order(order, all.iter().enumerate().flat_map(drawn).collect())
                .with_fault(witness)
                .with_labels(labels)
        };
        let names = if self.sweep.is_some() {
            variants.iter().map(|(label, _)| label.clone()).collect()
        } else {
            basis.function_names.clone()
        };
        let legend: Vec<(String, Pen)> = names.into_iter().zip((0..).map(Pen::series)).collect();
        let mut picture = chart(
            &basis.title(self.sweep.as_ref()),
            all[0].domain(),
            (0..=usize::from(self.derivatives)).map(panel).collect(),
            &legend,
        );
        if let Some(refusal) = &basis.refusal {
            picture.footnote(crate::unverified::caption(refusal, &basis.parameters), witness.map(|_| FAULT));
        }
        self.output.map_or_else(|| deliver(None, &picture.to_svg()), |path| picture.save(&path))
    }
}
