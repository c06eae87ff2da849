//! Holds a finished table against the exact functions.

use basis_core::{Functions, Grade};

use super::BUDGET;
use super::accuracy::Truth;
use super::anchors::{Anchors, PROOF_GOAL};
use super::linear_range::bounds_over_cell;
use super::singular::between;
use crate::fit::{Approximation, parameter_at, positions};
use crate::number::{Ball, Number};
use crate::solve::Ranges;
use crate::solve::system::{known_series, sample_point};
use crate::solve::{Failure, Point, Solver};

/// What is known of the `f64` code's error, in units of ε·M.
pub(super) struct Accuracy {
    /// Proved at the anchors.
    pub at_anchors: [f64; 3],
    /// The worst found at other points.
    pub elsewhere: [f64; 3],
    /// Proved for every parameter in range.
    pub everywhere: Option<[f64; 3]>,
}

fn greater(a: [f64; 3], b: [f64; 3]) -> [f64; 3] {
    std::array::from_fn(|order| if b[order] <= a[order] { a[order] } else { b[order] })
}

pub(super) fn is_within_budget(bounds: [f64; 3]) -> bool {
    bounds.iter().zip(BUDGET).all(|(&bound, budget)| bound <= budget)
}

impl Accuracy {
    pub(super) fn stated(&self) -> ([f64; 3], Grade) {
        match self.everywhere.filter(|&bounds| is_within_budget(bounds)) {
            Some(bounds) => (round_up(bounds), Grade::Proved),
            None => (BUDGET, Grade::Checked),
        }
    }
}

pub(super) fn round_up(bounds: [f64; 3]) -> [f64; 3] {
    bounds.map(|bound| (bound * 10.0).next_up().ceil() / 10.0)
}

/// The nearest `f64`s, which are what a user can pass.
pub(crate) fn rounded(point: &[Ball]) -> (Vec<f64>, Point) {
    point.iter().map(|value| (value.to_f64(), Ball::new(value.to_f64(), 127))).unzip()
}

pub(super) fn certify(
    solver: &Solver,
    ranges: &Ranges,
    anchors: &Anchors,
    approximation: &Approximation,
) -> Result<Accuracy, (Failure, Point)> {
    let problem = solver.problem;
    let mut accuracy = Accuracy { at_anchors: [0.0; 3], elsewhere: [0.0; 3], everywhere: None };
    for anchor in &anchors.proved {
        let (values, point) = rounded(&anchor.point);
        let functions = approximation.collapse(&values);
        let bounds = solver.attempt(&point, PROOF_GOAL, false, |solution| {
            Ok(Truth::new(problem, &solution.evaluator, &functions)?.bounds(&functions))
        });
        accuracy.at_anchors = greater(accuracy.at_anchors, bounds.map_err(|failure| (failure, point))?);
    }
    if problem.parameters.is_empty() {
        accuracy.everywhere = Some(accuracy.at_anchors);
        return Ok(accuracy);
    }
    if problem.parameters.iter().all(|parameter| parameter.is_linear()) {
        accuracy.everywhere = Some(over_linear_ranges(solver, approximation)?);
    }
    let off_grid = |variable: f64| {
        approximation.cells.iter().map(move |cell| {
            cell.axes.iter().map(|axis| parameter_at(axis, &Ball::new(variable, 127))).collect()
        })
    };
    let near_limits = anchors.limits.iter().map(|limit| between([limit, &ranges.generic()], 1e-5));
    for point in [-0.9993, 0.3137, 0.9987].into_iter().flat_map(off_grid).chain(near_limits) {
        let (values, point) = rounded(&point);
        let errors = measure(solver, &point, &approximation.collapse(&values));
        accuracy.elsewhere = greater(accuracy.elsewhere, errors.map_err(|failure| (failure, point))?);
    }
    Ok(accuracy)
}

