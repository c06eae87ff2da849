//! The pieces of the domain, and the functions' power series on each at one parameter point.
//!
//! A piece is halved until its series converges, is short, and can be summed in `f64` without rounding
//! taking too much of the error budget.

use basis_runtime::__compiler::least_size;
use basis_runtime::__v1::Piece;

use super::Cause;
use super::axes::scale_for;
use super::chebyshev::to_chebyshev;
use super::checkpoint::Marks;
use super::cost::{PlainSeries, chebyshev_weight, cost, power_weight};
use super::tuning::partition::{
    DEGREES, LARGEST_SCALE, MANY_PIECES, MOST_CUTTING_COST, MOST_NOISE_COST, MOST_POWERS, MOST_ROUNDING_COST,
    MOST_TAIL_COST, ROOM_TO_SPARE,
};
use crate::common::limits;
use crate::evaluate::{Evaluator, Series};
use crate::graph::COINCIDENT;
use crate::number::pair::Pair;
use crate::number::{Ball, Exact, Number, Precise};
use crate::problem::Problem;
use crate::problem::promise::Promise;
use crate::solve::Failure;
use crate::solve::system::known_series;

#[derive(Clone, Copy)]
struct Planned {
    section: Piece,
    to: f64,
    /// An index into [`DEGREES`].
    level: usize,
}

#[derive(Clone)]
pub(super) struct Partition {
    pieces: Vec<Planned>,
    promise: Promise,
    /// Whether the stored end values are those at the exact ends, rather than at the nearest `f64`s.
    stores_exact: [bool; 2],
    /// Multiplies the estimate of rounding. Above 1 it gives more pieces and smaller rounding errors.
    strictness: f64,
    most_pieces: usize,
    /// Pieces on which a series looks converged at the centre, but has been found to miss the functions.
    missed: Vec<Piece>,
}

/// For each section, its series: one row of functions for each power.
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
        promise.singular_from[end] - 1,
    )?;
    if !promise.holds_at(2, end) {
        let inside = known_series(evaluator, &problem.functions, &t.like(promise.edge(end)), 2)?;
        series.iter_mut().zip(inside).for_each(|(own, inside)| own.extend_from_slice(&inside[own.len()..]));
    }
    Ok(series)
}

impl Planned {
    fn new(from: f64, to: f64, level: usize) -> Self {
        let centre = if to == from.next_up() { from } else { f64::midpoint(from, to) };
        let half = (centre - from).max(to - centre);
        Self { section: Piece { from, centre, scale: scale_for(half) }, to, level }
    }

