//! Derivatives by `t`, as more steps.

use basis_runtime::__compiler::Call;

use super::builder::{Builder, Meaning};
use crate::compiled::steps::{Step, Varies};

impl Builder {
    pub fn slope(&mut self, root: usize) -> usize {
        let is_known =
            |index: usize| self.slopes.contains_key(&index) || self.steps.varies(index) != Varies::WithT;
        let mut waiting = if is_known(root) { Vec::new() } else { vec![root] };
        // A long sum is a deep tree, so this does not recurse.
        while let Some(&index) = waiting.last() {
            let inputs = match self.meanings.get(&index) {
                Some(&Meaning::Power { base, .. }) => vec![base],
                Some(&Meaning::Quotient(a, b)) => vec![a, b],
                None => self.steps[index].operands(),
            };
            let is_missing = |input: &usize| {
                self.steps.varies(*input) == Varies::WithT && !self.slopes.contains_key(input)
            };
            match inputs.into_iter().find(is_missing) {
                Some(input) => waiting.push(input),
                None => {
                    let slope = self.slope_of_step(index);
                    self.slopes.insert(index, slope);
                    waiting.pop();
                }
            }
        }
        self.known_slope(root)
    }

    fn known_slope(&mut self, index: usize) -> usize {
        self.slopes.get(&index).copied().unwrap_or_else(|| self.number(0.0))
    }

    fn slope_of_step(&mut self, index: usize) -> usize {
        match (self.meanings.get(&index).copied(), self.steps[index]) {
            (Some(Meaning::Power { base, exponent, least }), _) => {
                let (one, inner) = (self.number(1.0), self.known_slope(base));
                let lower = self.sub(exponent, one);
                // A negative power has no value at zero in any case, and a quotient saves a call.
                let power = if least >= 1.0 {
                    self.power(base, lower, least - 1.0)
                } else {
                    let reciprocal = self.div(one, base);
                    let quotient = self.push_product(index, reciprocal);
                    self.meanings
                        .insert(quotient, Meaning::Power { base, exponent: lower, least: least - 1.0 });
                    quotient
                };
                let factor = self.mul(exponent, inner);
                self.mul(factor, power)
            }
            (Some(Meaning::Quotient(a, b)), _) => {
                let [of_a, of_b] = [a, b].map(|operand| self.known_slope(operand));
                let change = self.mul(index, of_b);
                let top = self.sub(of_a, change);
                self.times_reciprocal(top, b)
            }
            (None, step) => {
                let slopes: Vec<usize> =
                    step.operands().into_iter().map(|operand| self.known_slope(operand)).collect();
                self.by_chain_rule(index, step, &slopes)
            }
        }
    }

    /// `slopes` are those of the operands.
    fn by_chain_rule(&mut self, index: usize, step: Step, slopes: &[usize]) -> usize {
        match step {
            Step::T => self.number(1.0),
            Step::Add(..) => self.add(slopes[0], slopes[1]),
            Step::Sub(..) => self.sub(slopes[0], slopes[1]),
            Step::Neg(_) => self.neg(slopes[0]),
            Step::Mul(a, b) if a == b => {
                let two = self.number(2.0);
                let factor = self.mul(two, slopes[0]);
                self.mul(factor, a)
            }
            Step::Mul(a, b) => {
                let terms = [self.mul(slopes[0], b), self.mul(a, slopes[1])];
                self.add(terms[0], terms[1])
            }
            Step::Call(function, x) => {
                let outer = self.outer_slope(function, x, index);
                self.mul(slopes[0], outer)
            }
            Step::Select { condition, .. } => self.select(condition, [slopes[1], slopes[2]], false),
            _ => unreachable!("it is constant, or has a meaning"),
        }
    }

    /// The derivative of a function at `x`, where its `value` is that step.
    fn outer_slope(&mut self, function: Call, x: usize, value: usize) -> usize {
        let one = self.number(1.0);
        let mut of = |other: Call| self.push(Step::Call(other, x));
        match function {
            Call::Exp => value,
            Call::Sin => of(Call::Cos),
            Call::Sinh => of(Call::Cosh),
            Call::Cosh => of(Call::Sinh),
            Call::Cos => {
                let sine = of(Call::Sin);
                self.neg(sine)
            }
            Call::Ln => self.div(one, x),
            Call::Tanh => {
                let square = self.mul(value, value);
                self.sub(one, square)
            }
            Call::Atan => {
                let square = self.mul(x, x);
                let sum = self.add(one, square);
                self.div(one, sum)
            }
            Call::Asin | Call::Acos => {
                let (factors, exponent) = ([self.sub(one, x), self.add(one, x)], self.number(-0.5));
                let product = self.mul(factors[0], factors[1]);
                let slope = self.power(product, exponent, -0.5);
                if function == Call::Asin { slope } else { self.neg(slope) }
            }
            Call::Raise => one,
            _ => unreachable!("a root has a meaning"),
        }
    }
}

impl Builder {
    /// `root` with the step `at` in the place of `t`.
    pub fn at(&mut self, root: usize, at: usize) -> usize {
        let mut new = std::collections::HashMap::new();
        for index in self.steps.needed(&[root], |_| false) {
            let of: Vec<usize> = self.steps[index].operands().iter().map(|operand| new[operand]).collect();
            let step = match self.steps[index] {
                _ if self.steps.varies(index) != Varies::WithT || self.steps[at] == Step::T => index,
                Step::T => at,
                Step::Add(..) => self.add(of[0], of[1]),
                Step::Sub(..) => self.sub(of[0], of[1]),
                Step::Mul(..) => self.push(Step::Mul(of[0], of[1])),
                Step::Div(..) => self.div(of[0], of[1]),
                Step::Neg(_) => self.neg(of[0]),
                Step::Call(Call::Sqrt, _) => {
                    let half = self.number(0.5);
                    self.power(of[0], half, 0.5)
                }
                Step::Call(function, _) => self.push(Step::Call(function, of[0])),
                Step::Power(..) => {
                    let least = if let Some(&Meaning::Power { least, .. }) = self.meanings.get(&index) {
                        least
                    } else {
                        f64::MIN
                    };
                    self.power(of[0], of[1], least)
                }
                Step::Select { is_kink, .. } => self.select(of[0], [of[1], of[2]], is_kink),
                Step::Parameter(_) | Step::Literal(_) => index,
            };
            new.insert(index, step);
        }
        new[&root]
    }
}
