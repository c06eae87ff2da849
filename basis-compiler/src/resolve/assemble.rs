//! Puts the statements together: the basis functions, and the obligations that the equations and claims come to.

use basis_runtime::Claim;

use super::conditions::{Coefficient, Conditions};
use super::{Resolved, degrees, obligations};
use crate::common::diagnostic::{Code, Diagnostic, Location};
use crate::common::limits;
use crate::graph::{Flow, Graph, Id, Op};
use crate::problem::obligation::Subject;
use crate::problem::statement::{Content, Link, Statement};
use crate::problem::{Construction, Equation, Problem, Purpose, Raising};

/// A basis whose statements have been read, and whose generators may still be rewritten.
pub(crate) struct Draft {
    resolved: Resolved,
    location: Location,
    pub construction: Construction,
    construction_location: Location,
    /// The ends as written, until [`Self::settle_domain`] has put a moving domain on [0, 1].
    pub domain: [Id; 2],
    domain_location: Location,
    moving_domain: Option<[Id; 2]>,
}

pub(super) fn too_many_functions(location: Location) -> Diagnostic {
    Diagnostic::new(
        Code::Limit,
        location,
        format!("a basis may have at most {} functions and generators", limits::FUNCTIONS),
    )
}

pub(crate) fn needs_partition_of_unity(location: Location) -> Diagnostic {
    Diagnostic::new(
        Code::Limit,
        location,
        "on a domain that depends on a parameter, this claim needs a partition of unity",
    )
}

pub(super) fn numbered(count: usize) -> Vec<String> {
    (0..count).map(|index| format!("b{index}")).collect()
}

impl Draft {
    pub(super) fn new(graph: &mut Graph, resolved: Resolved, location: Location) -> Result<Self, Diagnostic> {
        let (construction, construction_location) = check_outline(&resolved, location)?;
        graph.location = construction_location;
        let unit = [0, 1].map(|end| graph.integer(end));
        let (domain, domain_location) = resolved.domain.unwrap_or((unit, construction_location));
        Ok(Self {
            resolved,
            location,
            construction,
            construction_location,
            domain,
            domain_location,
            moving_domain: None,
        })
    }

    pub(crate) fn generators(&self) -> Vec<Id> {
        self.resolved.generators.iter().map(|generator| generator.node).collect()
    }

    pub(crate) fn replace_generators(&mut self, nodes: &[Id]) {
        self.resolved.generators.iter_mut().zip(nodes).for_each(|(generator, &node)| generator.node = node);
    }

    /// The first of these statements that differentiates by a parameter.
    pub(crate) fn place_of_partial(&self, graph: &Graph, purpose: &Purpose) -> Option<Location> {
        let has_partial = |link: &Link| graph.contains(&link.sides, |node| matches!(node.op, Op::Partial(_)));
        let mut chosen = purpose.statements.iter().map(|&index| &self.resolved.statements[index]);
        chosen
            .find(|own| matches!(&own.content, Content::Relation(links) if links.iter().any(has_partial)))
            .map(|own| own.location)
    }

    /// The ends of each parameter's range.
    pub(crate) fn ranges(&self) -> Vec<[Id; 2]> {
        self.resolved.parameters.iter().map(|parameter| parameter.ends).collect()
    }

    /// The ends of the domain and of the ranges, the defaults, and the constants of conditions.
    pub(crate) fn constants_mut(&mut self) -> impl Iterator<Item = &mut Id> {
        let of_parameters = self.resolved.parameters.iter_mut().flat_map(|parameter| {
            let (default, ends) = &mut parameter.written;
            [default, &mut parameter.default]
                .into_iter()
                .chain(ends.iter_mut().flatten())
                .chain(&mut parameter.ends)
        });
        self.domain
            .iter_mut()
            .chain(of_parameters)
            .chain(self.resolved.statements.iter_mut().flat_map(Statement::constants_mut))
    }

