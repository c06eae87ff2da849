//! Taylor models: polynomials that enclose functions of `t` over whole pieces of the domain.
//!
//! On a piece, with t = centre + half·x, Taylor's theorem gives f(x) = Σₖ₌₀ⁿ cₖxᵏ + (c̃ − cₙ)xⁿ, where c̃
//! is the coefficient of order n somewhere in the piece. The cₖ come from a series of balls at the
//! centre. A series of intervals over the whole piece encloses both c̃ and cₙ, so its width bounds the
//! remainder; the same holds for the derivatives up to order n.

use crate::evaluate::{Evaluator, Input, Series};
use crate::number::{Ball, Interval, Number, SLACK};
use crate::resolve::graph::{Graph, Id};
use crate::solve::Failure;

const ORDERS: [usize; 2] = [20, 44];
const MOST_PIECES: usize = 4096;
const MOST_HALVINGS: usize = 72;

pub(crate) struct Model {
    pub centre: Ball,
    pub half: Ball,
    /// One polynomial in x for each output.
    pub series: Vec<Series<Ball>>,
    /// For each output, a bound on |c̃ − cₙ|.
    pub remainders: Vec<f64>,
}

impl Model {
    pub(crate) fn t(&self, x: f64) -> f64 {
        self.centre.add(&self.half.times(x)).to_f64()
    }

    /// A bound on the error of the polynomial's derivative of `order` in `t`.
    pub(crate) fn error(&self, output: usize, order: usize) -> f64 {
        self.remainders[output] * amplification(self.series[output].len() - 1, order, self.half.clearance())
    }
}

/// The largest derivative of `order` of xⁿ with respect to `t`.
fn amplification(n: usize, order: usize, half: f64) -> f64 {
    (0..order).map(|i| (n - i) as f64 / half).product::<f64>() * SLACK
}

/// Bisects `[start, end]` until `settle` accepts each piece, given its ends and whether it can be halved.
fn bisect(
    start: &Ball,
    end: &Ball,
    mut settle: impl FnMut(&[Ball; 2], bool) -> Result<bool, Failure>,
) -> Result<(), Failure> {
    let (mut waiting, mut visited) = (vec![([start.clone(), end.clone()], 0)], 0);
    while let Some((ends, depth)) = waiting.pop() {
        visited += 1;
        if visited > 2 * MOST_PIECES {
            return Err(Failure::Exhausted);
        }
        if !settle(&ends, depth == MOST_HALVINGS)? {
            let (middle, [low, high]) = (ends[0].add(&ends[1]).over(2).centre(), ends);
            waiting.extend([([middle.clone(), high], depth + 1), ([low, middle], depth + 1)]);
        }
    }
    Ok(())
}

fn wide_input([low, high]: &[Ball; 2]) -> [Input<Interval>; 1] {
    [Input {
        node: Graph::T,
        value: low.bounds().hull(&high.bounds()),
        slope: Some(high.sub(low).over(2).bounds()),
    }]
}

/// Proves that `outputs` and their derivatives up to `order` are finite between `start` and `end`.
pub(crate) fn prove_defined(
    evaluator: &Evaluator,
    outputs: &[Id],
    start: &Ball,
    end: &Ball,
    order: usize,
) -> Result<(), Failure> {
    (0..=order).step_by(order.max(1)).try_for_each(|order| {
        bisect(start, end, |ends, is_smallest| {
            let fault = evaluator.fault(outputs, &wide_input(ends), order);
            evaluator.machine.work.check()?;
            match fault {
                Some(fault) if is_smallest || evaluator.machine.graph.is_constant(fault.node) => {
                    Err(Failure::Undefined { fault, t: ends[1].to_f64() })
                }
                fault => Ok(fault.is_none()),
            }
        })
    })
}

/// Models of `outputs` that cover `[start, end]`, in a domain of length `span`.
///
/// `tolerances[o]` bounds the remainder's derivative of order o.
pub(crate) fn cover(
    evaluator: &Evaluator,
    outputs: &[Id],
    start: &Ball,
    end: &Ball,
    span: f64,
    tolerances: &[f64],
) -> Result<Vec<Model>, Failure> {
    let (mut plans, mut first_attempt) = (Vec::new(), 0);
    // The cheap wide series settle every piece first, so that a hopeless spec fails early.
    bisect(start, end, |ends, is_smallest| {
        let half = ends[1].sub(&ends[0]).over(2);
        let [input] = wide_input(ends);
        let in_intervals = |order| -> Vec<Vec<f64>> {
            let wide = evaluator.series(outputs, std::slice::from_ref(&input), order);
            wide.iter().map(|series| series.iter().map(Interval::width).collect()).collect()
        };
        let in_balls = |order| -> Vec<Vec<f64>> {
            let wide = evaluator.about(outputs, &ends[0].hull(&ends[1]), &half, order);
            wide.iter().map(|series| series.iter().map(|term| 2.0 * term.radius()).collect()).collect()
        };
        // Next to a branch point, pieces get so short that the rounding of `f64` ends would dominate.
        let is_tiny = half.magnitude() < 1e-6 * input.value.magnitude().max(span);
        let attempts = first_attempt..ORDERS.len() + usize::from(is_tiny);
        for attempt in attempts {
            let widths =
                ORDERS.get(attempt).map_or_else(|| in_balls(ORDERS[1]), |&order| in_intervals(order));
            evaluator.machine.work.check()?;
            let suffices = |&n: &usize| {
                let allowed = tolerances
                    .iter()
                    .enumerate()
                    .map(|(order, tolerance)| tolerance / amplification(n, order, half.clearance()));
                let allowed = allowed.fold(f64::INFINITY, f64::min);
                widths.iter().all(|widths| widths[n] <= allowed)
            };
            if let Some(n) = (tolerances.len() - 1..widths[0].len()).find(suffices) {
                first_attempt = usize::from(n > ORDERS[0]);
                plans.push((ends[0].add(&half), half, n, widths.iter().map(|widths| widths[n]).collect()));
                return Ok(true);
            }
        }
        if is_smallest { Err(Failure::Exhausted) } else { Ok(false) }
    })?;
    let model = |(centre, half, order, remainders): (Ball, Ball, usize, Vec<f64>)| {
        let series = evaluator.about(outputs, &centre, &half, order);
        evaluator.machine.work.check()?;
        let noise = |series: &Series<Ball>| series.iter().map(Ball::radius).sum::<f64>();
        if series.iter().all(|series| noise(series) <= tolerances[0]) {
            Ok(Model { centre, half, series, remainders })
        } else {
            Err(Failure::Imprecise)
        }
    };
    plans.into_iter().map(model).collect()
}
