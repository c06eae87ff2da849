//! Formulas that are 0/0, ∞/∞, 0·∞ or ∞ − ∞ at a point, rewritten so that they give their limit there.
//!
//! Near a zero z of a divisor, each node is written as N/(t − z)ᵖ with a smooth N. Wherever N vanishes at z, a
//! power cancels. A pole that is left in the end stays, and the solver reports it.

use std::collections::HashMap;

use super::probe::Regulariser;
use super::segments::{Scope, Segment};
use super::zeros::{HIGHEST_ORDER, coincide};
use crate::common::limits;
use crate::graph::{Id, Op};
use crate::number::{Ball, Number};

/// The numerator N and the power p of N/(t − z)ᵖ.
type Fraction = (Id, usize);

/// Rewrites formulas near one zero z, which `location` holds as a number and `zero` as a node.
struct Near<'r> {
    regulariser: &'r mut Regulariser,
    scope: Scope,
    location: &'r Ball,
    zero: Id,
    /// t − z.
    offset: Id,
    has_cancelled: bool,
}

impl Regulariser {
    /// Cuts a segment at the zeros of its divisors, and rewrites its formulas to give their limits there.
    pub(super) fn with_limits(&mut self, segment: Segment, scope: Scope) -> Vec<Segment> {
        let graph = &self.graph;
        let quotients = graph
            .reach(&segment.nodes, |id| graph.outer_arguments(id))
            .into_iter()
            .filter(|&id| graph[id].op == Op::Div);
        let mut divisors: Vec<Id> = quotients.map(|id| graph[id].arguments[1]).collect();
        divisors.retain(|&id| {
            graph[id].free == [scope.variable]
                && !scope.is_circular(graph, id)
                && !graph.has_coefficients(&[id])
        });
        divisors.sort();
        divisors.dedup();
        let mut zeros: Vec<Ball> = Vec::new();
        for divisor in divisors {
            for location in self.signs(divisor, scope.variable, &segment.ends).zeros().cloned() {
                let is_new =
                    !zeros.iter().any(|zero| coincide(zero, &location)) && zeros.len() < limits::SEGMENTS;
                // The search used one value of the parameters. Only a zero that stays put at another value can be
                // cancelled; one that moves is left as a pole.
                if is_new && self.order_of_zero(divisor, scope.variable, &location, 1) == 1 {
                    zeros.push(location);
                }
            }
        }
        zeros.sort_by(|a, b| a.sub(b).to_f64().total_cmp(&0.0));
        let mut parts = segment.cut(&zeros);
        for part in &mut parts {
            for location in zeros.iter().filter(|zero| part.ends.iter().any(|end| coincide(zero, end))) {
                let zero = self.graph.found_at(location);
                let offset = self.graph.binary(Op::Sub, scope.variable, zero);
                let mut near =
                    Near { regulariser: self, scope, location, zero, offset, has_cancelled: false };
                let nodes = near.rewrite(&part.nodes);
                if near.has_cancelled {
                    part.nodes = nodes;
                }
            }
        }
        parts
    }
}

