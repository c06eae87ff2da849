//! A basis as formulas in `f64`: what `lower` makes, `certify` bounds and `emit` prints.

use std::collections::BTreeMap;
use std::sync::Arc;

use basis_runtime::__compiler::{Call, Code, Jet, interpreted};
use basis_runtime::__v4::{self as v4, Constants, Facts, Number, Outline};
use basis_runtime::{Functions, Parameter};

use super::steps::{BLOCK, Literal, Precision, Step, Steps, Varies, singles_in};
use crate::problem::promise::Promise;

#[derive(Clone)]
pub(crate) struct Program {
    pub steps: Steps,
    /// The functions, their first derivatives and their second.
    pub outputs: [Vec<usize>; 3],
    /// What was multiplied by zero. It is not computed, but must have a value.
    pub dropped: Vec<usize>,
    /// By their conditions. Kinks are left out.
    pub breaks: BTreeMap<usize, Break>,
    /// An end value seems to be 0 or 1, but is not shown to be, and so is left as it is computed.
    pub has_doubtful_end: bool,
    /// The spec's own names for some steps.
    pub names: BTreeMap<usize, String>,
    pub parameters: Vec<Parameter>,
    pub outline: Outline,
    pub promise: Promise,
    pub facts: Facts,
    /// Only standalone code has another than `f64`.
    pub precision: Precision,
}

#[derive(Clone, Copy)]
pub(crate) struct Break {
    /// The step for the condition's derivative.
    pub slope: usize,
    /// Algebra shows that the branches agree there in this many orders of derivative, from order 0 on. It is at most 2.
    pub contact: usize,
}

impl Program {
    /// Whether `new` works a step out.
    pub(crate) fn is_prepared(&self, index: usize) -> bool {
        self.steps.varies(index) == Varies::WithParameters
    }

    /// The steps whose values `new` keeps.
    pub(crate) fn constants(&self) -> Vec<usize> {
        let mut needed = self.steps.needed(&self.outputs.concat(), |index| self.is_prepared(index));
        needed.retain(|&index| self.is_prepared(index));
        needed
    }

    /// What is carried out for each `t` to get `roots`, with the constants that it reads.
    pub(crate) fn for_each_t(&self, roots: &[usize]) -> Vec<usize> {
        self.steps.needed(roots, |index| self.is_prepared(index))
    }

    /// The conditions that depend on `t`.
    pub(crate) fn conditions(&self) -> Vec<usize> {
        let mut conditions = self.steps.conditions(&self.for_each_t(&self.outputs[0]));
        conditions.retain(|&index| self.steps.varies(index) == Varies::WithT);
        conditions
    }

    /// Whether the values are shown not to jump at any break.
    pub(crate) fn is_continuous(&self) -> bool {
        self.breaks.values().all(|own| own.contact > 0)
    }

    /// The functions that are exactly 0 or 1 at one end of the domain, with those values.
    pub(crate) fn exact_values(&self, end: usize) -> impl Iterator<Item = (usize, u16)> {
        let (zeros, ones) = (self.outline.zeros[end], self.outline.ones[end]);
        (0..self.outputs[0].len())
            .filter(move |index| (zeros | ones) >> index & 1 == 1)
            .map(move |index| (index, ones >> index & 1))
    }

    /// The same steps in `f32`. Their errors have yet to be bounded.
    pub(crate) fn in_single_precision(&self) -> Self {
        let mut single = Self { precision: Precision::Single, ..self.clone() };
        for index in 0..self.steps.len() {
            if let Step::Literal(Literal { value, error }) = self.steps[index] {
                let near = f64::from(value as f32);
                let error = if near == value { error } else { (error + (near - value).abs()).next_up() };
                single.steps.replace(index, Step::Literal(Literal { value: near, error }));
            }
        }
        single.outline.reach = self.outline.reach.map(singles_in);
        single
    }

    /// About how many multiplications the values cost as much as.
    pub(crate) fn cost(&self) -> usize {
        let cost = |index: usize| match self.steps[index] {
            _ if self.steps.varies(index) != Varies::WithT => 0,
            Step::T | Step::Neg(_) => 0,
            Step::Div(..) | Step::Call(Call::Sqrt, _) => 5,
            Step::Call(Call::Raise, _) => 1,
            Step::Call(..) | Step::Power(..) => 200,
            _ => 1,
        };
        self.for_each_t(&self.outputs[0]).into_iter().map(cost).sum()
    }

    /// The functions for these values, with the bits that generated code gives.
    pub(crate) fn at(&self, values: &[f64]) -> Result<Functions, basis_runtime::Error> {
        v4::check(&self.parameters, values)?;
        let constants = self.constants();
        let prepared = self.steps.run_at(&self.steps.needed(&constants, |_| false), values, 0.0);
        let mut places = vec![None; self.steps.len()];
        constants.iter().enumerate().for_each(|(place, &index)| places[index] = Some(place));
        let [values, first, second] = self.outputs.clone();
        let parts = [values, first, second, self.conditions()].map(|roots| (self.for_each_t(&roots), roots));
        let code = Interpreter { steps: self.steps.clone(), parts, places, outline: self.outline };
        let constants: Vec<f64> = constants.iter().map(|&index| prepared[index]).collect();
        Ok(interpreted(Arc::new(code), v4::constants(&constants), self.facts))
    }
}

struct Interpreter {
    steps: Steps,
    /// For each order, and then for the conditions: the steps to carry out, and those that are the results.
    parts: [(Vec<usize>, Vec<usize>); 4],
    /// For each step that is a constant, where it is kept.
    places: Vec<Option<usize>>,
    outline: Outline,
}

impl Interpreter {
    fn run<T: Number>(&self, constants: &Constants, part: usize, t: T) -> Vec<T> {
        let (steps, results) = &self.parts[part];
        let values = self.steps.run(steps, |index| self.places[index].map(|place| constants[place]), t);
        results.iter().map(|&index| values[index]).collect()
    }
}

impl Code for Interpreter {
    fn outline(&self) -> &Outline {
        &self.outline
    }

    fn one(&self, constants: &Constants, order: usize, t: f64, values: &mut [f64]) {
        values.copy_from_slice(&self.run(constants, order, t));
    }

    fn many(&self, constants: &Constants, order: usize, ts: &[f64], rows: &mut [f64]) -> u64 {
        let ((steps, results), mut values) = (&self.parts[order], vec![[0.0; BLOCK]; self.steps.len()]);
        for (ts, rows) in ts.chunks(BLOCK).zip(rows.chunks_mut(BLOCK * results.len())) {
            let padded = std::array::from_fn(|index| ts[index.min(ts.len() - 1)]);
            self.steps.run_block(
                steps,
                |index| self.places[index].map(|place| constants[place]),
                &padded,
                &mut values,
            );
            for (point, row) in rows.chunks_mut(results.len()).enumerate() {
                row.iter_mut().zip(results).for_each(|(value, &step)| *value = values[step][point]);
            }
        }
        u64::MAX
    }

    fn series(&self, constants: &Constants, t: Jet, series: &mut [Jet]) {
        series.copy_from_slice(&self.run(constants, 0, t));
    }

    fn branches(&self, constants: &Constants, t: f64) -> u64 {
        v4::bits(&self.run(constants, 3, t).iter().map(|&value| value >= 0.0).collect::<Vec<_>>())
    }
}
