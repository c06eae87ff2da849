//! Walks over the graph: what a node needs, substitution, and degrees.

use std::collections::{BTreeSet, HashMap};

use super::{Graph, Id, Node, Op};
use crate::limits;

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
        if self.visited > 50 * limits::OPERATIONS || self.overflow.is_some() {
            self.overflow.get_or_insert(self.place);
            return Self::BROKEN;
        }
        let caller = self.place;
        for id in
            self.reach(&[root], |id| if changes(self, id) { self[id].arguments.clone() } else { Vec::new() })
        {
            self.visited += 1;
            if changes(self, id) && !done.contains_key(&id) {
                let Node { op, arguments, place, .. } = self[id].clone();
                let mut replaced: Vec<Id> =
                    arguments.iter().map(|argument| *done.get(argument).unwrap_or(argument)).collect();
                if matches!(op, Op::Derivative { .. }) {
                    // The body has a variable of its own, which may be the one being replaced.
                    replaced[1] = arguments[1];
                }
                self.place = place;
                done.insert(id, self.make(op, &replaced));
            }
        }
        self.place = caller;
        if self.overflow.is_some() {
            self.overflow = Some(caller);
        }
        *done.get(&root).unwrap_or(&root)
    }

    /// The degree of each of `roots` as a polynomial in a parameter, at most; `None` if one is none.
    pub(crate) fn degree_in(&self, parameter: usize, roots: &[Id]) -> Option<usize> {
        let inputs = |id: Id| match self[id].op {
            Op::Flow { flow, .. } => [self[id].arguments.clone(), self.flows[flow].parts()].concat(),
            _ => self[id].arguments.clone(),
        };
        let order = self.reach(roots, inputs);
        let mut degrees: HashMap<Id, Option<usize>> = HashMap::new();
        for id in order {
            // Only a flow's own states can be missing, and they add no parameter.
            let of: Option<Vec<usize>> =
                inputs(id).iter().map(|input| *degrees.get(input).unwrap_or(&Some(0))).collect();
            let degree = of.and_then(|of| match (&self[id].op, &of[..]) {
                (&Op::Parameter(index), _) => Some(usize::from(index == parameter)),
                (Op::Add | Op::Sub | Op::Neg, _) => of.iter().copied().max(),
                (Op::Mul, [a, b]) => a.checked_add(*b),
                (Op::Square, [a]) => a.checked_mul(2),
                (Op::Div, &[a, 0]) => Some(a),
                _ => of.iter().all(|&degree| degree == 0).then_some(0),
            });
            degrees.insert(id, degree);
        }
        roots.iter().try_fold(0, |most, root| Some(most.max(degrees[root]?)))
    }
}
