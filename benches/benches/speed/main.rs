//! The Jacobi basis against its closed form, and its curves against a cubic Bézier.

use std::hint::black_box;

use basis_benches::{scattered, time};
use basis_catalog::{Jacobi, Rope};
use basis_core::{Basis, Curve, nalgebra::Point2};
use kurbo::ParamCurve;

fn main() {
    let ts = scattered(1024);
    let (mut values, mut points) = (vec![[0.0; 4]; ts.len()], vec![Point2::origin(); ts.len()]);
    let (quarter, matrix) = black_box((1.713_889_448_178_791, [[1.0, 2.0, 3.0, 4.0]; 4]));
    let sn = |t: f64| spec_math::cephes64::ellpj(quarter * t, 0.3).0;
    let closed_form = time(ts.len(), || {
        for (&t, out) in ts.iter().zip(black_box(&mut values)) {
            *out =
                matrix.map(|row| row.iter().zip([1.0 - t, sn(1.0 - t), sn(t), t]).map(|(a, b)| a * b).sum());
        }
    });
    let controls = black_box([(0.0, 0.0), (0.5, 0.86), (0.5, 1.0), (1.0, 1.0)]);
    let cubic = kurbo::CubicBez::new(controls[0], controls[1], controls[2], controls[3]);
    let bezier = time(ts.len(), || {
        for (&t, out) in black_box(&ts).iter().zip(black_box(&mut points)) {
            let point = cubic.eval(t);
            *out = Point2::new(point.x, point.y);
        }
    });
    let (rope, jacobi) = (Rope::default(), Jacobi::default());
    let curve = Curve::new(rope, controls.map(|(x, y)| Point2::new(x, y)));
    for (what, ours, peer) in [
        (
            "batch, fixed parameters",
            time(ts.len(), || rope.eval_many(black_box(&ts), &mut values)),
            closed_form,
        ),
        (
            "batch, run-time parameters",
            time(ts.len(), || jacobi.eval_many(black_box(&ts), &mut values)),
            closed_form,
        ),
        (
            "one call",
            time(ts.len(), || ts.iter().for_each(|&t| _ = black_box(rope.eval(black_box(t))))),
            closed_form,
        ),
        (
            "new",
            time(ts.len(), || ts.iter().for_each(|&t| _ = black_box(Jacobi::new(0.75 * t, 2.0)))),
            closed_form,
        ),
        ("curve points", time(ts.len(), || curve.eval_many(black_box(&ts), &mut points)), bezier),
    ] {
        println!("{what:28}{ours:9.2} ns, {:.3} times the peer's speed", peer / ours);
    }
}
