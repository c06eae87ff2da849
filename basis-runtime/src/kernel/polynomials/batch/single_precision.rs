//! Batches in `f32`.
//!
//! The pieces are lowered to the degree that `f32` needs and run with twice the lanes. Where that
//! cannot be done, or would not pay, the points are evaluated in `f64` and rounded.

use fearless_simd::{Level, dispatch, prelude::*};

use super::across_points::{Block, VECTORS};
use super::{ANY_WIDTH, best_level, block_starts};
use crate::kernel::polynomials::{Piece, Polynomials, economise::economise};

/// The numbers that are staged on the stack at once.
const ROOM: usize = 512;
/// The coefficients of all pieces together.
const MOST_COEFFICIENTS: usize = 1024;
/// Below this many points, lowering the degree costs more than it saves.
const LEAST_TO_LOWER: usize = 256;

impl Polynomials {
    pub(crate) fn eval_many_f32(&self, ts: &[f32], values: &mut [f32]) {
        self.eval_many_f32_with(best_level(), ts, values);
    }

    pub(super) fn eval_many_f32_with(&self, level: Level, ts: &[f32], values: &mut [f32]) {
        crate::kernel::assert_rows(self.width, ts.len(), values.len());
        let mut lowered = [0.0; MOST_COEFFICIENTS];
        let powers = (ts.len() >= LEAST_TO_LOWER).then(|| self.lower(&mut lowered)).flatten();
        let has_kernel =
            |&powers: &usize| self.pieces.len() == 1 || self.suits_shuffles::<f32>(level, powers, ts.len());
        match (powers.filter(has_kernel), self.width) {
            (None, _) => self.through_f64(level, ts, values),
            (Some(powers), 2) => self.run_lowered::<2>(level, &lowered, powers, ts, values),
            (Some(powers), 3) => self.run_lowered::<3>(level, &lowered, powers, ts, values),
            (Some(powers), 4) => self.run_lowered::<4>(level, &lowered, powers, ts, values),
            (Some(powers), _) => self.run_lowered::<ANY_WIDTH>(level, &lowered, powers, ts, values),
        }
    }

    /// Writes every piece's rows at a lower degree, if `f32` can hold them, and returns the powers in use.
    fn lower(&self, lowered: &mut [f32]) -> Option<usize> {
        let (all, length) = (&self.coefficients[2 * self.width..], self.rows * self.width);
        let (lowered, mut wide) = (lowered.get_mut(..all.len())?, [0.0; ROOM]);
        let wide = wide.get_mut(..length)?;
        let largest = all.iter().fold(0.0, |most, c| c.abs().max(most));
        let (is_exact, is_moderate) =
            (|t: f64| f64::from(t as f32) == t, |size: f64| (1e-20..1e20).contains(&size));
        let fits = |piece: &Piece| is_exact(piece.centre) && is_moderate(piece.scale);
        if !(is_moderate(largest)
            && self.pieces.iter().all(fits)
            && self.pieces[1..].iter().all(|piece| is_exact(piece.from)))
        {
            return None;
        }
        let lower = |(long, short): (&[f64], &mut [f32])| {
            let powers = economise(long, self.width, f64::from(f32::EPSILON) / 2.0 * largest, wide);
            short.iter_mut().zip(&*wide).for_each(|(narrow, &wide)| *narrow = wide as f32);
            powers
        };
        all.chunks_exact(length).zip(lowered.chunks_exact_mut(length)).map(lower).max()
    }

    fn run_lowered<const WIDTH: usize>(
        &self,
        level: Level,
        lowered: &[f32],
        powers: usize,
        ts: &[f32],
        values: &mut [f32],
    ) {
        let rows = |piece: usize| &lowered[piece * self.rows * self.width..][..powers * self.width];
        if self.pieces.len() == 1 {
            dispatch!(level, simd => self.one_piece_f32(simd, self.known_width::<WIDTH>(), rows(0), ts, values));
        } else {
            dispatch!(level, simd => self.pieces_f32(simd, self.known_width::<WIDTH>(), rows, ts, values));
        }
    }

    #[inline(always)]
    fn pieces_f32<'r, S: Simd>(
        &self,
        simd: S,
        width: usize,
        rows: impl Fn(usize) -> &'r [f32],
        ts: &[f32],
        values: &mut [f32],
    ) {
        self.across_pieces::<S, f32, S::f32s>(simd, width, rows, ts, values);
    }

    #[inline(always)]
    fn one_piece_f32<S: Simd>(&self, simd: S, width: usize, rows: &[f32], ts: &[f32], values: &mut [f32]) {
        let (size, piece) = (VECTORS * S::f32s::LEN, self.pieces[0]);
        // The margin covers the rounding of x² to `f32`.
        let reach = self.reach(0) as f32 * (1.0 - 8.0 * f32::EPSILON);
        for start in block_starts(ts.len(), size) {
            let (ts, values) = (&ts[start..][..size], &mut values[start * width..][..size * width]);
            let block = Block::<S, S::f32s>::new(simd, ts, piece.centre as f32, piece.scale as f32);
            block.evaluate(rows, width, self.mirrored, None, Some(self.floor as f32), values);
            if !block.is_within(reach) {
                self.mend_outside(ts, values);
            }
        }
    }

    fn through_f64(&self, level: Level, ts: &[f32], values: &mut [f32]) {
        assert!((1..=ROOM).contains(&self.width), "an `f32` batch has from 1 to {ROOM} columns");
        let (size, mut wide_ts, mut wide_values) = (ROOM / self.width, [0.0; ROOM], [0.0; ROOM]);
        for (ts, values) in ts.chunks(size).zip(values.chunks_mut(size * self.width)) {
            wide_ts.iter_mut().zip(ts).for_each(|(wide, &t)| *wide = t.into());
            self.eval_many_with(level, &wide_ts[..ts.len()], &mut wide_values[..values.len()]);
            values.iter_mut().zip(&wide_values).for_each(|(value, &wide)| *value = wide as f32);
        }
    }
}
