//! The assertions of the tests that are generated with each type.

use super::Basis;
use super::certificate::{BUDGET, least_size};

const COUNT: usize = 257;

fn grid<const N: usize>(basis: &impl Basis<N>) -> [f64; COUNT] {
    let [start, end] = basis.domain();
    core::array::from_fn(|index| start + (end - start) * index as f64 / (COUNT - 1) as f64)
}

/// The promised error bound for one order of derivative.
fn tolerance<const N: usize>(basis: &impl Basis<N>, order: usize) -> f64 {
    let places = grid(basis).into_iter().chain(basis.functions().orders[0].breaks());
    BUDGET[order]
        * f64::EPSILON
        * places
            .flat_map(|t| basis.derivative(order, t))
            .fold(least_size(basis.domain(), order), |most, value| value.abs().max(most))
}

/// The functions sum to 1, singly and in a batch.
#[track_caller]
pub fn assert_sum_to_one<const N: usize>(basis: &impl Basis<N>) {
    let (ts, mut batch, tolerance) = (grid(basis), [[0.0; N]; COUNT], tolerance(basis, 0) * N as f64);
    basis.eval_many(&ts, &mut batch);
    for (t, row) in ts.into_iter().zip(batch) {
        for sum in [row, basis.eval(t)].map(|row| row.iter().sum::<f64>()) {
            assert!((sum - 1.0).abs() <= tolerance, "the functions sum to {sum} at t = {t}");
        }
    }
}

/// A factor, a function, an order of derivative and a `t`.
type Term = (f64, usize, usize, f64);

/// Each equation, given as its text, its terms and its right side, holds.
#[track_caller]
pub fn assert_equations<const N: usize>(basis: &impl Basis<N>, equations: &[(&str, &[Term], f64)]) {
    let tolerances = [0, 1, 2].map(|order| tolerance(basis, order));
    for &(text, terms, right) in equations {
        let (mut left, mut allowed) = (0.0, f64::EPSILON * right.abs());
        for &(factor, function, order, t) in terms {
            left += factor * basis.derivative(order, t)[function];
            // The equation's own point was rounded too.
            allowed += factor.abs()
                * (tolerances[order] + f64::EPSILON * (t * basis.derivative(order + 1, t)[function]).abs());
        }
        assert!((left - right).abs() <= allowed, "`{text}` is off by {:e}", left - right);
    }
}

/// Each row, given as a `t`, an order of derivative and the exact values, is met, singly and in a batch.
#[track_caller]
pub fn assert_values<const N: usize>(basis: &impl Basis<N>, rows: &[(f64, usize, [f64; N])]) {
    let tolerances = [0, 1, 2].map(|order| tolerance(basis, order));
    for &(t, order, expected) in rows {
        let mut batch = [basis.derivative(order, t); 65];
        if order == 0 {
            basis.eval_many(&[t; 64], &mut batch[1..]);
        }
        for found in batch {
            let is_close = found
                .iter()
                .zip(expected)
                .all(|(found, expected)| (found - expected).abs() <= tolerances[order]);
            assert!(is_close, "order {order} at t = {t} is {found:?}, not {expected:?}");
        }
    }
}
