use super::float::{Float, Round};
use super::{Ball, Elementary, Number, Precise, TINY};

/// An interval with `f64` ends, rounded outward: cheap, and tighter than a ball when it is wide.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub low: f64,
    pub high: f64,
}

const UNKNOWN: Interval = Interval { low: f64::NEG_INFINITY, high: f64::INFINITY };

impl Interval {
    pub(crate) fn new(low: f64, high: f64) -> Self {
        if low > f64::NEG_INFINITY && high < f64::INFINITY { Self { low, high } } else { UNKNOWN }
    }

    pub(crate) fn point(value: f64) -> Self {
        Self::new(value, value)
    }

    /// Makes up for one rounding to nearest at each end.
    fn outward(low: f64, high: f64) -> Self {
        let below = if low < 0.0 { -low } else { low } * f64::EPSILON + TINY;
        let above = if high < 0.0 { -high } else { high } * f64::EPSILON + TINY;
        Self::new(low - below, high + above)
    }

    /// An upper bound on the width.
    pub(crate) fn width(&self) -> f64 {
        (self.high - self.low) * (1.0 + 2.0 * f64::EPSILON)
    }

    /// The part that lies in `other`, for two enclosures of the same thing.
    pub(crate) fn meet(&self, other: Self) -> Self {
        Self::new(self.low.max(other.low), self.high.min(other.high))
    }

    /// Widened to hold these ends, where they are no `f64`s.
    pub(crate) fn hull_of(self, ends: &[Ball; 2]) -> Self {
        let bounds = |end: &Ball| {
            if end.sub(&end.like(end.to_f64())).is_zero() { Self::point(end.to_f64()) } else { end.bounds() }
        };
        ends.iter().fold(self, |hull, end| hull.hull(&bounds(end)))
    }

    /// The hull of a product or quotient of the ends, which says whether it is exact. An end that is, or that is zero
    /// by underflow, keeps its side of zero. So intervals can show a sign that is only just kept.
    fn by_corners(&self, other: &Self, operation: impl Fn(f64, f64) -> (f64, bool)) -> Self {
        let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
        for (a, b) in
            [(self.low, other.low), (self.low, other.high), (self.high, other.low), (self.high, other.high)]
        {
            let (value, is_exact) = operation(a, b);
            let size = if value < 0.0 { -value } else { value };
            let doubt = if is_exact { 0.0 } else { size * f64::EPSILON + TINY };
            let (near, far) = (if size > doubt { size - doubt } else { 0.0 }, size + doubt);
            let (below, above) = if (a < 0.0) == (b < 0.0) { (near, far) } else { (-far, -near) };
            (low, high) = (if below < low { below } else { low }, if above > high { above } else { high });
        }
        Self::new(low + 0.0, high + 0.0)
    }

    /// The least and greatest product of ends, as rounded. Both intervals must be known.
    fn products(&self, other: &Self) -> (f64, f64) {
        let (a, b, c, d) =
            (self.low * other.low, self.low * other.high, self.high * other.low, self.high * other.high);
        let (ab_low, ab_high) = if a < b { (a, b) } else { (b, a) };
        let (cd_low, cd_high) = if c < d { (c, d) } else { (d, c) };
        (if ab_low < cd_low { ab_low } else { cd_low }, if ab_high > cd_high { ab_high } else { cd_high })
    }
}

/// The greatest `f64` that is at most a + b. Knuth's two-sum finds what the rounding lost.
fn sum_below(a: f64, b: f64) -> f64 {
    let sum = a + b;
    let from_b = sum - a;
    if (a - (sum - from_b)) + (b - from_b) >= 0.0 { sum } else { sum.next_down() }
}

/// Whether the two have so few bits that their product needs no rounding.
fn is_exact_product(a: f64, b: f64) -> bool {
    let spare = |x: f64| (x.to_bits() | 1 << 52).trailing_zeros();
    a == 0.0 || b == 0.0 || (spare(a) + spare(b) > 52 || spare(a).max(spare(b)) == 52) && (a * b).abs() > TINY
}

