//! Calls of functions, taken apart by their laws until only atoms are left.

use super::factors::factors;
use super::polynomial::{Monomial, Polynomial};
use super::{Aim, Algebra, Fraction, Known, Symbol, Unknown};
use crate::common::limits::Exhausted;
use crate::number::{Exact, Number};
use crate::special::{self, POWER, Sum, TABLE};

/// The work that one call counts as.
const CALL: usize = 20;
/// A sum of more terms stays one argument. The sine of n terms has 2ⁿ⁻¹.
const MOST_TERMS: usize = 8;
/// Squares and other factors of a number under a root are sought up to this.
const LARGEST_FACTOR: i64 = 1000;

impl Algebra<'_> {
    pub(super) fn call(&mut self, row: usize, arguments: &[Fraction]) -> Known<Fraction> {
        self.work.spend(CALL);
        let normal =
            |argument: &Fraction| self.fraction(self.reduce(&argument.top)?, self.reduce(&argument.bottom)?);
        let arguments: Vec<Fraction> = arguments.iter().map(normal).collect::<Known<_>>()?;
        let symbol = Symbol::Call(row, arguments.clone());
        if let Some(known) = self.memory.calls.get(&symbol) {
            return Ok(known.clone());
        }
        let result = match self.by_laws(row, &arguments)? {
            Some(result) => result,
            None => self.atom(row, arguments)?,
        };
        self.memory.calls.insert(symbol, result.clone());
        Ok(result)
    }

    fn atom(&mut self, row: usize, arguments: Vec<Fraction>) -> Known<Fraction> {
        // The relation's own atoms are made first, so that they come earlier.
        let power = TABLE[row]
            .laws()
            .power
            .map(|(order, law)| Known::Ok((order, self.law(law, &arguments)?)))
            .transpose()?;
        let number = self.number_of(Symbol::Call(row, arguments));
        // An infinite atom would pass for a number, and t·gamma(t) at 0 for zero.
        let is_bound = self.varies_with([number], |symbol| matches!(symbol, Symbol::Bound(_)));
        if !is_bound && !self.value(&Fraction::symbol(number), self.setting.evaluator).is_known() {
            return Err(Unknown::NoValue);
        }
        if let Some((order, Fraction { top, bottom })) = power
            && bottom.is_constant()
            && top.symbols().iter().all(|&other| other < number)
        {
            self.relations.insert(number, (order, top));
        }
        Ok(Fraction::symbol(number))
    }

    fn by_laws(&mut self, row: usize, arguments: &[Fraction]) -> Known<Option<Fraction>> {
        let (function, laws) = (&TABLE[row], TABLE[row].laws());
        let is_variable = |symbol: &Symbol| matches!(symbol, Symbol::T | Symbol::Bound(_));
        let is_power = function.name == POWER;
        if let Some(value) = self.special_value(row, arguments)? {
            return Ok(Some(value));
        } else if let Some(alias) = function.alias(self.aim == Aim::Formula { is_hyperbolic: true }) {
            return self.law(alias, arguments).map(Some);
        } else if is_power && self.varies_with(arguments[1].symbols(), is_variable) {
            return self.law("exp(a * ln(x))", arguments).map(Some);
        } else if function.is_root() && arguments[0].is_zero() {
            let is_positive = self.range(&arguments[1]).low > 0.0;
            return if is_positive { Ok(Some(Fraction::integer(0))) } else { Err(Unknown::NoValue) };
        }
        // While a body is differentiated or integrated, its calls stay whole: their slopes are then short.
        if self.varies_with(arguments[0].symbols(), |symbol| matches!(symbol, Symbol::Bound(_))) {
            return Ok(None);
        } else if function.name == "sqrt" {
            return self.square_root(row, &arguments[0]).map(Some);
        }
        let index = usize::from(is_power);
        let whole = &arguments[index];
        let first = match laws.sum {
            Some(sum) => self.first_summand(row, sum, arguments, index)?,
            None => None,
        };
        if let Some((sum, first)) = laws.sum.zip(first) {
            let mut parts = arguments.to_vec();
            parts.resize(2, Fraction::integer(0));
            parts.push(self.sub(whole, &first)?);
            parts[index] = first;
            return self.law(sum.formula, &parts).map(Some);
        }
        laws.opposite
            .filter(|_| whole.top.content().is_negative())
            .map(|law| self.law(law, arguments))
            .transpose()
    }

    fn special_value(&mut self, row: usize, arguments: &[Fraction]) -> Known<Option<Fraction>> {
        let (laws, x) = (TABLE[row].laws(), &arguments[0]);
        for &(index, place, value) in laws.values {
            if self.law(place, arguments)? == arguments[index] {
                return self.law(value, arguments).map(Some);
            }
        }
        Ok(match x.top.as_symbol().filter(|_| x.bottom.is_constant()).map(|symbol| self.symbol(symbol)) {
            Some(Symbol::Call(inner, own)) if laws.undoes == Some(TABLE[*inner].name) => Some(own[0].clone()),
            _ => None,
        })
    }

    /// A part to take off argument `index`: one of its terms, or about half of a multiple.
    fn first_summand(
        &mut self,
        row: usize,
        sum: Sum,
        arguments: &[Fraction],
        index: usize,
    ) -> Known<Option<Fraction>> {
        let Fraction { top, bottom } = &arguments[index];
        let Some((monomial, factor)) = top.terms().next().filter(|_| top.len() <= MOST_TERMS) else {
            return Ok(None);
        };
        let times = |this: &Self, factor: &Exact| {
            this.fraction(Polynomial::term(factor.clone(), monomial.clone()), bottom.clone())
        };
        if top.len() > 1 {
            return times(self, factor).map(Some);
        } else if factor.is_negative() {
            return Ok(None);
        }
        let half_of = |unit: &Exact| {
            let count = factor.div(unit)?.floor().filter(|_| factor != unit)?;
            (count > 0).then(|| Exact::integer((count / 2).max(1)).mul(unit))?
        };
        // A multiple of a special value, such as 3·π/2, or one beyond such a multiple, such as 7·π/5.
        let one = Exact::integer(1);
        for unit in [factor.gcd(&one), one.clone()] {
            let mut at_unit = arguments.to_vec();
            at_unit[index] = times(self, &unit)?;
            let is_special = |this: &mut Self| {
                let mut places = TABLE[row].laws().values.iter().filter(|(own, ..)| *own == index);
                places.any(|(_, place, _)| {
                    this.law(place, arguments).is_ok_and(|place| place == at_unit[index])
                }) || index == 0 && this.special_value(row, &at_unit).is_ok_and(|value| value.is_some())
            };
            if let Some(half) = half_of(&unit).filter(|_| is_special(self)) {
                return times(self, &half).map(Some);
            }
        }
        let key = (sum.family, times(self, &one)?);
        let [known, largest] = self.units.entry(key).or_insert([factor.clone(), factor.clone()]);
        let (unit, most) = (known.gcd(factor), factor.max(largest).clone());
        if most.div(&unit).and_then(|count| count.whole()).is_none_or(|count| count > sum.most_multiple) {
            return Ok(None);
        }
        self.has_new_unit |= unit != *known;
        (*known, *largest) = (unit.clone(), most);
        half_of(&unit).map(|half| times(self, &half)).transpose()
    }

    /// Takes out each square whose root has a known sign, and the bottom if that has one.
    fn square_root(&mut self, row: usize, radicand: &Fraction) -> Known<Fraction> {
        let Some(bottom) = self.absolute(&radicand.bottom) else {
            return self.atom(row, vec![radicand.clone()]);
        };
        let whole = radicand.top.mul(&radicand.bottom, &self.work)?;
        let content = whole.content();
        let (mut outside, mut inside) = (Polynomial::one(), whole.primitive(&self.work)?);
        for (factor, power) in factors(&inside, &self.work)? {
            for root in std::iter::repeat_n(self.absolute(&factor), power as usize / 2).flatten() {
                inside = inside.without(&factor.mul(&factor, &self.work)?, &self.work)?;
                outside = outside.mul(&root, &self.work)?;
            }
        }
        let (inside, content) =
            if content.is_negative() { (inside.neg(), content.neg()) } else { (inside, content) };
        let mut root = self.divide(&outside.into(), &bottom.into())?;
        if inside != Polynomial::one() {
            let atom = self.atom(row, vec![inside.into()])?;
            root = self.mul(&root, &atom)?;
        }
        let of_content = self.root_of_number(&content)?;
        self.mul(&root, &of_content)
    }

    /// √(p/q) = √(p·q)/q, with an atom for each small prime.
    fn root_of_number(&mut self, number: &Exact) -> Known<Fraction> {
        let row = special::find("sqrt").expect("it is in the table");
        let unit = number.gcd(&Exact::integer(1));
        let mut rest = number.div(&unit).and_then(|top| top.div(&unit)).ok_or(Exhausted)?;
        let mut root: Fraction = Polynomial::term(unit, Monomial::default()).into();
        for factor in (2..LARGEST_FACTOR).map(Exact::integer) {
            while let Some(smaller) = rest.div(&factor).filter(|smaller| smaller.whole().is_some()) {
                let atom = self.atom(row, vec![Polynomial::constant(factor.clone()).into()])?;
                (root, rest) = (self.mul(&root, &atom)?, smaller);
            }
            if rest.is(1) {
                return Ok(root);
            }
        }
        let atom = self.atom(row, vec![Polynomial::constant(rest).into()])?;
        self.mul(&root, &atom)
    }
}
