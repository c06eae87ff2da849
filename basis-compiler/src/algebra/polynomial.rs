//! Polynomials in many symbols, with rational coefficients.

use std::collections::{BTreeMap, BTreeSet};

use crate::common::limits::{Exhausted, Work};
use crate::number::Exact;

/// The result of arithmetic, which fails only if the work runs out or a number grows too long.
pub(crate) type Counted<T> = Result<T, Exhausted>;

/// A higher power would only be a sign of runaway growth.
const HIGHEST_POWER: u32 = 1 << 16;

/// The power of each symbol. The last is not zero, so that the derived order is the lexicographic one.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Monomial(Vec<u32>);

/// No coefficient is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Polynomial(BTreeMap<Monomial, Exact>);

impl Monomial {
    fn new(powers: impl Iterator<Item = u32>) -> Self {
        let mut powers: Vec<u32> = powers.collect();
        while powers.last() == Some(&0) {
            powers.pop();
        }
        Self(powers)
    }

    pub(crate) fn of(symbol: usize, power: u32) -> Self {
        Self::new((0..=symbol).map(|other| if other == symbol { power } else { 0 }))
    }

    pub(crate) fn power_of(&self, symbol: usize) -> u32 {
        if symbol < self.0.len() { self.0[symbol] } else { 0 }
    }

    /// Each symbol that it has, with its power.
    pub(crate) fn powers(&self) -> impl Iterator<Item = (usize, u32)> {
        self.0.iter().copied().enumerate().filter(|&(_, power)| power > 0)
    }

    pub(crate) fn mul(&self, other: &Self) -> Counted<Self> {
        let (long, short) = if self.0.len() < other.0.len() { (other, self) } else { (self, other) };
        let mut product = long.clone();
        for symbol in 0..short.0.len() {
            product.0[symbol] += short.0[symbol];
            if product.0[symbol] > HIGHEST_POWER {
                return Err(Exhausted);
            }
        }
        Ok(product)
    }

    fn over(&self, divisor: &Self) -> Option<Self> {
        let divides = divisor.powers().all(|(symbol, power)| power <= self.power_of(symbol));
        divides.then(|| Self::new((0..self.0.len()).map(|symbol| self.0[symbol] - divisor.power_of(symbol))))
    }

    fn only(&self, is_kept: impl Fn(usize) -> bool) -> Self {
        Self::new((0..self.0.len()).map(|symbol| if is_kept(symbol) { self.0[symbol] } else { 0 }))
    }
}

impl Polynomial {
    pub(crate) fn term(coefficient: Exact, monomial: Monomial) -> Self {
        Self((!coefficient.is(0)).then_some((monomial, coefficient)).into_iter().collect())
    }

    pub(crate) fn constant(value: Exact) -> Self {
        Self::term(value, Monomial::default())
    }

    pub(crate) fn one() -> Self {
        Self::constant(Exact::integer(1))
    }

    pub(crate) fn monomial(monomial: Monomial) -> Self {
        Self::term(Exact::integer(1), monomial)
    }

