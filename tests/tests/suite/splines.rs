//! Splines, with the CTH paper's section 3 as corrected.

use std::f64::consts::{E, PI};

use basis_catalog::{CthSpline, Cubic, CubicSpline};
use basis_core::nalgebra::Point2;
use basis_core::{Ends, Error, Functions, ParametricCurve, Spline};
use proptest::prelude::*;

use crate::support::{assert_close, compile, grid, points, seeded};

const POLYGON: [(f64, f64); 6] = [(0.0, 0.0), (1.0, 2.0), (3.0, 3.0), (4.0, 0.0), (2.0, -1.0), (0.5, -2.0)];
const LAMBDAS: [f64; 6] = [0.3, -7.0, 2.0, 8.0, 1.0, -15.0];

fn cth(ends: Ends, lambdas: &[f64]) -> Spline<2> {
    Spline::builder(&points(POLYGON), ends).build_varying(lambdas, CthSpline::new).unwrap()
}

fn bspline(space: &str) -> Functions {
    compile(&format!("space [{space}]; construct bspline;")).functions(&[]).unwrap()
}

#[test]
fn joins_are_c2_with_the_papers_derivatives_and_curvature() {
    let (spline, p) = (cth(Ends::Closed, &LAMBDAS), points(POLYGON));
    assert_eq!((spline.continuity().parametric, spline.continuity().geometric), (2, 2));
    for (i, lambda) in LAMBDAS.into_iter().enumerate() {
        let (before, after) = ((i + 5) % 6, (i + 1) % 6);
        (0..3).for_each(|order| {
            assert_close(
                spline.local_derivative(before, order, 1.0).as_slice(),
                spline.local_derivative(i, order, 0.0).as_slice(),
                1e-12,
            )
        });
        let factor = ((E - 1.0) * PI - ((E - 1.0) * PI - 2.0 * (E + 1.0)) * lambda) / (4.0 * (E - 1.0));
        let (back, forth) = (p[i] - p[before], p[after] - p[i]);
        assert_close(spline.derivative(1, i as f64).as_slice(), ((back + forth) / 2.0).as_slice(), 1e-13);
        assert_close(spline.derivative(2, i as f64).as_slice(), ((forth - back) * factor).as_slice(), 1e-12);
        assert_close(
            &[spline.curvature(i as f64).unwrap()],
            &[8.0 * factor * back.perp(&forth) / (back + forth).norm().powi(3)],
            1e-12,
        );
    }
}

#[test]
fn one_lambda_moves_two_segments_and_can_interpolate_its_point() {
    let mut lambdas = LAMBDAS;
    lambdas[2] = (E - 1.0).powi(2) * (2.0 - PI) / (2.0 * (E - 1.0).powi(2) - 2.0 * PI);
    let (before, after) = (cth(Ends::Open, &LAMBDAS), cth(Ends::Open, &lambdas));
    assert_close(after.eval(2.0).coords.as_slice(), &[3.0, 3.0], 1e-13);
    for t in grid(50).map(|fraction| 5.0 * fraction) {
        assert_eq!((after.eval(t) - before.eval(t)).norm() > 1e-13, 1.0 < t && t < 3.0, "t = {t}");
    }
    // A plain spline is the open one without its end segments.
    assert_close(
        cth(Ends::Plain, &lambdas).eval(1.3).coords.as_slice(),
        after.eval(2.3).coords.as_slice(),
        1e-14,
    );
}

#[test]
fn knots_change_the_speed_and_not_the_shape() {
    let knots = [999.0, 1000.0, 1000.00001, 1000.00002, 1003.0, 1010.0];
    let (even, uneven) = (
        cth(Ends::Open, &LAMBDAS),
        Spline::builder(&points(POLYGON), Ends::Open)
            .knots(&knots)
            .build_varying(&LAMBDAS, CthSpline::new)
            .unwrap(),
    );
    assert_eq!((uneven.continuity().parametric, uneven.continuity().geometric), (0, 2));
    assert_eq!((uneven.length(), uneven.bounding_box()), (even.length(), even.bounding_box()));
    for (index, knot) in knots.into_iter().enumerate() {
        assert_eq!(
            (uneven.eval(knot), uneven.curvature(knot)),
            (even.eval(index as f64), even.curvature(index as f64))
        );
    }
    assert_close(
        (uneven.derivative(1, 1000.0) * (knots[2] - knots[1])).as_slice(),
        even.derivative(1, 1.0).as_slice(),
        1e-14,
    );
    let with = |knots: &[f64]| {
        Spline::builder(&points(POLYGON), Ends::Plain).knots(knots).build(CubicSpline::default())
    };
    assert!(matches!(with(&[0.0, 1.0, 1.0, 2.0]), Err(Error::KnotsNotIncreasing { index: 2, .. })));
    assert!(matches!(with(&[0.0, 1.0]), Err(Error::WrongCount { expected: 4, .. })));
}

#[test]
fn any_spline_basis_opens_at_its_end_points_and_interpolates() {
    let p = points(POLYGON);
    for (space, smoothness) in [
        ("1, t", 0),
        ("1, sin(t), cos(t)", 1),
        ("1, t, exp(t), exp(3 * t)", 2),
        ("1, t, t^2, t^3, t^4", 3),
        ("1, t, t^2, t^3, exp(t), exp(2 * t)", 4),
    ] {
        let basis = bspline(space);
        for open in [
            Spline::new(&basis, &p, Ends::Open),
            Spline::builder(&p, Ends::Open).weights(&[1.0, 3.0, 0.5, 1.0, 2.0, 4.0]).build(&basis),
        ]
        .map(Result::unwrap)
        {
            assert_eq!(open.continuity().parametric, smoothness);
            assert!(
                (open.eval(0.0) - p[0]).norm() < 1e-13 && (open.eval(9.0) - p[5]).norm() < 1e-13,
                "{space}"
            );
        }
        for ends in [Ends::Open, Ends::Closed] {
            let through = Spline::interpolate(&basis, &p, ends).unwrap();
            assert!(p.iter().all(|point| through.nearest(point).distance < 1e-12), "{space}");
        }
    }
}

