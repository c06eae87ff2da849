use std::ops::Bound;
use std::path::PathBuf;

use basis_compiler::__private::form_of;
use basis_compiler::Compiled;
use basis_core::Parameter;
use serde_json::{Value, json};

use crate::failure::Outcome;
use crate::output::{choose_format, deliver};

/// Solve and verify specs, and print what is proved
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  basis check specs/jacobi.basis\n  basis check specs/jacobi.basis --name Rope --json"
)]
pub struct Check {
    /// .basis files
    #[arg(required = true)]
    specs: Vec<PathBuf>,
    /// Check only this basis
    #[arg(long)]
    name: Option<String>,
    /// Replace a constant before checking, such as n=7
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = crate::source::setting)]
    settings: Vec<(String, String)>,
    /// Print the certificates as JSON
    #[arg(long)]
    json: bool,
    /// Write to a .txt or .json file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Check {
    pub fn run(self) -> Outcome {
        let format = choose_format(self.output.as_deref(), self.json.then_some("json"), &["txt", "json"])?;
        let bases = super::compile_all(&self.specs, self.name.as_deref(), &self.settings)?;
        let report = match format {
            "json" => format!("{:#}", json!({"bases": bases.iter().map(as_json).collect::<Value>()})),
            _ => bases.iter().map(as_text).collect::<Vec<_>>().join("\n\n"),
        };
        deliver(self.output.as_deref(), &report)
    }
}

fn as_text(basis: &Compiled) -> String {
    let ranges: String = basis.parameters().iter().map(|parameter| format!("; {parameter}")).collect();
    let (names, (form, size)) = (basis.function_names().join(", "), form_of(basis));
    format!("{}: {names}{ranges}\n{}\n  The code is a {form} of {size}.", basis.name(), basis.certificate())
}

fn as_json(basis: &Compiled) -> Value {
    let end = |end: Bound<f64>| match end {
        Bound::Included(value) => json!({"value": value, "open": false}),
        Bound::Excluded(value) => json!({"value": value, "open": true}),
        Bound::Unbounded => Value::Null,
    };
    let parameter =
        |p: &Parameter| json!({"name": p.name, "default": p.default, "low": end(p.low), "high": end(p.high)});
    let certificate = basis.certificate();
    json!({
        "name": basis.name(),
        "functions": basis.function_names(),
        "parameters": basis.parameters().iter().map(parameter).collect::<Value>(),
        "claims": certificate.entries().map(|(claim, grade)| json!({"claim": claim, "grade": grade.to_string()})).collect::<Value>(),
        "form": form_of(basis).0,
        "error_bounds": certificate.error_bounds,
        "remarks": certificate.remarks.lines().collect::<Value>(),
    })
}
