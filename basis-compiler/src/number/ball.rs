use super::float::{Float, Round, Rounded};
use super::pair::Pair;
use super::tuning::ball::NARROW;
use super::{Elementary, Interval, Number, Precise, SLACK, TINY};

/// A high-precision midpoint with a radius that bounds its error.
///
/// Macros run unoptimised, so the bookkeeping is in plain `f64` operators, which cost no calls.
#[derive(Clone, Debug)]
pub(crate) struct Ball {
    mid: Float,
    /// Infinite if the number is unknown.
    radius: f64,
    /// At least |mid|, and zero only if mid is.
    size: f64,
}

/// 2^−bits, the largest relative error of rounding to nearest.
fn unit_roundoff(bits: u32) -> f64 {
    f64::from_bits(((if bits < 1022 { 1023 - bits } else { 1 }) as u64) << 52)
}

impl Ball {
    /// Radii are `f64`s, and those of a higher precision would underflow.
    pub(crate) const MOST_BITS: u32 = 1020;

    /// The result of one operation, given how far its arguments' radii can move it.
    pub(super) fn rounded(Rounded { value: mid, is_exact }: Rounded, spread: f64) -> Self {
        let value = mid.to_f64(Round::Nearest);
        let mut size = if value < 0.0 { -value } else { value } * SLACK;
        if size < TINY && !mid.is_zero() {
            size = TINY;
        }
        let radius = if is_exact {
            spread * SLACK
        } else {
            (spread + size * unit_roundoff(mid.bits())) * SLACK + TINY
        };
        if radius + size < f64::INFINITY {
            Self { mid, radius, size }
        } else {
            Self { mid: Float::zero(mid.bits()), radius: f64::INFINITY, size: 0.0 }
        }
    }

    pub(crate) fn new(value: f64, bits: u32) -> Self {
        Self::rounded(Float::new(value, bits), 0.0)
    }

    pub(crate) fn from_pair([high, low]: Pair, bits: u32) -> Self {
        // A pair may have a long run of zeros between its parts, and must stay exact.
        let gap = if low == 0.0 { 0 } else { libm::frexp(high).1 - libm::frexp(low).1 };
        let bits = bits.max(54 + gap.unsigned_abs());
        Self::rounded(Float::of(high, bits).add_f64(low, bits, Round::Nearest), 0.0)
    }

    pub(crate) fn pi(bits: u32) -> Self {
        Self::rounded(Float::pi(bits), 0.0)
    }

    pub(crate) fn power_of_ten(exponent: i32) -> Self {
        let one = Self::new(1.0, Self::MOST_BITS);
        (0..exponent.abs())
            .fold(one, |power, _| if exponent > 0 { power.times(10.0) } else { power.over(10) })
    }

    pub(crate) fn spanning(interval: Interval, bits: u32) -> Self {
        Self::between(&Float::of(interval.low, bits), &Float::of(interval.high, bits))
    }

    pub(super) fn between(low: &Float, high: &Float) -> Self {
        if low == high {
            return Self::rounded(Rounded::exact(low.clone()), 0.0);
        }
        let sum = low.add(high);
        let width = high.sub(low, 53, Round::Up).value.to_f64(Round::Up);
        Self::rounded(Rounded { value: sum.value.halved(1), ..sum }, width / 2.0 + TINY)
    }

    pub(super) fn midpoint(&self) -> &Float {
        &self.mid
    }

    pub(super) fn ends(&self) -> [Float; 2] {
        [(-self.radius, Round::Down), (self.radius, Round::Up)]
            .map(|(offset, round)| self.mid.add_f64(offset, self.bits(), round).value)
    }

    /// The two ends as exact numbers.
    pub(crate) fn extremes(&self) -> [Self; 2] {
        self.ends().map(|end| Self::rounded(Rounded::exact(end), 0.0))
    }

