//! The ends of the domain: limits at branch points, and a jump at the very end.

use std::collections::HashMap;

use super::branches::{End, is_root_or_logarithm};
use super::probe::{GENERIC, Regulariser};
use super::segments::{Scope, Segment};
use super::zeros::sign_of;
use crate::graph::{Choice, Graph, Id, Node, Op};
use crate::number::{Bracket, Number};
use crate::problem::obligation::Origin;

const WITHOUT_LIMITS: Scope = Scope { takes_limits: false, ..Scope::T };

/// Decides the `if`s at the end of the domain.
struct AtEnd<'r> {
    regulariser: &'r mut Regulariser,
    /// The segment that reaches the end.
    last: &'r Segment,
    end: &'r End,
    /// An `if` that may jump, and whose condition is zero at the end.
    tie: Option<Id>,
}

impl Regulariser {
    /// The generators, rewritten to give their limits where a root or a logarithm leaves them no value at an end.
    pub(super) fn with_limits_at_branches(&mut self, generators: &[Id], ends: &[End; 2]) -> Vec<Id> {
        if !self.graph.contains(generators, is_root_or_logarithm) {
            return generators.to_vec();
        }
        // A formula can be expanded about an end only once its `if`s are gone.
        let segments = self.split(generators, WITHOUT_LIMITS, End::places(ends));
        let mut rewritten = self.with_limits_inside(generators, &segments, ends);
        let last = &segments[segments.len() - 1];
        let Some((written, _)) = self.at_end(generators, last, &ends[1]) else { return rewritten };
        let smooth = self.last_of(&written, WITHOUT_LIMITS, last).nodes;
        let limits = self.with_limit_at_branch(&smooth, &ends[1]);
        for (index, new) in rewritten.iter_mut().enumerate() {
            let is_changed = *new != generators[index] || limits[index] != smooth[index];
            if is_changed && smooth[index] != last.nodes[index] {
                self.graph.location = self.graph[generators[index]].location;
                *new = self.graph.if_at_least([Graph::T, ends[1].node], limits[index], *new);
            }
        }
        rewritten
    }

