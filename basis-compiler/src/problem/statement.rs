//! The claims that a spec states in its own words: relations, total positivity, and named claims under `where`.

use basis_runtime::Claim;

use super::obligation::Relation;
use crate::common::diagnostic::Location;
use crate::graph::Id;
use crate::number::{Ball, Number, Precise};

#[derive(Clone)]
pub(crate) struct Statement {
    pub text: String,
    pub location: Location,
    pub content: Content,
    pub on_t: Vec<Bound>,
    pub conditions: Vec<Condition>,
    /// It is left out, and is no mistake, if nothing meets its conditions.
    pub may_be_void: bool,
}

#[derive(Clone)]
pub(crate) enum Content {
    Named(Claim),
    Relation(Vec<Link>),
}

/// Two neighbours in a chain such as a <= b <= c. The basis functions stand in them as unknowns.
#[derive(Clone)]
pub(crate) struct Link {
    /// The second less the first is to be zero, or not negative.
    pub sides: [Id; 2],
    pub relation: Relation,
    /// The sides as they were written, in that order.
    pub texts: [String; 2],
}

/// A constant that something is at least, for `end` 0, or at most, for `end` 1.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Bound {
    pub end: usize,
    pub value: Id,
    pub is_open: bool,
}

/// A condition on the parameters, in the values that users give them.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Condition {
    Bound(usize, Bound),
    /// This parameter is a function of others.
    Tie(usize, Id),
    /// A bound on a constant, which is what a copy makes of one on a parameter.
    Constant(Id, Bound),
}

impl Bound {
    /// Whether `x` meets it, given its `value`. Numbers that cannot be told apart count as equal.
    pub(crate) fn admits(self, x: &Ball, value: &Ball) -> bool {
        let margin = if self.end == 0 { x.sub(value) } else { value.sub(x) };
        if margin.is_nonzero() { margin.to_f64() > 0.0 } else { margin.is_known() && !self.is_open }
    }
}

impl Statement {
    /// The named claim that it is, if it has no conditions.
    pub(crate) fn as_claim(&self) -> Option<Claim> {
        match self.content {
            Content::Named(claim) if self.on_t.is_empty() && self.conditions.is_empty() => Some(claim),
            _ => None,
        }
    }

    /// The named claim that it is, if that is decided on the functions' own patches and not by obligations alone.
    pub(crate) fn claim_on_functions(&self) -> Option<Claim> {
        match self.content {
            Content::Named(claim @ (Claim::Independent | Claim::LinearPrecision)) => Some(claim),
            _ => None,
        }
    }

    /// The constants of its conditions.
    pub(crate) fn constants_mut(&mut self) -> impl Iterator<Item = &mut Id> {
        let of_conditions = self.conditions.iter_mut().flat_map(|condition| match condition {
            Condition::Bound(_, Bound { value, .. }) | Condition::Tie(_, value) => vec![value],
            Condition::Constant(constant, bound) => vec![constant, &mut bound.value],
        });
        self.on_t.iter_mut().map(|bound| &mut bound.value).chain(of_conditions)
    }
}
