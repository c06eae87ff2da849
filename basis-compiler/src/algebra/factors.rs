//! Greatest common divisors, and the factors that they show.
//!
//! A factor that is missed only leaves a formula longer. One that is found is confirmed when it is divided out.

use super::polynomial::{Counted, Monomial, Polynomial};
use crate::common::limits::{Exhausted, Work};
use crate::number::Exact;

/// The result is primitive.
pub(crate) fn gcd(a: &Polynomial, b: &Polynomial, work: &Work) -> Counted<Polynomial> {
    let (a, b) = if a.len() < b.len() { (b, a) } else { (a, b) };
    if b.is_zero() || a == b {
        return a.primitive(work);
    } else if a.is_constant() || b.is_constant() {
        return Ok(Polynomial::one());
    }
    work.spend(a.len() + b.len());
    work.check()?;
    if b.len() == 1 {
        let both = Polynomial::monomial(a.common_monomial()).add_product(
            &Polynomial::one(),
            &b.primitive(work)?,
            work,
        )?;
        return Ok(Polynomial::monomial(both.common_monomial()));
    }
    let (in_a, in_b) = (a.symbols(), b.symbols());
    if in_a != in_b {
        return of_coefficients(&[a, b], |symbol| in_a.contains(&symbol) != in_b.contains(&symbol), work);
    }
    let symbol =
        in_a.iter().copied().min_by_key(|&symbol| a.degree(symbol).min(b.degree(symbol))).ok_or(Exhausted)?;
    if in_a.len() == 1 {
        return by_remainders([a.clone(), b.clone()], symbol, work);
    }
    // Remainders in many symbols grow fast. Most pairs share nothing, which numbers for the other symbols show.
    let common = of_coefficients(&[a, b], |other| other == symbol, work)?;
    let shared = by_remainders([image(a, symbol, work)?, image(b, symbol, work)?], symbol, work)?;
    if shared.is_constant() {
        return Ok(common);
    }
    by_remainders([a.clone(), b.clone()], symbol, work)?.mul(&common, work)
}

pub(crate) fn gcd_of_all(mut all: Vec<Polynomial>, work: &Work) -> Counted<Polynomial> {
    all.sort_by_key(Polynomial::len);
    all.iter().try_fold(Polynomial::default(), |common, next| gcd(&common, next, work))
}

/// What the polynomials have in common that is free of the chosen symbols.
fn of_coefficients(
    all: &[&Polynomial],
    is_chosen: impl Fn(usize) -> bool,
    work: &Work,
) -> Counted<Polynomial> {
    gcd_of_all(all.iter().flat_map(|each| each.collect(&is_chosen).into_values()).collect(), work)
}

/// The polynomial in `symbol` that is left when the other symbols have arbitrary values.
fn image(polynomial: &Polynomial, symbol: usize, work: &Work) -> Counted<Polynomial> {
    const VALUES: [i64; 11] = [13, -29, 47, 19, -37, 53, 23, -41, 59, 31, -43];
    let add = |sum: Polynomial, (monomial, coefficient): (Monomial, Polynomial)| {
        let times = |product: Exact, (other, power): (usize, u32)| {
            product.mul(
                &Exact::integer(VALUES[other % VALUES.len()] + 60 * (other / VALUES.len()) as i64)
                    .power(power.into())?,
            )
        };
        let value = monomial.powers().try_fold(Exact::integer(1), times).ok_or(Exhausted)?;
        sum.add_product(&Polynomial::constant(value), &coefficient, work)
    };
    polynomial.collect(|other| other != symbol).into_iter().try_fold(Polynomial::default(), add)
}

/// The common factors that hold `symbol`, by Euclid's algorithm with each remainder made primitive.
fn by_remainders([mut a, mut b]: [Polynomial; 2], symbol: usize, work: &Work) -> Counted<Polynomial> {
    let primitive = |polynomial: &Polynomial| {
        polynomial
            .without(&of_coefficients(&[polynomial], |other| other == symbol, work)?, work)?
            .primitive(work)
    };
    let leading = |polynomial: &Polynomial| {
        polynomial.collect(|other| other == symbol).into_values().next_back().ok_or(Exhausted)
    };
    if a.degree(symbol) < b.degree(symbol) {
        (a, b) = (b, a);
    }
    while b.degree(symbol) > 0 {
        b = primitive(&b)?;
        if a.over(&b, work)?.is_some() {
            return Ok(b);
        }
        while let Some(excess) = a.degree(symbol).checked_sub(b.degree(symbol)) {
            let multiple = leading(&a)?.mul(&Polynomial::monomial(Monomial::of(symbol, excess)), work)?;
            a = a.mul(&leading(&b)?, work)?.add_product(&multiple.neg(), &b, work)?;
        }
        (a, b) = (b, a);
    }
    Ok(Polynomial::one())
}

/// Primitive factors of a polynomial, each with its power. With its content they make it up.
///
/// They need not be irreducible: only those are parted that are repeated, or that lack a symbol.
pub(crate) fn factors(polynomial: &Polynomial, work: &Work) -> Counted<Vec<(Polynomial, u32)>> {
    let mut found: Vec<(Polynomial, u32)> = Vec::new();
    let mut waiting = vec![polynomial.primitive(work)?];
    while let Some(next) = waiting.pop() {
        if let Some(part) = proper_factor(&next, work)? {
            waiting.extend([next.without(&part, work)?, part]);
        } else if let Some((_, power)) = found.iter_mut().find(|(factor, _)| *factor == next) {
            *power += 1;
        } else if !next.is_constant() {
            found.push((next, 1));
        }
    }
    found.sort_by(|(a, _), (b, _)| a.len().cmp(&b.len()).then(b.cmp(a)));
    Ok(found)
}

fn proper_factor(polynomial: &Polynomial, work: &Work) -> Counted<Option<Polynomial>> {
    if let Some((symbol, _)) = polynomial.common_monomial().powers().next() {
        return Ok(Some(Polynomial::monomial(Monomial::of(symbol, 1))).filter(|factor| factor != polynomial));
    }
    for symbol in polynomial.symbols() {
        let common = gcd(polynomial, &polynomial.partial(symbol)?, work)?;
        if !common.is_constant() {
            return Ok(Some(common));
        }
    }
    Ok(None)
}
