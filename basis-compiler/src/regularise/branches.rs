//! Formulas at a branch point, such as t^1.5 or t·ln t at 0.
//!
//! With s the distance from that point, a formula is written as a sum of terms s^p·(ln s)ᵏ·f with smooth f. That
//! shows how fast it vanishes, and gives its limit where the formula itself is 0/0 or 0·∞.

use std::collections::HashMap;

use super::probe::Regulariser;
use super::tuning::branches::{DEEPEST_PRODUCT, MOST_TERMS};
use super::zeros::HIGHEST_ORDER;
use crate::graph::{Graph, Id, Node, Op};
use crate::number::{Ball, Exact};
use crate::special;

/// s^power · (ln s)^logarithms · factor.
#[derive(Clone, Copy)]
pub(super) struct PowerTerm {
    pub power: Id,
    pub logarithms: usize,
    pub factor: Id,
}

pub(super) struct End {
    pub node: Id,
    pub location: Ball,
    /// 1 at the start of an interval, and −1 at its end.
    pub direction: i64,
}

impl End {
    pub(super) fn places(ends: &[Self; 2]) -> [Ball; 2] {
        ends.each_ref().map(|end| end.location.clone())
    }
}

pub(super) struct Branches<'r> {
    regulariser: &'r mut Regulariser,
    end: &'r End,
    /// The nodes that hold a root or a logarithm of something that vanishes at the end.
    sums: HashMap<Id, Vec<PowerTerm>>,
    /// Each such root stands only in sums, products and other roots, so that every factor is smooth.
    pub is_complete: bool,
    /// Something is divided by a root, or is a logarithm.
    pub has_infinity: bool,
    /// The roots in some function's argument cancel, as in I₀(√t), whose formula squares its argument.
    has_cancelled_roots: bool,
    /// Whether any divisor that vanishes counts as a negative power, so that it can cancel against a logarithm's factor.
    follows_poles: bool,
}

fn name_of(op: &Op) -> &'static str {
    if let Op::Call(row) = op { special::TABLE[*row].name } else { "" }
}

pub(super) fn is_root_or_logarithm(node: &Node) -> bool {
    ["sqrt", "cbrt", "ln", special::POWER].contains(&name_of(&node.op)) && node.free == [Graph::T]
}

impl<'r> Branches<'r> {
    pub(super) fn new(
        regulariser: &'r mut Regulariser,
        roots: &[Id],
        end: &'r End,
        follows_poles: bool,
    ) -> Self {
        let order = regulariser.graph.reach(roots, |id| regulariser.graph.outer_arguments(id));
        let mut branches = Self {
            regulariser,
            end,
            sums: HashMap::new(),
            is_complete: true,
            has_infinity: false,
            has_cancelled_roots: false,
            follows_poles,
        };
        for id in order {
            if let Some(sum) = branches.expand(id) {
                branches.sums.insert(id, sum);
            }
        }
        branches
    }

    fn graph(&mut self) -> &mut Graph {
        &mut self.regulariser.graph
    }

    pub(super) fn terms(&mut self, id: Id) -> Vec<PowerTerm> {
        self.sums.get(&id).cloned().unwrap_or_else(|| vec![self.smooth(id)])
    }

    fn smooth(&mut self, factor: Id) -> PowerTerm {
        PowerTerm { power: self.graph().integer(0), logarithms: 0, factor }
    }

    fn expand(&mut self, id: Id) -> Option<Vec<PowerTerm>> {
        let (node, outer) = (self.regulariser.graph[id].clone(), self.regulariser.graph.outer_arguments(id));
        self.graph().location = node.location;
        let has_branch = outer.iter().any(|argument| self.sums.contains_key(argument));
        let is_singular = is_root_or_logarithm(&node);
        if is_singular && !has_branch && self.is_pole(outer[0]) {
            let base = self.sum_of(outer[0]);
            self.sums.insert(outer[0], base);
        } else if !(has_branch
            || self.follows_poles && node.op == Op::Div && self.vanishes(outer[1])
            || is_singular && self.vanishes(outer[0]))
        {
            return None;
        }
        Some(self.sum_of(id))
    }

    fn vanishes(&mut self, id: Id) -> bool {
        self.regulariser.order_of_zero(id, Graph::T, &self.end.location, 1) == 1
    }

    /// Whether `id` is a quotient that is infinite at the end, like π/(2t) in a spherical Bessel function.
    fn is_pole(&mut self, id: Id) -> bool {
        let node = self.regulariser.graph[id].clone();
        node.op == Op::Div && self.vanishes(node.arguments[1]) && !self.vanishes(node.arguments[0])
    }

