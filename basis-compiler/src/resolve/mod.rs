//! From a syntax tree to a [`Problem`]: names are looked up, and statements checked against each other.

mod assemble;
mod branches;
mod conditions;
mod degrees;
mod equations;
mod exponentials;
mod expression;
mod families;
mod link;
mod ode;
mod parameters;
mod pieces;
mod poles;
mod probe;
mod residuals;
mod statements;
mod suggest;
mod unfold;
mod vanishing;
mod zeros;

use basis_core::Claim;

use crate::common::diagnostic::{Code, Diagnostic, Place};
use crate::common::limits;
use crate::graph::{Graph, Id};
use crate::problem::{Construction, Equation, Generator, Parameter, Problem};
use crate::syntax::ast::{self, Expr};
use expression::Resolver;

/// What the statements have said so far.
#[derive(Default)]
struct Parts {
    parameters: Vec<Parameter>,
    domain: Option<([Id; 2], Place)>,
    space: Option<Place>,
    generators: Vec<Generator>,
    construction: Option<(Construction, Place)>,
    unknowns: Vec<String>,
    equations: Vec<Equation>,
    /// The integrals of unknown functions, each with the number of its equation.
    integrals: Vec<(usize, equations::Integral)>,
    raise: Option<(usize, Place)>,
    claims: Vec<(Claim, Place)>,
    demand: Option<Place>,
    waived: bool,
}

/// Whether the generators of a space may be replaced by others that span it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Generators {
    AsWritten,
    Rescaled,
}

/// The problem, or every error in the basis. The list is empty if all were syntax errors.
pub(crate) fn resolve(basis: &ast::Basis, generators: Generators) -> Result<Problem, Vec<Diagnostic>> {
    let (mut resolver, mut parts) = (Resolver::new(), Parts::default());
    for statement in &basis.statements {
        if resolver.errors.len() < limits::ERRORS && resolver.graph.overflow.is_none() {
            resolver.statement(statement, &mut parts);
        }
    }
    if basis.broken || !resolver.errors.is_empty() || resolver.graph.overflow.is_some() {
        return Err(resolver.into_errors());
    }
    assemble::assemble(resolver, parts, basis.name.place, generators)
}

/// A constant such as `pi / 2`, as the command line gives one.
pub(crate) fn resolve_constant(expr: &Expr) -> Result<(Graph, Id), Vec<Diagnostic>> {
    let mut resolver = Resolver::new();
    let node = resolver.constant(expr, "a value");
    let node = resolver.decided(node);
    resolver.link(&[node]);
    if resolver.errors.is_empty() && node != Graph::BROKEN {
        Ok((resolver.graph, node))
    } else {
        Err(resolver.into_errors())
    }
}

impl Resolver {
    fn into_errors(mut self) -> Vec<Diagnostic> {
        if let Some(place) = self.graph.overflow {
            let (size, nesting) = (limits::OPERATIONS, limits::CALCULUS_NESTING);
            let message = format!(
                "written out, this has more than {size} operations, or integrals and derivatives more than {nesting} deep"
            );
            self.errors.push(Diagnostic::new(Code::Limit, place, message));
        }
        self.errors
    }
}
