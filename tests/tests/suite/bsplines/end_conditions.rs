//! The ends of an interpolation, monotone curves, and fits.

use basis_catalog::{CBezier2, HBezier3, Tension, Trig2};
use basis_core::nalgebra::{Point1, Vector1};
use basis_core::{Bernstein, Interpolation, LeastSquares, ParametricCurve, SplineSpace, points};
use proptest::prelude::*;

use super::{assert_says, cubic, scattered};
use crate::support::{assert_close, grid, seeded};

fn samples(ts: &[f64], function: impl Fn(f64) -> f64) -> Vec<Point1<f64>> {
    points(ts.iter().map(|&t| [function(t)]))
}

#[test]
fn not_a_knot_ends_give_back_a_function_of_the_space() {
    let ts = [0.0, 0.4, 1.0, 1.1, 2.0, 2.5, 3.0];
    for (degree, count) in (1..=5).flat_map(|degree| (2..=ts.len()).map(move |count| (degree, count))) {
        let (ts, exact) = (&ts[..count], |t: f64| (t - 0.7).powi(degree.min(count - 1) as i32));
        let data = samples(ts, exact);
        let curve =
            Interpolation::through(&data).parameters(ts).not_a_knot().build(|_, _| Bernstein::new(degree));
        assert_close(&[curve.unwrap().eval(0.1).x], &[exact(0.1)], 1e-11);
    }
    let data = samples(&ts, f64::exp);
    let curve =
        Interpolation::through(&data).parameters(&ts).not_a_knot().build(|from, to| HBezier3::new(to - from));
    assert_close(&[curve.unwrap().eval(2.8).x], &[2.8_f64.exp()], 1e-11);
}

#[test]
fn a_move_can_go_from_rest_to_rest() {
    let zero = Vector1::zeros();
    for (degree, ts) in (2..=7).flat_map(|degree| [&[0.0, 1.0][..], &[0.0, 0.3, 1.0]].map(|ts| (degree, ts)))
    {
        let data = samples(ts, |t| t);
        let resting = Interpolation::through(&data).parameters(ts).start_tangent(zero).end_tangent(zero);
        let curve = resting
            .start_second_derivative(zero)
            .end_second_derivative(zero)
            .build(|_, _| Bernstein::new(degree))
            .unwrap();
        let ends = [(1, 0.0), (2, 0.0), (1, 1.0), (2, 1.0)].map(|(order, t)| curve.derivative(order, t).x);
        assert_close(&ends, &[0.0; 4], 1e-10);
        ts.iter().for_each(|&t| assert_close(&[curve.eval(t).x], &[t], 1e-13));
        if (degree, ts.len()) == (5, 2) {
            // 10t³ − 15t⁴ + 6t⁵, the move of least jerk.
            assert_close(&[curve.eval(0.25).x], &[0.103_515_625], 1e-14);
        }
    }
    assert_says(Interpolation::through(&scattered(4)).closed().not_a_knot().build(cubic), "no ends");
}

#[test]
fn a_loop_of_even_degree_runs_from_its_first_parameter_to_its_last() {
    let (ts, data) = ([0.0, 6.0, 11.0, 18.0, 24.0], points([[2.0], [3.0], [7.0], [4.0], [2.0]]));
    for degree in [2, 4, 6] {
        let curve = Interpolation::through(&data)
            .parameters(&ts)
            .closed()
            .build(|_, _| Bernstein::new(degree))
            .unwrap();
        assert_eq!(curve.domain(), [0.0, 24.0]);
        assert_close(&ts.map(|t| curve.eval(t).x), &[2.0, 3.0, 7.0, 4.0, 2.0], 1e-13);
        assert_close(&[curve.derivative(degree, 0.0).x], &[curve.derivative(degree, 24.0).x], 1e-11);
    }
    let (corners, turns) =
        (points([[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]]), [0.0, 1.0, 2.0, 3.0, 4.0]);
    let square = Interpolation::through(&corners).closed();
    let scaled =
        square.parameters(&turns).build(|from, to| CBezier2::new(std::f64::consts::FRAC_PI_2 * (to - from)));
    let lengths = [scaled.unwrap().length(), square.build(|_, _| Ok(Trig2::default())).unwrap().length()];
    assert_close(&lengths, &[std::f64::consts::TAU; 2], 1e-12);
}

