//! The back end on MPFR and GMP.

use std::cmp::Ordering;

use rug::float::Constant;
use rug::ops::{AddAssignRound, AssignRound, Pow};
use rug::{Integer, Rational};

use super::{Round, Rounded};
use crate::number::Elementary;

#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub(crate) struct Float(rug::Float);

type RugRound = rug::float::Round;

fn direction(round: Round) -> RugRound {
    match round {
        Round::Nearest => RugRound::Nearest,
        Round::Down => RugRound::Down,
        Round::Up => RugRound::Up,
    }
}

fn rounded<T>(exact: T, bits: u32, round: Round) -> Rounded<Float>
where
    rug::Float: AssignRound<T, Round = RugRound, Ordering = Ordering>,
{
    let (value, ordering) = rug::Float::with_val_round(bits, exact, direction(round));
    Rounded { value: Float(value), is_exact: ordering as i8 == 0 }
}

/// Frees the constants that MPFR keeps for a thread that is about to end.
pub(crate) fn release_thread() {
    rug::float::free_cache(rug::float::FreeCache::Local);
}

/// A method without `bits` keeps the precision of `self`, and one without `round` rounds to nearest.
impl Float {
    pub(crate) fn zero(bits: u32) -> Self {
        Self(rug::Float::new(bits))
    }

    pub(crate) fn new(value: f64, bits: u32) -> Rounded<Self> {
        rounded(value, bits, Round::Nearest)
    }

    pub(crate) fn pi(bits: u32) -> Rounded<Self> {
        rounded(Constant::Pi, bits, Round::Nearest)
    }

    /// Riemann's ζ(2n), for an n of at least 1.
    pub(crate) fn zeta_of_twice(n: u32, bits: u32) -> Rounded<Self> {
        rounded(rug::Float::zeta_u(2 * n), bits, Round::Nearest)
    }

    pub(crate) fn bits(&self) -> u32 {
        self.0.prec()
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.0.is_zero()
    }

    pub(crate) fn compare(&self, other: f64) -> Option<Ordering> {
        self.0.partial_cmp(&other)
    }

    pub(crate) fn to_f64(&self, round: Round) -> f64 {
        self.0.to_f64_round(direction(round))
    }

    /// The sign, the first `digits` decimal digits, and the power of ten of the first. Zero has one digit.
    pub(crate) fn decimal(&self, digits: usize) -> (bool, String, i32) {
        let (negative, digits, exponent) = self.0.to_sign_string_exp(10, Some(digits));
        (negative, digits, exponent.unwrap_or(1) - 1)
    }

    pub(crate) fn with_bits(&self, bits: u32) -> Rounded<Self> {
        rounded(&self.0, bits, Round::Nearest)
    }

    pub(crate) fn neg(&self) -> Self {
        Self(-self.0.clone())
    }

    /// Divides by 2^`count`.
    pub(crate) fn halved(self, count: u32) -> Self {
        Self(self.0 >> count)
    }

    pub(crate) fn add(&self, other: &Self) -> Rounded<Self> {
        rounded(&self.0 + &other.0, self.0.prec(), Round::Nearest)
    }

    pub(crate) fn add_f64(&self, other: f64, bits: u32, round: Round) -> Rounded<Self> {
        rounded(&self.0 + other, bits, round)
    }

    pub(crate) fn sub(&self, other: &Self, bits: u32, round: Round) -> Rounded<Self> {
        rounded(&self.0 - &other.0, bits, round)
    }

    pub(crate) fn mul(&self, other: &Self) -> Rounded<Self> {
        rounded(&self.0 * &other.0, self.0.prec(), Round::Nearest)
    }

    pub(crate) fn times(&self, factor: f64) -> Rounded<Self> {
        rounded(&self.0 * factor, self.0.prec(), Round::Nearest)
    }

    pub(crate) fn div(&self, other: &Self) -> Rounded<Self> {
        rounded(&self.0 / &other.0, self.0.prec(), Round::Nearest)
    }

    pub(crate) fn over(&self, divisor: u32) -> Rounded<Self> {
        rounded(&self.0 / divisor, self.0.prec(), Round::Nearest)
    }

