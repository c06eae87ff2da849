//! Expressions with their indices filled in, their sums written out and their branches picked.

use super::{Expanded, Expander, Meaning};
use crate::common::diagnostic::{Code, Diagnostic, Location};
use crate::number::Exact;
use crate::special;
use crate::syntax::ast::{Condition, Expr, ExprKind, Name, Operator};

fn number(value: &Exact) -> ExprKind {
    let text = value.to_string();
    let is_plain = text.bytes().all(|byte| byte.is_ascii_digit());
    ExprKind::Number(value.clone(), if is_plain { text } else { format!("({text})") })
}

/// The expression in brackets, unless it prints as one thing.
fn grouped(expr: Expr) -> Expr {
    match expr.kind {
        ExprKind::Chain(..) | ExprKind::Negate(_) | ExprKind::Power(..) => {
            Expr { location: expr.location, kind: ExprKind::Brackets(Box::new(expr)) }
        }
        _ => expr,
    }
}

impl Expander {
    /// `b[3]` as `b3`, `b[1, 2]` as `b1_2`, and `b[-1]` as `bm1`.
    pub(super) fn plain(&mut self, name: &Name) -> Expanded<Name> {
        let mut indices = Vec::new();
        for index in &name.indices {
            let index =
                self.whole(index, "an index").map_err(|error| match special::respell(&name.text) {
                    Some(spelling) if error.is_some() => Some(
                        Diagnostic::new(
                            Code::Syntax,
                            self.here(name.location),
                            "a function's argument goes in round brackets",
                        )
                        .help(format!("write `{spelling}(…)`")),
                    ),
                    _ => error,
                })?;
            indices.push(index.to_string().replace('-', "m"));
        }
        Ok(Name::new(&format!("{}{}", name.text, indices.join("_")), self.here(name.location)))
    }

    /// Expands a list. An item with `for` after it becomes one item for each value of its indices.
    pub(super) fn list(&mut self, items: &[Expr]) -> Expanded<Vec<Expr>> {
        let mut expanded = Vec::new();
        for item in items {
            match &item.kind {
                ExprKind::Each(item, repeats) => {
                    expanded.extend(self.repeat(repeats, &mut |this| this.expression(item))?)
                }
                _ => expanded.push(self.expression(item)?),
            }
        }
        Ok(expanded)
    }

    pub(super) fn expression(&mut self, expr: &Expr) -> Expanded<Expr> {
        let kind = self.deeper(expr.location, |this| this.kind(expr))?;
        Ok(Expr { kind, location: self.here(expr.location) })
    }

    fn boxed(&mut self, expr: &Expr) -> Expanded<Box<Expr>> {
        self.expression(expr).map(Box::new)
    }

    fn kind(&mut self, expr: &Expr) -> Expanded<ExprKind> {
        match &expr.kind {
            ExprKind::Indexed(name)
            | ExprKind::Call(name, _)
            | ExprKind::Derivative { function: name, .. }
                if self.broken.contains(&name.text) =>
            {
                Ok(ExprKind::Broken)
            }
            ExprKind::Name(name) => self.value(name, expr.location),
            ExprKind::Indexed(name) => {
                self.plain(name).and_then(|name| self.value(&name.text, expr.location))
            }
            ExprKind::Negate(inner) => self.boxed(inner).map(ExprKind::Negate),
            ExprKind::Brackets(inner) => self.boxed(inner).map(ExprKind::Brackets),
            ExprKind::Chain(first, rest) => self.chain(first, rest),
            ExprKind::Power(base, exponent) => Ok(ExprKind::Power(self.boxed(base)?, self.boxed(exponent)?)),
            ExprKind::Call(name, arguments) => self.call(name, arguments),
            ExprKind::Derivative { function, order, at } => self.derivative(function, order.as_deref(), at),
            ExprKind::If(branches, otherwise) => self.branches(branches, otherwise),
            ExprKind::Number(..) | ExprKind::Broken | ExprKind::Each(..) => Ok(expr.kind.clone()),
        }
    }

    fn value(&self, name: &str, location: Location) -> Expanded<ExprKind> {
        match (self.local(name), self.meaning(name)) {
            (Some(Some(value)), _) => Ok(number(value)),
            (None, Some(Meaning::Template(_))) => {
                self.fail(Code::Syntax, location, format!("`{name}` is a function, and needs an argument"))
            }
            _ => Ok(ExprKind::Name(name.into())),
        }
    }

