//! Real powers.
//!
//! A base's enclosure may reach below zero. The evaluator makes sure that the true base does not, so that part is
//! ignored here.

use crate::number::{Elementary, Interval, Number, Precise};

/// x·ln x falls from 0 to its minimum, −1/e, at x = 1/e = 0.3678…. These are those two numbers, rounded down.
const X_LN_X_FALLS_UNTIL: f64 = 0.36;
const X_LN_X_MINIMUM: f64 = -0.37;

pub(super) fn power<T: Number>(base: &T, exponent: &T) -> T {
    let positive = |base: &T| base.apply(Elementary::Ln).mul(exponent).apply(Elementary::Exp);
    let Interval { low, high } = base.bounds();
    let exponents = exponent.bounds();
    if low > 0.0 {
        positive(base)
    } else if exponents == Interval::point(0.0) {
        base.like(1.0)
    } else if high < 0.0 || exponents.low <= 0.0 {
        base.unknown()
    } else if high == 0.0 {
        base.like(0.0)
    } else {
        positive(&base.like(high)).hull(&base.like(0.0))
    }
}

/// x·ln x, which is 0 at 0.
pub(super) fn x_ln_x<T: Number>(x: &T) -> T {
    let plain = |x: &T| x.apply(Elementary::Ln).mul(x);
    match x.bounds() {
        Interval { low, .. } if low > 0.0 => plain(x),
        Interval { high: ..0.0, .. } => x.unknown(),
        Interval { high: 0.0, .. } => x.like(0.0),
        Interval { high, .. } => {
            let dip = if high < X_LN_X_FALLS_UNTIL { 0.0 } else { X_LN_X_MINIMUM };
            plain(&x.like(high)).hull(&x.like(0.0)).hull(&x.like(dip))
        }
    }
}

/// The binomial series about a base that may be zero. There, orders above a fractional exponent are infinite,
/// and come out as unknown.
pub(super) fn series_at_zero<T: Number>(base: &T, exponent: &T::Precise, order: usize) -> Vec<T> {
    let mut binomial = exponent.like(1.0);
    let coefficient = |k: usize| {
        let lowered = exponent.sub(&exponent.like(k as f64));
        let term = if binomial.is_zero() {
            base.like(0.0)
        } else {
            power(base, &T::from_precise(&lowered)).mul(&T::from_precise(&binomial))
        };
        binomial = binomial.mul(&lowered).over(k + 1);
        term
    };
    (0..=order).map(coefficient).collect()
}
