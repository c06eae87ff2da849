//! The lowest layer: polynomials, the tables that they come from, and linear equations.
//! It knows nothing of bases or shapes.

pub(crate) mod banded;
pub(crate) mod formula;
pub(crate) mod knots;
pub(crate) mod polynomials;
pub(crate) mod table;

#[cfg(feature = "full")]
fn best_level() -> fearless_simd::Level {
    fearless_simd::Level::try_detect().unwrap_or(fearless_simd::Level::baseline())
}

pub(crate) fn assert_rows(width: usize, points: usize, numbers: usize) {
    let rows = numbers as f64 / width as f64;
    assert!(points * width == numbers, "there are {points} values of t, but the output has {rows} rows");
}

/// A batch in `f32`, which `many` computes in `f64`.
fn through_f64(width: usize, ts: &[f32], values: &mut [f32], many: impl Fn(&[f64], &mut [f64])) {
    const BLOCK: usize = 64;
    assert_rows(width, ts.len(), values.len());
    let (mut wide_ts, mut wide) = ([0.0; BLOCK], [0.0; BLOCK * formula::MOST_FUNCTIONS]);
    for (ts, values) in ts.chunks(BLOCK).zip(values.chunks_mut(BLOCK * width)) {
        wide_ts.iter_mut().zip(ts).for_each(|(wide, &t)| *wide = t.into());
        many(&wide_ts[..ts.len()], &mut wide[..values.len()]);
        values.iter_mut().zip(&wide).for_each(|(value, &wide)| *value = wide as f32);
    }
}
