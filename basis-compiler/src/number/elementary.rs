use super::float::{Float, Round};
use super::tuning::elementary::{MOST_SLACK, WIDTH_HALVINGS};
use super::{Ball, Number, Precise};

/// The functions that the arithmetic rounds correctly in either direction.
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
    /// Bounds on the function between two finite ends. They are not finite if it is undefined there.
    pub(super) fn image(self, [low, high]: [Float; 2]) -> [Float; 2] {
        let bits = low.bits();
        let [low, high] = match self {
            Self::Asin | Self::Acos => [clamped(&low, -1.0, &high), clamped(&high, 1.0, &low)],
            Self::Acosh => [clamped(&low, 1.0, &high), high],
            _ => [low, high],
        };
        let below = |x: &Float| x.apply(self, Round::Down).value;
        let above = |x: &Float| x.apply(self, Round::Up).value;
        match self {
            Self::Acos => [below(&high), above(&low)],
            Self::Cosh if !high.is_above(0.0) => [below(&high), above(&low)],
            Self::Cosh if low.is_below(0.0) => [Float::of(1.0, bits), above(&high.max(low.neg()))],
            // The evaluator sees to it that the negative part is only the enclosure's slack.
            Self::Sqrt if low.is_below(0.0) && !high.is_below(0.0) => [Float::zero(bits), above(&high)],
            Self::Sin | Self::Cos => {
                let [minus_one, one] = [-1.0, 1.0].map(|end| Float::of(end, bits));
                if high.sub(&low, bits, Round::Nearest).value.is_above(3.0) {
                    return [minus_one, one];
                }
                // Within less than π the slope changes sign at most once, and its sign is exact.
                let rises = |x: &Float| match self {
                    Self::Sin => x.apply(Self::Cos, Round::Nearest).value.is_above(0.0),
                    _ => !x.apply(Self::Sin, Round::Nearest).value.is_above(0.0),
                };
                match (rises(&low), rises(&high)) {
                    (true, true) => [below(&low), above(&high)],
                    (false, false) => [below(&high), above(&low)],
                    (true, false) => [below(&low).min(below(&high)), one],
                    (false, true) => [minus_one, above(&low).max(above(&high))],
                }
            }
            _ => [below(&low), above(&high)],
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

/// One end of an interval, moved onto the `edge` of a function's domain if it is very near to it.
///
/// An interval that ends exactly there is enclosed with some rounding beyond, where the function has no value.
fn clamped(end: &Float, edge: f64, other: &Float) -> Float {
    let bits = end.bits();
    let edge = Float::of(edge, bits);
    let distance = |to: &Float| end.sub(to, bits, Round::Nearest).value.abs();
    let slack = distance(other).halved(WIDTH_HALVINGS).min(Float::of(MOST_SLACK, 53));
    if distance(&edge) <= slack { edge } else { end.clone() }
}
