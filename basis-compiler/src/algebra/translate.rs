//! From nodes of a graph to fractions.

use std::collections::HashMap;
use std::rc::Rc;

use super::polynomial::Polynomial;
use super::{Algebra, Fraction, Known, Symbol, Unknown};
use crate::graph::{Graph, Id, Op};
use crate::number::{Ball, Exact};
use crate::special::ARGUMENTS;

/// The values of variables. The last entry for a variable counts, and `t` without one is itself.
type Bindings<'b> = &'b [(Id, Fraction)];

impl Algebra<'_> {
    /// The form of a node that has no variable but `t`.
    pub(crate) fn of(&mut self, root: Id) -> Known<Fraction> {
        self.translate(self.graph, root, &[])
    }

    pub(super) fn law(&mut self, text: &'static str, arguments: &[Fraction]) -> Known<Fraction> {
        let read = || {
            let mut graph = Graph::new();
            // Parameters are constants, as the modulus of `sn` must be.
            let variables: Vec<Id> =
                (0..ARGUMENTS.len()).map(|index| graph.make(Op::Parameter(index), &[])).collect();
            let root = (self.setting.read)(&mut graph, text, &variables);
            Rc::new((graph, variables, root))
        };
        let (graph, variables, root) = &*self.laws.entry(text).or_insert_with(read).clone();
        self.translate(
            graph,
            *root,
            &variables.iter().copied().zip(arguments.iter().cloned()).collect::<Vec<_>>(),
        )
    }

    pub(super) fn translate(&mut self, graph: &Graph, root: Id, bindings: Bindings) -> Known<Fraction> {
        let is_law = !std::ptr::eq(graph, self.graph);
        let is_kept = |id: Id| !is_law && (bindings.is_empty() || graph[id].free.is_empty());
        // In a body, a condition is taken at another place.
        let choices =
            if is_law || !bindings.is_empty() { Default::default() } else { self.assumed.0.clone() };
        let operands = |id: Id| match graph[id].op {
            Op::If(_) if let Some(&holds) = choices.get(&graph[id].arguments[0]) => {
                vec![graph[id].arguments[if holds { 1 } else { 2 }]]
            }
            // Either branch is right, and an `if` has a form only if both have the same.
            Op::Either => graph[id].arguments[1..2].to_vec(),
            Op::If(_) => graph[id].arguments[1..].to_vec(),
            _ => graph.outer_arguments(id),
        };
        let is_known = |this: &Self, id: Id| is_kept(id) && this.memory.nodes.contains_key(&id);
        let mut forms: HashMap<Id, Fraction> = bindings.iter().cloned().collect();
        for id in graph.reach(&[root], |id| if is_known(self, id) { Vec::new() } else { operands(id) }) {
            self.work.spend(1);
            self.work.check()?;
            if is_known(self, id) {
                forms.insert(id, self.memory.nodes[&id].clone());
            } else if !forms.contains_key(&id) {
                let of: Vec<Fraction> = operands(id).iter().map(|operand| forms[operand].clone()).collect();
                let form = match (&graph[id].op, &of[..]) {
                    (Op::Div, [a, b]) if is_law => self.divide(a, b),
                    _ => self.operation(id, &graph[id].op, &of, bindings),
                }?;
                if is_kept(id) {
                    self.memory.nodes.insert(id, form.clone());
                }
                forms.insert(id, form);
            }
        }
        Ok(forms[&root].clone())
    }

    fn operation(&mut self, id: Id, op: &Op, of: &[Fraction], bindings: Bindings) -> Known<Fraction> {
        let graph = self.graph;
        let body = || graph[id].arguments[of.len()];
        match (op, of) {
            (Op::Exact(value), _) => Ok(Polynomial::constant(value.clone()).into()),
            (Op::Pi, _) => Ok(self.of_leaf(Symbol::Pi)),
            (Op::Variable(_), _) if id == Graph::T => {
                Ok(self.assumed.1.clone().unwrap_or(Fraction::symbol(Self::T)))
            }
            (&Op::Parameter(index), _) => self.parameter(index),
            (Op::Approximate, _) => Ok(self.of_leaf(Symbol::Opaque(id))),
            (&Op::Coefficient { row, column }, _) => {
                self.coefficients.get(row).and_then(|row| row.get(column)).cloned().ok_or(Unknown::Unsolved)
            }
            (Op::Add, [a, b]) => self.add(a, b),
            (Op::Sub, [a, b]) => self.sub(a, b),
            (Op::Mul, [a, b]) => self.mul(a, b),
            (Op::Div, [a, b]) => self.quotient(a, b),
            (Op::Neg, [a]) => Ok(a.neg()),
            (Op::Square, [a]) => self.mul(a, a),
            (Op::Dot, _) => self.dot(&of[..of.len() / 2], &of[of.len() / 2..]),
            (&Op::Call(row), _) => self.call(row, of),
            (&Op::Flow { flow, state }, [at]) => self.flow(flow, state, at),
            (Op::Either | Op::If(_), [a]) => Ok(a.clone()),
            (Op::If(_), [a, b]) if self.sub(a, b)?.is_zero() => Ok(a.clone()),
            (&Op::Derivative { variable, order }, [at]) => {
                self.derivative_of((variable, body()), order, at, bindings)
            }
            (&Op::Quotient { variable, order }, [at, zero]) => {
                let (x, form) = self.body((variable, body()), bindings)?;
                let divisor = self.power(&self.sub(&Fraction::symbol(x), zero)?, order as u32)?;
                self.substitute(&self.divide(&form, &divisor)?, x, at)
            }
            (&Op::Integral { variable }, [from, to]) => {
                let (x, form) = self.body((variable, body()), bindings)?;
                match self.integral(&form, x, from)? {
                    Some(integral) => self.substitute(&integral, x, to),
                    None if graph.is_constant(id) => Ok(self.of_leaf(Symbol::Opaque(id))),
                    None => Err(Unknown::Node(id)),
                }
            }
            _ => Err(Unknown::Node(id)),
        }
    }

    pub(crate) fn of_leaf(&mut self, symbol: Symbol) -> Fraction {
        Fraction::symbol(self.number_of(symbol))
    }

    fn parameter(&mut self, index: usize) -> Known<Fraction> {
        if let Some(&tie) = self.graph.ties.get(&index) {
            return self.of(tie);
        }
        let value = self.of_leaf(Symbol::Parameter(index));
        let Some(origin) = self.setting.parameters[index].origin else { return Ok(value) };
        let origin = Polynomial::constant(Exact::of_centre(&Ball::new(origin, f64::MANTISSA_DIGITS)));
        self.divide(&Fraction::integer(1), &self.sub(&value, &origin.into())?)
    }

    /// A symbol for the variable of a body, and the body in terms of it.
    pub(super) fn body(
        &mut self,
        (variable, body): (Id, Id),
        bindings: Bindings,
    ) -> Known<(usize, Fraction)> {
        let x = self.number_of(Symbol::Bound(body));
        Ok((x, self.translate(self.graph, body, &[bindings, &[(variable, Fraction::symbol(x))]].concat())?))
    }

    /// The derivative of a function of `t`, at `at`.
    pub(crate) fn derivative_at(&mut self, function: Id, order: usize, at: &Fraction) -> Known<Fraction> {
        self.derivative_of((Graph::T, function), order, at, &[])
    }

    fn derivative_of(
        &mut self,
        (variable, body): (Id, Id),
        order: usize,
        at: &Fraction,
        bindings: Bindings,
    ) -> Known<Fraction> {
        let x = self.number_of(Symbol::Bound(body));
        let is_closed = self.graph[body].free == [variable];
        let mut form = Fraction::integer(0);
        for taken in 0..=order {
            form = match self.memory.derivatives.get(&(body, taken)).filter(|_| is_closed) {
                Some(known) => known.clone(),
                None if taken == 0 => self.body((variable, body), bindings)?.1,
                None => self.derivative(&form, x)?,
            };
            if is_closed {
                self.memory.derivatives.insert((body, taken), form.clone());
            }
        }
        self.substitute(&form, x, at)
    }
}
