//! Code that needs no run time: Rust in either precision, and MATLAB.

use super::error::Error;
use crate::certify::{Certified, bound_in_single_precision};
use crate::common::diagnostic::list;
use crate::compiled::steps::Precision;
use crate::compiled::{Compiled, Form};
use crate::emit::standalone::{Body, Standalone, matlab, rust};

/// What to write.
#[derive(Clone, Copy, PartialEq)]
#[allow(missing_docs)]
pub enum Target {
    Rust,
    RustInF32,
    Matlab,
}

/// The code of one basis. A table is written for `values` of its parameters, and a formula for all.
///
/// # Errors
/// If a table with parameters has no values, or no bound can be proved in `f32`.
pub fn standalone(compiled: &Compiled, values: Option<&[f64]>, target: Target) -> Result<String, Error> {
    let precision = if target == Target::RustInF32 { Precision::Single } else { Precision::Double };
    let (name, certified) = (compiled.name(), compiled.certificate.error_bounds);
    let (body, bounds) = match (&compiled.form, values) {
        (Form::Table(table), None) if !table.parameters.is_empty() => {
            let settings = table.parameters.iter().map(|own| format!("`--set {}={}`", own.name, own.default));
            return Err(Error::other(format!(
                "`{name}` is a table over its parameters, and standalone code holds one choice of them; add, for example, {}",
                list(settings)
            )));
        }
        (Form::Table(table), values) => {
            let functions =
                table.at(values.unwrap_or_default()).map_err(|error| Error::other(error.to_string()))?;
            let certified = Certified { functions: &functions, bounds: certified, promise: table.promise };
            let (plain, bounds) = match precision {
                Precision::Double => certified.in_double_precision(),
                Precision::Single => certified.in_single_precision(),
            };
            let is_same = bounds.0 == certified.bounds;
            (Body::Table(plain), Some(if is_same { bounds.0 } else { bounds.rounded_up() }))
        }
        (Form::Program(_), Some(_)) => {
            return Err(Error::other(format!(
                "`{name}` cannot be fixed at these values; leave out --set, and give them to the code"
            )));
        }
        (Form::Program(program), None) if precision == Precision::Single => {
            let single = program.in_single_precision();
            let bounds =
                bound_in_single_precision(&single, &compiled.ranges).map(|bounds| bounds.rounded_up());
            (Body::Program(single), bounds)
        }
        (Form::Program(program), None) => (Body::Program(program.clone()), Some(certified)),
    };
    let Some(bounds) = bounds.filter(|bounds| bounds.iter().all(|bound| bound * precision.epsilon() < 0.1))
    else {
        return Err(Error::other(format!(
            "no useful error bound for `{name}` can be proved in `f32`; leave out --f32, narrow a range, or fix a parameter with --set"
        )));
    };
    let basis = Standalone { compiled, values: values.unwrap_or_default(), body, precision, bounds };
    Ok(if target == Target::Matlab { matlab::function(&basis) } else { rust::item(&basis) })
}
