//! The tests that travel with a generated type: the emitted code against the high-precision solution.

use std::fmt::Write;

use super::data::{list, number};
use crate::compiled::Compiled;
use crate::number::Ball;
use crate::solve::Ranges;
use crate::solve::system::{known_values, sample_point};
use crate::solve::{Failure, Point, Solver};
use crate::verify::{reference_values, rounded};

/// What the tests expect at one set of parameter values.
#[derive(Clone)]
pub(crate) struct Expectation {
    parameters: Vec<f64>,
    /// A `t`, an order of derivative, and each function's value.
    values: Vec<(f64, usize, Vec<f64>)>,
    /// Each equation's text, and its terms and right side as Rust.
    equations: Vec<(String, String)>,
}

/// Expectations at the first anchor and the last, where they are in range.
pub(crate) fn expectations(
    solver: &Solver,
    anchors: &[Point],
    ranges: &Ranges,
) -> Result<Vec<Expectation>, Failure> {
    let in_range = |point: &&Point| {
        ranges.parameters.iter().zip(*point).all(|(parameter, value)| parameter.check(value.to_f64()).is_ok())
    };
    let fallback = ranges.generic();
    let mut usable = anchors.iter().filter(in_range);
    let points = [Some(usable.next().unwrap_or(&fallback)), usable.next_back()];
    let expectation = |(index, point): (usize, &Point)| {
        let (parameters, point) = rounded(point);
        let mut values = Vec::new();
        for (t, orders) in reference_values(solver, &point, 4)? {
            values.extend(
                orders
                    .iter()
                    .enumerate()
                    .map(|(order, row)| (t, order, row.iter().map(Ball::to_f64).collect())),
            );
        }
        Ok(Expectation {
            parameters,
            values,
            equations: if index == 0 { equations(solver, &point)? } else { Vec::new() },
        })
    };
    points.into_iter().flatten().enumerate().map(expectation).collect()
}

/// The equations that the emitted functions can be asked about: up to order 2, and inside the domain.
fn equations(solver: &Solver, point: &[Ball]) -> Result<Vec<(String, String)>, Failure> {
    let (problem, evaluator) = (solver.problem, solver.evaluator(point, 191));
    let t = sample_point(problem, &evaluator, 0).with_bits(53).centre().with_bits(191);
    let value = |node| Ok::<_, Failure>(known_values(&evaluator, &[node], &t)?[0].to_f64());
    let domain = value(problem.domain[0])?..=value(problem.domain[1])?;
    let mut equations = Vec::new();
    for equation in problem.equations.iter().filter(|_| problem.raising.is_none()) {
        let mut terms = Vec::new();
        for term in equation.terms.iter().filter(|term| term.order <= 2) {
            let at = value(term.at)?;
            terms.extend(domain.contains(&at).then_some(format!(
                "({}, {}, {}, {})",
                number(value(term.factor)?),
                term.function,
                term.order,
                number(at)
            )));
        }
        if terms.len() == equation.terms.len() {
            equations.push((
                equation.text.clone(),
                format!("&[{}], {}", terms.join(", "), number(value(equation.right)?)),
            ));
        }
    }
    Ok(equations)
}

pub(super) fn emit(compiled: &Compiled, core: &str) -> String {
    let name = compiled.name();
    let make = |expectation: &Expectation| match &expectation.parameters[..] {
        [] => format!("&<{name} as ::core::default::Default>::default()"),
        values => format!("&{name}::new({}).expect(\"in range\")", list(values.iter().copied())),
    };
    let (mut sums, mut equations, mut values) = (String::new(), String::new(), String::new());
    for expectation in &compiled.expectations {
        let basis = make(expectation);
        if compiled.approximation.shape.sum_to_one {
            _ = writeln!(sums, "    {core}::__v1::assert_sum_to_one({basis});");
        }
        if !expectation.equations.is_empty() {
            _ = writeln!(
                equations,
                "    // Each term is (factor, function, order of derivative, t).\n    {core}::__v1::assert_equations({basis}, &["
            );
            expectation
                .equations
                .iter()
                .for_each(|(text, sides)| _ = writeln!(equations, "        ({text:?}, {sides}),"));
            equations += "    ]);\n";
        }
        _ = writeln!(values, "    {core}::__v1::assert_values({basis}, &[");
        expectation.values.iter().for_each(|(t, order, row)| {
            _ = writeln!(values, "        ({}, {order}, [{}]),", number(*t), list(row.iter().copied()))
        });
        values += "    ]);\n";
    }
    let tests =
        [("sums_to_one", sums), ("meets_its_constraints", equations), ("matches_reference_values", values)];
    let (mut calls, mut bodies) = (String::new(), String::new());
    for (title, body) in tests.into_iter().filter(|(_, body)| !body.is_empty()) {
        _ = writeln!(calls, "    #[test] fn {title}() {{ Checks::{title}(); }}");
        _ = writeln!(bodies, "    fn {title}() {{");
        body.lines().for_each(|line| _ = writeln!(bodies, "    {line}"));
        bodies += "    }\n";
    }
    // The bodies stand outside the module, since it cannot name a type that is local to a function.
    format!(
        "
#[cfg(test)]
#[rustfmt::skip]
#[allow(dead_code, non_snake_case, unnameable_test_items)]
mod {name}_tests {{
    pub(super) struct Checks;
{calls}}}

#[cfg(test)]
#[rustfmt::skip]
#[allow(dead_code, clippy::approx_constant, clippy::excessive_precision, clippy::too_many_lines, clippy::unreadable_literal)]
impl {name}_tests::Checks {{
{bodies}}}
"
    )
}
