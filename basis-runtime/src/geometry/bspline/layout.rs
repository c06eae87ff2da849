//! A spline space's breaks and joins: their checks, and the chain of B-splines that they make.

use alloc::{vec, vec::Vec};
use core::ops::{Range, RangeInclusive};

use super::derived::Derived;
use super::recurrence::{Span, extract, join_level};
use crate::basis::{Error, Functions, SpanFault};
use crate::geometry::chain::{Chain, Ends, Extraction};

/// Beyond these, second derivatives come near the limits of `f64`.
const LENGTHS: RangeInclusive<f64> = 1e-100..=1e100;
/// B-splines that may be off by more than this are refused.
const MOST_ERROR: f64 = 1e-10;
/// A coefficient may be negative by this much, beside its estimated error, and still count as zero.
const ROUNDING: f64 = 1e-13;
/// How many times its estimated error a coefficient may be negative by. A chosen margin, since the estimate is rough.
const ERROR_MARGIN: f64 = 100.0;
/// Errors are estimated by solving again with perturbed inputs, this many times. One trial could miss an error by luck.
const TRIALS: usize = 2;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Layout {
    pub breaks: Vec<f64>,
    /// For each break. The first and the last are equal, and −1 unless the space is periodic.
    pub smoothness: Vec<i32>,
    pub is_periodic: bool,
    /// How many spans at each end lie outside the domain, and only shape the B-splines within it.
    pub margins: [usize; 2],
    /// How many B-splines at each end are zero all over the domain. A knot that is repeated at an unclamped end makes them.
    pub idle: [usize; 2],
}

/// What a layout makes with a basis for each span.
#[derive(Clone, Debug)]
pub(super) struct Built {
    pub chain: Chain,
    pub dimension: usize,
    /// The steps from each Greville abscissa to the next. Every span has room for one fewer than the most functions that
    /// any basis has. The error is a span whose functions cannot make `t`.
    pub greville_steps: Result<Vec<f64>, usize>,
}

pub(super) fn span_error(breaks: &[f64], span: usize, fault: SpanFault) -> Error {
    Error::Span { span, ends: [breaks[span], breaks[span + 1]], fault }
}

pub(super) fn check_breaks(breaks: &[f64]) -> Result<(), Error> {
    Error::check_least("breaks", 2, breaks.len())?;
    Error::check_finite("break", breaks)?;
    for (span, pair) in breaks.windows(2).enumerate() {
        if pair[1] <= pair[0] {
            return Err(span_error(breaks, span, SpanFault::Order));
        } else if !LENGTHS.contains(&(pair[1] - pair[0])) {
            return Err(span_error(breaks, span, SpanFault::Length));
        }
    }
    Ok(())
}

impl Layout {
    /// `joins` has one smoothness for all, or one for each inner break and then, if it is periodic, for the last.
    pub fn new(breaks: Vec<f64>, joins: &[i32], is_periodic: bool) -> Result<Self, Error> {
        check_breaks(&breaks)?;
        let count = breaks.len() - 2 + usize::from(is_periodic);
        let mut smoothness = vec![-1; breaks.len()];
        if let [all] = joins {
            smoothness[1..=count].fill(*all);
        } else {
            Error::check_count("orders of smoothness", count, joins.len())?;
            smoothness[1..=count].copy_from_slice(joins);
        }
        smoothness[0] = smoothness[breaks.len() - 1];
        Ok(Self { breaks, smoothness, is_periodic, margins: [0, 0], idle: [0, 0] })
    }

    pub fn span_count(&self) -> usize {
        self.breaks.len() - 1
    }

    /// The spans of the domain.
    pub fn inside(&self) -> Range<usize> {
        self.margins[0]..self.span_count() - self.margins[1]
    }

    /// The smoothness in the form that [`new`](Self::new) takes, at the ends of `spans`.
    pub fn joins(&self, spans: Range<usize>) -> &[i32] {
        &self.smoothness[spans.start + 1..spans.end + usize::from(self.is_periodic)]
    }

