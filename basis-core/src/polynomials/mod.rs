//! Piecewise polynomials: the one form in which bases and curves are evaluated.
//!
//! On a piece, with x = (t − centre)·scale in [−1, 1], a function is E(x²) + x·O(x²), and both parts
//! are summed by Horner's rule. The compiler's error bounds assume exactly these operations, fused
//! or not. Values at the two ends of the domain are stored apart, so that they can be exact.

mod batch;
pub(crate) mod economise;
mod orders;
mod shared;

use alloc::{borrow::Cow, vec::Vec};

use crate::functions::Shape;
pub(crate) use orders::Orders;
pub use shared::SharedTails;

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
    /// Whether the error bound allows for [`SharedTails`].
    may_share: bool,
    /// The tails, where they were looked for in advance.
    known_tails: Option<SharedTails>,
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
        let (count, numbers) = (length(&pieces), length(&coefficients));
        let mirrored = mirrored && count == 1 && order.is_multiple_of(2);
        let (rows, may_share) = ((numbers / shape.count - 2) / count, shape.may_share && order == 0);
        Self {
            width: shape.count,
            domain: shape.domain,
            pieces,
            coefficients,
            rows,
            may_share,
            known_tails: None,
            mirrored,
            floor,
        }
    }

    pub(crate) fn pieces(&self) -> &[Piece] {
        &self.pieces
    }

    pub(crate) fn coefficients(&self) -> &[f64] {
        &self.coefficients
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
        let (rows, x) = self.locate(t, N);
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
        let (rows, x) = self.locate(t, self.width);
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
        let ((rows, x), scale) = (self.locate(t, self.width), self.pieces[self.piece_index(t)].scale);
        values.fill(0.0);
        for (power, row) in rows.chunks_exact(self.width).enumerate().skip(order).rev() {
            let factor: f64 = (0..order).map(|i| (power - i) as f64 * scale).product();
            for (value, coefficient) in values.iter_mut().zip(row) {
                *value = *value * x + factor * coefficient;
            }
        }
    }

    /// The combinations `Σᵢ weights[i][j] · column i`, one for each j.
    ///
    /// `total` is what the columns are known to sum to. With it, the first weight is taken out of the
    /// sums, so that a small shape far from the origin keeps its digits.
    pub(crate) fn combine<const D: usize>(&self, weights: &[[f64; D]], total: Option<f64>) -> Self {
        let origin = if total.is_some() { weights[0] } else { [0.0; D] };
        let mut coefficients = Vec::with_capacity(self.coefficients.len() / self.width * D);
        for row in self.coefficients.chunks_exact(self.width) {
            let sum = |j: usize| {
                row.iter().zip(weights).map(|(c, weight)| c * (weight[j] - origin[j])).sum::<f64>()
            };
            coefficients.extend((0..D).map(sum));
        }
        for row in (0..self.pieces.len()).map(|index| 2 + index * self.rows).chain([0, 1]) {
            let sole = self.coefficients[row * self.width..][..self.width].iter().position(|&c| c == 1.0);
            for j in 0..D {
                coefficients[row * D + j] += origin[j] * total.unwrap_or(0.0);
            }
            let nonzero = self.coefficients[row * self.width..][..self.width].iter().filter(|&&c| c != 0.0);
            if let (Some(i), 1) = (sole, nonzero.count()) {
                coefficients[row * D..][..D].copy_from_slice(&weights[i]);
            }
        }
        let shape =
            Shape { count: D, domain: self.domain, nonnegative: false, sum_to_one: false, may_share: true };
        let combined = Self::new(&shape, 0, false, self.pieces.clone(), Cow::Owned(coefficients));
        // Only values are asked for in batches often enough to repay the search.
        Self { known_tails: self.may_share.then(|| combined.shared_tails()).flatten(), ..combined }
    }
}

#[allow(clippy::ptr_arg, reason = "a `Cow` cannot be dereferenced in a `const fn`")]
const fn length<T: Clone>(items: &Cow<'static, [T]>) -> usize {
    match items {
        Cow::Borrowed(items) => items.len(),
        Cow::Owned(items) => items.len(),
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
