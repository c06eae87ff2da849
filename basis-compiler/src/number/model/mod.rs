//! Taylor models: polynomials in the parameters, with a bound on what they leave out.
//!
//! Each parameter of a box is centre + half·x, for an x in [−1, 1]. Where intervals forget that two numbers
//! move together, models remember, so that an ill-conditioned system can be solved for a whole box at once.
//!
//! If the formulas are 0/0 at an end of a range, that parameter is end + length·x, and x is the *degenerate
//! variable*. The remainder is then a multiple of a power of x, as in Joldeș (2011), and survives division
//! by x. A leading coefficient that cannot be told from zero is not assumed to be zero: it joins the
//! remainder. Relative to the remainder it grows without bound as x falls to 0, so it is counted at its size for
//! x = 2^−[`SLIVER_BITS`]. Such models hold only from there to x = 1, and the rest is the sliver.

mod accumulator;
mod arithmetic;
mod functions;
mod series;
mod space;

use std::rc::Rc;

use super::pair::{self, Pair};
use super::{Ball, Elementary, Interval, Number, Precise, SLACK, Scaled, power_of_two};
use crate::number::tuning::rootel::{GUARD, NEAR_FLOOR};
use series::{Coefficient, Series};
pub(crate) use space::Space;

/// The sliver that models leave out beside a degenerate end is 2^−this of their box, which is under 1e-15.
pub(crate) const SLIVER_BITS: i32 = 50;

/// The largest value of x^`power`, for the degenerate variable x between the sliver's edge and 1.
pub(super) fn sliver_power(power: i32) -> f64 {
    if power >= 0 { 1.0 } else { power_of_two(-power * SLIVER_BITS) }
}

#[derive(Clone)]
pub(crate) struct Model {
    space: Rc<Space>,
    bits: u32,
    form: Form,
}

#[derive(Clone)]
enum Form {
    /// What does not depend on the parameters stays a ball, so that exact results stay exact.
    Constant(Rc<Ball>),
    Varying(Rc<Series>),
}

impl Model {
    /// One of the space's variables, with operations that aim for `bits` bits.
    pub(crate) fn variable(space: &Rc<Space>, variable: usize, bits: u32) -> Self {
        let shift = i32::from(space.degenerate == Some(variable));
        let key = if shift == 0 { space.strides[variable] } else { 0 };
        let series = Series::new(vec![Coefficient::from_pair(key, [1.0, 0.0])], 0.0, shift, 0);
        Self { space: space.clone(), bits, form: Form::Varying(Rc::new(series)) }
    }

    /// A member of a group, as one power of the group's variable. Members must never be multiplied together.
    pub(crate) fn member(space: &Rc<Space>, variable: usize, slice: usize, bits: u32) -> Self {
        space.shared.set(Some(variable));
        let series =
            Series::new(vec![Coefficient::from_pair(slice * space.strides[variable], [1.0, 0.0])], 0.0, 0, 0);
        Self { space: space.clone(), bits, form: Form::Varying(Rc::new(series)) }
    }

    fn with_series(&self, series: Series) -> Self {
        if !(series.norm + series.error).is_finite() {
            return self.unknown();
        }
        Self { space: self.space.clone(), bits: self.bits, form: Form::Varying(Rc::new(series)) }
    }

    fn series(&self) -> Rc<Series> {
        match &self.form {
            Form::Constant(ball) => Rc::new(Series::constant(ball)),
            Form::Varying(series) => series.clone(),
        }
    }

    fn series_if_varying(&self) -> Option<&Series> {
        if let Form::Varying(series) = &self.form { Some(series) } else { None }
    }

    /// `self + sign·other`.
    fn add_signed(&self, other: &Self, sign: f64) -> Self {
        let [one, sign] =
            [1.0, sign].map(|value| Series::new(vec![Coefficient::from_pair(0, [value, 0.0])], 0.0, 0, 0));
        self.sum_of_products(&[(&self.series(), &one), (&other.series(), &sign)])
    }

