//! Patches must hold the functions that balls give at single points, and two of their derivatives.

use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use crate::number::Number;
use crate::testing::{seeded, with_enclosure};

fn assert_encloses(statements: &str) {
    with_enclosure(statements, |solver, region, boxes| {
        let variables = prop::collection::vec(-1.0..1.0, region.sides.len() + 1);
        let places = (any::<[prop::sample::Index; 2]>(), variables);
        let holds = |([in_boxes, in_patches], variables): ([prop::sample::Index; 2], Vec<f64>)| {
            let enclosed = in_boxes.get(&boxes);
            let patch = in_patches.get(&enclosed.patches);
            let point: Vec<_> = enclosed.sides.iter().zip(&variables).map(|(side, &x)| side.at(x)).collect();
            let evaluator = solver.solve(&point, 1e-45).ok().unwrap();
            let t = evaluator.position(&patch.side.at(variables[point.len()]));
            let exact = evaluator.about(&solver.problem.functions, &t, &evaluator.one, 2);
            for (function, series) in exact.iter().enumerate() {
                prop_assert!(patch.functions[function].error < 1e-23);
                for (order, factorial) in [1.0, 1.0, 2.0].into_iter().enumerate() {
                    let derivative = patch.derivative(function, order, &solver.machine.work);
                    prop_assert!(derivative.encloses(&variables, &series[order].times(factorial)));
                }
            }
            Ok(())
        };
        TestRunner::new(seeded(24)).run(&places, holds).unwrap();
    });
}

#[test]
fn without_parameters() {
    assert_encloses("space [1, t, exp(-9 * t), sin(t)]; construct bernstein;");
}

#[test]
fn down_to_a_degenerate_end() {
    assert_encloses(
        "param a = 1 where 0 <= a <= 3; space [1, t, sinh(a * t), cosh(a * t)]; construct bernstein;",
    );
}

#[test]
fn over_a_modulus() {
    assert_encloses(
        "param k = 0.3 where 0 <= k <= 0.6; define { a(t) = sn(ellipk(k) * t, k); b(t) = 1 - a(t); }",
    );
}

#[test]
fn through_an_integral() {
    assert_encloses(
        "param p = 1 where 1 <= p <= 2; define { a(t) = integral(cos(p * s^2), s, 0, t); b(t) = 1 - a(t); }",
    );
}

#[test]
fn through_a_differential_equation() {
    assert_encloses(
        "param p = 1 where 0.9 <= p <= 1.1; ode y(x) { D(y, 2)(x) = -p * sin(y(x)); y(0) = 0; D(y)(0) = 1; }
        define { a(t) = y(t); b(t) = 1 - a(t); }",
    );
}

#[test]
fn over_two_parameters() {
    assert_encloses(
        "param p = 1 where 1 <= p <= 2; param q = 0 where 0 <= q <= 1; define { a(t) = exp(-p * t) * cos(q * t); b(t) = 1 - a(t); }",
    );
}

#[test]
fn through_an_equation_that_starts_at_a_parameter() {
    assert_encloses(
        "param p = 1 where 0.9 <= p <= 1.1; ode y(x) { D(y)(x) = -y(x)^2; y(p) = 0.3; }
        define { a(t) = y(t); b(t) = 1 - a(t); }",
    );
}
