//! Against SciPy and mpmath, through `scripts/bspline_reference.py`.

use basis_catalog::{CBezier3, HBezier4, Tension};
use basis_core::nalgebra::Point2;
use basis_core::{BSpline, Bernstein, Interpolation, ParametricCurve, SplineSpace};
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::cubic;
use crate::support::{assert_close, compile};

fn table() -> Value {
    serde_json::from_str(include_str!("../../../data/bsplines.json")).unwrap()
}

fn field<T: DeserializeOwned>(case: &Value, name: &str) -> T {
    serde_json::from_value(case[name].clone()).unwrap()
}

/// Each of three orders is within `tolerance` of its largest size at these places, or of 1.
#[track_caller]
fn assert_matches(case: &Value, tolerance: f64, found: impl Fn(usize, f64) -> Vec<f64>) {
    for row in field::<Vec<Value>>(case, "at") {
        for (order, expected) in field::<[Vec<f64>; 3]>(&row, "orders").into_iter().enumerate() {
            let size = expected.iter().fold(1.0, |most, value| value.abs().max(most));
            assert_close(&found(order, field(&row, "t")), &expected, tolerance * size);
        }
    }
}

#[track_caller]
fn assert_same_curve(case: &Value, tolerance: f64, curve: &impl ParametricCurve<2>) {
    assert_matches(case, tolerance, |order, t| {
        let vector = if order == 0 { curve.eval(t).coords } else { curve.derivative(order, t) };
        vector.as_slice().to_vec()
    });
}

#[test]
fn curves_on_clamped_and_unclamped_knots_are_scipys() {
    for case in field::<[Value; 6]>(&table(), "curves") {
        let (knots, points): (Vec<f64>, Vec<Point2<f64>>) = (field(&case, "knots"), field(&case, "points"));
        let space = SplineSpace::from_knots(&knots, |_, _| Bernstein::new(field(&case, "degree"))).unwrap();
        assert_eq!(space.knots().unwrap(), knots);
        let curve = BSpline::new(space, &points).unwrap();
        assert_same_curve(&case, 1e-12, &curve);
        assert_same_curve(&case, 1e-12, &curve.to_nurbs().unwrap());
    }
}

#[test]
fn interpolants_are_scipys() {
    for case in field::<[Value; 5]>(&table(), "interpolants") {
        let (ts, points): (Vec<f64>, Vec<Point2<f64>>) = (field(&case, "ts"), field(&case, "points"));
        let (plain, [start, end]) =
            (Interpolation::through(&points).parameters(&ts), field(&case, "tangents"));
        let interpolation = match case["ends"].as_str().unwrap() {
            "natural" => plain,
            "periodic" => plain.closed(),
            _ => plain.start_tangent(start).end_tangent(end),
        };
        assert_same_curve(
            &case,
            1e-12,
            &interpolation.build(|_, _| Bernstein::new(field(&case, "degree"))).unwrap(),
        );
    }
}

#[test]
fn least_squares_are_scipys() {
    let case = &table()["fit"];
    let space = SplineSpace::from_knots(&field::<Vec<f64>>(case, "knots"), cubic).unwrap();
    let (ts, points): (Vec<f64>, Vec<Point2<f64>>) = (field(case, "ts"), field(case, "points"));
    assert_same_curve(case, 1e-13, &BSpline::fit(space.clone(), &ts, &points).unwrap());
    assert_eq!(BSpline::fit(space, &ts[..20], &points[..20]), Err(basis_core::Error::Underdetermined));
}

/// Second derivatives too, on spans of 1e-9, where those of the extraction matrix alone would have no digit right.
#[test]
fn b_splines_of_other_spaces_keep_their_digits_at_any_spread() {
    let bernstein = |range: &str, space: &str| {
        compile(&format!("param a = 1 where {range}; space [{space}]; construct bernstein;"))
    };
    let hyperbolic = bernstein("0 <= a <= 3", "t^i for i in 0..=5, sinh(a * t), cosh(a * t)");
    let harmonic = bernstein("0.01 <= a <= 1.5", "1, sin(a * t), cos(a * t), sin(2 * a * t), cos(2 * a * t)");
    let basis = |(name, degree, alpha): (String, usize, f64)| match (name.as_str(), degree) {
        ("polynomial", _) => Bernstein::new(degree).unwrap().as_ref().clone(),
        ("trigonometric", _) => CBezier3::new(alpha).unwrap().as_ref().clone(),
        ("harmonic", _) => harmonic.functions(&[alpha]).unwrap(),
        (_, 3) => Tension::new(alpha).unwrap().as_ref().clone(),
        (_, 4) => HBezier4::new(alpha).unwrap().as_ref().clone(),
        _ => hyperbolic.functions(&[alpha]).unwrap(),
    };
    for case in field::<[Value; 5]>(&table(), "spaces") {
        let bases = field::<Vec<_>>(&case, "spans").into_iter().map(basis);
        let space = SplineSpace::clamped(
            &field::<Vec<f64>>(&case, "breaks"),
            bases,
            &field::<Vec<i32>>(&case, "smoothness"),
        )
        .unwrap();
        assert_matches(&case, 1e-13, |order, t| {
            let mut row = vec![0.0; space.dimension()];
            space.derivative(order, t).iter().for_each(|(index, value)| row[index] = value);
            row
        });
    }
}
