//! What must be shown before a basis may compile.
//!
//! A claim, an equation that the solver did not use, the argument of a root and a guess of `regularise` all come to
//! the same thing: an expression that must be zero, or have a sign, somewhere. `enclose` and `prove` work on that alone.

use basis_runtime::Claim;

use crate::graph::{Graph, Id};
use crate::number::Ball;

#[derive(Clone)]
pub(crate) struct Obligation {
    /// An expression in `t`, the parameters and the solved coefficients.
    pub node: Id,
    pub relation: Relation,
    pub extent: Extent,
    pub tolerance: Tolerance,
    pub subject: Subject,
    pub origin: Origin,
    /// Algebra shows that the expression is zero wherever it has a value.
    pub is_exact: bool,
}

/// What gets a grade in a certificate, once all its obligations are decided.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Subject {
    Claim(Claim),
    Statement(usize),
}

impl Subject {
    /// That of the equations and the guesses.
    pub(crate) const WELL_DEFINED: Self = Self::Claim(Claim::WellDefined);
}

/// How an expression is to compare with zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Relation {
    Zero,
    Nonnegative,
    Positive,
}

/// Where an obligation is to hold.
#[derive(Clone)]
pub(crate) enum Extent {
    /// For every `t` in the domain, and all parameters in range.
    Everywhere,
    /// The same, except that the expression may be zero at the ends of the domain.
    Inside,
    /// For every `t` strictly between these, in the domain or not. The expression has no parameters.
    Between([Ball; 2]),
}

/// By how much an enclosure may leave open that an obligation fails. One that certainly fails is false in any case.
#[derive(Clone)]
pub(crate) enum Tolerance {
    /// Nothing may be left open.
    Strict,
    /// Half of the digits with which the expression can be computed.
    Rounding,
    /// A fixed fraction of the largest of `sizes` on each patch, or of the constant `floor` if that is larger.
    /// Without a floor of its own, it has the functions' size, or 1 if that is smaller.
    Relative { sizes: Vec<Id>, floor: Option<Id> },
}

/// Why an obligation is owed. Only the wording of errors depends on it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Origin {
    /// This function is not negative.
    Sign(usize),
    PartitionOfUnity,
    /// This function's mirror image is its partner, as far from the other end of the list.
    Symmetry(usize),
    LinearPrecision,
    /// This link of a statement's relation holds. The obligation's sizes are its two sides.
    Link(usize),
    /// A statement takes the functions only in their domain.
    InDomain,
    /// The Wronskian of the functions from the first of these to the second is positive.
    Wronskian(usize, usize),
    /// This equation holds, whether or not the solver used it.
    Equation(usize),
    /// This function, such as a root, has a value at its argument.
    Argument(Id),
    /// A guess: this `if` takes one branch throughout a segment.
    Branch(Id),
    /// A guess: this quotient is 0/0, and no pole.
    Limit(Id),
    /// A guess: a point of this equation lies in one segment.
    Point(usize),
    /// A guess: the powers in which the space vanishes at an end are the same throughout the ranges.
    Powers,
}

impl Obligation {
    /// An obligation of `well_defined` that holds everywhere, with a tolerance relative to `sizes`.
    pub(crate) fn new(node: Id, relation: Relation, sizes: &[Id], origin: Origin) -> Self {
        let tolerance = Tolerance::Relative { sizes: sizes.to_vec(), floor: None };
        Self {
            node,
            relation,
            extent: Extent::Everywhere,
            tolerance,
            subject: Subject::WELL_DEFINED,
            origin,
            is_exact: false,
        }
    }

    /// The same with a floor of its own, for an expression whose size has nothing to do with the functions'.
    pub(crate) fn with_floor(mut self, constant: Id) -> Self {
        if let Tolerance::Relative { floor, .. } = &mut self.tolerance {
            *floor = Some(constant);
        }
        self
    }

    pub(crate) fn for_subject(self, subject: Subject) -> Self {
        Self { subject, ..self }
    }

    pub(crate) fn sizes(&self) -> &[Id] {
        if let Tolerance::Relative { sizes, .. } = &self.tolerance { sizes } else { &[] }
    }

    /// The expression, and those that its tolerance is made of.
    pub(crate) fn nodes_mut(&mut self) -> impl Iterator<Item = &mut Id> {
        let others = match &mut self.tolerance {
            Tolerance::Relative { sizes, floor } => Some(sizes.iter_mut().chain(floor)),
            _ => None,
        };
        [&mut self.node].into_iter().chain(others.into_iter().flatten())
    }

    /// Whether it is decided by itself, with no enclosure of the basis.
    pub(crate) fn is_in_one_variable(&self) -> bool {
        matches!(self.extent, Extent::Between(_))
    }

    /// Whether it is decided once for each box, since it does not depend on `t`.
    pub(crate) fn is_per_box(&self, graph: &Graph) -> bool {
        !self.is_in_one_variable() && graph.is_constant(self.node)
    }

    /// Whether it is decided on each patch.
    pub(crate) fn is_per_patch(&self, graph: &Graph) -> bool {
        !self.is_in_one_variable() && !graph.is_constant(self.node)
    }
}
