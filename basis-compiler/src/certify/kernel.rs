//! Bounds on what rounding adds in `basis-core`'s kernels.
//!
//! They follow the run time's operations one by one. A fused multiply-add only leaves out a rounding,
//! so the same bounds cover every instruction set.

use std::ops::{Add, Mul};

use basis_runtime::__v1::Piece;

use super::operations::{Operand, Sum, horner, parts};
use super::tuning::kernel::STEPS;
use super::worse;
use crate::number::pair::{UNIT, exact_sum};
use crate::number::{Interval, Number, SLACK};

/// Covers the products of two rounding errors, which the bounds leave out.
pub(super) const SECOND_ORDER: f64 = 1.0 + 1e-6;
/// A result of at most 1 is rounded to the finer spacing of the `f64`s below 1. Capping its size at this makes
/// [`half_ulp`] use that spacing. Any number well between ½ and 1 would do.
pub(super) const BELOW_ONE: f64 = 0.99;

const FRACTION_BITS: u32 = 52;
const FRACTION_MASK: u64 = (1 << FRACTION_BITS) - 1;
const EXPONENT_MASK: u64 = 0x7FF << FRACTION_BITS;

/// The most that rounding to nearest changes a number of at most this size.
pub(super) fn half_ulp(size: f64) -> f64 {
    let power_of_two_below = f64::from_bits((size * SLACK).to_bits() & EXPONENT_MASK);
    power_of_two_below * UNIT + f64::MIN_POSITIVE
}

pub(super) fn is_power_of_two(value: f64) -> bool {
    value.to_bits() & FRACTION_MASK == 0
}

/// Whether subtracting `from` is exact throughout `range`: it is within a factor of two (Sterbenz 1974).
pub(super) fn is_exact_difference(range: [f64; 2], from: f64) -> bool {
    from == 0.0 || range.iter().all(|value| (0.5..=2.0).contains(&(value / from)))
}

/// Where a result lies in exact arithmetic, and how far the computed one can be from it.
#[derive(Clone, Copy)]
struct Computed {
    exact: Interval,
    error: f64,
    /// The run time holds it divided by an unknown factor, so its place between two powers of two is unknown.
    is_scaled: bool,
}

impl From<Interval> for Computed {
    fn from(exact: Interval) -> Self {
        Self { exact, error: 0.0, is_scaled: false }
    }
}

impl Computed {
    fn round(exact: Interval, error: f64, is_scaled: bool) -> Self {
        let size = exact.magnitude() + error;
        Self { exact, error: error + if is_scaled { UNIT * size } else { half_ulp(size) }, is_scaled }
    }
}

impl Add for Computed {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::round(self.exact.add(&other.exact), self.error + other.error, self.is_scaled || other.is_scaled)
    }
}

impl Mul for Computed {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let error =
            self.error * (other.exact.magnitude() + other.error) + self.exact.magnitude() * other.error;
        Self::round(self.exact.mul(&other.exact), error, self.is_scaled || other.is_scaled)
    }
}

impl Operand for Computed {
    fn scaled(self, is_scaled: bool) -> Self {
        Self { is_scaled, ..self }
    }
}

/// A piece, and where it ends.
#[derive(Clone, Copy)]
pub(super) struct Placed<'a> {
    pub piece: &'a Piece,
    pub to: f64,
    /// `new` moves it onto another domain, so nothing is known of the digits of its centre and scale.
    pub is_moved: bool,
}

/// How far the computed x = (t − centre)·scale can be from the exact one, if that is at most `size`.
fn variable_error(Placed { piece, to, is_moved }: Placed, size: f64) -> f64 {
    if is_moved {
        return UNIT * size + half_ulp(size);
    }
    let subtraction = if is_exact_difference([piece.from, to], piece.centre) {
        0.0
    } else {
        // The difference is largest at an end of the piece. If it is exactly a power of two there, all that need
        // rounding are smaller, and get the finer spacing below it. Dividing by the slack selects that spacing.
        let ends = [piece.from, to].map(|t| exact_sum(t, -piece.centre));
        let largest =
            ends.map(|[high, low]| half_ulp(high.abs() / if low == 0.0 { SLACK * SLACK } else { 1.0 }));
        half_ulp(size / piece.scale).min(largest[0].max(largest[1]))
    };
    subtraction * piece.scale + if is_power_of_two(piece.scale) { 0.0 } else { half_ulp(size) }
}

/// A bound on the error of evaluating any polynomial with coefficients in these intervals.
pub(super) fn evaluation(coefficients: &[Interval], sum: &Sum, placed: Placed) -> f64 {
    let Placed { piece, to, is_moved } = placed;
    let reach = (piece.centre - piece.from).max(to - piece.centre) * piece.scale * SLACK;
    let is_within_one =
        !is_moved && [piece.from, to].iter().all(|t| ((t - piece.centre) * piece.scale).abs() <= 1.0);
    let slopes: Vec<Interval> =
        coefficients.iter().zip(0..).skip(1).map(|(c, k)| c.times(f64::from(k))).collect();
    let step = |index: usize| {
        let x = Interval::new(index as f64, (index + 1) as f64).times(reach / STEPS as f64);
        let y = x.square();
        let y_error = half_ulp(if is_within_one { y.high.min(BELOW_ONE) } else { y.high });
        let x = Computed::from(x);
        let y = Computed { error: y_error, ..y.into() };
        // The sum is for x, and the difference for −x.
        let joined = |[even, odd]: [Computed; 2]| {
            let negated = Computed { exact: odd.exact.neg(), ..odd };
            worse((even + odd).error, (even + negated).error)
        };
        let error = parts(coefficients, sum, x, y).into_iter().map(joined).fold(0.0, worse);
        // An error in x moves the value by at most that error times the slope.
        let even_slope = horner(&slopes, y, false);
        let odd_slope = horner(slopes.get(1..).unwrap_or_default(), y, false) * x;
        let slope = even_slope.exact.magnitude() + odd_slope.exact.magnitude();
        error + variable_error(placed, x.exact.high) * slope
    };
    (0..STEPS).map(step).fold(0.0, worse) * SECOND_ORDER
}
