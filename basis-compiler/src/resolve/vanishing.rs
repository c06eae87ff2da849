//! The ways in which the functions of a space can vanish at an end of the domain.
//!
//! With s the distance from that end, each generator is a series in powers of s, not always whole ones. A function
//! vanishes "to order i" if it lacks the first i powers that matter. For most spaces those are 1, s, s², …. For
//! {1, t², t⁴} they are 1, s², s⁴, and for {1, t^1.5, t^2.5} they are not whole.

use std::collections::HashMap;

use super::expression::Resolver;
use super::probe::{FINE, GENERIC, ROUGH, is_zero};
use super::zeros::HIGHEST_ORDER;
use crate::diagnostic::brief;
use crate::elimination::{Elimination, Outcome};
use crate::evaluate::Input;
use crate::graph::{Graph, Id, Op};
use crate::limits::PRECISIONS;
use crate::number::{Ball, Elementary, Number};
use crate::special::{self, Kind, Value};

/// The highest whole power that is looked at, beyond each root's own.
const HIGHEST_POWER: usize = 64;
/// Products of sums of roots multiply their numbers of terms.
const MOST_TERMS: usize = 64;

/// What is zero for a function that lacks one power.
pub(super) enum Coefficient {
    Derivative(usize),
    /// The power as text, and its coefficient in each generator.
    Power(String, Vec<Id>),
}

/// Σ s^exponent · factor, with smooth factors.
type Expansion = Vec<(Id, Id)>;

pub(super) struct End {
    pub node: Id,
    /// 1 at the start of the domain, and −1 at its end.
    pub direction: i64,
}

impl Resolver {
    /// The first `count` coefficients that tell functions apart, for generators that are smooth but for roots.
    pub(super) fn leading_coefficients(
        &mut self,
        generators: &[Id],
        end: &End,
        count: usize,
    ) -> Vec<Coefficient> {
        let plain = || (0..count).map(Coefficient::Derivative).collect();
        let zero = self.graph.integer(0);
        let smooth: Vec<Expansion> = generators.iter().map(|&generator| vec![(zero, generator)]).collect();
        let mut is_plain =
            |bits| self.telling_powers(&smooth, end, count, count.max(1) - 1, bits).len() == count;
        if is_plain(ROUGH) || is_plain(PRECISIONS[PRECISIONS.len() - 1]) {
            return plain();
        }
        let expansions = self.expansions(generators, end).unwrap_or(smooth);
        let powers = self.telling_powers(&expansions, end, count, HIGHEST_POWER, FINE);
        if powers.len() < count {
            // The solver will say what is wrong with this space.
            return plain();
        }
        let is_smooth = expansions.iter().flatten().all(|&(exponent, _)| exponent == zero);
        let coefficient = |(power, terms): (f64, Vec<(usize, Id, usize)>)| {
            if is_smooth {
                return Coefficient::Derivative(terms[0].2);
            }
            let mut weights = vec![zero; generators.len()];
            for (generator, factor, order) in terms {
                let mut term = self.graph.derivative(factor, order, end.node);
                for step in 1..=order as i64 {
                    let divisor = self.graph.integer(step * end.direction);
                    term = self.graph.binary(Op::Div, term, divisor);
                }
                weights[generator] = self.graph.binary(Op::Add, weights[generator], term);
            }
            Coefficient::Power(brief(power, 10), weights)
        };
        powers.into_iter().map(coefficient).collect()
    }

    /// Up to `count` powers, each with the generators, factors and orders of derivative that it comes from.
    fn telling_powers(
        &mut self,
        expansions: &[Expansion],
        end: &End,
        count: usize,
        highest: usize,
        bits: u32,
    ) -> Vec<(f64, Vec<(usize, Id, usize)>)> {
        let roots: Vec<Id> = expansions
            .iter()
            .flatten()
            .flat_map(|&(exponent, factor)| [exponent, factor])
            .chain([end.node])
            .collect();
        self.probe(&roots, GENERIC[0], bits, |evaluator| {
            let input = [Input {
                node: Graph::T,
                value: evaluator.constant(end.node),
                slope: Some(evaluator.number(end.direction as f64)),
            }];
            let mut terms: Vec<(Ball, Ball, (usize, Id, usize))> = Vec::new();
            for (generator, expansion) in expansions.iter().enumerate() {
                for &(exponent, factor) in expansion {
                    let series = evaluator.series(&[factor], &input, highest).swap_remove(0);
                    let power =
                        |order: usize| evaluator.constant(exponent).add(&evaluator.number(order as f64));
                    terms.extend(
                        series
                            .into_iter()
                            .enumerate()
                            .map(|(order, value)| (power(order), value, (generator, factor, order))),
                    );
                }
            }
            terms.sort_by(|a, b| a.0.to_f64().total_cmp(&b.0.to_f64()));
            let mut elimination = Elimination::new(expansions.len(), &evaluator.machine.work);
            let rows = terms
                .chunk_by(|a, b| is_zero(&a.0.sub(&b.0)))
                .take_while(|row| row.iter().all(|term| term.1.is_known()));
            let is_new = |row: &&[(Ball, Ball, (usize, Id, usize))]| {
                elimination.add(&row.iter().map(|(_, value, source)| (source.0, value.clone())).collect())
                    == Outcome::Independent
            };
            rows.filter(is_new)
                .take(count)
                .map(|row| (row[0].0.to_f64(), row.iter().map(|term| term.2).collect()))
                .collect()
        })
    }

