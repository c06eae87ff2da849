//! `verify` and `prove`: named claims, relations, and `where`.

use super::ast::{COMPARISONS, Claim, ClaimKind, Comparison, Condition, StatementKind};
use super::lexer::Kind;
use super::parser::{Parsed, Parser};

impl Parser {
    pub fn verify(&mut self, must_prove: bool) -> Parsed<StatementKind> {
        let kinds = if must_prove && self.at(";") { Vec::new() } else { self.separated(";", Self::claim)? };
        let has_conditions = !kinds.is_empty() && self.eat("where");
        let conditions = if has_conditions { self.separated(";", Self::relation)? } else { Vec::new() };
        let texts: Vec<String> = conditions.iter().map(Condition::to_string).collect();
        let suffix = if has_conditions { format!(" where {}", texts.join(", ")) } else { String::new() };
        let claim = |kind: ClaimKind| {
            let text = match &kind {
                ClaimKind::Named(name) => format!("{name}{suffix}"),
                ClaimKind::Relation(relation) => format!("{relation}{suffix}"),
            };
            Claim { kind, text }
        };
        let claims = kinds.into_iter().map(claim).collect();
        Ok(StatementKind::Verify { claims, conditions, must_prove, may_be_void: false })
    }

    fn claim(&mut self) -> Parsed<ClaimKind> {
        let goes_on = matches!(self.peek(1), Kind::Symbol(symbol) if ![",", ";", "}"].contains(symbol));
        match self.peek(0) {
            Kind::Name(_) if !goes_on && !self.at_if() => self.name().map(ClaimKind::Named),
            _ => self.relation().map(ClaimKind::Relation),
        }
    }

    /// A chain of comparisons, in which `=` is one too.
    fn relation(&mut self) -> Parsed<Condition> {
        let mut relation = Condition { operands: vec![self.expression()?], comparisons: Vec::new() };
        let symbols = || COMPARISONS.into_iter().chain([("=", Comparison::Equal)]);
        while let Some((_, comparison)) = symbols().find(|(symbol, _)| self.eat(symbol)) {
            relation.comparisons.push(comparison);
            relation.operands.push(self.expression()?);
        }
        if relation.comparisons.is_empty() {
            return Err(self.expected("`=`, `<=` or `>=`"));
        }
        Ok(relation)
    }
}
