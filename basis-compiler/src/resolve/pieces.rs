//! Cuts an interval into segments on each of which every formula is smooth.
//!
//! An `if` changes branch where its condition changes sign. An integral, a derivative or an `ode` of a formula with
//! breaks is first turned into an `if` whose branches are smooth.

use std::collections::BTreeSet;

use super::expression::Resolver;
use super::probe::{FINE, GENERIC, is_zero, series_near};
use super::zeros::coincide;
use crate::common::diagnostic::{Code, Diagnostic};
use crate::common::limits;
use crate::graph::{Graph, Id, Op};
use crate::number::{Ball, Number, Precise};

#[derive(Clone)]
pub(super) struct Segment {
    pub ends: [Ball; 2],
    /// What the formulas are here.
    pub nodes: Vec<Id>,
    /// The integrals, derivatives and flows among their parts that are known to be smooth here.
    smooth: BTreeSet<Id>,
}

/// What is being cut.
#[derive(Clone, Copy)]
pub(super) struct Scope {
    pub variable: Id,
    /// The flow whose slopes the formulas are.
    pub flow: Option<usize>,
}

impl Scope {
    pub const T: Self = Self { variable: Graph::T, flow: None };

    /// Whether `node` holds a state of the flow, which is not known until its slopes are.
    pub fn is_circular(self, graph: &Graph, node: Id) -> bool {
        self.flow.is_some()
            && graph
                .contains(&[node], |node| matches!(node.op, Op::Flow { flow, .. } if Some(flow) == self.flow))
    }
}

impl Segment {
    /// Cuts the segment at `places`, which are in order. Those at its ends are skipped.
    pub fn cut(&self, places: &[Ball]) -> Vec<Self> {
        let inside = places.iter().filter(|place| !self.ends.iter().any(|end| coincide(place, end)));
        let all: Vec<&Ball> = [&self.ends[0]].into_iter().chain(inside).chain([&self.ends[1]]).collect();
        all.windows(2).map(|pair| Self { ends: [pair[0].clone(), pair[1].clone()], ..self.clone() }).collect()
    }

    /// A place inside, at an arbitrary share of the way, so that a condition is unlikely to be zero there by chance.
    fn inside(&self) -> Ball {
        self.ends[0].add(&self.ends[1].sub(&self.ends[0]).times(GENERIC[0](0))).centre()
    }
}

impl Resolver {
    /// Cuts the interval between `ends` into segments on which all of `nodes` are smooth, and returns them in order.
    pub(super) fn split(&mut self, nodes: &[Id], scope: Scope, ends: [Ball; 2]) -> Vec<Segment> {
        let mut waiting = vec![Segment { ends, nodes: nodes.to_vec(), smooth: BTreeSet::new() }];
        let mut done = Vec::new();
        while let Some(mut segment) = waiting.pop() {
            let Some(switch) = self.next_switch(&segment, scope) else {
                done.extend(self.with_limits(segment, scope));
                continue;
            };
            self.graph.place = self.graph[switch].place;
            let limit = |message: String| Diagnostic::new(Code::Limit, self.graph.place, message);
            let outcome = if done.len() + waiting.len() >= limits::SEGMENTS || self.work.left() == 0 {
                Err(limit(format!(
                    "this takes too much work, or cuts the domain into more than {} segments",
                    limits::SEGMENTS
                )))
            } else if self.graph[switch].op == Op::If {
                self.branches(switch, &segment, scope)
            } else {
                self.unfold(switch, &segment, scope).map(|(new, smooth)| {
                    segment.smooth.extend(smooth);
                    vec![(segment.clone(), new)]
                })
            };
            let parts = match outcome {
                Ok(parts) => parts,
                Err(error) => return vec![Segment { nodes: vec![self.fail(error); nodes.len()], ..segment }],
            };
            for (mut part, new) in parts.into_iter().rev() {
                part.nodes = self.graph.rewrite(&part.nodes, |_, id, _| (id == switch).then_some(new));
                waiting.push(part);
            }
        }
        done
    }

