//! Solves the basis at every node of a grid of parameter values.

use basis_core::__v1::Axis;

use super::grid::{Grid, positions};
use super::partition::{Landmarks, Partition, Sample, Setback};
use super::{Obstacle, chebyshev, parameter_at};
use crate::number::Ball;
use crate::solve::elimination::Determinant;
use crate::solve::{Point, Solver};
use crate::verify::singular_between;

/// How tightly the functions are enclosed at the nodes.
pub(super) const NODE_GOAL: f64 = 1e-26;

type Node = (Sample, [Determinant; 2]);

pub(super) fn sample_at(
    solver: &Solver,
    partition: &mut Partition,
    point: &Point,
    landmarks: &Landmarks,
) -> Result<Node, Obstacle> {
    let outcome = solver.attempt(point, NODE_GOAL, false, |solution| {
        let before = partition.clone();
        let sample = partition
            .sample(solver.problem, &solution.evaluator, landmarks)
            .inspect_err(|_| *partition = before)?;
        Ok(sample.map(|sample| (sample, solution.determinants)))
    });
    outcome
        .unwrap_or_else(|failure| Err(Setback::Failure(failure)))
        .map_err(|setback| Obstacle::At(point.clone(), setback))
}

/// Samples a grid. An axis with one node has it at `side`, if that is given.
pub(super) fn sample_grid(
    solver: &Solver,
    partition: &mut Partition,
    axes: &[Axis],
    side: Option<f64>,
) -> Result<Grid, Obstacle> {
    let problem = solver.problem;
    let variables = |axis: &Axis| {
        side.filter(|_| axis.terms == 1)
            .map_or_else(|| chebyshev::nodes(axis.terms), |side| vec![Ball::new(side, 127)])
    };
    let values: Vec<Vec<Ball>> = axes
        .iter()
        .map(|axis| variables(axis).iter().map(|variable| parameter_at(axis, variable)).collect())
        .collect();
    let point = |index: usize| {
        positions(axes, index)
            .into_iter()
            .zip(&values)
            .map(|(position, values)| values[position].clone())
            .collect()
    };
    let points: Vec<Point> = (0..axes.iter().map(|axis| axis.terms).product()).map(point).collect();

    // A node that halves a piece makes the earlier samples stale. Mostly the corners do, so they go first.
    let is_corner = |index: &usize| {
        positions(axes, *index)
            .iter()
            .zip(axes)
            .all(|(&position, axis)| position == 0 || position + 1 == axis.terms)
    };
    let mut nodes: Vec<Node> = vec![Node::default(); points.len()];
    for index in (0..points.len()).filter(is_corner) {
        nodes[index] = sample_at(solver, partition, &points[index], &Landmarks::new())?;
    }
    loop {
        let stale: Vec<usize> =
            (0..points.len()).filter(|&index| nodes[index].0.len() != partition.len() + 2).collect();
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

    for (pair, points) in nodes.windows(2).zip(points.windows(2)) {
        let changes_sign = |which: &usize| pair[0].1[*which].is_negative != pair[1].1[*which].is_negative;
        if let Some(singularity) = (0..2)
            .filter(changes_sign)
            .find_map(|which| singular_between(solver, which, [&points[0], &points[1]]))
        {
            return Err(Obstacle::Singular(singularity));
        }
    }
    let is_exact: Vec<bool> = problem.parameters.iter().map(|parameter| parameter.degree.is_some()).collect();
    let samples = nodes.into_iter().map(|(sample, _)| sample).collect();
    Ok(Grid::new(axes, &is_exact, partition.spans(), problem.functions.len(), samples, &solver.machine.work))
}

/// A thread's samples, and its partition. It stops at the first node that halves a piece.
type Share = (Partition, Vec<(usize, Node)>);

fn sample_in_parallel(
    solver: &Solver,
    partition: &Partition,
    points: &[Point],
    indices: &[usize],
) -> Result<Vec<Share>, Obstacle> {
    let shares = solver.in_shares(indices, |solver, indices| {
        let (mut finer, mut nodes) = (partition.clone(), Vec::new());
        for &index in indices {
            if finer.len() == partition.len() {
                nodes.push((index, sample_at(solver, &mut finer, &points[index], &Landmarks::new())?));
            }
        }
        Ok((finer, nodes))
    });
    shares.into_iter().collect()
}