    /// Lowers each smoothness to what the bases on both sides allow.
    pub fn lower_smoothness(&mut self, derived: &[Derived], choices: &[u32]) {
        let spans = self.span_count();
        for (index, smoothness) in self.smoothness.iter_mut().enumerate() {
            let [before, after] =
                [index + spans - 1, index].map(|span| &derived[choices[span % spans] as usize]);
            *smoothness = before.most_smoothness(1).min(after.most_smoothness(0)).min(*smoothness);
        }
    }

    fn check_join(&self, span: usize, side: usize, derived: &Derived) -> Result<(), SpanFault> {
        let (asked, degree) = (self.smoothness[span + side], derived.count as i32 - 1);
        if !(-1..=degree).contains(&asked) {
            Err(SpanFault::Smoothness { asked, most: degree })
        } else if asked > derived.most_smoothness(side) {
            Err(SpanFault::NotBernstein { asked, most: derived.most_smoothness(side) })
        } else {
            Ok(())
        }
    }

    /// `derived` belongs to `bases`, and `choices` picks from both for each span.
    pub fn build(&self, bases: Vec<Functions>, derived: &[Derived], choices: &[u32]) -> Result<Built, Error> {
        let of = |span: usize| &derived[choices[span] as usize];
        for span in 0..self.span_count() {
            let checks = self.check_join(span, 0, of(span)).and(self.check_join(span, 1, of(span)));
            checks.map_err(|fault| span_error(&self.breaks, span, fault))?;
        }
        // How many B-splines start with each span.
        let new_on: Vec<usize> = (0..self.span_count())
            .map(|span| (of(span).count as i32 - 1 - self.smoothness[span]) as usize)
            .collect();
        let period: usize = new_on.iter().sum();
        Error::check_least("B-splines", 1, period)?;
        let widest = derived.iter().map(|derived| derived.count).fold(1, usize::max);
        let (order, inside) = self.unrolled(&new_on, widest);

        let spans = self.spans(&order, derived, choices);
        let (mut extraction, steps) = solve(&spans);
        let errors = self.estimate_errors(&extraction, &order, derived, choices);
        for span in inside.clone() {
            accept(&mut extraction, span, errors[span])
                .map_err(|fault| span_error(&self.breaks, order[span], fault))?;
        }

        let steps_of_a_span = steps.len() / spans.len();
        let greville_steps = match spans.iter().position(|span| span.derived.depth < 2) {
            Some(span) => Err(order[span]),
            None => Ok(steps[inside.start * steps_of_a_span..inside.end * steps_of_a_span].to_vec()),
        };
        let own = self.inside();
        let least_smoothness =
            self.joins(own.clone()).iter().map(|&smoothness| smoothness.max(0) as usize).min();
        let chain = Chain::extracted(
            bases,
            choices[own.clone()].to_vec(),
            self.breaks[own.start..=own.end].to_vec(),
            if self.is_periodic { Ends::Closed } else { Ends::Plain },
            least_smoothness.unwrap_or(usize::MAX),
            crop(extraction, inside, self.idle[0]),
        );
        Ok(Built {
            dimension: if self.is_periodic { period } else { chain.extended_count() + self.idle[1] },
            chain,
            greville_steps,
        })
    }

    /// For each span of `order`, how far its coefficients move when the inputs are perturbed by their likely errors.
    fn estimate_errors(
        &self,
        extraction: &Extraction,
        order: &[usize],
        derived: &[Derived],
        choices: &[u32],
    ) -> Vec<f64> {
        let mut errors = vec![0.0; order.len()];
        if derived.iter().all(Derived::is_polynomial) {
            return errors;
        }
        let mut state = 0;
        for _ in 0..TRIALS {
            let perturbed: Vec<Derived> =
                derived.iter().map(|derived| derived.perturbed(&mut state)).collect();
            let (other, _) = solve(&self.spans(order, &perturbed, choices));
            for (span, error) in errors.iter_mut().enumerate() {
                *error = distance(extraction, &other, span).max(*error);
            }
        }
        errors
    }

