//! The tests that travel with a generated type: the emitted code against the high-precision solution.

use std::fmt::Write;

use super::data::{list, number};
use super::names;
use crate::compiled::{Compiled, Expectation, StatedEquation};

pub(super) fn emit(compiled: &Compiled, core: &str) -> String {
    let name = compiled.name();
    let make = |expectation: &Expectation| match &expectation.parameters[..] {
        [] => format!("&<{name} as ::core::default::Default>::default()"),
        values => format!(
            "&{name}::new({}).expect(\"in range\")",
            names::call(compiled, |index| number(values[index]))
        ),
    };
    let (mut sums, mut equations, mut values) = (String::new(), String::new(), String::new());
    for expectation in &compiled.expectations {
        let basis = make(expectation);
        if compiled.table.shape.sum_to_one {
            _ = writeln!(sums, "    {core}::__v1::assert_sum_to_one({basis});");
        }
        if !expectation.equations.is_empty() {
            _ = writeln!(
                equations,
                "    // Each term is (factor, function, order of derivative, t).\n    {core}::__v1::assert_equations({basis}, &["
            );
            for StatedEquation { text, terms, right } in &expectation.equations {
                let term = |&(factor, function, order, at): &(f64, usize, usize, f64)| {
                    format!("({}, {function}, {order}, {})", number(factor), number(at))
                };
                let terms = terms.iter().map(term).collect::<Vec<_>>().join(", ");
                _ = writeln!(equations, "        ({text:?}, &[{terms}], {}),", number(*right));
            }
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
