//! The shortest way that can be found to write some fractions over one denominator.
//!
//! Relations give a fraction many forms: (cosh a − 1)/sinh a is sinh a/(cosh a + 1). A product with a conjugate leads
//! from one to another.

use super::factors::{factors, gcd, gcd_of_all};
use super::polynomial::{Counted, Polynomial};
use super::{Algebra, Fraction};

/// Counts the places within the ranges at which a denominator vanishes.
type Zeros<'z> = &'z dyn Fn(&Polynomial) -> usize;

/// About the number of operations that it is written with.
fn size(all: &[Polynomial]) -> usize {
    all.iter()
        .flat_map(Polynomial::terms)
        .map(|(monomial, _)| 1 + monomial.powers().map(|(_, power)| power.min(2) as usize).sum::<usize>())
        .sum()
}

impl Algebra<'_> {
    /// A numerator for each fraction, and then their denominator.
    pub(crate) fn over_one_denominator(&self, fractions: &[Fraction]) -> Counted<Vec<Polynomial>> {
        let work = &self.work;
        let widen = |common: Polynomial, next: &Fraction| {
            common.mul(&next.bottom.without(&gcd(&common, &next.bottom, work)?, work)?, work)
        };
        let common = fractions.iter().try_fold(Polynomial::one(), widen)?;
        let numerator =
            |fraction: &Fraction| fraction.top.mul(&common.without(&fraction.bottom, work)?, work);
        fractions.iter().map(numerator).chain([Ok(common.clone())]).collect()
    }

    /// The same fractions in fewer terms, and with no more `zeros` in their denominator.
    pub(crate) fn shorter(&self, all: &[Polynomial], zeros: Zeros) -> Counted<Option<Vec<Polynomial>>> {
        let (mut multipliers, last) = (vec![Polynomial::one()], all.len() - 1);
        for whole in all {
            for part in
                factors(whole, &self.work)?.into_iter().map(|(factor, _)| factor).chain([whole.clone()])
            {
                multipliers.extend(self.conjugates(&self.reduce(&part)?)?);
            }
        }
        multipliers.sort();
        multipliers.dedup();
        let mut best: Option<Vec<Polynomial>> = None;
        for multiplier in multipliers.iter().filter(|multiplier| self.may_divide_by(multiplier)) {
            let times = |each: &Polynomial| self.reduce(&each.mul(multiplier, &self.work)?);
            let products = all.iter().map(times).collect::<Counted<Vec<_>>>()?;
            let common = gcd_of_all(products.clone(), &self.work)?;
            let form =
                products.iter().map(|each| each.without(&common, &self.work)).collect::<Counted<Vec<_>>>()?;
            if size(&form) < size(best.as_deref().unwrap_or(all)) && zeros(&form[last]) <= zeros(&all[last]) {
                best = Some(form);
            }
        }
        Ok(best)
    }

    /// For each square root r in a + b·r, the polynomial a − b·r.
    fn conjugates(&self, polynomial: &Polynomial) -> Counted<Vec<Polynomial>> {
        let is_root = |symbol: &usize| self.relations.get(symbol).is_some_and(|(order, _)| *order == 2);
        let conjugate = |root: usize| {
            let add = |sum: Polynomial, (power, part): (super::Monomial, Polynomial)| {
                let part = if power.power_of(root) == 1 { part.neg() } else { part };
                sum.add_product(&Polynomial::monomial(power), &part, &self.work)
            };
            polynomial
                .collect(|symbol| symbol == root)
                .into_iter()
                .try_fold(Polynomial::default(), add)?
                .primitive(&self.work)
        };
        polynomial.symbols().into_iter().filter(is_root).map(conjugate).collect()
    }
}
