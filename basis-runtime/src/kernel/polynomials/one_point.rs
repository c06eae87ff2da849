//! Evaluation at one point. No operation is fused, so the result is the same on every processor.

use core::array;
use core::ops::{Add, Mul, Range};

#[cfg(feature = "full")]
use wide::f64x2;

#[cfg(not(feature = "full"))]
use super::without_vectors::Pair as f64x2;
use super::{Polynomials, SharedTails, shared::MOST_COLUMNS};

impl Polynomials {
    #[inline]
    fn raise(&self, value: f64) -> f64 {
        if value < self.floor { self.floor } else { value }
    }

    /// Always inlined, so that the method of a basis without parameters folds its numbers in.
    #[inline(always)]
    pub(crate) fn eval<const N: usize>(&self, t: f64) -> [f64; N] {
        assert_eq!(self.width, N, "the number of functions");
        if !self.is_inside(t) {
            return array::from_fn(|column| self.outside(t, column));
        }
        let (rows, x) = self.locate(t, N);
        let values: [f64; N] = if self.mirrored {
            let half = N.div_ceil(2);
            let (even, odd) = self.halves::<N>(rows, N, 0..half, x);
            array::from_fn(|i| if i < half { even[i] + odd[i] } else { even[N - 1 - i] - odd[N - 1 - i] })
        } else {
            let (even, odd) = self.halves::<N>(rows, N, 0..N, x);
            array::from_fn(|i| even[i] + odd[i])
        };
        values.map(|value| self.raise(value))
    }

    /// [`eval`](Self::eval) for a width known only at run time, with the same results.
    pub(crate) fn eval_into(&self, t: f64, values: &mut [f64]) {
        // The usual widths become constants, so that their loops unroll.
        match values {
            [_, _, _] => values.copy_from_slice(&self.eval::<3>(t)),
            [_, _, _, _] => values.copy_from_slice(&self.eval::<4>(t)),
            _ => self.eval_any_width(t, values),
        }
    }

    fn eval_any_width(&self, t: f64, values: &mut [f64]) {
        assert_eq!(self.width, values.len(), "the number of functions");
        if !self.is_inside(t) {
            return values
                .iter_mut()
                .enumerate()
                .for_each(|(column, value)| *value = self.outside(t, column));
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
        let (even, odd) = self.halves::<K>(rows, self.width, first..first + K, x);
        for (i, value) in values[first..first + K].iter_mut().enumerate() {
            *value = self.raise(even[i] + odd[i]);
        }
        K
    }

    /// E(x²) and x·O(x²) for at most `K` adjacent columns.
    #[inline(always)]
    fn halves<const K: usize>(
        &self,
        rows: &[f64],
        width: usize,
        columns: Range<usize>,
        x: f64,
    ) -> ([f64; K], [f64; K]) {
        match &self.tails {
            Some(tails) if width <= MOST_COLUMNS => from_tails(tails, rows, width, columns, x),
            _ => horner(rows, width, columns, x),
        }
    }

    /// The derivative of these polynomials, taken term by term.
    pub(super) fn differentiate_into(&self, order: usize, t: f64, values: &mut [f64]) {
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
}

/// [`Polynomials::halves`] as multiples of the common tails, which are summed side by side in one vector.
#[inline(always)]
fn from_tails<const K: usize>(
    tails: &SharedTails,
    rows: &[f64],
    width: usize,
    columns: Range<usize>,
    x: f64,
) -> ([f64; K], [f64; K]) {
    let ((linear, rest), [even_leader, odd_leader], y) = (rows.split_at(2 * width), tails.leaders, x * x);
    assert!(even_leader < width && odd_leader < width);
    let pair = |pair: &[f64]| f64x2::from_array([pair[even_leader], pair[width + odd_leader]]);
    let splat = f64x2::splat;
    let [even_tail, odd_tail] = estrin(rest, 2 * width, pair, splat(y)).to_array();
    let (mut even, mut odd) = ([0.0; K], [0.0; K]);
    for i in (0..columns.len()).step_by(2) {
        // An odd column out fills both lanes.
        let next = (i + 1).min(columns.len() - 1);
        let two = |row: &[f64]| f64x2::from_array([row[columns.start + i], row[columns.start + next]]);
        [even[i], even[next]] =
            (splat(even_tail) * (splat(y) * two(&tails.factors[0])) + two(linear)).to_array();
        [odd[i], odd[next]] = (splat(odd_tail) * (splat(y * x) * two(&tails.factors[1]))
            + two(&linear[width..]) * splat(x))
        .to_array();
    }
    (even, odd)
}

/// Σ cₖ·yᵏ by Estrin's scheme, four terms at a time, where `read` takes cₖ from the k-th `step` numbers.
///
/// One call is bound by latency, and this chain is a third as long as Horner's. The compiler bounds
/// its rounding by running it on numbers that carry their errors.
#[inline(always)]
pub fn estrin<C, T: Copy + Add<Output = T> + Mul<Output = T>>(
    numbers: &[C],
    step: usize,
    read: impl Fn(&[C]) -> T,
    y: T,
) -> T {
    let (square, term) = (y * y, |terms: &[C], k: usize| read(&terms[k * step..][..step]));
    let two = |terms: &[C], k: usize| term(terms, k) + term(terms, k + 1) * y;
    let (mut lower, top) = numbers.split_at((numbers.len() - 1) / (4 * step) * 4 * step);
    let mut sum = match top.len() / step {
        1 => term(top, 0),
        2 => two(top, 0),
        3 => two(top, 0) + term(top, 2) * square,
        _ => two(top, 0) + two(top, 2) * square,
    };
    while let Some(start) = lower.len().checked_sub(4 * step) {
        let (rest, four) = lower.split_at(start);
        (sum, lower) = (sum * (square * square) + (two(four, 0) + two(four, 2) * square), rest);
    }
    sum
}

/// [`Polynomials::halves`] by Horner's rule.
#[inline(always)]
fn horner<const K: usize>(rows: &[f64], width: usize, columns: Range<usize>, x: f64) -> ([f64; K], [f64; K]) {
    let (mut even, mut odd, count, y) = ([0.0; K], [0.0; K], columns.len(), x * x);
    let (mut lower, top) = rows.split_at(rows.len() - 2 * width);
    even[..count].copy_from_slice(&top[columns.clone()]);
    odd[..count].copy_from_slice(&top[width..][columns.clone()]);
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

#[cfg(test)]
mod tests {
    #[test]
    fn estrin_reads_every_term_at_every_length() {
        let pairs: [u64; 40] = core::array::from_fn(|index| index as u64 * 7 % 10);
        for terms in 1..=19 {
            let digits = pairs[..2 * terms].chunks(2).rev().fold(0, |number, pair| 10 * number + pair[1]);
            assert_eq!(super::estrin(&pairs[..2 * terms], 2, |pair| pair[1], 10), digits);
        }
    }
}
