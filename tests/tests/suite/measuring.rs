//! Tangents, lengths, nearest points, boxes and approximations, against kurbo and closed forms.

use basis_catalog::{Cubic, CubicSpline, Eck, RationalQuadratic};
use basis_core::kurbo::{self, ParamCurve, ParamCurveArclen, ParamCurveExtrema, ParamCurveNearest};
use basis_core::nalgebra::{Point2, Vector2};
use basis_core::{Curve, Ends, Error, ParametricCurve, RationalCurve, Spline};
use proptest::prelude::*;

use crate::support::{assert_close, compile, grid, points, seeded};

fn cubic(controls: [(f64, f64); 4]) -> Curve<2> {
    Curve::new(Cubic::default(), points(controls))
}

#[test]
fn a_cusp_has_a_tangent_a_length_and_no_curvature() {
    // (3s², 2s³) for s = 3t − 1, whose length from s = 0 is 2·((1 + s²)^1.5 − 1).
    let curve = cubic([(3.0, -2.0), (-3.0, 4.0), (0.0, -8.0), (12.0, 16.0)]);
    assert_close(curve.tangent(1.0 / 3.0).unwrap().as_slice(), &[1.0, 0.0], 1e-14);
    assert_eq!(curve.curvature(1.0 / 3.0), None);
    let (first, second) = (2.0 * (8.0_f64.sqrt() - 1.0), 2.0 * (125.0_f64.sqrt() - 1.0));
    assert_close(&[curve.length(), curve.arc_length().at(1.0 / 3.0)], &[first + second, first], 1e-12);
    assert_close(
        &[curve.nearest(&Point2::new(-1.0, 0.0)).distance, curve.bounding_box().min.x],
        &[1.0, 0.0],
        1e-14,
    );
}

#[test]
fn limits_are_taken_where_handles_have_no_length() {
    let (a, b, c) = ((0.0, 0.0), (3.0, 4.0), (9.0, 0.0));
    assert_close(cubic([a, a, b, c]).tangent(0.0).unwrap().as_slice(), &[0.6, 0.8], 1e-15);
    assert_close(cubic([c, b, a, a]).tangent(1.0).unwrap().as_slice(), &[-0.6, -0.8], 1e-15);
    assert_close(cubic([b, a, a, a]).tangent(1.0).unwrap().as_slice(), &[-0.6, -0.8], 1e-15);
    assert_eq!(
        [cubic([a, a, b, c]), cubic([a, a, b, b]), cubic([a, a, a, b])].map(|curve| curve.curvature(0.0)),
        [None, Some(0.0), Some(0.0)]
    );
    // The parabola y = x², run through as x = t², bends by 2 at its start and by −2 when reversed.
    let quartic = compile("space [1, t, t^2, t^3, t^4]; construct bernstein;").functions(&[]).unwrap();
    let parabola = Curve::represent(&quartic, |t| Point2::new(t * t, t.powi(4))).unwrap();
    assert_close(
        &[
            parabola.curvature(0.0).unwrap(),
            parabola.portion(&quartic, [1.0, 0.0]).unwrap().curvature(1.0).unwrap(),
        ],
        &[2.0, -2.0],
        1e-11,
    );
}

#[test]
fn coincident_points_make_a_rest_or_a_single_point() {
    let point = cubic([(7.0, 7.0); 4]);
    assert_eq!((point.tangent(0.5), point.curvature(0.5), point.length()), (None, None, 0.0));
    assert_eq!(
        (
            point.nearest(&Point2::new(10.0, 11.0)).distance,
            point.flatten(0.1).unwrap().len(),
            point.to_cubics(0.1).unwrap().len()
        ),
        (5.0, 2, 1)
    );
    let resting =
        [vec![Point2::origin()], vec![Point2::new(1.0, 0.0); 5], vec![Point2::new(1.0, 2.0)]].concat();
    let spline = Spline::new(CubicSpline::default(), &resting, Ends::Open).unwrap();
    assert_close(spline.tangent(2.5).unwrap().as_slice(), &[0.0, 1.0], 1e-15);
    assert_close(&[spline.length()], &[3.0], 1e-14);
}

