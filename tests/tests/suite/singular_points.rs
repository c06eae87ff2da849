//! Breaks, 0/0, branch points at an end, and integral conditions, against closed forms.

use std::f64::consts::PI;

use basis_catalog::CubicSpline;
use basis_compiler::Code::{Limit, Unverified};
use basis_core::Basis;
use proptest::prelude::*;

use crate::support::{alone, assert_close, assert_follows, assert_refused, at, compile, grid, seeded};

#[track_caller]
fn follows(statements: &str, expected: impl Fn(f64) -> f64) {
    assert_follows(&compile(statements).functions(&[]).unwrap(), expected);
}

fn sinc(x: f64) -> f64 {
    if x == 0.0 { 1.0 } else { x.sin() / x }
}

#[test]
fn kinks_become_breaks() {
    follows(&alone("abs(cos(7 * t))"), |t| (7.0 * t).cos().abs());
    follows(&alone("max(t^2, 1 / 4, 1 - 3 * t)"), |t| (t * t).max(0.25).max(1.0 - 3.0 * t));
    follows(&alone("min(abs(abs(4 * t - 2) - 1), 0.7)"), |t| ((4.0 * t - 2.0).abs() - 1.0).abs().min(0.7));
    follows(&alone("max((t - 0.3)^2, 0)"), |t| (t - 0.3).powi(2));
}

#[test]
fn a_break_belongs_to_the_right_and_the_certificate_gives_the_smoothness() {
    let basis = compile(&alone(
        "if t <= 1 / 4 { 0 } else if t < 1 / 2 { t } else if t < 3 / 4 { 1 - t } else { 1 - t + (t - 3 / 4)^3 }",
    ));
    let functions = basis.functions(&[]).unwrap();
    assert_close(&[0.25_f64.next_down(), 0.25].map(|t| at(&functions, 0, t)[0]), &[0.0, 0.25], 1e-15);
    assert_close(&[0.5_f64.next_down(), 0.5].map(|t| at(&functions, 1, t)[0]), &[1.0, -1.0], 1e-14);
    let remarks = &basis.certificate().remarks;
    for remark in
        ["At t = 0.25 the functions jump", "t = 0.5 the functions are C0", "t = 0.75 the functions are C2"]
    {
        assert!(remarks.contains(remark), "{remarks}");
    }
}

#[test]
fn the_cubic_b_spline_comes_from_its_recursion_and_from_convolution() {
    let by_recursion = "let N(i, k) = if k > 0 { ((t - i) * N(i, k - 1) + (i + k + 1 - t) * N(i + 1, k - 1)) / k } else if i <= t < i + 1 { 1 } else { 0 };
        domain [0, 2]; define { b[i](t) = N(i - 3, 3) for i in 0..=4; } prove nonnegative, symmetric, linear_precision, independent;";
    let by_convolution = "let hat(x) = max(0, 1 - abs(x)); let bell(x) = integral(hat(s), s, x - 1 / 2, x + 1 / 2);
        domain [0, 2]; define { b[i](t) = integral(bell(u), u, t + 1 / 2 - i, t + 3 / 2 - i) for i in 0..=4; } prove nonnegative;";
    for functions in
        [by_recursion, by_convolution].map(|statements| compile(statements).functions(&[]).unwrap())
    {
        for t in grid(8) {
            assert_close(&at(&functions, 0, t)[..4], &CubicSpline::default().eval(t), 2e-15);
            assert_close(&at(&functions, 0, t + 1.0)[1..], &CubicSpline::default().eval(t), 2e-15);
        }
    }
}

#[test]
fn pieces_pass_through_derivatives_equations_and_spaces() {
    follows(&format!("let g(x) = abs(x - 0.5)^3; {}", alone("D(g, 2)(t)")), |t| 6.0 * (t - 0.5).abs());
    let equation = "ode y(x) { D(y)(x) = if x < 0.4 { y(x) } else { -2 * y(x) }; y(1) = 1; }";
    follows(&format!("{equation} {}", alone("y(t)")), |t| {
        if t < 0.4 { (t + 0.8).exp() } else { (2.0 - 2.0 * t).exp() }
    });
    let powell_sabin = "space [1, t, t^2, max(t - 0.5, 0)^2]; solve a, b { a(0) = 1; a(1) = 0; D(a)(0) = 0; D(a)(1) = 0; b(t) = 1 - a(t); }";
    follows(powell_sabin, |t| if t < 0.5 { 1.0 - 2.0 * t * t } else { 2.0 * (1.0 - t).powi(2) });
}

#[test]
fn a_claim_that_fails_on_one_short_piece_is_refuted() {
    let statements = "define { a(t) = if 0.3 < t < 0.3 + 1e-9 { -1e-12 } else { t }; b(t) = 1 - a(t); } verify nonnegative;";
    assert_refused(statements, Unverified, &["a(0.3"]);
}

#[test]
fn a_break_that_moves_is_refused_where_a_table_is_needed() {
    let parameter = "param p = 0.5 where 0.2 <= p <= 0.8;";
    for formula in ["erf(abs(t - p))", "integral(abs(s - 0.7), s, 0, p * t)"] {
        assert_refused(&format!("{parameter} {}", alone(formula)), Limit, &["a break must be a constant"]);
    }
}