    /// Takes the equations' integrals of the generators, and then restates all on [0, 1] if the domain moves.
    /// `others` are further functions of `t` to restate. From here on, the generators must keep their values.
    pub(crate) fn settle_domain(&mut self, graph: &mut Graph, others: &mut [Id]) -> Result<(), Diagnostic> {
        let generators = self.generators();
        for (equation, integral) in std::mem::take(&mut self.resolved.integrals) {
            self.resolved.equations[equation].weighted.push(integral.on(&generators, graph));
        }
        if graph.has_parameters(&self.domain) {
            restate_on_unit_interval(graph, &mut self.resolved, others, self.domain)?;
            self.moving_domain = Some(self.domain);
            self.domain = [0, 1].map(|end| graph.integer(end));
        }
        Ok(())
    }

    /// Writes out the equations of `construct bernstein`, from the powers that matter at each end, or else those of
    /// `construct bspline`.
    pub(crate) fn construct(&mut self, graph: &mut Graph, powers: Option<&[Vec<Coefficient>; 2]>) {
        let (resolved, location) = (&mut self.resolved, self.construction_location);
        resolved.unknowns = numbered(resolved.generators.len());
        graph.location = location;
        let mut conditions = Conditions { graph, names: &resolved.unknowns, domain: self.domain, location };
        resolved.equations = match powers {
            Some(powers) => conditions.bernstein(powers),
            None => conditions.bspline(),
        };
        // Both constructions are nonnegative by definition; a negative function means an unfit space.
        resolved.claims.insert(0, (Claim::Nonnegative, location));
    }

    /// The problem, but for its graph. `written` are the generators before they were rewritten.
    pub(crate) fn assemble(self, graph: &mut Graph, written: &[Id]) -> Problem {
        let generators = self.generators();
        let Self {
            mut resolved,
            location,
            construction,
            construction_location,
            domain,
            domain_location,
            moving_domain,
        } = self;
        graph.location = construction_location;
        if !resolved.waived {
            resolved.claims.push((Claim::PartitionOfUnity, construction_location));
        }
        if resolved.ignores_claims {
            (resolved.claims, resolved.demand) = (Vec::new(), None);
        }
        resolved.claims.sort_by_key(|&(claim, _)| claim);
        resolved.claims.dedup_by_key(|(claim, _)| *claim);

        let count = resolved.unknowns.len();
        let raise = resolved.raise.filter(|&(times, _)| times > 0);
        let build = |graph: &mut Graph, generators: &[Id]| {
            let raising =
                raise.map(|(times, location)| raising(graph, generators, domain[0], times, location));
            let terms = raising
                .as_ref()
                .map_or(generators.to_vec(), |raising| raised_terms(graph, raising, domain[0]));
            let rows = raise.map_or(0..count, |(times, _)| count..2 * count + times);
            let functions: Vec<Id> = match construction {
                Construction::Define if raising.is_none() => terms.clone(),
                _ => rows.map(|row| graph.combination(row, &terms)).collect(),
            };
            (raising, terms, functions)
        };
        let (raising, terms, functions) = build(graph, &generators);
        let as_written = if written == generators { functions.clone() } else { build(graph, written).2 };
        let group = degrees::find(graph, &mut resolved, construction, &moving_domain.unwrap_or(domain));
        let widening = resolved.widening.map_or(1.0, |(widening, _)| widening);

        let Resolved {
            parameters,
            declared,
            generators,
            unknowns,
            equations,
            claims,
            statements,
            demand,
            ..
        } = resolved;
        let mut problem = Problem {
            graph: Graph::new(),
            location,
            parameters,
            group,
            domain,
            moving_domain,
            domain_location,
            declared,
            generators,
            is_rescaled: false,
            has_tie: false,
            jumps_at_end: false,
            names: if raising.is_some() { numbered(functions.len()) } else { unknowns.clone() },
            unknowns,
            construction,
            construction_location,
            equations,
            crossings: Vec::new(),
            raising,
            spanning: if terms.len() == functions.len() { terms } else { functions.clone() },
            functions,
            as_written,
            claims,
            demand,
            widening,
            statements,
            purpose: Purpose::default(),
            across_breaks: Vec::new(),
            sensitivities: Vec::new(),
            obligations: Vec::new(),
        };
        problem.obligations = obligations::of_equations(graph, &problem);
        for &(claim, location) in &problem.claims {
            graph.location = location;
            let owed = obligations::of_claim(graph, &problem, claim);
            problem.obligations.extend(owed.into_iter().map(|owed| owed.for_subject(Subject::Claim(claim))));
        }
        problem
    }
}

