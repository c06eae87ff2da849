//! What algebra proves, and what it must leave to enclosures.

use basis_compiler::Code;
use basis_core::{Claim, Grade};

use crate::support::{assert_refused, compile};

fn remarks(statements: &str) -> String {
    compile(statements).certificate().remarks.to_string()
}

#[test]
fn an_identity_is_exact_only_where_the_laws_show_it() {
    let known = remarks(
        "define { a(t) = sin(t)^2; b(t) = cos(t)^2; } verify a(2 * t / 3) = (1 - cos(4 * t / 3)) / 2;",
    );
    assert!(known.contains("Algebra proves `partition_of_unity`") && known.contains("4 * t / 3"), "{known}");
    let unknown = compile("define { a(t) = atan(1 + t) * 2 / pi; b(t) = atan(1 / (1 + t)) * 2 / pi; }");
    assert_eq!(unknown.certificate().grade(Claim::PartitionOfUnity), Some(Grade::Proved));
    assert!(!unknown.certificate().remarks.contains("Algebra"));
}

#[test]
fn a_normal_form_is_not_taken_for_the_function() {
    let basis = "param p = 0.5 where -1 <= p <= 1; define { a(t) = t; b(t) = 1 - t; }";
    for relation in ["sqrt(p^2) = p", "(p^2)^1.5 = p^3", "asin(sin(3 * t)) = 3 * t"] {
        assert_refused(&format!("{basis} verify {relation};"), Code::Unverified, &[]);
    }
}

#[test]
fn the_terms_of_a_limit_cancel_exactly() {
    let at_a_place = remarks("define { a(t) = sin(t) / t; b(t) = 1 - a(t); }");
    assert!(!at_a_place.contains("taken to be"), "{at_a_place}");
    let at_an_end = remarks(
        "param a = 1 where 0 <= a <= 2; space [1, t, sinh(a * t), cosh(a * t)]; construct bernstein;",
    );
    assert!(at_an_end.contains("degenerate at a = 0") && !at_an_end.contains("assumes"), "{at_an_end}");
}

#[test]
fn a_pole_that_hides_in_the_sliver_leaves_the_assumption() {
    let hidden = remarks(
        "param a = 1 where 0 <= a <= 2; define { f(t) = (sin(a * t) + 1e-90) / a; g(t) = 1 - f(t); }",
    );
    assert!(hidden.contains("assumes"), "{hidden}");
}

#[test]
fn algebra_does_not_divide_by_what_is_zero_on_half_of_the_line() {
    let statements = "param p = 0.5 where 0 <= p <= 1;
        let g(x) = sqrt(x^2) - x; let whole(x) = integral(exp(g(x) * s), s, 0, 1);
        let f(x) = (whole(x) + (sqrt(x^2) + x)) - whole(x);
        define { b0(t) = 1 - b1(t); b1(t) = f(t + 1) / 2 - 1; } verify D(b1)(t) = 0 where p <= 0.9;";
    assert_refused(statements, Code::Unverified, &["is false"]);
}

#[test]
fn an_exact_identity_still_needs_values() {
    let in_one_branch = "define { a(t) = 1 - b(t); b(t) = if t < 0.5 { sqrt(0.9 - t) } else { t }; }
        verify sqrt(0.9 - t)^2 = 0.9 - t;";
    assert_refused(in_one_branch, Code::Undefined, &[]);
    let steep = "let f(x) = cbrt(x); define { a(t) = 1 - t; b(t) = t; } verify D(f)(t - 0.5) + t = t + D(f)(t - 0.5);";
    assert_refused(steep, Code::Undefined, &[]);
}
