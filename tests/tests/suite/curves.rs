//! Single segments: the papers' exact shapes, weights, fitting, and changes of basis.

use std::f64::consts::{E, FRAC_PI_2, PI, SQRT_2};

use basis_catalog::{
    CBezier2, CBezier3, CthSpline, Cubic, ExtendedTrig4, HBezier3, Jacobi, QuadraticTrig, Rope, Trig2, Trig3,
    WholeEllipse,
};
use basis_core::nalgebra::{Point2, Point3, center};
use basis_core::{Basis, Curve, Error, ParametricCurve, RationalCurve};

use crate::support::{assert_close, assert_traces, grid, points};

const POLYGON: [(f64, f64); 4] = [(0.0, 0.0), (1.0, 2.0), (3.0, 3.0), (4.0, 0.0)];

#[test]
fn the_rope_is_jacobis_sine() {
    // sn by Runge and Kutta's method on its own differential equations.
    let (m, quarter) = (0.3, 1.713_889_448_178_791);
    let sn = |u: f64| {
        let (slope, h) =
            (|y: Point3<f64>| Point3::new(y.y * y.z, -y.x * y.z, -m * y.x * y.y).coords, u / 4000.0);
        let step = |y: Point3<f64>, _| {
            let a = slope(y);
            let b = slope(y + a * h / 2.0);
            let c = slope(y + b * h / 2.0);
            y + (a + 2.0 * b + 2.0 * c + slope(y + c * h)) * h / 6.0
        };
        (0..4000).fold(Point3::new(0.0, 1.0, 1.0), step).x
    };
    assert_traces(
        &Curve::new(Rope::default(), points([(0.0, 0.0), (0.5, quarter / 2.0), (0.5, 1.0), (1.0, 1.0)])),
        |t| [t, sn(quarter * t)],
    );
}

#[test]
fn one_segment_draws_a_whole_ellipse_or_circle() {
    let draw = |a: f64, b: f64| {
        let curve = RationalCurve::new(
            WholeEllipse::default(),
            &points([(2.0 * a, 0.0), (a, 2.0 * b), (-a, 2.0 * b), (-2.0 * a, 0.0)]),
            &[0.5; 4],
        )
        .unwrap();
        assert_traces(&curve, |t| {
            let (s, c) = (FRAC_PI_2 * t).sin_cos();
            [2.0 * a * (c - s), 4.0 * b * (c + s - 1.0)]
        });
        curve
    };
    draw(1.0, 0.7);
    let circle = draw(1.0 / (2.0 * SQRT_2), 1.0 / (4.0 * SQRT_2));
    assert_close(&[circle.length(), circle.curvature(2.7).unwrap()], &[2.0 * PI, 1.0], 1e-13);
}

#[test]
fn the_cth_segment_draws_the_cycloid_the_helix_and_the_catenary() {
    let (circular, hyperbolic, a) =
        (CthSpline::new(0.0, 0.0).unwrap(), CthSpline::new(1.0, 1.0).unwrap(), 1.5);
    let cycloid = points([(0.0, a), (0.0, (1.0 - FRAC_PI_2) * a), (0.0, a), (PI * a, (1.0 + FRAC_PI_2) * a)]);
    assert_traces(&Curve::new(&circular, cycloid), |t| {
        [a * (FRAC_PI_2 * t - (FRAC_PI_2 * t).sin()), a * (1.0 - (FRAC_PI_2 * t).cos())]
    });
    let (r, b) = (FRAC_PI_2 * a, 0.4);
    let helix = [[2.0, 3.0 - r, -b], [2.0 + r, 3.0, 0.0], [2.0, 3.0 + r, b], [2.0 - r, 3.0, 2.0 * b]]
        .map(Point3::from);
    assert_traces(&Curve::new(&circular, helix), |t| {
        [2.0 + a * (FRAC_PI_2 * t).cos(), 3.0 + a * (FRAC_PI_2 * t).sin(), b * t]
    });
    let (high, middle, low) =
        ((E.powi(4) + 1.0) / (E.powi(3) - E), (E * E + 1.0) / (E * E - 1.0), 2.0 * E / (E * E - 1.0));
    let catenary = points([(2.0 * a, high * a), (a, middle * a), (0.0, low * a), (-a, middle * a)]);
    assert_traces(&Curve::new(&hyperbolic, catenary), |t| [a * (1.0 - t), a * (1.0 - t).cosh()]);
}

#[test]
fn dube_and_yadavs_end_tangents_have_the_factor_half_pi() {
    let (p, w) = (points(POLYGON), [1.5, 2.0, 0.7, 3.0]);
    let curve = RationalCurve::new(QuadraticTrig::new(0.6, 1.7).unwrap(), &p, &w).unwrap();
    assert_eq!([curve.eval(0.0), curve.eval(1.0)], [p[0], p[3]]);
    assert_close(
        curve.derivative(1, 0.0).as_slice(),
        ((p[1] - p[0]) * (FRAC_PI_2 * 0.6 * w[1] / w[0])).as_slice(),
        1e-13,
    );
    assert_close(
        curve.derivative(1, 1.0).as_slice(),
        ((p[3] - p[2]) * (FRAC_PI_2 * 1.7 * w[2] / w[3])).as_slice(),
        1e-13,
    );
}

