//! The pieces of the domain, and the functions' power series on each at one parameter point.
//!
//! A piece is halved until its series converges, is short, and is well enough conditioned for its
//! sum in `f64` to meet the error budget.

use basis_core::__compiler::least_size;
use basis_core::__v1::Piece;

use super::Cause;
use super::chebyshev::to_chebyshev;
use super::landmark::Marks;
use super::rough::{Rough, chebyshev_weight, power_weight};
use crate::evaluate::{COINCIDENT, Evaluator, Series};
use crate::limits;
use crate::number::pair::Pair;
use crate::number::{Ball, Exact, Number, Precise};
use crate::problem::Problem;
use crate::promise::Promise;
use crate::solve::Failure;
use crate::solve::system::known_series;

const ORDERS: [usize; 7] = [11, 17, 25, 35, 49, 67, 91];
const MOST_POWERS: usize = 32;
const MANY_PIECES: usize = 16;

/// What a series may leave out, as a share of the error budget.
const TAIL: f64 = 1e-4;
/// What the rounding of a piece's sum may take of the budget, by a rough estimate.
const ROUNDING: f64 = 0.75;
/// A cell is meant for one piece only where that meets the limit on conditioning by this factor.
const ROOM_TO_SPARE: f64 = 1.0 / 0.9;

#[derive(Clone, Copy)]
struct Planned {
    span: Piece,
    to: f64,
    /// An index into [`ORDERS`].
    order: usize,
}

#[derive(Clone)]
pub(super) struct Partition {
    pieces: Vec<Planned>,
    promise: Promise,
    /// Whether the stored end values are those at the exact ends, rather than at the nearest `f64`s.
    stores_exact: [bool; 2],
    /// Divides the limit on conditioning; above 1 it gives more pieces and smaller rounding errors.
    strictness: f64,
    most_pieces: usize,
}

/// For each span, its series: one row of functions for each power.
pub(super) type Sample = Vec<Vec<Pair>>;

/// The functions' series to order 2 about one end of the domain: the exact end, or the `f64` nearest it.
///
/// A derivative that is not promised there gets its value at the margin, which has the right direction.
fn end_series(
    problem: &Problem,
    evaluator: &Evaluator,
    promise: &Promise,
    end: usize,
    exact: bool,
) -> Result<Vec<Series<Ball>>, Failure> {
    let t = evaluator.constant(problem.domain[end]);
    let rounded = t.like(t.to_f64());
    let mut series = known_series(
        evaluator,
        &problem.functions,
        if exact { &t } else { &rounded },
        promise.rough[end] - 1,
    )?;
    if !promise.holds_at(2, end) {
        let inside = known_series(evaluator, &problem.functions, &t.like(promise.edge(end)), 2)?;
        series.iter_mut().zip(inside).for_each(|(own, inside)| own.extend_from_slice(&inside[own.len()..]));
    }
    Ok(series)
}

impl Planned {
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

impl Partition {
    /// A piece for each segment that holds an `f64`.
    pub(super) fn new(problem: &Problem, promise: Promise, stores_exact: [bool; 2], strictness: f64) -> Self {
        let first_after = |place: &Exact| {
            let exact = place.to_ball(Ball::MOST_BITS);
            let nearest = exact.to_f64();
            if exact.sub(&exact.like(nearest)).to_f64() > COINCIDENT { nearest.next_up() } else { nearest }
        };
        let [start, end] = promise.domain;
        let breaks = problem.graph.breaks.iter().map(first_after).filter(|&t| start < t && t < end);
        let mut cuts: Vec<f64> = [start].into_iter().chain(breaks).chain([end]).collect();
        cuts.dedup();
        Self {
            pieces: cuts.windows(2).map(|ends| Planned::new(ends[0], ends[1], 0)).collect(),
            promise,
            stores_exact,
            strictness,
            most_pieces: limits::PIECES,
        }
    }