pub(crate) struct IntervalSum {
    low: f64,
    high: f64,
    size: f64,
    terms: f64,
}

impl IntervalSum {
    /// Multiplies the sum so far by any number from 0 to 1.
    pub(super) fn include_zero(&mut self) {
        (self.low, self.high) = (self.low.min(0.0), self.high.max(0.0));
    }
}

impl Number for Interval {
    type Sum = IntervalSum;
    type Precise = Ball;
    const WIDE: bool = true;

    fn from_precise(value: &Ball) -> Self {
        value.bounds()
    }

    fn to_precise(&self, like: &Ball) -> Ball {
        Ball::spanning(*self, like.bits())
    }

    fn holding(&self, ball: &Ball) -> Self {
        ball.bounds()
    }

    fn magnitude(&self) -> f64 {
        if -self.low > self.high { -self.low } else { self.high }
    }

    fn radius(&self) -> f64 {
        self.width() / 2.0
    }

    fn to_ball(&self) -> Ball {
        Ball::spanning(*self, 63)
    }

    fn bounds(&self) -> Interval {
        *self
    }

    fn like(&self, value: f64) -> Self {
        Self::point(value)
    }

    fn unknown(&self) -> Self {
        UNKNOWN
    }

    fn is_known(&self) -> bool {
        self.high < f64::INFINITY
    }

    fn widen(&self, radius: f64) -> Self {
        Self::outward(self.low - radius, self.high + radius)
    }

    fn hull(&self, other: &Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    fn add(&self, other: &Self) -> Self {
        Self::new(sum_below(self.low, other.low), -sum_below(-self.high, -other.high))
    }

    fn sub(&self, other: &Self) -> Self {
        self.add(&other.neg())
    }

    fn mul(&self, other: &Self) -> Self {
        if self.high == f64::INFINITY || other.high == f64::INFINITY {
            return UNKNOWN;
        }
        self.by_corners(other, |a, b| (a * b, is_exact_product(a, b)))
    }

    fn div(&self, other: &Self) -> Self {
        if other.low <= 0.0 && other.high >= 0.0 || !self.is_known() {
            return UNKNOWN;
        }
        self.by_corners(other, |a, b| (a / b, a == 0.0 || is_exact_product(a / b, b) && a / b * b == a))
    }

    fn neg(&self) -> Self {
        Self { low: -self.high, high: -self.low }
    }

    fn square(&self) -> Self {
        let product = self.mul(self);
        Self::new(product.low.max(0.0), product.high)
    }

    fn times(&self, factor: f64) -> Self {
        self.mul(&Self::point(factor))
    }

    fn over(&self, divisor: usize) -> Self {
        Self::outward(self.low / divisor as f64, self.high / divisor as f64)
    }

    fn apply(&self, function: Elementary) -> Self {
        if !self.is_known() {
            return UNKNOWN;
        }
        let [low, high] = function.image([self.low, self.high].map(|end| Float::of(end, 53)));
        Self::new(low.to_f64(Round::Down), high.to_f64(Round::Up))
    }

    fn sum(&self) -> IntervalSum {
        IntervalSum { low: 0.0, high: 0.0, size: 0.0, terms: 0.0 }
    }

    fn add_product(sum: &mut IntervalSum, a: &Self, b: &Self) {
        if a.high == f64::INFINITY || b.high == f64::INFINITY {
            sum.size = f64::INFINITY;
            return;
        }
        let (low, high) = a.products(b);
        sum.low += low;
        sum.high += high;
        sum.size += if -low > high { -low } else { high };
        sum.terms += 1.0;
    }

    fn total(sum: IntervalSum) -> Self {
        let rounding = (sum.terms + 1.0) * (sum.size * f64::EPSILON + TINY);
        Self::new(sum.low - rounding, sum.high + rounding)
    }
}
