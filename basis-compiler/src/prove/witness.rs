//! Places where a claim certainly fails, found with balls at single points.

use basis_core::Claim;

use crate::common::limits::PRECISIONS;
use crate::enclose::region::{Region, Side, centre};
use crate::evaluate::Evaluator;
use crate::graph::Id;
use crate::number::{Ball, Number, Precise, power_of_two};
use crate::problem::{Meaning, Problem};
use crate::solve::{Failure, Point, Solver, between};

/// How tightly the functions are enclosed for a witness.
const GOAL: f64 = 1e-45;
/// A box within this share of the range from an open end gives no witness of dependence, since the functions may
/// become dependent just at that end, which is not in range. A tuned choice.
const NEAR_OPEN_END: f64 = 1e-6;

#[derive(Clone)]
pub(crate) struct Witness {
    pub subject: Subject,
    pub point: Point,
    pub t: f64,
    pub value: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Subject {
    /// This function is negative.
    Negative(usize),
    /// This residual is not zero.
    Residual(Meaning),
    /// The argument of this root is negative.
    Radicand(Id),
    /// The functions are dependent, which breaks this claim.
    Dependence(Claim),
}

impl Subject {
    pub(crate) fn claim(self) -> Claim {
        match self {
            Self::Negative(_) => Claim::Nonnegative,
            Self::Residual(Meaning::Equation(_)) | Self::Radicand(_) => Claim::WellDefined,
            Self::Residual(Meaning::PartitionOfUnity) => Claim::PartitionOfUnity,
            Self::Residual(Meaning::Symmetry(_)) => Claim::Symmetric,
            Self::Residual(Meaning::LinearPrecision) => Claim::LinearPrecision,
            Self::Dependence(claim) => claim,
        }
    }

    /// What is to be zero, or not negative. An equation at points has none: the solver checks it.
    fn node(self, problem: &Problem) -> Option<Id> {
        match self {
            Self::Negative(function) => Some(problem.functions[function]),
            Self::Residual(meaning) => {
                Some(problem.residuals.iter().find(|residual| residual.meaning == meaning)?.node)
            }
            Self::Radicand(node) => Some(problem.roots.iter().find(|root| root.node == node)?.radicand),
            Self::Dependence(_) => None,
        }
    }

