//! Proves how far the `f64` code can be from the exact functions.
//!
//! The polynomials are the ones that the run time really evaluates. Their distance from Taylor models
//! of the exact functions is bounded in the Chebyshev basis, and the kernel's rounding is added.

use basis_core::__compiler::{END_SNAP, TRUNCATION, coefficients, pieces, shared_tails};
use basis_core::__v1::{Cell, Piece};
use basis_core::Functions;

use super::model::{Model, cover};
use super::rounding;
use crate::approximate::end_series;
use crate::evaluate::{Evaluator, Series};
use crate::number::{Ball, Interval, Number, SLACK};
use crate::resolve::problem::Problem;
use crate::solve::Failure;
use crate::solve::system::known_series;

/// The promised bounds for each order of derivative, in units of ε·M.
pub(crate) const BUDGET: [f64; 3] = [8.0, 64.0, 64.0];

/// What the models' remainders may add, in the same units.
const REMAINDERS: [f64; 3] = [0.01, 0.1, 0.5];

/// Models of the exact functions over each piece of the approximation.
pub(crate) struct Truth<'e> {
    problem: &'e Problem,
    evaluator: &'e Evaluator<'e>,
    pieces: Vec<Vec<Model>>,
    /// Derivatives 0 to 2 of each function at the two ends of the domain.
    ends: [Vec<Series<Ball>>; 2],
    /// For each order, every function's value at a few fixed places.
    pub samples: [Vec<Interval>; 3],
}

fn derivative(series: &[Ball], order: usize, scale: &Ball) -> Series<Ball> {
    (0..order).fold(series.to_vec(), |series, _| {
        series.iter().zip(0..).skip(1).map(|(c, k)| c.times(f64::from(k)).mul(scale)).collect()
    })
}

fn piece_ends(pieces: &[Piece], end: f64) -> impl Iterator<Item = f64> {
    pieces[1..].iter().map(|piece| piece.from).chain([end])
}

impl<'e> Truth<'e> {
    pub(crate) fn new(
        problem: &'e Problem,
        evaluator: &'e Evaluator<'e>,
        functions: &Functions,
    ) -> Result<Self, Failure> {
        let (pieces, domain) = (pieces(functions), functions.domain());
        let at_point = |series: Vec<Series<Ball>>| {
            series
                .into_iter()
                .map(|jet| vec![jet[0].clone(), jet[1].clone(), jet[2].times(2.0)])
                .collect::<Vec<_>>()
        };
        let ends = [
            at_point(end_series(problem, evaluator, 0, false)?),
            at_point(end_series(problem, evaluator, 1, false)?),
        ];
        let mut samples: [Vec<Interval>; 3] =
            std::array::from_fn(|order| ends.iter().flatten().map(|jet| jet[order].bounds()).collect());
        let at_centre = |evaluator: &Evaluator, piece: &Piece| {
            known_series(evaluator, &problem.functions, &evaluator.number(piece.centre), 2).map(at_point)
        };
        for jets in evaluator.try_each(pieces, at_centre)? {
            samples
                .iter_mut()
                .enumerate()
                .for_each(|(order, samples)| samples.extend(jets.iter().map(|jet| jet[order].bounds())));
        }
        let tolerances: [f64; 3] =
            std::array::from_fn(|order| REMAINDERS[order] * f64::EPSILON * least_size(&samples[order]));
        let models = |evaluator: &Evaluator, &(piece, to): &(&Piece, f64)| {
            let first = if piece.from == domain[0] { piece.from.next_up() } else { piece.from };
            if first >= to.next_down() {
                // The piece holds one `f64` at most.
                let centre = evaluator.number(first.min(to.next_down()));
                let series = known_series(evaluator, &problem.functions, &centre, 2)?;
                return Ok(vec![Model {
                    half: centre.like(0.0),
                    centre,
                    remainders: vec![0.0; series.len()],
                    series,
                }]);
            }
            // A rounded end may lie outside the exact domain, but no `f64` inside it does.
            let exact = problem.domain.map(|end| evaluator.constant(end));
            let from = if piece.from == domain[0] { exact[0].clone() } else { evaluator.number(piece.from) };
            let to = if to == domain[1] { exact[1].clone() } else { evaluator.number(to) };
            cover(evaluator, &problem.functions, &from, &to, domain[1] - domain[0], &tolerances)
        };
        let pieces = evaluator
            .try_each(&pieces.iter().zip(piece_ends(pieces, domain[1])).collect::<Vec<_>>(), models)?;
        Ok(Self { problem, evaluator, pieces, ends, samples })
    }

