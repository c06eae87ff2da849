//! One suite for every kind of number: an enclosure must contain what the same operation gives at far higher precision.
//!
//! A further kind needs one test like `intervals_contain_their_exact_results`.

use std::cell::RefCell;
use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::test_runner::{TestCaseResult, TestRunner};

use super::float::Float;
use super::{
    Ball, Bracket, Elementary as E, Interval, Model, Number, Polynomial, Precise, SLIVER_BITS, Scaled, Space,
    Wide, power_of_two,
};
use crate::common::limits::Work;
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

const EXACT_BITS: u32 = 900;

/// Any number of `factor`, times the degenerate variable to `power`.
#[derive(Clone, Copy, Debug)]
struct Operand {
    factor: Interval,
    power: i32,
    /// Where the exact value lies in `factor`, from −1 to 1.
    position: f64,
}

/// Two operands, and the point at which results are compared.
#[derive(Clone, Copy, Debug)]
struct Case {
    operands: [Operand; 2],
    /// The degenerate variable is 2^−this, so that its powers are exact.
    halvings: i32,
}

fn exactly(value: f64) -> Ball {
    Ball::new(value, EXACT_BITS)
}

impl Operand {
    fn middle_and_half_width(&self) -> [Ball; 2] {
        let [low, high] = [self.factor.low, self.factor.high].map(exactly);
        [high.add(&low).over(2), high.sub(&low).over(2)]
    }

    fn exact(&self, halvings: i32) -> Ball {
        let [middle, half] = self.middle_and_half_width();
        middle.add(&half.times(self.position)).times(power_of_two(-halvings * self.power)).centre()
    }
}

/// Factors of any scale and relative width, and zero.
fn operands(most_power: i32) -> impl Strategy<Value = Operand> {
    let scale = prop_oneof![4 => Just(0), 1 => -1020..40];
    let factor = (-4.0..4.0, scale, 0..60).prop_map(|(low, scale, narrowness): (f64, i32, i32)| {
        let [low, high] = [low, low + libm::scalbn(3.5, -narrowness)].map(|end| libm::scalbn(end, scale));
        Interval::new(low, high)
    });
    let factor = prop_oneof![20 => factor, 1 => Just(Interval::point(0.0))];
    let power = prop_oneof![1 => Just(0), 2 => -most_power..=most_power];
    let position = prop_oneof![Just(-1.0), Just(1.0), -1.0..1.0];
    (factor, power, position).prop_map(|(factor, power, position)| Operand { factor, power, position })
}

fn cases(most_power: i32) -> impl Strategy<Value = Case> {
    let halvings = prop_oneof![Just(0), Just(SLIVER_BITS), 0..4, 0..SLIVER_BITS];
    ([operands(most_power), operands(most_power)], halvings)
        .prop_map(|(operands, halvings)| Case { operands, halvings })
}

fn sum_of_products<T: Number>(pairs: &[(&T, &T)]) -> T {
    let mut sum = pairs[0].0.sum();
    pairs.iter().for_each(|(x, y)| T::add_product(&mut sum, x, y));
    T::total(sum)
}

/// Every operation that has one exact result, by name. Each depends on `a`.
fn operations<T: Number>(a: &T, b: &T) -> Vec<(String, T)> {
    let results = [
        ("add", a.add(b)),
        ("sub", a.sub(b)),
        ("mul", a.mul(b)),
        ("div", a.div(b)),
        ("neg", a.neg()),
        ("square", a.square()),
        ("times", a.times(-0.7)),
        ("over", a.over(7)),
        ("one product", sum_of_products(&[(a, b)])),
        ("two products", sum_of_products(&[(b, b), (a, &a.like(3.0))])),
        ("three products", sum_of_products(&[(a, b), (b, b), (&a.neg(), a)])),
        ("empty sum", T::total(a.sum()).add(a)),
        ("horner", a.horner(&[b.clone(), a.like(0.0), a.like(-0.3), b.neg()])),
        ("beside", a.clone().beside(std::slice::from_ref(b))),
        ("holding", b.holding(&a.to_ball())),
        ("holding_model", a.varying().map_or_else(|| a.clone(), |model| b.holding_model(model.clone()))),
    ];
    let applied = FUNCTIONS.map(|function| (format!("{function:?}"), a.apply(function)));
    results.into_iter().map(|(name, result)| (name.into(), result)).chain(applied).collect()
}

