//! Places where an obligation certainly fails, found with balls at single points.

use super::proof::Witness;
use super::tuning::witness::{CHEAP, STEPS_TO_MINIMUM};
use crate::common::limits::PRECISIONS;
use crate::enclose::region::{Region, Side};
use crate::evaluate::Evaluator;
use crate::graph::Id;
use crate::number::{Ball, Number, Precise, power_of_two};
use crate::problem::obligation::{Obligation, Relation, Subject};
use crate::solve::{Failure, Point, Solver, between};

/// How tightly the functions are enclosed for a witness.
const TOLERANCE_FOR_WITNESS: f64 = 1e-45;

/// How badly a value breaks a relation. It is positive only if it certainly does.
fn badness(relation: Relation, value: &Ball) -> f64 {
    if relation == Relation::Zero || value.to_f64() < 0.0 { value.clearance() } else { -value.magnitude() }
}

/// The worst of `ts` for an obligation, or a minimum within `steps` of it, if the obligation certainly fails there.
fn worst(
    evaluator: &Evaluator,
    domain: &Side,
    obligation: &Obligation,
    ts: &[Ball],
    steps: usize,
) -> Option<Witness> {
    let node = [obligation.node];
    let rate = |t: &Ball| {
        let t = evaluator.position(t);
        let value = evaluator.values(&node, &t).swap_remove(0);
        (badness(obligation.relation, &value), t, value)
    };
    let rated = ts.iter().filter(|t| domain.contains(t)).map(rate);
    let (mut badness, mut t, mut value) = rated.max_by(|a, b| a.0.total_cmp(&b.0))?;
    for _ in (0..steps).filter(|_| obligation.relation != Relation::Zero) {
        let series = evaluator.about(&node, &t, &evaluator.one, 2).swap_remove(0);
        let step = series[1].div(&series[2].times(2.0));
        let next = t.sub(&step).centre();
        match (next.is_known() && domain.contains(&next)).then(|| rate(&next)) {
            Some(worse) if worse.0 > badness => (badness, t, value) = worse,
            _ => break,
        }
    }
    (badness > 0.0).then(|| Witness::against(obligation, evaluator.parameters.clone(), t, value.to_f64()))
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
    obligation: &Obligation,
    suspect: &[Ball],
    inner: &[Ball],
) -> Option<Witness> {
    let (t, point) = suspect.split_last()?;
    let (inner_t, inner_point) = inner.split_last()?;
    let ts: Vec<Ball> = approach(inner_t, t).chain([t.clone()]).collect();
    // How far toward `inner` the parameters are moved: not at all, all the way, and then less and less.
    let fractions = [0.0, 1.0, power_of_two(-6), power_of_two(-16), power_of_two(-30)];
    let moves = point.iter().zip(inner_point).any(|(a, b)| !a.same_as(b));
    fractions[..if moves { fractions.len() } else { 1 }].iter().find_map(|&fraction| {
        let point = if fraction == 0.0 { point.to_vec() } else { between([point, inner_point], fraction) };
        match solver.solve(&point, TOLERANCE_FOR_WITNESS) {
            _ if !region.admits(solver, &point) => None,
            Ok(evaluator) => worst(&evaluator, &region.domain, obligation, &ts, STEPS_TO_MINIMUM),
            Err(Failure::Inconsistent { equation }) => Some(Witness::without_solution(equation, point)),
            _ => None,
        }
    })
}

/// The worst witness against `subject` that a grid of `t` shows at one point. It makes for a plain message.
pub(crate) fn survey(solver: &Solver, region: &Region, point: &[Ball], subject: Subject) -> Option<Witness> {
    const STEPS: i32 = 32;
    let (evaluator, domain) = (
        solver.solve(point, TOLERANCE_FOR_WITNESS).ok().filter(|_| region.admits(solver, point))?,
        &region.domain,
    );
    let grid = (-STEPS..=STEPS).map(|step| domain.at(f64::from(step) / f64::from(STEPS)));
    let middle = domain.centre();
    let ts: Vec<Ball> =
        grid.chain(approach(&middle, &domain.low)).chain(approach(&middle, &domain.high)).collect();
    let own: Vec<&Obligation> =
        on_domain(solver).filter(|obligation| obligation.subject == subject).collect();
    // The obligations have most of their formulas in common, so they are evaluated together.
    let nodes: Vec<Id> = own.iter().map(|obligation| obligation.node).collect();
    let values: Vec<Vec<Ball>> =
        ts.iter().map(|t| evaluator.values(&nodes, &evaluator.position(t))).collect();
    let witnesses = own.iter().enumerate().filter_map(|(index, obligation)| {
        let rate = |row: usize| badness(obligation.relation, &values[row][index]);
        let start = (0..ts.len()).max_by(|&a, &b| rate(a).total_cmp(&rate(b)))?;
        worst(&evaluator, domain, obligation, &ts[start..=start], STEPS_TO_MINIMUM)
    });
    witnesses.max_by(|a, b| a.value.abs().total_cmp(&b.value.abs()))
}

