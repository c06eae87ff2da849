//! The operations by which `basis-core`'s kernels sum a polynomial, in their order.
//!
//! Run on numbers that carry their errors, they give the bounds on rounding. A test runs them on `f64`s,
//! and demands the very bits that the kernels return.

use std::ops::{Add, Mul};

use basis_runtime::__compiler::estrin;

use crate::number::{Interval, Number};

pub(super) trait Operand: Copy + Add<Output = Self> + Mul<Output = Self> + From<Interval> {
    /// Says whether the run time holds this number divided by an unknown factor.
    fn scaled(self, is_scaled: bool) -> Self;
}

/// For the even and for the odd powers above x¹: the column that is summed, and its factor.
type Tails = [(Vec<Interval>, f64); 2];

/// How a kernel sums a polynomial.
pub(super) enum Sum {
    Horner,
    Tails(Tails),
    /// From common tails, whichever column leads them.
    AnyTails,
}

/// The even and the odd part at x, whose square is y, in each way that a kernel computes them.
///
/// The value at x is their sum, and the value at −x their difference.
pub(super) fn parts<T: Operand>(coefficients: &[Interval], sum: &Sum, x: T, y: T) -> Vec<[T; 2]> {
    // Sums of leading zeros are exact.
    let length = coefficients.iter().rposition(|c| c.magnitude() > 0.0).unwrap_or(0).max(1) + 1;
    let mut pairs = coefficients.to_vec();
    pairs.resize(length.max(4).next_multiple_of(2), Interval::point(0.0));
    match sum {
        Sum::Horner => vec![[horner(&pairs[..length], y, false), horner(&pairs[1..length], y, false) * x]],
        Sum::Tails(tails) => from_tails(&pairs, Some(tails), x, y).into(),
        Sum::AnyTails => from_tails(&pairs, None, x, y).into(),
    }
}

/// Horner's rule in y on every other coefficient.
pub(super) fn horner<T: Operand>(coefficients: &[Interval], y: T, is_scaled: bool) -> T {
    let terms = coefficients.iter().step_by(2).rev().map(|&exact| T::from(exact).scaled(is_scaled));
    terms.reduce(|sum, coefficient| sum * y + coefficient).unwrap_or(Interval::point(0.0).into())
}

/// The two parts as a batch computes them from common tails, and as one call does.
///
/// Without `tails` it is not known which column leads. The polynomial's own coefficients then stand in for that
/// column, with factors of 1, and all are marked as scaled so that the bound holds for any factor.
fn from_tails<T: Operand>(coefficients: &[Interval], tails: Option<&Tails>, x: T, y: T) -> [[T; 2]; 2] {
    let is_scaled = tails.is_none();
    let read = |exact: Interval| T::from(exact).scaled(is_scaled);
    let column = |parity: usize| tails.map_or(coefficients, |tails| &tails[parity].0);
    let factors = [0, 1].map(|parity| read(Interval::point(tails.map_or(1.0, |tails| tails[parity].1))));
    let [constant, slope] = [0, 1].map(|power| T::from(coefficients[power]));
    // Once the factor is in, a product has its true size.
    let unscaled = |a: T, b: T| a.scaled(false) * b.scaled(false);

    let [even, odd] = [0, 1].map(|parity| horner(&column(parity)[parity + 2..], y, is_scaled) * y);
    let batch = [unscaled(even, factors[0]) + constant, (unscaled(odd, factors[1]) + slope) * x];

    let [even, odd] = [0, 1].map(|parity| estrin(&column(parity)[2..], 2, |pair| read(pair[parity]), y));
    let call = [unscaled(even, y * factors[0]) + constant, unscaled(odd, y * x * factors[1]) + slope * x];
    [batch, call]
}