    fn sum_of(&mut self, id: Id) -> Vec<PowerTerm> {
        let (node, outer) = (self.regulariser.graph[id].clone(), self.regulariser.graph.outer_arguments(id));
        let is_singular = is_root_or_logarithm(&node);
        let operands: Vec<Vec<PowerTerm>> = outer.iter().map(|&argument| self.terms(argument)).collect();
        let sum = match (&node.op, &operands[..]) {
            (Op::Add, [a, b]) => Some(self.gathered([&a[..], b].concat())),
            (Op::Sub, [a, b]) => {
                let b = self.negated(b);
                Some(self.gathered([&a[..], &b].concat()))
            }
            (Op::Neg, [a]) => Some(self.negated(a)),
            (Op::Mul, [a, b]) => Some(self.product(a, b)),
            (Op::Square, [a]) => Some(self.product(a, a)),
            (Op::Div, [a, b]) => self.single(b).map(|PowerTerm { power, factor, .. }| {
                self.has_infinity |= self.regulariser.graph.exact(power).is_none_or(|power| !power.is(0));
                let power = self.graph().make(Op::Neg, &[power]);
                let shifted = |term: &PowerTerm| PowerTerm {
                    power: self.regulariser.graph.binary(Op::Add, term.power, power),
                    factor: self.regulariser.graph.binary(Op::Div, term.factor, factor),
                    ..*term
                };
                a.iter().map(shifted).collect()
            }),
            (op, [base, ..]) if is_singular => {
                self.single(base).map(|base| self.singular(op, base, &node.arguments[1..]))
            }
            _ => None,
        };
        sum.filter(|sum| sum.len() <= MOST_TERMS).unwrap_or_else(|| {
            let is_smooth = !is_singular
                && node.op != Op::Div
                && operands.iter().flatten().all(|term| self.is_smooth(term));
            self.is_complete &= is_smooth;
            self.has_cancelled_roots |= is_smooth;
            let mut arguments = node.arguments.clone();
            arguments.iter_mut().zip(&outer).for_each(|(argument, &old)| *argument = self.formula(old));
            let whole = self.graph().make(node.op.clone(), &arguments);
            vec![self.smooth(whole)]
        })
    }

    fn is_smooth(&self, term: &PowerTerm) -> bool {
        let power = self.regulariser.graph.exact(term.power).and_then(|power| power.whole());
        term.logarithms == 0 && power.is_some_and(|power| power >= 0)
    }

    /// A root, a real power or the logarithm of s^p·f.
    fn singular(&mut self, op: &Op, base: PowerTerm, constants: &[Id]) -> Vec<PowerTerm> {
        let of_factor = self.graph().make(op.clone(), &[&[base.factor], constants].concat());
        let [two, three] = [2, 3].map(|degree| self.graph().integer(degree));
        let power = match name_of(op) {
            "sqrt" => self.graph().binary(Op::Div, base.power, two),
            "cbrt" => self.graph().binary(Op::Div, base.power, three),
            "ln" => {
                self.has_infinity = true;
                return vec![PowerTerm { logarithms: 1, ..self.smooth(base.power) }, self.smooth(of_factor)];
            }
            _ => self.graph().binary(Op::Mul, base.power, constants[0]),
        };
        self.has_infinity |= self.regulariser.number(power).to_f64() < 0.0;
        vec![PowerTerm { power, logarithms: 0, factor: of_factor }]
    }

    /// A sum of one term without logarithms, with its factor's zero moved into its power.
    fn single(&mut self, sum: &[PowerTerm]) -> Option<PowerTerm> {
        let &[term @ PowerTerm { logarithms: 0, .. }] = sum else { return None };
        self.without_zero(term)
    }

    /// Moves the factor's zero at the end into the power.
    ///
    /// `None` if that zero is not smooth, or if the factor holds a coefficient that is not solved yet.
    fn without_zero(&mut self, term: PowerTerm) -> Option<PowerTerm> {
        if self.regulariser.graph.has_coefficients(&[term.factor]) {
            return None;
        }
        let (order, factor) = self.over_distance(term.factor, 0)?;
        let whole = self.graph().integer(order as i64);
        Some(PowerTerm { power: self.graph().binary(Op::Add, term.power, whole), factor, ..term })
    }

