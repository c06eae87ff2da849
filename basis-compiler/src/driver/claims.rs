//! Encloses the basis over its ranges, and decides its claims there.

use std::collections::BTreeSet;

use super::remarks::Assumed;
use super::report;
use super::setup::{Errors, with_work};
use super::tuning::claims::DOMAIN_SLACK;
use crate::common::diagnostic::{Code, Diagnostic, brief};
use crate::common::limits::{PRECISIONS, Work};
use crate::enclose::region::{Region, Side, centre};
use crate::enclose::{self, Cause, Enclosed, Gap, enclose, guess_zeros, nearest_error};
use crate::problem::obligation::Subject;
use crate::problem::{Construction, Problem};
use crate::prove::{
    Proof, among_parameters, first_unproved, near_the_ends, needs_no_boxes, prove, small_misses,
};
use crate::solve::{Failure, Point, Ranges, Solver};

/// How tightly the functions are enclosed where only the solver's verdict matters.
const TOLERANCE_TO_SOLVE: f64 = 1e-28;
/// The most gaps whose centres are looked at before there is a table.
const MOST_GAP_SAMPLES: usize = 4;

#[derive(Default)]
pub(super) struct Claims {
    pub boxes: Vec<Enclosed>,
    /// The parameters and values, inside their ranges, at which the formulas degenerate.
    pub cuts: Vec<(usize, f64)>,
    /// Single points in the gaps, at which the claims are proved.
    pub samples: Vec<Enclosed>,
    /// Where there is no enclosure at all.
    pub unenclosed: Vec<Gap>,
    /// Where there is one, but it does not decide a claim.
    pub undecided: Vec<(Subject, Gap)>,
    /// The spec's own statements that are among the claims.
    pub statements: BTreeSet<usize>,
    /// The subjects that algebra proves, and those of them on which gaps have no bearing.
    pub exact: BTreeSet<Subject>,
    pub settled: BTreeSet<Subject>,
    pub assumed: Assumed,
}

impl Claims {
    /// What is known before anything is enclosed.
    pub(super) fn by_algebra(problem: &Problem) -> Self {
        let subjects = problem
            .obligations
            .iter()
            .map(|owed| owed.subject)
            .filter(|&subject| subject != Subject::WELL_DEFINED);
        let subjects: BTreeSet<Subject> = subjects.collect();
        let exact: BTreeSet<Subject> =
            subjects.into_iter().filter(|&subject| problem.is_exact(subject)).collect();
        Self {
            statements: problem.purpose.statements.iter().copied().collect(),
            settled: exact.iter().copied().filter(|&subject| needs_no_boxes(problem, subject)).collect(),
            exact,
            ..Self::default()
        }
    }

    pub(super) fn gaps(&self) -> impl Iterator<Item = &Gap> {
        self.unenclosed.iter().chain(self.undecided.iter().map(|(_, gap)| gap))
    }
}

pub(super) fn establish(solver: &Solver, ranges: &Ranges, region: &Region) -> Result<Claims, Errors> {
    let problem = solver.problem;
    check_structure(solver, ranges).map_err(|error| vec![error])?;
    let by_algebra = Claims::by_algebra(problem);
    let is_settled = |&index: &usize| by_algebra.settled.contains(&Subject::Statement(index));
    // With a wrong guess the formulas may be far harder to enclose, so a cheap witness is sought first.
    if let Some(witness) = among_parameters(solver, region, ranges.corners()) {
        return Err(vec![report::false_claim(solver, region, &witness)]);
    }
    if problem.purpose.leaves_out_basis && problem.purpose.statements.iter().all(is_settled) {
        return Ok(by_algebra);
    }
    let is_hard = !problem.parameters.is_empty() || region.promise.is_local(2);
    let work = match solver.machine.work.is_hurried() {
        true => Work::hurried(),
        false => Work::for_proof(problem.nonlinear_parameters().len(), is_hard, problem.demand.is_some()),
    };
    let enclosure = with_work(problem, work.clone(), |solver| {
        enclose(solver, region).map_err(|error| nearest_error(solver, region, &ranges.defaults, error))
    });
    let enclosure = enclosure.map_err(|error| vec![report::no_basis(solver, region, &error)])?;
    let mut proof =
        with_work(problem, Work::of(work.allowance()), |solver| prove(solver, region, &enclosure.boxes));
    small_misses(solver, region).into_iter().for_each(|witness| proof.add_witness(witness));
    if problem.purpose.leaves_out_basis && !enclosure.gaps.is_empty() {
        let subjects = problem.purpose.statements.iter().map(|&index| Subject::Statement(index));
        subjects
            .filter_map(|subject| near_the_ends(solver, region, subject))
            .for_each(|witness| proof.add_witness(witness));
    }
    if !proof.witnesses.is_empty() {
        return Err(report::false_claims(solver, ranges, region, proof.witnesses));
    }
    let mut claims = Claims {
        assumed: Assumed::new(solver, ranges, &enclosure.boxes, &proof),
        boxes: enclosure.boxes,
        cuts: enclosure.cuts.iter().map(|cut| (cut.parameter, cut.value.to_f64())).collect(),
        unenclosed: enclosure.gaps,
        undecided: proof.gaps,
        ..by_algebra
    };
    // Without parameters there are no nodes to fall back on, so a claim is either proved or refused.
    let is_fatal = |(_, gap): &&(Subject, Gap)| {
        region.sides.iter().all(Side::is_point) || gap.cause == Cause::SeemsDependent
    };
    if let Some((claim, gap)) = claims.undecided.iter().find(is_fatal) {
        return Err(vec![report::undecided(solver, *claim, gap)]);
    }
    if work.is_hurried() && claims.gaps().next().is_some() {
        return Err(vec![Diagnostic::new(Code::Limit, problem.location, "the proof ran out of work")]);
    }
    for point in points_to_sample(solver, ranges, region, &claims) {
        claims.samples.push(at_point(solver, ranges, region, &point)?);
    }
    Ok(claims)
}

