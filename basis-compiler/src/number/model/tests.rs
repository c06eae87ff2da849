//! A model must hold what balls give at any point of its box, however short its series are.

use proptest::prelude::*;

use super::{Model, Space};
use crate::common::limits::Work;
use crate::number::{Ball, Elementary as E, Number, Polynomial};
use crate::testing::seeded;

const FUNCTIONS: [E; 15] = [
    E::Sqrt,
    E::Cbrt,
    E::Exp,
    E::Ln,
    E::Sin,
    E::Cos,
    E::Sinh,
    E::Cosh,
    E::Tanh,
    E::Asin,
    E::Acos,
    E::Atan,
    E::Asinh,
    E::Atanh,
    E::Erf,
];

/// Uses every operation, and keeps the function's argument between 0.4 and 0.6.
fn formula<T: Number>(function: E, x: &T, y: &T) -> T {
    let argument = x.like(0.5).add(&x.times(0.05)).sub(&x.mul(y).over(32));
    argument.apply(function).div(&y.times(0.2).add(&y.like(2.0))).square().neg()
}

/// Both are 0/0 at x = 0.
fn cancelling<T: Number>(x: &T) -> [T; 2] {
    let sinh = x.apply(E::Sinh);
    [sinh.sub(x).div(&x.sub(&x.apply(E::Sin))), x.apply(E::Cosh).sub(&x.like(1.0)).div(&sinh.square())]
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn operations_enclose_their_results(function in 0..FUNCTIONS.len(), degree in 2..30_usize, bits in 30..130_u32, at in [-1.0..=1.0, -1.0..=1.0]) {
        let space = Space::new(vec![degree; 2], None, &Work::for_table());
        let [x, y] = [0, 1].map(|variable| Model::variable(&space, variable, bits));
        let polynomial = Polynomial::of_model(2, &formula(FUNCTIONS[function], &x, &y));
        for at in [at, at.map(f64::signum)] {
            let [x, y] = at.map(|value| Ball::new(value, 319));
            prop_assert!(polynomial.encloses(&at, &formula(FUNCTIONS[function], &x, &y)));
        }
        prop_assert!(degree < 24 || polynomial.error < 1e-16_f64.max(0.5_f64.powi(bits as i32 - 12)));
    }

    #[test]
    fn a_model_passes_through_zero_over_zero(degree in 12..40_usize, halvings in 0..50, share in 0.5..=1.0) {
        let space = Space::new(vec![degree], Some((0, 4)), &Work::for_table());
        let at = share * 0.5_f64.powi(halvings);
        let models = cancelling(&Model::variable(&space, 0, 90).times(0.25));
        for (model, exact) in models.iter().zip(cancelling(&Ball::new(at / 4.0, 511))) {
            let polynomial = Polynomial::of_model(1, model);
            prop_assert!(polynomial.encloses(&[at], &exact) && polynomial.error < 1e-6);
        }
    }
}

#[test]
fn a_pole_in_the_box_gives_no_model() {
    let x = Model::variable(&Space::new(vec![20], None, &Work::for_table()), 0, 90);
    let shifted = x.sub(&x.like(0.999));
    assert!(!x.like(1.0).div(&shifted).is_known() && !shifted.apply(E::Ln).is_known());
}

#[test]
fn a_pole_at_a_degenerate_end_is_seen() {
    let x = Model::variable(&Space::new(vec![20], Some((0, 4)), &Work::for_table()), 0, 90);
    assert!(x.apply(E::Sin).div(&x.square()).has_pole() && !x.apply(E::Sin).div(&x).has_pole());
}
