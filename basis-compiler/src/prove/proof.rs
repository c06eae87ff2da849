//! What deciding the obligations gives.

use crate::enclose::region::Sides;
use crate::enclose::{Cause, Gap};
use crate::graph::Id;
use crate::number::Ball;
use crate::problem::obligation::{Obligation, Origin, Subject};
use crate::solve::Point;

#[derive(Default)]
pub(crate) struct Proof {
    /// At most one against each subject.
    pub witnesses: Vec<Witness>,
    pub gaps: Vec<(Subject, Gap)>,
    /// A strict sign was shown only from just inside an end of a range.
    pub stops_short: bool,
}

/// A place at which an obligation certainly fails.
#[derive(Clone)]
pub(crate) struct Witness {
    pub subject: Subject,
    pub origin: Origin,
    /// The obligation's expression, if the equations have a solution at the point.
    pub node: Option<Id>,
    pub point: Point,
    /// This and the expression's value are NaN if they have none.
    pub t: Ball,
    pub value: f64,
}

impl Witness {
    pub(super) fn against(obligation: &Obligation, point: Point, t: Ball, value: f64) -> Self {
        Self {
            subject: obligation.subject,
            origin: obligation.origin,
            node: Some(obligation.node),
            point,
            t,
            value,
        }
    }

    pub(super) fn without_solution(equation: usize, point: Point) -> Self {
        let (origin, t) = (Origin::Equation(equation), Ball::new(f64::NAN, f64::MANTISSA_DIGITS));
        Self { subject: Subject::WELL_DEFINED, origin, node: None, point, value: t.to_f64(), t }
    }
}

pub(super) enum ProofVerdict {
    Holds,
    Refuted(Witness),
    Undecided(Cause),
}

impl Proof {
    pub(crate) fn refutes(&self, subject: Subject) -> bool {
        self.witnesses.iter().any(|witness| witness.subject == subject)
    }

    pub(crate) fn add_witness(&mut self, witness: Witness) {
        if !self.refutes(witness.subject) {
            self.witnesses.push(witness);
        }
    }

    pub(crate) fn extend(&mut self, other: Self) {
        other.witnesses.into_iter().for_each(|witness| self.add_witness(witness));
        self.gaps.extend(other.gaps);
        self.stops_short |= other.stops_short;
    }

    /// Records a verdict on a subject. It is not worked out if the subject is already refuted.
    pub(super) fn decide(&mut self, subject: Subject, sides: &Sides, verdict: impl FnOnce() -> ProofVerdict) {
        match (!self.refutes(subject)).then(verdict) {
            Some(ProofVerdict::Refuted(witness)) => self.witnesses.push(witness),
            Some(ProofVerdict::Undecided(cause)) => {
                self.gaps.push((subject, Gap { sides: sides.clone(), cause }))
            }
            _ => {}
        }
    }
}
