//! Control points for a curve that lies in a basis's space (Miura et al. 2026, Eq. 79).

use alloc::vec::Vec;
use core::f64::consts::PI;

use nalgebra::{DMatrix, Point};

use super::{Curve, measure::map};
use crate::basis::{Error, Functions};

/// The residual that is put down to rounding, relative to the largest coordinate.
const TOLERANCE: f64 = 1e-13;

/// A singular value below this many ε of the largest is put down to rounding: the functions are dependent. A chosen margin.
const NEGLIGIBLE_EPSILONS: f64 = 64.0;

/// About how many places an identity is tested at.
pub(crate) const SAMPLES: usize = 401;

impl<const D: usize> Curve<D> {
    /// The curve on `basis` that equals `function` over the basis's domain.
    ///
    /// The two are compared at several hundred values of `t`, which is not a proof. Where the
    /// functions are dependent, the control points of least norm are returned.
    ///
    /// # Errors
    /// [`Error::NotInSpace`], with the residual, if the closest curve is farther from `function` than
    /// 1e-13 of its largest coordinate; [`Error::NotFiniteAt`] if `function` is not finite.
    pub fn represent(
        basis: impl AsRef<Functions>,
        function: impl Fn(f64) -> Point<f64, D>,
    ) -> Result<Self, Error> {
        Self::represent_within(basis.as_ref(), 0.0, function)
    }

    /// The rounding of `function` is relative to `least_size`, or to its largest coordinate if that is larger.
    fn represent_within(
        functions: &Functions,
        least_size: f64,
        function: impl Fn(f64) -> Point<f64, D>,
    ) -> Result<Self, Error> {
        let ts = sample_places(functions, SAMPLES);
        let matrix = collocation(functions, &ts);
        let points: Vec<Point<f64, D>> = ts.iter().map(|&t| function(t)).collect();
        if let Some(index) = points.iter().position(|point| !point.iter().all(|x| x.is_finite())) {
            return Err(Error::NotFiniteAt { t: ts[index] });
        }
        let size =
            points.iter().map(|point| point.coords.amax()).fold(least_size.max(f64::MIN_POSITIVE), f64::max);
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

    /// The same curve on another basis, whose domain is mapped onto this one's. With a larger space
    /// this is degree elevation.
    ///
    /// # Errors
    /// [`Error::NotInSpace`] if the other basis cannot draw this curve.
    pub fn convert(&self, basis: impl AsRef<Functions>) -> Result<Self, Error> {
        self.portion(basis, self.domain())
    }

    /// The part from `from` to `to`, as a whole curve on `basis`: subdivision, or with `from > to`
    /// reversal. Where a basis has a frequency or a tension, the part needs it scaled by its fraction.
    ///
    /// # Errors
    /// [`Error::OutsideDomain`], or [`Error::NotInSpace`] if `basis` cannot draw the part.
    pub fn portion(&self, basis: impl AsRef<Functions>, [from, to]: [f64; 2]) -> Result<Self, Error> {
        Error::check_inside(from, self.domain()).and(Error::check_inside(to, self.domain()))?;
        let domain = basis.as_ref().domain();
        // A part may be tiny, but its points are rounded as the whole curve's are.
        let size = self.controls().iter().map(|point| point.coords.amax()).fold(0.0, f64::max);
        Self::represent_within(basis.as_ref(), size, |t| self.eval(map(t, domain, [from, to])))
    }
}

impl Functions {
    /// The abscissae of linear precision: the numbers whose combination with the functions is `t`.
    ///
    /// With these as first coordinates, a curve is the graph of a function.
    ///
    /// # Errors
    /// [`Error::NotInSpace`] if the basis lacks linear precision.
    pub fn abscissae(&self) -> Result<Vec<f64>, Error> {
        Ok(Curve::represent(self, |t| Point::from([t]))?.controls().iter().map(|point| point.x).collect())
    }
}

/// The functions' values, with a row for each of `ts`.
fn collocation(functions: &Functions, ts: &[f64]) -> DMatrix<f64> {
    let rows = ts.iter().flat_map(|&t| functions.padded(0, t).into_iter().take(functions.count()));
    DMatrix::from_row_iterator(ts.len(), functions.count(), rows)
}

/// About `least` places or more: Chebyshev points on each of the basis's pieces. Pieces are short where the functions
/// change quickly, so no narrow feature is missed.
pub(crate) fn sample_places(functions: &Functions, least: usize) -> Vec<f64> {
    let breaks: Vec<f64> = functions.polynomials()[0].breaks().collect();
    let count = (least / (breaks.len() - 1)).max(2 * functions.count() + 1);
    let fraction = |i: usize| (1.0 - libm::cos(PI * i as f64 / count as f64)) / 2.0;
    let inner =
        breaks.windows(2).flat_map(|ends| (0..count).map(|i| ends[0] + (ends[1] - ends[0]) * fraction(i)));
    inner.chain([functions.domain()[1]]).collect()
}

/// The solution of least norm, refined until the decomposition's own error is gone.
fn least_squares(matrix: &DMatrix<f64>, targets: &DMatrix<f64>) -> DMatrix<f64> {
    let svd = matrix.clone().svd(true, true);
    let negligible = svd.singular_values.max() * NEGLIGIBLE_EPSILONS * f64::EPSILON;
    let mut solution = DMatrix::zeros(matrix.ncols(), targets.ncols());
    for _ in 0..3 {
        solution +=
            svd.solve(&(targets - matrix * &solution), negligible).expect("both factors were computed");
    }
    solution
}