    /// The model times the degenerate variable to `power`.
    pub(super) fn shifted(&self, power: i32) -> Self {
        if power == 0 || self.space.degenerate.is_none() || !self.is_known() {
            return self.clone();
        }
        let series = self.series();
        self.with_series(Series { shift: series.shift + power, ..(*series).clone() })
    }

    /// An enclosure about zero of the model times any number from −1 to 1.
    fn blurred(&self) -> Self {
        let series = self.series();
        self.with_series(Series::new(Vec::new(), (series.norm + series.error) * SLACK, series.shift, 0))
    }

    /// An interval, and the power of the degenerate variable that it is to be multiplied by.
    pub(super) fn factored(&self) -> (Interval, i32) {
        let series = match &self.form {
            Form::Constant(ball) => return (ball.bounds(), 0),
            Form::Varying(series) => series,
        };
        let range = series.range();
        let clearance = if range.low > 0.0 || range.high < 0.0 { 0.0 } else { self.clearance_of(series) };
        let range = match series.constant_term() {
            Some(first) if clearance > 0.0 && first.value[0] > 0.0 => Interval::new(clearance, range.high),
            Some(_) if clearance > 0.0 => Interval::new(range.low, -clearance),
            _ => range,
        };
        (range, series.shift)
    }

    /// Whether it certainly grows without bound toward the degenerate end.
    pub(crate) fn has_pole(&self) -> bool {
        self.series_if_varying().is_some_and(|series| series.shift < 0 && series.depth > 0)
    }

    /// Whether so many powers of the degenerate variable have cancelled that the remainder has a pole.
    pub(crate) fn is_too_shallow(&self) -> bool {
        self.series_if_varying().is_some_and(|series| series.shift < 0 && series.depth == 0)
    }

    /// The number of powers of each variable, each coefficient with its place in that grid, and a bound on
    /// their polynomial's distance from the number. The first variable counts fastest.
    pub(super) fn grid(&self) -> (Vec<usize>, Vec<(usize, Pair)>, f64) {
        let (series, space) = (self.series(), &*self.space);
        if series.shift < 0 || series.terms.is_empty() {
            return (vec![1; space.degrees.len()], Vec::new(), self.magnitude());
        }
        let mut terms: Vec<(usize, Pair)> = series.terms.iter().map(|term| (0, term.value)).collect();
        let (mut shape, mut stride) = (Vec::new(), 1);
        for variable in 0..space.degrees.len() {
            let shift = if space.degenerate == Some(variable) { series.shift as usize } else { 0 };
            let (places, own) = (&mut terms[..], &series.terms[..]);
            let mut count = 1;
            let mut index = 0;
            while index < own.len() {
                let exponent = space.exponent(own[index].key, variable) + shift;
                places[index].0 += exponent * stride;
                count = if exponent < count { count } else { exponent + 1 };
                index += 1;
            }
            shape.push(count);
            stride *= count;
        }
        (shape, terms, (self.radius() + pair::ROUNDING * series.norm) * SLACK)
    }
}

impl Number for Model {
    /// A model that gives the result its space and accuracy, the sum of the products of constants, and the factors of
    /// the other products.
    type Sum = (Self, Option<<Ball as Number>::Sum>, Vec<(Self, Self)>);
    type Precise = Self;
    const WIDE: bool = false;

    fn from_precise(value: &Self) -> Self {
        value.clone()
    }

    fn to_precise(&self, _: &Self) -> Self {
        self.clone()
    }

    fn holding(&self, ball: &Ball) -> Self {
        let ball =
            if ball.bits() < self.ball_bits() { ball.with_bits(self.ball_bits()) } else { ball.clone() };
        self.constant(ball)
    }

    fn to_ball(&self) -> Ball {
        match (&self.form, self.split()) {
            (Form::Constant(ball), _) => (**ball).clone(),
            (_, Some((centre, rest))) if rest.magnitude() < centre.magnitude() / 2.0 => {
                centre.widen(rest.magnitude())
            }
            _ => Ball::spanning(self.bounds(), self.ball_bits()),
        }
    }

    fn bounds(&self) -> Interval {
        Scaled::from_precise(self).bounds()
    }

