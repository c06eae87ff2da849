use basis_catalog::{CtSpline, Cubic, CubicSpline, Jacobi};
use basis_core::nalgebra::{Point2, Vector2};
use basis_core::{Bernstein, Ends, Error, Interpolation, ParametricCurve, Spacing, Spline};
use proptest::prelude::*;

use super::{assert_says, cubic, member, scattered};
use crate::support::{assert_close, grid, points, seeded};

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn every_family_passes_its_points(count in 4..30_usize, kind in 0..6_usize, spacing in 0..3_usize, is_closed: bool) {
        let (points, spacing) = (scattered(count), [Spacing::Centripetal, Spacing::Chord, Spacing::Uniform][spacing]);
        let open = Interpolation::through(&points).spacing(spacing);
        let curve = if is_closed { open.closed() } else { open }.build(|from, to| member(kind, to - from)).unwrap();
        for (t, point) in spacing.parameters(&points).unwrap().into_iter().zip(&points) {
            assert_close(curve.eval(t).coords.as_slice(), point.coords.as_slice(), 1e-13);
        }
    }
}

#[test]
fn uneven_points_do_not_make_the_curve_turn_back() {
    let line = [0.0, 10.0, 10.2, 10.4, 20.0].map(|x| Point2::new(x, 0.0));
    for spacing in [Spacing::Chord, Spacing::Centripetal] {
        let curve = Interpolation::through(&line).spacing(spacing).build(cubic).unwrap();
        assert_close(&[curve.length()], &[20.0], 1e-12);
        assert_eq!(curve.domain().map(|t| curve.eval(t)), [line[0], line[4]]);
    }
}

#[test]
fn a_repeated_first_point_means_the_plain_loop() {
    let ring: Vec<_> = grid(7)
        .map(|fraction| (fraction * std::f64::consts::TAU).sin_cos())
        .map(|(y, x)| Point2::new(2.0 * x, y))
        .collect();
    let closed = |points| Interpolation::through(points).closed().build(cubic).unwrap();
    assert_eq!(closed(&ring), closed(&ring[..7]));
    let uniform = |points| Spline::interpolate(CtSpline::default(), points, Ends::Closed).unwrap();
    assert_eq!(uniform(&ring), uniform(&ring[..7]));
}

/// The curve depends on the space alone, even if the basis makes no smooth B-splines.
#[test]
fn bases_unlike_bernsteins_give_smooth_curves_too() {
    let points = scattered(6);
    for through in [Interpolation::through(&points), Interpolation::through(&points).closed()] {
        let (usual, other) =
            (through.build(cubic).unwrap(), through.build(|_, _| Ok(CubicSpline::default())).unwrap());
        grid(40).for_each(|fraction| {
            assert!((usual.eval(5.0 * fraction) - other.eval(5.0 * fraction)).norm() < 1e-13)
        });
        let jacobi = through.build(|_, _| Ok(Jacobi::default())).unwrap();
        for &t in &jacobi.space().breaks()[1..5] {
            assert_close(
                jacobi.derivative(2, t.next_down()).as_slice(),
                jacobi.derivative(2, t).as_slice(),
                1e-11,
            );
        }
    }
}

#[test]
fn an_even_degree_with_its_end_tangents_reproduces_a_parabola() {
    let ts = [0.0, 0.3, 1.0, 1.2, 3.0];
    let points = ts.map(|t| Point2::new(t, t * t));
    let through = Interpolation::through(&points)
        .parameters(&ts)
        .start_tangent(Vector2::x())
        .end_tangent(Vector2::new(1.0, 6.0));
    let curve = through.build(|_, _| Bernstein::new(2)).unwrap();
    grid(30)
        .map(|fraction| 3.0 * fraction)
        .for_each(|t| assert_close(curve.eval(t).coords.as_slice(), &[t, t * t], 1e-14));
}

#[test]
fn unfit_points_and_options_are_refused() {
    let twice = points([(0.0, 0.0), (1.0, 1.0), (1.0, 1.0), (2.0, 0.0)]);
    let through = Interpolation::through(&twice);
    assert!(matches!(through.build(cubic), Err(Error::RepeatedPoint { index: 2, .. })));
    let even = through.spacing(Spacing::Uniform);
    assert!(even.build(cubic).is_ok());
    assert_says(through.parameters(&[0.0, 2.0, 1.0, 3.0]).build(cubic), "span 1");
    assert_says(through.parameters(&[0.0, 1.0, 2.0, 3.0]).closed().build(cubic), "expected 5 values of t");
    assert_says(even.closed().end_tangent(Vector2::x()).build(cubic), "no ends");
    assert_says(even.end_tangent(Vector2::x()).build(|_, _| Bernstein::new(1)), "no freedom");
    assert_says(even.end_tangent(Vector2::repeat(f64::NAN)).build(cubic), "tangent 1 is not finite");
    assert_says(even.build(|from, _| Bernstein::new(from as usize + 3)), "functions in each span's basis");
    assert_says(Interpolation::through(&twice[..1]).build(|_, _| Ok(Cubic::default())), "at least 2 points");
}
