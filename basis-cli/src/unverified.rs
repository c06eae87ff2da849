//! What `--unverified` tells of a basis whose claims were refused.

use std::io::Write;

use basis_compiler::__private::{Counterexample, Refusal};
use basis_core::Parameter;
use serde_json::{Map, Value, json};

use crate::output::note;
use crate::picture::label;

/// `k = 0.3, d = 2`.
fn settings(witness: &Counterexample, parameters: &[Parameter]) -> String {
    let setting = |(parameter, &value): (&Parameter, _)| format!("{} = {}", parameter.name, label(value));
    parameters.iter().zip(&witness.parameters).map(setting).collect::<Vec<_>>().join(", ")
}

pub fn warn(refusal: &Refusal, parameters: &[Parameter]) {
    _ = writeln!(anstream::stderr(), "{}\n", refusal.warnings);
    note("the basis is unverified: it was compiled without its claims");
    if let Some(witness) = refusal.witness.as_ref().filter(|_| !parameters.is_empty()) {
        note(&format!(
            "parameters that you do not set are those at which a claim fails: {}",
            settings(witness, parameters)
        ));
    }
}

/// One line for a picture. It names the witness's parameters, since others may be drawn.
pub fn caption(refusal: &Refusal, parameters: &[Parameter]) -> String {
    let Some(witness) = &refusal.witness else { return "Unverified: a claim is false or unproved".into() };
    let at = witness.t.map(|t| format!(" at t = {}", label(t))).unwrap_or_default();
    let lead = if parameters.is_empty() { "" } else { " for " };
    format!("Unverified: a claim fails{at}{lead}{}", settings(witness, parameters))
}

pub fn as_json(refusal: &Refusal, parameters: &[Parameter]) -> Value {
    let witness = refusal.witness.as_ref().map(|witness| {
        let names = parameters.iter().map(|parameter| parameter.name.to_string());
        let values: Map<_, _> = names.zip(witness.parameters.iter().map(|value| json!(value))).collect();
        json!({"parameters": values, "t": witness.t})
    });
    json!({"reasons": refusal.reasons, "witness": witness})
}
