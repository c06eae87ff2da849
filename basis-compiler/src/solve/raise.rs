//! `integrate n`: the recursion of Miura et al. (2025), Eq. 4–7, on the functions' coefficients.
//!
//! After r steps, a function is a combination of (t − a)ᵏ for k < r and of the generators integrated
//! r times, so a step only rescales and shifts coefficients.

use super::Failure;
use super::system::known_values;
use crate::evaluate::Evaluator;
use crate::number::Precise;
use crate::problem::{Problem, Raising};

pub(super) fn raise<C: Precise>(
    problem: &Problem,
    raising: &Raising,
    evaluator: &Evaluator<C>,
) -> Result<Vec<Vec<C>>, Failure> {
    let [start, end] = problem.domain.map(|end| evaluator.constant(end));
    let length = end.sub(&start);
    let at_end = known_values(evaluator, &raising.integrals.concat(), &end)?;
    let mut functions = evaluator.coefficients.clone();
    for (step, integrals) in at_end.chunks(problem.generators.len()).enumerate() {
        // Each function's integral, scaled to end at 1, between the constants 1 and 0. The new functions are the
        // differences of neighbours.
        let mut fractions = vec![constant(evaluator, 1.0, step + 1 + integrals.len())];
        for (function, row) in functions.iter().enumerate() {
            let (powers, others) = row.split_at(step);
            let integrated_powers = powers.iter().zip(1..).map(|(power, k)| power.over(k));
            let mut integral = vec![evaluator.number(0.0)];
            integral.extend(integrated_powers);
            integral.extend_from_slice(others);
            let area_of_powers = length.horner(&integral[..=step]);
            let area = others.iter().zip(integrals).fold(area_of_powers, |sum, (a, b)| sum.add(&a.mul(b)));
            if !area.is_nonzero() {
                return Err(Failure::NoArea { step, function });
            }
            fractions.push(integral.iter().map(|coefficient| coefficient.div(&area)).collect());
        }
        fractions.push(constant(evaluator, 0.0, fractions[0].len()));
        evaluator.machine.work.spend(6 * fractions.len() * fractions[0].len());
        functions = fractions
            .windows(2)
            .map(|pair| pair[0].iter().zip(&pair[1]).map(|(a, b)| a.sub(b)).collect())
            .collect();
    }
    Ok(functions)
}

/// The coefficients of the constant function `value`.
fn constant<C: Precise>(evaluator: &Evaluator<C>, value: f64, length: usize) -> Vec<C> {
    (0..length).map(|index| evaluator.number(if index == 0 { value } else { 0.0 })).collect()
}
