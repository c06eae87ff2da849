//! The syntax tree. Indices, repeats and copies are there only until it is expanded.

use std::cmp::Ordering;

use crate::common::diagnostic::{Diagnostic, Location};
use crate::number::Exact;

#[derive(Clone, Debug)]
pub(crate) struct Name {
    pub text: String,
    pub location: Location,
    pub indices: Vec<Expr>,
}

/// `for variable in from..=to`.
#[derive(Clone, Debug)]
pub(crate) struct Repeat {
    pub variable: Name,
    pub from: Expr,
    pub to: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Comparison {
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
}

pub(super) const COMPARISONS: [(&str, Comparison); 6] = [
    ("<", Comparison::Less),
    ("<=", Comparison::AtMost),
    (">", Comparison::Greater),
    (">=", Comparison::AtLeast),
    ("==", Comparison::Equal),
    ("!=", Comparison::Unequal),
];

/// A chain such as `1 <= i <= n`. It has one operand more than it has comparisons.
#[derive(Clone, Debug)]
pub(crate) struct Condition {
    pub operands: Vec<Expr>,
    pub comparisons: Vec<Comparison>,
}

#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub kind: ExprKind,
    pub location: Location,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Operator {
    Add,
    Sub,
    Mul,
    Div,
}

#[derive(Clone, Debug)]
pub(crate) enum ExprKind {
    Number(Exact, String),
    Name(String),
    Indexed(Name),
    /// An item of a list, or an argument, with `for` after it.
    Each(Box<Expr>, Vec<Repeat>),
    /// Each condition with its value, and the value after the last `else`.
    If(Vec<(Condition, Expr)>, Box<Expr>),
    Negate(Box<Expr>),
    Brackets(Box<Expr>),
    /// Operators of equal precedence, kept flat so that a long sum is not a deep tree.
    Chain(Box<Expr>, Vec<(Operator, Expr)>),
    Power(Box<Expr>, Box<Expr>),
    Call(Name, Vec<Expr>),
    /// `D(function, order)(at)`.
    Derivative {
        function: Name,
        order: Option<Box<Expr>>,
        at: Box<Expr>,
    },
    /// Stands in for text whose error has been reported.
    Broken,
}

#[derive(Clone, Debug)]
pub(crate) struct Equation {
    pub left: Expr,
    pub right: Expr,
    pub repeats: Vec<Repeat>,
}

#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub name: Name,
    /// `None` for a constant or an expression in `t`.
    pub arguments: Option<Vec<Name>>,
    pub body: Expr,
    pub repeats: Vec<Repeat>,
}

#[derive(Clone, Debug)]
pub(crate) struct Claim {
    pub kind: ClaimKind,
    /// As it was written, with the statement's conditions.
    pub text: String,
}

#[derive(Clone, Debug)]
pub(crate) enum ClaimKind {
    Named(Name),
    Relation(Condition),
}

