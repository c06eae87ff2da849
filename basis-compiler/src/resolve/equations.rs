//! Linear equations in the unknown functions: read from a `solve` block, or made by a construction.

use std::collections::BTreeMap;

use super::expression::Resolver;
use crate::diagnostic::{Code, Diagnostic, Place};
use crate::graph::{Graph, Id, Op};
use crate::problem::{Equation, Term};
use crate::syntax::ast;

/// A factor for each unknown node, and under `None` the part without unknowns.
type Form = BTreeMap<Option<Id>, Id>;

impl Resolver {
    pub fn equation(&mut self, equation: &ast::Equation) -> Option<Equation> {
        let (left, right) = (self.expression(&equation.left), self.expression(&equation.right));
        self.graph.place = equation.place();
        let difference = self.graph.binary(Op::Sub, left, right);
        if difference == Graph::BROKEN {
            return None;
        }
        let mut form = linear_form(&mut self.graph, difference, equation.place())
            .map_err(|error| self.fail(error))
            .ok()?;
        let constant = form.remove(&None).unwrap_or_else(|| self.graph.integer(0));
        let term = |(unknown, factor): (Option<Id>, Id)| match self.graph[unknown?].op {
            Op::Unknown { function, order } => {
                Some(Term { function, order, at: self.graph[unknown?].arguments[0], factor })
            }
            _ => None,
        };
        Some(Equation {
            place: equation.place(),
            text: equation.to_string(),
            terms: form.into_iter().filter_map(term).collect(),
            right: self.graph.make(Op::Neg, &[constant]),
            is_identity: !self.graph[difference].free.is_empty(),
        })
    }
}

fn linear_form(graph: &mut Graph, root: Id, equation: Place) -> Result<Form, Diagnostic> {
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
                let (mut form, zero) = (forms[&node.arguments[0]].clone(), graph.integer(0));
                for (&key, &factor) in &forms[&node.arguments[1]] {
                    form.insert(key, graph.binary(node.op.clone(), *form.get(&key).unwrap_or(&zero), factor));
                }
                form
            }
            (op, _) => return Err(nonlinear(op, node.place, equation)),
        };
        size += form.len();
        if size > crate::limits::OPERATIONS {
            return Err(Diagnostic::new(Code::Limit, equation, "this equation has too many terms"));
        }
        forms.insert(id, form);
    }
    Ok(forms.remove(&root).unwrap_or_default())
}

fn nonlinear(op: &Op, place: Place, equation: Place) -> Diagnostic {
    // A shared node keeps the place where it was first written, which may be another equation.
    let place = if equation.start <= place.start && place.end <= equation.end { place } else { equation };
    let cause = match op {
        Op::Mul | Op::Square => "multiplies unknown functions together",
        Op::Div => "divides by an unknown function",
        Op::Integral { .. } => "integrates an unknown function",
        _ => "has an unknown function inside an argument",
    };
    Diagnostic::new(Code::Nonlinear, place, format!("this equation {cause}"))
        .help("an equation may only add up values and derivatives of the unknown functions, each times a known factor")
}

/// Writes the equations of a construction.
pub(super) struct Conditions<'a> {
    pub graph: &'a mut Graph,
    pub names: &'a [String],
    pub domain: [Id; 2],
    pub place: Place,
}

impl Conditions<'_> {
    /// Function i has zeros of order i at the start and N − 1 − i at the end, and they sum to 1.
    pub fn bernstein(&mut self) -> Vec<Equation> {
        let count = self.names.len();
        let zeros = (0..count).flat_map(|i| {
            (0..i).map(move |order| (i, order, 0)).chain((0..count - 1 - i).map(move |order| (i, order, 1)))
        });
        let mut equations: Vec<Equation> =
            zeros.map(|(function, order, end)| self.join(order, &[(function, end)])).collect();
        equations.push(self.sum_to_one());
        equations
    }

    /// Each function ends as the one before it starts, up to order N − 2, and they sum to 1.
    pub fn bspline(&mut self) -> Vec<Equation> {
        let count = self.names.len();
        let mut equations = Vec::new();
        for joint in 0..=count {
            let sides: Vec<_> =
                [(joint < count).then_some((joint, 1)), joint.checked_sub(1).map(|before| (before, 0))]
                    .into_iter()
                    .flatten()
                    .collect();
            equations.extend((0..count - 1).map(|order| self.join(order, &sides)));
        }
        equations.push(self.sum_to_one());
        equations
    }

    /// The derivatives of two (function, end) pairs are equal; with one pair, it is zero.
    fn join(&mut self, order: usize, sides: &[(usize, usize)]) -> Equation {
        let term = |(&(function, end), sign)| Term {
            function,
            order,
            at: self.domain[end],
            factor: self.graph.integer(sign),
        };
        let terms = sides.iter().zip([1, -1]).map(term).collect();
        let side = |&(function, end): &(usize, usize)| {
            let (name, end) = (&self.names[function], ["start", "end"][end]);
            if order == 0 { format!("{name}({end})") } else { format!("D({name}, {order})({end})") }
        };
        let text = format!("{} = {}", side(&sides[0]), sides.get(1).map_or("0".into(), side));
        Equation { place: self.place, text, terms, right: self.graph.integer(0), is_identity: false }
    }

    fn sum_to_one(&mut self) -> Equation {
        let one = self.graph.integer(1);
        let terms = (0..self.names.len())
            .map(|function| Term { function, order: 0, at: Graph::T, factor: one })
            .collect();
        let text = format!(
            "{} = 1",
            self.names.iter().map(|name| format!("{name}(t)")).collect::<Vec<_>>().join(" + ")
        );
        Equation { place: self.place, text, terms, right: one, is_identity: true }
    }
}
