//! A basis with every name resolved: what the solver and the proofs start from.

pub(crate) mod obligation;
pub(crate) mod promise;
pub(crate) mod statement;

use basis_runtime::Claim;

use crate::common::diagnostic::Location;
use crate::graph::{Graph, Id};
use crate::number::{Ball, Group, Number};
use crate::syntax::ast::Expr;
use obligation::{Obligation, Origin, Subject};
use statement::Statement;

pub(crate) struct Problem {
    pub graph: Graph,
    /// The basis's name.
    pub location: Location,
    pub parameters: Vec<Parameter>,
    /// The parameters in which the functions are affine together, if there are too many to give each an axis.
    pub group: Group,
    pub domain: [Id; 2],
    /// The ends of a domain that depends on parameters. All else is then stated on [0, 1], which maps onto it.
    pub moving_domain: Option<[Id; 2]>,
    pub domain_location: Location,
    /// The node of each `let` without arguments, and of each `ode`.
    pub declared: Vec<(String, Id)>,
    /// The space's generators, or the defined functions.
    pub generators: Vec<Generator>,
    /// The generators are not the written ones, but smaller ones that span the same space.
    pub is_rescaled: bool,
    /// A condition is a constant that cannot be told from zero, and is taken to be zero.
    pub has_tie: bool,
    /// An `if` gives the end of the domain values of its own. The last segment is then that one point.
    pub jumps_at_end: bool,
    /// The names of the functions before any `integrate`.
    pub unknowns: Vec<String>,
    pub construction: Construction,
    /// The keyword of the statement that gives the functions.
    pub construction_location: Location,
    pub equations: Vec<Equation>,
    pub crossings: Vec<Crossing>,
    pub raising: Option<Raising>,
    /// The basis functions of `t`, with their names.
    pub functions: Vec<Id>,
    /// The same functions, from the formulas as they were written, if those can be evaluated. The finished code is
    /// compared with them.
    pub as_written: Vec<Id>,
    pub names: Vec<String>,
    /// Linear precision is the claim that t is a combination of these.
    ///
    /// They are the terms that the functions are made of, if there are as many of those as functions, and otherwise the
    /// functions themselves. The terms span the same space if the functions are independent, and the coefficients of t
    /// in them mostly do not depend on the parameters.
    pub spanning: Vec<Id>,
    pub claims: Vec<(Claim, Location)>,
    /// The `prove` statement, which makes anything less than a proof an error.
    pub demand: Option<Location>,
    /// The promised error bounds as a multiple of the usual ones.
    pub widening: f64,
    /// All that the spec makes. Only those that its `purpose` names have obligations.
    pub statements: Vec<Statement>,
    pub purpose: Purpose,
    /// The statements of total positivity that reach across a break, where Wronskians prove nothing.
    pub across_breaks: Vec<usize>,
    /// For each block of derivatives of the coefficients by a parameter, the right side of each equation.
    pub sensitivities: Vec<Vec<Id>>,
    pub obligations: Vec<Obligation>,
}

/// What a problem is to prove. Statements may cut the domain and tie parameters, so they get problems of their own.
#[derive(Clone, Default)]
pub(crate) struct Purpose {
    pub statements: Vec<usize>,
    /// The basis itself is proved elsewhere. The statements then all have the same conditions on the parameters.
    pub leaves_out_basis: bool,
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
    pub location: Location,
    pub docs: Vec<String>,
    pub default: Id,
    pub ends: [Id; 2],
    pub open: [bool; 2],
    /// For an unbounded range of p, the compiler works in 1/(p − origin). The default and the ends are values of that.
    pub origin: Option<f64>,
    /// The default and the ends as written.
    pub written: (Id, [Option<Id>; 2]),
    /// The name without its indices, if it has some.
    pub family: Option<String>,
    /// The degree of the functions in it, if they are polynomials of low degree.
    pub degree: Option<usize>,
}

pub(crate) struct Generator {
    pub node: Id,
    pub source: Expr,
}

