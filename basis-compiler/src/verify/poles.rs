//! Searches the box of `t` and the parameters for poles of the spec's formulas, by interval subdivision.

use crate::evaluate::{Fault, Input};
use crate::graph::{Graph, Id, Op};
use crate::number::{Ball, Interval, Number};
use crate::solve::Ranges;
use crate::solve::{Failure, Point, Solver};

const MOST_BOXES: usize = 1500;
const SMALLEST: f64 = 1e-13;

/// `margin` is the share of each range that is left out at its ends, where formulas may degenerate.
pub(super) fn search(solver: &Solver, ranges: &Ranges, margin: f64) -> Result<(), (Failure, Point)> {
    let (problem, graph) = (solver.problem, &solver.problem.graph);
    let factors = problem
        .equations
        .iter()
        .flat_map(|equation| equation.terms.iter().map(|term| term.factor).chain([equation.right]));
    let roots: Vec<Id> = problem.generator_nodes().into_iter().chain(factors).collect();
    // Flows and integrals cannot be enclosed over a wide range of parameters; what goes into them can.
    let inside = graph.reach(&roots, |id| graph[id].arguments.clone());
    let mut plain = std::collections::BTreeSet::new();
    for &id in &inside {
        let is_calculus =
            matches!(graph[id].op, Op::Flow { .. } | Op::Integral { .. } | Op::Derivative { .. });
        if !is_calculus
            && graph[id].free.iter().all(|&variable| variable == Graph::T)
            && graph[id].arguments.iter().all(|argument| plain.contains(argument))
        {
            plain.insert(id);
        }
    }
    let suspects: Vec<Id> =
        plain.into_iter().filter(|&id| matches!(graph[id].op, Op::Div | Op::Call(_))).collect();

    let shrunk =
        |&[low, high]: &[f64; 2]| Interval::new(low + margin * (high - low), high - margin * (high - low));
    let whole: Vec<Interval> = ranges
        .rounded
        .iter()
        .map(shrunk)
        .chain([Interval::new(ranges.domain[0], ranges.domain[1])])
        .collect();
    let mut waiting = vec![whole.clone()];
    for _ in 0..MOST_BOXES {
        let Some(sides) = waiting.pop() else { break };
        let (t, parameters) = sides.split_last().expect("t is always a side");
        let evaluator = solver
            .evaluator(&parameters.iter().map(|&side| Ball::spanning(side, 127)).collect::<Vec<_>>(), 127);
        let Some(fault) = evaluator.fault(&suspects, &[Input { node: Graph::T, value: *t, slope: None }], 0)
        else {
            continue;
        };

        let matters = |&side: &usize| {
            if side == parameters.len() {
                !graph.is_constant(fault.node)
            } else {
                graph.degree_in(side, &[fault.node]) != Some(0)
            }
        };
        let share = |side: usize| sides[side].width() / whole[side].width().max(whole[side].magnitude());
        match (0..sides.len())
            .filter(matters)
            .max_by(|&a, &b| share(a).total_cmp(&share(b)))
            .filter(|&side| share(side) > SMALLEST)
        {
            Some(side) => {
                let Interval { low, high } = sides[side];
                let halves = [
                    Interval::new(f64::midpoint(low, high), high),
                    Interval::new(low, f64::midpoint(low, high)),
                ];
                waiting.extend(halves.map(|half| [&sides[..side], &[half], &sides[side + 1..]].concat()));
            }
            None if is_real(solver, fault, &sides, &whole) => {
                let middle = |side: &Interval| f64::midpoint(side.low, side.high);
                let tidy = |side: &Interval| {
                    Ball::new(if side.magnitude() < 100.0 * side.width() { 0.0 } else { middle(side) }, 127)
                };
                return Err((
                    Failure::Undefined { fault, t: middle(t) },
                    parameters.iter().map(tidy).collect(),
                ));
            }
            None => {}
        }
    }
    Ok(())
}

/// Tells a true fault in a tiny box from one that only the enclosures' slack suggests.
fn is_real(solver: &Solver, fault: Fault, sides: &[Interval], whole: &[Interval]) -> bool {
    let graph = &solver.problem.graph;
    let at = |node: Id, offset: f64| {
        let place = |(side, whole): (&Interval, &Interval)| {
            Ball::new((side.low + offset * whole.width()).clamp(whole.low, whole.high), 319)
        };
        let mut point: Vec<Ball> = sides.iter().zip(whole).map(place).collect();
        let t = point.pop().expect("t is always a side");
        solver.evaluator(&point, 319).values(&[node], &t).swap_remove(0)
    };
    match graph[fault.node].op {
        Op::Div => {
            let size = |offset: f64| at(graph[fault.node].arguments[1], offset).magnitude();
            size(0.0) < 1e-4 * size(1e-6).max(size(-1e-6))
        }
        _ => [0.0, 1e-10, -1e-10].into_iter().any(|offset| !at(fault.node, offset).is_known()),
    }
}
