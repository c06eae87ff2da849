//! The time to fit one cubic, and how fitting in pieces scales.

use std::hint::black_box;
use std::time::Instant;

use basis_benches::scattered;
use basis_catalog::{CtSpline, Cubic};
use basis_core::nalgebra::Point2;
use basis_core::{Curve, Ends, Spline};
use basis_elastica::{FitOptions, Hold, Norm, Outline, PiecewiseOptions};

fn milliseconds<T>(work: impl FnOnce() -> T) -> (f64, T) {
    let start = Instant::now();
    let result = black_box(work());
    (start.elapsed().as_secs_f64() * 1e3, result)
}

fn main() {
    // Handles up to a chord and a half long, so that loops, cusps and S-shapes are common.
    let noise: Vec<f64> = scattered(800).iter().map(|fraction| (1e4 * fraction * fraction).sin()).collect();
    let cubic = |h: &[f64]| {
        [(0.0, 0.0), (3.0 + 9.0 * h[0], 12.0 * h[1]), (7.0 + 9.0 * h[2], 12.0 * h[3]), (10.0, 0.0)]
            .map(|(x, y)| Point2::new(x, y))
    };
    for hold in [Hold::Nothing, Hold::Points, Hold::Tangents] {
        let fit = |handles| {
            Outline::from_curve(&Curve::new(Cubic::default(), cubic(handles)))
                .and_then(|outline| outline.fit(FitOptions::new(hold, Norm::L2)))
        };
        let (mut times, fits): (Vec<f64>, Vec<_>) =
            noise.chunks(4).map(|handles| milliseconds(|| fit(handles))).unzip();
        times.sort_by(f64::total_cmp);
        let converged = fits.iter().flatten().filter(|fit| fit.converged).count();
        println!(
            "one cubic, holding {hold:?}: median {:.2} ms, slowest {:.1} ms; {converged} of {} converged",
            times[times.len() / 2],
            times[times.len() - 1],
            times.len()
        );
    }
    for count in [100, 1000] {
        let controls: Vec<_> =
            noise.iter().cycle().zip(0..count).map(|(&y, x)| Point2::new(f64::from(x), y)).collect();
        let spline = Spline::new(CtSpline::default(), &controls, Ends::Open).expect("a valid spline");
        let (time, pieces) = milliseconds(|| {
            Outline::from_curve(&spline)
                .and_then(|outline| outline.fit_piecewise(&PiecewiseOptions::new(0.01)))
        });
        println!(
            "one spline of {count} points, to 0.01: {time:.0} ms, {} pieces",
            pieces.expect("a fit").len()
        );
    }
}
