//! A real number over a box, with a bound on the error of the `f64` that is computed for it.

use crate::certify::tuning::program_rounded::DOMINANT;
use crate::compiled::steps::Literal;
use crate::number::{Interval, Number};

/// The relative error of one correctly rounded operation.
pub(super) const UNIT: f64 = f64::EPSILON / 2.0;
/// Covers what one operation can lose to underflow, and is itself far from underflowing.
pub(super) const DUST: f64 = 1e-290;
/// Larger numbers count as unknown, so that no computed one overflows.
const LARGEST: f64 = 1e300;

/// A constant can be added exactly if it is a multiple of 1 over this.
const PLACES: f64 = 65536.0;

/// The computed number is within `relative`·|x| + `absolute` of the true x, which lies in `range`.
///
/// A relative error does not grow with the width of a box, so products and sums of one sign need no small boxes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tracked {
    pub range: Interval,
    pub relative: f64,
    pub absolute: f64,
    /// The computed number is zero, or at least this in size. So a product of such numbers does not underflow.
    pub grain: f64,
}

/// The least size of a number in it.
pub(super) fn least(range: Interval) -> f64 {
    if range.low > 0.0 {
        range.low
    } else if range.high < 0.0 {
        -range.high
    } else {
        0.0
    }
}

impl Tracked {
    pub const UNKNOWN: Self = Self {
        range: Interval { low: f64::NEG_INFINITY, high: f64::INFINITY },
        relative: 0.0,
        absolute: f64::INFINITY,
        grain: 0.0,
    };

    pub fn exact(range: Interval) -> Self {
        Self { range, relative: 0.0, absolute: 0.0, grain: 0.0 }
    }

    pub fn literal(Literal { value, error }: Literal) -> Self {
        let range = Interval::point(value).add(&Interval::new(-error, error));
        if least(range) > error {
            Self::new(range, error / least(range), 0.0)
        } else {
            Self::new(range, 0.0, error)
        }
    }

    pub fn new(range: Interval, relative: f64, absolute: f64) -> Self {
        if range.magnitude() < LARGEST && relative < 0.5 && absolute < LARGEST {
            Self { range, relative, absolute, grain: 0.0 }
        } else {
            Self::UNKNOWN
        }
    }

    pub fn is_known(&self) -> bool {
        self.absolute < f64::INFINITY
    }

    pub fn error(&self) -> f64 {
        if self.is_known() { self.relative * self.range.magnitude() + self.absolute } else { f64::INFINITY }
    }

    /// All of its error, as a fraction of its size.
    pub fn fraction(&self) -> f64 {
        if self.absolute == 0.0 { self.relative } else { self.relative + self.absolute / least(self.range) }
    }

    /// After a rounding of this relative size.
    pub fn rounded(self, unit: f64) -> Self {
        let rounded =
            Self::new(self.range, self.relative + unit * (1.0 + self.relative), self.absolute * (1.0 + unit));
        Self { grain: self.grain / 2.0, ..rounded }
    }

    /// After a further rounding to `f32`, by this many halves of its last place. A sum cannot underflow.
    pub fn narrowed(self, halves: f64, may_underflow: bool) -> Self {
        const UNDERFLOW: f64 = 1e-44;
        if self.range.magnitude() + self.error() > f64::from(f32::MAX) / 2.0 {
            return Self::UNKNOWN;
        }
        let underflows = may_underflow && self.least_computed() < 2.0 * f64::from(f32::MIN_POSITIVE);
        let absolute = self.absolute + if underflows { UNDERFLOW } else { 0.0 };
        Self::new(self.range, self.relative, absolute).rounded(halves * f64::from(f32::EPSILON) / 2.0)
    }

    /// A lower bound on the size of the computed number.
    fn least_computed(&self) -> f64 {
        (least(self.range) / 2.0 - self.absolute).max(0.0)
    }

    fn grain(&self) -> f64 {
        if self.point() == Some(0.0) { 1.0 } else { self.grain.max(self.least_computed()) }
    }

    pub fn neg(self) -> Self {
        Self { range: self.range.neg(), ..self }
    }

