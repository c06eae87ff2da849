//! The one evaluator: Taylor series of any node of the graph, over any kind of [`Number`].

mod gauss;
mod parallel;
mod quadrature;
mod series;
mod tape;
mod trajectory;

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use crate::graph::{Graph, Id, Op};
use crate::limits::Work;
use crate::number::{Ball, Number};
use gauss::Rule;
use quadrature::Quadrature;
pub(crate) use series::{Fault, Input, Series};
use tape::{Purpose, Tape};
use trajectory::Trajectory;

/// By their number of nodes and their precision.
type Rules = HashMap<(usize, u32), Option<Rc<Rule>>>;

/// What all evaluations of one basis share.
pub(crate) struct Machine<'g> {
    pub graph: &'g Graph,
    pub work: Work,
    tapes: RefCell<HashMap<Purpose, Rc<Tape>>>,
    rules: RefCell<Rules>,
    quadratures: RefCell<Vec<Quadrature>>,
}

impl<'g> Machine<'g> {
    pub(crate) fn new(graph: &'g Graph, work: Work) -> Self {
        Self {
            graph,
            work,
            tapes: RefCell::default(),
            rules: RefCell::default(),
            quadratures: RefCell::default(),
        }
    }

    fn tape<T>(&self, outputs: &[Id], inputs: &[Input<T>], order: usize) -> Rc<Tape> {
        let is_held =
            |input: &&Input<T>| input.slope.is_none() && matches!(self.graph[input.node].op, Op::Variable(_));
        let purpose = Purpose {
            outputs: outputs.to_vec(),
            with_slopes: order > 0,
            held: inputs.iter().find(is_held).map(|input| input.node),
        };
        self.tapes
            .borrow_mut()
            .entry(purpose)
            .or_insert_with_key(|purpose| Rc::new(Tape::new(self.graph, purpose)))
            .clone()
    }

    fn rule(&self, count: usize, bits: u32) -> Option<Rc<Rule>> {
        let make = || {
            self.work.spend(20 * count * count);
            gauss::rule(count, bits).map(Rc::new)
        };
        self.rules.borrow_mut().entry((count, bits)).or_insert_with(make).clone()
    }
}

/// Evaluates at one set of parameter values and one precision.
pub(crate) struct Evaluator<'m> {
    pub machine: &'m Machine<'m>,
    pub bits: u32,
    pub parameters: Vec<Ball>,
    /// The rows that [`Op::Coefficient`] reads. A row is added before anything that uses it is evaluated.
    pub coefficients: Vec<Vec<Ball>>,
    constants: RefCell<Vec<Option<Ball>>>,
    /// For each flow, the steps taken forward and backward from its start.
    trajectories: Vec<[RefCell<Trajectory>; 2]>,
}

impl<'m> Evaluator<'m> {
    pub(crate) fn new(machine: &'m Machine<'m>, bits: u32, parameters: Vec<Ball>) -> Self {
        let constants = RefCell::new(vec![None; machine.graph.nodes.len()]);
        let trajectories = machine.graph.flows.iter().map(|_| Default::default()).collect();
        machine.work.spend(machine.graph.nodes.len() / 16);
        Self { machine, bits, parameters, coefficients: Vec::new(), constants, trajectories }
    }

    pub(crate) fn number(&self, value: f64) -> Ball {
        Ball::new(value, self.bits)
    }

    /// The value of a node without variables.
    pub(crate) fn constant(&self, root: Id) -> Ball {
        if let Some(value) = &self.constants.borrow()[root.0] {
            return value.clone();
        }
        let graph = self.machine.graph;
        let is_new = |id: &Id| self.constants.borrow()[id.0].is_none();
        for id in graph.reach(&[root], |id| tape::operands(graph, id).into_iter().filter(is_new).collect()) {
            let value = match &graph[id].op {
                Op::Exact(exact) => exact.to_ball(self.bits),
                Op::Pi => Ball::pi(self.bits),
                &Op::Parameter(index) => self.parameters[index].clone(),
                &Op::Coefficient { row, column } => self.coefficients[row][column].clone(),
                _ => {
                    let operands: Vec<Ball> =
                        tape::operands(graph, id).into_iter().map(|operand| self.constant(operand)).collect();
                    self.value(id, &operands.iter().collect::<Vec<_>>())
                }
            };
            self.constants.borrow_mut()[id.0] = Some(value);
        }
        self.constant(root)
    }

    /// The values of `outputs` at `t`.
    pub(crate) fn values(&self, outputs: &[Id], t: &Ball) -> Vec<Ball> {
        self.about(outputs, t, &t.like(1.0), 0).into_iter().map(|mut series| series.swap_remove(0)).collect()
    }

    /// The series of `outputs` in x, for `t = centre + scale·x`, up to `order`.
    pub(crate) fn about<T: Number>(
        &self,
        outputs: &[Id],
        centre: &T,
        scale: &T,
        order: usize,
    ) -> Vec<Series<T>> {
        self.series(
            outputs,
            &[Input { node: Graph::T, value: centre.clone(), slope: Some(scale.clone()) }],
            order,
        )
    }
}

#[cfg(test)]
mod tests;
