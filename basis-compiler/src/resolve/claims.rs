//! Reads the claims that a spec states in its own words, with their conditions.

use basis_runtime::Claim;

use super::Resolved;
use super::assemble::numbered;
use super::expression::{Binding, Resolver};
use crate::common::diagnostic::{Code, Diagnostic, Location};
use crate::common::limits;
use crate::graph::{Graph, Id, Op};
use crate::problem::obligation::Relation;
use crate::problem::statement::{Bound, Condition, Content, Link, Statement};
use crate::syntax::ast::{self, ClaimKind, Comparison, Expr, ExprKind, Name, StatementKind};

const NAMED: [(&str, Claim); 6] = [
    ("nonnegative", Claim::Nonnegative),
    ("symmetric", Claim::Symmetric),
    ("linear_precision", Claim::LinearPrecision),
    ("partition_of_unity", Claim::PartitionOfUnity),
    ("independent", Claim::Independent),
    ("totally_positive", Claim::TotallyPositive),
];

/// The name of a claim that is proved along with the basis, and needs no [`Statement`].
pub(super) fn plain_name<'c>(claim: &'c ast::Claim, conditions: &[ast::Condition]) -> Option<&'c Name> {
    match &claim.kind {
        ClaimKind::Named(name) if conditions.is_empty() && name.text != "totally_positive" => Some(name),
        _ => None,
    }
}

