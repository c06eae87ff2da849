use rug::{Float, Integer, Rational, float::Round, ops::Pow};

use super::Ball;

/// A rational number, as the decimals of a spec are.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Exact(Rational);

/// Larger fractions are left to ball arithmetic, so that repeated squaring cannot fill the memory.
const MOST_BITS: u32 = 4096;

impl Exact {
    pub(crate) fn integer(value: i64) -> Self {
        Self(value.into())
    }

    /// `digits` · 10^`exponent`.
    pub(crate) fn decimal(digits: &str, exponent: i32) -> Option<Self> {
        let digits: Integer = digits.parse().ok()?;
        Some(Self(Rational::from(10).pow(exponent) * digits))
    }

    fn small(value: Rational) -> Option<Self> {
        (value.numer().significant_bits() + value.denom().significant_bits() <= MOST_BITS)
            .then_some(Self(value))
    }

    pub(crate) fn add(&self, other: &Self) -> Option<Self> {
        Self::small((&self.0 + &other.0).into())
    }

    pub(crate) fn sub(&self, other: &Self) -> Option<Self> {
        Self::small((&self.0 - &other.0).into())
    }

    pub(crate) fn mul(&self, other: &Self) -> Option<Self> {
        Self::small((&self.0 * &other.0).into())
    }

    pub(crate) fn div(&self, other: &Self) -> Option<Self> {
        if other.is(0) { None } else { Self::small((&self.0 / &other.0).into()) }
    }

    pub(crate) fn is(&self, value: i32) -> bool {
        self.0 == value
    }

    /// The value if it is a whole number, saturated to the range of `i64`.
    pub(crate) fn whole(&self) -> Option<i64> {
        let saturated = if self.0 < 0 { -i64::MAX } else { i64::MAX };
        self.0.is_integer().then(|| self.0.numer().to_i64().unwrap_or(saturated))
    }

    pub(crate) fn to_ball(&self, bits: u32) -> Ball {
        Ball::rounded(Float::with_val_round(bits, &self.0, Round::Nearest), 0.0)
    }
}
