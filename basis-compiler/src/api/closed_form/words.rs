//! Exact forms in the words of the spec language.

use crate::algebra::{Algebra, Fraction, Known, Monomial, Polynomial, Symbol, Unknown, factors};
use crate::graph::{Node, Op};
use crate::number::Exact;
use crate::problem::Problem;
use crate::solve::Forms;
use crate::special::{ARGUMENTS, POWER, POWER_LOG, TABLE};

/// A number times some factors, over others. Each factor has the brackets that it needs.
#[derive(Clone)]
pub(super) struct Product {
    pub number: Exact,
    pub above: Vec<String>,
    pub below: Vec<String>,
}

impl Product {
    pub(super) fn of(number: Exact) -> Self {
        Self { number, above: Vec::new(), below: Vec::new() }
    }

    pub(super) fn times(mut self, other: Self) -> Known<Self> {
        self.number = self.number.mul(&other.number).ok_or(Unknown::TooLarge)?;
        self.above.extend(other.above);
        self.below.extend(other.below);
        Ok(self)
    }

    pub(super) fn reciprocal(self) -> Known<Self> {
        let number = Exact::integer(1).div(&self.number).ok_or(Unknown::NoValue)?;
        Ok(Self { number, above: self.below, below: self.above })
    }

    /// Without its sign.
    fn size(&self) -> String {
        let number = self.number.to_string();
        let number = number.trim_start_matches('-');
        let (top, bottom) = number.split_once('/').unwrap_or((number, "1"));
        let side = |number: &str, factors: &[String]| {
            let number = (number != "1" || factors.is_empty()).then(|| number.to_owned());
            number.into_iter().chain(factors.iter().cloned()).collect::<Vec<_>>()
        };
        let above = side(top, &self.above).join(" * ");
        match &side(bottom, &self.below)[..] {
            [only] if only == "1" => above,
            [only] => format!("{above} / {only}"),
            below => format!("{above} / ({})", below.join(" * ")),
        }
    }
}

/// `space` stands before each sign but the first.
pub(super) fn sum(terms: &[Product], space: &str) -> String {
    let term = |(index, term): (usize, &Product)| match (index, term.number.is_negative()) {
        (0, is_negative) => format!("{}{}", if is_negative { "-" } else { "" }, term.size()),
        (_, is_negative) => format!("{space}{} {}", if is_negative { '-' } else { '+' }, term.size()),
    };
    if terms.is_empty() { "0".into() } else { terms.iter().enumerate().map(term).collect() }
}

/// With brackets, unless it is a name, a whole number or a call.
fn closed(text: String) -> String {
    let mut depth = 0;
    let is_operator = |letter: char| {
        depth += i32::from(letter == '(') - i32::from(letter == ')');
        depth == 0 && "+-*/^".contains(letter)
    };
    if text.chars().any(is_operator) { format!("({text})") } else { text }
}

fn raised(base: String, power: u32) -> String {
    if power == 1 { base } else { format!("{}^{power}", closed(base)) }
}

/// The forms of the spec's constants, with their names.
pub(super) fn named_forms(forms: &mut Forms) -> Vec<(Fraction, String)> {
    let Problem { graph, declared, .. } = forms.problem;
    // The other operations are only made ready where the functions use them.
    let is_calculus = |node: &Node| {
        node.op.is_if() || node.op.bound_variable().is_some() || matches!(node.op, Op::Flow { .. })
    };
    let is_worth_a_name = |node| {
        graph.is_constant(node) && !graph.contains(&[node], is_calculus) && !graph[node].arguments.is_empty()
    };
    let named = declared.iter().filter(|(_, node)| is_worth_a_name(*node));
    let named = named.filter_map(|(name, node)| Some((forms.algebra.of(*node).ok()?, name.clone())));
    named.filter(|(form, _)| form.symbols().next().is_some()).collect()
}

pub(super) struct Words<'w> {
    pub problem: &'w Problem,
    pub algebra: &'w Algebra<'w>,
    pub names: &'w [(Fraction, String)],
}

