//! A table at one choice of its parameters, as standalone code holds it.

use basis_runtime::__compiler::{coefficients, pieces, shape};
use basis_runtime::__v1::{Piece, Shape};
use basis_runtime::Functions;

/// Each function is summed as its even part plus its odd part, by Horner's rule.
pub(crate) struct PlainTable {
    pub shape: Shape,
    pub pieces: Vec<Piece>,
    /// For each order, rows of a number for each function: the values at the domain's two ends, and then for each piece the
    /// same even number of coefficients of x⁰, x¹, ….
    pub orders: [Vec<f64>; 3],
}

impl PlainTable {
    pub(crate) fn new(functions: &Functions) -> Self {
        let orders = [0, 1, 2].map(|order| coefficients(functions, order).to_vec());
        Self { shape: shape(functions), pieces: pieces(functions).to_vec(), orders }
    }

    pub(crate) fn powers(&self, order: usize) -> usize {
        (self.orders[order].len() / self.shape.count - 2) / self.pieces.len()
    }

    /// Where a piece starts and ends.
    pub(crate) fn ends(&self, piece: usize) -> [f64; 2] {
        [self.pieces[piece].from, self.pieces.get(piece + 1).map_or(self.shape.domain[1], |next| next.from)]
    }

    /// The coefficients of one function on one piece.
    pub(crate) fn polynomial(&self, order: usize, piece: usize, function: usize) -> Vec<f64> {
        let rows = self.orders[order].chunks(self.shape.count).skip(2 + piece * self.powers(order));
        rows.take(self.powers(order)).map(|row| row[function]).collect()
    }
}
