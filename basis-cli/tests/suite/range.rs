//! `range`.

use std::f64::consts::{E, PI};

use serde_json::{Value, json};

use crate::support::Folder;

const SPEC: &str = "pub basis Long { param a = 1 where 0 <= a <= 5; space [1, sin(a * t), cos(a * t)]; construct bernstein; }
pub basis Bent {
    param p = 0 where -3 <= p <= 3; param q = 1 where 1 <= q <= 2;
    define { a(t) = t + p * q * t * (1 - t); b(t) = 1 - a(t); } verify nonnegative;
}
pub basis Far { param w = 1 where w >= 1; define { a(t) = t * (1 / w - 1e-3); b(t) = 1 - a(t); } verify nonnegative; }
pub basis Stated {
    param p = 0 where -20 <= p <= 20;
    define { a(t) = 1 - b(t); b(t) = t + p * t * (1 - t); } verify D(b)(0) >= -7, b(1 / 2) <= 1 / 2 + e;
}
pub basis Rising { param p = 0 where -3 <= p <= 3; define { a(t) = 1 - b(t); b(t) = t + p * t * (1 - t) * e / 4; } verify totally_positive; }
pub basis Wrong { param p = 2 where 0 <= p <= 3; define { a(t) = p * t; b(t) = 1 - a(t); } verify nonnegative; }";

fn folder() -> Folder {
    Folder::with(&[("a.basis", SPEC)])
}

#[track_caller]
fn assert_brackets(reach: &Value, exact: f64) {
    let [holds, fails] = ["holds", "fails"].map(|field| reach[field].as_f64().unwrap());
    let is_between = holds.abs() <= exact.abs() && exact.abs() <= fails.abs();
    assert!(is_between && (fails - holds).abs() <= 1e-6 * holds.abs().max(1.0), "{reach} for {exact}");
}

#[test]
fn the_critical_length_of_the_circle_is_pi() {
    let found = folder().json("range a.basis a --name Long");
    assert_eq!(found["low"], json!({"holds": 0.0, "fails": null, "reason": null}));
    assert_brackets(&found["high"], PI);
}

#[test]
fn a_range_holds_for_every_value_of_the_other_parameters() {
    let found = folder().json("range a.basis p --name Bent");
    assert_brackets(&found["low"], -0.5);
    assert_brackets(&found["high"], 0.5);
    assert!(folder().output("range a.basis p --name Bent").contains("negative"));
}

#[test]
fn an_unbounded_range_is_searched_in_the_users_own_terms() {
    let found = folder().json("range a.basis w --name Far");
    assert_eq!(found["low"]["holds"], 1.0);
    assert_brackets(&found["high"], 1000.0);
}

#[test]
fn a_range_ends_at_a_round_number_where_that_is_proved() {
    let found = folder().json("range a.basis p --name Stated");
    assert_eq!(found["low"]["holds"], -8.0);
    assert_brackets(&found["high"], 4.0 * E);
}

#[test]
fn a_pair_is_totally_positive_while_its_second_function_rises() {
    let found = folder().json("range a.basis p --name Rising");
    assert_brackets(&found["low"], -4.0 / E);
    assert_brackets(&found["high"], 4.0 / E);
}

#[test]
fn an_error_names_the_singular_point_that_is_nearest_to_the_default() {
    for (default, nearest) in [(2, "a = 3.14159"), (10, "a = 9.42477"), (15, "a = 15.7079")] {
        let spec = format!(
            "basis Poles {{ param a = {default} where 1 <= a <= 17; space [sin(a * t), cos(a * t)];
                solve f, g {{ f(0) = 1; f(1) = 0; g(t) = f(1 - t); }} waive partition_of_unity; }}"
        );
        Folder::with(&[("poles.basis", &spec)]).refuses("check poles.basis", 1, nearest);
    }
}

#[test]
fn a_wrong_parameter_or_default_is_refused() {
    folder().refuses("range a.basis b --name Long", 1, "no parameter `b`");
    folder().refuses("range a.basis p --name Wrong", 1, "no range about the default");
}
