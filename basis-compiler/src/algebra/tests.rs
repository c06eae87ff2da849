//! The algebra against the evaluator, which shares none of its laws.

use proptest::prelude::*;
use proptest::sample::select;

use super::{Aim, Known};
use crate::common::limits::Work;
use crate::driver::setup::with_work;
use crate::number::{Ball, Number, Precise};
use crate::solve::Ranges;
use crate::special::{Kind, TABLE};
use crate::testing::{seeded, try_problem};

const BITS: u32 = 255;

/// Each is zero for all X and Y, and for K, P and Q between 0 and 1. `C` stands for a coefficient 1.
const IDENTITIES: &[&str] = &[
    "sin(X)^2 + C * cos(X)^2 - 1",
    "sin(X + Y) - sin(X) * cos(Y) - C * cos(X) * sin(Y)",
    "cos(2 * X) - 1 + 2 * C * sin(X)^2",
    "cos(X + pi / 3) + cos(X - pi / 3) - C * cos(X)",
    "sin(pi - X) + cos(pi / 2 - X) - 2 * C * sin(X)",
    "tan(P) * cos(P) - C * sin(P)",
    "exp(X + Y) - C * exp(X) * exp(Y)",
    "cosh(X)^2 - sinh(X)^2 - C",
    "tanh(X) + C * tanh(-X)",
    "sinh(2 * X) * sech(X) - 2 * C * sinh(X)",
    "exp(ln(P)) + ln(exp(K)) - C * P - K",
    "sqrt(P)^2 - C * P",
    "sqrt(4 * (1 + X^2)) - 2 * C * sqrt(1 + X^2)",
    "sqrt(6) - C * sqrt(2) * sqrt(3)",
    "cbrt(P)^3 + cbrt(-Q) + cbrt(Q) - C * P",
    "(1 + P)^(a + 1) - C * (1 + P) * (1 + P)^a",
    "sin(asin(P)) + cos(acos(Q)) - P - C * Q",
    "acos(-P) + acos(P) - C * pi",
    "atan(1) + atan(X) + atan(-X) - C * pi / 4",
    "sinh(asinh(X)) - X + cosh(acosh(2 + P)) - C * (2 + P)",
    "atanh(P) + C * atanh(-P) + erf(X) + erf(-X)",
    "gamma(1 / 2)^2 - C * pi",
    "sn(X, K)^2 + C * cn(X, K)^2 - 1",
    "dn(X, K)^2 + (K * sn(X, K))^2 - C",
    "sn(ellipk(K) - t, K) - C * cd(t, K)",
    "am(ellipk(K), K) + jacobi_epsilon(ellipk(K), K) - pi / 2 - C * ellipe(K)",
    "integral(s * exp(s), s, 0, X) - (X - 1) * exp(X) - C",
    "integral(sin(s) * cos(s), s, 0, X) - C * sin(X)^2 / 2",
];

/// Sums of multiples of the variables, and of the values at which functions are known.
fn argument() -> impl Strategy<Value = String> {
    let parts = vec!["t", "a", "b", "a * t", "1", "pi", "ellipk(a)", "(t - b)"];
    let multiples = vec!["1", "-1", "2", "-2", "3", "1 / 2", "-1 / 2", "1 / 3", "1 / 4", "1 / 6"];
    let term =
        (select(multiples), select(parts)).prop_map(|(multiple, part)| format!("({multiple}) * {part}"));
    prop_oneof![1 => Just("0".into()), 12 => prop::collection::vec(term, 1..3).prop_map(|terms| terms.join(" + "))]
}

