//! Points in any pieces, with a lane for each function.

use core::hint::select_unpredictable;

use fearless_simd::{Level, dispatch, f64x4, prelude::*, u64x4};

use crate::kernel::polynomials::Polynomials;

/// Points in flight, to hide the multiply-add's latency.
const POINTS: usize = 4;
const LANES: usize = 4;
/// This many points are located first, so that no search holds up a sum.
const RUN: usize = 64;
/// The points whose pieces stay in registers while they are compared.
const COMPARED_TOGETHER: usize = 16;
/// Among more pieces, bisection is faster than comparing with each.
const MOST_COMPARED: usize = 32;

/// A point's piece, as the index of its first coefficient, and x there.
#[derive(Clone, Copy, Default)]
struct Place {
    start: usize,
    x: f64,
}

impl Polynomials {
    #[inline(never)]
    pub(super) fn across_functions<const WIDTH: usize>(&self, level: Level, ts: &[f64], values: &mut [f64]) {
        dispatch!(level, simd => self.runs(simd, self.known_width::<WIDTH>(), ts, values));
    }

    #[inline(always)]
    fn runs<S: Simd>(&self, simd: S, width: usize, ts: &[f64], values: &mut [f64]) {
        // A narrow row is loaded with the end of the row before it, which one column alone cannot fill.
        let grouped = if width > 1 { ts.len() / POINTS * POINTS } else { 0 };
        let (mut pieces, mut places) = ([0; RUN], [Place::default(); RUN]);
        for (ts, values) in ts[..grouped].chunks(RUN).zip(values.chunks_mut(RUN * width)) {
            self.find_pieces(simd, ts, &mut pieces[..ts.len()]);
            for ((place, &index), &t) in places.iter_mut().zip(&pieces).zip(ts) {
                let (index, piece) = (index as usize, &self.pieces[index as usize]);
                *place =
                    Place { start: (2 + index * self.rows) * width, x: (t - piece.centre) * piece.scale };
            }
            let groups = places[..ts.len()].as_chunks::<POINTS>().0;
            for (places, values) in groups.iter().zip(values.chunks_exact_mut(POINTS * width)) {
                if width == 2 {
                    self.plane_group(simd, places, values);
                } else {
                    self.group(simd, width, places, values);
                }
            }
            // Without an early exit, this vectorises.
            let [low, high] = self.domain;
            if ts.iter().map(|&t| usize::from((low < t) & (t < high))).sum::<usize>() < ts.len() {
                self.mend_outside(ts, values);
            }
        }
        for index in grouped..ts.len() {
            self.eval_into(ts[index], &mut values[index * width..][..width]);
        }
    }

    /// Compares a vector of points with the start of each piece in turn.
    #[inline(always)]
    fn find_pieces<S: Simd>(&self, simd: S, ts: &[f64], pieces: &mut [u64]) {
        if self.pieces.len() > MOST_COMPARED {
            return self.search_pieces(ts, pieces);
        }
        let (whole, rest) = ts.as_chunks::<COMPARED_TOGETHER>();
        let (compared, searched) = pieces.as_chunks_mut::<COMPARED_TOGETHER>();
        for (ts, pieces) in whole.iter().zip(compared) {
            let mut found = [u64x4::splat(simd, 0); COMPARED_TOGETHER / LANES];
            for (index, piece) in self.pieces.iter().enumerate().skip(1) {
                for (found, ts) in found.iter_mut().zip(ts.as_chunks::<LANES>().0) {
                    let has_begun = f64x4::from_slice(simd, ts).simd_ge(piece.from);
                    *found = has_begun.select(u64x4::splat(simd, index as u64), *found);
                }
            }
            for (found, pieces) in found.iter().zip(pieces.as_chunks_mut::<LANES>().0) {
                found.store_slice(pieces);
            }
        }
        self.search_pieces(rest, searched);
    }

    /// Bisects for all points in step, so that none waits for its own last comparison.
    #[inline(always)]
    fn search_pieces(&self, ts: &[f64], pieces: &mut [u64]) {
        pieces.fill(0);
        let mut candidates = self.pieces.len();
        while candidates > 1 {
            let half = candidates / 2;
            for (piece, &t) in pieces.iter_mut().zip(ts) {
                let middle = *piece + half as u64;
                *piece = select_unpredictable(self.pieces[middle as usize].from <= t, middle, *piece);
            }
            candidates -= half;
        }
    }

    /// With two columns, an even and an odd row fill one vector.
    #[inline(always)]
    fn plane_group<S: Simd>(&self, simd: S, places: &[Place; POINTS], values: &mut [f64]) {
        let (count, zero) = (self.rows / 2, f64x4::splat(simd, 0.0));
        let (mut pairs, mut y, mut sums) = ([&[][..]; POINTS], [zero; POINTS], [zero; POINTS]);
        for (point, &Place { start, x }) in places.iter().enumerate() {
            pairs[point] = &self.coefficients[start..].as_chunks::<LANES>().0[..count];
            y[point] = f64x4::splat(simd, x) * f64x4::splat(simd, x);
            sums[point] = f64x4::from_slice(simd, &pairs[point][count - 1]);
        }
        for pair in (0..count - 1).rev() {
            for point in 0..POINTS {
                sums[point] = sums[point].mul_add(y[point], f64x4::from_slice(simd, &pairs[point][pair]));
            }
        }
        for point in 0..POINTS {
            let (even, odd) = sums[point].split();
            odd.mul_add(places[point].x, even).max(self.floor).store_slice(&mut values[2 * point..][..2]);
        }
    }

    #[inline(always)]
    fn group<S: Simd>(&self, simd: S, width: usize, places: &[Place; POINTS], values: &mut [f64]) {
        let (spare, length, zero) = (LANES.saturating_sub(width), self.rows * width, f64x4::splat(simd, 0.0));
        let (mut rows, mut y) = ([&[][..]; POINTS], [zero; POINTS]);
        for (point, &Place { start, x }) in places.iter().enumerate() {
            rows[point] = &self.coefficients[start - spare..][..length + spare];
            y[point] = f64x4::splat(simd, x) * f64x4::splat(simd, x);
        }
        for chunk in 0..width.div_ceil(LANES) {
            // The last chunk of columns overlaps the one before it.
            let first = (chunk * LANES).min(width + spare - LANES);
            let (mut even, mut odd) = ([zero; POINTS], [zero; POINTS]);
            // The rows are equally long, so one check of this offset serves all four.
            let mut start = length + first;
            while let Some(lower) = start.checked_sub(2 * width) {
                start = lower;
                for point in 0..POINTS {
                    let pair = &rows[point][start..][..width + LANES];
                    even[point] = even[point].mul_add(y[point], f64x4::from_slice(simd, &pair[..LANES]));
                    odd[point] = odd[point].mul_add(y[point], f64x4::from_slice(simd, &pair[width..]));
                }
            }
            for point in 0..POINTS {
                let sum = odd[point].mul_add(places[point].x, even[point]).max(self.floor);
                let row = &mut values[point * width + first..];
                // Told apart, so that a width known only at run time still copies a constant length.
                if spare == 0 {
                    sum.store_slice(&mut row[..LANES]);
                } else {
                    row[..width].copy_from_slice(&sum.as_slice()[spare..]);
                }
            }
        }
    }
}
