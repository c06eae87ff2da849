//! A basis with every name resolved: what the solver and the proofs start from.

use basis_core::Claim;

use crate::diagnostic::Place;
use crate::graph::{Graph, Id};
use crate::syntax::ast::Expr;

pub(crate) struct Problem {
    pub graph: Graph,
    /// The basis's name.
    pub place: Place,
    pub parameters: Vec<Parameter>,
    pub domain: [Id; 2],
    pub domain_place: Place,
    /// The space's generators, or the defined functions.
    pub generators: Vec<Generator>,
    /// The names of the functions before any `integrate`.
    pub unknowns: Vec<String>,
    pub construction: Construction,
    /// The keyword of the statement that gives the functions.
    pub construction_place: Place,
    pub equations: Vec<Equation>,
    pub raising: Option<Raising>,
    /// The basis functions of `t`, with their names.
    pub functions: Vec<Id>,
    pub names: Vec<String>,
    /// What linear precision looks for t in: the functions, or as many terms that they are made of.
    ///
    /// Such terms have the same span as independent functions, and their abscissae are mostly constant.
    pub spanning: Vec<Id>,
    pub claims: Vec<(Claim, Place)>,
    /// The `prove` statement, which makes anything less than a proof an error.
    pub demand: Option<Place>,
    /// The roots and real powers of functions of `t`.
    pub roots: Vec<Id>,
    /// Functions of `t` that must vanish on the domain.
    pub residuals: Vec<Residual>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Construction {
    Solve,
    Bernstein,
    BSpline,
    Define,
}

pub(crate) struct Parameter {
    pub name: String,
    pub place: Place,
    pub docs: Vec<String>,
    pub default: Id,
    pub ends: [Id; 2],
    pub open: [bool; 2],
    /// The degree of the functions in it, if they are polynomials of low degree.
    pub degree: Option<usize>,
}

pub(crate) struct Generator {
    pub node: Id,
    pub source: Expr,
}

/// Σ terms = right.
pub(crate) struct Equation {
    pub place: Place,
    pub text: String,
    pub terms: Vec<Term>,
    pub right: Id,
    /// It holds for every `t`.
    pub is_identity: bool,
}

/// factor · Dᵒʳᵈᵉʳ function (at).
#[derive(Clone, Copy)]
pub(crate) struct Term {
    pub function: usize,
    pub order: usize,
    pub at: Id,
    pub factor: Id,
}

/// `integrate n`.
pub(crate) struct Raising {
    pub place: Place,
    /// `integrals[r][j]` is generator j, integrated r + 1 times from the start of the domain.
    pub integrals: Vec<Vec<Id>>,
}

pub(crate) struct Residual {
    pub node: Id,
    pub meaning: Meaning,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Meaning {
    Equation(usize),
    PartitionOfUnity,
    /// This function less its partner's mirror image.
    Symmetry(usize),
    LinearPrecision,
}

impl Problem {
    pub(crate) fn claim_place(&self, claim: Claim) -> Option<Place> {
        self.claims.iter().find(|(made, _)| *made == claim).map(|&(_, place)| place)
    }

    pub(crate) fn generator_nodes(&self) -> Vec<Id> {
        self.generators.iter().map(|generator| generator.node).collect()
    }

    /// The functions, the residuals, and the arguments of the roots.
    pub(crate) fn outputs(&self) -> Vec<Id> {
        let residuals = self.residuals.iter().map(|residual| residual.node);
        let radicands = self.roots.iter().map(|&root| self.graph[root].arguments[0]);
        self.functions.iter().copied().chain(residuals).chain(radicands).collect()
    }

    /// The claims that rest on the functions' being independent.
    pub(crate) fn claims_on_independence(&self) -> Vec<Claim> {
        let rests = |claim: &Claim| {
            *claim == Claim::Independent
                || *claim == Claim::LinearPrecision && self.spanning != self.functions
        };
        self.claims.iter().map(|&(claim, _)| claim).filter(rests).collect()
    }

    pub(crate) fn nonlinear_parameters(&self) -> Vec<usize> {
        (0..self.parameters.len()).filter(|&index| self.parameters[index].degree.is_none()).collect()
    }
}
