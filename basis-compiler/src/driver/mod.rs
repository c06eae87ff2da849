//! The order of the stages, and all retrying: from a syntax tree to a verified basis, or to its errors.

mod accuracy;
mod advice;
mod certificate;
mod claims;
pub(crate) mod comparison;
mod conditions;
mod ends;
mod expectations;
mod formula;
mod narrowing;
mod outline;
pub(crate) mod pipeline;
pub(crate) mod range;
mod refutation;
mod remarks;
mod report;
mod result;
mod roughness;
pub(crate) mod setup;
mod stated_tests;
mod statements;

use crate::compiled::Compiled;
use crate::syntax::ast;
use setup::Errors;

pub(crate) fn compile(basis: &ast::Basis) -> Result<Compiled, Errors> {
    pipeline::as_written(basis).map_err(|errors| advice::with_working_ranges(basis, errors))
}
