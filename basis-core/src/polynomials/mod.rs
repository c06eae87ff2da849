//! Piecewise polynomials: the one form in which bases and curves are evaluated.
//!
//! On a piece, with x = (t − centre)·scale in [−1, 1], a function is E(x²) + x·O(x²), and both parts
//! are summed by Horner's rule. The compiler's error bounds assume exactly these operations, fused
//! or not. Values at the two ends of the domain are stored apart, so that they can be exact.

mod batch;
pub(crate) mod economise;
mod orders;

use alloc::{borrow::Cow, vec::Vec};

use crate::functions::Shape;
pub(crate) use orders::Orders;

/// One interval of a piecewise polynomial. It reaches from `from` to the next piece.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub struct Piece {
    pub from: f64,
    pub centre: f64,
    pub scale: f64,
    /// The row that holds the coefficients of x⁰.
    pub first_row: u32,
    /// The number of powers of x: even, and at least 2.
    pub rows: u32,
}

/// Piecewise polynomials as generated code holds them.
#[derive(Clone, Copy, Debug)]
pub struct Stored<'a> {
    /// In ascending order.
    pub pieces: &'a [Piece],
    /// Rows of one number for each function. Rows 0 and 1 are the values at the domain's ends.
    pub coefficients: &'a [f64],
}

