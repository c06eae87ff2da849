//! What families are written with: indices, `for` and `if`.

use super::ast::{COMPARISONS, Condition, Expr, ExprKind, Name, Repeat};
use super::lexer::Kind;
use super::parser::{Parsed, Parser};
use crate::common::diagnostic::{Code, Diagnostic};

impl Parser {
    /// `b`, `b[i]`, `b[i, j]` or `b[i][j]`.
    pub fn indexed_name(&mut self) -> Parsed<Name> {
        let mut name = self.name()?;
        while self.eat("[") {
            name.indices.extend(self.separated("]", Self::expression)?);
            self.expect("]")?;
            name.location = name.location.to(self.previous_location());
        }
        Ok(name)
    }

    pub fn at_for(&self) -> bool {
        self.at("for") && matches!(self.peek(1), Kind::Name(_))
    }

    /// Any number of `for i in a..=b`, the outermost first.
    pub fn repeats(&mut self) -> Parsed<Vec<Repeat>> {
        let mut repeats = Vec::new();
        while self.at_for() {
            self.advance();
            let variable = self.name()?;
            let form = format!("write `for {} in 0..=n`", variable.text);
            self.expect("in").map_err(|error| error.help(&form))?;
            let from = self.expression()?;
            let dots = self.location();
            if self.eat("..") {
                let (from, to) = (from.excerpt(), self.expression()?.excerpt());
                return Err(Diagnostic::new(
                    Code::Syntax,
                    dots,
                    "`..` leaves it open whether the last value counts",
                )
                .help(format!("write `{from}..={to}` to take it in, as papers do"))
                .help(format!("or `{from}..={to} - 1` to leave it out, as Rust does")));
            }
            self.expect("..=").map_err(|error| error.help(&form))?;
            repeats.push(Repeat { variable, from, to: self.expression()? });
        }
        Ok(repeats)
    }

    /// An expression that may have `for` after it.
    pub fn repeated_expression(&mut self) -> Parsed<Expr> {
        let item = self.expression()?;
        let repeats = self.repeats()?;
        Ok(if repeats.is_empty() {
            item
        } else {
            self.finish(item.location, ExprKind::Each(Box::new(item), repeats))
        })
    }

    pub fn condition(&mut self) -> Parsed<Condition> {
        let mut condition = Condition { operands: vec![self.expression()?], comparisons: Vec::new() };
        while let Some((_, comparison)) = COMPARISONS.into_iter().find(|(symbol, _)| self.eat(symbol)) {
            condition.comparisons.push(comparison);
            condition.operands.push(self.expression()?);
        }
        if condition.comparisons.is_empty() {
            return Err(self.expected("a comparison, such as `<=` or `==`"));
        }
        Ok(condition)
    }

    pub fn conditional(&mut self) -> Parsed<ExprKind> {
        let mut branches = Vec::new();
        while self.eat("if") {
            branches.push((self.condition()?, self.branch()?));
            self.expect("else")
                .map_err(|error| error.help("an `if` needs a value for every case: add `else { 0 }`"))?;
        }
        Ok(ExprKind::If(branches, Box::new(self.branch()?)))
    }

    fn branch(&mut self) -> Parsed<Expr> {
        self.expect("{")?;
        let value = self.expression()?;
        self.expect("}").map(|()| value)
    }
}
