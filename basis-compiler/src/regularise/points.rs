//! Equations whose points move with the parameters, in a space that has breaks.
//!
//! Over a box of the parameters, the solver takes the formulas of one segment for each point. So the ranges are cut
//! where a point meets a break, and it must be shown to meet one nowhere else.

use std::collections::BTreeMap;

use super::probe::Regulariser;
use super::zeros::Stretch;
use crate::common::diagnostic::{Code, Diagnostic};
use crate::graph::{Graph, Id, Op};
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
            breaks.into_iter().map(|place| self.graph.make(Op::Exact(place), &[])).collect();
        let [start, end] = problem.domain;
        for (at, equation) in points {
            self.graph.place = problem.equations[equation].place;
            // Breaks are sought only in the domain, so beyond it the right formula is not known.
            let mut limits = vec![([at, start], Relation::Nonnegative), ([end, at], Relation::Nonnegative)];
            if let Some((parameter, path)) = self.in_one_parameter(at) {
                for &place in &breaks {
                    match self.crossings(parameter, path, place, equation) {
                        Some(crossings) => problem.crossings.extend(crossings),
                        None => return self.errors.push(wandering_point(&problem.equations[equation], "")),
                    }
                }
            } else {
                let generic = self.number(at);
                let (before, after) = breaks.split_at(self.graph.segment_at(&generic));
                limits.extend(before.last().map(|&place| ([at, place], Relation::Nonnegative)));
                limits.extend(after.first().map(|&place| ([place, at], Relation::Positive)));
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
        let parameter =
            graph.parts(&[at]).into_iter().find(|&id| matches!(graph[id].op, Op::Parameter(_)))?;
        let Op::Parameter(index) = graph[parameter].op else { return None };
        let is_plain = !graph.contains(&[at], |node| {
            node.op.bound_variable().is_some() || matches!(node.op, Op::Call(_)) && node.arguments.len() > 1
        });
        let path = graph.rewrite(&[at], |_, id, _| (id == parameter && is_plain).then_some(Graph::T))[0];
        (!graph.has_parameters(&[path])).then_some((index, path))
    }

    /// Where in a parameter's range a point that follows `path` meets the break at `place`.
    fn crossings(&mut self, parameter: usize, path: Id, place: Id, equation: usize) -> Option<Vec<Crossing>> {
        let range = self.ranges[parameter].map(|end| self.number(end));
        let beyond = self.graph.binary(Op::Sub, path, place);
        let signs = Some(self.signs(beyond, Graph::T, &range)).filter(|signs| signs.is_complete)?;
        let stretches = signs.stretches(&range);
        stretches.iter().for_each(|stretch| self.owe_sign(beyond, stretch, false, Origin::Point(equation)));
        let crossing = |above: &Stretch| Crossing {
            parameter,
            value: above.ends[0].clone(),
            belongs_above: above.sign.is_ge(),
        };
        Some(stretches[1..].iter().map(crossing).collect())
    }
}

/// The error for an equation whose point cannot be kept to one segment. `qualifier` may give the parameters.
pub(crate) fn wandering_point(equation: &Equation, qualifier: &str) -> Diagnostic {
    let message =
        format!("a point of `{}` passes a break, or an end of the domain{qualifier}", equation.text);
    Diagnostic::new(Code::Limit, equation.place, message)
        .help("a point must stay in the domain, and may pass a break only if it moves with one parameter; narrow the ranges")
}
