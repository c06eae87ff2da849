//! What deciding the obligations gives.

use basis_core::Claim;

use crate::enclose::region::Sides;
use crate::enclose::{Cause, Gap};
use crate::problem::obligation::Origin;
use crate::solve::Point;

#[derive(Default)]
pub(crate) struct Proof {
    /// At most one against each claim.
    pub witnesses: Vec<Witness>,
    pub gaps: Vec<(Claim, Gap)>,
}

/// A place at which an obligation certainly fails.
#[derive(Clone)]
pub(crate) struct Witness {
    pub origin: Origin,
    pub point: Point,
    /// This and the expression's value are NaN if the equations have no solution at the point.
    pub t: f64,
    pub value: f64,
}

pub(super) enum Verdict {
    Holds,
    Refuted(Witness),
    Undecided(Cause),
}

impl Proof {
    pub(crate) fn refutes(&self, claim: Claim) -> bool {
        self.witnesses.iter().any(|witness| witness.origin.claim() == claim)
    }

    pub(crate) fn add_witness(&mut self, witness: Witness) {
        if !self.refutes(witness.origin.claim()) {
            self.witnesses.push(witness);
        }
    }

    pub(crate) fn extend(&mut self, other: Self) {
        other.witnesses.into_iter().for_each(|witness| self.add_witness(witness));
        self.gaps.extend(other.gaps);
    }

    /// Records a verdict on a claim. It is not worked out if the claim is already refuted.
    pub(super) fn decide(&mut self, claim: Claim, sides: &Sides, verdict: impl FnOnce() -> Verdict) {
        match (!self.refutes(claim)).then(verdict) {
            Some(Verdict::Refuted(witness)) => self.witnesses.push(witness),
            Some(Verdict::Undecided(cause)) => self.gaps.push((claim, Gap { sides: sides.clone(), cause })),
            _ => {}
        }
    }
}
