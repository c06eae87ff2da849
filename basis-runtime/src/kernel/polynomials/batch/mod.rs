//! The batch kernels: written once, generic over the instruction set, and chosen once for a batch.
//!
//! A block of points within one piece, or spread over a few, is evaluated with a lane for each point.
//! Other points are evaluated one at a time, with a lane for each function.

mod across_functions;
mod across_pieces;
mod across_points;
mod real;
mod single_precision;

use core::array;

use fearless_simd::{Level, dispatch, prelude::*};

use super::{Polynomials, SharedTails};
use crate::kernel::{assert_rows, best_level};
use across_points::{Block, VECTORS};
use real::Real;

/// In the place of a constant width.
const ANY_WIDTH: usize = 0;

/// Where blocks of `size` start, if they are to cover `length` points. The last overlaps the one before it.
#[inline(always)]
fn block_starts(length: usize, size: usize) -> impl Iterator<Item = usize> {
    (0..length.div_ceil(size)).map(move |block| (block * size).min(length - size))
}

impl Polynomials {
    pub(crate) fn eval_many(&self, ts: &[f64], values: &mut [f64]) {
        self.eval_many_with(best_level(), ts, values);
    }

    fn eval_many_with(&self, level: Level, ts: &[f64], values: &mut [f64]) {
        assert_rows(self.width, ts.len(), values.len());
        match self.width {
            2 => self.run::<2>(level, ts, values),
            3 => self.run::<3>(level, ts, values),
            4 => self.run::<4>(level, ts, values),
            _ => self.run::<ANY_WIDTH>(level, ts, values),
        }
    }

    /// The width, as a constant where it is a common one, so that loops over it unroll.
    #[inline(always)]
    fn known_width<const WIDTH: usize>(&self) -> usize {
        if WIDTH == ANY_WIDTH { self.width } else { WIDTH }
    }

    fn run<const WIDTH: usize>(&self, level: Level, ts: &[f64], values: &mut [f64]) {
        if self.is_scattered(ts) {
            return if self.suits_shuffles::<f64>(level, self.rows, ts.len()) {
                dispatch!(level, simd => self.run_pieces(simd, self.known_width::<WIDTH>(), ts, values))
            } else {
                self.across_functions::<WIDTH>(level, ts, values)
            };
        }
        let floor = Some(self.floor);
        // The two cases that matter most, a plane curve and four symmetric functions, get code of their own.
        match &self.tails {
            Some(tails) if const { WIDTH == 2 } && self.floor < 0.0 => {
                dispatch!(level, simd => self.run_blocks::<_, 2>(simd, false, Some(tails), None, ts, values));
            }
            Some(tails) if const { WIDTH == 4 } && self.mirrored => {
                dispatch!(level, simd => self.run_blocks::<_, 4>(simd, true, Some(tails), floor, ts, values));
            }
            shared => {
                dispatch!(level, simd => self.run_blocks::<_, WIDTH>(simd, self.mirrored, shared.as_ref(), floor, ts, values))
            }
        }
    }

    /// Whether neighbouring points keep changing their piece, by a sample from the middle of a long batch.
    fn is_scattered(&self, ts: &[f64]) -> bool {
        const SAMPLE: usize = 24;
        if self.pieces.len() == 1 || ts.len() < 4 * SAMPLE {
            return false;
        }
        let pieces: [usize; SAMPLE] = array::from_fn(|i| self.piece_index(ts[ts.len() / 2 + i]));
        // Points in order may pass one break.
        pieces.windows(2).filter(|pair| pair[0] != pair[1]).count() > 1
    }

    #[inline(always)]
    fn run_pieces<S: Simd>(&self, simd: S, width: usize, ts: &[f64], values: &mut [f64]) {
        self.across_pieces::<S, f64, S::f64s>(simd, width, |piece| self.rows(piece, width), ts, values);
    }

    #[inline(always)]
    fn run_blocks<S: Simd, const WIDTH: usize>(
        &self,
        simd: S,
        mirrored: bool,
        shared: Option<&SharedTails>,
        floor: Option<f64>,
        ts: &[f64],
        values: &mut [f64],
    ) {
        let (size, width) = (VECTORS * S::f64s::LEN, self.known_width::<WIDTH>());
        if ts.len() < size {
            return self.across_functions::<WIDTH>(simd.level(), ts, values);
        }
        let (mut piece, mut rows, mut reach) = (self.pieces[0], self.rows(0, width), self.reach(0));
        for start in block_starts(ts.len(), size) {
            let (ts, values) = (&ts[start..][..size], &mut values[start * width..][..size * width]);
            if self.pieces.len() > 1 {
                let index = self.piece_index(ts[1]);
                (piece, rows, reach) = (self.pieces[index], self.rows(index, width), self.reach(index));
            }
            let block = Block::<S, S::f64s>::new(simd, ts, piece.centre, piece.scale);
            let is_inside = block.is_within(reach);
            if !is_inside && self.pieces.len() > 1 {
                self.across_functions::<WIDTH>(simd.level(), ts, values);
                continue;
            }
            block.evaluate(rows, width, mirrored, shared, floor, values);
            if !is_inside {
                self.mend_outside(ts, values);
            }
        }
    }

    /// Rounding is monotone, so a computed x² below this belongs to a `t` strictly inside the piece.
    #[inline(always)]
    fn reach(&self, index: usize) -> f64 {
        let (piece, to) =
            (&self.pieces[index], self.pieces.get(index + 1).map_or(self.domain[1], |next| next.from));
        let (low, high) = ((piece.from - piece.centre) * piece.scale, (to - piece.centre) * piece.scale);
        if low * low < high * high { low * low } else { high * high }
    }

    #[cold]
    fn mend_outside<E: Real>(&self, ts: &[E], values: &mut [E]) {
        for (index, &t) in ts.iter().enumerate().filter(|&(_, &t)| !self.is_inside(t.into())) {
            for (column, value) in values[index * self.width..][..self.width].iter_mut().enumerate() {
                *value = E::narrow(self.outside(t.into(), column));
            }
        }
    }
}

#[cfg(test)]
mod tests;
