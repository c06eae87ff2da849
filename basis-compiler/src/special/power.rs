//! Real powers, and their products with powers of the logarithm.
//!
//! A base's enclosure may reach below zero. The evaluator makes sure that the true base does not, so that part is
//! ignored here.

use crate::number::{Elementary, Interval, Number, Precise};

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

/// xᵃ·(ln x)ⁿ, which is 0 at 0 for a positive a.
pub(super) fn power_log<T: Number>(x: &T, exponent: &T, logarithms: usize) -> T {
    let plain = |x: &T| {
        let logarithm = x.apply(Elementary::Ln);
        (0..logarithms).fold(power(x, exponent), |product, _| product.mul(&logarithm))
    };
    let (Interval { low, high }, least_exponent) = (x.bounds(), exponent.bounds().low);
    // Its size rises from 0 for as long as a·ln x < −n. The factor allows for rounding.
    let rises = || least_exponent * libm::log(high) < -1.01 * logarithms as f64;
    match high {
        _ if low > 0.0 || logarithms == 0 => plain(x),
        0.0 if least_exponent > 0.0 => x.like(0.0),
        _ if high > 0.0 && least_exponent > 0.0 && rises() => plain(&x.like(high)).hull(&x.like(0.0)),
        _ => x.unknown(),
    }
}

/// The series of xᵃ·(ln x)ⁿ about an x that may be zero. There, orders from about a on are infinite, and come out as
/// unknown.
pub(super) fn series_at_zero<T: Number>(
    x: &T,
    exponent: &T::Precise,
    logarithms: usize,
    order: usize,
) -> Vec<T> {
    // Order k is x^(a − k) times a polynomial in ln x, which has these coefficients.
    let mut factors = vec![exponent.like(0.0); logarithms + 2];
    factors[logarithms] = exponent.like(1.0);
    let coefficient = |k: usize| {
        let lowered = exponent.sub(&exponent.like(k as f64));
        let terms = factors.iter().enumerate().filter(|(_, factor)| !factor.is_zero());
        let terms = terms
            .map(|(n, factor)| power_log(x, &T::from_precise(&lowered), n).mul(&T::from_precise(factor)));
        let sum = terms.reduce(|sum, term| sum.add(&term)).unwrap_or_else(|| x.like(0.0));
        for n in 0..=logarithms {
            factors[n] = factors[n].mul(&lowered).add(&factors[n + 1].times((n + 1) as f64)).over(k + 1);
        }
        sum
    };
    (0..=order).map(coefficient).collect()
}