/// Several piecewise polynomials over the same pieces.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Polynomials {
    width: usize,
    domain: [f64; 2],
    pieces: Cow<'static, [Piece]>,
    coefficients: Cow<'static, [f64]>,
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
        let mirrored = mirrored && order.is_multiple_of(2);
        Self { width: shape.count, domain: shape.domain, pieces, coefficients, mirrored, floor }
    }

    pub(crate) const fn borrowed(
        shape: &Shape,
        order: usize,
        mirrored: bool,
        stored: Stored<'static>,
    ) -> Self {
        let mirrored = mirrored && stored.pieces.len() == 1;
        Self::new(shape, order, mirrored, Cow::Borrowed(stored.pieces), Cow::Borrowed(stored.coefficients))
    }

    pub(crate) fn stored(&self) -> Stored<'_> {
        Stored { pieces: &self.pieces, coefficients: &self.coefficients }
    }

    pub(crate) fn width(&self) -> usize {
        self.width
    }

    pub(crate) fn domain(&self) -> [f64; 2] {
        self.domain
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
    fn rows(&self, piece: &Piece, width: usize) -> &[f64] {
        &self.coefficients[piece.first_row as usize * width..][..piece.rows as usize * width]
    }

    #[inline]
    fn is_inside(&self, t: f64) -> bool {
        self.domain[0] < t && t < self.domain[1]
    }

    #[cold]
    fn eval_outside(&self, t: f64, values: &mut [f64]) {
        if t.is_nan() {
            values.fill(f64::NAN);
        } else {
            let row = usize::from(t > self.domain[0]);
            values.copy_from_slice(&self.coefficients[row * self.width..][..self.width]);
        }
    }

    #[inline]
    fn raise(&self, value: f64) -> f64 {
        if value < self.floor { self.floor } else { value }
    }

    #[inline]
    pub(crate) fn eval<const N: usize>(&self, t: f64) -> [f64; N] {
        assert_eq!(self.width, N, "the number of functions");
        if !self.is_inside(t) {
            let mut values = [0.0; N];
            self.eval_outside(t, &mut values);
            return values;
        }
        let piece = &self.pieces[self.piece_index(t)];
        let (rows, x) = (self.rows(piece, N), (t - piece.centre) * piece.scale);
        let values: [f64; N] = if self.mirrored {
            let half = N.div_ceil(2);
            let (even, odd) = halves::<N>(rows, N, 0..half, x);
            core::array::from_fn(
                |i| if i < half { even[i] + odd[i] } else { even[N - 1 - i] - odd[N - 1 - i] },
            )
        } else {
            let (even, odd) = halves::<N>(rows, N, 0..N, x);
            core::array::from_fn(|i| even[i] + odd[i])
        };
        values.map(|value| self.raise(value))
    }

    /// [`eval`](Self::eval) for a width known only at run time, with the same results.
    pub(crate) fn eval_into(&self, t: f64, values: &mut [f64]) {
        assert_eq!(self.width, values.len(), "the number of functions");
        if !self.is_inside(t) {
            return self.eval_outside(t, values);
        }
        let piece = &self.pieces[self.piece_index(t)];
        let (rows, x) = (self.rows(piece, self.width), (t - piece.centre) * piece.scale);
        let mut column = 0;
        while column < self.width {
            column += match self.width - column {
                1 => self.eval_columns::<1>(rows, column, x, values),
                2 => self.eval_columns::<2>(rows, column, x, values),
                3 => self.eval_columns::<3>(rows, column, x, values),
                _ => self.eval_columns::<4>(rows, column, x, values),
            };
        }
    }

    #[inline(always)]
    fn eval_columns<const K: usize>(&self, rows: &[f64], first: usize, x: f64, values: &mut [f64]) -> usize {
        let (even, odd) = halves::<K>(rows, self.width, first..first + K, x);
        for (i, value) in values[first..first + K].iter_mut().enumerate() {
            *value = self.raise(even[i] + odd[i]);
        }
        K
    }

    /// The derivative of these polynomials, taken term by term.
    fn differentiate_into(&self, order: usize, t: f64, values: &mut [f64]) {
        assert_eq!(self.width, values.len(), "the number of functions");
        if t.is_nan() {
            return values.fill(f64::NAN);
        }
        let t = t.clamp(self.domain[0], self.domain[1]);
        let piece = &self.pieces[self.piece_index(t)];
        let x = (t - piece.centre) * piece.scale;
        values.fill(0.0);
        for (power, row) in
            self.rows(piece, self.width).chunks_exact(self.width).enumerate().skip(order).rev()
        {
            let factor: f64 = (0..order).map(|i| (power - i) as f64 * piece.scale).product();
            for (value, coefficient) in values.iter_mut().zip(row) {
                *value = *value * x + factor * coefficient;
            }
        }
    }

    /// The combinations `Σᵢ weights[i][j] · column i`, one for each j.
    ///
    /// `total` is what the columns are known to sum to. With it, the first weight is taken out of the
    /// sums, so that a small shape far from the origin keeps its digits.
    fn combine<const D: usize>(&self, weights: &[[f64; D]], total: Option<f64>) -> Self {
        let origin = if total.is_some() { weights[0] } else { [0.0; D] };
        let mut coefficients = Vec::with_capacity(self.coefficients.len() / self.width * D);
        for row in self.coefficients.chunks_exact(self.width) {
            let sum = |j: usize| {
                row.iter().zip(weights).map(|(c, weight)| c * (weight[j] - origin[j])).sum::<f64>()
            };
            coefficients.extend((0..D).map(sum));
        }
        for row in self.pieces.iter().map(|piece| piece.first_row as usize).chain([0, 1]) {
            let sole = self.coefficients[row * self.width..][..self.width].iter().position(|&c| c == 1.0);
            for j in 0..D {
                coefficients[row * D + j] += origin[j] * total.unwrap_or(0.0);
            }
            let nonzero = self.coefficients[row * self.width..][..self.width].iter().filter(|&&c| c != 0.0);
            if let (Some(i), 1) = (sole, nonzero.count()) {
                coefficients[row * D..][..D].copy_from_slice(&weights[i]);
            }
        }
        let shape = Shape { count: D, domain: self.domain, nonnegative: false, sum_to_one: false };
        Self::new(&shape, 0, false, self.pieces.clone(), Cow::Owned(coefficients))
    }
}

/// E(x²) and x·O(x²) for at most `K` adjacent columns.
#[inline(always)]
fn halves<const K: usize>(
    rows: &[f64],
    width: usize,
    columns: core::ops::Range<usize>,
    x: f64,
) -> ([f64; K], [f64; K]) {
    let (mut even, mut odd, y) = ([0.0; K], [0.0; K], x * x);
    let (lower, top) = rows.split_at(rows.len() - 2 * width);
    let count = columns.len();
    even[..count].copy_from_slice(&top[columns.clone()]);
    odd[..count].copy_from_slice(&top[width..][columns.clone()]);
    let mut lower = lower;
    while let Some(start) = lower.len().checked_sub(2 * width) {
        let (rest, pair) = lower.split_at(start);
        let (even_row, odd_row) = (&pair[columns.clone()], &pair[width..][columns.clone()]);
        for i in 0..count {
            even[i] = even[i] * y + even_row[i];
            odd[i] = odd[i] * y + odd_row[i];
        }
        lower = rest;
    }
    (even, odd.map(|value| value * x))
}
