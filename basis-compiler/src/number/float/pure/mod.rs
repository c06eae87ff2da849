//! The back end in pure Rust. Its methods are documented on those of `gmp`.
//!
//! It relies on `dashu` for exact integers and fractions alone. `dashu-float` has no erf, gamma or Bessel functions,
//! and its recent releases mend wrong roundings in the others. So the rounding is done here, where it can be read:
//! a sum, product or quotient is formed in integers and rounded once.

mod constants;
mod elementary;
mod fixed;
mod fraction;
mod special;

use std::cmp::Ordering;

use dashu_int::UBig;
use dashu_int::ops::{BitTest, DivRem};

use super::{Round, Rounded};
pub(crate) use fraction::Fraction;

/// Numbers lie between 2 to the power of minus this and of this, as in MPFR.
const MOST_EXPONENT: i64 = (1 << 30) - 1;

/// ±`digits`·2^`exponent`.
#[derive(Clone, Debug)]
pub(crate) struct Float {
    digits: UBig,
    exponent: i64,
    is_negative: bool,
    /// If not, it stands for NaN and for both infinities, and its digits are zero.
    is_finite: bool,
    bits: u32,
}

pub(crate) fn release_thread() {}

/// Drops the last `count` bits of a magnitude, and says whether they were all zero.
fn shortened(digits: &UBig, count: usize, is_negative: bool, round: Round) -> (UBig, bool) {
    let zeros = digits.trailing_zeros().unwrap_or(count);
    let is_exact = zeros >= count;
    let grows = !is_exact
        && match round {
            Round::Nearest => digits.bit(count - 1) && (zeros < count - 1 || digits.bit(count)),
            Round::Down => is_negative,
            Round::Up => !is_negative,
        };
    let kept = digits >> count;
    (if grows { kept + 1_u8 } else { kept }, is_exact)
}

impl Float {
    /// The number itself, with as many bits as it needs.
    fn exactly(is_negative: bool, digits: UBig, exponent: i64) -> Self {
        Self { bits: digits.bit_len() as u32, digits, exponent, is_negative, is_finite: true }
    }

    fn undefined(bits: u32) -> Rounded<Self> {
        Rounded::exact(Self { is_finite: false, ..Self::zero(bits) })
    }

    fn from_f64(value: f64) -> Self {
        let (fraction, exponent) = libm::frexp(value.abs());
        let digits = (fraction * (1_u64 << 53) as f64) as u64;
        // Without its trailing zeros, a small factor is a short one.
        let zeros = digits.trailing_zeros() % u64::BITS;
        let exponent = i64::from(exponent) - 53 + i64::from(zeros);
        let exact = Self::exactly(value.is_sign_negative(), (digits >> zeros).into(), exponent);
        if value.is_finite() { exact } else { Self::undefined(53).value }
    }

    /// The least power of two that is above the magnitude, for a number other than zero.
    fn top(&self) -> i64 {
        self.exponent + self.digits.bit_len() as i64
    }

    fn rounded(mut self, bits: u32, round: Round) -> Rounded<Self> {
        let mut is_exact = true;
        let excess = self.digits.bit_len().saturating_sub(bits as usize);
        if excess > 0 {
            (self.digits, is_exact) = shortened(&self.digits, excess, self.is_negative, round);
            self.exponent += excess as i64;
        }
        self.bits = bits;
        if self.digits.is_zero() {
            self.exponent = 0;
        } else if self.top() > MOST_EXPONENT {
            return Self::undefined(bits);
        } else if self.top() < -MOST_EXPONENT {
            let grows = round == if self.is_negative { Round::Down } else { Round::Up };
            (self.digits, self.exponent, is_exact) = (u8::from(grows).into(), -MOST_EXPONENT - 1, false);
        }
        Rounded { value: self, is_exact }
    }

    /// Rounds a number whose magnitude is `digits`·2^`exponent`, or, unless `is_whole`, less than one unit more.
    /// `digits` must have more than `bits` bits, so that a mark in one further bit can stand for the rest.
    fn rounded_from_floor(
        is_negative: bool,
        digits: UBig,
        exponent: i64,
        is_whole: bool,
        bits: u32,
        round: Round,
    ) -> Rounded<Self> {
        Self::exactly(is_negative, (digits << 1) + u8::from(!is_whole), exponent - 1).rounded(bits, round)
    }

    pub(crate) fn zero(bits: u32) -> Self {
        Self { digits: UBig::ZERO, exponent: 0, is_negative: false, is_finite: true, bits }
    }

    pub(crate) fn new(value: f64, bits: u32) -> Rounded<Self> {
        Self::from_f64(value).rounded(bits, Round::Nearest)
    }

    pub(crate) fn bits(&self) -> u32 {
        self.bits
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.is_finite && self.digits.is_zero()
    }

    pub(crate) fn compare(&self, other: f64) -> Option<Ordering> {
        self.partial_cmp(&Self::from_f64(other))
    }

    pub(crate) fn to_f64(&self, round: Round) -> f64 {
        const LEAST_EXPONENT: i64 = -1074;
        if !self.is_finite {
            return f64::NAN;
        }
        let exponent = (self.top() - 53).max(LEAST_EXPONENT).max(self.exponent);
        let (digits, _) =
            shortened(&self.digits, (exponent - self.exponent) as usize, self.is_negative, round);
        let digits = u64::try_from(digits).expect("at most 54 bits are left");
        let mut magnitude = libm::scalbn(digits as f64, exponent as i32);
        if round == if self.is_negative { Round::Up } else { Round::Down } {
            magnitude = magnitude.min(f64::MAX);
        }
        if self.is_negative { -magnitude } else { magnitude }
    }

