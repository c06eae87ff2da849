//! Turns an integral, a derivative or an `ode` of a formula with breaks into an `if` whose branches are smooth.

use super::probe::{GENERIC, QUICK_BITS, Regulariser};
use super::segments::{Scope, Segment};
use super::tuning::unfold::{MARGIN, STEPS};
use super::zeros::coincide;
use crate::common::diagnostic::{Code, Diagnostic};
use crate::evaluate::{FINE, Input};
use crate::graph::{Flow, Graph, Id, Op};
use crate::number::{Ball, Interval, Number};

impl Regulariser {
    /// What stands for `id` on a segment, and the smooth nodes that it chooses from.
    pub(super) fn unfold(
        &mut self,
        id: Id,
        segment: &Segment,
        scope: Scope,
    ) -> Result<(Id, Vec<Id>), Diagnostic> {
        let node = self.graph[id].clone();
        let refusal = |message: &str| Diagnostic::new(Code::Limit, node.location, message);
        let at = node.arguments[0];
        let unchanged = Ok((id, vec![id]));
        let (inner, formulas, arguments) = match (&node.op, &node.arguments[..]) {
            (&Op::Integral { variable }, &[from, to, body])
                if self.graph[body].free.iter().all(|&free| free == variable) =>
            {
                let Some([start, _]) = self.range_of(&[from], segment, scope) else {
                    return Err(refusal("this limit has no value"));
                };
                let start = self.graph.centre_of(&start);
                let [upper, lower] =
                    [to, from].map(|end| self.graph.make(node.op.clone(), &[start, end, body]));
                return Ok((self.graph.binary(Op::Sub, upper, lower), Vec::new()));
            }
            (&Op::Flow { flow, .. }, _) => {
                let Flow { variable, start, slopes, .. } = self.graph.flows[flow].clone();
                (Scope { variable, flow: Some(flow), ..Scope::T }, slopes, vec![at, self.decided(start)])
            }
            (&Op::Derivative { variable, .. }, &[_, body]) => {
                (Scope { variable, ..Scope::T }, vec![body], vec![at])
            }
            _ => {
                return Err(refusal("an integrand that has pieces cannot also hold `t`")
                    .help("substitute, so that `t` is only in the limits"));
            }
        };
        let has_if = self.graph.has_if(&[id]);
        let moves = self.graph.has_parameters(&arguments) || scope.is_circular(&self.graph, at);
        if has_if && moves {
            return Err(refusal(
                "a break must be a constant, but here the argument of a formula with pieces moves with a parameter",
            ));
        }
        let Some(range) = self.range_of(&arguments, segment, scope) else {
            return if has_if { Err(refusal("the argument of this has no bounds")) } else { unchanged };
        };
        let parts = self.split(&formulas, Scope { is_widened: true, ..inner }, range);
        if !has_if && (parts.iter().all(|part| part.nodes == formulas) || moves && parts.len() > 2) {
            return unchanged;
        }
        // If the argument moves, there is no `if`, and any cut is at a 0/0. The formulas on its two sides are the
        // same, so the first serves for both.
        let parts = if moves { &parts[..1] } else { &parts[..] };
        self.graph.location = node.location;
        let smooth: Vec<Id> = match node.op {
            Op::Flow { flow, state } => {
                let flows = self.continued(flow, arguments[1], parts);
                flows.into_iter().map(|flow| self.graph.make(Op::Flow { flow, state }, &[at])).collect()
            }
            op => parts.iter().map(|part| self.graph.make(op.clone(), &[at, part.nodes[0]])).collect(),
        };
        let choose = |earlier: Id, (part, &own): (&Segment, &Id)| {
            let from = self.graph.centre_of(&part.ends[0]);
            self.graph.if_at_least([at, from], own, earlier)
        };
        let chosen = parts.iter().zip(&smooth).skip(1).fold(smooth[0], choose);
        Ok((chosen, smooth))
    }

    /// An interval that holds the values of `nodes` over a segment.
    fn range_of(&mut self, nodes: &[Id], segment: &Segment, scope: Scope) -> Option<[Ball; 2]> {
        if nodes.iter().any(|&node| scope.is_circular(&self.graph, node)) {
            return None;
        }
        let [from, to] = &segment.ends;
        let at = |step: u32| from.add(&to.sub(from).times(f64::from(step) / f64::from(STEPS))).bounds();
        let range = self.probe(nodes, GENERIC[0], QUICK_BITS, |evaluator| {
            let over = |step: u32| {
                let value = at(step).hull(&at(step + 1));
                let input = Input { node: scope.variable, value, slope: Some(Interval::point(1.0)) };
                evaluator.series(nodes, &[input], 0)
            };
            (0..STEPS).flat_map(over).flatten().reduce(|a, b| a.hull(&b))
        })?;
        let range = range.widen(MARGIN * range.magnitude().max(to.sub(from).magnitude()));
        range.is_known().then(|| [range.low, range.high].map(|end| Ball::new(end, FINE)))
    }

    /// A flow for each part. The part that holds `start` keeps the initial values. Going outward from it, each other
    /// part takes its initial values from its neighbour, at the end that they share.
    fn continued(&mut self, flow: usize, start: Id, parts: &[Segment]) -> Vec<usize> {
        let origin = self.number(start);
        let initial = self.graph.flows[flow].initial.clone();
        let initial: Vec<Id> = initial.into_iter().map(|value| self.decided(value)).collect();
        let is_reached =
            |part: &Segment| coincide(&part.ends[0], &origin) || part.ends[0].sub(&origin).to_f64() < 0.0;
        let first = parts.iter().rposition(is_reached).unwrap_or(0);
        let mut flows = vec![self.with_slopes(flow, start, initial, &parts[first].nodes); parts.len()];
        let onward = (first + 1..parts.len()).map(|index| (index, index - 1, 0));
        let backward = (0..first).rev().map(|index| (index, index + 1, 1));
        for (index, neighbour, end) in onward.chain(backward) {
            let from = self.graph.centre_of(&parts[index].ends[end]);
            let initial = (0..parts[index].nodes.len())
                .map(|state| self.graph.make(Op::Flow { flow: flows[neighbour], state }, &[from]))
                .collect();
            flows[index] = self.with_slopes(flow, from, initial, &parts[index].nodes);
        }
        flows
    }

    /// A flow in the variable of `old`. `slopes` refer to the states of `old`, and are rewritten to the new flow's own.
    fn with_slopes(&mut self, old: usize, start: Id, initial: Vec<Id>, slopes: &[Id]) -> usize {
        let key = (old, [&[start], &initial[..], slopes].concat());
        let flow = self.graph.flows.len();
        if let Some(&known) = self.continuations.get(&key) {
            return known;
        }
        self.continuations.insert(key, flow);
        let empty =
            Flow::new(self.graph.flows[old].variable, start, initial, vec![Graph::BROKEN; slopes.len()]);
        self.graph.flows.push(Flow { continues: true, ..empty });
        let states = self.graph.states(flow);
        self.graph.flows[flow].slopes = self.graph.rewrite(slopes, |graph, id, _| match graph[id].op {
            Op::Flow { flow, state } if flow == old => Some(states[state]),
            _ => None,
        });
        flow
    }
}