proptest! {
    #![proptest_config(seeded(50))]

    #[test]
    fn a_monotone_curve_never_overshoots(
        steps in prop::collection::vec((-4.0..4.0_f64, prop_oneof![Just(1.0), -9.0..9.0]), 2..9),
        is_closed: bool,
    ) {
        let ts: Vec<f64> = (0..steps.len()).map(|count| steps[..count].iter().map(|step| 10_f64.powf(step.0)).sum()).collect();
        let mut data = points(steps.iter().map(|step| [step.1]));
        if is_closed && data.len() > 2 {
            data[steps.len() - 1] = data[0];
        }
        let open = Interpolation::through(&data).parameters(&ts);
        let options = if is_closed && data.len() > 2 { open.closed() } else { open };
        let curve = options.build_monotone().unwrap();
        ts.iter().zip(&data).for_each(|(&t, point)| assert_close(&[curve.eval(t).x], &[point.x], 1e-13));
        prop_assert_eq!(options.overshoot(&curve).unwrap(), None);
    }
}

#[test]
fn keeping_a_shape_holds_a_peak_down_or_tells_how_far_it_strays() {
    let (ts, peak) = ([0.0, 1.0, 1.1, 5.0, 6.0], points([[0.0], [0.0], [1.0], [0.0], [0.0]]));
    let curve = Interpolation::through(&peak).parameters(&ts).build_keeping_shape(Tension::new).unwrap();
    assert!(curve.bounding_box().max.x < 1.125 && curve.bounding_box().min.x > -0.125);

    let (ts, step) = ([0.0, 3600.0, 3601.0, 7200.0], points([[20.0], [20.0], [25.0], [25.5]]));
    let options = Interpolation::through(&step).parameters(&ts);
    let curve = options.build_keeping_shape(Tension::new).unwrap();
    let (found, bounds) = (options.overshoot(&curve).unwrap().unwrap(), curve.bounding_box());
    assert_close(&[found.distance], &[(20.0 - bounds.min.x).max(bounds.max.x - 25.5)], 1e-9);
}

#[test]
fn a_fit_weighs_its_points_and_its_bending() {
    let space = || SplineSpace::clamped(&[0.0, 1.0, 2.0], [Bernstein::new(3).unwrap()], &[2]).unwrap();
    // For these points a natural spline with a middle bump b has ∫ f″² = 6b², so (1 − b)²·2/3 + 6λb² is least.
    let (ts, tent) = ([0.0, 1.0, 2.0], points([[0.0], [1.0], [0.0]]));
    let curve = LeastSquares::near(&ts, &tent).smoothing(0.5).build(space()).unwrap();
    assert_close(&[curve.eval(1.0).x - curve.eval(0.0).x], &[1.0 / (1.0 + 9.0 * 0.5)], 1e-13);

    let ts: Vec<f64> = grid(9).map(|fraction| 2.0 * fraction).collect();
    let (mut data, mut weights) = (samples(&ts, |t| t * t * t), [3.0; 10]);
    (data[4].x, weights[4]) = (99.0, 0.0);
    assert_close(
        &[LeastSquares::near(&ts, &data).weights(&weights).build(space()).unwrap().eval(0.9).x],
        &[0.729],
        1e-12,
    );
    assert_says(LeastSquares::near(&ts, &data).smoothing(-1.0).build(space()), "not negative");
    assert_says(LeastSquares::near(&ts, &data).weights(&[1.0]).build(space()), "expected 10 weights");
}
