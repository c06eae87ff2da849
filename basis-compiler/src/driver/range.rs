//! The largest interval of one parameter, about its default, on which a basis exists and its claims hold.

use std::ops::Bound;

use super::remarks::Assumed;
use super::setup::{Errors, problem_for, region, with_work};
use super::{claims, conditions, refutation, report, singularities, statements};
use crate::common::diagnostic::{Code, Diagnostic, brief};
use crate::common::limits::{PRECISIONS, Work};
use crate::common::progress;
use crate::enclose::region::{Region, Side, centre};
use crate::enclose::{Cause, enclose, has_limit};
use crate::number::{Ball, Number, Precise};
use crate::problem::Problem;
use crate::problem::promise::SMOOTH;
use crate::prove::{prove, small_misses};
use crate::regularise::{Generators, unmet_conditions};
use crate::solve::{Failure, Ranges, Solver};
use crate::syntax::ast;

/// The search stops when a value that fails is this near to one that holds, relative to the larger of that and 1.
const RESOLUTION: f64 = 1e-6;
/// Each round finds a failure nearer to the default than the last one.
const MOST_ROUNDS: usize = 40;

/// How far a parameter can go in one direction.
#[derive(Clone, Debug)]
pub struct Reach {
    /// The claims are proved from the default to here.
    pub holds: f64,
    /// Whether that is a declared end which the range leaves out.
    pub is_open: bool,
    /// A value just beyond, and why it will not do. There is none if the claims hold to the declared end.
    pub fails: Option<(f64, String)>,
    /// What the proof assumes, in the words of a certificate.
    pub assumptions: Vec<String>,
}

enum Finding {
    Holds(Assumed),
    Fails(f64, String),
    Undecided(f64, String),
}

struct Search<'a> {
    solver: &'a Solver<'a>,
    ranges: &'a Ranges,
    /// The problems of the spec's statements.
    passes: Vec<Problem>,
    parameter: usize,
}

pub(crate) fn find(
    basis: &ast::Basis,
    solver: &Solver,
    ranges: &Ranges,
    parameter: usize,
) -> Result<[Reach; 2], Errors> {
    let ranges = &Ranges {
        singular_from: singularities::branches(solver, ranges).map(|order| order.min(SMOOTH)),
        ..ranges.clone()
    };
    let pass = |purpose| {
        let problem = problem_for(basis, Generators::Rescaled, purpose)?;
        with_work(&problem, Work::new(0), |solver| check_pass(solver, ranges))
            .map_err(|error| vec![error])?;
        Ok(problem)
    };
    let passes =
        statements::groups(solver.problem, |_| true).into_iter().map(pass).collect::<Result<_, Errors>>()?;
    let search = Search { solver, ranges, passes, parameter };
    // Most of the declared range may be wrong, so the spec as such is judged near its default.
    let (default, whole) = (&ranges.defaults[parameter], &region(solver, ranges).sides[parameter]);
    let mut nearby = ranges.clone();
    nearby.ends[parameter] = [default.clone(), default.add(&whole.centre().sub(default).times(RESOLUTION))];
    claims::check_structure(solver, &nearby).map_err(|error| vec![error])?;
    let [low, high] = [0, 1].map(|end| search.toward(default, end).map_err(|error| vec![error]));
    let declared = &solver.problem.parameters[parameter];
    let as_declared = |reach: Reach, end: usize| {
        // Mapping a declared end back would round it.
        match [ranges.parameters[parameter].low, ranges.parameters[parameter].high][end] {
            Bound::Included(holds) | Bound::Excluded(holds) if reach.fails.is_none() => {
                Reach { holds, ..reach }
            }
            _ => reach,
        }
    };
    // An unbounded range is searched in 1/(p − origin), which runs the other way.
    let [low, high] = if declared.origin.is_some() { [high?, low?] } else { [low?, high?] };
    Ok([as_declared(low, 0), as_declared(high, 1)])
}

/// Reports what is wrong with a pass whatever the range.
fn check_pass(solver: &Solver, ranges: &Ranges) -> Result<(), Diagnostic> {
    let problem = solver.problem;
    if let Some(&index) = problem.across_breaks.first() {
        return Err(refutation::unproved_positivity(&problem.statements[index], "the functions have breaks"));
    }
    let narrowed = conditions::narrow(solver, &region(solver, ranges));
    let is_met = narrowed.is_some_and(|region| conditions::ranges_of(solver, ranges, &region).is_some());
    let mut statements = problem.purpose.statements.iter().map(|&index| &problem.statements[index]);
    match statements.find(|statement| !is_met && !statement.may_be_void) {
        Some(statement) => Err(unmet_conditions(statement)),
        None => claims::check_structure(solver, ranges),
    }
}

