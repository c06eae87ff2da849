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
    #[ignore = "slow"]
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

/// A symmetric four-digit airfoil (Jacobs, Ward and Pinkerton 1933), from its tail over the nose.
fn naca(thickness: f64, stations: &[f64]) -> Vec<Point2<f64>> {
    let height = |x: f64| {
        5.0 * thickness * (0.2969 * x.sqrt() - x * (0.126 + x * (0.3516 - x * (0.2843 - x * 0.1015))))
    };
    let upper = stations.iter().rev().map(|&x| Point2::new(x, height(x)));
    upper.chain(stations[1..].iter().map(|&x| Point2::new(x, -height(x)))).collect()
}

#[test]
fn a_coarse_round_nose_is_no_corner() {
    let percent = [
        0.0, 1.25, 2.5, 5.0, 7.5, 10.0, 15.0, 20.0, 25.0, 30.0, 40.0, 50.0, 60.0, 70.0, 80.0, 90.0, 95.0,
        100.0,
    ];
    let options = PiecewiseOptions::new(2e-5);
    for (thickness, bound) in [(0.06, 5e-4), (0.12, 3.5e-4), (0.24, 5e-4)] {
        let outline = Outline::from_points(&naca(thickness, &percent.map(|x| x / 100.0))).unwrap();
        let found = pieces(&outline, &options);
        assert!(outline.corners(&options).is_empty() && corners(&found) == 0, "{thickness}");
        let truth = naca(thickness, &grid(60).map(|s| s * s * s).collect::<Vec<_>>());
        let distance = truth.iter().map(|point| found.nearest(point).distance).fold(0.0, f64::max);
        assert!(distance < bound, "{thickness}: {distance}");
    }
}

#[test]
fn corners_of_points_are_told_by_their_neighbours() {
    let count = |points: Vec<Point2<f64>>| {
        Outline::from_points(&points).unwrap().corners(&PiecewiseOptions::new(1e-3)).len()
    };
    let ellipse = |sides: u32, width: f64| {
        let angles =
            (0..=sides).map(|index| std::f64::consts::TAU * f64::from(index % sides) / f64::from(sides));
        angles.map(|angle| Point2::new(width * angle.cos(), angle.sin())).collect::<Vec<_>>()
    };
    assert_eq!(
        [(6, 1.0), (12, 1.0), (16, 3.0)].map(|(sides, width)| count(ellipse(sides, width))),
        [6, 0, 0]
    );
    // Two arcs in steps of 20°, which meet at 80°.
    let arc: Vec<_> = (-3..=3)
        .map(|step| f64::from(20 * step).to_radians())
        .map(|a| Point2::new(a.sin(), a.cos() - 0.5))
        .collect();
    assert_eq!(count(arc.iter().copied().chain(arc.iter().map(|point| -point)).collect()), 2);
    assert_eq!(count((-9..9).map(f64::from).map(|x| Point2::new(x, 0.3 * x.max(0.0))).collect()), 1);
}

#[test]
fn a_long_row_of_points_has_no_seams() {
    let points: Vec<_> =
        (0..9000).map(|i| f64::from(i) / 100.0).map(|a| Point2::new(a.cos(), a.sin()) * (9.0 + a)).collect();
    let mut options = PiecewiseOptions::new(0.01);
    options.corner_angle = 1e-6;
    let outline = Outline::from_points(&points).unwrap();
    // The length of Archimedes' spiral.
    let length = |r: f64| (r * r.hypot(1.0) + r.asinh()) / 2.0;
    assert!(
        outline.corners(&options).is_empty()
            && (outline.length() / (length(98.99) - length(9.0)) - 1.0).abs() < 1e-9
    );
}
