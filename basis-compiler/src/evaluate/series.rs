//! Taylor series, one order at a time.
//!
//! Order k of a function needs only the orders below k of its slope. So slopes may refer to one
//! another and to the function itself, and a differential equation is no special case.

use super::Evaluator;
use super::tape::{self, Step, Tape};
use crate::graph::{DOUBT_BITS, Graph, Id, Op};
use crate::number::{Number, Precise, power_of_two};
use crate::special::{self, Kind, Value};

/// Rounding may push the enclosure of a root's argument this far below zero, and it still counts as not negative.
/// An argument that is a function of `t` alone has no such limit, since its sign is proved later like a claim.
const ROUNDING_BELOW_ZERO: f64 = 1e-15;

/// Terms up to this order keep all their digits, since a short piece magnifies their errors in the derivatives.
const LAST_FULL_ORDER: usize = 3;

/// Taylor coefficients, lowest order first.
pub(crate) type Series<T> = Vec<T>;

/// A variable's value and slope. A variable that is held has no slope, and nor has one of a flow's states.
pub(crate) struct Input<T> {
    pub node: Id,
    pub value: T,
    pub slope: Option<T>,
}

/// The first operation that has no enclosure although its operands have.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fault {
    pub node: Id,
    /// The order of the derivative that fails.
    pub order: usize,
}

/// What one step remembers from order to order.
enum Memory<T> {
    Nothing,
    /// The derivative of the argument's series.
    Chain(Series<T>),
    /// The function's own series about the argument's value, and the powers of the rest of the argument.
    Composition {
        outer: Series<T>,
        powers: Vec<Series<T>>,
    },
    /// Every order, for an argument of degree 1.
    Complete(Series<T>),
    /// Which operand a choice has picked, if any.
    Picked(Option<usize>),
}

fn primitive(row: usize) -> Value {
    match special::TABLE[row].kind {
        Kind::Primitive { value, .. } => value,
        Kind::Formula(_) | Kind::Family => unreachable!("the resolver expands formulas"),
    }
}

