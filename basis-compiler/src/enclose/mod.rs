//! Encloses the functions, and the expressions of the obligations, over boxes of the parameters.
//!
//! A box is solved once, in Taylor models. That shows that the equations have one solution throughout it. Its
//! domain is then covered with patches: polynomials in `t` and the parameters, with bounds on their errors.
//! A box that is too large for either step is halved.

mod attempt;
mod cover;
mod cuts;
mod edges;
mod enclosure;
mod end_zeros;
mod outputs;
mod patch;
mod plan;
pub(crate) mod region;
mod scale;
mod task;
mod tuning;

use crate::common::progress;
use crate::number::{Ball, Number};
use crate::solve::{Failure, Solver, between};
pub(crate) use attempt::at_point;
pub(crate) use cuts::{fraction, has_limit};
pub(crate) use enclosure::{Cause, Cut, Enclosed, Enclosure, Error, Gap, Limit, Sliver};
pub(crate) use end_zeros::guess_zeros;
pub(crate) use patch::{Expansion, Jets, Patch};
use plan::Plan;
use region::{Region, Side, covered_fraction};
pub(crate) use scale::least_sizes;
use task::{BoxOutcome, Task};
use tuning::root::{LEAST_DONE, SEARCH_BATCH, TRIAL_SPENT};

/// How many boxes are tried side by side.
const BATCH: usize = 8;

pub(crate) fn enclose(solver: &Solver, region: &Region) -> Result<Enclosure, Error> {
    if region.is_limit() {
        let mut enclosure = enclose(solver, &region.with_sides(region.reach.clone()))?;
        enclosure.gaps.retain(|gap| gap.sides.iter().zip(&region.sides).all(|(a, b)| a.meet(b).is_some()));
        return Ok(enclosure);
    }
    if region.sides.iter().all(Side::is_point) {
        let point = region::centre(&region.sides);
        let enclosed = at_point(solver, region, &point).map_err(|failure| Error::at(point, failure))?;
        return Ok(Enclosure { boxes: vec![enclosed], ..Enclosure::default() });
    }
    with_cuts(solver, region, Aim::Enclosure)
}

/// The error at the singular point that is nearest to `defaults`, by the fractions of the ranges, given that at any one.
pub(crate) fn nearest_error(solver: &Solver, region: &Region, defaults: &[Ball], mut error: Error) -> Error {
    const MOST_ROUNDS: usize = 16;
    /// The fractions of the way to the last point that are searched. The first only saves rounds.
    const FRACTIONS: [f64; 2] = [0.5, 0.999];
    const TOLERANCE_TO_SEARCH: f64 = 1e-20;
    let nonlinear = solver.problem.nonlinear_parameters();
    let is_singular = |error: &Error| match error.failure {
        Failure::Undefined { fault, .. } => {
            let nearer = between([defaults, &error.point], FRACTIONS[1]);
            solver.problem.graph.is_constant(fault.node) && solver.solve(&nearer, TOLERANCE_TO_SEARCH).is_ok()
        }
        failure => failure.may_leave_limit(),
    };
    for _ in 0..MOST_ROUNDS {
        let way = |&index: &usize| {
            error.point[index].sub(&defaults[index]).magnitude() / region.sides[index].width()
        };
        let distance = nonlinear.iter().map(way).filter(|way| way.is_finite()).fold(0.0, f64::max);
        let within = |fraction: f64| {
            let mut sides = region.sides.clone();
            for &index in &nonlinear {
                let radius = defaults[index].like(fraction * distance * sides[index].width());
                let near = Side::new(defaults[index].sub(&radius), defaults[index].add(&radius));
                sides[index] = sides[index].meet(&near)?;
            }
            with_cuts(solver, &region.with_sides(sides), Aim::SingularPoint).err().filter(is_singular)
        };
        match FRACTIONS.into_iter().filter(|_| distance > 0.0 && is_singular(&error)).find_map(within) {
            Some(nearer) => error = nearer,
            None => break,
        }
    }
    error
}

#[derive(Clone, Copy, PartialEq)]
enum Aim {
    Enclosure,
    SingularPoint,
}

fn with_cuts(solver: &Solver, region: &Region, aim: Aim) -> Result<Enclosure, Error> {
    let mut cuts = cuts::usual(solver, region);
    loop {
        match between_cuts(solver, region, &cuts, aim) {
            Ok(enclosure) => return Ok(Enclosure { cuts, ..enclosure }),
            Err(error) => cuts.push(cuts::near(solver, region, &error.point, &cuts).ok_or(error)?),
        }
    }
}

fn between_cuts(solver: &Solver, region: &Region, cuts: &[Cut], aim: Aim) -> Result<Enclosure, Error> {
    let work = &solver.machine.work;
    let allowance = work.left() as f64;
    let spent = || 1.0 - work.left() as f64 / allowance;
    let plan = Plan::new(solver, region, cuts)?;
    let mut waiting = Task::whole(&plan, solver.problem);
    let mut enclosure = Enclosure::default();
    let mut done = 0.0;
    while !waiting.is_empty() && !plan.is_out_of_reach && is_promising(done, spent()) {
        waiting.sort_by_key(Task::urgency);
        let suspects = waiting.iter().filter(|task| task.is_suspect).count();
        let count = if suspects > 0 { suspects.min(SEARCH_BATCH) } else { waiting.len().min(BATCH) };
        let batch = waiting.split_off(waiting.len() - count);
        let outcomes = solver.each(&batch, |solver, task| task.attempt(solver, &plan));
        for (task, outcome) in batch.into_iter().zip(outcomes) {
            match outcome? {
                BoxOutcome::Enclosed(enclosed) => {
                    done += covered_fraction(&enclosed.sides, &plan.sides);
                    enclosure.boxes.push(*enclosed);
                }
                BoxOutcome::Again(tasks) => waiting.extend(tasks),
                BoxOutcome::Gap(cause) => enclosure.gaps.push(Gap { sides: task.sides, cause }),
            }
        }
        waiting.retain(|task| task.is_suspect || aim == Aim::Enclosure);
        progress::report("enclosing", done);
    }
    enclosure.gaps.extend(waiting.into_iter().map(|task| Gap { sides: task.sides, cause: Cause::Work }));
    Ok(enclosure)
}

/// Whether to go on, with these fractions of the region enclosed and of the allowance spent.
fn is_promising(done: f64, spent: f64) -> bool {
    const MOST_SPENT: f64 = 0.98;
    spent < TRIAL_SPENT || (spent < MOST_SPENT && done > LEAST_DONE)
}

#[cfg(test)]
mod tests;
