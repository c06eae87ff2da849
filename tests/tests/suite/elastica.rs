//! Single elastica: their measures, their recovery, and fits.

use std::f64::consts::PI;

use basis_catalog::Cubic;
use basis_core::nalgebra::{Point2, Point3, Similarity2, Vector2};
use basis_core::{Curve, ParametricCurve, Surface};
use basis_elastica::elliptic::{Jacobi, quarter_period};
use basis_elastica::{Elastica, Error, Fit, FitOptions, Hold, Norm, Outline, Rationalisation, Segment};
use proptest::prelude::*;

use crate::support::{assert_close, grid, points, seeded};

const HOLDS: [Hold; 3] = [Hold::Nothing, Hold::Points, Hold::Tangents];

fn fit(curve: &impl ParametricCurve<2>, hold: Hold, norm: Norm) -> Fit {
    Outline::from_curve(curve).unwrap().fit(FitOptions::new(hold, norm)).unwrap()
}

fn cubic(controls: [(f64, f64); 4]) -> Curve<2> {
    Curve::new(Cubic::default(), points(controls))
}

/// With or without inflections, in either direction, over up to three periods of the curvature.
fn elastica() -> impl Strategy<Value = Elastica> {
    let modulus = prop_oneof![0.1..0.98, 1.02..3.0];
    let periods = prop_oneof![0.1..3.0, -3.0..-0.1];
    (modulus, -5.0..5.0, periods, 0.1..30.0, -PI..PI).prop_map(|(k, s0, periods, scale, phi)| Elastica {
        k,
        s0,
        ell: periods * 4.0 * quarter_period(k),
        scale,
        phi,
        x0: 7.0,
        y0: -40.0,
    })
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn an_elastica_is_recovered(truth in elastica()) {
        let outline = Outline::from_curve(&truth).unwrap();
        let (guess, fit) = (outline.first_guess(), outline.fit(FitOptions::default()).unwrap());
        prop_assert!(guess.r4 < 1e-9 && fit.r4 < 1e-9 && fit.converged, "{guess:?} {fit:?}");
        let Segment::Elastica(found) = fit.segment else { panic!("{fit:?}") };
        assert_close(&[found.k, found.scale / truth.scale], &[truth.k, 1.0], 1e-6);
        prop_assert!(grid(20).all(|t| (found.eval(t) - truth.eval(t)).norm() < 1e-8 * truth.length()));
    }

    #[test]
    fn the_measures_match_their_closed_forms(piece in elastica()) {
        let Elastica { k, s0, ell, scale, .. } = piece;
        let rise = Jacobi::new(s0 + ell, k).epsilon - Jacobi::new(s0, k).epsilon;
        assert_close(&[piece.bending_energy() * scale / (2.0 * (rise - (1.0 - k * k) * ell).abs())], &[1.0], 1e-9);
        assert_close(&[piece.arc_length().total() / piece.length()], &[1.0], 1e-12);
        let curvatures: Vec<f64> = grid(4000).map(|t| piece.derivative(1, t).perp(&piece.derivative(2, t)) / piece.length().powi(3)).collect();
        prop_assert_eq!(curvatures.windows(2).filter(|pair| pair[0] * pair[1] < 0.0).count(), piece.inflections().len());
        assert_close(&[curvatures.iter().fold(0.0, |most, c| c.abs().max(most)) / piece.max_curvature()], &[1.0], 1e-5);
        for order in 0..3 {
            let difference = (piece.derivative(order, 0.4 + 1e-6) - piece.derivative(order, 0.4 - 1e-6)) / 2e-6;
            prop_assert!((difference - piece.derivative(order + 1, 0.4)).norm() < 1e-6 * (1.0 + difference.norm()));
        }
    }

    #[test]
    fn a_fit_follows_its_input(h in prop::array::uniform4(-6.0..6.0), angle in -PI..PI, power in -4.0..4.0, hold in 0..3_usize) {
        let controls = points([(0.0, 0.0), (3.0 + h[0] / 3.0, h[1]), (7.0 + h[2] / 3.0, h[3]), (10.0, 0.0)]);
        let size = 10.0_f64.powf(power);
        let motion = Similarity2::new(Vector2::new(300.0, -20.0) * size, angle, size);
        let mut moved = controls.map(|point| motion * point);
        moved.reverse();
        let [first, second] = [controls, moved].map(|controls| fit(&Curve::new(Cubic::default(), controls), HOLDS[hold], Norm::L2));
        assert_close(&[second.r4 / first.r4], &[1.0], 1e-4);
        prop_assert!(grid(10).all(|t| (motion * first.segment.eval(t) - second.segment.eval(1.0 - t)).norm() < 1e-3 * size));
    }
}

