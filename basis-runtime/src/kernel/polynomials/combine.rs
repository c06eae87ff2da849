//! Folding control points into a basis's polynomials.

use alloc::{borrow::Cow, vec::Vec};

use super::{Polynomials, Shape};

impl Polynomials {
    /// The combinations `Σᵢ weights[i][j] · column i`, one for each j.
    ///
    /// These are derivatives of `order`, and `total` is what they are known to sum to. With it, the first
    /// weight is taken out of the sums, so that a small shape far from the origin keeps its digits.
    pub(crate) fn combine<const D: usize>(
        &self,
        weights: &[[f64; D]],
        order: usize,
        total: Option<f64>,
    ) -> Self {
        let origin = if total.is_some() { weights[0] } else { [0.0; D] };
        let mut coefficients = Vec::with_capacity(self.coefficients.len() / self.width * D);
        for row in self.coefficients.chunks_exact(self.width) {
            let sum = |j: usize| {
                row.iter().zip(weights).map(|(c, weight)| c * (weight[j] - origin[j])).sum::<f64>()
            };
            coefficients.extend((0..D).map(sum));
        }
        for row in (0..self.pieces.len()).map(|index| 2 + index * self.rows).chain([0, 1]) {
            let sole = self.coefficients[row * self.width..][..self.width].iter().position(|&c| c == 1.0);
            for j in 0..D {
                coefficients[row * D + j] += origin[j] * total.unwrap_or(0.0);
            }
            let nonzero = self.coefficients[row * self.width..][..self.width].iter().filter(|&&c| c != 0.0);
            if let (Some(i), 1) = (sole, nonzero.count()) {
                coefficients[row * D..][..D].copy_from_slice(&weights[i]);
            }
        }
        let shape =
            Shape { count: D, domain: self.domain, nonnegative: false, sum_to_one: false, may_share: true };
        Self::new(&shape, order, false, self.pieces.clone(), Cow::Owned(coefficients))
    }
}
