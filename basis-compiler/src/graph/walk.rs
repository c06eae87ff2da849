//! Walks over the graph: what a node needs, substitution, and degrees.

use std::collections::{BTreeSet, HashMap};

use super::{Graph, Id, Node, Op};
use crate::common::limits;

/// How many nodes all substitutions together may visit. The limit on nodes alone would not bound their work, since a
/// visit need not make a new node. The factor is a tuned choice.
const MOST_VISITS: usize = 50 * limits::OPERATIONS;

impl Graph {
    /// The nodes that `roots` lead to through `next`, in an order that puts arguments first.
    pub(crate) fn reach(&self, roots: &[Id], mut next: impl FnMut(Id) -> Vec<Id>) -> BTreeSet<Id> {
        let (mut seen, mut waiting) = (BTreeSet::new(), roots.to_vec());
        while let Some(id) = waiting.pop() {
            if seen.insert(id) {
                waiting.extend(next(id));
            }
        }
        seen
    }

    /// `root` with each variable replaced by the node beside it.
    pub(crate) fn substitute(&mut self, root: Id, replacements: &[(Id, Id)]) -> Id {
        let mut done: HashMap<Id, Id> = replacements.iter().copied().collect();
        let changes =
            |graph: &Self, id: Id| replacements.iter().any(|(variable, _)| graph[id].free.contains(variable));
        if self.visited > MOST_VISITS || self.overflow.is_some() {
            self.overflow.get_or_insert(self.location);
            return Self::BROKEN;
        }
        let caller = self.location;
        let to_visit = |id| if changes(self, id) { self[id].arguments.clone() } else { Vec::new() };
        for id in self.reach(&[root], to_visit) {
            self.visited += 1;
            if changes(self, id) && !done.contains_key(&id) {
                let Node { op, arguments, location, .. } = self[id].clone();
                let mut replaced: Vec<Id> =
                    arguments.iter().map(|argument| *done.get(argument).unwrap_or(argument)).collect();
                if matches!(op, Op::Derivative { .. } | Op::Quotient { .. }) {
                    // The body has a variable of its own, which may be the one being replaced.
                    replaced[arguments.len() - 1] = arguments[arguments.len() - 1];
                }
                self.location = location;
                done.insert(id, self.make(op, &replaced));
            }
        }
        self.location = caller;
        if self.overflow.is_some() {
            self.overflow = Some(caller);
        }
        *done.get(&root).unwrap_or(&root)
    }

    /// A node's arguments, without a body that has a variable of its own.
    pub(crate) fn outer_arguments(&self, id: Id) -> Vec<Id> {
        let node = &self[id];
        node.arguments[..node.arguments.len() - usize::from(node.op.bound_variable().is_some())].to_vec()
    }

    /// A node's arguments, without the body of a derivative that is taken elsewhere than at `t`.
    pub(crate) fn arguments_at_same_t(&self, id: Id) -> Vec<Id> {
        match self[id].op {
            Op::Derivative { variable: Self::T, .. } if self[id].arguments[0] != Self::T => {
                self.outer_arguments(id)
            }
            _ => self[id].arguments.clone(),
        }
    }

    /// The nodes that `roots` are made of, inside flows too.
    pub(crate) fn parts(&self, roots: &[Id]) -> BTreeSet<Id> {
        let inputs = |id: Id| match self[id].op {
            Op::Flow { flow, .. } => [self[id].arguments.clone(), self.flows[flow].parts()].concat(),
            _ => self[id].arguments.clone(),
        };
        self.reach(roots, inputs)
    }

    /// Whether `test` holds for one of the [`Self::parts`] of `roots`.
    pub(crate) fn contains(&self, roots: &[Id], test: impl Fn(&Node) -> bool) -> bool {
        self.parts(roots).into_iter().any(|id| test(&self[id]))
    }

    pub(crate) fn has_parameters(&self, roots: &[Id]) -> bool {
        self.contains(roots, |node| matches!(node.op, Op::Parameter(_)))
    }

