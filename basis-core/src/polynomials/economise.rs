//! Lowering a polynomial's degree at the least cost in error on [−1, 1].

/// The nonzero coefficients of Tₙ(x)/2ⁿ⁻¹ below its leading 1, each with its power, descending.
pub fn monic_chebyshev(n: usize) -> impl Iterator<Item = (usize, f64)> {
    (0..n / 2).scan(1.0, move |coefficient, j| {
        *coefficient *= -f64::from(((n - 2 * j) * (n - 2 * j - 1)) as u32)
            / f64::from((4 * (j + 1) * (n - j - 1)) as u32);
        Some((n - 2 * j - 2, *coefficient))
    })
}

/// Writes `rows` to `changes`, which starts as zeros, less as many pairs of top powers as can go for at
/// most `tolerance`. Returns the number of powers left.
///
/// A power goes by subtracting the multiple of a Chebyshev polynomial that cancels it. The changes
/// are gathered apart and added once, so that each coefficient is rounded once.
pub(crate) fn economise(rows: &[f64], width: usize, tolerance: f64, changes: &mut [f64]) -> usize {
    // The usual widths become constants, so that their loops unroll.
    match width {
        3 => lower(rows, 3, tolerance, changes),
        4 => lower(rows, 4, tolerance, changes),
        _ => lower(rows, width, tolerance, changes),
    }
}

#[inline(always)]
fn lower(rows: &[f64], width: usize, tolerance: f64, changes: &mut [f64]) -> usize {
    let (mut count, mut spent) = (rows.len() / width, 0.0);
    while count > 2 {
        let top = |power: usize, i: usize| (rows[power * width + i] + changes[power * width + i]).abs();
        let largest = (0..width).map(|i| top(count - 1, i) + 2.0 * top(count - 2, i)).fold(0.0, f64::max);
        spent += libm::scalbn(largest, 2 - count as i32);
        if spent > tolerance {
            break;
        }
        for power in [count - 1, count - 2] {
            let (below, top) = changes.split_at_mut(power * width);
            let (row, top) = (&rows[power * width..][..width], &top[..width]);
            for (lower, factor) in monic_chebyshev(power) {
                let changes = &mut below[lower * width..][..width];
                for i in 0..width {
                    changes[i] -= factor * (row[i] + top[i]);
                }
            }
        }
        count -= 2;
    }
    changes.iter_mut().zip(rows).for_each(|(change, coefficient)| *change += coefficient);
    changes[count * width..].fill(0.0);
    count
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use super::*;

    #[test]
    fn chebyshev_coefficients_are_the_textbook_ones() {
        let t6: Vec<_> = monic_chebyshev(6).map(|(power, c)| (power, 32.0 * c)).collect();
        assert_eq!(t6, [(4, -48.0), (2, 18.0), (0, -1.0)]);
    }

    #[test]
    fn the_exponential_series_shrinks_within_its_tolerance() {
        let series: Vec<f64> =
            (0..24).scan(1.0, |term, k| Some(core::mem::replace(term, *term / f64::from(k + 1)))).collect();
        let mut short = [0.0; 24];
        assert_eq!(economise(&series, 1, 1e-9, &mut short), 10);
        for x in (-50..=50).map(|i| f64::from(i) / 50.0) {
            assert!((short.iter().rev().fold(0.0, |sum, c| sum * x + c) - libm::exp(x)).abs() < 1e-9);
        }
    }
}
