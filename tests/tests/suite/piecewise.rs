//! Fitting with elastica in pieces.

use basis_catalog::CtSpline;
use basis_core::kurbo::{BezPath, RoundedRect, Shape};
use basis_core::nalgebra::Point2;
use basis_core::{Ends, ParametricCurve, Spline};
use basis_elastica::{Error, Outline, PiecewiseOptions, Segment};
use proptest::prelude::*;

use crate::support::{grid, seeded};

fn pieces(outline: &Outline, options: &PiecewiseOptions) -> Vec<Segment> {
    outline.fit_piecewise(options).unwrap().into_iter().map(|fit| fit.segment).collect()
}

/// The number of joints at which the tangent jumps. No joint may have a gap.
fn corners(pieces: &[Segment]) -> usize {
    assert!(pieces.windows(2).all(|pair| (pair[0].eval(1.0) - pair[1].eval(0.0)).norm() < 1e-8));
    pieces
        .windows(2)
        .filter(|pair| {
            pair[0].derivative(1, 1.0).normalize().metric_distance(&pair[1].derivative(1, 0.0).normalize())
                > 1e-6
        })
        .count()
}

fn path(data: &str) -> Outline {
    Outline::from_path(&BezPath::from_svg(data).unwrap()).unwrap().remove(0)
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn a_smooth_curve_gets_smooth_pieces_within_the_tolerance(heights in prop::collection::vec(-2.0..2.0, 6..10), no_inflections: bool) {
        let controls: Vec<_> = heights.iter().zip(0..).map(|(&y, x)| Point2::new(f64::from(x), y)).collect();
        let spline = Spline::new(CtSpline::default(), &controls, Ends::Open).unwrap();
        let mut options = PiecewiseOptions::new(0.005);
        options.no_inflections = no_inflections;
        let found = pieces(&Outline::from_curve(&spline).unwrap(), &options);
        prop_assert!(corners(&found) == 0 && found.distance_to(&spline) <= 0.005);
        prop_assert!(!no_inflections || found.iter().all(|piece| piece.inflections().is_empty()));
    }
}

#[test]
fn corners_are_kept_and_smooth_runs_merged() {
    let found = pieces(&path("M0 0 L4 0 L10 0 L10 5 Q8 7 5 7 T0 5 Z"), &PiecewiseOptions::new(0.02));
    assert_eq!((found.len(), corners(&found)), (4, 3));
    let rounded =
        Outline::from_path(&RoundedRect::new(0.0, 0.0, 40.0, 20.0, 3.0).to_path(1e-6)).unwrap().remove(0);
    let found = pieces(&rounded, &PiecewiseOptions::new(0.01));
    assert!(found.len() <= 8 && corners(&[&found[..], &found[..1]].concat()) == 0, "{found:?}");
}

#[test]
fn a_curvature_bound_is_kept_or_refused() {
    // The parabola's curvature is 2 at its vertex.
    let (parabola, mut options) = (path("M-3 9 Q0 -9 3 9"), PiecewiseOptions::new(0.05));
    options.max_curvature = Some(1.6);
    let found = pieces(&parabola, &options);
    assert!(corners(&found) == 0 && found.iter().all(|piece| piece.max_curvature() <= 1.6));
    options.max_curvature = Some(0.3);
    assert!(matches!(parabola.fit_piecewise(&options), Err(Error::NoPiece { .. })));
}

#[test]
fn cusps_and_folds_become_corners() {
    for (data, count) in [("M0 0 C6 6 0 6 6 0", 1), ("M0 0 C12 0 -6 0 6 0", 2)] {
        assert_eq!(corners(&pieces(&path(data), &PiecewiseOptions::new(0.01))), count, "{data}");
    }
}

#[test]
fn noisy_and_repeated_points_get_few_pieces() {
    let noise = |t: f64| 0.002 * (1e5 * t * t).sin();
    let samples: Vec<_> = grid(400)
        .map(|t| Point2::new(10.0 * t, (6.0 * t).sin() + noise(t)))
        .flat_map(|point| [point; 2])
        .collect();
    let found = pieces(&Outline::from_points(&samples).unwrap(), &PiecewiseOptions::new(0.02));
    assert!(found.len() <= 3 && corners(&found) == 0, "{found:?}");
    assert!(samples.iter().step_by(6).all(|point| found.nearest(point).distance <= 0.02));
}

#[test]
fn an_unusable_tolerance_is_refused() {
    for tolerance in [0.0, -1.0, 1e-300, f64::NAN, f64::INFINITY] {
        let outcome = path("M0 0 Q1 1 2 0").fit_piecewise(&PiecewiseOptions::new(tolerance));
        assert!(matches!(outcome, Err(Error::Option { name: "tolerance", .. })));
    }
}
