//! Specs whose breaks, limits and sizes mislead a sample: each is right, or is refused.

use basis_compiler::__private::range;
use basis_compiler::Code::{Limit, Singular, Undefined, Unverified};

use crate::support::{alone, assert_close, assert_follows, assert_refused, at, compile, spec};

/// The first function has these values at these places.
#[track_caller]
fn assert_takes(statements: &str, parameters: &[f64], values: &[(f64, f64)]) {
    let functions = compile(statements).functions(parameters).unwrap();
    for &(t, value) in values {
        assert_close(&at(&functions, 0, t)[..1], &[value], 8.0 * f64::EPSILON * value.abs().max(1.0));
    }
}

#[test]
fn a_crossing_is_found_however_large_or_small_its_values() {
    assert_takes(
        &alone("min(sinh(100 * t), sinh(100 * (1 - t))) / sinh(50)"),
        &[],
        &[(0.5, 1.0), (1.0, 0.0)],
    );
    let peaks = "domain [0, 100]; let g(c) = exp(-(t - c)^2);";
    assert_takes(&format!("{peaks} {}", alone("max(g(80), g(82))")), &[], &[(80.0, 1.0), (82.0, 1.0)]);
    assert_refused(
        &format!("{peaks} define {{ a(t) = max(g(80), g(82)); b(t) = 1 - g(80); }}"),
        Unverified,
        &["sum"],
    );
    let nearest = alone("if g(2) >= g(98) { 1 } else { 2 }");
    assert_takes(&format!("{peaks} {nearest}"), &[], &[(49.999, 1.0), (50.001, 2.0)]);
    assert_takes(&alone("if exp(-1000) > 0 { 1 } else { 2 }"), &[], &[(0.5, 1.0)]);
}

#[test]
fn the_branches_of_a_kink_may_be_equal_to_all_digits_but_those_of_a_jump_may_not() {
    let [a, b] = ["erf(100 * (t - 0.3))", "erf(100 * (t - 0.6))"];
    assert_takes(&alone(&format!("abs({a} - {b})")), &[], &[(0.0, 0.0), (0.45, 2.0), (1.0, 0.0)]);
    assert_takes(&alone("max(sin(t)^2, 1 - cos(t)^2)"), &[], &[(0.5, 0.5_f64.sin().powi(2))]);
    assert_refused(&alone(&format!("if {a} > {b} {{ 1 }} else {{ 0 }}")), Undefined, &["cannot be told"]);
}

#[test]
fn a_break_may_stand_under_a_root_and_a_limit_in_a_condition() {
    let follows = |formula: &str, expected: fn(f64) -> f64| {
        assert_follows(&compile(&alone(formula)).functions(&[]).unwrap(), expected);
    };
    follows("t * ln(t) + sqrt(min(t, 0.3))", |t| t * t.max(1e-300).ln() + t.min(0.3).sqrt());
    follows("max(sin(t) / t, 0.9)", |t| if t == 0.0 { 1.0 } else { (t.sin() / t).max(0.9) });
}

#[test]
fn a_break_at_an_end_or_beside_it_is_kept() {
    assert_takes(&alone("if t >= 1 { 5 } else { t }"), &[], &[(1.0_f64.next_down(), 1.0), (1.0, 5.0)]);
    assert_takes(&alone("if t <= 1 { t } else { 5 }"), &[], &[(1.0, 1.0)]);
    assert_takes(&alone("if t < 1e-20 { 5 } else { t }"), &[], &[(0.0, 5.0), (9e-21, 5.0), (2e-20, 0.0)]);
    assert_takes(&alone("if t < 1e-200 { 5 } else { t }"), &[], &[(0.0, 5.0), (9e-201, 5.0), (2e-200, 0.0)]);
    assert_refused(&alone("if t < 1e-200 { 5 } else { erf(t) }"), Undefined, &["cannot be told"]);
    let half_open = "define { a(t) = if t < 0.5 { 1 } else { 0 }; b(t) = if 0.5 <= t < 1 { 1 } else { 0 }; }";
    assert_refused(half_open, Unverified, &["at t = 1 their sum is 1 - 1", "write `<=`"]);
}

#[test]
fn a_function_that_does_not_jump_at_the_end_keeps_its_slope_there() {
    let functions = compile(&alone("if t < 1 { t } else { 1 }")).functions(&[]).unwrap();
    assert_eq!(at(&functions, 1, 1.0), [1.0]);
}

#[test]
fn symmetry_says_that_it_excepts_jumps() {
    let basis = compile("define { a(t) = if t < 0.5 { 1 } else { 0 }; b(t) = 1 - a(t); } verify symmetric;");
    assert!(basis.certificate().remarks.contains("`symmetric` holds except at the jumps"));
}

