//! Proofs of the claims at one point of the parameter box.

use basis_core::Claim;

use super::bernstein::halve;
use super::model::{Model, cover, prove_defined};
use crate::evaluate::Evaluator;
use crate::limits::Work;
use crate::number::{Ball, Number, SLACK};
use crate::problem::{Meaning, Problem};
use crate::solve::{Failure, TOLERANCE};

/// A place where a claim certainly fails.
#[derive(Clone, Copy)]
pub(crate) struct Witness {
    pub subject: Subject,
    pub t: f64,
    pub value: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Subject {
    /// This function is negative.
    Negative(usize),
    /// This residual is not zero.
    Residual(Meaning),
}

impl Subject {
    pub(crate) fn claim(self) -> Claim {
        match self {
            Self::Negative(_) => Claim::Nonnegative,
            Self::Residual(Meaning::Equation(_)) => Claim::WellDefined,
            Self::Residual(Meaning::PartitionOfUnity) => Claim::PartitionOfUnity,
            Self::Residual(Meaning::Symmetry(_)) => Claim::Symmetric,
            Self::Residual(Meaning::LinearPrecision) => Claim::LinearPrecision,
        }
    }
}

/// Proves every claim, or finds the worst witness against each false one.
pub(crate) fn prove(problem: &Problem, evaluator: &Evaluator) -> Result<(Vec<Model>, Vec<Witness>), Failure> {
    let ([start, end], outputs) = (problem.domain.map(|end| evaluator.constant(end)), problem.outputs());
    prove_defined(evaluator, &problem.functions, &start, &end, 2)?;
    prove_defined(evaluator, &outputs, &start, &end, 0)?;
    let models = cover(evaluator, &outputs, &start, &end, end.sub(&start).to_f64(), &[TOLERANCE / 16.0])?;

    let mut witnesses: Vec<Witness> = Vec::new();
    let mut record = |witness: Witness| match witnesses
        .iter_mut()
        .find(|known| known.subject.claim() == witness.subject.claim())
    {
        Some(known) if known.value.abs() < witness.value.abs() => *known = witness,
        Some(_) => {}
        None => witnesses.push(witness),
    };
    for model in &models {
        for function in
            (0..problem.functions.len()).filter(|_| problem.claim_place(Claim::Nonnegative).is_some())
        {
            if let Some((x, value)) =
                negative_place(&model.series[function], model.error(function, 0), &evaluator.machine.work)?
            {
                record(Witness { subject: Subject::Negative(function), t: model.t(x), value });
            }
        }
        for (output, residual) in (problem.functions.len()..).zip(&problem.residuals) {
            if let Some((x, value)) = nonzero_place(&model.series[output], model.error(output, 0))? {
                record(Witness { subject: Subject::Residual(residual.meaning), t: model.t(x), value });
            }
        }
    }
    Ok((models, witnesses))
}

/// The grid point in [−1, 1] at which `badness` of the polynomial is greatest, as far as `f64` tells.
fn worst_on_grid(series: &[Ball], badness: fn(f64) -> f64) -> f64 {
    let rough: Vec<f64> = series.iter().map(Ball::to_f64).collect();
    let at = |x: &f64| badness(rough.iter().rev().fold(0.0, |sum, c| sum * x + c));
    (-64..=64).map(|i| f64::from(i) / 64.0).max_by(|a, b| at(a).total_cmp(&at(b))).unwrap_or(0.0)
}

/// `None` if the function is proved to be within the tolerance of zero; otherwise a place where it is not zero.
fn nonzero_place(series: &[Ball], remainder: f64) -> Result<Option<(f64, f64)>, Failure> {
    if (series.iter().map(Ball::magnitude).sum::<f64>() + remainder) * SLACK <= TOLERANCE {
        return Ok(None);
    }
    let x = worst_on_grid(series, f64::abs);
    let value = series[0].like(x).horner(series).widen(remainder);
    if value.is_nonzero() { Ok(Some((x, value.to_f64()))) } else { Err(Failure::Exhausted) }
}

/// `None` if the function is proved not to be below −tolerance; otherwise a place where it is negative.
///
/// A polynomial lies above its least Bernstein coefficient and passes through the first and the last,
/// and subdivision closes the gap between the two quadratically.
pub(super) fn negative_place(
    series: &[Ball],
    remainder: f64,
    work: &Work,
) -> Result<Option<(f64, f64)>, Failure> {
    let swing = (series[1..].iter().map(Ball::magnitude).sum::<f64>() + remainder) * SLACK;
    let is_negative = |value: &Ball| value.to_f64() < 0.0 && value.clearance() > remainder + TOLERANCE / 4.0;
    let is_safe = |value: &Ball| {
        (value.magnitude() + remainder) * SLACK <= TOLERANCE || value.to_f64() > 0.0 && value.is_nonzero()
    };
    if series[0].to_f64() > 0.0 && series[0].clearance() > swing {
        return Ok(None);
    }
    let mut waiting = vec![(-1.0, 1.0, bernstein(series))];
    while let Some((low, high, coefficients)) = waiting.pop() {
        work.spend(3 * series.len() * series.len());
        work.check()?;
        if coefficients.iter().all(is_safe) {
            continue;
        }
        if let Some((x, value)) = [(low, &coefficients[0]), (high, &coefficients[series.len() - 1])]
            .into_iter()
            .find(|(_, value)| is_negative(value))
        {
            let deepest = worst_on_grid(series, |value| -value);
            let depth = series[0].like(deepest).horner(series);
            return Ok(Some(if depth.to_f64() < value.to_f64() {
                (deepest, depth.to_f64())
            } else {
                (x, value.to_f64())
            }));
        }
        if high - low < 1e-30 {
            return Err(Failure::Imprecise);
        }
        let (left, right) = halve(coefficients, |a, b| a.add(b).over(2));
        waiting.extend([(f64::midpoint(low, high), high, right), (low, f64::midpoint(low, high), left)]);
    }
    Ok(None)
}

/// Bernstein coefficients on [−1, 1], by Horner's rule on the form Σ cₖ (u − v)ᵏ (u + v)ⁿ⁻ᵏ.
fn bernstein(series: &[Ball]) -> Vec<Ball> {
    let (mut scaled, mut binomials): (Vec<Ball>, Vec<f64>) = (Vec::new(), Vec::new());
    for coefficient in series.iter().rev() {
        // Binomials up to the models' order are exact in `f64`.
        binomials = (0..=binomials.len())
            .map(|i| if i == 0 || i == binomials.len() { 1.0 } else { binomials[i - 1] + binomials[i] })
            .collect();
        let term = |(i, &binomial): (usize, &f64)| {
            let term = coefficient.times(binomial);
            let term = if i > 0 { term.add(&scaled[i - 1]) } else { term };
            if i < scaled.len() { term.sub(&scaled[i]) } else { term }
        };
        scaled = binomials.iter().enumerate().map(term).collect();
    }
    scaled.iter().zip(binomials).map(|(term, binomial)| term.div(&term.like(binomial))).collect()
}
