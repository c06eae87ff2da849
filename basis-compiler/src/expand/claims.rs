//! The claims of a statement, for one value of its indices.

use super::{Expanded, Expander};
use crate::syntax::ast::{Claim, ClaimKind, Condition, Expr, ExprKind, StatementKind};

impl Expander {
    pub(super) fn verify(
        &mut self,
        written: &[Claim],
        conditions: &[Condition],
        must_prove: bool,
    ) -> Expanded<StatementKind> {
        let conditions: Vec<Condition> =
            conditions.iter().map(|condition| self.condition(condition)).collect::<Expanded<_>>()?;
        let named = self.locals.iter().filter(|(name, _)| name != "_");
        let indices: Vec<String> =
            named.filter_map(|(name, value)| Some(format!("{name} = {}", value.as_ref()?))).collect();
        let suffix = if indices.is_empty() { String::new() } else { format!(" for {}", indices.join(", ")) };
        let mut claims = Vec::new();
        for Claim { kind, text } in written {
            let kind = match kind {
                ClaimKind::Relation(relation) => ClaimKind::Relation(self.condition(relation)?),
                named => named.clone(),
            };
            if !matches!(&kind, ClaimKind::Relation(relation) if self.varies_what_is_fixed(relation)) {
                claims.push(Claim { kind, text: format!("{text}{suffix}") });
            }
        }
        let is_on_fixed = |operand: &Expr| self.fixed.iter().any(|name| operand.mentions(name));
        let may_be_void = conditions.iter().flat_map(|condition| &condition.operands).any(is_on_fixed);
        Ok(StatementKind::Verify { claims, conditions, must_prove, may_be_void })
    }

    /// Whether it takes `partial` by a parameter that this copy has fixed. It then says nothing of the copy.
    fn varies_what_is_fixed(&self, relation: &Condition) -> bool {
        let is_by_fixed = |kind: &ExprKind| match kind {
            ExprKind::Call(name, arguments) if name.text == "partial" && self.is_built_in("partial") => {
                arguments.last().is_some_and(|by| self.fixed.contains(&by.to_string()))
            }
            _ => false,
        };
        relation.operands.iter().any(|operand| operand.contains(&is_by_fixed))
    }
}
