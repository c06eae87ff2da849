//! Derivatives together with values, `f32`, and splines.

use basis_catalog::{CtSpline, CthSpline, ENTRIES, Jacobi};
use basis_core::nalgebra::{Point2, Vector2};
use basis_core::{Basis, Curve, Ends, ParametricCurve, Spline};

use crate::support::{assert_close, at, compile, grid, points};

#[test]
fn values_and_derivatives_come_together() {
    let (basis, ts) = (Jacobi::default(), grid(100).collect::<Vec<_>>());
    let curve = Curve::new(&basis, points([(0.0, 0.0), (1.0, 2.0), (3.0, 3.0), (4.0, 0.0)]));
    let mut rows = [[[0.0; 4]; 101]; 3];
    let (mut places, mut velocities, mut bends) =
        ([Point2::origin(); 101], [Vector2::zeros(); 101], [Vector2::zeros(); 101]);
    let [values, first, second] = &mut rows;
    basis.eval_many_with_derivatives(&ts, values, first, second);
    curve.eval_many_with_derivatives(&ts, &mut places, &mut velocities, &mut bends);
    for (index, &t) in ts.iter().enumerate() {
        let (point, velocity, bend) = curve.eval_with_derivatives(t);
        for order in 0..3 {
            assert_eq!(basis.eval_with_derivatives(t)[order], basis.derivative(order, t));
            assert_close(&rows[order][index], &basis.derivative(order, t), 1e-14);
            assert_eq!([point.coords, velocity, bend][order], curve.derivative(order, t));
            let batched = [places[index].coords, velocities[index], bends[index]][order];
            assert_close(batched.as_slice(), curve.derivative(order, t).as_slice(), 1e-13);
        }
    }
}

#[test]
fn f32_batches_keep_the_bound_in_their_own_precision() {
    for entry in ENTRIES {
        let functions =
            entry.functions(&entry.parameters.iter().map(|p| p.default).collect::<Vec<_>>()).unwrap();
        let ([start, end], count) = (functions.domain(), functions.count());
        let ts: Vec<f32> = grid(1000).map(|fraction| (start + fraction * (end - start)) as f32).collect();
        let exact: Vec<f64> = ts.iter().flat_map(|&t| at(&functions, 0, t.into())).collect();
        let mut found = vec![0.0; exact.len()];
        functions.eval_many_f32(&ts, &mut found);
        let (found, size): (Vec<f64>, _) =
            (found.into_iter().map(f64::from).collect(), exact.iter().fold(1.0, |most, x| x.abs().max(most)));
        assert_close(&found, &exact, 8.0 * f64::from(f32::EPSILON) * size);
        assert_close(
            &found[..count],
            &exact[..count].iter().map(|&x| f64::from(x as f32)).collect::<Vec<_>>(),
            0.0,
        );
    }
}

#[test]
fn a_splines_batch_agrees_with_its_single_points() {
    let controls: Vec<_> = (0..40).map(|i| Point2::new(f64::from(i * i % 7), f64::from(i % 5))).collect();
    let knots: Vec<f64> = (0..40).map(|i| f64::from(i * (i + 9)) / 50.0).collect();
    let sextic =
        compile("space [1, t, t^2, t^3, sin(t), cos(t)]; construct bspline;").functions(&[]).unwrap();
    for basis in [CtSpline::default().functions(), CthSpline::default().functions(), &sextic] {
        let spline = Spline::builder(&controls, Ends::Open).knots(&knots).build(basis).unwrap();
        let mut ts: Vec<f64> =
            (0..301).map(|i| f64::from(i * 37 % 301) / 7.0 - 2.0).chain(knots.clone()).collect();
        ts.push(f64::NAN);
        let mut points = vec![Point2::origin(); ts.len()];
        spline.eval_many(&ts, &mut points);
        assert!(points.pop().unwrap().x.is_nan());
        for (point, &t) in points.iter().zip(&ts) {
            assert_close(point.coords.as_slice(), spline.eval(t).coords.as_slice(), 1e-14);
        }
    }
}
