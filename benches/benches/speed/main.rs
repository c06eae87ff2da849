//! Every family of the catalogue beside its closed form, and the Jacobi basis beside Cephes, GSL and kurbo.

mod accuracy;
mod closed_forms;
mod family;
mod gsl;
mod limit;

use std::f64::consts::FRAC_PI_2;
use std::hint::black_box;

use basis_benches::scattered;
use closed_forms::{self as closed, cephes};
use family::{POINTS, Row, time_batch};
use kurbo::ParamCurve;

/// The speed of a shared machine drifts, so everything is measured this often, and the best times count.
const PASSES: usize = 7;

const PEERS: [&str; 4] = [
    "kurbo's cubic, against curve points",
    "Eq. 76 as printed, by Cephes",
    "Eq. 76 as printed, by GSL",
    "Eq. 76 with one call, by GSL",
];

/// A type of the catalogue, the names of its parameters, and its closed form in those names.
macro_rules! row {
    ($name:ident => $closed:expr) => {
        Row::new(stringify!($name), None, |_| basis_catalog::$name::default(), |_| $closed)
    };
    ($name:ident($($value:ident),+) $(at $first:literal)? => $closed:expr) => {
        Row::new(
            stringify!($name),
            [$($first)?].first().copied(),
            |values| {
                let &[$($value),+] = values else { unreachable!("a value for each parameter") };
                basis_catalog::$name::new($($value),+).expect("values in range")
            },
            |values| {
                let &[$($value),+] = values else { unreachable!("a value for each parameter") };
                $closed
            },
        )
    };
}

fn families() -> Vec<Row> {
    vec![
        row!(Jacobi(k, d) => closed::jacobi(cephes, k * k, d)),
        row!(Rope => closed::jacobi(cephes, 0.3, 2.0)),
        row!(JacobiQuadratic(k) => closed::jacobi_quadratic(k)),
        row!(Eck(c) => closed::eck(c)),
        row!(Eck(c) at 0.1 => closed::eck(c)),
        row!(Multiquadric(c, d) => closed::multiquadric(c, d)),
        row!(HBezier3(alpha) => closed::h_bezier(alpha)),
        row!(HBezier3(alpha) at 10.0 => closed::h_bezier(alpha)),
        row!(CBezier3(alpha) => closed::c_bezier(alpha)),
        row!(Trig2 => closed::trigonometric),
        row!(ExtendedTrig3(beta) => closed::c_bezier(FRAC_PI_2 * beta)),
        row!(CthSpline(lambda0, lambda1) => closed::cth(lambda0, lambda1)),
        row!(QuadraticTrig(lambda, mu) => closed::quadratic_trig(lambda, mu)),
        row!(RationalQuadratic(w) => closed::rational(w)),
        row!(Cubic => closed::cubic),
        row!(Bessel => closed::bessel()),
        row!(Clothoid => closed::clothoid()),
        row!(Pendulum => closed::pendulum()),
    ]
}

/// The times of [`PEERS`]. GSL's are NaN if it is not installed.
fn peers() -> [f64; 4] {
    let (ts, [m, d], gsl) = (scattered(POINTS), black_box([0.3, 2.0]), gsl::load());
    let [p0, p1, p2, p3] = black_box([(0.0, 0.0), (0.5, 0.86), (0.5, 1.0), (1.0, 1.0)]);
    let cubic = kurbo::CubicBez::new(p0, p1, p2, p3);
    [
        time_batch(&ts, |t| <[f64; 2]>::from(<(f64, f64)>::from(cubic.eval(t)))),
        time_batch(&ts, closed::jacobi_as_printed(cephes, m, d)),
        gsl.map_or(f64::NAN, |gsl| time_batch(&ts, closed::jacobi_as_printed(gsl, m, d))),
        gsl.map_or(f64::NAN, |gsl| time_batch(&ts, closed::jacobi(gsl, m, d))),
    ]
}

fn keep_least(best: &mut [f64], times: &[f64]) {
    best.iter_mut().zip(times).for_each(|(best, &time)| *best = best.min(time));
}

fn main() {
    let (mut rows, mut others, (lanes, mut multiply_add)) = (families(), peers(), limit::peak());
    for _ in 1..PASSES {
        rows.iter_mut().zip(families()).for_each(|(best, row)| keep_least(&mut best.times, &row.times));
        keep_least(&mut others, &peers());
        multiply_add = multiply_add.min(limit::peak().1);
    }
    println!(
        "Nanoseconds for each of {POINTS} unsorted points, and for each `new`. Errors are in units of ε·M."
    );
    println!(
        "Vectors of {lanes} lanes; {:.1} multiply-adds each nanosecond at the peak.\n\n{}",
        multiply_add.recip(),
        Row::HEAD
    );
    rows.iter().for_each(|row| println!("{}", row.line(multiply_add)));
    println!("\n| peer | its time | over Jacobi's | over Rope's |\n|---|---|---|---|");
    for (index, (name, peer)) in PEERS.iter().zip(others).enumerate() {
        let ratio = |&Row { times: [_, batch, .., curve, _], .. }: &Row| {
            peer / if index == 0 { curve } else { batch }
        };
        if peer.is_nan() {
            println!("| {name} | not installed (Debian: libgsl-dev) | | |");
        } else {
            println!("| {name} | {peer:.2} | {:.2} | {:.2} |", ratio(&rows[0]), ratio(&rows[1]));
        }
    }
}
