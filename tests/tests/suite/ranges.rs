//! Unbounded ranges, domains that move, many parameters, huge generators, and the advice for a range that fails.

use basis_compiler::Code::{Limit, Syntax, Unverified};
use basis_core::{Basis, Claim, Error, Grade};
use basis_tests::{Arc, Bumps, Steep};
use proptest::prelude::*;

use crate::support::{alone, assert_close, assert_follows, assert_refused, at, compile, seeded, spec};

#[test]
fn an_unbounded_range_reaches_the_largest_f64_but_not_infinity() {
    let basis = compile(&format!("param w = -3 where w <= -2; {}", alone("w * sin(t / w)")));
    for w in [-2.0, -77.7, -1e17, f64::MIN] {
        assert_follows(&basis.functions(&[w]).unwrap(), |t| if w < -1e9 { t } else { w * (t / w).sin() });
    }
    for w in [-2.0_f64.next_down(), f64::NEG_INFINITY] {
        assert!(matches!(basis.functions(&[w]), Err(Error::ParameterOutOfRange { .. })));
    }
    let open = compile(&format!("param w = 1 where 0 < w; {}", alone("t / (1 + w)")));
    assert_follows(&open.functions(&[1e-300]).unwrap(), |t| t);
    assert!(open.functions(&[0.0]).is_err());
}

#[test]
fn a_claim_that_fails_only_far_out_is_refuted_in_the_users_own_terms() {
    let statements = "param w = 1 where w >= 1; define { a(t) = t * (1 / w - 1e-6); b(t) = 1 - a(t); } verify nonnegative;";
    assert_refused(statements, Unverified, &["starts to fail at about w = "]);
}

#[test]
#[ignore = "slow"]
fn a_range_may_hold_a_point_where_the_formulas_degenerate() {
    for (place, value) in [("1.7", 1.7), ("pi / 2", std::f64::consts::FRAC_PI_2), ("1", 1.0)] {
        let basis = compile(&format!(
            "param q = 2 where 0.5 <= q <= 3; {} prove;",
            alone(&format!("sin((q - {place}) * t) / (q - {place})"))
        ));
        assert_follows(&basis.functions(&[value]).unwrap(), |t| t);
    }
    let jump = format!("param q = 1 where -1 <= q <= 2; {}", alone("t * q / sqrt(q^2)"));
    assert_refused(&jump, Limit, &["not smooth in `q`", "where 0 <= q <= 2"]);
}

#[test]
fn the_functions_may_grow_by_many_digits_over_a_range() {
    let basis = compile(&format!("param z = 1 where 1 <= z <= 12; {} prove;", alone("exp(z * t)")));
    for z in [1.0, 5.5, 12.0] {
        let functions = basis.functions(&[z]).unwrap();
        assert_close(&at(&functions, 0, 0.5), &[(z / 2.0).exp()], 8.0 * f64::EPSILON * z.exp());
    }
}

#[test]
fn generators_may_be_far_beyond_f64() {
    let functions =
        compile("space [1, t, sinh(10000 * t), cosh(10000 * t)]; construct bernstein; prove symmetric;")
            .functions(&[])
            .unwrap();
    for t in [0.0, 1e-5, 1e-4, 1e-3, 0.5] {
        assert_close(&at(&functions, 0, t)[..1], &[(-10000.0 * t).exp()], 8.0 * f64::EPSILON);
    }
    let functions = &compile(&alone("1 / (1 + exp(2048 * (t - 0.5)))")).functions(&[]).unwrap();
    for t in [0.0, 0.499, 0.5, 0.5007, 1.0] {
        assert_close(&at(functions, 0, t), &[1.0 / (1.0 + (2048.0 * (t - 0.5)).exp())], 8.0 * f64::EPSILON);
    }
}

#[test]
fn a_domain_that_f64_cannot_resolve_is_an_error() {
    assert_eq!(Arc::new(4.0).unwrap().domain(), [-std::f64::consts::FRAC_PI_4, std::f64::consts::FRAC_PI_4]);
    assert!(matches!(Arc::new(1e300), Err(Error::UnusableDomain { .. })));
    let parameter = "param h = 1 where 0.5 <= h <= 2;";
    assert_refused(
        &format!("{parameter} domain [0, sqrt(h)]; {}", alone("t")),
        Limit,
        &["make the end itself the parameter"],
    );
    assert_refused(&format!("{parameter} domain [0.7, h]; {}", alone("t")), Syntax, &["h = 0.5"]);
}

