use basis_core::{Certificate, Functions, Parameter};

use crate::diagnostic::Diagnostic;
use crate::emit::self_test::{Expectation, expectations};
use crate::evaluate::Machine;
use crate::fit::Approximation;
use crate::limits::Work;
use crate::problem::Problem;
use crate::resolve::resolve;
use crate::solve::Ranges;
use crate::solve::Solver;
use crate::syntax::ast;
use crate::verify::{Verified, verify};

/// A verified basis, ready to evaluate or to emit.
#[derive(Clone)]
pub struct Compiled {
    name: String,
    function_names: Vec<String>,
    certificate: Certificate,
    pub(crate) visibility: String,
    pub(crate) docs: Vec<String>,
    pub(crate) parameter_docs: Vec<Vec<String>>,
    pub(crate) approximation: Approximation,
    pub(crate) expectations: Vec<Expectation>,
}

/// Resolves `basis` and hands its solver to `task`.
pub(crate) fn with_solver<T>(
    basis: &ast::Basis,
    task: impl FnOnce(&Solver) -> Result<T, Vec<Diagnostic>>,
) -> Result<T, Vec<Diagnostic>> {
    let problem: Problem = resolve(basis)?;
    let machine = Machine::new(&problem.graph, Work::new(problem.nonlinear_parameters().len()));
    task(&Solver::new(&problem, &machine))
}

impl Compiled {
    pub(crate) fn new(basis: &ast::Basis) -> Result<Self, Vec<Diagnostic>> {
        with_solver(basis, |solver| {
            let ranges = Ranges::new(solver)?;
            let Verified { approximation, certificate, anchors } = verify(solver, &ranges)?;
            let expectations = expectations(solver, &anchors, &ranges)
                .map_err(|failure| vec![solver.explain(failure, &ranges.defaults)])?;
            Ok(Self {
                name: basis.name.text.clone(),
                function_names: solver.problem.names.clone(),
                certificate,
                visibility: basis.visibility.clone(),
                docs: basis.docs.clone(),
                parameter_docs: solver
                    .problem
                    .parameters
                    .iter()
                    .map(|parameter| parameter.docs.clone())
                    .collect(),
                approximation,
                expectations,
            })
        })
    }

    /// The name of the basis and of its type.
    #[must_use]
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The names of the functions, in order.
    #[must_use]
    pub fn function_names(&self) -> &[String] {
        &self.function_names
    }

    /// The run-time parameters, in the order in which they are declared.
    #[must_use]
    pub fn parameters(&self) -> &[Parameter] {
        &self.approximation.parameters
    }

    /// What was proved and what was checked.
    #[must_use]
    pub fn certificate(&self) -> &Certificate {
        &self.certificate
    }

    /// The functions for these parameter values: bit for bit those of the generated type.
    ///
    /// # Errors
    /// If a value is out of range, or there is not one for each parameter.
    pub fn functions(&self, parameters: &[f64]) -> Result<Functions, basis_core::Error> {
        self.approximation.with_table(|table| table.at(parameters))
    }
}

impl std::fmt::Debug for Compiled {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Compiled")
            .field("name", &self.name)
            .field("certificate", &self.certificate)
            .finish_non_exhaustive()
    }
}
