//! The largest interval of one parameter, about its default, on which a basis exists and its claims hold.

use std::ops::Bound;

use super::setup::{Errors, region, with_work};
use super::{claims, remarks, report, roughness};
use crate::common::diagnostic::{Code, Diagnostic, brief};
use crate::common::limits::{PRECISIONS, Work};
use crate::common::progress;
use crate::enclose::region::{Region, Side};
use crate::enclose::{Cause, enclose, has_limit};
use crate::number::{Ball, Number};
use crate::problem::promise::SMOOTH;
use crate::prove::{prove, small_misses};
use crate::solve::{Failure, Ranges, Solver};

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
    /// With what the proof assumes.
    Holds(Vec<String>),
    Fails(f64, String),
    Undecided(f64, Cause),
}

struct Search<'a> {
    solver: &'a Solver<'a>,
    region: Region,
    parameter: usize,
}

pub(crate) fn find(solver: &Solver, ranges: &Ranges, parameter: usize) -> Result<[Reach; 2], Errors> {
    let ranges = &Ranges {
        rough: roughness::branches(solver, ranges).map(|order| order.min(SMOOTH)),
        ..ranges.clone()
    };
    let search = Search { solver, region: region(solver, ranges), parameter };
    // Most of the declared range may be wrong, so the spec as such is judged near its default.
    let (default, whole) = (&ranges.defaults[parameter], &search.region.sides[parameter]);
    let mut nearby = ranges.clone();
    nearby.ends[parameter] = [default.clone(), default.add(&whole.centre().sub(default).times(RESOLUTION))];
    claims::check_structure(solver, &nearby).map_err(|error| vec![error])?;
    let [low, high] = [0, 1].map(|end| search.toward(default, end).map_err(|error| vec![error]));
    let declared = &solver.problem.parameters[parameter];
    let outer = |reach: Reach, end: usize| {
        // Mapping a declared end back would round it.
        let written = [ranges.parameters[parameter].low, ranges.parameters[parameter].high][end];
        let holds = match written {
            Bound::Included(end) | Bound::Excluded(end) if reach.fails.is_none() => end,
            _ => declared.outer(reach.holds),
        };
        Reach { holds, fails: reach.fails.map(|(value, why)| (declared.outer(value), why)), ..reach }
    };
    // An unbounded range is searched in 1/(p − origin), which runs the other way.
    let [low, high] = if declared.origin.is_some() { [high?, low?] } else { [low?, high?] };
    Ok([outer(low, 0), outer(high, 1)])
}

