//! Puts a finished basis together.

use basis_runtime::Certificate;

use super::expectations::expectations;
use super::setup::Errors;
use crate::compiled::{Compiled, Form};
use crate::solve::{Ranges, Solver};
use crate::syntax::ast;

pub(super) fn compiled(
    basis: &ast::Basis,
    solver: &Solver,
    ranges: &Ranges,
    certificate: Certificate,
    form: Form,
) -> Result<Compiled, Errors> {
    let problem = solver.problem;
    let expectations = expectations(solver, ranges, &form)
        .map_err(|failure| vec![solver.explain(failure, &ranges.defaults)])?;
    Ok(Compiled {
        name: basis.name.text.clone(),
        function_names: problem.names.clone(),
        certificate,
        visibility: basis.visibility.clone(),
        docs: basis.docs.clone(),
        parameter_docs: problem.parameters.iter().map(|parameter| parameter.docs.clone()).collect(),
        families: problem.parameters.iter().map(|parameter| parameter.family.clone()).collect(),
        form,
        ranges: ranges.clone(),
        expectations,
    })
}