/// The enclosure at a point of a gap, where every claim must be proved.
pub(super) fn at_point(
    solver: &Solver,
    ranges: &Ranges,
    region: &Region,
    point: &Point,
) -> Result<Enclosed, Errors> {
    let failed = |failure| vec![report::failure_in_range(solver, failure, point)];
    let enclosed = enclose::at_point(solver, region, point).map_err(failed)?;
    let Proof { witnesses, gaps, .. } = prove(solver, region, std::slice::from_ref(&enclosed));
    match gaps.first() {
        _ if !witnesses.is_empty() => Err(report::false_claims(solver, ranges, region, witnesses)),
        Some((claim, gap)) => Err(vec![report::undecided(solver, *claim, gap)]),
        None => Ok(enclosed),
    }
}

/// Where in the gaps the claims are proved besides the table's nodes: the corners, which no node reaches, the
/// defaults, which users meet most, and the centres of a few gaps.
fn points_to_sample(solver: &Solver, ranges: &Ranges, region: &Region, claims: &Claims) -> Vec<Point> {
    let corners = ranges.corners();
    let centres = claims.unenclosed.iter().take(MOST_GAP_SAMPLES).map(|gap| centre(&gap.sides));
    let is_usable = |point: &Point| {
        claims.gaps().any(|gap| gap.holds(point))
            && region.admits(solver, point)
            && guess_zeros(solver, &region.domain, point).is_ok()
            && !matches!(solver.solve(point, TOLERANCE_TO_SOLVE), Err(failure) if failure.may_leave_limit() || matches!(failure, Failure::Imprecise))
    };
    // A table is compared with these points, and it takes only `f64`s.
    let rounded =
        |point: Point| region.sides.iter().zip(&point).map(|(side, value)| side.nearest_f64(value)).collect();
    corners.chain([ranges.defaults.clone()]).chain(centres).filter(is_usable).map(rounded).collect()
}

/// Reports what is wrong whatever the parameters: a wrong break, a misplaced point, a missing equation, an unfit space.
pub(super) fn check_structure(solver: &Solver, ranges: &Ranges) -> Result<(), Diagnostic> {
    let (problem, generic) = (solver.problem, ranges.generic());
    if let Some((obligation, t)) = first_unproved(problem) {
        return Err(report::unproved_guess(problem, obligation.origin, t));
    }
    if problem.purpose.leaves_out_basis {
        return Ok(());
    }
    let evaluator = solver.evaluator(&generic, PRECISIONS[2]);
    let slack = DOMAIN_SLACK * ranges.domain[0].abs().max(ranges.domain[1].abs());
    for equation in &problem.equations {
        let fixed = equation.terms.iter().filter(|term| problem.graph.is_constant(term.at));
        let mut points = fixed.map(|term| evaluator.constant(term.at).to_f64());
        if let Some(t) = points.find(|&t| t < ranges.domain[0] - slack || t > ranges.domain[1] + slack) {
            let [t, start, end] =
                [t, ranges.domain[0], ranges.domain[1]].map(|t| brief(solver.outer_t(t, &generic), 10));
            let message = format!("{t} is outside the domain [{start}, {end}]");
            return Err(Diagnostic::new(Code::Undefined, equation.location, message));
        }
    }
    if let Err(failure) = solver.solve(&generic, TOLERANCE_TO_SOLVE) {
        // The defaults make a more familiar example, if they show the same mistake.
        return Err(match solver.solve(&ranges.defaults, TOLERANCE_TO_SOLVE) {
            Err(failure) if !ranges.is_on_edge(&ranges.defaults) => solver.explain(failure, &ranges.defaults),
            _ => solver.explain(failure, &generic),
        });
    }
    if problem.construction == Construction::BSpline {
        let unfit =
            solver.unfit_space(&evaluator, "").map_err(|failure| solver.explain(failure, &generic))?;
        unfit.map_or(Ok(()), Err)?;
    }
    Ok(())
}
