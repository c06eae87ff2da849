//! B-splines as combinations of each segment's basis functions.

use alloc::vec::Vec;

use nalgebra::Vector3;

use super::Shares;
use crate::basis::functions::MOST_FUNCTIONS;

/// A basis function's factor in a B-spline (`x`), in the B-spline minus a constant (`y`), and in it minus a line (`z`).
///
/// On a very short segment the first is nearly the same for all functions, so a derivative made from it would be a
/// difference of nearly equal numbers. The other two have the same derivatives from order 1 or 2 on, and are small.
pub(crate) type Coefficient = Vector3<f64>;

/// A square matrix for each segment, with a row for each B-spline that is not zero on it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Extraction {
    /// Each segment's first B-spline.
    pub firsts: Vec<usize>,
    /// The rows and columns that each matrix has room for.
    pub stride: usize,
    pub coefficients: Vec<Coefficient>,
}

impl Extraction {
    #[inline]
    pub(crate) fn row(&self, segment: usize, row: usize) -> &[Coefficient] {
        &self.coefficients[(segment * self.stride + row) * self.stride..][..self.stride]
    }

    /// The B-splines' derivatives of `order`, from those of the basis functions.
    pub(super) fn apply(&self, segment: usize, order: usize, values: &[f64]) -> Shares {
        let mut shares = [0.0; MOST_FUNCTIONS];
        let part = order.min(2);
        for (row, share) in shares[..values.len()].iter_mut().enumerate() {
            *share =
                self.row(segment, row).iter().zip(values).fold(0.0, |sum, (c, value)| sum + c[part] * value);
        }
        shares
    }
}
