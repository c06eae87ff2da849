//! The result of compiling one basis.

pub(crate) mod plain;
pub(crate) mod program;
pub(crate) mod steps;
pub(crate) mod table;

use basis_runtime::__v1::Shape;
use basis_runtime::{Certificate, Functions, Parameter};

use crate::solve::Ranges;
use program::Program;
use table::Table;

/// A verified basis, ready to evaluate or to emit.
#[derive(Clone)]
pub struct Compiled {
    pub(crate) name: String,
    pub(crate) function_names: Vec<String>,
    pub(crate) certificate: Certificate,
    pub(crate) visibility: String,
    pub(crate) docs: Vec<String>,
    pub(crate) parameter_docs: Vec<Vec<String>>,
    /// For each parameter that has indices, its name without them.
    pub(crate) families: Vec<Option<String>>,
    pub(crate) form: Form,
    pub(crate) ranges: Ranges,
    pub(crate) expectations: Vec<Expectation>,
}

/// What the code of a basis is.
#[derive(Clone)]
pub(crate) enum Form {
    Table(Table),
    Program(Program),
}

impl Form {
    pub(crate) fn at(&self, parameters: &[f64]) -> Result<Functions, basis_runtime::Error> {
        match self {
            Self::Table(table) => table.at(parameters),
            Self::Program(program) => program.at(parameters),
        }
    }

    pub(crate) fn shape(&self) -> Shape {
        match self {
            Self::Table(table) => table.shape,
            Self::Program(program) => program.outline.shape,
        }
    }

    pub(crate) fn has_moving_domain(&self) -> bool {
        matches!(self, Self::Table(table) if table.domain.is_some())
    }
}

/// What a generated type's tests expect at one set of parameter values.
#[derive(Clone)]
pub(crate) struct Expectation {
    pub parameters: Vec<f64>,
    /// A `t`, an order of derivative, and each function's value.
    pub values: Vec<(f64, usize, Vec<f64>)>,
    pub equations: Vec<StatedEquation>,
    pub relations: Vec<StatedRelation>,
}

/// One of the spec's relations at one `t`: `excess` must be zero, or else not negative.
#[derive(Clone)]
pub(crate) struct StatedRelation {
    pub text: String,
    pub is_equation: bool,
    pub excess: Formula,
}

/// Arithmetic on the functions' values.
#[derive(Clone)]
pub(crate) enum Formula {
    /// A number, rounded to `f64`.
    Number(f64),
    /// A derivative of order 2 or less, at a `t` in the domain that has been rounded to `f64`.
    Function { function: usize, order: usize, t: f64 },
    /// The sign is one of `+`, `-`, `*` and `/`.
    Operation(char, Box<[Formula; 2]>),
}

#[derive(Clone)]
pub(crate) struct StatedEquation {
    pub text: String,
    /// Each a factor, a function, an order of derivative and a `t`.
    pub terms: Vec<(f64, usize, usize, f64)>,
    pub right: f64,
}

impl Compiled {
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
        match &self.form {
            Form::Table(table) => &table.parameters,
            Form::Program(program) => &program.parameters,
        }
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
    pub fn functions(&self, parameters: &[f64]) -> Result<Functions, basis_runtime::Error> {
        self.form.at(parameters)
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
