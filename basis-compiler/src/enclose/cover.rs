//! Covers the domain with patches.
//!
//! On an interval, with t = centre + half·x, Taylor's theorem gives f(x) = Σₖ₌₀ⁿ cₖxᵏ + (c̃ − cₙ)xⁿ, where c̃
//! is the coefficient of order n somewhere in the interval. The cₖ come from a precise series at the
//! centre. A wide series over the whole interval encloses both c̃ and cₙ, so its width bounds the
//! remainder; the same holds for the derivatives up to order n.

use super::end_zeros::{Zeros, divide_out};
use super::outputs::{Outputs, Owed};
use super::patch::{Converter, Patch, growth};
use super::region::{Region, Side, is_below};
use super::scale::Scale;
use super::tuning::cover::{
    FIRST_ORDER, HOPELESS_GROWTH, LAST_ORDER, LEAST_FIRST_ORDER, LOOSENING, MOST_HALVINGS_FOR_SIGNS,
    SPARE_ORDERS,
};
use crate::evaluate::{Evaluator, Fault, Input};
use crate::graph::{Graph, Id};
use crate::number::{Ball, Number, Precise, SLACK, power_of_two};
use crate::problem::Problem;
use crate::problem::obligation::Relation;
use crate::problem::promise::SMOOTH;
use crate::solve::Failure;

/// The most intervals that one bisection may look at.
const MOST_VISITS: usize = 8192;
/// A function like t^0.2 takes 425 halvings to fall below the tolerance.
const MOST_HALVINGS: usize = 460;
/// After this many halvings, a place where a formula may fail is known to more digits than `f64` has.
pub(super) const FAULT_HALVINGS: usize = 72;
/// An interval this much shorter than the domain, or than its distance from zero, is tried in balls too. Rounding
/// its ends to `f64` may widen its series too much.
const TINY_INTERVAL: f64 = 1e-6;

/// An interval of `t`, and how often the domain was halved to get it.
pub(super) type Subinterval = (Side, usize);

/// Bisects `parts` from the left until `settle` accepts each part.
///
/// With a `pause` it stops after that many visits, and returns what is left, in order.
fn bisect(
    parts: Vec<Subinterval>,
    pause: Option<usize>,
    mut settle: impl FnMut(&Subinterval) -> Result<bool, Failure>,
) -> Result<Vec<Subinterval>, Failure> {
    let mut waiting: Vec<Subinterval> = parts.into_iter().rev().collect();
    for _ in 0..pause.unwrap_or(MOST_VISITS) {
        let Some(part) = waiting.pop() else { break };
        if !settle(&part)? {
            let (side, halvings) = part;
            waiting.extend(side.halves().into_iter().rev().map(|half| (half, halvings + 1)));
        }
    }
    waiting.reverse();
    if pause.is_none() && !waiting.is_empty() { Err(Failure::Exhausted) } else { Ok(waiting) }
}

fn wide_input<C: Precise>(evaluator: &Evaluator<C>, side: &Side) -> [Input<C::Wide>; 1] {
    let value = evaluator.wide(side.low.bounds().hull(&side.high.bounds()));
    [Input { node: Graph::T, value, slope: Some(evaluator.wide(side.half().bounds())) }]
}

