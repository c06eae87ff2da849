//! From nodes of the graph to steps.

use std::collections::{BTreeMap, HashMap};

use basis_runtime::__compiler::Call;

use super::builder::Builder;
use super::tuning::translate::MOST_STEPS;
use crate::algebra::{Algebra, Fraction, Polynomial, Symbol, factors};
use crate::compiled::steps::Step;
use crate::graph::{Choice, Graph, Id, Op};
use crate::number::{Exact, Interval};
use crate::solve::Forms;
use crate::special::{POWER, TABLE};

const CALLS: [(&str, Call); 10] = [
    ("exp", Call::Exp),
    ("ln", Call::Ln),
    ("sin", Call::Sin),
    ("cos", Call::Cos),
    ("sinh", Call::Sinh),
    ("cosh", Call::Cosh),
    ("tanh", Call::Tanh),
    ("asin", Call::Asin),
    ("acos", Call::Acos),
    ("atan", Call::Atan),
];

pub(super) struct Translator<'f, 'a> {
    pub forms: &'f mut Forms<'a>,
    pub builder: Builder,
    pub done: HashMap<Id, usize>,
    /// What was multiplied by zero.
    pub dropped: Vec<usize>,
    /// How often each node is divided by.
    divisions: BTreeMap<Id, usize>,
}

impl<'f, 'a> Translator<'f, 'a> {
    /// `sides` are the values of each parameter, and then of `t`.
    pub fn new(forms: &'f mut Forms<'a>, sides: Vec<Interval>) -> Self {
        let (graph, mut divisions) = (&forms.problem.graph, BTreeMap::new());
        for id in graph.parts(&forms.problem.functions).into_iter().filter(|&id| graph[id].op == Op::Div) {
            *divisions.entry(graph[id].arguments[1]).or_default() += 1;
        }
        Self { forms, builder: Builder::new(sides), done: HashMap::new(), dropped: Vec::new(), divisions }
    }

    pub fn is_too_long(&self) -> bool {
        self.builder.steps.len() > MOST_STEPS
    }

    /// There is no step for a special function, an integral, or a coefficient that depends on the parameters.
    pub fn step(&mut self, root: Id) -> Option<usize> {
        let graph = &self.forms.problem.graph;
        let mut is_fixed = HashMap::new();
        for id in graph.parts(&[root]) {
            let is_own = !matches!(graph[id].op, Op::Parameter(_) | Op::Coefficient { .. } | Op::Flow { .. });
            let is_unmoved = is_own && graph[id].arguments.iter().all(|argument| is_fixed[argument])
                || matches!(graph[id].op, Op::Flow { .. })
                    && !graph.has_parameters(&[id])
                    && !graph.has_coefficients(&[id]);
            is_fixed.insert(id, is_unmoved);
        }
        let is_literal = |id: Id| is_fixed[&id] && graph.is_constant(id);
        let operands = |id: Id| if is_literal(id) { Vec::new() } else { graph[id].arguments.clone() };
        for id in graph.reach(&[root], operands) {
            let step = match self.done.get(&id) {
                Some(&step) => step,
                None if is_literal(id) => {
                    self.builder.literal(&self.forms.algebra.setting.evaluator.constant(id))?
                }
                None => self.operation(id).filter(|_| !self.is_too_long())?,
            };
            self.done.insert(id, step);
        }
        Some(self.done[&root])
    }

    fn operation(&mut self, id: Id) -> Option<usize> {
        let graph = &self.forms.problem.graph;
        let (node, builder) = (&graph[id], &mut self.builder);
        let of: Vec<usize> = node.arguments.iter().map(|argument| self.done[argument]).collect();
        Some(match (&node.op, &of[..]) {
            (Op::Variable(_), _) if id == Graph::T => builder.push(Step::T),
            (Op::Parameter(index), _) if let Some(&tie) = graph.ties.get(index) => self.step(tie)?,
            (&Op::Parameter(index), _) => builder.push(Step::Parameter(index)),
            (Op::Coefficient { .. }, _) => self.coefficient(id)?,
            (Op::Add, &[a, b]) => builder.add(a, b),
            (Op::Sub, &[a, b]) => builder.sub(a, b),
            (Op::Mul, &[a, b]) => self.product(a, b),
            (Op::Div, &[a, b]) if self.divisions.get(&node.arguments[1]).is_some_and(|&count| count > 1) => {
                let one = builder.number(1.0);
                self.dropped.extend((builder.exact(a) == Some(0.0)).then(|| builder.div(one, b)));
                builder.times_reciprocal(a, b)
            }
            (Op::Div, &[a, b]) => builder.div(a, b),
            (Op::Neg, &[a]) => builder.neg(a),
            (Op::Square, &[a]) => builder.mul(a, a),
            (Op::Dot, _) => of.iter().zip(&of[of.len() / 2..]).fold(builder.number(0.0), |sum, (&a, &b)| {
                let term = self.product(a, b);
                self.builder.add(sum, term)
            }),
            (&Op::Call(row), &[base, ..]) if [POWER, "sqrt"].contains(&TABLE[row].name) => {
                let (exponent, least) = match node.arguments.get(1) {
                    Some(&exponent) => (
                        of[1],
                        self.forms
                            .of(exponent, 0)
                            .map_or(f64::MIN, |form| self.forms.algebra.range(&form).low),
                    ),
                    None => (builder.number(0.5), 0.5),
                };
                let base =
                    self.near_its_zeros(node.arguments[0]).unwrap_or_else(|| self.without_cancelling(base));
                self.builder.power(base, exponent, least)
            }
            (&Op::Call(row), &[x]) => {
                builder.push(Step::Call(CALLS.iter().find(|(name, _)| *name == TABLE[row].name)?.1, x))
            }
            (&Op::If(choice), &[condition, yes, no]) => {
                self.dropped.extend((yes == no).then_some(condition));
                builder.select(condition, [yes, no], choice != Choice::Other)
            }
            (&Op::Derivative { variable: Graph::T, order }, &[at, body]) => {
                let derivative = (0..order)
                    .try_fold(body, |step, _| (!self.is_too_long()).then(|| self.builder.slope(step)))?;
                self.builder.at(derivative, at)
            }
            _ => return None,
        })
    }

