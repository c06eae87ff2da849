//! The assertions of the tests that are generated with each type.

use super::Basis;
use super::certificate::{BUDGET, least_size};

const COUNT: usize = 257;

fn grid<const N: usize>(basis: &impl Basis<N>) -> [f64; COUNT] {
    let [start, end] = basis.domain();
    core::array::from_fn(|index| start + (end - start) * index as f64 / (COUNT - 1) as f64)
}

/// The promised error bound for one order of derivative.
pub(super) fn tolerance<const N: usize>(basis: &impl Basis<N>, order: usize) -> f64 {
    let polynomials = basis.functions().polynomials();
    let places = grid(basis).into_iter().chain(polynomials[0].breaks());
    BUDGET[order]
        * basis.functions().facts.widening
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
type EquationTerm = (f64, usize, usize, f64);

/// Each equation, given as its text, its terms and its right side, holds.
#[track_caller]
pub fn assert_equations<const N: usize>(basis: &impl Basis<N>, equations: &[(&str, &[EquationTerm], f64)]) {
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

/// Each row, given as a `t`, an order of derivative and the exact values, is met singly, and for order 0 in a batch too.
#[track_caller]
pub fn assert_values<const N: usize>(basis: &impl Basis<N>, rows: &[(f64, usize, [f64; N])]) {
    let tolerances = [0, 1, 2].map(|order| tolerance(basis, order));
    for &(t, order, expected) in rows {
        // NaN is close to nothing, so a row that the batch leaves unwritten fails.
        let mut batch = [[f64::NAN; N]; 64];
        let batch = if order == 0 {
            basis.eval_many(&[t; 64], &mut batch);
            &batch[..]
        } else {
            &[]
        };
        for found in [basis.derivative(order, t)].iter().chain(batch) {
            let is_close = found
                .iter()
                .zip(expected)
                .all(|(found, expected)| (found - expected).abs() <= tolerances[order]);
            assert!(is_close, "order {order} at t = {t} is {found:?}, not {expected:?}");
        }
    }
}

#[cfg(test)]
mod tests {
    use super::assert_values;
    use crate::basis::{Basis, Bernstein, Functions};

    /// The two linear functions, with a batch that leaves its last `skipped` rows unwritten.
    struct Line {
        functions: Bernstein,
        skipped: usize,
    }

    impl AsRef<Functions> for Line {
        fn as_ref(&self) -> &Functions {
            self.functions.as_ref()
        }
    }

    impl Basis<2> for Line {
        fn eval_many(&self, ts: &[f64], values: &mut [[f64; 2]]) {
            let written = ts.len().saturating_sub(self.skipped);
            self.functions().eval_many(&ts[..written], values[..written].as_flattened_mut());
        }
    }

    fn check(skipped: usize) {
        let line = Line { functions: Bernstein::new(1).unwrap(), skipped };
        assert_values(&line, &[(0.25, 1, [-1.0, 1.0]), (0.25, 0, [0.75, 0.25])]);
    }

    #[test]
    fn a_whole_batch_passes() {
        check(0);
    }

    #[test]
    #[should_panic(expected = "order 0 at t = 0.25 is [NaN, NaN]")]
    fn a_batch_that_writes_nothing_fails() {
        check(usize::MAX);
    }

    #[test]
    #[should_panic(expected = "order 0 at t = 0.25 is [NaN, NaN]")]
    fn a_batch_that_skips_its_last_row_fails() {
        check(1);
    }
}
