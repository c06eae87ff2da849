//! Estimates how many terms each axis of a box needs, from samples along single lines through it.
//!
//! That is far cheaper than sampling the whole grid, so a table that is too large is refused early.

use basis_runtime::__v1::Axis;

use super::axes::{axis, origins};
use super::grid::{PLANNED, terms_needed};
use super::partition::Partition;
use super::sampling::sample_grid;
pub(super) use super::tuning::plan::{MOST_CELLS, MOST_TERMS, PROBE_TERMS};
use super::tuning::plan::{MOST_PROBED_TERMS, PROBE_SIDES, TYPICAL_POWERS};
use super::{Cause, Error, Fitter};
use crate::common::limits;

/// A cell that is yet to be sampled in full.
pub(super) struct Plan {
    pub axes: Vec<Axis>,
    pub partition: Partition,
}

impl Fitter<'_> {
    /// Halves the boxes until their series should converge, and sets the terms and the origin of each axis.
    ///
    /// Both lists are used as stacks, so popping the plans gives them in the order of the boxes.
    pub(super) fn plan(&self, mut waiting: Vec<Vec<Axis>>, fresh: &Partition) -> Result<Vec<Plan>, Error> {
        let mut plans = Vec::new();
        'boxes: while let Some(mut axes) = waiting.pop() {
            if plans.len() + waiting.len() > MOST_CELLS {
                return Err(Cause::TooManyCells.into());
            }
            let mut partition = fresh.clone();
            for parameter in self.varying(&axes) {
                let needed = self.choose_axis(&mut partition, &mut axes, parameter)?;
                let numbers = self.numbers_in_cell(&axes, &partition) + self.numbers_in_plans(&plans);
                if numbers > 2 * limits::TABLE_NUMBERS {
                    return Err(Cause::TooManyNumbers(numbers).into());
                }
                if needed > MOST_PROBED_TERMS {
                    waiting.extend(self.halve(&axes, parameter)?);
                    continue 'boxes;
                }
            }
            plans.push(Plan { axes, partition });
        }
        Ok(plans)
    }

    /// Makes one axis plain or logarithmic, whichever needs fewer terms, and returns how many that is.
    fn choose_axis(
        &self,
        partition: &mut Partition,
        axes: &mut [Axis],
        parameter: usize,
    ) -> Result<usize, Error> {
        let mut fewest = usize::MAX;
        let mut best = axes[parameter];
        for origin in origins(axes[parameter].range) {
            axes[parameter] = axis(axes[parameter].range, origin, PROBE_TERMS);
            let needed = self.probe(partition, axes, parameter)?;
            if needed <= fewest {
                fewest = needed;
                best = axes[parameter];
            }
        }
        axes[parameter] = Axis { terms: fewest.min(MOST_TERMS), ..best };
        Ok(fewest)
    }

    /// The number of terms that one axis needs, judged on lines near opposite edges of the box.
    fn probe(&self, partition: &mut Partition, axes: &[Axis], parameter: usize) -> Result<usize, Error> {
        let mut line: Vec<Axis> = axes.iter().map(|&axis| Axis { terms: 1, ..axis }).collect();
        line[parameter] = axes[parameter];
        let mut needed = 0;
        // With one parameter there is only one line.
        for &side in &PROBE_SIDES[..axes.len().min(2)] {
            let grid = sample_grid(self.solver, self.ranges, partition, &line, Some(side))?;
            let profile = grid.profile(&grid.costs(), parameter);
            needed = needed.max(terms_needed(&profile, PLANNED));
        }
        Ok(needed)
    }

    /// About how many numbers a cell will hold.
    pub(super) fn numbers_in_cell(&self, axes: &[Axis], partition: &Partition) -> usize {
        let terms: usize = axes.iter().map(|axis| axis.terms).product();
        terms * partition.len() * self.solver.problem.functions.len() * TYPICAL_POWERS
    }

    pub(super) fn numbers_in_plans(&self, plans: &[Plan]) -> usize {
        plans.iter().map(|plan| self.numbers_in_cell(&plan.axes, &plan.partition)).sum()
    }
}
