//! Every family of the catalogue beside its closed form, and the Jacobi basis beside Cephes, GSL and kurbo.

mod accuracy;
mod closed_forms;
mod family;
mod gsl;
mod limit;

use std::f64::consts::FRAC_PI_2;
use std::hint::black_box;

use basis_benches::scattered;
use basis_catalog::*;
use basis_core::Claim;
use closed_forms::{self as closed, cephes};
use family::{Family, POINTS, Row, time_batch};
use kurbo::ParamCurve;

/// The speed of a shared machine drifts, so everything is measured this often, and the best times count.
const PASSES: usize = 7;

const PEERS: [&str; 4] = [
    "kurbo's cubic, against curve points",
    "Eq. 76 as printed, by Cephes",
    "Eq. 76 as printed, by GSL",
    "Eq. 76 with one call, by GSL",
];

basis_macros::include_basis!("../specs/literature/modified_sine.basis");
basis_macros::include_basis!("../specs/literature/gelfond.basis");
basis_macros::include_basis!("../specs/literature/q_bezier.basis");
basis_macros::include_basis!("../specs/literature/alpha_beta.basis");
basis_macros::include_basis!("../specs/literature/trapezoid.basis");
basis_macros::include_basis!("../specs/literature/tukey.basis");

basis_macros::basis! {
    /// The catalogue's `Jacobi`, with a wider error bound.
    basis CoarseJacobi {
        param k = 0.3 where 0 <= k <= 0.75;
        param d = 2 where 0.5 <= d <= 2;
        accuracy 1e-6;
        space [1 - t, sn(ellipk(k) * (1 - t), k), sn(ellipk(k) * t, k), t];
        solve h0, h1, h2, h3 {
            h0(0) = 1;  h0(1) = 0;  D(h0)(1) = 0;  D(h0)(0) = -d;
            h1(0) = 0;  h1(1) = 0;  D(h1)(1) = 0;
            h2(t) = h1(1 - t);
            h3(t) = h0(1 - t);
            h0(t) + h1(t) + h2(t) + h3(t) = 1;
        }
        verify nonnegative, symmetric, linear_precision;
    }
}

/// A type, the names of its parameters, and its closed form in those names.
macro_rules! rows {
    (@ $name:ident, $make:expr, $closed:expr) => {{
        let is_symmetric = $name::CERTIFICATE.grade(Claim::Symmetric).is_some();
        Row::both(&Family { name: stringify!($name), parameters: $name::PARAMETERS, is_symmetric }, $make, $closed)
    }};
    ($name:ident => $closed:expr) => {
        rows!(@ $name, |_| $name::default(), |_| $closed)
    };
    ($name:ident([$array:ident]) => $closed:expr) => {
        rows!(@ $name, |values| $name::new(array(values)).expect("values in range"), |values| {
            let $array = array(values);
            $closed
        })
    };
    ($name:ident($($value:ident),+) => $closed:expr) => {
        rows!(
            @ $name,
            |values| {
                let [$($value),+] = array(values);
                $name::new($($value),+).expect("values in range")
            },
            |values| {
                let [$($value),+] = array(values);
                $closed
            }
        )
    };
}

fn array<const N: usize>(values: &[f64]) -> [f64; N] {
    values.try_into().expect("a value for each parameter")
}

fn families() -> Vec<Row> {
    let families = [
        rows!(Rope => closed::jacobi(cephes, 0.3, 2.0)),
        rows!(Jacobi(k, d) => closed::jacobi(cephes, k * k, d)),
        rows!(CoarseJacobi(k, d) => closed::jacobi(cephes, k * k, d)),
        rows!(JacobiQuadratic(k) => closed::jacobi_quadratic(k)),
        rows!(Eck(c) => closed::eck(c)),
        rows!(Multiquadric(c, d) => closed::multiquadric(c, d)),
        rows!(HBezier3(alpha) => closed::h_bezier(alpha)),
        rows!(Tension(alpha) => closed::tension(alpha)),
        rows!(CBezier3(alpha) => closed::c_bezier(alpha)),
        rows!(Trig2 => closed::trigonometric),
        rows!(ExtendedTrig3(beta) => closed::c_bezier(FRAC_PI_2 * beta)),
        rows!(CthSpline(lambda0, lambda1) => closed::cth(lambda0, lambda1)),
        rows!(QuadraticTrig(lambda, mu) => closed::quadratic_trig(lambda, mu)),
        rows!(RationalQuadratic(w) => closed::rational(w)),
        rows!(Cubic => closed::cubic),
        rows!(Bessel => closed::bessel()),
        rows!(Clothoid => closed::clothoid()),
        rows!(Pendulum => closed::pendulum()),
        rows!(ModifiedSine => closed::modified_sine),
        rows!(Gelfond => closed::gelfond),
        rows!(QBezier([shapes]) => closed::q_bezier(shapes)),
        rows!(AlphaBeta(alpha, beta) => closed::alpha_beta(alpha, beta)),
        rows!(Trapezoid(c) => closed::trapezoid(c)),
        rows!(Tukey(r) => closed::tukey(r)),
    ];
    families.into_iter().flatten().collect()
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
    println!("\n{}", Row::SUMMARY_HEAD);
    rows.iter().for_each(|row| println!("{}", row.summary()));
    println!(
        "\nVectors of {lanes} lanes; {:.1} multiply-adds each nanosecond at the peak.\n\n{}",
        multiply_add.recip(),
        Row::DETAILS_HEAD
    );
    rows.iter().for_each(|row| println!("{}", row.details(multiply_add)));
    println!("\n| peer | its time | over Jacobi's | over Rope's |\n|---|---|---|---|");
    for (index, (name, peer)) in PEERS.iter().zip(others).enumerate() {
        let ratio = |&Row { times: [_, batch, .., curve, _], .. }: &Row| {
            peer / if index == 0 { curve } else { batch }
        };
        if peer.is_nan() {
            println!("| {name} | not installed (Debian: libgsl-dev) | | |");
        } else {
            println!("| {name} | {peer:.2} | {:.2} | {:.2} |", ratio(&rows[1]), ratio(&rows[0]));
        }
    }
}
