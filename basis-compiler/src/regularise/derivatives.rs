//! Derivatives as formulas: by `t` for Wronskians, and by a parameter for `partial`.
//!
//! The solver's coefficients c depend on the parameters through equations A·c = b. Their derivatives solve
//! A·c′ = b′ − A′·c, which has the same matrix. So they are further rows for the solver, called *sensitivities*.

use std::collections::HashMap;

use super::smooth::Smooth;
use crate::common::diagnostic::{Code, Diagnostic};
use crate::graph::{Choice, Flow, Graph, Id, Node, Op};
use crate::problem::{Construction, Problem};
use crate::resolve::{formula, residual};
use crate::special::{self, Kind};

/// `None` stands for zero, which keeps the formulas short.
type Slope = Option<Id>;

pub(super) struct Derivatives<'a> {
    pub graph: &'a mut Graph,
    problem: &'a Problem,
    smooth: &'a Smooth,
    pub sensitivities: Vec<Vec<Id>>,
    /// For the first row of a block of coefficients and a parameter, that of their derivatives.
    blocks: HashMap<(usize, Id), usize>,
    /// For a flow and a parameter, the flow that has its states and then their derivatives.
    variations: HashMap<(usize, Id), usize>,
}

/// What to differentiate by.
#[derive(Clone, Copy)]
struct By {
    /// `t` or a parameter.
    node: Id,
    /// The first row of a block of coefficients that count as constants.
    held: Option<usize>,
    /// A flow whose states have their derivatives in another, which is being made.
    varied: Option<(usize, usize)>,
}

impl<'a> Derivatives<'a> {
    pub(super) fn new(graph: &'a mut Graph, problem: &'a Problem, smooth: &'a Smooth) -> Self {
        Self {
            graph,
            problem,
            smooth,
            sensitivities: Vec::new(),
            blocks: HashMap::new(),
            variations: HashMap::new(),
        }
    }

    /// The derivative of `root` by `t` or by a parameter.
    pub(super) fn of(&mut self, root: Id, node: Id) -> Result<Id, Diagnostic> {
        Ok(self.slopes(&[root], By { node, held: None, varied: None })?[0])
    }

    fn slopes(&mut self, roots: &[Id], by: By) -> Result<Vec<Id>, Diagnostic> {
        let graph = &*self.graph;
        let is_by_t = by.node == Graph::T;
        let parts = graph
            .reach(roots, |id| if is_by_t { graph.outer_arguments(id) } else { graph[id].arguments.clone() });
        let mut slopes: HashMap<Id, Slope> = HashMap::new();
        for id in parts {
            let node = self.graph[id].clone();
            self.graph.location = node.location;
            let of: Vec<Slope> =
                node.arguments.iter().map(|argument| slopes.get(argument).copied().flatten()).collect();
            let slope = match node.op {
                _ if id == by.node => Some(Graph::ONE),
                _ if is_by_t && !node.free.contains(&Graph::T) => None,
                Op::Coefficient { row, column } => self.of_coefficient(row, column, by)?,
                Op::Flow { flow, state } => self.of_flow(flow, state, node.arguments[0], of[0], by)?,
                // The body of an integral may hold `t` too. The evaluator has a rule for that.
                Op::Integral { .. } if is_by_t => Some(self.graph.derivative(id, 1, Graph::T)),
                _ if of.iter().all(Option::is_none) => None,
                _ => self.of_operation(id, &node, &of, is_by_t)?,
            };
            slopes.insert(id, slope);
        }
        Ok(roots.iter().map(|root| self.or_zero(slopes[root])).collect())
    }

    fn or_zero(&mut self, slope: Slope) -> Id {
        slope.unwrap_or_else(|| self.graph.integer(0))
    }

    fn sum(&mut self, terms: impl IntoIterator<Item = Slope>) -> Slope {
        terms.into_iter().flatten().reduce(|sum, term| self.graph.binary(Op::Add, sum, term))
    }

    /// `slope` times a factor, which is made only if it is needed.
    fn chain(&mut self, slope: Slope, factor: impl FnOnce(&mut Graph) -> Id) -> Slope {
        let (slope, factor) = (slope?, factor(self.graph));
        Some(self.graph.binary(Op::Mul, factor, slope))
    }

