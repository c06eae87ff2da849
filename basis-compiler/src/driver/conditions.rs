//! The part of the ranges that a statement's conditions leave.

use super::tuning::conditions::{FRACTION, TOLERANCE_ON_BOX};
use crate::common::limits::PRECISIONS;
use crate::enclose::region::{Region, Side, centre, is_below};
use crate::graph::Id;
use crate::number::{Ball, Number, Precise};
use crate::problem::statement::{Bound, Condition};
use crate::solve::{Point, Ranges, Solver};

/// A range, and which of its ends are left out.
type Range = (Side, [bool; 2]);

/// The part of `whole` in which the problem's statements are to hold. There is none if nothing meets the conditions.
pub(super) fn narrow(solver: &Solver, whole: &Region) -> Option<Region> {
    let problem = solver.problem;
    let conditions = &problem.statements[problem.purpose.statements[0]].conditions;
    let evaluator = solver.evaluator(&[], Ball::MOST_BITS);
    let mut ranges: Vec<Range> = whole.sides.iter().cloned().zip(whole.open.iter().copied()).collect();
    // Where a parameter equals an end that its range leaves out, the limit is meant.
    for (index, (_, open)) in ranges.iter_mut().enumerate() {
        let has = |end: usize, value: Id| {
            conditions.contains(&Condition::Bound(index, Bound { end, value, is_open: false }))
        };
        if conditions.iter().any(|condition| matches!(condition, Condition::Bound(_, bound) if has(0, bound.value) && has(1, bound.value))) {
            *open = [false; 2];
        }
    }
    for condition in conditions {
        match *condition {
            Condition::Constant(constant, bound) => {
                bound.admits(&evaluator.constant(constant), &evaluator.constant(bound.value)).then_some(())?;
            }
            Condition::Bound(index, bound) => {
                let (parameter, value) = (&problem.parameters[index], evaluator.constant(bound.value));
                let inner = parameter.inner(&value);
                // An unbounded range is worked in 1/(p − origin), which runs the other way and has one sign.
                let sign = whole.sides[index].centre().to_f64().signum();
                match parameter.origin {
                    None => tighten(&mut ranges[index], bound, &value)?,
                    Some(_) if inner.is_known() && inner.to_f64() * sign > 0.0 => {
                        tighten(&mut ranges[index], Bound { end: 1 - bound.end, ..bound }, &inner)?;
                    }
                    Some(_) if value.is_known() && (sign > 0.0) == (bound.end == 0) => {}
                    Some(_) => return None,
                }
            }
            Condition::Tie(..) => {}
        }
    }
    let (sides, open) = ranges.into_iter().unzip();
    let mut region = Region { open, ..whole.with_sides(sides) };
    for &index in problem.graph.ties.keys() {
        let unread = Side::point(&region.sides[index].centre());
        let range = std::mem::replace(&mut region.sides[index], unread);
        region.tied.push((index, range, std::mem::take(&mut region.open[index])));
    }
    shave(solver, &mut region)?;
    region.reach = reach(solver, &region, whole);
    Some(region)
}

/// Applies a bound that has this value. It gives `None` if nothing is left.
fn tighten((side, open): &mut Range, bound: Bound, value: &Ball) -> Option<()> {
    let is_inward =
        |from: &Ball, to: &Ball| if bound.end == 0 { is_below(from, to) } else { is_below(to, from) };
    let (near, far) = (side.end(bound.end).clone(), side.end(1 - bound.end).clone());
    if !value.is_known() || is_inward(&far, value) {
        return None;
    } else if is_inward(&near, value) {
        *side = match bound.end {
            _ if !is_inward(value, &far) => Side::point(&far),
            0 => Side::new(value.clone(), far),
            _ => Side::new(far, value.clone()),
        };
        open[bound.end] = bound.is_open;
    } else if !is_inward(value, &near) {
        open[bound.end] |= bound.is_open;
    }
    (!side.is_point() || *open == [false; 2]).then_some(())
}

