//! Decides the obligations of one box, from their polynomials.

use super::proof::{Proof, ProofVerdict, Witness};
use super::tuning::prover::{DOUBTFUL, ERROR_MULTIPLE, MOST_TRIES, STEP_FRACTION};
use super::{corners, witness};
use crate::enclose::region::{Region, Side, Sides};
use crate::enclose::{Cause, Enclosed, Expansion};
use crate::number::{Ball, Number, Polynomial, power_of_two};
use crate::problem::obligation::{Extent, Obligation, Relation};
use crate::solve::Solver;

/// The strip beside an end of a range in which a strict sign may be left open is 2 to the minus this, of the range.
pub(crate) const STRIP_BITS: i32 = 54;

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
                polynomial.error * STEP_FRACTION,
                &self.solver.machine.work,
            )
        };
        self.sides.iter().enumerate().fold(polynomial.clone(), restrict)
    }

    /// Decides the obligations of a patch, or of the box, over that `interval` of `t`.
    pub(super) fn decide(&self, expansions: &[(usize, Expansion)], interval: &Side, proof: &mut Proof) {
        for (index, expansion) in expansions {
            let obligation = &self.solver.problem.obligations[*index];
            let mut stops_short = false;
            proof.decide(obligation.subject, &self.sides, || match obligation.relation {
                Relation::Zero => self.vanishes(obligation, expansion, interval),
                _ => match self.has_sign(obligation, expansion, interval) {
                    // A Wronskian may vanish at an end of a range. The certificate names the strip that is left out.
                    ProofVerdict::Undecided(_) if matches!(obligation.extent, Extent::Inside) => {
                        stops_short = true;
                        self.short_of_the_ends().has_sign(obligation, expansion, interval)
                    }
                    verdict => verdict,
                },
            });
            proof.stops_short |= stops_short;
        }
    }

    /// The same, without a strip beside each end of a range.
    fn short_of_the_ends(&self) -> Self {
        let inside = |(side, whole): (&Side, &Side)| {
            let strip = whole.half().times(2.0 * power_of_two(-STRIP_BITS));
            side.meet(&Side::new(whole.low.add(&strip), whole.high.sub(&strip))).unwrap_or(side.clone())
        };
        Self { sides: self.sides.iter().zip(&self.region.sides).map(inside).collect(), ..*self }
    }

    /// A witness where the variables of `polynomial` are `suspect`, or on the way from there to `inner`.
    fn witness(
        &self,
        obligation: &Obligation,
        polynomial: &Polynomial,
        [suspect, inner]: [&[f64]; 2],
        interval: &Side,
    ) -> Option<Witness> {
        let mut location = self.location(suspect, interval);
        if !self.region.is_limit() {
            return witness::near(
                self.solver,
                self.region,
                obligation,
                &location,
                &self.location(inner, interval),
            );
        }
        // The formulas have no value at a limit, so only the polynomial can tell.
        let (group, work) = (&self.solver.problem.group, &self.solver.machine.work);
        let at = |part: Polynomial, (axis, &x): (usize, &f64)| group.at(&part, axis, x, 0.0, work);
        let there = suspect.iter().enumerate().fold(polynomial.clone(), at);
        let (value, t) = (there.grid()[0], location.pop()?);
        let fails = value.abs() > 2.0 * there.error && (value < 0.0 || obligation.relation == Relation::Zero);
        (fails && self.region.admits(self.solver, &location))
            .then(|| Witness::against(obligation, location, t, value))
    }

    /// The parameters and the `t` at which the polynomials' variables have these values.
    fn location(&self, variables: &[f64], interval: &Side) -> Vec<Ball> {
        self.sides.iter().chain([interval]).zip(variables).map(|(side, &x)| side.at(x)).collect()
    }

    fn vanishes(&self, obligation: &Obligation, expansion: &Expansion, interval: &Side) -> ProofVerdict {
        /// Where a residual that does not vanish is looked at. No two values mirror each other.
        const GRID: [f64; 7] = [-1.0, -0.81, -0.43, 0.0, 0.39, 0.77, 1.0];
        let Expansion { polynomial: ref residual, tolerance } = *expansion;
        let is_doubtful = residual.norm() > DOUBTFUL * residual.error;
        if residual.norm() + residual.error <= tolerance && !is_doubtful {
            return ProofVerdict::Holds;
        }
        let work = &self.solver.machine.work;
        let residual = self.in_range(residual);
        let group = &self.solver.problem.group;
        let holds = group.supremum(&residual, tolerance * STEP_FRACTION, work) <= tolerance;
        if holds && !is_doubtful {
            return ProofVerdict::Holds;
        }
        // A grid over all members of a group would be huge. The residual is affine in them, so unless it is zero
        // throughout, it is almost surely not zero at arbitrary values, which the sine supplies.
        let unrelated = |member: usize| libm::sin(1.0 + 2.0 * member as f64);
        let at = |part: Polynomial, &member: &usize| group.at(&part, member, unrelated(member), 0.0, work);
        let without_members = group.members.iter().fold(residual.clone(), at);
        let (mut variables, _) = without_members.extreme_on(&GRID, |value| -value.abs(), work);
        group.members.iter().for_each(|&member| variables[member] = unrelated(member));
        let witness =
            self.witness(obligation, &residual, [&variables, &vec![0.0; variables.len()]], interval);
        witness.map_or(
            if holds { ProofVerdict::Holds } else { ProofVerdict::Undecided(Cause::Precision) },
            ProofVerdict::Refuted,
        )
    }

    fn has_sign(&self, obligation: &Obligation, expansion: &Expansion, interval: &Side) -> ProofVerdict {
        let work = &self.solver.machine.work;
        let in_range = self.in_range(&expansion.polynomial);
        let mut function = in_range.clone();
        let mut slack = (expansion.tolerance - function.error).min(ERROR_MULTIPLE * function.error);
        if obligation.relation == Relation::Positive {
            // The search may overlook its slack, so the polynomial is first lowered by more than that and its error.
            slack = function.error;
            let one = Polynomial::in_last_axis(function.shape().len(), &[[1.0, 0.0]]);
            function = Polynomial::combination(&[(1.0, &function), (-4.0 * slack, &one)], work);
            slack = slack.min(3.0 * slack - function.error);
        }
        let mut tries = 0..if obligation.relation == Relation::Positive { MOST_TRIES } else { usize::MAX };
        let mut confirm = |places: [&[f64]; 2]| {
            tries.next().and_then(|_| self.witness(obligation, &in_range, places, interval))
        };
        corners::search(&function, &self.solver.problem.group, slack, work, &mut confirm)
    }
}
