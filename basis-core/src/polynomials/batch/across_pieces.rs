//! Points in any of a few pieces, with a lane for each point.
//!
//! Each coefficient is a vector with a lane for each piece, and a shuffle hands every point its own.

use fearless_simd::{Bytes, Level, dispatch, prelude::*};

use super::across_points::{Block, VECTORS};
use crate::polynomials::Polynomials;

/// The numbers that are staged on the stack.
const ROOM: usize = 1024;
/// Narrower vectors hold too few pieces.
const LEAST_LANES: usize = 4;
/// Below this many points, the staging costs more than it saves.
const LEAST_POINTS: usize = 128;

impl Polynomials {
    /// Whether the pieces fit in a vector, and the first few points are spread over them.
    pub(super) fn suits_shuffles(&self, lanes: usize, ts: &[f64]) -> bool {
        lanes >= LEAST_LANES
            && (2..=lanes).contains(&self.pieces.len())
            && self.rows * self.width * lanes <= ROOM
            && ts.len() >= LEAST_POINTS
            && ts[1..16].iter().any(|&t| self.piece_index(t) != self.piece_index(ts[0]))
    }

    pub(super) fn across_pieces<const WIDTH: usize>(&self, level: Level, ts: &[f64], values: &mut [f64]) {
        dispatch!(level, simd => self.shuffled(simd, self.known_width::<WIDTH>(), ts, values));
    }

    #[inline(always)]
    fn shuffled<S: Simd>(&self, simd: S, width: usize, ts: &[f64], values: &mut [f64]) {
        if const { S::f64s::LEN < LEAST_LANES } {
            unreachable!("`suits_shuffles` rules these out, so no code is made for them");
        }
        let (lanes, zero) = (S::f64s::LEN, S::f64s::splat(simd, 0.0));
        let (size, mut staged, mut centres, mut scales) = (VECTORS * lanes, [0.0; ROOM], zero, zero);
        let staged = &mut staged[..self.rows * width * lanes];
        for (index, piece) in self.pieces.iter().enumerate() {
            (centres[index], scales[index]) = (piece.centre, piece.scale);
            staged[index..]
                .iter_mut()
                .step_by(lanes)
                .zip(self.rows(index, width))
                .for_each(|(slot, &c)| *slot = c);
        }
        // The shuffle's indices for a piece: the numbers of its lane's eight bytes.
        let bytes = |index: usize| {
            f64::from_bits(
                u64::from_ne_bytes([0, 1, 2, 3, 4, 5, 6, 7]) + index as u64 * 0x0808_0808_0808_0808,
            )
        };
        for start in (0..ts.len()).step_by(size) {
            // The last block overlaps the one before it.
            let start = start.min(ts.len() - size);
            let (ts, values) = (&ts[start..][..size], &mut values[start * width..][..size * width]);
            let (mut t, mut chosen, mut is_inside) =
                ([zero; VECTORS], [S::f64s::splat(simd, bytes(0)); VECTORS], true);
            for v in 0..VECTORS {
                t[v] = S::f64s::from_slice(simd, &ts[v * lanes..][..lanes]);
                is_inside &= (t[v].simd_gt(self.domain[0]) & t[v].simd_lt(self.domain[1])).all_true();
            }
            for (index, piece) in self.pieces.iter().enumerate().skip(1) {
                for v in 0..VECTORS {
                    chosen[v] =
                        t[v].simd_ge(piece.from).select(S::f64s::splat(simd, bytes(index)), chosen[v]);
                }
            }
            let mut picks = [zero.to_bytes(); VECTORS];
            for v in 0..VECTORS {
                picks[v] = chosen[v].to_bytes();
                t[v] = (t[v] - centres.swizzle_dyn(picks[v])) * scales.swizzle_dyn(picks[v]);
            }
            Block::<S, S::f64s>::at(simd, t, Some(picks)).evaluate(
                staged,
                width,
                false,
                None,
                Some(self.floor),
                values,
            );
            if !is_inside {
                self.mend_outside(ts, values);
            }
        }
    }
}
