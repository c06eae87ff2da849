//! The sign of a polynomial on [−1, 1]ⁿ.
//!
//! A polynomial lies above its least Bernstein coefficient, and subdivision closes the gap between the two
//! quadratically. That alone is slow where the polynomial vanishes on a face of the box, as basis functions
//! do at the ends of the domain. So such zeros are divided out first, and the sign of the quotient decides.

use super::proof::{ProofVerdict, Witness};
use super::tuning::sign::{DIVISION_FRACTION, DOUBTFUL_FRACTION, NEARLY_ZERO, NEGLIGIBLE_FRACTION, STRIP};
use crate::common::limits::Work;
use crate::enclose::Cause;
use crate::number::{Matrix, Polynomial};

/// A polynomial that touches zero at a point takes about two parts for each bit of the point's place.
/// One that touches along a curve would take billions.
const MOST_PARTS: usize = 1500;
/// Parts are not made smaller than `f64` can place them.
const SMALLEST: f64 = 1e-15;
/// Within a part this small that may be negative, a witness is sought even though the claim holds to the tolerance.
const TOUCHING: f64 = 1e-8;
/// How often a witness is sought for a value that is within the tolerance.
const MOST_DOUBTS: usize = 3;

struct OpenBox {
    /// Its error is only what rounding has added since the search began.
    polynomial: Polynomial,
    /// The centre and the half of each side.
    sides: Vec<[f64; 2]>,
}

/// Proves that a polynomial is not below `-slack`, its own error aside.
///
/// `confirm` is given the variables of a place where it seems negative, and of the centre of the part that
/// holds that place.
pub(super) fn search(
    polynomial: &Polynomial,
    slack: f64,
    work: &Work,
    mut confirm: impl FnMut([&[f64]; 2]) -> Option<Witness>,
) -> ProofVerdict {
    let mut whole =
        OpenBox { polynomial: polynomial.clone(), sides: vec![[0.0, 1.0]; polynomial.shape().len()] };
    whole.polynomial.error = 0.0;
    let mut waiting = vec![whole];
    let mut doubts = 0;
    for _ in 0..MOST_PARTS {
        let Some(part) = waiting.pop() else { return ProofVerdict::Holds };
        if work.left() == 0 {
            return ProofVerdict::Undecided(Cause::Work);
        }
        let is_tiny = part.sides.iter().any(|&[_, half]| half < TOUCHING);
        let least = part.polynomial.least() - part.polynomial.error;
        if least >= 0.0 || least >= -slack && !is_tiny {
            continue;
        }
        let (quotient, blurred) = divide_out_zeros(&part.polynomial, slack, work);
        let (variables, lowest) = quotient.extreme_on(&[-1.0, 0.0, 1.0], |value| value, work);
        let is_plainly_negative =
            lowest < -slack && (blurred.is_none() || lowest < -NEARLY_ZERO * quotient.norm());
        let bound = match blurred {
            None if !is_plainly_negative => {
                lower_bound(&quotient, lowest.max(slack) * NEGLIGIBLE_FRACTION, work)
            }
            _ => least,
        };
        let holds = bound.max(least) >= -slack;
        let is_doubtful =
            doubts < MOST_DOUBTS && (lowest < -slack * DOUBTFUL_FRACTION || holds && is_tiny && bound < 0.0);
        if is_plainly_negative || is_doubtful {
            doubts += usize::from(!is_plainly_negative);
            let place = |x: &[f64]| {
                part.sides.iter().zip(x).map(|([centre, half], x)| centre + half * x).collect::<Vec<_>>()
            };
            if let Some(witness) = confirm([&place(&variables), &place(&vec![0.0; variables.len()])]) {
                return ProofVerdict::Refuted(witness);
            }
        }
        if holds {
            continue;
        }
        // A zero just inside a face passes for one on it. It spoils the quotient, but halving isolates it.
        let bent = [&quotient, &part.polynomial].into_iter().find_map(most_bent).map(|axis| (axis, 0.0));
        let cut = blurred.map(|(axis, end)| (axis, end * (1.0 - 2.0 * STRIP))).or(bent);
        let Some((axis, cut)) = cut.filter(|&(axis, _)| part.sides[axis][1] >= SMALLEST) else {
            return ProofVerdict::Undecided(Cause::TouchesZero);
        };
        waiting.extend([[cut, 1.0], [-1.0, cut]].map(|ends| part.between(axis, ends, slack, work)));
    }
    ProofVerdict::Undecided(Cause::TouchesZero)
}

