//! Batches in `f32`.
//!
//! One piece is lowered to the degree that `f32` needs and run with twice the lanes. Anything else is
//! evaluated in `f64` and rounded.

use fearless_simd::{Level, dispatch, prelude::*};

use super::across_points::{Block, VECTORS};
use crate::polynomials::{Polynomials, economise::economise};

/// The numbers that are staged on the stack at once.
const ROOM: usize = 512;
/// Below this many points, lowering the degree costs more than it saves.
const LEAST_TO_LOWER: usize = 256;

impl Polynomials {
    pub(crate) fn eval_many_f32(&self, ts: &[f32], values: &mut [f32]) {
        self.eval_many_f32_with(Level::try_detect().unwrap_or(Level::baseline()), ts, values);
    }

    pub(super) fn eval_many_f32_with(&self, level: Level, ts: &[f32], values: &mut [f32]) {
        assert_eq!(ts.len() * self.width, values.len(), "the output must have one row for each t");
        let (rows, piece) = (self.rows(0, self.width), self.pieces[0]);
        let largest = rows.iter().fold(0.0, |most, c| c.abs().max(most));
        let suits_f32 = f64::from(piece.centre as f32) == piece.centre
            && [largest, piece.scale].iter().all(|size| (1e-20..1e20).contains(size));
        if self.pieces.len() > 1 || ts.len() < LEAST_TO_LOWER || rows.len() > ROOM || !suits_f32 {
            return self.through_f64(level, ts, values);
        }
        let (mut lowered, mut narrow) = ([0.0; ROOM], [0.0; ROOM]);
        let tolerance = f64::from(f32::EPSILON) / 2.0 * largest;
        let length = self.width * economise(rows, self.width, tolerance, &mut lowered[..rows.len()]);
        narrow[..length].iter_mut().zip(lowered).for_each(|(narrow, wide)| *narrow = wide as f32);
        let rows = &narrow[..length];
        match self.width {
            2 => self.lowered::<2>(level, rows, ts, values),
            3 => self.lowered::<3>(level, rows, ts, values),
            4 => self.lowered::<4>(level, rows, ts, values),
            _ => self.lowered::<{ super::ANY_WIDTH }>(level, rows, ts, values),
        }
    }

    fn lowered<const WIDTH: usize>(&self, level: Level, rows: &[f32], ts: &[f32], values: &mut [f32]) {
        dispatch!(level, simd => self.run_f32(simd, self.known_width::<WIDTH>(), rows, ts, values));
    }

    #[inline(always)]
    fn run_f32<S: Simd>(&self, simd: S, width: usize, rows: &[f32], ts: &[f32], values: &mut [f32]) {
        let (size, piece) = (VECTORS * S::f32s::LEN, self.pieces[0]);
        // The margin covers the rounding of x² to `f32`.
        let reach = self.reach(0) as f32 * (1.0 - 8.0 * f32::EPSILON);
        for start in (0..ts.len()).step_by(size) {
            // The last block overlaps the one before it.
            let start = start.min(ts.len() - size);
            let (ts, values) = (&ts[start..][..size], &mut values[start * width..][..size * width]);
            let block = Block::<S, S::f32s>::new(simd, ts, piece.centre as f32, piece.scale as f32);
            block.evaluate(rows, width, self.mirrored, None, Some(self.floor as f32), values);
            if !block.is_within(reach) {
                self.mend_outside_f32(ts, values);
            }
        }
    }

    #[cold]
    fn mend_outside_f32(&self, ts: &[f32], values: &mut [f32]) {
        let end = &mut [0.0; ROOM][..self.width];
        for (&t, row) in
            ts.iter().zip(values.chunks_exact_mut(self.width)).filter(|&(&t, _)| !self.is_inside(t.into()))
        {
            self.eval_outside(t.into(), end);
            row.iter_mut().zip(&*end).for_each(|(value, &wide)| *value = wide as f32);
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
