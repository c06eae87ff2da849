//! Cuts an interval into segments on each of which every formula is smooth.
//!
//! An `if` changes branch where its condition changes sign. An integral, a derivative or an `ode` of a formula with
//! breaks is first turned into an `if` whose branches are smooth.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use super::probe::{GENERIC, Regulariser};
use super::zeros::{Stretch, coincide, sign_of};
use crate::common::diagnostic::{Code, Diagnostic, Location};
use crate::common::limits::{self, PRECISIONS};
use crate::evaluate::FINE;
use crate::graph::{Choice, Graph, Id, Node, Op};
use crate::number::{Ball, Precise};
use crate::problem::obligation::{Extent, Obligation, Origin, Relation, Subject, Tolerance};

#[derive(Clone)]
pub(super) struct Segment {
    pub ends: [Ball; 2],
    /// What the formulas are here.
    pub nodes: Vec<Id>,
    /// The integrals, derivatives and flows among their parts that are known to be smooth here.
    pub smooth: BTreeSet<Id>,
}

/// What is being cut.
#[derive(Clone, Copy)]
pub(super) struct Scope {
    pub variable: Id,
    /// The flow whose slopes the formulas are.
    pub flow: Option<usize>,
    /// Whether to cut at 0/0 too, and to rewrite the formulas to give their limits there.
    pub takes_limits: bool,
    /// Whether the interval only encloses the values that the variable takes, as in an integral.
    pub is_widened: bool,
}

impl Scope {
    pub const T: Self = Self { variable: Graph::T, flow: None, takes_limits: true, is_widened: false };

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
        let inside = places.iter().filter(|location| !self.ends.iter().any(|end| coincide(location, end)));
        let all: Vec<&Ball> = [&self.ends[0]].into_iter().chain(inside).chain([&self.ends[1]]).collect();
        all.windows(2).map(|pair| Self { ends: [pair[0].clone(), pair[1].clone()], ..self.clone() }).collect()
    }
}

impl Regulariser {
    /// Cuts the interval between `ends` into segments on which all of `nodes` are smooth, and returns them in order.
    pub(super) fn split(&mut self, nodes: &[Id], scope: Scope, ends: [Ball; 2]) -> Vec<Segment> {
        let mut waiting = vec![Segment { ends, nodes: nodes.to_vec(), smooth: BTreeSet::new() }];
        let mut done = Vec::new();
        while let Some(mut segment) = waiting.pop() {
            let Some(switch) = self.next_switch(&segment, scope) else {
                match scope.takes_limits {
                    true => done.extend(self.with_limits(segment, scope)),
                    false => done.push(segment),
                }
                continue;
            };
            self.graph.location = self.graph[switch].location;
            let limit = |message: String| Diagnostic::new(Code::Limit, self.graph.location, message);
            let outcome = if done.len() + waiting.len() >= limits::SEGMENTS || self.work.left() == 0 {
                Err(limit(format!(
                    "this takes too much work, or cuts the domain into more than {} segments",
                    limits::SEGMENTS
                )))
            } else if self.graph[switch].op.is_if() {
                self.branches(switch, &segment, scope)
            } else {
                self.unfold(switch, &segment, scope).map(|(new, smooth)| {
                    segment.smooth.extend(smooth);
                    vec![(segment.clone(), new)]
                })
            };
            let parts = match outcome {
                Ok(parts) => parts,
                Err(error) => {
                    self.errors.push(error);
                    return vec![Segment { nodes: vec![Graph::BROKEN; nodes.len()], ..segment }];
                }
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
                node.op.is_if() || node.op == Op::Div && !graph[node.arguments[1]].free.is_empty()
            })
        };
        let mut with_switch = BTreeSet::new();
        let mut found = None;
        for id in graph.reach(&segment.nodes, |id| graph.outer_arguments(id)) {
            let (node, outer) = (&graph[id], graph.outer_arguments(id));
            let is_switch = match node.op {
                _ if segment.smooth.contains(&id) => false,
                Op::If(_) => true,
                Op::Flow { flow, .. } => {
                    Some(flow) != scope.flow && may_have_break(&graph.flows[flow].parts())
                }
                Op::Derivative { .. } => may_have_break(&node.arguments[1..]),
                Op::Integral { .. } => graph.has_if(&node.arguments[2..]),
                _ => false,
            };
            let deciding = if node.op.is_if() { &outer[..1] } else { &outer[..] };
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
        let Node { op, arguments, location, .. } = self.graph[choice].clone();
        let condition = arguments[0];
        if self.graph.has_coefficients(&[condition]) {
            return Err(Diagnostic::new(Code::Limit, location, "a break must be a constant, but this one depends on the solved functions")
                .help("in a claim, `abs` and `max` of those may be added up on the smaller side, and `min` on the larger"));
        } else if self.graph.has_parameters(&[condition]) || scope.is_circular(&self.graph, condition) {
            let error = Diagnostic::new(
                Code::Limit,
                location,
                "a break must be a constant, but this one moves with a parameter or with the solution",
            );
            return Err(error.help("a break may move only in a `define` of elementary functions whose rounding can be bounded; otherwise fix the parameter with `let`, or in a copy"));
        }
        self.owe_arguments_of_condition(condition, segment, scope);
        let branch = |sign: Ordering| arguments[if sign.is_ge() { 1 } else { 2 }];
        let is_kink = op != Op::If(Choice::Other);
        if let (Op::Sub, &[a, b]) = (&self.graph[condition].op, &self.graph[condition].arguments[..])
            && a == b
        {
            return Ok(vec![(segment.clone(), branch(Ordering::Equal))]);
        } else if self.graph.is_constant(condition) {
            return Ok(vec![(segment.clone(), branch(self.sign_of_constant(condition, is_kink, location)?))]);
        }

        let mut parts: Vec<(Segment, Id)> = Vec::new();
        for piece in self.with_limits(Segment { nodes: vec![condition], ..segment.clone() }, scope) {
            let signs = self.signs(piece.nodes[0], scope.variable, &piece.ends);
            if !signs.is_complete {
                return Err(untold_condition(location, ""));
            }
            let stretches = signs.stretches(&piece.ends);
            let function = self.graph.substitute(piece.nodes[0], &[(scope.variable, Graph::T)]);
            let slack = is_kink.then(|| self.slack(function, &signs, &stretches)).flatten();
            for stretch in stretches {
                let mut owed = self.sign_on(function, &stretch, is_kink, Origin::Branch(choice));
                let mut own = branch(stretch.sign);
                // The other branch may be the true one. It is within twice the slack, as for `abs`, so that counts as an error.
                if let Some(slack) = slack {
                    owed.node = self.graph.binary(Op::Add, owed.node, slack);
                    let error = self.graph.make(Op::Within, &[slack]);
                    own = self.formula("x + 2 * a", &[own, error]);
                }
                self.obligations.push(owed);
                let [_, to] = stretch.ends.clone();
                match parts.last_mut() {
                    Some((last, same)) if *same == own => last.ends[1] = to,
                    _ => parts.push((Segment { ends: stretch.ends, ..segment.clone() }, own)),
                }
            }
        }
        Ok(parts)
    }

