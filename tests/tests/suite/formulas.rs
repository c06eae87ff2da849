//! Bases whose code is their formulas, and `accuracy`.

use basis_catalog::{Cubic, RationalQuadratic};
use basis_compiler::__private::form_of;
use basis_compiler::{Code, Compiled, Spec};
use basis_core::{BSpline, Basis, Claim, Curve, Functions, Grade, ParametricCurve, SplineSpace};

use crate::support::{
    alone, assert_close, assert_follows, assert_refused, at, compile, grid, is_all_proved, points, root, spec,
};

const BREAK: &str = "param c = 0.5 where 0.2 <= c <= 0.8; accuracy 1e-13;";
const EXPONENT: &str = "param p = 3 where 2 <= p <= 9; accuracy 1e-13;";

fn pair(formula: &str) -> String {
    format!("define {{ a(t) = 1 - b(t); b(t) = {formula}; }}")
}

fn literature(name: &str) -> Compiled {
    Spec::read(root().join(format!("specs/literature/{name}.basis"))).unwrap().compile_one(None).unwrap()
}

#[test]
fn a_formula_is_taken_where_it_is_cheap_or_no_table_can_be_had() {
    let form = |statements: &str| form_of(&compile(statements)).0;
    assert_eq!(form(&pair("t^2 / (1 + t)")), "formula");
    assert_eq!(form(&pair("sin(t)")), "table");
    assert_eq!(form(&pair("max(t, 0.5)")), "table");
    assert_eq!(form(&format!("{BREAK} {}", pair("sin(max(t, c))"))), "formula");
}

#[test]
fn a_type_and_the_interpreter_give_the_same_bits_by_every_route() {
    let compiled = Spec::read(root().join("specs/rational.basis"))
        .unwrap()
        .compile_one(Some("RationalQuadratic"))
        .unwrap();
    let (typed, interpreted) = (RationalQuadratic::new(3.3).unwrap(), compiled.functions(&[3.3]).unwrap());
    assert_eq!(typed.functions(), &interpreted);
    let ts: Vec<f64> = grid(9000).chain([-1.0, 2.0, f64::INFINITY]).collect();
    let [values, first, second] = &mut [(); 3].map(|()| vec![[0.0; 3]; ts.len()]);
    typed.eval_many_with_derivatives(&ts, values, first, second);
    for (index, &t) in ts.iter().enumerate() {
        assert_eq!([values[index], first[index], second[index]], typed.eval_with_derivatives(t));
        (0..5).for_each(|order| assert_eq!(typed.derivative(order, t)[..], at(&interpreted, order, t)));
    }
    typed.eval_many(&[f64::NAN], &mut values[..1]);
    assert!(values[0].iter().chain(&typed.eval(f64::NAN)).all(|value| value.is_nan()));
}

#[test]
fn such_a_type_needs_no_heap() {
    let counted = allocation_counter::measure(|| {
        let conic = std::hint::black_box(RationalQuadratic::new(2.0).unwrap());
        conic.eval_many(&[0.3; 9], &mut [[0.0; 3]; 9]);
        std::hint::black_box(conic.derivative(5, 0.3));
    });
    assert_eq!(counted.count_total, 0);
}

#[test]
fn higher_derivatives_are_those_of_the_formula() {
    assert_eq!(Cubic::default().derivative(3, 0.0), [-6.0, 18.0, -18.0, 6.0]);
    assert_eq!(Cubic::default().derivative(40, 0.3), [0.0; 4]);
    let x: f64 = 0.6;
    let (flat, round, tanh) = (1.0 - x * x, 1.0 + x * x, x.tanh());
    for (formula, third) in [
        ("exp(t) + sin(t) + cosh(t)", x.exp() - x.cos() + x.sinh()),
        ("ln(1 + t) + cos(t) + sinh(t)", 2.0 / 1.6_f64.powi(3) + x.sin() + x.cosh()),
        (
            "atan(t) + tanh(t)",
            (6.0 * x * x - 2.0) / round.powi(3) + (1.0 - tanh * tanh) * (6.0 * tanh * tanh - 2.0),
        ),
        ("2 * asin(t) + acos(t)", (1.0 + 2.0 * x * x) / flat.powf(2.5)),
        ("(1 + t)^c", 0.5 * 0.5 * 1.5 * 1.6_f64.powf(-2.5)),
    ] {
        let basis = compile(&format!(
            "{BREAK} domain [0, 0.875]; {}",
            alone(&format!("if t < c {{ 0 }} else {{ {formula} }}"))
        ));
        assert_close(&at(&basis.functions(&[0.5]).unwrap(), 3, x), &[third], 1e-13);
    }
}

