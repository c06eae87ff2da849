//! What the table holds for the `f64` nearest an end that is no `f64` itself.
//!
//! As a rule, that is the functions at the `f64`. But one that lies beyond the end is outside what the spec
//! speaks of. It stands for the exact end if the functions cannot be enclosed there, if a break parts it from
//! the domain, or if they are negative there although they are verified nonnegative.

use basis_runtime::Claim;

use crate::certify::StandsForEnd;
use crate::common::limits::PRECISIONS;
use crate::enclose::Enclosed;
use crate::enclose::region::Region;
use crate::number::{Number, Polynomial, Precise};
use crate::prove::stays_above;
use crate::solve::Solver;

/// A function may be this far below zero beyond an end, and be clamped. The error bound allows for it.
const CLAMPED: f64 = f64::EPSILON;
/// What rounding may add when a function is taken at the end of a range. A tuned choice, small beside [`CLAMPED`].
const FACE_ERROR: f64 = CLAMPED / 64.0;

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
        let is_nonnegative = solver.problem.claim_location(Claim::Nonnegative).is_some();
        let known = Known { solver, region, boxes, is_nonnegative };
        let stands_for_end = [0, 1].map(|end| known.stands_for_end(end));
        let stores_exact = [0, 1].map(|end| stands_for_end[end] || known.is_as_good_as_exact(end));
        let clamping = known.clamping();
        let pinned_ends = |parameter: usize| [0, 1].map(|end| known.is_pinned(parameter, end));
        Self {
            stands_for_end,
            stores_exact,
            pinned: (0..region.sides.len()).map(pinned_ends).collect(),
            clamping: if is_nonnegative { clamping } else { 0.0 },
        }
    }
}

/// What is known of the functions, from which the ends are decided.
struct Known<'a> {
    solver: &'a Solver<'a>,
    region: &'a Region,
    boxes: &'a [&'a Enclosed],
    is_nonnegative: bool,
}

impl Known<'_> {
    fn may_be_clamped(&self, function: &Polynomial) -> bool {
        !self.is_nonnegative
            || stays_above(function, CLAMPED, &self.solver.problem.group, &self.solver.machine.work)
    }

    /// Whether the `f64` nearest an end of the domain lies outside it.
    fn domain_overshoots(&self, end: usize) -> bool {
        let exact = self.region.domain.end(end);
        !self.region.domain.contains(&exact.like(exact.to_f64()))
    }

    /// The same for a closed end of a parameter's range.
    fn range_overshoots(&self, parameter: usize, end: usize) -> bool {
        let Region { open, reach, sides, .. } = self.region;
        !open[parameter][end] && !reach[parameter].end(end).same_as(sides[parameter].end(end))
    }

    fn stands_for_end(&self, end: usize) -> bool {
        let is_usable = |enclosed: &&Enclosed| {
            let jets = enclosed.rounded_ends[end].as_ref();
            jets.is_some_and(|jets| jets[0].iter().all(|function| self.may_be_clamped(function)))
        };
        self.domain_overshoots(end) && (!self.boxes.iter().all(is_usable) || self.breaks_before_f64(end))
    }

    /// Whether the formulas take another branch at the `f64` beyond an end, as `abs(t - 0.3)` does at 0.3. The
    /// enclosures continue the branch from inside the domain, so they say nothing of the formulas there.
    fn breaks_before_f64(&self, end: usize) -> bool {
        let problem = self.solver.problem;
        if problem.as_written.is_empty() || problem.as_written == problem.functions {
            return false;
        }
        self.solver.solve_at(&self.region.generic(0), PRECISIONS[1]).is_ok_and(|(evaluator, _)| {
            let t = evaluator.number(self.region.domain.end(end).to_f64());
            let [written, continued] =
                [&problem.as_written, &problem.functions].map(|functions| evaluator.values(functions, &t));
            written.iter().zip(&continued).any(|(written, continued)| written.sub(continued).is_nonzero())
        })
    }

    fn is_as_good_as_exact(&self, end: usize) -> bool {
        let is_near = |(exact, rounded): (&Polynomial, &Polynomial)| {
            let difference =
                Polynomial::combination(&[(1.0, exact), (-1.0, rounded)], &self.solver.machine.work);
            difference.norm() + difference.error <= AS_GOOD_AS_EXACT
        };
        let pairs = self
            .boxes
            .iter()
            .filter_map(|enclosed| Some((&enclosed.ends[end], enclosed.rounded_ends[end].as_ref()?)));
        pairs.flat_map(|(exact, rounded)| exact[0].iter().zip(&rounded[0])).all(is_near)
    }

    /// Whether the functions may be too negative to clamp at the `f64` beyond an end of a parameter's range.
    fn is_pinned(&self, parameter: usize, end: usize) -> bool {
        let (problem, work) = (self.solver.problem, &self.solver.machine.work);
        let beyond = self.region.reach[parameter].end(end);
        let on_edge = self.boxes.iter().filter(|enclosed| enclosed.sides[parameter].end(end).same_as(beyond));
        let patches = on_edge.flat_map(|enclosed| &enclosed.patches);
        let functions = patches.flat_map(|patch| &patch.functions);
        let variable = [-1.0, 1.0][end];
        let mut faces = functions.map(|function| function.at(parameter, &[variable], FACE_ERROR, work));
        self.is_nonnegative
            && self.range_overshoots(parameter, end)
            && problem.group.slice_of(parameter).is_none()
            && !faces.all(|face| self.may_be_clamped(&face))
    }

    fn clamping(&self) -> f64 {
        let group = &self.solver.problem.group;
        let outside_group =
            (0..self.region.sides.len()).filter(|&parameter| group.slice_of(parameter).is_none());
        let may_clamp = (0..2).any(|end| {
            self.domain_overshoots(end)
                || outside_group.clone().any(|parameter| self.range_overshoots(parameter, end))
        });
        let clamped = if may_clamp { CLAMPED } else { 0.0 };
        // The members of a group are never pinned, so what each can move the functions by is added.
        group.members.iter().fold(clamped, |sum, &member| sum + self.movement_beyond_range(member))
    }

    /// How far a function can move between an exact end of a member's range and the `f64` beyond it.
    fn movement_beyond_range(&self, member: usize) -> f64 {
        let problem = self.solver.problem;
        let (reach, side) = (&self.region.reach[member], &self.region.sides[member]);
        let patches = self.boxes.iter().flat_map(|enclosed| &enclosed.patches);
        let functions = patches.flat_map(|patch| &patch.functions);
        let movement = functions.map(|function| problem.group.movement(function, member)).fold(0.0, f64::max);
        let slope = movement / reach.half().clearance();
        let overshoot = (0..2).map(|end| reach.end(end).sub(side.end(end)).magnitude()).fold(0.0, f64::max);
        slope * overshoot
    }
}