    /// A bound on |polynomial − exact| over one piece, for one function's derivative of `order`.
    fn distance(
        &self,
        index: usize,
        piece: &Piece,
        function: usize,
        order: usize,
        polynomial: &[Ball],
    ) -> f64 {
        // Every piece is padded to the longest, which next to a branch point is most of its length.
        let polynomial = &polynomial[..=polynomial.iter().rposition(|c| !c.is_zero()).unwrap_or(0)];
        let over_model = |model: &Model| {
            let offset = model.centre.sub(&model.centre.like(piece.centre)).times(piece.scale);
            if model.half.is_zero() {
                let exact = &derivative(&model.series[function], order, &offset.like(1.0))[0];
                return offset.horner(polynomial).sub(exact).magnitude();
            }
            let exact = derivative(&model.series[function], order, &offset.like(1.0).div(&model.half));
            let emitted = substitute(polynomial, &offset, &model.half.times(piece.scale));
            self.evaluator
                .machine
                .work
                .spend(10 * exact.len() + if offset.is_zero() { 0 } else { polynomial.len().pow(2) });
            let difference =
                (0..exact.len().max(emitted.len())).map(|k| match (emitted.get(k), exact.get(k)) {
                    (Some(a), Some(b)) => a.sub(b),
                    (a, b) => a.cloned().or_else(|| b.map(Ball::neg)).unwrap_or_else(|| offset.like(0.0)),
                });
            supremum(&difference.collect::<Vec<_>>()) + model.error(function, order)
        };
        self.pieces[index].iter().map(over_model).fold(0.0, f64::max)
    }

    /// The proved bounds on `functions`' errors, in units of ε·M.
    pub(crate) fn bounds(&self, functions: &Functions) -> [f64; 3] {
        let count = self.problem.functions.len();
        std::array::from_fn(|order| {
            let (pieces, (ends, rows)) =
                (pieces(functions), coefficients(functions, order).split_at(2 * count));
            let mut worst: f64 = 0.0;
            for (stored, exact) in ends.iter().zip(self.ends.iter().flatten()) {
                worst = worst.max(exact[order].like(*stored).sub(&exact[order]).magnitude());
            }
            let shared = shared_tails(functions, order);
            for (index, (rows, to)) in rows
                .chunks(rows.len() / pieces.len())
                .zip(piece_ends(pieces, functions.domain()[1]))
                .enumerate()
            {
                let column = |function: usize| rows.iter().copied().skip(function).step_by(count);
                let points = |function: usize| column(function).map(Interval::point).collect::<Vec<_>>();
                for function in 0..count {
                    let piece = &pieces[index];
                    let distance =
                        |polynomial: Vec<Ball>| self.distance(index, piece, function, order, &polynomial);
                    let balls = column(function).map(|c| self.evaluator.number(c));
                    worst = worst.max(
                        distance(balls.collect()) + rounding::evaluation(&points(function), None, piece, to),
                    );
                    if let Some(shared) = &shared {
                        let coefficient = |power: usize| match power {
                            0 | 1 => self.evaluator.number(rows[power * count + function]),
                            _ => self
                                .evaluator
                                .number(rows[power * count + shared.leaders[power % 2]])
                                .times(shared.factors[power % 2][function]),
                        };
                        let polynomial: Vec<Ball> = (0..rows.len() / count).map(coefficient).collect();
                        let tails = [0, 1]
                            .map(|parity| (points(shared.leaders[parity]), shared.factors[parity][function]));
                        let rounding = rounding::evaluation(
                            &polynomial.iter().map(Ball::bounds).collect::<Vec<_>>(),
                            Some(&tails),
                            piece,
                            to,
                        );
                        worst = worst.max(distance(polynomial) + rounding);
                    }
                }
            }
            worst * SLACK / (f64::EPSILON * least_size(&self.samples[order]))
        })
    }
}

/// A lower bound on M: the largest magnitude that some sample certainly has, or 1.
fn least_size(samples: &[Interval]) -> f64 {
    samples.iter().map(|sample| sample.low.max(-sample.high)).fold(1.0, f64::max)
}

/// The polynomial in x, for its variable at `offset + scale·x`.
fn substitute(polynomial: &[Ball], offset: &Ball, scale: &Ball) -> Vec<Ball> {
    let mut shifted = polynomial.to_vec();
    for k in (0..shifted.len()).filter(|_| !offset.is_zero()) {
        for i in (k..shifted.len() - 1).rev() {
            shifted[i] = shifted[i].add(&shifted[i + 1].mul(offset));
        }
    }
    let powers = std::iter::successors(Some(scale.like(1.0)), |power| Some(power.mul(scale)));
    shifted.iter().zip(powers).map(|(coefficient, power)| coefficient.mul(&power)).collect()
}