    /// `of` are the derivatives of the node's arguments.
    fn of_operation(
        &mut self,
        id: Id,
        node: &Node,
        of: &[Slope],
        is_by_t: bool,
    ) -> Result<Slope, Diagnostic> {
        let (op, arguments) = (node.op.clone(), &node.arguments[..]);
        let last = arguments.len() - 1;
        // The same operation with the derivative in the place of its last argument, in which it is linear.
        let of_body = |this: &mut Self| {
            let body = of[last].filter(|_| !is_by_t)?;
            Some(this.graph.make(op.clone(), &[&arguments[..last], &[body]].concat()))
        };
        let terms = match (&node.op, arguments) {
            (Op::Add | Op::Sub | Op::Neg, _) => {
                let slopes: Vec<Id> = of.iter().map(|&slope| self.or_zero(slope)).collect();
                vec![Some(self.graph.make(op, &slopes))]
            }
            (Op::If(_) | Op::Either, &[condition, ..]) => {
                let [yes, no] = [of[1], of[2]].map(|slope| self.or_zero(slope));
                let op = if op.is_if() { Op::If(Choice::Other) } else { op };
                vec![Some(self.graph.make(op, &[condition, yes, no]))]
            }
            (Op::Mul, &[a, b]) => vec![self.chain(of[0], |_| b), self.chain(of[1], |_| a)],
            (Op::Square, &[a]) => vec![self.chain(of[0], |graph| formula(graph, "2 * x", &[a]))],
            (Op::Div, &[_, b]) => {
                let from_divisor = self.chain(of[1], |graph| graph.make(Op::Neg, &[id]));
                vec![self.sum([of[0], from_divisor]).map(|dividend| self.graph.binary(Op::Div, dividend, b))]
            }
            (Op::Dot, _) => {
                let (factors, terms) = arguments.split_at(arguments.len() / 2);
                let of_factors = of.iter().zip(terms).filter_map(|(&slope, &term)| Some((slope?, term)));
                let of_terms = factors
                    .iter()
                    .zip(&of[factors.len()..])
                    .filter_map(|(&factor, &slope)| Some((factor, slope?)));
                let (factors, terms): (Vec<Id>, Vec<Id>) = of_factors.chain(of_terms).unzip();
                vec![Some(self.graph.make(Op::Dot, &[factors, terms].concat()))]
            }
            (&Op::Call(row), _) => self.of_call(row, node, of)?,
            (&Op::Derivative { variable, order }, &[at, body]) => {
                let higher = |graph: &mut Graph| {
                    graph.make(Op::Derivative { variable, order: order + 1 }, &[at, body])
                };
                vec![self.chain(of[0], higher), of_body(self)]
            }
            (&Op::Quotient { variable, .. }, &[at, zero, body]) => {
                let slope = |graph: &mut Graph| {
                    let quotient = graph.make(op.clone(), &[variable, zero, body]);
                    graph.make(Op::Derivative { variable, order: 1 }, &[at, quotient])
                };
                vec![self.chain(of[0], slope), of_body(self)]
            }
            (&Op::Integral { variable }, &[from, to, body]) => {
                let at_start = |graph: &mut Graph| {
                    let value = graph.substitute(body, &[(variable, from)]);
                    graph.make(Op::Neg, &[value])
                };
                let at_end = |graph: &mut Graph| graph.substitute(body, &[(variable, to)]);
                vec![self.chain(of[0], at_start), self.chain(of[1], at_end), of_body(self)]
            }
            _ => return Err(no_rule(node)),
        };
        Ok(self.sum(terms))
    }

    fn of_call(&mut self, row: usize, node: &Node, of: &[Slope]) -> Result<Vec<Slope>, Diagnostic> {
        let (function, arguments) = (&special::TABLE[row], &node.arguments);
        let in_argument = |graph: &mut Graph| match function.kind {
            // The slopes of the elliptic integrals are 0/0 at k = 0, where the evaluator has a series for them.
            Kind::Primitive { slope: Some(slope), .. } if !function.name.starts_with("ellip") => {
                formula(graph, slope, arguments)
            }
            _ => {
                let variable = graph.variable();
                let body = graph.make(Op::Call(row), &[&[variable], &arguments[1..]].concat());
                graph.make(Op::Derivative { variable, order: 1 }, &[arguments[0], body])
            }
        };
        let mut terms = vec![self.chain(of[0], in_argument)];
        if of[1..].iter().any(Option::is_some) {
            let slope = function.slope_in_constant().ok_or_else(|| no_rule(node))?;
            terms.push(self.chain(of[1], |graph| formula(graph, &slope, arguments)));
        }
        Ok(terms)
    }

    fn of_flow(
        &mut self,
        flow: usize,
        state: usize,
        at: Id,
        of_at: Slope,
        by: By,
    ) -> Result<Slope, Diagnostic> {
        let old = self.graph.flows[flow].clone();
        let along = self.chain(of_at, |graph| graph.substitute(old.slopes[state], &[(old.variable, at)]));
        let is_moved =
            |node: &Node| node.op == self.graph[by.node].op || matches!(node.op, Op::Coefficient { .. });
        let varied = match by.varied {
            Some((own, varied)) if own == flow => varied,
            _ if by.node == Graph::T || !self.graph.contains(&old.parts(), is_moved) => return Ok(along),
            _ => self.variation(flow, &old, by)?,
        };
        let across = self.graph.make(Op::Flow { flow: varied, state: old.slopes.len() + state }, &[at]);
        Ok(self.sum([along, Some(across)]))
    }