    /// The `f64` nearest the midpoint, or NaN if the number is unknown.
    pub(crate) fn to_f64(&self) -> f64 {
        if self.is_known() { self.mid.to_f64(Round::Nearest) } else { f64::NAN }
    }

    /// The midpoint as an unevaluated sum of two `f64`s.
    pub(crate) fn to_pair(&self) -> Pair {
        let high = self.to_f64();
        let rest = || self.mid.add_f64(-high, 53, Round::Nearest).value.to_f64(Round::Nearest);
        [high, if high == 0.0 { 0.0 } else { rest() }]
    }

    /// The midpoint's sign, its first `digits` decimal digits, and the power of ten of the first.
    pub(crate) fn decimal(&self, digits: usize) -> (bool, String, i32) {
        self.mid.decimal(digits)
    }

    /// The Bessel function Jₙ, whose slope is at most 1.
    pub(crate) fn bessel_j(&self, order: i32) -> Self {
        Self::rounded(self.mid.bessel_j(order), self.radius)
    }

    /// Γ at the midpoint, which must be positive.
    pub(crate) fn gamma_of_centre(&self) -> Self {
        Self::rounded(self.mid.gamma(), 0.0)
    }

    /// ψ = Γ′/Γ, for a positive ball. It rises there.
    pub(crate) fn digamma(&self) -> Self {
        let [low, high] = self.ends();
        if !low.is_above(0.0) {
            return self.unknown();
        }
        Self::between(&low.digamma(Round::Down).value, &high.digamma(Round::Up).value)
    }

    /// Riemann's ζ(2n).
    pub(crate) fn zeta_of_twice(n: u32, bits: u32) -> Self {
        Self::rounded(Float::zeta_of_twice(n, bits), 0.0)
    }

    fn product_spread(&self, other: &Self) -> f64 {
        let spread = self.size * other.radius + other.size * self.radius + self.radius * other.radius;
        let inexact =
            self.radius > 0.0 && other.size + other.radius > 0.0 || other.radius > 0.0 && self.size > 0.0;
        if inexact { spread + TINY } else { spread }
    }
}

pub(crate) struct BallSum {
    total: Float,
    product: Float,
    spread: f64,
    size: f64,
    roundings: f64,
}

impl BallSum {
    pub(super) fn new(bits: u32) -> Self {
        Self { total: Float::zero(bits), product: Float::zero(bits), spread: 0.0, size: 0.0, roundings: 0.0 }
    }
}

impl Number for Ball {
    type Sum = BallSum;
    type Precise = Self;
    const WIDE: bool = false;

    fn from_precise(value: &Self) -> Self {
        value.clone()
    }

    fn to_precise(&self, _: &Self) -> Self {
        self.clone()
    }

    fn holding(&self, ball: &Ball) -> Self {
        ball.clone()
    }

    fn radius(&self) -> f64 {
        self.radius
    }

    fn magnitude(&self) -> f64 {
        (self.size + self.radius) * SLACK
    }

    fn to_ball(&self) -> Ball {
        self.clone()
    }

    fn bounds(&self) -> Interval {
        if self.is_zero() {
            return Interval::point(0.0);
        }
        let [low, high] = self.ends();
        Interval::new(low.to_f64(Round::Down), high.to_f64(Round::Up))
    }

    fn like(&self, value: f64) -> Self {
        Self::new(value, self.bits())
    }

    fn unknown(&self) -> Self {
        self.like(f64::NAN)
    }

    fn is_known(&self) -> bool {
        self.radius < f64::INFINITY
    }

    fn widen(&self, radius: f64) -> Self {
        Self::rounded(Rounded::exact(self.mid.clone()), self.radius + radius)
    }

    fn hull(&self, other: &Self) -> Self {
        let [low, high] = self.ends();
        let [other_low, other_high] = other.with_bits(self.bits()).ends();
        Self::between(&low.min(other_low), &high.max(other_high))
    }

    fn add(&self, other: &Self) -> Self {
        Self::rounded(self.mid.add(&other.mid), self.radius + other.radius)
    }

