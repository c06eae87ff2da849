//! Control points for a curve that lies in a basis's space (Miura et al. 2026, Eq. 79).

use alloc::{vec, vec::Vec};
use core::f64::consts::PI;

use nalgebra::{DMatrix, Point};

use crate::{Basis, Curve, Error, Functions};

/// The residual that is put down to rounding, relative to the largest coordinate.
const TOLERANCE: f64 = 1e-13;

impl<const D: usize> Curve<D> {
    /// The curve on `basis` that equals `function` over the basis's domain.
    ///
    /// The two are compared at several hundred values of `t`, which is not a proof. Where the
    /// functions are dependent, the control points of least norm are returned.
    ///
    /// # Errors
    /// [`Error::NotInSpace`], with the residual, if the closest curve is farther from `function` than
    /// 1e-13 of its largest coordinate; [`Error::NotFiniteAt`] if `function` is not finite.
    pub fn represent<const N: usize>(
        basis: impl Basis<N>,
        function: impl Fn(f64) -> Point<f64, D>,
    ) -> Result<Self, Error> {
        Self::represent_in(basis.functions(), function)
    }

    pub(crate) fn represent_in(
        functions: &Functions,
        function: impl Fn(f64) -> Point<f64, D>,
    ) -> Result<Self, Error> {
        let ts = sample_places(functions);
        let mut values = vec![0.0; ts.len() * functions.count()];
        for (&t, row) in ts.iter().zip(values.chunks_exact_mut(functions.count())) {
            functions.derivative(0, t, row);
        }
        let matrix = DMatrix::from_row_slice(ts.len(), functions.count(), &values);
        let points: Vec<Point<f64, D>> = ts.iter().map(|&t| function(t)).collect();
        if let Some(index) = points.iter().position(|point| !point.iter().all(|x| x.is_finite())) {
            return Err(Error::NotFiniteAt { t: ts[index] });
        }
        let size = points.iter().map(|point| point.coords.amax()).fold(f64::MIN_POSITIVE, f64::max);
        let targets = DMatrix::from_fn(ts.len(), D, |row, j| points[row][j]);

        let controls = least_squares(&matrix, &targets);
        let misses = (&matrix * &controls - targets) / size;
        let distances = misses.row_iter().map(|miss| miss.norm()).zip(ts);
        let (miss, t) = distances.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
        if miss > TOLERANCE || miss.is_nan() {
            return Err(Error::NotInSpace { residual: miss * size, t });
        }
        Ok(Self::fold(
            functions,
            controls.row_iter().map(|row| Point::from(core::array::from_fn(|j| row[j]))).collect(),
        ))
    }
}

/// Chebyshev points on each of the basis's own pieces, which follow its thin layers.
fn sample_places(functions: &Functions) -> Vec<f64> {
    let breaks: Vec<f64> = functions.orders[0].breaks().collect();
    let count = (401 / (breaks.len() - 1)).max(2 * functions.count() + 1);
    let share = |i: usize| (1.0 - libm::cos(PI * i as f64 / count as f64)) / 2.0;
    let inner =
        breaks.windows(2).flat_map(|ends| (0..count).map(|i| ends[0] + (ends[1] - ends[0]) * share(i)));
    inner.chain([functions.domain()[1]]).collect()
}

/// The solution of least norm, refined until the decomposition's own error is gone.
pub(crate) fn least_squares(matrix: &DMatrix<f64>, targets: &DMatrix<f64>) -> DMatrix<f64> {
    let svd = matrix.clone().svd(true, true);
    let negligible = svd.singular_values.max() * 64.0 * f64::EPSILON;
    let mut solution = DMatrix::zeros(matrix.ncols(), targets.ncols());
    for _ in 0..3 {
        solution +=
            svd.solve(&(targets - matrix * &solution), negligible).expect("both factors were computed");
    }
    solution
}
