//! Spaces that hold their own derivatives: polynomials, exponentials, sines and their products.
//!
//! Tail j is the sum of the functions after Bⱼ. In such a space its slope is lⱼ·Bⱼ + uⱼ·Bⱼ₊₁, since no other function
//! vanishes enough at both ends. These two numbers are found from values and first derivatives alone, to a few units in the
//! last place. Every derivative at the ends and every area follows from them, whatever its order.

use alloc::{vec, vec::Vec};

use nalgebra::{Matrix2, Vector2};

use super::{CLEARANCE, Estimate, Jets, ROUNDING, Sample, scales_to_one};
use crate::basis::Functions;

/// lⱼ and uⱼ for each tail.
pub(super) struct Ratios(Vec<Vector2<f64>>);

impl Ratios {
    /// `None` if the space does not hold its derivatives.
    pub fn find(basis: &Functions, samples: &[Sample]) -> Option<Self> {
        let degree = basis.count() - 1;
        let size =
            samples.iter().flat_map(|sample| sample.slopes).fold(1.0, |most, slope| slope.abs().max(most));
        let is_polynomial = basis.polynomial_degree() == Some(degree);
        let fit = |tail: usize| {
            let pair = |sample: &Sample| Vector2::new(sample.values[tail], sample.values[tail + 1]);
            let miss =
                |sample: &Sample, ratios: Vector2<f64>| sample.slopes[tail] - pair(sample).dot(&ratios);
            let fits = |ratios: &Vector2<f64>| {
                samples.iter().all(|sample| miss(sample, *ratios).abs() <= CLEARANCE * ROUNDING * size)
            };
            let polynomial = Vector2::new((degree - tail) as f64, (tail + 1) as f64);
            if is_polynomial && fits(&polynomial) {
                return Some(polynomial);
            }
            let gram: Matrix2<f64> =
                samples.iter().map(|sample| pair(sample) * pair(sample).transpose()).sum();
            let inverse = gram.try_inverse()?;
            let mut ratios = Vector2::zeros();
            // Least squares, twice: the second pass fits what the rounding of the first left over.
            for _ in 0..2 {
                ratios += inverse
                    * samples.iter().map(|sample| pair(sample) * miss(sample, ratios)).sum::<Vector2<f64>>();
            }
            Some(ratios).filter(fits)
        };
        (0..degree).map(fit).collect::<Option<_>>().map(Self)
    }

    /// Those of the basis run backwards.
    pub fn mirrored(&self) -> Self {
        Self(self.0.iter().rev().map(|ratios| ratios.yx()).collect())
    }

    /// The derivatives at the start.
    pub fn jets(&self) -> Jets {
        let mut jets = vec![vec![Estimate { value: 1.0, error: 0.0 }]];
        for order in 0..self.0.len() {
            let known = |function: usize| jets[order].get(function).copied().unwrap_or_default();
            let slope = |tail: usize| {
                let Some(ratios) = self.0.get(tail) else { return Estimate::default() };
                let (own, next) = (known(tail), known(tail + 1));
                let from_ratios = ROUNDING * ratios.amax() * (own.value.abs() + next.value.abs());
                let error = from_ratios + ratios.x.abs() * own.error + ratios.y.abs() * next.error;
                Estimate { value: ratios.x * own.value + ratios.y * next.value, error }
            };
            // A function is the difference of two tails.
            let derivative = |function: usize| {
                let with = function.checked_sub(1).map(slope).unwrap_or_default();
                let without = slope(function);
                Estimate { value: with.value - without.value, error: with.error.max(without.error) }
            };
            jets.push((0..=order + 1).map(derivative).collect());
        }
        jets
    }

    /// The functions' areas at each level from 1 on, up to the last level whose functions can be scaled to sum to 1.
    pub fn areas(mut self) -> Vec<Vec<f64>> {
        let mut levels = Vec::new();
        loop {
            // Σ aⱼ·(lⱼ·Bⱼ + uⱼ·Bⱼ₊₁) = 1 = Σ Bⱼ, compared function by function.
            let row = |function: usize| {
                let before = function.checked_sub(1).map(|tail| (tail, self.0[tail].y));
                before.into_iter().chain(self.0.get(function).map(|ratios| (function, ratios.x)))
            };
            let Some(areas) = scales_to_one(levels.len() + 1, self.0.len(), (0..=self.0.len()).map(row))
            else {
                return levels;
            };
            // The next level's ratios, from its leading terms at the two ends.
            let next = |(pair, areas): (&[Vector2<f64>], &[f64])| {
                Vector2::new(pair[1].x * areas[1] / areas[0], pair[0].y * areas[0] / areas[1])
            };
            self.0 = self.0.windows(2).zip(areas.windows(2)).map(next).collect();
            levels.push(areas);
        }
    }
}