    fn product(&mut self, a: usize, b: usize) -> usize {
        let product = self.builder.mul(a, b);
        self.dropped.extend([a, b].into_iter().filter(|_| self.builder.exact(product) == Some(0.0)));
        product
    }

    /// Under a root, 1 − x² would lose half of its digits near x = 1, and (1 − x)·(1 + x) loses none.
    fn without_cancelling(&mut self, base: usize) -> usize {
        let builder = &mut self.builder;
        match builder.steps[base] {
            Step::Sub(one, square)
                if let Step::Mul(x, y) = builder.steps[square]
                    && x == y
                    && builder.exact(one) == Some(1.0) =>
            {
                let factors = [builder.sub(one, x), builder.add(one, x)];
                builder.mul(factors[0], factors[1])
            }
            _ => base,
        }
    }

    /// sin(πt) and cos(πt/2), in terms of the distance from the zero that is nearest. The rounding of π would move that zero.
    fn near_its_zeros(&mut self, base: Id) -> Option<usize> {
        let node = &self.forms.problem.graph[base];
        let (&Op::Call(row), &[angle]) = (&node.op, &node.arguments[..]) else { return None };
        let halves = ["cos", "sin"].iter().position(|&name| name == TABLE[row].name)? as i64 + 1;
        self.dropped.push(self.done[&angle]);
        let angle = self.forms.of(angle, 0).ok()?;
        let algebra = &mut self.forms.algebra;
        let pi = algebra.of_leaf(Symbol::Pi);
        let rate = algebra
            .quotient(&algebra.mul(&pi, &Fraction::integer(halves)).ok()?, &Fraction::integer(2))
            .ok()?;
        (algebra.mul(&rate, &Fraction::symbol(Algebra::T)).ok()? == angle).then_some(())?;
        let (builder, rate) = (&mut self.builder, algebra.value(&rate, algebra.setting.evaluator));
        let (rate, t, one) = (builder.literal(&rate)?, builder.push(Step::T), builder.number(1.0));
        let mut distance = builder.sub(one, t);
        if halves == 2 {
            let half = builder.number(0.5);
            let is_upper = builder.sub(t, half);
            distance = builder.select(is_upper, [distance, t], true);
        }
        let angle = builder.mul(rate, distance);
        Some(builder.push(Step::Call(Call::Sin, angle)))
    }

    fn coefficient(&mut self, id: Id) -> Option<usize> {
        let form = self.forms.of(id, 0).ok()?;
        let algebra = &self.forms.algebra;
        if algebra.varies_with(form.symbols(), |_| true) {
            return None;
        }
        self.builder.literal(&algebra.value(&form, algebra.setting.evaluator))
    }

    /// A function that is a polynomial with rational coefficients, as a product of its factors.
    pub fn factored(&mut self, function: Id) -> Option<usize> {
        let form = self.forms.of(function, 0).ok()?;
        let algebra = &self.forms.algebra;
        if form.is_zero()
            || !form.bottom.is_constant()
            || form.symbols().any(|symbol| *algebra.symbol(symbol) != Symbol::T)
        {
            return None;
        }
        let (mut number, mut steps) = (form.top.content(), Vec::new());
        for (mut factor, power) in factors(&form.top, &algebra.work).ok()? {
            // So t − 1 is written as 1 − t.
            if factor.terms().any(|(monomial, coefficient)| {
                monomial.power_of(Algebra::T) == 0 && coefficient.is_negative()
            }) {
                (factor, number) = (factor.neg(), if power % 2 == 1 { number.neg() } else { number });
            }
            let base = self.by_horner(&factor)?;
            steps.push(self.builder.whole_power(base, power));
        }
        let number = self.rational(&number)?;
        Some(steps.into_iter().fold(number, |product, factor| self.builder.mul(product, factor)))
    }

    fn rational(&mut self, number: &Exact) -> Option<usize> {
        self.builder.literal(&number.to_ball(self.forms.algebra.setting.evaluator.bits))
    }

    fn by_horner(&mut self, polynomial: &Polynomial) -> Option<usize> {
        let terms: BTreeMap<u32, &Exact> =
            polynomial.terms().map(|(monomial, own)| (monomial.power_of(Algebra::T), own)).collect();
        let (t, mut sum) = (self.builder.push(Step::T), self.builder.number(0.0));
        for power in (0..=*terms.keys().last()?).rev() {
            let (higher, own) =
                (self.builder.mul(sum, t), self.rational(terms.get(&power).unwrap_or(&&Exact::integer(0)))?);
            sum = self.builder.add(own, higher);
        }
        Some(sum)
    }
}
