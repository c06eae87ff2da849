//! Finds the values inside a range at which the formulas degenerate, although the functions have a limit.
//!
//! The range is cut there, and each side is then proved as at a degenerate end. That needs the exact value, so it is
//! sought among the simple numbers near the place where a proof has failed.

use super::edges::{approach, degeneracy, settles};
use super::enclosure::Cut;
use super::region::{POSITION_BITS, Region, is_below};
use super::tuning::cuts::NEAR;
use crate::number::{Ball, Elementary, Number};
use crate::solve::{Failure, Solver};

const MOST_CUTS: usize = 16;
/// The largest denominator that is tried, in a number, in its square, or in its ratio to π.
const LARGEST_DENOMINATOR: f64 = 1000.0;

/// The cuts at 0 and at 1, where most are. Looking there first saves a search.
pub(super) fn usual(solver: &Solver, region: &Region) -> Vec<Cut> {
    let candidates = solver
        .problem
        .nonlinear_parameters()
        .into_iter()
        .flat_map(|parameter| [(parameter, 0.0), (parameter, 1.0)]);
    candidates
        .filter_map(|(parameter, value)| cut(solver, region, parameter, Ball::new(value, POSITION_BITS)))
        .collect()
}

/// A new cut that explains a failure at `point`, if there is one.
pub(super) fn near(solver: &Solver, region: &Region, point: &[Ball], known: &[Cut]) -> Option<Cut> {
    if known.len() >= MOST_CUTS {
        return None;
    }
    solver.problem.nonlinear_parameters().into_iter().find_map(|parameter| {
        let place = point[parameter].to_f64();
        let size = place.abs().max(region.sides[parameter].width());
        let is_near = |value: &Ball| (value.to_f64() - place).abs() <= NEAR * size;
        if known.iter().any(|cut| cut.parameter == parameter && is_near(&cut.value)) {
            return None;
        }
        let pi = Ball::pi(Ball::MOST_BITS);
        let fraction = |value: f64| {
            let [above, below] = fraction(value).map(|part| Ball::new(part, Ball::MOST_BITS));
            above.div(&below)
        };
        let root = fraction(place * place).apply(Elementary::Sqrt).times(place.signum());
        let candidates = [fraction(place), fraction(place / pi.to_f64()).mul(&pi), root];
        candidates.into_iter().filter(is_near).find_map(|value| cut(solver, region, parameter, value))
    })
}

/// A fraction near `value` with a small denominator, from its continued fraction: its numerator and denominator.
pub(crate) fn fraction(value: f64) -> [f64; 2] {
    let mut rest = value;
    // The last two approximations, each as [numerator, denominator].
    let mut before = [1.0, 0.0];
    let mut last = [value.round(), 1.0];
    loop {
        rest = (rest - rest.round()).recip();
        let next = [0, 1].map(|part| rest.round() * last[part] + before[part]);
        if !next[1].is_finite() || next[1].abs() > LARGEST_DENOMINATOR {
            return last.map(|part| part * last[1].signum());
        }
        (before, last) = (last, next);
    }
}

fn cut(solver: &Solver, region: &Region, parameter: usize, value: Ball) -> Option<Cut> {
    let side = &region.sides[parameter];
    let mut point = region.generic(0);
    if !(is_below(&side.low, &value) && is_below(&value, &side.high)) {
        return None;
    }
    point[parameter] = value.clone();
    has_limit(solver, region, &point, parameter).map(|failure| Cut { parameter, value, failure })
}

/// How the formulas fail at `point`, if the functions seem to have one limit there from both sides of a parameter.
pub(crate) fn has_limit(
    solver: &Solver,
    region: &Region,
    point: &[Ball],
    parameter: usize,
) -> Option<Failure> {
    let failure = degeneracy(solver, point)?;
    let from = |end: usize| {
        let mut inner = point.to_vec();
        inner[parameter] = region.sides[parameter].end(end).clone();
        let [Ok(far), Ok(near), Ok(nearest)] = approach(solver, point, &inner) else { return None };
        settles([&far, &near, &nearest]).then_some([far, nearest])
    };
    let [far_below, below] = from(0)?;
    let [far_above, above] = from(1)?;
    let limits_agree = settles([&far_below, &below, &above]) || settles([&far_above, &above, &below]);
    limits_agree.then_some(failure)
}