/// Proves that the obligations are finite on the domain, and two derivatives of the functions where they are promised.
///
/// `patience` gives the number of halvings after which a fault is reported.
pub(super) fn prove_defined<C: Precise>(
    problem: &Problem,
    evaluator: &Evaluator<C>,
    region: &Region,
    patience: impl Fn(Fault) -> usize,
) -> Result<(), Failure> {
    let per_patch = problem.obligations.iter().filter(|obligation| obligation.is_per_patch(&problem.graph));
    let outputs: Vec<Id> = per_patch.map(|obligation| obligation.node).collect();
    let mut checks = vec![(&problem.functions, 0)];
    // At a singular end, first derivatives may be promised where second ones are not.
    if region.promise.is_local(2) {
        checks.push((&problem.functions, 1));
    }
    checks.push((&problem.functions, 2));
    checks.retain(|_| problem.needs_functions());
    checks.push((&outputs, 0));
    for (outputs, order) in checks {
        let [low, high] = region.promise.interval(order);
        let promised = Side::between(low, high);
        let parts =
            region.segments.iter().filter_map(|segment| segment.meet(&promised)).map(|side| (side, 0));
        bisect(parts.collect(), None, |(side, halvings)| {
            let outputs = evaluator.near(outputs, &side.centre());
            let fault = evaluator.fault(&outputs, &wide_input(evaluator, side), order);
            evaluator.machine.work.check()?;
            match fault {
                Some(fault) if *halvings >= patience(fault) || problem.graph.is_constant(fault.node) => {
                    Err(Failure::Undefined { fault, t: side.high.to_f64() })
                }
                fault => Ok(fault.is_none()),
            }
        })?;
    }
    Ok(())
}

/// For each output and each order, the width of that coefficient's enclosure over an interval.
type Widths = Vec<Vec<f64>>;

fn widths<T: Number>(series: &[Vec<T>]) -> Widths {
    series.iter().map(|series| series.iter().map(|term| 2.0 * term.radius()).collect()).collect()
}

pub(super) struct Cover<'a> {
    pub problem: &'a Problem,
    pub region: &'a Region,
    pub scale: &'a Scale,
    pub converter: &'a Converter,
    pub zeros: &'a [Zeros],
}

/// An interval on which series of this order have remainders that are small enough.
struct Settled {
    part: Subinterval,
    outputs: Outputs,
    order: usize,
    remainders: Vec<f64>,
}

