//! Settings that depend on `h`, the length of a spline's span, as in `alpha=2*h`.

use std::ops::Bound;

use basis_compiler::__private::{constant, parameter_values, setting_name};
use basis_core::{Error, Functions};

use crate::failure::Outcome;
use crate::loaded::Loaded;
use crate::source::Setting;

/// A length at which a formula is unlikely to have a pole, for checking how it is written.
const TRIAL_LENGTH: f64 = 0.731_2;

/// Parameters' positions, each with its formula.
pub struct PerSpan(Vec<(usize, String)>);

/// `formula` with `length` for each `h`.
fn with_length(formula: &str, length: f64) -> String {
    let is_word = |character: char| character.is_alphanumeric() || character == '_';
    let words = formula.split_inclusive(|character| !is_word(character));
    words
        .map(|word| match word.strip_prefix('h') {
            Some(rest) if !rest.starts_with(is_word) => format!("({length:?}){rest}"),
            _ => word.into(),
        })
        .collect()
}

/// The settings that do not hold `h`, and those that do.
pub fn split(settings: &[Setting]) -> (Vec<Setting>, Vec<Setting>) {
    settings.iter().cloned().partition(|(_, formula)| with_length(formula, 1.0) == *formula)
}

impl PerSpan {
    pub const NONE: Self = Self(Vec::new());

    pub fn new(basis: &Loaded, settings: &[Setting]) -> Outcome<Self> {
        let mut formulas = Vec::new();
        for (name, formula) in settings {
            for target in basis.targets(name) {
                parameter_values(&basis.parameters, &[(&target, &with_length(formula, TRIAL_LENGTH))])?;
                let index =
                    basis.parameters.iter().position(|parameter| parameter.name == setting_name(&target));
                formulas.extend(index.map(|index| (index, formula.clone())));
            }
        }
        Ok(Self(formulas))
    }

    /// The basis for the span from `from` to `to`.
    pub fn functions(&self, basis: &Loaded, from: f64, to: f64) -> Result<Functions, Error> {
        let mut values = basis.values.clone();
        for (index, formula) in &self.0 {
            let value = constant(&with_length(formula, to - from)).unwrap_or(f64::NAN);
            // From 0.7 to 2.2 is a little more than 1.5 in `f64`, and must not be out of a range that ends there.
            let rounding = 4.0 * f64::EPSILON * value.abs() * from.abs().max(to.abs()) / (to - from);
            let parameter = &basis.parameters[*index];
            let near = |bound: Bound<f64>| match bound {
                Bound::Included(end)
                    if parameter.check(value).is_err() && (value - end).abs() <= rounding =>
                {
                    Some(end)
                }
                _ => None,
            };
            values[*index] = near(parameter.low).or(near(parameter.high)).unwrap_or(value);
        }
        basis.functions_for(&values)
    }
}
