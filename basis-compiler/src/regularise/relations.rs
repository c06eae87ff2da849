//! The obligations of a relation: its sides, with the basis put in for the unknowns and `partial` written out.

use std::collections::HashMap;

use super::derivatives::Derivatives;
use super::smooth::Smooth;
use crate::common::diagnostic::Diagnostic;
use crate::graph::{Choice, Graph, Id, Op};
use crate::number::Exact;
use crate::problem::Problem;
use crate::problem::obligation::{Obligation, Origin, Relation};
use crate::problem::statement::Link;
use crate::resolve::formula;

/// A side is not taken apart into more cases than this. A sum of n absolute values has 2ⁿ.
const MOST_CASES: usize = 64;
/// How deep in a side `abs`, `min` and `max` are looked for.
const DEEPEST: usize = 64;

/// How far x is along the domain from a to b.
const FRACTION_OF_DOMAIN: &str = "(x - a) / (b - a)";

pub(super) struct Relations<'r, 'a> {
    derivatives: &'r mut Derivatives<'a>,
    problem: &'r Problem,
    smooth: &'r Smooth,
    /// The ends of the domain that users know.
    domain: [Id; 2],
}

impl<'r, 'a> Relations<'r, 'a> {
    pub(super) fn new(
        derivatives: &'r mut Derivatives<'a>,
        problem: &'r Problem,
        smooth: &'r Smooth,
    ) -> Self {
        Self { derivatives, problem, smooth, domain: problem.moving_domain.unwrap_or(problem.domain) }
    }

    pub(super) fn obligations(&mut self, links: &[Link]) -> Result<Vec<Obligation>, Diagnostic> {
        let mut obligations = Vec::new();
        for (index, &Link { sides: [smaller, larger], relation, .. }) in links.iter().enumerate() {
            let graph = &mut *self.derivatives.graph;
            let [smaller, larger] = match relation {
                Relation::Zero => [vec![smaller], vec![larger]],
                _ => [cases(graph, smaller, Choice::Larger, 0), cases(graph, larger, Choice::Smaller, 0)],
            };
            for sides in smaller.iter().flat_map(|&a| larger.iter().map(move |&b| [a, b])) {
                let sides = [self.with_basis(sides[0])?, self.with_basis(sides[1])?];
                let excess = self.derivatives.graph.binary(Op::Sub, sides[1], sides[0]);
                obligations.push(Obligation::new(excess, relation, &sides, Origin::Link(index)));
            }
        }
        let sides: Vec<Id> = links.iter().flat_map(|link| link.sides).collect();
        for location in self.places_taken(&sides) {
            let graph = &mut *self.derivatives.graph;
            let fractions = [FRACTION_OF_DOMAIN, "(b - x) / (b - a)"]
                .map(|text| formula(graph, text, &[location, self.domain[0], self.domain[1]]));
            for fraction in fractions {
                let fraction = self.with_basis(fraction)?;
                obligations.push(
                    Obligation::new(fraction, Relation::Nonnegative, &[], Origin::InDomain)
                        .with_floor(Graph::ONE),
                );
            }
        }
        Ok(obligations)
    }

    /// The places, other than `t` and the ends, at which `roots` take a function. In an integral that depends on
    /// `t`, only those at its limits.
    fn places_taken(&mut self, roots: &[Id]) -> Vec<Id> {
        let graph = &mut *self.derivatives.graph;
        let parts = graph
            .reach(roots, |id| if graph[id].has_unknown { graph[id].arguments.clone() } else { Vec::new() });
        let mut places = Vec::new();
        for id in parts {
            match (graph[id].op.clone(), &graph[id].arguments.clone()[..]) {
                (Op::Unknown { .. }, &[at]) => places.push(at),
                (Op::Integral { variable }, &[from, to, _]) => {
                    // Where `t` is not in use, it can run from one limit to the other as it runs over the domain.
                    let fraction =
                        formula(graph, FRACTION_OF_DOMAIN, &[Graph::T, self.domain[0], self.domain[1]]);
                    let between = formula(graph, "a + (b - a) * x", &[fraction, from, to]);
                    let values = [from, to, if graph[id].free.contains(&Graph::T) { to } else { between }];
                    let taken =
                        |location: Id| values.map(|value| graph.substitute(location, &[(variable, value)]));
                    places = places.into_iter().flat_map(taken).collect();
                }
                _ => continue,
            }
            places.sort();
            places.dedup();
        }
        places.retain(|location| *location != Graph::T && !self.domain.contains(location));
        places
    }

