//! All the zeros of a smooth function in an interval, multiple ones included.
//!
//! The interval is halved until, in each part, some derivative has no zero. The derivative one order lower is then
//! monotone there, and has at most one zero. The next lower is monotone between those zeros, and so on down to the
//! function itself.

use super::expression::Resolver;
use super::probe::{FINE, GENERIC, ROUGH, is_zero, series_near};
use crate::evaluate::{COINCIDENT, Evaluator, Input};
use crate::graph::Id;
use crate::number::{Ball, Interval, Number, Precise};

/// The highest order of a zero that can be found. This and the limits below are tuned choices.
pub(super) const HIGHEST_ORDER: usize = 24;
/// For this many halvings only values are enclosed, without derivatives. That is cheap, and mostly rules out a zero.
const PLAIN_HALVINGS: usize = 3;
const MOST_HALVINGS: usize = 48;
/// How many parts one search may examine.
const MOST_VISITS: usize = 600;

/// Newton's method tries 0 itself once it is this near to 0.
const NEAR_ZERO: f64 = 1e-40;
/// It tries the nearest `f64` once it is this near to that, relative to its size or to [`LEAST_SIZE`].
/// A candidate is checked before it is taken, so the three values need not be sharp.
const NEAR_F64: f64 = 1e-25;
const LEAST_SIZE: f64 = 1e-15;

pub(super) struct Zeros {
    /// In order, with those at the ends.
    pub places: Vec<Ball>,
    /// No zero was missed. Not examined are the last 2⁻⁴⁸ of the interval at each end, where a root may have its branch
    /// point, and parts as short in which the function has a value but no slope.
    pub is_complete: bool,
}

struct Search<'e> {
    evaluator: &'e Evaluator<'e>,
    function: Id,
    variable: Id,
}

pub(super) fn coincide(a: &Ball, b: &Ball) -> bool {
    a.sub(b).clearance() <= COINCIDENT
}

impl Resolver {
    pub(super) fn zeros(&mut self, function: Id, variable: Id, ends: [&Ball; 2]) -> Zeros {
        let mut at = |bits: u32| {
            self.probe(&[function], GENERIC[0], bits, |evaluator| {
                Search { evaluator, function, variable }.between(ends)
            })
        };
        // Low precision is enough to show that there is no zero, but not to locate one.
        let rough = at(ROUGH);
        if rough.places.is_empty() { rough } else { at(FINE) }
    }
}

impl Search<'_> {
    fn between(&self, ends: [&Ball; 2]) -> Zeros {
        let mut zeros = Zeros { places: Vec::new(), is_complete: true };
        let mut waiting = vec![(ends.map(Ball::clone), 0)];
        for _ in 0..MOST_VISITS {
            let Some(([low, high], halvings)) = waiting.pop() else { break };
            let whole = low.bounds().hull(&high.bounds());
            let input =
                Input { node: self.variable, value: whole, slope: Some(Interval::point(whole.width())) };
            let order = if halvings < PLAIN_HALVINGS { 0 } else { HIGHEST_ORDER };
            let series = self.evaluator.series(&[self.function], &[input], order).swap_remove(0);
            match series.iter().position(|term| term.low > 0.0 || term.high < 0.0) {
                Some(order) => zeros.places.extend(self.by_descent(order, [low, high])),
                None if halvings < MOST_HALVINGS => {
                    let middle = low.add(&high).over(2).centre();
                    waiting.extend([([middle.clone(), high], halvings + 1), ([low, middle], halvings + 1)]);
                }
                None => {
                    // A branch point or another 0/0 lies here. A zero is still found if the function is monotone.
                    let is_at_end = low.same_as(ends[0]) || high.same_as(ends[1]);
                    let has_value_but_no_slope = !series[1].is_known() && series[0].is_known();
                    zeros.is_complete &= is_at_end || has_value_but_no_slope;
                    zeros.places.extend(self.by_descent(1, [low, high]));
                }
            }
        }
        zeros.is_complete &= waiting.is_empty();
        zeros.places.dedup_by(|a, b| coincide(a, b));
        zeros
    }

    /// The Taylor coefficient of this order, and the next.
    fn terms(&self, order: usize, place: &Ball) -> Vec<Ball> {
        series_near(self.evaluator, self.function, self.variable, place, order + 1).split_off(order)
    }

    /// The zeros between two ends, given that the derivative of `order` has none.
    fn by_descent(&self, order: usize, ends: [Ball; 2]) -> Vec<Ball> {
        // The derivative in hand is monotone between neighbouring places.
        let mut places = ends.to_vec();
        let mut zeros = Vec::new();
        for order in (0..order).rev() {
            let mut finer: Vec<(Ball, Ball)> = Vec::new();
            for place in places {
                let value = self.terms(order, &place).swap_remove(0);
                if let Some((before, earlier)) = finer.last().cloned()
                    && earlier.is_nonzero()
                    && value.is_nonzero()
                    && (earlier.to_f64() < 0.0) != (value.to_f64() < 0.0)
                {
                    let rises = value.to_f64() > 0.0;
                    let zero = self.crossing(order, [before, place.clone()], rises);
                    finer.push((zero, value.like(0.0)));
                }
                finer.push((place, value));
            }
            zeros =
                finer.iter().filter(|(_, value)| is_zero(value)).map(|(place, _)| place.clone()).collect();
            places = finer.into_iter().map(|(place, _)| place).collect();
        }
        zeros
    }

    /// Newton's method, kept between two ends at which a derivative has opposite signs.
    fn crossing(&self, order: usize, mut ends: [Ball; 2], rises: bool) -> Ball {
        let middle = |ends: &[Ball; 2]| ends[0].add(&ends[1]).over(2).centre();
        let mut place = middle(&ends);
        for _ in 0..self.evaluator.bits {
            // A zero that is an `f64`, such as 0 or 0.5, is returned exactly, and not as a close approximation.
            let nearest = place.like(if place.magnitude() < NEAR_ZERO { 0.0 } else { place.to_f64() });
            let is_near = nearest.sub(&place).magnitude() < NEAR_F64 * place.magnitude().max(LEAST_SIZE);
            if is_near && is_zero(&self.terms(order, &nearest)[0]) {
                return nearest;
            }
            let terms = self.terms(order, &place);
            if !terms[0].is_nonzero() {
                break;
            }
            let is_past_zero = (terms[0].to_f64() > 0.0) == rises;
            ends[usize::from(is_past_zero)] = place.clone();
            let slope = terms[1].times((order + 1) as f64);
            let next = place.sub(&terms[0].div(&slope)).centre();
            let is_inside = next.sub(&ends[0]).to_f64() >= 0.0 && ends[1].sub(&next).to_f64() >= 0.0;
            place = if is_inside { next } else { middle(&ends) };
        }
        place
    }
}
