//! Solves the basis at every node of a grid of parameter values.

use basis_runtime::__v1::Axis;

use super::axes::parameter_at;
use super::checkpoint::Marks;
use super::grid::Grid;
use super::partition::{Partition, Sample};
use super::{Cause, Error, NODE_BITS, chebyshev};
use crate::compiled::table::{Table, is_pinned, positions};
use crate::number::{Ball, Group};
use crate::solve::{Point, Ranges, Solver};

/// How tightly the functions are enclosed at the nodes.
const NODE_GOAL: f64 = 1e-26;

pub(super) fn sample_at(
    solver: &Solver,
    partition: &mut Partition,
    point: &Point,
    marks: &Marks,
) -> Result<Sample, Error> {
    let outcome = solver.attempt(point, NODE_GOAL, |evaluator| {
        let before = partition.clone();
        partition.sample(solver.problem, &evaluator, marks).inspect_err(|_| *partition = before)
    });
    let sample = outcome.unwrap_or_else(|failure| Err(Cause::Failure(failure)));
    sample.map_err(|cause| Error { point: point.clone(), cause })
}

/// The nodes of a grid. An axis with one node has it at `side`, if that is given.
fn grid_nodes(axes: &[Axis], group: &Group, side: Option<f64>) -> Vec<Point> {
    let along = |(index, axis): (usize, &Axis)| {
        let variables = match side {
            Some(side) if axis.terms == 1 => vec![Ball::new(side, NODE_BITS)],
            _ if group.slice_of(index).is_some() => {
                vec![Ball::new(0.0, NODE_BITS), Ball::new(1.0, NODE_BITS)]
            }
            _ => chebyshev::nodes(axis.terms),
        };
        variables.iter().map(|variable| parameter_at(axis, variable)).collect()
    };
    let values: Vec<Vec<Ball>> = axes.iter().enumerate().map(along).collect();
    let point = |index: usize| {
        group
            .degrees(positions(axes, index))
            .into_iter()
            .zip(&values)
            .map(|(position, values)| values[position].clone())
            .collect()
    };
    (0..axes.iter().map(|axis| axis.terms).product()).map(point).collect()
}

/// The Chebyshev nodes of every cell: as many as it has terms.
pub(crate) fn nodes(table: &Table) -> impl Iterator<Item = Point> {
    table
        .cells
        .iter()
        .filter(|cell| !cell.axes.iter().any(is_pinned))
        .flat_map(|cell| grid_nodes(&cell.axes, &table.group, None))
}

/// Samples a grid. An axis with one node has it at `side`, if that is given.
pub(super) fn sample_grid(
    solver: &Solver,
    ranges: &Ranges,
    partition: &mut Partition,
    axes: &[Axis],
    side: Option<f64>,
) -> Result<Grid, Error> {
    let problem = solver.problem;
    let mut points = grid_nodes(axes, &problem.group, side);
    for (index, axis) in axes.iter().enumerate().filter(|(_, axis)| is_pinned(axis)) {
        let end = &ranges.ends[index][usize::from(axis.centre == ranges.rounded[index][1])];
        points.iter_mut().for_each(|point| point[index] = end.clone());
    }

    // When a node halves a piece, all earlier samples must be taken again. The corners are the likeliest to do
    // that, so they go first.
    let is_corner = |index: &usize| {
        positions(axes, *index)
            .iter()
            .zip(axes)
            .all(|(&position, axis)| position == 0 || position + 1 == axis.terms)
    };
    let mut nodes: Vec<Sample> = vec![Sample::new(); points.len()];
    for index in (0..points.len()).filter(is_corner) {
        nodes[index] = sample_at(solver, partition, &points[index], &Marks::new())?;
    }
    loop {
        // A sample is up to date if it has a series for each piece and for the two ends.
        let sections = partition.len() + 2;
        let stale: Vec<usize> = (0..points.len()).filter(|&index| nodes[index].len() != sections).collect();
        if stale.is_empty() {
            break;
        }
        let before = partition.len();
        for (finer, fresh) in sample_in_parallel(solver, partition, &points, &stale)? {
            if finer.len() == before {
                fresh.into_iter().for_each(|(index, node)| nodes[index] = node);
            } else if finer.len() > partition.len() {
                *partition = finer;
            }
        }
    }

    Ok(Grid::new(axes, (problem, &ranges.promise()), partition.sections(), nodes, &solver.machine.work))
}

/// A thread's samples, and its partition. It stops at the first node that halves a piece.
type Chunk = (Partition, Vec<(usize, Sample)>);

fn sample_in_parallel(
    solver: &Solver,
    partition: &Partition,
    points: &[Point],
    indices: &[usize],
) -> Result<Vec<Chunk>, Error> {
    let fractions = solver.in_chunks(indices, |solver, indices| {
        let (mut finer, mut nodes) = (partition.clone(), Vec::new());
        for &index in indices {
            if finer.len() == partition.len() {
                nodes.push((index, sample_at(solver, &mut finer, &points[index], &Marks::new())?));
            }
        }
        Ok((finer, nodes))
    });
    fractions.into_iter().collect()
}
