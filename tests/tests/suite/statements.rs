//! A spec's own statements: relations, `partial` and `where`. True ones are proved, and planted faults are found.

use basis_compiler::Code::{Inconsistent, Syntax, Undefined, Unverified};
use basis_core::{Claim, Grade};
use proptest::prelude::*;

use crate::support::{assert_refused, compile, seeded};

/// The quadratic H-Bézier functions (Miura et al. 2025), which are 0/0 at a = 0.
const H_BEZIER: &str =
    "param a = 1 where 0 <= a <= 3; space [1, sinh(a * t), cosh(a * t)]; construct bernstein;";
const TWO: &str = "param p = 1 where 1 <= p <= 2; param q = 1 where 0 <= q <= 3; define { f(t) = p * t + q * t^2; g(t) = 1 - f(t); }";

#[track_caller]
fn assert_proved(basis: &str, statement: &str) {
    let compiled = compile(&format!("{basis} verify {statement};"));
    let found: Vec<_> =
        compiled.certificate().statements.iter().map(|found| (&*found.text, found.grade)).collect();
    assert_eq!(found, [(statement, Grade::Proved)]);
}

#[track_caller]
fn assert_false(basis: &str, statement: &str, phrases: &[&str]) {
    assert_refused(&format!("{basis} verify {statement};"), Unverified, phrases);
}

#[test]
fn each_form_of_relation_is_proved() {
    for statement in [
        "b1(t)^2 = 2 * (1 + cosh(a)) * b0(t) * b2(t)",
        "b0(t) = b2(1 - t)",
        "0 <= b1(t) <= 1",
        "abs(b0(t) - b2(t)) <= 1",
        "D(b2, 2)(t) >= 0",
        "integral(b0(s), s, 0, 1) <= 1 / 3",
        "partial(b1(t), a) >= 0",
        "D(b1)(t) >= 0 where t <= 1 / 2",
        "b1(t) = 2 * t * (1 - t) where a = 0",
        "D(b0)(0) = -a / tanh(a / 2) where a >= 1",
    ] {
        assert_proved(H_BEZIER, statement);
    }
}

#[test]
fn partial_goes_through_equations_special_functions_and_unbounded_ranges() {
    let solved = "param p = 1 where 1 <= p <= 2; space [1, exp(p * t)]; solve f, g { f(0) = 0; f(1) = 1; g(t) = 1 - f(t); }";
    assert_proved(solved, "partial(f(t), p) = (t * exp(p * t) - exp(p) * f(t)) / (exp(p) - 1)");
    assert_false(solved, "partial(f(t), p) = t * exp(p * t) / (exp(p) - 1)", &["differs from"]);
    let unbounded = "param w = 2 where w >= 1; define { f(t) = t / w; g(t) = 1 - f(t); }";
    assert_proved(unbounded, "partial(f(t), w) = -t / w^2");
    let elliptic = "param k = 0.5 where 0.2 <= k <= 0.6; define { f(t) = sn(t, k); g(t) = 1 - f(t); }";
    assert_proved(elliptic, "partial(f(t), k) <= 0");
}

#[test]
fn a_refuted_relation_shows_both_sides_and_the_usual_misprints() {
    assert_false(TWO, "f(t) <= 4", &["at t = 1 for p = 2, q = 3", "`f(t)` = 5 is above 4"]);
    assert_false(TWO, "D(g)(0) = p", &["differ only in their sign"]);
    assert_false(TWO, "D(f)(0) = pi * p / 2", &["`D(f)(0)` is 2 / pi times `pi * p / 2`"]);
    assert_false(TWO, "f(t) = e * (1 - g(t))", &["is 0.3678794412 times"]);
    assert_false(TWO, "f(1) = p + q + 1e-40", &["by 1e-40"]);
    assert_false(H_BEZIER, "b1(t) = 3 * t * (1 - t) where a = 0", &["for a = 0", "2 / 3 times"]);
}

#[test]
fn conditions_mean_what_they_say_at_their_ends() {
    assert_proved(TWO, "f(1) <= 3 where q <= 1");
    assert_false(TWO, "f(1) <= 3 where q <= 1 + 1e-12", &[]);
    assert_proved(TWO, "f(1) = 3 where q = 3 - p");
    // The tie leaves p <= 1.5, since q is at most 3.
    assert_proved(TWO, "D(f)(0) <= 1.5 where q = 2 * p");
    assert_false(TWO, "D(f)(0) <= 1.499999 where q = 2 * p", &["for p = 1.499999", "is above 1.499999"]);

    let step = "define { f(t) = if t < 0.5 { 0 } else { 1 }; g(t) = 1 - f(t); }";
    assert_proved(step, "f(t) = 0 where t < 0.5");
    assert_false(step, "f(t) = 0 where t <= 0.5", &[]);
    assert_false(TWO, "f(t) + g(t) = if t < 1 { 1 } else { 2 }", &[]);

    let open = "param a = 1 where 0 < a <= 1; define { f(t) = sin(a * t) / sin(a); g(t) = 1 - f(t); }";
    assert_proved(open, "f(t) = t where a = 0");
    assert_refused(&format!("{open} verify f(t) = t where a <= 0;"), Inconsistent, &["nothing meets"]);
}

