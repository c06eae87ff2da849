//! Bounds the rounding errors of a program, by a running error analysis over boxes of `t` and the parameters.
//!
//! The same analysis shows that the formulas have values, and often that they have a sign.

mod boxes;
mod calls;
mod rounded;
mod run;
mod score;

use basis_runtime::__compiler::{Call, allowed};
use boxes::{Boxes, worst};
use rounded::Tracked;
use run::Runner;
use score::Scorer;

use super::Bounds;
use crate::certify::tuning::program::{
    HALVINGS_PER_LOOK, MOST_CORNERS, WORK, WORK_AT_POINTS, WORK_FOR_SIGN, WORK_FOR_VALUES, WORK_TO_TIGHTEN,
};
use crate::common::limits::Work;
use crate::compiled::program::Program;
use crate::compiled::steps::{Step, Steps, Varies, singles_in};
use crate::number::Interval;
use crate::problem::promise::{Promise, SMOOTH};
use crate::solve::Ranges;

pub(crate) enum Verdict {
    /// The bounds hold for every `t` and every parameter in range.
    Proved(Bounds),
    /// The formulas have values throughout, but the promise is shown only at the defaults and at corners of the ranges.
    Checked,
    /// Somewhere the bound is over the promise, or a formula may have no value.
    Missed,
}

fn points(values: &[f64]) -> Vec<Interval> {
    values.iter().copied().map(Interval::point).collect()
}

/// The defaults, and some corners of the ranges.
fn samples(ranges: &Ranges) -> Vec<Vec<f64>> {
    let all = 1_usize << ranges.rounded.len();
    // The odd factor spreads the corners of very many ranges.
    let masks =
        (0..all.min(MOST_CORNERS)).map(|index| index.wrapping_mul(0x9E37_79B9) % all).chain([all - 1]);
    let corners = masks.map(|mask| ranges.corner(mask)).chain([ranges.defaults.clone()]);
    corners.map(|point| point.iter().map(crate::number::Ball::to_f64).collect()).collect()
}

/// For each end of the domain, the lowest order of derivative that has no value there for some parameters.
pub(crate) fn singular_orders(program: &Program, ranges: &Ranges) -> [usize; 2] {
    let work = Work::of(WORK);
    let runner = Runner::new(&program.steps, &program.outputs.concat(), &work);
    ranges.domain.map(|end| {
        let lowest = |values: Vec<f64>| {
            let inputs: Vec<Tracked> =
                points(&[values, vec![end]].concat()).into_iter().map(Tracked::exact).collect();
            let cases = runner.cases(&inputs)?;
            (0..SMOOTH).find(|&order| {
                cases
                    .iter()
                    .any(|case| program.outputs[order].iter().any(|&step| !case.values[step].is_known()))
            })
        };
        samples(ranges).into_iter().filter_map(lowest).fold(SMOOTH, usize::min).max(1)
    })
}

/// For each end of the domain, whether the base of a root or a power comes to zero there.
pub(crate) fn has_branch_point(program: &Program, ranges: &Ranges) -> [bool; 2] {
    let (steps, needed) = (&program.steps, program.steps.needed(&program.outputs[0], |_| false));
    let base = |&index: &usize| {
        if let Step::Power(base, _) | Step::Call(Call::Sqrt, base) = steps[index] { Some(base) } else { None }
    };
    let bases: Vec<usize> =
        needed.iter().filter_map(base).filter(|&base| steps.varies(base) == Varies::WithT).collect();
    ranges.domain.map(|end| {
        let mut values =
            samples(ranges).into_iter().map(|parameters| steps.run_at(&needed, &parameters, end));
        values.any(|values| bases.iter().any(|&base| values[base] < 1e-14))
    })
}

/// Whether the bound keeps the promise at some values of `t`, for the defaults and for corners of the ranges.
pub(crate) fn holds_at_points(program: &Program, ranges: &Ranges) -> bool {
    let work = Work::of(WORK_AT_POINTS);
    let mut scorer = Scorer::new(program, ranges, &work);
    let ts = scorer.probes.clone();
    samples(ranges)
        .iter()
        .all(|values| ts.iter().all(|&t| worst(scorer.rate(&points(&[&values[..], &[t]].concat()))) <= 1.0))
}

