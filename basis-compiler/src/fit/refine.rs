//! Samples each planned cell in full, and gives it more terms, more pieces or a cut until it is good enough.

use basis_runtime::__v1::Axis;

use super::grid::{CONVERGED, Grid, terms_needed};
use super::pack::pack;
use super::partition::Partition;
use super::plan::{MOST_CELLS, Plan};
use super::sampling::{sample_at, sample_grid};
use super::tuning::refine::{MOST_ROUNDING_COST, MOST_SAMPLED_TERMS, SPARE_TERMS};
use super::{Cause, Checkpoint, Error, Fitter};
use crate::common::limits;
use crate::compiled::table::{Cell, Table, is_pinned};
use crate::solve::Point;

/// What to do with a sampled cell.
enum CellVerdict {
    Accept(Cell),
    Change(Change),
}

enum Change {
    /// Sample it again, with these axes.
    Resample(Vec<Axis>),
    /// Halve it along this parameter.
    Halve(usize),
}

impl Fitter<'_> {
    /// Finished cells that cover the boxes.
    pub(super) fn cells(&self, boxes: Vec<Vec<Axis>>, mut fresh: Partition) -> Result<Vec<Cell>, Error> {
        let problem = self.solver.problem;
        // Without parameters there is one node, and its sample is the whole table.
        if let ([], [checkpoint]) = (&problem.parameters[..], self.checkpoints) {
            let sample = sample_at(self.solver, &mut fresh, &Point::new(), &checkpoint.marks)?;
            let work = &self.solver.machine.work;
            let grid = Grid::new(&[], (problem, &self.outline.promise), fresh.sections(), vec![sample], work);
            return Ok(vec![pack(&grid, true)]);
        }

        let mut waiting = self.plan(boxes, &fresh)?;
        let mut cells = Vec::new();
        // The table's size: counted for the finished cells, and estimated for those that wait.
        let mut numbers = self.numbers_in_plans(&waiting);
        while let Some(mut plan) = waiting.pop() {
            if numbers > limits::TABLE_NUMBERS {
                break;
            } else if cells.len() + waiting.len() > MOST_CELLS {
                return Err(Cause::TooManyCells.into());
            }
            numbers -= self.numbers_in_cell(&plan.axes, &plan.partition);
            let next = match self.sample_and_judge(&mut plan)? {
                CellVerdict::Accept(cell) => {
                    numbers += cell.coefficients.len();
                    cells.push(cell);
                    continue;
                }
                CellVerdict::Change(Change::Resample(axes)) => vec![Plan { axes, ..plan }],
                CellVerdict::Change(Change::Halve(parameter)) => {
                    let halves = self.halve(&plan.axes, parameter)?;
                    self.plan(halves.into(), &fresh)?
                }
            };
            numbers += self.numbers_in_plans(&next);
            waiting.extend(next);
        }
        if numbers > limits::TABLE_NUMBERS { Err(Cause::TooManyNumbers(numbers).into()) } else { Ok(cells) }
    }

    fn sample_and_judge(&self, plan: &mut Plan) -> Result<CellVerdict, Error> {
        let grid = sample_grid(self.solver, self.ranges, &mut plan.partition, &plan.axes, None)?;
        let costs = grid.costs();
        let change =
            self.change_for_convergence(&grid, &costs).or_else(|| self.change_for_rounding(&grid, &costs));
        if let Some(change) = change {
            return Ok(CellVerdict::Change(change));
        }
        let may_mirror = self.outline.domain.is_none();
        let mut table = self.outline.with_cells(vec![pack(&grid, may_mirror)]);
        Ok(match self.change_for_checkpoints(&table, plan)? {
            Some(change) => CellVerdict::Change(change),
            None => CellVerdict::Accept(table.cells.remove(0)),
        })
    }

    /// What a cell must change for its series in the parameters to converge, if anything.
    fn change_for_convergence(&self, grid: &Grid, costs: &[f64]) -> Option<Change> {
        let mut axes = grid.axes.clone();
        for parameter in self.varying(&axes) {
            let needed = terms_needed(&grid.profile(costs, parameter), CONVERGED);
            if needed > MOST_SAMPLED_TERMS {
                return Some(Change::Halve(parameter));
            } else if needed > axes[parameter].terms {
                axes[parameter].terms = needed + SPARE_TERMS;
            }
        }
        (axes != grid.axes).then_some(Change::Resample(axes))
    }

    /// Halves the axis that is most to blame, if `new` would round too much when it collapses the cell.
    fn change_for_rounding(&self, grid: &Grid, costs: &[f64]) -> Option<Change> {
        // The estimate gives a term of degree n a relative error of n·ε.
        let rounding = |parameter: usize| {
            let by_degree = grid.profile(costs, parameter).into_iter().zip(0..);
            by_degree.map(|(cost, degree)| cost * f64::from(degree) * f64::EPSILON).sum::<f64>()
        };
        let worst = self.halvable().max_by(|&a, &b| rounding(a).total_cmp(&rounding(b)))?;
        let total: f64 = self.halvable().map(rounding).sum();
        (total * self.strictness.cells > MOST_ROUNDING_COST).then_some(Change::Halve(worst))
    }

    /// What a table of one cell must change to pass through the checkpoints in it, if anything.
    fn change_for_checkpoints(&self, table: &Table, plan: &mut Plan) -> Result<Option<Change>, Error> {
        let is_missed = |checkpoint: &&Checkpoint| {
            !plan.axes.iter().any(is_pinned)
                && table.cells[0].holds(&checkpoint.values)
                && !checkpoint.is_met_by(&table.collapse(&checkpoint.values), table.promise.budget())
        };
        let missed: Vec<&Checkpoint> = self.checkpoints.iter().filter(is_missed).collect();
        if missed.is_empty() {
            return Ok(None);
        }
        // Sampling at a checkpoint halves each piece that misses one of its marks.
        let pieces_before = plan.partition.len();
        for checkpoint in missed {
            sample_at(self.solver, &mut plan.partition, &checkpoint.point(), &checkpoint.marks)?;
        }
        if plan.partition.len() > pieces_before {
            return Ok(Some(Change::Resample(plan.axes.clone())));
        }
        // No piece was halved, so what the table missed is narrow in a parameter rather than in `t`.
        let fraction = |index: &usize| self.fraction_of_range(&plan.axes, *index);
        let widest = self.varying(&plan.axes).into_iter().max_by(|a, b| fraction(a).total_cmp(&fraction(b)));
        Ok(widest.map(Change::Halve))
    }
}
