//! Puts the statements together: the basis functions, and what must vanish for the claims to hold.

use std::collections::BTreeSet;

use basis_core::Claim;

use super::branches::End;
use super::conditions::Conditions;
use super::expression::Resolver;
use super::pieces::Scope;
use super::residuals::residuals;
use super::{Generators, Parts, degrees};
use crate::common::diagnostic::{Code, Diagnostic, Place};
use crate::common::limits;
use crate::graph::{Flow, Graph, Id, Op};
use crate::number::{Ball, Exact, Number, Precise};
use crate::problem::{Construction, Equation, Problem, Raising, Root};
use crate::special;

pub(super) fn too_many_functions(place: Place) -> Diagnostic {
    Diagnostic::new(
        Code::Limit,
        place,
        format!("a basis may have at most {} functions and generators", limits::FUNCTIONS),
    )
}

fn numbered(count: usize) -> Vec<String> {
    (0..count).map(|index| format!("b{index}")).collect()
}

impl Parts {
    fn generator_nodes(&self) -> Vec<Id> {
        self.generators.iter().map(|generator| generator.node).collect()
    }
}

fn nodes_of(equation: &mut Equation) -> impl Iterator<Item = &mut Id> {
    let at_points = equation.terms.iter_mut().flat_map(|term| [&mut term.at, &mut term.factor]);
    let weighted =
        equation.weighted.iter_mut().flat_map(|term| term.weights.iter_mut().chain([&mut term.factor]));
    at_points.chain(weighted).chain([&mut equation.right])
}

pub(super) fn assemble(
    mut resolver: Resolver,
    mut parts: Parts,
    place: Place,
    choice: Generators,
) -> Result<Problem, Vec<Diagnostic>> {
    let (construction, construction_place) = check_outline(&parts, place).map_err(|error| vec![error])?;
    resolver.graph.place = construction_place;
    let unit = [0, 1].map(|end| resolver.graph.integer(end));
    let (written_domain, domain_place) = parts.domain.unwrap_or((unit, construction_place));

    let written = parts.generator_nodes();
    let generators = match choice {
        Generators::AsWritten => written.clone(),
        Generators::Rescaled => {
            resolver.without_large_numbers(&written, written_domain, construction != Construction::Define)
        }
    };
    let is_rescaled = generators != written;
    parts.generators.iter_mut().zip(&generators).for_each(|(generator, &node)| generator.node = node);
    for (equation, integral) in std::mem::take(&mut parts.integrals) {
        parts.equations[equation].weighted.push(integral.on(&generators, &mut resolver.graph));
    }
    let moving_domain = resolver.graph.has_parameters(&written_domain).then_some(written_domain);
    let domain = if moving_domain.is_some() { unit } else { written_domain };
    if let Some(ends) = moving_domain {
        restate_on_unit_interval(&mut resolver.graph, &mut parts, ends).map_err(|error| vec![error])?;
    }
    // The solver reports a domain that is empty or reversed. Until then, [0, 1] stands in for it.
    let mut ends = domain.map(|end| resolver.number(end));
    let has_length = ends[1].sub(&ends[0]).to_f64() > 0.0;
    if !has_length {
        ends = unit.map(|end| resolver.number(end));
    }

    let without_limits = parts.generator_nodes();
    let mut generators = without_limits.clone();
    let branch_ends = [(domain[0], 1), (domain[1], -1)].map(|(node, direction)| End { node, direction });
    for end in &branch_ends {
        generators = resolver.with_limit_at_branch(&generators, end);
    }
    parts.generators.iter_mut().zip(&generators).for_each(|(generator, &node)| generator.node = node);
    if matches!(construction, Construction::Bernstein | Construction::BSpline) {
        parts.unknowns = numbered(generators.len());
        let leading = (construction == Construction::Bernstein).then(|| {
            let segments = resolver.split(&without_limits, Scope::T, ends.clone());
            [(0, 0), (1, segments.len() - 1)].map(|(end, segment)| {
                resolver.leading_coefficients(
                    &segments[segment].nodes,
                    &branch_ends[end],
                    generators.len() - 1,
                )
            })
        });
        resolver.graph.place = construction_place;
        let mut conditions = Conditions {
            graph: &mut resolver.graph,
            names: &parts.unknowns,
            domain,
            place: construction_place,
        };
        parts.equations = match leading {
            Some(leading) => conditions.bernstein(&leading),
            None => conditions.bspline(),
        };
        // Both constructions are nonnegative by definition; a negative function means an unfit space.
        parts.claims.insert(0, (Claim::Nonnegative, construction_place));
    }
    let graph = &mut resolver.graph;
    graph.place = construction_place;
    if !parts.waived {
        parts.claims.push((Claim::PartitionOfUnity, construction_place));
    }
    parts.claims.sort_by_key(|&(claim, _)| claim);
    parts.claims.dedup_by_key(|(claim, _)| *claim);

    // The rows of coefficients are: the unknowns, the raised functions, and the abscissae.
    let count = parts.unknowns.len();
    let raising = parts
        .raise
        .filter(|&(times, _)| times > 0)
        .map(|(times, place)| raising(graph, &generators, domain[0], times, place));
    let terms: Vec<Id> = match &raising {
        Some(Raising { integrals, .. }) => {
            let offset = graph.binary(Op::Sub, Graph::T, domain[0]);
            let powers = (0..integrals.len()).map(|power| graph.power(offset, power as i64));
            powers.chain(integrals[integrals.len() - 1].iter().copied()).collect()
        }
        None => generators.clone(),
    };
    let functions: Vec<Id> = match &raising {
        Some(Raising { integrals, .. }) => {
            (0..count + integrals.len()).map(|index| graph.combination(count + index, &terms)).collect()
        }
        None if construction == Construction::Define => terms.clone(),
        None => (0..count).map(|row| graph.combination(row, &terms)).collect(),
    };
    let spanning = if terms.len() == functions.len() { terms } else { functions.clone() };
    let names = if raising.is_some() { numbered(functions.len()) } else { parts.unknowns.clone() };
    let abscissa_row = count + raising.as_ref().map_or(0, |_| functions.len());
    let residuals = residuals(graph, &parts, &generators, &functions, domain, (abscissa_row, &spanning));
    let group =
        degrees::find(graph, &mut parts, construction, &written_domain).map_err(|error| vec![error])?;

    let Parts { parameters, generators, unknowns, equations, claims, demand, .. } = parts;
    let mut problem = Problem {
        graph: Graph::new(),
        place,
        parameters,
        group,
        domain,
        moving_domain,
        domain_place,
        generators,
        is_rescaled,
        takes_limits: false,
        unknowns,
        construction,
        construction_place,
        equations,
        raising,
        functions,
        names,
        spanning,
        claims,
        demand,
        roots: Vec::new(),
        residuals,
    };
    let mut needed = cut_into_segments(&mut resolver, &mut problem, ends);
    for parameter in &problem.parameters {
        needed.extend([parameter.default].into_iter().chain(parameter.ends));
    }
    resolver.link(&[&needed[..], &written_domain].concat());
    if !resolver.errors.is_empty() || resolver.graph.overflow.is_some() {
        return Err(resolver.into_errors());
    }
    Ok(Problem { graph: resolver.graph, takes_limits: resolver.takes_limits, ..problem })
}

