//! The part of the graph that some outputs need, in the order of evaluation.

use std::collections::HashMap;

use crate::graph::{Graph, Id, Op};
use crate::special::{self, Kind, Value};

/// What a tape is made for.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Purpose {
    pub outputs: Vec<Id>,
    pub with_slopes: bool,
    /// A variable that does not move. What depends on it alone has no series, and needs no slope.
    pub held: Option<Id>,
}

pub(super) struct Tape {
    pub steps: Vec<Step>,
    pub outputs: Vec<usize>,
    pub has_choices: bool,
}

/// One node. Its numbers are positions on the tape.
pub(super) struct Step {
    pub node: Id,
    pub is_constant: bool,
    pub operands: Vec<usize>,
    /// The derivative with respect to the first operand. It may come later on the tape.
    pub slope: Option<usize>,
    /// Its degree as a polynomial in the variables, or `usize::MAX`.
    pub degree: usize,
}

/// The nodes whose values a node's own value is computed from.
pub(super) fn operands(graph: &Graph, id: Id) -> Vec<Id> {
    let node = &graph[id];
    match node.op {
        Op::Derivative { .. } | Op::Quotient { .. } => node.arguments[..1].to_vec(),
        Op::Integral { .. } => node.free.clone(),
        _ if is_alias(graph, id) => vec![graph.links[&id]],
        _ => node.arguments.clone(),
    }
}

/// A power with a varying exponent stands for its link, exp(exponent · ln base).
pub(super) fn is_alias(graph: &Graph, id: Id) -> bool {
    let node = &graph[id];
    matches!(node.op, Op::Call(row) if matches!(special::TABLE[row].kind, Kind::Primitive { value: Value::Power, .. }))
        && !graph.is_constant(node.arguments[1])
}

impl Tape {
    pub(super) fn new(graph: &Graph, Purpose { outputs, with_slopes, held }: &Purpose) -> Self {
        let is_held = |id: Id| held.is_some_and(|held| id == held || graph[id].free == [held]);
        let slope = |id: Id| match graph[id].op {
            Op::Call(_) | Op::Flow { .. } if *with_slopes && !is_held(id) && !is_alias(graph, id) => {
                graph.links.get(&id).copied()
            }
            _ => None,
        };
        let needs = |id: Id| if graph.is_constant(id) { Vec::new() } else { operands(graph, id) };
        let reached = graph.reach(outputs, |id| needs(id).into_iter().chain(slope(id)).collect());
        let mut waiting: Vec<Id> = reached.into_iter().rev().collect();

        let (mut order, mut positions) = (Vec::new(), HashMap::new());
        while let Some(&id) = waiting.last() {
            // Only an alias can need a node with a higher number than its own.
            if let Some(missing) = needs(id).into_iter().find(|operand| !positions.contains_key(operand)) {
                waiting.push(missing);
            } else if waiting.pop().is_some() && !positions.contains_key(&id) {
                positions.insert(id, order.len());
                order.push(id);
            }
        }

        let mut steps: Vec<Step> = Vec::new();
        for node in order {
            let operands: Vec<usize> = needs(node).iter().map(|operand| positions[operand]).collect();
            let degrees: Vec<usize> = operands.iter().map(|&operand| steps[operand].degree).collect();
            let is_constant = graph.is_constant(node);
            let degree = match (&graph[node].op, &degrees[..]) {
                _ if is_constant || is_held(node) => 0,
                (Op::Variable(_), _) => 1,
                (Op::Add | Op::Sub | Op::Neg | Op::Dot, _) => degrees.iter().copied().max().unwrap_or(0),
                (Op::Mul, &[a, b]) => a.saturating_add(b),
                (Op::Square, &[a]) => a.saturating_mul(2),
                (Op::Div, &[a, 0]) => a,
                _ => usize::MAX,
            };
            steps.push(Step {
                node,
                is_constant,
                operands,
                slope: slope(node).map(|slope| positions[&slope]),
                degree,
            });
        }
        let has_choices = steps.iter().any(|step| matches!(graph[step.node].op, Op::If(_) | Op::Either));
        Self { steps, has_choices, outputs: outputs.iter().map(|output| positions[output]).collect() }
    }
}
