//! Intervals with high-precision ends, for telling signs.
//!
//! The other kinds of number keep their errors in `f64`, so to them e⁻¹⁰⁰⁰ may be zero and e¹⁰⁰⁰ is unknown. A bracket
//! tells the sign of both, and stays tight when it is wide. It is several times slower than a ball.

use super::float::{Float, Round, Rounded};
use super::{Ball, Elementary, Interval, Number, Precise, Wide};

/// Ends stay between 2 to the power of minus this and of this, or are zero. A product of two such ends is within
/// the range of both arithmetics.
const MOST_EXPONENT: u32 = 1 << 28;
/// Only roots and the logarithm take arguments beyond these sizes. The pure arithmetic is not made for them.
const ARGUMENT_SIZES: [f64; 2] = [1e-320, 1e300];

#[derive(Clone, Debug)]
pub(crate) struct Bracket {
    /// Both are NaN if the number is unknown.
    low: Float,
    high: Float,
}

thread_local! {
    static SIZES: [Float; 2] = {
        let smallest = Float::of(1.0, 53).halved(MOST_EXPONENT);
        let largest = Float::of(1.0, 53).div(&smallest).value;
        [smallest, largest]
    };
}

/// A result that was rounded to nearest, moved by at least that rounding in one direction.
fn moved(Rounded { value, is_exact }: Rounded, round: Round) -> Float {
    if is_exact {
        return value;
    }
    let step = value.clone().abs().halved(value.bits());
    value.sub(&if round == Round::Down { step } else { step.neg() }, value.bits(), round).value
}

/// An end, moved outward to zero or to the size `least` if it lies between those.
fn away_from_underflow(end: Float, least: &Float, round: Round) -> Float {
    if end.is_zero() || !(least.neg() < end && end < *least) {
        return end;
    }
    let moved = match (end.is_above(0.0), round) {
        (true, Round::Up) => least.clone(),
        (false, Round::Down) => least.neg(),
        _ => Float::zero(53),
    };
    moved.with_bits(end.bits()).value
}

impl Bracket {
    fn new(low: Float, high: Float) -> Self {
        SIZES.with(|[smallest, largest]| {
            if !(largest.neg() < low && high < *largest) {
                let nan = Float::of(f64::NAN, low.bits());
                return Self { low: nan.clone(), high: nan };
            }
            Self {
                low: away_from_underflow(low, smallest, Round::Down),
                high: away_from_underflow(high, smallest, Round::Up),
            }
        })
    }

    pub(crate) fn of_ball(ball: &Ball) -> Self {
        let [low, high] = ball.ends();
        Self::new(low, high)
    }

    /// The least and the greatest result of `operation` on an end of each.
    fn extremes(&self, other: &Self, operation: fn(&Float, &Float) -> Rounded) -> Self {
        if self.bits() < other.bits() {
            return self.with_bits(other.bits()).extremes(other, operation);
        } else if !self.is_known() || !other.is_known() {
            return self.unknown();
        }
        let results = [&self.low, &self.high].map(|a| [operation(a, &other.low), operation(a, &other.high)]);
        let results = results.as_flattened();
        let is_exact = results.iter().all(|result| result.is_exact);
        let extreme = |pick: fn(Float, Float) -> Float| {
            let value = results.iter().map(|result| result.value.clone()).reduce(pick);
            Rounded { value: value.expect("there are four"), is_exact }
        };
        Self::new(moved(extreme(Float::min), Round::Down), moved(extreme(Float::max), Round::Up))
    }

    pub(crate) fn is_positive(&self) -> bool {
        self.low.is_above(0.0)
    }

    /// Whether it is certainly not less than `other`.
    pub(crate) fn is_at_least(&self, other: &Self) -> bool {
        self.low >= other.high
    }

    /// Whether all of it is at most 2^−`bits` of the lower end of `other` in size.
    pub(crate) fn is_tiny_beside(&self, other: &Self, bits: u32) -> bool {
        let bound = other.low.clone().halved(bits);
        bound.neg() <= self.low && self.high <= bound
    }

    /// The lower end as an exact number.
    pub(crate) fn least(&self) -> Self {
        Self { low: self.low.clone(), high: self.low.clone() }
    }

    /// The width as an exact number, rounded up.
    pub(crate) fn width(&self) -> Self {
        let width = self.high.sub(&self.low, self.bits(), Round::Up).value;
        Self::new(width.clone(), width)
    }
}

impl Wide for Bracket {
    fn from_interval(Interval { low, high }: Interval) -> Self {
        Self::new(Float::of(low, 63), Float::of(high, 63))
    }
}

impl Number for Bracket {
    type Sum = Self;
    type Precise = Self;
    const WIDE: bool = false;

    fn from_precise(value: &Self) -> Self {
        value.clone()
    }

