//! The polynomial and the remainder of a model that varies.

use std::cell::OnceCell;

use super::{Space, sliver_power};
use crate::number::pair::{Pair, abs};
use crate::number::{Ball, Interval, Number, Precise, SLACK};

/// An exact coefficient: its ball if it was made from one, and otherwise its pair.
#[derive(Clone)]
pub(super) struct Coefficient {
    pub key: usize,
    pub value: Pair,
    ball: OnceCell<Box<Ball>>,
    /// Bounds on its size, and on the sum of its size and those of the terms after it.
    pub size: f64,
    pub rest: f64,
    /// One more than the highest key of this term and those before it.
    pub end: usize,
}

impl Coefficient {
    pub(super) fn from_pair(key: usize, value: Pair) -> Self {
        Self { key, value, ball: OnceCell::new(), size: abs(value[0]) * SLACK, rest: 0.0, end: 0 }
    }

    /// The ball's midpoint.
    pub(super) fn from_ball(key: usize, ball: &Ball) -> Self {
        let centre = ball.centre();
        Self {
            key,
            value: centre.to_pair(),
            size: centre.magnitude(),
            ball: Box::new(centre).into(),
            rest: 0.0,
            end: 0,
        }
    }

    pub(super) fn ball(&self, bits: u32) -> &Ball {
        self.ball.get_or_init(|| Box::new(Ball::from_pair(self.value, bits)))
    }

    pub(super) fn has_ball(&self) -> bool {
        self.ball.get().is_some()
    }

    pub(super) fn neg(&self) -> Self {
        let ball = self.ball.get().map_or_else(OnceCell::new, |ball| Box::new(ball.neg()).into());
        Self { value: [-self.value[0], -self.value[1]], ball, ..*self }
    }
}

/// x^shift·(Σ terms ± error·x^depth), where x is the degenerate variable. Without one, both powers are zero.
#[derive(Clone)]
pub(super) struct Series {
    /// Roughly from the largest down.
    pub terms: Vec<Coefficient>,
    /// A bound on the sum of the terms' sizes.
    pub norm: f64,
    /// One more than the highest key.
    pub end: usize,
    pub error: f64,
    pub shift: i32,
    pub depth: i32,
    /// A lower bound on the size of what is in brackets.
    pub clearance: OnceCell<f64>,
}

impl Series {
    pub(super) fn new(terms: Vec<Coefficient>, error: f64, shift: i32, depth: i32) -> Self {
        let mut sorted = by_size(terms);
        let terms = &mut sorted[..];
        let count = terms.len();
        let mut norm = 0.0;
        let mut end = 0;
        let mut index = 0;
        // One loop does both: `rest` is summed from the back, and `end` grows from the front.
        while index < count {
            norm += terms[count - 1 - index].size;
            terms[count - 1 - index].rest = norm * SLACK;
            if terms[index].key >= end {
                end = terms[index].key + 1;
            }
            terms[index].end = end;
            index += 1;
        }
        Self { terms: sorted, norm: norm * SLACK, end, error, shift, depth, clearance: OnceCell::new() }
    }

    pub(super) fn constant(ball: &Ball) -> Self {
        let term = Coefficient::from_ball(0, ball);
        Self::new(if term.size == 0.0 { Vec::new() } else { vec![term] }, ball.radius(), 0, 0)
    }

    /// Like [`Self::new`], but takes powers of the degenerate variable out of the brackets.
    ///
    /// While the terms without that variable cannot be told from zero, they join the error, and `shift` rises by one.
    pub(super) fn leading(
        space: &Space,
        mut terms: Vec<Coefficient>,
        mut error: f64,
        mut shift: i32,
        mut depth: i32,
    ) -> Self {
        let layer = space.layer();
        while depth > 0 {
            let lowest = terms.iter().filter(|term| term.key < layer);
            let dust = lowest.map(|term| term.size).sum::<f64>() * sliver_power(-depth) * SLACK;
            if dust > 2.0 * error {
                break;
            }
            terms.retain(|term| term.key >= layer);
            terms.iter_mut().for_each(|term| term.key -= layer);
            error = (error + dust) * SLACK;
            shift += 1;
            depth -= 1;
        }
        Self::new(terms, error, shift, depth)
    }

    pub(super) fn same_as(&self, other: &Self, bits: u32) -> bool {
        let outline =
            |series: &Self| (series.norm, series.error, series.shift, series.depth, series.terms.len());
        let is_same = |(a, b): (&Coefficient, &Coefficient)| {
            (a.key, a.value) == (b.key, b.value)
                && (!a.has_ball() && !b.has_ball() || a.ball(bits).same_as(b.ball(bits)))
        };
        outline(self) == outline(other) && self.terms.iter().zip(&other.terms).all(is_same)
    }

    pub(super) fn constant_term(&self) -> Option<&Coefficient> {
        self.terms.iter().find(|term| term.key == 0)
    }

    /// A bound on how far the terms move what is in brackets from the constant one.
    pub(super) fn variation(&self) -> f64 {
        self.terms.iter().filter(|term| term.key > 0).map(|term| term.size).sum::<f64>() * SLACK
    }

    /// An enclosure of what is in brackets, from the sizes of the terms alone.
    pub(super) fn range(&self) -> Interval {
        let [centre, low] = self.constant_term().map_or([0.0; 2], |term| term.value);
        Interval::point(centre).widen((self.variation() + self.error + abs(low)) * SLACK)
    }

    /// Adds to each variable's entry the fraction of the terms in which it stands.
    pub(super) fn blame(&self, space: &Space, fractions: &mut [f64]) {
        for (variable, fraction) in fractions.iter_mut().enumerate() {
            let moving = self.terms.iter().filter(|term| space.exponent(term.key, variable) > 0);
            *fraction += moving.map(|term| term.size).sum::<f64>() / (self.norm + self.error);
        }
    }
}

/// Sorts the largest terms first, by a counting sort on the binary exponent in steps of four. Only speed depends on the order.
///
/// Each term's `end` serves as scratch: it holds first its exponent, then its class, and then its new place.
fn by_size(mut terms: Vec<Coefficient>) -> Vec<Coefficient> {
    const CLASSES: usize = 64;
    // This drops the 52 bits of the fraction, and the exponent's lowest two.
    let exponent = |term: &Coefficient| (term.size.to_bits() >> 54) as usize;
    let count = terms.len();
    let list = &mut terms[..];
    let mut top = 0;
    let mut is_sorted = true;
    let mut index = 0;
    while index < count {
        list[index].end = exponent(&list[index]);
        is_sorted &= index == 0 || list[index].end <= list[index - 1].end + 1;
        top = if list[index].end > top { list[index].end } else { top };
        index += 1;
    }
    if is_sorted {
        return terms;
    }
    let mut starts = [0; CLASSES + 1];
    for term in &mut *list {
        term.end = if top - term.end < CLASSES { top - term.end } else { CLASSES - 1 };
        starts[term.end + 1] += 1;
    }
    index = 0;
    while index < CLASSES {
        starts[index + 1] += starts[index];
        index += 1;
    }
    for term in &mut *list {
        starts[term.end] += 1;
        term.end = starts[term.end] - 1;
    }
    index = 0;
    while index < count {
        match list[index].end {
            place if place == index => index += 1,
            place => list.swap(index, place),
        }
    }
    terms
}
