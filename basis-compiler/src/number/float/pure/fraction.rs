//! Fractions, and the decimal digits of a number.

use dashu_int::ops::{BitTest, DivRem, Gcd, UnsignedAbs};
use dashu_int::{IBig, Sign, UBig};
use dashu_ratio::RBig;

use super::{Float, Rounded};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Fraction(RBig);

impl Fraction {
    pub(crate) fn integer(value: i64) -> Self {
        Self(value.into())
    }

    pub(crate) fn from_digits(digits: &str) -> Option<Self> {
        Some(Self(digits.parse::<IBig>().ok()?.into()))
    }

    pub(crate) fn from_float(value: &Float) -> Self {
        let [up, down] = [value.exponent, -value.exponent].map(|shift| shift.max(0) as usize);
        let numerator = IBig::from_parts(Sign::from(value.is_negative), &value.digits << up);
        Self(RBig::from_parts(numerator, UBig::ONE << down))
    }

    pub(crate) fn to_float(&self, bits: u32) -> Rounded<Float> {
        let numerator = Float::exactly(self.0.sign() == Sign::Negative, self.0.numerator().unsigned_abs(), 0);
        numerator.quotient(&Float::exactly(false, self.0.denominator().clone(), 0), bits)
    }

    pub(crate) fn is_integer(&self) -> bool {
        self.0.denominator().is_one()
    }

    pub(crate) fn numerator(&self) -> Option<i64> {
        self.0.numerator().try_into().ok()
    }

    pub(crate) fn length(&self) -> u32 {
        (self.0.numerator().unsigned_abs().bit_len() + self.0.denominator().bit_len()) as u32
    }

    pub(crate) fn add(&self, other: &Self) -> Self {
        Self(&self.0 + &other.0)
    }

    pub(crate) fn sub(&self, other: &Self) -> Self {
        Self(&self.0 - &other.0)
    }

    pub(crate) fn mul(&self, other: &Self) -> Self {
        Self(&self.0 * &other.0)
    }

    pub(crate) fn div(&self, other: &Self) -> Self {
        Self(&self.0 / &other.0)
    }

    pub(crate) fn floor(&self) -> Self {
        Self(self.0.floor().into())
    }

    pub(crate) fn gcd(&self, other: &Self) -> Self {
        let (a, b) = (&self.0, &other.0);
        // `dashu` panics at the divisor of two zeros.
        if a.is_zero() && b.is_zero() {
            return self.clone();
        }
        let bottom = a.denominator() / a.denominator().gcd(b.denominator()) * b.denominator();
        Self(RBig::from_parts(a.numerator().gcd(b.numerator()).into(), bottom))
    }

    pub(crate) fn power(&self, exponent: i32) -> Self {
        let count = exponent.unsigned_abs() as usize;
        let power = RBig::from_parts(self.0.numerator().pow(count), self.0.denominator().pow(count));
        Self(if exponent < 0 { RBig::ONE / power } else { power })
    }
}

impl std::fmt::Display for Fraction {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

impl Float {
    pub(crate) fn decimal(&self, count: usize) -> (bool, String, i32) {
        /// A smaller number is written as zero, since its power of ten would be megabytes long.
        const LEAST_TOP: i64 = -1_000_000;
        if self.digits.is_zero() || self.top() < LEAST_TOP {
            return (self.is_negative, "0".into(), 0);
        }
        // From a power that is surely not too high, up to the first that leaves `count` digits.
        let mut power = ((self.top() - 1) as f64 * std::f64::consts::LOG10_2).floor() as i32 - 1;
        loop {
            let scaled =
                Fraction::from_float(self).mul(&Fraction::integer(10).power(count as i32 - 1 - power)).0;
            let (whole, rest) = scaled.numerator().unsigned_abs().div_rem(scaled.denominator());
            let grows = (rest << 1) + u8::from(whole.bit(0)) > *scaled.denominator();
            let digits = (whole + u8::from(grows)).to_string();
            if digits.len() <= count {
                return (self.is_negative, digits, power);
            }
            power += 1;
        }
    }
}
