use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use basis_catalog::{CBezier2, CtSpline, Cubic, CubicSpline, HBezier3};
use basis_core::nalgebra::{Point2, Vector2};
use basis_core::{BSpline, Bernstein, Ends, Error, ParametricCurve, Spline, SplineSpace};
use proptest::prelude::*;

use super::{Mixture, assert_says, cubic, scattered};
use crate::support::{assert_close, grid, points, seeded};

#[track_caller]
fn assert_is_unit_circle(curve: &impl ParametricCurve<2>) {
    let [start, end] = curve.domain();
    for t in grid(997).map(|fraction| start + fraction * (end - start)) {
        assert_close(&[curve.eval(t).coords.norm()], &[1.0], 1e-14);
        assert_close(&[curve.curvature(t).unwrap()], &[1.0], 1e-11);
    }
    assert_close(&[curve.length()], &[TAU], 1e-13);
}

#[track_caller]
fn assert_same_points(
    found: &impl ParametricCurve<2>,
    expected: &impl ParametricCurve<2>,
    ts: impl IntoIterator<Item = f64>,
) {
    ts.into_iter().for_each(|t| {
        assert_close(found.eval(t).coords.as_slice(), expected.eval(t).coords.as_slice(), 1e-13)
    });
}

fn weights(count: usize) -> Vec<f64> {
    scattered(count).iter().map(|point| 0.3 + 2.0 * point.y * point.x).collect()
}

#[test]
fn a_nurbs_circle_is_round_and_stays_so() {
    let quadratic = |_, _| Bernstein::new(2);
    let space =
        SplineSpace::from_knots(&[0.0, 0.0, 0.0, 0.3, 0.3, 1.0, 1.0, 3.0, 3.0, 3.1, 3.1, 3.1], quadratic)
            .unwrap();
    let square = points([
        (1.0, 0.0),
        (1.0, 1.0),
        (0.0, 1.0),
        (-1.0, 1.0),
        (-1.0, 0.0),
        (-1.0, -1.0),
        (0.0, -1.0),
        (1.0, -1.0),
        (1.0, 0.0),
    ]);
    let circle = BSpline::weighted(space, &square, &[1.0, FRAC_1_SQRT_2].repeat(5)[..9]).unwrap();
    assert_is_unit_circle(&circle);
    assert_is_unit_circle(&circle.insert_knots(&[0.1, 2.0, 2.0, 1.0], quadratic).unwrap());
    assert_eq!(circle.to_nurbs().unwrap(), circle);
}

/// The control points are where the tangents at neighbouring breaks meet.
#[test]
fn a_circle_of_trigonometric_spans_on_uneven_knots_is_round() {
    let (breaks, arc) =
        ([0.0, 0.001, 1.3, 2.0, 4.5, 4.6, TAU], |from: f64, to: f64| CBezier2::new(to - from));
    let space =
        SplineSpace::periodic(&breaks, breaks.windows(2).map(|ends| arc(ends[0], ends[1]).unwrap()), &[1])
            .unwrap();
    let corner = |ends: &[f64]| {
        let (sine, cosine) = f64::midpoint(ends[0], ends[1]).sin_cos();
        Point2::new(cosine, sine) / ((ends[1] - ends[0]) / 2.0).cos()
    };
    let mut corners: Vec<_> = breaks.windows(2).map(corner).collect();
    corners.rotate_right(1);
    let circle = BSpline::new(space, &corners).unwrap();
    assert_is_unit_circle(&circle);
    assert_is_unit_circle(&circle.insert_knots(&[0.0, 3.0, 6.0], arc).unwrap());
    assert!(circle.to_nurbs().is_none());
}

proptest! {
    #![proptest_config(seeded(80))]

    #[test]
    fn inserting_knots_and_splitting_change_no_point(mixture in Mixture::any(), picks in any::<[prop::sample::Index; 2]>(), is_weighted: bool) {
        let (space, count, places) = (mixture.space.clone(), mixture.space.dimension(), mixture.places());
        let curve = if is_weighted { BSpline::weighted(space, &scattered(count), &weights(count)) } else { BSpline::new(space, &scattered(count)) }.unwrap();
        let knots = picks.map(|pick| places[pick.index(places.len()) | 1]);
        let finer = curve.insert_knots(&knots, mixture.family()).unwrap();
        prop_assert_eq!(finer.controls().len(), count + 2);
        assert_same_points(&finer, &curve, places.clone());

        let cut = places[1 + picks[0].index(places.len() - 1)];
        let [before, after] = curve.split(cut, mixture.family()).unwrap();
        assert_same_points(&before, &curve, places.iter().copied().filter(|&t| t < cut));
        assert_same_points(&after, &curve, places.iter().copied().filter(|&t| t >= cut));
    }

    #[test]
    fn the_three_ways_to_a_point_agree(mixture in Mixture::any(), is_weighted: bool) {
        let (space, count) = (mixture.space.clone(), mixture.space.dimension());
        let curve = if is_weighted { BSpline::weighted(space, &scattered(count), &weights(count)) } else { BSpline::new(space, &scattered(count)) }.unwrap();
        let [start, end] = curve.domain();
        let ts = [mixture.places(), vec![end, 9.0, start.next_up(), start, -9.0, end.next_down()], mixture.places()].concat();
        let mut batch = vec![Point2::origin(); ts.len()];
        curve.eval_many(&ts, &mut batch);
        for (t, point) in ts.into_iter().zip(batch) {
            prop_assert_eq!(point, curve.eval(t));
            assert_close(point.coords.as_slice(), curve.derivative(0, t).as_slice(), 1e-13);
        }
        prop_assert!(curve.eval(f64::NAN).x.is_nan());
    }
}

