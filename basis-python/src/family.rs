//! A basis for all values of its parameters, from a spec or from the catalogue.

use basis_catalog::{ENTRIES, Entry};
use basis_compiler::{Compiled, Spec};
use basis_core::{Certificate, Error, Parameter};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::functions::Functions;
use crate::{SpecError, value_error};

type Make = dyn Fn(&[f64]) -> Result<basis_core::Functions, Error> + Send + Sync;

#[pyclass(frozen, module = "basis_compiler._native")]
pub struct Family {
    #[pyo3(get)]
    name: String,
    #[pyo3(get)]
    function_names: Vec<String>,
    parameters: Vec<Parameter>,
    certificate: Certificate,
    make: Box<Make>,
}

#[pyfunction]
pub fn compile(py: Python, text: &str, name: Option<&str>) -> PyResult<Family> {
    let compiled: Compiled = py
        .detach(|| Spec::new("spec", text).compile_one(name))
        .map_err(|error| SpecError::new_err(error.to_string()))?;
    Ok(Family {
        name: compiled.name().into(),
        function_names: compiled.function_names().to_vec(),
        parameters: compiled.parameters().to_vec(),
        certificate: compiled.certificate().clone(),
        make: Box::new(move |values| compiled.functions(values)),
    })
}

#[pyfunction]
pub fn catalog_names() -> Vec<&'static str> {
    ENTRIES.iter().map(|entry| entry.name).collect()
}

#[pyfunction]
pub fn from_catalog(name: &str) -> Option<Family> {
    Entry::find(name).map(|entry| Family {
        name: entry.name.into(),
        function_names: entry.function_names.iter().map(|&name| name.into()).collect(),
        parameters: entry.parameters.to_vec(),
        certificate: entry.certificate.clone(),
        make: Box::new(|values| entry.functions(values)),
    })
}

#[pymethods]
impl Family {
    /// Each one's name, default and range.
    fn parameters(&self) -> Vec<(String, f64, String)> {
        self.parameters.iter().map(|own| (own.name.to_string(), own.default, own.to_string())).collect()
    }

    /// The claims with their grades, the error bounds, and all of it as text.
    fn certificate(&self) -> (Vec<(String, String)>, [f64; 3], String) {
        let claims = self.certificate.entries().map(|(claim, grade)| (claim.to_string(), grade.to_string()));
        (claims.collect(), self.certificate.error_bounds, self.certificate.to_string())
    }

    fn at(&self, values: Vec<f64>) -> PyResult<Functions> {
        (self.make)(&values).map(Functions).map_err(value_error)
    }

    fn by_parameter<'py>(
        &self,
        py: Python<'py>,
        values: Vec<f64>,
        index: usize,
        order: usize,
        ts: PyReadonlyArray1<f64>,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let (parameter, &value) = self
            .parameters
            .iter()
            .zip(&values)
            .nth(index)
            .ok_or(PyValueError::new_err("no such parameter"))?;
        let make = |value: f64| (self.make)(&[&values[..index], &[value], &values[index + 1..]].concat());
        let ts = ts.as_slice()?;
        let mut slopes = vec![0.0; ts.len() * self.function_names.len()];
        py.detach(|| basis_core::by_parameter(parameter, value, make, order, ts, &mut slopes))
            .map_err(value_error)?;
        Ok(slopes.into_pyarray(py))
    }
}
