//! Each mistake gets one error that names its cause.

use basis_compiler::Code::{
    Dependent, Inconsistent, Nonlinear, Singular, Syntax, Undefined, Underdetermined, Unknown, Unverified,
};
use basis_compiler::{Diagnostic, Spec};

use crate::support::{assert_refused, compile, jacobi_with, root};

fn pair(first: &str) -> String {
    format!("define {{ a(t) = {first}; b(t) = 1 - a(t); }}")
}

#[test]
fn a_conflict_names_a_smallest_set_of_equations() {
    // Dropping equations one by one would keep the first two with the fourth.
    let equations = "f(0) = 0; f(1) = 1; D(f)(0) = 1; D(f)(1) = 2;";
    assert_refused(
        &format!("space [1, t]; solve f {{ {equations} }}"),
        Inconsistent,
        &["`D(f)(1) = 2` contradicts 1 other equation", "with `D(f)(0) = 1`"],
    );
    assert_refused(
        "space [1, t]; solve f { f(t) = t^2; }",
        Inconsistent,
        &["no functions of this space meet `f(t) = t^2`"],
    );
    assert_refused(
        &jacobi_with("param d = 2 where 1 <= d <= 2; let k = 0.3;", "D(h0)(0) = -d; D(h1)(0) = 2;", ""),
        Inconsistent,
        &["for d = 1"],
    );
}

#[test]
fn missing_equations_are_counted_and_placed() {
    assert_refused(
        "space [1, t]; solve f, g, h { f(0) = 1; f(1) = 0; g(0) = 0; }",
        Underdetermined,
        &["3 degrees of freedom, in `g` and `h`"],
    );
    assert_refused(
        &jacobi_with("param k = 0.3 where 0 <= k <= 0.5;", "", ""),
        Underdetermined,
        &["1 degree of freedom for k = 0.3"],
    );
}

#[test]
fn dependent_generators_get_their_relation() {
    assert_refused(
        "space [1, t, cos(t)^2, cos(2 * t)]; construct bernstein;",
        Dependent,
        &["cos(2 * t) = -1 + 2 * cos(t)^2"],
    );
    assert_refused("space [1 - t, t, 1]; construct bernstein;", Dependent, &["1 = (1 - t) + t"]);
}

#[test]
fn a_singular_system_gets_its_parameter_value() {
    assert_refused(
        &jacobi_with("param k = 0.3 where 0 <= k <= 0.9;", "D(h0)(0) = -2;", ""),
        Singular,
        &["k = 0.802406517"],
    );
    // A double root: the determinant keeps its sign.
    assert_refused(
        "param p = 0 where -1 <= p <= 2; space [1, t]; solve f { (p - 0.7)^2 * f(0) = 1; f(1) = 1; }",
        Singular,
        &["p = 0.7"],
    );
    let two = "param p = 0 where -1 <= p <= 1; param q = 0 where -1 <= q <= 1;";
    assert_refused(
        &format!("{two} space [1, t]; solve f, g {{ (p + q - 1.7) * f(0) = 1; f(1) = 1; g(t) = 1 - f(t); }}"),
        Singular,
        &["p = ", "q = "],
    );
    assert_refused(
        "define { a(t) = t - 1/2; b(t) = t; } integrate 1;",
        Singular,
        &["the integral of `a` is zero"],
    );
}

#[test]
fn redundant_equations_may_rescue_a_point_where_others_fail() {
    compile(
        "param p = 0 where -1 <= p <= 2; space [1, t]; solve f { (p - 0.7) * f(0) = p - 0.7; f(1) = 1; f(0.5) = 1; }",
    );
}

#[test]
fn an_unfit_space_is_told_which_way() {
    assert_refused("space [t, t^2, t^3]; construct bernstein;", Inconsistent, &["no constants"]);
    assert_refused(
        "space [1, t, t^3]; construct bspline;",
        Inconsistent,
        &["not translation-invariant", "`t^3`"],
    );
    assert_refused(
        "domain [0, 4]; space [1, sin(t), cos(t)]; construct bernstein;",
        Unverified,
        &["too long"],
    );
    assert_refused(
        "domain [0, 2 * pi]; space [1, t, sin(t), cos(t)]; construct bernstein;",
        Singular,
        &["too long"],
    );
    assert_refused(
        "param a = 1 where 0 < a <= 7; space [1, t, sin(a * t), cos(a * t)]; construct bernstein;",
        Unverified,
        &["too long", "a = 6.2832"],
    );
}

