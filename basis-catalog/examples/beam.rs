//! A clamped beam under a high axial tension and an even load, by finite elements, against its exact solution.
//!
//! The deflection solves w'''' − α²·w'' = 1 on [0, 1]. It bends only within about 1/α of each end, which a few Gauss points
//! on each element would miss. `gram` does not.

use basis_catalog::Tension;
use basis_core::nalgebra::DVector;
use basis_core::{Error, SplineSpace};

const ALPHA: f64 = 400.0;

fn exact(x: f64) -> f64 {
    let layer = ((ALPHA / 2.0).cosh() - (ALPHA * (x - 0.5)).cosh()) / (ALPHA * (ALPHA / 2.0).sinh());
    (x * (1.0 - x) - layer) / (2.0 * ALPHA * ALPHA)
}

/// Each inner node, with the deflection there.
fn solve() -> Result<Vec<(f64, f64)>, Error> {
    let nodes = [0.0, 0.25, 0.5, 0.75, 1.0];
    let space = SplineSpace::clamped(&nodes, [Tension::new(ALPHA / 4.0)?], &[1])?;
    let stiffness = space.gram(2, 2)?.to_dense() + ALPHA * ALPHA * space.gram(1, 1)?.to_dense();
    let load = DVector::from_vec(space.integrals());

    // Clamping an end leaves out the two B-splines that have a value or a slope there.
    let free = space.dimension() - 4;
    let factors = stiffness.view((2, 2), (free, free)).cholesky().expect("stiffness is positive definite");
    let weights = factors.solve(&load.rows(2, free)).insert_rows(0, 2, 0.0).insert_rows(free + 2, 2, 0.0);
    let deflection = |x: f64| space.eval(x).iter().map(|(index, value)| weights[index] * value).sum();
    Ok(nodes[1..4].iter().map(|&x| (x, deflection(x))).collect())
}

fn main() -> Result<(), Error> {
    for (x, found) in solve()? {
        println!("w({x}) = {found:.12e}, and exactly {:.12e}", exact(x));
    }
    Ok(())
}

/// The elements hold the solutions without load, so they are exact at the nodes.
#[test]
fn the_deflection_is_exact_at_the_nodes() {
    solve()
        .unwrap()
        .into_iter()
        .for_each(|(x, found)| assert!((found / exact(x) - 1.0).abs() < 1e-11, "{found}"));
}