impl Search<'_> {
    /// What is found with the parameter on `side`, and the others anywhere in their ranges.
    fn look(&self, side: Side) -> Finding {
        let (problem, parameter) = (self.solver.problem, self.parameter);
        let mut region = self.region.with_sides(
            [&self.region.sides[..parameter], &[side], &self.region.sides[parameter + 1..]].concat(),
        );
        region.open.clone_from(&self.region.open);
        // An end of `side` is open only if it is the declared end, and that is open.
        for end in 0..2 {
            region.open[parameter][end] &=
                region.sides[parameter].end(end).to_f64() == self.region.sides[parameter].end(end).to_f64();
        }
        with_work(problem, Work::for_proof(problem.nonlinear_parameters().len(), true, true), |solver| {
            let enclosure = match enclose(solver, &region) {
                Ok(enclosure) => enclosure,
                Err(error) => {
                    let at = error.point[parameter].to_f64();
                    return match error.failure {
                        Failure::Exhausted => Finding::Undecided(at, Cause::Work),
                        Failure::Imprecise => Finding::Undecided(at, Cause::Precision),
                        _ if region.sides[parameter].is_point()
                            && has_limit(solver, &self.region, &error.point, parameter).is_some() =>
                        {
                            Finding::Holds(Vec::new())
                        }
                        _ => Finding::Fails(at, report::no_basis(solver, &region, &error).message().into()),
                    };
                }
            };
            let mut proof = prove(solver, &region, &enclosure.boxes);
            small_misses(solver, &region).into_iter().for_each(|witness| proof.add_witness(witness));
            if let Some(witness) = proof.witnesses.first() {
                return Finding::Fails(
                    witness.point[parameter].to_f64(),
                    report::false_claim(solver, witness).message().into(),
                );
            }
            if let Some((claim, gap)) = proof.gaps.iter().find(|(_, gap)| gap.cause == Cause::SeemsDependent)
            {
                let reason = report::undecided(solver, *claim, gap).message().into();
                return Finding::Fails(gap.sides[parameter].centre().to_f64(), reason);
            }
            let slivers = enclosure.boxes.iter().filter_map(|enclosed| enclosed.sliver.as_ref());
            let mut gaps = enclosure.gaps.iter().chain(proof.gaps.iter().map(|(_, gap)| gap));
            gaps.next().map_or(Finding::Holds(remarks::assumptions(problem, slivers)), |gap| {
                Finding::Undecided(gap.sides[parameter].centre().to_f64(), gap.cause)
            })
        })
    }

    /// Finds a failure, closes in on it with proofs at single values, and then proves the way there.
    fn toward(&self, default: &Ball, end: usize) -> Result<Reach, Diagnostic> {
        let (problem, start) = (self.solver.problem, default.to_f64());
        let declared = &problem.parameters[self.parameter];
        let mut target = self.region.sides[self.parameter].end(end).clone();
        let mut fails = None;
        if target.to_f64() == start {
            return Ok(Reach { holds: start, is_open: false, fails, assumptions: Vec::new() });
        }
        for round in 0..MOST_ROUNDS {
            progress::report("searching", (end as f64 + 1.0 - 0.5_f64.powi(round as i32)) / 2.0);
            let ends = if end == 0 { [&target, default] } else { [default, &target] };
            let (mut bad, mut reason) = match self.look(Side::new(ends[0].clone(), ends[1].clone())) {
                Finding::Holds(assumptions) => {
                    return Ok(Reach {
                        holds: target.to_f64(),
                        is_open: fails.is_none() && declared.open[end],
                        fails,
                        assumptions,
                    });
                }
                Finding::Fails(at, reason) => (at, reason),
                Finding::Undecided(at, cause) => {
                    let message = format!(
                        "the proof stops near {} = {}, where {cause}",
                        declared.name,
                        brief(declared.outer(at), 7)
                    );
                    return Err(Diagnostic::new(Code::Limit, declared.place, message)
                        .help("narrow the declared range, or fix another parameter with `let`"));
                }
            };
            let mut good = start;
            // For an unbounded range the search is in q = 1/(p − origin), and a step in p is q² times as long in q.
            let q_per_p = |value: f64| if declared.origin.is_some() { value * value } else { 1.0 };
            let resolution = |value: f64| RESOLUTION * declared.outer(value).abs().max(1.0) * q_per_p(value);
            while (bad - good).abs() > resolution(good) / 4.0 {
                let middle = f64::midpoint(good, bad);
                match self.look(Side::between(middle, middle)) {
                    Finding::Fails(_, why) => (bad, reason) = (middle, why),
                    _ => good = middle,
                }
            }
            // A proof that stops a little short of the last good value is much cheaper beside a pole.
            let holds = good - (resolution(good) / 2.0).copysign(bad - start);
            if (holds - start) * (bad - start) <= 0.0 {
                return match self.look(Side::point(default)) {
                    Finding::Holds(assumptions) => {
                        Ok(Reach { holds: start, is_open: false, fails: Some((bad, reason)), assumptions })
                    }
                    _ => Err(Diagnostic::new(
                        Code::Unverified,
                        declared.place,
                        format!("there is no range about the default: {reason}"),
                    )
                    .help("choose a default at which the claims hold")),
                };
            }
            target = Ball::new(holds, PRECISIONS[0]);
            fails = Some((bad, reason));
        }
        Err(Diagnostic::new(
            Code::Limit,
            declared.place,
            format!("the claims fail at more than {MOST_ROUNDS} places, each nearer to the default"),
        ))
    }
}