/// A bound on a polynomial over [−1, 1]: the sum of its Chebyshev coefficients' sizes.
fn supremum(polynomial: &[Ball]) -> f64 {
    let rough: Vec<f64> = polynomial.iter().map(Ball::to_f64).collect();
    // The conversion only halves and adds, twice for each power, and keeps the sum of sizes from growing.
    let rounding = (2 * rough.len() + 2) as f64 * f64::EPSILON;
    let noise: f64 = polynomial.iter().map(|c| c.radius() + rounding * c.magnitude()).sum();
    (crate::approximate::to_chebyshev(&rough).iter().map(|c| c.abs()).sum::<f64>() + noise) * SLACK
}

/// The bounds for every parameter in a cell on which the functions are linear in each parameter.
///
/// The exact table's error is then greatest at a corner. `corners` holds the truth at each, with the
/// cell's variables there. What the run time's collapse, shortening and evaluation add is bounded
/// from the sizes of the coefficients.
pub(crate) fn bounds_over_cell(
    cell: &Cell,
    columns: &[Vec<Vec<Vec<f64>>>],
    corners: &[(Truth, Vec<Ball>)],
    end: f64,
) -> [f64; 3] {
    std::array::from_fn(|order| {
        let hull = |index: usize| {
            corners.iter().map(|(truth, _)| truth.samples[order][index]).reduce(|a, b| a.hull(&b))
        };
        let size = least_size(&(0..corners[0].0.samples[order].len()).filter_map(hull).collect::<Vec<_>>());
        let mut worst: f64 = 0.0;
        for (index, (span, functions)) in cell.spans.iter().zip(columns).enumerate() {
            let end_index = [0, cell.spans.len() - 1].iter().position(|&end| end == index);
            for (function, powers) in functions.iter().enumerate() {
                let (mut distance, mut ranges): (f64, Vec<Interval>) = (0.0, Vec::new());
                for (truth, weights) in corners {
                    let sum = |terms: &Vec<f64>| {
                        terms
                            .iter()
                            .zip(weights)
                            .fold(weights[0].like(0.0), |sum, (&c, weight)| sum.add(&weight.times(c)))
                    };
                    let polynomial = derivative(
                        &powers.iter().map(sum).collect::<Vec<_>>(),
                        order,
                        &weights[0].like(span.scale),
                    );
                    distance = distance.max(match end_index {
                        Some(end) => polynomial[0].sub(&truth.ends[end][function][order]).magnitude(),
                        None => truth.distance(index - 1, span, function, order, &polynomial),
                    });
                    let bounds = polynomial.iter().map(Ball::bounds);
                    ranges = if ranges.is_empty() {
                        bounds.collect()
                    } else {
                        bounds.zip(&ranges).map(|(a, b)| a.hull(b)).collect()
                    };
                }
                ranges.truncate(if end_index.is_some() { 1 } else { usize::MAX });
                // Differentiating rounds a product for each order, and its factor unless that is exact.
                // Shortening rounds once.
                let each_order = 1 + usize::from(!rounding::is_power_of_two(span.scale));
                let roundings =
                    (each_order * order + usize::from(end_index.is_none())) as f64 * f64::EPSILON / 2.0;
                let factor = |k: usize| (k + 1..=k + order).map(|i| i as f64 * span.scale).product::<f64>();
                let collapse: f64 = ranges
                    .iter()
                    .enumerate()
                    .map(|(k, range)| {
                        rounding::collapse(cell, &powers[k + order]) * factor(k)
                            + roundings * range.magnitude()
                    })
                    .sum();
                let rest = if end_index.is_some() {
                    if order == 0 { END_SNAP } else { 0.0 }
                } else {
                    // Shortening moves the lower coefficients by at most (1 + √2)ⁿ times its tolerance.
                    let largest = corners
                        .iter()
                        .flat_map(|(truth, _)| &truth.samples[order])
                        .map(Interval::magnitude)
                        .fold(1.0, f64::max);
                    let moved = TRUNCATION[order]
                        * f64::EPSILON
                        * largest
                        * libm::pow(2.42, ranges.len() as f64 + 1.0)
                        + collapse;
                    ranges.push(Interval::point(0.0));
                    let widened: Vec<Interval> = ranges.iter().map(|range| range.widen(moved)).collect();
                    let to = if index + 2 == cell.spans.len() { end } else { cell.spans[index + 1].from };
                    rounding::evaluation(&widened, None, span, to)
                        + 4.0 * ranges.len() as f64 * f64::EPSILON * moved
                        + TRUNCATION[order] * f64::EPSILON * size
                };
                worst = worst.max(distance + collapse + rest);
            }
        }
        worst * (1.0 + 1e-6) / (f64::EPSILON * size)
    })
}
