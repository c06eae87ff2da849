//! The order of the stages, and all retrying: from a syntax tree to a verified basis, or to its errors.

mod accuracy;
mod advice;
mod certificate;
mod claims;
pub(crate) mod comparison;
mod conditions;
mod ends;
mod expectations;
mod narrowing;
mod outline;
pub(crate) mod pipeline;
pub(crate) mod program;
mod program_claims;
mod program_points;
pub(crate) mod range;
mod refutation;
mod remarks;
mod report;
mod result;
pub(crate) mod setup;
mod singularities;
mod stated_tests;
mod statements;
mod tuning;

use crate::compiled::Compiled;
use crate::syntax::ast;
use setup::Errors;

/// `on_refusal` is given the errors before a search for advice starts, since that can take long.
pub(crate) fn compile(basis: &ast::Basis, on_refusal: impl FnOnce(&Errors)) -> Result<Compiled, Errors> {
    pipeline::as_written(basis).map_err(|errors| advice::with_working_lines(basis, errors, on_refusal))
}
