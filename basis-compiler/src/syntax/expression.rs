//! Expressions, with the precedence of mathematics: `^` binds right, and tighter than a minus sign.

use super::ast::{Expr, ExprKind, Name, Operator};
use super::lexer::Kind;
use super::parser::{Parsed, Parser};
use crate::common::diagnostic::{Code, Diagnostic, Location};
use crate::common::limits;
use crate::number::Exact;
use crate::special;

impl Parser {
    pub fn expression(&mut self) -> Parsed<Expr> {
        self.chain([("+", Operator::Add), ("-", Operator::Sub)], Self::product)
    }

    fn product(&mut self) -> Parsed<Expr> {
        let product = self.chain([("*", Operator::Mul), ("/", Operator::Div)], Self::signed)?;
        let next = match self.peek(0) {
            Kind::Name(_) if self.at("where") || self.at_for() || self.at_new_item() => return Ok(product),
            Kind::Name(text) | Kind::Number(_, text) => text,
            Kind::Symbol("(") => "(…)",
            _ => return Ok(product),
        };
        let error = Diagnostic::new(
            Code::Syntax,
            self.previous_location().to(self.location()),
            "an operator is missing here",
        );
        Err(error.help(match &product.kind {
            ExprKind::Name(name) if special::find(name).is_some() => {
                format!("a function needs brackets: `{name}({next})`")
            }
            _ => format!("a product needs its `*`: `{} * {next}`", product.excerpt()),
        }))
    }

    fn chain(
        &mut self,
        operators: [(&str, Operator); 2],
        operand: fn(&mut Self) -> Parsed<Expr>,
    ) -> Parsed<Expr> {
        let first = operand(self)?;
        let mut rest = Vec::new();
        while let Some((_, operator)) = operators.into_iter().find(|(symbol, _)| self.eat(symbol)) {
            rest.push((operator, operand(self)?));
        }
        Ok(if rest.is_empty() {
            first
        } else {
            self.finish(first.location, ExprKind::Chain(Box::new(first), rest))
        })
    }

    pub fn finish(&self, start: Location, kind: ExprKind) -> Expr {
        Expr { kind, location: start.to(self.previous_location()) }
    }

    /// Every recursion passes through here, so this is where depth is limited.
    fn signed(&mut self) -> Parsed<Expr> {
        if self.depth == limits::NESTING {
            let error = Diagnostic::new(
                Code::Limit,
                self.location(),
                format!("an expression may nest at most {} deep", limits::NESTING),
            );
            return Err(error.help("name its parts with `let`"));
        }
        self.depth += 1;
        let start = self.location();
        let result = if self.eat("-") {
            self.signed().map(|inner| self.finish(start, ExprKind::Negate(Box::new(inner))))
        } else if self.eat("+") {
            self.signed()
        } else {
            self.power()
        };
        self.depth -= 1;
        result
    }

    fn power(&mut self) -> Parsed<Expr> {
        let base = self.atom()?;
        if !self.eat("^") {
            return Ok(base);
        }
        let exponent = self.signed()?;
        if let ExprKind::Name(name) = &base.kind
            && special::find(name).is_some()
            && self.at("(")
        {
            let error = Diagnostic::new(
                Code::Syntax,
                base.location.to(exponent.location),
                "a power goes after the argument",
            );
            return Err(error.help(format!("write `{name}(…)^{}`", exponent.excerpt())));
        }
        Ok(self.finish(base.location, ExprKind::Power(Box::new(base), Box::new(exponent))))
    }

    fn atom(&mut self) -> Parsed<Expr> {
        let start = self.location();
        let kind = match self.peek(0).clone() {
            Kind::Number(value, text) => {
                self.advance();
                ExprKind::Number(value, text)
            }
            Kind::Symbol("(") => ExprKind::Brackets(Box::new(self.in_brackets()?)),
            Kind::Symbol("[" | "{") => {
                return Err(self.expected("an expression").help("only round brackets group an expression"));
            }
            Kind::Name(_) if self.at_if() => self.conditional()?,
            Kind::Name(_) => self.named()?,
            _ => return Err(self.expected("an expression")),
        };
        Ok(self.finish(start, kind))
    }

    fn in_brackets(&mut self) -> Parsed<Expr> {
        let open = self.location();
        self.expect("(")?;
        let inner = self.expression()?;
        self.close(open).map(|()| inner)
    }

    fn close(&mut self, open: Location) -> Parsed<()> {
        self.expect(")").map_err(|error| error.label(open, "to close this"))
    }

    fn named(&mut self) -> Parsed<ExprKind> {
        let name = self.indexed_name()?;
        let open = self.location();
        if self.at("'") {
            let primes = (0..).take_while(|_| self.eat("'")).count();
            let order = ExprKind::Number(Exact::integer(primes as i64), primes.to_string());
            let order = (primes > 1).then(|| Box::new(self.finish(open, order)));
            return Ok(ExprKind::Derivative { function: name, order, at: Box::new(self.in_brackets()?) });
        }
        if !self.eat("(") {
            return Ok(if name.indices.is_empty() {
                ExprKind::Name(name.text)
            } else {
                ExprKind::Indexed(name)
            });
        }
        if name.text == "D" && name.indices.is_empty() {
            let form = "a derivative is written `D(f)(x)`, or `D(f, n)(x)` for order n";
            let (function, order) = self.derivative_head().map_err(|error| error.help(form))?;
            return Ok(ExprKind::Derivative { function, order, at: Box::new(self.in_brackets()?) });
        }
        let arguments = self.separated(")", Self::repeated_expression)?;
        self.close(open).map(|()| ExprKind::Call(name, arguments))
    }

    fn derivative_head(&mut self) -> Parsed<(Name, Option<Box<Expr>>)> {
        let function = self.indexed_name()?;
        let order = if self.eat(",") { Some(Box::new(self.expression()?)) } else { None };
        self.expect(")")?;
        if self.at("(") { Ok((function, order)) } else { Err(self.expected("`(`")) }
    }
}
