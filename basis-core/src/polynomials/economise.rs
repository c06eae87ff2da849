//! Lowering a polynomial's degree at the least cost in error on [−1, 1].

/// The nonzero coefficients of Tₙ(x)/2ⁿ⁻¹ below its leading 1, each with its power, descending.
pub fn monic_chebyshev(n: usize) -> impl Iterator<Item = (usize, f64)> {
    (0..n / 2).scan(1.0, move |coefficient, j| {
        *coefficient *= -(((n - 2 * j) * (n - 2 * j - 1)) as f64) / (4 * (j + 1) * (n - j - 1)) as f64;
        Some((n - 2 * j - 2, *coefficient))
    })
}

/// Writes `rows` to `changes`, which starts as zeros, less as many pairs of top powers as can go for at
/// most `tolerance`. Returns the number of powers left.
///
/// A power goes by subtracting the multiple of a Chebyshev polynomial that cancels it. The changes
/// are gathered apart and added once, so that each coefficient is rounded once.
pub(crate) fn economise(rows: &[f64], width: usize, tolerance: f64, changes: &mut [f64]) -> usize {
    let (mut count, mut spent) = (rows.len() / width, 0.0);
    while count > 2 {
        let top = |power: usize, i: usize| (rows[power * width + i] + changes[power * width + i]).abs();
        let largest = (0..width).map(|i| top(count - 1, i) + 2.0 * top(count - 2, i)).fold(0.0, f64::max);
        spent += libm::scalbn(largest, 2 - count as i32);
        if spent > tolerance {
            break;
        }
        for power in [count - 1, count - 2] {
            for (lower, factor) in monic_chebyshev(power) {
                for i in 0..width {
                    changes[lower * width + i] -=
                        factor * (rows[power * width + i] + changes[power * width + i]);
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