    /// The same pieces, which refuse to be halved, and ask for some room to spare.
    pub(super) fn undivided(&self) -> Self {
        Self { most_pieces: self.len(), strictness: ROOM_TO_SPARE * self.strictness, ..self.clone() }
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
        marks: &Marks,
    ) -> Result<Result<Sample, Cause>, Failure> {
        let (count, spans) = (problem.functions.len(), self.spans());
        let ends = [
            end_series(problem, evaluator, &self.promise, 0, self.stores_exact[0])?,
            end_series(problem, evaluator, &self.promise, 1, self.stores_exact[1])?,
        ];
        let mut sizes =
            [0, 1, 2].map(|order| least_size([spans[0].from, spans[spans.len() - 1].from], order));
        let mut grow = |rough: &Rough| {
            sizes = std::array::from_fn(|order| rough.sizes()[order].max(sizes[order]));
            sizes
        };
        let mut marks = marks.clone();
        for (end, span) in [spans[0], spans[spans.len() - 1]].into_iter().enumerate() {
            let rough = Rough::new(span, &ends[end]);
            grow(&rough);
            if self.promise.holds_at(2, end) {
                marks.push((span.centre, rough.functions.iter().map(|c| [c[0], c[1], c[2]]).collect()));
            }
        }

        let (mut sample, mut index) = (vec![pairs(&ends[0])], 0);
        while let Some(&piece) = self.pieces.get(index) {
            let order = if piece.holds_one_number() { 2 } else { ORDERS[piece.order] };
            let mut series = evaluator.about(
                &problem.functions,
                &evaluator.number(piece.span.centre),
                &evaluator.number(1.0).div(&evaluator.number(piece.span.scale)),
                order,
            );
            // A piece may hold just the branch point at a rough start, where derivatives are infinite.
            if piece.span.centre == self.promise.domain[0] {
                let unpromised =
                    series.iter_mut().flat_map(|series| series.iter_mut().skip(self.promise.rough[0]));
                unpromised.for_each(|term| *term = evaluator.number(0.0));
            }
            evaluator.machine.work.spend(8 * order * count);
            evaluator.machine.work.check()?;
            if !series.iter().all(|series| series[0].is_known()) {
                known_series(evaluator, &problem.functions, &evaluator.number(piece.span.centre), 0)?;
            }
            let rough = Rough::new(piece.span, &series);
            let (whole, own) = (grow(&rough), rough.sizes());
            let sizes = [0, 1, 2].map(|order| {
                self.promise.size(order, [piece.span.from, piece.to], [whole[order], own[order]])
            });
            let radii: Vec<Vec<f64>> =
                series.iter().map(|series| series.iter().map(Ball::radius).collect()).collect();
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
                    sample.push(pairs(&series));
                    index += 1;
                }
                Verdict::Raise(order) => self.pieces[index].order = order,
                Verdict::Halve if self.len() == self.most_pieces || piece.span.scale > 1e140 => {
                    return Ok(Err(Cause::TooManyPieces));
                }
                Verdict::Halve => {
                    let (middle, order) = (piece.span.centre, piece.order.saturating_sub(1));
                    self.pieces.splice(
                        index..=index,
                        [Planned::new(piece.span.from, middle, order), Planned::new(middle, piece.to, order)],
                    );
                }
            }
        }
        sample.push(pairs(&ends[1]));
        Ok(Ok(sample))
    }

    fn judge(&self, piece: &Planned, rough: &Rough, sizes: [f64; 3], marks: &Marks) -> Verdict {
        let (scale, order) = (piece.span.scale, ORDERS[piece.order]);
        // Rounding errors grow with the power: its variable is rounded, and it passes through more steps.
        let rounding = Rough::load(&rough.functions, 0, sizes, |k, order| {
            power_weight(k, order, scale) * (1 + k.saturating_sub(order)) as f64 * f64::EPSILON
        });
        if rounding * self.strictness > ROUNDING {
            return Verdict::Halve;
        }
        let tail = |from: usize| {
            Rough::load(&rough.functions, from, sizes, |k, order| power_weight(k, order, scale))
        };
        let (last, earlier) = (tail(order - 3), tail(order / 2 - 1));
        // A break belongs to the piece on its right.
        let last_t = if piece.to == self.promise.domain[1] { piece.to } else { piece.to.next_down() };
        let missed = || {
            marks
                .iter()
                .any(|(t, jets)| (piece.span.from..=last_t).contains(t) && !rough.agrees(*t, jets, sizes))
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
