//! The error function, Bessel functions, and gamma and its logarithmic derivative.

use std::cmp::Ordering;
use std::f64::consts::{LN_2, LOG2_E};

use dashu_int::UBig;

use super::constants::{digamma_of_1, pi};
use super::elementary::{exp, ln};
use super::fixed::{Fixed, Scaled, round_correctly};
use super::{Float, Round, Rounded};

/// Γ and ψ take a step for each unit of their argument.
const LARGEST_GAMMA_ARGUMENT: f64 = 1e5;

/// The terms of its series grow to about e^(x²) before they cancel.
pub(super) fn places_lost_by_erf(x: &Float) -> usize {
    (x.to_f64(Round::Nearest).powi(2) * LOG2_E) as usize
}

/// erf x = (2x/√π)·Σₙ (−x²)ⁿ/(n!·(2n + 1)).
pub(super) fn erf(x: &Float, places: usize) -> Scaled {
    let size = Fixed::size_of(x, places);
    let (factor, mut power) = (size.mul(&size).negated_if(true), size.one());
    let falls_from = (2.0 * x.to_f64(Round::Nearest).powi(2)) as usize + 2;
    let sum = size.one().series(falls_from, |n| {
        power = power.mul(&factor).over(n);
        power.over(2 * n + 1)
    });
    let value = sum.mul(&Fixed::size_of(&x.normalised(), places)).div(&pi(places).sqrt())?;
    Some((value.negated_if(x.is_negative), x.top() + 1))
}

fn factorial(n: usize) -> UBig {
    (1..=n).map(UBig::from).product()
}

/// The integral for Γ(x), cut at t = N, for an x from 1 to 2.
///
/// Up to N, ∫ t^(x−1)·e^−t dt = P·Σₖ aₖ, where P = N^x·e^−N and aₖ = N^k/(x·(x + 1)·…·(x + k)). Its derivative in x is
/// P·Σₖ aₖ·(ln N − hₖ), where hₖ = 1/x + … + 1/(x + k). Beyond N, the two integrals are under 2·P and 2·N·P.
/// The terms from 11N/4 on, which is past e·N, add up to under 1, also with their hₖ, for any N over 50.
struct GammaIntegral {
    cut: usize,
    ln_cut: Fixed,
    /// Γ(x)/P.
    sum: Fixed,
    /// Σₖ aₖ·hₖ, if asked for.
    weighted_sum: Fixed,
}

impl GammaIntegral {
    fn new(x: &Fixed, wants_weights: bool) -> Option<Self> {
        // The sum is about e^N/N^x, beside which the uncertainty of a few units must vanish.
        let cut = (x.places as f64 * LN_2) as usize + 51;
        let mut term = x.one().div(x)?;
        let mut weighted_term = term.div(x)?;
        let (mut sum, mut weighted_sum) = (term.clone(), weighted_term.clone());
        for k in 1..11 * cut / 4 {
            let divisor = x.add(&Fixed::whole(k, x.places));
            term = term.times(&cut.into()).div(&divisor)?;
            sum = sum.add(&term);
            if wants_weights {
                // aₖ·hₖ = (N·aₖ₋₁·hₖ₋₁ + aₖ)/(x + k).
                weighted_term = weighted_term.times(&cut.into()).add(&term).div(&divisor)?;
                weighted_sum = weighted_sum.add(&weighted_term);
            }
        }
        let ln_cut = ln(&Fixed::whole(cut, x.places), 0)?;
        Some(Self { cut, ln_cut, sum: sum.widened(3), weighted_sum: weighted_sum.widened(2 * cut + 1) })
    }
}

pub(super) fn digamma_from_1_to_2(x: &Fixed) -> Option<Fixed> {
    let GammaIntegral { ln_cut, sum, weighted_sum, .. } = GammaIntegral::new(x, true)?;
    ln_cut.mul(&sum).sub(&weighted_sum).div(&sum)
}

