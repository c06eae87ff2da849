//! Integrals of a spline space's B-splines, and its Gram matrices.

use alloc::{vec, vec::Vec};

use nalgebra::DMatrix;

use super::SplineSpace;
use crate::analysis::integrals::{Gauss, gram};
use crate::basis::Error;

/// A square matrix that is zero but near its diagonal. That of a periodic space wraps around into the corners.
#[derive(Clone, Debug, PartialEq)]
pub struct BandedMatrix {
    size: usize,
    /// How far the band goes to each side of the diagonal.
    reach: usize,
    /// How many numbers each row keeps.
    width: usize,
    values: Vec<f64>,
}

impl BandedMatrix {
    fn zeros(size: usize, reach: usize) -> Self {
        let width = size.min(2 * reach + 1);
        Self { size, reach: reach % size, width, values: vec![0.0; size * width] }
    }

    fn position(&self, row: usize, column: usize) -> Option<usize> {
        let offset = (column + self.reach + self.size - row) % self.size;
        (offset < self.width).then_some(row * self.width + offset)
    }

    /// The number of rows, and of columns.
    #[must_use]
    pub fn size(&self) -> usize {
        self.size
    }

    /// One entry.
    ///
    /// # Panics
    /// If there is no such row or column.
    #[must_use]
    pub fn get(&self, row: usize, column: usize) -> f64 {
        assert!(row.max(column) < self.size, "there is no entry ({row}, {column})");
        self.position(row, column).map_or(0.0, |position| self.values[position])
    }

    /// Each entry that is not zero, as its row, its column and its value. The rows are in order.
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        self.values.iter().enumerate().filter(|(_, value)| **value != 0.0).map(|(position, &value)| {
            let (row, offset) = (position / self.width, position % self.width);
            (row, (row + offset + self.size - self.reach) % self.size, value)
        })
    }

    /// The same matrix with all its zeros.
    #[must_use]
    pub fn to_dense(&self) -> DMatrix<f64> {
        DMatrix::from_fn(self.size, self.size, |row, column| self.get(row, column))
    }
}

impl<B> SplineSpace<B> {
    /// For each span, values of its basis's own parameter with their weights in an integral over the span.
    pub(super) fn nodes(&self) -> impl Iterator<Item = Vec<[f64; 2]>> {
        let chain = self.chain();
        let gauss =
            Gauss::new(chain.bases().iter().map(|basis| basis.table()[0].powers()).fold(1, usize::max));
        (0..chain.segments).map(move |span| {
            let ([from, to], [start, end]) = (chain.span(span), chain.basis(span).domain());
            let stretched = |[local, weight]: [f64; 2]| [local, weight * (to - from) / (end - start)];
            gauss.over(chain.basis(span)).into_iter().map(stretched).collect()
        })
    }

    /// The integral of each B-spline over the domain.
    #[must_use]
    pub fn integrals(&self) -> Vec<f64> {
        let mut sums = vec![0.0; self.dimension()];
        for (span, nodes) in self.nodes().enumerate() {
            for [local, weight] in nodes {
                let values = self.indices(span).zip(self.chain().values(span, 0, local));
                values.for_each(|(index, value)| sums[index] += weight * value);
            }
        }
        sums
    }

    /// The integrals of the products of two derivatives of the B-splines, as [`Functions::gram`](crate::Functions::gram)
    /// has them. The work and the memory grow in proportion to the spans.
    ///
    /// # Errors
    /// [`Error::Unbounded`] if a product grows without bound at a break.
    pub fn gram(&self, row_order: usize, column_order: usize) -> Result<BandedMatrix, Error> {
        let chain = self.chain();
        let reach = chain.bases().iter().map(|basis| basis.count() - 1).fold(0, usize::max);
        let mut matrix = BandedMatrix::zeros(self.dimension(), reach);
        for (span, nodes) in self.nodes().enumerate() {
            let (basis, row) = (chain.basis(span), |order, local| chain.global_values(span, order, local));
            let own = gram(&nodes, (basis.count(), basis.domain()), [row_order, column_order], row)
                .map_err(|side| Error::Unbounded { t: chain.span(span)[side] })?;
            for (i, row) in self.indices(span).enumerate() {
                for (j, column) in self.indices(span).enumerate() {
                    let position =
                        matrix.position(row, column).expect("a span's B-splines are within the band");
                    matrix.values[position] += own[(i, j)];
                }
            }
        }
        Ok(matrix)
    }
}
