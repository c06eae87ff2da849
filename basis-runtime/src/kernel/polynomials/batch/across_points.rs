//! One piece's polynomials at a block of points, with a lane for each point.
//!
//! Closures would not inherit the instruction set, so the loops here are plain ones.

use fearless_simd::prelude::*;

use crate::kernel::polynomials::SharedTails;

/// Vectors in flight. With an even and an odd sum for each, they hide the multiply-add's latency.
pub(super) const VECTORS: usize = 4;

type Lanes<V> = [V; VECTORS];

pub(super) struct Block<S: Simd, V: SimdBase<S>> {
    simd: S,
    x: Lanes<V>,
    y: Lanes<V>,
    /// With these, every coefficient is a whole vector, from which they pick each point's own.
    picks: Option<Lanes<V::ByteVector>>,
}

/// What the columns of one evaluation have in common.
struct Columns<'a, V, E> {
    rows: &'a [E],
    width: usize,
    floor: Option<E>,
    /// The even and the odd tail, each times x², and every column's factors for them.
    shared: Option<(Lanes<V>, Lanes<V>, &'a SharedTails<E>)>,
}

impl<S: Simd, E: Copy + From<u8>, V: SimdFloat<S, Element = E>> Block<S, V> {
    #[inline(always)]
    pub fn new(simd: S, ts: &[E], centre: E, scale: E) -> Self {
        let mut x = [V::splat(simd, centre); VECTORS];
        for v in 0..VECTORS {
            x[v] = (V::from_slice(simd, &ts[v * V::LEN..][..V::LEN]) - x[v]) * V::splat(simd, scale);
        }
        Self::at(simd, x, None)
    }

    #[inline(always)]
    pub fn at(simd: S, x: Lanes<V>, picks: Option<Lanes<V::ByteVector>>) -> Self {
        let mut y = x;
        for v in 0..VECTORS {
            y[v] = x[v] * x[v];
        }
        Self { simd, x, y, picks }
    }

    #[inline(always)]
    fn coefficient(&self, rows: &[E], index: usize, v: usize) -> V {
        match &self.picks {
            None => self.splat(rows[index]),
            Some(picks) => V::from_slice(self.simd, &rows[index * V::LEN..][..V::LEN]).swizzle_dyn(picks[v]),
        }
    }

    #[inline(always)]
    fn splat(&self, value: E) -> V {
        V::splat(self.simd, value)
    }

    /// Whether every x² is below `reach`, and so is not NaN.
    #[inline(always)]
    pub fn is_within(&self, reach: E) -> bool {
        let mut inside = self.y[0].simd_lt(self.splat(reach));
        for v in 1..VECTORS {
            inside &= self.y[v].simd_lt(self.splat(reach));
        }
        inside.all_true()
    }

    /// Horner's rule in x² on one column of the even rows and one of the odd rows.
    #[inline(always)]
    fn horner(
        &self,
        rows: &[E],
        width: usize,
        [even_column, odd_column]: [usize; 2],
    ) -> (Lanes<V>, Lanes<V>) {
        assert!(even_column < width && odd_column < width);
        let pair_length = 2 * width * if self.picks.is_some() { V::LEN } else { 1 };
        let (mut lower, top) = rows.split_at(rows.len() - pair_length);
        let (mut even, mut odd) = (self.x, self.x);
        for v in 0..VECTORS {
            (even[v], odd[v]) =
                (self.coefficient(top, even_column, v), self.coefficient(top, width + odd_column, v));
        }
        while let Some(start) = lower.len().checked_sub(pair_length) {
            let (rest, pair) = lower.split_at(start);
            for v in 0..VECTORS {
                even[v] = even[v].mul_add(self.y[v], self.coefficient(pair, even_column, v));
                odd[v] = odd[v].mul_add(self.y[v], self.coefficient(pair, width + odd_column, v));
            }
            lower = rest;
        }
        (even, odd)
    }

    /// A column's values at x and at −x.
    #[inline(always)]
    fn column(&self, columns: &Columns<V, E>, column: usize) -> (Lanes<V>, Lanes<V>) {
        let Columns { rows, width, floor, .. } = *columns;
        let (even, odd) = if let Some((mut even, mut odd, tails)) = columns.shared {
            for v in 0..VECTORS {
                even[v] = even[v].mul_add(self.splat(tails.factors[0][column]), self.splat(rows[column]));
                odd[v] =
                    odd[v].mul_add(self.splat(tails.factors[1][column]), self.splat(rows[width + column]));
            }
            (even, odd)
        } else {
            self.horner(rows, width, [column; 2])
        };
        let (mut plus, mut minus) = (even, even);
        for v in 0..VECTORS {
            plus[v] = odd[v].mul_add(self.x[v], even[v]);
            minus[v] = (-odd[v]).mul_add(self.x[v], even[v]);
            if let Some(floor) = floor {
                (plus[v], minus[v]) = (plus[v].max(self.splat(floor)), minus[v].max(self.splat(floor)));
            }
        }
        (plus, minus)
    }

