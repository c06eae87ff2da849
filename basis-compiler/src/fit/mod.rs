//! Fits the solved functions with polynomials in `t` whose coefficients are Chebyshev series in the parameters.

mod axes;
mod chebyshev;
mod grid;
mod landmark;
mod one_piece;
mod pack;
mod partition;
mod rough;
mod sampling;

use std::cmp::Ordering;

use basis_core::__compiler::shared_tails;
use basis_core::__v1::Axis;

use crate::limits;
use crate::number::Ball;
use crate::solve::{Failure, Point, Ranges, Solver};
use crate::table::{Cell, Table, is_pinned};
use axes::{axis, origins, parameter_at};
use grid::{CONVERGED, Grid, PLANNED, terms_needed};
pub(crate) use landmark::Landmark;
use partition::Partition;
pub(crate) use sampling::nodes;
use sampling::{sample_at, sample_grid};

/// The nodes on a line that probes how many terms an axis needs.
const PROBE: usize = 14;
const MOST_TERMS: usize = 44;
const MOST_CELLS: usize = 256;
/// What the rounding of `new`'s sums may take of the budget, by a rough estimate.
const ROUNDING: f64 = 0.8;

/// Why there is no table, and about where.
pub(crate) struct Error {
    pub point: Point,
    pub cause: Cause,
}

pub(crate) enum Cause {
    Failure(Failure),
    TooManyPieces,
    /// The series in this parameter does not converge.
    Diverges(usize),
    TooManyNumbers(usize),
    TooManyCells,
}

impl From<Cause> for Error {
    fn from(cause: Cause) -> Self {
        Self { point: Point::new(), cause }
    }
}

pub(crate) struct Fitter<'a> {
    pub solver: &'a Solver<'a>,
    pub ranges: &'a Ranges,
    pub landmarks: &'a [Landmark],
    /// Whether the values at each exact end of the domain are stored, rather than those at the nearest `f64`.
    pub stores_exact: [bool; 2],
    /// For each parameter, the ends whose nearest `f64` gets a cell of its own, with the functions at the exact end.
    pub pinned: &'a [[bool; 2]],
    /// The parameters and values at which the formulas degenerate. No node may lie there.
    pub cuts: &'a [(usize, f64)],
    /// The table's parts that do not depend on the fit. Its cells are ignored.
    pub outline: &'a Table,
    pub strictness: Strictness,
}

/// Divides the limits on conditioning. Above 1, pieces or cells are smaller, and so are rounding errors.
#[derive(Clone, Copy)]
pub(crate) struct Strictness {
    pub pieces: f64,
    pub cells: f64,
    /// The axis along which a cell that is fitted again is halved in any case.
    pub halves: Option<Halving>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Halving {
    MostTerms,
    /// The one that holds most of its range. Even a linear parameter adds rounding in proportion to its width.
    Widest,
}

/// A cell that is yet to be sampled in full.
struct Plan {
    axes: Vec<Axis>,
    partition: Partition,
}

impl Fitter<'_> {
    pub(crate) fn fit(&self) -> Result<Table, Error> {
        let fresh = self.fresh_partition();
        let mut table = self.outline.with_cells(self.cells(self.first_boxes(&fresh), fresh)?);
        // The run time takes the first cell that holds the parameters.
        table
            .cells
            .sort_by_key(|cell| std::cmp::Reverse(cell.axes.iter().filter(|axis| is_pinned(axis)).count()));
        // Common tails loosen the error bound, so a table that has none to gain from forbids them.
        let shares = |cell: &Cell| {
            let functions = table.collapse(&cell.axes.iter().map(|axis| axis.centre).collect::<Vec<_>>());
            (0..3).any(|order| shared_tails(&functions, order).is_some())
        };
        table.shape.may_share &= table.parameters.is_empty() || table.cells.iter().any(shares);
        Ok(table)
    }

