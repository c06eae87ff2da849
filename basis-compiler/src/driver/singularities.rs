//! Branch points at the ends of the domain, and breaks inside it.

use super::setup::INSIDE_CORNER;
use crate::common::diagnostic::brief;
use crate::common::limits::PRECISIONS;
use crate::evaluate::{Fault, Input};
use crate::graph::{COINCIDENT, Graph, Node, Op};
use crate::number::{Number, Precise};
use crate::problem::promise::SMOOTH;
use crate::solve::{Point, Ranges, Solver, between};
use crate::special;

/// Smoothness is looked at up to this order of derivative.
const HIGHEST_ORDER: usize = 8;
/// Branch points are looked for at this many corners of the ranges.
const MOST_CORNERS: usize = 4;

/// For each end of the domain, the lowest order of derivative that a root leaves unbounded for some parameters.
pub(super) fn branches(solver: &Solver, ranges: &Ranges) -> [usize; 2] {
    let (problem, generic) = (solver.problem, ranges.generic());
    let is_root = |node: &Node| matches!(node.op, Op::Call(row) if !node.free.is_empty() && special::TABLE[row].has_branch_points());
    let mut orders = [usize::MAX; 2];
    if !problem.graph.contains(&problem.functions, is_root) {
        return orders;
    }
    for point in ranges.corners().take(MOST_CORNERS).map(|corner| between([&corner, &generic], INSIDE_CORNER))
    {
        let Ok(evaluator) = solver.solve(&point, f64::MAX) else { continue };
        for (order, end) in orders.iter_mut().zip(problem.domain) {
            let fault = evaluator.fault(
                &problem.functions,
                &[Input::at(Graph::T, evaluator.constant(end))],
                HIGHEST_ORDER,
            );
            let is_branch = |fault: &Fault| fault.order > 0 && problem.graph.contains(&[fault.node], is_root);
            *order = fault.filter(is_branch).map_or(*order, |fault| fault.order.min(*order));
        }
    }
    orders
}

/// Gives up one more order beside each branch point, unless only the values are left. Says whether it did.
pub(super) fn promise_less(ranges: &mut Ranges, branches: [usize; 2]) -> bool {
    let before = ranges.singular_from;
    for (singular_from, _) in
        ranges.singular_from.iter_mut().zip(branches).filter(|(_, order)| *order <= SMOOTH)
    {
        *singular_from = (*singular_from - 1).max(1);
    }
    ranges.singular_from != before
}

/// What the certificate says of each break: how many derivatives of all the functions agree across it at `point`.
/// It also says whether they jump at any.
pub(super) fn smoothness(solver: &Solver, point: &Point) -> (Vec<String>, bool) {
    let (problem, graph) = (solver.problem, &solver.problem.graph);
    let Some((evaluator, _)) = graph.breaks.first().and_then(|_| solver.solve_at(point, PRECISIONS[3]).ok())
    else {
        return (Vec::new(), false);
    };
    let (mut remarks, mut has_jump) = (Vec::new(), false);
    for (index, place) in graph.breaks.iter().enumerate() {
        let place = place.to_ball(evaluator.bits);
        let place = place.widen(place.magnitude() * COINCIDENT);
        let [left, right] = [index, index + 1].map(|segment| {
            let functions: Vec<_> =
                problem.functions.iter().map(|&function| graph.on_segment(function, segment)).collect();
            evaluator.about(&functions, &place, &evaluator.one, HIGHEST_ORDER)
        });
        let agrees = |&order: &usize| {
            left.iter()
                .zip(&right)
                .map(|(left, right)| left[order].sub(&right[order]))
                .all(|jump| jump.is_known() && !jump.is_nonzero())
        };
        let (t, count) = (brief(place.to_f64(), 12), (0..=HIGHEST_ORDER).take_while(agrees).count());
        has_jump |= count == 0;
        if problem.jumps_at_end && index + 1 == graph.breaks.len() {
            remarks.push(format!(
                "At the end, t = {t}, the functions jump to the values that their `if` gives there."
            ));
        } else if count == 0 {
            remarks.push(format!("At t = {t} the functions jump, and take their values from the right."));
        } else if count <= HIGHEST_ORDER {
            remarks.push(format!("Across t = {t} the functions are C{}.", count - 1));
        }
    }
    (remarks, has_jump)
}
