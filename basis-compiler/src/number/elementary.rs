use std::cmp::Ordering;

use rug::{Float, float::Round};

use super::{Ball, Number, Precise};

/// The functions that MPFR rounds correctly in either direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Elementary {
    Sqrt,
    Cbrt,
    Exp,
    Ln,
    Sin,
    Cos,
    Sinh,
    Cosh,
    Tanh,
    Asin,
    Acos,
    Atan,
    Asinh,
    Acosh,
    Atanh,
    Erf,
}

impl Elementary {
    pub(super) fn at(self, x: &Float, round: Round) -> (Float, Ordering) {
        let mut y = x.clone();
        let rounding = match self {
            Self::Sqrt => y.sqrt_round(round),
            Self::Cbrt => y.cbrt_round(round),
            Self::Exp => y.exp_round(round),
            Self::Ln => y.ln_round(round),
            Self::Sin => y.sin_round(round),
            Self::Cos => y.cos_round(round),
            Self::Sinh => y.sinh_round(round),
            Self::Cosh => y.cosh_round(round),
            Self::Tanh => y.tanh_round(round),
            Self::Asin => y.asin_round(round),
            Self::Acos => y.acos_round(round),
            Self::Atan => y.atan_round(round),
            Self::Asinh => y.asinh_round(round),
            Self::Acosh => y.acosh_round(round),
            Self::Atanh => y.atanh_round(round),
            Self::Erf => y.erf_round(round),
        };
        (y, rounding)
    }

    /// Bounds on the function between two finite ends. They are not finite if it is undefined there.
    pub(super) fn image(self, [low, high]: [Float; 2]) -> [Float; 2] {
        let bits = low.prec();
        let [low, high] = match self {
            Self::Asin | Self::Acos => [clamped(&low, -1, &high), clamped(&high, 1, &low)],
            Self::Acosh => [clamped(&low, 1, &high), high],
            _ => [low, high],
        };
        let rising = |low: &Float, high: &Float| [self.at(low, Round::Down).0, self.at(high, Round::Up).0];
        match self {
            Self::Acos => rising(&high, &low),
            Self::Cosh if high <= 0 => rising(&high, &low),
            Self::Cosh if low < 0 => rising(&Float::new(bits), &high.max(&-low)),
            // The evaluator sees to it that the negative part is only the enclosure's slack.
            Self::Sqrt if low < 0 && high >= 0 => rising(&Float::new(bits), &high),
            Self::Sin | Self::Cos => {
                let (one, minus_one) = (Float::with_val(bits, 1), Float::with_val(bits, -1));
                if Float::with_val(bits, &high - &low) > 3 {
                    return [minus_one, one];
                }
                // Within less than π the slope changes sign at most once, and its sign is exact.
                let rises = |x: &Float| match self {
                    Self::Sin => Self::Cos.at(x, Round::Nearest).0 > 0,
                    _ => Self::Sin.at(x, Round::Nearest).0 <= 0,
                };
                match (rises(&low), rises(&high)) {
                    (true, true) => rising(&low, &high),
                    (false, false) => rising(&high, &low),
                    (true, false) => [self.at(&low, Round::Down).0.min(&self.at(&high, Round::Down).0), one],
                    (false, true) => {
                        [minus_one, self.at(&low, Round::Up).0.max(&self.at(&high, Round::Up).0)]
                    }
                }
            }
            _ => rising(&low, &high),
        }
    }

    /// The Taylor coefficients of f(x + step·u) in u, up to `order`.
    pub(super) fn taylor(self, x: &Ball, step: f64, order: usize) -> Vec<Ball> {
        let mut series = vec![x.apply(self)];
        for k in 1..=order {
            let (n, last) = (k as f64, &series[k - 1]);
            // `next` is k times the coefficient, over the step.
            let next = match (self, k) {
                (Self::Exp, _) => last.clone(),
                (Self::Sqrt, _) => last.times(3.0 - 2.0 * n).over(2).div(x),
                (Self::Cbrt, _) => last.times(4.0 - 3.0 * n).over(3).div(x),
                (Self::Tanh, _) => {
                    let mut square = x.sum();
                    (0..k).for_each(|j| Ball::add_product(&mut square, &series[j], &series[k - 1 - j]));
                    x.like(f64::from(k == 1)).sub(&Ball::total(square))
                }
                (_, 1) => self.slope(x),
                (Self::Ln, _) => last.times(1.0 - n).div(x),
                (Self::Sin | Self::Cos, _) => series[k - 2].times(-step).over(k - 1),
                (Self::Sinh | Self::Cosh, _) => series[k - 2].times(step).over(k - 1),
                _ => {
                    let [a, b, c] = self.equation();
                    let near = last.mul(x).times((n - 1.0) * (c - 2.0 * b * (n - 2.0)));
                    let far = series[k - 2].times((n - 2.0) * (c - b * (n - 3.0))).times(step);
                    near.add(&far).div(&x.square().times(b).add(&x.like(a))).over(k - 1)
                }
            };
            series.push(next.times(step).over(k));
        }
        series
    }

    /// For erf and the inverse functions: the a, b and c of (a + b·x²)·f″ = c·x·f′.
    fn equation(self) -> [f64; 3] {
        match self {
            Self::Asin | Self::Acos => [1.0, -1.0, 1.0],
            Self::Atan => [1.0, 1.0, -2.0],
            Self::Asinh => [1.0, 1.0, -1.0],
            Self::Acosh => [-1.0, 1.0, -1.0],
            Self::Atanh => [1.0, -1.0, 2.0],
            _ => [1.0, 0.0, -2.0],
        }
    }

    fn slope(self, x: &Ball) -> Ball {
        let [a, b, _] = self.equation();
        let quadratic = || x.square().times(b).add(&x.like(a));
        match self {
            Self::Ln => x.like(1.0).div(x),
            Self::Sin => x.apply(Self::Cos),
            Self::Cos => x.apply(Self::Sin).neg(),
            Self::Sinh => x.apply(Self::Cosh),
            Self::Cosh => x.apply(Self::Sinh),
            Self::Atan | Self::Atanh => x.like(1.0).div(&quadratic()),
            Self::Erf => {
                x.square().neg().apply(Self::Exp).times(2.0).div(&Ball::pi(x.bits()).apply(Self::Sqrt))
            }
            _ => x.like(if self == Self::Acos { -1.0 } else { 1.0 }).div(&quadratic().apply(Self::Sqrt)),
        }
    }
}

/// One end of an interval, moved to a function's branch point if it is that near to it beside the `other` end.
///
/// An enclosure of an interval that ends just there overshoots by its own rounding.
fn clamped(end: &Float, edge: i32, other: &Float) -> Float {
    let slack = (Float::with_val(end.prec(), end - other).abs() >> 24_u32).min(&Float::with_val(53, 1e-15));
    if Float::with_val(end.prec(), end - edge).abs() <= slack {
        Float::with_val(end.prec(), edge)
    } else {
        end.clone()
    }
}
