//! The obligations that single operations bring: a root needs an argument that is not negative, and a quotient that
//! stands for a limit needs a numerator that vanishes.
//!
//! They are read off the finished formulas. A rewriting that drops a part, such as a condition, asks for that part's.

use std::collections::BTreeSet;

use super::branches::End;
use super::probe::Regulariser;
use super::segments::{Scope, Segment};
use crate::graph::{Graph, Id, Node, Op};
use crate::number::{Ball, Number, Precise};
use crate::problem::obligation::{Extent, Obligation, Origin, Relation, Tolerance};
use crate::special;

/// A numerator may vanish to a higher order than its quotient needs. Its size is sought this many orders further.
const FURTHER_ORDERS: usize = 8;
/// A numerator counts as at least this large, so that its tolerance does not underflow.
const SMALLEST_SIZE: f64 = 1e-200;

fn margin_of(node: &Node) -> Option<&'static str> {
    if let Op::Call(row) = node.op { special::TABLE[row].margin() } else { None }
}

fn in_domain(call: Id, margin: Id) -> Obligation {
    Obligation::new(margin, Relation::Nonnegative, &[margin], Origin::Argument(call)).with_floor(Graph::ONE)
}

impl Regulariser {
    /// For each function such as a root, that its argument is in its domain on the segments that hold it.
    pub(super) fn of_arguments(&mut self, segments: &[Segment]) -> Vec<Obligation> {
        let graph = &self.graph;
        let margin = |id: Id| margin_of(&graph[id]);
        // A constant without parameters is enclosed so tightly that the evaluator tells.
        let varies = |id: Id| {
            graph[id].free == [Graph::T]
                || graph.is_constant(id) && graph.has_parameters(&graph[id].arguments[..1])
        };
        let calls_in = |segment: &Segment| {
            let mut parts = graph.reach(&segment.nodes, |id| graph.arguments_at_same_t(id));
            parts.retain(|&id| margin(id).is_some() && varies(id));
            parts
        };
        let calls: Vec<BTreeSet<Id>> = segments.iter().map(calls_in).collect();
        let all: BTreeSet<(Id, &str)> =
            calls.iter().flatten().filter_map(|&id| Some((id, margin(id)?))).collect();
        let obligation = |(call, margin): (Id, &str)| {
            self.graph.location = self.graph[call].location;
            let margin = self.formula(margin, &[self.graph[call].arguments[0]]);
            let node = self
                .by_segment(calls.iter().map(|own| if own.contains(&call) { margin } else { Graph::ONE }));
            in_domain(call, node)
        };
        all.into_iter().map(obligation).collect()
    }

    /// Owes the same for the roots in a condition, on the segment where it is decided.
    pub(super) fn owe_arguments_of_condition(&mut self, condition: Id, segment: &Segment, scope: Scope) {
        // The evaluator guards a root in any variable but `t`. One in `t` is also in a formula that is not widened.
        if scope.is_widened {
            return;
        }
        for call in self.graph.reach(&[condition], |id| self.graph.arguments_at_same_t(id)) {
            let node = &self.graph[call];
            let Some(margin) = margin_of(node).filter(|_| node.free == [Graph::T]) else { continue };
            let margin = self.formula(margin, &[node.arguments[0]]);
            for piece in self.with_limits(Segment { nodes: vec![margin], ..segment.clone() }, scope) {
                // The proof can follow a zero only at an end of its interval.
                for stretch in self.signs(piece.nodes[0], Graph::T, &piece.ends).stretches(&piece.ends) {
                    self.obligations.push(Obligation {
                        extent: Extent::Between(stretch.ends),
                        tolerance: Tolerance::Rounding,
                        ..in_domain(call, piece.nodes[0])
                    });
                }
            }
        }
    }

    /// If `call` is a root or the like of the parameters alone, owes that it has a value or a limit, and says so.
    pub(super) fn owe_constant_argument(&mut self, call: Id) -> bool {
        let Node { op: Op::Call(row), arguments, location, .. } = self.graph[call].clone() else {
            return false;
        };
        let function = &special::TABLE[row];
        let margin = function.margin().or((function.name == "ln").then_some("x"));
        let varies = self.graph.is_constant(call) && self.graph.has_parameters(&arguments[..1]);
        let Some(margin) =
            margin.filter(|_| varies && arguments[1..].iter().all(|&a| self.graph.exact(a).is_some()))
        else {
            return false;
        };
        self.graph.location = location;
        let margin = self.formula(margin, &arguments[..1]);
        self.obligations.push(in_domain(call, margin));
        true
    }

    /// For each quotient in `formulas` that stands for a limit, that the terms which it cancels are zero.
    pub(super) fn of_quotients(&mut self, formulas: &[Id], ends: &[End; 2]) -> Vec<Obligation> {
        let length = ends[1].location.sub(&ends[0].location).to_f64();
        let mut obligations = Vec::new();
        let mut seen = BTreeSet::new();
        for id in self.graph.parts(formulas) {
            let Node { op: Op::Quotient { variable, order }, arguments, location, .. } =
                self.graph[id].clone()
            else {
                continue;
            };
            let (zero, body) = (arguments[1], arguments[2]);
            if !seen.insert((zero, body, order)) {
                continue;
            }
            self.graph.location = location;
            // Terms are compared by what they come to over the length of the domain.
            let at = self.number(zero);
            let series = self.series_near(body, variable, &at, order + FURTHER_ORDERS);
            let leading = (order..series.len()).find(|&order| series[order].is_nonzero());
            let size = leading.map_or(1.0, |order| series[order].clearance() * length.powi(order as i32));
            let [floor, length] = [size.clamp(SMALLEST_SIZE, 1.0), length]
                .map(|value| self.graph.centre_of(&Ball::new(value, 53)));
            let mut term = |order: usize| {
                let coefficient = self.graph.taylor_term(body, variable, order, zero);
                let scale = self.graph.power(length, order as i64);
                self.graph.binary(Op::Mul, coefficient, scale)
            };
            let size = term(order);
            let vanishes = |order| Obligation::new(term(order), Relation::Zero, &[size], Origin::Limit(id));
            obligations.extend((0..order).map(vanishes).map(|owed| owed.with_floor(floor)));
        }
        obligations
    }
}