#[test]
fn a_pole_that_fades_with_a_parameter_is_no_limit() {
    let with = |residue: &str| {
        format!("param p = 1 where 0 <= p <= 2000; {}", alone(&format!("(sin(t) + {residue}) / t")))
    };
    assert_refused(&with("exp(-p)"), Undefined, &["divides by zero"]);
    assert_refused(&with("1 - erf(p)"), Undefined, &["no limit at 0 for p ="]);
}

#[test]
fn a_point_may_pass_a_break() {
    // Left of the kink, f(0.5) = 1 − 0.35/p, and right of it 1 − 0.35/(1 − p).
    let node = "param p = 0.6 where 0.2 <= p <= 0.6; space [1, abs(t - 0.5)];
        solve f, g { f(0) = 1; f(p) = 0.3; g(0) = 0; g(p) = 0.7; }";
    for p in [0.25_f64, 0.5, 0.5625] {
        assert_takes(node, &[p], &[(0.5, 1.0 - 0.35 / p.min(1.0 - p))]);
    }
    let [low, _] = range(&spec(&format!("{node} verify nonnegative;")), None, "p").unwrap();
    assert_close(&[low.holds], &[0.35], 1e-6);

    // A slope at the break is that from the right, so the function jumps with p.
    let slope = "param p = 0.6 where 0.2 <= p <= 0.8; space [1, t, max(t - 0.5, 0)];
        solve f { f(0) = 0; D(f)(p) = 1; f(1) = 2; } waive partition_of_unity; prove;";
    assert_takes(slope, &[0.5_f64.next_down()], &[(0.25, 0.25)]);
    assert_takes(slope, &[0.5], &[(0.25, 0.75)]);

    let two =
        "param p = 0.3 where 0.1 <= p <= 0.3; param q = 0.3 where 0.1 <= q <= 0.3; space [1, abs(t - 0.5)];
        solve f { f(0) = 1; f(p + q) = 0; } waive partition_of_unity;";
    assert_refused(two, Limit, &["passes a break"]);
}

#[test]
fn exponents_must_keep_their_order() {
    let space = "space [1, t^3, t^p]; construct bernstein;";
    assert_refused(&format!("param p = 4 where 2.1 <= p <= 6; {space}"), Unverified, &["powers", "p = 2.1"]);
    assert_takes(&format!("param p = 4 where 4 <= p <= 4.5; {space}"), &[4.0], &[(0.5, 0.6875)]);
}

#[test]
fn a_tolerance_follows_the_size_nearby() {
    for formula in ["cosh(t) - 2", "1e40 * (t - 37.1)^2 - 1", "exp(-(t - 9)^2) - 1e-40"] {
        assert_refused(
            &format!("domain [0, 80]; {} verify nonnegative;", alone(formula)),
            Unverified,
            &["not nonnegative"],
        );
    }
    compile(&format!("domain [0, 80]; {} prove nonnegative;", alone("cosh(t) - 1")));
    let beside_large =
        "domain [0, 80]; define { a(t) = cosh(t); b(t) = 1 - cosh(t) + 1e-9 * exp(-(1e4 * (t - 1.3))^2); }";
    assert_refused(beside_large, Unverified, &["do not sum to 1"]);
}

#[test]
fn an_argument_may_not_leave_its_domain_by_a_little() {
    for formula in ["t * sqrt(p - 1e-20)", "asin(t * (1 + 1e-20)) * p"] {
        let error =
            spec(&format!("param p = 1 where 0 <= p <= 1; {}", alone(formula))).compile().unwrap_err();
        assert_eq!(error.diagnostics()[0].code(), Undefined, "{error}");
    }
}

#[test]
fn steep_formulas_and_roots_at_rounded_ends_compile() {
    assert_takes(&alone("exp(-400 * (t - 0.25)^2)"), &[], &[(0.25, 1.0), (0.5, (-25.0_f64).exp())]);
    let kernels = "let g(c) = exp(-(t - c)^2 / 0.0002); define { b[i](t) = g(i / 2) / (g(0) + g(0.5) + g(1)) for i in 0..=2; }";
    assert_takes(kernels, &[], &[(0.0, 1.0), (0.25, 0.5), (1.0, 0.0)]);
    assert_takes(
        &alone("ln(1 + exp(4000 * (t - 0.5))) / 4000"),
        &[],
        &[(0.5, 2.0_f64.ln() / 4000.0), (1.0, 0.5)],
    );
    assert_takes(
        &format!("domain [0.3, 1]; {}", alone("sqrt(t - 0.3)")),
        &[],
        &[(0.3, 0.0), (1.0, 0.7_f64.sqrt())],
    );
    assert_takes(&alone("t * ln(t)^2"), &[], &[(0.0, 0.0), (0.5, 0.5 * 2.0_f64.ln().powi(2))]);
    assert_takes(
        &format!("param p = 0 where 0 <= p <= 1; {}", alone("sqrt(t) * (1 + p * t)")),
        &[1.0],
        &[(0.25, 0.625)],
    );
    // By mpmath, e·K₁(1) = 1.6361534863.
    let bessel = compile(&alone("t * besselk(1, t)")).functions(&[]).unwrap();
    assert_close(
        &[at(&bessel, 0, 0.0)[0], at(&bessel, 0, 1.0)[0] * 1.0_f64.exp()],
        &[1.0, 1.636_153_486],
        1e-9,
    );
}

