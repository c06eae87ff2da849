//! `for`, indices, `sum`, `product`, `if` on constants, recursion and copies.

use basis_catalog::Cubic;
use basis_compiler::Code::{Limit, Syntax, Unknown};
use basis_compiler::Spec;
use basis_core::Basis;
use proptest::prelude::*;

use crate::support::{alone, assert_close, assert_follows, assert_refused, at, compile, grid, seeded};

fn follows(statements: &str, expected: impl Fn(f64) -> f64) {
    assert_follows(&compile(statements).functions(&[]).unwrap(), expected);
}

#[test]
fn every_way_to_write_the_cubic_gives_it() {
    for statements in [
        "define { b[i](t) = binomial(3, i) * t^i * (1 - t)^(3 - i) for i in 0..=3; }",
        "space [t^i for i in 0..=3]; construct bernstein;",
        "let B(n, i) = if i < 0 { 0 } else if i > n { 0 } else if n == 0 { 1 } else { (1 - t) * B(n - 1, i) + t * B(n - 1, i - 1) };
        define { b[i](t) = B(3, i) for i in 0..=3; }",
        "let p[0] = 1; let p[k] = t * p[k - 1] for k in 1..=3;
        define { b[i](t) = sum((-1)^(k - i) * binomial(3, k) * binomial(k, i) * p[k] for k in i..=3) for i in 0..=3; }",
        "space [1, t^k for k in 1..=3, t^k for k in 4..=3];
        solve b[i] for i in 0..=3 {
            D(b[i], r)(0) = 0 for i in 0..=3 for r in 0..=i - 1;
            b[i](t) = b[3 - i](1 - t) for i in 0..=1;
            sum(b[i](t) for i in 0..=3) = 1;
        }",
    ] {
        let basis = compile(statements);
        assert_eq!(basis.function_names(), ["b0", "b1", "b2", "b3"]);
        grid(8).for_each(|t| assert_close(&at(&basis.functions(&[]).unwrap(), 0, t), &Cubic::default().eval(t), 1e-15));
    }
}

#[test]
fn empty_sums_and_products_and_wide_binomials_have_their_usual_values() {
    follows(
        &alone("sum(t for i in 1..=0) + product(t for i in 1..=0) + binomial(3, 4) + binomial(3, -1)"),
        |_| 1.0,
    );
    follows(&alone("2 * sum(t - i for i in 1..=2)^2"), |t| 2.0 * (2.0 * t - 3.0).powi(2));
    follows(&alone("binomial(1 / 2, 2) + max(i * t for i in -1..=2)"), |t| 2.0 * t - 0.125);
}

#[test]
fn an_index_may_come_from_a_function_and_be_negative_or_several() {
    let lets = "let g(n) = if n == 0 { 1 } else { n * g(n - 1) }; let last(n) = n - 1; let c[i, j] = 10 * i + j for i in -1..=1 for j in 0..=5;";
    follows(&format!("{lets} {}", alone("c[-1][last(g(3))] * t + cm1_0")), |t| -5.0 * t - 10.0);
}

#[test]
fn a_condition_may_be_on_any_constant() {
    follows(&alone("if sqrt(2) < pi / 2 != 1 { t } else { 1 / 0 }"), |t| t);
}

#[test]
fn an_argument_hides_an_index_or_a_constant_of_its_name() {
    let lets = "let n = 2; let g(n) = if n < 0.5 { n } else { 1 - n };";
    follows(&format!("{lets} {}", alone("g(t) + sum(integral(s, s, 0, t) for s in 1..=n)")), |t| {
        t.min(1.0 - t) + t * t
    });
}

#[test]
fn a_released_spec_keeps_its_own_meaning_of_every_new_word() {
    let lets = "let if = 2; let for = 3; let in = 5; let else = 7; let gamma = 11; let sum(x) = x + 1; let abs(x) = 2 * x;
        let max(x) = 3 * x; let binomial(x) = abs(x); let tan(x) = tan(0 * x) + besselj(0, 0 * x);";
    let formula = "if * for + in * else + gamma + sum(t) + binomial(-t) + max(t) + tan(t)";
    follows(&format!("{lets} {}", alone(formula)), |t| 54.0 + 2.0 * t);
}

