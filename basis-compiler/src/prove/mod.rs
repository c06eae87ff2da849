//! Decides the claims on an enclosure.
//!
//! A claim holds if the patches show it. It is false only if a witness, computed afresh in balls at one
//! point, certainly breaks it. Where neither is found there is a gap.

mod corners;
mod independence;
mod sign;
mod witness;

use basis_core::Claim;

use crate::common::limits::Work;
use crate::enclose::region::{Region, Side, Sides};
use crate::enclose::{Cause, Enclosed, Gap, Patch};
use crate::number::{Ball, Group, Polynomial};
use crate::problem::Meaning;
use crate::solve::Solver;
pub(crate) use witness::{Subject, Witness, small_misses, survey};

/// The share of an error or a tolerance that one step of work on a polynomial may add to it. A tuned choice.
const STEP_SHARE: f64 = 1.0 / 16.0;

#[derive(Default)]
pub(crate) struct Proof {
    /// At most one against each claim.
    pub witnesses: Vec<Witness>,
    pub gaps: Vec<(Claim, Gap)>,
}

enum Verdict {
    Holds,
    Refuted(Witness),
    Undecided(Cause),
}

impl Proof {
    pub(crate) fn refutes(&self, claim: Claim) -> bool {
        self.witnesses.iter().any(|witness| witness.subject.claim() == claim)
    }

    pub(crate) fn add_witness(&mut self, witness: Witness) {
        if !self.refutes(witness.subject.claim()) {
            self.witnesses.push(witness);
        }
    }

    pub(crate) fn extend(&mut self, other: Self) {
        other.witnesses.into_iter().for_each(|witness| self.add_witness(witness));
        self.gaps.extend(other.gaps);
    }

    /// Records a verdict on a claim. It is not worked out if the claim is already refuted.
    fn decide(&mut self, claim: Claim, sides: &Sides, verdict: impl FnOnce() -> Verdict) {
        match (!self.refutes(claim)).then(verdict) {
            Some(Verdict::Refuted(witness)) => self.witnesses.push(witness),
            Some(Verdict::Undecided(cause)) => self.gaps.push((claim, Gap { sides: sides.clone(), cause })),
            _ => {}
        }
    }
}

pub(crate) fn prove(solver: &Solver, region: &Region, boxes: &[Enclosed]) -> Proof {
    // One item for each patch, and one without a patch for the claims that concern its box as a whole.
    let items: Vec<(&Enclosed, Option<&Patch>)> = boxes
        .iter()
        .flat_map(|enclosed| {
            enclosed.patches.iter().map(Some).chain([None]).map(move |patch| (enclosed, patch))
        })
        .collect();
    let shares = solver.in_shares(&items, |solver, items| {
        let mut proof = Proof::default();
        for &(enclosed, patch) in items {
            let meet = |(side, whole): (&Side, &Side)| side.meet(whole);
            let Some(sides) = enclosed.sides.iter().zip(&region.sides).map(meet).collect() else { continue };
            let prover = Prover { solver, region, enclosed, sides };
            match patch {
                Some(patch) => prover.on_patch(patch, &mut proof),
                None => prover.on_box(&mut proof),
            }
        }
        proof
    });
    let mut proof = Proof::default();
    shares.into_iter().for_each(|share| proof.extend(share));
    proof
}

/// Whether a polynomial is proved not to be below `-depth` anywhere.
pub(crate) fn stays_above(polynomial: &Polynomial, depth: f64, group: &Group, work: &Work) -> bool {
    let slack = depth - polynomial.error;
    matches!(corners::search(polynomial, group, slack, work, &mut |_| None), Verdict::Holds)
}

struct Prover<'a> {
    solver: &'a Solver<'a>,
    region: &'a Region,
    enclosed: &'a Enclosed,
    /// The part of the box that is in range.
    sides: Sides,
}

