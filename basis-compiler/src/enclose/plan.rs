//! What is worked out once for a region, before any of its boxes is tried.

use basis_runtime::Claim;

use super::edges;
use super::enclosure::{Cut, Error};
use super::end_zeros::{Zeros, guess_zeros};
use super::region::{Region, Sides};
use super::tuning::plan::{DEGREE_ALONE, DEGREE_AMONG_SEVERAL};
use crate::number::{Ball, Number, Precise};
use crate::solve::{Failure, Solver};

/// What all the boxes of a region have in common.
pub(super) struct Plan<'r> {
    pub region: &'r Region,
    pub sides: Sides,
    /// The highest power of each parameter that a model holds.
    pub degrees: Vec<usize>,
    /// The parameters whose series a model must cut short. Only halving one of these makes a model more accurate.
    pub nonlinear: Vec<usize>,
    pub cuts: &'r [Cut],
    pub edges: Vec<Edge>,
    /// The abscissae of linear precision, if they seem to be constants.
    pub abscissae: Option<Vec<Ball>>,
    /// For each obligation, the zeros at the ends of the domain that it is allowed.
    pub zeros: Vec<Zeros>,
    /// No box can be enclosed, since finding the abscissae would divide by the members of a group. Models cannot do that.
    pub is_out_of_reach: bool,
}

/// A value of a parameter at which the formulas degenerate, as one end of the boxes beside it.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub parameter: usize,
    /// 0 if it is the lower end of those boxes, and 1 if the upper.
    pub end: usize,
    /// Which of the plan's cuts it is, unless it is that end of the range.
    cut: Option<usize>,
    pub failure: Failure,
    /// How many powers of the distance from it cancel, if that could be told.
    pub depth: Option<i32>,
}

impl<'r> Plan<'r> {
    pub(super) fn new(solver: &Solver, region: &'r Region, cuts: &'r [Cut]) -> Result<Self, Error> {
        let (problem, generic) = (solver.problem, region.generic(0));
        let zeros =
            guess_zeros(solver, &region.domain, &generic).map_err(|failure| Error::at(generic, failure))?;
        let has_abscissae = problem.claim_location(Claim::LinearPrecision).is_some();
        let abscissae = has_abscissae.then(|| constant_abscissae(solver, region)).flatten();
        // Solving for the abscissae then divides by the functions' values, and so is nonlinear in every parameter.
        let divides_by_all = has_abscissae && abscissae.is_none() && problem.spanning == problem.functions;
        let is_out_of_reach = divides_by_all && !problem.group.members.is_empty();

        let ranging = (0..region.sides.len()).filter(|&index| !region.sides[index].is_point());
        let nonlinear: Vec<usize> =
            ranging.filter(|&index| divides_by_all || problem.parameters[index].degree.is_none()).collect();
        let degree = |index: usize| match problem.parameters[index].degree {
            _ if let Some(terms) = problem.group.terms(index) => terms - 1,
            _ if region.sides[index].is_point() => 0,
            Some(degree) if !divides_by_all => degree.max(1),
            _ if nonlinear.len() > 1 => DEGREE_AMONG_SEVERAL,
            _ => DEGREE_ALONE,
        };
        let degrees = (0..region.sides.len()).map(degree).collect();

        let mut sides = region.reach.clone();
        let mut edges = Vec::new();
        for (parameter, end) in nonlinear.iter().flat_map(|&parameter| [(parameter, 0), (parameter, 1)]) {
            let mut point = region.generic(0);
            point[parameter] = region.sides[parameter].end(end).clone();
            if let Some(failure) = edges::degeneracy(solver, &point) {
                let depth = edges::cancelling_powers(solver, region, &point);
                edges.push(Edge { parameter, end, cut: None, failure, depth });
                // Models measure from a degenerate end, so the side must stop exactly there.
                let side = &mut sides[parameter];
                let bound = if end == 0 { &mut side.low } else { &mut side.high };
                *bound = point.swap_remove(parameter);
            }
        }
        for (index, &Cut { parameter, ref value, failure }) in cuts.iter().enumerate() {
            let mut point = region.generic(0);
            point[parameter] = value.clone();
            let depth = edges::cancelling_powers(solver, region, &point);
            edges.extend([0, 1].map(|end| Edge { parameter, end, cut: Some(index), failure, depth }));
        }
        Ok(Self { region, sides, degrees, nonlinear, cuts, edges, abscissae, zeros, is_out_of_reach })
    }

    /// The parameter's value at `edge`.
    pub(super) fn value(&self, edge: &Edge) -> &Ball {
        edge.cut.map_or(self.sides[edge.parameter].end(edge.end), |cut| &self.cuts[cut].value)
    }
}

/// The abscissae, if they are the same at two unrelated points.
///
/// That they are constant is only a guess, but a safe one: the residual of linear precision is proved afterwards.
fn constant_abscissae(solver: &Solver, region: &Region) -> Option<Vec<Ball>> {
    /// Far below the tolerance of a claim, so that abscissae which vary enough to matter are told apart.
    const TOLERANCE_FOR_ABSCISSAE: f64 = 1e-40;
    let abscissae_at = |choice| {
        Some(
            solver
                .solve(&region.generic(choice), TOLERANCE_FOR_ABSCISSAE)
                .ok()?
                .coefficients
                .swap_remove(solver.problem.abscissa_row()),
        )
    };
    let [first, second] = [0, 1].map(abscissae_at);
    let common_value = |(a, b): (Ball, Ball)| {
        let agree = a.sub(&b).is_noise();
        agree.then(|| if a.is_noise() { a.like(0.0) } else { a.centre() })
    };
    first?.into_iter().zip(second?).map(common_value).collect()
}
