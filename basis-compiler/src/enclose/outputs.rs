//! What is to be enclosed over an interval of `t` or over a box, and how tightly.

use super::patch::{Converter, Expansion};
use super::region::Side;
use super::scale::{FRACTION, Scale, TOLERANCE};
use super::tuning::outputs::{ERROR_MULTIPLES, STRICT_FRACTION};
use crate::evaluate::{Evaluator, Input};
use crate::graph::Id;
use crate::number::{Interval, Number, Polynomial, Precise};
use crate::problem::Problem;
use crate::problem::obligation::{Extent, Obligation, Relation, Tolerance};
use crate::solve::Failure;

/// The expressions of one patch, each of them once. All other numbers here count into `nodes`.
#[derive(Default)]
pub(super) struct Outputs {
    pub nodes: Vec<Id>,
    /// For each, what one source of error may add to it and to its first two derivatives.
    pub allowed: Vec<[f64; 3]>,
    pub functions: Vec<usize>,
    pub obligations: Vec<Owed>,
}

/// An obligation that does not plainly hold on a patch.
pub(super) struct Owed {
    pub obligation: usize,
    pub output: usize,
    sizes: Vec<usize>,
    /// From a lower bound on its size over the patch.
    pub tolerance: f64,
}

impl Outputs {
    /// For the interval `side`, which `whole` stands for. `for_functions` is what their errors may be.
    pub(super) fn new<C: Precise>(
        problem: &Problem,
        evaluator: &Evaluator<C>,
        (side, whole): (&Side, &[Input<C::Wide>]),
        scale: &Scale,
        for_functions: [f64; 3],
    ) -> Self {
        let mut outputs = Self::default();
        let centre = side.centre();
        let own = |nodes: &[Id]| evaluator.near(nodes, &centre).into_owned();
        if problem.needs_functions() {
            outputs.functions =
                own(&problem.functions).into_iter().map(|node| outputs.add(node, for_functions)).collect();
        }

        let owed = || {
            problem
                .obligations
                .iter()
                .enumerate()
                .filter(|(_, owed)| !owed.is_exact && owed.is_per_patch(&problem.graph))
        };
        let signs = owed().filter(|(_, owed)| owed.relation != Relation::Zero).map(|(_, owed)| owed.node);
        let mut rough =
            own(&signs.chain(owed().flat_map(|(_, owed)| owed.sizes().to_vec())).collect::<Vec<_>>());
        rough.sort();
        rough.dedup();
        let ranges = if rough.is_empty() { Vec::new() } else { evaluator.series(&rough, whole, 0) };
        let range = |node: Id| rough.binary_search(&node).ok().map(|index| ranges[index][0].bounds());

        for (index, obligation) in owed() {
            let (node, sizes) = (own(&[obligation.node])[0], own(obligation.sizes()));
            if plainly_holds(obligation, range(node)) {
                continue;
            }
            let tolerance = match obligation.extent {
                Extent::Inside => STRICT_FRACTION * sampled_size(evaluator, node, side),
                _ => tolerance(obligation, evaluator, scale, sizes.iter().filter_map(|&size| range(size))),
            };
            let owed = Owed {
                obligation: index,
                output: outputs.add(node, [FRACTION * tolerance, f64::INFINITY, f64::INFINITY]),
                sizes: sizes.into_iter().map(|size| outputs.add(size, [f64::INFINITY; 3])).collect(),
                tolerance,
            };
            outputs.obligations.push(owed);
        }
        outputs
    }

    fn add(&mut self, node: Id, allowed: [f64; 3]) -> usize {
        let index = self.nodes.iter().position(|&known| known == node).unwrap_or(self.nodes.len());
        if index == self.nodes.len() {
            self.nodes.push(node);
            self.allowed.push(allowed);
        }
        self.allowed[index] = [0, 1, 2].map(|order| self.allowed[index][order].min(allowed[order]));
        index
    }
}