#[test]
fn a_basis_that_does_not_join_is_refused() {
    assert_eq!(Spline::new(Cubic::default(), &points(POLYGON), Ends::Plain), Err(Error::Discontinuous));
    // With one λ for a whole segment, neighbours with different values do not meet.
    assert_eq!(
        Spline::builder(&points(POLYGON), Ends::Open).build_varying(&LAMBDAS, |a, _| CthSpline::new(a, a)),
        Err(Error::Discontinuous)
    );
    assert!(matches!(
        Spline::new(CubicSpline::default(), &points(POLYGON)[..3], Ends::Plain),
        Err(Error::TooFew { least: 4, .. })
    ));
    assert!(matches!(Spline::<2>::new(CubicSpline::default(), &[], Ends::Closed), Err(Error::TooFew { .. })));
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn least_squares_recovers_a_spline_from_its_points(controls in prop::collection::vec(any::<[i8; 2]>(), 4..40), kind in 0..3_usize) {
        let (ends, basis) = ([Ends::Plain, Ends::Open, Ends::Closed][kind], CthSpline::new(2.0, 2.0).unwrap());
        let controls: Vec<Point2<f64>> = controls.iter().map(|point| point.map(f64::from).into()).collect();
        let spline = Spline::new(&basis, &controls, ends).unwrap();
        let ts: Vec<f64> = (0..400).map(|index| (f64::from(index) * 0.618_034).fract() * spline.domain()[1]).collect();
        let mut samples = vec![Point2::origin(); ts.len()];
        spline.eval_many(&ts, &mut samples);
        let fitted = Spline::fit(&basis, ends, controls.len(), &ts, &samples).unwrap();
        prop_assert!(fitted.controls().iter().zip(&controls).all(|(a, b)| (a - b).norm() < 1e-9));
    }

    #[test]
    fn uneven_knots_find_their_segment(steps in prop::collection::vec(-12.0..3.0_f64, 5), fraction in -0.1..1.1) {
        let knots: Vec<f64> = [0.0].into_iter().chain(steps.iter().scan(0.0, |sum, step| { *sum += step.exp(); Some(*sum) })).collect();
        let spline = Spline::builder(&points(POLYGON), Ends::Open).knots(&knots).build(CubicSpline::default()).unwrap();
        for t in knots.iter().flat_map(|&knot| [knot, knot.next_down()]).chain([fraction * knots[5]]) {
            prop_assert_eq!(spline.locate(t).0, knots[1..5].iter().filter(|&&knot| knot <= t).count());
        }
    }
}

/// Barsky's Beta-spline is G² for every bias and tension, and C² only where it is the cubic B-spline.
#[test]
fn a_beta_spline_is_geometrically_smooth() {
    let beta = crate::support::compile(
        "param b = 1 where 1 <= b <= 2; param c = 0 where 0 <= c <= 3;
        let d = 2 * b^3 + 4 * b^2 + 4 * b + c + 2;
        define {
            f0(t) = 2 * b^3 * (1 - t)^3 / d;
            f1(t) = 1 - f0(t) - f2(t) - f3(t);
            f2(t) = (2 * b^2 * t^2 * (3 - t) + 2 * b * t * (3 - t^2) + c * t^2 * (3 - 2 * t) + 2 * (1 - t^3)) / d;
            f3(t) = 2 * t^3 / d;
        }",
    );
    let controls = crate::support::points([(0.0, 0.0), (1.0, 2.0), (3.0, 2.0), (4.0, 0.0), (6.0, 1.0)]);
    for (values, parametric) in [([1.0, 0.0], 2), ([1.0, 3.0], 1), ([2.0, 3.0], 0)] {
        let joins =
            Spline::new(beta.functions(&values).unwrap(), &controls, Ends::Plain).unwrap().continuity();
        assert_eq!((joins.parametric, joins.geometric), (parametric, 2), "{values:?}");
    }
}

/// A quintic B-spline is C⁴, so running through its segments unevenly leaves it G⁴.
#[test]
fn a_change_of_parameter_keeps_geometric_continuity() {
    let warped = crate::support::compile(
        "let u = (exp(t) - 1) / (e - 1);
        let outer(x) = x^5 / 120;
        let next(x) = ((x + 1)^5 - 6 * x^5) / 120;
        let inner(x) = ((x + 2)^5 - 6 * (x + 1)^5 + 15 * x^5) / 120;
        define {
            f0(t) = outer(1 - u); f1(t) = next(1 - u); f2(t) = inner(1 - u);
            f3(t) = inner(u); f4(t) = next(u); f5(t) = outer(u);
        }",
    );
    let controls = crate::support::points([(0.0, 0.0), (1.0, 2.0), (3.0, 2.0)]);
    let joins = Spline::new(warped.functions(&[]).unwrap(), &controls, Ends::Closed).unwrap().continuity();
    assert_eq!((joins.parametric, joins.geometric), (0, 4));
}
