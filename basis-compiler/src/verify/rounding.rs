//! Bounds on what rounding adds in `basis-core`'s kernels, and in its collapse of a table.
//!
//! They follow the run time's operations one by one. A fused multiply-add only leaves out a rounding,
//! so the same bounds cover every instruction set.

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

/// Horner's rule in y on every other coefficient: the exact result, and a bound on the computed one's error.
fn horner(coefficients: &[Interval], y: Interval, y_error: f64) -> (Interval, f64) {
    let mut terms = coefficients.iter().step_by(2).rev();
    let start = (terms.next().copied().unwrap_or(Interval::point(0.0)), 0.0);
    terms.fold(start, |sum, coefficient| add(multiply(sum, (y, y_error)), coefficient))
}

fn add((a, error): (Interval, f64), b: &Interval) -> (Interval, f64) {
    let sum = a.add(b);
    (sum, error + half_ulp(sum.magnitude() + error))
}

fn multiply((a, a_error): (Interval, f64), (b, b_error): (Interval, f64)) -> (Interval, f64) {
    let (product, error) = (a.mul(&b), a_error * (b.magnitude() + b_error) + a.magnitude() * b_error);
    (product, error + half_ulp(product.magnitude() + error))
}

/// A bound on the error of evaluating any polynomial with coefficients in these intervals, for t up to `to`.
///
/// With `tails`, each parity's terms above x¹ are summed from another column and then scaled.
pub(super) fn evaluation(
    coefficients: &[Interval],
    tails: Option<&[(Vec<Interval>, f64); 2]>,
    piece: &Piece,
    to: f64,
) -> f64 {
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
        let half = |parity: usize| match tails {
            None => horner(&coefficients[parity..], y, y_error),
            Some(tails) => {
                let (leader, factor) = &tails[parity];
                let tail = multiply(horner(&leader[parity + 2..], y, y_error), (y, y_error));
                add(multiply(tail, (Interval::point(*factor), 0.0)), &coefficients[parity])
            }
        };
        let ((even, even_error), (odd, odd_error)) = (half(0), multiply(half(1), (x, 0.0)));
        let error = even_error + odd_error;
        let size = even.add(&odd).magnitude().max(even.sub(&odd).magnitude());
        let slope =
            horner(&slopes, y, 0.0).0.magnitude() + horner(&slopes[1..], y, 0.0).0.mul(&x).magnitude();
        error + half_ulp(size + error) + x_roundings * UNIT * x.high * slope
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
