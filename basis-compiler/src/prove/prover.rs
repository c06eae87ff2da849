//! Decides the obligations of one box, from their polynomials.

use super::proof::{Proof, Verdict};
use super::{corners, witness};
use crate::enclose::region::{Region, Side, Sides};
use crate::enclose::{Cause, Enclosed, Expansion};
use crate::number::{Ball, Polynomial};
use crate::problem::obligation::{Obligation, Relation};
use crate::solve::Solver;

/// The share of an error or a tolerance that one step of work on a polynomial may add to it. A tuned choice.
const STEP_SHARE: f64 = 1.0 / 16.0;

pub(super) struct Prover<'a> {
    pub solver: &'a Solver<'a>,
    pub region: &'a Region,
    pub enclosed: &'a Enclosed,
    /// The part of the box that is in range.
    pub sides: Sides,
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

    /// Decides the obligations of a patch, or of the box, over that `interval` of `t`.
    pub(super) fn decide(&self, expansions: &[(usize, Expansion)], interval: &Side, proof: &mut Proof) {
        for (index, expansion) in expansions {
            let obligation = &self.solver.problem.obligations[*index];
            proof.decide(obligation.origin.claim(), &self.sides, || match obligation.relation {
                Relation::Zero => self.vanishes(obligation, expansion, interval),
                Relation::Nonnegative | Relation::Positive => self.has_sign(obligation, expansion, interval),
            });
        }
    }

    /// The parameters and the `t` at which the polynomials' variables have these values.
    fn place(&self, variables: &[f64], interval: &Side) -> Vec<Ball> {
        self.sides.iter().chain([interval]).zip(variables).map(|(side, &x)| side.at(x)).collect()
    }

    fn vanishes(&self, obligation: &Obligation, expansion: &Expansion, interval: &Side) -> Verdict {
        /// Where a residual that does not vanish is looked at. No two values mirror each other.
        const GRID: [f64; 7] = [-1.0, -0.81, -0.43, 0.0, 0.39, 0.77, 1.0];
        /// A residual this many times its own error is worth a look for a witness, even within the tolerance. Tuned.
        const DOUBTFUL: f64 = 64.0;
        let Expansion { polynomial: ref residual, tolerance } = *expansion;
        let is_doubtful = residual.norm() > DOUBTFUL * residual.error;
        if residual.norm() + residual.error <= tolerance && !is_doubtful {
            return Verdict::Holds;
        }
        let work = &self.solver.machine.work;
        let residual = self.in_range(residual);
        let group = &self.solver.problem.group;
        let holds = group.supremum(&residual, tolerance * STEP_SHARE, work) <= tolerance;
        if holds && !is_doubtful {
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
        let witness = witness::near(self.solver, self.region, obligation, &suspect, &centre);
        witness.map_or(
            if holds { Verdict::Holds } else { Verdict::Undecided(Cause::Precision) },
            Verdict::Refuted,
        )
    }

    fn has_sign(&self, obligation: &Obligation, expansion: &Expansion, interval: &Side) -> Verdict {
        /// An expression that is enclosed far within its tolerance is held to this multiple of its error. Tuned.
        const ERROR_MULTIPLE: f64 = 4096.0;
        let work = &self.solver.machine.work;
        let mut function = self.in_range(&expansion.polynomial);
        let mut slack = (expansion.tolerance - function.error).min(ERROR_MULTIPLE * function.error);
        if obligation.relation == Relation::Positive {
            // The search may overlook its slack, so the polynomial is first lowered by more than that and its error.
            slack = function.error;
            let one = Polynomial::in_last_axis(function.shape().len(), &[[1.0, 0.0]]);
            function = Polynomial::combination(&[(1.0, &function), (-4.0 * slack, &one)], work);
            slack = slack.min(3.0 * slack - function.error);
        }
        let mut confirm = |[suspect, centre]: [&[f64]; 2]| {
            let (suspect, centre) = (self.place(suspect, interval), self.place(centre, interval));
            witness::near(self.solver, self.region, obligation, &suspect, &centre)
        };
        corners::search(&function, &self.solver.problem.group, slack, work, &mut confirm)
    }
}
