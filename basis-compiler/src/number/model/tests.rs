//! What models do beyond containment: they are tight, pass through 0/0, and see poles.

use proptest::prelude::*;

use super::{Model, Space};
use crate::common::limits::Work;
use crate::number::tests::FUNCTIONS;
use crate::number::{Ball, Elementary as E, Number, Polynomial, Precise};
use crate::testing::seeded;

/// Uses every operation, and keeps the function's argument within 0.1 of a point well inside its domain.
fn formula<T: Number>(function: E, x: &T, y: &T) -> T {
    let centre = if function == E::Acosh { 1.5 } else { 0.5 };
    let argument = x.like(centre).add(&x.times(0.05)).sub(&x.mul(y).over(32));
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
    fn a_formula_is_enclosed_at_any_degree_and_tightly_at_a_high_one(function in 0..FUNCTIONS.len(), degree in 2..30_usize, bits in 30..130_u32, at in [-1.0..=1.0, -1.0..=1.0]) {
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
    fn a_model_passes_through_zero_over_zero(degree in 12..40_usize, halvings in 0..50, fraction in 0.5..=1.0) {
        let space = Space::new(vec![degree], Some((0, 4)), &Work::for_table());
        let at = fraction * 0.5_f64.powi(halvings);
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

#[test]
fn a_model_too_small_to_invert_is_not_taken_for_nonzero() {
    let x = Model::variable(&Space::new(vec![4; 2], Some((1, 1)), &Work::for_table()), 0, 70);
    let touching_zero = x.add(&x.like(1.0)).times(6.5e-155).square();
    assert!(!touching_zero.is_nonzero() && touching_zero.bounds().low <= 0.0);
}