    pub(crate) fn with_bits(&self, bits: u32) -> Rounded<Self> {
        self.clone().rounded(bits, Round::Nearest)
    }

    pub(crate) fn neg(&self) -> Self {
        Self { is_negative: !self.is_negative, ..self.clone() }
    }

    pub(crate) fn halved(self, count: u32) -> Self {
        Self { exponent: self.exponent - i64::from(count), ..self }
    }

    /// `self` plus the magnitude of `other`, or minus it.
    fn sum(&self, other: &Self, subtracts: bool, bits: u32, round: Round) -> Rounded<Self> {
        if !self.is_finite || !other.is_finite {
            return Self::undefined(bits);
        }
        // IEEE 754 gives a sum of opposites the sign of the rounding.
        let sign_of_zero = if self.is_negative == subtracts { subtracts } else { round == Round::Down };
        let exact = match (self.digits.is_zero(), other.digits.is_zero()) {
            (true, true) => Self::exactly(sign_of_zero, UBig::ZERO, 0),
            (true, false) => Self { is_negative: subtracts, ..other.clone() },
            (false, true) => self.clone(),
            (false, false) => {
                let mut terms = [(self, self.is_negative), (other, subtracts)];
                if self.top() < other.top() {
                    terms.reverse();
                }
                let [(large, large_sign), (small, small_sign)] = terms;
                // A term below every digit that matters only tips the rounding, and any such term does that alike.
                let floor = large.exponent.min(large.top() - i64::from(bits)) - 3;
                let (small_digits, small_exponent) = if small.top() < floor {
                    (&UBig::ONE, floor - 1)
                } else {
                    (&small.digits, small.exponent)
                };
                let exponent = large.exponent.min(small_exponent);
                let a = &large.digits << (large.exponent - exponent) as usize;
                let b = small_digits << (small_exponent - exponent) as usize;
                match a.cmp(&b) {
                    _ if large_sign == small_sign => Self::exactly(large_sign, a + b, exponent),
                    Ordering::Greater => Self::exactly(large_sign, a - b, exponent),
                    Ordering::Less => Self::exactly(small_sign, b - a, exponent),
                    Ordering::Equal => Self::exactly(sign_of_zero, UBig::ZERO, 0),
                }
            }
        };
        exact.rounded(bits, round)
    }

    pub(crate) fn add(&self, other: &Self) -> Rounded<Self> {
        self.sum(other, other.is_negative, self.bits, Round::Nearest)
    }

    pub(crate) fn add_f64(&self, other: f64, bits: u32, round: Round) -> Rounded<Self> {
        self.sum(&Self::from_f64(other), other.is_sign_negative(), bits, round)
    }

    pub(crate) fn sub(&self, other: &Self, bits: u32, round: Round) -> Rounded<Self> {
        self.sum(other, !other.is_negative, bits, round)
    }

    fn product(&self, other: &Self, bits: u32) -> Rounded<Self> {
        if !self.is_finite || !other.is_finite {
            return Self::undefined(bits);
        }
        let is_negative = self.is_negative != other.is_negative;
        Self::exactly(is_negative, &self.digits * &other.digits, self.exponent + other.exponent)
            .rounded(bits, Round::Nearest)
    }

    pub(crate) fn mul(&self, other: &Self) -> Rounded<Self> {
        self.product(other, self.bits)
    }

    pub(crate) fn times(&self, factor: f64) -> Rounded<Self> {
        self.product(&Self::from_f64(factor), self.bits)
    }

    fn quotient(&self, other: &Self, bits: u32) -> Rounded<Self> {
        if !self.is_finite || other.digits.is_zero() {
            return Self::undefined(bits);
        }
        let shift = (bits as usize + 1 + other.digits.bit_len()).saturating_sub(self.digits.bit_len());
        let (digits, rest) = (&self.digits << shift).div_rem(&other.digits);
        let exponent = self.exponent - other.exponent - shift as i64;
        Self::rounded_from_floor(
            self.is_negative != other.is_negative,
            digits,
            exponent,
            rest.is_zero(),
            bits,
            Round::Nearest,
        )
    }

    pub(crate) fn div(&self, other: &Self) -> Rounded<Self> {
        self.quotient(other, self.bits)
    }

    pub(crate) fn over(&self, divisor: u32) -> Rounded<Self> {
        self.quotient(&Self::exactly(false, divisor.into(), 0), self.bits)
    }

    pub(crate) fn add_product(&mut self, product: &mut Self, a: &Self, b: &Self) -> bool {
        let product = a.product(b, product.bits);
        let sum = self.add(&product.value);
        *self = sum.value;
        product.is_exact && sum.is_exact
    }
}

impl PartialEq for Float {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for Float {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        let sign = |x: &Self| i8::from(!x.digits.is_zero()) * if x.is_negative { -1 } else { 1 };
        let by_magnitude = || {
            let exponent = self.exponent.min(other.exponent);
            let aligned = |x: &Self| &x.digits << (x.exponent - exponent) as usize;
            self.top().cmp(&other.top()).then_with(|| aligned(self).cmp(&aligned(other)))
        };
        (self.is_finite && other.is_finite).then(|| match (sign(self), sign(other)) {
            (1, 1) => by_magnitude(),
            (-1, -1) => by_magnitude().reverse(),
            (own, other) => own.cmp(&other),
        })
    }
}
