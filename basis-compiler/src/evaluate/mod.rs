//! The one evaluator: Taylor series of any node of the graph, over any kind of [`Number`].

mod brackets;
mod gauss;
mod parallel;
mod pieces;
mod quadrature;
mod series;
mod tape;
mod trajectory;
mod tuning;

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use crate::common::limits::Work;
use crate::graph::{Graph, Id, Op};
use crate::number::{Ball, Interval, Number, Precise, Wide};
pub(crate) use brackets::{FINE, HALF_OF_FINE};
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

/// Evaluates at one precision: in balls for one value of the parameters, or in models for a box of them.
pub(crate) struct Evaluator<'m, C = Ball> {
    pub machine: &'m Machine<'m>,
    pub bits: u32,
    /// Constants are made from this 1, so that they have its precision and, for models, its space.
    pub one: C,
    pub parameters: Vec<C>,
    /// The rows that [`Op::Coefficient`] reads. A row is added before anything that uses it is evaluated.
    pub coefficients: Vec<Vec<C>>,
    constants: RefCell<Vec<Option<C>>>,
    /// For each flow, the steps taken forward and backward from its start.
    trajectories: Vec<[RefCell<Trajectory<C>>; 2]>,
}

impl<'m> Evaluator<'m> {
    pub(crate) fn new(machine: &'m Machine<'m>, bits: u32, parameters: Vec<Ball>) -> Self {
        Self::like(machine, Ball::new(1.0, bits), parameters)
    }
}

impl<'m, C: Precise> Evaluator<'m, C> {
    pub(crate) fn like(machine: &'m Machine<'m>, one: C, parameters: Vec<C>) -> Self {
        let constants = RefCell::new(vec![None; machine.graph.nodes.len()]);
        let trajectories =
            machine.graph.flows.iter().map(|_| [(); 2].map(|()| RefCell::new(Trajectory::new()))).collect();
        machine.work.spend(machine.graph.nodes.len() / 16);
        Self { machine, bits: one.bits(), one, parameters, coefficients: Vec::new(), constants, trajectories }
    }

    pub(crate) fn number(&self, value: f64) -> C {
        self.one.like(value)
    }

    /// A place in the domain, rounded to this evaluator's precision.
    pub(crate) fn position(&self, t: &Ball) -> C {
        self.one.holding(&t.with_bits(self.one.ball_bits()))
    }

    pub(crate) fn wide(&self, interval: Interval) -> C::Wide {
        C::Wide::from_interval(interval)
    }

    /// The value of a node without variables.
    pub(crate) fn constant(&self, root: Id) -> C {
        if let Some(value) = &self.constants.borrow()[root.0] {
            return value.clone();
        }
        let graph = self.machine.graph;
        let is_new = |id: &Id| self.constants.borrow()[id.0].is_none();
        for id in graph.reach(&[root], |id| tape::operands(graph, id).into_iter().filter(is_new).collect()) {
            let value = match &graph[id].op {
                Op::Exact(exact) => self.one.holding(&exact.to_ball(self.one.ball_bits())),
                Op::Pi => self.one.holding(&Ball::pi(self.one.ball_bits())),
                Op::Parameter(index) => match graph.ties.get(index) {
                    Some(&tie) => self.constant(tie),
                    None => self.parameters[*index].clone(),
                },
                &Op::Coefficient { row, column } => self.coefficients[row][column].clone(),
                _ => {
                    let operands: Vec<C> =
                        tape::operands(graph, id).into_iter().map(|operand| self.constant(operand)).collect();
                    self.value(id, &operands.iter().collect::<Vec<_>>())
                }
            };
            self.constants.borrow_mut()[id.0] = Some(value);
        }
        self.constant(root)
    }

    /// The values of `outputs` at `t`.
    pub(crate) fn values(&self, outputs: &[Id], t: &C) -> Vec<C> {
        self.about(outputs, t, &t.like(1.0), 0).into_iter().map(|mut series| series.swap_remove(0)).collect()
    }

    /// The series of `outputs` in x, for `t = centre + scale·x`, up to `order`.
    pub(crate) fn about<T: Number<Precise = C>>(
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
mod arb_tests;
#[cfg(test)]
mod tests;
