//! What to make of the places where models fail however small the box: degenerate ends, poles, singular points.

use super::enclosure::{Cause, Error, Limit};
use super::region::{POSITION_BITS, Region, Side};
use super::scale::Scale;
use super::tuning::edges::{DIVISOR_DROP, DIVISOR_OFFSET, HALVINGS, LEAST_SHRINKING, VALUE_OFFSET};
use crate::evaluate::Fault;
use crate::graph::Op;
use crate::number::{Ball, Number, power_of_two};
use crate::solve::system::{known_values, sample_point};
use crate::solve::{Failure, Point, Solver, between};

/// How tightly the functions are enclosed where their values only guide a choice, and prove nothing.
pub(super) const ROUGH_GOAL: f64 = 1e-20;

/// The failure of the formulas at `point`, if it is of a kind that may leave a limit.
pub(super) fn degeneracy(solver: &Solver, point: &[Ball]) -> Option<Failure> {
    solver.solve(point, ROUGH_GOAL).err().filter(Failure::may_leave_limit)
}

/// How many powers of the distance from a degenerate point cancel.
///
/// If n powers do, each halving of the distance loses n more bits. So this compares the loss at two distances.
pub(super) fn cancelling_powers(solver: &Solver, region: &Region, point: &Point) -> Option<i32> {
    const HALVINGS: [i32; 2] = [12, 20];
    let [lost_far, lost_near] = HALVINGS.map(|halvings| {
        let point = between([point, &region.generic(0)], power_of_two(-halvings));
        let scale =
            solver.attempt(&point, ROUGH_GOAL, |evaluator| Scale::new(solver.problem, &evaluator, region));
        scale.ok().map(|scale| f64::from(scale.lost_bits))
    });
    let bits_per_halving = (lost_near? - lost_far?) / f64::from(HALVINGS[1] - HALVINGS[0]);
    Some(bits_per_halving.round() as i32)
}

/// The functions at two values of `t`, ever nearer to `point` on the way from `inner`.
pub(super) fn approach(solver: &Solver, point: &[Ball], inner: &[Ball]) -> [Result<Vec<Ball>, Failure>; 3] {
    let problem = solver.problem;
    HALVINGS.map(|halvings| {
        let nearby = between([point, inner], power_of_two(-halvings));
        solver.attempt(&nearby, ROUGH_GOAL, |evaluator| {
            let at = |index| {
                known_values(&evaluator, &problem.functions, &sample_point(problem, &evaluator, index))
            };
            Ok([at(0)?, at(1)?].concat())
        })
    })
}

/// Whether three sets of values seem to converge: the last two are far nearer to one another than the first two.
pub(super) fn settles([far, near, nearest]: [&[Ball]; 3]) -> bool {
    /// A step this small may be nothing but the width of the enclosures.
    const NOISE: f64 = 100.0 * ROUGH_GOAL;
    let step =
        |a: &[Ball], b: &[Ball]| a.iter().zip(b).map(|(a, b)| a.sub(b).magnitude()).fold(0.0, f64::max);
    step(near, nearest) <= step(far, near) / LEAST_SHRINKING + NOISE
}

/// For a degenerate point that models cannot pass: the cause of a gap if the functions seem to settle there, or else an error.
pub(super) fn without_models(
    solver: &Solver,
    region: &Region,
    point: Point,
    failure: Failure,
) -> Result<Cause, Error> {
    let limit = match approach(solver, &point, &region.generic(0)) {
        [Ok(far), Ok(near), Ok(nearest)] if settles([&far, &near, &nearest]) => {
            return Ok(Cause::Degenerate);
        }
        [.., Err(Failure::Exhausted)] => return Ok(Cause::Work),
        [Ok(_), _, Err(Failure::Imprecise | Failure::Deficient)] => {
            return Ok(Cause::Degenerate);
        }
        [.., Err(_)] => Limit::OutOfReach,
        _ => Limit::Missing,
    };
    Err(Error { point, failure, limit })
}

/// For a box that fails although it is too small to halve in the parameters that are `at_fault`.
pub(super) fn in_smallest_box(
    solver: &Solver,
    region: &Region,
    sides: &[Side],
    at_fault: &[usize],
    failure: Failure,
) -> Result<Cause, Error> {
    // The trouble is most likely at an end of the range or at zero, if the box holds one of those.
    let mut point = super::region::centre(sides);
    let mut is_on_edge = false;
    for &index in at_fault {
        let (side, whole) = (&sides[index], &region.sides[index]);
        let zero = side.low.like(0.0);
        if let Some(end) = [&whole.low, &whole.high].into_iter().find(|end| side.contains(end)) {
            point[index] = end.clone();
            is_on_edge = true;
        } else if side.contains(&zero) {
            point[index] = zero;
        }
    }
    if let Some(failure) = degeneracy(solver, &point).filter(|_| is_on_edge) {
        return without_models(solver, region, point, failure);
    }
    match failure {
        Failure::Undefined { fault, t } if !is_real(solver, region, fault, t, &point) => Ok(Cause::NotSmooth),
        Failure::NoAbscissae
            if region.excludes(&point) || !solver.loses_abscissae(&point, &region.generic(0)) =>
        {
            Ok(Cause::NearlyDependent)
        }
        Failure::Deficient | Failure::NoArea { .. } if is_on_edge => Ok(Cause::NotSmooth),
        Failure::Imprecise => Ok(Cause::NotSmooth),
        _ => Err(Error::at(point, failure)),
    }
}

/// Tells a true fault at a point from one that only the enclosures' slack suggests.
fn is_real(solver: &Solver, region: &Region, fault: Fault, t: f64, point: &[Ball]) -> bool {
    let graph = &solver.problem.graph;
    let at = |node, offset: f64| {
        let moved = |value: &Ball, side: &Side| {
            let moved = value.add(&side.half().times(2.0 * offset));
            if side.contains(&moved) { moved } else { value.clone() }
        };
        let point: Point = point.iter().zip(&region.sides).map(|(value, side)| moved(value, side)).collect();
        let evaluator = match graph.has_coefficients(&[node]) {
            false => solver.evaluator(&point, POSITION_BITS),
            true if let Ok((solution, _)) = solver.solve_at(&point, POSITION_BITS) => solution,
            true => return Ball::new(f64::NAN, POSITION_BITS),
        };
        evaluator.values(&[node], &moved(&evaluator.number(t), &region.domain)).swap_remove(0)
    };
    match graph[fault.node].op {
        _ if fault.order > 0 => true,
        // A divisor that is far smaller here than a little way off has a zero.
        Op::Div => {
            let size = |offset: f64| at(graph[fault.node].arguments[1], offset).magnitude();
            size(0.0) < DIVISOR_DROP * size(DIVISOR_OFFSET).max(size(-DIVISOR_OFFSET))
        }
        _ => [0.0, VALUE_OFFSET, -VALUE_OFFSET].into_iter().any(|offset| !at(fault.node, offset).is_known()),
    }
}