#[track_caller]
fn assert_curve_follows(functions: &Functions, near_ends: f64) {
    let controls: Vec<_> = (0..functions.count()).map(|i| [(i * i % 5) as f64].into()).collect();
    let curve = Curve::<1>::from_slice(functions, &controls).unwrap();
    for (t, order) in grid(173).chain([near_ends, 1.0 - near_ends]).flat_map(|t| [(t, 0), (t, 1), (t, 2)]) {
        let row = at(functions, order, t);
        let exact: f64 = row.iter().zip(&controls).map(|(value, point)| value * point.x).sum();
        let size = row.iter().fold(10.0_f64.powi(order as i32), |most, value| value.abs().max(most));
        assert_close(curve.derivative(order, t).as_slice(), &[exact], 2e-13 * size);
    }
}

#[test]
fn curves_follow_exponents_breaks_and_narrow_features() {
    assert_curve_follows(&literature("alpha_beta").functions(&[2.3, 17.0]).unwrap(), 1e-9);
    assert_curve_follows(&literature("trapezoid").functions(&[0.011]).unwrap(), 0.011);
    assert_curve_follows(&literature("weights").functions(&[0.1, 10.0, 0.1, 3.0]).unwrap(), 1e-3);
    let steep = compile(&format!("param p = 0.5 where 0.3 <= p <= 0.9; {}", pair("t^p")));
    assert_curve_follows(&steep.functions(&[0.3]).unwrap(), 1e-11);
    let bump = compile(&format!("{BREAK} {}", pair("min(t, c) + exp(-(300 * (t - 0.19))^2)")));
    assert_curve_follows(&bump.functions(&[0.7]).unwrap(), 0.19);
}

#[test]
fn b_splines_of_a_formula_are_those_of_its_space() {
    let formula = literature("alpha_beta").functions(&[3.0, 3.0]).unwrap();
    let controls = points([(0.0, 0.0), (1.0, 2.0), (3.0, 3.0), (4.0, 0.0), (5.0, 1.0)]);
    let spline = |basis: Functions| {
        BSpline::new(SplineSpace::clamped(&[0.0, 0.3, 1.0], [basis], &[2]).unwrap(), &controls).unwrap()
    };
    let (found, cubic) = (spline(formula), spline(basis_core::Bernstein::new(3).unwrap().as_ref().clone()));
    grid(40)
        .for_each(|t| assert_close(found.eval(t).coords.as_slice(), cubic.eval(t).coords.as_slice(), 1e-12));
}

#[test]
fn claims_are_proved_across_breaks_that_move() {
    let step = "let s = (t - c / 2) / (c / 2); define { a(t) = 1 - b(t);
        b(t) = if t < c / 2 { 0 } else if t < c { 3 * s^2 - 2 * s^3 } else { 1 }; }";
    let basis = compile(&format!(
        "{BREAK} {step} verify nonnegative, D(b)(t) >= 0, b(3 * c / 4) = 1 / 2, D(b)(1) = 0;"
    ));
    assert!(is_all_proved(basis.certificate()), "{}", basis.certificate());
    assert!(basis.certificate().remarks.contains("continuous"));
    assert!(
        compile(&format!("{BREAK} {}", pair("if t < c { 0 } else { 1 }")))
            .certificate()
            .remarks
            .contains("may jump")
    );
}

