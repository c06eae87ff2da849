//! Values given from outside a spec, as in `--set k=sqrt(0.3)`.

use basis_runtime::Parameter;

use crate::api::error::Error;
use crate::common::diagnostic::{Diagnostic, list};
use crate::common::limits::{PRECISIONS, Work};
use crate::evaluate::{Evaluator, Machine};
use crate::graph::Graph;
use crate::number::{Ball, Number, Precise};
use crate::regularise::regularise_constant;
use crate::resolve::resolve_constant;
use crate::solve::undefined;
use crate::syntax::{parse_expression, plain_name};

/// The `f64` nearest a constant expression of the spec language.
///
/// # Errors
/// If the text is no such expression, or has no finite value.
pub fn constant(text: &str) -> Result<f64, Error> {
    exact_constant(text).map(|value| if value.is_nonzero() { value.to_f64() } else { 0.0 })
}

pub(crate) fn exact_constant(text: &str) -> Result<Ball, Error> {
    let failed = |error: &Diagnostic| {
        Error::other(format!("`{}` is not a number: {}", text.escape_debug(), error.message()))
    };
    let expr = parse_expression(text).map_err(|error| failed(&error))?;
    let mut graph = Graph::new();
    let constant = resolve_constant(&expr, &mut graph).and_then(|node| regularise_constant(graph, node));
    let (graph, node) = constant.map_err(|errors| failed(&errors[0]))?;
    let machine = Machine::new(&graph, Work::new(0));
    let evaluator = Evaluator::new(&machine, PRECISIONS[PRECISIONS.len() - 1], Vec::new());
    let value = evaluator.constant(node);
    if value.is_known() {
        Ok(value)
    } else {
        Err(failed(&undefined(&graph, evaluator.constant_fault(node), 0.0, "")))
    }
}

/// A name as it is known outside a spec: `λ[3]` is `lambda3`.
#[must_use]
pub fn setting_name(name: &str) -> String {
    plain_name(name).replace("][", "_").replace(',', "_").replace('-', "m").replace(['[', ']', ' '], "")
}

/// Each parameter's setting, if it has one.
pub(crate) fn match_settings<'s>(
    parameters: &[Parameter],
    settings: &[(&str, &'s str)],
) -> Result<Vec<Option<&'s str>>, Error> {
    let mut texts = vec![None; parameters.len()];
    for (name, text) in settings {
        let Some(index) = parameters.iter().position(|parameter| parameter.name == setting_name(name)) else {
            let known = if parameters.is_empty() {
                "none".into()
            } else {
                list(parameters.iter().map(|parameter| format!("`{}`", parameter.name)))
            };
            return Err(Error::other(format!("there is no parameter `{name}`; this basis has {known}")));
        };
        if texts[index].replace(*text).is_some() {
            return Err(Error::other(format!("`{name}` is set twice")));
        }
    }
    Ok(texts)
}

/// The parameters' values: their settings, or their defaults.
///
/// # Errors
/// If a setting names no parameter, repeats one, or is not a number.
pub fn parameter_values(parameters: &[Parameter], settings: &[(&str, &str)]) -> Result<Vec<f64>, Error> {
    parameters
        .iter()
        .zip(match_settings(parameters, settings)?)
        .map(|(parameter, text)| text.map_or(Ok(parameter.default), constant))
        .collect()
}
