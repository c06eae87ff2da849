//! What the table holds for the `f64` nearest an end that is no `f64` itself.
//!
//! As a rule, that is the functions at the `f64`. But one that lies beyond the end is outside what the spec
//! speaks of. If the functions are undefined there, or negative although they are verified nonnegative,
//! it stands for the exact end.

use basis_core::Claim;

use crate::certify::StandsForEnd;
use crate::enclose::Enclosed;
use crate::enclose::region::Region;
use crate::number::{Number, Polynomial, Precise};
use crate::prove::stays_above;
use crate::solve::Solver;

/// A function may be this far below zero beyond an end, and be clamped. The error bound allows for it.
const CLAMPED: f64 = f64::EPSILON;

/// Values at an exact end, such as 0 and 1, are stored if those at the `f64` are at most this far from them.
const AS_GOOD_AS_EXACT: f64 = 5.0 * f64::EPSILON;

pub(super) struct Ends {
    pub stands_for_end: StandsForEnd,
    /// Whether the values at each exact end of the domain are the ones stored.
    pub stores_exact: [bool; 2],
    /// For each parameter, whether the `f64` beyond each end stands for that end.
    pub pinned: Vec<[bool; 2]>,
    /// How far below zero a function that is clamped may be, at an `f64` in range that lies beyond an end.
    pub clamping: f64,
}

impl Ends {
    pub(super) fn new(solver: &Solver, region: &Region, boxes: &[&Enclosed]) -> Self {
        let (problem, work) = (solver.problem, &solver.machine.work);
        let is_nonnegative = problem.claim_place(Claim::Nonnegative).is_some();
        let may_be_clamped =
            |function: &Polynomial| !is_nonnegative || stays_above(function, CLAMPED, &problem.group, work);
        let is_beyond = |end: usize| {
            let exact = region.domain.end(end);
            !region.domain.contains(&exact.like(exact.to_f64()))
        };
        let stands_for_end = [0, 1].map(|end| {
            let serves = |enclosed: &&Enclosed| {
                enclosed.rounded_ends[end].as_ref().is_some_and(|jets| jets[0].iter().all(may_be_clamped))
            };
            is_beyond(end) && !boxes.iter().all(serves)
        });
        let stores_exact = [0, 1].map(|end| {
            let is_near = |(exact, rounded): (&Polynomial, &Polynomial)| {
                let difference = Polynomial::combination(&[(1.0, exact), (-1.0, rounded)], work);
                difference.norm() + difference.error <= AS_GOOD_AS_EXACT
            };
            let pairs = boxes
                .iter()
                .filter_map(|enclosed| Some((&enclosed.ends[end], enclosed.rounded_ends[end].as_ref()?)));
            stands_for_end[end]
                || pairs.flat_map(|(exact, rounded)| exact[0].iter().zip(&rounded[0])).all(is_near)
        });

        let overshoots = |parameter: usize, end: usize| {
            !region.open[parameter][end]
                && !region.reach[parameter].end(end).same_as(region.sides[parameter].end(end))
        };
        let is_pinned = |parameter: usize, end: usize| {
            let beyond = region.reach[parameter].end(end);
            let on_edge = boxes.iter().filter(|enclosed| enclosed.sides[parameter].end(end).same_as(beyond));
            let functions = on_edge
                .flat_map(|enclosed| &enclosed.patches)
                .flat_map(|patch| &patch.outputs[..problem.functions.len()]);
            let mut faces =
                functions.map(|function| function.at(parameter, &[[-1.0, 1.0][end]], CLAMPED / 64.0, work));
            is_nonnegative
                && overshoots(parameter, end)
                && problem.group.slice_of(parameter).is_none()
                && !faces.all(|face| may_be_clamped(&face))
        };
        let parameters = 0..region.sides.len();
        // The members of a group get no cells of their own, so what they overshoot by is added up.
        let beyond = |&member: &usize| {
            let outputs = boxes
                .iter()
                .flat_map(|enclosed| &enclosed.patches)
                .flat_map(|patch| &patch.outputs[..problem.functions.len()]);
            let slope = outputs.map(|function| problem.group.movement(function, member)).fold(0.0, f64::max)
                / region.reach[member].half().clearance();
            slope
                * (0..2)
                    .map(|end| region.reach[member].end(end).sub(region.sides[member].end(end)).magnitude())
                    .fold(0.0, f64::max)
        };
        let is_alone = |parameter: &usize| problem.group.slice_of(*parameter).is_none();
        let may_clamp = (0..2).any(|end| {
            is_beyond(end) || parameters.clone().filter(is_alone).any(|parameter| overshoots(parameter, end))
        });
        let clamping = problem
            .group
            .members
            .iter()
            .map(beyond)
            .fold(if may_clamp { CLAMPED } else { 0.0 }, |sum, more| sum + more);
        Self {
            stands_for_end,
            stores_exact,
            pinned: parameters.clone().map(|parameter| [0, 1].map(|end| is_pinned(parameter, end))).collect(),
            clamping: if is_nonnegative { clamping } else { 0.0 },
        }
    }
}
