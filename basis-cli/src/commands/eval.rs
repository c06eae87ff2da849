use std::path::PathBuf;

use basis_core::Functions;
use serde_json::{Value, json};

use crate::failure::Outcome;
use crate::output::{choose_format, csv_line, deliver, note, number};
use crate::source::{ViewedSource, real};

/// Print the functions' values as CSV or JSON
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  basis eval specs/jacobi.basis --name Jacobi --set k=0.5 --at 0,0.3,1\n  basis eval specs/jacobi.basis --name Rope --order 1 --samples 101 -o slopes.csv\n  basis eval Jacobi --by k --at 0.3"
)]
pub struct Eval {
    #[command(flatten)]
    source: ViewedSource,
    /// The values of t
    #[arg(long, value_name = "T,…", value_delimiter = ',', allow_hyphen_values = true, value_parser = real, conflicts_with = "samples")]
    at: Vec<f64>,
    /// Use this many evenly spaced values of t
    #[arg(long, default_value_t = 11, value_parser = clap::value_parser!(u32).range(2..=1_000_000))]
    samples: u32,
    /// The order of derivative
    #[arg(long, default_value_t = 0)]
    order: usize,
    /// Differentiate once more, by this parameter
    #[arg(long, value_name = "NAME")]
    by: Option<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Write to a .csv or .json file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

/// `count` values from one end to the other, both exactly.
pub fn evenly_spaced([start, end]: [f64; 2], count: usize) -> Vec<f64> {
    (0..count - 1)
        .map(|index| start + (end - start) * index as f64 / (count - 1) as f64)
        .chain([end])
        .collect()
}

/// The functions' derivatives of `order` at `t`.
pub fn row(functions: &Functions, order: usize, t: f64) -> Vec<f64> {
    let mut row = vec![0.0; functions.count()];
    functions.derivative(order, t, &mut row);
    row
}

impl Eval {
    pub fn run(self) -> Outcome {
        let format = choose_format(self.output.as_deref(), self.json.then_some("json"), &["csv", "json"])?;
        let basis = self.source.load_as_set(self.by.as_deref())?;
        let functions = basis.functions()?;
        let ts = if self.at.is_empty() {
            evenly_spaced(functions.domain(), self.samples as usize)
        } else {
            self.at
        };
        ts.iter().try_for_each(|&t| functions.check(t))?;
        let (values, error) = match &self.by {
            Some(name) => {
                basis.by_parameter(name, self.order, &ts).map(|(values, error)| (values, Some(error)))?
            }
            None => (ts.iter().flat_map(|&t| row(&functions, self.order, t)).collect(), None),
        };
        let rows = ts.iter().zip(values.chunks(functions.count()));
        let text = if format == "json" {
            let rows: Value = rows.map(|(t, row)| json!({"t": t, "values": row})).collect();
            let mut fields = json!({"order": self.order, "at": rows});
            if let Some(name) = &self.by {
                (fields["by"], fields["estimated_error"]) = (json!(name), json!(error));
            }
            format!("{:#}", basis.report(fields))
        } else {
            error.inspect(|error| {
                note(&format!("these are measured, and not proved; their estimated error is {error:.0e}"))
            });
            let head = csv_line(["t".into()].into_iter().chain(basis.function_names.iter().cloned()));
            let lines = rows.map(|(t, row)| csv_line([t].into_iter().chain(row).copied().map(number)));
            [head].into_iter().chain(lines).collect()
        };
        deliver(self.output.as_deref(), &text)
    }
}
