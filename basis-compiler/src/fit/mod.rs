//! Fits the solved functions with polynomials in `t` whose coefficients are Chebyshev series in the parameters.

mod axes;
mod chebyshev;
mod grid;
mod one_piece;
mod pack;
mod partition;
mod rough;
mod sampling;

use basis_core::__v1::{Axis, Shape, Table};
use basis_core::{Claim, Functions, Parameter};

use crate::limits;
use crate::number::{Ball, Number};
use crate::solve::Ranges;
use crate::solve::{Point, Solver};
use crate::verify::{Model, Singularity};
pub(crate) use axes::parameter_at;
use axes::{axis, origins};
pub(crate) use chebyshev::to_chebyshev;
pub(crate) use grid::positions;
use grid::{CONVERGED, Grid, PLANNED, terms_needed};
pub(crate) use pack::Packed;
use partition::Partition;
pub(crate) use partition::{Setback, end_series};
use sampling::{NODE_GOAL, sample_at, sample_grid};

/// The nodes on a line that probes how many terms an axis needs.
const PROBE: usize = 14;
const MOST_TERMS: usize = 44;
const MOST_CELLS: usize = 256;

/// A [`Table`] that owns its numbers.
#[derive(Clone)]
pub(crate) struct Approximation {
    pub shape: Shape,
    pub parameters: Vec<Parameter>,
    pub cells: Vec<Packed>,
}

impl Approximation {
    pub(crate) fn with_table<T>(&self, task: impl FnOnce(Table) -> T) -> T {
        task(Table {
            shape: self.shape,
            parameters: &self.parameters,
            cells: &self.cells.iter().map(Packed::view).collect::<Vec<_>>(),
        })
    }

    /// The functions for parameters in the closed ranges, just as generated code makes them.
    pub(crate) fn collapse(&self, values: &[f64]) -> Functions {
        self.with_table(|table| table.collapse(values))
    }
}

/// Why there is no table.
pub(crate) enum Obstacle {
    At(Point, Setback),
    Singular(Singularity),
    /// The series in this parameter does not converge about this point.
    Diverges {
        parameter: usize,
        near: Point,
    },
    TooLarge {
        numbers: usize,
    },
}

/// A point at which the claims were proved, with the models that proved them.
pub(crate) struct Anchor {
    pub point: Point,
    pub models: Vec<Model>,
}

pub(crate) struct Fitter<'a> {
    pub solver: &'a Solver<'a>,
    pub ranges: &'a Ranges,
    pub anchors: &'a [Anchor],
    pub leniency: Leniency,
}

/// Scales the limits on conditioning. Below 1, pieces or cells are smaller, and so are rounding errors.
#[derive(Clone, Copy)]
pub(crate) struct Leniency {
    pub pieces: f64,
    pub cells: f64,
}

/// A cell that is yet to be sampled in full.
struct Plan {
    axes: Vec<Axis>,
    partition: Partition,
}

