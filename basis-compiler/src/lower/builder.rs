//! Makes steps. Equal ones are shared, and what does not depend on `t` is gathered so that `new` can work it out.

use std::collections::HashMap;

use basis_runtime::__compiler::Call;

use crate::compiled::steps::{Literal, Step, Steps, Varies};
use crate::number::{Ball, Interval, Number};

/// A power of a whole number and a half, up to this, is a product with a square root.
const MOST_HALVES: f64 = 64.0;

/// What some steps compute together. Their derivative is taken from that, and not step by step.
#[derive(Clone, Copy)]
pub(super) enum Meaning {
    /// `least` is a lower bound on the exponent.
    Power {
        base: usize,
        exponent: usize,
        least: f64,
    },
    Quotient(usize, usize),
}

pub(super) struct Builder {
    pub steps: Steps,
    known: HashMap<Step, usize>,
    pub meanings: HashMap<usize, Meaning>,
    pub slopes: HashMap<usize, usize>,
    /// For each step, whether its form shows that it is never computed as negative.
    is_never_negative: Vec<bool>,
    /// The values that each parameter, and then `t`, can have at run time.
    sides: Vec<Interval>,
}

impl Builder {
    pub fn new(sides: Vec<Interval>) -> Self {
        let (known, meanings, slopes) = Default::default();
        Self { steps: Steps::default(), known, meanings, slopes, is_never_negative: Vec::new(), sides }
    }

    pub fn push(&mut self, step: Step) -> usize {
        if let Some(&index) = self.known.get(&step) {
            return index;
        }
        let leaf = |step: Step| match step {
            Step::T => self.sides.last().copied(),
            Step::Parameter(index) => Some(self.sides[index]),
            Step::Literal(literal) => Some(Interval::point(literal.value)),
            _ => None,
        };
        let all = |operands: [usize; 2]| operands.iter().all(|&operand| self.is_never_negative[operand]);
        self.is_never_negative.push(match step {
            Step::Add(a, b) | Step::Div(a, b) | Step::Select { yes: a, no: b, .. } => all([a, b]),
            Step::Mul(a, b) => a == b || all([a, b]),
            Step::Sub(a, b) => {
                leaf(self.steps[a]).zip(leaf(self.steps[b])).is_some_and(|(a, b)| a.low >= b.high)
            }
            Step::Power(..) | Step::Call(Call::Sqrt | Call::Exp | Call::Cosh | Call::Raise, _) => true,
            _ => leaf(step).is_some_and(|values| values.low >= 0.0),
        });
        self.known.insert(step, self.steps.len());
        self.steps.push(step)
    }

    pub fn number(&mut self, value: f64) -> usize {
        self.push(Step::Literal(Literal { value: value + 0.0, error: 0.0 }))
    }

    pub fn literal(&mut self, exact: &Ball) -> Option<usize> {
        let value = exact.to_f64() + 0.0;
        let rest = exact.sub(&exact.like(value));
        let error = if crate::number::Precise::is_zero(&rest) { 0.0 } else { rest.magnitude() };
        (value.is_finite() && error.is_finite()).then(|| self.push(Step::Literal(Literal { value, error })))
    }

    /// Its value, if it is a literal without an error.
    pub fn exact(&self, index: usize) -> Option<f64> {
        if let Step::Literal(Literal { value, error: 0.0 }) = self.steps[index] { Some(value) } else { None }
    }

    /// The result of an operation on literals, if that needs no rounding.
    fn folded(
        &mut self,
        [a, b]: [usize; 2],
        operation: fn(&Interval, &Interval) -> Interval,
    ) -> Option<usize> {
        let result = operation(&Interval::point(self.exact(a)?), &Interval::point(self.exact(b)?));
        (result.low == result.high).then(|| self.number(result.low))
    }

    fn is_constant(&self, index: usize) -> bool {
        self.steps.varies(index) != Varies::WithT
    }

    /// The opposite of a step that is written with a minus sign.
    fn unsigned(&mut self, index: usize) -> Option<usize> {
        let is_signed =
            matches!(self.steps[index], Step::Neg(_) | Step::Literal(Literal { value: ..0.0, .. }));
        is_signed.then(|| self.neg(index))
    }

    pub fn neg(&mut self, a: usize) -> usize {
        match self.steps[a] {
            Step::Neg(inner) => inner,
            Step::Literal(literal) => {
                self.push(Step::Literal(Literal { value: 0.0 - literal.value, ..literal }))
            }
            _ => self.push(Step::Neg(a)),
        }
    }

