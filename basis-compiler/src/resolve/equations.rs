//! Linear equations in the unknown functions, read from a `solve` block.

use std::collections::BTreeMap;

use super::expression::Resolver;
use crate::common::diagnostic::{Code, Diagnostic, Location};
use crate::graph::{Graph, Id, Op};
use crate::problem::{Equation, Term, Weighted};
use crate::syntax::ast;

/// A factor for each unknown node, and under `None` the part without unknowns.
type Form = BTreeMap<Option<Id>, Id>;

/// factor · node, where the node is an integral that is linear in one unknown function.
pub(super) struct Integral {
    function: usize,
    node: Id,
    factor: Id,
}

impl Integral {
    /// The integral of each generator, taken in the place of the unknown function.
    pub(super) fn on(&self, generators: &[Id], graph: &mut Graph) -> Weighted {
        let weight = |&generator: &Id| {
            let put_in = |graph: &mut Graph, id: Id, arguments: &[Id]| match graph[id].op {
                Op::Unknown { order, .. } => Some(graph.derivative(generator, order, arguments[0])),
                _ => None,
            };
            graph.rewrite(&[self.node], put_in)[0]
        };
        Weighted {
            function: self.function,
            weights: generators.iter().map(weight).collect(),
            factor: self.factor,
        }
    }
}

/// The unknown function in a node that has just one.
fn function_in(graph: &Graph, node: Id) -> Option<usize> {
    graph.reach(&[node], |id| graph[id].arguments.clone()).into_iter().find_map(|id| match graph[id].op {
        Op::Unknown { function, .. } => Some(function),
        _ => None,
    })
}

impl Resolver<'_> {
    pub fn equation(&mut self, equation: &ast::Equation) -> Option<(Equation, Vec<Integral>)> {
        let (left, right) = (self.expression(&equation.left), self.expression(&equation.right));
        self.graph.location = equation.location();
        let difference = self.graph.binary(Op::Sub, left, right);
        if difference == Graph::BROKEN {
            return None;
        }
        let mut form = linear_form(self.graph, difference, equation.location())
            .map_err(|error| self.fail(error))
            .ok()?;
        let constant = form.remove(&None).unwrap_or_else(|| self.graph.integer(0));
        let term = |(unknown, factor): (Option<Id>, Id)| match self.graph[unknown?].op {
            Op::Unknown { function, order } => {
                Some(Term { function, order, at: self.graph[unknown?].arguments[0], factor })
            }
            _ => None,
        };
        let integral = |(&key, &factor): (&Option<Id>, &Id)| {
            let node = key.filter(|&key| matches!(self.graph[key].op, Op::Integral { .. }))?;
            Some(Integral { function: function_in(self.graph, node)?, node, factor })
        };
        let integrals = form.iter().filter_map(integral).collect();
        let equation = Equation {
            location: equation.location(),
            text: equation.to_string(),
            terms: form.into_iter().filter_map(term).collect(),
            right: self.graph.make(Op::Neg, &[constant]),
            weighted: Vec::new(),
            is_identity: !self.graph[difference].free.is_empty(),
        };
        Some((equation, integrals))
    }
}

/// Writes `root` as a sum of unknown nodes times known factors, or says why it is not linear.
fn linear_form(graph: &mut Graph, root: Id, equation: Location) -> Result<Form, Diagnostic> {
    let mut forms: BTreeMap<Id, Form> = BTreeMap::new();
    let mut size = 0;
    for id in graph
        .reach(&[root], |id| if graph[id].has_unknown { graph[id].arguments.clone() } else { Vec::new() })
    {
        let node = graph[id].clone();
        let unknown: Vec<bool> = node.arguments.iter().map(|&argument| graph[argument].has_unknown).collect();
        let mut scaled = |from: usize, op: Op, by: &[Id]| -> Form {
            forms[&node.arguments[from]]
                .iter()
                .map(|(&key, &factor)| (key, graph.make(op.clone(), &[&[factor], by].concat())))
                .collect()
        };
        let form = match (&node.op, &unknown[..]) {
            _ if !node.has_unknown => Form::from([(None, id)]),
            (Op::Unknown { .. }, [false]) => Form::from([(Some(id), graph.integer(1))]),
            (Op::Neg, _) => scaled(0, Op::Neg, &[]),
            (Op::Mul | Op::Div, [true, false]) => scaled(0, node.op.clone(), &node.arguments[1..]),
            (Op::Mul, [false, true]) => scaled(1, Op::Mul, &node.arguments[..1]),
            (Op::Add | Op::Sub, _) => {
                let mut form = forms[&node.arguments[0]].clone();
                let zero = graph.integer(0);
                for (&key, &factor) in &forms[&node.arguments[1]] {
                    form.insert(key, graph.binary(node.op.clone(), *form.get(&key).unwrap_or(&zero), factor));
                }
                form
            }
            (Op::Integral { .. }, [false, false, true]) => {
                let mut form = Form::new();
                for (&key, &factor) in &forms[&node.arguments[2]] {
                    let body = key.map_or(factor, |key| graph.binary(Op::Mul, factor, key));
                    let integral = graph.make(node.op.clone(), &[node.arguments[0], node.arguments[1], body]);
                    match key {
                        Some(_) => form.insert(Some(integral), graph.integer(1)),
                        None => form.insert(None, integral),
                    };
                }
                form
            }
            (op, _) => return Err(nonlinear(op, node.location, equation)),
        };
        size += form.len();
        if size > crate::common::limits::OPERATIONS {
            return Err(Diagnostic::new(Code::Limit, equation, "this equation has too many terms"));
        }
        forms.insert(id, form);
    }
    Ok(forms.remove(&root).unwrap_or_default())
}

fn nonlinear(op: &Op, location: Location, equation: Location) -> Diagnostic {
    // A shared node keeps the location where it was first written, which may be another equation.
    let location =
        if equation.start <= location.start && location.end <= equation.end { location } else { equation };
    let cause = match op {
        Op::Mul | Op::Square => "multiplies unknown functions together",
        Op::Div => "divides by an unknown function",
        _ => "has an unknown function inside an argument",
    };
    Diagnostic::new(Code::Nonlinear, location, format!("this equation {cause}"))
        .help("an equation may only add up values, derivatives and integrals of the unknown functions, each times a known factor")
}
