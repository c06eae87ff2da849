//! Searches for the parameters at which a denominator vanishes. What it finds is advice, and is not proved.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use super::words::Words;
use crate::algebra::{Algebra, Fraction, Known, Polynomial, Symbol, factors};
use crate::common::diagnostic::brief;
use crate::common::limits::PRECISIONS;
use crate::number::{Number, Precise};
use crate::solve::{Ranges, Solver};

/// The samples in a range. As many lie on each side of it.
const STEPS: i32 = 32;
/// Each narrowing keeps two thirds of an interval, so that these leave about 1e-9 of it.
const NARROWINGS: usize = 52;
/// A dip is a zero if it goes below this fraction of the samples beside it.
const DEPTH: f64 = 1e-7;

/// A factor of a denominator.
#[derive(Clone, Debug)]
pub(super) struct Denominator {
    pub formula: String,
    /// Only if it has just one parameter.
    pub zeros: Vec<Zero>,
}

#[derive(Clone, Debug)]
pub(super) struct Zero {
    pub parameter: String,
    pub value: String,
    pub is_in_range: bool,
}

pub(super) struct Search<'s> {
    solver: &'s Solver<'s>,
    ranges: &'s Ranges,
    /// For a factor and a parameter, the zeros as fractions of the range.
    found: RefCell<BTreeMap<(Polynomial, usize), Vec<f64>>>,
}

fn is_in_range(fraction: f64) -> bool {
    (0.0..=1.0).contains(&fraction)
}

impl<'s> Search<'s> {
    pub(super) fn new(solver: &'s Solver<'s>, ranges: &'s Ranges) -> Self {
        Self { solver, ranges, found: RefCell::default() }
    }

    /// The number of zeros on the lines along each parameter through a generic point.
    pub(super) fn zeros_in_range(&self, algebra: &Algebra, denominator: &Polynomial) -> usize {
        let Ok(factors) = factors(denominator, &algebra.work) else { return usize::MAX };
        let mut places = BTreeSet::new();
        for (factor, _) in &factors {
            for parameter in self.parameters_of(algebra, factor) {
                let fractions = self
                    .zeros(algebra, factor, parameter)
                    .into_iter()
                    .filter(|&fraction| is_in_range(fraction));
                places.extend(fractions.map(|fraction| (parameter, brief(fraction, 6))));
            }
        }
        places.len()
    }

    /// The factors that may vanish.
    pub(super) fn describe(
        &self,
        words: &Words,
        denominators: BTreeSet<&Polynomial>,
    ) -> Known<Vec<Denominator>> {
        let (algebra, mut all) = (words.algebra, BTreeSet::new());
        for denominator in denominators {
            all.extend(factors(denominator, &algebra.work)?.into_iter().map(|(factor, _)| factor));
        }
        let mut described = Vec::new();
        for factor in all {
            let parameters = self.parameters_of(algebra, &factor);
            let zeros: Vec<Zero> = match parameters[..] {
                [] => continue,
                [only] => self
                    .zeros(algebra, &factor, only)
                    .into_iter()
                    .filter_map(|fraction| self.zero(only, fraction))
                    .collect(),
                _ => Vec::new(),
            };
            let range = algebra.range(&factor.clone().into());
            if !zeros.is_empty() || parameters.len() > 1 && !(range.low > 0.0 || range.high < 0.0) {
                let is_negative =
                    algebra.value(&factor.clone().into(), algebra.setting.evaluator).to_f64() < 0.0;
                let formula = words.fraction(&if is_negative { factor.neg() } else { factor }.into())?;
                described.push(Denominator { formula, zeros });
            }
        }
        Ok(described)
    }

    fn parameters_of(&self, algebra: &Algebra, factor: &Polynomial) -> Vec<usize> {
        let has = |index: &usize| {
            // An `ode` may hold any parameter.
            algebra.varies_with(factor.symbols(), |symbol| {
                matches!(symbol, Symbol::Flow { .. }) || *symbol == Symbol::Parameter(*index)
            })
        };
        (0..self.ranges.ends.len()).filter(has).collect()
    }

    fn zero(&self, index: usize, fraction: f64) -> Option<Zero> {
        let ([low, high], parameter) = (self.ranges.rounded[index], &self.solver.problem.parameters[index]);
        let inner = low + fraction * (high - low);
        let value = parameter.outer(if inner.abs() < DEPTH * (high - low) { 0.0 } else { inner });
        value.is_finite().then(|| Zero {
            parameter: parameter.name.clone(),
            value: brief(value, 6),
            is_in_range: is_in_range(fraction),
        })
    }

    fn zeros(&self, algebra: &Algebra, factor: &Polynomial, parameter: usize) -> Vec<f64> {
        let (form, [low, high]) = (Fraction::from(factor.clone()), &self.ranges.ends[parameter]);
        let size = |fraction: f64| {
            let mut point = self.ranges.generic();
            point[parameter] = low.add(&high.sub(low).times(fraction));
            let value = algebra.value(&form, &self.solver.evaluator(&point, PRECISIONS[1]));
            if !value.is_known() {
                f64::NAN
            } else if value.is_nonzero() {
                value.to_f64().abs()
            } else {
                0.0
            }
        };
        self.found
            .borrow_mut()
            .entry((factor.clone(), parameter))
            .or_insert_with(|| dips_to_zero(size))
            .clone()
    }
}

/// The zeros between −1 and 2 of a function that is not negative.
fn dips_to_zero(size: impl Fn(f64) -> f64) -> Vec<f64> {
    let samples: Vec<(f64, f64)> =
        (-STEPS..=2 * STEPS).map(|step| f64::from(step) / f64::from(STEPS)).map(|x| (x, size(x))).collect();
    let zero = |&[(mut from, before), (x, here), (mut to, after)]: &[(f64, f64); 3]| {
        if here == 0.0 || !(here < before && here <= after) {
            return (here == 0.0 && before != 0.0).then_some(x);
        }
        for _ in 0..NARROWINGS {
            let third = (to - from) / 3.0;
            if size(from + third) < size(to - third) { to -= third } else { from += third }
        }
        (size(from) < DEPTH * before.min(after)).then_some(from)
    };
    samples.array_windows().filter_map(zero).collect()
}