    pub(crate) fn has_if(&self, roots: &[Id]) -> bool {
        self.contains(roots, |node| node.op.is_if())
    }

    /// Whether `roots` need the solver's results.
    pub(crate) fn has_coefficients(&self, roots: &[Id]) -> bool {
        self.contains(roots, |node| matches!(node.op, Op::Coefficient { .. }))
    }

    /// `roots` made anew from the leaves up. `change` sees each node with its new arguments, and may replace it.
    pub(crate) fn rewrite(
        &mut self,
        roots: &[Id],
        mut change: impl FnMut(&mut Self, Id, &[Id]) -> Option<Id>,
    ) -> Vec<Id> {
        let mut done = HashMap::new();
        let caller = self.location;
        for id in self.reach(roots, |id| self[id].arguments.clone()) {
            let arguments: Vec<Id> = self[id].arguments.iter().map(|argument| done[argument]).collect();
            self.location = self[id].location;
            let new = match change(self, id, &arguments) {
                Some(new) => new,
                None if arguments == self[id].arguments => id,
                None => self.make(self[id].op.clone(), &arguments),
            };
            done.insert(id, new);
        }
        self.location = caller;
        roots.iter().map(|root| done[root]).collect()
    }

    /// Whether the form of `roots` shows them to be polynomials in `t`.
    pub(crate) fn are_polynomials(&self, roots: &[Id]) -> bool {
        let parts = self
            .reach(roots, |id| if self.is_constant(id) { Vec::new() } else { self[id].arguments.clone() });
        parts.into_iter().filter(|&id| !self.is_constant(id)).all(|id| match self[id].op {
            Op::Div => self.is_constant(self[id].arguments[1]),
            ref op => {
                matches!(op, Op::Variable(_) | Op::Add | Op::Sub | Op::Mul | Op::Neg | Op::Square | Op::Dot)
            }
        })
    }

    /// A bound on the total degree of `roots` in these parameters, or `None` if one is not seen to be a polynomial.
    /// The solver's coefficients are taken to have the degree `of_coefficients`.
    pub(crate) fn degree_in(
        &self,
        parameters: &[usize],
        of_coefficients: usize,
        roots: &[Id],
    ) -> Option<usize> {
        let own_degree = |node: &Node| match node.op {
            Op::Parameter(index) => usize::from(parameters.contains(&index)),
            Op::Coefficient { .. } => of_coefficients,
            _ => 0,
        };
        let mut degrees = HashMap::<Id, Option<usize>>::new();
        let mut flows = HashMap::new();
        for id in self.reach(roots, |id| self[id].arguments.clone()) {
            let mut depends_on_them = |flow: usize| {
                *flows
                    .entry(flow)
                    .or_insert_with(|| self.contains(&self.flows[flow].parts(), |node| own_degree(node) > 0))
            };
            let of: Option<Vec<usize>> =
                self[id].arguments.iter().map(|argument| degrees[argument]).collect();
            let degree = of.and_then(|of| match (&self[id].op, &of[..]) {
                (_, []) => Some(own_degree(&self[id])),
                (&Op::Flow { flow, .. }, _) if depends_on_them(flow) => None,
                (Op::If(_) | Op::Either, &[0, a, b]) => Some(a.max(b)),
                (Op::Add | Op::Sub | Op::Neg | Op::Pieces, _) => of.iter().copied().max(),
                (Op::Mul, [a, b]) => a.checked_add(*b),
                (Op::Square, [a]) => a.checked_mul(2),
                (Op::Div, &[a, 0]) => Some(a),
                (Op::Dot, _) => of.iter().zip(&of[of.len() / 2..]).map(|(a, b)| a.saturating_add(*b)).max(),
                (Op::Derivative { .. }, &[0, body]) => Some(body),
                _ => of.iter().all(|&degree| degree == 0).then_some(0),
            });
            degrees.insert(id, degree);
        }
        roots.iter().try_fold(0, |most, root| Some(most.max(degrees[root]?)))
    }
}
