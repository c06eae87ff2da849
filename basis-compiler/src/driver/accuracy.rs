//! Fits a table and bounds its error, again and again until the bound is within the budget.

use super::claims::{self, Claims};
use super::ends::{CLAMPED, Ends};
use super::{Errors, report, with_work};
use crate::certify::{self, Bounded, Bounds};
use crate::enclose::region::Region;
use crate::enclose::{Cause, Enclosed, Gap};
use crate::fit::{self, Fitter, Landmark, Strictness};
use crate::limits::Work;
use crate::number::Ball;
use crate::progress;
use crate::solve::{Point, Ranges, Solver};
use crate::table::Table;

/// Smaller cells come first, since they cost only space. Smaller pieces cost speed.
const STRICTNESS: [Strictness; 4] = [
    Strictness { pieces: 1.0, cells: 1.0 },
    Strictness { pieces: 1.0, cells: 2.5 },
    Strictness { pieces: 1.7, cells: 3.3 },
    Strictness { pieces: 2.9, cells: 5.0 },
];
/// How often a table is made again because it missed a narrow feature, and how many of those places it is told of.
const MOST_MISFITS: usize = 4;
/// How many nodes are proved between two reports of progress.
const BATCH: usize = 64;

pub(super) struct Accuracy {
    pub table: Table,
    pub ends: Ends,
    /// Over all that is enclosed, but for `gaps`.
    pub bounds: Bounds,
    /// Where the bound on rounding is over the budget.
    pub gaps: Vec<Gap>,
}

struct Search<'a> {
    solver: &'a Solver<'a>,
    ranges: &'a Ranges,
    region: &'a Region,
    claims: &'a Claims,
    ends: &'a Ends,
}

pub(super) fn establish(
    solver: &Solver,
    ranges: &Ranges,
    region: &Region,
    claims: &Claims,
) -> Result<Accuracy, Errors> {
    let known: Vec<&Enclosed> = claims.boxes.iter().chain(&claims.samples).collect();
    let ends = Ends::new(solver, region, &known);
    let search = Search { solver, ranges, region, claims, ends: &ends };
    let mut landmarks: Vec<Landmark> = known.iter().map(|enclosed| Landmark::new(solver, enclosed)).collect();

    // Tables that fit, with their bounds, until one has no gaps.
    let mut candidates: Vec<(Table, Vec<Bounded>)> = Vec::new();
    for strictness in STRICTNESS {
        match search.fitting_table(strictness, &mut landmarks) {
            Ok((table, parts)) => {
                let is_proved = parts.iter().all(|part| part.bounds.is_within_budget());
                candidates.insert(if is_proved { 0 } else { candidates.len() }, (table, parts));
                if is_proved && claims.gaps().next().is_none()
                    || is_proved && search.holds_in_gaps(&candidates[0].0, &[])?
                {
                    let (table, parts) = candidates.swap_remove(0);
                    return Ok(Accuracy::new(table, ends, parts));
                }
                candidates.drain(..usize::from(is_proved));
            }
            Err(errors) if candidates.is_empty() => return Err(errors),
            Err(_) => break,
        }
    }
    let mut least = None;
    for (table, parts) in candidates {
        let bounds = parts.iter().fold(Bounds::default(), |bounds, part| bounds.max(part.bounds));
        if !ranges.ends.is_empty() && search.holds_in_gaps(&table, &gaps(&parts))? {
            return Ok(Accuracy::new(table, ends, parts));
        }
        least = Some(bounds);
    }
    Err(vec![report::inaccurate(solver, least)])
}

fn gaps(parts: &[Bounded]) -> Vec<Gap> {
    let over = parts.iter().filter(|part| !part.bounds.is_within_budget());
    over.map(|part| Gap { sides: part.sides.clone(), cause: Cause::Rounding }).collect()
}

