//! Every instruction set that this machine has, against the one-point code.

use alloc::{borrow::Cow, vec, vec::Vec};

use fearless_simd::{Level, Simd};

use crate::kernel::polynomials::{Piece, Polynomials, Shape};

fn levels() -> Vec<Level> {
    let best = Level::new();
    let mut levels = vec![Level::fallback(), best];
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    levels.extend(
        [best.as_sse2().map(Simd::level), best.as_sse4_2().map(Simd::level), best.as_avx2().map(Simd::level)]
            .into_iter()
            .flatten(),
    );
    levels
}

fn noise(state: &mut u64) -> f64 {
    *state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
    (*state >> 11) as f64 / (1_u64 << 52) as f64 - 1.0
}

/// Unrelated polynomials on each piece of [2, 5], so that a wrong piece or column shows.
fn random(
    width: usize,
    count: usize,
    [mirrored, shared, nonnegative]: [bool; 3],
    state: &mut u64,
) -> Polynomials {
    let mut coefficients: Vec<f64> = (0..2 * width).map(|_| noise(state)).collect();
    let mut pieces = Vec::new();
    for index in 0..count {
        let (step, rows) = (3.0 / count as f64, 2 + 2 * ((count + width) % 7));
        let from = 2.0 + step * index as f64;

        pieces.push(Piece { from, centre: from + step / 2.0, scale: 2.0 / step });
        for power in 0..rows {
            let mut row: Vec<f64> = (0..width).map(|_| noise(state) / f64::from(2 << power)).collect();
            for i in (1..width).filter(|_| shared && power > 1) {
                row[i] = row[0] * (i + power % 2) as f64 / 17.0;
            }
            for i in (0..width / 2).filter(|_| mirrored) {
                row[width - 1 - i] = if power % 2 == 0 { row[i] } else { -row[i] };
            }
            coefficients.extend(row);
        }
    }
    let shape = Shape { count: width, domain: [2.0, 5.0], nonnegative, sum_to_one: false, may_share: true };
    Polynomials::new(&shape, 0, mirrored, Cow::Owned(pieces), Cow::Owned(coefficients))
}

fn assert_f32_agrees(polynomials: &Polynomials, level: Level, ts: &[f64]) {
    let (width, ts): (_, Vec<f32>) = (polynomials.width, ts.iter().map(|&t| t as f32).collect());
    let (mut found, mut expected) = (vec![9.0; ts.len() * width], vec![0.0; width]);
    polynomials.eval_many_f32_with(level, &ts, &mut found);
    for (&t, row) in ts.iter().zip(found.chunks(width)) {
        polynomials.eval_into(t.into(), &mut expected);
        let close =
            |(&a, &b): (&f32, &f64)| (a - b as f32).abs() <= 2.0 * f32::EPSILON || a.is_nan() && b.is_nan();
        assert!(row.iter().zip(&expected).all(close), "{level:?}, width {width}, t = {t}");
    }
}

#[test]
fn every_instruction_set_agrees_with_the_one_point_code() {
    let state = &mut 7;
    for width in 1..=17 {
        let shapes =
            [(1, false), (1, true), (2, false), (4, false), (5, false), (8, false), (13, false), (40, false)];
        for ((count, mirrored), shared) in
            shapes.into_iter().flat_map(|shape| [(shape, false), (shape, true)])
        {
            let polynomials = random(width, count, [mirrored, shared, width % 3 == 1], state);
            if count == 1 && width == 4 {
                assert_eq!(polynomials.tails().is_some(), shared);
            }
            for (length, unsorted) in [(0, 0), (1, 1), (7, 3), (32, 16), (67, 33), (300, 100), (301, 250)] {
                let mut ts: Vec<f64> = (0..length).map(|_| 3.5 + 1.5 * noise(state)).collect();
                ts[unsorted..].sort_by(f64::total_cmp);
                let awkward =
                    [f64::NAN, 2.0, 5.0, -1e300, f64::INFINITY, 2.0_f64.next_up(), 5.0_f64.next_down()];
                for (t, special) in
                    ts.iter_mut().step_by(5).zip(awkward.into_iter().chain(polynomials.breaks()))
                {
                    *t = special;
                }
                let mut expected = vec![0.0; length * width];
                ts.iter().zip(expected.chunks_mut(width)).for_each(|(&t, row)| polynomials.eval_into(t, row));
                for level in levels() {
                    let mut found = vec![9.0; length * width];
                    polynomials.eval_many_with(level, &ts, &mut found);
                    for (index, (found, expected)) in found.iter().zip(&expected).enumerate() {
                        let close = (found - expected).abs() <= 2.0 * f64::EPSILON
                            || found.is_nan() && expected.is_nan();
                        assert!(close, "{level:?}, width {width}, {count} pieces, t = {}", ts[index / width]);
                    }
                    assert_f32_agrees(&polynomials, level, &ts);
                }
            }
        }
    }
}
