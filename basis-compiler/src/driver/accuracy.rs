//! Fits a table and bounds its error, again and again until the bound is within the budget.

use basis_runtime::__v1::Piece;

use super::claims::{self, Claims};
use super::ends::Ends;
use super::report;
use super::setup::{Errors, with_work};
use super::tuning::accuracy::{MOST_FITS, MOST_NEW_CHECKPOINTS, STRICTER};
use crate::certify::{self, Bounded, Bounds};
use crate::common::limits::{PRECISIONS, Work};
use crate::common::progress;
use crate::compiled::table::{Cell, Table};
use crate::enclose::region::{Region, Side, centre};
use crate::enclose::{Cause, Enclosed, Gap};
use crate::fit::{self, Checkpoint, Fitter, Halving, Strictness};
use crate::number::{Ball, Number};
use crate::solve::{Point, Ranges, Solver};

const FIRST: Strictness = Strictness { pieces: 1.0, cells: 1.0, halves: None };
/// Without parameters a fit is cheap.
const MOST_FITS_WITHOUT_PARAMETERS: usize = 24;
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
    outline: &'a Table,
    checkpoints: Vec<Checkpoint>,
    /// The pieces that a table has missed the functions on, and that later ones halve.
    missed_pieces: Vec<Piece>,
}

/// A table, and its bounds wherever there is an enclosure.
struct Candidate {
    table: Table,
    parts: Vec<Bounded>,
}

pub(super) fn establish(
    solver: &Solver,
    ranges: &Ranges,
    region: &Region,
    claims: &Claims,
    outline: &Table,
) -> Result<Accuracy, Errors> {
    let known: Vec<&Enclosed> = claims.boxes.iter().chain(&claims.samples).collect();
    let ends = Ends::new(solver, region, &known);
    // The functions at an isolated crossing say nothing of those at an `f64` beside it.
    let is_met = |(side, whole): (&Side, &Side)| {
        whole.is_point() || side.contains(&side.low.like(side.centre().to_f64()))
    };
    let met = known.iter().filter(|enclosed| enclosed.sides.iter().zip(&region.sides).all(is_met));
    let checkpoints = met.map(|enclosed| Checkpoint::new(solver, enclosed)).collect();
    let mut search = Search {
        solver,
        ranges,
        region,
        claims,
        ends: &ends,
        outline,
        checkpoints,
        missed_pieces: Vec::new(),
    };
    if ends.clamping.is_nan() || ends.clamping > region.promise.budget()[0] * f64::EPSILON {
        return Err(vec![report::inaccurate(solver, None)]);
    }
    let first = search.fit(FIRST, None)?;
    let mut whole = first.emptied();
    for cell in first.split_by_cell() {
        whole.append(search.bring_within_budget(cell)?);
    }
    Ok(Accuracy::new(whole.table, ends, &whole.parts))
}

impl Candidate {
    fn emptied(&self) -> Self {
        Self { table: self.table.with_cells(Vec::new()), parts: Vec::new() }
    }

    /// A candidate of its own for each cell.
    fn split_by_cell(&self) -> Vec<Self> {
        let alone = |(index, cell): (usize, &Cell)| Self {
            table: self.table.with_cells(vec![cell.clone()]),
            parts: (self.parts.iter().filter(|part| part.cell == index))
                .map(|part| Bounded { cell: 0, ..part.clone() })
                .collect(),
        };
        self.table.cells.iter().enumerate().map(alone).collect()
    }

    fn is_within_budget(&self) -> bool {
        self.parts.iter().all(|part| part.bounds.keep(&self.table.promise))
    }

    fn append(&mut self, other: Self) {
        let before = self.table.cells.len();
        self.parts.extend(other.parts.into_iter().map(|part| Bounded { cell: before + part.cell, ..part }));
        self.table.cells.extend(other.table.cells);
    }
}

