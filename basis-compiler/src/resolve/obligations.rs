//! The obligations that the equations and the named claims come to.

use basis_runtime::Claim;

use crate::graph::{Graph, Id, Op};
use crate::problem::obligation::{Obligation, Origin, Relation};
use crate::problem::{Equation, Problem};

pub(super) fn of_equations(graph: &mut Graph, problem: &Problem) -> Vec<Obligation> {
    let obligation = |(index, equation): (usize, &Equation)| {
        graph.location = equation.location;
        let (node, sizes) = if equation.is_identity {
            let generators = |graph: &mut Graph, order: usize, at: Id| {
                problem
                    .generators
                    .iter()
                    .map(|generator| graph.derivative(generator.node, order, at))
                    .collect()
            };
            (residual(graph, equation, (0, equation.right), generators), &problem.functions[..])
        } else {
            (graph.make(Op::Coefficient { row: problem.leftover_row(), column: index }, &[]), &[][..])
        };
        Obligation::new(node, Relation::Zero, sizes, Origin::Equation(index))
    };
    problem.equations.iter().enumerate().map(obligation).collect()
}

/// The left side of an equation less `right`, with the unknowns' coefficients from `first_row` on.
///
/// `generators` gives their derivatives of an order at a location.
pub(crate) fn residual(
    graph: &mut Graph,
    equation: &Equation,
    (first_row, right): (usize, Id),
    generators: impl Fn(&mut Graph, usize, Id) -> Vec<Id>,
) -> Id {
    let mut terms = Vec::new();
    for term in &equation.terms {
        let generators = generators(graph, term.order, term.at);
        let function = graph.combination(first_row + term.function, &generators);
        terms.push(graph.binary(Op::Mul, term.factor, function));
    }
    for term in &equation.weighted {
        let function = graph.combination(first_row + term.function, &term.weights);
        terms.push(graph.binary(Op::Mul, term.factor, function));
    }
    sum_less(graph, &terms, right)
}

fn sum_less(graph: &mut Graph, terms: &[Id], right: Id) -> Id {
    let sum = terms.iter().fold(graph.integer(0), |sum, &term| graph.binary(Op::Add, sum, term));
    graph.binary(Op::Sub, sum, right)
}

pub(crate) fn of_claim(graph: &mut Graph, problem: &Problem, claim: Claim) -> Vec<Obligation> {
    let (functions, [start, end]) = (&problem.functions, problem.domain);
    match claim {
        Claim::Nonnegative => {
            let sign = |(index, &function): (usize, &Id)| {
                Obligation::new(function, Relation::Nonnegative, &[function], Origin::Sign(index))
            };
            functions.iter().enumerate().map(sign).collect()
        }
        Claim::PartitionOfUnity => {
            let excess = sum_less(graph, functions, Graph::ONE);
            vec![Obligation::new(excess, Relation::Zero, functions, Origin::PartitionOfUnity)]
        }
        Claim::Symmetric => {
            let ends = graph.binary(Op::Add, start, end);
            let mirror = graph.binary(Op::Sub, ends, Graph::T);
            let symmetry = |index: usize| {
                let partner = functions[functions.len() - 1 - index];
                let image = graph.substitute(functions[index], &[(Graph::T, mirror)]);
                let difference = graph.binary(Op::Sub, partner, image);
                Obligation::new(difference, Relation::Zero, &[partner], Origin::Symmetry(index))
            };
            (0..functions.len().div_ceil(2)).map(symmetry).collect()
        }
        Claim::LinearPrecision => {
            let line = graph.combination(problem.abscissa_row(), &problem.spanning);
            let miss = graph.binary(Op::Sub, line, Graph::T);
            let length = graph.binary(Op::Sub, end, start);
            vec![Obligation::new(miss, Relation::Zero, &[], Origin::LinearPrecision).with_floor(length)]
        }
        _ => Vec::new(),
    }
}