/// Cuts off the ends of the box where a tied parameter is out of its range. It gives `None` if that is everywhere.
fn shave(solver: &Solver, region: &mut Region) -> Option<()> {
    /// What stays beyond the true end is then far below the tolerance of a claim.
    const HALVINGS: usize = 100;
    const MOST_SLICES: usize = 4 * HALVINGS;
    let tied = region.tied.clone();
    let is_outside = |sides: &[Side]| {
        let spans: Point = sides.iter().map(|side| side.low.hull(&side.high)).collect();
        let values = solver.with_ties(&spans);
        tied.iter().any(|(index, range, _)| !range.contains(&values[*index]))
    };
    for (index, end) in (0..region.sides.len()).flat_map(|index| [(index, 0), (index, 1)]) {
        let mut step = region.sides[index].half().times([1.0, -1.0][end]).centre();
        let (mut halvings, mut slices) = (0, 0);
        while !tied.is_empty()
            && !region.sides[index].is_point()
            && halvings < HALVINGS
            && slices < MOST_SLICES
        {
            let (side, mut slice) = (&region.sides[index], region.sides.clone());
            let place = side.end(end).add(&step);
            let parts = side.cut_at(&place);
            slice[index] = parts[end].clone();
            if is_below(&side.low, &place) && is_below(&place, &side.high) && is_outside(&slice) {
                (region.sides[index], region.open[index][end]) = (parts[1 - end].clone(), false);
                slices += 1;
            } else {
                (step, halvings) = (step.over(2), halvings + 1);
            }
        }
    }
    (!is_outside(&region.sides)).then_some(())
}

/// The sides, widened into `whole` where one is a value at which the formulas degenerate.
fn reach(solver: &Solver, region: &Region, whole: &Region) -> Vec<Side> {
    let degenerates = |sides: &Vec<Side>| {
        solver
            .solve(&region.with_sides(sides.clone()).generic(0), TOLERANCE_ON_BOX)
            .is_err_and(|failure| failure.may_leave_limit())
    };
    let widened = |index: usize| {
        let (value, range) = (&region.sides[index].low, &whole.sides[index]);
        let step = range.half().times(2.0 * FRACTION);
        let mut sides = region.sides.clone();
        sides[index] = match is_below(value, &range.centre()) {
            true => Side::new(value.clone(), value.add(&step)),
            false => Side::new(value.sub(&step), value.clone()),
        };
        sides
    };
    let is_fixed =
        |index: &usize| region.sides[*index].is_point() && !solver.problem.graph.ties.contains_key(index);
    let fixed = (0..region.sides.len()).filter(is_fixed).filter(|_| degenerates(&region.sides));
    fixed.map(widened).find(|sides| !degenerates(sides)).unwrap_or_else(|| region.sides.clone())
}

/// The ranges of `region`, with defaults that meet the conditions. There are none if no such point is found.
pub(super) fn ranges_of(solver: &Solver, declared: &Ranges, region: &Region) -> Option<Ranges> {
    const MOST_TRIES: u32 = 256;
    let mut ranges = declared.clone();
    ranges.ends = region.sides.iter().map(|side| [side.low.clone(), side.high.clone()]).collect();
    ranges.rounded = ranges.ends.iter().map(|ends| ends.each_ref().map(Ball::to_f64)).collect();
    let clamped = |(side, value): (&Side, &Ball)| match side.contains(value) {
        true => value.clone(),
        false => side.end(usize::from(is_below(&side.high, value))).clone(),
    };
    // The sine gives arbitrary places that are not related from side to side.
    let arbitrary = |attempt: u32| -> Point {
        let place = |(side, index): (&Side, u32)| side.at(libm::sin(f64::from(attempt * attempt * index)));
        region.sides.iter().zip(1..).map(place).map(|value| value.with_bits(PRECISIONS[2])).collect()
    };
    let nearest = region.sides.iter().zip(&declared.defaults).map(clamped).collect();
    let mut tried = [nearest, centre(&region.sides)]
        .into_iter()
        .chain(ranges.corners())
        .chain((1..MOST_TRIES).map(arbitrary));
    let defaults = tried.find(|point| region.admits(solver, point))?;
    drop(tried);
    ranges.defaults = defaults;
    Some(ranges)
}
