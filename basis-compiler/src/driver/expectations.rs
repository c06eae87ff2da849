//! Values from the high-precision solution, for the tests that travel with a generated type.

use super::stated_tests;
use crate::common::limits::PRECISIONS;
use crate::compiled::{Expectation, Form, StatedEquation};
use crate::number::{Ball, Number, Precise};
use crate::solve::system::{known_series, known_values, sample_point};
use crate::solve::{Failure, Point, Ranges, Solver};

/// How tightly the values are enclosed, relative to the larger of their size and 1.
const TOLERANCE_FOR_TESTS: f64 = 1e-19;
/// The places near the ends are this fraction of the domain inside it. An arbitrary choice.
const NEAR_END: f64 = 1.0 / 1024.0;

/// Expectations at the defaults and at one corner, each if it is in range and the formulas are defined there.
///
/// A generic point stands in for defaults that will not do.
pub(super) fn expectations(
    solver: &Solver,
    ranges: &Ranges,
    form: &Form,
) -> Result<Vec<Expectation>, Failure> {
    let parameters = &solver.problem.parameters;
    let outer = |point: Point| -> Vec<f64> {
        parameters.iter().zip(point).map(|(parameter, value)| parameter.outer(value.to_f64())).collect()
    };
    let inner = |values: &[f64]| -> Point {
        parameters
            .iter()
            .zip(values)
            .map(|(parameter, &value)| parameter.inner(&Ball::new(value, Ball::MOST_BITS)))
            .collect()
    };
    let is_usable = |values: &Vec<f64>| {
        let is_inside = |(value, [low, high]): (&Ball, &[Ball; 2])| {
            value.sub(low).to_f64() >= 0.0 && high.sub(value).to_f64() >= 0.0
        };
        form.at(values).is_ok()
            && inner(values).iter().zip(&ranges.ends).all(is_inside)
            && solver.solve(&inner(values), TOLERANCE_FOR_TESTS).is_ok()
    };
    let defaults = ranges.parameters.iter().map(|parameter| parameter.default).collect();
    let first = Some(defaults).filter(is_usable).unwrap_or_else(|| outer(ranges.generic()));
    let second = ranges.corners().map(outer).filter(|corner| *corner != first).find(is_usable);
    let expectation = |(index, parameters): (usize, Vec<f64>)| {
        let point = inner(&parameters);
        let has_equations = index == 0 && !form.has_moving_domain();
        let equations = if has_equations { equations(solver, &point)? } else { Vec::new() };
        Ok(Expectation {
            parameters,
            values: values(solver, ranges, &point)?,
            equations,
            relations: stated_tests::relations(solver, ranges, &point),
        })
    };
    [first].into_iter().chain(second).enumerate().map(expectation).collect()
}

/// The functions and two derivatives near both ends and at two places inside.
fn values(solver: &Solver, ranges: &Ranges, point: &[Ball]) -> Result<Vec<(f64, usize, Vec<f64>)>, Failure> {
    let (problem, [start, end]) = (solver.problem, ranges.domain);
    let [origin, far] = solver.outer_domain(point);
    let length = far.sub(&origin);
    solver.attempt(point, TOLERANCE_FOR_TESTS, |evaluator| {
        let inside = (0..2).map(|index| sample_point(problem, &evaluator, index).to_f64());
        let mut rows = Vec::new();
        let margin = (end - start) * NEAR_END;
        for t in [start + margin, end - margin].into_iter().chain(inside) {
            let t = solver.outer_t(t, point);
            let inner = evaluator.position(&origin.like(t).sub(&origin).div(&length));
            let series = known_series(&evaluator, &problem.functions, &inner, 2)?;
            // The solver judges its precision at one t, and cancellation may be far worse at another.
            if series
                .iter()
                .flatten()
                .any(|term| term.radius() > TOLERANCE_FOR_TESTS * term.magnitude().max(1.0))
            {
                return Err(Failure::Imprecise);
            }
            let row = |order: usize| {
                let derivative = |series: &Vec<Ball>| {
                    (0..order).fold(series[order].times(order.max(1) as f64), |term, _| term.div(&length))
                };
                series.iter().map(|series| derivative(series).to_f64()).collect()
            };
            rows.extend((0..3).map(|order| (t, order, row(order))));
        }
        Ok(rows)
    })
}

/// The equations that the emitted functions can be asked about: up to order 2, and inside the domain.
fn equations(solver: &Solver, point: &[Ball]) -> Result<Vec<StatedEquation>, Failure> {
    const BITS: u32 = PRECISIONS[1];
    let problem = solver.problem;
    let evaluator = solver.evaluator(point, BITS);
    // The generated test can only pass an `f64`, so `t` is rounded to one.
    let t = sample_point(problem, &evaluator, 0).with_bits(f64::MANTISSA_DIGITS).centre().with_bits(BITS);
    let value = |node| Ok::<_, Failure>(known_values(&evaluator, &[node], &t)?[0].to_f64());
    let domain = value(problem.domain[0])?..=value(problem.domain[1])?;
    let mut equations = Vec::new();
    for equation in
        problem.equations.iter().filter(|equation| problem.raising.is_none() && equation.weighted.is_empty())
    {
        let mut terms = Vec::new();
        for term in equation.terms.iter().filter(|term| term.order <= 2) {
            let at = value(term.at)?;
            terms.extend(domain.contains(&at).then_some((
                value(term.factor)?,
                term.function,
                term.order,
                at,
            )));
        }
        if terms.len() == equation.terms.len() {
            equations.push(StatedEquation {
                text: equation.text.clone(),
                terms,
                right: value(equation.right)?,
            });
        }
    }
    Ok(equations)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::with_solver;

    #[test]
    fn values_stay_sharp_where_the_formulas_cancel() {
        with_solver("space [1, t, sinh(44.5 * t), cosh(44.5 * t)]; construct bernstein;", |solver| {
            for (t, _, row) in
                values(solver, &Ranges::new(solver).unwrap(), &[]).unwrap().into_iter().step_by(3)
            {
                let x = 44.5 * (1.0 - t);
                assert!((row[0] - (x.sinh() - x) / (44.5_f64.sinh() - 44.5)).abs() < 1e-14, "t = {t}");
            }
        });
    }
}
