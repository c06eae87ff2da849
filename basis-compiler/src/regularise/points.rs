//! Equations whose points move with the parameters, in a space that has breaks.
//!
//! Over a box of the parameters, the solver takes the formulas of one segment for each point. So the ranges are cut
//! where a point meets a break, and it must be shown to meet one nowhere else. On the break it has the formulas from
//! the right, so that value of the parameter may belong with neither of its sides.

use std::collections::{BTreeMap, BTreeSet};

use super::probe::Regulariser;
use super::zeros::coincide;
use crate::common::diagnostic::{Code, Diagnostic};
use crate::graph::{Graph, Id, Op};
use crate::number::{Ball, Precise};
use crate::problem::obligation::{Obligation, Origin, Relation};
use crate::problem::{Crossing, Equation, Problem};

impl Regulariser {
    pub(super) fn place_points(&mut self, problem: &mut Problem) {
        let has_pieces =
            self.graph.contains(&problem.as_written, |node| node.op.is_if() && !node.free.is_empty());
        if !has_pieces && self.graph.breaks.is_empty() {
            return;
        }
        let mut points = BTreeMap::new();
        for (index, equation) in problem.equations.iter().enumerate() {
            let moves = |at: &Id| self.graph.is_constant(*at) && self.graph.has_parameters(&[*at]);
            equation
                .terms
                .iter()
                .map(|term| term.at)
                .filter(moves)
                .for_each(|at| _ = points.entry(at).or_insert(index));
        }
        let breaks = self.graph.breaks.clone();
        let breaks: Vec<Id> =
            breaks.into_iter().map(|location| self.graph.make(Op::Exact(location), &[])).collect();
        let [start, end] = problem.domain;
        for (at, equation) in points {
            self.graph.location = problem.equations[equation].location;
            // Breaks are sought only in the domain, so beyond it the right formula is not known.
            let mut limits = vec![([at, start], Relation::Nonnegative), ([end, at], Relation::Nonnegative)];
            if let Some((parameter, path)) = self.in_one_parameter(at) {
                for (index, &location) in breaks.iter().enumerate() {
                    let Some(crossings) = self.crossings(parameter, path, location, equation) else {
                        return self.errors.push(wandering_point(&problem.equations[equation], ""));
                    };
                    let is_continuous =
                        !crossings.is_empty() && self.is_continuous(problem, (at, equation), index);
                    for Crossing { value, belongs, .. } in crossings {
                        let belongs = belongs.map(|belongs| belongs || is_continuous);
                        add(&mut problem.crossings, Crossing { parameter, value, belongs });
                    }
                }
            } else {
                let generic = self.number(at);
                let (before, after) = breaks.split_at(self.graph.segment_at(&generic));
                limits.extend(before.last().map(|&location| ([at, location], Relation::Nonnegative)));
                limits.extend(after.first().map(|&location| ([location, at], Relation::Positive)));
            }
            let length = self.graph.binary(Op::Sub, end, start);
            for ([above, below], relation) in limits {
                let distance = self.graph.binary(Op::Sub, above, below);
                self.obligations.push(
                    Obligation::new(distance, relation, &[], Origin::Point(equation)).with_floor(length),
                );
            }
        }
    }

    /// If a point moves with only one parameter: that, and the point as a function of `t` in its place.
    fn in_one_parameter(&mut self, at: Id) -> Option<(usize, Id)> {
        let graph = &mut self.graph;
        let at = graph.rewrite(&[at], |graph, id, _| match graph[id].op {
            Op::Parameter(index) => graph.ties.get(&index).copied(),
            _ => None,
        })[0];
        let parameter =
            graph.parts(&[at]).into_iter().find(|&id| matches!(graph[id].op, Op::Parameter(_)))?;
        let Op::Parameter(index) = graph[parameter].op else { return None };
        let is_plain = !graph.contains(&[at], |node| {
            node.op.bound_variable().is_some() || matches!(node.op, Op::Call(_)) && node.arguments.len() > 1
        });
        let path = graph.rewrite(&[at], |_, id, _| (id == parameter && is_plain).then_some(Graph::T))[0];
        (!graph.has_parameters(&[path])).then_some((index, path))
    }

    /// Where in a parameter's range a point that follows `path` meets the break at `location`.
    fn crossings(
        &mut self,
        parameter: usize,
        path: Id,
        location: Id,
        equation: usize,
    ) -> Option<Vec<Crossing>> {
        let range = self.ranges[parameter].map(|end| self.number(end));
        let beyond = self.graph.binary(Op::Sub, path, location);
        let signs = Some(self.signs(beyond, Graph::T, &range)).filter(|signs| signs.is_complete)?;
        let stretches = signs.stretches(&range);
        for stretch in &stretches {
            let owed = self.sign_on(beyond, stretch, false, Origin::Point(equation));
            self.obligations.push(owed);
        }
        let cuts = stretches.iter().map(|stretch| &stretch.ends[0]).chain([&range[1]]);
        let mut crossings = Vec::new();
        for (index, value) in cuts.enumerate() {
            let beside = [index.checked_sub(1).map(|below| &stretches[below]), stretches.get(index)];
            let is_inside = beside.iter().all(Option::is_some);
            if is_inside || self.series_near(beyond, Graph::T, value, 0)[0].is_noise() {
                let belongs = beside.map(|stretch| stretch.is_some_and(|stretch| stretch.sign.is_ge()));
                crossings.push(Crossing { parameter, value: value.clone(), belongs });
            }
        }
        Some(crossings)
    }

    /// Whether the derivatives that the equations take at `at` are the same on both sides of a break. That is then owed.
    fn is_continuous(&mut self, problem: &Problem, (at, equation): (Id, usize), index: usize) -> bool {
        let terms = problem.equations.iter().flat_map(|equation| &equation.terms);
        let orders: BTreeSet<usize> = terms.filter(|term| term.at == at).map(|term| term.order).collect();
        let location = self.graph.breaks[index].to_ball(Ball::MOST_BITS);
        let mut agreements = Vec::new();
        for generator in problem.generator_nodes() {
            let sides = [index, index + 1].map(|segment| self.graph.on_segment(generator, segment));
            for &order in orders.iter().filter(|_| sides[0] != sides[1]) {
                agreements.push(self.agreement(sides, order, &location, Origin::Point(equation)));
            }
        }
        let agreements: Option<Vec<Obligation>> = agreements.into_iter().collect();
        agreements.map(|owed| self.obligations.extend(owed)).is_some()
    }
}

/// Adds a crossing. Where several points meet breaks at once, the value belongs with a side only if it does for all.
fn add(crossings: &mut Vec<Crossing>, new: Crossing) {
    match crossings.iter_mut().find(|old| old.parameter == new.parameter && coincide(&old.value, &new.value))
    {
        Some(old) => old.belongs = [0, 1].map(|side| old.belongs[side] && new.belongs[side]),
        None => crossings.push(new),
    }
}

/// The error for an equation whose point cannot be kept to one segment. `qualifier` may give the parameters.
pub(crate) fn wandering_point(equation: &Equation, qualifier: &str) -> Diagnostic {
    let message =
        format!("a point of `{}` passes a break, or an end of the domain{qualifier}", equation.text);
    Diagnostic::new(Code::Limit, equation.location, message)
        .help("a point must stay in the domain, and may pass a break only if it moves with one parameter; narrow the ranges")
}