    /// Rounds a·b into `product`, which saves an allocation, and adds it. Returns whether both steps were exact.
    pub(crate) fn add_product(&mut self, product: &mut Self, a: &Self, b: &Self) -> bool {
        let multiplied = product.0.assign_round(&a.0 * &b.0, RugRound::Nearest);
        let added = self.0.add_assign_round(&product.0, RugRound::Nearest);
        matches!((multiplied, added), (Ordering::Equal, Ordering::Equal))
    }

    pub(crate) fn apply(&self, function: Elementary, round: Round) -> Rounded<Self> {
        let in_place = match function {
            Elementary::Sqrt => rug::Float::sqrt_round,
            Elementary::Cbrt => rug::Float::cbrt_round,
            Elementary::Exp => rug::Float::exp_round,
            Elementary::Ln => rug::Float::ln_round,
            Elementary::Sin => rug::Float::sin_round,
            Elementary::Cos => rug::Float::cos_round,
            Elementary::Sinh => rug::Float::sinh_round,
            Elementary::Cosh => rug::Float::cosh_round,
            Elementary::Tanh => rug::Float::tanh_round,
            Elementary::Asin => rug::Float::asin_round,
            Elementary::Acos => rug::Float::acos_round,
            Elementary::Atan => rug::Float::atan_round,
            Elementary::Asinh => rug::Float::asinh_round,
            Elementary::Acosh => rug::Float::acosh_round,
            Elementary::Atanh => rug::Float::atanh_round,
            Elementary::Erf => rug::Float::erf_round,
        };
        let mut value = self.0.clone();
        let is_exact = in_place(&mut value, direction(round)) == Ordering::Equal;
        Rounded { value: Self(value), is_exact }
    }

    pub(crate) fn bessel_j(&self, order: i32) -> Rounded<Self> {
        rounded(self.0.jn_ref(order), self.0.prec(), Round::Nearest)
    }

    /// Γ, for a positive number.
    pub(crate) fn gamma(&self) -> Rounded<Self> {
        rounded(self.0.gamma_ref(), self.0.prec(), Round::Nearest)
    }

    /// ψ = Γ′/Γ, for a positive number.
    pub(crate) fn digamma(&self, round: Round) -> Rounded<Self> {
        rounded(self.0.digamma_ref(), self.0.prec(), round)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Fraction(Rational);

impl Fraction {
    pub(crate) fn integer(value: i64) -> Self {
        Self(value.into())
    }

    pub(crate) fn from_digits(digits: &str) -> Option<Self> {
        Some(Self(digits.parse::<Integer>().ok()?.into()))
    }

    /// Zero for a number that is not finite.
    pub(crate) fn from_float(value: &Float) -> Self {
        Self(value.0.to_rational().unwrap_or_default())
    }

    pub(crate) fn to_float(&self, bits: u32) -> Rounded<Float> {
        rounded(&self.0, bits, Round::Nearest)
    }

    pub(crate) fn is_integer(&self) -> bool {
        self.0.is_integer()
    }

    pub(crate) fn numerator(&self) -> Option<i64> {
        self.0.numer().to_i64()
    }

    /// The bits of the numerator and the denominator together.
    pub(crate) fn length(&self) -> u32 {
        self.0.numer().significant_bits() + self.0.denom().significant_bits()
    }

    pub(crate) fn add(&self, other: &Self) -> Self {
        Self((&self.0 + &other.0).into())
    }

    pub(crate) fn sub(&self, other: &Self) -> Self {
        Self((&self.0 - &other.0).into())
    }

    pub(crate) fn mul(&self, other: &Self) -> Self {
        Self((&self.0 * &other.0).into())
    }

    /// `other` must not be zero.
    pub(crate) fn div(&self, other: &Self) -> Self {
        Self((&self.0 / &other.0).into())
    }

    pub(crate) fn floor(&self) -> Self {
        Self(self.0.clone().floor())
    }

    pub(crate) fn gcd(&self, other: &Self) -> Self {
        let (a, b) = (&self.0, &other.0);
        Self((a.numer().clone().gcd(b.numer()), a.denom().clone().lcm(b.denom())).into())
    }

    /// For a negative exponent, `self` must not be zero.
    pub(crate) fn power(&self, exponent: i32) -> Self {
        Self((&self.0).pow(exponent).into())
    }
}

impl std::fmt::Display for Fraction {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}
