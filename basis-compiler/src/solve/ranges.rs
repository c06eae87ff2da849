//! The domain and the parameters' ranges as numbers.

use std::ops::Bound;

use super::{Point, Solver, undefined};
use crate::common::diagnostic::{Code, Diagnostic, Location, brief};
use crate::common::limits::PRECISIONS;
use crate::graph::Id;
use crate::number::{Ball, Number, Precise};
use crate::problem::promise::{MARGIN_EXPONENT, Promise, SMOOTH};

/// Limits on an interval: the size of its ends, its length, and its length as a fraction of that size. Beyond them,
/// powers of a piece's length overflow, or a piece holds too few `f64`s.
const LARGEST: f64 = 1e15;
const SHORTEST: f64 = 1e-15;
const LEAST_FRACTION: f64 = 1e-12;

#[derive(Clone)]
pub(crate) struct Ranges {
    pub exact_domain: [Ball; 2],
    /// The nearest `f64`s to the domain's ends.
    pub domain: [f64; 2],
    /// For each end of the domain, the lowest order of derivative that is not promised up to it.
    pub singular_from: [usize; 2],
    pub widening: f64,
    /// These and the ends are in the compiler's own variables, which differ from the user's for an unbounded range.
    pub defaults: Point,
    pub ends: Vec<[Ball; 2]>,
    /// The nearest `f64`s to the ends.
    pub rounded: Vec<[f64; 2]>,
    /// The defaults and the ranges as users give them.
    pub parameters: Vec<basis_runtime::Parameter>,
}

impl Ranges {
    pub(crate) fn new(solver: &Solver) -> Result<Self, Vec<Diagnostic>> {
        let problem = solver.problem;
        let evaluator = solver.evaluator(&[], PRECISIONS[PRECISIONS.len() - 1]);
        let value = |node: Id| {
            let value = evaluator.constant(node);
            if value.is_known() {
                Ok(value)
            } else {
                Err(undefined(&problem.graph, evaluator.constant_fault(node), 0.0, ""))
            }
        };
        let interval = |[low, high]: [Id; 2], location: Location, what: &str| {
            let ends = [value(low)?, value(high)?];
            let [low, high] = ends.each_ref().map(Ball::to_f64);
            let shown = format!("{what}, from {} to {},", brief(low, 15), brief(high, 15));
            let size = low.abs().max(high.abs());
            if low >= high {
                Err(Diagnostic::new(Code::Syntax, location, format!("{shown} must start below its end")))
            } else if size > LARGEST || high - low < SHORTEST.max(LEAST_FRACTION * size) {
                let error = Diagnostic::new(
                    Code::Limit,
                    location,
                    format!("{shown} is too large or too short for `f64`"),
                );
                Err(error.help(format!("the ends must be within {LARGEST:e} of zero, and apart by {SHORTEST:e} and by {LEAST_FRACTION:e} of their size")))
            } else {
                Ok(ends)
            }
        };
        let mut errors = Vec::new();
        let domain = interval(problem.domain, problem.domain_location, "the domain")
            .map_err(|error| errors.push(error));
        let exact_domain = domain.unwrap_or_else(|()| [0.0, 1.0].map(|end| evaluator.number(end)));
        let mut ranges = Self {
            domain: exact_domain.each_ref().map(Ball::to_f64),
            exact_domain,
            singular_from: [SMOOTH; 2],
            widening: problem.widening,
            defaults: vec![],
            ends: vec![],
            rounded: vec![],
            parameters: vec![],
        };
        for parameter in &problem.parameters {
            let mut add = || {
                let ends = interval(
                    parameter.ends,
                    parameter.location,
                    &format!("the range of `{}`", parameter.name),
                )?;
                let rounded = ends.each_ref().map(Ball::to_f64);
                let (written_default, written_ends) = parameter.written;
                let bound = |end: usize| {
                    // For an unbounded range the compiler works in 1/(p − origin), which swaps the ends.
                    let is_open = parameter.open[if parameter.origin.is_some() { 1 - end } else { end }];
                    Ok(match written_ends[end].map(value).transpose()? {
                        None => Bound::Unbounded,
                        Some(value) if is_open => Bound::Excluded(value.to_f64()),
                        Some(value) => Bound::Included(value.to_f64()),
                    })
                };
                let default = value(written_default)?.to_f64();
                let mut declared = basis_runtime::__v1::parameter("", default, bound(0)?, bound(1)?);
                declared.name = parameter.name.clone().into();
                declared.check(declared.default).map_err(|error| {
                    Diagnostic::new(Code::Syntax, parameter.location, format!("the default {error}"))
                })?;
                ranges.parameters.push(declared);
                ranges.defaults.push(value(parameter.default)?);
                ranges.ends.push(ends);
                ranges.rounded.push(rounded);
                Ok(())
            };
            errors.extend(add().err());
        }
        if errors.is_empty() { Ok(ranges) } else { Err(errors) }
    }

    pub(crate) fn promise(&self) -> Promise {
        Promise {
            domain: self.domain,
            singular_from: self.singular_from,
            widening: self.widening,
            margin_exponent: MARGIN_EXPONENT,
        }
    }

    /// The corners of the ranges, from the highest down. If there are very many, it gives only the first.
    pub(crate) fn corners(&self) -> impl Iterator<Item = Point> {
        const MOST_CORNERS: usize = 64;
        (0..1 << self.ends.len()).rev().take(MOST_CORNERS).map(|mask| self.corner(mask))
    }

    /// The corner at which parameter i is at its upper end if bit i of `mask` is set.
    pub(crate) fn corner(&self, mask: usize) -> Point {
        self.ends.iter().enumerate().map(|(index, ends)| ends[mask >> index & 1].clone()).collect()
    }

    /// A point inside the box with no special relation to it.
    pub(crate) fn generic(&self) -> Point {
        let inside = |([low, high], index): (&[Ball; 2], i32)| {
            // The numbers are arbitrary. They avoid simple fractions, and differ from range to range.
            let fraction = 0.4171 + (0.0377 * f64::from(index)) % 0.5;
            low.add(&high.sub(low).times(fraction)).with_bits(53).centre()
        };
        self.ends.iter().zip(0..).map(inside).collect()
    }

    /// Whether some parameter is at an end of its range.
    pub(crate) fn is_on_edge(&self, point: &Point) -> bool {
        point.iter().zip(&self.rounded).any(|(value, ends)| ends.contains(&value.to_f64()))
    }
}
