//! Points in any pieces, with a lane for each function.

use fearless_simd::{Level, dispatch, f64x4, prelude::*};

use crate::kernel::polynomials::Polynomials;

/// Points in flight, to hide the multiply-add's latency.
const POINTS: usize = 4;
const LANES: usize = 4;

impl Polynomials {
    #[inline(never)]
    pub(super) fn across_functions<const WIDTH: usize>(&self, level: Level, ts: &[f64], values: &mut [f64]) {
        dispatch!(level, simd => self.groups(simd, self.known_width::<WIDTH>(), ts, values));
    }

    #[inline(always)]
    fn groups<S: Simd>(&self, simd: S, width: usize, ts: &[f64], values: &mut [f64]) {
        // A narrow row is loaded with the end of the row before it, which one column alone cannot fill.
        let groups = if width > 1 { ts.as_chunks::<POINTS>().0 } else { &[] };
        for (index, group) in groups.iter().enumerate() {
            self.group(simd, width, group, &mut values[index * POINTS * width..][..POINTS * width]);
        }
        for index in groups.len() * POINTS..ts.len() {
            self.eval_into(ts[index], &mut values[index * width..][..width]);
        }
    }

    #[inline(always)]
    fn group<S: Simd>(&self, simd: S, width: usize, ts: &[f64; POINTS], values: &mut [f64]) {
        let (spare, length) = (LANES.saturating_sub(width), self.rows * width);
        let (mut rows, mut x, mut is_inside) = ([&self.coefficients[..0]; POINTS], [0.0; POINTS], true);
        for point in 0..POINTS {
            let index = self.piece_index(ts[point]);
            rows[point] = &self.coefficients[2 * width + index * length - spare..][..length + spare];
            x[point] = (ts[point] - self.pieces[index].centre) * self.pieces[index].scale;
            is_inside &= self.is_inside(ts[point]);
        }
        for chunk in 0..width.div_ceil(LANES) {
            // The last chunk of columns overlaps the one before it.
            let first = (chunk * LANES).min(width + spare - LANES);
            let zero = f64x4::splat(simd, 0.0);
            let (mut even, mut odd, mut y) = ([zero; POINTS], [zero; POINTS], [zero; POINTS]);
            for point in 0..POINTS {
                y[point] = f64x4::splat(simd, x[point] * x[point]);
            }
            for pair in (0..self.rows / 2).rev() {
                for point in 0..POINTS {
                    let pair = &rows[point][2 * pair * width + first..][..width + LANES];
                    even[point] = even[point].mul_add(y[point], f64x4::from_slice(simd, &pair[..LANES]));
                    odd[point] = odd[point].mul_add(y[point], f64x4::from_slice(simd, &pair[width..]));
                }
            }
            for point in 0..POINTS {
                let sum = odd[point].mul_add(x[point], even[point]).max(self.floor);
                values[point * width + first..][..LANES - spare].copy_from_slice(&sum.as_slice()[spare..]);
            }
        }
        if !is_inside {
            self.mend_outside(ts, values);
        }
    }
}