#[test]
fn conditions_that_nothing_meets_make_no_claim_true() {
    for conditions in
        ["p >= 3", "p > 2", "p >= 1.5, p < 1.5", "t > 1", "q = p + 3", "q = p, q <= 0.5", "1 = 2"]
    {
        assert_refused(
            &format!("{TWO} verify f(t) = 7 where {conditions};"),
            Inconsistent,
            &["nothing meets"],
        );
    }
}

#[test]
fn a_named_claim_under_where_is_not_graded_as_if_it_held_everywhere() {
    let compiled = compile(&format!("{TWO} verify nonnegative where p = 1, q = 0;"));
    assert_eq!(compiled.certificate().grade(Claim::Nonnegative), None);
    assert_eq!(compiled.certificate().statements[0].grade, Grade::Proved);
    // The run time clamps only a basis that is nonnegative throughout.
    assert_eq!(crate::support::at(&compiled.functions(&[2.0, 0.0]).unwrap(), 0, 1.0)[1].round(), -1.0);
}

#[test]
fn a_statement_that_means_nothing_is_refused() {
    assert_refused(&format!("{TWO} verify f(t + 1) >= 0;"), Undefined, &["outside its domain"]);
    assert_refused(&format!("{TWO} verify f(t) / (t - 0.3) >= -1e9;"), Undefined, &["zero"]);
    assert_refused(&format!("{TWO} verify f(t) > 0;"), Syntax, &["name a margin"]);
    assert_refused(&format!("{TWO} verify partial(f(t), t) >= 0;"), Syntax, &["not a parameter"]);
    assert_refused(&format!("{TWO} verify f(t) >= 0 where p + q <= 2;"), Syntax, &["no condition"]);
}

/// Statements that are true if `BUMP` is 0, and false by about 1e-15 where it is 1. The functions have no bump.
const PLANTED: [&str; 6] = [
    "f(t) + g(t) = 1 + 1e-15 * BUMP",
    "f(t) + 1e-15 * BUMP <= p * t + q * t^2 + 5e-16",
    "abs(f(t) + g(t) - 1 - 1e-15 * BUMP) <= 5e-16",
    "partial(f(t), q) = t^2 + 1e-15 * BUMP",
    "f(t) = p * t + 1e-15 * BUMP where q = 0",
    "f(t) = p * (t + t^2) + 1e-15 * BUMP where q = p, t >= 0.01",
];

#[test]
fn without_its_fault_each_statement_is_proved() {
    PLANTED.iter().for_each(|statement| assert_proved(TWO, &statement.replace("BUMP", "0")));
}

#[test]
fn a_narrow_fault_is_found_in_each_kind_of_statement() {
    for (statement, (variable, place)) in
        PLANTED.iter().flat_map(|statement| [("t", 0.7183), ("p", 1.7183)].map(|at| (statement, at)))
    {
        let bump = format!("exp(-(({variable} - {place}) * 1e4)^2)");
        let near = format!("{variable} = {:.2}", place - 0.005);
        let error = crate::support::spec(&format!("{TWO} verify {};", statement.replace("BUMP", &bump)))
            .compile()
            .expect_err(statement);
        let found = &error.diagnostics()[0];
        assert!(found.code() == Unverified && found.message().contains(&near), "{error}");
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn a_bound_is_told_from_one_that_is_slightly_too_tight(thousandths in 100..900, digits in 6..20) {
        // t·(2c − t) has its peak c² at t = c.
        let c = format!("({thousandths} / 1000)");
        let basis = format!("define {{ f(t) = t * (2 * {c} - t); g(t) = 1 - f(t); }}");
        assert_proved(&basis, &format!("f(t) <= {c}^2"));
        assert_false(&basis, &format!("f(t) <= {c}^2 - 1e-{digits}"), &["is above"]);
    }
}

#[test]
fn a_pole_at_an_end_of_a_range_does_not_hide_a_fault() {
    let arc = "param p = 1 where 0 < p <= 3; domain [0, p]; space [1, sin(t), cos(t)]; construct bernstein;";
    let far = "param p = 2 where p >= 1; define { a(t) = 1 - b(t); b(t) = t + t * (1 - t) / p; }";
    for (basis, statement) in [(arc, "D(b1)(0) <= 20"), (far, "p <= 5"), (far, "p * b(t) <= 1e6")] {
        assert_refused(&format!("{basis} verify {statement};"), Unverified, &["p = "]);
    }
}

#[test]
fn a_relation_must_hold_at_a_jump_itself() {
    let step = "define { a(t) = 1 - b(t); b(t) = if t < 1 / 3 { 0 } else { 1 }; }";
    for statement in [
        "b(t / 3) = 0",
        "b(t) + b(2 / 3 - t) <= 1 where t <= 2 / 3",
        "b(4 / 3 * t * (1 - t)) = 0",
        "(if t == 1 / 7 { 1 } else { 0 }) <= 0",
    ] {
        assert_refused(&format!("{step} verify {statement};"), Unverified, &[]);
    }
    assert_proved(step, "b(t / 3) = 0 where t < 1");
    assert_proved(step, "b(t) + b(2 / 3 - t) >= 1 where t <= 2 / 3");
}

#[test]
fn an_integral_may_take_the_functions_only_in_their_domain() {
    let line = "define { a(t) = 1 - t; b(t) = t; }";
    assert_refused(
        &format!("{line} verify integral(b(8 * s * (1 - s)), s, 0, 1) = 4 / 3;"),
        Undefined,
        &["domain"],
    );
    assert_proved(line, "integral(b(4 * s * (1 - s)), s, 0, 1) = 2 / 3");
}