#[test]
fn a_range_names_what_its_proof_assumes() {
    let statements =
        "param a = 1 where 0 <= a <= 2; space [1, sinh(a * t), cosh(a * t)]; construct bernstein;";
    let [low, _] = range(&spec(statements), None, "a").unwrap();
    assert!(low.assumptions.concat().contains("degenerate at a = 0"));
}

#[test]
fn an_f64_beyond_a_break_at_an_end_stands_for_that_end() {
    // The `f64` 0.3 is below 0.3, and the `f64` 1.1 is above 1.1.
    for (formula, t, value) in [
        ("sqrt(abs((t - 0.3) / 0.7))", 0.3, 0.0),
        ("cbrt(abs(t - 0.3))", 0.3, 0.0),
        ("exp(-300 * abs(t - 0.3))", 0.3, 1.0),
        ("if t < 0.3 { 5 } else { t }", 0.3, 0.3),
        ("max(cbrt(1.1 - t), 0)", 1.1, 0.0),
    ] {
        let basis = compile(&format!("domain [0.3, 1.1]; {}", alone(formula)));
        let remarks = &basis.certificate().remarks;
        assert!(remarks.contains(&format!("t = {t} lies beyond the exact end")), "{formula}: {remarks}");
        assert_close(&at(&basis.functions(&[]).unwrap(), 0, t), &[value], 8.0 * f64::EPSILON);
    }
}

#[test]
fn a_break_inside_the_domain_leaves_the_f64_beyond_an_end_its_own_value() {
    let basis = compile(&format!("domain [0.3, 1]; {}", alone("cbrt(t - 0.3) * abs(t - 0.5)")));
    assert!(!basis.certificate().remarks.contains("beyond the exact end"));
    // The `f64` 0.3 is 0.3 - ε/20.
    let value = -0.2 * (f64::EPSILON / 20.0).cbrt();
    assert_close(&at(&basis.functions(&[]).unwrap(), 0, 0.3), &[value], 8.0 * f64::EPSILON);
}

#[test]
fn the_ends_of_a_moving_domain_say_what_they_stand_for() {
    let basis =
        compile("param a = 0 where 0 <= a <= 2000; domain [a, a + 0.7]; space [1, t]; construct bernstein;");
    assert!(basis.certificate().remarks.contains("nearest each end of the domain stands for that end"));
    let functions = basis.functions(&[1000.1]).unwrap();
    assert_eq!(functions.domain().map(|end| at(&functions, 0, end)), [[1.0, 0.0], [0.0, 1.0]]);
}

#[test]
fn a_point_that_is_on_a_break_for_one_value_has_the_formulas_from_the_right() {
    let with = |range: &str, space: &str, equations: &str| {
        format!(
            "param p = 0.3 where 0.2 <= p {range}; space [{space}]; solve f {{ {equations}; }} waive partition_of_unity; prove nonnegative;"
        )
    };
    let (kink, ramp) = ("1, t, abs(t - 0.5)", "1, t, integral(if s < 0.5 { 0 } else { 1 }, s, 0, t)");
    let opposed = "f(0) = 0; f(1) = 0; D(f)(p) - D(f)(1 - p) = 1";
    assert_refused(&with("<= 0.8", kink, opposed), Singular, &["p = 0.5"]);
    let steep = "f(0) = 0; f(1) = 1; D(f)(p) = 3";
    for statements in [
        with("<= 0.8", "if t < 0.5 { 1 } else { 3 }", "f(p) + f(1 - p) - 5 * f(0) = -1"),
        with("<= 0.8", kink, "f(0) = 0; f(1) = 0; D(f)(0.5 - (p - 0.5)^2) = 0.25"),
        with("<= 0.5", ramp, steep),
        with("<= 0.8", kink, steep).replace("nonnegative", "f(t) >= 0 where p <= 0.5"),
    ] {
        assert_refused(&statements, Unverified, &["p = 0.5"]);
    }
    assert_refused(&with("<= 0.5", ramp, "f(0) = 0; f(1) = 1; D(f)(p) = 1.1"), Limit, &["lies on a break"]);

    compile(&with("< 0.5", ramp, steep));
    compile(&with("<= 0.5", kink, "f(0) = 0; f(1) = 1; D(f)(p) = 1"));
    compile(&with("<= 0.5", kink, "f(0) = 0; f(1) = 1; f(p) - f(0.5) = p - 0.5"));
    // No `f64` in range is 0.3.
    compile(&with("<= 0.3", "1, t, abs(t - 0.3)", "f(0) = 0; f(1) = 1; D(f)(p) = 1.1"));
}

