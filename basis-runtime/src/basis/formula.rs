//! A basis whose code is its formulas, as generated code and the compiler make it.

use core::marker::PhantomData;

use super::functions::{Facts, Form};
use super::{Error, Functions, Parameter};
use crate::kernel::formula::stored::{Formula, Stored, of_order};
use crate::kernel::formula::{Constants, Formulas, MOST_CONSTANTS, Source};

#[inline(always)]
const fn stored<F: Formula<N>, const N: usize>(constants: Constants, facts: Facts) -> Functions {
    let formulas = Formulas { source: Source::Stored(&Stored::<F, N>(PhantomData)), constants };
    Functions { form: Form::Formulas(formulas), sum_to_one: F::OUTLINE.shape.sum_to_one, facts }
}

/// The functions of a basis without parameters.
pub const fn fixed<F: Formula<N>, const N: usize>(facts: Facts) -> Functions {
    stored::<F, N>([0.0; MOST_CONSTANTS], facts)
}

/// The functions for parameter values that are known to be in range.
#[inline(always)]
pub fn prepared<F: Formula<N>, const N: usize>(values: &[f64], facts: Facts) -> Functions {
    stored::<F, N>(F::prepare(values), facts)
}

/// Tells whether there is a value for each parameter, and each is in range.
#[inline(always)]
pub fn check(parameters: &[Parameter], values: &[f64]) -> Result<(), Error> {
    Error::check_count("parameters", parameters.len(), values.len())?;
    parameters.iter().zip(values).try_for_each(|(parameter, &value)| parameter.check(value))
}

/// As [`Functions::derivative`], for functions that `F` made. The formula is inlined.
#[inline(always)]
pub fn derivative<F: Formula<N>, const N: usize>(functions: &Functions, order: usize, t: f64) -> [f64; N] {
    #[cold]
    #[inline(never)]
    fn otherwise<const N: usize>(functions: &Functions, order: usize, t: f64) -> [f64; N] {
        functions.at(order, t)
    }
    match (&functions.form, F::OUTLINE.reach.get(order)) {
        (Form::Formulas(formulas), Some(&[low, high])) if low < t && t < high => {
            of_order::<F, N>(&formulas.constants, order, t)
        }
        _ => otherwise(functions, order, t),
    }
}

/// The functions of formulas that the compiler interprets.
#[cfg(target_has_atomic = "ptr")]
pub fn interpreted(
    code: alloc::sync::Arc<dyn crate::kernel::formula::Code>,
    constants: Constants,
    facts: Facts,
) -> Functions {
    let sum_to_one = code.outline().shape.sum_to_one;
    Functions { form: Form::Formulas(Formulas { source: Source::Made(code), constants }), sum_to_one, facts }
}
