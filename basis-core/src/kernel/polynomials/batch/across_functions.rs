//! Points in any pieces, with a lane for each function.

use fearless_simd::{Level, dispatch, f64x4, prelude::*};

use crate::kernel::polynomials::Polynomials;

/// Points in flight, to hide the multiply-add's latency.
const POINTS: usize = 4;
const LANES: usize = 4;
/// The pieces of this many points are found first, so that no search holds up a sum.
const RUN: usize = 64;

impl Polynomials {
    #[inline(never)]
    pub(super) fn across_functions<const WIDTH: usize>(&self, level: Level, ts: &[f64], values: &mut [f64]) {
        dispatch!(level, simd => self.runs(simd, self.known_width::<WIDTH>(), ts, values));
    }

    #[inline(always)]
    fn runs<S: Simd>(&self, simd: S, width: usize, ts: &[f64], values: &mut [f64]) {
        // A narrow row is loaded with the end of the row before it, which one column alone cannot fill.
        let grouped = if width > 1 { ts.len() / POINTS * POINTS } else { 0 };
        for (ts, values) in ts[..grouped].chunks(RUN).zip(values.chunks_mut(RUN * width)) {
            let (mut pieces, mut is_inside) = ([0; RUN], true);
            self.find_pieces(ts, &mut pieces);
            for &t in ts {
                is_inside &= (self.domain[0] < t) & (t < self.domain[1]);
            }
            if width == 2 {
                let groups = ts.as_chunks::<POINTS>().0.iter().zip(pieces.as_chunks().0);
                for ((ts, pieces), values) in groups.zip(values.as_chunks_mut().0) {
                    self.plane_group(simd, ts, pieces, values);
                }
            } else {
                let groups = ts.as_chunks::<POINTS>().0.iter().zip(pieces.as_chunks().0);
                for ((ts, pieces), values) in groups.zip(values.chunks_exact_mut(POINTS * width)) {
                    self.group(simd, width, ts, pieces, values);
                }
            }
            if !is_inside {
                self.mend_outside(ts, values);
            }
        }
        for index in grouped..ts.len() {
            self.eval_into(ts[index], &mut values[index * width..][..width]);
        }
    }

    /// Counts the starts that each point has passed, which vectorises. Among many pieces, a search is faster.
    #[inline(always)]
    fn find_pieces(&self, ts: &[f64], pieces: &mut [usize; RUN]) {
        const MOST_COUNTED: usize = 24;
        if self.pieces.len() > MOST_COUNTED {
            return pieces.iter_mut().zip(ts).for_each(|(piece, &t)| *piece = self.piece_index(t));
        }
        for next in &self.pieces[1..] {
            for (piece, &t) in pieces.iter_mut().zip(ts) {
                *piece += usize::from(next.from <= t);
            }
        }
    }

    /// With two columns, an even and an odd row fill one vector.
    #[inline(always)]
    fn plane_group<S: Simd>(
        &self,
        simd: S,
        ts: &[f64; POINTS],
        pieces: &[usize; POINTS],
        values: &mut [f64; 2 * POINTS],
    ) {
        let (all, count, zero) =
            (self.coefficients.as_chunks::<LANES>().0, self.rows / 2, f64x4::splat(simd, 0.0));
        let (mut pairs, mut x, mut y, mut sums) =
            ([all; POINTS], [0.0; POINTS], [zero; POINTS], [zero; POINTS]);
        for point in 0..POINTS {
            let piece = &self.pieces[pieces[point]];
            pairs[point] = &all[1 + pieces[point] * count..][..count];
            x[point] = (ts[point] - piece.centre) * piece.scale;
            y[point] = f64x4::splat(simd, x[point] * x[point]);
        }
        for pair in (0..count).rev() {
            for point in 0..POINTS {
                sums[point] = sums[point].mul_add(y[point], f64x4::from_slice(simd, &pairs[point][pair]));
            }
        }
        for point in 0..POINTS {
            let (even, odd) = sums[point].split();
            odd.mul_add(x[point], even).max(self.floor).store_slice(&mut values[2 * point..][..2]);
        }
    }

    #[inline(always)]
    fn group<S: Simd>(
        &self,
        simd: S,
        width: usize,
        ts: &[f64; POINTS],
        pieces: &[usize; POINTS],
        values: &mut [f64],
    ) {
        let (spare, length, zero) = (LANES.saturating_sub(width), self.rows * width, f64x4::splat(simd, 0.0));
        let (mut rows, mut x, mut y) = ([&self.coefficients[..0]; POINTS], [0.0; POINTS], [zero; POINTS]);
        for point in 0..POINTS {
            let piece = &self.pieces[pieces[point]];
            rows[point] = &self.coefficients[2 * width + pieces[point] * length - spare..][..length + spare];
            x[point] = (ts[point] - piece.centre) * piece.scale;
            y[point] = f64x4::splat(simd, x[point] * x[point]);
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
                let sum = odd[point].mul_add(x[point], even[point]).max(self.floor);
                values[point * width + first..][..LANES - spare].copy_from_slice(&sum.as_slice()[spare..]);
            }
        }
    }
}
