//! Every family of the catalogue beside its closed form, and the Jacobi basis beside Cephes, GSL and kurbo.

mod closed_forms;
mod family;
mod gsl;
mod limit;

use std::f64::consts::FRAC_PI_2;
use std::hint::black_box;

use basis_benches::scattered;
use closed_forms::{self as closed, cephes};
use family::{POINTS, Table, time_batch};
use kurbo::ParamCurve;

fn main() {
    let (lanes, multiply_add) = limit::peak();
    println!(
        "Nanoseconds for each of {POINTS} unsorted points, and for each `new`. Errors are in units of ε·M."
    );
    println!(
        "Vectors of {lanes} lanes; {:.1} multiply-adds each nanosecond at the peak.\n\n{}",
        multiply_add.recip(),
        Table::HEAD
    );
    let table = Table { multiply_add };
    let [batch, curve] = table.row("Jacobi", |p| closed::jacobi(cephes, p[0] * p[0], p[1]));
    let [rope_batch, rope_curve] = table.row("Rope", |_| closed::jacobi(cephes, 0.3, 2.0));
    // Measured straight away, since the speed of a shared machine drifts.
    let peers = peers([batch, rope_batch], [curve, rope_curve]);
    table.row("JacobiQuadratic", |p| closed::jacobi_quadratic(p[0]));
    table.row("Eck", |p| closed::eck(p[0]));
    table.row("Multiquadric", |p| closed::multiquadric(p[0], p[1]));
    table.row("HBezier3", |p| closed::h_bezier(p[0]));
    table.row("CBezier3", |p| closed::c_bezier(p[0]));
    table.row("Trig2", |_| closed::trigonometric);
    table.row("ExtendedTrig3", |p| closed::c_bezier(FRAC_PI_2 * p[0]));
    table.row("CthSpline", |p| closed::cth(p[0], p[1]));
    table.row("QuadraticTrig", |p| closed::quadratic_trig(p[0], p[1]));
    table.row("RationalQuadratic", |p| closed::rational(p[0]));
    table.row("Cubic", |_| closed::cubic);
    table.row("Bessel", |_| closed::bessel());
    table.row("Clothoid", |_| closed::clothoid());
    table.row("Pendulum", |_| closed::pendulum());
    println!("\n| peer | its time | over Jacobi's | over Rope's |\n|---|---|---|---|\n{}", peers.join("\n"));
}

/// Rows for other libraries, given the times of `Jacobi` and `Rope`.
fn peers(batches: [f64; 2], curves: [f64; 2]) -> Vec<String> {
    let (ts, [m, d]) = (scattered(POINTS), black_box([0.3, 2.0]));
    let row = |name: &str, peer: f64, ours: [f64; 2]| {
        format!("| {name} | {peer:.2} | {:.2} | {:.2} |", peer / ours[0], peer / ours[1])
    };
    let [p0, p1, p2, p3] = black_box([(0.0, 0.0), (0.5, 0.86), (0.5, 1.0), (1.0, 1.0)]);
    let cubic = kurbo::CubicBez::new(p0, p1, p2, p3);
    let bezier = |t| <[f64; 2]>::from(<(f64, f64)>::from(cubic.eval(t)));
    let mut rows = vec![
        row("kurbo's cubic, against curve points", time_batch(&ts, bezier), curves),
        row(
            "Eq. 76 as printed, by Cephes",
            time_batch(&ts, closed::jacobi_as_printed(cephes, m, d)),
            batches,
        ),
    ];
    if let Some(gsl) = gsl::load() {
        rows.push(row(
            "Eq. 76 as printed, by GSL",
            time_batch(&ts, closed::jacobi_as_printed(gsl, m, d)),
            batches,
        ));
        rows.push(row("Eq. 76 with one call, by GSL", time_batch(&ts, closed::jacobi(gsl, m, d)), batches));
    } else {
        rows.push("| GSL is not installed (Debian: libgsl-dev) | | | |".into());
    }
    rows
}