#[test]
fn poles_and_roots_of_negatives_are_found() {
    assert_refused(&pair("1 / (t - 1/3)"), Undefined, &["divides by zero at t = 0.3333333333"]);
    assert_refused(&pair("1 / (t - 1/3)^2"), Undefined, &["t = 0.3333333333"]);
    assert_refused(&pair("sqrt(t - 0.001)"), Undefined, &["`sqrt` must be not negative"]);
    assert_refused(&pair("ln(t)"), Undefined, &["at t = 0"]);
    assert_refused(&pair("abs(t - 0.5)^1.7"), Undefined, &["no finite derivative of order 2 at t = 0.5"]);
    assert_refused(&pair("sin(t) / t^2"), Undefined, &["divides by zero at t = 0"]);
    assert_refused(&pair("t * ellipk(1.5)"), Undefined, &["a modulus k below 1"]);
    assert_refused(
        &format!("ode y(x) {{ D(y)(x) = y(x)^2; y(0) = 2; }} {}", pair("y(t)")),
        Undefined,
        &["cannot be continued"],
    );
    assert_refused(
        "space [1, t]; solve f { f(0) = 1; f(2) = 1; }",
        Undefined,
        &["2 is outside the domain [0, 1]"],
    );
}

#[test]
fn poles_inside_a_range_are_found() {
    let param = "param p = 0.1 where 0 <= p <= 1;";
    assert_refused(&format!("{param} {}", pair("1e-20 * t / (p - 0.37)")), Undefined, &["for p = 0.37"]);
    assert_refused(
        &format!("{param} {}", pair("1 / ((t - 0.6)^2 + (p - 0.37)^2)")),
        Undefined,
        &["t = 0.6 for p = 0.37"],
    );
    assert_refused(&format!("{param} {}", pair("t / p")), Undefined, &["no limit at this end"]);
    assert_refused(
        &format!("{param} {}", pair("sn(ellipk(p) * t, p)")),
        Undefined,
        &["for p = 1", "no limit at this end"],
    );
}

#[test]
fn a_false_claim_gets_a_witness() {
    assert_refused(
        &jacobi_with("let k = 0.3;", "D(h0)(0) = -3;", "verify nonnegative;"),
        Unverified,
        &["h3(0.16", "= -0.0035"],
    );
    assert_refused(&(pair("t^2") + "verify symmetric;"), Unverified, &["not symmetric", "by 0.5"]);
    assert_refused(
        &(pair("t^2") + "verify linear_precision;"),
        Unverified,
        &["t is not a combination", "by 0.25 at t = 0.5"],
    );
    assert_refused("define { a(t) = t; b(t) = 1 - t + 1e-22 * t; }", Unverified, &["their sum is 1 + 1e-22"]);
    assert_refused(&(pair("(t - 1/3)^2 - 1e-22") + "verify nonnegative;"), Unverified, &["a(0.33333333"]);
    compile(&(pair("(t - 1/3)^2") + "verify nonnegative;"));
}

#[test]
fn a_claim_that_fails_in_a_range_says_from_where() {
    let statements =
        jacobi_with("param k = 0.3 where 0 <= k <= 0.79;", "D(h0)(0) = -2;", "verify nonnegative;");
    assert_refused(&statements, Unverified, &["for k = 0.79", "starts to fail at about k = 0.779"]);
    // True at the default and at both ends, and false only within 1e-6 of one inner point.
    let param = "param p = 0.1 where 0 <= p <= 1;";
    assert_refused(
        &format!("{param} {} verify nonnegative;", pair("(t - 0.6)^2 + sin(p - 0.37)^2 - 1e-12")),
        Unverified,
        &["a(0.6", "p = 0.3"],
    );
    assert_refused(
        &format!("{param} define {{ a(t) = t; b(t) = 1 - t + 1e-15 * sin(10 * pi * p); }}"),
        Unverified,
        &["do not sum to 1"],
    );
    let vanishing = "param p = 1 where -1 <= p <= 2; define { a(t) = (p - 0.3) * t; b(t) = 1 - a(t); } verify linear_precision;";
    assert_refused(
        vanishing,
        Unverified,
        &["t cannot be shown to be a combination of the functions for p = 0.3"],
    );
}

