//! The error bound must be able to fail, and must follow what the run time really does.

mod faults;
mod run_time;

#[test]
fn a_bound_that_is_nan_is_over_the_budget_wherever_it_comes() {
    for errors in [[f64::NAN, 1.0], [1.0, f64::NAN]] {
        let worst = errors.into_iter().fold(0.0, super::worse);
        assert!(!super::Bounds([worst, 0.0, 0.0]).keep(&crate::problem::promise::Promise {
            domain: [0.0, 1.0],
            singular_from: [3; 2],
            widening: 1.0,
            margin_exponent: -40
        }));
    }
}