/// Σ terms + Σ weighted = right.
pub(crate) struct Equation {
    pub location: Location,
    pub text: String,
    pub terms: Vec<Term>,
    pub weighted: Vec<Weighted>,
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

/// factor · L(function), for a linear L that is given by its value on each generator. An integral is one.
pub(crate) struct Weighted {
    pub function: usize,
    pub weights: Vec<Id>,
    pub factor: Id,
}

/// `integrate n`.
pub(crate) struct Raising {
    pub location: Location,
    /// `integrals[r][j]` is generator j, integrated r + 1 times from the start of the domain.
    pub integrals: Vec<Vec<Id>>,
}

/// A value of a parameter at which equations' points meet breaks. The functions are not smooth across it.
pub(crate) struct Crossing {
    pub parameter: usize,
    pub value: Ball,
    /// Whether the equations at the value itself are the limit of those below it, and of those above.
    pub belongs: [bool; 2],
}

impl Purpose {
    pub(crate) fn alone(statement: usize) -> Self {
        Self { statements: vec![statement], leaves_out_basis: true }
    }
}

impl Equation {
    pub(crate) fn nodes_mut(&mut self) -> impl Iterator<Item = &mut Id> {
        let at_points = self.terms.iter_mut().flat_map(|term| [&mut term.at, &mut term.factor]);
        let weighted =
            self.weighted.iter_mut().flat_map(|term| term.weights.iter_mut().chain([&mut term.factor]));
        at_points.chain(weighted).chain([&mut self.right])
    }
}

impl Parameter {
    /// Converts from the variable that the compiler works in, which is 1/(p − origin) for an unbounded range, to p.
    pub(crate) fn outer(&self, inner: f64) -> f64 {
        match self.origin {
            Some(_) if inner == 0.0 => {
                let (_, [_, upper_end]) = self.written;
                if upper_end.is_none() { f64::INFINITY } else { f64::NEG_INFINITY }
            }
            Some(origin) => origin + inner.recip(),
            None => inner,
        }
    }

    /// The inverse of [`Self::outer`].
    pub(crate) fn inner(&self, outer: &Ball) -> Ball {
        self.origin.map_or(outer.clone(), |origin| outer.like(1.0).div(&outer.sub(&outer.like(origin))))
    }
}

impl Problem {
    /// The number of segments that the breaks cut the domain into.
    pub(crate) fn segments(&self) -> usize {
        self.graph.breaks.len() + 1
    }

    pub(crate) fn claim_location(&self, claim: Claim) -> Option<Location> {
        self.claims.iter().find(|(made, _)| *made == claim).map(|&(_, location)| location)
    }

    pub(crate) fn generator_nodes(&self) -> Vec<Id> {
        self.generators.iter().map(|generator| generator.node).collect()
    }

    /// The solver's rows are: the unknowns, the raised functions, this one, the abscissae, and the sensitivities. This one
    /// says for each equation at points how far it is from holding, which is zero for those that the solver used.
    pub(crate) fn leftover_row(&self) -> usize {
        self.unknowns.len() + self.raising.as_ref().map_or(0, |_| self.functions.len())
    }

    pub(crate) fn abscissa_row(&self) -> usize {
        self.leftover_row() + 1
    }

    /// The first row of a block of [`Self::sensitivities`], which has one for each unknown.
    pub(crate) fn sensitivity_row(&self, block: usize) -> usize {
        self.abscissa_row() + 1 + block * self.unknowns.len()
    }

    /// Whether the functions themselves are to be enclosed, and not only the obligations.
    pub(crate) fn needs_functions(&self) -> bool {
        !self.purpose.leaves_out_basis || !self.claims.is_empty()
    }

    /// What decides how much precision is needed, and where the formulas degenerate.
    pub(crate) fn watched(&self) -> Vec<Id> {
        let is_watched = |owed: &&Obligation| {
            self.purpose.leaves_out_basis && matches!(owed.subject, Subject::Statement(_))
        };
        self.functions
            .iter()
            .copied()
            .chain(self.obligations.iter().filter(is_watched).map(|owed| owed.node))
            .collect()
    }

    /// Whether a subject comes to identities, and algebra has shown them all.
    pub(crate) fn is_exact(&self, subject: Subject) -> bool {
        let mut own = self.obligations.iter().filter(|owed| owed.subject == subject).peekable();
        own.peek().is_some() && own.all(|owed| owed.is_exact || owed.origin == Origin::InDomain)
    }

    pub(crate) fn place_of(&self, subject: Subject) -> Option<Location> {
        match subject {
            Subject::Claim(claim) => self.claim_location(claim),
            Subject::Statement(index) => Some(self.statements[index].location),
        }
    }

    pub(crate) fn name_of(&self, subject: Subject) -> String {
        match subject {
            Subject::Claim(claim) => format!("`{claim}`"),
            Subject::Statement(index) => format!("`{}`", self.statements[index].text),
        }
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