#[test]
fn false_claims_on_formulas_are_refused() {
    let refused = |statements: String, phrase: &str| assert_refused(&statements, Code::Unverified, &[phrase]);
    refused(
        format!("{EXPONENT} {} verify nonnegative;", pair("t^2 - t^(p - 1e-9 * (9 - p)) * (1 + 1e-9)")),
        "not nonnegative",
    );
    refused(format!("{BREAK} {} verify symmetric;", pair("if t < c { t } else { t^2 }")), "symmetric");
    refused(format!("{BREAK} {} verify b(t) <= 0.79;", pair("min(t, c)")), "c = 0.8");
    let overlap = "define { a(t) = if t <= c { 1 } else { 0 }; b(t) = if t >= c { 1 } else { 0 }; } prove;";
    refused(format!("{BREAK} {overlap}"), "do not sum to 1");
    let fixed_jump = "define { f(t) = max(t - c, 0); h(t) = if t <= 0.5 { 1 } else { 0 }; k(t) = if t < 0.5 { 0 } else { 1 }; }";
    refused(
        format!("{BREAK} {fixed_jump} waive partition_of_unity; verify h(t) + k(t) = 1;"),
        "false at t = 0.5",
    );
    // At c = 0.8, rounding may take the wrong branch for every t, so this one never reaches its claim.
    assert_refused(
        &format!("{BREAK} {} verify symmetric;", alone("if min(c, t + 1) < 0.8 { 1 } else { t }")),
        Code::Limit,
        &["whose rounding can be bounded"],
    );
}

#[test]
fn a_claim_that_is_false_between_the_corners_is_never_proved() {
    let dip = format!("{BREAK} {} verify b(t) >= 0;", pair("min(t, c) - exp(-(1e6 * (c - 0.6183))^2)"))
        .replace("1e-13", "1e-6");
    assert_eq!(compile(&dip).certificate().statements[0].grade, Grade::Checked);
    assert_refused(&dip.replace("verify", "prove"), Code::Unverified, &["neither algebra nor intervals"]);
}

#[test]
fn many_parameters_of_any_kind() {
    let basis = compile(
        "param w[i] = 1 where 0.5 <= w[i] <= 2 for i in 0..=15; param v[i] = 1 where 0.5 <= v[i] <= 2 for i in 0..=15; accuracy 1e-9;
        let term(i) = w[i] / v[i] * t^i * (1 - t)^(15 - i) * binomial(15, i);
        define { r[i](t) = term(i) / sum(term(j) for j in 0..=15) for i in 0..=15; } verify nonnegative;",
    );
    assert!(is_all_proved(basis.certificate()), "{}", basis.certificate());
    assert_follows(&basis.functions(&[2.0; 32]).unwrap(), |t| (1.0 - t).powi(15));
}

#[test]
fn an_open_end_is_reached_as_far_as_f64_serves() {
    let basis = compile(&format!("param r = 0.5 where 0 < r <= 1; {}", alone("min(t / r, 1)")));
    assert!(basis.certificate().remarks.contains("cut to r >= 1e-15"), "{}", basis.certificate());
    assert_close(&at(&basis.functions(&[1e-14]).unwrap(), 0, 5e-15), &[0.5], 1e-15);
    assert!(basis.functions(&[1e-16]).is_err());
}

#[test]
fn a_wider_accuracy_is_offered_where_only_that_works() {
    let statements = format!("param p = 3 where 2 <= p <= 100; {}", pair("(1 - t)^p"));
    let error = spec(&statements).compile().unwrap_err().to_string();
    let offer = error.split('`').find(|text| text.starts_with("accuracy")).expect(&error);
    let certificate = compile(&format!("{statements} {offer}")).certificate().clone();
    assert!(certificate.grade(Claim::Accuracy) == Some(Grade::Proved) && certificate.error_bounds[0] > 8.0);
    for wrong in ["1e-16", "0.01", "1 / 0"] {
        assert_refused(&format!("accuracy {wrong}; {}", pair("t")), Code::Limit, &["from 8 ε"]);
    }
    assert_follows(
        &compile(&format!("let accuracy = 2; {}", alone("accuracy * t"))).functions(&[]).unwrap(),
        |t| 2.0 * t,
    );
}