#[test]
fn extreme_weights_leave_no_feature_unseen() {
    // The curve all but follows its polygon, and covers each leg within 1e-9 of an end of the domain.
    let basis = RationalQuadratic::new(1.0).unwrap();
    let curve =
        RationalCurve::new(basis, &points([(0.0, 0.0), (3.0, 4.0), (6.0, 0.0)]), &[1.0, 1e9, 1.0]).unwrap();
    assert_close(&[curve.length(), curve.nearest(&Point2::new(1.5, 2.0)).distance], &[10.0, 0.0], 1e-5);
}

#[test]
fn an_unfit_tolerance_is_refused() {
    let curve = cubic([(0.0, 0.0), (1.0, 2.0), (3.0, 3.0), (4.0, 0.0)]);
    for tolerance in [0.0, -1.0, f64::NAN, f64::INFINITY, 1e-17] {
        assert!(matches!(
            (curve.flatten(tolerance), curve.to_cubics(tolerance)),
            (Err(Error::Tolerance { .. }), Err(Error::Tolerance { .. }))
        ));
    }
    assert_eq!(curve.to_cubics(1e-12).unwrap().len(), 1);
    assert!(
        curve.tangent(f64::NAN).is_none() && curve.nearest(&Point2::new(f64::NAN, 0.0)).distance.is_nan()
    );
}

proptest! {
    #![proptest_config(seeded(300))]

    /// Small whole coordinates make cusps, loops and coincident points common.
    #[test]
    fn cubics_measure_as_in_kurbo(controls in [(-3..4, -3..4), (-3..4, -3..4), (-3..4, -3..4), (-3..4, -3..4)], x in -4.0..4.0, y in -4.0..4.0, fraction in 0.0..1.0) {
        let p = controls.map(|(x, y): (i32, i32)| (f64::from(x), f64::from(y)));
        let (ours, theirs) = (cubic(p), kurbo::CubicBez::new(p[0], p[1], p[2], p[3]));
        let lengths = ours.arc_length();
        // In short parts, since kurbo's own estimate can miss a cusp.
        let parts = (0..512).map(|part| theirs.subsegment(f64::from(part) / 512.0..f64::from(part + 1) / 512.0).arclen(1e-14));
        assert_close(&[lengths.total()], &[parts.sum()], 1e-6);
        assert_close(&[lengths.at(lengths.parameter(fraction * lengths.total()))], &[fraction * lengths.total()], 1e-12);
        let (bounds, rect) = (ours.bounding_box(), ParamCurveExtrema::bounding_box(&theirs));
        assert_close(&[bounds.min.x, bounds.min.y, bounds.max.x, bounds.max.y], &[rect.x0, rect.y0, rect.x1, rect.y1], 1e-12);
        let nearest = ours.nearest(&Point2::new(x, y));
        assert_close(&[(ours.eval(nearest.t) - Point2::new(x, y)).norm()], &[nearest.distance], 1e-13);
        prop_assert!(nearest.distance <= theirs.nearest((x, y).into(), 1e-12).distance_sq.sqrt() + 1e-12);
    }

    #[test]
    fn approximations_keep_their_tolerance(controls in any::<[[i8; 2]; 4]>(), c in 0.1..3.0, digits in -1..5) {
        let (curve, tolerance) = (Curve::new(Eck::new(c).unwrap(), controls.map(|point| Point2::from(point.map(f64::from)))), 0.1_f64.powi(digits));
        let (path, vertices) = (curve.to_bez_path(tolerance).unwrap(), curve.flatten(tolerance * 100.0).unwrap());
        for t in grid(61) {
            let point = kurbo::Point::new(curve.eval(t).x, curve.eval(t).y);
            prop_assert!(path.segments().any(|segment| segment.nearest(point, 1e-12).distance_sq.sqrt() <= tolerance));
            let after = vertices.partition_point(|(place, _)| *place < t).max(1);
            let [from, to] = [after - 1, after].map(|index| (vertices[index].1.x, vertices[index].1.y));
            prop_assert!(kurbo::Line::new(from, to).nearest(point, 0.0).distance_sq.sqrt() <= tolerance * 100.0);
        }
        let shifted = Curve::from_slice(Eck::new(c).unwrap(), &curve.controls().iter().map(|point| point + Vector2::new(1e9, 0.0)).collect::<Vec<_>>()).unwrap();
        prop_assert_eq!(shifted.length(), curve.length());
    }
}
