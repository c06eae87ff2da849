//! The rough companion of a [`Model`]: an interval times a power of the distance from a degenerate end.
//!
//! Beside such an end the coefficients grow like x⁻³, say, while the generators' high derivatives fall
//! like x⁴⁰. Plain intervals would lose both facts. In any other box the power is always zero.

use super::interval::IntervalSum;
use super::model::sliver_power;
use super::{Ball, Elementary, Interval, Model, Number, Wide};

/// `factor`·x^`power`, for x from the sliver's edge to 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scaled {
    pub(super) factor: Interval,
    pub(super) power: i32,
}

/// Zero is a multiple of every power. This one is above all others, and cannot overflow in a product.
const POWER_OF_ZERO: i32 = 1 << 20;

impl Scaled {
    fn plain(factor: Interval) -> Self {
        let is_zero = factor.low == 0.0 && factor.high == 0.0;
        Self { factor, power: if is_zero { POWER_OF_ZERO } else { 0 } }
    }

    fn new(factor: Interval, power: i32) -> Self {
        let number = Self { factor, power };
        if power > POWER_OF_ZERO {
            Self { factor: number.over_power(POWER_OF_ZERO), power: POWER_OF_ZERO }
        } else {
            number
        }
    }

    /// The factor, if the number is written with a `power` no higher than its own. The powers that are left over lie
    /// between 0 and 1, so they stretch the factor to hold zero.
    fn over_power(&self, power: i32) -> Interval {
        if self.power == power { self.factor } else { self.factor.hull(&Interval::point(0.0)) }
    }

    fn aligned(&self, other: &Self, operation: fn(&Interval, &Interval) -> Interval) -> Self {
        let power = if self.power < other.power { self.power } else { other.power };
        Self { factor: operation(&self.over_power(power), &other.over_power(power)), power }
    }

    fn map(&self, factor: Interval) -> Self {
        Self { factor, power: self.power }
    }
}

impl Wide for Scaled {
    fn from_interval(interval: Interval) -> Self {
        Self::plain(interval)
    }
}

impl Number for Scaled {
    /// The sum so far, and its power once it has a term.
    type Sum = (IntervalSum, Option<i32>);
    type Precise = Model;
    const WIDE: bool = true;

    fn from_precise(value: &Model) -> Self {
        match value.factored() {
            (factor, 0) => Self::plain(factor),
            (factor, power) => Self::new(factor, power),
        }
    }

    fn to_precise(&self, like: &Model) -> Model {
        like.holding(&self.factor.to_ball()).shifted(self.power)
    }

    fn holding(&self, ball: &Ball) -> Self {
        Self::plain(ball.bounds())
    }

    fn holding_model(&self, model: Model) -> Self {
        Self::from_precise(&model)
    }

    fn to_ball(&self) -> Ball {
        self.bounds().to_ball()
    }

    fn bounds(&self) -> Interval {
        match self.power {
            0.. => self.over_power(0),
            power => self.factor.mul(&Interval::new(1.0, sliver_power(power))),
        }
    }

    fn magnitude(&self) -> f64 {
        self.bounds().magnitude()
    }

    fn radius(&self) -> f64 {
        self.factor.radius() * sliver_power(self.power)
    }

    fn like(&self, value: f64) -> Self {
        Self::plain(Interval::point(value))
    }

    fn unknown(&self) -> Self {
        Self::plain(self.factor.unknown())
    }

    fn is_known(&self) -> bool {
        self.factor.is_known()
    }

    fn widen(&self, radius: f64) -> Self {
        self.add(&Self::plain(Interval::new(-radius, radius)))
    }

    fn hull(&self, other: &Self) -> Self {
        self.aligned(other, Interval::hull)
    }

    fn add(&self, other: &Self) -> Self {
        self.aligned(other, Interval::add)
    }

    fn sub(&self, other: &Self) -> Self {
        self.aligned(other, Interval::sub)
    }

    fn mul(&self, other: &Self) -> Self {
        Self::new(self.factor.mul(&other.factor), self.power + other.power)
    }

    fn div(&self, other: &Self) -> Self {
        let power = self.power - other.power;
        if power < -POWER_OF_ZERO { self.unknown() } else { Self::new(self.factor.div(&other.factor), power) }
    }

    fn neg(&self) -> Self {
        self.map(self.factor.neg())
    }

    fn square(&self) -> Self {
        Self::new(self.factor.square(), 2 * self.power)
    }

    fn times(&self, factor: f64) -> Self {
        self.map(self.factor.times(factor))
    }

    fn over(&self, divisor: usize) -> Self {
        self.map(self.factor.over(divisor))
    }

    fn apply(&self, function: Elementary) -> Self {
        if function == Elementary::Sqrt && self.power < 0 && self.power % 2 == 0 {
            return Self::new(self.factor.apply(function), self.power / 2);
        }
        Self::plain(self.bounds().apply(function))
    }

    fn sum(&self) -> Self::Sum {
        (self.factor.sum(), None)
    }

    fn add_product((sum, power): &mut Self::Sum, a: &Self, b: &Self) {
        let own = a.power + b.power;
        match *power {
            Some(lowest) if lowest == own => {}
            Some(lowest) if lowest < own => {
                return Interval::add_product(sum, &a.factor.hull(&Interval::point(0.0)), &b.factor);
            }
            _ => {
                sum.include_zero();
                *power = Some(own);
            }
        }
        Interval::add_product(sum, &a.factor, &b.factor);
    }

    fn total((sum, power): Self::Sum) -> Self {
        Self::new(Interval::total(sum), power.unwrap_or(POWER_OF_ZERO))
    }
}