    /// Its value, if that is one `f64` and has no error.
    fn point(&self) -> Option<f64> {
        (self.range.low == self.range.high && self.error() == 0.0).then_some(self.range.low)
    }

    pub fn add(self, other: Self) -> Self {
        if !self.is_known() || !other.is_known() {
            return Self::UNKNOWN;
        }
        let (range, absolute) = (self.range.add(&other.range), self.absolute + other.absolute);
        let is_one_sign = self.range.low >= 0.0 && other.range.low >= 0.0
            || self.range.high <= 0.0 && other.range.high <= 0.0;
        let [large, small] =
            if self.range.magnitude() >= other.range.magnitude() { [self, other] } else { [other, self] };
        let sum = if is_one_sign {
            // The relative error is a mean of the two.
            let [worse, better] = if self.relative >= other.relative { [self, other] } else { [other, self] };
            let size = worse.range.magnitude();
            let weight = if size == 0.0 { 0.0 } else { size / (size + least(better.range)) };
            Self::new(range, better.relative + (worse.relative - better.relative) * weight, absolute)
        } else if large.range.magnitude() > DOMINANT * small.range.magnitude() {
            // |large| ≤ |sum| + |small|.
            Self::new(
                range,
                large.relative,
                absolute + (large.relative + small.relative) * small.range.magnitude(),
            )
        } else {
            Self::new(range, 0.0, self.error() + other.error())
        };
        // A sum that cancels is a multiple of the last place of a term that is half as large as the other or more.
        let sum = Self { grain: self.least_computed().max(other.least_computed()) * UNIT / 4.0, ..sum };
        if self.absorbs(other) || other.absorbs(self) { sum } else { sum.rounded(UNIT) }
    }

    /// Whether the sum is exact, as that of x and −2 is for x ≥ 1: it is a multiple of x's last place, and no larger than x.
    fn absorbs(self, constant: Self) -> bool {
        constant.point().is_some_and(|value| {
            let is_opposite =
                if value < 0.0 { self.range.low >= -value / 2.0 } else { self.range.high <= -value / 2.0 };
            is_opposite
                && self.error() == 0.0
                && (value * PLACES).fract() == 0.0
                && self.range.magnitude() < PLACES * PLACES
        })
    }

    /// Whether a sum that [`absorbs`](Self::absorbs) has found exact is so in `f32` too, whose last places are coarser.
    pub fn stays_exact(self, terms: [Self; 2]) -> bool {
        let is_fine = |term: Self| {
            term.error() == 0.0 && term.range.magnitude() * f64::from(f32::EPSILON) <= 1.0 / PLACES
        };
        self.error() == 0.0 && terms.into_iter().all(is_fine)
    }

    /// Before it is rounded.
    fn product(self, other: Self, range: Interval) -> Self {
        if !self.is_known() || !other.is_known() {
            return Self::UNKNOWN;
        }
        let [a, b] = [self, other].map(|factor| factor.range.magnitude() * (1.0 + factor.relative));
        let relative = self.relative + other.relative + self.relative * other.relative;
        let grain = self.grain() * other.grain();
        let underflow = if grain > DUST { 0.0 } else { DUST };
        Self {
            grain,
            ..Self::new(
                range,
                relative,
                self.absolute * (b + other.absolute) + other.absolute * a + underflow,
            )
        }
    }

    pub fn mul(self, other: Self) -> Self {
        let is_power_of_two = |factor: Self| factor.point().is_some_and(|value| value.to_bits() << 12 == 0);
        let product = self.product(other, self.range.mul(&other.range));
        if is_power_of_two(self) || is_power_of_two(other) { product } else { product.rounded(UNIT) }
    }

    pub fn square(self) -> Self {
        self.product(self, self.range.square()).rounded(UNIT)
    }

    pub fn div(self, other: Self) -> Self {
        let fraction = other.fraction();
        let reciprocal = Self::new(
            Interval::point(1.0).div(&other.range),
            if fraction < 0.25 { fraction / (1.0 - fraction) } else { 1.0 },
            0.0,
        );
        self.product(reciprocal, self.range.div(&other.range)).rounded(UNIT)
    }
}