impl Cover<'_> {
    pub(super) fn whole(&self) -> Vec<Subinterval> {
        self.region.segments.iter().map(|segment| (segment.clone(), 0)).collect()
    }

    /// The patches that are settled before the `pause`, and what is left to cover.
    pub(super) fn patches<C: Precise>(
        &self,
        evaluator: &Evaluator<C>,
        parts: Vec<Subinterval>,
        pause: Option<usize>,
    ) -> Result<(Vec<Patch>, Vec<Subinterval>), Failure> {
        let mut settled = Vec::new();
        let mut first_order = FIRST_ORDER;
        // The cheap wide series settle every interval first, so that a hopeless spec fails early.
        let left = bisect(parts, pause, |(side, halvings)| {
            let input = wide_input(evaluator, side);
            let for_functions = self.scale.allowed(self.derivative_sizes(evaluator, side));
            let outputs = Outputs::new(self.problem, evaluator, (side, &input), self.scale, for_functions);
            let nodes = outputs.nodes.clone();
            if nodes.is_empty() {
                return Ok(true);
            }
            let in_intervals = |order| widths(&evaluator.series(&nodes, &input, order));
            let in_balls = |order| {
                let [whole, half] =
                    [side.low.hull(&side.high), side.half()].map(|ball| evaluator.position(&ball));
                widths(&evaluator.about(&nodes, &whole, &half, order))
            };
            let size = input[0].value.magnitude().max(self.region.domain.width());
            let is_tiny = side.width() < 2.0 * TINY_INTERVAL * size;
            let arithmetics: [&dyn Fn(usize) -> Widths; 2] = [&in_intervals, &in_balls];
            let tried = if is_tiny { &arithmetics[..] } else { &arithmetics[..1] };
            // At a branch point the higher orders are infinite, and are not worth computing.
            let is_at_branch = |end: usize| {
                !self.region.promise.holds_at(2, end) && side.end(end).same_as(self.region.domain.end(end))
            };
            let order = if (0..2).any(is_at_branch) { SMOOTH } else { first_order };
            let divisions = outputs.obligations.iter().map(|owed| self.zeros_on(side, owed).iter().sum());
            let lowest = divisions.max().unwrap_or(0);
            for widths_to in tried {
                let found = self.least_order(side, widths_to, &outputs.allowed, [lowest, order.max(lowest)]);
                evaluator.machine.work.check()?;
                if let Some((order, remainders)) = found {
                    first_order = (order + SPARE_ORDERS).clamp(LEAST_FIRST_ORDER, LAST_ORDER);
                    settled.push(Settled { part: (side.clone(), *halvings), outputs, order, remainders });
                    return Ok(true);
                }
            }
            // Toward a branch point that is not at zero, the intervals get shorter than the precision can tell.
            if side.width() < side.low.magnitude() * power_of_two(-(evaluator.one.ball_bits() as i32)) {
                return Err(Failure::Imprecise);
            }
            if *halvings == MOST_HALVINGS { Err(Failure::Exhausted) } else { Ok(false) }
        })?;
        let mut patches = Vec::new();
        for settled in &settled {
            let (patch, (side, halvings)) = (self.patch(evaluator, settled)?, &settled.part);
            if *halvings < MOST_HALVINGS_FOR_SIGNS && self.is_too_uneven(&patch, &settled.outputs) {
                patches.extend(
                    self.patches(evaluator, side.halves().map(|half| (half, halvings + 1)).into(), None)?.0,
                );
            } else {
                patches.push(patch);
            }
        }
        Ok((patches, left))
    }

    fn zeros_on(&self, side: &Side, owed: &Owed) -> Zeros {
        let is_at_end = |end: usize| side.end(end).same_as(self.region.domain.end(end));
        [0, 1].map(|end| if is_at_end(end) { self.zeros[owed.obligation][end] } else { 0 })
    }

    /// Whether a sign is to be shown of something so large in one part of a patch that its rounding hides the rest.
    fn is_too_uneven(&self, patch: &Patch, outputs: &Outputs) -> bool {
        patch.obligations.iter().zip(&outputs.obligations).any(|((index, expansion), owed)| {
            let polynomial = &expansion.polynomial;
            let (constant, others) = polynomial.spread(polynomial.shape().len() - 1)[0];
            self.problem.obligations[*index].relation != Relation::Zero
                && expansion.tolerance > LOOSENING * owed.tolerance
                && constant.abs() + others < 0.75 * polynomial.norm()
        })
    }

    /// How many orders of derivative matter on an interval, the values included.
    fn orders(&self, side: &Side) -> usize {
        let promise = &self.region.promise;
        let matters = |&order: &usize| {
            let [low, high] = promise.interval(order);
            // No `f64` lies between an end and the first one inside, so derivatives are never asked for there.
            let first = low.max(promise.domain[0].next_up());
            let last = high.min(promise.domain[1].next_down());
            let is_before = is_below(&side.high, &Ball::new(first, 53));
            let is_after = is_below(&Ball::new(last, 53).with_bits(side.low.bits()), &side.low);
            !is_before && !is_after
        };
        1 + (1..3).take_while(matters).count()
    }

    /// Where errors are relative to each piece, lower bounds on the sizes of the derivatives on an interval.
    fn derivative_sizes<C: Precise>(&self, evaluator: &Evaluator<C>, side: &Side) -> [f64; 3] {
        if !self.region.promise.is_local(2) {
            return [0.0; 3];
        }
        let functions = evaluator.near(&self.problem.functions, &side.centre());
        let series = evaluator.about(&functions, &evaluator.position(&side.centre()), &evaluator.one, 2);
        let largest =
            |order: usize| series.iter().map(|series| series[order].clearance()).fold(0.0, f64::max);
        [0.0, largest(1), largest(2)]
    }

    /// The least order from `lowest` on at which every output's remainder is allowed, with those remainders.
    ///
    /// Orders above `first` are tried only if they may help.
    fn least_order(
        &self,
        side: &Side,
        widths_to: &dyn Fn(usize) -> Widths,
        allowed: &[[f64; 3]],
        [lowest, first]: [usize; 2],
    ) -> Option<(usize, Vec<f64>)> {
        let half = side.half().clearance();
        let orders = self.orders(side);
        // How many times too wide the coefficients of order n are.
        let excess = |widths: &Widths, n: usize| {
            let growth = growth(n, half);
            let mut excess = 0.0_f64;
            for (widths, allowed) in widths.iter().zip(allowed) {
                for order in (0..orders).filter(|&order| allowed[order].is_finite()) {
                    excess = excess.max(widths[n] * growth[order] / allowed[order]);
                }
            }
            excess
        };
        let search = |widths: &Widths| {
            let lowest = widths[0].len().min(orders - 1).max(lowest);
            let is_near = |n: &usize| widths[0][*n] <= allowed[0][0];
            let n = (lowest..widths[0].len()).filter(is_near).find(|&n| excess(widths, n) <= 1.0)?;
            Some((n, widths.iter().map(|widths| widths[n]).collect()))
        };
        let widths = widths_to(first);
        if let Some(found) = search(&widths) {
            return Some(found);
        }
        // The terms of a function like exp may rise at first and still fall later, so a slow rise is not hopeless.
        let may_help =
            first < LAST_ORDER && excess(&widths, first) < excess(&widths, first - 2) * HOPELESS_GROWTH;
        if may_help { search(&widths_to(LAST_ORDER)) } else { None }
    }

    fn patch<C: Precise>(&self, evaluator: &Evaluator<C>, settled: &Settled) -> Result<Patch, Failure> {
        let Settled { part: (side, _), outputs, order, remainders } = settled;
        let work = &evaluator.machine.work;
        let half = side.half().clearance();
        let [centre, scale] = [side.centre(), side.half()].map(|ball| evaluator.position(&ball));
        let all = evaluator.about(&outputs.nodes, &centre, &scale, *order);
        work.check()?;
        let orders = self.orders(side);
        let (mut polynomials, mut noises, mut errors) = (Vec::new(), Vec::new(), Vec::new());
        for ((series, &allowed), remainder) in all.iter().zip(&outputs.allowed).zip(remainders) {
            let (mut polynomial, noise) = self.converter.series(series, half, allowed, work);
            let bounds = [0, 1, 2].map(|k| {
                if k < orders {
                    (noise[k] + remainder * growth(*order, half)[k]) * SLACK
                } else {
                    f64::INFINITY
                }
            });
            polynomial.error = bounds[0];
            errors.push(bounds);
            polynomials.push(polynomial);
            noises.push(noise);
        }
        for &output in &outputs.functions {
            let size = |order: usize| match all[output].get(order) {
                _ if order == 0 => polynomials[output].norm(),
                Some(term) if order < orders => term.magnitude() * growth(order, half)[order],
                _ => f64::INFINITY,
            };
            if !self.scale.allows(noises[output], [0, 1, 2].map(size)) || !noises[output][0].is_finite() {
                return Err(Failure::Imprecise);
            }
        }
        let expansion = |owed: &Owed| {
            let mut expansion = owed.expansion(&polynomials, noises[owed.output][0])?;
            let zeros = self.zeros_on(side, owed);
            if zeros != [0; 2] {
                let node = outputs.nodes[owed.output];
                expansion.polynomial = divide_out(evaluator, (node, side), zeros, expansion.polynomial)?;
            }
            Ok((owed.obligation, expansion))
        };
        Ok(Patch {
            side: side.clone(),
            functions: outputs.functions.iter().map(|&output| polynomials[output].clone()).collect(),
            errors: outputs.functions.iter().map(|&output| errors[output]).collect(),
            obligations: outputs.obligations.iter().map(expansion).collect::<Result<_, Failure>>()?,
        })
    }
}
