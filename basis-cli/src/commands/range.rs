use std::path::PathBuf;

use basis_compiler::__private::{Reach, range};
use serde_json::json;

use crate::failure::Outcome;
use crate::output::{choose_format, deliver};
use crate::spec_file::read_spec;

/// Find how far a parameter can go from its default, with a proof
///
/// The result is the largest interval, within the declared range, on which the basis exists and its claims hold
/// for all values of the other parameters.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  basis range specs/jacobi.basis k --name Jacobi\n  basis range wide.basis alpha --json"
)]
pub struct Range {
    /// A .basis file. Its claims need not hold over all of the declared range
    spec: PathBuf,
    /// The parameter to vary
    parameter: String,
    /// The basis, if the file holds several
    #[arg(long)]
    name: Option<String>,
    /// Print the interval as JSON
    #[arg(long)]
    json: bool,
    /// Write to a .txt or .json file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Range {
    pub fn run(self) -> Outcome {
        let format = choose_format(self.output.as_deref(), self.json.then_some("json"), &["txt", "json"])?;
        let spec = read_spec(&self.spec)?;
        let [low, high] = crate::progress::showing(|| range(&spec, self.name.as_deref(), &self.parameter))?;
        let report =
            if format == "json" { as_json(&low, &high) } else { as_text(&self.parameter, &low, &high) };
        deliver(self.output.as_deref(), &report)
    }
}

fn as_text(parameter: &str, low: &Reach, high: &Reach) -> String {
    let beyond = |side: &str, reach: &Reach| match &reach.fails {
        Some((value, reason)) => format!("{side}: fails at {parameter} = {value}, where {reason}"),
        None => format!("{side}: holds to the declared end"),
    };
    let [low_sign, high_sign] = [low, high].map(|reach| if reach.is_open { "<" } else { "<=" });
    let proved = format!("proved for {} {low_sign} {parameter} {high_sign} {}", low.holds, high.holds);
    [vec![proved, beyond("below", low), beyond("above", high)], assumptions(low, high)].concat().join("\n")
}

fn assumptions(low: &Reach, high: &Reach) -> Vec<String> {
    let further = high.assumptions.iter().filter(|assumption| !low.assumptions.contains(assumption));
    low.assumptions.iter().chain(further).cloned().collect()
}

fn as_json(low: &Reach, high: &Reach) -> String {
    let side = |reach: &Reach| {
        let (fails, reason) = reach.fails.clone().unzip();
        json!({"holds": reach.holds, "fails": fails, "reason": reason})
    };
    format!("{:#}", json!({"low": side(low), "high": side(high), "remarks": assumptions(low, high)}))
}
