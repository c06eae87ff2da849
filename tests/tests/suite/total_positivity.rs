//! Total positivity, against the minors of collocation matrices.

use basis_compiler::Code::{Limit, Unverified};
use basis_core::nalgebra::DMatrix;
use basis_core::{Claim, Functions, Grade};
use proptest::prelude::*;

use crate::support::{assert_refused, at, compile, seeded, spec};

/// Cubic Bernstein polynomials, each of which gives its neighbours these fractions of itself. Some fractions are negative.
fn mixed(fractions: [i32; 4]) -> String {
    let [a, b, c, d] = fractions.map(|fraction| format!("({fraction} / 16)"));
    format!(
        "let B(i) = binomial(3, i) * t^i * (1 - t)^(3 - i);
        define {{
            f0(t) = B(0) + {a} * B(1);
            f1(t) = (1 - {a} - {b}) * B(1) + {c} * B(2);
            f2(t) = {b} * B(1) + (1 - {c} - {d}) * B(2);
            f3(t) = {d} * B(2) + B(3);
        }}"
    )
}

fn minor(functions: &Functions, ts: &[f64], columns: &[usize]) -> f64 {
    DMatrix::from_fn(ts.len(), ts.len(), |row, column| at(functions, 0, ts[row])[columns[column]])
        .determinant()
}

/// The least minor of the collocation matrix at `ts`, which are in order.
fn least_minor(functions: &Functions, ts: &[f64]) -> f64 {
    let chosen = |mask: u32| (0..32).filter(move |bit| mask >> bit & 1 == 1);
    let pairs = (1..1_u32 << ts.len())
        .flat_map(|rows| (1..1_u32 << functions.count()).map(move |columns| (rows, columns)));
    let minors =
        pairs.filter(|(rows, columns)| rows.count_ones() == columns.count_ones()).map(|(rows, columns)| {
            minor(
                functions,
                &chosen(rows).map(|row| ts[row]).collect::<Vec<_>>(),
                &chosen(columns).collect::<Vec<_>>(),
            )
        });
    minors.fold(f64::INFINITY, f64::min)
}

/// The numbers in the text between two phrases.
fn numbers(text: &str, from: &str, to: &str) -> Vec<f64> {
    let part = text.split_once(from).unwrap().1.split(to).next().unwrap();
    part.split([' ', ',', 'f']).filter_map(|word| word.parse().ok()).collect()
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn the_verdict_agrees_with_random_minors(fractions in [0..8, -1..9, -1..9, 0..8], mut ts in prop::collection::vec(0.0..1.0_f64, 6)) {
        prop_assume!((16 - fractions[0] - fractions[1]) * (16 - fractions[2] - fractions[3]) != fractions[1] * fractions[2]);
        ts.sort_by(f64::total_cmp);
        let functions = compile(&mixed(fractions)).functions(&[]).unwrap();
        match spec(&format!("{} verify totally_positive;", mixed(fractions))).compile_one(None) {
            Ok(compiled) => {
                prop_assert_eq!(compiled.certificate().grade(Claim::TotallyPositive), Some(Grade::Proved));
                prop_assert!(least_minor(&functions, &ts) >= -1e-14);
            }
            Err(error) => {
                let (code, message) = (error.diagnostics()[0].code(), error.diagnostics()[0].message());
                prop_assert_eq!(code, Unverified, "{}", error);
                let (columns, ts) = match message.contains("determinant") {
                    true => (numbers(message, "values of", " at t"), numbers(message, "at t =", "have")),
                    false => (numbers(message, "positive: ", "("), numbers(message, "(", ")")),
                };
                let columns: Vec<usize> = columns.iter().map(|&column| column as usize).collect();
                prop_assert!(minor(&functions, &ts, &columns) < 0.0, "{}", error);
            }
        }
    }
}

#[test]
fn the_mixtures_fall_on_both_sides() {
    compile(&format!("{} prove totally_positive;", mixed([2, 3, 3, 2])));
    // All four are nonnegative, but the middle two have changed places.
    assert_refused(
        &format!("{} verify nonnegative, totally_positive;", mixed([0, 9, 9, 0])),
        Unverified,
        &["determinant"],
    );
}

#[test]
fn a_narrow_fault_is_found() {
    // The pair is totally positive while f rises. The bump is too low to make either negative.
    let pair = |fault: &str| {
        format!(
            "param p = 1 where 1 <= p <= 2; define {{ g(t) = 1 - f(t); f(t) = t + {fault}; }} verify totally_positive;"
        )
    };
    assert_refused(&pair("1e-3 * t * (1 - t) * exp(-((t - 0.7183) * 1e4)^2)"), Unverified, &["t = 0.718"]);
    assert_refused(&pair("0.1 * sin(4 * pi * t) * exp(-((p - 1.7183) * 1e3)^2)"), Unverified, &["p = 1.71"]);
    compile(&pair("0.07 * sin(4 * pi * t) * (p - 1)").replace("verify", "prove"));
}

#[test]
fn a_zero_at_an_end_is_not_assumed_for_all_parameters() {
    // f starts with the slope p − 1.001, which is wrong only in a thousandth of the range.
    let statements =
        "param p = 2 where 1 <= p <= 2; define { g(t) = 1 - f(t); f(t) = ((p - 1.001) * t + t^2) / 3; }";
    assert_refused(&format!("{statements} verify totally_positive;"), Unverified, &["not totally positive"]);
    compile(&format!("{statements} prove totally_positive where p >= 1.001;"));
}

#[test]
fn what_wronskians_cannot_decide_is_never_called_false() {
    let hats = "define { a(t) = max(1 - 2 * t, 0); b(t) = 1 - abs(1 - 2 * t); c(t) = max(2 * t - 1, 0); }";
    assert_refused(&format!("{hats} verify totally_positive;"), Limit, &["nothing false was found"]);
    assert_refused(
        "define { a(t) = 1 - t; b(t) = t / 2; c(t) = t / 2; } verify totally_positive;",
        Limit,
        &["nothing false was found"],
    );
}
