//! A node's *link* is the expression that its Taylor series is computed from: the derivative of a call or a flow,
//! or the integrand of an integral.

use std::collections::BTreeSet;

use super::expression::Resolver;
use crate::common::diagnostic::{Code, Diagnostic};
use crate::graph::{Id, Op};
use crate::special::{self, Kind, Value};

impl Resolver<'_> {
    /// Gives every node that `roots` lead to the link that its series needs, and refuses what has none.
    pub fn link(&mut self, roots: &[Id]) {
        let (mut seen, mut waiting) = (BTreeSet::new(), roots.to_vec());
        while let Some(id) = waiting.pop() {
            if seen.insert(id) {
                self.graph.location = self.graph[id].location;
                let link = self.graph.links.get(&id).copied().or_else(|| self.link_of(id));
                self.graph.links.extend(link.map(|link| (id, link)));
                waiting.extend(link.iter().chain(&self.graph[id].arguments));
                if let Op::Flow { flow, .. } = self.graph[id].op {
                    waiting.extend(self.graph.flows[flow].parts());
                    waiting.extend(self.graph.states(flow));
                }
            }
        }
    }

    fn link_of(&mut self, id: Id) -> Option<Id> {
        let node = self.graph[id].clone();
        let limit = |message: &str| Diagnostic::new(Code::Limit, node.location, message);
        match (&node.op, &node.arguments[..]) {
            (&Op::Call(row), arguments) => {
                let Kind::Primitive { value, slope, .. } = special::TABLE[row].kind else { return None };
                match (value, arguments) {
                    (Value::Hypergeometric(_), [_, constants @ ..]) if !constants.iter().all(|&a| self.graph.is_constant(a)) => {
                        Some(self.fail(limit("the order or the constants of this function may depend on parameters, but not on `t`")))
                    }
                    (Value::Jacobi(_), [_, k]) if !self.graph.is_constant(*k) => Some(self.fail(limit(
                        "the modulus of a Jacobi function may depend on parameters, but not on `t`",
                    ))),
                    (Value::Power, &[base, exponent]) if !self.graph.is_constant(exponent) => {
                        Some(self.graph.varying_power(base, exponent))
                    }
                    _ if node.free.is_empty() => None,
                    _ => slope.map(|slope| self.rule(slope, arguments, node.location)),
                }
            }
            (&Op::Flow { flow, state }, &[at]) if !node.free.is_empty() => {
                let (variable, slope) =
                    (self.graph.flows[flow].variable, self.graph.flows[flow].slopes[state]);
                Some(self.graph.substitute(slope, &[(variable, at)]))
            }
            (Op::Integral { .. }, _) if node.free.len() > 1 => {
                Some(self.fail(limit("an integral may depend on at most one variable besides its own")))
            }
            (&Op::Integral { variable }, &[from, to, body]) => {
                let length = self.graph.binary(Op::Sub, to, from);
                let offset = self.graph.binary(Op::Mul, length, variable);
                let at = self.graph.binary(Op::Add, from, offset);
                let body = self.graph.substitute(body, &[(variable, at)]);
                Some(self.graph.binary(Op::Mul, length, body))
            }
            _ => None,
        }
    }
}
