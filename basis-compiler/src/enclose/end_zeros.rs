//! Divides out the zeros at the ends of the domain, for what must be positive only inside it.
//!
//! If f has zeros of orders a and b at the ends of a patch, its quotient by them is a divided difference of f, of order
//! m = a + b. That is linear in f, and is at most C(n, m) for each of the powers up to xⁿ, and for the remainder of a
//! series of order n. So the quotient of f's polynomial is near to that of f.

use super::region::Side;
use super::scale::TOLERANCE;
use crate::common::limits::Work;
use crate::evaluate::Evaluator;
use crate::graph::Id;
use crate::number::{Ball, Matrix, Polynomial, Precise, SLACK};
use crate::problem::obligation::{Extent, Obligation};
use crate::solve::system::known_series;
use crate::solve::{Failure, Solver};

/// The orders of an expression's zeros at the two ends of an interval.
pub(super) type Zeros = [usize; 2];

/// For each obligation, the zeros that it seems to have at `point`. That is a guess, which [`divide_out`] checks.
///
/// It fails as imprecise if one seems to be zero throughout.
pub(crate) fn guess_zeros(solver: &Solver, domain: &Side, point: &[Ball]) -> Result<Vec<Zeros>, Failure> {
    /// Far below the tolerance, so that a term which is only small is not taken for zero.
    const TOLERANCE_FOR_ZEROS: f64 = 1e-60;
    /// The lengths of series that are tried in turn.
    const ORDERS: [usize; 3] = [4, 12, 40];
    let obligations = &solver.problem.obligations;
    let may_vanish = |owed: &Obligation| matches!(owed.extent, Extent::Inside);
    if !obligations.iter().any(may_vanish) {
        return Ok(vec![[0; 2]; obligations.len()]);
    }
    let evaluator = solver.solve(point, TOLERANCE_FOR_ZEROS)?;
    let order_at = |node: Id, end: &Ball| {
        for order in ORDERS {
            let series = known_series(&evaluator, &[node], &evaluator.position(end), order)?;
            if let Some(first) = series[0].iter().position(Ball::is_nonzero) {
                return Ok(first);
            }
        }
        Err(Failure::Imprecise)
    };
    let zeros = |owed: &Obligation| match may_vanish(owed) {
        true => Ok([order_at(owed.node, &domain.low)?, order_at(owed.node, &domain.high)?]),
        false => Ok([0; 2]),
    };
    obligations.iter().map(zeros).collect()
}

/// The `polynomial` of `node` over `side`, divided by something positive that has these `zeros`.
///
/// The terms that must vanish at the ends are shown to be within the tolerance, and are then taken to be zero.
pub(super) fn divide_out<C: Precise>(
    evaluator: &Evaluator<C>,
    (node, side): (Id, &Side),
    zeros: Zeros,
    polynomial: Polynomial,
) -> Result<Polynomial, Failure> {
    for end in (0..2).filter(|&end| zeros[end] > 0) {
        let [place, half] = [side.end(end), &side.half()].map(|ball| evaluator.position(ball));
        let terms = evaluator.about(&[node], &place, &half, zeros[end] - 1).swap_remove(0);
        if !terms.iter().all(|term| term.magnitude() <= TOLERANCE * polynomial.norm()) {
            return Err(Failure::Imprecise);
        }
    }
    Ok(quotient(polynomial, zeros, &evaluator.machine.work))
}

/// By ((1 + x)/2)ᵃ·((1 − x)/2)ᵇ, for the last variable x.
fn quotient(mut polynomial: Polynomial, [a, b]: Zeros, work: &Work) -> Polynomial {
    let axis = polynomial.shape().len() - 1;
    let degree = polynomial.shape()[axis] - 1;
    // 2ᵐ·C(degree, m): what m more divisions can make of an error.
    let growth =
        |m: usize| (0..m).map(|k| 2.0 * SLACK * (degree - k) as f64 / (k + 1) as f64).product::<f64>();
    let mut error = 0.0;
    for done in 0..a + b {
        let before = std::mem::take(&mut polynomial.error);
        error += before * growth(a + b - done) * SLACK;
        let deflation = Matrix::deflation(polynomial.shape()[axis], if done < a { -1.0 } else { 1.0 });
        polynomial = polynomial.transform(axis, &deflation, 0.0, work);
    }
    polynomial.error = (polynomial.error + error) * SLACK;
    polynomial
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quotient_allows_for_what_division_makes_of_an_error() {
        // (1 + x)²(1 − x)·x⁶/8 has the quotient x⁶. Its highest coefficient is given with an error.
        let mut powers = vec![[0.0; 2]; 6];
        powers.extend([0.125, 0.125, -0.125, -0.125 + 1e-9].map(|value| [value, 0.0]));
        let mut polynomial = Polynomial::in_last_axis(1, &powers);
        polynomial.error = 1.01e-9;
        let found = quotient(polynomial, [2, 1], &Work::new(0));
        for x in [-1.0, -0.5, 0.25, 1.0_f64] {
            assert!(found.encloses(&[x], &Ball::new(x.powi(6), 127)), "x = {x}");
        }
        assert!(found.error < 1e-6);
    }
}
