//! How splines scale, and what a point of a surface grid costs.

use std::hint::black_box;

use basis_benches::{best_of, scattered, time};
use basis_catalog::{CtSpline, Jacobi};
use basis_core::nalgebra::{Point2, Point3};
use basis_core::{Ends, ParametricCurve, Spline, Surface};

/// Nanoseconds for one point at places all over a spline: one at a time, and in a batch.
fn spline_point(count: usize, is_uneven: bool, is_sorted: bool) -> [f64; 2] {
    let controls: Vec<_> =
        scattered(count).into_iter().zip(0..).map(|(y, x)| Point2::new(f64::from(x), y)).collect();
    let knots: Vec<f64> = controls.iter().map(|point| point.x + 0.9 * point.y).collect();
    let builder = Spline::builder(&controls, Ends::Open);
    let spline = if is_uneven { builder.knots(&knots) } else { builder }
        .build(CtSpline::default())
        .expect("a valid spline");
    let mut ts: Vec<f64> =
        scattered(100_000).into_iter().map(|fraction| fraction * spline.domain()[1]).collect();
    if is_sorted {
        ts.sort_by(f64::total_cmp);
    }
    let mut points = vec![Point2::origin(); ts.len()];
    [
        time(ts.len(), || ts.iter().for_each(|&t| _ = black_box(spline.eval(t)))),
        time(ts.len(), || spline.eval_many(&ts, black_box(&mut points))),
    ]
}

fn main() {
    for (case, is_uneven, is_sorted) in [
        ("uniform knots, in order", false, true),
        ("uneven knots, in order", true, true),
        ("uniform knots, at random", false, false),
        ("uneven knots, at random", true, false),
    ] {
        let [short, short_batch, long, long_batch] = best_of(8, || {
            let [[a, b], [c, d]] = [10_000, 100_000].map(|count| spline_point(count, is_uneven, is_sorted));
            [a, b, c, d]
        });
        println!(
            "spline, {case}: {short:.1} ns with 10,000 points, {long:.1} ns with 100,000; ratio {:.2}; in batches {short_batch:.1} and {long_batch:.1}",
            long / short
        );
    }
    let net = |side: usize| {
        scattered(side * side).into_iter().map(|z| Point3::new(z.sin(), z.cos(), z)).collect::<Vec<_>>()
    };
    let patch = Surface::patch(Jacobi::default(), Jacobi::default(), &net(4));
    let spline =
        Surface::spline((CtSpline::default(), Ends::Open), (CtSpline::default(), Ends::Closed), &net(30), 30);
    let mut points = vec![Point3::origin(); 1_000_000];
    for (name, surface) in [("Jacobi patch", patch), ("30 × 30 spline", spline)] {
        let surface = surface.expect("a valid net");
        let [us, vs] = surface
            .domain()
            .map(|[_, end]| (0..1000).map(|index| end * f64::from(index) / 999.0).collect::<Vec<_>>());
        let grid = time(points.len(), || surface.eval_grid(&us, &vs, black_box(&mut points)));
        let single =
            time(vs.len(), || vs.iter().for_each(|&v| _ = black_box(surface.eval(black_box(0.3), v))));
        println!("1000 × 1000 grid, {name}: {grid:.2} ns a point; {single:.0} ns one at a time");
    }
}
