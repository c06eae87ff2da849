//! The batch kernels: written once, generic over the instruction set, and chosen once for a batch.
//!
//! A block of points within one piece, or spread over a few, is evaluated with a lane for each point.
//! Other points are evaluated one at a time, with a lane for each function.

mod across_functions;
mod across_pieces;
mod across_points;
mod single_precision;

use fearless_simd::{Level, dispatch, prelude::*};

use super::{Polynomials, SharedTails};
use across_points::{Block, VECTORS};

/// Below this many points, looking for shared tails costs more than it saves.
const LEAST_TO_SHARE: usize = 64;

impl Polynomials {
    pub(crate) fn eval_many(&self, ts: &[f64], values: &mut [f64]) {
        self.eval_many_with(Level::try_detect().unwrap_or(Level::baseline()), ts, values);
    }

    fn eval_many_with(&self, level: Level, ts: &[f64], values: &mut [f64]) {
        assert_eq!(ts.len() * self.width, values.len(), "the output must have one row for each t");
        let shared = if ts.len() < LEAST_TO_SHARE { None } else { self.shared_tails() };
        dispatch!(level, simd => self.run(simd, shared.as_ref(), ts, values));
    }

    /// Makes the common widths and cases constants, so that their loops unroll.
    #[inline(always)]
    fn run<S: Simd>(&self, simd: S, shared: Option<&SharedTails>, ts: &[f64], values: &mut [f64]) {
        match (self.width, self.mirrored, shared) {
            (2, _, None) => self.run_blocks(simd, 2, false, None, ts, values),
            (2, _, Some(_)) => self.run_blocks(simd, 2, false, shared, ts, values),
            (3, mirrored, _) => self.run_blocks(simd, 3, mirrored, shared, ts, values),
            (4, true, Some(_)) => self.run_blocks(simd, 4, true, shared, ts, values),
            (4, mirrored, _) => self.run_blocks(simd, 4, mirrored, shared, ts, values),
            (width, mirrored, _) => self.run_blocks(simd, width, mirrored, None, ts, values),
        }
    }

    #[inline(always)]
    fn run_blocks<S: Simd>(
        &self,
        simd: S,
        width: usize,
        mirrored: bool,
        shared: Option<&SharedTails>,
        ts: &[f64],
        values: &mut [f64],
    ) {
        if shared.is_none() && self.suits_shuffles(S::f64s::LEN, ts) {
            return self.across_pieces(simd, width, ts, values);
        }
        let size = VECTORS * S::f64s::LEN;
        let Some(last) = ts.len().checked_sub(size) else {
            return self.across_functions(simd, width, ts, values);
        };
        let (mut piece, mut rows, mut reach) = (self.pieces[0], self.rows(0, width), self.reach(0));
        let mut next = 0;
        while next < ts.len() {
            // The last block overlaps the one before it.
            let start = next.min(last);
            next += size;
            let (ts, values) = (&ts[start..][..size], &mut values[start * width..][..size * width]);
            if self.pieces.len() > 1 {
                let index = self.piece_index(ts[1]);
                (piece, rows, reach) = (self.pieces[index], self.rows(index, width), self.reach(index));
            }
            let block = Block::<S, S::f64s>::new(simd, ts, piece.centre, piece.scale);
            let is_inside = block.is_within(reach);
            if !is_inside && self.pieces.len() > 1 {
                self.across_functions(simd, width, ts, values);
                continue;
            }
            block.evaluate(rows, width, mirrored, shared, self.floor, values);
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
    fn mend_outside(&self, ts: &[f64], values: &mut [f64]) {
        for (index, &t) in ts.iter().enumerate().filter(|&(_, &t)| !self.is_inside(t)) {
            self.eval_outside(t, &mut values[index * self.width..][..self.width]);
        }
    }
}

#[cfg(test)]
mod tests;
