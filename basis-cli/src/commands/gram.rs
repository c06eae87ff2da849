use std::path::PathBuf;

use serde_json::json;

use crate::failure::Outcome;
use crate::output::{choose_format, csv_line, deliver, number};
use crate::source::ViewedSource;

/// Print the integrals of the products of two derivatives: a mass or a stiffness matrix
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  basis gram Jacobi --set k=0.5\n  basis gram Tension --set alpha=100 --orders 2,2 --json"
)]
pub struct Gram {
    #[command(flatten)]
    source: ViewedSource,
    /// The order of derivative for the rows, and for the columns
    #[arg(long, value_name = "R,S", default_value = "0,0", value_parser = orders)]
    orders: [usize; 2],
    /// Print JSON, which also has the integral of each function
    #[arg(long)]
    json: bool,
    /// Write to a .csv or .json file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub fn orders(text: &str) -> Result<[usize; 2], String> {
    let orders: Option<Vec<usize>> = text.split(',').map(|order| order.trim().parse().ok()).collect();
    orders.and_then(|orders| orders.try_into().ok()).ok_or("write two whole numbers, such as 2,2".into())
}

impl Gram {
    pub fn run(self) -> Outcome {
        let format = choose_format(self.output.as_deref(), self.json.then_some("json"), &["csv", "json"])?;
        let basis = self.source.load_as_set(None)?;
        let functions = basis.functions()?;
        let matrix = functions.gram(self.orders[0], self.orders[1])?;
        let rows: Vec<Vec<f64>> = matrix.row_iter().map(|row| row.iter().copied().collect()).collect();
        let text = if format == "json" {
            let fields = json!({"orders": self.orders, "matrix": rows, "integrals": functions.integrals()});
            format!("{:#}", basis.report(fields))
        } else {
            let lines = rows.into_iter().map(|row| csv_line(row.into_iter().map(number)));
            [csv_line(basis.function_names.clone())].into_iter().chain(lines).collect()
        };
        deliver(self.output.as_deref(), &text)
    }
}
