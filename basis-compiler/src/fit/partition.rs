//! The pieces of the domain, and the functions' power series on each at one parameter point.
//!
//! A piece is halved until its series converges, is short, and is well enough conditioned for its
//! sum in `f64` to meet the error budget.

use basis_core::__v1::Piece;

use super::chebyshev::{Pair, to_chebyshev};
use super::rough::{Rough, chebyshev_weight, power_weight};
use crate::evaluate::{Evaluator, Series};
use crate::limits;
use crate::number::{Ball, Number};
use crate::problem::Problem;
use crate::solve::system::known_series;
use crate::solve::{Failure, TOLERANCE};
use crate::verify::{Model, Subject, Witness};

const ORDERS: [usize; 7] = [11, 17, 25, 35, 49, 67, 91];
const MOST_POWERS: usize = 32;
const MANY_PIECES: usize = 16;

/// What a series may leave out, as a share of the error budget.
const TAIL: f64 = 1e-4;

#[derive(Clone, Copy)]
struct Stretch {
    span: Piece,
    to: f64,
    /// An index into [`ORDERS`].
    order: usize,
}

#[derive(Clone)]
pub(super) struct Partition {
    pieces: Vec<Stretch>,
    /// Whether the stored end values are those at the exact ends, rather than at the nearest `f64`s.
    exact_ends: bool,
    /// Scales the limit on conditioning; below 1 it gives more pieces and smaller rounding errors.
    leniency: f64,
    most_pieces: usize,
}

/// For each span, its series: one row of functions for each power.
pub(super) type Sample = Vec<Vec<Pair>>;

/// The functions' series to order 2 about one end of the domain: the exact end, or the `f64` nearest it.
pub(crate) fn end_series(
    problem: &Problem,
    evaluator: &Evaluator,
    end: usize,
    exact: bool,
) -> Result<Vec<Series<Ball>>, Failure> {
    let t = evaluator.constant(problem.domain[end]);
    let rounded = t.like(t.to_f64());
    // An `f64` beyond the exact end is clamped to it, like any other `t` outside the domain.
    let is_inside = (rounded.sub(&t).to_f64() > 0.0) == (end == 0);
    known_series(evaluator, &problem.functions, if is_inside && !exact { &rounded } else { &t }, 2)
}

impl Stretch {
    fn new(from: f64, to: f64, order: usize) -> Self {
        let centre = if to == from.next_up() { from } else { f64::midpoint(from, to) };
        let half = (centre - from).max(to - centre);
        let scale = if half.recip() * half > 1.0 { half.recip().next_down() } else { half.recip() };
        Self { span: Piece { from, centre, scale }, to, order }
    }

    fn holds_one_number(&self) -> bool {
        self.to == self.span.from.next_up()
    }
}

/// Points at which the functions are known, with their Taylor coefficients there.
pub(super) type Landmarks = Vec<(f64, Vec<[f64; 3]>)>;

/// The proof's models have found every narrow feature, so their centres are points that a fit must pass through.
pub(super) fn landmarks(problem: &Problem, models: &[Model]) -> Landmarks {
    let jet = |model: &Model, series: &Series<Ball>| {
        std::array::from_fn(|k| series[k].to_f64() / libm::pow(model.half.to_f64(), k as f64))
    };
    let usable = models.iter().filter(|model| model.series[0].len() > 2);
    usable
        .map(|model| {
            (
                model.centre.to_f64(),
                model.series[..problem.functions.len()].iter().map(|series| jet(model, series)).collect(),
            )
        })
        .collect()
}

/// Why a sample could not be taken.
pub(crate) enum Setback {
    Failure(Failure),
    /// A residual is not zero here.
    Witness(Witness),
    TooManyPieces,
}

impl Partition {
    pub(super) fn new(domain: [f64; 2], exact_ends: bool, leniency: f64) -> Self {
        Self {
            pieces: vec![Stretch::new(domain[0], domain[1], 0)],
            exact_ends,
            leniency,
            most_pieces: limits::PIECES,
        }
    }

