//! Piecewise polynomials that follow some formulas, for geometry. No certificate covers them.
//!
//! A piece has the Taylor series about its centre, and is halved until that converges and meets the formulas.

use alloc::{borrow::Cow, vec, vec::Vec};

use super::jet::TERMS;
use super::{Formulas, Jet, MOST_FUNCTIONS};
use crate::kernel::polynomials::economise::economise;
use crate::kernel::polynomials::{Orders, Piece, Polynomials};
use crate::kernel::table::TRUNCATION;

// These numbers are tuned choices.

/// Breaks and narrow features are looked for at so many steps along the domain, and the functions' size at fewer.
const STEPS: usize = 128;
const STEPS_FOR_SIZE: usize = 8;
/// For each order, how much larger than the functions the terms of a sum may be together.
const MOST_CANCELLATION: [f64; 3] = [4.0, 16.0, 16.0];
/// Beside a branch point, halving stops at these limits. A second derivative takes the square of the scale.
const MOST_PIECES: usize = 1024;
const LARGEST_SCALE: f64 = 1e140;
/// As a fraction of the domain.
const NARROWEST_PEAK: f64 = 1e-12;

/// A piece, and for each order a row of functions for each power.
struct Fitted {
    piece: Piece,
    rows: [Vec<f64>; 3],
    /// What the error of each order is relative to.
    sizes: [f64; 3],
}

impl Formulas {
    pub(crate) fn polynomials(&self) -> Orders {
        let shape = &self.outline().shape;
        let (sizes, mut fitted) = (self.sizes(), Vec::new());
        let mut waiting: Vec<[f64; 2]> = self.cuts().array_windows().rev().copied().collect();
        while let Some([from, to]) = waiting.pop() {
            let (piece, is_good) = self.on_piece([from, to], sizes);
            let Piece { centre, scale, .. } = piece.piece;
            if is_good
                || centre == from
                || scale > LARGEST_SCALE
                || fitted.len() + waiting.len() >= MOST_PIECES
            {
                fitted.push(piece);
            } else {
                waiting.extend([[centre, to], [from, centre]]);
            }
        }
        let pieces: Vec<Piece> = fitted.iter().map(|own| own.piece).collect();
        Orders([0, 1, 2].map(|order| {
            let rows = Cow::Owned(self.shortened(&fitted, order));
            Polynomials::new(shape, order, false, Cow::Owned(pieces.clone()), rows)
        }))
    }

    fn at_step(&self, step: usize, steps: usize) -> f64 {
        let [start, end] = self.outline().shape.domain;
        if step == steps { end } else { start + (end - start) * step as f64 / steps as f64 }
    }

    fn row(&self, order: usize, t: f64) -> [f64; MOST_FUNCTIONS] {
        let mut row = [0.0; MOST_FUNCTIONS];
        self.derivative_into(order, t, &mut row[..self.outline().shape.count]);
        row
    }

    fn sizes(&self) -> [f64; 3] {
        let [start, end] = self.outline().shape.domain;
        [0, 1, 2].map(|order| {
            let values =
                (1..STEPS_FOR_SIZE).flat_map(|step| self.row(order, self.at_step(step, STEPS_FOR_SIZE)));
            values.fold((0..order).fold(1.0, |size, _| size / (end - start)), |size, value| {
                value.abs().max(size)
            })
        })
    }

    /// The ends of the domain, and between them the first `f64` of each new branch.
    fn cuts(&self) -> Vec<f64> {
        let [start, end] = self.outline().shape.domain;
        let mut cuts = vec![start];
        let steps = (0..STEPS).rev().filter(|_| self.outline().has_breaks);
        let mut waiting: Vec<[f64; 2]> =
            steps.map(|step| [step, step + 1].map(|at| self.at_step(at, STEPS))).collect();
        while let Some([from, to]) = waiting.pop() {
            let middle = f64::midpoint(from, to);
            if self.branches(from) == self.branches(to) || cuts.len() >= MOST_PIECES {
                continue;
            } else if from < middle && middle < to {
                waiting.extend([[middle, to], [from, middle]]);
            } else if to < end {
                cuts.push(to);
            }
        }
        cuts.push(end);
        cuts
    }

