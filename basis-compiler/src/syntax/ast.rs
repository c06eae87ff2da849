//! The syntax tree.

use crate::diagnostic::Place;
use crate::number::Exact;

#[derive(Clone, Debug)]
pub(crate) struct Name {
    pub text: String,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub kind: ExprKind,
    pub place: Place,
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
}

#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub name: Name,
    /// `None` for a constant or an expression in `t`.
    pub arguments: Option<Vec<Name>>,
    pub body: Expr,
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
        low: RangeEnd,
        high: RangeEnd,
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
        names: Vec<Name>,
        equations: Vec<Equation>,
    },
    Construct(Name),
    Define(Vec<Definition>),
    Integrate(Expr),
    /// `verify`, or `prove`, whose list may be empty.
    Verify {
        names: Vec<Name>,
        must_prove: bool,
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
    pub keyword: Place,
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
}

impl Equation {
    pub(crate) fn place(&self) -> Place {
        self.left.place.to(self.right.place)
    }
}

impl Expr {
    /// Whether `name` is used or called anywhere inside.
    pub(crate) fn mentions(&self, name: &str) -> bool {
        match &self.kind {
            ExprKind::Number(..) | ExprKind::Broken => false,
            ExprKind::Name(text) => text == name,
            ExprKind::Negate(inner) | ExprKind::Brackets(inner) => inner.mentions(name),
            ExprKind::Chain(first, rest) => {
                first.mentions(name) || rest.iter().any(|(_, term)| term.mentions(name))
            }
            ExprKind::Power(base, exponent) => base.mentions(name) || exponent.mentions(name),
            ExprKind::Call(function, arguments) => {
                function.text == name || arguments.iter().any(|a| a.mentions(name))
            }
            ExprKind::Derivative { function, at, .. } => function.text == name || at.mentions(name),
        }
    }
}