/// Puts t = start + (end − start)·u into every formula, and calls u the variable from then on.
fn restate_on_unit_interval(
    graph: &mut Graph,
    parts: &mut Parts,
    [start, end]: [Id; 2],
) -> Result<(), Diagnostic> {
    // Linear precision is then proved for u, not for t. The two differ by a scale and a shift, and the shift is a
    // combination of the functions only if the constants are, which a partition of unity ensures.
    if let Some(&(_, place)) =
        parts.claims.iter().find(|(claim, _)| parts.waived && *claim == Claim::LinearPrecision)
    {
        return Err(Diagnostic::new(
            Code::Limit,
            place,
            "on a domain that depends on a parameter, this claim needs a partition of unity",
        ));
    }
    let length = graph.binary(Op::Sub, end, start);
    let offset = graph.binary(Op::Mul, length, Graph::T);
    let t = graph.binary(Op::Add, start, offset);
    let generators = parts.generators.iter_mut().map(|generator| &mut generator.node);
    for node in generators.chain(parts.equations.iter_mut().flat_map(nodes_of)) {
        *node = graph.substitute(*node, &[(Graph::T, t)]);
    }
    for term in parts.equations.iter_mut().flat_map(|equation| &mut equation.terms) {
        // By the chain rule, each derivative in t is one in u divided by the length.
        let scale = graph.power(length, term.order as i64);
        let offset = graph.binary(Op::Sub, term.at, start);
        term.factor = graph.binary(Op::Div, term.factor, scale);
        term.at = match term.at {
            at if at == t => Graph::T,
            at if at == start || at == end => graph.integer(i64::from(at == end)),
            _ => graph.binary(Op::Div, offset, length),
        };
    }
    Ok(())
}