impl Near<'_> {
    fn rewrite(&mut self, roots: &[Id]) -> Vec<Id> {
        let graph = &self.regulariser.graph;
        // Look inside an `Op::Quotient` too: one made for the segment's other end has the formula as its body.
        let parts = |id: Id| {
            if matches!(graph[id].op, Op::Quotient { .. }) {
                graph[id].arguments.clone()
            } else {
                graph.outer_arguments(id)
            }
        };
        let mut fractions: HashMap<Id, Fraction> = HashMap::new();
        let nodes: Vec<(Id, usize)> =
            graph.reach(roots, parts).into_iter().map(|id| (id, parts(id).len())).collect();
        for (id, count) in nodes {
            let node = self.regulariser.graph[id].clone();
            self.regulariser.graph.location = node.location;
            let of = |(index, argument): (usize, &Id)| {
                if index < count { fractions[argument] } else { (*argument, 0) }
            };
            let arguments: Vec<Fraction> = node.arguments.iter().enumerate().map(of).collect();
            let is_unchanged = node.free.is_empty() || arguments.is_empty();
            let fraction = if is_unchanged { (id, 0) } else { self.fraction(node.op, &arguments) };
            fractions.insert(id, fraction);
        }
        roots.iter().map(|root| self.as_node(fractions[root])).collect()
    }

    fn fraction(&mut self, op: Op, arguments: &[Fraction]) -> Fraction {
        match (&op, arguments) {
            (Op::Div, &[(a, p), (b, q)]) => {
                // A divisor that vanishes beyond the highest order may be zero throughout, and is left alone.
                let order = self.order(b, HIGHEST_ORDER + 1);
                let order = if order <= HIGHEST_ORDER { order } else { 0 };
                // To divide by a pole cancels it too, as in a barycentric formula.
                self.has_cancelled |= q > 0;
                let a = self.times_power(a, q.saturating_sub(p + order));
                let b = self.over_power(b, order);
                let (a, power) = self.cancelled((a, (p + order).saturating_sub(q)));
                (self.regulariser.graph.binary(op, a, b), power)
            }
            (Op::Mul, &[(a, p), (b, q)]) => {
                let product = self.regulariser.graph.binary(op, a, b);
                self.cancelled((product, p + q))
            }
            (Op::Add | Op::Sub, &[(a, p), (b, q)]) => {
                let a = self.times_power(a, q.saturating_sub(p));
                let b = self.times_power(b, p.saturating_sub(q));
                let sum = self.regulariser.graph.binary(op, a, b);
                self.cancelled((sum, p.max(q)))
            }
            (Op::Neg, &[(a, p)]) => (self.regulariser.graph.make(op, &[a]), p),
            (Op::Square, &[(a, p)]) => (self.regulariser.graph.make(op, &[a]), 2 * p),
            _ => {
                let arguments: Vec<Id> = arguments.iter().map(|&fraction| self.as_node(fraction)).collect();
                (self.regulariser.graph.make(op, &arguments), 0)
            }
        }
    }

    /// The order to which `node` vanishes at z, up to `most`. It is 0 where that cannot be told.
    fn order(&mut self, node: Id, most: usize) -> usize {
        let graph = &self.regulariser.graph;
        if most == 0 || graph.has_coefficients(&[node]) || self.scope.is_circular(graph, node) {
            return 0;
        }
        // Nearly every node is not zero at z, which its value alone shows more cheaply than its series.
        match self.regulariser.order_of_zero(node, self.scope.variable, self.location, 1) {
            0 => 0,
            _ => self
                .regulariser
                .order_of_smooth_zero(node, self.scope.variable, self.location, most.min(HIGHEST_ORDER + 1))
                .unwrap_or(0),
        }
    }

    fn cancelled(&mut self, (node, power): Fraction) -> Fraction {
        let order = self.order(node, power);
        self.has_cancelled |= order > 0;
        (self.over_power(node, order), power - order)
    }

    fn times_power(&mut self, node: Id, power: usize) -> Id {
        let factor = self.regulariser.graph.power(self.offset, power as i64);
        self.regulariser.graph.binary(Op::Mul, node, factor)
    }

    /// `node`/(t − z)^`order`, for a node that vanishes at z to that order.
    fn over_power(&mut self, node: Id, order: usize) -> Id {
        let (variable, graph) = (self.scope.variable, &mut self.regulariser.graph);
        match order {
            0 => node,
            _ if graph.power(self.offset, order as i64) == node => graph.integer(1),
            _ => graph.make(Op::Quotient { variable, order }, &[variable, self.zero, node]),
        }
    }

    /// The fraction as a single node again.
    fn as_node(&mut self, (node, power): Fraction) -> Id {
        let graph = &mut self.regulariser.graph;
        graph.location = graph[node].location;
        let divisor = graph.power(self.offset, power as i64);
        graph.binary(Op::Div, node, divisor)
    }
}