/// Each result by name, with two exact values that it must contain at one point of the parameters.
fn results<T: Number>([a, b]: &[T; 2], [x, y]: &[Ball; 2], like: &T::Precise) -> Vec<(String, T, [Ball; 2])> {
    let paired = |((name, result), (_, exact)): (_, (_, Ball))| (name, result, [exact.clone(), exact]);
    let mut results: Vec<_> = operations(a, b).into_iter().zip(operations(x, y)).map(paired).collect();
    let radius = 0.3;
    results.extend([
        ("hull".into(), a.hull(b), [x.clone(), y.clone()]),
        ("widen".into(), a.widen(radius), [-radius, radius].map(|step| x.add(&exactly(step)))),
        ("to_precise".into(), T::from_precise(&a.to_precise(like)), [x.clone(), x.clone()]),
    ]);
    results
}

/// Whether `exact` lies in `factor` times 2^−`halvings`.
fn lies_within(factor: Interval, halvings: i32, exact: &Ball) -> bool {
    let [low, high] = [factor.low, factor.high].map(|end| Float::of(end, 53).halved(halvings.max(0) as u32));
    !factor.is_known() || (low..=high).contains(&exact.midpoint().clone().halved((-halvings).max(0) as u32))
}

/// What every kind of number says of itself.
fn check_measures<T: Number>(name: &str, result: &T, exact: &[Ball; 2]) -> TestCaseResult {
    let magnitude = Interval::new(-result.magnitude(), result.magnitude());
    for exact in exact {
        // A ball about 1 may have a radius as small as the exact value's own rounding.
        prop_assert!(contains(&result.to_ball().widen(exact.radius()), exact), "{name}: to_ball");
        prop_assert!(lies_within(result.bounds(), 0, exact), "{name}: bounds");
        prop_assert!(lies_within(magnitude, 0, exact), "{name}: magnitude");
    }
    prop_assert!(exact[0].sub(&exact[1]).clearance() <= 2.0 * result.radius(), "{name}: radius");
    Ok(())
}

/// `enclose` gives a case's operands, and a precise number to go with them. `holds` is for what a kind knows of
/// one point of the parameters, which its bounds over all of them do not show.
fn check_kind<T: Number>(
    count: u32,
    most_power: i32,
    enclose: impl Fn(&Case) -> ([T; 2], T::Precise),
    holds: impl Fn(&T, &Ball, &Case) -> bool,
) {
    let known = RefCell::new(BTreeMap::<String, u32>::new());
    let check_case = |case: Case| {
        let (operands, like) = enclose(&case);
        let exact = case.operands.map(|operand| operand.exact(case.halvings));
        // Operands without a width leave nothing to hide a result's rounding in.
        let ends = case.operands.map(|operand| operand.factor.low);
        let points = results(&ends.map(|end| operands[0].like(end)), &ends.map(exactly), &like);
        let points = points.into_iter().map(|(name, result, exact)| (name + " of points", result, exact));
        for (name, result, exact) in results(&operands, &exact, &like).into_iter().chain(points) {
            let is_compared = result.is_known() && exact.iter().all(Ball::is_known);
            if is_compared {
                check_measures(&name, &result, &exact)?;
                prop_assert!(exact.iter().all(|exact| holds(&result, exact, &case)), "{name}");
            }
            *known.borrow_mut().entry(name).or_default() += u32::from(is_compared);
        }
        for other in [&operands[1], &operands[1].like(0.0)] {
            let unknown = other.unknown();
            let more =
                [("hull", other.hull(&unknown)), ("widen", unknown.widen(1.0)), ("div", other.div(&unknown))];
            for (name, result) in operations(&unknown, other)
                .into_iter()
                .chain(more.map(|(name, result)| (name.into(), result)))
            {
                prop_assert!(!result.is_known(), "{name} of an unknown number is known");
            }
        }
        Ok(())
    };
    TestRunner::new(seeded(count))
        .run(&cases(most_power), check_case)
        .unwrap_or_else(|failure| panic!("{failure}"));
    // An unknown result contains everything, so a kind could pass by knowing nothing.
    for (name, times) in known.into_inner() {
        assert!(times >= count / 20, "{name} was known in only {times} of {count} cases");
    }
}