    /// The order n of a node's zero at the end, and the node divided by sⁿ.
    fn over_distance(&mut self, id: Id, depth: usize) -> Option<(usize, Id)> {
        let End { node: end, ref location, direction } = *self.end;
        let order = self.regulariser.order_of_smooth_zero(id, Graph::T, location, HIGHEST_ORDER)?;
        if order == 0 {
            return Some((0, id));
        }
        // Where s is a factor as written, dividing by it is exact, and needs no limit.
        let Node { op, arguments, .. } = self.regulariser.graph[id].clone();
        if id == self.graph().binary(Op::Sub, Graph::T, end) {
            return Some((1, self.graph().integer(direction)));
        } else if op == Op::Sub && arguments == [end, Graph::T] {
            return Some((1, self.graph().integer(-direction)));
        } else if matches!(op, Op::Mul | Op::Div | Op::Neg | Op::Square) && depth < DEEPEST_PRODUCT {
            let parts: Option<Vec<_>> =
                arguments.iter().map(|&part| self.over_distance(part, depth + 1)).collect();
            let (orders, factors): (Vec<usize>, Vec<Id>) = parts.into_iter().flatten().unzip();
            let total = match (&op, &orders[..]) {
                (Op::Mul, [a, b]) => a + b,
                (Op::Div, &[a, 0]) | (Op::Neg, &[a]) => a,
                (Op::Square, [a]) => 2 * a,
                _ => 0,
            };
            if total == order {
                return Some((order, self.graph().make(op, &factors)));
            }
        }
        let sign = self.graph().integer(direction.pow(order as u32));
        let quotient = self.graph().make(Op::Quotient { variable: Graph::T, order }, &[Graph::T, end, id]);
        Some((order, self.graph().binary(Op::Mul, sign, quotient)))
    }

    fn negated(&mut self, sum: &[PowerTerm]) -> Vec<PowerTerm> {
        sum.iter()
            .map(|term| PowerTerm { factor: self.regulariser.graph.make(Op::Neg, &[term.factor]), ..*term })
            .collect()
    }

    fn product(&mut self, first: &[PowerTerm], second: &[PowerTerm]) -> Vec<PowerTerm> {
        let graph = self.graph();
        let product = |(a, b): (&PowerTerm, &PowerTerm)| PowerTerm {
            power: graph.binary(Op::Add, a.power, b.power),
            logarithms: a.logarithms + b.logarithms,
            factor: graph.binary(Op::Mul, a.factor, b.factor),
        };
        let terms = first.iter().flat_map(|a| second.iter().map(move |b| (a, b))).map(product).collect();
        self.gathered(terms)
    }

    /// Adds up the terms that differ only in their factors.
    fn gathered(&mut self, terms: Vec<PowerTerm>) -> Vec<PowerTerm> {
        let mut sum: Vec<PowerTerm> = Vec::new();
        for term in terms {
            match sum
                .iter_mut()
                .find(|known| (known.power, known.logarithms) == (term.power, term.logarithms))
            {
                Some(known) => {
                    known.factor = self.regulariser.graph.binary(Op::Add, known.factor, term.factor)
                }
                None => sum.push(term),
            }
        }
        sum
    }

    /// The same function as `id`, in a form that has a value at the end if each of its terms has a limit.
    pub(super) fn formula(&mut self, id: Id) -> Id {
        let Some(sum) = self.sums.get(&id).cloned() else { return id };
        let direction = self.regulariser.graph.integer(self.end.direction);
        self.graph().location = self.regulariser.graph[id].location;
        let distance = self.regulariser.formula("(x - a) * b", &[Graph::T, self.end.node, direction]);
        let mut total = self.graph().integer(0);
        for term in sum {
            let is_finite = self.regulariser.number(term.power).to_f64() > 0.0
                || term.logarithms == 0
                    && self.regulariser.graph.exact(term.power).is_some_and(|power| power.is(0));
            let PowerTerm { power, logarithms, factor } =
                if is_finite { term } else { self.without_zero(term).unwrap_or(term) };
            let count = self.graph().make(Op::Exact(Exact::integer(logarithms as i64)), &[]);
            let singular = match logarithms {
                0 => "x^a",
                _ if self.regulariser.number(power).to_f64() > 0.0 => "__power_log(x, a, b)",
                _ => "x^a * ln(x)^b",
            };
            let singular = self.regulariser.formula(singular, &[distance, power, count]);
            total = self.regulariser.formula("x + a * b", &[total, singular, factor]);
        }
        total
    }
}

impl Regulariser {
    /// Rewrites `nodes` to give their limits at `end`, where a root or a logarithm would leave them without a value.
    pub(super) fn with_limit_at_branch(&mut self, nodes: &[Id], end: &End) -> Vec<Id> {
        let Branches { has_infinity, has_cancelled_roots, .. } = Branches::new(self, nodes, end, false);
        if !has_infinity && !has_cancelled_roots {
            return nodes.to_vec();
        }
        let mut branches = Branches::new(self, nodes, end, has_infinity);
        nodes.iter().map(|&node| branches.formula(node)).collect()
    }
}