    /// The same pieces, which refuse to be halved, and ask for some room to spare.
    pub(super) fn undivided(&self) -> Self {
        Self { most_pieces: self.len(), leniency: 0.9 * self.leniency, ..self.clone() }
    }

    pub(super) fn len(&self) -> usize {
        self.pieces.len()
    }

    /// The pieces, between the two ends of the domain.
    pub(super) fn spans(&self) -> Vec<Piece> {
        let end = |t: f64| Piece { from: t, centre: t, scale: 1.0 };
        let pieces = self.pieces.iter().map(|piece| piece.span);
        [end(self.pieces[0].span.from)]
            .into_iter()
            .chain(pieces)
            .chain([end(self.pieces[self.len() - 1].to)])
            .collect()
    }

    /// The series on every span, after halving the pieces that need it here.
    pub(super) fn sample(
        &mut self,
        problem: &Problem,
        evaluator: &Evaluator,
        landmarks: &Landmarks,
    ) -> Result<Result<Sample, Setback>, Failure> {
        let (count, spans) = (problem.functions.len(), self.spans());
        // Without parameters, the residuals are already proved to vanish.
        let outputs =
            if problem.parameters.is_empty() { problem.functions.clone() } else { problem.outputs() };
        let ends = [
            end_series(problem, evaluator, 0, self.exact_ends)?,
            end_series(problem, evaluator, 1, self.exact_ends)?,
        ];
        let mut sizes = [1.0; 3];
        let mut grow = |rough: &Rough| {
            sizes = std::array::from_fn(|order| rough.sizes()[order].max(sizes[order]));
            sizes
        };
        let mut marks = landmarks.clone();
        for (span, series) in [spans[0], spans[spans.len() - 1]].into_iter().zip(&ends) {
            let rough = Rough::new(span, series);
            grow(&rough);
            marks.push((span.centre, rough.functions.iter().map(|c| [c[0], c[1], c[2]]).collect()));
        }

        let (mut sample, mut index) = (vec![pairs(&ends[0])], 0);
        while let Some(&piece) = self.pieces.get(index) {
            let order = if piece.holds_one_number() { 2 } else { ORDERS[piece.order] };
            let series = evaluator.about(
                &outputs,
                &evaluator.number(piece.span.centre),
                &evaluator.number(1.0).div(&evaluator.number(piece.span.scale)),
                order,
            );
            evaluator.machine.work.spend(8 * order * count);
            evaluator.machine.work.check()?;
            if !series.iter().all(|series| series[0].is_known()) {
                known_series(evaluator, &outputs, &evaluator.number(piece.span.centre), 0)?;
            }
            let rough = Rough::new(piece.span, &series[..count]);
            let sizes = grow(&rough);
            let radii: Vec<Vec<f64>> =
                series[..count].iter().map(|series| series.iter().map(Ball::radius).collect()).collect();
            let weight = |k, order| power_weight(k, order, piece.span.scale);
            let verdict = if piece.holds_one_number() {
                Verdict::Accept
            } else {
                self.judge(&piece, &rough, sizes, &marks)
            };
            match verdict {
                Verdict::Accept => {
                    if Rough::load(&radii, 0, sizes, weight) > TAIL / 16.0 {
                        return Err(Failure::Imprecise);
                    }
                    if let Some(witness) = nonzero_residual(problem, piece.span, &series[count..])? {
                        return Ok(Err(Setback::Witness(witness)));
                    }
                    sample.push(pairs(&series[..count]));
                    index += 1;
                }
                Verdict::Raise(order) => self.pieces[index].order = order,
                Verdict::Halve if self.len() == self.most_pieces || piece.span.scale > 1e140 => {
                    return Ok(Err(Setback::TooManyPieces));
                }
                Verdict::Halve => {
                    let (middle, order) = (piece.span.centre, piece.order.saturating_sub(1));
                    self.pieces.splice(
                        index..=index,
                        [Stretch::new(piece.span.from, middle, order), Stretch::new(middle, piece.to, order)],
                    );
                }
            }
        }
        sample.push(pairs(&ends[1]));
        Ok(Ok(sample))
    }