    fn chain(&mut self, first: &Expr, rest: &[(Operator, Expr)]) -> Expanded<ExprKind> {
        let first = self.boxed(first)?;
        let mut terms = Vec::new();
        for (operator, term) in rest {
            terms.push((*operator, self.expression(term)?));
        }
        Ok(ExprKind::Chain(first, terms))
    }

    fn derivative(&mut self, function: &Name, order: Option<&Expr>, at: &Expr) -> Expanded<ExprKind> {
        let function = self.plain(function)?;
        let function = self.callee(function, &[None])?;
        Ok(ExprKind::Derivative {
            function,
            order: order.map(|order| self.boxed(order)).transpose()?,
            at: self.boxed(at)?,
        })
    }

    fn call(&mut self, name: &Name, arguments: &[Expr]) -> Expanded<ExprKind> {
        let name = self.plain(name)?;
        let is_repeated = arguments.iter().any(|argument| matches!(argument.kind, ExprKind::Each(..)));
        let (operator, neutral) = match (name.text.as_str(), arguments) {
            ("sum", _) if is_repeated && self.is_built_in("sum") => (Operator::Add, 0),
            ("product", _) if is_repeated && self.is_built_in("product") => (Operator::Mul, 1),
            ("integral", [body, Expr { kind: ExprKind::Name(variable), .. }, limits @ ..])
                if self.is_built_in("integral") =>
            {
                let inner = self.with_locals([(variable.clone(), None)], |this| {
                    this.list(&[body.clone(), arguments[1].clone()])
                })?;
                return Ok(ExprKind::Call(name, [inner, self.list(limits)?].concat()));
            }
            _ => {
                let arguments = self.list(arguments)?;
                let is_template = matches!(self.meaning(&name.text), Some(Meaning::Template(_)));
                let constant = |argument| is_template.then(|| self.constant(argument)).flatten();
                let constants: Vec<Option<Exact>> = arguments.iter().map(constant).collect();
                return Ok(ExprKind::Call(self.callee(name, &constants)?, arguments));
            }
        };
        let mut terms = self.list(arguments)?.into_iter().map(grouped);
        let Some(first) = terms.next() else { return Ok(number(&Exact::integer(neutral))) };
        let rest: Vec<_> = terms.map(|term| (operator, term)).collect();
        let whole = if rest.is_empty() {
            first
        } else {
            Expr { location: name.location, kind: ExprKind::Chain(Box::new(first), rest) }
        };
        Ok(grouped(whole).kind)
    }

    pub(super) fn condition(
        &mut self,
        Condition { operands, comparisons }: &Condition,
    ) -> Expanded<Condition> {
        Ok(Condition { operands: self.list(operands)?, comparisons: comparisons.clone() })
    }

    /// Only the branches that can be taken are expanded, which is what ends a recursion.
    fn branches(&mut self, branches: &[(Condition, Expr)], otherwise: &Expr) -> Expanded<ExprKind> {
        let mut undecided = Vec::new();
        let mut last = otherwise;
        for (condition, value) in branches {
            let condition = self.condition(condition)?;
            match self.truth(&condition) {
                Some(true) => {
                    last = value;
                    break;
                }
                Some(false) => {}
                None => undecided.push((condition, self.expression(value)?)),
            }
        }
        let last = self.expression(last)?;
        Ok(if undecided.is_empty() { grouped(last).kind } else { ExprKind::If(undecided, Box::new(last)) })
    }

    /// Whether a condition holds, or `None` if the rational constants in it do not decide that.
    fn truth(&self, Condition { operands, comparisons }: &Condition) -> Option<bool> {
        let values: Vec<Option<Exact>> = operands.iter().map(|operand| self.constant(operand)).collect();
        let link = |(pair, comparison): (&[Option<Exact>], &crate::syntax::ast::Comparison)| {
            Some(comparison.holds(pair[0].as_ref()?.cmp(pair[1].as_ref()?)))
        };
        let links: Vec<Option<bool>> = values.windows(2).zip(comparisons).map(link).collect();
        if links.contains(&Some(false)) { Some(false) } else { (!links.contains(&None)).then_some(true) }
    }
}