#[test]
fn a_wider_accuracy_shrinks_a_table() {
    let text = std::fs::read_to_string(root().join("tests/released/v4.basis")).unwrap();
    let [coarse, fine] = [text.clone(), text.replace("accuracy 1e-6;", "")]
        .map(|text| Spec::new("v4", &text).compile_one(Some("StoredCoarse")).unwrap());
    let size = |basis: &Compiled| form_of(basis).1.split(' ').next().unwrap().parse::<usize>().unwrap();
    assert!(2 * size(&coarse) < size(&fine));
    let [coarse, fine] = [coarse, fine].map(|basis| basis.functions(&[1.7]).unwrap());
    grid(50).for_each(|t| assert_close(&at(&coarse, 0, t), &at(&fine, 0, t), 1e-6));
    let spline = BSpline::new(
        SplineSpace::clamped(&[0.0, 1.0, 2.0], [coarse], &[1]).unwrap(),
        &points([(1.0, 1.0); 4]),
    )
    .unwrap();
    assert_close(spline.eval(0.7).coords.as_slice(), &[1.0; 2], 1e-5);
}

#[test]
fn floor_ceil_and_erfc() {
    let basis = compile(&alone(
        "sum(t^i for i in 0..=floor(5 / 2)) + ceil(-pi) + floor(sqrt(2)) + erfc(0) + erfc(t) + erf(t)",
    ));
    assert_follows(&basis.functions(&[]).unwrap(), |t| 1.0 + t + t * t);
    assert_refused(&alone("floor(t)"), Code::Syntax, &["at compile time"]);
    assert_refused(&alone("floor(sqrt(2)^2)"), Code::Undefined, &["too near to a whole number"]);
}

#[test]
fn a_second_variable_is_one_error() {
    assert_refused(
        "let w = 1 - u - v; define { a(u, v) = u * w; b(u, v) = v; }",
        Code::Syntax,
        &["only one variable"],
    );
}

#[test]
fn powers_whose_bases_cancel_or_move() {
    use std::f64::consts::PI;
    let check = |formula: &str, exact: fn(f64) -> f64, margin: &str| {
        let basis = compile(&format!(
            "{EXPONENT} param c = 0.5 where 0.1 <= c <= 0.9; {} verify nonnegative;",
            pair(formula)
        ));
        let (certificate, functions) = (basis.certificate(), basis.functions(&[2.5, 0.25]).unwrap());
        assert!(is_all_proved(certificate) && certificate.remarks.contains(margin), "{certificate}");
        grid(40).for_each(|t| assert_close(&at(&functions, 0, t)[1..], &[exact(t)], 1e-14));
    };
    check("(max(t - c, 0) / (1 - c))^p", |t| ((t - 0.25).max(0.0) / 0.75).powf(2.5), "continuous");
    check("(1 - sin(pi * t / 2))^p", |t| (1.0 - (PI * t / 2.0).sin()).powf(2.5), "");
    check("sin(pi * t)^p", |t| (PI * t).sin().powf(2.5), "from 9.14e-13 away");
    check("(1 - t^p)^(2 + c)", |t| (1.0 - t.powf(2.5)).powf(2.25), "branch point at its end");
}

#[test]
fn linear_precision_and_signs_across_a_knot_that_moves() {
    let hats =
        "define { a(t) = max(1 - t / c, 0); d(t) = max((t - c) / (1 - c), 0); b(t) = 1 - a(t) - d(t); }";
    assert!(is_all_proved(
        compile(&format!("{BREAK} {hats} verify nonnegative, linear_precision;")).certificate()
    ));
    assert_refused(
        &format!("{BREAK} {} verify linear_precision;", pair("min(t, c)")),
        Code::Unverified,
        &["combination"],
    );
    let ramp = pair("if t < c { t - c / pi * sin(pi * t / c) } else { c + (t - c) / 2 }");
    assert!(is_all_proved(compile(&format!("{BREAK} {ramp} verify b(t) >= 0;")).certificate()));
}

#[test]
fn a_condition_that_is_rounded_coarsely_is_refused() {
    for formula in
        ["if t + 1e6 < c + 1e6 { max(0, c - t) } else { 0 }", "if (t + 1e14) - 1e14 < c { 0 } else { 1 }"]
    {
        assert_refused(&format!("{BREAK} {}", alone(formula)), Code::Limit, &[]);
    }
}
