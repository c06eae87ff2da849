//! Chebyshev series: from samples, and to and from powers.

use super::NODE_BITS;
use crate::number::pair::Pair;
use crate::number::{Ball, Elementary, Number};

/// The zeros of T_count, descending. They avoid the ends, where formulas may be 0/0.
pub(super) fn nodes(count: usize) -> Vec<Ball> {
    (0..count).map(|index| cosine(2 * index + 1, count)).collect()
}

/// cos(π·multiple / (2·count)).
fn cosine(multiple: usize, count: usize) -> Ball {
    Ball::pi(NODE_BITS).times(multiple as f64).over(2 * count).apply(Elementary::Cos)
}

/// Replaces samples at the [`nodes`] by Chebyshev coefficients, along one axis of a grid of rows.
///
/// The axis has `count` entries, `stride` rows apart. All rows have the same length.
pub(super) fn transform(rows: &mut [Vec<Pair>], count: usize, stride: usize) {
    let cosines: Vec<Pair> =
        (0..4 * count).map(|multiple| cosine(multiple, count).times(2.0).over(count).to_pair()).collect();
    let mean = Ball::new(1.0, NODE_BITS).over(count).to_pair();
    for first in (0..rows.len()).filter(|index| (index / stride).is_multiple_of(count)) {
        let samples: Vec<Vec<Pair>> =
            (0..count).map(|index| std::mem::take(&mut rows[first + index * stride])).collect();
        for degree in 0..count {
            let mut sums = vec![[0.0; 2]; samples[0].len()];
            for (index, sample) in samples.iter().enumerate() {
                let factor = if degree == 0 { mean } else { cosines[degree * (2 * index + 1) % (4 * count)] };
                accumulate(&mut sums, factor, sample);
            }
            rows[first + degree * stride] =
                sums.iter().map(|&[high, low]| [high + low, low - ((high + low) - high)]).collect();
        }
    }
}

/// `sums += factor·row`, with the rounding errors gathered in the low parts (Ogita, Rump and Oishi 2005).
fn accumulate(sums: &mut [Pair], [a, a_low]: Pair, row: &[Pair]) {
    let (mut index, length) = (0, row.len());
    // This is the compiler's hottest loop, and in a macro it runs unoptimised. So it avoids iterators and helper
    // functions, each of which would be a real call for every entry.
    while index < length {
        let ([b, b_low], [sum, sum_low]) = (row[index], sums[index]);
        let product = a * b;
        let total = sum + product;
        let added = total - sum;
        sums[index] = [
            total,
            sum_low
                + (sum - (total - added))
                + (product - added)
                + a.mul_add(b, -product)
                + a * b_low
                + a_low * b,
        ];
        index += 1;
    }
}

/// The Chebyshev coefficients of a polynomial given by its powers, by Horner's rule.
pub(super) fn to_chebyshev(powers: &[f64]) -> Vec<f64> {
    let length = powers.len();
    let mut storage = vec![0.0; length + 1];
    let series = &mut storage[..];
    for (degree, coefficient) in powers.iter().rev().enumerate() {
        // x·Tₖ = (Tₖ₋₁ + Tₖ₊₁)/2, and x·T₀ = T₁.
        let (mut below, mut k) = (2.0 * series[0], 1);
        series[0] = series[1] / 2.0 + coefficient;
        while k <= degree {
            (series[k], below) = ((below + series[k + 1]) / 2.0, series[k]);
            k += 1;
        }
    }
    storage.truncate(length);
    storage
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn powers_convert_as_in_the_tables() {
        assert_eq!(to_chebyshev(&[0.0, 0.0, 0.0, 4.0]), [0.0, 3.0, 0.0, 1.0]);
        assert_eq!(to_chebyshev(&[1.0, 0.0, -8.0, 0.0, 8.0]), [0.0, 0.0, 0.0, 0.0, 1.0]);
    }

    #[test]
    fn the_transform_recovers_a_polynomial_to_thirty_digits() {
        let cubic = |x: &Ball| vec![x.mul(x).mul(x).times(4.0).add(&x.like(1.0)).to_pair()];
        let mut rows: Vec<_> = nodes(7).iter().map(cubic).collect();
        transform(&mut rows, 7, 1);
        for (row, expected) in rows.iter().zip([1.0, 3.0, 0.0, 1.0, 0.0, 0.0, 0.0]) {
            assert!((row[0][0] - expected + row[0][1]).abs() < 1e-30);
        }
    }
}
