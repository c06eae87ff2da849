//! Chebyshev interpolants of a smooth function on an interval: its integral, and its roots.

use alloc::{vec, vec::Vec};

use super::map;

const DEGREE: usize = 16;

/// cos(jπ/16) for j up to 8.
const COSINES: [f64; DEGREE / 2 + 1] = [
    1.0,
    0.980_785_280_403_230_4,
    0.923_879_532_511_286_7,
    0.831_469_612_302_545_2,
    core::f64::consts::FRAC_1_SQRT_2,
    0.555_570_233_019_602_2,
    0.382_683_432_365_089_8,
    0.195_090_322_016_128_28,
    0.0,
];

/// cos(multiple·π/16).
const fn cosine(multiple: usize) -> f64 {
    let turn = multiple % (2 * DEGREE);
    let half = if turn > DEGREE { 2 * DEGREE - turn } else { turn };
    if half > DEGREE / 2 { -COSINES[DEGREE - half] } else { COSINES[half] }
}

/// `TRANSFORM[j][k]` is the weight of the value at node j in coefficient k.
const TRANSFORM: [[f64; DEGREE + 1]; DEGREE + 1] = {
    let (mut matrix, mut index) = ([[0.0; DEGREE + 1]; DEGREE + 1], 0);
    while index < (DEGREE + 1) * (DEGREE + 1) {
        let (j, k) = (index / (DEGREE + 1), index % (DEGREE + 1));
        let halves = (1 + (j % DEGREE == 0) as usize) * (1 + (k % DEGREE == 0) as usize);
        matrix[j][k] = 2.0 * cosine((DEGREE - j) * k) / (DEGREE * halves) as f64;
        index += 1;
    }
    matrix
};

/// The extrema of T₁₆ on an interval, ascending from one end to the other.
pub(crate) fn nodes(interval: [f64; 2]) -> [f64; DEGREE + 1] {
    core::array::from_fn(|j| map(cosine(DEGREE - j), [-1.0, 1.0], interval))
}

pub(crate) struct Proxy([f64; DEGREE + 1]);

impl Proxy {
    /// The interpolant of values at the [`nodes`].
    pub(crate) fn new(values: &[f64; DEGREE + 1]) -> Self {
        let mut coefficients = [0.0; DEGREE + 1];
        for (value, weights) in values.iter().zip(&TRANSFORM) {
            coefficients
                .iter_mut()
                .zip(weights)
                .for_each(|(coefficient, weight)| *coefficient += weight * value);
        }
        Self(coefficients)
    }

    /// An estimate of the interpolation error.
    pub(crate) fn tail(&self) -> f64 {
        self.0[DEGREE - 2..].iter().map(|c| c.abs()).sum()
    }

    /// The mean value over the interval.
    pub(crate) fn mean(&self) -> f64 {
        self.0.iter().enumerate().step_by(2).rev().map(|(k, c)| c / (1.0 - (k * k) as f64)).sum()
    }

    /// The constant term outweighs the rest, since |Tₖ| ≤ 1.
    fn keeps_its_sign(&self) -> bool {
        self.0[0].abs() > self.swing(1, |_| 1)
    }

    /// The linear term's slope outweighs those of the rest, since |Tₖ′| ≤ k².
    fn is_monotone(&self) -> bool {
        self.0[1].abs() > self.swing(2, |k| k * k)
    }

    /// Σ weight(k)·|cₖ| from `first` on, with a wide margin for the interpolation error.
    fn swing(&self, first: usize, weight: fn(usize) -> usize) -> f64 {
        (first..=DEGREE).map(|k| weight(k) as f64 * self.0[k].abs()).sum::<f64>()
            + 8.0 * weight(DEGREE) as f64 * self.tail()
    }
}

/// Every root of `function` in an interval, among a few other places.
///
/// The function also returns the size of its own rounding error; where it is no larger than that, the
/// ends of the stretch stand for all of it.
pub(crate) fn roots(interval: [f64; 2], function: impl Fn(f64) -> (f64, f64)) -> Vec<f64> {
    /// Bounds the work on a function that is only noise.
    const MOST_PARTS: usize = 20_000;
    /// No narrower fraction of the interval is worth halving: some fifty roundings.
    const NARROWEST: f64 = 1e-14;
    let mut found = Vec::new();
    let mut waiting = vec![interval];
    for _ in 0..MOST_PARTS {
        let Some([low, high]) = waiting.pop() else { break };
        let samples = nodes([low, high]).map(&function);
        let values = samples.map(|(value, _)| value);
        let proxy = Proxy::new(&values);
        if proxy.keeps_its_sign() {
            continue;
        }
        if proxy.is_monotone() {
            let (first, last) = (values[0], values[DEGREE]);
            if (first < 0.0) != (last < 0.0) || first == 0.0 || last == 0.0 {
                found.push(bracketed([low, high], |t| function(t).0));
            }
            continue;
        }
        let noise = samples.iter().fold(0.0, |most, (_, noise)| noise.max(most));
        let middle = f64::midpoint(low, high);
        let can_halve = high - low > NARROWEST * (interval[1] - interval[0]) && low < middle && middle < high;
        if can_halve && values.iter().any(|value| value.abs() > noise) {
            waiting.extend([[middle, high], [low, middle]]);
        } else {
            found.extend([low, middle, high]);
        }
    }
    found
}

/// The root of a function that changes sign once, by the Illinois method.
pub(crate) fn bracketed([mut a, mut b]: [f64; 2], function: impl Fn(f64) -> f64) -> f64 {
    let (mut at_a, mut at_b) = (function(a), function(b));
    if at_a == 0.0 {
        return a;
    }
    for step in 0..200 {
        let secant = b - at_b * ((b - a) / (at_b - at_a));
        // Every few steps a bisection, which bounds the work where the function is flat.
        let next = if step % 8 == 7 || !(a.min(b)..=a.max(b)).contains(&secant) {
            f64::midpoint(a, b)
        } else {
            secant
        };
        if at_b == 0.0 || next == b || next.is_nan() {
            break;
        }
        let at_next = function(next);
        (a, at_a) = if (at_next < 0.0) == (at_b < 0.0) { (a, at_a / 2.0) } else { (b, at_b) };
        (b, at_b) = (next, at_next);
    }
    b
}