/// A witness against `subject` near an end of a range, where a pole may keep it from being enclosed.
pub(crate) fn near_the_ends(solver: &Solver, region: &Region, subject: Subject) -> Option<Witness> {
    const HALVINGS: [i32; 4] = [6, 14, 30, 50];
    let generic = region.generic(0);
    let ranging = (0..generic.len()).filter(|&index| !region.sides[index].is_point());
    let nonlinear: Vec<usize> =
        ranging.filter(|&index| solver.problem.parameters[index].degree.is_none()).collect();
    HALVINGS.into_iter().find_map(|halvings| {
        nonlinear.iter().flat_map(|&index| [(index, 0), (index, 1)]).find_map(|(index, end)| {
            let mut edge = generic.clone();
            edge[index] = region.sides[index].end(end).clone();
            survey(solver, region, &between([&edge, &generic], power_of_two(-halvings)), subject)
        })
    })
}

/// A witness at one of `points` against an obligation on the parameters alone. That takes no solving and no boxes.
pub(crate) fn among_parameters(
    solver: &Solver,
    region: &Region,
    points: impl Iterator<Item = Point>,
) -> Option<Witness> {
    let graph = &solver.problem.graph;
    let plain: Vec<&Obligation> = on_domain(solver)
        .filter(|owed| {
            owed.is_per_box(graph) && owed.relation != Relation::Zero && !graph.has_coefficients(&[owed.node])
        })
        .collect();
    points.filter(|point| !plain.is_empty() && region.admits(solver, point)).find_map(|point| {
        let evaluator = solver.evaluator(&point, PRECISIONS[1]);
        plain.iter().find_map(|owed| worst(&evaluator, &region.domain, owed, &[region.domain.centre()], 0))
    })
}

fn on_domain<'s>(solver: &Solver<'s>) -> impl Iterator<Item = &'s Obligation> {
    solver.problem.obligations.iter().filter(|obligation| !obligation.is_in_one_variable())
}

/// Witnesses against obligations that miss by less than the tolerance.
///
/// An analytic expression that is not zero everywhere is not zero at a generic point either. So one such point
/// is looked at ever more precisely, for as long as that is cheap. A sign is looked at near the ends too.
pub(crate) fn small_misses(solver: &Solver, region: &Region) -> Vec<Witness> {
    /// Arbitrary places in the domain, as variables in [−1, 1]. All but two are only for signs.
    const PLACES: [f64; 6] = [0.327_1, -0.913_7, -0.999_9, 0.999_9, -1.0, 1.0];
    let (point, work) = (region.generic(0), &solver.machine.work);
    let ts = PLACES.map(|x| region.domain.at(x));
    for &bits in PRECISIONS[1..].iter().filter(|_| region.admits(solver, &point)) {
        let before = work.left();
        let Ok((evaluator, noise)) = solver.solve_at(&point, bits) else { continue };
        let miss = |obligation: &Obligation| {
            let places = if obligation.relation == Relation::Zero { &ts[..2] } else { &ts[..] };
            worst(&evaluator, &region.domain, obligation, places, 0)
        };
        let witnesses: Vec<Witness> = on_domain(solver).filter_map(miss).collect();
        if !witnesses.is_empty() || before - work.left() > CHEAP && noise < TOLERANCE_FOR_WITNESS {
            return witnesses;
        }
    }
    Vec::new()
}

/// A witness at one of these places, for an obligation that `is_wanted`.
pub(crate) fn at_places(
    solver: &Solver,
    region: &Region,
    point: &[Ball],
    ts: &[Ball],
    is_wanted: impl Fn(&Obligation) -> bool,
) -> Option<Witness> {
    let evaluator = solver.solve(point, TOLERANCE_FOR_WITNESS).ok()?;
    on_domain(solver)
        .filter(|owed| is_wanted(owed))
        .find_map(|owed| worst(&evaluator, &region.domain, owed, ts, 0))
}
