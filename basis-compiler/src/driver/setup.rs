//! From a syntax tree to what the later stages work with: a problem, its solver, and its region.

pub(super) use super::tuning::setup::INSIDE_CORNER;
use crate::common::diagnostic::{Code, Diagnostic};
use crate::common::limits::Work;
use crate::enclose::region::{Region, Side};
use crate::evaluate::Machine;
use crate::graph::{Graph, Id, Op};
use crate::number::{Ball, Number};
use crate::problem::{Problem, Purpose};
use crate::prove::exact_zeros;
use crate::regularise::{Generators, regularise};
use crate::resolve::{Draft, resolve};
use crate::solve::{Ranges, Solver};
use crate::syntax::ast;

pub(crate) type Errors = Vec<Diagnostic>;

/// The basis itself, without the statements of its spec.
pub(crate) fn problem(basis: &ast::Basis, generators: Generators) -> Result<Problem, Errors> {
    problem_for(basis, generators, Purpose::default())
}

pub(crate) fn problem_for(
    basis: &ast::Basis,
    generators: Generators,
    purpose: Purpose,
) -> Result<Problem, Errors> {
    let mut graph = Graph::new();
    let draft = resolve(basis, &mut graph)?;
    regularised(graph, draft, generators, purpose)
}

/// The same with these values put into the functions, so that their exponents and breaks are constants.
pub(super) fn problem_at(basis: &ast::Basis, purpose: Purpose, point: &[Ball]) -> Result<Problem, Errors> {
    let mut graph = Graph::new();
    let mut draft = resolve(basis, &mut graph)?;
    if let Some(place) = draft.place_of_partial(&graph, &purpose) {
        return Err(vec![Diagnostic::new(
            Code::Limit,
            place,
            "no table can hold this basis, and a claim with `partial` needs one",
        )]);
    }
    let value = |graph: &mut Graph, id: Id, _: &[Id]| {
        if let Op::Parameter(index) = graph[id].op { Some(graph.found_at(&point[index])) } else { None }
    };
    draft.replace_generators(&graph.rewrite(&draft.generators(), value));
    regularised(graph, draft, Generators::Rescaled, purpose)
}

fn regularised(
    graph: Graph,
    draft: Draft,
    generators: Generators,
    purpose: Purpose,
) -> Result<Problem, Errors> {
    let mut problem = regularise(graph, draft, generators, purpose)?;
    // Formulas as written are only shown, and a mistake in the ranges is reported later.
    if generators == Generators::Rescaled {
        let find = |solver: &Solver| Ranges::new(solver).map(|ranges| exact_zeros(solver, &ranges));
        let exact = with_work(&problem, Work::new(0), find);
        exact.into_iter().flatten().for_each(|index| problem.obligations[index].is_exact = true);
    }
    Ok(problem)
}

/// The parameters as users give them, if the spec is sound enough to tell.
pub(crate) fn declared_parameters(basis: &ast::Basis) -> Option<Vec<basis_runtime::Parameter>> {
    let with = |generators| with_solver(basis, generators, Ranges::new).ok();
    with(Generators::Explicit).or_else(|| with(Generators::AsWritten)).map(|ranges| ranges.parameters)
}

/// Hands `task` a solver that may do this much work.
pub(crate) fn with_work<T>(problem: &Problem, work: Work, task: impl FnOnce(&Solver) -> T) -> T {
    let machine = Machine::new(&problem.graph, work);
    task(&Solver::new(problem, &machine))
}

/// Resolves `basis` and hands its solver to `task`.
pub(crate) fn with_solver<T>(
    basis: &ast::Basis,
    generators: Generators,
    task: impl FnOnce(&Solver) -> Result<T, Errors>,
) -> Result<T, Errors> {
    let solve = |problem: Problem| {
        let work = Work::new(problem.nonlinear_parameters().len());
        with_work(&problem, work, task)
    };
    problem(basis, generators).and_then(solve).map_err(|errors| basis.in_context(errors))
}

pub(crate) fn region(solver: &Solver, ranges: &Ranges) -> Region {
    let side = |[low, high]: &[Ball; 2]| Side::new(low.clone(), high.clone());
    // A range, widened to the `f64` nearest each end where that lies outside it.
    let reach = |ends: &[Ball; 2]| {
        let exact = side(ends);
        let outer = |end: &Ball| {
            Some(end.like(end.to_f64())).filter(|rounded| !exact.contains(rounded)).unwrap_or(end.clone())
        };
        side(&ends.each_ref().map(outer))
    };
    let breaks = solver.problem.graph.breaks.iter().map(|place| place.to_ball(Ball::MOST_BITS));
    let [start, end] = ranges.exact_domain.clone();
    let mut cuts: Vec<Ball> = [start].into_iter().chain(breaks).chain([end.clone()]).collect();
    // That last break is the end itself, which it holds only as a fraction.
    if solver.problem.jumps_at_end {
        cuts[solver.problem.graph.breaks.len()] = end;
    }
    Region {
        segments: cuts.windows(2).map(|ends| Side::new(ends[0].clone(), ends[1].clone())).collect(),
        promise: ranges.promise(),
        sides: ranges.ends.iter().map(side).collect(),
        open: solver.problem.parameters.iter().map(|parameter| parameter.open).collect(),
        reach: ranges.ends.iter().map(reach).collect(),
        tied: Vec::new(),
        domain: side(&ranges.exact_domain),
    }
}