impl Resolver<'_> {
    pub(super) fn named_claim(&mut self, name: &Name) -> Option<Claim> {
        self.choose(name, "claim", &NAMED)
    }

    pub(super) fn stated_claims(
        &mut self,
        written: &[ast::Statement],
        resolved: &Resolved,
    ) -> Vec<Statement> {
        let times = resolved.raise.map_or(0, |(times, _)| times);
        let names = match resolved.unknowns.len() {
            0 => numbered(resolved.generators.len() + times),
            count if times > 0 => numbered(count + times),
            _ => resolved.unknowns.clone(),
        };
        // A `let` that has the name of a function which the compiler has named could be meant as either.
        let is_taken = |name: &&String| {
            (times > 0 || resolved.unknowns.is_empty())
                && !resolved.unknowns.contains(name)
                && self.globals.contains_key(*name)
        };
        let taken: Vec<String> = names.iter().filter(is_taken).cloned().collect();
        let functions: Vec<_> =
            names.into_iter().enumerate().map(|(index, name)| (name, Binding::Unknown(index))).collect();
        self.in_claim = Some(resolved.parameters.iter().map(|parameter| parameter.name.clone()).collect());

        let mut statements: Vec<Statement> = Vec::new();
        for statement in written {
            let StatementKind::Verify { claims, conditions: written, may_be_void, .. } = &statement.kind
            else {
                continue;
            };
            let (on_t, conditions) = self.conditions(written);
            for claim in claims.iter().filter(|claim| plain_name(claim, written).is_none()) {
                let (location, content) = match &claim.kind {
                    ClaimKind::Named(name) => (name.location, self.named_claim(name).map(Content::Named)),
                    ClaimKind::Relation(relation) => {
                        let links = self.with_locals(functions.clone(), |this| this.links(relation, &taken));
                        (relation.location(), Some(Content::Relation(links)))
                    }
                };
                let Some(content) = content else { continue };
                let (on_t, conditions) = (on_t.clone(), conditions.clone());
                let new = Statement {
                    text: claim.text.clone(),
                    location,
                    content,
                    on_t,
                    conditions,
                    may_be_void: *may_be_void,
                };
                if new.claim_on_functions().is_some() && !new.on_t.is_empty() {
                    self.fail(Diagnostic::new(
                        Code::Syntax,
                        location,
                        "this claim is about the whole domain, so its conditions cannot bound `t`",
                    ));
                } else if statements.len() == limits::STATEMENTS {
                    self.fail(Diagnostic::new(
                        Code::Limit,
                        location,
                        format!("a basis may state at most {} claims of its own", limits::STATEMENTS),
                    ));
                    return statements;
                } else if !statements.iter().any(|old| {
                    old.text == new.text || old.as_claim().is_some_and(|claim| new.as_claim() == Some(claim))
                }) {
                    statements.push(new);
                }
            }
        }
        statements
    }

    fn links(&mut self, relation: &ast::Condition, taken: &[String]) -> Vec<Link> {
        let location = relation.location();
        if let Some(name) = taken.iter().find(|name| relation.operands.iter().any(|side| side.mentions(name)))
        {
            let error = Diagnostic::new(
                Code::Syntax,
                location,
                format!("`{name}` is a function of the basis, and is declared too"),
            );
            self.fail(error.label(self.globals[name].1, "rename this"));
        }
        let sides: Vec<Id> = relation.operands.iter().map(|side| self.expression(side)).collect();
        let mut links = Vec::new();
        for (index, comparison) in relation.comparisons.iter().enumerate() {
            let (order, sign) = match comparison {
                Comparison::Equal => ([index, index + 1], Relation::Zero),
                Comparison::AtMost => ([index, index + 1], Relation::Nonnegative),
                Comparison::AtLeast => ([index + 1, index], Relation::Nonnegative),
                _ => {
                    let error =
                        Diagnostic::new(Code::Syntax, location, "a claim compares with `=`, `<=` or `>=`");
                    self.fail(error.help("for a strict inequality, name a margin: `x >= 0.001`"));
                    break;
                }
            };
            let texts = order.map(|side| relation.operands[side].excerpt());
            links.push(Link { sides: order.map(|side| sides[side]), relation: sign, texts });
        }
        links
    }

    /// `partial(x, p)`.
    pub(super) fn partial(&mut self, location: Location, arguments: &[Expr]) -> Id {
        let error = |message: &str| Diagnostic::new(Code::Syntax, location, message);
        let Some(parameters) = &self.in_claim else {
            return self.fail(error("`partial` can stand only in a claim"));
        };
        let [body, by] = arguments else {
            return self.fail(error("a derivative by a parameter is written `partial(expression, p)`"));
        };
        let Some(parameter) = parameters.iter().position(|name| *name == by.to_string()) else {
            let error =
                Diagnostic::new(Code::Syntax, by.location, format!("`{}` is not a parameter", by.excerpt()));
            return self.fail(
                error.help("`partial` is by a name that `param` declares; the derivative in t is `D(f)(t)`"),
            );
        };
        let body = self.expression(body);
        self.make(location, Op::Partial(parameter), &[body])
    }

    /// The bounds on `t`, and the conditions on the parameters.
    fn conditions(&mut self, written: &[ast::Condition]) -> (Vec<Bound>, Vec<Condition>) {
        let (mut on_t, mut conditions) = (Vec::new(), Vec::new());
        for chain in written {
            for (pair, &comparison) in chain.operands.windows(2).zip(&chain.comparisons) {
                if let Err(help) =
                    self.condition([&pair[0], &pair[1]], comparison, &mut on_t, &mut conditions)
                {
                    let location = pair[0].location.to(pair[1].location);
                    self.fail(
                        Diagnostic::new(Code::Syntax, location, "this is no condition that `where` takes")
                            .help(help),
                    );
                }
            }
        }
        (on_t, conditions)
    }

    /// Adds one comparison to either list, or gives the help for its error.
    fn condition(
        &mut self,
        written: [&Expr; 2],
        comparison: Comparison,
        on_t: &mut Vec<Bound>,
        conditions: &mut Vec<Condition>,
    ) -> Result<(), &'static str> {
        const FORMS: &str = "bound `t` or a parameter by a constant, as in `0 < p <= 1`, or give one parameter in terms of others, as in `q = 1 - p`";
        let sides = written.map(|side| self.expression(side));
        if sides.contains(&Graph::BROKEN) {
            return Ok(());
        }
        let graph = &*self.graph;
        let parameter = |side: usize| match &written[side].kind {
            ExprKind::Name(name) => self.in_claim.iter().flatten().position(|parameter| parameter == name),
            _ => None,
        };
        let is_fixed = |side: usize| graph.is_constant(sides[side]) && !graph.has_parameters(&[sides[side]]);
        let ends: &[usize] = match comparison {
            Comparison::Less | Comparison::AtMost => &[1],
            Comparison::Greater | Comparison::AtLeast => &[0],
            Comparison::Equal => &[0, 1],
            Comparison::Unequal => return Err(FORMS),
        };
        let is_open = matches!(comparison, Comparison::Less | Comparison::Greater);
        if let Some((own, other)) = [(0, 1), (1, 0)].into_iter().find(|&(_, other)| is_fixed(other)) {
            let bounds = ends.iter().map(|end| Bound { end: end ^ own, value: sides[other], is_open });
            match parameter(own) {
                Some(index) => conditions.extend(bounds.map(|bound| Condition::Bound(index, bound))),
                None if sides[own] == Graph::T => on_t.extend(bounds),
                None if is_fixed(own) => {
                    conditions.extend(bounds.map(|bound| Condition::Constant(sides[own], bound)))
                }
                None => return Err(FORMS),
            }
            return Ok(());
        }
        let mentions =
            |node: Id, index: usize| graph.contains(&[node], |node| node.op == Op::Parameter(index));
        let can_be_tied = |&(index, value): &(usize, Id)| {
            let clashes = |old: &Condition| matches!(*old, Condition::Tie(tied, to) if tied == index || mentions(value, tied) || mentions(to, index));
            comparison == Comparison::Equal
                && graph.is_constant(value)
                && !mentions(value, index)
                && !conditions.iter().any(clashes)
        };
        let mut ties =
            [(0, 1), (1, 0)].into_iter().filter_map(|(own, other)| Some((parameter(own)?, sides[other])));
        let (index, value) = ties.find(can_be_tied).ok_or(FORMS)?;
        conditions.push(Condition::Tie(index, value));
        Ok(())
    }
}
