//! What "proved" and "checked" mean at the edges: ends that are no `f64`, short domains, and proofs that stop.

use basis_compiler::Code;
use basis_core::{Claim, Grade};

use crate::support::{assert_close, assert_refused, at, compile, grid};

/// It is zero along the line t = p, where subdivision cannot settle its sign.
const TOUCHING: &str =
    "param p = 0.5 where 0.25 <= p <= 0.75; define { a(t) = erf(t - p)^2; b(t) = 1 - a(t); }";

#[test]
fn a_proof_that_stops_is_graded_checked_and_says_why() {
    let basis = compile(&format!("{TOUCHING} verify nonnegative;"));
    let certificate = basis.certificate();
    assert_eq!(certificate.grade(Claim::Nonnegative), Some(Grade::Checked));
    assert_eq!(certificate.grade(Claim::PartitionOfUnity), Some(Grade::Proved));
    assert!(certificate.remarks.contains("too near to zero"), "{}", certificate.remarks);
}

#[test]
fn prove_accepts_nothing_less_than_a_proof() {
    assert_refused(
        &format!("{TOUCHING} prove nonnegative;"),
        Code::Unverified,
        &["too near to zero", "`verify`"],
    );
    assert_eq!(
        compile(&format!("{TOUCHING} prove;")).certificate().grade(Claim::Accuracy),
        Some(Grade::Proved)
    );
}

#[test]
fn a_released_spec_may_name_something_prove() {
    let basis = compile(
        "let prove = 2; let independent = 1; define { a(t) = t / prove; b(t) = independent - a(t); }",
    );
    assert_eq!(at(&basis.functions(&[]).unwrap(), 0, 1.0), [0.5, 0.5]);
}

#[test]
fn a_degenerate_end_is_proved_and_its_sliver_is_named() {
    let basis = compile(
        "param a = 1 where 0 <= a <= 2; space [1, sinh(a * t), cosh(a * t)]; construct bernstein; prove;",
    );
    assert!(basis.certificate().remarks.contains("degenerate at a = 0"));
    assert_close(&at(&basis.functions(&[0.0]).unwrap(), 0, 0.5), &[0.25, 0.5, 0.25], 8.0 * f64::EPSILON);
}

#[test]
fn an_open_end_is_not_in_range() {
    let c_bezier = |end: &str| {
        format!(
            "param a = 1 where 1 <= a {end} pi; define {{ f(t) = (1 - cos(a * (1 - t))) / (1 - cos(a));
            h(t) = f(1 - t); g(t) = 1 - f(t) - h(t); }} prove independent;"
        )
    };
    assert_refused(&c_bezier("<="), Code::Unverified, &["independent", "3.14159"]);
    assert!(compile(&c_bezier("<")).functions(&[std::f64::consts::PI]).is_err());
}

#[test]
fn an_f64_beyond_the_end_of_a_range_stands_for_that_end() {
    // The nearest `f64` is 2.3e-14 above 1000.1, and the formula would be negative there.
    let basis = compile(
        "param p = 1000 where 1000 <= p <= 1000.1; define { a(t) = 10 * (1000.1 - p) * t; b(t) = 1 - a(t); } prove nonnegative;",
    );
    assert!(basis.certificate().remarks.contains("p = 1000.1 lies beyond the exact end"));
    assert_close(&at(&basis.functions(&[1000.1]).unwrap(), 0, 1.0), &[0.0, 1.0], 8.0 * f64::EPSILON);
    // One step below, the formula is 9.094947017729282e-13 by exact arithmetic.
    let below = at(&basis.functions(&[1000.1_f64.next_down()]).unwrap(), 0, 1.0);
    assert_close(&below[..1], &[9.094_947_017_729_282e-13], 8.0 * f64::EPSILON);
}

#[test]
fn the_bound_holds_on_a_short_domain_where_a_derivative_passes_through_zero() {
    let basis = compile(
        "param w = 1 where 0.5 <= w <= 2; domain [0, 1 / 128];
        define { a(t) = w * 128 * t / (1 + (w - 1) * 128 * t); b(t) = 1 - a(t); } prove;",
    );
    let length = 1.0 / 128.0;
    for (w, u) in [1.0, 1.0 + 1.0 / 1024.0, 2.0].into_iter().flat_map(|w| grid(8).map(move |u| (w, u))) {
        let second = |u: f64| -2.0 * w * (w - 1.0) / (1.0 + (w - 1.0) * u).powi(3) / (length * length);
        let size = second(0.0).abs().max(1.0 / (length * length));
        let found = at(&basis.functions(&[w]).unwrap(), 2, u * length)[0];
        // The formula above rounds four times.
        assert_close(
            &[found],
            &[second(u)],
            (basis.certificate().error_bounds[2] + 4.0) * f64::EPSILON * size,
        );
    }
}

#[test]
fn a_real_power_is_proved_down_to_its_branch_point() {
    let basis = compile(
        "param p = 1 where 0.5 <= p <= 1; define { a(t) = p * t^2.5; b(t) = 1 - a(t); } prove nonnegative;",
    );
    assert_close(&at(&basis.functions(&[0.5]).unwrap(), 2, 0.25)[..1], &[0.9375], 1e-14);
}