    /// The series on an interval, and whether it will do.
    fn on_piece(&self, [from, to]: [f64; 2], whole_sizes: [f64; 3]) -> (Fitted, bool) {
        let (outline, count) = (self.outline(), self.outline().shape.count);
        let centre = if to == from.next_up() { from } else { f64::midpoint(from, to) };
        let piece = Piece { from, centre, scale: 1.0 / (centre - from).max(to - centre) };
        let mut jets = vec![Jet::from(0.0); count];
        self.code().series(&self.constants, Jet::variable(centre, 1.0 / piece.scale, TERMS), &mut jets);
        let powers = jets.iter().map(|jet| jet.length).fold(4, usize::max).next_multiple_of(2);

        let mut rows: Vec<f64> =
            (0..powers).flat_map(|power| jets.iter().map(move |jet| jet.terms[power])).collect();
        let is_wide = to - from > NARROWEST_PEAK * (outline.shape.domain[1] - outline.shape.domain[0]);
        let (mut sizes, mut is_good) = (whole_sizes, !(is_wide && jets.iter().any(|jet| jet.may_hide_peak)));
        let rows = [0, 1, 2].map(|order| {
            sizes[order] = rows[..count].iter().fold(sizes[order], |size, value| value.abs().max(size));
            let is_below = |first: usize, most: f64| {
                let sum = |function: usize| {
                    rows.iter().skip(first * count + function).step_by(count).map(|c| c.abs()).sum()
                };
                (0..count).map(sum).all(|sum: f64| sum <= most * sizes[order])
            };
            let is_promised = outline.reach[order][0] < to && from < outline.reach[order][1];
            is_good &=
                !is_promised || is_below(TERMS - 4, f64::EPSILON) && is_below(0, MOST_CANCELLATION[order]);
            let slope = |index: usize| {
                rows.get(index + count).map_or(0.0, |c| c * (index / count + 1) as f64 * piece.scale)
            };
            let next = (0..rows.len()).map(slope).collect();
            core::mem::replace(&mut rows, next)
        });
        let mut fitted = Fitted { piece, rows, sizes };
        is_good = is_good && (powers < TERMS || self.meets(&fitted, to));
        fitted.rows.iter_mut().flatten().filter(|term| !term.is_finite()).for_each(|term| *term = 0.0);
        (fitted, is_good)
    }

    /// A series can seem to converge where a narrow feature's terms underflow, so its values are compared too.
    fn meets(&self, Fitted { piece, rows, sizes }: &Fitted, to: f64) -> bool {
        let count = self.outline().shape.count;
        let allowed = (2.0 * self.outline().error + 16.0) * f64::EPSILON * sizes[0];
        let steps = (1..STEPS).map(|step| self.at_step(step, STEPS)).filter(|t| (piece.from..to).contains(t));
        steps.chain([piece.from.next_up(), to.next_down()]).all(|t| {
            let (x, mut sums) = ((t - piece.centre) * piece.scale, [0.0; MOST_FUNCTIONS]);
            for row in rows[0].chunks_exact(count).rev() {
                sums.iter_mut().zip(row).for_each(|(sum, term)| *sum = *sum * x + term);
            }
            sums.iter().zip(self.row(0, t)).all(|(sum, value)| (sum - value).abs() <= allowed)
        })
    }

    /// The rows of one order as [`Polynomials`] has them, at the lowest degree that serves every piece.
    fn shortened(&self, fitted: &[Fitted], order: usize) -> Vec<f64> {
        let shape = &self.outline().shape;
        let shorten = |own: &Fitted| {
            let mut short = own.rows[order].clone();
            let tolerance = TRUNCATION[order] * f64::EPSILON * own.sizes[order];
            let powers = economise(&own.rows[order], shape.count, tolerance, &mut short);
            short.truncate(powers * shape.count);
            short
        };
        let shortened: Vec<Vec<f64>> = fitted.iter().map(shorten).collect();
        let length = shortened.iter().map(Vec::len).fold(0, usize::max);
        let ends =
            shape.domain.into_iter().flat_map(|end| self.row(order, end).into_iter().take(shape.count));
        let padded = |rows: Vec<f64>| rows.into_iter().chain(core::iter::repeat(0.0)).take(length);
        ends.chain(shortened.into_iter().flat_map(padded)).collect()
    }
}
