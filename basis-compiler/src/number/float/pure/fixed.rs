//! Fixed-point numbers with a bound on their error, in which the functions are computed and then rounded correctly.

use dashu_int::ops::{BitTest, SquareRoot, UnsignedAbs};
use dashu_int::{IBig, Sign, UBig};

use super::{Float, Round, Rounded};

/// The first try has this many bits more than its result.
const GUARD_BITS: usize = 40;
/// The search for a correct rounding ends here, with an undefined result.
const MOST_PLACES: usize = 1 << 15;

/// Some number within `error` of `value`. Both count units of 2^−`places`.
#[derive(Clone)]
pub(super) struct Fixed {
    value: IBig,
    error: UBig,
    pub places: usize,
}

/// A number times 2 to a power, or `None` if there were too few places to keep a divisor from zero.
pub(super) type Scaled = Option<(Fixed, i64)>;

/// Ziv's method: computes with ever more places, until the whole enclosure rounds to one number.
///
/// The true result must not be a number of `bits` bits. `lost` is how many places the computation is expected to lose.
pub(super) fn round_correctly(
    bits: u32,
    round: Round,
    lost: usize,
    compute: impl Fn(usize) -> Scaled,
) -> Rounded<Float> {
    let mut places = bits as usize + GUARD_BITS + lost;
    while places <= MOST_PLACES {
        if let Some((result, power)) = compute(places) {
            let [low, high] = result.ends().map(|end| {
                let (sign, digits) = end.into_parts();
                Float::exactly(sign == Sign::Negative, digits, power - result.places as i64)
                    .rounded(bits, round)
                    .value
            });
            if low == high || !low.is_finite && !high.is_finite {
                return Rounded { value: low, is_exact: false };
            }
        }
        places += places / 2;
    }
    Float::undefined(bits)
}

impl Fixed {
    pub fn whole(value: impl Into<IBig>, places: usize) -> Self {
        Self { value: value.into() << places, error: UBig::ZERO, places }
    }

    /// The magnitude of `x`.
    pub fn size_of(x: &Float, places: usize) -> Self {
        Self { value: x.digits.clone().into(), error: UBig::ZERO, places }.shifted(x.exponent + places as i64)
    }

    pub fn one(&self) -> Self {
        Self::whole(1, self.places)
    }

    fn ends(&self) -> [IBig; 2] {
        [&self.value - &self.error, &self.value + &self.error]
    }

    /// The least power of two that is above the middle.
    pub fn top(&self) -> i64 {
        self.value.bit_len() as i64 - self.places as i64
    }

    pub fn is_positive(&self) -> bool {
        self.ends()[0] > IBig::ZERO
    }

    /// Multiplies by 2^`power`.
    pub fn shifted(&self, power: i64) -> Self {
        let count = power.unsigned_abs() as usize;
        if power >= 0 {
            Self { value: &self.value << count, error: &self.error << count, places: self.places }
        } else {
            Self { value: &self.value >> count, error: (&self.error >> count) + 2_u8, places: self.places }
        }
    }

    pub fn with_places(&self, places: usize) -> Self {
        Self { places, ..self.shifted(places as i64 - self.places as i64) }
    }

    /// Allows for a further error of up to the whole number `amount`.
    pub fn widened(self, amount: usize) -> Self {
        Self { error: self.error + (UBig::from(amount) << self.places), ..self }
    }

    pub fn negated_if(self, condition: bool) -> Self {
        if condition { Self { value: -self.value, ..self } } else { self }
    }

    pub fn add(&self, other: &Self) -> Self {
        Self { value: &self.value + &other.value, error: &self.error + &other.error, places: self.places }
    }

    pub fn sub(&self, other: &Self) -> Self {
        Self { value: &self.value - &other.value, error: &self.error + &other.error, places: self.places }
    }

    pub fn times(&self, factor: &IBig) -> Self {
        Self { value: &self.value * factor, error: &self.error * factor.unsigned_abs(), places: self.places }
    }

