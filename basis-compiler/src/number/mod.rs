//! The kinds of enclosure that the compiler computes with.
//!
//! | | At one value of the parameters | Over a box of them |
//! |---|---|---|
//! | Precise, at one `t` | [`Ball`] | [`Model`] |
//! | Rough, over an interval of `t` | [`Interval`] | [`Scaled`] |
//!
//! A [`Bracket`] serves for both at one value of the parameters, where a sign is to be told of a number of any size.
//!
//! Every operation returns an enclosure of all its exact results. Where there is none to be had
//! (a pole, an overflow) the result is *unknown*, and so is everything computed from it.

mod ball;
mod bracket;
mod elementary;
pub(crate) mod elimination;
mod exact;
mod float;
mod interval;
mod model;
pub(crate) mod pair;
mod polynomial;
mod scaled;
mod tuning;

pub(crate) use ball::Ball;
pub(crate) use bracket::Bracket;
pub(crate) use elementary::Elementary;
pub(crate) use exact::Exact;
pub(crate) use float::release_thread;
pub(crate) use interval::Interval;
pub(crate) use model::{Model, SLIVER_BITS, Space};
pub(crate) use polynomial::{Group, Matrix, Polynomial};
pub(crate) use scaled::Scaled;

/// What the evaluator needs of a number.
pub(crate) trait Number: Clone {
    /// A sum of products in the making.
    type Sum;
    /// The kind of number that holds the constants of an evaluation in this kind.
    type Precise: Precise;
    /// The number stands for a whole interval of arguments, and needs no more than `f64` precision.
    const WIDE: bool;

    fn from_precise(value: &Self::Precise) -> Self;
    /// The same enclosure as a number like `like`.
    fn to_precise(&self, like: &Self::Precise) -> Self::Precise;
    /// `ball` as a number like this one.
    fn holding(&self, ball: &Ball) -> Self;
    /// A ball that holds the number for every value of the parameters.
    fn to_ball(&self) -> Ball;
    fn bounds(&self) -> Interval;
    /// An upper bound on the absolute value.
    fn magnitude(&self) -> f64;
    /// Half the enclosure's width at any one value of the parameters, at most.
    fn radius(&self) -> f64;
    /// An exact value at this number's precision.
    fn like(&self, value: f64) -> Self;
    fn unknown(&self) -> Self;
    fn is_known(&self) -> bool;
    fn widen(&self, radius: f64) -> Self;
    fn hull(&self, other: &Self) -> Self;

    fn add(&self, other: &Self) -> Self;
    fn sub(&self, other: &Self) -> Self;
    fn mul(&self, other: &Self) -> Self;
    fn div(&self, other: &Self) -> Self;
    fn neg(&self) -> Self;
    fn square(&self) -> Self;
    fn times(&self, factor: f64) -> Self;
    fn over(&self, divisor: usize) -> Self;
    fn apply(&self, function: Elementary) -> Self;

    /// An empty sum at this number's precision.
    fn sum(&self) -> Self::Sum;
    fn add_product(sum: &mut Self::Sum, a: &Self, b: &Self);
    fn total(sum: Self::Sum) -> Self;

    /// Whether it is certainly below zero.
    fn is_negative(&self) -> bool {
        self.bounds().high < 0.0
    }

    /// The polynomial with these coefficients, lowest power first, at this number.
    fn horner(&self, coefficients: &[Self]) -> Self {
        coefficients.iter().rev().fold(self.like(0.0), |value, coefficient| value.mul(self).add(coefficient))
    }

    /// This term of a series, with its error raised to the rounding of the largest `earlier` term. Digits below that
    /// do not show in the sum, and a model is cheaper without them.
    fn beside(self, _earlier: &[Self]) -> Self {
        self
    }

    /// The number as a model, if it is one that varies with the parameters.
    fn varying(&self) -> Option<&Model> {
        None
    }

    /// The way back from [`Number::varying`]. Other kinds of number keep only the model's range.
    fn holding_model(&self, model: Model) -> Self {
        self.holding(&model.to_ball())
    }
}

/// A number that is precise enough to solve equations with.
pub(crate) trait Precise: Number<Precise = Self> + 'static {
    type Wide: Wide<Precise = Self>;

    /// The relative accuracy that operations aim for.
    fn bits(&self) -> u32;
    /// The precision that a ball needs, so that its rounding does not spoil an operation with this number.
    fn ball_bits(&self) -> u32;
    fn with_bits(&self, bits: u32) -> Self;
    /// The middle of the enclosure as an exact number.
    fn centre(&self) -> Self;
    /// A lower bound on the absolute value.
    fn clearance(&self) -> f64;
    /// Whether it is exactly zero.
    fn is_zero(&self) -> bool;
    /// Whether it is certainly not zero, for every value of the parameters.
    fn is_nonzero(&self) -> bool;
    /// Whether it cannot be told from zero for any value of the parameters.
    fn is_noise(&self) -> bool;
    /// Of two nonzero numbers, the one for which this is greater is the better to divide by.
    fn pivot_rank(&self) -> (i32, f64);
    fn same_as(&self, other: &Self) -> bool;
}

/// A number that stands for a whole interval of arguments.
pub(crate) trait Wide: Number {
    fn from_interval(interval: Interval) -> Self;
}

impl Wide for Interval {
    fn from_interval(interval: Interval) -> Self {
        interval
    }
}

/// 2^`exponent`, or zero or infinity beyond the range of `f64`.
pub(crate) fn power_of_two(exponent: i32) -> f64 {
    match exponent {
        ..-1022 => 0.0,
        1024.. => f64::INFINITY,
        _ => f64::from_bits(((1023 + exponent) as u64) << 52),
    }
}

/// Covers what underflow can lose in a bound computed in `f64`.
pub(crate) const TINY: f64 = 1e-305;

/// Covers the rounding of a nonnegative bound that took up to a million `f64` operations.
pub(crate) const SLACK: f64 = 1.0 + 1e-9;

#[cfg(test)]
mod tests;