    fn holds_one_number(&self) -> bool {
        self.to == self.section.from.next_up()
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
            missed: Vec::new(),
        }
    }

    pub(super) fn halving(self, missed: &[Piece]) -> Self {
        Self { missed: missed.to_vec(), ..self }
    }

    /// The same pieces, for a trial of whether they are enough: sampling fails where it would halve one.
    pub(super) fn undivided(&self) -> Self {
        Self { most_pieces: self.len(), strictness: ROOM_TO_SPARE * self.strictness, ..self.clone() }
    }

    pub(super) fn len(&self) -> usize {
        self.pieces.len()
    }

    /// The pieces, between the two ends of the domain.
    pub(super) fn sections(&self) -> Vec<Piece> {
        let end = |t: f64| Piece { from: t, centre: t, scale: 1.0 };
        let pieces = self.pieces.iter().map(|piece| piece.section);
        [end(self.pieces[0].section.from)]
            .into_iter()
            .chain(pieces)
            .chain([end(self.pieces[self.len() - 1].to)])
            .collect()
    }

    /// The series on every section, after halving the pieces that need it here.
    ///
    /// The outer error is for the solver, which may try a higher precision. The inner one ends the fit.
    pub(super) fn sample(
        &mut self,
        problem: &Problem,
        evaluator: &Evaluator,
        marks: &Marks,
    ) -> Result<Result<Sample, Cause>, Failure> {
        let sections = self.sections();
        let end_sections = [sections[0], sections[sections.len() - 1]];
        let ends = [
            end_series(problem, evaluator, &self.promise, 0, self.stores_exact[0])?,
            end_series(problem, evaluator, &self.promise, 1, self.stores_exact[1])?,
        ];
        // For each order, the largest derivative seen so far. It stands in for M.
        let mut largest = [0, 1, 2].map(|order| least_size(end_sections.map(|section| section.from), order));
        let mut update_largest = |sizes: [f64; 3]| {
            largest = std::array::from_fn(|order| sizes[order].max(largest[order]));
            largest
        };
        let mut marks = marks.clone();
        for (end, section) in end_sections.into_iter().enumerate() {
            let plain = PlainSeries::new(section, &ends[end]);
            update_largest(plain.sizes());
            if self.promise.holds_at(2, end) && !(end == 1 && problem.jumps_at_end) {
                marks.push((section.centre, plain.functions.iter().map(|c| [c[0], c[1], c[2]]).collect()));
            }
        }

        let mut sample = vec![pairs(&ends[0])];
        let mut index = 0;
        while let Some(&piece) = self.pieces.get(index) {
            let series = self.series_on(&piece, problem, evaluator)?;
            let plain = PlainSeries::new(piece.section, &series);
            let own = plain.sizes();
            let whole = update_largest(own);
            let sizes = [0, 1, 2].map(|order| {
                self.promise.widening
                    * self.promise.size(order, [piece.section.from, piece.to], [whole[order], own[order]])
            });
            let radii: Vec<Vec<f64>> =
                series.iter().map(|series| series.iter().map(Ball::radius).collect()).collect();
            let weight = |k, order| power_weight(k, order, piece.section.scale);
            match self.judge(&piece, &plain, sizes, &marks) {
                PieceVerdict::Accept => {
                    if cost(&radii, 0, sizes, weight) > MOST_NOISE_COST {
                        return Err(Failure::Imprecise);
                    }
                    sample.push(pairs(&series));
                    index += 1;
                }
                PieceVerdict::Raise(level) => self.pieces[index].level = level,
                PieceVerdict::Halve
                    if self.len() == self.most_pieces || piece.section.scale > LARGEST_SCALE =>
                {
                    return Ok(Err(Cause::TooManyPieces));
                }
                PieceVerdict::Halve => {
                    let middle = piece.section.centre;
                    let level = piece.level.saturating_sub(1);
                    let halves = [
                        Planned::new(piece.section.from, middle, level),
                        Planned::new(middle, piece.to, level),
                    ];
                    self.pieces.splice(index..=index, halves);
                }
            }
        }
        sample.push(pairs(&ends[1]));
        Ok(Ok(sample))
    }

    /// Each function's Taylor series about the centre of a piece, in the piece's variable.
    fn series_on(
        &self,
        piece: &Planned,
        problem: &Problem,
        evaluator: &Evaluator,
    ) -> Result<Vec<Series<Ball>>, Failure> {
        let degree = if piece.holds_one_number() { 2 } else { DEGREES[piece.level] };
        // The `f64` nearest the start may lie before it, where the functions are not defined.
        let is_at_start = piece.section.centre == self.promise.domain[0];
        let centre = match is_at_start && self.stores_exact[0] {
            true => evaluator.constant(problem.domain[0]),
            false => evaluator.number(piece.section.centre),
        };
        let half = evaluator.number(1.0).div(&evaluator.number(piece.section.scale));
        let mut series = evaluator.about(&problem.functions, &centre, &half, degree);
        // A piece may hold just the branch point at a singular start, where derivatives are infinite.
        if is_at_start {
            let unpromised =
                series.iter_mut().flat_map(|series| series.iter_mut().skip(self.promise.singular_from[0]));
            unpromised.for_each(|term| *term = evaluator.number(0.0));
        }
        evaluator.machine.work.spend(8 * degree * problem.functions.len());
        evaluator.machine.work.check()?;
        if !series.iter().all(|series| series[0].is_known()) {
            // This is called only for its error, which says why a value is unknown.
            known_series(evaluator, &problem.functions, &centre, 0)?;
        }
        Ok(series)
    }

    fn judge(&self, piece: &Planned, plain: &PlainSeries, sizes: [f64; 3], marks: &Marks) -> PieceVerdict {
        if piece.holds_one_number() {
            return PieceVerdict::Accept;
        } else if self.missed.contains(&piece.section) {
            return PieceVerdict::Halve;
        }
        let (scale, degree) = (piece.section.scale, DEGREES[piece.level]);
        // Rounding errors grow with the power: its variable is rounded, and it passes through more steps.
        let rounding = cost(&plain.functions, 0, sizes, |k, order| {
            power_weight(k, order, scale) * (1 + k.saturating_sub(order)) as f64 * f64::EPSILON
        });
        if rounding * self.strictness > MOST_ROUNDING_COST {
            return PieceVerdict::Halve;
        }
        let tail =
            |from: usize| cost(&plain.functions, from, sizes, |k, order| power_weight(k, order, scale));
        let last = tail(degree - 3);
        if last > MOST_TAIL_COST {
            return self.raise_or_halve(piece, last, tail(degree / 2 - 1));
        }
        let is_long = degree >= MOST_POWERS && {
            let chebyshev: Vec<Vec<f64>> =
                plain.functions.iter().map(|series| to_chebyshev(series)).collect();
            let weight = |k, order| chebyshev_weight(k, order, scale);
            cost(&chebyshev, MOST_POWERS, sizes, weight) > MOST_CUTTING_COST
        };
        // A break belongs to the piece on its right.
        let last_t = if piece.to == self.promise.domain[1] { piece.to } else { piece.to.next_down() };
        let mut own_marks = marks.iter().filter(|(t, _)| (piece.section.from..=last_t).contains(t));
        if is_long || own_marks.any(|(t, jets)| !plain.agrees(*t, jets, sizes)) {
            PieceVerdict::Halve
        } else {
            PieceVerdict::Accept
        }
    }

    /// For a series that has not converged, given the costs of its last terms and of its whole second half.
    fn raise_or_halve(&self, piece: &Planned, last: f64, second_half: f64) -> PieceVerdict {
        let degree = DEGREES[piece.level];
        // Predicts the tail at a higher degree, if the terms go on falling at the same rate.
        let is_enough = |&level: &usize| {
            let steps = (DEGREES[level] - degree) as f64 / (degree / 2) as f64;
            last * libm::pow(last / second_half, steps) <= MOST_TAIL_COST
        };
        // They do so near a singularity. The terms of functions such as exp fall ever faster, and there the
        // prediction asks for too much.
        let is_trusted = self.len() > MANY_PIECES;
        let least_level_to_halve = if is_trusted { 1 } else { 2 };
        match (piece.level + 1..DEGREES.len()).find(is_enough) {
            Some(level) if is_trusted => PieceVerdict::Raise(level),
            None if piece.level >= least_level_to_halve => PieceVerdict::Halve,
            _ => PieceVerdict::Raise(piece.level + 1),
        }
    }
}

enum PieceVerdict {
    Accept,
    /// To this index into [`DEGREES`].
    Raise(usize),
    Halve,
}

/// One row of functions for each power. What cannot be told from 0 is exactly 0.
fn pairs(series: &[Series<Ball>]) -> Vec<Pair> {
    let pair = |value: &Ball| if value.is_nonzero() { value.to_pair() } else { [0.0; 2] };
    (0..series[0].len()).flat_map(|power| series.iter().map(move |series| pair(&series[power]))).collect()
}