/// The decimal with the fewest digits between two numbers, if it has so few that it is hardly there by chance.
fn round_number(a: f64, b: f64) -> Option<Ball> {
    const MOST_DECIMALS: i32 = 4;
    let (middle, decade) = (f64::midpoint(a, b), libm::log10(a.abs().max(1.0)).floor() as i32);
    let step = Ball::power_of_ten(decade - MOST_DECIMALS);
    let nearest = step.times((middle / step.to_f64()).round());
    let exact = Some(nearest.like(nearest.to_f64())).filter(|rounded| !rounded.sub(&nearest).is_nonzero());
    (a.min(b)..=a.max(b)).contains(&nearest.to_f64()).then(|| exact.unwrap_or(nearest))
}

impl Search<'_> {
    /// What is found with the parameter on `side`, and the others anywhere in their ranges.
    fn look(&self, side: &Side) -> Finding {
        let (mut assumed, mut undecided) = (Assumed::default(), None);
        for problem in [self.solver.problem].into_iter().chain(&self.passes) {
            let work = Work::for_proof(problem.nonlinear_parameters().len(), true, true);
            match with_work(problem, work, |solver| self.look_with(solver, side)) {
                Finding::Holds(more) => assumed.extend(more),
                fails @ Finding::Fails(..) => return fails,
                finding => undecided = undecided.or(Some(finding)),
            }
        }
        undecided.unwrap_or(Finding::Holds(assumed))
    }

    fn look_with(&self, solver: &Solver, side: &Side) -> Finding {
        let (problem, parameter, whole) = (solver.problem, self.parameter, region(solver, self.ranges));
        let mut region = Region { open: whole.open.clone(), ..whole.with_sides(whole.sides.clone()) };
        (region.sides[parameter], region.reach[parameter]) = (side.clone(), side.clone());
        // An end of `side` is open only if it is the declared end, and that is open.
        for end in 0..2 {
            region.open[parameter][end] &= side.end(end).to_f64() == whole.sides[parameter].end(end).to_f64();
        }
        if problem.purpose.leaves_out_basis {
            let Some(narrowed) = conditions::narrow(solver, &region) else {
                return Finding::Holds(Assumed::default());
            };
            region = narrowed;
        }
        let at = |point: &[Ball]| solver.with_ties(point)[parameter].to_f64();
        let has_wronskians = problem
            .purpose
            .statements
            .iter()
            .any(|&index| statements::is_total_positivity(&problem.statements[index]));
        let enclosure = match enclose(solver, &region) {
            Ok(enclosure) => enclosure,
            Err(error) => {
                let at = at(&error.point);
                return match error.failure {
                    Failure::Exhausted => Finding::Undecided(at, Cause::Work.to_string()),
                    Failure::Imprecise => Finding::Undecided(at, Cause::Precision.to_string()),
                    _ if side.is_point() && has_limit(solver, &whole, &error.point, parameter).is_some() => {
                        Finding::Holds(Assumed::default())
                    }
                    _ if has_wronskians => Finding::Undecided(at, "a Wronskian has no finite value".into()),
                    _ => Finding::Fails(at, report::no_basis(solver, &region, &error).message().into()),
                };
            }
        };
        let mut proof = prove(solver, &region, &enclosure.boxes);
        small_misses(solver, &region).into_iter().for_each(|witness| proof.add_witness(witness));
        if let Some(witness) = proof.witnesses.first() {
            let error = report::false_claim(solver, &region, witness);
            let finding = if error.code() == Code::Limit { Finding::Undecided } else { Finding::Fails };
            return finding(at(&witness.point), error.message().into());
        }
        if let Some((subject, gap)) = proof.gaps.iter().find(|(_, gap)| gap.cause == Cause::SeemsDependent) {
            return Finding::Fails(
                at(&centre(&gap.sides)),
                report::undecided(solver, *subject, gap).message().into(),
            );
        }
        match enclosure.gaps.iter().chain(proof.gaps.iter().map(|(_, gap)| gap)).next() {
            Some(gap) => Finding::Undecided(at(&centre(&gap.sides)), gap.cause.to_string()),
            None => Finding::Holds(Assumed::new(solver, self.ranges, &enclosure.boxes, &proof)),
        }
    }

    /// Finds a failure, closes in on it with proofs at single values, and then proves the way there.
    fn toward(&self, default: &Ball, end: usize) -> Result<Reach, Diagnostic> {
        let (problem, start) = (self.solver.problem, default.to_f64());
        let declared = &problem.parameters[self.parameter];
        let from_default = |target: &Ball| {
            let ends = if end == 0 { [target, default] } else { [default, target] };
            self.look(&Side::new(ends[0].clone(), ends[1].clone()))
        };
        let reach = |holds: f64, fails: Option<(f64, String)>, assumed: Assumed| Reach {
            is_open: fails.is_none() && declared.open[end],
            holds,
            fails: fails.map(|(value, why)| (declared.outer(value), why)),
            assumptions: assumed.remarks(problem),
        };
        let mut target = self.ranges.ends[self.parameter][end].clone();
        let mut fails = None;
        if target.to_f64() == start {
            return Ok(reach(declared.outer(start), fails, Assumed::default()));
        }
        for round in 0..MOST_ROUNDS {
            progress::report("searching", (end as f64 + 1.0 - 0.5_f64.powi(round as i32)) / 2.0);
            let (good, failure) = match from_default(&target) {
                Finding::Holds(assumed) => return Ok(reach(declared.outer(target.to_f64()), fails, assumed)),
                Finding::Fails(at, reason) => self.close_in(start, (at, reason)),
                Finding::Undecided(at, cause) => {
                    let at = brief(declared.outer(at), 7);
                    let message = format!("the proof stops near {} = {at}, where {cause}", declared.name);
                    return Err(Diagnostic::new(Code::Limit, declared.location, message)
                        .help("narrow the declared range, or fix another parameter with `let`"));
                }
            };
            // A proof that stops a little short of the last good value is much cheaper beside a pole.
            let bad = failure.0;
            let holds = good - (self.resolution(good) / 2.0).copysign(bad - start);
            if (holds - start) * (bad - start) <= 0.0 {
                let Finding::Holds(assumed) = self.look(&Side::point(default)) else {
                    let message = format!("there is no range about the default: {}", failure.1);
                    return Err(Diagnostic::new(Code::Unverified, declared.location, message)
                        .help("choose a default at which the claims hold"));
                };
                return Ok(reach(declared.outer(start), Some(failure), assumed));
            }
            if let Some(round) = round_number(declared.outer(holds), declared.outer(bad))
                && let inner = declared.inner(&round)
                && inner.to_f64() != bad
                && let Finding::Holds(_) = self.look(&Side::point(&inner))
                && let Finding::Holds(assumed) = from_default(&inner)
            {
                return Ok(reach(round.to_f64(), Some(failure), assumed));
            }
            (target, fails) = (Ball::new(holds, PRECISIONS[0]), Some(failure));
        }
        let message =
            format!("the claims fail at more than {MOST_ROUNDS} places, each nearer to the default");
        Err(Diagnostic::new(Code::Limit, declared.location, message))
    }

    fn resolution(&self, value: f64) -> f64 {
        let declared = &self.solver.problem.parameters[self.parameter];
        // For an unbounded range the search is in q = 1/(p − origin), and a step in p is q² times as long in q.
        let q_per_p = if declared.origin.is_some() { value * value } else { 1.0 };
        RESOLUTION * declared.outer(value).abs().max(1.0) * q_per_p
    }

    /// A value at which nothing false is found, and a failure just beyond it.
    fn close_in(&self, mut good: f64, mut failure: (f64, String)) -> (f64, (f64, String)) {
        // A tied parameter takes any one value at too few points to find.
        let is_tied = self.passes.iter().any(|pass| pass.graph.ties.contains_key(&self.parameter));
        while (failure.0 - good).abs() > self.resolution(good) / 4.0 {
            let middle = f64::midpoint(good, failure.0);
            let [low, high] = if is_tied { [good.min(middle), good.max(middle)] } else { [middle; 2] };
            match self.look(&Side::between(low, high)) {
                Finding::Fails(at, why) => failure = (at.max(low).min(high), why),
                _ => good = middle,
            }
        }
        (good, failure)
    }
}
