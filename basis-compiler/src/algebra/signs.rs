//! The sign of a formula, from its factors and their ranges.

use super::polynomial::{Monomial, Polynomial};
use super::{Algebra, Fraction, Known, Symbol, factors};
use crate::number::{Exact, Interval, Number, Precise};
use crate::special::TABLE;

/// The boxes on which one factor is looked at. A tuned choice.
const MOST_BOXES: usize = 400;
/// How many derivatives of a factor are looked at.
const MOST_SLOPES: usize = 3;

impl Algebra<'_> {
    /// Whether it is shown to be nowhere negative, or with `is_strict` to be positive, wherever it has a value.
    pub(crate) fn is_nonnegative(&mut self, fraction: &Fraction, is_strict: bool) -> Known<bool> {
        self.has_no_negative(fraction, is_strict, if is_strict { 0 } else { MOST_SLOPES })
    }

    fn has_no_negative(&mut self, fraction: &Fraction, is_strict: bool, slopes: usize) -> Known<bool> {
        if fraction.is_zero() {
            return Ok(!is_strict);
        }
        let mut is_negative = false;
        for side in [&fraction.top, &fraction.bottom] {
            let mut rest = side.clone();
            // A factor that vanishes at an end of the domain would hide the sign of one that it is merged with.
            for distance in self.distances_from_ends()?.iter().filter(|_| !is_strict) {
                while let Some(quotient) = rest.over(distance, &self.work)? {
                    rest = quotient;
                }
            }
            is_negative ^= rest.content().is_negative();
            for (factor, power) in factors(&rest, &self.work)? {
                if is_strict || power % 2 == 1 {
                    let own = self
                        .is_negative(&factor, is_strict)
                        .or_else(|| self.is_negative_by_slope(&factor, slopes.checked_sub(1)?));
                    let Some(own) = own else { return Ok(false) };
                    is_negative ^= own && power % 2 == 1;
                }
            }
        }
        Ok(!is_negative)
    }

    /// The sign of a factor such as t − sin t, which vanishes at an end of the domain and has a slope of one sign.
    fn is_negative_by_slope(&mut self, factor: &Polynomial, slopes: usize) -> Option<bool> {
        let (factor, domain) = (Fraction::from(factor.clone()), self.setting.domain);
        factor.symbols().all(|symbol| self.is_analytic(symbol)).then_some(())?;
        let end = [domain.low, domain.high].into_iter().position(|end| {
            self.substitute(&factor, Self::T, &self.exactly(end).into()).is_ok_and(|value| value.is_zero())
        })?;
        let slope = self.derivative(&factor, Self::T).ok()?;
        let falls = [slope.clone(), slope.neg()]
            .iter()
            .position(|own| self.has_no_negative(own, false, slopes) == Ok(true))?;
        Some(falls != end)
    }

    fn exactly(&self, value: f64) -> Polynomial {
        Polynomial::constant(Exact::of_centre(&self.setting.t.like(value).centre()))
    }

    fn distances_from_ends(&self) -> Known<[Polynomial; 2]> {
        let (t, domain) = (Polynomial::monomial(Monomial::of(Self::T, 1)), self.setting.domain);
        let [start, end] = [domain.low, domain.high].map(|end| self.exactly(end));
        let one = Polynomial::one();
        Ok([
            t.clone().add_product(&start.neg(), &one, &self.work)?,
            end.add_product(&t.neg(), &one, &self.work)?,
        ])
    }

    /// Which sign a factor has, if it keeps one.
    fn is_negative(&mut self, factor: &Polynomial, is_strict: bool) -> Option<bool> {
        let is_root = |symbol: usize| matches!(self.symbol(symbol), Symbol::Call(row, _) if TABLE[*row].is_root() && TABLE[*row].name != "cbrt");
        if !is_strict && factor.as_symbol().is_some_and(is_root) {
            return Some(false);
        }
        // A power of a base from 0 to 1 is at most 1. Intervals would round it beyond.
        let is_fraction = |symbol: usize| match self.symbol(symbol) {
            Symbol::Call(_, arguments) if is_root(symbol) && arguments.len() <= 2 => {
                self.range(&arguments[0]).high <= 1.0
                    && arguments.get(1).is_none_or(|exponent| self.range(exponent).low >= 0.0)
            }
            _ => false,
        };
        let above_one =
            factor.clone().add_product(&Polynomial::one(), &Polynomial::one(), &self.work).ok()?;
        if !is_strict && above_one.as_symbol().is_some_and(is_fraction) {
            return Some(true);
        }
        let (fraction, whole) = (Fraction::from(factor.clone()), self.sides());
        let has_part = |variable: &Symbol| self.varies_with(factor.symbols(), |symbol| symbol == variable);
        let variables = (0..whole.len() - 1).map(Symbol::Parameter).chain([Symbol::T]);
        let axes: Vec<usize> =
            variables.enumerate().filter(|(_, variable)| has_part(variable)).map(|(axis, _)| axis).collect();
        let (mut waiting, mut signs) = (vec![(whole.clone(), 0)], [true; 2]);
        for _ in 0..MOST_BOXES {
            let Some((sides, depth)) = waiting.pop().filter(|_| signs != [false; 2]) else { break };
            self.set_sides(&sides);
            self.work.spend(factor.len());
            let range = self.range(&fraction);
            let own = [range.low, -range.high].map(|margin| margin > 0.0 || margin == 0.0 && !is_strict);
            if own != [false; 2] || axes.is_empty() {
                signs = [signs[0] && own[0], signs[1] && own[1]];
                continue;
            }
            let (axis, Interval { low, high }) = (axes[depth % axes.len()], sides[axes[depth % axes.len()]]);
            for half in
                [Interval::new(low, f64::midpoint(low, high)), Interval::new(f64::midpoint(low, high), high)]
            {
                waiting.push(([&sides[..axis], &[half], &sides[axis + 1..]].concat(), depth + 1));
            }
        }
        self.set_sides(&whole);
        (waiting.is_empty() && signs != [false; 2]).then_some(!signs[0])
    }

    /// The ranges of the parameters, and then the domain.
    pub(crate) fn sides(&self) -> Vec<Interval> {
        self.setting.parameters.iter().map(|parameter| parameter.range).chain([self.setting.domain]).collect()
    }

    /// A form that is made from here on holds only within them.
    pub(crate) fn set_sides(&mut self, sides: &[Interval]) {
        self.setting.parameters.iter_mut().zip(sides).for_each(|(parameter, &side)| parameter.range = side);
        self.setting.domain = sides[sides.len() - 1];
    }
}