/// Gives every formula a smooth form on each segment of the domain, and finds the roots in them.
///
/// Returns the new formulas and the radicands.
fn cut_into_segments(resolver: &mut Resolver, problem: &mut Problem, ends: [Ball; 2]) -> Vec<Id> {
    let mut slots: Vec<&mut Id> =
        problem.generators.iter_mut().map(|generator| &mut generator.node).collect();
    slots.extend(problem.residuals.iter_mut().map(|residual| &mut residual.node));
    let with_roots = slots.len();
    slots.extend(problem.functions.iter_mut().chain(&mut problem.spanning));
    slots.extend(problem.raising.iter_mut().flat_map(|raising| raising.integrals.iter_mut().flatten()));
    slots.extend(problem.equations.iter_mut().flat_map(nodes_of));
    let formulas: Vec<Id> = slots.iter().map(|slot| **slot).collect();
    let segments = resolver.split(&formulas, Scope::T, ends);

    let graph = &mut resolver.graph;
    graph.breaks = segments[1..].iter().map(|segment| Exact::of_centre(&segment.ends[0].centre())).collect();
    let by_segment = |graph: &mut Graph, nodes: Vec<Id>| match nodes.iter().all(|&node| node == nodes[0]) {
        true => nodes[0],
        false => graph.make(Op::Pieces, &[&[Graph::T], &nodes[..]].concat()),
    };
    for (index, slot) in slots.iter_mut().enumerate() {
        **slot = by_segment(graph, segments.iter().map(|segment| segment.nodes[index]).collect());
    }
    let own_roots: Vec<Vec<Id>> =
        segments.iter().map(|segment| roots(graph, &segment.nodes[..with_roots])).collect();
    for node in own_roots.iter().flatten().copied().collect::<BTreeSet<Id>>() {
        let argument = graph[node].arguments[0];
        let zero = graph.integer(0);
        let radicands =
            own_roots.iter().map(|own| if own.contains(&node) { argument } else { zero }).collect();
        problem.roots.push(Root { node, radicand: by_segment(graph, radicands) });
    }
    slots.into_iter().map(|slot| *slot).chain(problem.roots.iter().map(|root| root.radicand)).collect()
}

fn check_outline(parts: &Parts, name: Place) -> Result<(Construction, Place), Diagnostic> {
    let syntax = |place, message: &str| Err(Diagnostic::new(Code::Syntax, place, message));
    let count = if parts.unknowns.is_empty() { parts.generators.len() } else { parts.unknowns.len() };
    match (parts.construction, parts.space, parts.raise) {
        (None, ..) => {
            syntax(name, "this basis needs a `solve`, `construct` or `define` to give its functions")
        }
        (Some((Construction::Define, _)), Some(space), _) => {
            syntax(space, "`define` gives the functions outright, so there is no use for a `space`")
        }
        (Some((construction, place)), None, _) if construction != Construction::Define => {
            syntax(place, "this needs a `space [ … ];` to work in")
        }
        (Some((construction, place)), ..)
            if parts.generators.is_empty()
                || construction == Construction::Solve && parts.unknowns.is_empty() =>
        {
            syntax(place, "a basis needs at least one function")
        }
        (Some((_, place)), space, _) if count.max(parts.generators.len()) > limits::FUNCTIONS => {
            Err(too_many_functions(space.unwrap_or(place)))
        }
        (.., Some((times, place))) if count + times > limits::FUNCTIONS => Err(too_many_functions(place)),
        (Some(construction), ..) => Ok(construction),
    }
}

/// The roots and real powers in `nodes` whose arguments are functions of `t`.
fn roots(graph: &Graph, nodes: &[Id]) -> Vec<Id> {
    let is_root = |&id: &Id| {
        let node = &graph[id];
        matches!(node.op, Op::Call(row) if special::TABLE[row].is_root()) && node.free == [Graph::T]
    };
    let inside = graph.reach(nodes, |id| graph[id].arguments.clone());
    inside.into_iter().filter(is_root).collect()
}

/// The repeated integrals of the generators, as the states of one flow: the slope of each is the integral before it.
fn raising(graph: &mut Graph, generators: &[Id], start: Id, times: usize, place: Place) -> Raising {
    graph.place = place;
    let (flow, size) = (graph.flows.len(), times * generators.len());
    let initial = vec![graph.integer(0); size];
    graph.flows.push(Flow::new(Graph::T, start, initial, vec![Graph::BROKEN; size]));
    let states = graph.states(flow);
    graph.flows[flow].slopes = [generators, &states[..size - generators.len()]].concat();
    Raising { place, integrals: states.chunks(generators.len()).map(<[Id]>::to_vec).collect() }
}
