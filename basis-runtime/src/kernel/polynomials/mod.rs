//! Piecewise polynomials: the one form in which bases and curves are evaluated.
//!
//! On a piece, with x = (t − centre)·scale in [−1, 1], a function is E(x²) + x·O(x²), and both parts
//! are summed by Horner's rule or from [`SharedTails`]. The compiler's error bounds assume exactly these
//! operations, fused or not. Values at the two ends of the domain are stored apart, so that they can be exact.

#[cfg(feature = "full")]
mod batch;
mod combine;
#[cfg(feature = "full")]
mod concatenation;
pub(crate) mod economise;
mod one_point;
mod orders;
mod shared;
#[cfg(not(feature = "full"))]
mod without_vectors;

use alloc::borrow::Cow;

#[cfg(feature = "full")]
pub(crate) use concatenation::{Concatenation, SegmentFactors};
pub use one_point::estrin;
pub(crate) use orders::Orders;
pub use shared::{STRAY, SharedTails};

/// What holds for a basis whatever its parameters.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub struct Shape {
    pub count: usize,
    pub domain: [f64; 2],
    pub nonnegative: bool,
    pub sum_to_one: bool,
    /// The error bound allows for summing a common tail once.
    pub may_share: bool,
}

/// An interval of t, from `from` to the next piece, on which x = (t − centre)·scale.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub struct Piece {
    pub from: f64,
    pub centre: f64,
    pub scale: f64,
}

/// Several piecewise polynomials over the same pieces.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Polynomials {
    width: usize,
    domain: [f64; 2],
    pieces: Cow<'static, [Piece]>,
    /// Rows of one number for each function: the values at the domain's two ends, and then for each
    /// piece the coefficients of x⁰, x¹, ….
    coefficients: Cow<'static, [f64]>,
    /// The number of powers on each piece: even, and at least 2.
    rows: usize,
    tails: Option<SharedTails>,
    /// There is one piece, and column `width − 1 − i` is column `i` with x negated.
    mirrored: bool,
    /// Results are raised to this: zero for a nonnegative basis, otherwise −∞.
    floor: f64,
}

impl Polynomials {
    pub(crate) const fn new(
        shape: &Shape,
        order: usize,
        mirrored: bool,
        pieces: Cow<'static, [Piece]>,
        coefficients: Cow<'static, [f64]>,
    ) -> Self {
        let floor = if shape.nonnegative && order == 0 { 0.0 } else { f64::NEG_INFINITY };
        let (width, count) = (shape.count, as_slice(&pieces).len());
        let mirrored = mirrored && count == 1 && order.is_multiple_of(2);
        let powers = as_slice(&coefficients).split_at(2 * width).1;
        let tails =
            if shape.may_share && count == 1 { SharedTails::find(powers, width, order) } else { None };
        let rows = powers.len() / width / count;
        Self { width, domain: shape.domain, pieces, coefficients, rows, tails, mirrored, floor }
    }

    pub(crate) fn pieces(&self) -> &[Piece] {
        &self.pieces
    }

    pub(crate) fn coefficients(&self) -> &[f64] {
        &self.coefficients
    }

    pub(crate) fn tails(&self) -> Option<SharedTails> {
        self.tails
    }

    pub(crate) fn width(&self) -> usize {
        self.width
    }

    /// The number of powers on each piece.
    pub(crate) fn powers(&self) -> usize {
        self.rows
    }

    pub(crate) fn domain(&self) -> [f64; 2] {
        self.domain
    }

    pub(crate) fn is_nonnegative(&self) -> bool {
        self.floor == 0.0
    }

    /// The highest power that is more than rounding, and its largest coefficient.
    pub(crate) fn highest_term(&self) -> (usize, f64) {
        let rows = self.coefficients.chunks_exact(self.width).skip(2).zip((0..self.rows).cycle());
        let terms =
            rows.flat_map(|(row, power)| row.iter().map(move |coefficient| (power, coefficient.abs())));
        let substantial = terms.filter(|&(_, size)| size > f64::EPSILON);
        substantial.max_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))).unwrap_or_default()
    }

    /// How many times an error can grow, at the start (`side` 0) or the end, in `order` differentiations.
    ///
    /// This is Markov's inequality for the piece there.
    pub(crate) fn amplification(&self, side: usize, order: usize) -> f64 {
        let scale = self.pieces[side * (self.pieces.len() - 1)].scale;
        let square = |n: usize| (n * n) as f64;
        (0..order).map(|i| scale * (square(self.rows) - square(i)).max(1.0) / (2 * i + 1) as f64).product()
    }

    /// The ends of the pieces, from one end of the domain to the other.
    pub(crate) fn breaks(&self) -> impl Iterator<Item = f64> {
        self.pieces.iter().map(|piece| piece.from).chain([self.domain[1]])
    }

    #[inline]
    fn piece_index(&self, t: f64) -> usize {
        match &*self.pieces {
            [_] => 0,
            pieces => pieces[1..].partition_point(|piece| piece.from <= t),
        }
    }

    #[inline]
    fn rows(&self, index: usize, width: usize) -> &[f64] {
        &self.coefficients[(2 + index * self.rows) * width..][..self.rows * width]
    }

    /// The rows of the piece that holds `t`, and x there.
    #[inline]
    fn locate(&self, t: f64, width: usize) -> (&[f64], f64) {
        let index = self.piece_index(t);
        (self.rows(index, width), (t - self.pieces[index].centre) * self.pieces[index].scale)
    }

    #[inline]
    fn is_inside(&self, t: f64) -> bool {
        self.domain[0] < t && t < self.domain[1]
    }

    /// One column at a `t` that is not strictly inside the domain.
    #[cold]
    fn outside(&self, t: f64, column: usize) -> f64 {
        if t.is_nan() {
            f64::NAN
        } else {
            self.coefficients[usize::from(t > self.domain[0]) * self.width + column]
        }
    }
}

#[allow(clippy::ptr_arg, reason = "a `Cow` cannot be dereferenced in a `const fn`")]
const fn as_slice<'a, T: Clone>(items: &'a Cow<'static, [T]>) -> &'a [T] {
    match items {
        Cow::Borrowed(items) => items,
        Cow::Owned(items) => items.as_slice(),
    }
}