    fn magnitude(&self) -> f64 {
        match &self.form {
            Form::Constant(ball) => ball.magnitude(),
            Form::Varying(series) if series.norm == 0.0 => self.radius(),
            Form::Varying(series) => (series.norm * sliver_power(series.shift) + self.radius()) * SLACK,
        }
    }

    fn radius(&self) -> f64 {
        match &self.form {
            Form::Constant(ball) => ball.radius(),
            Form::Varying(series) if series.error == 0.0 => 0.0,
            Form::Varying(series) => series.error * sliver_power(series.shift + series.depth),
        }
    }

    fn like(&self, value: f64) -> Self {
        self.constant(Ball::new(value, self.ball_bits()))
    }

    fn unknown(&self) -> Self {
        self.like(f64::NAN)
    }

    fn is_known(&self) -> bool {
        !matches!(&self.form, Form::Constant(ball) if !ball.is_known())
    }

    fn widen(&self, radius: f64) -> Self {
        self.add(&self.constant(Ball::new(0.0, self.ball_bits()).widen(radius)))
    }

    fn hull(&self, other: &Self) -> Self {
        match (&self.form, &other.form) {
            (Form::Constant(a), Form::Constant(b)) => self.constant(a.hull(b)),
            _ => self.add(&other.sub(self).blurred()),
        }
    }

    fn add(&self, other: &Self) -> Self {
        match (&self.form, &other.form) {
            (Form::Constant(a), Form::Constant(b)) => self.constant(a.add(b)),
            _ if self.is_zero() => other.clone(),
            _ if other.is_zero() => self.clone(),
            _ => self.add_signed(other, 1.0),
        }
    }

    fn sub(&self, other: &Self) -> Self {
        match (&self.form, &other.form) {
            (Form::Constant(a), Form::Constant(b)) => self.constant(a.sub(b)),
            _ if self.is_zero() => other.neg(),
            _ if other.is_zero() => self.clone(),
            _ => self.add_signed(other, -1.0),
        }
    }

    fn mul(&self, other: &Self) -> Self {
        match (&self.form, &other.form) {
            (Form::Constant(a), Form::Constant(b)) => self.constant(a.mul(b)),
            _ if self.is_zero() || other.is_zero() => self.like(0.0),
            _ => self.sum_of_products(&[(&self.series(), &other.series())]),
        }
    }

    fn div(&self, other: &Self) -> Self {
        match (&self.form, &other.form) {
            (Form::Constant(a), Form::Constant(b)) => self.constant(a.div(b)),
            (_, Form::Constant(b)) => self.mul(&self.constant(b.like(1.0).div(b))),
            _ if !self.is_known() || !other.is_nonzero() => self.unknown(),
            _ if self.is_zero() => self.clone(),
            (_, Form::Varying(divisor)) => self.quotient(&self.series(), divisor),
        }
    }

    fn neg(&self) -> Self {
        match &self.form {
            Form::Constant(ball) => self.constant(ball.neg()),
            Form::Varying(series) => {
                let terms = series.terms.iter().map(Coefficient::neg).collect();
                self.with_series(Series { terms, clearance: series.clearance.clone(), ..**series })
            }
        }
    }

    fn square(&self) -> Self {
        self.mul(self)
    }

    fn times(&self, factor: f64) -> Self {
        if factor == 1.0 { self.clone() } else { self.mul(&self.like(factor)) }
    }

    fn over(&self, divisor: usize) -> Self {
        if divisor == 1 { self.clone() } else { self.div(&self.like(divisor as f64)) }
    }

    fn apply(&self, function: Elementary) -> Self {
        match &self.form {
            Form::Constant(ball) => self.constant(ball.apply(function)),
            Form::Varying(_) => self.elementary(function),
        }
    }

    fn sum(&self) -> Self::Sum {
        (self.clone(), None, Vec::new())
    }

    fn add_product((_, constants, others): &mut Self::Sum, a: &Self, b: &Self) {
        match (&a.form, &b.form) {
            (Form::Constant(a), Form::Constant(b)) => {
                Ball::add_product(constants.get_or_insert_with(|| a.sum()), a, b)
            }
            _ if a.is_zero() || b.is_zero() => {}
            _ => others.push((a.clone(), b.clone())),
        }
    }