    pub fn over(&self, divisor: impl Into<UBig>) -> Self {
        let divisor = divisor.into();
        Self { value: &self.value / &divisor, error: &self.error / divisor + 2_u8, places: self.places }
    }

    pub fn mul(&self, other: &Self) -> Self {
        /// The sizes that multiply the errors are rounded up to this many places, to keep those products short.
        const ROUGH: usize = 16;
        let size = |x: &Self| (&x.value >> (x.places - ROUGH)).unsigned_abs() + 1_u8;
        let spread = (size(self) * &other.error + size(other) * &self.error) >> ROUGH;
        // Each of the three shifts drops less than a unit.
        let error = spread + ((&self.error * &other.error) >> self.places) + 3_u8;
        Self { value: (&self.value * &other.value) >> self.places, error, places: self.places }
    }

    /// `other` must be positive.
    pub fn div(&self, other: &Self) -> Option<Self> {
        let least = UBig::try_from(&other.value - &other.error).ok().filter(|least| !least.is_zero())?;
        let value = (&self.value << self.places) / &other.value;
        // |a/b − A/B| ≤ (|a − A| + |A/B|·|b − B|)/b.
        let spread = (&self.error << self.places) + ((&value).unsigned_abs() + 1_u8) * &other.error;
        Some(Self { value, error: spread / least + 2_u8, places: self.places })
    }

    /// The true number must not be negative.
    pub fn sqrt(&self) -> Self {
        let root = |units: IBig| (UBig::try_from(units).unwrap_or_default() << self.places).sqrt();
        let value = root(self.value.clone());
        // |√a − √A| is at most |a − A|/√A, and at most √|a − A|.
        let spread = if value.is_zero() {
            root(self.error.clone().into())
        } else {
            (&self.error << self.places) / &value
        };
        Self { value: value.into(), error: spread + 2_u8, places: self.places }
    }

    /// The whole number of `step`s that is nearest, and what is left over. `step` must be positive.
    pub fn reduced(&self, step: &Self) -> (IBig, Self) {
        let count = ((&self.value << 1) / &step.value + self.value.signum()) / 2_u8;
        let rest = self.sub(&step.times(&count));
        (count, rest)
    }

    /// Whether the magnitude is surely at most 2^`power`.
    pub fn is_within(&self, power: i64) -> bool {
        ((&self.value).unsigned_abs() + &self.error).bit_len() as i64 <= self.places as i64 + power
    }

    /// The sum of a series that starts with this number. `term` gives term n for each n from 1, in order.
    ///
    /// From term `falls_from` on, each must be at most half the one before. All that follow a term then add up to no
    /// more than it, which bounds the tail.
    pub fn series(self, falls_from: usize, mut term: impl FnMut(usize) -> Self) -> Self {
        let mut sum = self;
        for n in 1.. {
            let term = term(n);
            sum.value += &term.value;
            sum.error += &term.error;
            if n >= falls_from && term.value.bit_len() <= term.error.bit_len() + 1 {
                sum.error += term.value.unsigned_abs() + term.error;
                break;
            }
        }
        sum
    }

    /// The series whose term n is the one before, times `factor`, over `divisor(n)`. See [`Self::series`].
    pub fn power_series(self, factor: &Self, falls_from: usize, divisor: impl Fn(usize) -> usize) -> Self {
        let mut term = self.clone();
        self.series(falls_from, |n| {
            term = term.mul(factor).over(divisor(n));
            term.clone()
        })
    }

    /// x + x³/3 + x⁵/5 + …, which is atanh; with alternating signs, atan. The magnitude must be at most 1/2.
    pub fn odd_series(&self, alternates: bool) -> Option<Self> {
        let (square, mut power) = (self.mul(self).negated_if(alternates), self.clone());
        self.is_within(-1).then(|| {
            self.clone().series(1, |n| {
                power = power.mul(&square);
                power.over(2 * n + 1)
            })
        })
    }
}
