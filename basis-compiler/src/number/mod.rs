//! The two kinds of enclosure that the compiler computes with. Only this module names `rug`.
//!
//! Every operation returns an enclosure of all its exact results. Where there is none to be had
//! (a pole, an overflow) the result is *unknown*, and so is everything computed from it.

mod ball;
mod elementary;
mod exact;
mod interval;

pub(crate) use ball::Ball;
pub(crate) use elementary::Elementary;
pub(crate) use exact::Exact;
pub(crate) use interval::Interval;

/// What the evaluator needs of a number.
pub(crate) trait Number: Clone {
    /// A sum of products in the making.
    type Sum;
    /// The number stands for a whole stretch of arguments, and needs no more than `f64` precision.
    const WIDE: bool;

    fn from_ball(ball: &Ball) -> Self;
    fn to_ball(&self) -> Ball;
    fn bounds(&self) -> Interval;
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

    /// The polynomial with these coefficients, lowest power first, at this number.
    fn horner(&self, coefficients: &[Self]) -> Self {
        coefficients.iter().rev().fold(self.like(0.0), |value, coefficient| value.mul(self).add(coefficient))
    }
}

/// Frees the constants that MPFR keeps for a thread that is about to end.
pub(crate) fn release_thread() {
    rug::float::free_cache(rug::float::FreeCache::Local);
}

/// Covers what underflow can lose in a bound computed in `f64`.
const TINY: f64 = 1e-305;

/// Covers the rounding of a nonnegative bound that took up to a million `f64` operations.
pub(crate) const SLACK: f64 = 1.0 + 1e-9;

#[cfg(test)]
mod tests;
