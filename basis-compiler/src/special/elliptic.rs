//! The complete elliptic integrals K and E of the modulus k.

use crate::number::{Ball, Elementary, Number, Precise};

/// Up to this modulus, derivatives come from the power series, since their formulas divide by k.
/// The bound on the tail in [`series`] assumes this value.
pub(super) const SERIES_REACH: f64 = 0.25;
/// The mean doubles its correct digits with each step, so this is ample for any working precision.
const MOST_STEPS: i32 = 32;

pub(super) fn complete<T: Number>(modulus: &T, second_kind: bool) -> T {
    if let Some(model) = modulus.varying() {
        return modulus.holding_model(of_kind(&model.square(), second_kind));
    }
    // Both integrals are monotone in m = k², so their values at the ends of an enclosure of m bound them.
    let [low, high] = modulus.square().to_ball().extremes();
    modulus.holding(&of_kind(&low, second_kind).hull(&of_kind(&high, second_kind)))
}

fn of_kind<C: Precise>(m: &C, second_kind: bool) -> C {
    match second_kind {
        false => mean(m).0,
        true if m.sub(&m.like(1.0)).is_zero() => m.like(1.0),
        true => mean(m).1,
    }
}

/// K and E by the arithmetic-geometric mean.
fn mean<C: Precise>(m: &C) -> (C, C) {
    let mut a = m.like(1.0);
    let mut b = m.like(1.0).sub(m).apply(Elementary::Sqrt);
    // E = K·(1 − deficit).
    let mut deficit = m.over(2);
    for step in 0..MOST_STEPS {
        let gap = a.sub(&b).over(2);
        let term = gap.square().times(libm::scalbn(1.0, step));
        if gap.is_noise() {
            // The limit lies between a and b, and each further term is under half the one before.
            let first = m.holding(&Ball::pi(m.ball_bits())).div(&a.hull(&b).times(2.0));
            let most = m.like(1.0).sub(&deficit);
            let second = first.mul(&most.hull(&most.sub(&term.times(2.0))));
            return (first, second);
        }
        deficit = deficit.add(&term);
        (a, b) = (a.add(&b).over(2), a.mul(&b).apply(Elementary::Sqrt));
    }
    (m.unknown(), m.unknown())
}

/// Taylor coefficients about a small modulus, by shifting the series about zero.
pub(super) fn series<T: Number>(modulus: &T, order: usize, second_kind: bool) -> Vec<T> {
    let bits = modulus.to_ball().bits();
    let terms = bits as usize / 2 + 2 * order;
    let mut coefficient = modulus.holding(&Ball::pi(bits).over(2));
    let mut shifted = Vec::new();
    for n in 1..=terms {
        shifted.extend([coefficient.clone(), modulus.like(0.0)]);
        let odd = (2 * n - 1) as f64;
        let numerator = odd * if second_kind { odd - 2.0 } else { odd };
        coefficient = coefficient.times(numerator).over(4 * n * n);
    }
    // Each pass of Horner's rule finishes one more coefficient about `modulus`.
    for k in 0..=order {
        for i in (k..shifted.len() - 1).rev() {
            shifted[i] = shifted[i].add(&shifted[i + 1].mul(modulus));
        }
    }
    // No coefficient exceeds π/2, so on |k| ≤ 1/2 the terms left out sum to under 3·4^−terms.
    // Cauchy's estimate on a disc of radius 1/4 turns that into a bound for each order.
    let tail = |k: usize| libm::scalbn(3.0, 2 * (k as i32 - terms as i32)).max(f64::MIN_POSITIVE);
    shifted.iter().take(order + 1).enumerate().map(|(k, coefficient)| coefficient.widen(tail(k))).collect()
}
