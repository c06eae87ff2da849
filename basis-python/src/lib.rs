//! The native part of the Python package. `python/basis_compiler` shapes the arrays and makes the classes.

mod family;
mod functions;

use std::ffi::OsString;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

pyo3::create_exception!(
    basis_compiler,
    SpecError,
    PyValueError,
    "A spec has mistakes. The text names each, with its place."
);

fn value_error(error: basis_core::Error) -> PyErr {
    PyValueError::new_err(error.to_string())
}

/// Runs the `basis` command, and returns its exit status.
#[pyfunction]
fn command(py: Python, arguments: Vec<OsString>) -> u8 {
    py.detach(|| basis_cli::run(arguments))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        SpecError, command,
        family::{Family, catalog_names, compile, from_catalog},
        functions::{Functions, Space},
    };
}
