//! All the zeros of a smooth function in an interval, multiple ones included.
//!
//! The interval is halved until some derivative has no zero in each part. The derivative before it is then
//! monotone, and has at most one. Between the zeros of each derivative the one before is monotone in turn.

use super::expression::Resolver;
use super::probe::{FINE, GENERIC, ROUGH, is_zero, series_near};
use crate::evaluate::{COINCIDENT, Evaluator, Input};
use crate::graph::Id;
use crate::number::{Ball, Interval, Number, Precise};

/// The highest order of a zero.
pub(super) const HIGHEST_ORDER: usize = 24;
/// Values alone are cheap, and mostly show after this many halvings that there is no zero.
const PLAIN_HALVINGS: usize = 3;
const MOST_HALVINGS: usize = 48;
const MOST_VISITS: usize = 600;

pub(super) struct Zeros {
    /// In order, with those at the ends.
    pub places: Vec<Ball>,
    /// There is no other, unless within 2⁻⁴⁸ of the way from an end, where a root may have its branch point.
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
        Some(at(ROUGH)).filter(|rough| rough.places.is_empty()).unwrap_or_else(|| at(FINE))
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
                Some(order) => zeros.places.extend(self.below(order, [low, high])),
                None if halvings < MOST_HALVINGS => {
                    let middle = low.add(&high).over(2).centre();
                    waiting.extend([([middle.clone(), high], halvings + 1), ([low, middle], halvings + 1)]);
                }
                None => {
                    // A branch point or another 0/0 lies here. A zero is still found if the function is monotone.
                    zeros.is_complete &= low.same_as(ends[0])
                        || high.same_as(ends[1])
                        || !series[1].is_known() && series[0].is_known();
                    zeros.places.extend(self.below(1, [low, high]));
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
    fn below(&self, order: usize, ends: [Ball; 2]) -> Vec<Ball> {
        let (mut places, mut zeros) = (ends.to_vec(), Vec::new());
        for order in (0..order).rev() {
            let mut finer: Vec<(Ball, Ball)> = Vec::new();
            for place in places {
                let value = self.terms(order, &place).swap_remove(0);
                if let Some((before, earlier)) = finer.last().cloned()
                    && earlier.is_nonzero()
                    && value.is_nonzero()
                    && (earlier.to_f64() < 0.0) != (value.to_f64() < 0.0)
                {
                    finer.push((
                        self.crossing(order, [before, place.clone()], value.to_f64() > 0.0),
                        value.like(0.0),
                    ));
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
            // A zero at an `f64` is to be just that.
            let nearest = place.like(if place.magnitude() < 1e-40 { 0.0 } else { place.to_f64() });
            if nearest.sub(&place).magnitude() < 1e-25 * place.magnitude().max(1e-15)
                && is_zero(&self.terms(order, &nearest)[0])
            {
                return nearest;
            }
            let terms = self.terms(order, &place);
            if !terms[0].is_nonzero() {
                break;
            }
            ends[usize::from((terms[0].to_f64() > 0.0) == rises)] = place.clone();
            let next = place.sub(&terms[0].div(&terms[1].times((order + 1) as f64))).centre();
            let is_inside = next.sub(&ends[0]).to_f64() >= 0.0 && ends[1].sub(&next).to_f64() >= 0.0;
            place = if is_inside { next } else { middle(&ends) };
        }
        place
    }
}
