//! A basis compiled for single values of some parameters, which can be far quicker than for their whole ranges.

use basis_runtime::Parameter;

use super::error::Error;
use super::setting::{match_settings, parameter_values};
use super::spec::{Spec, with_settings};
use crate::compiled::Compiled;
use crate::driver::{pipeline, setup};

/// A basis in which some parameters have become constants.
pub struct Fixed {
    #[allow(missing_docs)]
    pub basis: Compiled,
    /// All that the spec declares.
    pub parameters: Vec<Parameter>,
    /// For each of those, whether it is one of the constants.
    pub is_fixed: Vec<bool>,
}

/// Compiles a basis with those of `settings` fixed that name its parameters, and that are not `varied`.
///
/// There is no answer if there are none, or if the formulas need the whole range, as they do at a degenerate value.
///
/// # Errors
/// If a value is out of range, or a claim is false for these values.
pub fn compile_fixed(
    spec: &Spec,
    name: Option<&str>,
    settings: &[(&str, &str)],
    is_varied: impl Fn(&[Parameter], usize) -> bool,
) -> Result<Option<Fixed>, Error> {
    let basis = spec.pick(name)?;
    let Some(parameters) = setup::declared_parameters(basis).filter(|_| !settings.is_empty()) else {
        return Ok(None);
    };
    let (Ok(texts), Ok(values)) =
        (match_settings(&parameters, settings), parameter_values(&parameters, settings))
    else {
        return Ok(None);
    };
    let is_fixed: Vec<bool> =
        (0..texts.len()).map(|index| texts[index].is_some() && !is_varied(&parameters, index)).collect();
    let mut fixed = Vec::new();
    for index in (0..texts.len()).filter(|&index| is_fixed[index]) {
        parameters[index].check(values[index]).map_err(|error| Error::other(error.to_string()))?;
        fixed.extend(texts[index].map(|text| (&*parameters[index].name, text)));
    }
    if fixed.is_empty() {
        return Ok(None);
    }
    let spec = with_settings(spec, basis, &fixed)?;
    match pipeline::as_written(spec.pick(name)?) {
        Err(errors) if errors.iter().all(|error| error.witness.is_none()) => Ok(None),
        outcome => spec.conclude(outcome).map(|basis| Some(Fixed { basis, parameters, is_fixed })),
    }
}
