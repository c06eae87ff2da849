//! Bounds on what rounding adds in `basis-core`'s kernels, and in its collapse of a table.
//!
//! They follow the run time's operations one by one. A fused multiply-add only leaves out a rounding,
//! so the same bounds cover every instruction set.

use std::ops::{Add, Mul};

use basis_core::__compiler::estrin;
use basis_core::__v1::{Cell, Piece};

use crate::number::{Interval, Number, SLACK};

const UNIT: f64 = f64::EPSILON / 2.0;
const STRETCHES: usize = 8;

/// The most that rounding to nearest changes a number of at most this size.
fn half_ulp(size: f64) -> f64 {
    f64::from_bits((size * SLACK).to_bits() & 0x7FF << 52) * UNIT + f64::MIN_POSITIVE
}

pub(super) fn is_power_of_two(value: f64) -> bool {
    value.to_bits() << 12 == 0
}

/// Where a result lies in exact arithmetic, and how far the computed one can be from it.
#[derive(Clone, Copy)]
struct Rounded {
    exact: Interval,
    error: f64,
}

impl From<Interval> for Rounded {
    fn from(exact: Interval) -> Self {
        Self { exact, error: 0.0 }
    }
}

impl Rounded {
    fn round(exact: Interval, error: f64) -> Self {
        Self { exact, error: error + half_ulp(exact.magnitude() + error) }
    }
}

impl Add for Rounded {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::round(self.exact.add(&other.exact), self.error + other.error)
    }
}

impl Mul for Rounded {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let error =
            self.error * (other.exact.magnitude() + other.error) + self.exact.magnitude() * other.error;
        Self::round(self.exact.mul(&other.exact), error)
    }
}

/// Horner's rule in y on every other coefficient.
fn horner(coefficients: &[Interval], y: Rounded) -> Rounded {
    let terms = coefficients.iter().step_by(2).rev().map(|&coefficient| Rounded::from(coefficient));
    terms.reduce(|sum, coefficient| sum * y + coefficient).unwrap_or(Interval::point(0.0).into())
}

/// For the even and for the odd powers above x¹: the column that is summed, and its factor.
pub(super) type Tails = [(Vec<Interval>, f64); 2];

/// The even and the odd part, as a batch computes them from common tails and as one call does.
fn from_tails(coefficients: &[Interval], tails: &Tails, x: Rounded, y: Rounded) -> [[Rounded; 2]; 2] {
    let [constant, slope] = [0, 1].map(|power| Rounded::from(coefficients[power]));
    let factors = [0, 1].map(|parity| Rounded::from(Interval::point(tails[parity].1)));
    let [even, odd] = [0, 1].map(|parity| horner(&tails[parity].0[parity + 2..], y) * y * factors[parity]);
    let batch = [even + constant, (odd + slope) * x];
    let [even, odd] = [0, 1].map(|parity| estrin(&tails[parity].0[2..], 2, |pair| pair[parity].into(), y));
    [batch, [even * (y * factors[0]) + constant, odd * (y * x * factors[1]) + slope * x]]
}

/// A bound on the error of evaluating any polynomial with coefficients in these intervals, for t up to `to`.
pub(super) fn evaluation(coefficients: &[Interval], tails: Option<&Tails>, piece: &Piece, to: f64) -> f64 {
    // Sums of leading zeros are exact.
    let length = coefficients.iter().rposition(|c| c.magnitude() > 0.0).unwrap_or(0).max(1) + 1;
    let coefficients = &coefficients[..length];
    let reach = (piece.centre - piece.from).max(to - piece.centre) * piece.scale * SLACK;
    // The subtraction is exact within a factor of two of the centre, and so is a scaling by a power of two.
    let is_near = |t: f64| (0.5..=2.0).contains(&(t / piece.centre));
    let x_roundings = f64::from(!(piece.centre == 0.0 || is_near(piece.from) && is_near(to)))
        + f64::from(!is_power_of_two(piece.scale));
    let is_within_one = [piece.from, to].iter().all(|t| ((t - piece.centre) * piece.scale).abs() <= 1.0);
    let slopes: Vec<Interval> =
        coefficients.iter().zip(0..).skip(1).map(|(c, k)| c.times(f64::from(k))).collect();
    let stretch = |index: usize| {
        let x = Interval::new(index as f64, (index + 1) as f64).times(reach / STRETCHES as f64);
        let y = x.square();
        // A square of at most 1 is rounded on the finer grid below 1.
        let y_error = half_ulp(if is_within_one { y.high.min(0.99) } else { y.high });
        let (x, y) = (Rounded::from(x), Rounded { exact: y, error: y_error });
        // The sum is for x, and the difference for −x.
        let joined = |[even, odd]: [Rounded; 2]| {
            (even + odd).error.max((even + Rounded { exact: odd.exact.neg(), ..odd }).error)
        };
        let error = match tails {
            None => joined([horner(coefficients, y), horner(&coefficients[1..], y) * x]),
            Some(tails) => from_tails(coefficients, tails, x, y).map(joined).into_iter().fold(0.0, f64::max),
        };
        let slope = horner(&slopes, y).exact.magnitude() + (horner(&slopes[1..], y) * x).exact.magnitude();
        error + x_roundings * UNIT * x.exact.high * slope
    };
    (0..STRETCHES).map(stretch).fold(0.0, f64::max) * (1.0 + 1e-6)
}

/// For a cell with at most two terms on each axis: a bound on the error of each collapsed coefficient of one
/// span, given that coefficient in every term.
pub(super) fn collapse(cell: &Cell, terms: &[f64]) -> f64 {
    // Each axis costs two roundings in its variable and one in the product of weights.
    let weight_roundings = |term: usize| 3 * term.count_ones() as usize;
    debug_assert!(cell.axes.iter().all(|axis| axis.terms <= 2 && axis.origin.is_none()));
    let (mut partial, mut error) = (0.0, 0.0);
    for (term, coefficient) in terms.iter().enumerate().rev().filter(|(_, coefficient)| **coefficient != 0.0)
    {
        error += weight_roundings(term) as f64 * UNIT * coefficient.abs();
        if partial > 0.0 {
            error += half_ulp(partial + coefficient.abs());
        }
        partial += coefficient.abs();
    }
    error * (1.0 + 1e-6)
}
