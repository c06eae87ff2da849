//! A box that waits to be enclosed, and what to try next when a try at it fails.
//!
//! There are three remedies: to halve the box, to add bits, and to let more powers cancel at a degenerate end.
//! A parameter's *strain* is its part of the blame for a failure, and the most strained one is halved.

use super::cover::FAULT_HALVINGS;
use super::edges;
use super::enclosure::{Cause, Enclosed, Error};
use super::plan::{Edge, Plan};
use super::region::{self, Side, Sides, is_below};
use super::tuning::task::{
    EXTRA_BITS_STEP, EXTRA_DEPTH_STEP, HARMLESS_BITS, LEAD, MOST_EXTRA_BITS, SMALLEST_ALONG_EDGE,
    SMALLEST_DEGENERATE,
};
use crate::evaluate::Fault;
use crate::number::{Number, Space, power_of_two};
use crate::problem::Problem;
use crate::solve::{Failure, Solver};

/// A side is not halved below this fraction of its size, which is a few hundred steps of `f64`.
const SMALLEST: f64 = 6e-14;
/// The same for a box whose edges models cannot handle. It is two halvings more, to part the edges from one another.
const SMALLEST_BETWEEN_EDGES: f64 = SMALLEST_ALONG_EDGE / 4.0;
/// Beside an edge, a side whose strain is below this fraction of the largest is not worth halving.
const FUTILE_FRACTION: f64 = 1e-20;

#[derive(Clone)]
pub(super) struct Task {
    pub sides: Sides,
    /// It may hold a singular point, so it is first solved roughly.
    pub is_suspect: bool,
    halvings: i32,
    /// What earlier failures have added to the models' precision, and to the number of powers that may cancel.
    pub extra_bits: u32,
    pub extra_depth: i32,
}

pub(super) enum BoxOutcome {
    Enclosed(Box<Enclosed>),
    Again(Vec<Task>),
    Gap(Cause),
}

impl Task {
    /// The whole region, in the boxes between its cuts and the crossings, and at each crossing that none of those covers.
    pub(super) fn whole(plan: &Plan, problem: &Problem) -> Vec<Self> {
        let mut boxes = vec![plan.sides.clone()];
        let cuts = plan.cuts.iter().map(|cut| (cut.parameter, &cut.value));
        let crossings = problem.crossings.iter().map(|crossing| (crossing.parameter, &crossing.value));
        for (parameter, value) in cuts.chain(crossings) {
            let is_inside = |side: &Side| is_below(&side.low, value) && is_below(value, &side.high);
            let mut uppers = Vec::new();
            for lower in boxes.iter_mut().filter(|sides| is_inside(&sides[parameter])) {
                let mut upper = lower.clone();
                lower[parameter].high = value.clone();
                upper[parameter].low = value.clone();
                uppers.push(upper);
            }
            boxes.extend(uppers);
        }
        for crossing in &problem.crossings {
            let Some(value) = plan.region.isolated(crossing) else { continue };
            let mut faces = boxes.clone();
            faces.retain(|sides| sides[crossing.parameter].contains(&value));
            faces.iter_mut().for_each(|sides| sides[crossing.parameter] = Side::point(&value));
            boxes.extend(faces);
        }
        let task = |sides| Self { sides, is_suspect: true, halvings: 0, extra_bits: 0, extra_depth: 0 };
        boxes.into_iter().map(task).collect()
    }

    /// Suspects go first, and the smallest of those, so that a singular point is soon found. Of the others
    /// the largest go first, so that a proof that runs out of work covers as much as it can.
    pub(super) fn urgency(&self) -> (bool, i32) {
        (self.is_suspect, if self.is_suspect { self.halvings } else { -self.halvings })
    }

    /// The fraction of a parameter's range that the box spans.
    fn fraction(&self, plan: &Plan, parameter: usize) -> f64 {
        self.sides[parameter].width() / plan.sides[parameter].width()
    }

    fn is_smallest(&self, plan: &Plan, parameter: usize) -> bool {
        let side = &self.sides[parameter];
        let holds_zero = side.contains(&side.low.like(0.0));
        let size = if holds_zero { plan.sides[parameter].width() } else { side.low.magnitude() };
        side.width() <= SMALLEST * size
    }

    fn halves(&self, parameter: usize, is_suspect: bool) -> BoxOutcome {
        let half = |side: Side| {
            let mut half = Self { is_suspect, halvings: self.halvings + 1, ..self.clone() };
            half.sides[parameter] = side;
            half
        };
        BoxOutcome::Again(self.sides[parameter].halves_by_ratio().map(half).into())
    }

    /// Of the parameters that can still be halved, the one with the greatest strain, if any has some.
    fn most_strained(&self, plan: &Plan, strain: &[f64], edge: Option<Edge>) -> Option<usize> {
        let can_halve = |&index: &usize| match edge {
            Some(edge) if edge.parameter == index => self.fraction(plan, index) > SMALLEST_DEGENERATE,
            Some(_) => self.fraction(plan, index) > SMALLEST_ALONG_EDGE,
            None => !self.is_smallest(plan, index),
        };
        // Beside an edge, halving one side is futile if another that cannot be halved takes nearly all the blame.
        let least =
            if edge.is_some() { FUTILE_FRACTION * strain.iter().copied().fold(0.0, f64::max) } else { 0.0 };
        let strained = plan.nonlinear.iter().copied().filter(|&index| strain[index] > least);
        strained.filter(can_halve).max_by(|&a, &b| strain[a].total_cmp(&strain[b]))
    }

