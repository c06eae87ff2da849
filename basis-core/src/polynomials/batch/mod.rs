//! The batch kernel: written once, generic over the instruction set, and chosen once for a batch.

use fearless_simd::{Level, dispatch, prelude::*};

use super::Polynomials;

/// Vectors in flight. With an even and an odd sum for each, they hide the multiply-add's latency.
const VECTORS: usize = 4;

type Block<S> = [<S as Simd>::f64s; VECTORS];

impl Polynomials {
    pub(crate) fn eval_many(&self, ts: &[f64], values: &mut [f64]) {
        self.eval_many_with(Level::try_detect().unwrap_or(Level::baseline()), ts, values);
    }

    fn eval_many_with(&self, level: Level, ts: &[f64], values: &mut [f64]) {
        assert_eq!(ts.len() * self.width, values.len(), "the output must have one row for each t");
        dispatch!(level, simd => self.run(simd, ts, values));
    }

    #[inline(always)]
    fn run<S: Simd>(&self, simd: S, ts: &[f64], values: &mut [f64]) {
        match (self.width, self.mirrored) {
            (2, _) => self.run_blocks(simd, 2, false, ts, values),
            (4, true) => self.run_blocks(simd, 4, true, ts, values),
            (4, false) => self.run_blocks(simd, 4, false, ts, values),
            (width, mirrored) => self.run_blocks(simd, width, mirrored, ts, values),
        }
    }

    #[inline(always)]
    fn run_blocks<S: Simd>(&self, simd: S, width: usize, mirrored: bool, ts: &[f64], values: &mut [f64]) {
        let size = VECTORS * S::f64s::LEN;
        let Some(last) = ts.len().checked_sub(size) else {
            return self.eval_each(ts, values);
        };
        for start in (0..ts.len()).step_by(size) {
            // The last block overlaps the one before it.
            let start = start.min(last);
            let (ts, values) = (&ts[start..][..size], &mut values[start * width..][..size * width]);
            let index = self.piece_index(ts[1]);
            let piece = &self.pieces[index];
            let to = self.pieces.get(index + 1).map_or(self.domain[1], |next| next.from);
            let [low, high] = [piece.from, to].map(|t| (t - piece.centre) * piece.scale);
            let reach = if low * low < high * high { low * low } else { high * high };

            let mut x = [S::f64s::splat(simd, 0.0); VECTORS];
            let mut y = x;
            let mut inside = S::mask64s::splat(simd, true);
            for v in 0..VECTORS {
                x[v] = (S::f64s::from_slice(simd, &ts[v * S::f64s::LEN..][..S::f64s::LEN]) - piece.centre)
                    * piece.scale;
                y[v] = x[v] * x[v];
                inside &= y[v].simd_lt(reach);
            }
            if inside.any_false() && self.pieces.len() > 1 {
                self.eval_each(ts, values);
                continue;
            }
            let sums = Sums::<S> { simd, rows: self.rows(piece, width), width, floor: self.floor, x, y };
            sums.store(mirrored, values);
            if inside.any_false() {
                self.mend_outside(ts, values);
            }
        }
    }

    fn eval_each(&self, ts: &[f64], values: &mut [f64]) {
        ts.iter().zip(values.chunks_exact_mut(self.width)).for_each(|(&t, row)| self.eval_into(t, row));
    }

    #[cold]
    fn mend_outside(&self, ts: &[f64], values: &mut [f64]) {
        for (&t, row) in ts.iter().zip(values.chunks_exact_mut(self.width)) {
            if !self.is_inside(t) {
                self.eval_outside(t, row);
            }
        }
    }
}

/// One piece's polynomials at a block of points.
struct Sums<'a, S: Simd> {
    simd: S,
    rows: &'a [f64],
    width: usize,
    floor: f64,
    x: Block<S>,
    y: Block<S>,
}

impl<S: Simd> Sums<'_, S> {
    /// A column's values at x and at −x.
    #[inline(always)]
    fn column(&self, column: usize) -> (Block<S>, Block<S>) {
        let (mut lower, top) = self.rows.split_at(self.rows.len() - 2 * self.width);
        let mut even = [S::f64s::splat(self.simd, top[column]); VECTORS];
        let mut odd = [S::f64s::splat(self.simd, top[self.width + column]); VECTORS];
        while let Some(start) = lower.len().checked_sub(2 * self.width) {
            let (rest, pair) = lower.split_at(start);
            for v in 0..VECTORS {
                even[v] = even[v].mul_add(self.y[v], pair[column]);
                odd[v] = odd[v].mul_add(self.y[v], pair[self.width + column]);
            }
            lower = rest;
        }
        let (mut plus, mut minus) = (even, even);
        for v in 0..VECTORS {
            plus[v] = odd[v].mul_add(self.x[v], even[v]).max(self.floor);
            minus[v] = (-odd[v]).mul_add(self.x[v], even[v]).max(self.floor);
        }
        (plus, minus)
    }

    #[inline(always)]
    fn store(&self, mirrored: bool, values: &mut [f64]) {
        let lanes = S::f64s::LEN;
        match self.width {
            2 => {
                let (a, b) = (self.column(0).0, self.column(1).0);
                for v in 0..VECTORS {
                    let (low, high) = a[v].interleave(b[v]);
                    low.store_slice(&mut values[2 * v * lanes..][..lanes]);
                    high.store_slice(&mut values[(2 * v + 1) * lanes..][..lanes]);
                }
            }
            4 => {
                let ((a, mut d), (b, mut c)) = (self.column(0), self.column(1));
                if !mirrored {
                    (c, d) = (self.column(2).0, self.column(3).0);
                }
                for v in 0..VECTORS {
                    let (ac, bd) = (a[v].interleave(c[v]), b[v].interleave(d[v]));
                    let (low, high) = (ac.0.interleave(bd.0), ac.1.interleave(bd.1));
                    for (i, rows) in [low.0, low.1, high.0, high.1].into_iter().enumerate() {
                        rows.store_slice(&mut values[(4 * v + i) * lanes..][..lanes]);
                    }
                }
            }
            width => {
                for column in 0..if mirrored { width.div_ceil(2) } else { width } {
                    let (plus, minus) = self.column(column);
                    if mirrored {
                        self.scatter(minus, width - 1 - column, values);
                    }
                    self.scatter(plus, column, values);
                }
            }
        }
    }

    #[inline(always)]
    fn scatter(&self, block: Block<S>, column: usize, values: &mut [f64]) {
        for (v, vector) in block.iter().enumerate() {
            for (lane, &value) in vector.as_slice().iter().enumerate() {
                values[(v * S::f64s::LEN + lane) * self.width + column] = value;
            }
        }
    }
}

#[cfg(test)]
mod tests;