    /// Writes one row of `width` values for each point.
    #[inline(always)]
    pub fn evaluate(
        &self,
        rows: &[E],
        width: usize,
        mirrored: bool,
        shared: Option<&SharedTails<E>>,
        floor: Option<E>,
        values: &mut [E],
    ) {
        let mut columns = Columns { rows, width, floor, shared: None };
        if let Some(tails) = shared {
            let (mut even, mut odd) = self.horner(&rows[2 * width..], width, tails.leaders);
            for v in 0..VECTORS {
                (even[v], odd[v]) = (even[v] * self.y[v], odd[v] * self.y[v]);
            }
            columns.shared = Some((even, odd, tails));
        }
        match width {
            2 => {
                let (a, b) = (self.column(&columns, 0).0, self.column(&columns, 1).0);
                for v in 0..VECTORS {
                    let (low, high) = a[v].interleave(b[v]);
                    low.store_slice(&mut values[2 * v * V::LEN..][..V::LEN]);
                    high.store_slice(&mut values[(2 * v + 1) * V::LEN..][..V::LEN]);
                }
            }
            3 if V::LEN >= 4 => {
                let ((a, mut c), (b, _)) = (self.column(&columns, 0), self.column(&columns, 1));
                if !mirrored {
                    c = self.column(&columns, 2).0;
                }
                for v in 0..VECTORS {
                    self.store_triples([a[v], b[v], c[v]], &mut values[3 * v * V::LEN..][..3 * V::LEN]);
                }
            }
            4 => {
                let ((a, mut d), (b, mut c)) = (self.column(&columns, 0), self.column(&columns, 1));
                if !mirrored {
                    (c, d) = (self.column(&columns, 2).0, self.column(&columns, 3).0);
                }
                for v in 0..VECTORS {
                    let (ac, bd) = (a[v].interleave(c[v]), b[v].interleave(d[v]));
                    let (low, high) = (ac.0.interleave(bd.0), ac.1.interleave(bd.1));
                    for (i, rows) in [low.0, low.1, high.0, high.1].into_iter().enumerate() {
                        rows.store_slice(&mut values[(4 * v + i) * V::LEN..][..V::LEN]);
                    }
                }
            }
            _ => {
                for column in 0..if mirrored { width.div_ceil(2) } else { width } {
                    let (plus, minus) = self.column(&columns, column);
                    if mirrored && 2 * column + 1 < width {
                        Self::scatter(minus, width, width - 1 - column, values);
                    }
                    Self::scatter(plus, width, column, values);
                }
            }
        }
    }

    /// Three is prime to the lanes, so a column's values go to different lanes, and one shuffle places them all.
    #[inline(always)]
    fn store_triples(&self, mut columns: [V; 3], values: &mut [E]) {
        for (column, vector) in columns.iter_mut().enumerate() {
            let shuffle = &const { triple_shuffles(V::LEN, size_of::<E>()) }[column];
            *vector =
                vector.swizzle_dyn(V::ByteVector::from_slice(self.simd, &shuffle[..V::ByteVector::LEN]));
        }
        for part in 0..3 {
            let column = V::from_fn(self.simd, |lane| E::from(((part * V::LEN + lane) % 3) as u8));
            let rest = column.simd_eq(self.splat(E::from(1_u8))).select(columns[1], columns[2]);
            column
                .simd_eq(self.splat(E::from(0_u8)))
                .select(columns[0], rest)
                .store_slice(&mut values[part * V::LEN..][..V::LEN]);
        }
    }

    #[inline(always)]
    fn scatter(lanes: Lanes<V>, width: usize, column: usize, values: &mut [E]) {
        assert!(column < width && values.len() == VECTORS * V::LEN * width);
        for (v, vector) in lanes.iter().enumerate() {
            for (lane, &value) in vector.as_slice().iter().enumerate() {
                values[(v * V::LEN + lane) * width + column] = value;
            }
        }
    }
}

/// For each of three columns, the bytes that move every value to its lane in rows of three.
const fn triple_shuffles(lanes: usize, size: usize) -> [[u8; 64]; 3] {
    let (mut shuffles, mut byte) = ([[0; 64]; 3], 0);
    while byte < 3 * lanes * size {
        shuffles[byte / size % 3][byte % (lanes * size)] = (byte / size / 3 * size + byte % size) as u8;
        byte += 1;
    }
    shuffles
}