    /// The sign of a constant condition. It is certain, but for a tie, which the certificate names.
    fn sign_of_constant(
        &mut self,
        condition: Id,
        is_kink: bool,
        location: Location,
    ) -> Result<Ordering, Diagnostic> {
        let mut at = |bits| {
            self.probe_signs(&[condition], GENERIC[0], bits, |evaluator| evaluator.constant(condition))
        };
        let value = Some(at(PRECISIONS[0])).filter(Precise::is_nonzero).unwrap_or_else(|| at(PRECISIONS[4]));
        let is_on_break = self.graph.contains(&[condition], |node| node.op == Op::Approximate);
        self.has_tie |= value.is_noise() && !value.is_zero() && !is_kink && !is_on_break;
        sign_of(&value)
            .ok_or_else(|| Diagnostic::new(Code::Undefined, location, "this condition has no value"))
    }

    /// The obligation that a function of `t` has the sign of a stretch throughout it.
    pub(super) fn sign_on(
        &mut self,
        function: Id,
        stretch: &Stretch,
        is_kink: bool,
        origin: Origin,
    ) -> Obligation {
        Obligation {
            node: if stretch.sign.is_lt() { self.graph.make(Op::Neg, &[function]) } else { function },
            relation: if is_kink || stretch.sign.is_ge() {
                Relation::Nonnegative
            } else {
                Relation::Positive
            },
            extent: Extent::Between(stretch.ends.clone()),
            tolerance: Tolerance::Strict,
            subject: Subject::WELL_DEFINED,
            origin,
            is_exact: false,
        }
    }

    /// If two functions of `t` seem to have the same derivative of this order at `location`, the obligation that they do.
    pub(super) fn agreement(
        &mut self,
        [left, right]: [Id; 2],
        order: usize,
        location: &Ball,
        origin: Origin,
    ) -> Option<Obligation> {
        let difference = self.graph.binary(Op::Sub, right, left);
        self.series_near(difference, Graph::T, location, order)[order].is_noise().then(|| {
            let at = self.graph.found_at(location);
            let [jump, value] =
                [difference, left].map(|node| self.graph.taylor_term(node, Graph::T, order, at));
            Obligation::new(jump, Relation::Zero, &[value], origin)
        })
    }

    /// One node that stands for each segment's own.
    pub(super) fn by_segment(&mut self, own: impl Iterator<Item = Id>) -> Id {
        let nodes: Vec<Id> = own.collect();
        match nodes.iter().all(|&node| node == nodes[0]) {
            true => nodes[0],
            false => self.graph.make(Op::Pieces, &[&[Graph::T], &nodes[..]].concat()),
        }
    }
}

/// The error for a condition whose sign could not be settled. `near` may say where.
pub(crate) fn untold_condition(location: Location, near: &str) -> Diagnostic {
    Diagnostic::new(Code::Undefined, location, format!("it cannot be told where this condition changes{near}"))
        .help("both sides must be defined throughout, cross only a few times, and elsewhere differ within their first 130 digits")
}