    /// The same box again, with room for more powers to cancel.
    pub(super) fn deeper(&self) -> BoxOutcome {
        BoxOutcome::Again(vec![Self { extra_depth: self.extra_depth + EXTRA_DEPTH_STEP, ..self.clone() }])
    }

    fn more_precise(&self) -> BoxOutcome {
        BoxOutcome::Again(vec![Self { extra_bits: 2 * self.extra_bits + EXTRA_BITS_STEP, ..self.clone() }])
    }

    pub(super) fn give_up_on(&self, solver: &Solver, plan: &Plan, edge: &Edge) -> Result<BoxOutcome, Error> {
        let mut point = region::centre(&self.sides);
        point[edge.parameter] = plan.value(edge).clone();
        edges::without_models(solver, plan.region, point, edge.failure).map(BoxOutcome::Gap)
    }

    /// For a box that touches several edges, or one whose depth is unknown or too great for models.
    pub(super) fn halve_or_give_up(
        &self,
        solver: &Solver,
        plan: &Plan,
        touched: &[&Edge],
    ) -> Result<BoxOutcome, Error> {
        let fraction = |edge: &Edge| self.fraction(plan, edge.parameter);
        match touched.iter().max_by(|a, b| fraction(a).total_cmp(&fraction(b))) {
            Some(widest) if fraction(widest) > SMALLEST_BETWEEN_EDGES => {
                Ok(self.halves(widest.parameter, true))
            }
            _ => self.give_up_on(solver, plan, touched[0]),
        }
    }

    /// What follows once a suspect is known to hold no singular point: a try at the full accuracy.
    ///
    /// If the models' degrees were too low even for the rough accuracy, that try would fail, so the box is halved first.
    pub(super) fn after_clearing(
        &self,
        plan: &Plan,
        space: &Space,
        bits: u32,
        edge: Option<Edge>,
    ) -> BoxOutcome {
        match self.most_strained(plan, &harmful_truncation(space, bits), edge) {
            Some(parameter) => self.halves(parameter, false),
            None => BoxOutcome::Again(vec![Self { is_suspect: false, ..self.clone() }]),
        }
    }

    /// What to try after a failure: a smaller box where the models were strained, and otherwise more precision.
    pub(super) fn after_failure(
        &self,
        solver: &Solver,
        plan: &Plan,
        failure: Failure,
        space: &Space,
        bits: u32,
        edge: Option<Edge>,
    ) -> Result<BoxOutcome, Error> {
        let is_imprecise = matches!(failure, Failure::Imprecise);
        let mut strain = harmful_truncation(space, bits);
        let is_truncated = strain.iter().any(|&fraction| fraction > 0.0);
        match failure {
            Failure::Undefined { fault, .. } => {
                let behind = parameters_behind(solver.problem, plan, fault);
                if behind.is_empty() {
                    return Err(Error::at(region::centre(&self.sides), failure));
                }
                strain.fill(0.0);
                behind.into_iter().for_each(|index| strain[index] = self.fraction(plan, index));
            }
            Failure::Imprecise if is_truncated || !self.is_suspect => {}
            // A pivot or a divisor may have zero in its range, so the parameters that moved it share the blame.
            _ => strain.iter_mut().zip(space.unsettled()).for_each(|(strain, more)| *strain += more),
        }
        let strained: Vec<usize> =
            plan.nonlinear.iter().copied().filter(|&index| strain[index] > 0.0).collect();
        if strained.is_empty() {
            return Ok(match edge {
                Some(_) if !is_imprecise => self.deeper(),
                _ if self.extra_bits >= MOST_EXTRA_BITS => BoxOutcome::Gap(Cause::Precision),
                _ => self.more_precise(),
            });
        }
        match (self.most_strained(plan, &strain, edge), edge) {
            (Some(index), _) => {
                // A pivot with a zero in the box halves along with the box. One more bit keeps it above the rounding.
                let extra_bits = self.extra_bits + u32::from(matches!(failure, Failure::NoAbscissae));
                let is_suspect = self.is_suspect || !is_imprecise;
                Ok(Self { extra_bits, ..self.clone() }.halves(index, is_suspect))
            }
            (None, Some(edge)) => self.give_up_on(solver, plan, &edge),
            (None, None) => edges::in_smallest_box(solver, plan.region, &self.sides, &strained, failure)
                .map(BoxOutcome::Gap),
        }
    }

    /// How often the domain is halved about a fault before the parameters are halved instead.
    pub(super) fn patience(&self, problem: &Problem, plan: &Plan, fault: Fault) -> usize {
        let behind = parameters_behind(problem, plan, fault);
        let widest = behind.iter().map(|&index| self.fraction(plan, index)).fold(0.0, f64::max);
        let halvings = LEAD - libm::log2(widest);
        (halvings as usize).min(FAULT_HALVINGS)
    }
}

/// The nonlinear parameters that a fault depends on.
fn parameters_behind(problem: &Problem, plan: &Plan, fault: Fault) -> Vec<usize> {
    let graph = &problem.graph;
    let matters =
        |&index: &usize| !graph.ties.is_empty() || graph.degree_in(&[index], 1, &[fault.node]) != Some(0);
    plan.nonlinear.iter().copied().filter(matters).collect()
}

/// For each parameter, the fraction of a model that was lost by cutting its series short, if that shows in `bits` bits.
fn harmful_truncation(space: &Space, bits: u32) -> Vec<f64> {
    let harmless = power_of_two(HARMLESS_BITS - bits as i32);
    space.truncated().into_iter().map(|fraction| if fraction > harmless { fraction } else { 0.0 }).collect()
}
