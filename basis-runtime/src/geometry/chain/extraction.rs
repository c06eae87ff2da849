//! B-splines as combinations of each segment's basis functions.

use alloc::vec::Vec;

use super::Values;
use crate::basis::functions::MOST_FUNCTIONS;

/// A square matrix for each segment, with a row for each B-spline that is not zero on it.
///
/// An entry has a part for each order of derivative. Part 0 is a basis function's factor in the B-spline. On a very short
/// segment that is nearly the same for all functions, so a derivative made from it would be a difference of nearly equal
/// numbers. Part k is the factor in the B-spline less a polynomial of degree k − 1. That has the same derivatives from
/// order k on, and is small.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Extraction {
    /// Each segment's first B-spline.
    pub firsts: Vec<usize>,
    /// The rows and columns that each matrix has room for.
    pub stride: usize,
    /// The number of parts of an entry.
    pub parts: usize,
    pub numbers: Vec<f64>,
}

impl Extraction {
    /// One part of each entry of a row.
    #[inline]
    pub(crate) fn row(&self, segment: usize, row: usize, part: usize) -> impl Iterator<Item = f64> {
        let length = self.stride * self.parts;
        self.numbers[(segment * self.stride + row) * length..][..length]
            .chunks_exact(self.parts)
            .map(move |entry| entry[part])
    }

    /// Where the matrices of some segments are in `numbers`.
    pub(crate) fn positions(&self, segments: core::ops::Range<usize>) -> core::ops::Range<usize> {
        let size = self.stride * self.stride * self.parts;
        segments.start * size..segments.end * size
    }

    /// The B-splines' derivatives of `order`, from those of the basis functions.
    pub(super) fn apply(&self, segment: usize, order: usize, values: &[f64]) -> Values {
        let mut blending = [0.0; MOST_FUNCTIONS];
        let part = order.min(self.parts - 1);
        for (row, blend) in blending[..values.len()].iter_mut().enumerate() {
            *blend = self
                .row(segment, row, part)
                .zip(values)
                .fold(0.0, |sum, (factor, value)| sum + factor * value);
        }
        blending
    }
}
