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
        let mut shares = vec![unit(evaluator, 1.0, step + 1 + integrals.len())];
        for (function, row) in functions.iter().enumerate() {
            let (powers, others) = row.split_at(step);
            let powers = [evaluator.number(0.0)]
                .into_iter()
                .chain(powers.iter().zip(1..).map(|(power, k)| power.over(k)));
            let integral: Vec<C> = powers.chain(others.iter().cloned()).collect();
            let whole = others
                .iter()
                .zip(integrals)
                .fold(length.horner(&integral[..=step]), |sum, (a, b)| sum.add(&a.mul(b)));
            if !whole.is_nonzero() {
                return Err(Failure::NoArea { step, function });
            }
            shares.push(integral.iter().map(|coefficient| coefficient.div(&whole)).collect());
        }
        shares.push(unit(evaluator, 0.0, shares[0].len()));
        evaluator.machine.work.spend(6 * shares.len() * shares[0].len());
        functions = shares
            .windows(2)
            .map(|pair| pair[0].iter().zip(&pair[1]).map(|(a, b)| a.sub(b)).collect())
            .collect();
    }
    Ok(functions)
}

/// The constant function `value`.
fn unit<C: Precise>(evaluator: &Evaluator<C>, value: f64, length: usize) -> Vec<C> {
    (0..length).map(|index| evaluator.number(if index == 0 { value } else { 0.0 })).collect()
}
