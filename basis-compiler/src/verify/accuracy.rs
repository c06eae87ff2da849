//! Proves how far the `f64` code can be from the exact functions.
//!
//! The polynomials are the ones that the run time really evaluates. Their distance from Taylor models
//! of the exact functions is bounded in the Chebyshev basis, and the kernel's rounding is added.

use std::sync::OnceLock;

use basis_core::__compiler::{SharedTails, coefficients, pieces, shared_tails};
use basis_core::__v1::Piece;
use basis_core::Functions;

use super::distance::distance;
use super::model::{Model, cover};
use super::rounding;
use crate::evaluate::{Evaluator, Series};
use crate::fit::end_series;
use crate::number::{Ball, Interval, Number, SLACK};
use crate::problem::Problem;
use crate::solve::Failure;
use crate::solve::system::known_series;

/// What the models' remainders may add, for each order of derivative, in units of ε·M.
const REMAINDERS: [f64; 3] = [0.01, 0.1, 0.5];

/// Models of the exact functions over each piece of the approximation.
pub(crate) struct Truth<'e> {
    problem: &'e Problem,
    evaluator: &'e Evaluator<'e>,
    pieces: Vec<Vec<Model>>,
    /// Derivatives 0 to 2 of each function at the two ends of the domain.
    pub ends: [Vec<Series<Ball>>; 2],
    /// For each order, every function's value at a few fixed places.
    pub samples: [Vec<Interval>; 3],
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
    pub(super) fn distance(
        &self,
        index: usize,
        piece: &Piece,
        function: usize,
        order: usize,
        polynomial: &[Ball],
    ) -> f64 {
        let work = &self.evaluator.machine.work;
        self.pieces[index]
            .iter()
            .map(|model| distance(model, piece, function, order, polynomial, work))
            .fold(0.0, f64::max)
    }

    /// The proved bounds on `functions`' errors, in units of ε·M.
    pub(crate) fn bounds(&self, functions: &Functions) -> [f64; 3] {
        let (count, pieces) = (self.problem.functions.len(), pieces(functions));
        let tos: Vec<f64> = piece_ends(pieces, functions.domain()[1]).collect();
        let models: Vec<(usize, &Model)> = self
            .pieces
            .iter()
            .enumerate()
            .flat_map(|(index, models)| models.iter().map(move |model| (index, model)))
            .collect();
        std::array::from_fn(|order| {
            let (ends, rows) = coefficients(functions, order).split_at(2 * count);
            let at_ends = ends
                .iter()
                .zip(self.ends.iter().flatten())
                .map(|(stored, exact)| exact[order].like(*stored).sub(&exact[order]).magnitude());
            let (rows, shared): (Vec<&[f64]>, _) =
                (rows.chunks(rows.len() / pieces.len()).collect(), shared_tails(functions, order));
            let forms = |index: usize| {
                (0..count)
                    .flat_map(|function| {
                        Form::all(rows[index], count, function, shared.as_ref(), self.evaluator.bits)
                    })
                    .collect()
            };
            let forms: Vec<Vec<Form>> = (0..pieces.len()).map(forms).collect();
            let inside = self.evaluator.each(&models, |evaluator, &(index, model)| {
                let bound = |form: &Form| {
                    distance(
                        model,
                        &pieces[index],
                        form.function,
                        order,
                        &form.polynomial,
                        &evaluator.machine.work,
                    ) + form.rounding(&pieces[index], tos[index])
                };
                forms[index].iter().map(bound).fold(0.0, f64::max)
            });
            at_ends.chain(inside).fold(0.0, f64::max) * SLACK
                / (f64::EPSILON * least_size(&self.samples[order]))
        })
    }
}

/// One function on one piece, as some kernel sums it.
struct Form {
    function: usize,
    polynomial: Vec<Ball>,
    tails: Option<rounding::Tails>,
    rounding: OnceLock<f64>,
}

impl Form {
    /// The function's own column of `rows`, and its multiple of the common tails if there are any.
    fn all(
        rows: &[f64],
        count: usize,
        function: usize,
        shared: Option<&SharedTails>,
        bits: u32,
    ) -> impl Iterator<Item = Self> {
        let column = |function: usize| rows.iter().copied().skip(function).step_by(count);
        let form = |polynomial, tails| Self { function, polynomial, tails, rounding: OnceLock::new() };
        let from_tails = shared.map(|shared| {
            let coefficient = |power: usize| match power {
                0 | 1 => Ball::new(rows[power * count + function], bits),
                _ => Ball::new(rows[power * count + shared.leaders[power % 2]], bits)
                    .times(shared.factors[power % 2][function]),
            };
            let tails = [0, 1].map(|parity| {
                (
                    column(shared.leaders[parity]).map(Interval::point).collect(),
                    shared.factors[parity][function],
                )
            });
            form((0..rows.len() / count).map(coefficient).collect(), Some(tails))
        });
        [form(column(function).map(|c| Ball::new(c, bits)).collect(), None)].into_iter().chain(from_tails)
    }

    /// What rounding can add on the piece, which ends at `to`.
    fn rounding(&self, piece: &Piece, to: f64) -> f64 {
        let bounds = || self.polynomial.iter().map(Ball::bounds).collect::<Vec<_>>();
        *self.rounding.get_or_init(|| rounding::evaluation(&bounds(), self.tails.as_ref(), piece, to))
    }
}

/// A lower bound on M: the largest magnitude that some sample certainly has, or 1.
pub(super) fn least_size(samples: &[Interval]) -> f64 {
    samples.iter().map(|sample| sample.low.max(-sample.high)).fold(1.0, f64::max)
}