    /// How badly a value breaks the claim. It is positive only if it certainly does.
    fn badness(self, value: &Ball) -> f64 {
        match self {
            Self::Residual(_) => value.clearance(),
            _ if value.to_f64() < 0.0 => value.clearance(),
            _ => -value.magnitude(),
        }
    }
}

/// The worst of `ts` for a subject, or a minimum near it, if the claim certainly fails there.
fn worst(
    solver: &Solver,
    evaluator: &Evaluator,
    domain: &Side,
    subject: Subject,
    ts: &[Ball],
) -> Option<Witness> {
    /// Steps of Newton's method toward a minimum. A tuned choice: a few are enough, unless it is as flat as t⁴'s.
    const STEPS: usize = 12;
    let node = [subject.node(solver.problem)?];
    let rate = |t: &Ball| {
        let t = evaluator.position(t);
        let value = evaluator.values(&node, &t).swap_remove(0);
        (subject.badness(&value), t, value)
    };
    let rated = ts.iter().filter(|t| domain.contains(t)).map(rate);
    let (mut badness, mut t, mut value) = rated.max_by(|a, b| a.0.total_cmp(&b.0))?;
    let steps = if matches!(subject, Subject::Residual(_)) { 0 } else { STEPS };
    for _ in 0..steps {
        let series = evaluator.about(&node, &t, &evaluator.one, 2).swap_remove(0);
        let step = series[1].div(&series[2].times(2.0));
        let next = t.sub(&step).centre();
        match (next.is_known() && domain.contains(&next)).then(|| rate(&next)) {
            Some(worse) if worse.0 > badness => (badness, t, value) = worse,
            _ => break,
        }
    }
    (badness > 0.0).then(|| Witness {
        subject,
        point: evaluator.parameters.clone(),
        t: t.to_f64(),
        value: value.to_f64(),
    })
}

/// Values of `t` that start at `from`, each four times as near to `to` as the last.
fn approach(from: &Ball, to: &Ball) -> impl Iterator<Item = Ball> {
    (0..48).step_by(2).map(|halvings| to.add(&from.sub(to).times(power_of_two(-halvings))))
}

/// A witness at `suspect`, or on the way from there to `inner`. Both give the parameters, and then `t`.
///
/// The place itself may be no witness: the function may vanish there, or the formulas degenerate.
pub(super) fn near(
    solver: &Solver,
    region: &Region,
    subject: Subject,
    suspect: &[Ball],
    inner: &[Ball],
) -> Option<Witness> {
    let (t, point) = suspect.split_last()?;
    let (inner_t, inner_point) = inner.split_last()?;
    let ts: Vec<Ball> = approach(inner_t, t).chain([t.clone()]).collect();
    // How far toward `inner` the parameters are moved: not at all, all the way, and then less and less.
    let shares = [0.0, 1.0, power_of_two(-6), power_of_two(-16), power_of_two(-30)];
    let moves = point.iter().zip(inner_point).any(|(a, b)| !a.same_as(b));
    shares[..if moves { shares.len() } else { 1 }].iter().find_map(|&share| {
        let point = if share == 0.0 { point.to_vec() } else { between([point, inner_point], share) };
        match (solver.solve(&point, GOAL), subject) {
            _ if region.excludes(&point) => None,
            (Ok(evaluator), _) => worst(solver, &evaluator, &region.domain, subject, &ts),
            (Err(Failure::Inconsistent { equation }), _) => Some(Witness {
                subject: Subject::Residual(Meaning::Equation(equation)),
                point,
                t: f64::NAN,
                value: f64::NAN,
            }),
            _ => None,
        }
    })
}

/// The worst witness against each of `claims` that a grid of `t` shows at one point. It makes for a plain message.
pub(crate) fn survey(solver: &Solver, region: &Region, point: &[Ball], claims: &[Claim]) -> Vec<Witness> {
    const STEPS: i32 = 32;
    let (problem, domain) = (solver.problem, &region.domain);
    let Ok(evaluator) = solver.solve(point, GOAL) else { return Vec::new() };
    let grid = (-STEPS..=STEPS).map(|step| domain.at(f64::from(step) / f64::from(STEPS)));
    let middle = domain.centre();
    let ts: Vec<Ball> =
        grid.chain(approach(&middle, &domain.low)).chain(approach(&middle, &domain.high)).collect();
    let signs = (0..problem.functions.len()).map(Subject::Negative);
    let subjects: Vec<Subject> =
        signs.chain(problem.residuals.iter().map(|residual| Subject::Residual(residual.meaning))).collect();
    let against = |claim: &Claim| {
        let own = subjects.iter().filter(|subject| subject.claim() == *claim);
        let witnesses = own.filter_map(|&subject| worst(solver, &evaluator, domain, subject, &ts));
        witnesses.max_by(|a, b| a.value.abs().total_cmp(&b.value.abs()))
    };
    claims.iter().filter_map(against).collect()
}

/// Witnesses against identities that miss by less than the tolerance.
///
/// An analytic residual that is not zero everywhere is not zero at a generic point either. So one such point
/// is looked at ever more precisely, for as long as that is cheap.
pub(crate) fn small_misses(solver: &Solver, region: &Region) -> Vec<Witness> {
    /// No higher precision is tried once one has met [`GOAL`] and taken more work than this. A tuned choice.
    const CHEAP: u64 = 40_000;
    /// Two arbitrary places in the domain, as variables in [−1, 1].
    const PLACES: [f64; 2] = [0.327_1, -0.913_7];
    let (problem, work) = (solver.problem, &solver.machine.work);
    let point = region.generic(0);
    let ts = PLACES.map(|x| region.domain.at(x));
    for &bits in PRECISIONS[1..].iter().filter(|_| !problem.residuals.is_empty()) {
        let before = work.left();
        let Ok((evaluator, noise)) = solver.solve_at(&point, bits) else { continue };
        let subjects = problem.residuals.iter().map(|residual| Subject::Residual(residual.meaning));
        let witnesses: Vec<Witness> =
            subjects.filter_map(|subject| worst(solver, &evaluator, &region.domain, subject, &ts)).collect();
        if !witnesses.is_empty() || before - work.left() > CHEAP && noise < GOAL {
            return witnesses;
        }
    }
    Vec::new()
}

/// A witness against `claim` in a tiny box over which the functions cannot be told from dependent.
pub(super) fn of_dependence(
    solver: &Solver,
    region: &Region,
    claim: Claim,
    sides: &[Side],
) -> Option<Witness> {
    let (point, inner) = (centre(sides), region.generic(0));
    let is_at_open_end = |(index, side): (usize, &Side)| {
        let near = |end: usize| {
            side.end(end).sub(region.sides[index].end(end)).magnitude()
                <= NEAR_OPEN_END * region.sides[index].width()
        };
        (0..2).any(|end| region.open[index][end] && near(end))
    };
    let fails = match claim {
        _ if sides.iter().enumerate().any(is_at_open_end) => false,
        Claim::Independent => solver.loses_independence(&point, &inner),
        _ => solver.loses_abscissae(&point, &inner),
    };
    fails.then_some(Witness { subject: Subject::Dependence(claim), point, t: f64::NAN, value: f64::NAN })
}