fn gaps(table: &Table, parts: &[Bounded]) -> Vec<Gap> {
    let over = parts.iter().filter(|part| !part.bounds.keep(&table.promise));
    over.map(|part| Gap { sides: part.sides.clone(), cause: Cause::Rounding }).collect()
}

impl Accuracy {
    fn new(table: Table, ends: Ends, parts: &[Bounded]) -> Self {
        let clamping = Bounds([ends.clamping / f64::EPSILON, 0.0, 0.0]);
        let bounds = parts
            .iter()
            .map(|part| part.bounds)
            .filter(|bounds| bounds.keep(&table.promise))
            .fold(clamping, Bounds::max);
        Self { gaps: gaps(&table, parts), table, ends, bounds }
    }
}

impl Search<'_> {
    /// Hands `task` a solver with a fresh allowance of work. Checking a table takes work in proportion to the
    /// table and the enclosure, whose sizes are already limited.
    fn with_table_work<T>(&self, task: impl FnOnce(&Solver) -> T) -> T {
        with_work(self.solver.problem, Work::for_table(), task)
    }

    /// Fits one cell ever more strictly, until its bound is proved wherever there is an enclosure.
    ///
    /// If that never happens, it falls back on the first attempt whose bound holds at the nodes.
    fn bring_within_budget(&mut self, first: Candidate) -> Result<Candidate, Errors> {
        let has_parameters = !self.ranges.ends.is_empty();
        let is_of_use = |step: &Strictness| match step.halves {
            Some(Halving::Widest) => self.ranges.ends.len() > 1,
            _ => has_parameters || step.pieces > 1.0,
        };
        let mut stricter = STRICTER.into_iter().filter(is_of_use);
        let mut next = Some(first);
        let mut unproved = Vec::new();
        while let Some(candidate) = next {
            let is_over_budget = !candidate.is_within_budget();
            if !is_over_budget && self.holds_in_gaps(&candidate)? {
                return Ok(candidate);
            }
            if self.solver.machine.work.is_hurried() {
                return Err(vec![report::inaccurate(self.solver, None)]);
            }
            next = stricter.next().and_then(|strictness| self.refit(&candidate, strictness).ok());
            unproved.extend(is_over_budget.then_some(candidate));
        }
        let bounds = |last: &Candidate| last.parts.iter().map(|part| part.bounds).reduce(Bounds::max);
        let error = report::inaccurate(self.solver, unproved.last().and_then(bounds));
        for candidate in unproved {
            if has_parameters && self.holds_in_gaps(&candidate)? {
                return Ok(candidate);
            }
        }
        Err(vec![error])
    }

    /// Fits again the cells that are over the budget, or all if none is.
    fn refit(&mut self, old: &Candidate, strictness: Strictness) -> Result<Candidate, Errors> {
        let mut new = old.emptied();
        let is_any_over = !old.is_within_budget();
        for cell in old.split_by_cell() {
            let stays = is_any_over && cell.is_within_budget();
            new.append(if stays { cell } else { self.fit(strictness, Some(&cell.table))? });
        }
        Ok(new)
    }

    /// A table that follows the functions wherever they are enclosed. It takes the place of `old`, if that is given.
    fn fit(&mut self, strictness: Strictness, old: Option<&Table>) -> Result<Candidate, Errors> {
        let Self { solver, ranges, region, ends, outline, claims: Claims { cuts, .. }, .. } = *self;
        let most_fits = if ranges.ends.is_empty() { MOST_FITS_WITHOUT_PARAMETERS } else { MOST_FITS };
        for earlier_fits in 0..most_fits {
            progress::report("fitting", 0.0);
            let (checkpoints, stores_exact, pinned) = (&self.checkpoints, ends.stores_exact, &ends.pinned);
            let fit = |solver: &Solver| {
                let fitter = Fitter {
                    solver,
                    ranges,
                    checkpoints,
                    missed_pieces: &self.missed_pieces,
                    stores_exact,
                    pinned,
                    cuts,
                    outline,
                    strictness,
                };
                old.map_or_else(|| fitter.fit(), |old| fitter.refit(old))
            };
            let work = Work::of(solver.machine.work.allowance());
            let table = with_work(solver.problem, work, fit)
                .map_err(|error| vec![report::no_table(solver, error)])?;
            let parts = self.bound(&table);
            let misfits: Vec<&Point> = parts.iter().filter_map(|part| part.misfit.as_ref()).collect();
            let missed_pieces: Vec<Piece> =
                parts.iter().flat_map(|part| part.missed_pieces.clone()).collect();
            if misfits.is_empty() && missed_pieces.is_empty() {
                return Ok(Candidate { table, parts });
            }
            // With parameters the feature may be narrow in one of those, so checkpoints alone are tried first.
            if ranges.ends.is_empty() || earlier_fits > 0 {
                self.missed_pieces.extend(missed_pieces);
            }
            let stride = misfits.len().div_ceil(MOST_NEW_CHECKPOINTS).max(1);
            for point in misfits.iter().step_by(stride) {
                let enclosed = claims::at_point(solver, ranges, region, &self.inside(point));
                self.checkpoints.extend(enclosed.iter().map(|enclosed| Checkpoint::new(solver, enclosed)));
            }
        }
        Err(vec![report::inaccurate(solver, None)])
    }

    fn bound(&self, table: &Table) -> Vec<Bounded> {
        let stands_for_end = self.ends.stands_for_end;
        self.with_table_work(|solver| match &self.claims.boxes[..] {
            [enclosed] if self.ranges.ends.is_empty() => {
                vec![certify::at_point(solver, table, &[], enclosed, stands_for_end)]
            }
            boxes => certify::over_boxes(solver, self.region, table, boxes, stands_for_end),
        })
    }

    /// The `f64`s nearest a point that are neither ends of the ranges nor cuts.
    fn inside(&self, point: &[Ball]) -> Point {
        let inside = |(index, (value, [low, high])): (usize, (&Ball, &[f64; 2]))| {
            let nearest = value.to_f64().clamp(low.next_up(), high.next_down());
            let is_cut = self.claims.cuts.contains(&(index, nearest));
            Ball::new(if is_cut { nearest.next_up() } else { nearest }, PRECISIONS[0])
        };
        point.iter().zip(&self.ranges.rounded).enumerate().map(inside).collect()
    }

    /// The fallback: proves every claim in `t`, and the error bound, at each node of the table that lies in a gap.
    fn holds_in_gaps(&self, Candidate { table, parts }: &Candidate) -> Result<bool, Errors> {
        let Self { ranges, region, claims, ends, .. } = *self;
        let over_budget = gaps(table, parts);
        let is_in_gap = |point: &Point| claims.gaps().chain(&over_budget).any(|gap| gap.holds(point));
        let values = |node: &Point| node.iter().map(Ball::to_f64).collect::<Vec<_>>();
        let samples = claims.samples.iter().map(|sample| centre(&sample.sides));
        let nodes = samples.chain(fit::nodes(table)).filter(is_in_gap).map(|node| self.inside(&node));
        let nodes: Vec<Point> =
            nodes.filter(|node| table.cells.iter().any(|cell| cell.holds(&values(node)))).collect();
        let holds = |solver: &Solver, node: &Point| {
            let enclosed = claims::at_point(solver, ranges, region, node)?;
            let bounded = certify::at_point(solver, table, &values(node), &enclosed, ends.stands_for_end);
            Ok(bounded.bounds.keep(&table.promise))
        };
        self.with_table_work(|solver| {
            for (index, batch) in nodes.chunks(BATCH).enumerate() {
                progress::report("proving at the nodes", (index * BATCH) as f64 / nodes.len() as f64);
                let verdicts =
                    solver.each(batch, holds).into_iter().collect::<Result<Vec<bool>, Errors>>()?;
                if verdicts.contains(&false) {
                    return Ok(false);
                }
            }
            Ok(true)
        })
    }
}
