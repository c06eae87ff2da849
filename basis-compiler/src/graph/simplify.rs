//! Rewrites that are applied as nodes are made.

use super::{Flow, Graph, Id, Op};
use crate::common::limits;
use crate::number::Exact;
use crate::special;

impl Graph {
    pub(super) fn simplify(&mut self, op: &Op, arguments: &[Id]) -> Option<Id> {
        let exact: Option<Vec<&Exact>> = arguments.iter().map(|&id| self.exact(id)).collect();
        let folded = match (op, exact.as_deref()) {
            (Op::Add, Some([a, b])) => a.add(b),
            (Op::Sub, Some([a, b])) => a.sub(b),
            (Op::Mul, Some([a, b])) => a.mul(b),
            (Op::Div, Some([a, b])) => a.div(b),
            (Op::Neg, Some([a])) => Exact::integer(0).sub(a),
            (Op::Square, Some([a])) => a.mul(a),
            _ => None,
        };
        if let Some(value) = folded {
            return Some(self.make(Op::Exact(value), &[]));
        }
        let is = |id: Id, value| self.exact(id).is_some_and(|exact| exact.is(value));
        match (op, arguments) {
            (Op::Add, &[zero, x]) | (Op::Add | Op::Sub, &[x, zero]) if is(zero, 0) => Some(x),
            (Op::Mul, &[one, x]) | (Op::Mul | Op::Div, &[x, one]) if is(one, 1) => Some(x),
            (Op::If(_), &[x, a, b]) => self.exact(x).map(|x| if *x >= Exact::integer(0) { a } else { b }),
            (Op::Mul, &[x, y]) if x == y => Some(self.make(Op::Square, &[x])),
            // a − (a − x) is x. So the mirror image of 1 − t is the node t, and mirrored generators share their nodes.
            (Op::Sub, &[a, b])
                if self[b].op == Op::Sub && self[b].arguments[0] == a && self.exact(a).is_some() =>
            {
                Some(self[b].arguments[1])
            }
            (&Op::Integral { variable }, &[from, to, body])
                if self[body].free.iter().all(|&v| v == variable) && !self[body].has_unknown =>
            {
                self.antiderivative(variable, from, to, body)
            }
            (&Op::Call(row), &[base, exponent]) if special::TABLE[row].name == special::POWER => {
                self.real_power(base, exponent)
            }
            (&Op::Call(row), &[base, exponent, logarithms])
                if special::TABLE[row].name == special::POWER_LOG && is(logarithms, 0) =>
            {
                Some(self.make(Op::Call(special::find(special::POWER)?), &[base, exponent]))
            }
            _ => None,
        }
    }

    /// Rewrites a power whose exponent is whole or depends on `t`.
    ///
    /// The resolver cannot do it alone: an exponent that is a function's argument is known only once it is substituted.
    fn real_power(&mut self, base: Id, exponent: Id) -> Option<Id> {
        if self[exponent].free.contains(&Self::T) {
            return Some(self.varying_power(base, exponent));
        }
        let whole = self.exact(exponent)?.whole().filter(|whole| whole.unsigned_abs() <= limits::EXPONENT)?;
        Some(self.power(base, whole))
    }

    /// exp(exponent · ln base).
    pub(crate) fn varying_power(&mut self, base: Id, exponent: Id) -> Id {
        let [exp, ln] = ["exp", "ln"].map(|name| Op::Call(special::find(name).expect("it is in the table")));
        let logarithm = self.make(ln, &[base]);
        let product = self.binary(Op::Mul, exponent, logarithm);
        self.make(exp, &[product])
    }

    /// An integral with one constant limit is the solution of y′ = body.
    fn antiderivative(&mut self, variable: Id, from: Id, to: Id, body: Id) -> Option<Id> {
        if !self.is_constant(from) {
            if !self.is_constant(to) {
                return None;
            }
            let reversed = self.make(Op::Integral { variable }, &[to, from, body]);
            return Some(self.make(Op::Neg, &[reversed]));
        }
        let same = |flow: &Flow| flow.variable == variable && flow.start == from && flow.slopes == [body];
        let flow = self.flows.iter().position(same).unwrap_or_else(|| {
            let initial = vec![self.integer(0)];
            self.flows.push(Flow::new(variable, from, initial, vec![body]));
            self.flows.len() - 1
        });
        Some(self.make(Op::Flow { flow, state: 0 }, &[to]))
    }
}
