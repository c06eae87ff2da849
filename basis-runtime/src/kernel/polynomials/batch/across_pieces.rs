//! Points in any of a few pieces, with a lane for each point.
//!
//! Each coefficient is a vector with a lane for each piece, and a shuffle hands every point its own.

use fearless_simd::{Level, dispatch, prelude::*};

use super::across_points::{Block, VECTORS};
use super::{Real, block_starts};
use crate::kernel::polynomials::Polynomials;

/// The numbers that are staged on the stack.
const ROOM: usize = 1024;
/// With fewer lanes, a shuffle costs more than a lane for each function would.
const LEAST_LANES: usize = 8;
/// Below this many points, the staging costs more than it saves.
const LEAST_POINTS: usize = 128;

impl Polynomials {
    /// Whether the pieces fit in a vector of `E`, with `powers` powers each, and `points` repay staging them.
    pub(super) fn suits_shuffles<E>(&self, level: Level, powers: usize, points: usize) -> bool {
        let lanes = dispatch!(level, simd => vector_bytes(simd)) / size_of::<E>();
        lanes >= LEAST_LANES
            && (2..=lanes).contains(&self.pieces.len())
            && powers * self.width * lanes <= ROOM
            && points >= LEAST_POINTS
    }

    /// `rows` gives each piece's rows.
    #[inline(always)]
    pub(super) fn across_pieces<'r, S: Simd, E: Real, V: SimdFloat<S, Element = E>>(
        &self,
        simd: S,
        width: usize,
        rows: impl Fn(usize) -> &'r [E],
        ts: &[E],
        values: &mut [E],
    ) {
        if const { V::LEN < LEAST_LANES } {
            unreachable!("`suits_shuffles` rules these out, so no code is made for them");
        }
        let (size, zero) = (VECTORS * V::LEN, V::splat(simd, E::narrow(0.0)));
        let (mut staged, mut centres, mut scales) = ([E::narrow(0.0); ROOM], zero, zero);
        let staged = &mut staged[..rows(0).len() * V::LEN];
        for (index, piece) in self.pieces.iter().enumerate() {
            (centres[index], scales[index]) = (E::narrow(piece.centre), E::narrow(piece.scale));
            staged[index..].iter_mut().step_by(V::LEN).zip(rows(index)).for_each(|(slot, &c)| *slot = c);
        }
        let [low, high] =
            [V::splat(simd, E::narrow(self.domain[0])), V::splat(simd, E::narrow(self.domain[1]))];
        for start in block_starts(ts.len(), size) {
            let (ts, values) = (&ts[start..][..size], &mut values[start * width..][..size * width]);
            let (mut t, mut chosen, mut is_inside) =
                ([zero; VECTORS], [V::splat(simd, E::bytes_of_lane(0)); VECTORS], true);
            for v in 0..VECTORS {
                t[v] = V::from_slice(simd, &ts[v * V::LEN..][..V::LEN]);
                is_inside &= (t[v].simd_gt(low) & t[v].simd_lt(high)).all_true();
            }
            for (index, piece) in self.pieces.iter().enumerate().skip(1) {
                let (from, own) =
                    (V::splat(simd, E::narrow(piece.from)), V::splat(simd, E::bytes_of_lane(index)));
                for v in 0..VECTORS {
                    chosen[v] = t[v].simd_ge(from).select(own, chosen[v]);
                }
            }
            let mut picks = [zero.to_bytes(); VECTORS];
            for v in 0..VECTORS {
                picks[v] = chosen[v].to_bytes();
                t[v] = (t[v] - centres.swizzle_dyn(picks[v])) * scales.swizzle_dyn(picks[v]);
            }
            let floor = Some(E::narrow(self.floor));
            Block::<S, V>::at(simd, t, Some(picks)).evaluate(staged, width, false, None, floor, values);
            if !is_inside {
                self.mend_outside(ts, values);
            }
        }
    }
}

fn vector_bytes<S: Simd>(_: S) -> usize {
    S::u8s::LEN
}
