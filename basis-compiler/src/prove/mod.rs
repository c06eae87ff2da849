//! Decides the obligations on an enclosure.
//!
//! An obligation holds if the patches show it. It is false only if a witness, computed afresh in balls at one
//! point, certainly breaks it. Where neither is found there is a gap.

mod cases;
mod corners;
mod exact;
mod independence;
mod monotone;
mod one_variable;
mod proof;
mod prover;
mod sign;
mod slivers;
mod tuning;
mod witness;

use crate::enclose::region::{Region, Side};
use crate::enclose::{Enclosed, Patch};
use crate::solve::Solver;
pub(crate) use cases::{contact, has_linear_precision, holds_by_cases, is_at_end};
pub(crate) use corners::stays_above;
pub(crate) use exact::{exact_zeros, needs_no_boxes};
pub(crate) use monotone::{Course, course};
pub(crate) use one_variable::first_unproved;
pub(crate) use proof::{Proof, Witness};
use prover::Prover;
pub(crate) use prover::STRIP_BITS;
pub(crate) use slivers::is_bridged;
pub(crate) use witness::{among_parameters, at_places, near_the_ends, small_misses, survey};

pub(crate) fn prove(solver: &Solver, region: &Region, boxes: &[Enclosed]) -> Proof {
    // One item for each patch, and one without a patch for what concerns its box as a whole.
    let items: Vec<(&Enclosed, Option<&Patch>)> = boxes
        .iter()
        .flat_map(|enclosed| {
            enclosed.patches.iter().map(Some).chain([None]).map(move |patch| (enclosed, patch))
        })
        .collect();
    let fractions = solver.in_chunks(&items, |solver, items| {
        let mut proof = Proof::default();
        for &(enclosed, patch) in items {
            let meet = |(side, whole): (&Side, &Side)| side.meet(whole);
            let Some(sides) = enclosed.sides.iter().zip(&region.sides).map(meet).collect() else { continue };
            let prover = Prover { solver, region, enclosed, sides };
            match patch {
                Some(patch) => prover.decide(&patch.obligations, &patch.side, &mut proof),
                None => {
                    prover.decide(&enclosed.obligations, &region.domain, &mut proof);
                    independence::decide(&prover, &mut proof);
                }
            }
        }
        proof
    });
    let mut proof = Proof::default();
    fractions.into_iter().for_each(|fraction| proof.extend(fraction));
    proof
}

#[cfg(test)]
mod tests;