#[test]
fn a_formula_that_has_a_limit_means_it() {
    follows(&alone("(1 - cos(t)) / t^2"), |t| sinc(t / 2.0).powi(2) / 2.0);
    follows(&alone("sin(5 * pi * t) / sin(pi * t) / 5"), |t| {
        (1.0 + 2.0 * (2.0 * PI * t).cos() + 2.0 * (4.0 * PI * t).cos()) / 5.0
    });
    follows(&alone("1 / t - 1 / (t * (1 + t))"), |t| 1.0 / (1.0 + t));
    follows(&alone("if t == 0.5 { 1 } else { sin(t - 0.5) / (t - 0.5) }"), |t| sinc(t - 0.5));
    follows(&alone("sqrt(t) * besselj(-1 / 2, t)"), |t| (2.0 / PI).sqrt() * t.cos());
    follows(&alone("t * ln(t)"), |t| if t == 0.0 { 0.0 } else { t * t.ln() });
    follows(&alone("sqrt(pi / (2 * t)) * besselj(1 / 2, t)"), sinc);
    follows(&alone("1 / t / (1 / t - 2 / (t - 0.5) + 1 / (t - 1))"), |t| 2.0 * (t - 0.5) * (t - 1.0));
    let integral = compile(&alone("integral(sin(s) / s, s, 0, 4 * t - 1)")).functions(&[]).unwrap();
    grid(8).for_each(|t| assert_close(&at(&integral, 1, t), &[4.0 * sinc(4.0 * t - 1.0)], 1e-13));
}

#[test]
fn a_branch_point_may_lie_at_a_start_that_is_not_zero() {
    let functions = compile(&format!("domain [-1, 1]; {}", alone("sqrt(1 - t^2)"))).functions(&[]).unwrap();
    for t in [-1.0, (-1.0_f64).next_up(), -0.999_999, 0.3, 1.0] {
        assert_close(&at(&functions, 0, t), &[((1.0 - t) * (1.0 + t)).sqrt()], 8.0 * f64::EPSILON);
    }
}

#[test]
fn a_root_that_is_only_squared_is_no_branch_point() {
    let kaiser =
        compile(&format!("param b = 1 where 0 <= b <= 2; {} prove;", alone("besseli(0, b * sqrt(1 - t^2))")));
    assert!(!kaiser.certificate().remarks.contains("branch point"));
    let series = |x: f64| (1..20).rev().fold(1.0, |sum, k| 1.0 + sum * x / f64::from(k * k));
    assert_follows(&kaiser.functions(&[2.0]).unwrap(), |t| series(1.0 - t * t));
}

#[test]
fn a_bernstein_basis_is_ordered_by_how_fast_its_functions_vanish() {
    follows("space [(t^2.5)^i for i in 0..=3]; construct bernstein;", |t| (1.0 - t.powf(2.5)).powi(3));
    follows("space [1, sqrt(1 - t), t]; construct bernstein;", |t| 1.0 - t);
    follows("domain [0, pi]; space [1, cos(t), cos(2 * t)]; construct bernstein;", |t| {
        (t / 2.0).cos().powi(4)
    });
    // Its first function is the divided difference of t^x at 0, 2, 4 and 14.
    follows("space [1, t^2, t^4, t^14]; construct bernstein;", |t| {
        1.0 - 7.0 / 3.0 * t * t + 1.4 * t.powi(4) - t.powi(14) / 15.0
    });
}

#[test]
fn an_unbounded_derivative_is_accurate_beside_its_own_size() {
    let basis = compile(&format!("param p = 1 where 1 <= p <= 2; {}", alone("p * t^1.5")));
    assert!(basis.certificate().remarks.contains("Second derivatives keep their bound from 9.14e-13"));
    let functions = basis.functions(&[2.0]).unwrap();
    assert_close(
        &[at(&functions, 0, 0.0)[0], at(&functions, 1, 0.0)[0], at(&functions, 1, 1e-26)[0]],
        &[0.0, 0.0, 3e-13],
        4e-14,
    );
    for t in (0..=12).map(|digits| 0.1_f64.powi(digits)) {
        assert_close(&[at(&functions, 2, t)[0] * t.sqrt()], &[1.5], 128.0 * f64::EPSILON);
    }
}

#[test]
fn integrals_of_the_unknowns_are_conditions() {
    let moments = "space [t^k for k in 0..=2];
        solve f { integral(f(s) * legendre(j, 2 * s - 1) + s, s, 0, 1) = if j == 2 { 7 / 10 } else { 1 / 2 } for j in 0..=2; } waive partition_of_unity;";
    follows(moments, |t| 6.0 * t * t - 6.0 * t + 1.0);
    follows(
        "space [1, exp(t)]; solve f { f(t) = 1 + integral(f(s), s, 0, t); } waive partition_of_unity;",
        f64::exp,
    );
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn a_break_lies_between_the_right_two_f64s(numerator in 1..997_u32) {
        let functions = compile(&alone(&format!("if t < {numerator} / 997 {{ 0 }} else {{ 1 }}"))).functions(&[]).unwrap();
        let nearest = f64::from(numerator) / 997.0;
        for t in [nearest.next_down(), nearest, nearest.next_up()] {
            let is_beyond = t.mul_add(997.0, -f64::from(numerator)) >= 0.0;
            assert_close(&at(&functions, 0, t), &[f64::from(is_beyond)], 1e-15);
        }
    }

    #[test]
    fn zero_over_zero_is_found_at_any_place_and_order(thousandths in 0..=1000_u32, power in 1..4_i32) {
        let x = format!("(t - {thousandths} / 1000)");
        follows(&alone(&format!("sin{x}^{power} / {x}^{power}")), |t| sinc(t - f64::from(thousandths) / 1000.0).powi(power));
    }
}
