//! Small and narrow faults are planted in true specs, and each must be found where it lies.

use basis_compiler::{Code, Diagnostic};
use basis_core::{Claim, Grade};
use proptest::prelude::*;

use crate::support::{assert_close, assert_refused, at, compile, seeded, spec};

const RANGE: &str = "param p = 1 where 1 <= p <= 2;";

/// A bump of height 1 and width 10^−`digits`, where `variable` is `place`.
fn bump(variable: &str, place: f64, digits: u32) -> String {
    format!("exp(-(({variable} - {place}) * 1e{digits})^2)")
}

/// A spec that is true if `bump` is 0, and breaks `claim` where it is 1, with what its error says.
fn planted(claim: Claim, bump: &str) -> (String, Code, &'static str) {
    let (formulas, phrase) = match claim {
        Claim::PartitionOfUnity => (format!("a(t) = t + 1e-18 * {bump}; b(t) = 1 - t; }}"), "sum"),
        Claim::Nonnegative => (
            format!(
                "a(t) = 1e-18 * (1 + sin(p * t)) * (1 - 1.5 * {bump}); b(t) = 1 - a(t); }} verify nonnegative;"
            ),
            "negative",
        ),
        Claim::Symmetric => {
            (format!("a(t) = t + 1e-18 * {bump}; b(t) = 1 - a(t); }} verify symmetric;"), "symmetric")
        }
        Claim::LinearPrecision => (
            format!("a(t) = t + 1e-18 * t * (1 - t) * {bump}; b(t) = 1 - a(t); }} verify linear_precision;"),
            "not a combination",
        ),
        _ => {
            let pole = format!("{RANGE} define {{ a(t) = t / (1 - 1.5 * {bump}); b(t) = 1 - a(t); }}");
            return (pole, Code::Undefined, "divi");
        }
    };
    (format!("{RANGE} define {{ {formulas}"), Code::Unverified, phrase)
}

const CLAIMS: [Claim; 5] = [
    Claim::WellDefined,
    Claim::PartitionOfUnity,
    Claim::Nonnegative,
    Claim::Symmetric,
    Claim::LinearPrecision,
];

fn assert_found(claim: Claim, variable: &str, place: f64, digits: u32) {
    let (statements, code, phrase) = planted(claim, &bump(variable, place, digits));
    let error = spec(&statements).compile().expect_err(&statements);
    let first: &Diagnostic = &error.diagnostics()[0];
    assert!(first.code() == code && first.message().contains(phrase), "{error}");
    // The snippet repeats the spec, so only the title and the help count.
    let text = error.to_string();
    let said = text.lines().filter(|line| line.starts_with("error") || line.contains("= help"));
    let mut numbers =
        said.flat_map(|line| line.split([' ', '(', ')', ',', ';'])).filter_map(|word| word.parse().ok());
    // A fault in t has a mirror image in the residual of symmetry.
    let is_near = |found: f64| {
        (found - place).abs().min((1.0 - found - place).abs()) <= 5.0 * 0.1_f64.powi(digits as i32)
    };
    assert!(numbers.any(is_near), "{error}");
}

#[test]
fn without_its_fault_each_spec_is_proved() {
    for claim in CLAIMS {
        assert_eq!(compile(&planted(claim, "0").0).certificate().grade(claim), Some(Grade::Proved));
    }
}

#[test]
fn a_fault_that_is_narrow_in_t_is_found() {
    CLAIMS.into_iter().for_each(|claim| assert_found(claim, "t", 0.7183, 4));
}

#[test]
fn a_fault_that_is_narrow_in_a_parameter_is_found() {
    CLAIMS.into_iter().for_each(|claim| assert_found(claim, "p", 1.7183, 4));
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn a_fault_is_found_wherever_it_lies(claim in 0..CLAIMS.len(), is_in_t: bool, fraction in 0.02..0.98_f64, digits in 2..6_u32) {
        let (variable, place) = if is_in_t { ("t", fraction) } else { ("p", 1.0 + fraction) };
        assert_found(CLAIMS[claim], variable, place, digits);
    }

    #[test]
    fn a_function_that_only_touches_zero_is_no_fault(hundredths in 1..100, half_power in 1..4, is_polynomial: bool) {
        let base = format!("{}(t - {hundredths} / 100)", if is_polynomial { "" } else { "sin" });
        compile(&format!("define {{ a(t) = {base}^(2 * {half_power}); b(t) = 1 - a(t); }} prove nonnegative;"));
    }
}

#[test]
fn independence_is_lost_at_one_value_and_kept_by_a_narrow_bump() {
    let three = |second: &str| {
        format!("{RANGE} define {{ a(t) = t; b(t) = {second}; c(t) = 1 - a(t) - b(t); }} verify independent;")
    };
    assert_refused(&three("t + (p - 1.7183) * t^2"), Code::Unverified, &["independent", "p = 1.7183"]);
    assert_refused(&three("p * t"), Code::Unverified, &["independent"]);
    let narrow = compile(&three(&format!("t + {}", bump("t", 0.7183, 2))));
    assert_eq!(narrow.certificate().grade(Claim::Independent), Some(Grade::Proved));
}

#[test]
fn a_miss_far_below_the_tolerance_is_false() {
    assert_refused("define { a(t) = t + 1e-60 * t^2; b(t) = 1 - t; }", Code::Unverified, &["sum"]);
}

#[test]
fn a_claim_must_hold_in_the_limit_at_a_closed_end() {
    assert_refused(
        "param a = 1 where 0 <= a <= 1; define { f(t) = sinh(a * t) / sinh(a) - t + a^2 + 1e-9 * (1e4 * a - 1); g(t) = 1 - f(t); } verify nonnegative;",
        Code::Unverified,
        &["negative"],
    );
}

#[test]
fn a_narrow_peak_is_in_the_table() {
    let basis = compile(
        "param s = 0.004 where 0.002 <= s <= 0.008; define { a(t) = exp(-((t - 0.25) / s)^2); b(t) = 1 - a(t); }",
    );
    for s in [0.002, 0.0051, 0.008] {
        assert_close(&at(&basis.functions(&[s]).unwrap(), 0, 0.25), &[1.0, 0.0], 8.0 * f64::EPSILON);
    }
}

#[test]
fn a_base_that_is_negative_over_a_stretch_is_refused() {
    assert_refused("define { a(t) = (t - 1e-9)^2.5; b(t) = 1 - a(t); }", Code::Undefined, &[]);
}
