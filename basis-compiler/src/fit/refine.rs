//! Samples each planned cell in full, and gives it more terms, more pieces or a cut until it is good enough.

use basis_runtime::__v1::Axis;

use super::grid::{CONVERGED, Grid, terms_needed};
use super::pack::pack;
use super::partition::Partition;
use super::plan::{MOST_CELLS, MOST_TERMS, Plan};
use super::sampling::{sample_at, sample_grid};
use super::{Cause, Error, Fitter, Landmark};
use crate::common::limits;
use crate::compiled::table::{Cell, Table, is_pinned};
use crate::solve::Point;

// The numbers below are tuned choices.

/// A sampled cell is halved if an axis needs more terms than this.
const MOST_SAMPLED_TERMS: usize = MOST_TERMS + 4;
/// An axis that is sampled again gets this many terms more than it seems to need.
const SPARE_TERMS: usize = 2;
/// A cell is halved if the estimated cost of the rounding in `new` is over this.
const MOST_ROUNDING_COST: f64 = 0.8;

/// What to do with a sampled cell.
enum Verdict {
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
        if let ([], [landmark]) = (&problem.parameters[..], self.landmarks) {
            let sample = sample_at(self.solver, &mut fresh, &Point::new(), &landmark.marks)?;
            let work = &self.solver.machine.work;
            let grid = Grid::new(&[], (problem, &self.outline.promise), fresh.spans(), vec![sample], work);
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
                Verdict::Accept(cell) => {
                    numbers += cell.coefficients.len();
                    cells.push(cell);
                    continue;
                }
                Verdict::Change(Change::Resample(axes)) => vec![Plan { axes, ..plan }],
                Verdict::Change(Change::Halve(parameter)) => {
                    let halves = self.halve(&plan.axes, parameter)?;
                    self.plan(halves.into(), &fresh)?
                }
            };
            numbers += self.numbers_in_plans(&next);
            waiting.extend(next);
        }
        if numbers > limits::TABLE_NUMBERS { Err(Cause::TooManyNumbers(numbers).into()) } else { Ok(cells) }
    }

    fn sample_and_judge(&self, plan: &mut Plan) -> Result<Verdict, Error> {
        let grid = sample_grid(self.solver, self.ranges, &mut plan.partition, &plan.axes, None)?;
        let costs = grid.costs();
        let change =
            self.change_for_convergence(&grid, &costs).or_else(|| self.change_for_rounding(&grid, &costs));
        if let Some(change) = change {
            return Ok(Verdict::Change(change));
        }
        let may_mirror = self.outline.domain.is_none();
        let mut table = self.outline.with_cells(vec![pack(&grid, may_mirror)]);
        Ok(match self.change_for_landmarks(&table, plan)? {
            Some(change) => Verdict::Change(change),
            None => Verdict::Accept(table.cells.remove(0)),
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

    /// What a table of one cell must change to pass through the landmarks in it, if anything.
    fn change_for_landmarks(&self, table: &Table, plan: &mut Plan) -> Result<Option<Change>, Error> {
        let is_missed = |landmark: &&Landmark| {
            !plan.axes.iter().any(is_pinned)
                && table.cells[0].holds(&landmark.values)
                && !landmark.is_met_by(&table.collapse(&landmark.values), table.promise.budget())
        };
        let missed: Vec<&Landmark> = self.landmarks.iter().filter(is_missed).collect();
        if missed.is_empty() {
            return Ok(None);
        }
        // Sampling at a landmark halves each piece that misses one of its marks.
        let pieces_before = plan.partition.len();
        for landmark in missed {
            sample_at(self.solver, &mut plan.partition, &landmark.point(), &landmark.marks)?;
        }
        if plan.partition.len() > pieces_before {
            return Ok(Some(Change::Resample(plan.axes.clone())));
        }
        // No piece was halved, so what the table missed is narrow in a parameter rather than in `t`.
        let share = |index: &usize| self.share_of_range(&plan.axes, *index);
        let widest = self.varying(&plan.axes).into_iter().max_by(|a, b| share(a).total_cmp(&share(b)));
        Ok(widest.map(Change::Halve))
    }
}
