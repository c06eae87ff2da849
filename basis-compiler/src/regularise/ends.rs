//! The ends of the domain: limits at branch points, and a jump at the very end.

use super::branches::{End, is_root_or_logarithm};
use super::probe::Regulariser;
use super::segments::{Scope, Segment};
use crate::graph::{Choice, Graph, Id, Op};
use crate::number::Precise;
use crate::problem::obligation::{Obligation, Origin, Relation};

impl Regulariser {
    /// The generators, rewritten to give their limits where a root or a logarithm leaves them no value at an end.
    pub(super) fn with_limits_at_branches(&mut self, generators: &[Id], ends: &[End; 2]) -> Vec<Id> {
        if !self.graph.contains(generators, is_root_or_logarithm) {
            return generators.to_vec();
        }
        // A formula can be expanded about an end only once its `if`s are gone.
        let segments = self.split(generators, Scope { takes_limits: false, ..Scope::T }, End::places(ends));
        let [first, .., last] = &segments[..] else {
            let smooth = &segments[0].nodes;
            let rewritten =
                ends.iter().fold(smooth.clone(), |nodes, end| self.with_limit_at_branch(&nodes, end));
            return if rewritten == *smooth { generators.to_vec() } else { rewritten };
        };
        let mut generators = generators.to_vec();
        for (segment, end, inner) in [(first, &ends[0], &first.ends[1]), (last, &ends[1], &last.ends[0])] {
            let rewritten = self.with_limit_at_branch(&segment.nodes, end);
            let inner = self.graph.centre_of(inner);
            for ((generator, new), &old) in generators.iter_mut().zip(rewritten).zip(&segment.nodes) {
                if new != old {
                    let [right, left] = if end.direction > 0 { [*generator, new] } else { [new, *generator] };
                    *generator = self.graph.if_at_least([Graph::T, inner], right, left);
                }
            }
        }
        generators
    }

    /// A segment for the end of the domain alone, if an `if` such as `t >= 1` gives it values of its own.
    ///
    /// The first `generators` of the `formulas` decide that. `last` is the segment that reaches the end.
    pub(super) fn jump_at_end(
        &mut self,
        formulas: &[Id],
        generators: usize,
        last: &Segment,
        end: &End,
    ) -> Option<Segment> {
        let graph = &self.graph;
        let mut ties = graph.reach(formulas, |id| graph.outer_arguments(id));
        ties.retain(|&id| graph[id].op == Op::If(Choice::Other));
        ties.retain(|&id| {
            let condition = self.graph[id].arguments[0];
            !self.graph.is_constant(condition)
                && !self.graph.has_coefficients(&[condition])
                && self.series_near(condition, Graph::T, &end.place, 0)[0].is_noise()
        });
        let at_end =
            self.graph.rewrite(formulas, |_, id, arguments| ties.contains(&id).then(|| arguments[1]));
        if at_end[..generators] == formulas[..generators] || !self.errors.is_empty() {
            return None;
        }

        // A branch that is taken only at the end may make no sense before it. The limit from the left then stands.
        let (owed, has_tie) = (self.obligations.len(), self.has_tie);
        let own = self.split(&at_end, Scope::T, last.ends.clone()).pop()?;
        if !std::mem::take(&mut self.errors).is_empty() {
            self.obligations.truncate(owed);
            self.has_tie = has_tie;
            return None;
        }
        let mut jumps = false;
        let mut agreements = Vec::new();
        for (&new, &old) in own.nodes.iter().zip(&last.nodes).take(generators).filter(|(new, old)| new != old)
        {
            let difference = self.graph.binary(Op::Sub, new, old);
            let size = self.series_near(difference, Graph::T, &end.place, 0).swap_remove(0);
            jumps |= size.is_nonzero();
            if size.is_noise() && !size.is_zero() {
                let [jump, value] =
                    [difference, old].map(|node| self.graph.taylor_term(node, Graph::T, 0, end.node));
                agreements.push(Obligation::new(
                    jump,
                    Relation::Zero,
                    &[value],
                    Origin::Branch(*ties.first()?),
                ));
            }
        }
        if !jumps {
            self.obligations.extend(agreements);
        }
        jumps.then(|| Segment { ends: [end.place.clone(), end.place.clone()], ..own })
    }
}