impl Owed {
    /// From the outputs' polynomials. `noise` is the part of its own error that a higher precision would lower.
    pub(super) fn expansion(&self, polynomials: &[Polynomial], noise: f64) -> Result<Expansion, Failure> {
        let size = self.sizes.iter().map(|&size| polynomials[size].norm()).fold(0.0, f64::max);
        expansion(polynomials[self.output].clone(), noise, self.tolerance, size)
    }
}

/// The obligations that do not depend on `t`, but for those that plainly hold.
pub(super) fn per_box<C: Precise>(
    problem: &Problem,
    evaluator: &Evaluator<C>,
    scale: &Scale,
    converter: &Converter,
) -> Result<Vec<(usize, Expansion)>, Failure> {
    let mut expansions = Vec::new();
    for (index, obligation) in
        problem.obligations.iter().enumerate().filter(|(_, owed)| owed.is_per_box(&problem.graph))
    {
        let value = evaluator.constant(obligation.node);
        evaluator.machine.work.check()?;
        if !value.is_known() {
            return Err(Failure::Undefined { fault: evaluator.constant_fault(obligation.node), t: 0.0 });
        } else if obligation.is_exact
            || value.is_zero() && obligation.relation != Relation::Positive
            || plainly_holds(obligation, Some(value.bounds()))
        {
            continue;
        }
        let sizes: Vec<Interval> =
            obligation.sizes().iter().map(|&size| evaluator.constant(size).bounds()).collect();
        let tolerance = tolerance(obligation, evaluator, scale, sizes.iter().copied());
        let polynomial = converter.number(&value, FRACTION * tolerance, &evaluator.machine.work);
        let size = sizes.iter().filter(|size| size.is_known()).map(Interval::magnitude).fold(0.0, f64::max);
        // A model with a pole may be sharp, and yet no polynomial is near it.
        let noise = value.radius().max(polynomial.error / 2.0);
        expansions.push((index, expansion(polynomial, noise, tolerance, size)?));
    }
    Ok(expansions)
}

fn plainly_holds(obligation: &Obligation, range: Option<Interval>) -> bool {
    obligation.relation != Relation::Zero && range.is_some_and(|range| range.low > 0.0)
}

/// What a strict sign is enclosed relative to. It is proved with no tolerance, so a poor sample only makes that harder.
fn sampled_size<C: Precise>(evaluator: &Evaluator<C>, node: Id, side: &Side) -> f64 {
    const PLACES: [f64; 2] = [-0.572_5, 0.327_1];
    let size = |x: f64| evaluator.values(&[node], &evaluator.position(&side.at(x)))[0].magnitude();
    PLACES.map(size).into_iter().filter(|size| size.is_finite()).fold(f64::MIN_POSITIVE, f64::max)
}

/// An obligation's tolerance where its sizes lie in these ranges.
fn tolerance<C: Precise>(
    obligation: &Obligation,
    evaluator: &Evaluator<C>,
    scale: &Scale,
    sizes: impl Iterator<Item = Interval>,
) -> f64 {
    let floor = match obligation.tolerance {
        Tolerance::Relative { floor: Some(floor), .. } => evaluator.constant(floor).clearance(),
        _ => scale.floor(),
    };
    TOLERANCE * sizes.map(|size| size.low.max(-size.high)).fold(floor, f64::max)
}

fn expansion(polynomial: Polynomial, noise: f64, tolerance: f64, size: f64) -> Result<Expansion, Failure> {
    let is_sharp = noise <= FRACTION * tolerance.max(TOLERANCE * size) && polynomial.error.is_finite();
    let [least, most] = ERROR_MULTIPLES.map(|multiple| multiple * polynomial.error);
    let tolerance = tolerance.max(least).max(most.min(TOLERANCE * size));
    if is_sharp { Ok(Expansion { polynomial, tolerance }) } else { Err(Failure::Imprecise) }
}