    fn judge(&self, piece: &Stretch, rough: &Rough, sizes: [f64; 3], marks: &Landmarks) -> Verdict {
        let (scale, order) = (piece.span.scale, ORDERS[piece.order]);
        // Rounding errors grow with the power: its variable is rounded, and it passes through more steps.
        let rounding = Rough::load(&rough.functions, 0, sizes, |k, order| {
            power_weight(k, order, scale) * (1 + k.saturating_sub(order)) as f64 * f64::EPSILON
        });
        if rounding > 0.75 * self.leniency {
            return Verdict::Halve;
        }
        let tail = |from: usize| {
            Rough::load(&rough.functions, from, sizes, |k, order| power_weight(k, order, scale))
        };
        let (last, earlier) = (tail(order - 3), tail(order / 2 - 1));
        let missed = || {
            marks
                .iter()
                .any(|(t, jets)| (piece.span.from..=piece.to).contains(t) && !rough.agrees(*t, jets, sizes))
        };
        if last > TAIL {
            // The decay so far tells which order can be enough.
            let is_enough = |&index: &usize| {
                last * libm::pow(last / earlier, (ORDERS[index] - order) as f64 / (order / 2) as f64) <= TAIL
            };
            // It errs high for entire functions, but many pieces mean a singularity, where it does not.
            let is_trusted = self.len() > MANY_PIECES;
            return match (piece.order + 1..ORDERS.len()).find(is_enough) {
                Some(index) if is_trusted => Verdict::Raise(index),
                None if piece.order >= if is_trusted { 1 } else { 2 } => Verdict::Halve,
                _ => Verdict::Raise(piece.order + 1),
            };
        }
        let chebyshev: Vec<Vec<f64>> = rough
            .functions
            .iter()
            .filter(|_| order >= MOST_POWERS)
            .map(|series| to_chebyshev(series))
            .collect();
        let is_long = order >= MOST_POWERS
            && Rough::load(&chebyshev, MOST_POWERS, sizes, |k, order| chebyshev_weight(k, order, scale))
                > 0.01;
        if is_long || missed() { Verdict::Halve } else { Verdict::Accept }
    }
}

enum Verdict {
    Accept,
    /// To this index into [`ORDERS`].
    Raise(usize),
    Halve,
}

/// One row of functions for each power. What cannot be told from 0 is exactly 0.
fn pairs(series: &[Series<Ball>]) -> Vec<Pair> {
    let pair = |value: &Ball| if value.is_nonzero() { value.to_pair() } else { [0.0; 2] };
    (0..series[0].len()).flat_map(|power| series.iter().map(move |series| pair(&series[power]))).collect()
}

/// Every Taylor coefficient of every residual must vanish at every node: their table is then zero.
fn nonzero_residual(
    problem: &Problem,
    span: Piece,
    residuals: &[Series<Ball>],
) -> Result<Option<Witness>, Failure> {
    for (residual, series) in problem.residuals.iter().zip(residuals) {
        if series.iter().map(Ball::clearance).sum::<f64>() > TOLERANCE {
            let values = [0.0, -0.7, 0.7, -1.0, 1.0].map(|x| (x, series[0].like(x).horner(series).to_f64()));
            let (x, value) =
                values.into_iter().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())).unwrap_or_default();
            return Ok(Some(Witness {
                subject: Subject::Residual(residual.meaning),
                t: span.centre + x / span.scale,
                value,
            }));
        } else if series.iter().map(Ball::radius).sum::<f64>() > 1e-20 {
            return Err(Failure::Imprecise);
        }
    }
    Ok(None)
}