#[test]
fn dube_and_yadavs_theorem_6_1_holds() {
    let (p, weights) = (points(POLYGON), [1.0, 2.0, 2.0, 1.0]);
    let cubic = RationalCurve::new(Cubic::default(), &p, &weights).unwrap().eval(0.5) - center(&p[1], &p[2]);
    for lambda in [0.0, 0.8, 0.75 * (SQRT_2 + 1.0), 2.0] {
        let found =
            RationalCurve::new(QuadraticTrig::new(lambda, lambda).unwrap(), &p, &weights).unwrap().eval(0.5)
                - center(&p[1], &p[2]);
        assert_close(
            found.as_slice(),
            (cubic * 7.0 * (SQRT_2 + 1.0 - lambda) / (SQRT_2 + 1.0 + lambda)).as_slice(),
            1e-13,
        );
    }
}

#[test]
fn rational_derivatives_are_those_of_the_quotient() {
    // These weights make the denominator 1 + 3t and the numerator t.
    let curve = RationalCurve::new(
        Cubic::default(),
        &points([(0.0, 1.0), (1.0 / 6.0, 1.0), (2.0 / 9.0, 1.0), (0.25, 1.0)]),
        &[1.0, 2.0, 3.0, 4.0],
    )
    .unwrap();
    let mut expected = 1.0 / 1.9_f64.powi(2);
    for order in 1..7 {
        assert_close(curve.derivative(order, 0.3).as_slice(), &[expected, 0.0], 1e-12 * expected.abs());
        expected *= -3.0 * (order + 1) as f64 / 1.9;
    }
}

#[test]
fn weights_that_make_the_denominator_vanish_are_refused() {
    let make = |weights: [f64; 4]| RationalCurve::new(Cubic::default(), &points(POLYGON), &weights);
    // The first has a double root at t = 1/2 and no change of sign.
    for (weights, place, blamed) in
        [([3.0, -1.0, -1.0, 3.0], 0.5, 1), ([1.0, 1.0, 1.0, 0.0], 1.0, 3), ([1.0, 1.0, 1.0, -7.0], 0.5, 3)]
    {
        assert!(
            matches!(make(weights), Err(Error::VanishingDenominator { t, point, .. }) if (t - place).abs() < 1e-9 && point == blamed),
            "{weights:?}"
        );
    }
    assert!(
        make([3.0, -0.999, -1.0, 3.0]).is_ok()
            && make([1.0, 0.0, 0.0, 1.0]).is_ok()
            && make([-1.0; 4]).is_ok()
    );
    assert!(matches!(make([1.0, f64::NAN, 1.0, 1.0]), Err(Error::NotFinite { index: 1, .. })));
}

#[test]
fn degree_elevation_and_subdivision_are_exact_where_the_spaces_allow() {
    let cubic = Curve::new(Trig3::default(), points(POLYGON));
    let quartic = cubic.convert(ExtendedTrig4::new(1.0).unwrap()).unwrap();
    assert_eq!(quartic.controls().len(), 5);
    assert_traces(&quartic, |t| cubic.eval(t).into());
    assert!(matches!(cubic.convert(Trig2::default()), Err(Error::NotInSpace { .. })));

    let whole = Curve::new(CBezier3::new(3.0).unwrap(), points(POLYGON));
    assert_traces(&whole.portion(CBezier3::new(1.5).unwrap(), [0.7, 0.2]).unwrap(), |t| {
        whole.eval(0.7 - 0.5 * t).into()
    });
    assert!(whole.portion(CBezier3::new(3.0).unwrap(), [0.2, 0.7]).is_err());
    // De Casteljau's left half.
    let half = Curve::new(Cubic::default(), points(POLYGON)).portion(Cubic::default(), [0.0, 0.5]).unwrap();
    assert_close(
        &half.controls().iter().map(|point| point.y).collect::<Vec<_>>(),
        &[0.0, 1.0, 1.75, 1.875],
        1e-14,
    );
}

#[test]
fn the_abscissae_reproduce_t() {
    assert_close(
        &Jacobi::new(0.4, 1.6).unwrap().functions().abscissae().unwrap(),
        &[0.0, 0.625, 0.375, 1.0],
        1e-14,
    );
    assert_close(&CthSpline::default().functions().abscissae().unwrap(), &[-1.0, 0.0, 1.0, 2.0], 1e-13);
    assert!(CBezier2::default().functions().abscissae().is_err());
}

#[test]
fn fitting_interpolates_or_leaves_an_orthogonal_residual() {
    let (basis, data) = (HBezier3::new(3.0).unwrap(), |t: f64| Point2::new(t.exp(), (5.0 * t).sin()));
    let ts = [0.0, 0.2, 0.7, 1.0];
    let through = Curve::fit(&basis, &ts, &ts.map(data)).unwrap();
    ts.iter().for_each(|&t| assert!((through.eval(t) - data(t)).norm() < 1e-14));

    let ts: Vec<f64> = grid(30).collect();
    let near = Curve::fit(&basis, &ts, &ts.iter().copied().map(data).collect::<Vec<_>>()).unwrap();
    for function in 0..4 {
        assert!(
            ts.iter().map(|&t| (near.eval(t).y - data(t).y) * basis.eval(t)[function]).sum::<f64>().abs()
                < 1e-13
        );
    }
    assert_eq!(Curve::fit(&basis, &[0.0, 0.5, 0.5, 1.0], &points(POLYGON)), Err(Error::Underdetermined));
}

#[test]
fn a_tiny_portion_is_in_the_space() {
    let curve = Curve::new(Cubic::default(), points([(0.0, 0.0), (1.0, 2.0), (3.0, 2.0), (4.0, 0.0)]));
    let tiny = curve.portion(Cubic::default(), [0.0, 1e-4]).unwrap();
    assert_close(tiny.controls()[1].coords.as_slice(), &[1e-4, 2e-4], 1e-14);
}
