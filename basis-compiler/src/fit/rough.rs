//! Power series in plain `f64`, and how much of the error budget their terms take.

use basis_core::__v1::Piece;

use crate::evaluate::Series;
use crate::number::Ball;
use basis_core::__compiler::BUDGET;

/// A power series in `f64` on one piece.
pub(super) struct Rough {
    span: Piece,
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

impl Rough {
    pub(super) fn new(span: Piece, series: &[Series<Ball>]) -> Self {
        Self {
            span,
            functions: series.iter().map(|series| series.iter().map(Ball::to_f64).collect()).collect(),
        }
    }

    /// The largest derivative of each order at the centre.
    pub(super) fn sizes(&self) -> [f64; 3] {
        std::array::from_fn(|order| {
            self.functions
                .iter()
                .map(|c| c[order].abs() * power_weight(order, order, self.span.scale))
                .fold(1.0, f64::max)
        })
    }

    /// The greatest share of the budget, over functions and orders, of Σₖ weight(k, order)·|cₖ|.
    pub(super) fn load(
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
                let load = sum / (BUDGET[order] * f64::EPSILON * size);
                worst = if load <= worst {
                    worst
                } else if load > worst {
                    load
                } else {
                    f64::INFINITY
                };
            }
        }
        worst
    }

    /// Whether the series agrees with `jets`, Taylor coefficients in `t` about `t`, far better than by chance.
    pub(super) fn agrees(&self, t: f64, jets: &[[f64; 3]], sizes: [f64; 3]) -> bool {
        let (x, scale) = ((t - self.span.centre) * self.span.scale, self.span.scale);
        self.functions.iter().zip(jets).all(|(series, jet)| {
            let [value, slope, bend] =
                series.iter().rev().fold([0.0; 3], |[a, b, c], k| [a * x + k, b * x + a, c * x + b]);
            let found = [value, slope * scale, bend * scale * scale];
            (0..3).all(|order| {
                sizes[(order + 1).min(2)].is_infinite()
                    || (found[order] - jet[order]).abs()
                        <= BUDGET[order] * f64::EPSILON * sizes[order]
                            + 8.0 * f64::EPSILON * t.abs() * sizes[(order + 1).min(2)] * scale.max(1.0)
            })
        })
    }
}
