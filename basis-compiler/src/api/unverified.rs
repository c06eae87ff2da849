//! Compiles a basis whose claims are false or unproved, so that one can look at it.

use std::ops::Bound;

use annotate_snippets::Level;
use basis_runtime::Parameter;

use crate::api::error::Error;
use crate::api::spec::Spec;
use crate::common::diagnostic::{Code, Diagnostic};
use crate::compiled::Compiled;
use crate::driver;
use crate::syntax::ast;

/// Why a basis compiles only without its claims.
pub struct Refusal {
    /// The errors as warnings, with their snippets and with ANSI colours.
    pub warnings: String,
    /// The message of each.
    pub reasons: Vec<String>,
    /// Where one of the claims fails, if that is known.
    pub witness: Option<Counterexample>,
}

/// A place at which a claim is false.
pub struct Counterexample {
    /// A value for each parameter, which the basis accepts.
    pub parameters: Vec<f64>,
    /// `None` if the claim is not about one `t`.
    pub t: Option<f64>,
}

/// One basis as [`Spec::compile_one`] gives it; or, if only its claims prevent that, without them and with the reasons.
///
/// # Errors
/// Those of [`Spec::compile_one`], if the basis does not compile without its claims either.
pub fn compile_unverified(spec: &Spec, name: Option<&str>) -> Result<(Compiled, Option<Refusal>), Error> {
    let basis = spec.pick(name)?;
    let errors = match driver::compile(basis, |_| {}) {
        // A proof that runs out of work is a `Limit`. Only the second try tells it from the other limits.
        Err(errors) if errors.iter().all(|error| matches!(error.code(), Code::Unverified | Code::Limit)) => {
            errors
        }
        outcome => return spec.conclude(outcome).map(|compiled| (compiled, None)),
    };
    let second_try = driver::compile(&ast::Basis { ignores_claims: true, ..basis.clone() }, |_| {});
    let compiled = spec.conclude(second_try.map_err(|more| [errors.clone(), more].concat()))?;
    let error = spec.error(errors);
    let witnesses = error.diagnostics().iter().filter_map(|error| counterexample(error, &compiled));
    let refusal = Refusal {
        warnings: error.messages_at(&Level::WARNING, true).join("\n\n"),
        reasons: error.diagnostics().iter().map(|error| error.message().into()).collect(),
        // One with a `t` can be marked in a plot.
        witness: witnesses.min_by_key(|witness| witness.t.is_none()),
    };
    Ok((compiled, Some(refusal)))
}

/// The error's witness, unless the basis cannot be made there, as at an open end of a range.
fn counterexample(error: &Diagnostic, compiled: &Compiled) -> Option<Counterexample> {
    let (values, t) = error.witness.as_deref()?;
    // Rounding may have carried a value just past a closed end.
    let clamped = |(&value, parameter): (&f64, &Parameter)| match (parameter.low, parameter.high) {
        (Bound::Included(low), _) if value < low => low,
        (_, Bound::Included(high)) if value > high => high,
        _ => value,
    };
    let parameters: Vec<f64> = values.iter().zip(compiled.parameters()).map(clamped).collect();
    let [start, end] = compiled.functions(&parameters).ok()?.domain();
    Some(Counterexample { parameters, t: t.map(|t| t.clamp(start, end)) })
}