impl OpenBox {
    fn between(&self, axis: usize, [from, to]: [f64; 2], slack: f64, work: &Work) -> Self {
        /// Leaves room for hundreds of subdivisions.
        const FRACTION_OF_SLACK: f64 = 1.0 / 2048.0;
        let (centre, half) = ((from + to) / 2.0, (to - from) / 2.0);
        let allowed = FRACTION_OF_SLACK * slack;
        let mut sides = self.sides.clone();
        sides[axis] = [sides[axis][0] + sides[axis][1] * centre, sides[axis][1] * half];
        let restricted = self.polynomial.restrict(axis, [[centre, 0.0], [half, 0.0]], allowed, work);
        Self { polynomial: restricted.pruned(allowed), sides }
    }
}

/// Divides out the zeros on the faces of the box.
///
/// To within the error of the quotient q, the polynomial is at least w·q, for a w between 0 and 1. So a lower bound
/// on q that is not positive is one on the polynomial too.
///
/// It also names a face, by its axis and end, on which q is nearly zero but not within the slack.
fn divide_out_zeros(polynomial: &Polynomial, slack: f64, work: &Work) -> (Polynomial, Option<(usize, f64)>) {
    let allowed = slack * DIVISION_FRACTION;
    let mut quotient = polynomial.clone();
    let mut blurred = None;
    for (axis, end) in (0..polynomial.shape().len()).flat_map(|axis| [(axis, -1.0), (axis, 1.0)]) {
        let mut order = 0;
        while quotient.shape()[axis] > 1 && quotient.norm() > slack {
            let face = quotient.at(axis, &[end], allowed, work);
            let remainder = face.norm() + face.error;
            if remainder > slack / 2.0 {
                if order > 0 && face.norm() < NEARLY_ZERO * quotient.norm() {
                    blurred = Some((axis, end));
                }
                break;
            }
            let deflation = Matrix::deflation(quotient.shape()[axis], end);
            quotient.error = 0.0;
            quotient = quotient.transform(axis, &deflation, allowed, work);
            quotient.error += remainder;
            order += 1;
        }
    }
    (quotient, blurred)
}

/// The least Bernstein coefficient less the error, after dropping terms that come to `negligible`.
fn lower_bound(polynomial: &Polynomial, negligible: f64, work: &Work) -> f64 {
    let convert = |polynomial: Polynomial, axis: usize| match polynomial.shape()[axis] {
        1 => polynomial,
        count => polynomial.transform(axis, &Matrix::bernstein(count), negligible / 8.0, work),
    };
    let bernstein = (0..polynomial.shape().len()).fold(polynomial.pruned(negligible), convert);
    let coefficients = bernstein.grid();
    // `f64::min` would pass over a NaN, of which nothing is known.
    if coefficients.iter().any(|coefficient| coefficient.is_nan()) {
        return f64::NEG_INFINITY;
    }
    let least = coefficients.into_iter().fold(f64::INFINITY, f64::min);
    least - f64::EPSILON * least.abs() - bernstein.error
}

/// The axis along which the polynomial is farthest from linear, unless it is linear along each.
fn most_bent(polynomial: &Polynomial) -> Option<usize> {
    let bend = |axis: usize| {
        let powers = polynomial.spread(axis).into_iter().enumerate().skip(2);
        powers
            .map(|(power, (constant, others))| (power * (power - 1)) as f64 * (constant.abs() + others))
            .sum::<f64>()
    };
    let bent = (0..polynomial.shape().len()).filter(|&axis| polynomial.shape()[axis] > 2);
    bent.max_by(|&a, &b| bend(a).total_cmp(&bend(b)))
}
