//! The lowest layer: polynomials, the tables that they come from, and linear equations.
//! It knows nothing of bases or shapes.

pub(crate) mod banded;
pub(crate) mod formula;
pub(crate) mod knots;
pub(crate) mod polynomials;
pub(crate) mod table;

fn best_level() -> fearless_simd::Level {
    fearless_simd::Level::try_detect().unwrap_or(fearless_simd::Level::baseline())
}

fn assert_rows(width: usize, points: usize, numbers: usize) {
    let rows = numbers as f64 / width as f64;
    assert!(points * width == numbers, "there are {points} values of t, but the output has {rows} rows");
}
