//! Reversing, transforming, raising the degree, and going beyond the domain.

use basis_catalog::CthSpline;
use basis_core::nalgebra::{Point2, Point3};
use basis_core::{BSpline, Bernstein, Beyond, Interpolation, ParametricCurve, SplineSpace, points};
use proptest::prelude::*;

use super::{Mixture, assert_says, cubic, scattered};
use crate::support::{assert_close, grid, seeded};

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_reversed_or_moved_curve_has_the_same_points(mixture in Mixture::any()) {
        let controls = scattered(mixture.space.dimension());
        let weights: Vec<f64> = controls.iter().map(|point| 1.0 + point.x).collect();
        let curve = BSpline::weighted(mixture.space.clone(), &controls, &weights).unwrap();
        let lift = |point: Point2<f64>| Point3::new(point.y + 5.0, 2.0 * point.x, point.x - point.y);
        let (back, lifted, last) = (curve.reversed().unwrap(), curve.transformed(lift).unwrap(), curve.segment_count() - 1);
        prop_assert_eq!(back.domain(), curve.domain());
        // By each span's own parameter, since mirroring rounds the length of a very short span by up to 1e-6 of it.
        for span in 0..=last {
            assert_close(back.local_derivative(last - span, 0, 0.75).as_slice(), curve.local_derivative(span, 0, 0.25).as_slice(), 1e-5);
        }
        for t in mixture.places() {
            assert_close(lifted.eval(t).coords.as_slice(), lift(curve.eval(t)).coords.as_slice(), 1e-13);
        }
    }
}

#[test]
fn an_unclamped_rational_curve_keeps_its_points() {
    let space =
        SplineSpace::from_knots(&[0.0, 1.0, 2.0, 2.5, 4.0, 4.0, 5.0, 7.0], |_, _| Bernstein::new(2)).unwrap();
    let curve = BSpline::weighted(space, &scattered(5), &[1.0, 2.0, 0.5, 1.0, 3.0]).unwrap();
    let (back, raised) = (curve.reversed().unwrap(), curve.raise_degree(|_, _| Bernstein::new(6)).unwrap());
    assert_eq!(raised.controls().len(), 12);
    for t in grid(20).map(|fraction| 2.0 + 2.0 * fraction) {
        assert_close(back.eval(6.0 - t).coords.as_slice(), curve.eval(t).coords.as_slice(), 1e-14);
        assert_close(raised.eval(t).coords.as_slice(), curve.eval(t).coords.as_slice(), 1e-14);
    }
    assert_says(raised.raise_degree(|_, _| Bernstein::new(1)), "span 0");
    let lopsided = SplineSpace::clamped(&[0.0, 1.0], [CthSpline::new(0.0, 1.0).unwrap()], &[0]).unwrap();
    assert_says(BSpline::new(lopsided, &scattered(4)).unwrap().reversed(), "symmetric");
}

#[test]
fn a_curve_wraps_or_extends_on_request_and_is_clamped_otherwise() {
    let ts = [1.0, 2.0, 3.5, 4.0, 5.0];
    let data = points(ts.map(|t| [t * t * t]));
    let open = Interpolation::through(&data).parameters(&ts).not_a_knot().build(cubic).unwrap();
    let found =
        [open.eval(7.0), open.eval_beyond(7.0, Beyond::Extend(1)), open.eval_beyond(-2.0, Beyond::Extend(3))];
    assert_close(&found.map(|point| point.x), &[125.0, 275.0, -8.0], 1e-9);
    assert_close(open.derivative_beyond(1, 7.0, Beyond::Extend(usize::MAX)).as_slice(), &[147.0], 1e-9);

    let closed = Interpolation::through(&scattered(4)).closed().parameters(&ts).build(cubic).unwrap();
    for t in [-1.75, 6.25, 402.25] {
        assert_eq!(closed.derivative_beyond(1, t, Beyond::Wrap), closed.derivative(1, 2.25));
    }
    assert!(closed.eval_beyond(f64::NAN, Beyond::Wrap).x.is_nan());
}
