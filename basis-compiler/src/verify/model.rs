//! Taylor models: polynomials that enclose functions of `t` over whole pieces of the domain.
//!
//! On a piece, with t = centre + half·x, Taylor's theorem gives f(x) = Σₖ₌₀ⁿ cₖxᵏ + (c̃ − cₙ)xⁿ, where c̃
//! is the coefficient of order n somewhere in the piece. The cₖ come from a series of balls at the
//! centre. A series of intervals over the whole piece encloses both c̃ and cₙ, so its width bounds the
//! remainder; the same holds for the derivatives up to order n.

use crate::evaluate::{Evaluator, Input, Series};
use crate::graph::{Graph, Id};
use crate::number::{Ball, Interval, Number, SLACK};
use crate::solve::Failure;

const FIRST_ORDER: usize = 20;
const LAST_ORDER: usize = 44;
const MOST_VISITS: usize = 8192;
/// After this many visits, a bisection that has gone deep is shared out among threads.
const FIRST_VISITS: usize = 20;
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

/// The ends of a piece, and how often the whole was halved to get it.
type Stretch = ([Ball; 2], usize);

/// Bisects `whole` from the left until `settle` accepts each piece, given its ends and whether it is too small to halve.
///
/// With a `pause` it stops after that many visits, and returns what is left, in order.
fn bisect(
    whole: Stretch,
    pause: Option<usize>,
    mut settle: impl FnMut(&[Ball; 2], bool) -> Result<bool, Failure>,
) -> Result<Vec<Stretch>, Failure> {
    let mut waiting = vec![whole];
    for _ in 0..pause.unwrap_or(MOST_VISITS) {
        let Some((ends, depth)) = waiting.pop() else { break };
        if !settle(&ends, depth == MOST_HALVINGS)? {
            let (middle, [low, high]) = (ends[0].add(&ends[1]).over(2).centre(), ends);
            waiting.extend([([middle.clone(), high], depth + 1), ([low, middle], depth + 1)]);
        }
    }
    waiting.reverse();
    if pause.is_none() && !waiting.is_empty() { Err(Failure::Exhausted) } else { Ok(waiting) }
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
        bisect(([start.clone(), end.clone()], 0), None, |ends, is_smallest| {
            let fault = evaluator.fault(outputs, &wide_input(ends), order);
            evaluator.machine.work.check()?;
            match fault {
                Some(fault) if is_smallest || evaluator.machine.graph.is_constant(fault.node) => {
                    Err(Failure::Undefined { fault, t: ends[1].to_f64() })
                }
                fault => Ok(fault.is_none()),
            }
        })
        .map(drop)
    })
}

/// For each output and each order, the width of that coefficient's enclosure over a piece.
type Widths = Vec<Vec<f64>>;

/// How wide the coefficient of order `n` may be, if the remainder's derivatives are to meet `tolerances`.
fn allowed_width(tolerances: &[f64], n: usize, half: f64) -> f64 {
    if n + 1 < tolerances.len() {
        return f64::NEG_INFINITY;
    }
    let each =
        tolerances.iter().enumerate().map(|(order, tolerance)| tolerance / amplification(n, order, half));
    each.fold(f64::INFINITY, f64::min)
}

/// The least order whose widths are allowed, and those widths. Orders above `first` are tried only if they may help.
fn least_order(
    widths_to: impl Fn(usize) -> Widths,
    allowed: &[f64],
    first: usize,
) -> Option<(usize, Vec<f64>)> {
    let excess =
        |widths: &Widths, n: usize| widths.iter().map(|widths| widths[n]).fold(0.0, f64::max) / allowed[n];
    let search = |widths: &Widths| {
        let n = (0..widths[0].len()).find(|&n| widths.iter().all(|widths| widths[n] <= allowed[n]))?;
        Some((n, widths.iter().map(|widths| widths[n]).collect()))
    };
    let widths = widths_to(first);
    // Series of entire functions fall ever faster, so only a series that is unknown or rising is hopeless.
    let may_help = || first < LAST_ORDER && excess(&widths, first) < excess(&widths, first - 2) * 4.0;
    search(&widths).or_else(|| may_help().then(|| search(&widths_to(LAST_ORDER)))?)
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
    let some = |evaluator: &Evaluator, whole: Stretch, pause| {
        cover_from_left(evaluator, outputs, whole, pause, span, tolerances)
    };
    let (first, rest) = some(evaluator, ([start.clone(), end.clone()], 0), Some(FIRST_VISITS))?;
    let rest = evaluator.try_each(&rest, |evaluator, stretch| some(evaluator, stretch.clone(), None))?;
    Ok(first.into_iter().chain(rest.into_iter().flat_map(|(models, _)| models)).collect())
}

/// The models that are settled before the `pause`, and what is left to cover.
fn cover_from_left(
    evaluator: &Evaluator,
    outputs: &[Id],
    whole: Stretch,
    pause: Option<usize>,
    span: f64,
    tolerances: &[f64],
) -> Result<(Vec<Model>, Vec<Stretch>), Failure> {
    let (mut plans, mut first_order) = (Vec::new(), FIRST_ORDER);
    // The cheap wide series settle every piece first, so that a hopeless spec fails early.
    let left = bisect(whole, pause, |ends, is_smallest| {
        let half = ends[1].sub(&ends[0]).over(2);
        let [input] = wide_input(ends);
        let in_intervals = |order| -> Widths {
            let wide = evaluator.series(outputs, std::slice::from_ref(&input), order);
            wide.iter().map(|series| series.iter().map(Interval::width).collect()).collect()
        };
        let in_balls = |order| -> Widths {
            let wide = evaluator.about(outputs, &ends[0].hull(&ends[1]), &half, order);
            wide.iter().map(|series| series.iter().map(|term| 2.0 * term.radius()).collect()).collect()
        };
        // Next to a branch point, pieces get so short that the rounding of `f64` ends would dominate.
        let is_tiny = half.magnitude() < 1e-6 * input.value.magnitude().max(span);
        let allowed: Vec<f64> =
            (0..=LAST_ORDER).map(|n| allowed_width(tolerances, n, half.clearance())).collect();
        let arithmetics: [&dyn Fn(usize) -> Widths; 2] = [&in_intervals, &in_balls];
        for widths_to in &arithmetics[..1 + usize::from(is_tiny)] {
            let found = least_order(widths_to, &allowed, first_order);
            evaluator.machine.work.check()?;
            if let Some((n, remainders)) = found {
                // The next piece needs about the same.
                first_order = (n + 4).clamp(8, LAST_ORDER);
                plans.push((ends[0].add(&half), half, n, remainders));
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

    Ok((plans.into_iter().map(model).collect::<Result<_, _>>()?, left))
}