    fn sub(&self, other: &Self) -> Self {
        Self::rounded(self.mid.sub(&other.mid, self.mid.bits(), Round::Nearest), self.radius + other.radius)
    }

    fn mul(&self, other: &Self) -> Self {
        Self::rounded(self.mid.mul(&other.mid), self.product_spread(other))
    }

    fn div(&self, other: &Self) -> Self {
        let clearance = other.clearance();
        if clearance == 0.0 {
            return self.unknown();
        }
        let mut spread = (self.radius + self.size / clearance * other.radius) / clearance;
        if self.radius > 0.0 || other.radius > 0.0 && self.size > 0.0 {
            spread += TINY + TINY / clearance;
        }
        Self::rounded(self.mid.div(&other.mid), spread)
    }

    fn neg(&self) -> Self {
        Self { mid: self.mid.neg(), radius: self.radius, size: self.size }
    }

    fn square(&self) -> Self {
        self.mul(self)
    }

    fn times(&self, factor: f64) -> Self {
        let spread = if self.radius > 0.0 { self.radius * factor.abs() + TINY } else { 0.0 };
        Self::rounded(self.mid.times(factor), spread)
    }

    fn over(&self, divisor: usize) -> Self {
        let spread = if self.radius > 0.0 { self.radius / divisor as f64 + TINY } else { 0.0 };
        Self::rounded(self.mid.over(divisor as u32), spread)
    }

    fn apply(&self, function: Elementary) -> Self {
        if !self.is_known() {
            return self.clone();
        }
        let is_wave = matches!(function, Elementary::Sin | Elementary::Cos);
        if self.radius == 0.0 || (is_wave && self.radius < NARROW) {
            // Sine and cosine move no faster than their argument.
            return Self::rounded(self.mid.apply(function, Round::Nearest), self.radius);
        }
        let [low, high] = function.image(self.ends());
        Self::between(&low, &high)
    }

    fn sum(&self) -> BallSum {
        BallSum::new(self.mid.bits())
    }

    fn add_product(sum: &mut BallSum, a: &Self, b: &Self) {
        sum.spread += a.product_spread(b);
        if a.size > 0.0 && b.size > 0.0 {
            sum.size += a.size * b.size;
            if !sum.total.add_product(&mut sum.product, &a.mid, &b.mid) {
                sum.roundings += 2.0;
            }
        }
    }

    fn total(sum: BallSum) -> Self {
        let rounding = sum.roundings * (sum.size * unit_roundoff(sum.total.bits()) + TINY);
        Self::rounded(Rounded::exact(sum.total), sum.spread + rounding)
    }
}

impl Precise for Ball {
    type Wide = Interval;

    fn bits(&self) -> u32 {
        self.mid.bits()
    }

    fn with_bits(&self, bits: u32) -> Self {
        Self::rounded(self.mid.with_bits(bits), self.radius)
    }

    fn centre(&self) -> Self {
        Self { radius: 0.0, ..self.clone() }
    }

    fn clearance(&self) -> f64 {
        // `size` was rounded up by `SLACK`. This factor more than undoes that.
        let gap = self.size * (2.0 - SLACK * SLACK * SLACK) - self.radius - TINY;
        if gap > 0.0 { gap } else { 0.0 }
    }

    fn is_zero(&self) -> bool {
        self.size == 0.0 && self.radius == 0.0
    }

    fn is_nonzero(&self) -> bool {
        self.clearance() > 0.0
    }

    fn same_as(&self, other: &Self) -> bool {
        self.radius == other.radius
            && self.size == other.size
            && self.bits() == other.bits()
            && self.mid == other.mid
    }

    fn ball_bits(&self) -> u32 {
        self.bits()
    }

    fn is_noise(&self) -> bool {
        !self.is_nonzero()
    }

    fn pivot_rank(&self) -> (i32, f64) {
        (0, self.clearance())
    }
}
