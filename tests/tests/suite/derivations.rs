//! `Spec::derive`, which `basis show` prints.

use serde_json::Value;

use crate::support::spec;

const ARC: &str = "param a = 1 where 0 <= a <= 2; space [1, sin(a * t), cos(a * t)]; construct bernstein;";

#[test]
fn digits_are_right_far_beyond_f64() {
    // At a = π/3 the last function is 2·(1 − cos at), and the first has −√3 on the sine.
    let derived: Value =
        serde_json::from_str(&spec(ARC).derive(None, &[("a", "pi / 3")], 50).unwrap().to_json()).unwrap();
    assert_eq!(derived["functions"][2]["coefficients"], serde_json::json!(["2", "0", "-2"]));
    assert_eq!(
        derived["functions"][0]["coefficients"][1],
        "-1.7320508075688772935274463415058723669428052538104"
    );
    assert!(spec(ARC).derive(None, &[], 200).is_ok() && spec(ARC).derive(None, &[], 201).is_err());
}

#[test]
fn the_condition_is_that_of_the_matrix_shown() {
    // [[1, 0], [1, 1]] and its inverse both have norm 2.
    let text = spec("space [1, t]; solve f { f(0) = 1; f(1) = 1; f(0.5) = 1; }")
        .derive(None, &[], 5)
        .unwrap()
        .to_string();
    assert!(
        text.contains("3 rows, 2 unknowns, rank 2, condition 4") && text.contains("f(0.5) = 1  (redundant)"),
        "{text}"
    );
}

#[test]
fn integrated_functions_are_shown_on_the_integrated_generators() {
    let text =
        spec("define { a(t) = 1 - t; b(t) = t; } integrate 1;").derive(None, &[], 5).unwrap().to_string();
    let words = text.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(words.contains("f1 = I^1[1 - t]") && words.ends_with("b0 1 -2 0 b1 0 2 -2 b2 0 0 2"), "{text}");
}

#[test]
fn a_degenerate_point_and_a_wrong_setting_are_explained() {
    let refusal = |settings: &[(&str, &str)]| spec(ARC).derive(None, settings, 10).unwrap_err().to_string();
    assert!(refusal(&[("a", "0")]).contains("`basis eval` gives it"));
    assert!(refusal(&[("b", "1")]).contains("this basis has `a`"));
    assert!(refusal(&[("a", "1 / 0")]).contains("divides by zero"));
}

#[test]
fn names_stay_text_in_latex() {
    let basis = spec(
        "let input_x = 1e-7; let α = 2; space [1, input_x * t^α]; solve end_, def1 { end_(0) = 1; end_(1) = 0; def1(t) = 1 - end_(t); }",
    );
    let latex = basis.derive(None, &[], 3).unwrap().to_latex();
    for part in
        [r"\mathrm{input\_x} \, t^{\alpha}", r"\mathrm{end\_}(t)", r"\mathrm{def}_{1}(t)", r"-1 \cdot 10^{7}"]
    {
        assert!(latex.contains(part), "no {part} in {latex}");
    }
}

#[test]
fn a_program_gets_the_numbers() {
    let derived = spec(
        "param a = 1 where 1 <= a <= 9; space [1, t]; solve f { f(0) = 1; f(1) = a; } waive partition_of_unity;",
    );
    let derived = derived.derive(None, &[("a", "sqrt(2)")], 20).unwrap();
    assert_eq!((derived.parameters(), derived.generators()), (vec![("a", 2.0_f64.sqrt())], vec!["1", "t"]));
    assert_eq!(derived.functions(), [("f", vec![1.0, 0.414_213_562_373_095_03])]);
    assert_eq!(derived.rows(), [(vec![1.0, 0.0], 1.0), (vec![1.0, 1.0], 2.0_f64.sqrt())]);
    assert_eq!(derived.columns(), [("f", 0), ("f", 1)]);
    assert!((derived.condition().unwrap() - 4.0).abs() < 1e-6);
}
