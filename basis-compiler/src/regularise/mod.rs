//! Rewrites the formulas so that each is smooth on each segment of the domain, and has no huge numbers.
//!
//! To find breaks, 0/0 and branch points it looks at samples, and so it may guess wrong. Each guess leaves an
//! [`Obligation`], and a basis whose obligations do not hold cannot compile.

mod branches;
mod derivatives;
mod ends;
mod exponentials;
mod kinks;
mod operations;
mod points;
mod poles;
mod probe;
mod relations;
mod segments;
mod smooth;
mod statements;
mod tuning;
mod unfold;
mod vanishing;
mod wronskians;
mod zeros;

use crate::common::diagnostic::Diagnostic;
use crate::graph::{Graph, Id, Op};
use crate::number::{Ball, Exact, Group, Number, Precise};
use crate::problem::obligation::Obligation;
use crate::problem::statement::Statement;
use crate::problem::{Construction, Equation, Problem, Purpose};
use crate::resolve::{Draft, check_parameters};
use branches::End;
pub(crate) use points::wandering_point;
use probe::Regulariser;
use segments::Scope;
pub(crate) use segments::untold_condition;
pub(crate) use statements::unmet_conditions;

/// Whether the generators of a space may be replaced by others that span it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Generators {
    AsWritten,
    Rescaled,
    /// Nothing at all is rewritten, so every `if` stays. This is for programs, and only for a `define`.
    Explicit,
}

pub(crate) fn regularise(
    graph: Graph,
    draft: Draft,
    choice: Generators,
    purpose: Purpose,
) -> Result<Problem, Vec<Diagnostic>> {
    let mut regulariser = Regulariser::new(graph, draft.ranges());
    let problem = regulariser.problem(draft, choice, purpose)?;
    Ok(Problem { has_tie: regulariser.has_tie, graph: regulariser.graph, ..problem })
}

/// A constant with its conditions decided, ready to be evaluated.
pub(crate) fn regularise_constant(graph: Graph, constant: Id) -> Result<(Graph, Id), Vec<Diagnostic>> {
    let mut regulariser = Regulariser::new(graph, Vec::new());
    let constant = regulariser.decided(constant);
    regulariser.link(&[constant]);
    regulariser.check()?;
    Ok((regulariser.graph, constant))
}

impl Regulariser {
    fn problem(
        &mut self,
        mut draft: Draft,
        choice: Generators,
        purpose: Purpose,
    ) -> Result<Problem, Vec<Diagnostic>> {
        draft.constants_mut().for_each(|constant| *constant = self.decided(*constant));
        self.check()?;
        self.ranges = draft.ranges();

        if choice == Generators::Explicit {
            return self.explicit(draft, purpose);
        }
        let mut written = draft.generators();
        let is_space = draft.construction != Construction::Define;
        if choice == Generators::Rescaled {
            draft.replace_generators(&self.without_large_numbers(&written, draft.domain, is_space));
        }
        let is_rescaled = draft.generators() != written;
        // The solver's coefficients are those of the rescaled generators.
        if is_space {
            written = draft.generators();
        }
        draft.settle_domain(&mut self.graph, &mut written).map_err(|error| vec![error])?;

        let ends = self.ends(draft.domain);
        let without_limits = draft.generators();
        draft.replace_generators(&self.with_limits_at_branches(&without_limits, &ends));
        let powers = (draft.construction == Construction::Bernstein)
            .then(|| self.powers_that_matter(&without_limits, &ends));
        if matches!(draft.construction, Construction::Bernstein | Construction::BSpline) {
            draft.construct(&mut self.graph, powers.as_ref());
        }
        self.check()?;

        let mut problem = draft.assemble(&mut self.graph, &written);
        check_parameters(&problem).map_err(|error| vec![error])?;
        problem.is_rescaled = is_rescaled;
        problem.purpose = purpose;
        self.add_statements(&mut problem, &ends, false).map_err(|error| vec![error])?;
        self.check()?;
        self.cut_into_segments(&mut problem, &ends);
        self.check()?;
        self.place_points(&mut problem);
        // An integral cannot be taken across an `if` until that is rewritten.
        let graph = &self.graph;
        let is_stuck =
            |id: Id| matches!(graph[id].op, Op::Flow { .. } | Op::Integral { .. }) && graph.has_if(&[id]);
        if graph.parts(&problem.as_written).into_iter().any(is_stuck) {
            problem.as_written.clear();
        }
        problem.obligations.append(&mut self.obligations);
        let formulas: Vec<Id> = formulas_mut(&mut problem).map(|node| *node).collect();
        problem.obligations.extend(self.of_quotients(&formulas, &ends));
        self.linked(problem)
    }