#[derive(Clone, Debug)]
pub(crate) struct RangeEnd {
    pub value: Expr,
    pub open: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum StatementKind {
    Param {
        name: Name,
        default: Expr,
        /// The lower and the upper end. One may be missing.
        ends: Box<[Option<RangeEnd>; 2]>,
        /// The name without its indices, if it had some.
        family: Option<String>,
    },
    Let(Definition),
    Ode {
        name: Name,
        variable: Name,
        equations: Vec<Equation>,
    },
    Domain(Vec<Expr>),
    Space(Vec<Expr>),
    Solve {
        names: Vec<(Name, Vec<Repeat>)>,
        equations: Vec<Equation>,
    },
    Construct(Name),
    Define(Vec<Definition>),
    Integrate(Expr),
    Accuracy(Expr),
    /// `verify`, or `prove`, whose list may be empty.
    Verify {
        claims: Vec<Claim>,
        /// What follows `where`.
        conditions: Vec<Condition>,
        must_prove: bool,
        /// A condition is on a parameter that a copy has fixed, so it is no mistake if nothing meets it.
        may_be_void: bool,
    },
    Waive(Vec<Name>),
    /// A statement whose error has been reported, with the name that it declares.
    Broken {
        name: Option<Name>,
        is_param: bool,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Statement {
    pub kind: StatementKind,
    pub keyword: Location,
    /// From the keyword to the last token.
    pub text: Location,
    pub repeats: Vec<Repeat>,
    pub docs: Vec<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct Basis {
    pub docs: Vec<String>,
    /// Empty, `pub`, or `pub(crate)` and its like.
    pub visibility: String,
    pub name: Name,
    pub statements: Vec<Statement>,
    /// A syntax error was reported inside.
    pub broken: bool,
    /// It is to be compiled without its claims, so that one can look at a basis of which one is false.
    pub ignores_claims: bool,
    /// What this is a copy of.
    pub original: Option<Name>,
    /// The constants and parameters that a copy replaces.
    pub settings: Vec<(Name, Expr)>,
    /// From the name to the last token. A copy's text starts with its original's.
    pub text: Location,
    /// For each [`Location::instance`] from 1 on, what sets it apart, such as `i = 3`.
    pub instances: Vec<String>,
}

impl Basis {
    /// Names the repetition and the copy in which each error arose, and keeps one error for each place.
    pub(crate) fn in_context(&self, errors: Vec<Diagnostic>) -> Vec<Diagnostic> {
        let mut kept: Vec<Diagnostic> = Vec::new();
        for error in errors {
            let instance = error.location.instance.checked_sub(1).map(|index| self.instances[index].clone());
            let copy = self.original.as_ref().map(|_| format!("in `{}`", self.name.text));
            let is_repeated = instance.is_some();
            let error = error.in_context(instance.into_iter().chain(copy));
            if !(is_repeated && kept.iter().any(|earlier| earlier.location == error.location)) {
                kept.push(error);
            }
        }
        kept
    }
}

impl StatementKind {
    /// The name that a `param`, a `let` or an `ode` declares.
    pub(crate) fn declared(&self) -> Option<&Name> {
        match self {
            Self::Param { name, .. } | Self::Let(Definition { name, .. }) | Self::Ode { name, .. } => {
                Some(name)
            }
            _ => None,
        }
    }
}

impl Name {
    pub(crate) fn new(text: &str, location: Location) -> Self {
        Self { text: text.into(), location, indices: Vec::new() }
    }
}

impl Comparison {
    pub(crate) fn holds(self, order: Ordering) -> bool {
        match self {
            Self::Less => order.is_lt(),
            Self::AtMost => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::AtLeast => order.is_ge(),
            Self::Equal => order.is_eq(),
            Self::Unequal => order.is_ne(),
        }
    }
}

impl Condition {
    pub(crate) fn location(&self) -> Location {
        self.operands[0].location.to(self.operands[self.operands.len() - 1].location)
    }
}

impl Equation {
    pub(crate) fn location(&self) -> Location {
        self.left.location.to(self.right.location)
    }
}

impl Expr {
    /// Whether `test` holds for this expression or for any inside it.
    pub(crate) fn contains(&self, test: &impl Fn(&ExprKind) -> bool) -> bool {
        let parts: Vec<&Self> = match &self.kind {
            ExprKind::Number(..) | ExprKind::Name(_) | ExprKind::Broken => Vec::new(),
            ExprKind::Indexed(name) => name.indices.iter().collect(),
            ExprKind::Negate(inner) | ExprKind::Brackets(inner) | ExprKind::Each(inner, _) => vec![inner],
            ExprKind::If(branches, otherwise) => {
                let branches =
                    branches.iter().flat_map(|(condition, value)| condition.operands.iter().chain([value]));
                branches.chain([&**otherwise]).collect()
            }
            ExprKind::Chain(first, rest) => rest.iter().map(|(_, term)| term).chain([&**first]).collect(),
            ExprKind::Power(base, exponent) => vec![base, exponent],
            ExprKind::Call(_, arguments) => arguments.iter().collect(),
            ExprKind::Derivative { order, at, .. } => order.iter().chain([at]).map(|part| &**part).collect(),
        };
        test(&self.kind) || parts.into_iter().any(|part| part.contains(test))
    }

    /// Whether `name` is used or called anywhere inside.
    pub(crate) fn mentions(&self, name: &str) -> bool {
        self.contains(&|kind| match kind {
            ExprKind::Name(text) => text == name,
            ExprKind::Call(function, _) | ExprKind::Derivative { function, .. } => function.text == name,
            _ => false,
        })
    }
}
