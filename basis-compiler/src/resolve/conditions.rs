//! The equations of the constructions.

use crate::common::diagnostic::Location;
use crate::graph::{Graph, Id};
use crate::problem::{Equation, Term, Weighted};

/// The coefficient of one power of the distance from an end, which is zero for a function that lacks that power.
pub(crate) enum Coefficient {
    Derivative(usize),
    /// The power as text, and its coefficient in each generator.
    Power(String, Vec<Id>),
}

pub(super) struct Conditions<'a> {
    pub graph: &'a mut Graph,
    pub names: &'a [String],
    pub domain: [Id; 2],
    pub location: Location,
}

impl Conditions<'_> {
    /// Function i has zeros of order i at the start and N − 1 − i at the end, and they sum to 1.
    pub fn bernstein(&mut self, ends: &[Vec<Coefficient>; 2]) -> Vec<Equation> {
        let count = self.names.len();
        let zeros = (0..count).flat_map(|i| {
            (0..i).map(move |order| (i, order, 0)).chain((0..count - 1 - i).map(move |order| (i, order, 1)))
        });
        let mut equations: Vec<Equation> =
            zeros.map(|(function, order, end)| self.vanishes(function, end, &ends[end][order])).collect();
        equations.push(self.sum_to_one());
        equations
    }

    fn vanishes(&mut self, function: usize, end: usize, coefficient: &Coefficient) -> Equation {
        let (power, weights) = match coefficient {
            Coefficient::Derivative(order) => return self.join(*order, &[(function, end)]),
            Coefficient::Power(power, weights) => (power, weights.clone()),
        };
        let text = format!("{} has no power {power} at the {}", self.names[function], ["start", "end"][end]);
        let weighted = vec![Weighted { function, weights, factor: self.graph.integer(1) }];
        Equation {
            location: self.location,
            text,
            terms: Vec::new(),
            weighted,
            right: self.graph.integer(0),
            is_identity: false,
        }
    }

    /// Each function ends as the one before it starts, up to order N − 2, and they sum to 1.
    pub fn bspline(&mut self) -> Vec<Equation> {
        let count = self.names.len();
        let mut equations = Vec::new();
        for joint in 0..=count {
            let ending = (joint < count).then_some((joint, 1));
            let starting = joint.checked_sub(1).map(|before| (before, 0));
            let sides: Vec<_> = ending.into_iter().chain(starting).collect();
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
        Equation {
            location: self.location,
            text,
            terms,
            weighted: Vec::new(),
            right: self.graph.integer(0),
            is_identity: false,
        }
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
        Equation { location: self.location, text, terms, weighted: Vec::new(), right: one, is_identity: true }
    }
}
