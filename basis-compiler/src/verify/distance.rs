//! How far a polynomial can be from a function, given Taylor models of that function.

use basis_core::__v1::Piece;

use super::model::Model;
use crate::evaluate::Series;
use crate::limits::Work;
use crate::number::{Ball, Number, SLACK};

/// Terms this small are bounded together rather than computed. It is far below ε.
const NEGLIGIBLE: f64 = 1e-20;

pub(super) fn derivative(series: &[Ball], order: usize, scale: &Ball) -> Series<Ball> {
    (0..order).fold(series.to_vec(), |series, _| {
        series.iter().zip(0..).skip(1).map(|(c, k)| c.times(f64::from(k)).mul(scale)).collect()
    })
}

/// A bound on |polynomial − exact| over one of a piece's models, for one function's derivative of `order`.
pub(super) fn distance(
    model: &Model,
    piece: &Piece,
    function: usize,
    order: usize,
    polynomial: &[Ball],
    work: &Work,
) -> f64 {
    // Every piece is padded to the longest, which next to a branch point is most of its length.
    let polynomial = &polynomial[..=polynomial.iter().rposition(|c| !c.is_zero()).unwrap_or(0)];
    let offset = model.centre.sub(&model.centre.like(piece.centre)).times(piece.scale);
    if model.half.is_zero() {
        let exact = &derivative(&model.series[function], order, &offset.like(1.0))[0];
        return offset.horner(polynomial).sub(exact).magnitude();
    }
    let exact = derivative(&model.series[function], order, &offset.like(1.0).div(&model.half));
    let (emitted, left_out) = substitute(polynomial, &offset, &model.half.times(piece.scale));
    work.spend(10 * exact.len() + if offset.is_zero() { 0 } else { emitted.len() * polynomial.len() });
    let (mut difference, shorter) =
        if exact.len() < emitted.len() { (emitted, exact) } else { (exact, emitted) };
    difference.iter_mut().zip(&shorter).for_each(|(term, other)| *term = term.sub(other));
    supremum(&difference) + left_out + model.error(function, order)
}

/// The polynomial in x, for its variable at `offset + scale·x`, and a bound on what it leaves out for |x| ≤ 1.
fn substitute(polynomial: &[Ball], offset: &Ball, scale: &Ball) -> (Vec<Ball>, f64) {
    let (mut terms, mut power, reach) =
        (polynomial.to_vec(), scale.like(1.0), offset.magnitude() + scale.magnitude());
    for k in 0..terms.len() {
        if !offset.is_zero() {
            // The terms from k on are the quotient by (variable − offset)ᵏ.
            let rest = terms[k..].iter().rev().fold(0.0, |sum, term| sum * reach + term.magnitude())
                * power.magnitude()
                * SLACK;
            if rest <= NEGLIGIBLE {
                terms.truncate(k);
                return (terms, NEGLIGIBLE);
            }
            for i in (k..terms.len() - 1).rev() {
                terms[i] = terms[i].add(&terms[i + 1].mul(offset));
            }
        }
        (terms[k], power) = (terms[k].mul(&power), power.mul(scale));
    }
    (terms, 0.0)
}

/// A bound on a polynomial over [−1, 1]: the sum of its Chebyshev coefficients' sizes.
fn supremum(polynomial: &[Ball]) -> f64 {
    let rough: Vec<f64> = polynomial.iter().map(Ball::to_f64).collect();
    // The conversion only halves and adds, twice for each power, and keeps the sum of sizes from growing.
    let rounding = (2 * rough.len() + 2) as f64 * f64::EPSILON;
    let noise: f64 = polynomial.iter().map(|c| c.radius() + rounding * c.magnitude()).sum();
    (crate::fit::to_chebyshev(&rough).iter().map(|c| c.abs()).sum::<f64>() + noise) * SLACK
}
