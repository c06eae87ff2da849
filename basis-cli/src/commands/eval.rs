use std::path::PathBuf;

use basis_core::Functions;
use serde_json::{Map, Value, json};

use crate::failure::Outcome;
use crate::output::{choose_format, csv_line, deliver, number};
use crate::source::{ViewedSource, real};

/// Print the functions' values as CSV or JSON
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  basis eval specs/jacobi.basis --name Jacobi --set k=0.5 --at 0,0.3,1\n  basis eval specs/jacobi.basis --name Rope --order 1 --samples 101 -o slopes.csv"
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
        let basis = self.source.load_as_set(None)?;
        let functions = basis.functions()?;
        let ts = if self.at.is_empty() {
            evenly_spaced(functions.domain(), self.samples as usize)
        } else {
            self.at
        };
        ts.iter().try_for_each(|&t| functions.check(t))?;
        let row = |t: f64| row(&functions, self.order, t);
        let text = if format == "json" {
            let parameters: Map<_, _> = basis
                .parameters
                .iter()
                .zip(&basis.values)
                .map(|(parameter, value)| (parameter.name.to_string(), json!(value)))
                .collect();
            let rows: Value = ts.iter().map(|&t| json!({"t": t, "values": row(t)})).collect();
            let mut report = json!({"name": basis.name, "parameters": parameters, "functions": basis.function_names, "order": self.order, "at": rows});
            if let Some(refusal) = &basis.refusal {
                report["unverified"] = crate::unverified::as_json(refusal, &basis.parameters);
            }
            format!("{report:#}")
        } else {
            let head = csv_line(["t".into()].into_iter().chain(basis.function_names.iter().cloned()));
            [head]
                .into_iter()
                .chain(ts.iter().map(|&t| csv_line([t].into_iter().chain(row(t)).map(number))))
                .collect()
        };
        deliver(self.output.as_deref(), &text)
    }
}
