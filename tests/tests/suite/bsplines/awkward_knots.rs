//! Knots that are nearly the same, or repeated where few programs expect it. De Boor's recurrence is the reference.

use basis_core::nalgebra::{Point3, Vector2};
use basis_core::{
    BSpline, BSplineSurface, Bernstein, Error, Interpolation, ParametricCurve, SplineSpace, points,
};
use proptest::prelude::*;

use super::{assert_says, scattered};
use crate::support::{assert_close, seeded};

fn degree(degree: usize) -> impl Fn(f64, f64) -> Result<Bernstein, Error> {
    move |_, _| Bernstein::new(degree)
}

fn curve(p: usize, knots: &[f64]) -> BSpline<Bernstein, 2> {
    BSpline::new(SplineSpace::from_knots(knots, degree(p)).unwrap(), &scattered(knots.len() - p - 1)).unwrap()
}

/// A derivative of one B-spline.
fn de_boor(knots: &[f64], index: usize, degree: usize, order: usize, t: f64) -> f64 {
    if degree == 0 {
        return f64::from(order == 0 && knots[index] <= t && t < knots[index + 1]);
    }
    let part = |own: usize, factor: f64| match knots[own + degree] - knots[own] {
        0.0 => 0.0,
        length => factor * de_boor(knots, own, degree - 1, order.saturating_sub(1), t) / length,
    };
    match order {
        0 => part(index, t - knots[index]) + part(index + 1, knots[index + degree + 1] - t),
        _ => part(index, degree as f64) - part(index + 1, degree as f64),
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn every_derivative_holds_on_any_knot_vector(
        p in 1..7_usize,
        steps in prop::collection::vec(prop_oneof![Just(0.0), Just(1e-9), 0.3..2.0, 0.3..2.0], 18),
    ) {
        let knots: Vec<f64> = (0..=steps.len()).map(|count| steps[..count].iter().sum()).collect();
        prop_assume!(knots.windows(p + 2).all(|run| run[0] < run[p + 1]) && knots[p] < knots[knots.len() - 1 - p]);
        let curve = curve(p, &knots);
        prop_assert_eq!(curve.space().knots(), Some(knots.clone()));
        prop_assert_eq!(&serde_json::from_str::<BSpline<Bernstein, 2>>(&serde_json::to_string(&curve).unwrap()).unwrap(), &curve);
        for (ends, order) in curve.space().breaks().windows(2).flat_map(|ends| (0..=p).map(move |order| (ends, order))) {
            let terms = |t: f64| curve.controls().iter().enumerate().map(move |(index, point)| (index, point.coords, t));
            let term = |(index, point, t): (usize, Vector2<f64>, f64)| point * de_boor(&knots, index, p, order, t);
            let ts = [ends[0], f64::midpoint(ends[0], ends[1])];
            // Errors are relative to the derivative's size on the span.
            let size = ts.into_iter().flat_map(terms).map(|own| term(own).amax()).fold(1.0, f64::max);
            for t in ts {
                assert_close(curve.derivative(order, t).as_slice(), terms(t).map(term).sum::<Vector2<f64>>().as_slice(), 1e-11 * size);
            }
        }
    }
}

#[test]
fn a_cut_within_rounding_of_a_knot_leaves_no_sliver() {
    let whole = curve(3, &[0.0, 0.0, 0.0, 0.0, 0.1 + 0.2, 1.0, 1.0, 1.0, 1.0]);
    for t in [0.3, 0.300_000_000_001] {
        for part in whole.split(t, degree(3)).unwrap() {
            assert_eq!(part.segment_count(), 1);
            assert_close(&[part.curvature(t).unwrap()], &[whole.curvature(t).unwrap()], 1e-8);
        }
    }
    assert_eq!(whole.portion([0.3, 0.1 + 0.2], degree(3)).unwrap().domain(), [0.3, 0.1 + 0.2]);
}

#[test]
fn thin_spans_do_not_change_a_normal() {
    let net: Vec<Point3<f64>> =
        (0..16).map(|n| [n / 4, n % 4, n / 4 * (n % 4) % 3].map(f64::from).into()).collect();
    let space = SplineSpace::clamped(&[0.0, 1.0], [Bernstein::new(3).unwrap()], &[0]).unwrap();
    let patch = BSplineSurface::new(space.clone(), space, &net).unwrap();
    for width in [1e-7, 1e-12, 1e-16] {
        let knots = [0.3, 0.3 + width];
        let finer =
            patch.insert_knots_u(&knots, degree(3)).unwrap().insert_knots_v(&knots, degree(3)).unwrap();
        for v in [0.3, 0.6] {
            assert_close(
                finer.normal(0.3, v).unwrap().as_slice(),
                patch.normal(0.3, v).unwrap().as_slice(),
                1e-12,
            );
        }
    }
}

#[test]
fn high_degrees_pass_through_close_points() {
    // A natural spline of degree 5 holds the parabolas, and one of degree 7 the cubics.
    for (p, close) in [(5, 1e-5), (5, 1e-7), (7, 1e-3), (7, 1e-6)] {
        let ts = [0.0, close, 1.0, 2.0, 3.0, 4.0, 5.0 - close, 5.0];
        let exact = |t: f64| (t - 1.0).powi(p as i32 / 2);
        let curve =
            Interpolation::through(&points(ts.map(|t| [exact(t)]))).parameters(&ts).build(degree(p)).unwrap();
        assert_close(&[curve.eval(2.5).x, curve.eval(0.5).x], &[exact(2.5), exact(0.5)], 1e-13 / close);
    }
    let line = Interpolation::through(&points([[0.0], [4.0]])).build(degree(7)).unwrap();
    assert_close(&[line.eval(0.5).x], &[1.0], 1e-12);
}

#[test]
fn a_knot_vector_without_its_end_knots_gets_a_hint() {
    let space = |knots: &[f64]| SplineSpace::from_knots(knots, degree(3));
    assert_says(space(&[0.0, 0.0, 0.0, 1.0, 1.0, 1.0]), "Rhino");
    assert_says(space(&[0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 2.0]), "Rhino");
    assert_says(
        BSpline::new(space(&[0.0, 0.0, 0.0, 1.0, 2.0, 3.0, 3.0, 3.0]).unwrap(), &scattered(6)),
        "Rhino",
    );
}
