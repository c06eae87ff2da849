//! The sign of a polynomial that is affine in the members of a group.
//!
//! It is least at a corner of their box. Where a member's slice has one sign, only one of its two ends can be the
//! worst, so that few of the 2ⁿ corners are visited.

use super::proof::{ProofVerdict, Witness};
use super::sign;
use crate::common::limits::Work;
use crate::enclose::Cause;
use crate::number::{Group, Polynomial, SLACK};

const MOST_CORNERS: usize = 1024;

/// [`sign::search`], for every value of the members.
pub(super) fn search(
    polynomial: &Polynomial,
    group: &Group,
    slack: f64,
    work: &Work,
    confirm: &mut dyn FnMut([&[f64]; 2]) -> Option<Witness>,
) -> ProofVerdict {
    let mut slices = group.slices(polynomial);
    let mut base = slices.remove(0);
    base.error = 0.0;
    // A slice counts as having one sign if it has the other by at most `leeway`. The end that is then skipped can
    // be lower by twice that, so all slices together use half of the slack. The other half is left for the corners.
    let leeway = slack / (4 * slices.len()) as f64;
    let slack = if slices.is_empty() { slack } else { slack / 2.0 };
    let is_above = |slice: &Polynomial, sign: f64| {
        let signed = Polynomial::combination(&[(sign, slice)], work);
        matches!(sign::search(&signed, leeway / 2.0, work, |_| None), ProofVerdict::Holds)
    };
    let worst_ends = |slice: &Polynomial| {
        if slice.norm() <= leeway || is_above(slice, 1.0) {
            vec![-1.0]
        } else if is_above(slice, -1.0) {
            vec![1.0]
        } else {
            vec![-1.0, 1.0]
        }
    };
    let ends: Vec<Vec<f64>> = slices.iter().map(worst_ends).collect();

    // Each entry has the first few members fixed: the polynomial so far, and the ends that they are fixed at.
    let mut waiting = vec![(base, Vec::new())];
    let mut corners = 0;
    while let Some((part, corner)) = waiting.pop() {
        let rest = &slices[corner.len()..];
        corners += usize::from(rest.is_empty());
        if corners > MOST_CORNERS || work.left() == 0 {
            return ProofVerdict::Undecided(Cause::Work);
        }
        let Some(slice) = rest.first() else {
            let at_corner = |variables: &[f64]| {
                let mut variables = variables.to_vec();
                group.members.iter().zip(&corner).for_each(|(&member, &end)| variables[member] = end);
                variables
            };
            match sign::search(&part, slack - part.error, work, |[suspect, centre]| {
                confirm([&at_corner(suspect), &at_corner(centre)])
            }) {
                ProofVerdict::Holds => continue,
                verdict => return verdict,
            }
        };
        // If the other members cannot bring it below zero, none of their corners need be visited.
        let most_movement = rest.iter().map(Polynomial::norm).sum::<f64>() * SLACK;
        if part.least() - part.error < most_movement {
            let fixed = |&end: &f64| {
                (Polynomial::combination(&[(1.0, &part), (end, slice)], work), [&corner[..], &[end]].concat())
            };
            waiting.extend(ends[corner.len()].iter().map(fixed));
        }
    }
    ProofVerdict::Holds
}

/// Whether a polynomial is proved not to be below `-depth` anywhere.
pub(crate) fn stays_above(polynomial: &Polynomial, depth: f64, group: &Group, work: &Work) -> bool {
    let slack = depth - polynomial.error;
    matches!(search(polynomial, group, slack, work, &mut |_| None), ProofVerdict::Holds)
}
