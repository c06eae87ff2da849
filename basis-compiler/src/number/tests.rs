//! Enclosures must contain what the same operation gives at far higher precision.

use proptest::prelude::*;

use super::{Ball, Elementary as E, Interval, Number, Precise};
use crate::testing::{contains, seeded};

pub(super) const FUNCTIONS: [E; 16] = [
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
    E::Acosh,
    E::Atanh,
    E::Erf,
];

fn everything<T: Number>(a: &T, b: &T) -> Vec<T> {
    let mut sum = a.sum();
    [(a, b), (b, b), (&a.neg(), a)].into_iter().for_each(|(x, y)| T::add_product(&mut sum, x, y));
    let mut results =
        vec![a.add(b), a.sub(b), a.mul(b), a.div(b), a.square(), a.times(-0.7), a.over(7), T::total(sum)];
    results.extend(FUNCTIONS.map(|function| a.apply(function)));
    results
}

/// An interval of any scale and relative width, and a point in it.
fn interval_and_point() -> impl Strategy<Value = (Interval, f64)> {
    let scale = prop_oneof![4 => Just(0), 1 => -1020..40];
    (-4.0..4.0, scale, 0..60, prop_oneof![Just(0.0), Just(1.0), 0.0..1.0]).prop_map(
        |(low, scale, narrowness, share): (f64, i32, i32, f64)| {
            let high = low + libm::scalbn(3.5, -narrowness);
            let [low, high, point] =
                [low, high, (low + share * (high - low)).min(high)].map(|x| libm::scalbn(x, scale));
            (Interval::new(low, high), point)
        },
    )
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn operations_enclose_their_exact_results((a, x) in interval_and_point(), (b, y) in interval_and_point()) {
        let exact = everything(&Ball::new(x, 900), &Ball::new(y, 900));
        let intervals: Vec<Ball> = everything(&a, &b).iter().map(Number::to_ball).collect();
        let balls = everything(&Ball::spanning(a, 63), &Ball::spanning(b, 63));
        let points = everything(&Ball::new(x, 63), &Ball::new(y, 63));
        for (kind, enclosures) in [intervals, balls, points].iter().enumerate() {
            for (index, (enclosure, exact)) in enclosures.iter().zip(&exact).enumerate() {
                prop_assert!(!exact.is_known() || contains(enclosure, exact), "kind {kind}, operation {index}: {enclosure:?}");
            }
        }
    }
}

#[test]
fn unknown_is_contagious() {
    let (zero, one) = (Ball::new(0.0, 127), Ball::new(1.0, 127));
    let pole = one.div(&zero);
    assert!(everything(&pole, &zero).iter().all(|result| !result.is_known()));
    assert!(everything(&pole.bounds(), &zero.bounds()).iter().all(|result| !result.is_known()));
}

#[test]
fn exact_results_have_no_radius() {
    let one = Ball::new(1.0, 127);
    assert!(one.sub(&one).mul(&Ball::pi(127)).apply(E::Sin).is_zero());
}