/// Calls of every function that has values of its own, alone and in one another.
fn expression() -> impl Strategy<Value = String> {
    let is_primitive = |kind: &Kind| matches!(kind, Kind::Primitive { .. });
    let rows = TABLE.iter().filter(|row| is_primitive(&row.kind) && !row.name.starts_with("__"));
    let call = |name: &str, arguments: &[&str]| format!("{name}({})", arguments.join(", "));
    let argument_of = |name: &&str| if *name == "x" { "X" } else { "K" };
    let mut calls: Vec<String> =
        rows.map(|row| call(row.name, &row.arguments.iter().map(argument_of).collect::<Vec<_>>())).collect();
    calls.extend(["X^(K - 1 / 2)", "X^2", "sqrt(X^2)", "(1 + K)^X", "besselj(1, X)"].map(String::from));
    argument().prop_recursive(2, 4, 2, move |inner| {
        let constant = select(vec!["a", "a", "b", "0", "1", "(1 / 2)"]);
        let called = (select(calls.clone()), inner.clone(), constant)
            .prop_map(|(call, x, constant)| call.replace('X', &format!("({x})")).replace('K', constant));
        let joined = (inner.clone(), select(vec!["+", "*", "/"]), inner);
        prop_oneof![4 => called, 1 => joined.prop_map(|(a, sign, b)| format!("({a}) {sign} ({b})"))]
    })
}

/// Whether the algebra calls a formula zero, and at a point the values of the formula and of its form.
fn both_ways(formula: &str, [a, b, t]: [f64; 3]) -> Option<Known<(bool, [Ball; 2])>> {
    let ranges = "param a = 0.5 where 0.1 <= a <= 0.9; param b = 0.5 where -0.9 <= b <= 0.9;";
    let problem = try_problem(&format!("{ranges} define {{ f(t) = {formula}; g(t) = 1; }}")).ok()?;
    with_work(&problem, Work::for_table(), |solver| {
        let evaluator = solver.evaluator(&[a, b].map(|value| Ball::new(value, BITS)), BITS);
        let (node, t) = (problem.generators[0].node, Ball::new(t, BITS));
        let ranges = Ranges::new(solver).ok().filter(|_| problem.segments() == 1)?;
        Some(solver.exactly(&ranges, Aim::Proof, Work::of(30_000), |forms| {
            let form = forms.of(node, 0)?;
            forms.algebra.setting.t = t.clone();
            let written = evaluator.values(&[node], &evaluator.position(&t)).swap_remove(0);
            Ok((form.is_zero(), [written, forms.algebra.value(&form, &evaluator)]))
        }))
    })
}

fn point() -> impl Strategy<Value = [f64; 3]> {
    [0.1..0.9, -0.9..0.9, 0.01..0.99]
}

#[test]
fn a_form_has_the_values_of_its_formula() {
    let compared = std::cell::Cell::new(0);
    proptest!(seeded(1500), |(formula in expression(), point in point())| {
        if let Some(Ok((_, [written, form]))) = both_ways(&formula, point) {
            prop_assert!(!written.sub(&form).is_nonzero(), "{formula}");
            compared.set(compared.get() + usize::from(written.sub(&form).magnitude() < 1e-40));
        }
    });
    assert!(compared.get() > 700, "{}", compared.get());
}

#[test]
fn a_normal_form_does_not_forget_a_sign() {
    for formula in
        ["sqrt(b^2) - b", "sqrt((b * t)^2) - b * t", "(b^2)^(1 / 2) - b", "asin(sin(4 * a)) - 4 * a"]
    {
        assert!(!matches!(both_ways(formula, [0.5; 3]).unwrap(), Ok((true, _))), "{formula}");
    }
    assert!(both_ways("sqrt(a^2) - a", [0.5; 3]).unwrap().unwrap().0);
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn an_identity_is_zero_and_a_changed_one_is_not(
        arguments in [select(vec!["t", "(a * t)", "(2 * t - b)", "(a / 2)"]), select(vec!["b", "(1 - t)", "(3 * a)"])],
        change in select(vec!["(1 + 1e-200)", "(-1)", "(1 + a)"]),
        point in point(),
    ) {
        for identity in IDENTITIES {
            let names = [("X", arguments[0]), ("Y", arguments[1]), ("K", "a"), ("P", "(a / 2 + t / 4)"), ("Q", "(a^2)")];
            let formula = names.iter().fold(identity.to_string(), |formula, (name, value)| formula.replace(name, value));
            let (is_zero, [written, _]) = both_ways(&formula.replace('C', "1"), point).unwrap().unwrap();
            prop_assert!(is_zero && !written.is_nonzero() && written.magnitude() < 1e-40, "{formula}");
            prop_assert!(!both_ways(&formula.replace('C', change), point).unwrap().unwrap().0, "{formula}");
        }
    }
}
