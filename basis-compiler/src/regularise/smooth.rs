//! The basis as claims see it: at any place, it has the formula of the segment that holds that place.
//!
//! The formulas as written would not do. At a break, or for a derivative at the end of the domain, they may choose
//! another branch than the basis has.

use super::branches::End;
use super::probe::Regulariser;
use super::segments::{Scope, Segment};
use crate::graph::{Choice, Graph, Id, Op};
use crate::problem::Problem;

/// Each doubles the work of taking a derivative under the `if`s.
const MOST_CONDITIONS: usize = 6;

pub(super) struct Smooth {
    /// Their formulas are the generators, and then the functions.
    pub segments: Vec<Segment>,
    /// Where each segment after the first starts.
    breaks: Vec<Id>,
    generators: usize,
    keeps_ifs: bool,
}

impl Smooth {
    pub(super) fn new(regulariser: &mut Regulariser, problem: &Problem, ends: &[End; 2]) -> Self {
        let (formulas, generators) =
            ([problem.generator_nodes(), problem.functions.clone()].concat(), problem.generators.len());
        let mut segments = regulariser.split(&formulas, Scope::T, End::places(ends));
        let mut breaks: Vec<Id> =
            segments[1..].iter().map(|segment| regulariser.graph.found_at(&segment.ends[0])).collect();
        if let Some(at_end) =
            regulariser.jump_at_end(&formulas, generators, &segments[segments.len() - 1], &ends[1])
        {
            segments.push(at_end);
            breaks.push(ends[1].node);
        }
        Self { segments, breaks, generators, keeps_ifs: false }
    }

    /// The formulas as they are written, as one segment. A program takes their branches just so.
    pub(super) fn whole(problem: &Problem, ends: &[End; 2]) -> Self {
        let nodes = [problem.generator_nodes(), problem.functions.clone()].concat();
        let segment = Segment { ends: End::places(ends), nodes, smooth: Default::default() };
        Self {
            segments: vec![segment],
            breaks: Vec::new(),
            generators: problem.generators.len(),
            keeps_ifs: true,
        }
    }

    /// The one of `own`, which has a node for each segment, that belongs to the place `at`.
    pub(super) fn choose(&self, graph: &mut Graph, at: Id, own: &[Id]) -> Id {
        let choose = |earlier: Id, (pair, &start): (&[Id], &Id)| {
            if pair[0] == pair[1] { earlier } else { graph.if_at_least([at, start], pair[1], earlier) }
        };
        own.windows(2).zip(&self.breaks).fold(own[0], choose)
    }

    fn derivative(&self, graph: &mut Graph, formula: usize, order: usize, at: Id) -> Id {
        if self.keeps_ifs {
            return under_ifs(graph, self.segments[0].nodes[formula], order, at, MOST_CONDITIONS);
        }
        let own: Vec<Id> =
            self.segments.iter().map(|segment| graph.derivative(segment.nodes[formula], order, at)).collect();
        self.choose(graph, at, &own)
    }

    pub(super) fn generators(&self, graph: &mut Graph, order: usize, at: Id) -> Vec<Id> {
        (0..self.generators).map(|generator| self.derivative(graph, generator, order, at)).collect()
    }

    pub(super) fn function(&self, graph: &mut Graph, function: usize, order: usize, at: Id) -> Id {
        self.derivative(graph, self.generators + function, order, at)
    }

    pub(super) fn functions_on(&self, segment: usize) -> &[Id] {
        &self.segments[segment].nodes[self.generators..]
    }
}

/// A derivative, as a choice between those of formulas without an `if`. Algebra can then go through the cases.
fn under_ifs(graph: &mut Graph, function: Id, order: usize, at: Id, most: usize) -> Id {
    let first =
        graph.reach(&[function], |id| graph.outer_arguments(id)).into_iter().find(|&id| graph[id].op.is_if());
    let Some(condition) = first.filter(|_| order > 0 && most > 0).map(|id| graph[id].arguments[0]) else {
        return graph.derivative(function, order, at);
    };
    let [yes, no] = [1, 2].map(|branch| {
        let is_chosen = |graph: &Graph, id: Id| graph[id].op.is_if() && graph[id].arguments[0] == condition;
        let decided = graph
            .rewrite(&[function], |graph, id, arguments| is_chosen(graph, id).then(|| arguments[branch]));
        under_ifs(graph, decided[0], order, at, most - 1)
    });
    let condition = graph.substitute(condition, &[(Graph::T, at)]);
    graph.make(Op::If(Choice::Other), &[condition, yes, no])
}
