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
mod outputs;
mod patch;
mod plan;
pub(crate) mod region;
mod scale;
mod task;

use crate::common::progress;
use crate::solve::Solver;
pub(crate) use attempt::at_point;
pub(crate) use cuts::has_limit;
pub(crate) use enclosure::{Cause, Cut, Enclosed, Enclosure, Error, Gap, Limit, Sliver};
pub(crate) use patch::{Expansion, Jets, Patch};
use plan::Plan;
use region::{Region, share};
pub(crate) use scale::least_sizes;
use task::{Outcome, Task};

/// How many boxes are tried side by side.
const BATCH: usize = 8;
/// The same for boxes that may hold a singular point. Tuned: the search for one gains little from more.
const SEARCH_BATCH: usize = 4;

pub(crate) fn enclose(solver: &Solver, region: &Region) -> Result<Enclosure, Error> {
    if region.sides.iter().all(region::Side::is_point) {
        let point = region::centre(&region.sides);
        let enclosed = at_point(solver, region, &point).map_err(|failure| Error::at(point, failure))?;
        return Ok(Enclosure { boxes: vec![enclosed], ..Enclosure::default() });
    }
    let mut cuts = cuts::usual(solver, region);
    loop {
        match between_cuts(solver, region, &cuts) {
            Ok(enclosure) => return Ok(Enclosure { cuts, ..enclosure }),
            Err(error) => cuts.push(cuts::near(solver, region, &error.point, &cuts).ok_or(error)?),
        }
    }
}

fn between_cuts(solver: &Solver, region: &Region, cuts: &[Cut]) -> Result<Enclosure, Error> {
    let work = &solver.machine.work;
    let allowance = work.left() as f64;
    let spent = || 1.0 - work.left() as f64 / allowance;
    let plan = Plan::new(solver, region, cuts);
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
                Outcome::Enclosed(enclosed) => {
                    done += share(&enclosed.sides, &plan.sides);
                    enclosure.boxes.push(*enclosed);
                }
                Outcome::Again(tasks) => waiting.extend(tasks),
                Outcome::Gap(cause) => enclosure.gaps.push(Gap { sides: task.sides, cause }),
            }
        }
        progress::report("enclosing", done);
    }
    enclosure.gaps.extend(waiting.into_iter().map(|task| Gap { sides: task.sides, cause: Cause::Work }));
    Ok(enclosure)
}

/// Whether to go on, with these shares of the region enclosed and of the allowance spent.
fn is_promising(done: f64, spent: f64) -> bool {
    // Tuned: a proof that has enclosed next to nothing with half of its allowance is unlikely to finish.
    const TRIAL_SPENT: f64 = 0.5;
    const LEAST_DONE: f64 = 0.05;
    const MOST_SPENT: f64 = 0.98;
    spent < TRIAL_SPENT || (spent < MOST_SPENT && done > LEAST_DONE)
}

#[cfg(test)]
mod tests;