    /// `None` if a root that vanishes at the end stands in anything but sums, products and other roots.
    fn expansions(&mut self, generators: &[Id], end: &End) -> Option<Vec<Expansion>> {
        let (zero, place) = (self.graph.integer(0), self.number(end.node));
        let mut known: HashMap<Id, Expansion> = HashMap::new();
        for id in self.graph.reach(generators, |id| self.graph.outer_arguments(id)) {
            let node = self.graph[id].clone();
            self.graph.place = node.place;
            let of = |index: usize| {
                known.get(&node.arguments[index]).cloned().unwrap_or(vec![(zero, node.arguments[index])])
            };
            let has_root = node.arguments.iter().any(|argument| known.contains_key(argument));
            let expansion = match (&node.op, self.exponent_of_root(id)) {
                (_, Some(exponent))
                    if has_root
                        || !node.free.is_empty()
                            && self.order_of_zero(node.arguments[0], Graph::T, &place, 1) == 1 =>
                {
                    let (power, factor) = self.single_term(&of(0), end, &place)?;
                    let root = self.graph.make(node.op.clone(), &[&[factor], &node.arguments[1..]].concat());
                    vec![(self.graph.binary(Op::Mul, power, exponent), root)]
                }
                _ if !has_root => continue,
                (Op::Add, _) => [of(0), of(1)].concat(),
                (Op::Sub, _) => [of(0), self.negated(of(1))].concat(),
                (Op::Neg, _) => self.negated(of(0)),
                (Op::Mul, _) => self.product(&of(0), &of(1)),
                (Op::Square, _) => self.product(&of(0), &of(0)),
                (Op::Div, _) => {
                    let ((power, factor), one) =
                        (self.single_term(&of(1), end, &place)?, self.graph.integer(1));
                    let inverse =
                        (self.graph.make(Op::Neg, &[power]), self.graph.binary(Op::Div, one, factor));
                    self.product(&of(0), &[inverse])
                }
                _ => return None,
            };
            known.insert(id, Some(expansion).filter(|terms| terms.len() <= MOST_TERMS)?);
        }
        Some(
            generators
                .iter()
                .map(|generator| known.get(generator).cloned().unwrap_or(vec![(zero, *generator)]))
                .collect(),
        )
    }

    fn exponent_of_root(&mut self, id: Id) -> Option<Id> {
        let Op::Call(row) = self.graph[id].op else { return None };
        let degree = match special::TABLE[row].kind {
            Kind::Primitive { value: Value::Power, .. } => return Some(self.graph[id].arguments[1]),
            Kind::Primitive { value: Value::Elementary(Elementary::Sqrt), .. } => 2,
            Kind::Primitive { value: Value::Elementary(Elementary::Cbrt), .. } => 3,
            _ => return None,
        };
        let [one, degree] = [1, degree].map(|number| self.graph.integer(number));
        Some(self.graph.binary(Op::Div, one, degree))
    }

    /// An expansion of one term, with a factor that is not zero at the end.
    fn single_term(&mut self, expansion: &[(Id, Id)], end: &End, place: &Ball) -> Option<(Id, Id)> {
        let &[(exponent, factor)] = expansion else { return None };
        let order = self.order_of_zero(factor, Graph::T, place, HIGHEST_ORDER);
        if order == 0 {
            return Some((exponent, factor));
        }
        let [sign, whole] =
            [end.direction.pow(order as u32), order as i64].map(|number| self.graph.integer(number));
        let quotient =
            self.graph.make(Op::Quotient { variable: Graph::T, order }, &[Graph::T, end.node, factor]);
        Some((self.graph.binary(Op::Add, exponent, whole), self.graph.binary(Op::Mul, sign, quotient)))
    }

    fn negated(&mut self, expansion: Expansion) -> Expansion {
        expansion
            .into_iter()
            .map(|(exponent, factor)| (exponent, self.graph.make(Op::Neg, &[factor])))
            .collect()
    }

    fn product(&mut self, first: &[(Id, Id)], second: &[(Id, Id)]) -> Expansion {
        let mut product = Expansion::new();
        for (&(p, a), &(q, b)) in first.iter().flat_map(|a| second.iter().map(move |b| (a, b))) {
            let (exponent, factor) = (self.graph.binary(Op::Add, p, q), self.graph.binary(Op::Mul, a, b));
            match product.iter_mut().find(|(known, _)| *known == exponent) {
                Some((_, sum)) => *sum = self.graph.binary(Op::Add, *sum, factor),
                None => product.push((exponent, factor)),
            }
        }
        product
    }
}