impl<C: Precise> Evaluator<'_, C> {
    /// The series of each output, with exactly `order + 1` coefficients.
    pub(crate) fn series<T: Number<Precise = C>>(
        &self,
        outputs: &[Id],
        inputs: &[Input<T>],
        order: usize,
    ) -> Vec<Series<T>> {
        let tape = self.machine.tape(&self.near(outputs, &inputs[0].value), inputs, order);
        let all = self.run(&tape, inputs, order);
        let zero = inputs[0].value.like(0.0);
        let padded = |&position: &usize| {
            let mut series = all[position].clone();
            series.resize(order + 1, zero.clone());
            series
        };
        tape.outputs.iter().map(padded).collect()
    }

    /// Finds why `outputs` have no enclosure up to `order`.
    pub(crate) fn fault<T: Number<Precise = C>>(
        &self,
        outputs: &[Id],
        inputs: &[Input<T>],
        order: usize,
    ) -> Option<Fault> {
        let tape = self.machine.tape(&self.near(outputs, &inputs[0].value), inputs, order);
        let all = self.run(&tape, inputs, order);
        let is_unknown =
            |position: usize, order: usize| all[position].get(order).is_some_and(|value| !value.is_known());
        let unknown_output =
            |order: usize| tape.outputs.iter().copied().find(|&output| is_unknown(output, order));
        let (order, mut position) = (0..=order).find_map(|order| Some((order, unknown_output(order)?)))?;
        while let Some(operand) = self
            .operands_in_use(&tape.steps[position], &all)
            .into_iter()
            .find(|&operand| is_unknown(operand, order))
        {
            position = operand;
        }
        let step = &tape.steps[position];
        Some(if step.is_constant { self.constant_fault(step.node) } else { Fault { node: step.node, order } })
    }

    pub(crate) fn constant_fault(&self, mut node: Id) -> Fault {
        while let Some(operand) = tape::operands(self.machine.graph, node)
            .into_iter()
            .find(|&operand| !self.constant(operand).is_known())
        {
            node = operand;
        }
        Fault { node, order: 0 }
    }

    /// A step's operands, without those that a choice leaves aside.
    fn operands_in_use<T: Number>(&self, step: &Step, all: &[Series<T>]) -> Vec<usize> {
        match (&self.machine.graph[step.node].op, &step.operands[..]) {
            (Op::If(_) | Op::Either, &[x, ..]) => {
                let picked = self.pick(step.node, &all[x][0]).map(|operand| step.operands[operand]);
                [x].into_iter().chain(picked).collect()
            }
            (_, operands) => operands.to_vec(),
        }
    }

    /// Which steps the outputs' series need, once the values have settled every choice.
    fn steps_in_use<T: Number>(&self, tape: &Tape, all: &[Series<T>]) -> Vec<bool> {
        let (mut is_in_use, mut waiting) = (vec![false; tape.steps.len()], tape.outputs.clone());
        while let Some(position) = waiting.pop() {
            if !std::mem::replace(&mut is_in_use[position], true) {
                let step = &tape.steps[position];
                waiting.extend(self.operands_in_use(step, all).into_iter().chain(step.slope));
            }
        }
        is_in_use
    }

    fn run<T: Number<Precise = C>>(&self, tape: &Tape, inputs: &[Input<T>], order: usize) -> Vec<Series<T>> {
        let mut all: Vec<Series<T>> = Vec::with_capacity(tape.steps.len());
        for step in &tape.steps {
            let mut series = Vec::with_capacity(order.min(step.degree) + 1);
            match inputs.iter().find(|input| input.node == step.node) {
                Some(input) => {
                    series.push(input.value.clone());
                    series.extend(input.slope.as_ref().filter(|_| order > 0).cloned());
                }
                None if step.is_constant => series.push(T::from_precise(&self.constant(step.node))),
                // One quadrature gives an integral's value and its series together.
                None if let (&Op::Integral { variable }, &[operand]) =
                    (&self.machine.graph[step.node].op, &step.operands[..])
                    && let [x, slope] = &all[operand][..]
                    && self.machine.work.left() > 0 =>
                {
                    series = self.integral(step.node, variable, x, slope, order);
                }
                None => {
                    let operands: Vec<&T> = step.operands.iter().map(|&operand| &all[operand][0]).collect();
                    series.push(self.value(step.node, &operands));
                }
            }
            all.push(series);
        }
        let mut memories: Vec<Memory<T>> = tape.steps.iter().map(|_| Memory::Nothing).collect();
        let mut active: Vec<usize> = (0..tape.steps.len())
            .filter(|&position| !tape.steps[position].operands.is_empty() && all[position].len() == 1)
            .collect();
        if order > 0 && tape.has_choices {
            let is_in_use = self.steps_in_use(tape, &all);
            active.retain(|&position| is_in_use[position]);
        }
        self.machine.work.spend(tape.steps.len());
        for k in 1..=order {
            active.retain(|&position| tape.steps[position].degree >= k);
            // Once an output has an unknown term its higher orders are of no use, so they are not computed.
            let is_unknown = |&output: &usize| all[output].get(k - 1).is_some_and(|term| !term.is_known());
            let is_lost = self.machine.work.left() == 0 || tape.outputs.iter().any(is_unknown);
            let mut cost = 0;
            for &position in &active {
                let (step, memory) = (&tape.steps[position], &mut memories[position]);
                if k == 1 && !is_lost {
                    *memory = self.prepare(tape, step, &all, order);
                }
                let coefficient = if is_lost {
                    all[position][0].unknown()
                } else {
                    self.coefficient(step, position, k, &all, memory, &mut cost)
                };
                let may_round = step.degree == usize::MAX && k > LAST_FULL_ORDER && !T::WIDE;
                let coefficient =
                    if may_round { coefficient.beside(&all[position][2..]) } else { coefficient };
                all[position].push(coefficient);
            }
            self.machine.work.spend(if T::WIDE { cost / 3 } else { cost });
        }
        all
    }

    /// A node's value from those of its operands.
    pub(super) fn value<T: Number<Precise = C>>(&self, id: Id, operands: &[&T]) -> T {
        let graph = self.machine.graph;
        let zero = || T::from_precise(&self.number(0.0));
        match (&graph[id].op, operands) {
            (Op::Add, [a, b]) => a.add(b),
            (Op::Sub, [a, b]) => a.sub(b),
            (Op::Mul, [a, b]) => a.mul(b),
            (Op::Div, [a, b]) => a.div(b),
            (Op::Neg, [a]) => a.neg(),
            (Op::Approximate, [a]) => a.widen(a.magnitude() * power_of_two(-DOUBT_BITS)),
            (Op::Within, [a]) => a.like(0.0).widen(a.magnitude()),
            (Op::Square, [a]) => a.square(),
            (Op::If(_) | Op::Either, [x, ..]) => {
                self.pick(id, *x).map_or_else(|| x.unknown(), |operand| operands[operand].clone())
            }
            (Op::Dot, _) => {
                let (factors, terms) = operands.split_at(operands.len() / 2);
                let mut sum = operands[0].sum();
                factors.iter().zip(terms).for_each(|(factor, term)| T::add_product(&mut sum, factor, term));
                T::total(sum)
            }
            _ if self.machine.work.left() == 0 => zero().unknown(),
            (Op::Call(_), [x]) if tape::is_alias(graph, id) => (*x).clone(),
            (&Op::Call(row), [x, ..])
                if special::TABLE[row].is_root()
                    && graph[id].free != [Graph::T]
                    && x.bounds().low < -ROUNDING_BELOW_ZERO =>
            {
                x.unknown()
            }
            (&Op::Call(row), [x, ..]) => {
                self.machine.work.spend(primitive(row).cost() * (self.bits as usize).div_ceil(256));
                primitive(row).at(*x, &self.constants_of(id))
            }
            (&Op::Flow { flow, state }, [x]) => self.state(flow, state, *x),
            (Op::Derivative { .. } | Op::Integral { .. } | Op::Quotient { .. }, _) => {
                let x = operands.first().map_or_else(zero, |&x| x.clone());
                self.own_series(id, &x, &x.like(1.0), 0)
                    .map_or_else(|| x.unknown(), |mut series| series.swap_remove(0))
            }
            _ => zero().unknown(),
        }
    }

    /// The arguments of a call after its first.
    fn constants_of(&self, call: Id) -> Vec<C> {
        self.machine.graph[call].arguments[1..].iter().map(|&argument| self.constant(argument)).collect()
    }

    /// The series of a function of one operand about `x`, in steps of `scale`.
    ///
    /// `None` if the function has no rule for that. The chain rule then gives its series from that of its slope.
    fn own_series<T: Number<Precise = C>>(
        &self,
        id: Id,
        x: &T,
        scale: &T,
        order: usize,
    ) -> Option<Series<T>> {
        let graph = self.machine.graph;
        let unscaled = match graph[id].op {
            Op::Call(row) => {
                let series = primitive(row).series(x, &self.constants_of(id), order)?;
                self.machine.work.spend(order * (order + 2 * primitive(row).cost()));
                series
            }
            Op::Derivative { variable, order: taken } => {
                let input = Input { node: variable, value: x.clone(), slope: Some(x.like(1.0)) };
                let series = self.series(&graph[id].arguments[1..], &[input], order + taken).swap_remove(0);
                (0..=order)
                    .map(|k| {
                        (k + 1..=k + taken)
                            .fold(series[k + taken].clone(), |term, factor| term.times(factor as f64))
                    })
                    .collect()
            }
            Op::Integral { variable } => return Some(self.integral(id, variable, x, scale, order)),
            Op::Quotient { variable, order: taken } => {
                return Some(self.quotient(id, (variable, taken), x, scale, order));
            }
            _ => return None,
        };
        let powers = std::iter::successors(Some(x.like(1.0)), |power| Some(power.mul(scale)));
        Some(unscaled.iter().zip(powers).map(|(coefficient, power)| coefficient.mul(&power)).collect())
    }

    fn prepare<T: Number<Precise = C>>(
        &self,
        tape: &Tape,
        step: &Step,
        all: &[Series<T>],
        order: usize,
    ) -> Memory<T> {
        let graph = self.machine.graph;
        let op = &graph[step.node].op;
        if matches!(op, Op::If(_) | Op::Either) {
            return Memory::Picked(self.pick(step.node, &all[step.operands[0]][0]));
        }
        let is_function = matches!(op, Op::Call(_) | Op::Flow { .. }) || op.bound_variable().is_some();
        if !is_function || tape::is_alias(graph, step.node) {
            return Memory::Nothing;
        }
        let argument = &all[step.operands[0]];
        let is_affine = tape.steps[step.operands[0]].degree == 1;
        let scale = if is_affine { argument[1].clone() } else { argument[0].like(1.0) };
        match self.own_series(step.node, &argument[0], &scale, order) {
            Some(series) if is_affine => Memory::Complete(series),
            Some(outer) => Memory::Composition { outer, powers: Vec::new() },
            None => Memory::Chain(Vec::new()),
        }
    }

    /// Order `k` of one step, for k from 1 up to its degree.
    fn coefficient<T: Number<Precise = C>>(
        &self,
        step: &Step,
        position: usize,
        k: usize,
        all: &[Series<T>],
        memory: &mut Memory<T>,
        cost: &mut usize,
    ) -> T {
        *cost += 3;
        let (a, own) = (&all[step.operands[0]][..], &all[position][..]);
        let b = || &all[step.operands[1]][..];
        match (memory, &self.machine.graph[step.node].op) {
            (Memory::Complete(series), _) => series[k].clone(),
            (Memory::Picked(None), _) => own[0].unknown(),
            (Memory::Picked(Some(operand)), _) => {
                all[step.operands[*operand]].get(k).cloned().unwrap_or_else(|| own[0].like(0.0))
            }
            (Memory::Chain(derivative), _) => {
                if k < a.len() {
                    derivative.push(if k == 1 { a[1].clone() } else { a[k].times(k as f64) });
                }
                let slope = &all[step.slope.expect("a function has a series or a slope")];
                convolution(derivative, slope, k - 1, cost).over(k)
            }
            (Memory::Composition { outer, powers }, _) => compose(outer, a, powers, k, cost),
            (_, op @ (Op::Add | Op::Sub)) => match (a.get(k), b().get(k), matches!(op, Op::Add)) {
                (Some(a), Some(b), true) => a.add(b),
                (Some(a), Some(b), false) => a.sub(b),
                (None, Some(b), false) => b.neg(),
                (Some(only), None, _) | (None, Some(only), true) => only.clone(),
                (None, None, _) => own[0].like(0.0),
            },
            (_, Op::Neg) => a[k].neg(),
            (_, Op::Mul) => convolution(a, b(), k, cost),
            (_, Op::Square) => convolution(a, a, k, cost),
            (_, Op::Div) if b().len() == 1 => a[k].div(&b()[0]),
            (_, Op::Div) => {
                let known = convolution(&b()[1..], own, k - 1, cost);
                a.get(k).map_or_else(|| known.neg(), |a| a.sub(&known)).div(&b()[0])
            }
            (_, Op::Dot) => {
                let count = step.operands.len() / 2;
                let mut sum = a[0].sum();
                for j in 0..count {
                    let term = &all[step.operands[count + j]];
                    if k < term.len() {
                        T::add_product(&mut sum, &all[step.operands[j]][0], &term[k]);
                        *cost += 1;
                    }
                }
                T::total(sum)
            }
            _ => a[k].clone(),
        }
    }
}