#[test]
fn equations_on_a_moving_domain_are_in_its_own_t() {
    let hermite = "param h = 1 where 0 < h <= 3; domain [1, 1 + h]; space [t^i for i in 0..=3];
        solve f { f(1) = 0; D(f)(1) = 1; f(1 + h) = 0; D(f)(1 + h) = 0; } waive partition_of_unity; prove;";
    let functions = compile(hermite).functions(&[2.5]).unwrap();
    assert_follows(&functions, |t| (t - 1.0) * (1.0 - (t - 1.0) / 2.5).powi(2));
    assert_close(&[at(&functions, 1, 1.0)[0], at(&functions, 2, 3.5)[0]], &[1.0, 0.8], 1e-14);
}

#[test]
fn many_parameters_are_proved_and_a_fault_in_one_corner_is_found() {
    let statements = |most: &str| {
        format!(
            "param l[i] = 0 where -1 <= l[i] <= 1 for i in 1..=32; let reach(i) = if i == 7 {{ {most} }} else {{ 0.5 }};
            define {{ b[i](t) = binomial(15, i) * t^i * (1 - t)^(15 - i) * (1 + (l[2 * i + 1] * t - l[2 * i + 2] * (1 - t)) * reach(i)) for i in 0..=15; }}
            waive partition_of_unity; verify nonnegative;"
        )
    };
    assert_eq!(compile(&statements("1")).certificate().grade(Claim::Nonnegative), Some(Grade::Proved));
    assert_refused(&statements("1.000001"), Unverified, &["not nonnegative"]);
    let lost = "param l[i] = 0 where -1 <= l[i] <= 1 for i in 1..=7; define { a(t) = t * sum(l[i] for i in 1..=7); b(t) = 1 - t * sum(l[i] for i in 1..=6); }";
    assert_refused(lost, Unverified, &["do not sum to 1"]);
}

#[test]
fn other_parameters_keep_their_limit() {
    let product = format!(
        "param l[i] = 0 where -1 <= l[i] <= 1 for i in 1..=8; {}",
        alone("erf(product(l[i] for i in 1..=8))")
    );
    assert_refused(&product, Limit, &["at most 6 parameters", "fix some at compile time"]);
}

#[test]
fn a_range_that_no_table_holds_gets_one_that_works() {
    let statements = format!("param p = 1 where p > 0; {}", alone("(t + 0 * erf(t)) / p"));
    let error = spec(&statements).compile().unwrap_err().to_string();
    assert!(!error.contains("leave that point out"), "{error}");
    let offer = error.split('`').find(|text| text.starts_with("param p")).expect(&error);
    assert_eq!(offer, "param p = 1 where 0.01 <= p");
    assert_follows(
        &compile(&statements.replace("param p = 1 where p > 0", offer)).functions(&[0.5]).unwrap(),
        |t| 2.0 * t,
    );
}

#[test]
fn new_takes_an_indexed_parameter_as_one_array() {
    let bumps = Bumps::new([0.5, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, -1.0], 2.0).unwrap();
    assert_eq!((&*Bumps::PARAMETERS[7].name, bumps.parameters()[7]), ("l8", -1.0));
    assert_follows(bumps.functions(), |t| 2.0 * t + (0.5 * t - t.powi(8)) / 8.0);
    let text = serde_json::to_string(&bumps).unwrap();
    assert!(text.starts_with(r#"{"l1":0.5,"#));
    assert_eq!(serde_json::from_str::<Bumps>(&text).unwrap(), bumps);
    assert_follows(Steep::default().functions(), |t| t.powf(1.5));
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_moving_domain_keeps_the_bound_at_any_length(n in prop_oneof![3.0..20.0_f64, 20.0..1e6], fraction in -1.0..1.0_f64) {
        let (arc, half) = (Arc::new(n).unwrap(), std::f64::consts::PI / n);
        let t = fraction * half;
        // The formula is rounded too, and so is its `half`.
        let exact = ((half - t) / 2.0).sin().powi(2) / half.sin().powi(2);
        assert_close(&arc.eval(t)[..1], &[exact], (Arc::CERTIFICATE.error_bounds[0] + 4.0) * f64::EPSILON);
        let slope = -(half - t).sin() / (2.0 * half.sin().powi(2));
        assert_close(&arc.derivative(1, t)[..1], &[slope], 64.0 * f64::EPSILON / half);
    }
}