#[test]
fn each_norm_is_least_for_its_own_fit() {
    let curve = cubic([(0.0, 0.0), (1.0, 5.0), (4.0, -3.0), (10.0, 1.0)]);
    let lengths = curve.arc_length();
    let squares = |segment: Segment| {
        grid(2000).fold([0.0; 3], |sums, fraction| {
            let (t, total) = (lengths.parameter(fraction * lengths.total()), lengths.total());
            let (velocity, bend) = (curve.derivative(1, t), curve.derivative(2, t));
            let tangent = velocity.normalize();
            let turning = (bend - tangent * tangent.dot(&bend)) / velocity.norm_squared();
            let exact = [curve.derivative(0, t), tangent * total, turning * total * total];
            let gaps =
                [0, 1, 2].map(|order| (segment.derivative(order, fraction) - exact[order]).norm_squared());
            [sums[0] + gaps[0], sums[1] + gaps[0] + gaps[1], sums[2] + gaps[0] + gaps[1] + gaps[2]]
        })
    };
    let costs = [Norm::L2, Norm::H1, Norm::H2].map(|norm| squares(fit(&curve, Hold::Nothing, norm).segment));
    for (own, other) in [(0, 1), (0, 2), (1, 0), (1, 2), (2, 0), (2, 1)] {
        assert!(costs[own][own] < costs[other][own], "{costs:?}");
    }
}

#[test]
#[ignore = "slow"]
fn awkward_curves_keep_their_ends_and_get_a_true_error() {
    for controls in [
        [(0.0, 0.0), (1.0, 5.0), (4.0, -3.0), (10.0, 1.0)],
        [(0.0, 0.0), (8.0, 8.0), (-8.0, 8.0), (0.0, 0.0)],
        [(0.0, 0.0), (6.0, 6.0), (0.0, 6.0), (6.0, 0.0)],
        [(0.0, 0.0), (9.0, 0.0), (-3.0, 0.0), (6.0, 0.0)],
        [(0.0, 0.0), (0.0, 0.0), (4.0, 3.0), (6.0, 0.0)],
    ] {
        let curve = cubic(controls);
        for (held, hold) in HOLDS.into_iter().enumerate() {
            let Fit { segment, distance, r4, .. } = fit(&curve, hold, Norm::L2);
            let measured = segment.distance_to(&curve);
            assert!(
                r4.is_finite() && (measured - distance).abs() <= 1e-3 * distance + 1e-9,
                "{controls:?}: {measured}, {distance}"
            );
            for t in [0.0, 1.0] {
                assert!(held < 1 || (segment.eval(t) - curve.eval(t)).norm() < 1e-9);
                assert!(held < 2 || (segment.tangent(t).unwrap() - curve.tangent(t).unwrap()).norm() < 1e-6);
            }
        }
    }
}

#[test]
fn lines_and_arcs_stay_what_they_are() {
    let arc = Segment::Arc { center: Point2::new(3.0, 1.0), radius: 2.0, start_angle: 0.5, sweep: -2.0 * PI };
    for hold in HOLDS {
        let line = fit(&cubic([(0.0, 0.0), (1.0, 1.0), (1.5, 1.5), (4.0, 4.0)]), hold, Norm::L2);
        assert!(matches!(line.segment, Segment::Line { .. }) && line.distance < 1e-9, "{line:?}");
        let Segment::Arc { radius, sweep, .. } = fit(&arc, hold, Norm::L2).segment else { panic!("no arc") };
        assert_close(&[radius, sweep], &[2.0, -2.0 * PI], 1e-8);
    }
}

#[test]
fn what_is_no_curve_is_refused() {
    assert_eq!(Outline::from_curve(&cubic([(1.0, 2.0); 4])).unwrap_err(), Error::ZeroLength);
    assert_eq!(Outline::from_points(&points([(1.0, 2.0); 5])).unwrap_err(), Error::ZeroLength);
    assert_eq!(Outline::from_points(&[]).unwrap_err(), Error::ZeroLength);
    assert_eq!(Outline::from_points(&points([(1.0, 2.0), (f64::NAN, 0.0)])).unwrap_err(), Error::NotFinite);
}

#[test]
fn a_surface_is_rationalised_curve_by_curve() {
    let section = |i: usize| [(0.0, 0.0), (3.0, 4.0 - i as f64), (7.0, 2.0 * i as f64 - 2.0), (10.0, 0.0)];
    let net: [[Point3<f64>; 4]; 4] =
        std::array::from_fn(|i| section(i).map(|(x, z)| Point3::new(x, i as f64, z)));
    let surface = Surface::patch(Cubic::default(), Cubic::default(), net.as_flattened()).unwrap();
    let us: Vec<f64> = grid(8).collect();
    let found = Rationalisation::new(&surface, &us, FitOptions::new(Hold::Points, Norm::L2)).unwrap();
    let mut worst: f64 = 0.0;
    for (blade, &u) in found.blades.iter().zip(&us) {
        assert!((blade.eval(1.0) - surface.eval(u, 1.0)).norm() < 1e-9);
        worst = grid(200).map(|v| blade.nearest(&surface.eval(u, v)).distance).fold(worst, f64::max);
    }
    assert!(found.blades.len() == 9 && worst < 0.05, "{worst}");
    assert_close(&[worst / found.worst_deviation], &[1.0], 0.01);
}