pub(crate) fn bound(program: &Program, ranges: &Ranges) -> Verdict {
    if !holds_at_points(program, ranges) {
        return Verdict::Missed;
    }
    let sides = ranges.ends.iter().zip(&ranges.rounded);
    let sides =
        sides.map(|(exact, &[low, high])| Interval::new(low, high).hull_of(exact)).collect::<Vec<_>>();
    let work = Work::of(WORK);
    let Some(scores) = over(&mut Scorer::new(program, ranges, &work), &sides, &work, WORK_TO_TIGHTEN) else {
        return Verdict::Missed;
    };
    let at_points = Work::of(WORK_AT_POINTS);
    let mut scorer = Scorer::new(program, ranges, &at_points);
    let holds_at = |values: Vec<f64>| {
        over(&mut scorer, &points(&values), &at_points, 0).is_some_and(|scores| worst(scores) <= 1.0)
    };
    if worst(scores) <= 1.0 {
        Verdict::Proved(Bounds([0, 1, 2].map(|order| scores[order] * program.promise.budget()[order])))
    } else if worst(scores).is_finite() && !sides.is_empty() && samples(ranges).into_iter().all(holds_at) {
        Verdict::Checked
    } else {
        Verdict::Missed
    }
}

/// Bounds for a program in `f32`, in units of `f32::EPSILON`·M. The promise is widened until it is kept, within reason.
pub(crate) fn bound_in_single_precision(program: &Program, ranges: &Ranges) -> Option<Bounds> {
    const WIDENINGS: [f64; 6] = [1.0, 2.0, 4.0, 16.0, 64.0, 1024.0];
    let ratio = program.precision.epsilon() / f64::EPSILON;
    let ranges_in_f32 = program.parameters.iter().map(|parameter| singles_in(allowed(parameter)));
    let has_numbers = ranges_in_f32.chain([program.outline.reach[2]]).all(|[first, last]| first < last);
    // One that overflows may lie in a branch that is never taken, but it cannot be written.
    let is_finite =
        |index: usize| !matches!(program.steps[index], Step::Literal(literal) if literal.value.is_infinite());
    let is_writable =
        has_numbers && program.steps.needed(&program.outputs.concat(), |_| false).into_iter().all(is_finite);
    WIDENINGS.into_iter().filter(|_| is_writable).find_map(|widening| {
        let promise = Promise { widening: widening * ratio, ..program.promise };
        match bound(&Program { promise, ..program.clone() }, ranges) {
            Verdict::Proved(Bounds(bounds)) => Some(Bounds(bounds.map(|bound| bound / ratio))),
            _ => None,
        }
    })
}

/// The worst scores over these sides of the parameters when the work ends. There are none if a point fails.
fn over(scorer: &mut Scorer, sides: &[Interval], work: &Work, to_tighten: u64) -> Option<boxes::Score> {
    let first = scorer.stretches().into_iter().map(|t| [sides, &[t]].concat()).collect();
    let mut boxes = Boxes::new(first, scorer.program.promise.domain, |sides| scorer.rate(sides));
    let (mut least_left, mut best) = (0, [f64::INFINITY; 3]);
    for halvings in 1.. {
        let cell = boxes.worst_cell();
        (worst(cell.score).is_finite() || work.allowance() - work.left() < WORK_FOR_VALUES).then_some(())?;
        if worst(cell.score) <= 1.0 && least_left == 0 {
            (least_left, best) = (work.left().saturating_sub(to_tighten).max(1), boxes.scores());
        } else if halvings % HALVINGS_PER_LOOK == 0 && least_left == 0 {
            let centre: Vec<f64> = cell.sides.iter().map(|side| f64::midpoint(side.low, side.high)).collect();
            (worst(scorer.rate(&points(&centre))) <= 1.0).then_some(())?;
        }
        if work.left() <= least_left || !boxes.halve(|sides| scorer.rate(sides)) {
            break;
        }
    }
    // Each is a bound, and halving does not always lower one.
    Some([0, 1, 2].map(|order| best[order].min(boxes.scores()[order])))
}

/// Whether all of `roots` have values over `sides`, which end with that of `t`. With `is_signed`, the first must also be
/// nowhere negative.
pub(crate) fn holds_over(steps: &Steps, roots: &[usize], sides: &[Interval], is_signed: bool) -> bool {
    let work = Work::of(WORK_FOR_SIGN);
    let runner = Runner::new(steps, roots, &work);
    let rate = |sides: &[Interval]| {
        let shortfall = |case: &run::Case| match case.values[roots[0]].range.low {
            _ if roots.iter().any(|&root| !case.values[root].is_known()) => f64::INFINITY,
            low if is_signed && low < 0.0 => 2.0 - 1e30 * low,
            _ => 0.0,
        };
        let cases = runner.cases(&sides.iter().copied().map(Tracked::exact).collect::<Vec<_>>());
        [cases.map_or(f64::INFINITY, |cases| cases.iter().map(shortfall).fold(0.0, f64::max)); 3]
    };
    let t = sides[sides.len() - 1];
    let mut boxes = Boxes::new(vec![sides.to_vec()], [t.low, t.high], rate);
    while boxes.worst_cell().score[0] > 1.0 && work.left() > 0 && boxes.halve(rate) {}
    boxes.worst_cell().score[0] <= 1.0
}

#[cfg(test)]
mod tests;
