//! A list of `f64` operations, in which each uses only earlier ones.

use std::collections::BTreeSet;
use std::hash::{Hash, Hasher};
use std::ops::Index;

use basis_runtime::__compiler::Call;
use basis_runtime::__v4::Number;

/// An operation. Its operands are the numbers of earlier steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Step {
    T,
    Parameter(usize),
    Literal(Literal),
    Add(usize, usize),
    Sub(usize, usize),
    Mul(usize, usize),
    Div(usize, usize),
    Neg(usize),
    /// The argument of a root is never computed as negative.
    Call(Call, usize),
    /// Nor is this base. The exponent does not depend on `t`.
    Power(usize, usize),
    /// `yes` where the condition is at least zero. At a kink the branches differ by at most twice the condition.
    Select {
        condition: usize,
        yes: usize,
        no: usize,
        is_kink: bool,
    },
}

/// An `f64`, and how far it may be from the number that it stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Literal {
    pub value: f64,
    pub error: f64,
}

/// It is never NaN.
impl Eq for Literal {}

impl Hash for Literal {
    fn hash<H: Hasher>(&self, state: &mut H) {
        [self.value, self.error].map(f64::to_bits).hash(state);
    }
}

/// The kind of number that every step is rounded to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Precision {
    Double,
    Single,
}

impl Precision {
    pub(crate) fn epsilon(self) -> f64 {
        if self == Self::Single { f32::EPSILON.into() } else { f64::EPSILON }
    }
}

/// The least and the greatest `f32` in an interval. They cross if it holds none.
pub(crate) fn singles_in([low, high]: [f64; 2]) -> [f64; 2] {
    let (first, last) = (low as f32, high as f32);
    let first = if f64::from(first) < low { first.next_up() } else { first };
    let last = if f64::from(last) > high { last.next_down() } else { last };
    [first.into(), last.into()]
}

pub(crate) const BLOCK: usize = 32;
pub(crate) type Block = [f64; BLOCK];

/// What a step depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Varies {
    Never,
    WithParameters,
    WithT,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Steps(Vec<(Step, Varies)>);

impl Step {
    pub(crate) fn operands(self) -> Vec<usize> {
        match self {
            Self::T | Self::Parameter(_) | Self::Literal(_) => Vec::new(),
            Self::Neg(a) | Self::Call(_, a) => vec![a],
            Self::Add(a, b) | Self::Sub(a, b) | Self::Mul(a, b) | Self::Div(a, b) | Self::Power(a, b) => {
                vec![a, b]
            }
            Self::Select { condition, yes, no, .. } => vec![condition, yes, no],
        }
    }
}

impl Index<usize> for Steps {
    type Output = Step;

    fn index(&self, index: usize) -> &Step {
        &self.0[index].0
    }
}

impl Steps {
    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn push(&mut self, step: Step) -> usize {
        let varies = match step {
            Step::T => Varies::WithT,
            Step::Parameter(_) => Varies::WithParameters,
            _ => {
                step.operands().into_iter().map(|operand| self.varies(operand)).max().unwrap_or(Varies::Never)
            }
        };
        self.0.push((step, varies));
        self.0.len() - 1
    }

    pub(crate) fn varies(&self, index: usize) -> Varies {
        self.0[index].1
    }

    /// The steps that `roots` need, in order. The operands of those that `is_given` are not looked into.
    pub(crate) fn needed(&self, roots: &[usize], is_given: impl Fn(usize) -> bool) -> Vec<usize> {
        let (mut seen, mut waiting) = (BTreeSet::new(), roots.to_vec());
        while let Some(index) = waiting.pop() {
            if seen.insert(index) && !is_given(index) {
                waiting.extend(self[index].operands());
            }
        }
        seen.into_iter().collect()
    }

    /// The conditions of the selects among `steps`, in order.
    pub(crate) fn conditions(&self, steps: &[usize]) -> Vec<usize> {
        let condition = |&index: &usize| match self[index] {
            Step::Select { condition, .. } => Some(condition),
            _ => None,
        };
        Vec::from_iter(steps.iter().filter_map(condition).collect::<BTreeSet<usize>>())
    }

    /// Carries out `steps`, and gives the value of each by its number. `given` has the values of `t`, the parameters,
    /// and any steps that are known already.
    pub(crate) fn run<T: Number>(
        &self,
        steps: &[usize],
        given: impl Fn(usize) -> Option<f64>,
        t: T,
    ) -> Vec<T> {
        let mut values = vec![T::from(0.0); steps.last().map_or(0, |last| last + 1)];
        for &index in steps {
            values[index] = match self[index] {
                _ if let Some(value) = given(index) => value.into(),
                Step::T => t,
                Step::Parameter(_) => unreachable!("it is given"),
                Step::Literal(literal) => literal.value.into(),
                Step::Add(a, b) => values[a] + values[b],
                Step::Sub(a, b) => values[a] - values[b],
                Step::Mul(a, b) => values[a] * values[b],
                Step::Div(a, b) => values[a] / values[b],
                Step::Neg(a) => -values[a],
                Step::Call(function, a) => values[a].call(function),
                Step::Power(a, b) => values[a].power(values[b]),
                Step::Select { condition, yes, no, .. } => {
                    values[if values[condition] >= T::from(0.0) { yes } else { no }]
                }
            };
        }
        values
    }

    /// [`run`](Self::run) for a block of values of `t` at once, which lets each step be vector code.
    pub(crate) fn run_block(
        &self,
        steps: &[usize],
        given: impl Fn(usize) -> Option<f64>,
        ts: &Block,
        values: &mut [Block],
    ) {
        use std::array::from_fn;
        for &index in steps {
            values[index] = match self[index] {
                _ if let Some(value) = given(index) => from_fn(|_| value),
                Step::T => *ts,
                Step::Parameter(_) => unreachable!("it is given"),
                Step::Literal(literal) => from_fn(|_| literal.value),
                Step::Add(a, b) => from_fn(|i| values[a][i] + values[b][i]),
                Step::Sub(a, b) => from_fn(|i| values[a][i] - values[b][i]),
                Step::Mul(a, b) => from_fn(|i| values[a][i] * values[b][i]),
                Step::Div(a, b) => from_fn(|i| values[a][i] / values[b][i]),
                Step::Neg(a) => values[a].map(|value| -value),
                Step::Call(function, a) => values[a].map(|value| value.call(function)),
                Step::Power(a, b) => from_fn(|i| values[a][i].power(values[b][i])),
                Step::Select { condition, yes, no, .. } => {
                    from_fn(|i| values[if values[condition][i] >= 0.0 { yes } else { no }][i])
                }
            };
        }
    }

    /// The values of `steps` for these parameters.
    pub(crate) fn run_at(&self, steps: &[usize], parameters: &[f64], t: f64) -> Vec<f64> {
        self.run(
            steps,
            |index| if let Step::Parameter(own) = self[index] { Some(parameters[own]) } else { None },
            t,
        )
    }

    pub(crate) fn replace(&mut self, index: usize, step: Step) {
        self.0[index].0 = step;
    }
}
