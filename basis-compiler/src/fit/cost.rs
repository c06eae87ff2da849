//! Power series in plain `f64`, and the *cost* of their terms.
//!
//! A cost is a size as a fraction of the error budget: an error that costs 1 uses the whole budget.
//! The `sizes` here are M, times the widening that `accuracy` asks for.

use basis_runtime::__v1::Piece;

use super::tuning::cost::ROUNDINGS_OF_T;
use crate::evaluate::Series;
use crate::number::Ball;
use basis_runtime::__compiler::BUDGET;

/// Each function's power series on one piece, rounded to `f64`.
pub(super) struct PlainSeries {
    section: Piece,
    pub functions: Vec<Vec<f64>>,
}

/// The weight of xᵏ in the derivative of `order` with respect to `t`, at x = 1.
pub(super) fn power_weight(k: usize, order: usize, scale: f64) -> f64 {
    let k = k as f64;
    [1.0, k * scale, k * (k - 1.0) * scale * scale][order]
}

/// The same for Tₖ.
pub(super) fn chebyshev_weight(k: usize, order: usize, scale: f64) -> f64 {
    let square = (k * k) as f64;
    [1.0, square * scale, square * (square - 1.0) / 3.0 * scale * scale][order]
}

impl PlainSeries {
    pub(super) fn new(section: Piece, series: &[Series<Ball>]) -> Self {
        Self {
            section,
            functions: series.iter().map(|series| series.iter().map(Ball::to_f64).collect()).collect(),
        }
    }

    /// The largest derivative of each order at the centre, or 1 if that is larger.
    pub(super) fn sizes(&self) -> [f64; 3] {
        std::array::from_fn(|order| {
            self.functions
                .iter()
                .map(|c| c[order].abs() * power_weight(order, order, self.section.scale))
                .fold(1.0, f64::max)
        })
    }

    /// Whether the series meets `jets`, the Taylor coefficients about `t`, to within the budget and the rounding of `t`.
    pub(super) fn agrees(&self, t: f64, jets: &[[f64; 3]], sizes: [f64; 3]) -> bool {
        let scale = self.section.scale;
        let x = (t - self.section.centre) * scale;
        self.functions.iter().zip(jets).all(|(series, jet)| {
            // Horner's rule, for the first three Taylor coefficients at once.
            let [value, slope, bend] =
                series.iter().rev().fold([0.0; 3], |[a, b, c], k| [a * x + k, b * x + a, c * x + b]);
            let found = [value, slope * scale, bend * scale * scale];
            (0..3).all(|order| {
                let next_size = sizes[(order + 1).min(2)];
                let budget = BUDGET[order] * f64::EPSILON * sizes[order];
                let from_t = ROUNDINGS_OF_T * f64::EPSILON * t.abs() * next_size * scale.max(1.0);
                next_size.is_infinite() || (found[order] - jet[order]).abs() <= budget + from_t
            })
        })
    }
}

/// The greatest cost, over functions and orders, of Σₖ weight(k, order)·|cₖ| for k ≥ `from`.
/// A NaN counts as infinite.
pub(super) fn cost(
    functions: &[Vec<f64>],
    from: usize,
    sizes: [f64; 3],
    weight: impl Fn(usize, usize) -> f64,
) -> f64 {
    let mut worst = 0.0;
    for (order, size) in sizes.into_iter().enumerate() {
        let weights: Vec<f64> = (from..functions[0].len()).map(|k| weight(k, order)).collect();
        for series in functions {
            let (mut sum, mut k) = (0.0, 0);
            while k < weights.len() {
                let term = weights[k] * series[from + k];
                sum += if term < 0.0 { -term } else { term };
                k += 1;
            }
            let cost = sum / (BUDGET[order] * f64::EPSILON * size);
            if cost.is_nan() {
                worst = f64::INFINITY;
            } else if cost > worst {
                worst = cost;
            }
        }
    }
    worst
}