#[test]
fn insertion_is_boehms_and_touches_only_its_neighbours() {
    let space =
        SplineSpace::from_knots(&[0.0, 0.0, 0.0, 0.0, 1.0, 2.0, 4.0, 5.0, 7.0, 8.0, 8.0, 8.0, 8.0], cubic)
            .unwrap();
    let old: Vec<_> = scattered(9).into_iter().map(|point| point + Vector2::new(1e6, 0.0)).collect();
    let finer = BSpline::new(space, &old).unwrap().insert_knots(&[0.5], cubic).unwrap();
    assert_eq!((finer.controls()[0], &finer.controls()[5..]), (old[0], &old[4..]));
    for (index, fraction) in [(1, 0.5), (2, 0.25), (3, 0.125)] {
        assert_close(
            finer.controls()[index].coords.as_slice(),
            old[index - 1].lerp(&old[index], fraction).coords.as_slice(),
            3e-10,
        );
    }
    let [before, after] = finer.split(3.0, cubic).unwrap();
    assert_eq!((before.eval(3.0), after.eval(8.0)), (after.eval(3.0), old[8]));
}

#[test]
fn what_cannot_be_refined_is_refused() {
    let fixed = |_, _| HBezier3::new(2.0);
    let space = SplineSpace::from_knots(&[0.0, 0.0, 0.0, 0.0, 1.0, 2.0, 2.0, 2.0, 2.0], fixed).unwrap();
    assert_says(BSpline::new(space.clone(), &scattered(4)), "expected 5 control points");
    let pole = BSpline::weighted(space.clone(), &scattered(5), &[1.0, 1.0, 1.0, -9.0, 1.0]);
    assert!(matches!(pole, Err(Error::VanishingDenominator { point: 3, .. })));
    let curve = BSpline::new(space, &scattered(5)).unwrap();
    assert_says(curve.insert_knots(&[1.5], fixed), "must scale with the span's length");
    assert_says(
        curve.insert_knots(&[1.0; 4], fixed),
        "span 1, from 1.0 to 2.0: a knot at its end comes more than 4 times",
    );
    assert_says(curve.insert_knots(&[2.0], fixed), "more than 4 times");
    assert_says(curve.insert_knots(&[f64::NAN], fixed), "outside the domain");
    assert_says(curve.split(0.0, fixed), "out of order");
}

#[test]
fn polynomial_splines_of_any_kind_become_nurbs() {
    let (polygon, weights) = (scattered(7), weights(7));
    for ends in [Ends::Plain, Ends::Open, Ends::Closed] {
        let spline = Spline::builder(&polygon, ends).weights(&weights).build(CubicSpline::default()).unwrap();
        let nurbs = spline.to_nurbs().unwrap();
        assert_eq!(nurbs.controls().len(), spline.segment_count() + 3);
        assert_same_points(&nurbs, &spline, grid(70).map(|fraction| 7.0 * fraction));
    }
    let uneven = Spline::builder(&polygon, Ends::Plain)
        .knots(&[0.0, 1.0, 3.0, 3.5, 7.0])
        .build(CubicSpline::default())
        .unwrap();
    assert_same_points(&uneven.to_nurbs().unwrap(), &uneven, grid(70).map(|fraction| 7.0 * fraction));
    assert!(Spline::new(CtSpline::default(), &polygon, Ends::Open).unwrap().to_nurbs().is_none());

    let degrees = [1, 4, 2].map(|degree| Bernstein::new(degree).unwrap());
    let mixed = BSpline::new(
        SplineSpace::periodic(&[0.0, 1.0, 1.5, 4.0], degrees, &[1, 1, 0]).unwrap(),
        &polygon[..5],
    )
    .unwrap();
    let raised = mixed.to_nurbs().unwrap();
    assert_eq!(raised.space().basis(0).degree(), 4);
    assert_same_points(&raised, &mixed, grid(40).map(|fraction| 4.0 * fraction));
}

#[test]
fn a_jump_is_kept_in_exports() {
    let space = SplineSpace::clamped(&[0.0, 1.0, 2.0], [Cubic::default()], &[-1]).unwrap();
    let curve = BSpline::new(space, &scattered(8)).unwrap();
    let at_jump: Vec<_> =
        curve.flatten(1e-3).unwrap().into_iter().filter(|&(t, _)| t == 1.0).map(|(_, point)| point).collect();
    assert_eq!(at_jump, curve.controls()[3..5]);
    assert_eq!(curve.to_bez_path(1e-3).unwrap().to_svg().matches('M').count(), 2);
    assert_eq!(curve.to_nurbs().unwrap().controls(), curve.controls());
}
