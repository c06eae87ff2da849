//! The gamma function and its Taylor coefficients.
//!
//! Γ(x + u) = Γ(x)·exp(ψ(x)·u + Σₖ₌₂ ζ(k, x)·(−u)ᵏ/k), where ζ(k, x) = Σₙ (x + n)⁻ᵏ is Hurwitz's function.
//! Its sum is finished by the Euler–Maclaurin formula, whose error is below the first term left out.

use crate::number::{Ball, Elementary, Number, Precise};

/// The largest |x|. Γ overflows `f64` soon above it. For a negative x, it caps the steps of the recurrence.
const LARGEST: f64 = 170.0;

pub(super) fn series<T: Number>(x: &T, order: usize) -> Vec<T> {
    match x.varying() {
        Some(model) => {
            model.compose(&in_steps, order).into_iter().map(|term| x.holding_model(term)).collect()
        }
        None => in_steps(&x.to_ball(), 1.0, order).iter().map(|term| x.holding(term)).collect(),
    }
}

/// The Taylor coefficients in u of Γ(x + `step`·u).
fn in_steps(x: &Ball, step: f64, order: usize) -> Vec<Ball> {
    if x.magnitude() > LARGEST {
        return vec![x.unknown(); order + 1];
    }
    // The series is taken at x + shift ≥ 1, clear of the poles, and is shifted back at the end.
    let shift = (1.0 - x.bounds().low).ceil().max(0.0);
    let shifted = x.add(&x.like(shift));
    let digamma = shifted.digamma();
    // Γ is computed at the centre of the ball. As ψ is the slope of ln Γ, this factor covers the rest of it.
    let drift = digamma.mul(&x.like(0.0).widen(shifted.radius())).apply(Elementary::Exp);
    let mut series = vec![shifted.gamma_of_centre().mul(&drift)];

    // The derivative of the exponent, from which the exponential's coefficients follow one by one.
    let mut slope = vec![digamma.times(step)];
    let mut factor = x.like(-step);
    for zeta in hurwitz(&shifted, order) {
        factor = factor.times(-step);
        slope.push(zeta.mul(&factor));
    }
    for k in 1..=order {
        let mut sum = x.sum();
        (0..k).for_each(|j| Ball::add_product(&mut sum, &slope[j], &series[k - 1 - j]));
        series.push(Ball::total(sum).over(k));
    }

    // Γ(x + u) = Γ(x + 1 + u)/(x + u).
    for divisor in (0..shift as usize).map(|n| x.add(&x.like(n as f64))) {
        for k in 0..=order {
            let carried = if k == 0 { x.like(0.0) } else { series[k - 1].times(step) };
            series[k] = series[k].sub(&carried).div(&divisor);
        }
    }
    series
}

/// ζ(k, x) for k from 2 to `order`, for an x of at least 1.
fn hurwitz(x: &Ball, order: usize) -> Vec<Ball> {
    if order < 2 {
        return Vec::new();
    }
    // After this many plain terms, each Euler–Maclaurin correction is under a sixteenth of the one before, and so
    // gains four bits.
    let corrections = x.bits() as usize / 4 + 1;
    let terms = order + 2 * corrections;
    let mut sums = vec![x.like(0.0); order + 1];
    for n in 0..terms {
        let inverse = x.like(1.0).div(&x.add(&x.like(n as f64)));
        let mut power = x.like(1.0);
        for sum in &mut sums[1..] {
            power = power.mul(&inverse);
            *sum = sum.add(&power);
        }
    }
    let far = x.add(&x.like(terms as f64));
    let shrink = x.like(-1.0).div(&far.mul(&Ball::pi(x.bits())).times(2.0).square());
    // B₂ⱼ/(2j)! = −2·ζ(2j)·(−1/4π²)ʲ.
    let zetas: Vec<Ball> =
        (1..=corrections).map(|j| Ball::zeta_of_twice(j as u32, x.bits()).times(-2.0)).collect();
    let mut power = x.like(1.0);
    let finish = |(k, sum): (usize, &Ball)| {
        power = power.div(&far);
        let mut tail = x.like(1.0).over(k - 1).add(&x.like(0.5).div(&far));
        let mut factor = shrink.times(k as f64);
        for (j, zeta) in (1..).zip(&zetas) {
            let term = factor.mul(zeta);
            tail = if j == corrections { tail.widen(term.magnitude()) } else { tail.add(&term) };
            factor = factor.mul(&shrink).times(((k + 2 * j - 1) * (k + 2 * j)) as f64);
        }
        sum.add(&tail.mul(&power))
    };
    sums.iter().enumerate().skip(2).map(finish).collect()
}