    /// A flow with the states of `old`, and then their derivatives by a parameter.
    fn variation(&mut self, flow: usize, old: &Flow, by: By) -> Result<usize, Diagnostic> {
        if let Some(&known) = self.variations.get(&(flow, by.node)) {
            return Ok(known);
        }
        let outer = By { varied: None, ..by };
        let mut initial = old.initial.clone();
        let moved_start = self.slopes(&[old.start], outer)?[0];
        for (slope, of_value) in old.slopes.iter().zip(self.slopes(&old.initial, outer)?) {
            let is_still = self.graph.exact(moved_start).is_some();
            let slope = if is_still {
                moved_start
            } else {
                self.graph.substitute(*slope, &[(old.variable, old.start)])
            };
            initial.push(formula(self.graph, "x - a * b", &[of_value, slope, moved_start]));
        }
        let varied = self.graph.flows.len();
        self.variations.insert((flow, by.node), varied);
        let empty = Flow::new(old.variable, old.start, initial, vec![Graph::BROKEN; 2 * old.slopes.len()]);
        self.graph.flows.push(Flow { continues: true, ..empty });
        let states = self.graph.states(varied);
        let slopes =
            [old.slopes.clone(), self.slopes(&old.slopes, By { varied: Some((flow, varied)), ..by })?]
                .concat();
        self.graph.flows[varied].slopes = self.graph.rewrite(&slopes, |graph, id, _| match graph[id].op {
            Op::Flow { flow: own, state } if own == flow => Some(states[state]),
            _ => None,
        });
        Ok(varied)
    }

    fn of_coefficient(&mut self, row: usize, column: usize, by: By) -> Result<Slope, Diagnostic> {
        let (problem, count) = (self.problem, self.problem.unknowns.len());
        let first = match row.checked_sub(problem.sensitivity_row(0)) {
            Some(offset) => row - offset % count,
            None if row < count => 0,
            None => {
                let coefficient = self.raised_coefficients()[row - count][column];
                return Ok(Some(self.slopes(&[coefficient], by)?[0]));
            }
        };
        if by.held == Some(first) || problem.construction == Construction::Define {
            return Ok(None);
        }
        let block = match self.blocks.get(&(first, by.node)) {
            Some(&known) => known,
            None => self.sensitivity(first, by.node)?,
        };
        Ok(Some(self.graph.make(Op::Coefficient { row: block + row - first, column }, &[])))
    }

    /// Adds the rows for the derivatives of the block of coefficients that starts at row `first`, and returns their first.
    fn sensitivity(&mut self, first: usize, node: Id) -> Result<usize, Diagnostic> {
        let (problem, smooth) = (self.problem, self.smooth);
        let own = first.checked_sub(problem.sensitivity_row(0)).map(|offset| offset / problem.unknowns.len());
        let mut residuals = Vec::new();
        for (index, equation) in problem.equations.iter().enumerate() {
            let right = own.map_or(equation.right, |block| self.sensitivities[block][index]);
            residuals.push(residual(self.graph, equation, (first, right), |graph, order, at| {
                smooth.generators(graph, order, at)
            }));
        }
        let slopes = self.slopes(&residuals, By { node, held: Some(first), varied: None })?;
        let block = problem.sensitivity_row(self.sensitivities.len());
        self.sensitivities.push(slopes.into_iter().map(|slope| self.graph.make(Op::Neg, &[slope])).collect());
        self.blocks.insert((first, node), block);
        Ok(block)
    }

    /// The coefficients that `solve::raise` computes, as formulas.
    fn raised_coefficients(&mut self) -> Vec<Vec<Id>> {
        let (problem, graph) = (self.problem, &mut *self.graph);
        let [start, end] = problem.domain;
        let (length, zero) = (graph.binary(Op::Sub, end, start), graph.integer(0));
        let row = |row: usize| -> Vec<Id> {
            (0..problem.generators.len())
                .map(|column| graph.make(Op::Coefficient { row, column }, &[]))
                .collect()
        };
        let mut functions: Vec<Vec<Id>> = (0..problem.unknowns.len()).map(row).collect();
        for (step, integrals) in problem.raising.iter().flat_map(|raising| &raising.integrals).enumerate() {
            let mut at_end: Vec<Id> = (0..=step).map(|power| graph.power(length, power as i64)).collect();
            at_end.extend(integrals.iter().map(|&integral| graph.derivative(integral, 0, end)));
            let constant = |value: Id| [vec![value], vec![zero; at_end.len() - 1]].concat();
            let mut fractions = vec![constant(Graph::ONE)];
            for row in &functions {
                let mut integral = [&[zero], &row[..]].concat();
                for (power, coefficient) in integral.iter_mut().enumerate().take(step + 1).skip(1) {
                    let power = graph.integer(power as i64);
                    *coefficient = graph.binary(Op::Div, *coefficient, power);
                }
                let area = graph.make(Op::Dot, &[&integral[..], &at_end].concat());
                fractions.push(
                    integral
                        .into_iter()
                        .map(|coefficient| graph.binary(Op::Div, coefficient, area))
                        .collect(),
                );
            }
            fractions.push(constant(zero));
            let difference = |pair: &[Vec<Id>]| {
                pair[0].iter().zip(&pair[1]).map(|(&a, &b)| graph.binary(Op::Sub, a, b)).collect()
            };
            functions = fractions.windows(2).map(difference).collect();
        }
        functions
    }
}

fn no_rule(node: &Node) -> Diagnostic {
    Diagnostic::new(
        Code::Limit,
        node.location,
        "`partial` cannot differentiate this by its order or its constants",
    )
}
