//! How the functions depend on each parameter, which decides what it costs.

use super::Resolved;
use super::tuning::degrees::POLYNOMIAL_DEGREE;
use crate::common::diagnostic::{Code, Diagnostic, Location};
use crate::common::limits;
use crate::graph::{Graph, Id};
use crate::number::Group;
use crate::problem::{Construction, Problem};

/// The same for the expressions of claims, which no table has to hold.
const DEGREE_IN_CLAIMS: usize = 12;

pub(super) fn too_many_parameters(location: Location) -> Diagnostic {
    let (plain, affine) = (limits::PARAMETERS, limits::AFFINE_PARAMETERS);
    let message = format!(
        "a table may have at most {plain} parameters, and {affine} more in which its functions are affine together; an explicit formula may have {} of any kind",
        plain + affine
    );
    Diagnostic::new(Code::Limit, location, message)
        .help("fix some at compile time, where they cost nothing: with `let`, or in a copy, `basis B = A { k = 0.3 };`")
}

/// Fills in each parameter's degree. With many parameters, it returns the group that is to share an axis.
pub(super) fn find(
    graph: &Graph,
    resolved: &mut Resolved,
    construction: Construction,
    domain: &[Id],
) -> Group {
    // The solution of a linear system is linear in its right sides, but not in its matrix. So the functions are
    // polynomials in a parameter if the right sides are, and the matrix is free of it.
    let mut matrix = domain.to_vec();
    let mut sides = Vec::new();
    for equation in &resolved.equations {
        matrix.extend(equation.terms.iter().flat_map(|term| [term.at, term.factor]));
        matrix.extend(
            equation.weighted.iter().flat_map(|term| term.weights.iter().copied().chain([term.factor])),
        );
        sides.push(equation.right);
    }
    let generators = resolved.generators.iter().map(|generator| generator.node);
    if construction == Construction::Define {
        sides.extend(generators);
    } else {
        matrix.extend(generators);
    }
    let most = if resolved.raise.is_some_and(|(times, _)| times > 0) { 0 } else { POLYNOMIAL_DEGREE };
    for (index, parameter) in resolved.parameters.iter_mut().enumerate() {
        let degree = graph.degree_in(&[index], 0, &sides).filter(|&degree| degree <= most);
        parameter.degree = degree.filter(|_| graph.degree_in(&[index], 0, &matrix) == Some(0));
    }

    let mut members = Vec::new();
    if resolved.parameters.len() > limits::PARAMETERS {
        for (index, parameter) in resolved.parameters.iter().enumerate() {
            let with_this = [&members[..], &[index]].concat();
            let is_affine = parameter.degree.is_some()
                && graph.degree_in(&with_this, 0, &sides).is_some_and(|degree| degree <= 1);
            if is_affine && members.len() < limits::AFFINE_PARAMETERS {
                members.push(index);
            }
        }
    }
    Group { members }
}

/// An enclosure has room for only so many parameters outside the group.
pub(crate) fn check_parameters(problem: &Problem) -> Result<(), Diagnostic> {
    let mut others = (0..problem.parameters.len()).filter(|index| !problem.group.members.contains(index));
    others
        .nth(limits::PARAMETERS)
        .map_or(Ok(()), |extra| Err(too_many_parameters(problem.parameters[extra].location)))
}

/// Raises the parameters' degrees to those of the expressions of a claim, and of the ties.
pub(crate) fn allow_for_claim(
    graph: &Graph,
    problem: &mut Problem,
    nodes: &[Id],
    location: Location,
) -> Result<(), Diagnostic> {
    let ties: Vec<Id> = graph.ties.values().copied().collect();
    let members = &problem.group.members;
    let is_affine = graph.degree_in(members, 1, nodes).is_some_and(|degree| degree <= 1);
    if !members.is_empty() && (!is_affine || !ties.is_empty()) {
        let message = format!(
            "with over {} parameters, a claim must be affine in them, and tie none to another",
            limits::PARAMETERS
        );
        return Err(Diagnostic::new(Code::Limit, location, message));
    }
    for (index, parameter) in problem.parameters.iter_mut().enumerate() {
        let in_claim = |own: usize| Some(graph.degree_in(&[index], own, nodes)?.max(own));
        let is_in_tie = graph.degree_in(&[index], 0, &ties) != Some(0);
        parameter.degree =
            parameter.degree.and_then(in_claim).filter(|&degree| degree <= DEGREE_IN_CLAIMS && !is_in_tie);
    }
    Ok(())
}