    fn explicit(&mut self, draft: Draft, purpose: Purpose) -> Result<Problem, Vec<Diagnostic>> {
        if draft.construction != Construction::Define || self.graph.has_parameters(&draft.domain) {
            return Err(Vec::new());
        }
        let (ends, written) = (self.ends(draft.domain), draft.generators());
        let mut problem =
            Problem { purpose, group: Group::default(), ..draft.assemble(&mut self.graph, &written) };
        self.add_statements(&mut problem, &ends, true).map_err(|error| vec![error])?;
        self.linked(problem)
    }

    /// Makes all that later stages evaluate ready for that.
    fn linked(&mut self, mut problem: Problem) -> Result<Problem, Vec<Diagnostic>> {
        let mut needed: Vec<Id> = formulas_mut(&mut problem).map(|node| *node).collect();
        needed.extend(
            problem.as_written.iter().chain(&problem.domain).chain(problem.moving_domain.iter().flatten()),
        );
        needed.extend(
            problem
                .parameters
                .iter()
                .flat_map(|parameter| [parameter.default].into_iter().chain(parameter.ends)),
        );
        needed.extend(problem.statements.iter_mut().flat_map(Statement::constants_mut).map(|node| *node));
        needed.extend(self.graph.ties.values());
        self.link(&needed);
        self.check().map(|()| problem)
    }

    /// The ends of the domain. The solver reports one that is empty or reversed; until then, [0, 1] stands in for it.
    fn ends(&mut self, domain: [Id; 2]) -> [End; 2] {
        let mut places = domain.map(|end| self.number(end));
        let has_length = places[1].sub(&places[0]).to_f64() > 0.0;
        if !has_length {
            places = [0.0, 1.0].map(|end| Ball::new(end, places[0].bits()));
        }
        [0, 1].map(|end| End { node: domain[end], location: places[end].clone(), direction: [1, -1][end] })
    }

    /// Gives every formula a smooth form on each segment of the domain.
    fn cut_into_segments(&mut self, problem: &mut Problem, ends: &[End; 2]) {
        let (per_segment, others) = self.obligations.drain(..).partition(|owed| !owed.is_in_one_variable());
        self.obligations = others;
        problem.obligations.extend::<Vec<_>>(per_segment);
        let formulas: Vec<Id> = formulas_mut(problem).map(|node| *node).collect();
        let mut segments = self.split(&formulas, Scope::T, End::places(ends));
        let at_end =
            self.jump_at_end(&formulas, problem.generators.len(), &segments[segments.len() - 1], &ends[1]);
        problem.jumps_at_end = at_end.is_some();
        segments.extend(at_end);

        self.graph.breaks =
            segments[1..].iter().map(|segment| Exact::of_centre(&segment.ends[0].centre())).collect();
        for (index, formula) in formulas_mut(problem).enumerate() {
            *formula = self.by_segment(segments.iter().map(|segment| segment.nodes[index]));
        }
        let owed = self.of_arguments(&segments);
        problem.obligations.extend(owed);
    }
}

/// Every formula that later stages evaluate. The generators come first.
fn formulas_mut(problem: &mut Problem) -> impl Iterator<Item = &mut Id> {
    (problem.generators.iter_mut().map(|generator| &mut generator.node))
        .chain(problem.obligations.iter_mut().flat_map(Obligation::nodes_mut))
        .chain(problem.functions.iter_mut().chain(&mut problem.spanning))
        .chain(problem.raising.iter_mut().flat_map(|raising| raising.integrals.iter_mut().flatten()))
        .chain(problem.equations.iter_mut().flat_map(Equation::nodes_mut))
        .chain(problem.sensitivities.iter_mut().flatten())
}

#[cfg(test)]
mod tests;