    /// A table for the same parameters as one of a single cell.
    pub(crate) fn refit(&self, old: &Table) -> Result<Table, Error> {
        let axes = &old.cells[0].axes;
        let by_terms = self.strictness.halves == Some(Halving::MostTerms);
        let size = |index: &usize| (by_terms.then_some(axes[*index].terms), self.share(axes, *index));
        let longest = self.halvable().max_by(|a, b| size(a).partial_cmp(&size(b)).unwrap_or(Ordering::Equal));
        let whole = self.with_first_terms(axes.iter().copied());
        let boxes =
            match longest.filter(|&index| self.strictness.halves.is_some() && !is_pinned(&axes[index])) {
                Some(parameter) => self.halve(&whole, parameter)?.into(),
                None => vec![whole],
            };
        Ok(old.with_cells(self.cells(boxes, self.fresh_partition())?))
    }

    fn fresh_partition(&self) -> Partition {
        Partition::new(self.solver.problem, self.ranges.promise(), self.stores_exact, self.strictness.pieces)
    }

    /// The axes, with as many terms as a polynomial needs, or as a probe takes.
    fn with_first_terms(&self, axes: impl Iterator<Item = Axis>) -> Vec<Axis> {
        let problem = self.solver.problem;
        let first = |(index, old): (usize, Axis)| {
            let own = problem.parameters[index].degree.map_or(PROBE, |degree| degree + 1);
            axis(old.range, old.origin, problem.group.terms(index).unwrap_or(own))
        };
        axes.enumerate().map(first).collect()
    }

    /// Halving each member of a group would make the 2ⁿ cells that the group is there to avoid.
    fn halvable(&self) -> impl Iterator<Item = usize> {
        (0..self.ranges.ends.len()).filter(|&index| self.solver.problem.group.slice_of(index).is_none())
    }

    /// The share of a parameter's range that a cell holds.
    fn share(&self, axes: &[Axis], parameter: usize) -> f64 {
        let ([low, high], [start, end]) = (axes[parameter].range, self.ranges.rounded[parameter]);
        (high - low) / (end - start)
    }

    fn cells(&self, boxes: Vec<Vec<Axis>>, mut fresh: Partition) -> Result<Vec<Cell>, Error> {
        let problem = self.solver.problem;
        // Without parameters there is one node, and its sample is the whole table.
        if let ([], [landmark]) = (&problem.parameters[..], self.landmarks) {
            let sample = sample_at(self.solver, &mut fresh, &Point::new(), &landmark.marks)?;
            let grid = Grid::new(
                &[],
                (problem, &self.outline.promise),
                fresh.spans(),
                vec![sample],
                &self.solver.machine.work,
            );
            return Ok(vec![pack::pack(&grid, true)]);
        }

        // Probing is cheap, so the whole table is planned, and its size known, before any cell is sampled.
        let mut waiting = self.plan(boxes, &fresh)?;
        let mut cells = Vec::new();
        let estimate = |plan: &Plan| self.estimate(&plan.axes, &plan.partition);
        let mut numbers: usize = waiting.iter().map(estimate).sum();
        while let Some(mut plan) = waiting.pop() {
            if numbers > limits::TABLE_NUMBERS {
                break;
            } else if cells.len() + waiting.len() > MOST_CELLS {
                return Err(Cause::TooManyCells.into());
            }
            numbers -= estimate(&plan);
            let grid = sample_grid(self.solver, self.ranges, &mut plan.partition, &plan.axes, None)?;
            let change = match self.improve(&grid) {
                Some(change) => change,
                None => {
                    let mut table =
                        self.outline.with_cells(vec![pack::pack(&grid, self.outline.domain.is_none())]);
                    let Some(change) = self.meet_landmarks(&table, &mut plan)? else {
                        numbers += table.cells[0].coefficients.len();
                        cells.append(&mut table.cells);
                        continue;
                    };
                    change
                }
            };
            let next = match change {
                Change::Resample(axes) => vec![Plan { axes, ..plan }],
                Change::Halve(parameter) => self.plan(self.halve(&plan.axes, parameter)?.into(), &fresh)?,
            };
            numbers += next.iter().map(estimate).sum::<usize>();
            waiting.extend(next);
        }
        if numbers > limits::TABLE_NUMBERS { Err(Cause::TooManyNumbers(numbers).into()) } else { Ok(cells) }
    }

