//! Finds the place that makes a basis costly, for the error that says so. Nothing rests on it but the wording.

use super::Solver;
use super::system::sample_point;
use crate::common::diagnostic::{Diagnostic, Location, brief};
use crate::common::limits::Work;
use crate::evaluate::{Evaluator, Input, Machine};
use crate::graph::{Graph, Id, Op};
use crate::number::{Ball, Number, Precise};
use crate::special;

/// The work that the search may spend, and its precision. Both are low, since it only improves a message.
const ALLOWANCE: u64 = 4_000_000;
const BITS: u32 = 127;
/// A search for a zero samples a grid of `STEPS` steps in each variable, and narrows it about the best place `ZOOMS` times.
const STEPS: i32 = 8;
const ZOOMS: usize = 20;
/// An argument nearly vanishes if it falls to this fraction of its largest size.
const NEARLY_ZERO: f64 = 1e-6;
/// A wave is very fast if its argument moves by 1 within this fraction of the domain, at each place that is sampled.
const SHORT_REACH: f64 = 1e-3;
const WAVES: [&str; 6] = ["sin", "cos", "sn", "cn", "dn", "__besselj"];

struct Trouble {
    location: Location,
    /// Completes "this …".
    fact: String,
    help: &'static str,
}

impl Trouble {
    /// The error, pointing at the trouble.
    fn blame(self, mut error: Diagnostic) -> Diagnostic {
        error.location = self.location;
        error.helps.clear();
        error.extended(&format!(": this {}", self.fact)).help(self.help)
    }
}

impl Solver<'_> {
    /// `error`, with the place in the spec and in the domain that is to blame, if one can be found.
    pub(crate) fn with_trouble(&self, error: Diagnostic, point: &[Ball]) -> Diagnostic {
        let machine = Machine::new(self.machine.graph, Work::of(ALLOWANCE));
        let parameters = point.iter().map(|value| value.with_bits(BITS)).collect();
        let evaluator = Evaluator::new(&machine, BITS, parameters);
        if point.len() != self.problem.parameters.len() {
            return error;
        }
        match self.oscillation(&evaluator).or_else(|| self.singularity(&evaluator)) {
            Some(trouble) => trouble.blame(error),
            None => error,
        }
    }

    /// The nodes that the generators are made of, with the slopes and the integrands.
    fn parts(&self) -> Vec<Id> {
        let graph = &self.problem.graph;
        let inputs = |id: Id| {
            let is_integral = matches!(graph[id].op, Op::Flow { .. } | Op::Integral { .. });
            graph
                .outer_arguments(id)
                .into_iter()
                .chain(graph.links.get(&id).copied().filter(|_| is_integral))
                .collect()
        };
        graph.reach(&self.problem.generator_nodes(), inputs).into_iter().collect()
    }

    fn oscillation(&self, evaluator: &Evaluator) -> Option<Trouble> {
        let graph = &self.problem.graph;
        let [start, end] = self.problem.domain.map(|end| evaluator.constant(end));
        let is_fast = |&id: &Id| {
            let is_wave = matches!(graph[id].op, Op::Call(row) if WAVES.contains(&special::TABLE[row].name));
            // How far the argument would move over the whole domain, at the slope that it has at one sample.
            let sweep = |index| {
                let t = sample_point(self.problem, evaluator, index);
                let series = evaluator.about(&graph[id].arguments[..1], &t, &end.sub(&start), 1);
                series[0][1].clearance()
            };
            is_wave && graph[id].free == [Graph::T] && (0..3).all(|index| sweep(index) * SHORT_REACH > 1.0)
        };
        let location = graph[self.parts().into_iter().find(is_fast)?].location;
        Some(Trouble {
            location,
            fact: "oscillates very fast".into(),
            help: "shorten the domain, or lower the frequency",
        })
    }

    fn singularity(&self, evaluator: &Evaluator) -> Option<Trouble> {
        let graph = &self.problem.graph;
        let has_branch_point =
            |row: usize| special::TABLE[row].is_root() || ["cbrt", "ln"].contains(&special::TABLE[row].name);
        self.parts().into_iter().find_map(|id| {
            let (argument, kind) = match graph[id].op {
                Op::Div => (graph[id].arguments[1], "pole"),
                Op::Call(row) if has_branch_point(row) => (graph[id].arguments[0], "branch point"),
                _ => return None,
            };
            let inner = graph[argument].free.iter().copied().find(|&variable| variable != Graph::T);
            let t = self.near_zero(evaluator, argument, inner)?;
            let at = if graph[argument].free.contains(&Graph::T) {
                format!(" at or beside t = {}", brief(self.outer_t(t, &evaluator.parameters), 7))
            } else {
                String::new()
            };
            let (within, help) = match inner {
                Some(_) => (" in an integrand", "an integrand must be smooth up to its limits; substitute for its variable to remove the root or the pole"),
                None => ("", "move that place away from the domain; only at an end may a basis have a root, of an exponent of 0.2 or more, and not in an integrand"),
            };
            Some(Trouble { location: graph[id].location, fact: format!("has a {kind}{within}{at}"), help })
        })
    }

    /// A `t` at which `node` nearly vanishes, for some value from 0 to 1 of its `inner` variable.
    fn near_zero(&self, evaluator: &Evaluator, node: Id, inner: Option<Id>) -> Option<f64> {
        let free = &self.problem.graph[node].free;
        if free.is_empty() || free.len() > 1 + usize::from(free.contains(&Graph::T)) {
            return None;
        }
        let whole = [self.problem.domain.map(|end| evaluator.constant(end).to_f64()), [0.0, 1.0]];
        let size = |[t, s]: [f64; 2]| {
            let held = inner.map(|node| Input { node, value: evaluator.number(s), slope: None });
            let inputs: Vec<_> = [Input::at(Graph::T, evaluator.number(t))].into_iter().chain(held).collect();
            Some(evaluator.series(&[node], &inputs, 0)[0][0].magnitude()).filter(|size| size.is_finite())
        };
        let inner_steps = if inner.is_some() { STEPS } else { 0 };
        let mut ends = whole;
        let mut best_place = [0.0; 2];
        let (mut least, mut largest) = (f64::INFINITY, 0.0_f64);
        for _ in 0..ZOOMS {
            let step = ends.map(|[low, high]| (high - low) / f64::from(STEPS));
            for i in 0..=STEPS {
                for j in 0..=inner_steps {
                    let location = [ends[0][0] + step[0] * f64::from(i), ends[1][0] + step[1] * f64::from(j)];
                    let Some(size) = size(location) else { continue };
                    if size < least {
                        least = size;
                        best_place = location;
                    }
                    largest = largest.max(size);
                }
            }
            ends = [0, 1].map(|axis| {
                let low = (best_place[axis] - step[axis]).max(whole[axis][0]);
                let high = (best_place[axis] + step[axis]).min(whole[axis][1]);
                [low, high]
            });
        }
        (least <= NEARLY_ZERO * largest).then_some(best_place[0])
    }
}
