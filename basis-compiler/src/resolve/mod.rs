//! From a syntax tree to a graph: names are looked up, and statements checked against each other.
//!
//! The formulas stay as they were written. `regularise` rewrites them, and calls on [`Draft`] to put the
//! [`Problem`](crate::problem::Problem) together.

mod assemble;
mod claims;
mod conditions;
mod degrees;
mod equations;
mod expression;
mod families;
mod link;
mod obligations;
mod ode;
mod parameters;
mod statements;
mod suggest;
mod tuning;

use basis_runtime::Claim;

use crate::common::diagnostic::{Code, Diagnostic, Location};
use crate::common::limits;
use crate::graph::{Graph, Id};
use crate::problem::statement::Statement;
use crate::problem::{Construction, Equation, Generator, Parameter};
use crate::syntax::ast::{self, Expr};
pub(crate) use assemble::{Draft, needs_partition_of_unity};
pub(crate) use conditions::Coefficient;
pub(crate) use degrees::{allow_for_claim, check_parameters};
use expression::Resolver;
pub(crate) use obligations::{of_claim, residual};

/// What the statements have said so far.
#[derive(Default)]
struct Resolved {
    parameters: Vec<Parameter>,
    declared: Vec<(String, Id)>,
    domain: Option<([Id; 2], Location)>,
    space: Option<Location>,
    generators: Vec<Generator>,
    construction: Option<(Construction, Location)>,
    unknowns: Vec<String>,
    equations: Vec<Equation>,
    /// The integrals of unknown functions, each with the number of its equation.
    integrals: Vec<(usize, equations::Integral)>,
    raise: Option<(usize, Location)>,
    claims: Vec<(Claim, Location)>,
    statements: Vec<Statement>,
    demand: Option<Location>,
    /// The promised error bounds as a multiple of the usual ones.
    widening: Option<(f64, Location)>,
    waived: bool,
    ignores_claims: bool,
}

/// The basis, or every error in it. The list is empty if all were syntax errors.
pub(crate) fn resolve(basis: &ast::Basis, graph: &mut Graph) -> Result<Draft, Vec<Diagnostic>> {
    // Every use of the second variable would be an error of its own.
    if let Some(name) = second_variable(basis) {
        let error = Diagnostic::new(
            Code::Syntax,
            name.location,
            "a basis function has one argument, and only one variable is supported",
        );
        return Err(vec![error.help("write `f(t) = …;`; a surface is the product of two such bases, and other numbers are a `param` or an index")]);
    }
    let (mut resolver, mut resolved) =
        (Resolver::new(graph), Resolved { ignores_claims: basis.ignores_claims, ..Resolved::default() });
    for statement in &basis.statements {
        if resolver.errors.len() < limits::ERRORS && resolver.graph.overflow.is_none() {
            resolver.statement(statement, &mut resolved);
        }
    }
    if resolver.errors.is_empty() && !basis.broken && !basis.ignores_claims && resolved.construction.is_some()
    {
        resolved.statements = resolver.stated_claims(&basis.statements, &resolved);
    }
    let errors = with_overflow(resolver.errors, graph);
    if basis.broken || !errors.is_empty() {
        return Err(errors);
    }
    Draft::new(graph, resolved, basis.name.location).map_err(|error| vec![error])
}

fn second_variable(basis: &ast::Basis) -> Option<&ast::Name> {
    basis.statements.iter().find_map(|statement| match &statement.kind {
        ast::StatementKind::Define(definitions) => {
            definitions.iter().find_map(|own| own.arguments.as_ref()?.get(1))
        }
        _ => None,
    })
}

/// A constant such as `pi / 2`, as the command line gives one.
pub(crate) fn resolve_constant(expr: &Expr, graph: &mut Graph) -> Result<Id, Vec<Diagnostic>> {
    let mut resolver = Resolver::new(graph);
    let node = resolver.constant(expr, "a value");
    if node == Graph::BROKEN { Err(with_overflow(resolver.errors, graph)) } else { Ok(node) }
}

/// The node for a formula in the spec language. `arguments` are its `x`, `a`, `b` and `c`, in that order.
pub(crate) fn formula(graph: &mut Graph, text: &str, arguments: &[Id]) -> Id {
    let location = graph.location;
    Resolver::new(graph).rule(text, arguments, location)
}

/// Makes `roots` ready to be evaluated, and returns an error for each part that cannot be.
pub(crate) fn link(graph: &mut Graph, roots: &[Id]) -> Vec<Diagnostic> {
    let location = graph.location;
    let mut resolver = Resolver::new(graph);
    resolver.link(roots);
    resolver.graph.location = location;
    resolver.errors
}

/// `errors`, and one more if the graph has passed its limits.
pub(crate) fn with_overflow(mut errors: Vec<Diagnostic>, graph: &Graph) -> Vec<Diagnostic> {
    if let Some(location) = graph.overflow {
        let (size, nesting) = (limits::OPERATIONS, limits::CALCULUS_NESTING);
        let message = format!(
            "written out, this has more than {size} operations, or integrals and derivatives more than {nesting} deep"
        );
        errors.push(Diagnostic::new(Code::Limit, location, message));
    }
    errors
}
