//! Puts the statements together: the basis functions, and what must vanish for the claims to hold.

use basis_core::Claim;

use super::Parts;
use super::equations::Conditions;
use super::expression::Resolver;
use crate::diagnostic::{Code, Diagnostic, Place};
use crate::graph::{Flow, Graph, Id, Op};
use crate::problem::{Construction, Meaning, Problem, Raising, Residual};
use crate::{limits, special};

/// Above this degree a parameter is treated like any nonlinear one.
const POLYNOMIAL_DEGREE: usize = 3;

pub(super) fn too_many_functions(place: Place) -> Diagnostic {
    Diagnostic::new(
        Code::Limit,
        place,
        format!("a basis may have at most {} functions and generators", limits::FUNCTIONS),
    )
}

pub(super) fn assemble(
    mut resolver: Resolver,
    mut parts: Parts,
    place: Place,
) -> Result<Problem, Vec<Diagnostic>> {
    let (construction, construction_place) = check_outline(&parts, place).map_err(|error| vec![error])?;
    let graph = &mut resolver.graph;
    graph.place = construction_place;
    let (domain, domain_place) =
        parts.domain.unwrap_or_else(|| ([0, 1].map(|end| graph.integer(end)), construction_place));
    let generators: Vec<Id> = parts.generators.iter().map(|generator| generator.node).collect();
    let numbered = |count: usize| (0..count).map(|index| format!("b{index}")).collect::<Vec<_>>();

    if matches!(construction, Construction::Bernstein | Construction::BSpline) {
        parts.unknowns = numbered(generators.len());
        let mut conditions = Conditions { graph, names: &parts.unknowns, domain, place: construction_place };
        parts.equations = if construction == Construction::Bernstein {
            conditions.bernstein()
        } else {
            conditions.bspline()
        };
        // Both constructions are nonnegative by definition; a negative function means an unfit space.
        parts.claims.insert(0, (Claim::Nonnegative, construction_place));
    }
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
    let roots =
        roots(graph, generators.iter().copied().chain(residuals.iter().map(|residual| residual.node)));

    // The solution is linear in the right sides, and in nothing else.
    let terms =
        parts.equations.iter().flat_map(|equation| &equation.terms).flat_map(|term| [term.at, term.factor]);
    let rights: Vec<Id> = parts.equations.iter().map(|equation| equation.right).collect();
    let (matrix, sides) = if construction == Construction::Define {
        (vec![], generators.clone())
    } else {
        (terms.chain(generators.clone()).collect(), rights)
    };
    for (index, parameter) in parts.parameters.iter_mut().enumerate() {
        let most = if raising.is_some() { 0 } else { POLYNOMIAL_DEGREE };
        parameter.degree = graph
            .degree_in(index, &sides)
            .filter(|&degree| degree <= most && graph.degree_in(index, &matrix) == Some(0));
    }

    let ranges = parts
        .parameters
        .iter()
        .flat_map(|parameter| [parameter.default, parameter.ends[0], parameter.ends[1]]);
    let needed = ranges
        .chain(domain)
        .chain(matrix)
        .chain(sides)
        .chain(functions.clone())
        .chain(residuals.iter().map(|residual| residual.node));
    resolver.link(&needed.collect::<Vec<_>>());
    if !resolver.errors.is_empty() || resolver.graph.overflow.is_some() {
        return Err(resolver.into_errors());
    }
    let Parts { parameters, generators, unknowns, equations, claims, demand, .. } = parts;
    let graph = resolver.graph;
    Ok(Problem {
        graph,
        place,
        parameters,
        domain,
        domain_place,
        generators,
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
        roots,
        residuals,
    })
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
        (Some((Construction::Define, place)), ..) if count == 0 => {
            syntax(place, "a basis needs at least one function")
        }
        (Some((construction, place)), None, _) if construction != Construction::Define => {
            syntax(place, "this needs a `space [ … ];` to work in")
        }
        (Some((_, place)), space, _) if count.max(parts.generators.len()) > limits::FUNCTIONS => {
            Err(too_many_functions(space.unwrap_or(place)))
        }
        (.., Some((times, place))) if count + times > limits::FUNCTIONS => Err(too_many_functions(place)),
        (Some(construction), ..) => Ok(construction),
    }
}