    /// The spans of a clamped space that has the same B-splines on the domain, and which of them make the domain.
    fn unrolled(&self, new_on: &[usize], widest: usize) -> (Vec<usize>, Range<usize>) {
        let all = 0..self.span_count();
        if !self.is_periodic {
            return (all.collect(), self.inside());
        }
        // The loop is cut open, and continued at both ends by repeating its spans. A clamped end changes only as many
        // B-splines as one span has, so the margins go on until well over that many have started. One span more is for
        // the join that closes the loop.
        let margin = |spans: &mut dyn Iterator<Item = usize>| {
            let mut margin = Vec::from_iter(spans.next());
            let mut passed = 0;
            while let Some(span) = spans.next().filter(|_| passed <= 2 * widest) {
                margin.push(span);
                passed += new_on[span];
            }
            margin
        };
        let before = margin(&mut all.clone().rev().cycle());
        let after = margin(&mut all.clone().cycle());
        let inside = before.len()..before.len() + all.end;
        (before.into_iter().rev().chain(all).chain(after).collect(), inside)
    }

    fn spans<'a>(&self, order: &[usize], derived: &'a [Derived], choices: &[u32]) -> Vec<Span<'a>> {
        let span = |(position, &span): (usize, &usize)| Span {
            derived: &derived[choices[span] as usize],
            length: self.breaks[span + 1] - self.breaks[span],
            smoothness: if position == 0 { -1 } else { self.smoothness[span] },
        };
        order.iter().enumerate().map(span).collect()
    }
}

/// [`extract`], where B-splines that need not sum to 1 are scaled to a largest coefficient of 1.
fn solve(spans: &[Span]) -> (Extraction, Vec<f64>) {
    let (mut extraction, steps) = extract(spans);
    if (1..spans.len()).any(|span| join_level(spans, span) == Some(0) && spans[span].smoothness > 0) {
        let Extraction { firsts, stride, parts, numbers } = &mut extraction;
        let mut largest = vec![f64::MIN_POSITIVE; firsts[spans.len() - 1] + *stride];
        let owner = |entry: usize| firsts[entry / (*stride * *stride)] + entry / *stride % *stride;
        for (entry, own) in numbers.chunks(*parts).enumerate() {
            largest[owner(entry)] = own[0].abs().max(largest[owner(entry)]);
        }
        for (entry, own) in numbers.chunks_mut(*parts).enumerate() {
            own.iter_mut().for_each(|part| *part /= largest[owner(entry)]);
        }
    }
    (extraction, steps)
}

fn distance(one: &Extraction, other: &Extraction, span: usize) -> f64 {
    let differences = one
        .positions(span..span + 1)
        .step_by(one.parts)
        .map(|at| (one.numbers[at] - other.numbers[at]).abs());
    differences
        .map(|difference| if difference.is_nan() { f64::INFINITY } else { difference })
        .fold(0.0, f64::max)
}

/// Checks one span's B-splines, which may be off by `error`, and rounds what is only just negative to zero.
fn accept(extraction: &mut Extraction, span: usize, error: f64) -> Result<(), SpanFault> {
    let positions = extraction.positions(span..span + 1);
    for entry in extraction.numbers[positions].chunks_mut(extraction.parts) {
        if !entry.iter().sum::<f64>().is_finite() || entry[0] < -(ROUNDING + ERROR_MARGIN * error) {
            return Err(SpanFault::NoBSplines);
        }
        entry[0] = entry[0].max(0.0);
    }
    if error <= MOST_ERROR { Ok(()) } else { Err(SpanFault::Inaccurate { error }) }
}

/// The matrices of some spans, whose first B-spline gets the index `first`.
fn crop(mut extraction: Extraction, spans: Range<usize>, first: usize) -> Extraction {
    let kept = extraction.positions(spans.clone());
    extraction.numbers.truncate(kept.end);
    extraction.numbers.drain(..kept.start);
    extraction.firsts = extraction.firsts[spans.clone()]
        .iter()
        .map(|own| first + own - extraction.firsts[spans.start])
        .collect();
    extraction
}
