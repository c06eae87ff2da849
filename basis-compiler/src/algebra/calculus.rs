//! Substitution, derivatives and integrals.

use std::collections::{BTreeMap, HashMap};

use super::polynomial::{Monomial, Polynomial};
use super::{Algebra, Fraction, Known, Row, Symbol, Unknown};
use crate::graph::Op;
use crate::special::TABLE;

/// The highest order of a 0/0.
const MOST_CANCELLED: usize = 64;
/// The most terms that an antiderivative is sought among.
const MOST_TERMS: usize = 96;

impl Algebra<'_> {
    /// With `value` for `variable`. Where that gives 0/0, it is the limit, by l'Hôpital's rule.
    pub(crate) fn substitute(
        &mut self,
        fraction: &Fraction,
        variable: usize,
        value: &Fraction,
    ) -> Known<Fraction> {
        let mut sides = [fraction.top.clone().into(), fraction.bottom.clone().into()];
        for _ in 0..MOST_CANCELLED {
            let [top, bottom] =
                [self.put(&sides[0], variable, value)?, self.put(&sides[1], variable, value)?];
            if !top.is_zero() || !bottom.is_zero() {
                return self.divide(&top, &bottom);
            }
            sides = [self.derivative(&sides[0], variable)?, self.derivative(&sides[1], variable)?];
        }
        Err(Unknown::NoValue)
    }

    /// The value or the limit at one value of a parameter.
    pub(crate) fn at_parameter(
        &mut self,
        fraction: &Fraction,
        parameter: usize,
        value: &Fraction,
    ) -> Known<Fraction> {
        let variable = self.number_of(Symbol::Parameter(parameter));
        // An atom that hides the parameter would keep its general value.
        let is_hidden = |symbol: &Symbol| matches!(symbol, Symbol::Flow { .. } | Symbol::Opaque(_));
        if self.varies_with(fraction.symbols(), is_hidden) {
            return Err(Unknown::NoValue);
        }
        self.substitute(fraction, variable, value)
    }

    fn put(&mut self, fraction: &Fraction, variable: usize, value: &Fraction) -> Known<Fraction> {
        let mut new = HashMap::from([(variable, value.clone())]);
        for symbol in fraction.symbols() {
            if self.depends_on(symbol, variable) && !new.contains_key(&symbol) {
                let atom = match self.symbol(symbol).clone() {
                    Symbol::Call(row, arguments) => {
                        let put = |argument: &Fraction| self.substitute(argument, variable, value);
                        let arguments: Vec<Fraction> = arguments.iter().map(put).collect::<Known<_>>()?;
                        self.call(row, &arguments)?
                    }
                    Symbol::Flow { flow, state, at } => {
                        let at = self.substitute(&at, variable, value)?;
                        self.flow(flow, state, &at)?
                    }
                    _ => unreachable!("only an atom depends on another symbol"),
                };
                new.insert(symbol, atom);
            }
        }
        let evaluate = |polynomial: &Polynomial| {
            let mut sum = Fraction::integer(0);
            for (monomial, coefficient) in polynomial.collect(|symbol| new.contains_key(&symbol)) {
                let times = |product, (symbol, power)| self.mul(&product, &self.power(&new[&symbol], power)?);
                sum = self.add(&sum, &monomial.powers().try_fold(coefficient.into(), times)?)?;
            }
            Known::Ok(sum)
        };
        self.divide(&evaluate(&fraction.top)?, &evaluate(&fraction.bottom)?)
    }

    pub(crate) fn derivative(&mut self, fraction: &Fraction, variable: usize) -> Known<Fraction> {
        let [of_top, of_bottom] =
            [self.slope(&fraction.top, variable)?, self.slope(&fraction.bottom, variable)?];
        self.quotient(&self.sub(&of_top, &self.mul(fraction, &of_bottom)?)?, &fraction.bottom.clone().into())
    }

    /// The chain rule.
    fn slope(&mut self, polynomial: &Polynomial, variable: usize) -> Known<Fraction> {
        let mut sum = Fraction::integer(0);
        for symbol in polynomial.symbols() {
            let (outer, inner) = match self.symbol(symbol).clone() {
                _ if !self.depends_on(symbol, variable) => continue,
                Symbol::Call(row, arguments) => {
                    let mut in_constants = arguments[1..].iter().flat_map(Fraction::symbols);
                    let are_constant = !in_constants.any(|inner| self.depends_on(inner, variable));
                    let law =
                        TABLE[row].exact_slope().filter(|_| are_constant).ok_or(Unknown::Function(row))?;
                    (self.law(law, &arguments)?, self.derivative(&arguments[0], variable)?)
                }
                Symbol::Flow { flow, state, at } => {
                    let flow = &self.graph.flows[flow];
                    let slope =
                        self.translate(self.graph, flow.slopes[state], &[(flow.variable, at.clone())])?;
                    (slope, self.derivative(&at, variable)?)
                }
                _ => (Fraction::integer(1), Fraction::integer(1)),
            };
            sum =
                self.add(&sum, &self.mul(&polynomial.partial(symbol)?.into(), &self.mul(&outer, &inner)?)?)?;
        }
        Ok(sum)
    }

    /// The integral from `from` to `variable`, if the integrand is made of polynomials, exponentials, sines and cosines.
    ///
    /// Derivatives of such terms give only finitely many others, and the integral is a combination of those.
    pub(super) fn integral(
        &mut self,
        integrand: &Fraction,
        variable: usize,
        from: &Fraction,
    ) -> Known<Option<Fraction>> {
        let Some(wanted) = self.by_terms(integrand, variable)? else { return Ok(None) };
        let mut terms: Vec<Monomial> =
            wanted.keys().map(|term| term.mul(&Monomial::of(variable, 1))).collect::<Result<_, _>>()?;
        // For each term, its coefficient in the derivative of each unknown.
        let mut rows: BTreeMap<Monomial, Row> = BTreeMap::new();
        let mut column = 0;
        while let Some(term) = terms.get(column).cloned() {
            let slope = self.slope(&Polynomial::monomial(term), variable)?;
            let Some(slope) = self.by_terms(&slope, variable)?.filter(|_| column < MOST_TERMS) else {
                return Ok(None);
            };
            for (term, coefficient) in slope {
                terms.extend((!terms.contains(&term)).then(|| term.clone()));
                rows.entry(term).or_default().insert(column, coefficient);
            }
            column += 1;
        }
        for (term, coefficient) in wanted {
            rows.entry(term).or_default().insert(terms.len(), coefficient.neg());
        }
        let coefficients = match self.solve(rows.into_values().collect(), terms.len()) {
            Err(Unknown::Unsolved) => return Ok(None),
            other => other?,
        };
        let terms: Vec<Fraction> = terms.into_iter().map(|term| Polynomial::monomial(term).into()).collect();
        let antiderivative = self.dot(&coefficients, &terms)?;
        let at_start = self.substitute(&antiderivative, variable, from)?;
        self.sub(&antiderivative, &at_start).map(Some)
    }

    /// A state of a flow is a formula if it is an integral that has one, and otherwise an atom.
    pub(super) fn flow(&mut self, index: usize, state: usize, at: &Fraction) -> Known<Fraction> {
        let (graph, flow) = (self.graph, &self.graph.flows[index]);
        let (start, initial) = (self.of(flow.start)?, self.of(flow.initial[state])?);
        if self.sub(at, &start)?.is_zero() {
            return Ok(initial);
        }
        let slope = flow.slopes[state];
        if !self.memory.integrals.contains_key(&flow.states[state]) {
            let is_later = |id| matches!(graph[id].op, Op::Flow { flow, state: other } if flow == index && other >= state);
            // While it is sought, the state is an atom: the slopes of earlier states hold it.
            self.memory.integrals.insert(flow.states[state], None);
            let mut integral = None;
            if !graph.reach(&[slope], |id| graph[id].arguments.clone()).into_iter().any(is_later) {
                let (x, form) = self.body((flow.variable, slope), &[])?;
                integral = self
                    .integral(&form, x, &start)?
                    .map(|integral| self.add(&integral, &initial))
                    .transpose()?;
            }
            self.memory.integrals.insert(flow.states[state], integral);
        }
        match self.memory.integrals[&flow.states[state]].clone() {
            Some(integral) => {
                let x = self.number_of(Symbol::Bound(slope));
                self.substitute(&integral, x, at)
            }
            None => Ok(self.of_leaf(Symbol::Flow { flow: index, state, at: at.clone() })),
        }
    }
}
