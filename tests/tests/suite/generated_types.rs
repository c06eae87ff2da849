//! What a generated type promises besides its accuracy.

use basis_catalog::{CBezier3, Cubic, ENTRIES, Eck, Jacobi, Rope};
use basis_core::nalgebra::{Point, Point2, Vector2};
use basis_core::{Basis, Claim, Curve, Error};
use basis_tests::{InlineRope, Table, local_basis_at};
use proptest::prelude::*;

use crate::support::{assert_close, at, grid, is_all_proved, points, seeded};

#[test]
fn new_refuses_nan_and_what_is_out_of_range() {
    for (k, d, name) in [
        (f64::NAN, 1.0, "k"),
        (0.75_f64.next_up(), 1.0, "k"),
        (-1e-300, 1.0, "k"),
        (0.3, f64::INFINITY, "d"),
        (0.3, f64::NAN, "d"),
    ] {
        assert!(
            matches!(Jacobi::new(k, d), Err(Error::ParameterOutOfRange { parameter, .. }) if parameter.name == name)
        );
    }
    assert_eq!(
        CBezier3::new(0.0).unwrap_err().to_string(),
        "alpha = 0.0 is outside its range, 0 < alpha <= 3.141592653589793"
    );
    assert!(
        CBezier3::new(std::f64::consts::PI).is_ok() && CBezier3::new(5e-324).is_ok() && Eck::new(0.1).is_ok()
    );
    assert_eq!(Jacobi::default(), Jacobi::new(0.3, 2.0).unwrap());
    assert_eq!(Jacobi::default().parameters(), [0.3, 2.0]);
}

#[test]
fn t_is_clamped_and_nan_stays_nan() {
    let eck = Eck::default();
    for order in 0..5 {
        assert_eq!(eck.derivative(order, -3.0), eck.derivative(order, 0.0));
        assert_eq!(eck.derivative(order, f64::INFINITY), eck.derivative(order, 1.0));
        assert!(eck.derivative(order, f64::NAN).iter().all(|value| value.is_nan()));
    }
    assert_eq!(eck.try_eval(1.0), Ok([0.0, 0.0, 0.0, 1.0]));
    assert!(
        [f64::NAN, -1e-300, 1.0_f64.next_up()]
            .iter()
            .all(|&t| matches!(eck.try_eval(t), Err(Error::OutsideDomain { .. })))
    );
}

#[test]
fn derivatives_go_to_any_order() {
    assert_eq!(Cubic::default().derivative(3, 0.4), [-6.0, 18.0, -18.0, 6.0]);
    assert_eq!(Cubic::default().derivative(usize::MAX, 0.4), [0.0; 4]);
    // In the space of 1, t, sin αt and cos αt, f⁗ = −α²f″.
    let basis = CBezier3::new(2.0).unwrap();
    assert_close(&basis.derivative(4, 0.3), &basis.derivative(2, 0.3).map(|value| -4.0 * value), 1e-10);
}

#[test]
fn every_route_gives_the_same_type() {
    assert_eq!(InlineRope::default().functions(), Rope::default().functions());
    assert_eq!(basis_tests::Cubic::default().functions(), Cubic::default().functions());
    assert_eq!(InlineRope::CERTIFICATE.claims, Rope::CERTIFICATE.claims);
    assert_eq!(InlineRope::CERTIFICATE.error_bounds, Rope::CERTIFICATE.error_bounds);
    assert_eq!(local_basis_at(0.25), [0.75, 0.25]);
    assert_close(&Table::new(0.5, 2.0, 0.25).unwrap().eval(0.5), &[0.75, 0.25], 1e-15);
}

#[test]
fn the_whole_catalogue_is_proved() {
    for entry in ENTRIES {
        assert!(is_all_proved(&entry.certificate), "{}", entry.name);
    }
    assert_eq!(basis_catalog::CthSpline::CERTIFICATE.grade(Claim::Nonnegative), None);
}