#[test]
fn a_copy_replaces_constants_and_fixes_parameters() {
    let text = "basis A { let n = 1; param p[i] = 0 where 0 <= p[i] <= 1 for i in 1..=2; define { a(t) = p[1] * t^n + p[2]; b(t) = 1 - a(t); } }
        basis B = A { n = 3, p[2] = 2 };
        basis C = B { p1 = n / 4, n = 2 };";
    let bases = Spec::new("copies", text).compile().unwrap();
    assert_eq!(bases[1].parameters().len(), 1);
    assert_follows(&bases[1].functions(&[0.5]).unwrap(), |t| 0.5 * t.powi(3) + 2.0);
    assert_follows(&bases[2].functions(&[]).unwrap(), |t| 0.5 * t * t + 2.0);
}

#[test]
fn a_mistake_in_a_copy_names_it_and_one_in_the_original_comes_once() {
    let errors = |copy: &str, body: &str| {
        let text = format!(
            "basis A {{ let n = 1; define {{ a(t) = {body}; b(t) = 1 - a(t); }} }} basis B = {copy};"
        );
        let error = Spec::new("copies", &text).compile().unwrap_err();
        error.diagnostics().iter().map(|error| error.message().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(errors("A { n = 0 }", "t / n"), ["this divides by zero at t = 0.2137428692 (in `B`)"]);
    assert_eq!(errors("A { n = 2 }", "x"), ["unknown name `x`"]);
    assert_eq!(errors("A { m = 2 }", "t"), ["there is no constant or parameter `m` to set (in `B`)"]);
    assert_eq!(errors("Z { n = 2 }", "t"), ["unknown basis `Z`"]);
}

#[test]
fn an_error_in_a_repeat_names_the_index_and_comes_once() {
    assert_refused("define { b[i](t) = x * t for i in 2..=5; }", Unknown, &["`x` (with i = 2)"]);
    assert_refused(
        "let c[i] = 1 for i in 0..=2; define { b[i](t) = c[i + 1] for i in 0..=4; }",
        Unknown,
        &["`c3` (with i = 2)"],
    );
    assert_refused(
        "let c[i / 2] = 1 for i in 0..=4; define { b(t) = c[7]; }",
        Syntax,
        &["this is 1/2 (with i = 1)"],
    );
    assert_refused(
        &alone("sum(t / (i - 2) for i in 0..=3)"),
        basis_compiler::Code::Undefined,
        &["(with i = 2)"],
    );
}

#[test]
fn malformed_families_are_named() {
    for (statements, phrases) in [
        ("space [t^i for i in 0..3]; construct bernstein;", &["`0..=3`", "`0..=3 - 1`"][..]),
        ("param n = 2 where 1 <= n <= 3; space [t^i for i in 0..=n]; construct bernstein;", &["no `param`"]),
        ("define { a(t) = if t < 0.5 { 1 }; b(t) = 0; }", &["else { 0 }"]),
        ("define { a(t) = if t = 0.5 { 1 } else { 0 } * 2; b(t) = 0; }", &["a comparison"]),
        ("define { a[t](t) = 1 for t in 0..=1; }", &["cannot be an index"]),
        ("define { a[i](t) = 1 for i in 1..=0; }", &["at least one function"]),
    ] {
        assert_refused(statements, Syntax, phrases);
    }
}

#[test]
fn endless_expansion_is_refused() {
    for (statements, phrase) in [
        ("let g(n) = n * g(n - 1);", "never ends"),
        ("let g(n) = if n == 0 { 1 } else { g(n + 1) };", "levels deep"),
        ("let g(n) = if n == 0 { 1 } else { g(n) };", "same constants"),
        ("let g(n) = sum(1 for i in 0..=1e9);", "at most 1024 values"),
        ("let g(n) = sum(1 for i in 1..=999 for j in 1..=999 for k in 1..=999);", "200000 parts"),
    ] {
        assert_refused(&format!("{statements} {}", alone("g(1)")), Limit, &[phrase]);
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn a_recursion_gives_the_chebyshev_polynomials(degree in 0..14_u32) {
        let recursion = "let T(n, x) = if n < 2 { x^n } else { 2 * x * T(n - 1, x) - T(n - 2, x) };";
        let functions = compile(&format!("{recursion} {}", alone(&format!("T({degree}, cos(t))")))).functions(&[]).unwrap();
        assert_follows(&functions, |t| (f64::from(degree) * t).cos());
    }
}
