//! Carries out steps over a box, on numbers that know their errors, for each way that the conditions can go.

use basis_runtime::__compiler::Call;

use super::calls::trusted_error;
use super::rounded::{Tracked, UNIT};
use crate::common::limits::Work;
use crate::compiled::steps::{Precision, Step, Steps};
use crate::number::{Interval, Number};

/// A box in which the conditions can go more ways is too wide to say anything of.
const MOST_CASES: usize = 64;
/// What a call of `libm` counts as, in steps.
const CALL: usize = 12;

pub(super) struct Runner<'a> {
    steps: &'a Steps,
    needed: Vec<usize>,
    /// For a step that is a condition or its opposite: that condition, and whether it is the opposite.
    decided_by: Vec<Option<(usize, bool)>>,
    cost: usize,
    work: &'a Work,
    precision: Precision,
}

/// One way for the conditions to go.
pub(super) struct Case {
    /// By the numbers of their steps.
    pub values: Vec<Tracked>,
    /// The conditions that the box leaves open, each with whether it is taken to hold.
    pub choices: Vec<(usize, bool)>,
}

/// Whether a condition is at least zero, both truly and as it is computed, if the box decides that.
fn holds(condition: &Tracked) -> Option<bool> {
    let (range, doubt) = (condition.range, 2.0 * condition.absolute);
    (range.low >= doubt).then_some(true).or((range.high < -doubt).then_some(false))
}

/// The bound of an `f64` operation covers the exact result too, so that of an `f32` one is a further rounding.
fn in_single_precision(step: Step, value: Tracked, values: &[Tracked]) -> Tracked {
    match step {
        Step::Add(a, b) | Step::Sub(a, b) if value.stays_exact([values[a], values[b]]) => value,
        Step::Add(..) | Step::Sub(..) => value.narrowed(1.0, false),
        Step::Mul(..) | Step::Div(..) | Step::Call(Call::Sqrt, _) => value.narrowed(1.0, true),
        Step::Power(..) => value.narrowed(2.0, true),
        Step::Call(function, _) if function != Call::Raise => {
            value.narrowed(trusted_error(function) / UNIT, true)
        }
        _ => value,
    }
}

impl<'a> Runner<'a> {
    pub fn new(steps: &'a Steps, roots: &[usize], work: &'a Work) -> Self {
        let needed = steps.needed(roots, |_| false);
        let mut decided_by = vec![None; steps.len()];
        for condition in steps.conditions(&needed) {
            let opposite = if let Step::Sub(a, b) = steps[condition] { Some(Step::Sub(b, a)) } else { None };
            if let Some(&twin) = needed.iter().find(|&&index| Some(steps[index]) == opposite) {
                decided_by[twin].get_or_insert((condition, true));
            }
            decided_by[condition] = Some((condition, false));
        }
        let cost =
            |&index: &usize| if matches!(steps[index], Step::Call(..) | Step::Power(..)) { CALL } else { 1 };
        Self {
            steps,
            cost: needed.iter().map(cost).sum(),
            needed,
            decided_by,
            work,
            precision: Precision::Double,
        }
    }

    pub fn with_precision(self, precision: Precision) -> Self {
        Self { precision, ..self }
    }

    /// `inputs` are the parameters, and then `t`. There is no answer if the cases are too many.
    pub fn cases(&self, inputs: &[Tracked]) -> Option<Vec<Case>> {
        let (mut cases, mut waiting) = (Vec::new(), vec![Vec::new()]);
        while let Some(choices) = waiting.pop() {
            match self.run(inputs, &choices) {
                Ok(values) => cases.push(Case { values, choices }),
                Err(_) if cases.len() + waiting.len() >= MOST_CASES => return None,
                Err(open) => waiting.extend([true, false].map(|way| [&choices[..], &[(open, way)]].concat())),
            }
        }
        Some(cases)
    }

    /// The values, or else the first condition that is still open.
    fn run(&self, inputs: &[Tracked], choices: &[(usize, bool)]) -> Result<Vec<Tracked>, usize> {
        self.work.spend(self.cost);
        let chosen =
            |condition: usize| choices.iter().find(|(own, _)| *own == condition).map(|&(_, way)| way);
        let mut values = vec![Tracked::UNKNOWN; self.steps.len()];
        for &index in &self.needed {
            let mut value = match self.steps[index] {
                Step::T => inputs[inputs.len() - 1],
                Step::Parameter(own) => inputs[own],
                Step::Literal(literal) => Tracked::literal(literal),
                Step::Add(a, b) => values[a].add(values[b]),
                Step::Sub(a, b) => values[a].add(values[b].neg()),
                Step::Mul(a, b) if a == b => values[a].square(),
                Step::Mul(a, b) => values[a].mul(values[b]),
                Step::Div(a, b) => values[a].div(values[b]),
                Step::Neg(a) => values[a].neg(),
                Step::Call(function, a) => values[a].call(function),
                Step::Power(a, b) => values[a].power(values[b]),
                Step::Select { condition, .. } if !values[condition].is_known() => Tracked::UNKNOWN,
                Step::Select { condition, yes, no, is_kink } => {
                    let way = chosen(condition).or(holds(&values[condition])).ok_or(condition)?;
                    let branch = values[if way { yes } else { no }];
                    // Where the condition is computed with the wrong sign, it is at most twice its absolute error.
                    let miss = if is_kink && chosen(condition).is_some() {
                        4.0 * values[condition].absolute
                    } else {
                        0.0
                    };
                    let absolute = branch.absolute + miss * (1.0 + branch.relative);
                    let range = branch.range.add(&Interval::new(-miss, miss));
                    Tracked { grain: branch.grain, ..Tracked::new(range, branch.relative, absolute) }
                }
            };
            if self.precision == Precision::Single {
                value = in_single_precision(self.steps[index], value, &values);
            }
            if let Some((condition, is_opposite)) = self.decided_by[index].filter(|_| value.is_known())
                && let Some(way) = chosen(condition)
            {
                let (range, doubt) = (&mut value.range, 2.0 * value.absolute);
                if way == is_opposite {
                    range.high = range.high.min(doubt).max(range.low);
                } else {
                    range.low = range.low.max(-doubt).min(range.high);
                }
            }
            values[index] = value;
        }
        Ok(values)
    }
}
