//! Fits the control points of a Jacobi curve and its modulus k together, by the method of Gauss and Newton.

use basis_catalog::Jacobi;
use basis_core::nalgebra::{DMatrix, DVector, Point2};
use basis_core::{Basis, Curve, Error, by_parameter};

/// The end slope changes the control points but not the space, so the data cannot determine it.
const SLOPE: f64 = 2.0;
const TRUE_K: f64 = 0.6;
const TRUE_CONTROLS: [[f64; 2]; 4] = [[0.0, 0.0], [1.0, 2.0], [3.0, 3.0], [4.0, 0.0]];

/// The modulus and the control points of the curve that is nearest to `points[i]` at `ts[i]`.
fn fit(ts: &[f64], points: &[Point2<f64>]) -> Result<(f64, [Point2<f64>; 4]), Error> {
    let (mut k, mut controls) = (Jacobi::default().parameters()[0], [Point2::origin(); 4]);
    let mut slopes = vec![[0.0; 4]; ts.len()];
    for _ in 0..20 {
        let make = |k: f64| Jacobi::new(k, SLOPE);
        let basis = make(k)?;
        by_parameter(&Jacobi::PARAMETERS[0], k, make, 0, ts, slopes.as_flattened_mut())?;

        // A row for each coordinate of each point. The columns are the eight coordinates of the control points, and k.
        let (mut jacobian, mut misses) = (DMatrix::zeros(2 * ts.len(), 9), DVector::zeros(2 * ts.len()));
        for row in 0..2 * ts.len() {
            let (sample, axis) = (row / 2, row % 2);
            misses[row] = points[sample][axis];
            for (i, value) in basis.eval(ts[sample]).into_iter().enumerate() {
                misses[row] -= value * controls[i][axis];
                jacobian[(row, 2 * i + axis)] = value;
                jacobian[(row, 8)] += slopes[sample][i] * controls[i][axis];
            }
        }
        let step = jacobian.svd(true, true).solve(&misses, 1e-12).expect("both factors were asked for");
        (0..8).for_each(|column| controls[column / 2][column % 2] += step[column]);
        k = (k + step[8]).clamp(0.05, 0.75);
    }
    Ok((k, controls))
}

fn fit_samples() -> Result<(f64, [Point2<f64>; 4]), Error> {
    let curve = Curve::new(Jacobi::new(TRUE_K, SLOPE)?, TRUE_CONTROLS.map(Point2::from));
    let ts: Vec<f64> = (0..=30).map(|index| f64::from(index) / 30.0).collect();
    fit(&ts, &ts.iter().map(|&t| curve.eval(t)).collect::<Vec<_>>())
}

fn main() -> Result<(), Error> {
    let (k, controls) = fit_samples()?;
    println!("k = {k:.9}, and truly {TRUE_K}");
    for (found, truly) in controls.iter().zip(TRUE_CONTROLS) {
        println!("({:.9}, {:.9}), and truly {truly:?}", found.x, found.y);
    }
    Ok(())
}

#[test]
fn the_fit_finds_the_curve_that_was_sampled() {
    let (k, controls) = fit_samples().unwrap();
    assert!((k - TRUE_K).abs() < 1e-10, "{k}");
    assert!(
        controls.iter().zip(TRUE_CONTROLS).all(|(found, truly)| (found - Point2::from(truly)).norm() < 1e-10)
    );
}