    /// The whole box, in the parts that are to have cells of their own.
    fn first_boxes(&self, fresh: &Partition) -> Vec<Vec<Axis>> {
        let whole = self.with_first_terms(self.ranges.rounded.iter().map(|&range| axis(range, None, 1)));
        let mut boxes = self.around_one_piece(whole, fresh);
        for &(parameter, value) in self.cuts {
            let cut = |axes: Vec<Axis>| match axes[parameter] {
                Axis { range: [low, high], terms, .. } if low < value && value < high => {
                    [[low, value], [value, high]]
                        .map(|range| {
                            [&axes[..parameter], &[axis(range, None, terms)], &axes[parameter + 1..]].concat()
                        })
                        .into()
                }
                _ => vec![axes],
            };
            boxes = boxes.into_iter().flat_map(cut).collect();
        }
        for (index, end) in (0..self.pinned.len()).flat_map(|index| [(index, 0), (index, 1)]) {
            let value = self.ranges.rounded[index][end];
            let on_edge =
                boxes.iter().filter(|axes| self.pinned[index][end] && axes[index].range[end] == value);
            let pin = |axes: &Vec<Axis>| {
                [&axes[..index], &[axis([value; 2], None, 1)], &axes[index + 1..]].concat()
            };
            boxes.extend(on_edge.map(pin).collect::<Vec<_>>());
        }
        boxes
    }

    /// The nonlinear parameters that vary in a cell.
    fn varying(&self, axes: &[Axis]) -> Vec<usize> {
        self.solver
            .problem
            .nonlinear_parameters()
            .into_iter()
            .filter(|&index| !is_pinned(&axes[index]))
            .collect()
    }

    /// What a table of one cell must change to pass through the landmarks in it, if anything.
    fn meet_landmarks(&self, table: &Table, plan: &mut Plan) -> Result<Option<Change>, Error> {
        let pieces = plan.partition.len();
        let is_missed = |landmark: &&Landmark| {
            !plan.axes.iter().any(is_pinned)
                && table.cells[0].holds(&landmark.values)
                && !landmark.is_met_by(&table.collapse(&landmark.values))
        };
        let missed: Vec<&Landmark> = self.landmarks.iter().filter(is_missed).collect();
        for landmark in &missed {
            sample_at(self.solver, &mut plan.partition, &landmark.point(), &landmark.marks)?;
        }
        if plan.partition.len() > pieces {
            return Ok(Some(Change::Resample(plan.axes.clone())));
        }
        // The pieces were right, so the feature is narrow in a parameter.
        let share = |index: &usize| self.share(&plan.axes, *index);
        let widest = self.varying(&plan.axes).into_iter().max_by(|a, b| share(a).total_cmp(&share(b)));
        Ok(widest.filter(|_| !missed.is_empty()).map(Change::Halve))
    }

    /// About how many numbers a cell will hold, once its series are cut short and mirrored.
    fn estimate(&self, axes: &[Axis], partition: &Partition) -> usize {
        axes.iter().map(|axis| axis.terms).product::<usize>()
            * partition.len()
            * self.solver.problem.functions.len()
            * 4
    }