fn over_linear_ranges(solver: &Solver, approximation: &Approximation) -> Result<[f64; 3], (Failure, Point)> {
    let mut worst = [0.0; 3];
    for cell in &approximation.cells {
        let corner = |mask: usize| -> Point {
            cell.axes
                .iter()
                .enumerate()
                .map(|(index, axis)| Ball::new(axis.range[mask >> index & 1], 127))
                .collect()
        };
        let points: Vec<Point> = (0..1 << cell.axes.len()).map(corner).collect();
        // A precision to spare, since a proof over all corners cannot retry one of them.
        let solve = |point: &Point| {
            solver.solve(point, PROOF_GOAL * 1e-6).map_err(|failure| (failure, point.clone()))
        };
        let solutions = points.iter().map(solve).collect::<Result<Vec<_>, _>>()?;
        let functions = approximation.collapse(&cell.axes.iter().map(|axis| axis.centre).collect::<Vec<_>>());
        let mut corners = Vec::new();
        for (point, solution) in points.iter().zip(&solutions) {
            let variables: Vec<Ball> = cell
                .axes
                .iter()
                .zip(point)
                .map(|(axis, value)| value.sub(&value.like(axis.centre)).times(axis.scale))
                .collect();
            let weight = |term: usize| {
                let factors = positions(&cell.axes, term)
                    .into_iter()
                    .zip(&variables)
                    .filter(|(degree, _)| *degree == 1);
                factors.fold(Ball::new(1.0, 127), |product, (_, variable)| product.mul(variable))
            };
            let truth = Truth::new(solver.problem, &solution.evaluator, &functions)
                .map_err(|failure| (failure, point.clone()))?;
            corners.push((truth, (0..cell.lengths.len() / cell.spans.len()).map(weight).collect()));
        }
        worst = greater(
            worst,
            bounds_over_cell(&cell.view(), &cell.unpack(functions.count()), &corners, functions.domain()[1]),
        );
    }
    Ok(worst)
}

/// A `t`, and the exact values and first two derivatives there, as `[order][function]`.
type Reference = (f64, [Vec<Ball>; 3]);

pub(crate) fn reference_values(
    solver: &Solver,
    point: &[Ball],
    count: usize,
) -> Result<Vec<Reference>, Failure> {
    let problem = solver.problem;
    solver.attempt(point, 1e-24, false, |solution| {
        let evaluator = &solution.evaluator;
        let [start, end] = problem.domain.map(|end| evaluator.constant(end).to_f64());
        let near_ends = [start + (end - start) / 1024.0, end - (end - start) / 1024.0];
        let ts = near_ends
            .into_iter()
            .chain((0..count - 2).map(|index| sample_point(problem, evaluator, index).to_f64()));
        let row = |t: f64| {
            let series = known_series(evaluator, &problem.functions, &evaluator.number(t), 2)?;
            // The solver judges its precision at one t, and cancellation may be far worse at another.
            if series.iter().flatten().any(|term| term.radius() > 1e-19 * term.magnitude().max(1.0)) {
                return Err(Failure::Imprecise);
            }
            Ok((
                t,
                std::array::from_fn(|order| {
                    series.iter().map(|series| series[order].times(order.max(1) as f64)).collect()
                }),
            ))
        };
        ts.map(row).collect()
    })
}

/// The errors of `functions` at sample points.
fn measure(solver: &Solver, point: &[Ball], functions: &Functions) -> Result<[f64; 3], Failure> {
    let rows = reference_values(solver, point, 10)?;
    let mut found = vec![0.0; functions.count()];
    Ok(std::array::from_fn(|order| {
        let (mut error, mut size): (f64, f64) = (0.0, 1.0);
        for t in basis_core::__compiler::pieces(functions)
            .iter()
            .map(|piece| piece.centre)
            .chain(functions.domain())
        {
            functions.derivative(order, t, &mut found);
            size = found.iter().fold(size, |size, value| size.max(value.abs()));
        }
        for (t, exact) in &rows {
            functions.derivative(order, *t, &mut found);
            for (&found, exact) in found.iter().zip(&exact[order]) {
                (error, size) =
                    (error.max(exact.like(found).sub(exact).magnitude()), size.max(exact.clearance()));
            }
        }
        error / (f64::EPSILON * size)
    }))
}