    fn to_precise(&self, _: &Self) -> Self {
        self.clone()
    }

    fn holding(&self, ball: &Ball) -> Self {
        Self::of_ball(ball).with_bits(ball.bits().max(self.bits()))
    }

    fn to_ball(&self) -> Ball {
        Ball::between(&self.low, &self.high)
    }

    fn bounds(&self) -> Interval {
        Interval::new(self.low.to_f64(Round::Down), self.high.to_f64(Round::Up))
    }

    fn magnitude(&self) -> f64 {
        self.bounds().magnitude()
    }

    fn radius(&self) -> f64 {
        (self.width().magnitude() / 2.0).next_up()
    }

    fn like(&self, value: f64) -> Self {
        let end = Float::of(value, self.bits().max(53));
        Self::new(end.clone(), end)
    }

    fn unknown(&self) -> Self {
        self.like(f64::NAN)
    }

    fn is_known(&self) -> bool {
        self.low <= self.high
    }

    fn is_negative(&self) -> bool {
        self.high.is_below(0.0)
    }

    fn widen(&self, radius: f64) -> Self {
        self.add(&Self::from_interval(Interval::new(-radius, radius)))
    }

    fn hull(&self, other: &Self) -> Self {
        let bits = self.bits().max(other.bits());
        let [a, b] = [self, other].map(|part| part.with_bits(bits));
        Self::new(a.low.min(b.low), a.high.max(b.high))
    }

    fn add(&self, other: &Self) -> Self {
        self.sub(&other.neg())
    }

    fn sub(&self, other: &Self) -> Self {
        let bits = self.bits().max(other.bits());
        Self::new(
            self.low.sub(&other.high, bits, Round::Down).value,
            self.high.sub(&other.low, bits, Round::Up).value,
        )
    }

    fn mul(&self, other: &Self) -> Self {
        self.extremes(other, Float::mul)
    }

    fn div(&self, other: &Self) -> Self {
        if other.is_nonzero() { self.extremes(other, Float::div) } else { self.unknown() }
    }

    fn neg(&self) -> Self {
        Self { low: self.high.neg(), high: self.low.neg() }
    }

    fn square(&self) -> Self {
        let Self { low, high } = self.mul(self);
        Self::new(low.max(Float::zero(high.bits())), high)
    }

    fn times(&self, factor: f64) -> Self {
        self.mul(&self.like(factor))
    }

    fn over(&self, divisor: usize) -> Self {
        self.div(&self.like(divisor as f64))
    }

    fn apply(&self, function: Elementary) -> Self {
        let mut ends = [self.low.clone(), self.high.clone()];
        if !self.is_known() {
            return self.clone();
        } else if !matches!(function, Elementary::Sqrt | Elementary::Cbrt | Elementary::Ln) {
            if self.magnitude() > ARGUMENT_SIZES[1] {
                return self.unknown();
            }
            let [low, high] = ends;
            let least = Float::of(ARGUMENT_SIZES[0], 53);
            ends =
                [away_from_underflow(low, &least, Round::Down), away_from_underflow(high, &least, Round::Up)];
        }
        let [low, high] = function.image(ends);
        Self::new(low, high)
    }

    fn sum(&self) -> Self {
        self.like(0.0)
    }

    fn add_product(sum: &mut Self, a: &Self, b: &Self) {
        *sum = sum.add(&a.mul(b));
    }

    fn total(sum: Self) -> Self {
        sum
    }
}

impl Precise for Bracket {
    type Wide = Self;

    fn bits(&self) -> u32 {
        self.low.bits()
    }

    fn ball_bits(&self) -> u32 {
        self.bits()
    }

    fn with_bits(&self, bits: u32) -> Self {
        Self::new(
            self.low.add_f64(0.0, bits, Round::Down).value,
            self.high.add_f64(0.0, bits, Round::Up).value,
        )
    }

    fn centre(&self) -> Self {
        let middle = self.low.add(&self.high).value.halved(1);
        Self::new(middle.clone(), middle)
    }

    fn clearance(&self) -> f64 {
        self.low.to_f64(Round::Down).max(-self.high.to_f64(Round::Up)).max(0.0)
    }

    fn is_zero(&self) -> bool {
        self.low.is_zero() && self.high.is_zero()
    }

    fn is_nonzero(&self) -> bool {
        self.is_positive() || self.is_negative()
    }

    /// An unknown number is not noise: nothing can be said of it.
    fn is_noise(&self) -> bool {
        self.is_known() && !self.is_nonzero()
    }

    fn pivot_rank(&self) -> (i32, f64) {
        (0, self.clearance())
    }

    fn same_as(&self, other: &Self) -> bool {
        self.low == other.low && self.high == other.high
    }
}