impl Accuracy {
    fn new(table: Table, ends: Ends, parts: Vec<Bounded>) -> Self {
        let clamping = Bounds([if ends.may_clamp { CLAMPED / f64::EPSILON } else { 0.0 }, 0.0, 0.0]);
        let bounds = parts
            .iter()
            .map(|part| part.bounds)
            .filter(|bounds| bounds.is_within_budget())
            .fold(clamping, Bounds::max);
        Self { table, ends, bounds, gaps: gaps(&parts) }
    }
}

impl Search<'_> {
    /// Hands `task` a solver with an allowance of its own, which is for work in proportion to what is already done.
    fn afresh<T>(&self, task: impl FnOnce(&Solver) -> T) -> T {
        with_work(self.solver.problem, Work::for_table(), task)
    }

    /// A table that follows the functions wherever they are enclosed, and its bounds there.
    fn fitting_table(
        &self,
        strictness: Strictness,
        landmarks: &mut Vec<Landmark>,
    ) -> Result<(Table, Vec<Bounded>), Errors> {
        let Self { solver, ranges, region, claims, ends } = *self;
        for _ in 0..MOST_MISFITS {
            progress::report("fitting", 0.0);
            let fitter = Fitter {
                solver,
                ranges,
                landmarks,
                stores_exact: ends.stores_exact,
                pinned: &ends.pinned,
                strictness,
            };
            let table = fitter.fit().map_err(|error| vec![report::no_table(solver, error)])?;
            let parts = self.afresh(|solver| match &claims.boxes[..] {
                [enclosed] if ranges.ends.is_empty() => {
                    let bounds =
                        certify::at_point(solver, &table.collapse(&[]), enclosed, ends.stands_for_end);
                    vec![Bounded { sides: Vec::new(), bounds, misfit: None }]
                }
                boxes => certify::over_boxes(solver, region, &table, boxes, ends.stands_for_end),
            });
            let misfits: Vec<&Point> = parts.iter().filter_map(|part| part.misfit.as_ref()).collect();
            if misfits.is_empty() {
                return Ok((table, parts));
            }
            for point in misfits.iter().step_by(misfits.len().div_ceil(MOST_MISFITS)) {
                let enclosed = claims::at_point(solver, ranges, region, &self.inside(point));
                landmarks.extend(enclosed.iter().map(|enclosed| Landmark::new(solver, enclosed)));
            }
        }
        Err(vec![report::inaccurate(solver, None)])
    }

    /// The `f64`s nearest a point that are not ends of the ranges.
    fn inside(&self, point: &[Ball]) -> Point {
        let inside = |(value, [low, high]): (&Ball, &[f64; 2])| {
            Ball::new(value.to_f64().clamp(low.next_up(), high.next_down()), 127)
        };
        point.iter().zip(&self.ranges.rounded).map(inside).collect()
    }

    /// The fallback: proves every claim in `t`, and the error bound, at each node of the table that lies in a gap.
    fn holds_in_gaps(&self, table: &Table, more: &[Gap]) -> Result<bool, Errors> {
        let Self { ranges, region, claims, ends, .. } = *self;
        let is_in_gap = |point: &Point| claims.gaps().chain(more).any(|gap| gap.holds(point));
        let samples = claims.samples.iter().map(|sample| crate::enclose::region::centre(&sample.sides));
        let nodes: Vec<Point> =
            samples.chain(fit::nodes(table)).filter(is_in_gap).map(|node| self.inside(&node)).collect();
        let holds = |solver: &Solver, node: &Point| {
            let functions = table.collapse(&node.iter().map(Ball::to_f64).collect::<Vec<_>>());
            let enclosed = claims::at_point(solver, ranges, region, node)?;
            Ok(certify::at_point(solver, &functions, &enclosed, ends.stands_for_end).is_within_budget())
        };
        self.afresh(|solver| {
            for (index, batch) in nodes.chunks(BATCH).enumerate() {
                progress::report("proving at the nodes", (index * BATCH) as f64 / nodes.len() as f64);
                if solver
                    .each(batch, holds)
                    .into_iter()
                    .collect::<Result<Vec<bool>, Errors>>()?
                    .contains(&false)
                {
                    return Ok(false);
                }
            }
            Ok(true)
        })
    }
}