#[test]
fn a_small_curve_far_away_keeps_its_digits_and_its_ends() {
    let near = points([(0.0, 0.0), (0.25, 1.0), (0.75, 1.5), (1.0, 0.125)]);
    let far = near.map(|point| point + Vector2::new(1e9, -1e9));
    let (near, curve) = (Curve::new(Rope::default(), near), Curve::new(Rope::default(), far));
    assert_eq!([curve.eval(0.0), curve.eval(1.0)], [far[0], far[3]]);
    grid(10).for_each(|t| assert_eq!(curve.derivative(1, t), near.derivative(1, t)));
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn every_basis_keeps_its_claims_at_any_parameters(index in 0..ENTRIES.len(), fractions in [0.0..1.0, 0.0..1.0], ts in prop::collection::vec(0.0..=1.0, 70)) {
        use std::ops::Bound::{Excluded, Included};
        let entry = &ENTRIES[index];
        let value = |(parameter, fraction): (&basis_core::Parameter, f64)| match (parameter.low, parameter.high) {
            (Included(low) | Excluded(low), Included(high) | Excluded(high)) => high - (high - low) * fraction,
            _ => unreachable!(),
        };
        let functions = entry.functions(&entry.parameters.iter().zip(fractions).map(value).collect::<Vec<_>>()).unwrap();
        let ([start, end], count) = (functions.domain(), functions.count());
        // Each t is itself a mirror image, so that its own is exact. Tension would multiply that rounding by 1000.
        let ts: Vec<f64> = ts.iter().map(|fraction: &f64| start + end - (start + (end - start) * fraction)).collect();
        let mut batch = vec![0.0; ts.len() * count];
        functions.eval_many(&ts, &mut batch);
        let tolerance = 16.0 * f64::EPSILON * batch.iter().fold(1.0, |most, value| value.abs().max(most));
        let claims = |claim| entry.certificate.grade(claim).is_some();
        for (&t, row) in ts.iter().zip(batch.chunks(count)) {
            assert_close(row, &at(&functions, 0, t), tolerance);
            prop_assert!(!claims(Claim::Nonnegative) || row.iter().all(|&value| value >= 0.0));
            prop_assert!(!claims(Claim::PartitionOfUnity) || (row.iter().sum::<f64>() - 1.0).abs() <= tolerance);
            if claims(Claim::Symmetric) {
                assert_close(row, &at(&functions, 0, start + end - t).into_iter().rev().collect::<Vec<_>>(), tolerance);
            }
        }
    }

    #[test]
    fn a_curve_is_its_control_points_times_the_basis(k in 0.0..0.75, controls in any::<[[i8; 5]; 4]>(), ts in prop::collection::vec(-0.1..1.1, 0..150)) {
        let (basis, controls) = (Jacobi::new(k, 1.5).unwrap(), controls.map(|point| Point::from(point.map(f64::from))));
        let (curve, plane) = (Curve::new(&basis, controls), Curve::new(&basis, controls.map(|point| point.xy())));
        let (mut batch, mut plane_batch) = (vec![Point::origin(); ts.len()], vec![Point2::origin(); ts.len()]);
        curve.eval_many(&ts, &mut batch);
        plane.eval_many(&ts, &mut plane_batch);
        for (index, &t) in ts.iter().enumerate() {
            let sum = |order| controls.iter().zip(basis.derivative(order, t)).map(|(point, weight)| point.coords * weight).sum::<basis_core::nalgebra::SVector<f64, 5>>();
            assert_close(batch[index].coords.as_slice(), sum(0).as_slice(), 1e-12);
            assert_close(plane_batch[index].coords.as_slice(), &sum(0).as_slice()[..2], 1e-12);
            (0..3).for_each(|order| assert_close(curve.derivative(order, t).as_slice(), sum(order).as_slice(), 1e-11));
        }
    }
}

#[test]
fn a_basis_of_another_crate_can_be_a_static_and_points_come_from_mint() {
    static CUBIC: basis_catalog::Cubic = basis_catalog::Cubic::DEFAULT;
    let points = basis_core::points([0.0, 1.0, 2.0, 3.0].map(|x| mint::Point2 { x, y: 1.0 }));
    let middle: mint::Point2<f64> = basis_core::Curve::from_slice(CUBIC, &points).unwrap().eval(0.5).into();
    assert_eq!((middle.x, middle.y), (1.5, 1.0));
}