    pub fn add(&mut self, a: usize, b: usize) -> usize {
        match [a, b].map(|operand| self.exact(operand) == Some(0.0)) {
            [true, _] => b,
            [_, true] => a,
            _ if let Some(sum) = self.folded([a, b], Interval::add) => sum,
            _ if let Some(b) = self.unsigned(b) => self.sub(a, b),
            _ if let Some(a) = self.unsigned(a) => self.sub(b, a),
            _ => self.push(Step::Add(a, b)),
        }
    }

    pub fn sub(&mut self, a: usize, b: usize) -> usize {
        match [a, b].map(|operand| self.exact(operand) == Some(0.0)) {
            [_, true] => a,
            [true, _] => self.neg(b),
            _ if let Some(difference) = self.folded([a, b], Interval::sub) => difference,
            _ if let Some(b) = self.unsigned(b) => self.add(a, b),
            _ => self.push(Step::Sub(a, b)),
        }
    }

    pub fn mul(&mut self, a: usize, b: usize) -> usize {
        // The factor that varies least comes first.
        let rank = |index: usize| (self.steps.varies(index), !matches!(self.steps[index], Step::Literal(_)));
        let [a, b] = if rank(b) < rank(a) { [b, a] } else { [a, b] };
        let scaled = |this: &Self, index: usize| match this.steps[index] {
            Step::Mul(factor, rest) if this.is_constant(factor) && !this.is_constant(rest) => {
                Some([factor, rest])
            }
            _ => None,
        };
        match [a, b].map(|operand| self.exact(operand)) {
            [Some(0.0), _] | [_, Some(1.0)] => a,
            [Some(1.0), _] | [_, Some(0.0)] => b,
            _ if let Some(product) = self.folded([a, b], Interval::mul) => product,
            _ if let Some([a, b]) =
                self.unsigned(a).map(|a| [a, b]).or_else(|| Some([a, self.unsigned(b)?])) =>
            {
                let product = self.mul(a, b);
                self.neg(product)
            }
            _ if let Some([factor, rest]) = scaled(self, b).filter(|_| self.is_constant(a)) => {
                let factor = self.mul(a, factor);
                self.mul(factor, rest)
            }
            _ => self.known.get(&Step::Mul(b, a)).copied().unwrap_or_else(|| self.push(Step::Mul(a, b))),
        }
    }

    pub fn div(&mut self, a: usize, b: usize) -> usize {
        match self.folded([a, b], Interval::div) {
            Some(quotient) => quotient,
            None if self.is_constant(b) && !self.is_constant(a) => self.times_reciprocal(a, b),
            None => {
                let quotient = self.push(Step::Div(a, b));
                self.meanings.entry(quotient).or_insert(Meaning::Quotient(a, b));
                quotient
            }
        }
    }

    /// A quotient that shares its division with others.
    pub fn times_reciprocal(&mut self, a: usize, b: usize) -> usize {
        let one = self.number(1.0);
        let reciprocal = self.div(one, b);
        let first_new = self.steps.len();
        let quotient = self.mul(a, reciprocal);
        if quotient >= first_new && !self.is_constant(b) {
            self.meanings.insert(quotient, Meaning::Quotient(a, b));
        }
        quotient
    }

    /// For a step whose true value is not negative.
    pub fn raised(&mut self, a: usize) -> usize {
        if self.is_never_negative[a] { a } else { self.push(Step::Call(Call::Raise, a)) }
    }

    pub fn whole_power(&mut self, base: usize, exponent: u32) -> usize {
        if exponent <= 1 {
            return if exponent == 1 { base } else { self.number(1.0) };
        }
        let half = self.whole_power(base, exponent / 2);
        let square = self.mul(half, half);
        if exponent % 2 == 1 { self.mul(square, base) } else { square }
    }

    /// `least` is a lower bound on the exponent.
    pub fn power(&mut self, base: usize, exponent: usize, least: f64) -> usize {
        let base = self.raised(base);
        let is_short = |value: &f64| (0.0..MOST_HALVES).contains(value) && value.fract() == 0.5;
        let power = match self.exact(exponent).filter(is_short) {
            Some(value) => {
                let (whole, root) =
                    (self.whole_power(base, value as u32), self.push(Step::Call(Call::Sqrt, base)));
                let half = self.number(0.5);
                self.meanings.insert(root, Meaning::Power { base, exponent: half, least: 0.5 });
                self.push_product(whole, root)
            }
            None => self.push(Step::Power(base, exponent)),
        };
        self.meanings.insert(power, Meaning::Power { base, exponent, least });
        power
    }

    /// A product whose factors stay as they are.
    pub fn push_product(&mut self, a: usize, b: usize) -> usize {
        if self.exact(a) == Some(1.0) { b } else { self.push(Step::Mul(a, b)) }
    }

    pub fn select(&mut self, condition: usize, [yes, no]: [usize; 2], is_kink: bool) -> usize {
        if yes == no { yes } else { self.push(Step::Select { condition, yes, no, is_kink }) }
    }
}