    /// The same, from the formulas that the generators have on their `segments`. What the end has alone may be lost.
    fn with_limits_inside(&mut self, generators: &[Id], segments: &[Segment], ends: &[End; 2]) -> Vec<Id> {
        let [first, .., last] = segments else {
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
        let (written, tie) = self.at_end(&formulas[..generators], last, end)?;
        let own = self.last_of(&written, Scope::T, last);
        let pairs = last.nodes.iter().zip(&own.nodes).filter(|(old, new)| old != new);
        let agreements: Option<Vec<_>> = pairs
            .map(|(&old, &new)| self.agreement([old, new], 0, &end.location, Origin::Branch(tie)))
            .collect();
        if let Some(agreements) = agreements {
            self.obligations.extend(agreements);
            // The end's own formulas are dropped, but must have values.
            for part in self.graph.parts(&own.nodes).difference(&self.graph.parts(&last.nodes)) {
                self.owe_constant_argument(*part);
            }
            return None;
        }
        let (written, _) = self.at_end(formulas, last, end)?;
        Some(Segment {
            ends: [end.location.clone(), end.location.clone()],
            ..self.last_of(&written, Scope::T, last)
        })
    }

    /// If an `if` may jump at the very end: the formulas with the branches that they take there, and that `if`.
    fn at_end(&mut self, formulas: &[Id], last: &Segment, end: &End) -> Option<(Vec<Id>, Id)> {
        if !self.errors.is_empty() || !self.graph.contains(formulas, |node| node.op == Op::If(Choice::Other))
        {
            return None;
        }
        let mut at_end = AtEnd { regulariser: self, last, end, tie: None };
        let written = at_end.decided(formulas, &[]);
        Some((written, at_end.tie?))
    }

    /// What the formulas are just before a segment ends.
    fn last_of(&mut self, formulas: &[Id], scope: Scope, segment: &Segment) -> Segment {
        self.split(formulas, scope, segment.ends.clone()).pop().expect("an interval has a segment")
    }
}

impl AtEnd<'_> {
    /// `roots` with the branches that they take at the end. In the body of a derivative, `bound` gives its variable.
    ///
    /// A kink at the end stays, and so does a condition with no value there. Both have their limits from the left.
    fn decided(&mut self, roots: &[Id], bound: &[(Id, Id)]) -> Vec<Id> {
        let graph = &self.regulariser.graph;
        let mut done: HashMap<Id, Id> = HashMap::new();
        for id in graph.reach(roots, |id| graph.outer_arguments(id)) {
            let Node { op, mut arguments, location, .. } = self.regulariser.graph[id].clone();
            for argument in &mut arguments[..self.regulariser.graph.outer_arguments(id).len()] {
                *argument = done[argument];
            }
            let mut branch = None;
            if let Op::If(choice) = op {
                let condition = self.regulariser.graph.substitute(arguments[0], bound);
                let is_constant = self.regulariser.graph.is_constant(condition);
                let sign = self.value(condition).as_ref().and_then(sign_of);
                let is_tie = sign.is_some_and(|sign| sign.is_eq());
                let may_jump = is_tie && choice == Choice::Other && !is_constant;
                if !is_tie || may_jump || !self.has_value_before(condition) {
                    self.tie = self.tie.or(may_jump.then_some(id));
                    branch = sign.map(|sign| arguments[if sign.is_ge() { 1 } else { 2 }]);
                }
            } else if let Op::Derivative { variable, .. } = op {
                let at = self.regulariser.graph.substitute(arguments[0], bound);
                if !self.regulariser.graph.is_constant(at) {
                    let outer = bound.iter().copied().filter(|&(other, _)| other != variable);
                    let bound: Vec<_> = outer.chain([(variable, at)]).collect();
                    arguments[1] = self.decided(&arguments[1..], &bound)[0];
                }
            }
            let graph = &mut self.regulariser.graph;
            graph.location = location;
            let is_same = arguments == graph[id].arguments;
            done.insert(id, branch.unwrap_or_else(|| if is_same { id } else { graph.make(op, &arguments) }));
        }
        roots.iter().map(|root| done[root]).collect()
    }

    /// A branch that is taken only at the end may make no sense before it. Either side of a kink in it will then do.
    fn has_value_before(&mut self, condition: Id) -> bool {
        let [from, to] = &self.last.ends;
        let inside = from.add(&to.sub(from).times(GENERIC[0](0)));
        self.regulariser.series_near(condition, Graph::T, &inside, 0)[0].is_known()
    }

    /// A condition's value at the end, or else its limit.
    fn value(&mut self, condition: Id) -> Option<Bracket> {
        let Self { regulariser, last, end, .. } = self;
        if regulariser.graph.has_coefficients(&[condition]) || regulariser.graph.has_parameters(&[condition])
        {
            return None;
        }
        let value = regulariser.series_near(condition, Graph::T, &end.location, 0).swap_remove(0);
        if value.is_known() {
            return Some(value);
        }
        let (errors, owed) = (regulariser.errors.len(), regulariser.obligations.len());
        let smooth = regulariser.last_of(&[condition], WITHOUT_LIMITS, last).nodes;
        let limit = regulariser.with_limit_at_branch(&smooth, end);
        let limit = regulariser.last_of(&limit, Scope::T, last).nodes[0];
        let value = regulariser.series_near(limit, Graph::T, &end.location, 0).swap_remove(0);
        if value.is_known() {
            return Some(value);
        }
        // The `if` may lie in a branch that is not taken. If not, it stays, and its errors come again.
        regulariser.errors.truncate(errors);
        regulariser.obligations.truncate(owed);
        None
    }
}