/// The roots and real powers in `nodes` whose arguments are functions of `t`.
fn roots(graph: &Graph, nodes: impl Iterator<Item = Id>) -> Vec<Id> {
    let is_root = |&id: &Id| {
        let node = &graph[id];
        matches!(node.op, Op::Call(row) if special::TABLE[row].is_root()) && node.free == [Graph::T]
    };
    let inside = graph.reach(&nodes.collect::<Vec<_>>(), |id| graph[id].arguments.clone());
    inside.into_iter().filter(is_root).collect()
}

/// One flow carries every repeated integral of every generator.
fn raising(graph: &mut Graph, generators: &[Id], start: Id, times: usize, place: Place) -> Raising {
    graph.place = place;
    let (flow, size) = (graph.flows.len(), times * generators.len());
    let initial = vec![graph.integer(0); size];
    graph.flows.push(Flow {
        variable: Graph::T,
        start,
        initial,
        slopes: vec![Graph::BROKEN; size],
        states: Vec::new(),
    });
    let states = graph.states(flow);
    graph.flows[flow].slopes = [generators, &states[..size - generators.len()]].concat();
    Raising { place, integrals: states.chunks(generators.len()).map(<[Id]>::to_vec).collect() }
}

fn residuals(
    graph: &mut Graph,
    parts: &Parts,
    generators: &[Id],
    functions: &[Id],
    domain: [Id; 2],
    (abscissa_row, spanning): (usize, &[Id]),
) -> Vec<Residual> {
    let mut residuals = Vec::new();
    let sum_less = |graph: &mut Graph, terms: &[Id], right: Id| {
        let sum = terms.iter().fold(graph.integer(0), |sum, &term| graph.binary(Op::Add, sum, term));
        graph.binary(Op::Sub, sum, right)
    };
    for (index, equation) in parts.equations.iter().enumerate().filter(|(_, equation)| equation.is_identity) {
        graph.place = equation.place;
        let mut terms = Vec::new();
        for term in &equation.terms {
            let at = |&generator: &Id| match term.order {
                0 => graph.substitute(generator, &[(Graph::T, term.at)]),
                order => graph.make(Op::Derivative { variable: Graph::T, order }, &[term.at, generator]),
            };
            let generators: Vec<Id> = generators.iter().map(at).collect();
            let function = graph.combination(term.function, &generators);
            terms.push(graph.binary(Op::Mul, term.factor, function));
        }
        residuals.push(Residual {
            node: sum_less(graph, &terms, equation.right),
            meaning: Meaning::Equation(index),
        });
    }
    for &(claim, place) in &parts.claims {
        graph.place = place;
        match claim {
            Claim::PartitionOfUnity => {
                let one = graph.integer(1);
                residuals.push(Residual {
                    node: sum_less(graph, functions, one),
                    meaning: Meaning::PartitionOfUnity,
                });
            }
            Claim::Symmetric => {
                let ends = graph.binary(Op::Add, domain[0], domain[1]);
                let mirror = graph.binary(Op::Sub, ends, Graph::T);
                for index in 0..functions.len().div_ceil(2) {
                    let image = graph.substitute(functions[index], &[(Graph::T, mirror)]);
                    let node = graph.binary(Op::Sub, functions[functions.len() - 1 - index], image);
                    residuals.push(Residual { node, meaning: Meaning::Symmetry(index) });
                }
            }
            Claim::LinearPrecision => {
                let line = graph.combination(abscissa_row, spanning);
                residuals.push(Residual {
                    node: graph.binary(Op::Sub, line, Graph::T),
                    meaning: Meaning::LinearPrecision,
                });
            }
            _ => {}
        }
    }
    residuals
}
