//! Functions of a model.

use super::{Coefficient, Model, Series};
use crate::number::tuning::model_functions::{
    ARGUMENT_FRACTION, GUARD_BITS, LEAST_STEP_EXPONENT, PREVIOUS_FRACTION, TRUNCATED_MISS,
};
use crate::number::{Ball, Elementary, Number, Precise, power_of_two};

/// The highest order of a function's own series.
const MOST_ORDERS: usize = 72;
/// The precision of the balls that only bound a remainder or estimate a size.
const ROUGH_BITS: u32 = 63;

/// A function's Taylor coefficients about a ball, in steps of a length, up to an order.
pub(crate) type Taylor<'a> = &'a dyn Fn(&Ball, f64, usize) -> Vec<Ball>;

impl Model {
    /// A constant and the rest, which add up to the model. `None` if it does not vary, or has a pole.
    pub(crate) fn split(&self) -> Option<(Ball, Self)> {
        let series = self.series_if_varying().filter(|series| series.shift >= 0)?;
        let Some(first) = series.constant_term().filter(|_| series.shift == 0) else {
            return Some((Ball::new(0.0, self.ball_bits()), self.clone()));
        };
        let others = series.terms.iter().filter(|term| term.key > 0).cloned().collect();
        let rest = Series::leading(&self.space, others, series.error, 0, series.depth);
        let first = first.ball(self.ball_bits()).with_bits(self.ball_bits());
        Some((first.centre(), self.with_series(rest).widen(first.radius())))
    }

    /// Its value at the centre of the box.
    pub(crate) fn at_centre(&self) -> Ball {
        let (series, layer, bits) = (self.series(), self.space.layer(), self.ball_bits());
        // The degenerate variable runs from 0 to 1, and the others from −1 to 1.
        let at_half = |term: &Coefficient| {
            term.ball(bits).with_bits(bits).times(power_of_two(-series.shift - (term.key / layer) as i32))
        };
        let terms = series.terms.iter().filter(|term| term.key % layer == 0).map(at_half);
        terms.fold(Ball::new(0.0, bits), |sum, term| sum.add(&term)).widen(self.radius())
    }

    /// A function's Taylor coefficients about this model, up to `order`.
    ///
    /// Each is its Taylor series about the model's constant term, with Lagrange's remainder.
    pub(crate) fn compose(&self, taylor: Taylor, order: usize) -> Vec<Self> {
        // The fallback, which forgets how the model moves with the parameters.
        let over_range =
            || taylor(&self.to_ball(), 1.0, order).iter().map(|term| self.holding(term)).collect();
        let Some((centre, rest)) = self.split() else { return over_range() };
        let reach = rest.magnitude();
        // A step near the reach keeps the coefficients within the range of `f64`.
        let scale = libm::frexp(reach).1.max(LEAST_STEP_EXPONENT);
        let step = power_of_two(scale);
        let wide = taylor(&centre.with_bits(ROUGH_BITS).widen(reach), step, order + MOST_ORDERS);
        let remainder = |n: usize| wide[n].magnitude() * libm::pow(reach / step, n as f64);

        // The remainder need not be below the value's rounding, nor below what the argument's error does to the value.
        let at_centre = taylor(&centre.with_bits(ROUGH_BITS), step, 1);
        let accuracy = power_of_two(-(self.bits as i32));
        let slope = at_centre[1].magnitude() / step;
        let argument_error = (reach * accuracy).max(rest.radius() * ARGUMENT_FRACTION);
        let aim = (at_centre[0].magnitude() * accuracy).max(slope * argument_error);
        let least = self.space.depth as usize + 1;
        let enough =
            (least..=MOST_ORDERS).find(|&n| remainder(n).max(remainder(n - 1) * PREVIOUS_FRACTION) <= aim);
        self.space.work.spend(8 * MOST_ORDERS + 200);
        if enough.is_none() {
            self.blame_truncation(remainder(MOST_ORDERS) / wide[0].magnitude());
            if remainder(MOST_ORDERS) >= wide[0].radius() {
                return over_range();
            }
        }

        let count = enough.unwrap_or(MOST_ORDERS);
        let variable = rest.times(step.recip());
        let exact = taylor(&centre, step, order + count);
        let derivative = |k: usize| {
            let mut factor = centre.like(libm::scalbn(1.0, -scale * k as i32));
            let mut coefficients = Vec::new();
            for j in 0..=count {
                let term =
                    if j < count { exact[k + j].clone() } else { wide[k + j].with_bits(centre.bits()) };
                coefficients.push(self.holding(&term.mul(&factor)));
                factor = factor.times((k + j + 1) as f64).over(j + 1);
            }
            variable.horner(&coefficients)
        };
        (0..=order).map(derivative).collect()
    }

    pub(super) fn elementary(&self, function: Elementary) -> Self {
        let root = if function == Elementary::Sqrt { self.square_root() } else { None };
        root.unwrap_or_else(|| {
            self.compose(&|x, step, order| function.taylor(x, step, order), 0).swap_remove(0)
        })
    }

    /// By Newton's method, which works over much wider boxes than a Taylor series with Lagrange's remainder does.
    fn square_root(&self) -> Option<Self> {
        let series = self.series_if_varying()?;
        let first = series.constant_term().filter(|first| first.value[0] > 0.0 && series.shift % 2 == 0)?;
        if self.clearance_of(series) == 0.0 {
            return None;
        }
        let radicand = self.shifted(-series.shift);
        let constant = first.ball(self.ball_bits()).with_bits(self.ball_bits());
        let mut root = self.holding(&constant.apply(Elementary::Sqrt).centre());
        // Each step doubles the number of right terms, and so of right bits. Those before the last may be rough,
        // and what they cut short is forgotten.
        let rough_bits = [32, 16, 8, 4, 2].map(|divisor| self.bits / divisor + GUARD_BITS);
        let truncated = self.space.truncated();
        for bits in rough_bits.into_iter().chain([self.bits]) {
            self.space.truncated.replace(truncated.clone());
            root = root.with_bits(bits);
            root = root.add(&radicand.with_bits(bits).div(&root)).times(0.5).centre();
        }
        // For a positive r, √a − r = (a − r²)/(√a + r).
        let miss = radicand.sub(&root.square());
        let below = root.bounds().low + radicand.bounds().apply(Elementary::Sqrt).low;
        if !(root.bounds().low > 0.0 && miss.is_known()) {
            return None;
        }
        if miss.magnitude() > TRUNCATED_MISS * miss.radius() {
            self.blame_truncation(miss.magnitude() / radicand.magnitude());
        }
        let error = miss.blurred().div(&self.like(below.next_down()));
        Some(root.add(&error).shifted(series.shift / 2))
    }

    /// Records that a function of this model lost `fraction` of its size, because the model varies too much.
    pub(crate) fn blame_truncation(&self, fraction: f64) {
        let mut moved = vec![0.0; self.space.degrees.len()];
        self.series().blame(&self.space, &mut moved);
        if let Some(degenerate) = self.space.degenerate.filter(|_| self.series().shift > 0) {
            moved[degenerate] = 1.0;
        }
        let most = moved.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let fraction = if fraction < 1.0 { fraction } else { 1.0 };
        for (truncated, moved) in self.space.truncated.borrow_mut().iter_mut().zip(moved) {
            *truncated = truncated.max(fraction * moved / most);
        }
    }
}