#[test]
fn a_jump_at_the_end_is_kept_however_it_is_written() {
    for (before, formula) in [
        ("domain [0, 0.3];", "if min(t, 0.3) < 0.3 { 1 } else { -1 }"),
        ("domain [0.5, 1];", "if abs(sin(pi * t)) > 0 { 1 } else { -1 }"),
        ("", "if sin(1 - t) / (1 - t) < 1 { 1 } else { -1 }"),
        ("", "if t >= 1 { -1e-15 } else { -t * ln(t) }"),
        ("", "if t >= 1 { -1 + (1 - t) * ln(1 - t) } else { t }"),
        ("let g(x) = if x >= 1 { -x } else { x };", "D(g)(t)"),
    ] {
        assert_refused(
            &format!("{before} {} verify nonnegative;", alone(formula)),
            Unverified,
            &["not nonnegative"],
        );
    }
    assert_refused(&alone("if t >= 1 { sqrt(-t) } else { t }"), Undefined, &["at t = 1"]);
    assert_takes(&alone("if 0 <= t < 1 { 1 - t * ln(t) } else { 0 }"), &[], &[(0.0, 1.0), (1.0, 0.0)]);
    assert_takes(&alone("if t >= 1 { 1 + abs(sqrt(t - 1)) } else { t }"), &[], &[(1.0, 1.0)]);
    assert_takes(
        &format!("let g(x) = if x <= 1 {{ x }} else {{ -x }}; {}", alone("D(g)(t)")),
        &[],
        &[(1.0, 1.0)],
    );
}

#[test]
fn a_range_sees_a_jump_at_the_end() {
    let formula = alone("p * (if t < 1 { -t * ln(t) } else { -1 })");
    let statements = format!("param p = 0 where 0 <= p <= 1; {formula} verify nonnegative;");
    let [_, high] = range(&spec(&statements), None, "p").unwrap();
    assert!(high.holds == 0.0 && high.fails.is_some());
}

#[test]
fn a_root_in_a_condition_must_have_a_value() {
    for formula in [
        "max(0.5, sqrt(t - 0.5))",
        "if sqrt(t - 0.5) < 2 { 1 } else { 2 }",
        "max(1, sqrt((t - 0.3)^2 - 1e-40))",
    ] {
        assert_refused(&alone(formula), Undefined, &["no finite real value"]);
    }
    assert_takes(&alone("if t < 0.3 { 0.5 } else { max(0.5, sqrt(t - 0.3)) }"), &[], &[(0.4, 0.5)]);
    assert_takes(&alone("max(2, asin(sin(pi * t)))"), &[], &[(0.5, 2.0)]);
}

#[test]
fn a_term_that_rescaling_cancels_must_have_a_value() {
    let with = |low: i32, term: &str| {
        format!(
            "param p = 1 where {low} <= p <= 1; space [1, exp(100 * t + {term})]; construct bernstein; prove;"
        )
    };
    for term in ["sqrt(p)", "ln(p)", "acosh(1 + p)"] {
        assert_refused(&with(-1, term), Undefined, &["p = -1"]);
        compile(&with(0, term));
    }
    let quotient = "let g(x) = exp(100 * x + sqrt(x - 0.5));";
    assert_refused(&format!("{quotient} {}", alone("g(t) / g(t)")), Undefined, &["no finite real value"]);
    compile(&format!("{quotient} {}", alone("if t < 0.75 { 1 } else { g(t) / g(t) }")));
}

#[test]
fn what_a_kink_leaves_open_counts_as_an_error() {
    for formula in
        ["1 - 2e80 * (max(1, 1 + 1e-80 * exp(-1e8 * (t - 0.3)^2)) - 1)", "1 - 2e200 * (max(t, 1e-200) - t)"]
    {
        assert!(spec(&format!("{} verify nonnegative;", alone(formula))).compile().is_err(), "{formula}");
    }
    assert_takes(&alone("1e100 * max(1e-100 * sin(t)^2, 1e-100 * (1 - cos(t)^2))"), &[], &[(0.0, 0.0)]);
    assert_takes(&alone("max(t, 1e-300)^0.3"), &[], &[(1.0, 1.0)]);
    assert_takes(&alone("t * ln(max(t, 1e-300))"), &[], &[(0.0, 0.0), (1.0, 0.0)]);
}