    /// From the lowest to the leading one.
    pub(crate) fn terms(&self) -> impl DoubleEndedIterator<Item = (&Monomial, &Exact)> {
        self.0.iter()
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn is_constant(&self) -> bool {
        self.0.keys().next_back().is_none_or(|leading| leading.0.is_empty())
    }

    /// The symbol that it is, if it is just one.
    pub(crate) fn as_symbol(&self) -> Option<usize> {
        let symbol = self.0.keys().next()?.powers().next()?.0;
        (*self == Self::monomial(Monomial::of(symbol, 1))).then_some(symbol)
    }

    pub(crate) fn symbols(&self) -> BTreeSet<usize> {
        self.0.keys().flat_map(Monomial::powers).map(|(symbol, _)| symbol).collect()
    }

    pub(super) fn degree(&self, symbol: usize) -> u32 {
        self.0.keys().map(|monomial| monomial.power_of(symbol)).max().unwrap_or(0)
    }

    /// Adds `coefficient` · `monomial` · `other`. All other arithmetic is made of this.
    fn add_multiple(
        &mut self,
        (monomial, coefficient): (&Monomial, &Exact),
        other: &Self,
        work: &Work,
    ) -> Counted<()> {
        work.spend(other.len());
        work.check()?;
        for (own, factor) in &other.0 {
            let (key, product) = (own.mul(monomial)?, factor.mul(coefficient).ok_or(Exhausted)?);
            let sum = match self.0.remove(&key) {
                Some(earlier) => earlier.add(&product).ok_or(Exhausted)?,
                None => product,
            };
            if !sum.is(0) {
                self.0.insert(key, sum);
            }
        }
        Ok(())
    }

    pub(crate) fn add_product(mut self, a: &Self, b: &Self, work: &Work) -> Counted<Self> {
        a.terms().try_for_each(|term| self.add_multiple(term, b, work))?;
        Ok(self)
    }

    pub(crate) fn mul(&self, other: &Self, work: &Work) -> Counted<Self> {
        Self::default().add_product(self, other, work)
    }

    pub(crate) fn neg(&self) -> Self {
        Self(self.terms().map(|(monomial, coefficient)| (monomial.clone(), coefficient.neg())).collect())
    }

    /// The quotient, if it leaves no remainder.
    pub(crate) fn over(&self, divisor: &Self, work: &Work) -> Counted<Option<Self>> {
        let Some((leading, leading_coefficient)) = divisor.terms().next_back() else { return Ok(None) };
        let (mut quotient, mut rest) = (Self::default(), self.clone());
        while let Some((highest, coefficient)) = rest.0.last_key_value() {
            let Some(monomial) = highest.over(leading) else { return Ok(None) };
            let coefficient = coefficient.div(leading_coefficient).ok_or(Exhausted)?;
            rest.add_multiple((&monomial, &coefficient.neg()), divisor, work)?;
            quotient.0.insert(monomial, coefficient);
        }
        Ok(Some(quotient))
    }

    /// The quotient by one of its factors.
    pub(crate) fn without(&self, factor: &Self, work: &Work) -> Counted<Self> {
        self.over(factor, work)?.ok_or(Exhausted)
    }

    /// As a polynomial in the chosen symbols, with polynomials in the others for coefficients.
    pub(crate) fn collect(&self, is_chosen: impl Fn(usize) -> bool) -> BTreeMap<Monomial, Self> {
        let mut collected: BTreeMap<Monomial, Self> = BTreeMap::new();
        for (monomial, coefficient) in self.terms() {
            let others = monomial.only(|symbol| !is_chosen(symbol));
            collected.entry(monomial.only(&is_chosen)).or_default().0.insert(others, coefficient.clone());
        }
        collected
    }

    /// The derivative by one symbol, with the others held.
    pub(super) fn partial(&self, symbol: usize) -> Counted<Self> {
        let lowered = |(monomial, coefficient): (&Monomial, &Exact)| {
            let power = Exact::integer(monomial.power_of(symbol).into());
            Some(coefficient.mul(&power).zip(Some(monomial.over(&Monomial::of(symbol, 1))?)))
        };
        let terms =
            self.terms().filter_map(lowered).map(|term| term.map(|(value, monomial)| (monomial, value)));
        terms.collect::<Option<_>>().map(Self).ok_or(Exhausted)
    }

    /// The number that leaves whole coefficients without a common factor, the leading one positive.
    pub(crate) fn content(&self) -> Exact {
        let size = self.0.values().fold(Exact::integer(0), |common, coefficient| common.gcd(coefficient));
        if self.0.values().next_back().is_some_and(Exact::is_negative) { size.neg() } else { size }
    }

    /// The polynomial without its [`Self::content`].
    pub(crate) fn primitive(&self, work: &Work) -> Counted<Self> {
        let content = self.content();
        if content.is(0) || content.is(1) {
            Ok(self.clone())
        } else {
            self.without(&Self::constant(content), work)
        }
    }

    /// The greatest monomial that divides it.
    pub(crate) fn common_monomial(&self) -> Monomial {
        let least = |symbol| self.0.keys().map(|monomial| monomial.power_of(symbol)).min().unwrap_or(0);
        Monomial::new((0..self.0.keys().next().map_or(0, |lowest| lowest.0.len())).map(least))
    }
}