impl Prover<'_> {
    /// A polynomial over the whole box, restricted to the part that is in range.
    fn in_range(&self, polynomial: &Polynomial) -> Polynomial {
        let restrict = |part: Polynomial, (axis, side): (usize, &Side)| {
            self.solver.problem.group.restrict(
                &part,
                axis,
                self.enclosed.sides[axis].locate(side),
                polynomial.error * STEP_SHARE,
                &self.solver.machine.work,
            )
        };
        self.sides.iter().enumerate().fold(polynomial.clone(), restrict)
    }

    fn on_patch(&self, patch: &Patch, proof: &mut Proof) {
        let problem = self.solver.problem;
        let is_claimed = problem.claim_place(Claim::Nonnegative).is_some();
        let signs =
            (0..problem.functions.len()).map(|function| is_claimed.then_some(Subject::Negative(function)));
        let residuals = problem.residuals.iter().map(|residual| Some(Subject::Residual(residual.meaning)));
        let roots = problem.roots.iter().map(|root| Some(Subject::Radicand(root.node)));
        // A patch has its outputs in this order.
        for (output, subject) in signs.chain(residuals).chain(roots).enumerate() {
            let Some(subject) = subject else { continue };
            let (polynomial, tolerance) = (&patch.outputs[output], self.enclosed.tolerances[output]);
            proof.decide(subject.claim(), &self.sides, || match subject {
                Subject::Residual(_) => self.vanishes(subject, polynomial, tolerance, &patch.side),
                _ => self.is_nonnegative(subject, polynomial, tolerance, &patch.side),
            });
        }
    }

    fn on_box(&self, proof: &mut Proof) {
        for (equation, leftover) in &self.enclosed.leftovers {
            let subject = Subject::Residual(Meaning::Equation(*equation));
            let verdict =
                || self.vanishes(subject, leftover, self.enclosed.tolerances[0], &self.region.domain);
            proof.decide(Claim::WellDefined, &self.sides, verdict);
        }
        let claims = self.solver.problem.claims_on_independence();
        if claims.iter().all(|&claim| proof.refutes(claim)) {
            return;
        }
        let Err((sides, cause)) = independence::search(self) else { return };
        for claim in claims {
            let witness = || witness::of_dependence(self.solver, self.region, claim, &sides);
            proof.decide(claim, &sides, || witness().map_or(Verdict::Undecided(cause), Verdict::Refuted));
        }
    }

    /// The parameters and the `t` at which the polynomials' variables have these values.
    fn place(&self, variables: &[f64], interval: &Side) -> Vec<Ball> {
        self.sides.iter().chain([interval]).zip(variables).map(|(side, &x)| side.at(x)).collect()
    }

    fn vanishes(&self, subject: Subject, residual: &Polynomial, tolerance: f64, interval: &Side) -> Verdict {
        /// Where a residual that does not vanish is looked at. No two values mirror each other.
        const GRID: [f64; 7] = [-1.0, -0.81, -0.43, 0.0, 0.39, 0.77, 1.0];
        if residual.norm() + residual.error <= tolerance {
            return Verdict::Holds;
        }
        let work = &self.solver.machine.work;
        let residual = self.in_range(residual);
        let group = &self.solver.problem.group;
        if group.supremum(&residual, tolerance * STEP_SHARE, work) <= tolerance {
            return Verdict::Holds;
        }
        // A grid over all members of a group would be huge. The residual is affine in them, so unless it is zero
        // throughout, it is almost surely not zero at arbitrary values, which the sine supplies.
        let unrelated = |member: usize| libm::sin(1.0 + 2.0 * member as f64);
        let at = |part: Polynomial, &member: &usize| group.at(&part, member, unrelated(member), 0.0, work);
        let without_members = group.members.iter().fold(residual, at);
        let (mut variables, _) = without_members.extreme_on(&GRID, |value| -value.abs(), work);
        group.members.iter().for_each(|&member| variables[member] = unrelated(member));
        let centre = self.place(&vec![0.0; variables.len()], interval);
        let suspect = self.place(&variables, interval);
        let witness = witness::near(self.solver, self.region, subject, &suspect, &centre);
        witness.map_or(Verdict::Undecided(Cause::Precision), Verdict::Refuted)
    }

    fn is_nonnegative(
        &self,
        subject: Subject,
        function: &Polynomial,
        tolerance: f64,
        interval: &Side,
    ) -> Verdict {
        /// A function far smaller than the others is held to this multiple of its own error, if that is stricter.
        /// A tuned choice.
        const ERROR_MULTIPLE: f64 = 4096.0;
        let function = self.in_range(function);
        // The tolerance is relative to the functions' size at a few samples. They may be larger on this patch, and
        // its error with them, so the tolerance is raised to at least twice that error.
        let tolerance = tolerance.max(2.0 * function.error);
        let slack = (tolerance - function.error).min(ERROR_MULTIPLE * function.error);
        let mut confirm = |[suspect, centre]: [&[f64]; 2]| {
            let (suspect, centre) = (self.place(suspect, interval), self.place(centre, interval));
            witness::near(self.solver, self.region, subject, &suspect, &centre)
        };
        corners::search(&function, &self.solver.problem.group, slack, &self.solver.machine.work, &mut confirm)
    }
}

#[cfg(test)]
mod tests;
