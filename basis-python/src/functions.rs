//! A basis at one choice of its parameters, and the B-splines of such bases.

use basis_core::SplineSpace;
use numpy::{PyReadonlyArray1, PyReadwriteArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::value_error;

#[pyclass(frozen, module = "basis_compiler._native")]
pub struct Functions(pub basis_core::Functions);

/// Has `task` fill `values`, which must hold a row of `width` for each of `ts`, with the lock released.
fn fill(
    width: usize,
    ts: PyReadonlyArray1<f64>,
    mut values: PyReadwriteArray1<f64>,
    task: impl FnOnce(&[f64], &mut [f64]) + Send,
) -> PyResult<()> {
    let (py, ts, values) = (ts.py(), ts.as_slice()?, values.as_slice_mut()?);
    if values.len() != width * ts.len() {
        return Err(PyValueError::new_err("the output must have a row for each t"));
    }
    py.detach(|| task(ts, values));
    Ok(())
}

#[pymethods]
impl Functions {
    fn domain(&self) -> (f64, f64) {
        self.0.domain().into()
    }

    fn derivative(
        &self,
        order: usize,
        ts: PyReadonlyArray1<f64>,
        values: PyReadwriteArray1<f64>,
    ) -> PyResult<()> {
        fill(self.0.count(), ts, values, |ts, values| self.0.derivative_many(order, ts, values))
    }

    fn integrals(&self) -> Vec<f64> {
        self.0.integrals()
    }

    fn gram(&self, row_order: usize, column_order: usize) -> PyResult<Vec<Vec<f64>>> {
        let matrix = self.0.gram(row_order, column_order).map_err(value_error)?;
        Ok(matrix.row_iter().map(|row| row.iter().copied().collect()).collect())
    }

    fn svg(&self, title: &str, names: Vec<String>) -> String {
        basis_cli::plot_as_svg(title, &names, &self.0)
    }
}

#[pyclass(frozen, module = "basis_compiler._native")]
pub struct Space(SplineSpace);

#[pymethods]
impl Space {
    #[new]
    fn new(
        breaks: Vec<f64>,
        bases: Vec<PyRef<Functions>>,
        smoothness: Vec<i32>,
        is_periodic: bool,
    ) -> PyResult<Self> {
        let bases: Vec<_> = bases.iter().map(|basis| basis.0.clone()).collect();
        let make = if is_periodic { SplineSpace::periodic } else { SplineSpace::clamped };
        make(&breaks, bases, &smoothness).map(Self).map_err(value_error)
    }

    fn dimension(&self) -> usize {
        self.0.dimension()
    }

    fn derivative(
        &self,
        order: usize,
        ts: PyReadonlyArray1<f64>,
        values: PyReadwriteArray1<f64>,
    ) -> PyResult<()> {
        fill(self.0.dimension(), ts, values, |ts, values| {
            for (&t, row) in ts.iter().zip(values.chunks_exact_mut(self.0.dimension())) {
                row.fill(if t.is_nan() { t } else { 0.0 });
                self.0.derivative(order, t).iter().for_each(|(index, value)| row[index] += value);
            }
        })
    }

    fn integrals(&self, py: Python) -> Vec<f64> {
        py.detach(|| self.0.integrals())
    }

    /// The rows, the columns and the values of the entries that are not zero.
    fn gram(
        &self,
        py: Python,
        row_order: usize,
        column_order: usize,
    ) -> PyResult<(Vec<usize>, Vec<usize>, Vec<f64>)> {
        Ok(py.detach(|| self.0.gram(row_order, column_order)).map_err(value_error)?.entries().collect())
    }
}
