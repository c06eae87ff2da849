//! Proves claims for every `t` at single values of the parameters, where exponents are constants and breaks stand still.

use std::collections::BTreeSet;

use super::setup::{Errors, problem_at, problem_for, region, with_work};
use super::tuning::program_points::{FEW_CORNERS, MOST_PARAMETERS};
use super::{claims, conditions, refutation, report, singularities};
use crate::common::limits::Work;
use crate::enclose::region::{Region, Side};
use crate::graph::{Choice, Op};
use crate::number::{Ball, Exact};
use crate::problem::obligation::{Obligation, Origin, Subject};
use crate::problem::promise::SMOOTH;
use crate::problem::{Problem, Purpose};
use crate::prove::{at_places, small_misses};
use crate::regularise::Generators;
use crate::solve::{Point, Ranges, Solver};
use crate::syntax::ast;

/// What one problem leaves to be proved at points.
pub(super) struct Open {
    purpose: Purpose,
    /// Without an origin, all that the subject needs.
    owed: Vec<(Subject, Option<Origin>)>,
    /// The parameters whose corners settle what is owed.
    parameters: BTreeSet<usize>,
    /// The subjects that points do not settle.
    unproved: BTreeSet<Subject>,
    points: Vec<Point>,
}

impl Open {
    pub fn new(purpose: Purpose) -> Self {
        Self {
            purpose,
            owed: Vec::new(),
            parameters: BTreeSet::new(),
            unproved: BTreeSet::new(),
            points: Vec::new(),
        }
    }

    /// `parameters` are given if the corners of their ranges settle it.
    pub fn add(&mut self, subject: Subject, origin: Option<Origin>, parameters: Option<Vec<usize>>) {
        self.owed.push((subject, origin));
        self.unproved.extend(parameters.is_none().then_some(subject));
        self.parameters.extend(parameters.into_iter().flatten());
    }

    pub fn unproved(&self) -> BTreeSet<Subject> {
        self.unproved.clone()
    }

    /// There is nothing left if nothing is owed.
    pub fn with_points(mut self, solver: &Solver, ranges: &Ranges, region: Region) -> Option<Self> {
        self.owed.first()?;
        let corner = |mask: usize| {
            let mut point = ranges.defaults.clone();
            self.parameters
                .iter()
                .enumerate()
                .for_each(|(bit, &index)| point[index] = ranges.ends[index][mask >> bit & 1].clone());
            point
        };
        if self.parameters.len() <= MOST_PARAMETERS {
            // The formulas have values at an open end too, so a claim that holds beside it holds there.
            self.points = (0..1 << self.parameters.len()).map(corner).collect();
        } else {
            self.unproved.extend(self.owed.iter().map(|&(subject, _)| subject));
        }
        let may_jump = |owed: &Obligation| {
            solver.problem.graph.contains(&[owed.node], |node| node.op == Op::If(Choice::Other))
        };
        if region.sides.iter().all(Side::is_point) && !solver.problem.obligations.iter().any(may_jump) {
            self.unproved.clear();
        } else if !self.unproved.is_empty() {
            let corners = ranges.corners().take(FEW_CORNERS).chain([
                ranges.corner(0),
                ranges.generic(),
                ranges.defaults.clone(),
            ]);
            self.points.extend(corners.filter(|point| region.admits(solver, point)));
        }
        let mut seen = BTreeSet::new();
        self.points = self.points.iter().map(|point| solver.with_ties(point)).collect();
        self.points.retain(|point| {
            seen.insert(point.iter().map(|value| value.to_f64().to_bits()).collect::<Vec<_>>())
        });
        Some(self)
    }

    pub fn prove(&self, basis: &ast::Basis) -> Result<(), Errors> {
        let as_written = problem_for(basis, Generators::Explicit, self.purpose.clone())?;
        self.points.iter().try_for_each(|point| self.prove_at(basis, &as_written, point))
    }

    /// At a break and at the ends, the code takes an `if` as it is written, which an enclosure does not show.
    fn look_at_breaks(&self, problem: &Problem, point: &[Ball], breaks: &[Exact]) -> Result<(), Errors> {
        with_work(problem, Work::new(1), |solver| {
            let ranges = Ranges::new(solver)?;
            let region = region(solver, &ranges).with_sides(point.iter().map(Side::point).collect());
            let ranges = conditions::ranges_of(solver, &ranges, &region).unwrap_or(ranges);
            let places =
                breaks.iter().map(|place| place.to_ball(Ball::MOST_BITS).to_f64()).chain(ranges.domain);
            let ts: Vec<Ball> = places.map(|t| Ball::new(t, Ball::MOST_BITS)).collect();
            let is_wanted = |owed: &Obligation| {
                self.owed.contains(&(owed.subject, Some(owed.origin)))
                    && !matches!(owed.origin, Origin::Symmetry(_) | Origin::LinearPrecision)
            };
            let witness = at_places(solver, &region, point, &ts, is_wanted);
            witness
                .map_or(Ok(()), |witness| Err(report::false_claims(solver, &ranges, &region, vec![witness])))
        })
    }

    fn prove_at(&self, basis: &ast::Basis, as_written: &Problem, point: &[Ball]) -> Result<(), Errors> {
        let mut problem = problem_at(basis, self.purpose.clone(), point)?;
        if let Some(&index) = problem.across_breaks.first() {
            return Err(vec![refutation::unproved_positivity(
                &problem.statements[index],
                "the functions have breaks",
            )]);
        }
        let is_owed = |subject: Subject, origin: Option<Origin>| {
            self.owed
                .iter()
                .any(|&(own, only)| own == subject && (only.is_none() || origin.is_none() || only == origin))
        };
        problem
            .obligations
            .retain(|owed| owed.subject == Subject::WELL_DEFINED || is_owed(owed.subject, Some(owed.origin)));
        problem
            .claims
            .retain(|&(claim, _)| self.purpose.leaves_out_basis || is_owed(Subject::Claim(claim), None));
        with_work(&problem, Work::new(1), |solver| {
            let mut ranges = Ranges::new(solver)?;
            // Only the values are needed at a branch point.
            ranges.singular_from = singularities::branches(solver, &ranges)
                .map(|order| if order <= SMOOTH { 1 } else { SMOOTH });
            let region = region(solver, &ranges).with_sides(point.iter().map(Side::point).collect());
            let ranges = conditions::ranges_of(solver, &ranges, &region).unwrap_or(ranges);
            claims::check_structure(solver, &ranges).map_err(|error| vec![error])?;
            let witnesses = small_misses(solver, &region);
            if !witnesses.is_empty() {
                return Err(report::false_claims(solver, &ranges, &region, witnesses));
            }
            claims::at_point(solver, &ranges, &region, &point.to_vec()).map(drop)
        })?;
        // Last, so that a pole is reported as one, and not as a large value beside it.
        self.look_at_breaks(as_written, point, &problem.graph.breaks)
    }
}