    /// Cuts boxes into cells whose series should converge. They come out in the order for popping.
    fn plan(&self, mut waiting: Vec<Vec<Axis>>, fresh: &Partition) -> Result<Vec<Plan>, Error> {
        let mut plans = Vec::new();
        'boxes: while let Some(mut axes) = waiting.pop() {
            if plans.len() + waiting.len() > MOST_CELLS {
                return Err(Cause::TooManyCells.into());
            }
            let mut partition = fresh.clone();
            for parameter in self.varying(&axes) {
                let mut best = (usize::MAX, axes[parameter]);
                for origin in origins(axes[parameter].range) {
                    axes[parameter] = axis(axes[parameter].range, origin, PROBE);
                    let needed = self.probe(&mut partition, &axes, parameter)?;
                    best = if needed <= best.0 { (needed, axes[parameter]) } else { best };
                }
                axes[parameter] = Axis { terms: best.0.min(MOST_TERMS), ..best.1 };
                let numbers = self.estimate(&axes, &partition)
                    + plans
                        .iter()
                        .map(|plan: &Plan| self.estimate(&plan.axes, &plan.partition))
                        .sum::<usize>();
                if numbers > 2 * limits::TABLE_NUMBERS {
                    return Err(Cause::TooManyNumbers(numbers).into());
                }
                // The estimate errs high for entire functions, whose series fall ever faster.
                if best.0 > MOST_TERMS + 2 {
                    waiting.extend(self.halve(&axes, parameter)?);
                    continue 'boxes;
                }
            }
            plans.push(Plan { axes, partition });
        }
        Ok(plans)
    }

    /// The number of terms that one axis needs, judged on lines near opposite edges of the box.
    fn probe(&self, partition: &mut Partition, axes: &[Axis], parameter: usize) -> Result<usize, Error> {
        let mut line = axes.to_vec();
        line.iter_mut()
            .enumerate()
            .filter(|(index, _)| *index != parameter)
            .for_each(|(_, axis)| axis.terms = 1);
        let mut needed = 0;
        for &side in &[0.998, -0.998][..axes.len().min(2)] {
            let grid = sample_grid(self.solver, self.ranges, partition, &line, Some(side))?;
            needed = needed.max(terms_needed(&grid.profile(&grid.loads(), parameter), PLANNED));
        }
        Ok(needed)
    }

    fn halve(&self, axes: &[Axis], parameter: usize) -> Result<[Vec<Axis>; 2], Error> {
        let Axis { range: [low, high], origin, centre, terms, .. } = axes[parameter];
        let whole = self.ranges.rounded[parameter];
        if high - low < (whole[1] - whole[0]) * 1e-7 && origin.is_none() || high - low < 1e-13 * centre.abs()
        {
            let point = axes.iter().map(|axis| Ball::new(axis.centre, 127)).collect();
            return Err(Error { point, cause: Cause::Diverges(parameter) });
        }
        Ok([[low, centre], [centre, high]].map(|range| {
            let mut axes = axes.to_vec();
            axes[parameter] = axis(range, origin, terms);
            axes
        }))
    }

    /// What a sampled cell still lacks, if anything.
    fn improve(&self, grid: &Grid) -> Option<Change> {
        let (loads, mut axes) = (grid.loads(), grid.axes.clone());
        for parameter in self.varying(&axes) {
            let needed = terms_needed(&grid.profile(&loads, parameter), CONVERGED);
            if needed > MOST_TERMS + 4 {
                return Some(Change::Halve(parameter));
            } else if needed > axes[parameter].terms {
                axes[parameter].terms = needed + 2;
            }
        }
        if axes != grid.axes {
            return Some(Change::Resample(axes));
        }
        // Collapsing the table rounds each term, and the more so the higher its degree.
        let rounding = |parameter: usize| {
            grid.profile(&loads, parameter)
                .iter()
                .zip(0..)
                .map(|(load, degree)| load * f64::from(degree) * f64::EPSILON)
                .sum::<f64>()
        };
        let (worst, total) = (
            self.halvable().max_by(|&a, &b| rounding(a).total_cmp(&rounding(b)))?,
            self.halvable().map(rounding).sum::<f64>(),
        );
        (total * self.strictness.cells > ROUNDING).then_some(Change::Halve(worst))
    }
}

enum Change {
    Resample(Vec<Axis>),
    Halve(usize),
}