#[test]
fn the_cth_blend_is_nonnegative_just_as_far_as_its_paper_says() {
    let text = std::fs::read_to_string(root().join("specs/cth.basis")).unwrap();
    let check =
        |from: &str, to: &str| Spec::new("cth", &text.replace(from, to)).compile_one(Some("CthNonnegative"));
    assert!(
        check("", "").is_ok()
            && check("-15.613 ", "-15.61337 ").is_ok()
            && check("3.941;", "3.94119;").is_ok()
    );
    for (from, to, onset) in [("-15.613 ", "-15.614 ", "= -15.613"), ("3.941;", "3.942;", "= 3.941")] {
        let error = check(from, to).unwrap_err();
        assert_eq!(error.diagnostics()[0].code(), Unverified);
        assert!(error.to_string().contains(onset), "{error}");
    }
}

#[test]
fn nonlinear_equations_are_told_why() {
    for (equation, cause) in [
        ("f(0) * f(1) = 1", "multiplies"),
        ("1 / f(0) = 1", "divides by"),
        ("sin(f(0)) = 1", "inside an argument"),
        ("f(f(0)) = 1", "inside an argument"),
    ] {
        assert_refused(&format!("space [1]; solve f {{ {equation}; }}"), Nonlinear, &[cause]);
    }
}

#[test]
fn an_unknown_name_gets_the_nearest() {
    assert_refused(&pair("snih(t)"), Unknown, &["did you mean `sinh`?", "test.basis:1:34"]);
    assert_refused(&format!("let alpha = 1; {}", pair("alpah * t")), Unknown, &["did you mean `alpha`?"]);
    assert_refused(&pair("bessel_k(0, t)"), Unknown, &["did you mean `besselk`?"]);
    for other in ["besselh(0, t)", "hyp0f1(1, t)", "erfi(t)", "sinc(t)", "ellipf(t, 0.5)"] {
        assert_refused(&pair(other), Unknown, &["declare it first"]);
    }
    assert_refused(&pair("x"), Unknown, &["the variable is `t`"]);
    assert_refused(&(pair("t") + "verify nonegative;"), Unknown, &["did you mean `nonnegative`?"]);
    assert_refused("space [1, t]; construct bezier;", Unknown, &["bernstein, bspline"]);
}

#[test]
fn malformed_statements_are_named() {
    for (statements, phrase) in [
        ("space [1, t];", "needs a `solve`, `construct` or `define`"),
        ("construct bernstein;", "needs a `space"),
        ("param k = 2 where 0 <= k <= 1; define { a(t) = 1; }", "the default k = 2.0 is outside its range"),
        ("param k = 0 where 0 < k <= 1; define { a(t) = 1; }", "outside its range"),
        ("param k = 1; define { a(t) = 1; }", "where 0 <= k <= 2"),
        ("domain [1, 0]; define { a(t) = 1; }", "must start below its end"),
        (
            "param p = 1 where 1 <= p <= 2; param q = 0 where 0 <= q <= p; define { a(t) = 1; }",
            "cannot depend on a parameter",
        ),
        ("let c = 1; let c = 2; define { a(t) = 1; }", "declared twice"),
        ("define { a(t) = b(t); b(t) = a(t); }", "in terms of itself"),
        ("define { a(t) = sn(t); }", "k is the modulus"),
        (
            "ode y(x) { D(y)(x) = y(2 * x); y(0) = 1; } define { a(t) = y(t); }",
            "only at the equation's variable",
        ),
        ("spaec [1, t]; construct bernstein;", "did you mean `space`?"),
    ] {
        assert_refused(statements, Syntax, &[phrase]);
    }
    assert_refused(
        "ode y(x) { D(y, 2)(x) = y(x); y(0) = 1; } define { a(t) = y(t); }",
        Underdetermined,
        &["order 1"],
    );
}

#[test]
fn independent_errors_come_at_once_and_dependent_ones_not_at_all() {
    let text = "basis A { let c = 1 +; let d = c * nope; space [1, snih(t), d] construct bernstein; }
                basis B { define { a(t) = t^2 - 0.1; b(t) = 1; } verify nonnegative, symmetric; }";
    let error = Spec::new("two", text).compile().unwrap_err();
    let codes: Vec<_> = error.diagnostics().iter().map(Diagnostic::code).collect();
    assert_eq!(codes, [Syntax, Unknown, Unknown, Syntax, Unverified, Unverified, Unverified], "{error}");
}

#[test]
fn a_program_gets_the_place_and_the_help() {
    let text = "basis A {\n  space [1, /* é */ snih(t)];\n  construct bernstein;\n}";
    let error = Spec::new("a", text).compile().unwrap_err();
    let [mistake] = error.diagnostics() else { panic!("{error}") };
    assert_eq!((mistake.line(), mistake.column(), &text[mistake.range()]), (2, 21, "snih"));
    assert_eq!(mistake.helps(), ["did you mean `sinh`?"]);
}