    /// A constant with its conditions decided.
    pub(super) fn decided(&mut self, constant: Id) -> Id {
        let ends = [0.0, 1.0].map(|end| Ball::new(end, FINE));
        self.split(&[constant], Scope::T, ends)[0].nodes[0]
    }

    /// The next *switch* to remove: a node whose formula may change within the segment.
    ///
    /// It is the outermost one that has no other switch in its condition or, unless it is an `if`, in its arguments.
    fn next_switch(&self, segment: &Segment, scope: Scope) -> Option<Id> {
        let graph = &self.graph;
        let may_have_break = |parts: &[Id]| {
            graph.contains(parts, |node| {
                node.op == Op::If || node.op == Op::Div && !graph[node.arguments[1]].free.is_empty()
            })
        };
        let mut with_switch = BTreeSet::new();
        let mut found = None;
        for id in graph.reach(&segment.nodes, |id| graph.outer_arguments(id)) {
            let (node, outer) = (&graph[id], graph.outer_arguments(id));
            let is_switch = match node.op {
                _ if segment.smooth.contains(&id) => false,
                Op::If => true,
                Op::Flow { flow, .. } => {
                    Some(flow) != scope.flow && may_have_break(&graph.flows[flow].parts())
                }
                Op::Derivative { .. } => may_have_break(&node.arguments[1..]),
                Op::Integral { .. } => graph.contains(&node.arguments[2..], |node| node.op == Op::If),
                _ => false,
            };
            let deciding = if node.op == Op::If { &outer[..1] } else { &outer[..] };
            if is_switch && !deciding.iter().any(|argument| with_switch.contains(argument)) {
                found = Some(id);
            }
            if is_switch || outer.iter().any(|argument| with_switch.contains(argument)) {
                with_switch.insert(id);
            }
        }
        found
    }

    /// The parts of a segment between the zeros of an `if`'s condition, each with its branch.
    fn branches(
        &mut self,
        choice: Id,
        segment: &Segment,
        scope: Scope,
    ) -> Result<Vec<(Segment, Id)>, Diagnostic> {
        let (place, arguments) = (self.graph[choice].place, self.graph[choice].arguments.clone());
        let condition = arguments[0];
        if self.graph.has_parameters(&[condition]) || scope.is_circular(&self.graph, condition) {
            let error = Diagnostic::new(
                Code::Limit,
                place,
                "a break must be a constant, but this one moves with a parameter or with the solution",
            );
            return Err(error.help("`if`, `abs`, `min` and `max` may depend on `t` and on constants; fix the parameter with `let`, or in a copy"));
        }
        let value_in = |this: &mut Self, part: &Segment| {
            this.probe(&[condition], GENERIC[0], FINE, |evaluator| {
                series_near(evaluator, condition, scope.variable, &part.inside(), 0).swap_remove(0)
            })
        };
        let mut parts = vec![segment.clone()];
        if !self.graph.is_constant(condition) && !is_zero(&value_in(self, segment)) {
            let zeros = self.zeros(condition, scope.variable, segment.ends.each_ref());
            if !zeros.is_complete {
                let error =
                    Diagnostic::new(Code::Undefined, place, "it cannot be told where this condition changes");
                return Err(error.help("both sides must be defined throughout, and cross only a few times"));
            }
            parts = segment.cut(&zeros.places);
        }
        let with_branch = |part: Segment| match value_in(self, &part) {
            value if !value.is_known() => {
                Err(Diagnostic::new(Code::Undefined, place, "this condition has no value"))
            }
            value if value.is_nonzero() && value.to_f64() < 0.0 => Ok((part, arguments[2])),
            _ => Ok((part, arguments[1])),
        };
        parts.into_iter().map(with_branch).collect()
    }
}
