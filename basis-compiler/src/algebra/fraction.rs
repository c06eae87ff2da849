//! Quotients of polynomials, and their arithmetic under the relations between symbols.

use std::collections::BTreeMap;

use super::factors::gcd;
use super::polynomial::{Counted, Monomial, Polynomial};
use super::{Algebra, Known, Unknown};
use crate::number::Exact;

/// The bottom is primitive, and no factor of it is known to divide the top.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Fraction {
    pub top: Polynomial,
    pub bottom: Polynomial,
}

impl From<Polynomial> for Fraction {
    fn from(top: Polynomial) -> Self {
        Self { top, bottom: Polynomial::one() }
    }
}

impl Fraction {
    pub(crate) fn integer(value: i64) -> Self {
        Polynomial::constant(Exact::integer(value)).into()
    }

    pub(crate) fn symbol(symbol: usize) -> Self {
        Polynomial::monomial(Monomial::of(symbol, 1)).into()
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.top.is_zero()
    }

    pub(crate) fn neg(&self) -> Self {
        Self { top: self.top.neg(), bottom: self.bottom.clone() }
    }

    pub(crate) fn symbols(&self) -> impl Iterator<Item = usize> + use<> {
        self.top.symbols().into_iter().chain(self.bottom.symbols())
    }

    pub(super) fn len(&self) -> usize {
        self.top.len() + self.bottom.len()
    }
}

impl Algebra<'_> {
    /// The normal form: no symbol has a power that its relation can lower.
    pub(crate) fn reduce(&self, polynomial: &Polynomial) -> Counted<Polynomial> {
        let mut reduced = polynomial.clone();
        // A relation holds only earlier symbols, so one pass from the last is enough.
        for (&symbol, (order, value)) in self.relations.iter().rev() {
            while reduced.degree(symbol) >= *order {
                let mut lowered = Polynomial::default();
                for (monomial, coefficient) in reduced.collect(|other| other == symbol) {
                    let factor = match monomial.power_of(symbol).checked_sub(*order) {
                        Some(rest) => {
                            value.mul(&Polynomial::monomial(Monomial::of(symbol, rest)), &self.work)?
                        }
                        None => Polynomial::monomial(monomial),
                    };
                    lowered = lowered.add_product(&factor, &coefficient, &self.work)?;
                }
                reduced = lowered;
            }
        }
        Ok(reduced)
    }

    /// A normal form would hide factors, as in (c − 1)·(c + 1) = s². So it is taken only where it is no longer.
    fn tidy(&self, polynomial: Polynomial) -> Counted<Polynomial> {
        let reduced = self.reduce(&polynomial)?;
        Ok(if reduced.len() <= polynomial.len() { reduced } else { polynomial })
    }

    fn cancel(&self, top: &Polynomial, bottom: &Polynomial) -> Counted<[Polynomial; 2]> {
        let common = gcd(top, bottom, &self.work)?;
        if common.is_constant() {
            return Ok([top.clone(), bottom.clone()]);
        }
        Ok([top.without(&common, &self.work)?, bottom.without(&common, &self.work)?])
    }

    pub(super) fn fraction(&self, top: Polynomial, bottom: Polynomial) -> Known<Fraction> {
        let (top, bottom) = (self.tidy(top)?, self.tidy(bottom)?);
        if bottom.is_zero() {
            return Err(Unknown::NoValue);
        }
        let [top, bottom] = self.cancel(&top, &bottom)?;
        let content = bottom.content();
        if content.is(1) {
            return Ok(Fraction { top, bottom });
        }
        let content = Polynomial::constant(content);
        Ok(Fraction {
            top: top.without(&content, &self.work)?,
            bottom: bottom.without(&content, &self.work)?,
        })
    }

    pub(crate) fn add(&self, a: &Fraction, b: &Fraction) -> Known<Fraction> {
        if a.is_zero() || b.is_zero() {
            return Ok(if a.is_zero() { b } else { a }.clone());
        }
        let [only_a, only_b] = self.cancel(&a.bottom, &b.bottom)?;
        let top = only_b.mul(&a.top, &self.work)?.add_product(&only_a, &b.top, &self.work)?;
        self.fraction(top, a.bottom.mul(&only_b, &self.work)?)
    }

    pub(crate) fn sub(&self, a: &Fraction, b: &Fraction) -> Known<Fraction> {
        self.add(a, &b.neg())
    }

    pub(crate) fn mul(&self, a: &Fraction, b: &Fraction) -> Known<Fraction> {
        let ([a_top, b_bottom], [b_top, a_bottom]) =
            (self.cancel(&a.top, &b.bottom)?, self.cancel(&b.top, &a.bottom)?);
        self.fraction(a_top.mul(&b_top, &self.work)?, a_bottom.mul(&b_bottom, &self.work)?)
    }

    /// For a division that the numerical proof makes too, and so shows to be by something that is not zero.
    pub(crate) fn quotient(&self, a: &Fraction, b: &Fraction) -> Known<Fraction> {
        if b.is_zero() {
            return Err(Unknown::NoValue);
        }
        self.mul(a, &Fraction { top: b.bottom.clone(), bottom: b.top.clone() })
    }

    /// For a division that only the algebra makes.
    pub(super) fn divide(&self, a: &Fraction, b: &Fraction) -> Known<Fraction> {
        if self.may_divide_by(&b.top) { self.quotient(a, b) } else { Err(Unknown::NoValue) }
    }

    pub(crate) fn power(&self, base: &Fraction, exponent: u32) -> Known<Fraction> {
        (0..exponent).try_fold(Fraction::integer(1), |product, _| self.mul(&product, base))
    }

    pub(crate) fn dot(&self, a: &[Fraction], b: &[Fraction]) -> Known<Fraction> {
        a.iter().zip(b).try_fold(Fraction::integer(0), |sum, (a, b)| self.add(&sum, &self.mul(a, b)?))
    }

    /// The coefficient of each product of the symbols that depend on `variable`. There are none if the bottom does.
    pub(crate) fn by_terms(
        &self,
        fraction: &Fraction,
        variable: usize,
    ) -> Known<Option<BTreeMap<Monomial, Fraction>>> {
        let varies = |symbol: usize| self.depends_on(symbol, variable);
        if fraction.bottom.symbols().into_iter().any(varies) {
            return Ok(None);
        }
        let term = |(monomial, top)| Ok((monomial, self.fraction(top, fraction.bottom.clone())?));
        self.reduce(&fraction.top)?.collect(varies).into_iter().map(term).collect::<Known<_>>().map(Some)
    }
}
