//! The complete elliptic integrals K and E of the modulus k.

use crate::number::{Ball, Elementary, Number};

/// Up to this modulus the power series serves, since the slope rules divide by k.
pub(super) const SERIES_REACH: f64 = 0.25;

/// Both integrals are monotone in m = k², so the ends of an enclosure of m decide.
pub(super) fn complete<T: Number>(modulus: &T, integral: fn(&Ball) -> Ball) -> T {
    let [low, high] = modulus.square().to_ball().extremes();
    T::from_ball(&integral(&low).hull(&integral(&high)))
}

pub(super) fn first_kind(m: &Ball) -> Ball {
    mean(m).0
}

pub(super) fn second_kind(m: &Ball) -> Ball {
    if m.sub(&m.like(1.0)).is_zero() { m.like(1.0) } else { mean(m).1 }
}

/// K and E by the arithmetic-geometric mean, for an exact m.
fn mean(m: &Ball) -> (Ball, Ball) {
    let (mut a, mut b) = (m.like(1.0), m.like(1.0).sub(m).apply(Elementary::Sqrt));
    let mut deficit = m.over(2);
    for step in 0..32 {
        let gap = a.sub(&b).over(2);
        let term = gap.square().times(libm::scalbn(1.0, step));
        if !gap.is_nonzero() {
            // The limit lies between a and b, and each further term is under half the one before.
            let first = Ball::pi(m.bits()).div(&a.hull(&b).times(2.0));
            let second = first.mul(&m.like(1.0).sub(&deficit).widen(2.0 * term.magnitude()));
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
    let mut coefficient = T::from_ball(&Ball::pi(bits).over(2));
    let mut shifted = Vec::new();
    for n in 1..=terms {
        shifted.extend([coefficient.clone(), modulus.like(0.0)]);
        let odd = (2 * n - 1) as f64;
        coefficient = coefficient.times(odd * if second_kind { odd - 2.0 } else { odd }).over(4 * n * n);
    }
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