/// Σⱼ a[j]·b[k − j], over the terms that exist.
fn convolution<T: Number>(a: &[T], b: &[T], k: usize, cost: &mut usize) -> T {
    let mut j = (k + 1).saturating_sub(b.len());
    let end = a.len().min(k + 1);
    if j + 1 == end {
        return a[j].mul(&b[k - j]);
    }
    let mut sum = a[0].sum();
    // Unoptimised, a `for` over a range costs as much as the product.
    while j < end {
        T::add_product(&mut sum, &a[j], &b[k - j]);
        *cost += 1;
        j += 1;
    }
    T::total(sum)
}

/// Order `k` of Σⱼ outer[j]·(inner − inner[0])ʲ. `powers[j]` holds power j + 1, from its lowest order up.
fn compose<T: Number>(
    outer: &[T],
    inner: &[T],
    powers: &mut Vec<Series<T>>,
    k: usize,
    cost: &mut usize,
) -> T {
    powers.push(Vec::new());
    powers[0].push(inner.get(k).cloned().unwrap_or_else(|| inner[0].like(0.0)));
    for j in 1..k {
        let next = convolution(&inner[1..], &powers[j - 1], k - 1 - j, cost);
        powers[j].push(next);
    }
    let mut sum = inner[0].sum();
    (0..k).for_each(|j| T::add_product(&mut sum, &outer[j + 1], &powers[j][k - 1 - j]));
    T::total(sum)
}

impl<C: Precise> Input<C> {
    pub(crate) fn at(node: Id, value: C) -> Self {
        Self { node, slope: Some(value.like(1.0)), value }
    }
}
