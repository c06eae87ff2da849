//! The tests that travel with a generated type: the emitted code against the high-precision solution.

use std::fmt::Write;

use super::data::{list, number};
use super::names;
use crate::compiled::{Compiled, Expectation, Formula, StatedEquation, StatedRelation};

pub(super) fn emit(compiled: &Compiled, core: &str) -> String {
    let name = compiled.name();
    let make = |expectation: &Expectation| match &expectation.parameters[..] {
        [] => format!("<{name} as ::core::default::Default>::default()"),
        values => format!(
            "{name}::new({}).expect(\"in range\")",
            names::call(compiled, |index| number(values[index]))
        ),
    };
    let (mut sums, mut equations, mut values) = (String::new(), String::new(), String::new());
    let mut relations = String::new();
    for expectation in &compiled.expectations {
        let basis = make(expectation);
        if compiled.form.shape().sum_to_one {
            _ = writeln!(sums, "    {core}::__v1::assert_sum_to_one(&{basis});");
        }
        if !expectation.equations.is_empty() {
            _ = writeln!(
                equations,
                "    // Each term is (factor, function, order of derivative, t).\n    {core}::__v1::assert_equations(&{basis}, &["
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
        if !expectation.relations.is_empty() {
            _ = writeln!(relations, "    let value = v3::values({basis});");
            relations.extend(expectation.relations.iter().map(assertion));
        }
        _ = writeln!(values, "    {core}::__v1::assert_values(&{basis}, &[");
        expectation.values.iter().for_each(|(t, order, row)| {
            _ = writeln!(values, "        ({}, {order}, [{}]),", number(*t), list(row.iter().copied()))
        });
        values += "    ]);\n";
    }
    if !relations.is_empty() {
        let legend = "// `value` takes a function, an order of derivative and t.";
        relations = format!("    use {core}::__v3 as v3;\n    {legend}\n{relations}");
    }
    let tests = [
        ("sums_to_one", sums),
        ("meets_its_constraints", equations),
        ("meets_its_relations", relations),
        ("matches_reference_values", values),
    ];
    let (mut calls, mut bodies) = (String::new(), String::new());
    for (title, body) in tests.into_iter().filter(|(_, body)| !body.is_empty()) {
        _ = writeln!(calls, "    #[test] fn {title}() {{ const _: fn() = {title}; Checks::{title}(); }}");
        _ = writeln!(calls, "    const _: fn() = Checks::{title};");
        _ = writeln!(bodies, "    fn {title}() {{");
        body.lines().for_each(|line| _ = writeln!(bodies, "    {line}"));
        bodies += "    }\n";
    }
    // The bodies stand outside the module, since it cannot name a type that is local to a function. There,
    // and without a test harness, the tests do not run: the constants keep them from counting as dead code.
    format!(
        "
#[cfg(test)]
#[rustfmt::skip]
#[allow(non_snake_case, unnameable_test_items)]
mod {name}_tests {{
    pub(super) struct Checks;
{calls}}}

#[cfg(test)]
#[rustfmt::skip]
#[allow(clippy::approx_constant, clippy::excessive_precision, clippy::too_many_lines, clippy::unreadable_literal)]
impl {name}_tests::Checks {{
{bodies}}}
"
    )
}

fn assertion(StatedRelation { text, is_equation, excess }: &StatedRelation) -> String {
    let kind = if *is_equation { "zero" } else { "nonnegative" };
    format!("    v3::assert_{kind}({text:?}, {});\n", expression(excess, 0))
}

/// The formula as Rust, in brackets if its operation binds less tightly than `least_precedence`.
fn expression(formula: &Formula, least_precedence: u8) -> String {
    match formula {
        Formula::Number(value) => format!("v3::number({})", number(*value)),
        Formula::Function { function, order, t } => format!("value({function}, {order}, {})", number(*t)),
        Formula::Operation(sign, operands) => {
            let precedence = u8::from(matches!(sign, '*' | '/'));
            let left = expression(&operands[0], precedence);
            let text = format!("{left} {sign} {}", expression(&operands[1], precedence + 1));
            if precedence < least_precedence { format!("({text})") } else { text }
        }
    }
}