    /// A side as a function of the problem's own variable.
    fn with_basis(&mut self, root: Id) -> Result<Id, Diagnostic> {
        let graph = &*self.derivatives.graph;
        let location = graph.location;
        let parts = graph.reach(&[root], |id| {
            if graph[id].has_unknown { graph[id].arguments.clone() } else { Vec::new() }
        });
        let mut done = HashMap::new();
        for id in parts {
            let node = self.derivatives.graph[id].clone();
            let new = |argument: &Id| *done.get(argument).unwrap_or(argument);
            let arguments: Vec<Id> = node.arguments.iter().map(new).collect();
            self.derivatives.graph.location = node.location;
            let new = match node.op {
                _ if !node.has_unknown => id,
                Op::Unknown { function, order } => self.function(function, order, arguments[0]),
                Op::Partial(parameter) => self.partial(arguments[0], parameter)?,
                op => self.derivatives.graph.make(op, &arguments),
            };
            done.insert(id, new);
        }
        self.derivatives.graph.location = location;
        Ok(self.on_unit_interval(done[&root]))
    }

    fn function(&mut self, function: usize, order: usize, at: Id) -> Id {
        let graph = &mut *self.derivatives.graph;
        let Some([start, end]) = self.problem.moving_domain else {
            return self.smooth.function(graph, function, order, at);
        };
        let at = match at {
            _ if at == start || at == end => graph.integer(i64::from(at == end)),
            _ => formula(graph, FRACTION_OF_DOMAIN, &[at, start, end]),
        };
        let derivative = self.smooth.function(graph, function, order, at);
        let order = graph.integer(order as i64);
        formula(graph, "x / (b - a)^c", &[derivative, start, end, order])
    }

    fn partial(&mut self, body: Id, parameter: usize) -> Result<Id, Diagnostic> {
        let inner = self.derivatives.graph.make(Op::Parameter(parameter), &[]);
        let slope = self.derivatives.of(body, inner)?;
        // An unbounded range is worked in q = 1/(p − origin).
        let is_unbounded = self.problem.parameters[parameter].origin.is_some();
        Ok(if is_unbounded { formula(self.derivatives.graph, "-a^2 * x", &[slope, inner]) } else { slope })
    }

    /// On a domain that moves, puts start + (end − start)·u for `t`.
    fn on_unit_interval(&mut self, node: Id) -> Id {
        let graph = &mut *self.derivatives.graph;
        let Some([start, end]) = self.problem.moving_domain else { return node };
        let t = formula(graph, "a + (b - a) * x", &[Graph::T, start, end]);
        let there_and_back = formula(graph, FRACTION_OF_DOMAIN, &[t, start, end]);
        let node = graph.substitute(node, &[(Graph::T, t)]);
        graph.rewrite(&[node], |_, id, _| (id == there_and_back).then_some(Graph::T))[0]
    }
}

/// Expressions of which `id` is the largest, or the smallest.
///
/// So `abs(x) <= c` becomes `x <= c` and `-x <= c`, and the places where x changes its sign need not be known.
fn cases(graph: &mut Graph, id: Id, extreme: Choice, depth: usize) -> Vec<Id> {
    let opposite = if extreme == Choice::Larger { Choice::Smaller } else { Choice::Larger };
    let node = graph[id].clone();
    if depth == DEEPEST || !graph.has_if(&[id]) {
        return vec![id];
    }
    let by_sign = |factor: &Exact| if *factor < Exact::integer(0) { opposite } else { extreme };
    let extremes = match (&node.op, &node.arguments[..]) {
        (&Op::If(choice), &[_, a, b]) if choice == extreme => {
            let all = [cases(graph, a, extreme, depth + 1), cases(graph, b, extreme, depth + 1)].concat();
            return if all.len() <= MOST_CASES { all } else { vec![id] };
        }
        (Op::Neg, _) => vec![opposite],
        (Op::Add, _) => vec![extreme; 2],
        (Op::Sub, _) => vec![extreme, opposite],
        (Op::Mul | Op::Div, &[_, b]) if let Some(factor) = graph.exact(b) => vec![by_sign(factor); 2],
        (Op::Mul, &[a, _]) if let Some(factor) = graph.exact(a) => vec![by_sign(factor); 2],
        _ => return vec![id],
    };
    let mut lists = vec![Vec::new()];
    for (&argument, extreme) in node.arguments.iter().zip(extremes) {
        let own = cases(graph, argument, extreme, depth + 1);
        lists = lists
            .iter()
            .flat_map(|list| own.iter().map(move |&case| [&list[..], &[case]].concat()))
            .collect();
    }
    if lists.len() > MOST_CASES {
        return vec![id];
    }
    lists.iter().map(|arguments| graph.make(node.op.clone(), arguments)).collect()
}
