//! The values of expanded expressions that are rational constants.

use super::{Expanded, Expander, Meaning};
use crate::common::diagnostic::{Code, Diagnostic};
use crate::number::Exact;
use crate::syntax::ast::{Expr, ExprKind, Operator};

/// How many calls of functions one value may take. Without a limit, n `let`s that each call the one before twice would
/// take 2ⁿ. The value is a tuned choice.
const MOST_CALLS: usize = 64;

struct Computation<'a> {
    expander: &'a Expander,
    calls: usize,
}

impl Expander {
    pub(super) fn constant(&self, expanded: &Expr) -> Option<Exact> {
        Computation { expander: self, calls: 0 }.value(expanded, &self.locals)
    }

    /// The value of an expression, not yet expanded, that must be a whole number.
    pub(super) fn whole(&mut self, expr: &Expr, what: &str) -> Expanded<i64> {
        let expanded = self.expression(expr)?;
        let is_broken = |kind: &ExprKind| match kind {
            ExprKind::Name(name) => self.broken.contains(name),
            ExprKind::Call(name, _) => self.broken.contains(&name.text),
            kind => matches!(kind, ExprKind::Broken),
        };
        let value = self.constant(&expanded);
        let message = match (&value, value.as_ref().and_then(Exact::whole)) {
            (_, Some(whole)) => return Ok(whole),
            _ if expanded.contains(&is_broken) => return Err(None),
            (Some(value), _) => format!("{what} must be a whole number, but this is {value}"),
            _ => format!("{what} must be a whole number that is known at compile time"),
        };
        let error = Diagnostic::new(Code::Syntax, self.here(expr.location), message);
        Err(Some(
            error.help("it may use numbers, indices, and constants declared with `let`, but no `param`"),
        ))
    }
}

impl Computation<'_> {
    fn value(&mut self, expr: &Expr, locals: &[super::Local]) -> Option<Exact> {
        match &expr.kind {
            ExprKind::Number(value, _) => Some(value.clone()),
            ExprKind::Name(name) => {
                match (locals.iter().rfind(|(local, _)| local == name), self.expander.meaning(name)) {
                    (Some((_, value)), _) => value.clone(),
                    (None, Some(Meaning::Constant(value))) => Some(value.clone()),
                    _ => None,
                }
            }
            ExprKind::Brackets(inner) => self.value(inner, locals),
            ExprKind::Negate(inner) => Exact::integer(0).sub(&self.value(inner, locals)?),
            ExprKind::Chain(first, rest) => {
                rest.iter().try_fold(self.value(first, locals)?, |left, (operator, term)| {
                    let right = self.value(term, locals)?;
                    match operator {
                        Operator::Add => left.add(&right),
                        Operator::Sub => left.sub(&right),
                        Operator::Mul => left.mul(&right),
                        Operator::Div => left.div(&right),
                    }
                })
            }
            ExprKind::Power(base, exponent) => {
                self.value(base, locals)?.power(self.value(exponent, locals)?.whole()?)
            }
            ExprKind::Call(name, arguments) => {
                let values = arguments.iter().map(|argument| self.value(argument, locals));
                let values = values.collect::<Option<Vec<Exact>>>()?;
                self.call(&name.text, &values)
            }
            _ => None,
        }
    }

    fn call(&mut self, name: &str, values: &[Exact]) -> Option<Exact> {
        match (self.expander.meaning(name), name, values) {
            // A template that has been expanded for these very values.
            (Some(Meaning::Constant(value)), ..) if name.contains('<') => Some(value.clone()),
            (Some(Meaning::Function(definition)), ..) => {
                self.calls += 1;
                let names = definition.arguments.as_ref()?;
                if names.len() != values.len() || self.calls > MOST_CALLS {
                    return None;
                }
                let locals: Vec<_> = names
                    .iter()
                    .zip(values)
                    .map(|(name, value)| (name.text.clone(), Some(value.clone())))
                    .collect();
                self.value(&definition.body, &locals)
            }
            (_, "binomial", [n, k]) => n.binomial(k.whole()?),
            (_, "abs", [x]) => Some(Exact::integer(0).sub(x)?.max(x.clone())),
            (_, "floor", [x]) => x.floor().map(Exact::integer),
            (_, "ceil", [x]) => x.neg().floor().map(|below| Exact::integer(below).neg()),
            (_, "min", _) => values.iter().min().cloned(),
            (_, "max", _) => values.iter().max().cloned(),
            _ => None,
        }
    }
}