impl Float {
    /// Jₙ(x) = ((x/2)ⁿ/n!)·Σₖ (−x²/4)ᵏ/(k!·(n + 1)·…·(n + k)).
    pub(crate) fn bessel_j(&self, order: i32) -> Rounded<Self> {
        let (n, size) = (order.unsigned_abs() as usize, self.to_f64(Round::Nearest).abs());
        let is_negated = n % 2 == 1 && self.is_negative != (order < 0);
        if self.is_zero() {
            return Self::new(if is_negated { -0.0 } else { f64::from(n == 0) }, self.bits);
        } else if !(0.0..1e4).contains(&size) {
            return Self::undefined(self.bits);
        }
        let (numerator, denominator) = (self.digits.pow(n).into(), factorial(n));
        // Keeps the digits that the division by n! would shift out.
        let lift = Fixed::whole(denominator.clone(), 0).top();
        // The terms grow to about e^x before they cancel.
        round_correctly(self.bits, Round::Nearest, (size * LOG2_E) as usize, |places| {
            let half = Fixed::size_of(self, places).shifted(-1);
            let sum = half
                .one()
                .power_series(&half.mul(&half).negated_if(true), size as usize + 1, |k| k * (n + k));
            let value = sum.times(&numerator).shifted(lift).over(denominator.clone());
            Some((value.negated_if(is_negated), (self.exponent - 1) * n as i64 - lift))
        })
    }

    /// The x from 1 to 2 that is a whole number of steps from this one, and the numbers that those steps start from.
    fn stepped(&self, places: usize) -> (Fixed, Vec<Fixed>) {
        let (own, steps) = (Fixed::size_of(self, places), self.to_f64(Round::Down) as i64 - 1);
        let below = |count: i64| own.sub(&Fixed::whole(count, places));
        (below(steps), if steps < 0 { vec![own.clone()] } else { (1..=steps).map(below).collect() })
    }

    fn is_whole(&self) -> bool {
        self.digits.trailing_zeros().is_none_or(|zeros| self.exponent + zeros as i64 >= 0)
    }

    fn is_gamma_argument(&self) -> bool {
        self.compare(0.0) == Some(Ordering::Greater)
            && self.compare(LARGEST_GAMMA_ARGUMENT) == Some(Ordering::Less)
    }

    pub(crate) fn gamma(&self) -> Rounded<Self> {
        let whole = self.to_f64(Round::Down).floor();
        if !self.is_gamma_argument() {
            return Self::undefined(self.bits);
        } else if self.is_whole() {
            return Self::exactly(false, factorial(whole as usize - 1), 0).rounded(self.bits, Round::Nearest);
        }
        round_correctly(self.bits, Round::Nearest, 0, |places| {
            let (x, steps) = self.stepped(places);
            let GammaIntegral { cut, ln_cut, sum, .. } = GammaIntegral::new(&x, false)?;
            let (factor, power) = exp(&x.mul(&ln_cut).sub(&Fixed::whole(cut, places)))?;
            // Γ(x + 1) = x·Γ(x).
            let product = steps.iter().fold(x.one(), |product, step| product.mul(step));
            let value = sum.mul(&factor);
            Some((if whole < 1.0 { value.div(&product)? } else { value.mul(&product) }, power))
        })
    }

    pub(crate) fn digamma(&self, round: Round) -> Rounded<Self> {
        if !self.is_gamma_argument() {
            return Self::undefined(self.bits);
        }
        round_correctly(self.bits, round, 0, |places| {
            let (x, steps) = self.stepped(places);
            let value = if self.is_whole() { digamma_of_1(places) } else { digamma_from_1_to_2(&x)? };
            // ψ(x + 1) = ψ(x) + 1/x.
            let is_below = self.compare(1.0) == Some(Ordering::Less);
            let add_step =
                |value: Fixed, step: &Fixed| Some(value.add(&x.one().div(step)?.negated_if(is_below)));
            Some((steps.iter().try_fold(value, add_step)?, 0))
        })
    }
}