/// Puts t = start + (end − start)·u into every formula, and calls u the variable from then on.
fn restate_on_unit_interval(
    graph: &mut Graph,
    resolved: &mut Resolved,
    others: &mut [Id],
    [start, end]: [Id; 2],
) -> Result<(), Diagnostic> {
    // Linear precision is then proved for u, not for t. The two differ by a scale and a shift, and the shift is a
    // combination of the functions only if the constants are, which a partition of unity ensures.
    if let Some(&(_, location)) =
        resolved.claims.iter().find(|(claim, _)| resolved.waived && *claim == Claim::LinearPrecision)
    {
        return Err(needs_partition_of_unity(location));
    }
    let length = graph.binary(Op::Sub, end, start);
    let offset = graph.binary(Op::Mul, length, Graph::T);
    let t = graph.binary(Op::Add, start, offset);
    let generators = resolved.generators.iter_mut().map(|generator| &mut generator.node);
    for node in generators.chain(others).chain(resolved.equations.iter_mut().flat_map(Equation::nodes_mut)) {
        *node = graph.substitute(*node, &[(Graph::T, t)]);
    }
    for term in resolved.equations.iter_mut().flat_map(|equation| &mut equation.terms) {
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

fn check_outline(resolved: &Resolved, name: Location) -> Result<(Construction, Location), Diagnostic> {
    let syntax = |location, message: &str| Err(Diagnostic::new(Code::Syntax, location, message));
    let count =
        if resolved.unknowns.is_empty() { resolved.generators.len() } else { resolved.unknowns.len() };
    match (resolved.construction, resolved.space, resolved.raise) {
        (None, ..) => {
            syntax(name, "this basis needs a `solve`, `construct` or `define` to give its functions")
        }
        (Some((Construction::Define, _)), Some(space), _) => {
            syntax(space, "`define` gives the functions outright, so there is no use for a `space`")
        }
        (Some((construction, location)), None, _) if construction != Construction::Define => {
            syntax(location, "this needs a `space [ … ];` to work in")
        }
        (Some((construction, location)), ..)
            if resolved.generators.is_empty()
                || construction == Construction::Solve && resolved.unknowns.is_empty() =>
        {
            syntax(location, "a basis needs at least one function")
        }
        (Some((_, location)), space, _) if count.max(resolved.generators.len()) > limits::FUNCTIONS => {
            Err(too_many_functions(space.unwrap_or(location)))
        }
        (.., Some((times, location))) if count + times > limits::FUNCTIONS => {
            Err(too_many_functions(location))
        }
        (Some(construction), ..) => Ok(construction),
    }
}

/// The repeated integrals of the generators, as the states of one flow: the slope of each is the integral before it.
fn raising(graph: &mut Graph, generators: &[Id], start: Id, times: usize, location: Location) -> Raising {
    graph.location = location;
    let (flow, size) = (graph.flows.len(), times * generators.len());
    let initial = vec![graph.integer(0); size];
    graph.flows.push(Flow::new(Graph::T, start, initial, vec![Graph::BROKEN; size]));
    let states = graph.states(flow);
    graph.flows[flow].slopes = [generators, &states[..size - generators.len()]].concat();
    Raising { location, integrals: states.chunks(generators.len()).map(<[Id]>::to_vec).collect() }
}

/// What raised functions are combinations of: powers of the distance from the start, and the last integrals.
fn raised_terms(graph: &mut Graph, Raising { integrals, .. }: &Raising, start: Id) -> Vec<Id> {
    let offset = graph.binary(Op::Sub, Graph::T, start);
    let powers = (0..integrals.len()).map(|power| graph.power(offset, power as i64));
    powers.chain(integrals[integrals.len() - 1].iter().copied()).collect()
}
