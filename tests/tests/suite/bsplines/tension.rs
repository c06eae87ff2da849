use basis_catalog::{HBezier3, HBezier4, Tension};
use basis_core::nalgebra::Point1;
use basis_core::{BSpline, Interpolation, ParametricCurve};
use proptest::prelude::*;

use super::{assert_says, cubic};
use crate::support::{grid, points, seeded};

fn graph(xs: &[f64], ys: &[f64], tensions: Option<&[f64]>) -> BSpline<Tension, 1> {
    let points: Vec<_> = ys.iter().copied().map(Point1::new).collect();
    let through = Interpolation::through(&points).parameters(xs);
    match tensions {
        Some(tensions) => through.build(|from, _| Tension::new(tensions[xs.partition_point(|&x| x < from)])),
        None => through.build_keeping_shape(Tension::new),
    }
    .unwrap()
}

fn tensions<const D: usize>(curve: &BSpline<Tension, D>) -> Vec<f64> {
    (0..curve.segment_count()).map(|span| curve.space().basis(span).parameters()[0]).collect()
}

/// Places that reach into the layers at the spans' ends.
fn places<const D: usize>(curve: &BSpline<Tension, D>) -> Vec<f64> {
    let fractions = || grid(100).map(|fraction| (1.0 - (std::f64::consts::PI * fraction).cos()) / 2.0);
    curve
        .space()
        .breaks()
        .windows(2)
        .flat_map(|ends| fractions().map(|fraction| ends[0] + fraction * (ends[1] - ends[0])))
        .collect()
}

fn least(curve: &BSpline<Tension, 1>, order: usize) -> f64 {
    places(curve).into_iter().map(|t| curve.derivative(order, t).x).fold(f64::INFINITY, f64::min)
}

fn sums(steps: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut sums = vec![0.0];
    steps.for_each(|step| sums.push(sums[sums.len() - 1] + step));
    sums
}

proptest! {
    #![proptest_config(seeded(25))]

    #[test]
    fn monotone_data_stay_monotone_and_convex_data_convex(steps in prop::collection::vec((0.5..2.0_f64, -2.0..0.0_f64), 2..12)) {
        let (xs, rises) = (sums(steps.iter().map(|step| step.0)), sums(steps.iter().map(|step| 10_f64.powf(step.1))));
        prop_assert!(least(&graph(&xs, &rises, None), 1) > -1e-9);
        let bowl = sums(steps.iter().zip(&rises).map(|(step, slope)| step.0 * (slope - 0.3)));
        prop_assert!(least(&graph(&xs, &bowl, None), 2) > -1e-7);
    }
}

#[test]
fn a_step_does_not_overshoot() {
    let (xs, ys) = ([0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0], [0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0]);
    assert!(least(&graph(&xs, &ys, Some(&[0.0; 7])), 0) < -0.1);
    let taut = graph(&xs, &ys, None);
    assert!(least(&taut, 0) > -1e-5);
    assert_eq!(tensions(&taut)[2..5], [1000.0, 0.0, 1000.0]);
    // A family that ends sooner does what it can.
    let points = ys.map(Point1::new);
    let limited = Interpolation::through(&points).parameters(&xs).build_keeping_shape(HBezier3::new).unwrap();
    assert!((-0.05..-1e-3).contains(&limited.bounding_box().min.x));
    assert_says(
        Interpolation::through(&points).parameters(&xs).build_keeping_shape(HBezier4::new),
        "four functions",
    );
}

#[test]
fn the_tension_is_about_the_least() {
    let xs = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0];
    assert_eq!(tensions(&graph(&xs, &xs.map(|x| x * x), None)), [0.0; 6]);
    let ys = [0.0, 0.1, 0.21, 0.33, 2.0, 5.0, 9.0];
    let found = tensions(&graph(&xs, &ys, None));
    assert!(found.iter().any(|&tension| tension > 0.0));
    for span in (0..6).filter(|&span| found[span] > 0.0) {
        let mut slacker = found.clone();
        slacker[span] /= 1.6;
        assert!(
            least(&graph(&xs, &ys, Some(&slacker)), 2) < -1e-6,
            "{found:?} has tension to spare on span {span}"
        );
    }
}

#[test]
fn a_convex_loop_has_no_inflection() {
    let polygon =
        points([(0.0, 0.0), (3.0, -0.05), (6.0, 0.0), (6.2, 0.4), (6.0, 1.0), (3.0, 1.02), (0.0, 1.0)]);
    let through = Interpolation::through(&polygon).closed();
    let (plain, taut) = (through.build(cubic).unwrap(), through.build_keeping_shape(Tension::new).unwrap());
    assert!(places(&taut).into_iter().any(|t| plain.curvature(t) < Some(-0.01)));
    assert!(places(&taut).into_iter().all(|t| taut.curvature(t) > Some(-1e-9)));
}
