//! B-splines beside curvo and SciPy: a plane cubic of 1,000 uneven spans, at points in order.
//!
//! SciPy runs in the Python that `PYTHON` names, or else in `python3`.

use std::hint::black_box;
use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Instant;

use basis_benches::{best_of, scattered, time};
use basis_catalog::{Cubic, HBezier3, Tension};
use basis_core::nalgebra::Point2;
use basis_core::{BSpline, Error, Functions, Interpolation, ParametricCurve, SplineSpace};

const POINTS: usize = 100_000;

/// A clamped knot vector whose spans are from 0.1 to 1.9 long.
fn knots(spans: usize) -> Vec<f64> {
    let steps = scattered(spans).into_iter().map(|fraction| 0.1 + 1.8 * fraction);
    let mut knots = vec![0.0; 4];
    steps.chain([0.0; 3]).for_each(|step| knots.push(knots[knots.len() - 1] + step));
    knots
}

fn polygon(count: usize) -> Vec<Point2<f64>> {
    scattered(count).into_iter().zip(0..).map(|(y, x)| Point2::new(f64::from(x), y)).collect()
}

fn curve<B: AsRef<Functions>>(
    knots: &[f64],
    points: &[Point2<f64>],
    family: impl Fn(f64, f64) -> Result<B, Error>,
) -> BSpline<B, 2> {
    BSpline::new(SplineSpace::from_knots(knots, family).expect("a valid space"), points)
        .expect("valid points")
}

/// Nanoseconds for a point: one at a time, and in a batch.
fn speeds<B>(curve: &BSpline<B, 2>, ts: &[f64]) -> [f64; 2] {
    let mut points = vec![Point2::origin(); ts.len()];
    [
        time(ts.len(), || ts.iter().for_each(|&t| _ = black_box(curve.eval(black_box(t))))),
        time(ts.len(), || curve.eval_many(ts, black_box(&mut points))),
    ]
}

/// SciPy's nanoseconds for a point in a batch, and the y of its middle point.
fn scipy(knots: &[f64], points: &[Point2<f64>], ts: &[f64]) -> Option<[f64; 2]> {
    let python = std::env::var("PYTHON").unwrap_or("python3".into());
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/../scripts/bench_scipy.py");
    let mut child =
        Command::new(python).arg(script).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().ok()?;
    let pairs: Vec<[f64; 2]> = points.iter().map(|&point| point.into()).collect();
    write!(child.stdin.take()?, "[{knots:?}, {pairs:?}, {ts:?}]").ok()?;
    let text = String::from_utf8(child.wait_with_output().ok()?.stdout).ok()?;
    text.split_whitespace().flat_map(str::parse).collect::<Vec<f64>>().try_into().ok()
}

/// Prints the time to build 1,000 spans and 10,000.
fn scaling(name: &str, build: impl Fn(&[f64], &[Point2<f64>])) {
    let inputs = [1000, 10_000].map(|spans| (knots(spans), polygon(spans + 3)));
    let once = |(knots, points): &(Vec<f64>, Vec<Point2<f64>>)| {
        let start = Instant::now();
        build(knots, points);
        start.elapsed().as_secs_f64() * 1e3
    };
    let [short, long] = best_of(20, || inputs.each_ref().map(once));
    println!("{name}: {short:.2} ms for 1,000 spans, {long:.2} ms for 10,000; ratio {:.1}", long / short);
}

fn main() {
    let (cubic, hyperbolic) = (|_, _| Ok(Cubic::default()), |from: f64, to: f64| HBezier3::new(to - from));
    let (knots, points) = (knots(1000), polygon(1003));
    let ts: Vec<f64> = (0..POINTS).map(|index| knots[1003] * index as f64 / POINTS as f64).collect();
    let (ours, middle) = (curve(&knots, &points, cubic), ts[POINTS / 2]);

    let homogeneous = points.iter().map(|point| [point.x, point.y, 1.0].into()).collect();
    let peer =
        curvo::prelude::NurbsCurve2D::<f64>::try_new(3, homogeneous, knots.clone()).expect("a valid curve");
    assert!((peer.point_at(middle).y - ours.eval(middle).y).abs() < 1e-12, "curvo draws another curve");
    let weights: Vec<f64> = points.iter().map(|point| 0.5 + point.y).collect();
    let weighted = BSpline::weighted(ours.space().clone(), &points, &weights).expect("valid weights");
    let tense = curve(&knots, &points, hyperbolic);
    let [curvo, scipy, times @ ..] = best_of(8, || {
        let curvo = time(POINTS, || ts.iter().for_each(|&t| _ = black_box(peer.point_at(black_box(t)))));
        let [scipy, y] =
            scipy(&knots, &points, &ts).expect("SciPy is needed; set PYTHON to a Python that has it");
        assert!((y - ours.eval(middle).y).abs() < 1e-12, "SciPy draws another curve");
        let [[a, b], [c, d], [e, f]] = [speeds(&ours, &ts), speeds(&tense, &ts), speeds(&weighted, &ts)];
        [curvo, scipy, a, b, c, d, e, f]
    });
    println!("curvo, a call: {curvo:.1} ns\nSciPy, a batch: {scipy:.1} ns");
    for (name, [call, batch]) in ["cubic", "hyperbolic", "cubic with weights"].iter().zip(times.as_chunks().0)
    {
        println!(
            "{name}: a call {call:.1} ns, {:.1} times curvo; a batch {batch:.1} ns, {:.1} times SciPy",
            curvo / call,
            scipy / batch
        );
    }

    scaling("cubic", |knots, points| _ = black_box(curve(knots, points, cubic)));
    scaling("hyperbolic", |knots, points| _ = black_box(curve(knots, points, hyperbolic)));
    scaling("interpolation", |_, points| _ = black_box(Interpolation::through(points).build(cubic)));
    scaling("keeping the shape", |_, points| {
        _ = black_box(Interpolation::through(points).build_keeping_shape(Tension::new))
    });
}