    fn total((like, constants, mut others): Self::Sum) -> Self {
        let constant = constants.map(|sum| like.constant(Ball::total(sum)));
        match (constant, &others[..]) {
            (constant, []) => return constant.unwrap_or_else(|| like.like(0.0)),
            (Some(constant), _) if !constant.is_zero() => others.push((constant, like.like(1.0))),
            _ => {}
        }
        let series: Vec<_> = others.iter().map(|(a, b)| (a.series(), b.series())).collect();
        like.sum_of_products(&series.iter().map(|(a, b)| (&**a, &**b)).collect::<Vec<_>>())
    }

    fn horner(&self, coefficients: &[Self]) -> Self {
        let one = self.like(1.0);
        coefficients.iter().rev().fold(self.like(0.0), |value, coefficient| {
            let mut sum = self.sum();
            Self::add_product(&mut sum, &value, self);
            Self::add_product(&mut sum, coefficient, &one);
            Self::total(sum)
        })
    }

    fn beside(self, earlier: &[Self]) -> Self {
        let Form::Varying(own) = &self.form else { return self };
        let largest =
            earlier.iter().filter_map(Self::series_if_varying).max_by(|a, b| a.norm.total_cmp(&b.norm));
        let Some(largest) = largest else { return self };
        // Later operations take their accuracy from this error, and so leave out the terms below it.
        let floor = largest.norm * power_of_two(-(self.bits as i32));
        if own.error >= floor / NEAR_FLOOR {
            return self;
        }
        self.add(&self.with_series(Series::new(Vec::new(), floor, largest.shift + largest.depth, 0)))
    }

    fn varying(&self) -> Option<&Self> {
        matches!(self.form, Form::Varying(_)).then_some(self)
    }

    fn holding_model(&self, model: Self) -> Self {
        model
    }
}

impl Model {
    fn constant(&self, ball: Ball) -> Self {
        Self { space: self.space.clone(), bits: self.bits, form: Form::Constant(Rc::new(ball)) }
    }
}

impl Precise for Model {
    type Wide = Scaled;

    fn bits(&self) -> u32 {
        self.bits
    }

    fn ball_bits(&self) -> u32 {
        (self.bits + GUARD + (SLIVER_BITS * self.space.depth) as u32).clamp(53, Ball::MOST_BITS)
    }

    fn with_bits(&self, bits: u32) -> Self {
        let model = Self { bits, ..self.clone() };
        if let Form::Constant(ball) = &self.form { model.holding(ball) } else { model }
    }

    fn centre(&self) -> Self {
        match &self.form {
            Form::Constant(ball) => self.constant(ball.centre()),
            Form::Varying(series) => {
                self.with_series(Series::new(series.terms.clone(), 0.0, series.shift, 0))
            }
        }
    }

    fn clearance(&self) -> f64 {
        match &self.form {
            Form::Constant(ball) => ball.clearance(),
            Form::Varying(series) => self.clearance_of(series) / sliver_power(-series.shift),
        }
    }

    fn is_zero(&self) -> bool {
        matches!(&self.form, Form::Constant(ball) if ball.is_zero())
    }

    fn is_nonzero(&self) -> bool {
        self.pivot_rank().1 > 0.0
    }

    fn is_noise(&self) -> bool {
        match &self.form {
            Form::Constant(ball) => ball.is_noise(),
            Form::Varying(series) => series.depth == 0 && series.norm <= 2.0 * series.error,
        }
    }

    fn pivot_rank(&self) -> (i32, f64) {
        match &self.form {
            Form::Constant(ball) => ball.pivot_rank(),
            Form::Varying(series) => (-series.shift, self.clearance_of(series)),
        }
    }

    fn same_as(&self, other: &Self) -> bool {
        let is_same = match (&self.form, &other.form) {
            (Form::Constant(a), Form::Constant(b)) => a.same_as(b),
            (Form::Varying(a), Form::Varying(b)) => a.same_as(b, self.ball_bits()),
            _ => false,
        };
        is_same && self.bits == other.bits && Rc::ptr_eq(&self.space, &other.space)
    }
}

#[cfg(test)]
mod tests;
