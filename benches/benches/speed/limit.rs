//! The least time that a batch's multiply-adds could take.

use std::hint::black_box;

use basis_benches::time;
use basis_core::__compiler::{coefficients, pieces, shared_tails};
use basis_core::Functions;
use fearless_simd::{Level, dispatch, prelude::*};

const CHAINS: usize = 12;
const STEPS: usize = 1000;

#[inline(always)]
fn measure<S: Simd>(simd: S) -> usize {
    let (mut sums, factor) =
        (black_box([S::f64s::splat(simd, 1.0); CHAINS]), black_box(S::f64s::splat(simd, 0.5)));
    for _ in 0..STEPS {
        for sum in &mut sums {
            *sum = sum.mul_add(factor, factor);
        }
    }
    black_box(sums);
    S::f64s::LEN
}

/// The lanes of the widest vectors, and the nanoseconds for one lane's multiply-add at the peak rate.
pub fn peak() -> (usize, f64) {
    let (level, mut lanes) = (Level::new(), 0);
    let vector = time(CHAINS * STEPS, || lanes = dispatch!(level, simd => measure(simd)));
    (lanes, vector / lanes as f64)
}

/// The multiplications, fused or not, that the batch kernel of a table makes for one point.
pub fn multiply_adds(functions: &Functions, is_symmetric: bool) -> usize {
    let (count, piece_count) = (functions.count(), pieces(functions).len());
    let rows = (coefficients(functions, 0).len() / count - 2) / piece_count;
    let columns = if is_symmetric && piece_count == 1 { count.div_ceil(2) } else { count };
    2 + count
        + if shared_tails(functions, 0).is_some() { rows - 2 + 2 * columns } else { columns * (rows - 2) }
}
