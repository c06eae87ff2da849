//! What numbers tell the algebra: signs over the ranges, and that a divisor is not zero throughout.

use super::polynomial::Polynomial;
use super::{Aim, Algebra, Fraction, Symbol, factors};
use crate::evaluate::{Evaluator, Input};
use crate::number::{Ball, Interval, Number, Precise};
use crate::special::{Kind, TABLE};

/// Gives the value of a symbol that is no call.
type Leaf<'l, T> = &'l dyn Fn(&Symbol) -> T;

pub(super) fn excludes_zero(range: Interval) -> bool {
    range.low > 0.0 || range.high < 0.0
}

impl Algebra<'_> {
    fn of_symbol<T: Number<Precise = Ball>>(&self, symbol: usize, one: &T, leaf: Leaf<T>) -> T {
        match self.symbol(symbol) {
            Symbol::Pi => one.holding(&Ball::pi(self.setting.evaluator.bits)),
            Symbol::Call(row, arguments) if let Kind::Primitive { value, .. } = TABLE[*row].kind => {
                let arguments: Vec<T> =
                    arguments.iter().map(|argument| self.of_fraction(argument, one, leaf)).collect();
                value.at(&arguments[0], &arguments[1..].iter().map(T::to_ball).collect::<Vec<_>>())
            }
            other => leaf(other),
        }
    }

    fn of_polynomial<T: Number<Precise = Ball>>(&self, polynomial: &Polynomial, one: &T, leaf: Leaf<T>) -> T {
        // Rounding would move an end of a range that is exactly zero.
        if let Some(symbol) = polynomial.as_symbol() {
            return self.of_symbol(symbol, one, leaf);
        }
        let symbols = Vec::from_iter(polynomial.symbols());
        let values: Vec<T> = symbols.iter().map(|&symbol| self.of_symbol(symbol, one, leaf)).collect();
        polynomial.terms().fold(one.like(0.0), |sum, (monomial, coefficient)| {
            let mut term = one.holding(&coefficient.to_ball(self.setting.evaluator.bits));
            for (&symbol, value) in symbols.iter().zip(&values) {
                let power = monomial.power_of(symbol);
                term = (0..power / 2).fold(term, |term, _| term.mul(&value.square()));
                term = if power % 2 == 1 { term.mul(value) } else { term };
            }
            sum.add(&term)
        })
    }

    fn of_fraction<T: Number<Precise = Ball>>(&self, fraction: &Fraction, one: &T, leaf: Leaf<T>) -> T {
        let top = self.of_polynomial(&fraction.top, one, leaf);
        if fraction.bottom.is_constant() {
            top
        } else {
            top.div(&self.of_polynomial(&fraction.bottom, one, leaf))
        }
    }

    /// At the parameters of `evaluator`, and the setting's `t`.
    pub(crate) fn value(&self, fraction: &Fraction, evaluator: &Evaluator) -> Ball {
        let leaf = |symbol: &Symbol| match symbol {
            &Symbol::Parameter(index) => {
                let inner = &evaluator.parameters[index];
                let outer = |origin: f64| evaluator.one.div(inner).add(&inner.like(origin));
                self.setting.parameters[index].origin.map_or(inner.clone(), outer)
            }
            Symbol::Flow { flow, state, at }
                if !self.graph.has_coefficients(&self.graph.flows[*flow].parts()) =>
            {
                let flow = &self.graph.flows[*flow];
                let input = [Input::at(flow.variable, self.value(at, evaluator))];
                evaluator.series(&[flow.states[*state]], &input, 0).swap_remove(0).swap_remove(0)
            }
            &Symbol::Opaque(node) if !self.graph.has_coefficients(&[node]) => evaluator.constant(node),
            Symbol::T | Symbol::Bound(_) => evaluator.position(&self.setting.t),
            _ => evaluator.one.unknown(),
        };
        self.of_fraction(fraction, &evaluator.one, &leaf)
    }

    /// Holds its values over the whole domain and the whole ranges.
    pub(crate) fn range(&self, fraction: &Fraction) -> Interval {
        let one = Interval::point(1.0);
        let leaf = |symbol: &Symbol| match symbol {
            Symbol::T => self.setting.domain,
            &Symbol::Parameter(index) => self.setting.parameters[index].range,
            _ => one.unknown(),
        };
        self.of_fraction(fraction, &one, &leaf)
    }

    /// Its absolute value, if it keeps one sign.
    pub(super) fn absolute(&self, polynomial: &Polynomial) -> Option<Polynomial> {
        let range = self.range(&polynomial.clone().into());
        (range.low >= 0.0)
            .then(|| polynomial.clone())
            .or_else(|| (range.high <= 0.0).then(|| polynomial.neg()))
    }

    /// Whether it is zero only on a thin set, across which a continuous identity still holds.
    ///
    /// That is so of an analytic function that is not zero somewhere. But √(p²) − p is zero for half of all p.
    pub(super) fn may_divide_by(&self, divisor: &Polynomial) -> bool {
        if divisor.is_constant() {
            return true;
        }
        self.work.spend(divisor.len());
        // A root that is a factor is zero just where its radicand is.
        let is_thin = |symbol: usize| match self.symbol(symbol) {
            _ if self.is_analytic(symbol) => true,
            Symbol::Call(row, arguments) if divisor.len() == 1 && TABLE[*row].is_root() => {
                self.may_divide_by(&arguments[0].top)
            }
            Symbol::Call(row, arguments) if TABLE[*row].is_root() && self.aim != Aim::Proof => {
                let parts = factors(&arguments[0].top, &self.work);
                parts.is_ok_and(|parts| parts.iter().all(|(_, power)| *power == 1))
            }
            _ => self.aim != Aim::Proof,
        };
        divisor.symbols().into_iter().all(is_thin)
            && self.value(&divisor.clone().into(), self.setting.evaluator).is_nonzero()
    }

    /// Whether it is analytic throughout the domain and the ranges.
    pub(super) fn is_analytic(&self, symbol: usize) -> bool {
        let (function, arguments) = match self.symbol(symbol) {
            Symbol::Call(row, arguments) if self.varies_with([symbol], |_| true) => (&TABLE[*row], arguments),
            Symbol::Flow { .. } | Symbol::Opaque(_) => return !self.varies_with([symbol], |_| true),
            _ => return true,
        };
        let is_regular = |argument: &Fraction| {
            argument.symbols().all(|inner| self.is_analytic(inner))
                && excludes_zero(self.range(&argument.bottom.clone().into()))
        };
        let x = self.range(&arguments[0]);
        let stays_inside = match function.name {
            "asin" | "acos" | "ellipe" => x.magnitude() < 1.0,
            "acosh" => x.low > 1.0,
            _ if function.has_branch_points() => excludes_zero(x),
            _ => {
                matches!(function.kind, Kind::Primitive { domain: "", .. })
                    || self.range(&Fraction::symbol(symbol)).is_known()
            }
        };
        stays_inside && arguments.iter().all(is_regular)
    }
}
