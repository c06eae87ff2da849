//! What must vanish for the identities and the claims to hold.

use basis_core::Claim;

use super::Parts;
use crate::graph::{Graph, Id, Op};
use crate::problem::{Meaning, Residual};

pub(super) fn residuals(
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
            let at = |&generator: &Id| graph.derivative(generator, term.order, term.at);
            let generators: Vec<Id> = generators.iter().map(at).collect();
            let function = graph.combination(term.function, &generators);
            terms.push(graph.binary(Op::Mul, term.factor, function));
        }
        for term in &equation.weighted {
            let function = graph.combination(term.function, &term.weights);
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
