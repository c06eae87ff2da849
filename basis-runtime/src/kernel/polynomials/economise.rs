//! Lowering a polynomial's degree at the least cost in error on [−1, 1].

/// Longer polynomials than the compiler makes are left as they are.
const MOST_PAIRS: usize = 20;

/// In Tₙ, the coefficient of xⁿ⁻²ʲ⁻² over that of xⁿ⁻²ʲ.
const fn ratio(n: usize, j: usize) -> f64 {
    -(((n - 2 * j) * (n - 2 * j - 1)) as f64) / (4 * (j + 1) * (n - j - 1)) as f64
}

/// The nonzero coefficients of Tₙ(x)/2ⁿ⁻¹ below its leading 1, each with its power, descending.
pub fn monic_chebyshev(n: usize) -> impl Iterator<Item = (usize, f64)> {
    (0..n / 2).scan(1.0, move |coefficient, j| {
        *coefficient *= ratio(n, j);
        Some((n - 2 * j - 2, *coefficient))
    })
}

/// Entry `[m][j]` holds the coefficient of x²ʲ in the monic T₂ₘ, and that of x²ʲ⁺¹ in the monic T₂ₘ₊₁.
static MONIC_PAIRS: [[[f64; 2]; MOST_PAIRS]; MOST_PAIRS] = {
    let (mut table, mut m) = ([[[1.0; 2]; MOST_PAIRS]; MOST_PAIRS], 0);
    while m < MOST_PAIRS {
        let mut j = 0;
        while j < m {
            let [even, odd] = table[m][m - j];
            table[m][m - j - 1] = [even * ratio(2 * m, j), odd * ratio(2 * m + 1, j)];
            j += 1;
        }
        m += 1;
    }
    table
};

/// Writes `rows` to `changes`, less as many pairs of top powers as can go for at most `tolerance`.
/// Returns the number of powers left.
///
/// A power goes by subtracting the multiple of a Chebyshev polynomial that cancels it. The changes
/// are gathered apart and added once, so that each coefficient is rounded once.
pub(crate) fn economise(rows: &[f64], width: usize, tolerance: f64, changes: &mut [f64]) -> usize {
    // The usual widths become constants, so that their loops unroll.
    match width {
        2 => lower(rows, 2, tolerance, changes),
        3 => lower(rows, 3, tolerance, changes),
        4 => lower(rows, 4, tolerance, changes),
        _ => lower(rows, width, tolerance, changes),
    }
}

#[inline(always)]
fn lower(rows: &[f64], width: usize, tolerance: f64, changes: &mut [f64]) -> usize {
    let (mut pairs, mut spent) = (rows.len() / (2 * width), 0.0);
    changes.fill(0.0);
    while (2..=MOST_PAIRS).contains(&pairs) {
        let (below, top) = changes.split_at_mut((pairs - 1) * 2 * width);
        let top = &mut top[..2 * width];
        let own = &rows[below.len()..][..2 * width];
        let size = |i: usize| (own[i] + top[i]).abs();
        let largest = (0..width).map(|i| size(width + i) + 2.0 * size(i)).fold(0.0, f64::max);
        spent += largest / (1_u64 << (2 * pairs - 2)) as f64;
        if spent > tolerance {
            break;
        }
        pairs -= 1;
        top.iter_mut().zip(own).for_each(|(change, coefficient)| *change += coefficient);
        for (pair, [even, odd]) in below.chunks_exact_mut(2 * width).zip(&MONIC_PAIRS[pairs]) {
            for i in 0..width {
                (pair[i], pair[width + i]) =
                    (pair[i] - even * top[i], pair[width + i] - odd * top[width + i]);
            }
        }
    }
    let (kept, dropped) = changes.split_at_mut(pairs * 2 * width);
    kept.iter_mut().zip(rows).for_each(|(change, coefficient)| *change += coefficient);
    dropped.fill(0.0);
    2 * pairs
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
