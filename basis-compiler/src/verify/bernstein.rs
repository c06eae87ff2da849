//! Polynomials in the Bernstein basis, whose coefficients bound their values: conversion and subdivision.

use crate::limits::Work;

/// De Casteljau's subdivision at the middle.
pub(super) fn halve<T: Clone>(mut right: Vec<T>, mean: impl Fn(&T, &T) -> T) -> (Vec<T>, Vec<T>) {
    let mut left = Vec::with_capacity(right.len());
    for count in (0..right.len()).rev() {
        left.push(right[0].clone());
        for i in 0..count {
            right[i] = mean(&right[i], &right[i + 1]);
        }
    }
    (left, right)
}

/// `matrix[k]` holds the Bernstein coefficients of xᵏ on [−1, 1], for `count` powers.
pub(super) fn power_matrix(count: usize) -> Vec<Vec<f64>> {
    let degree = (count - 1) as f64;
    let mut matrix = vec![vec![1.0; count]];
    for k in 0..count - 1 {
        // The Krawtchouk recurrence, which is stable up to half the degree; the rest follows by symmetry.
        let next = |i: usize| match count - 2 - k {
            mirror if mirror <= k => {
                matrix[mirror][i] * if (count - 1 - i).is_multiple_of(2) { 1.0 } else { -1.0 }
            }
            _ => {
                ((2.0 * i as f64 - degree) * matrix[k][i]
                    - k as f64 * if k > 0 { matrix[k - 1][i] } else { 0.0 })
                    / (degree - k as f64)
            }
        };
        matrix.push((0..count).map(next).collect());
    }
    matrix
}

/// The same for Tₖ.
pub(super) fn chebyshev_matrix(count: usize) -> Vec<Vec<f64>> {
    let powers = power_matrix(count);
    let row = |k: usize| {
        let terms = [(k, 1.0)].into_iter().chain(basis_core::__compiler::monic_chebyshev(k));
        let sum = terms.fold(vec![0.0; count], |sum, (power, factor)| {
            sum.iter().zip(&powers[power]).map(|(sum, c)| sum + factor * c).collect()
        });
        sum.into_iter().map(|c: f64| libm::scalbn(c, (k as i32 - 1).max(0))).collect()
    };
    (0..count).map(row).collect()
}

/// Row i of the result is Σₖ matrix[k][i]·rows[k].
pub(super) fn mix(matrix: &[Vec<f64>], rows: &[Vec<f64>], work: &Work) -> Vec<Vec<f64>> {
    work.spend(rows.len() * rows.len() * rows[0].len() / 32);
    let mixed = |i: usize| {
        let mut storage = vec![0.0; rows[0].len()];
        let sum = &mut storage[..];
        for (row, column) in rows.iter().zip(matrix).rev() {
            let (row, factor, mut j) = (&row[..], column[i], 0);
            while j < row.len() {
                sum[j] += factor * row[j];
                j += 1;
            }
        }
        storage
    };
    (0..rows.len()).map(mixed).collect()
}

/// Coefficients on a grid, the last axis counting fastest.
pub(super) struct Tensor {
    pub shape: Vec<usize>,
    pub entries: Vec<f64>,
}

impl Tensor {
    pub(super) fn stride(&self, axis: usize) -> usize {
        self.shape[axis + 1..].iter().product()
    }

    /// The slices across one axis.
    pub(super) fn rows(&self, axis: usize) -> Vec<Vec<f64>> {
        let mut rows = vec![Vec::new(); self.shape[axis]];
        self.entries
            .chunks(self.stride(axis))
            .enumerate()
            .for_each(|(index, chunk)| rows[index % self.shape[axis]].extend_from_slice(chunk));
        rows
    }

    pub(super) fn with_rows(&self, axis: usize, rows: &[Vec<f64>]) -> Self {
        let (stride, mut entries) = (self.stride(axis), Vec::with_capacity(self.entries.len()));
        for start in (0..rows[0].len()).step_by(stride) {
            rows.iter().for_each(|row| entries.extend_from_slice(&row[start..start + stride]));
        }
        Self { shape: self.shape.clone(), entries }
    }

    /// How far the coefficients are from lying on lines along one axis.
    pub(super) fn bend(&self, axis: usize) -> f64 {
        let (stride, count) = (self.stride(axis), self.shape[axis]);
        let inner =
            (0..self.entries.len()).filter(|index| (1..count - 1).contains(&(index / stride % count)));
        inner
            .map(|i| (self.entries[i - stride] - 2.0 * self.entries[i] + self.entries[i + stride]).abs())
            .fold(0.0, f64::max)
            * count as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_matrices_give_the_powers_and_chebyshev_polynomials_back() {
        let at = |coefficients: &[f64], u: f64| {
            (1..coefficients.len()).fold(coefficients.to_vec(), |row, _| {
                row.windows(2).map(|p| p[0] + u * (p[1] - p[0])).collect()
            })[0]
        };
        for count in [1, 2, 3, 4, 9, 40] {
            for (k, row) in power_matrix(count).iter().enumerate() {
                assert!((at(row, 0.9) - 0.8_f64.powi(k as i32)).abs() < 1e-14, "x^{k} of {count}");
            }
        }
        for (k, row) in chebyshev_matrix(12).iter().enumerate() {
            assert!((at(row, 0.9) - (k as f64 * 0.8_f64.acos()).cos()).abs() < 1e-12);
        }
    }
}
