use super::Ball;
use super::float::Fraction;

/// A rational number, as the decimals of a spec are.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Exact(Fraction);

/// Larger fractions are left to ball arithmetic, so that repeated squaring cannot fill the memory.
const MOST_BITS: u32 = 4096;

impl Exact {
    pub(crate) fn integer(value: i64) -> Self {
        Self(Fraction::integer(value))
    }

    /// `digits` · 10^`exponent`.
    pub(crate) fn decimal(digits: &str, exponent: i32) -> Option<Self> {
        Some(Self(Fraction::from_digits(digits)?.mul(&Fraction::integer(10).power(exponent))))
    }

    fn small(value: Fraction) -> Option<Self> {
        (value.length() <= MOST_BITS).then_some(Self(value))
    }

    pub(crate) fn add(&self, other: &Self) -> Option<Self> {
        Self::small(self.0.add(&other.0))
    }

    pub(crate) fn sub(&self, other: &Self) -> Option<Self> {
        Self::small(self.0.sub(&other.0))
    }

    pub(crate) fn mul(&self, other: &Self) -> Option<Self> {
        Self::small(self.0.mul(&other.0))
    }

    pub(crate) fn div(&self, other: &Self) -> Option<Self> {
        if other.is(0) { None } else { Self::small(self.0.div(&other.0)) }
    }

    pub(crate) fn neg(&self) -> Self {
        Self(Fraction::integer(0).sub(&self.0))
    }

    /// The largest number of which both are whole multiples.
    pub(crate) fn gcd(&self, other: &Self) -> Self {
        Self(self.0.gcd(&other.0))
    }

    pub(crate) fn floor(&self) -> Option<i64> {
        self.0.floor().numerator()
    }

    pub(crate) fn is_negative(&self) -> bool {
        self.0 < Fraction::integer(0)
    }

    pub(crate) fn power(&self, exponent: i64) -> Option<Self> {
        let bits = self.0.length();
        let is_small =
            exponent.unsigned_abs().saturating_mul(u64::from(bits - 1)) <= u64::from(2 * MOST_BITS);
        let divides_by_zero = exponent < 0 && self.is(0);
        if !is_small || divides_by_zero {
            return None;
        }
        Self::small(self.0.power(i32::try_from(exponent).ok()?))
    }

    /// x·(x − 1)·…/k!, which is zero for a negative k, and for a whole x that is below k or negative.
    pub(crate) fn binomial(&self, k: i64) -> Option<Self> {
        if k < 0 || self.whole().is_some_and(|n| n < k) {
            return Some(Self::integer(0));
        }
        if k > i64::from(MOST_BITS) {
            return None;
        }
        let step =
            |product: Self, j: i64| product.mul(&self.sub(&Self::integer(j))?)?.div(&Self::integer(j + 1));
        (0..k).try_fold(Self::integer(1), step)
    }

    pub(crate) fn is(&self, value: i32) -> bool {
        self.0.is_integer() && self.0.numerator() == Some(value.into())
    }

    /// The value if it is a whole number, saturated to the range of `i64`.
    pub(crate) fn whole(&self) -> Option<i64> {
        let saturated = || if self.is_negative() { -i64::MAX } else { i64::MAX };
        self.0.is_integer().then(|| self.0.numerator().unwrap_or_else(saturated))
    }

    /// The midpoint of a ball that is known.
    pub(crate) fn of_centre(ball: &Ball) -> Self {
        Self(Fraction::from_float(ball.midpoint()))
    }

    pub(crate) fn to_ball(&self, bits: u32) -> Ball {
        Ball::rounded(self.0.to_float(bits), 0.0)
    }
}

/// `3`, `-1/8`.
impl std::fmt::Display for Exact {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}
