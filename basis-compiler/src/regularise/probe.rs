//! What is known while formulas are rewritten, and the samples from which that is guessed.
//!
//! Samples are taken at *generic* values of the parameters, which have no special relation to the formulas. What
//! vanishes there is likely to vanish for all values.

use std::collections::BTreeMap;

use crate::common::diagnostic::Diagnostic;
use crate::common::limits::Work;
use crate::evaluate::{Evaluator, FINE, Machine, Series};
use crate::graph::{Graph, Id};
use crate::number::{Ball, Bracket, Number, Precise, power_of_two};
use crate::problem::obligation::Obligation;
use crate::resolve::{formula, link, with_overflow};

/// The precision, in bits, of a cheap first look.
pub(super) const QUICK_BITS: u32 = 127;

/// For each parameter, the fraction of the way through its range.
pub(super) type Fractions = fn(usize) -> f64;

/// Two generic points. The digits are arbitrary, and only have to avoid special values such as 1/2.
pub(super) const GENERIC: [Fractions; 2] = [
    |index| (0.417_136 + 0.377_219 * index as f64).fract(),
    |index| (0.683_471 + 0.291_853 * index as f64).fract(),
];

pub(super) struct Regulariser {
    pub graph: Graph,
    pub errors: Vec<Diagnostic>,
    /// The ends of each parameter's range, for [`Regulariser::probe`].
    pub ranges: Vec<[Id; 2]>,
    pub work: Work,
    /// What the guesses so far have left to be proved.
    pub obligations: Vec<Obligation>,
    pub has_tie: bool,
    /// The smooth flows made so far for the segments of a flow with breaks, so that none is made twice.
    /// The key is the original flow, with the new one's start, initial values and slopes.
    pub continuations: BTreeMap<(usize, Vec<Id>), usize>,
}

impl Regulariser {
    pub(super) fn new(graph: Graph, ranges: Vec<[Id; 2]>) -> Self {
        Self {
            graph,
            errors: Vec::new(),
            ranges,
            work: Work::new(0),
            obligations: Vec::new(),
            has_tie: false,
            continuations: BTreeMap::new(),
        }
    }

    pub(super) fn link(&mut self, roots: &[Id]) {
        self.errors.extend(link(&mut self.graph, roots));
    }

    /// The errors so far, if there are any.
    pub(super) fn check(&self) -> Result<(), Vec<Diagnostic>> {
        let errors = with_overflow(self.errors.clone(), &self.graph);
        if errors.is_empty() { Ok(()) } else { Err(errors) }
    }

    /// The node for a formula in the spec language, in `x`, `a`, `b` and `c`.
    pub(super) fn formula(&mut self, text: &str, arguments: &[Id]) -> Id {
        formula(&mut self.graph, text, arguments)
    }

    /// Hands `task` an evaluator for `roots`, with the parameters at `fractions` of their ranges.
    pub(super) fn probe<T>(
        &mut self,
        roots: &[Id],
        fractions: Fractions,
        bits: u32,
        task: impl FnOnce(&Evaluator) -> T,
    ) -> T {
        self.link(&[roots, self.ranges.as_flattened()].concat());
        let machine = Machine::new(&self.graph, self.work.clone());
        let mut evaluator = Evaluator::new(&machine, bits, Vec::new());
        // A parameter is a tiny interval. So a result that is exactly zero is zero for all its values.
        let inside = |(index, ends): (usize, &[Id; 2])| {
            let [low, high] = ends.map(|end| evaluator.constant(end));
            let value = low.add(&high.sub(&low).times(fractions(index)));
            value.widen(value.magnitude() * power_of_two(-(bits as i32)))
        };
        evaluator.parameters = self.ranges.iter().enumerate().map(inside).collect();
        task(&evaluator)
    }

    /// The same in brackets, which tell the sign of a number of any size.
    pub(super) fn probe_signs<T>(
        &mut self,
        roots: &[Id],
        fractions: Fractions,
        bits: u32,
        task: impl FnOnce(&Evaluator<Bracket>) -> T,
    ) -> T {
        self.probe(roots, fractions, bits, |balls| {
            task(&Evaluator::in_brackets(balls.machine, bits, &balls.parameters))
        })
    }

    /// A constant's value at generic parameters.
    pub(super) fn number(&mut self, node: Id) -> Ball {
        self.probe(&[node], GENERIC[0], FINE, |evaluator| evaluator.constant(node))
    }

    /// The Taylor coefficients of `node` where `variable` is `place`, at generic parameters.
    pub(super) fn series_near(
        &mut self,
        node: Id,
        variable: Id,
        place: &Ball,
        order: usize,
    ) -> Series<Bracket> {
        self.probe_signs(&[node], GENERIC[0], FINE, |evaluator| {
            evaluator.series_near(node, variable, place, order)
        })
    }

    /// How many of the first `most` Taylor coefficients of `node` seem to vanish where `variable` is `place`.
    pub(super) fn order_of_zero(&mut self, node: Id, variable: Id, place: &Ball, most: usize) -> usize {
        let choices = if self.graph.has_parameters(&[node]) { &GENERIC[..] } else { &GENERIC[..1] };
        let count = |&fractions: &Fractions| {
            self.probe_signs(&[node], fractions, FINE, |evaluator| {
                let series = evaluator.series_near(node, variable, place, most - 1);
                series.iter().take_while(|term| term.is_noise()).count()
            })
        };
        choices.iter().map(count).min().unwrap_or(0)
    }

    /// As [`Self::order_of_zero`], but `None` if the next coefficient has no value, as at the zero of a root.
    pub(super) fn order_of_smooth_zero(
        &mut self,
        node: Id,
        variable: Id,
        place: &Ball,
        most: usize,
    ) -> Option<usize> {
        let order = self.order_of_zero(node, variable, place, most);
        (order == 0 || self.series_near(node, variable, place, order)[order].is_known()).then_some(order)
    }
}
