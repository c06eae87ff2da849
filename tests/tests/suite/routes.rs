//! Independent routes to the same functions agree.

use basis_catalog::{CBezier3, ChSpline, CtSpline, CthSpline, Cubic, Eck, HBezier2, HBezier3, HBezier4};
use basis_core::{Basis, Functions};

use crate::support::{assert_close, at, compile, grid};

/// Each side is within 8 ε or 64 ε·M of the truth.
#[track_caller]
fn assert_same(a: &Functions, b: &Functions) {
    for (order, budget) in [(0, 16.0), (1, 128.0), (2, 128.0)] {
        let size = grid(64).flat_map(|t| at(a, order, t)).fold(1.0, |most, value| value.abs().max(most));
        grid(64).for_each(|t| assert_close(&at(a, order, t), &at(b, order, t), budget * f64::EPSILON * size));
    }
}

const ALPHA: &str = "param alpha = 1 where 0 <= alpha <= 10;";

#[test]
fn h_bezier_by_integration_and_from_its_space() {
    let by_space = |powers: &str| {
        compile(&format!("{ALPHA} space [{powers}, sinh(alpha * t), cosh(alpha * t)]; construct bernstein;"))
    };
    let [quadratic, cubic, quartic] = ["1", "1, t", "1, t, t^2"].map(by_space);
    for alpha in [0.0, 1e-8, 0.001, 0.7, 4.2, 10.0] {
        assert_same(HBezier2::new(alpha).unwrap().functions(), &quadratic.functions(&[alpha]).unwrap());
        assert_same(HBezier3::new(alpha).unwrap().functions(), &cubic.functions(&[alpha]).unwrap());
        assert_same(HBezier4::new(alpha).unwrap().functions(), &quartic.functions(&[alpha]).unwrap());
    }
}

#[test]
fn h_bezier_is_the_papers_closed_form() {
    for (a, t) in [1.0_f64, 2.5, 6.0].into_iter().flat_map(|alpha| grid(16).map(move |t| (alpha, t))) {
        let last = |t: f64| (1.0 - (a * t).cosh()) / (1.0 - a.cosh());
        assert_close(
            &HBezier2::new(a).unwrap().eval(t),
            &[last(1.0 - t), 1.0 - last(t) - last(1.0 - t), last(t)],
            1e-14,
        );
        let last = |t: f64| (a * t - (a * t).sinh()) / (a - a.sinh());
        let middle = |t: f64| {
            ((a * (1.0 - t)).sinh() + a * t * a.cosh() + a * t - (a * t).sinh() - a.sinh())
                / (a * a.cosh() + a - 2.0 * a.sinh())
        };
        assert_close(
            &HBezier3::new(a).unwrap().eval(t),
            &[last(1.0 - t), middle(1.0 - t) - last(1.0 - t), middle(t) - last(t), last(t)],
            1e-13,
        );
    }
    assert_close(
        &HBezier3::default().eval(0.3),
        &[0.334_379_581_7, 0.448_748_998_1, 0.191_070_834_3, 0.025_800_585_9],
        5e-11,
    );
}

#[test]
fn h_bezier_tends_to_bernstein_without_losing_digits() {
    for alpha in [0.0, 1e-300, 1e-9] {
        assert_same(HBezier3::new(alpha).unwrap().functions(), Cubic::default().functions());
    }
}

#[test]
fn c_bezier_is_equations_71_to_74() {
    for (a, t) in
        [1.0, 2.0, std::f64::consts::PI].into_iter().flat_map(|alpha| grid(16).map(move |t| (alpha, t)))
    {
        let m = if a > 3.0 { 1.0 } else { a.sin() * (1.0 - a.cos()) / (2.0 * a.sin() - a - a * a.cos()) };
        let last = |s: f64| (a * s - (a * s).sin()) / (a - a.sin());
        let inner = |s: f64| m * ((1.0 - (a * s).cos()) / (1.0 - a.cos()) - last(s));
        assert_close(
            &CBezier3::new(a).unwrap().eval(t),
            &[last(1.0 - t), inner(1.0 - t), inner(t), last(t)],
            1e-14,
        );
    }
}

#[test]
fn eck_by_equations_and_from_its_space() {
    let by_space = compile(
        "param c = 1 where 0.1 <= c <= 10; space [1, t, sqrt(c^2 + t^2), sqrt(c^2 + (1 - t)^2)]; construct bernstein;",
    );
    for c in [0.1, 0.3, 1.0, 10.0] {
        assert_same(Eck::new(c).unwrap().functions(), &by_space.functions(&[c]).unwrap());
    }
}

#[test]
fn the_cth_blend_has_ct_and_ch_at_its_ends() {
    assert_same(CthSpline::new(0.0, 0.0).unwrap().functions(), CtSpline::default().functions());
    assert_same(CthSpline::new(1.0, 1.0).unwrap().functions(), ChSpline::default().functions());
}

#[test]
fn fourteen_integrations_give_the_bernstein_polynomials() {
    let raised = compile("define { a(t) = 1 - t; b(t) = t; } integrate 14;").functions(&[]).unwrap();
    for t in grid(10) {
        let next = |row: Vec<f64>, _| {
            (0..=row.len())
                .map(|i| {
                    row.get(i).unwrap_or(&0.0) * (1.0 - t) + i.checked_sub(1).map_or(0.0, |i| row[i]) * t
                })
                .collect()
        };
        assert_close(&at(&raised, 0, t), &(0..15).fold(vec![1.0], next), 3e-15);
    }
}

#[test]
fn an_identity_may_hold_derivatives_and_factors_in_t() {
    let basis = compile(
        "space [1, t, t^2, exp(t)]; solve f, g { D(f)(t) = f(t); f(0) = 1; t * D(g)(t) = 2 * g(t); g(1) = 3; } waive partition_of_unity;",
    );
    assert_close(&at(&basis.functions(&[]).unwrap(), 0, 0.4), &[0.4_f64.exp(), 0.48], 1e-15);
}

#[test]
fn bessels_integral_gives_his_function() {
    let space = |j: &str| {
        let statements =
            format!("let J(x) = {j}; space [1 - t, J(2 * (1 - t)), J(2 * t), t]; construct bernstein;");
        compile(&statements).functions(&[]).unwrap()
    };
    assert_same(&space("integral(cos(x * sin(s)), s, 0, pi) / pi"), &space("besselj(0, x)"));
}