/// For a kind that knows nothing of parameters.
fn check_plain_kind<T: Number<Precise = Ball>>(enclose: impl Fn(Interval) -> T) {
    let enclose = |case: &Case| (case.operands.map(|operand| enclose(operand.factor)), Ball::new(0.0, 127));
    check_kind(2000, 0, enclose, |_, _, _| true);
}

#[test]
fn balls_contain_their_exact_results() {
    check_plain_kind(|interval| Ball::spanning(interval, 63));
}

#[test]
fn intervals_contain_their_exact_results() {
    check_plain_kind(|interval| interval);
}

#[test]
fn brackets_contain_their_exact_results() {
    let enclose = |case: &Case| {
        let operands = case.operands.map(|operand| Bracket::from_interval(operand.factor));
        (operands.clone(), operands[0].like(0.0))
    };
    check_kind(2000, 0, enclose, |_, _, _| true);
}

#[test]
fn brackets_tell_the_sign_of_numbers_of_any_size() {
    let exp = |x: f64| Bracket::of_ball(&Ball::new(x, 63)).apply(E::Exp);
    assert!(exp(-1e5).sub(&exp(-1e5 - 1e-9)).is_positive() && exp(1e5).sub(&exp(1e5 + 1e-9)).is_negative());
    // Beyond their own range they still enclose.
    let product = exp(-1e12).mul(&exp(-1e12));
    assert!(product.is_noise() && !product.is_zero() && !exp(1e12).is_known());
}

/// A variable for each operand, and then the degenerate one.
fn variables() -> [Model; 3] {
    let space = Space::new(vec![4; 3], Some((2, 1)), &Work::for_table());
    [0, 1, 2].map(|variable| Model::variable(&space, variable, 70))
}

#[test]
fn models_contain_their_exact_results() {
    let enclose = |case: &Case| {
        let variables = variables();
        let model = |index: usize| {
            let (operand, variable) = (case.operands[index], &variables[index]);
            let [middle, half] = operand.middle_and_half_width().map(|ball| variable.holding(&ball));
            middle.add(&variable.mul(&half)).shifted(operand.power)
        };
        ([model(0), model(1)], variables[0].clone())
    };
    let holds = |model: &Model, exact: &Ball, case: &Case| {
        // The leading power is divided out, since a polynomial has no pole, and its error does not fall with x.
        let power = model.factored().1.min(8);
        let at = [case.operands[0].position, case.operands[1].position, power_of_two(-case.halvings)];
        let exact = exact.times(power_of_two(case.halvings * power));
        Polynomial::of_model(3, &model.shifted(-power)).encloses(&at, &exact)
    };
    check_kind(500, 3, enclose, holds);
}

#[test]
fn scaled_intervals_contain_their_exact_results() {
    let [like, ..] = variables();
    let enclose = |case: &Case| {
        (case.operands.map(|Operand { factor, power, .. }| Scaled { factor, power }), like.clone())
    };
    check_kind(2000, 4, enclose, |scaled, exact, case| {
        lies_within(scaled.factor, case.halvings * scaled.power, exact)
    });
}

#[test]
fn exact_results_have_no_radius() {
    let one = Ball::new(1.0, 127);
    assert!(one.sub(&one).mul(&Ball::pi(127)).apply(E::Sin).is_zero());
}