impl Words<'_> {
    fn name_of(&self, form: &Fraction) -> Option<String> {
        self.names.iter().find(|(named, _)| named == form).map(|(_, name)| name.clone())
    }

    pub(super) fn fraction(&self, form: &Fraction) -> Known<String> {
        match self.name_of(form) {
            Some(name) => Ok(name),
            None if form.bottom.is_constant() && factors(&form.top, &self.algebra.work)?.len() < 2 => {
                self.expanded(&form.top)
            }
            None => {
                Ok(sum(&[self.factored(&form.top)?.times(self.factored(&form.bottom)?.reciprocal()?)?], " "))
            }
        }
    }

    /// The highest term comes first, unless another can spare a leading minus.
    fn expanded(&self, polynomial: &Polynomial) -> Known<String> {
        let term = |(monomial, number): (&Monomial, &Exact)| {
            Product::of(number.clone()).times(self.monomial(monomial, false)?)
        };
        let mut terms: Vec<Product> = polynomial.terms().rev().map(term).collect::<Known<_>>()?;
        if let Some(first) = terms.iter().position(|term| !term.number.is_negative()) {
            terms[..=first].rotate_right(1);
        }
        Ok(sum(&terms, " "))
    }

    /// Each sum among the factors takes the sign that it has at a sample: 1 − t, and not −(t − 1).
    pub(super) fn factored(&self, polynomial: &Polynomial) -> Known<Product> {
        let (mut product, mut sums) = (Product::of(polynomial.content()), Vec::new());
        let mut alone = Monomial::default();
        for (factor, power) in factors(polynomial, &self.algebra.work)? {
            if let Some(symbol) = factor.as_symbol() {
                alone = alone.mul(&Monomial::of(symbol, power))?;
                continue;
            }
            let is_negative =
                self.algebra.value(&factor.clone().into(), self.algebra.setting.evaluator).to_f64() < 0.0;
            let factor = if is_negative { factor.neg() } else { factor };
            if is_negative && power % 2 == 1 {
                product.number = product.number.neg();
            }
            sums.push(raised(closed(self.fraction(&factor.into())?), power));
        }
        product = product.times(self.monomial(&alone, false)?)?;
        product.above.extend(sums);
        Ok(product)
    }

    /// The monomial or its reciprocal. Names come before calls, and what depends on `t` comes last of each.
    pub(super) fn monomial(&self, monomial: &Monomial, is_reciprocal: bool) -> Known<Product> {
        let (mut above, mut below) = (Vec::new(), Vec::new());
        for (symbol, power) in monomial.powers() {
            let exponent = match self.algebra.symbol(symbol) {
                Symbol::Call(row, arguments)
                    if TABLE[*row].name == "exp" && self.name_of(&Fraction::symbol(symbol)).is_none() =>
                {
                    Some(self.algebra.mul(&arguments[0], &Fraction::integer(power.into()))?)
                }
                _ => None,
            };
            let (side, text) = match exponent {
                Some(x) => {
                    (&mut above, format!("exp({})", self.fraction(&if is_reciprocal { x.neg() } else { x })?))
                }
                None => {
                    (if is_reciprocal { &mut below } else { &mut above }, raised(self.symbol(symbol)?, power))
                }
            };
            side.push((text.contains('('), self.algebra.depends_on(symbol, Algebra::T), text));
        }
        let [above, below] = [above, below].map(|mut side| {
            side.sort_by_key(|&(is_call, varies, _)| (is_call, varies));
            side.into_iter().map(|(.., text)| text).collect()
        });
        Ok(Product { number: Exact::integer(1), above, below })
    }

    fn symbol(&self, symbol: usize) -> Known<String> {
        if let Some(name) = self.name_of(&Fraction::symbol(symbol)) {
            return Ok(name);
        }
        let graph = &self.problem.graph;
        match self.algebra.symbol(symbol) {
            Symbol::T => Ok("t".into()),
            Symbol::Pi => Ok("pi".into()),
            &Symbol::Parameter(index) => Ok(self.problem.parameters[index].name.clone()),
            Symbol::Call(row, arguments) => self.call(*row, arguments),
            &Symbol::Flow { flow, state, ref at } => {
                let is_its_ode =
                    |node: &Node| node.op == Op::Flow { flow, state: 0 } && !node.free.is_empty();
                let ode = self.problem.declared.iter().find(|(_, node)| is_its_ode(&graph[*node]));
                let ((name, _), at) =
                    (ode.ok_or(Unknown::Node(graph.flows[flow].slopes[state]))?, self.fraction(at)?);
                Ok(match state {
                    0 => format!("{name}({at})"),
                    1 => format!("D({name})({at})"),
                    _ => format!("D({name}, {state})({at})"),
                })
            }
            &(Symbol::Opaque(node) | Symbol::Bound(node)) => Err(Unknown::Node(node)),
        }
    }

    fn call(&self, row: usize, arguments: &[Fraction]) -> Known<String> {
        let function = &TABLE[row];
        let texts: Vec<String> =
            arguments.iter().map(|argument| self.fraction(argument)).collect::<Known<_>>()?;
        let power = |base: String, index: usize| format!("{}^{}", closed(base), closed(texts[index].clone()));
        let name = match function.name {
            POWER => return Ok(power(texts[0].clone(), 1)),
            POWER_LOG => {
                return Ok(format!(
                    "({} * {})",
                    power(texts[0].clone(), 1),
                    power(format!("ln({})", texts[0]), 2)
                ));
            }
            "__besselj" => "besselj",
            name if name.starts_with("__") => return Err(Unknown::Function(row)),
            name => name,
        };
        let in_order =
            function.arguments.iter().filter_map(|own| ARGUMENTS.iter().position(|name| name == own));
        Ok(format!("{name}({})", in_order.map(|index| texts[index].as_str()).collect::<Vec<_>>().join(", ")))
    }
}