impl Fitter<'_> {
    pub(crate) fn fit(&self) -> Result<Approximation, Obstacle> {
        let problem = self.solver.problem;
        let [nonnegative, sum_to_one] =
            [Claim::Nonnegative, Claim::PartitionOfUnity].map(|claim| problem.claim_place(claim).is_some());
        // The bound over a linear range does not look at each parameter value, as sharing would need.
        let may_share = problem.parameters.is_empty()
            || !problem.parameters.iter().all(|parameter| parameter.is_linear());
        let shape = Shape {
            count: problem.functions.len(),
            domain: self.ranges.domain,
            nonnegative,
            sum_to_one,
            may_share,
        };
        Ok(Approximation { shape, parameters: self.ranges.parameters.clone(), cells: self.cells()? })
    }

    fn cells(&self) -> Result<Vec<Packed>, Obstacle> {
        let problem = self.solver.problem;
        let terms =
            problem.parameters.iter().map(|parameter| parameter.degree.map_or(PROBE, |degree| degree + 1));
        let whole: Vec<Axis> =
            self.ranges.rounded.iter().zip(terms).map(|(&range, terms)| axis(range, None, terms)).collect();
        let fresh = Partition::new(self.ranges.domain, self.has_exact_ends(), self.leniency.pieces);

        // Without parameters the anchor is the one node, so its sample is the whole table.
        if let ([], [anchor]) = (&whole[..], self.anchors) {
            let (mut partition, landmarks) = (fresh, partition::landmarks(problem, &anchor.models));
            let (sample, _) = sample_at(self.solver, &mut partition, &anchor.point, &landmarks)?;
            let (count, work) = (problem.functions.len(), &self.solver.machine.work);
            return Ok(vec![pack::pack(&Grid::new(&[], &[], partition.spans(), count, vec![sample], work))]);
        }

        // Probing is cheap, so the whole table is planned, and its size known, before any cell is sampled.
        let (mut waiting, mut cells) = (self.plan(self.around_one_piece(whole, &fresh), &fresh)?, Vec::new());
        let estimate = |plan: &Plan| self.estimate(&plan.axes, &plan.partition);
        let mut numbers: usize = waiting.iter().map(estimate).sum();
        while let Some(mut plan) = waiting.pop() {
            if numbers > limits::TABLE_NUMBERS || cells.len() + waiting.len() > MOST_CELLS {
                return Err(Obstacle::TooLarge { numbers });
            }
            numbers -= estimate(&plan);
            let grid = sample_grid(self.solver, &mut plan.partition, &plan.axes, None)?;
            let next = match self.improve(&grid) {
                None => {
                    cells.push(pack::pack(&grid));
                    numbers += cells[cells.len() - 1].coefficients.len();
                    continue;
                }
                Some(Change::Lengthen(axes)) => vec![Plan { axes, ..plan }],
                Some(Change::Halve(parameter)) => {
                    let halves = self.halve(&plan.axes, parameter)?;
                    self.plan(halves.into(), &fresh)?
                }
            };
            numbers += next.iter().map(estimate).sum::<usize>();
            waiting.extend(next);
        }
        if numbers > limits::TABLE_NUMBERS { Err(Obstacle::TooLarge { numbers }) } else { Ok(cells) }
    }

    /// About how many numbers a cell will hold, once its series are cut short and mirrored.
    fn estimate(&self, axes: &[Axis], partition: &Partition) -> usize {
        axes.iter().map(|axis| axis.terms).product::<usize>()
            * partition.len()
            * self.solver.problem.functions.len()
            * 4
    }

    /// Whether the values at the exact ends of the domain can stand for those at the nearest `f64`s.
    fn has_exact_ends(&self) -> bool {
        let problem = self.solver.problem;
        self.anchors.iter().all(|anchor| {
            let Ok(solution) = self.solver.solve(&anchor.point, NODE_GOAL) else { return true };
            (0..2).all(|end| {
                let [Ok(exact), Ok(rounded)] =
                    [true, false].map(|exact| end_series(problem, &solution.evaluator, end, exact))
                else {
                    return true;
                };
                exact
                    .iter()
                    .zip(rounded)
                    .all(|(exact, rounded)| exact[0].sub(&rounded[0]).magnitude() <= 5.0 * f64::EPSILON)
            })
        })
    }

    /// Cuts boxes into cells whose series should converge. They come out in the order for popping.
    fn plan(&self, mut waiting: Vec<Vec<Axis>>, fresh: &Partition) -> Result<Vec<Plan>, Obstacle> {
        let mut plans = Vec::new();
        'boxes: while let Some(mut axes) = waiting.pop() {
            if plans.len() + waiting.len() > MOST_CELLS {
                return Err(Obstacle::TooLarge { numbers: usize::MAX });
            }
            let mut partition = self.through_landmarks(fresh, &axes)?;
            for parameter in self.solver.problem.nonlinear_parameters() {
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
                    return Err(Obstacle::TooLarge { numbers });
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

    /// A partition that resolves whatever the proofs found at the anchors in this box.
    fn through_landmarks(&self, fresh: &Partition, axes: &[Axis]) -> Result<Partition, Obstacle> {
        let mut partition = fresh.clone();
        let is_inside = |anchor: &&Anchor| {
            axes.iter()
                .zip(&anchor.point)
                .all(|(axis, value)| (axis.range[0]..=axis.range[1]).contains(&value.to_f64()))
        };
        for anchor in self.anchors.iter().filter(is_inside) {
            sample_at(
                self.solver,
                &mut partition,
                &anchor.point,
                &partition::landmarks(self.solver.problem, &anchor.models),
            )?;
        }
        Ok(partition)
    }

    /// The number of terms that one axis needs, judged on lines near opposite edges of the box.
    fn probe(&self, partition: &mut Partition, axes: &[Axis], parameter: usize) -> Result<usize, Obstacle> {
        let mut line = axes.to_vec();
        line.iter_mut()
            .enumerate()
            .filter(|(index, _)| *index != parameter)
            .for_each(|(_, axis)| axis.terms = 1);
        let mut needed = 0;
        for &side in &[0.998, -0.998][..axes.len().min(2)] {
            let grid = sample_grid(self.solver, partition, &line, Some(side))?;
            needed = needed.max(terms_needed(&grid.profile(&grid.loads(), parameter), PLANNED));
        }
        Ok(needed)
    }

    fn halve(&self, axes: &[Axis], parameter: usize) -> Result<[Vec<Axis>; 2], Obstacle> {
        let Axis { range: [low, high], origin, centre, terms, .. } = axes[parameter];
        let whole = self.ranges.rounded[parameter];
        if high - low < (whole[1] - whole[0]) * 1e-7 && origin.is_none() || high - low < 1e-13 * centre.abs()
        {
            return Err(Obstacle::Diverges {
                parameter,
                near: axes.iter().map(|axis| Ball::new(axis.centre, 127)).collect(),
            });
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
        for parameter in self.solver.problem.nonlinear_parameters() {
            let needed = terms_needed(&grid.profile(&loads, parameter), CONVERGED);
            if needed > MOST_TERMS + 4 {
                return Some(Change::Halve(parameter));
            } else if needed > axes[parameter].terms {
                axes[parameter].terms = needed + 2;
            }
        }
        if axes != grid.axes {
            return Some(Change::Lengthen(axes));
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
            (0..axes.len()).max_by(|&a, &b| rounding(a).total_cmp(&rounding(b)))?,
            (0..axes.len()).map(rounding).sum::<f64>(),
        );
        (total > 0.8 * self.leniency.cells).then_some(Change::Halve(worst))
    }
}

enum Change {
    Lengthen(Vec<Axis>),
    Halve(usize),
}
