//! The ways in which the functions of a space can vanish at an end of the domain.
//!
//! With s the distance from that end, each generator is a series in powers of s, not always whole ones. A function
//! vanishes "to order i" if it lacks the first i powers that matter. For most spaces those are 1, s, s², …. For
//! {1, t², t⁴} they are 1, s², s⁴, and for {1, t^1.5, t^2.5} they are not whole.

use super::branches::{Branches, End, Term};
use super::expression::Resolver;
use super::probe::{FINE, GENERIC, ROUGH, is_zero};
use crate::common::diagnostic::brief;
use crate::common::limits::PRECISIONS;
use crate::evaluate::Input;
use crate::graph::{Graph, Id, Op};
use crate::number::elimination::{Elimination, Outcome};
use crate::number::{Ball, Number};

/// The highest order of the Taylor series of each term's smooth factor. A tuned choice.
const HIGHEST_POWER: usize = 64;

/// The coefficient of one power of s, which is zero for a function that lacks that power.
pub(super) enum Coefficient {
    Derivative(usize),
    /// The power as text, and its coefficient in each generator.
    Power(String, Vec<Id>),
}

/// One Taylor coefficient of one term of a generator.
#[derive(Clone)]
struct Contribution {
    generator: usize,
    term: Term,
    order: usize,
    power: Ball,
    value: Ball,
}

impl Resolver {
    /// The coefficients of the first `count` powers that matter at `end`.
    ///
    /// The generators must be smooth, except for branch points.
    pub(super) fn leading_coefficients(
        &mut self,
        generators: &[Id],
        end: &End,
        count: usize,
    ) -> Vec<Coefficient> {
        let plain = || (0..count).map(Coefficient::Derivative).collect();
        let zero = self.graph.integer(0);
        let smooth: Vec<Vec<Term>> =
            generators.iter().map(|&factor| vec![Term { power: zero, logarithms: 0, factor }]).collect();
        let mut is_plain =
            |bits| self.independent_powers(&smooth, end, count, count.max(1) - 1, bits).len() == count;
        if is_plain(ROUGH) || is_plain(PRECISIONS[PRECISIONS.len() - 1]) {
            return plain();
        }
        let mut branches = Branches::new(self, generators, end);
        let sums = if branches.is_complete {
            generators.iter().map(|&generator| branches.terms(generator)).collect()
        } else {
            smooth
        };
        let powers = self.independent_powers(&sums, end, count, HIGHEST_POWER, FINE);
        if powers.len() < count {
            // The solver will say what is wrong with this space.
            return plain();
        }
        let is_smooth = sums.iter().flatten().all(|term| term.power == zero && term.logarithms == 0);
        let coefficient = |contributions: Vec<Contribution>| {
            if is_smooth {
                return Coefficient::Derivative(contributions[0].order);
            }
            let mut weights = vec![zero; generators.len()];
            for &Contribution { generator, term, order, .. } in &contributions {
                let mut weight = self.graph.derivative(term.factor, order, end.node);
                for step in 1..=order as i64 {
                    let divisor = self.graph.integer(step * end.direction);
                    weight = self.graph.binary(Op::Div, weight, divisor);
                }
                weights[generator] = self.graph.binary(Op::Add, weights[generator], weight);
            }
            let logarithms = " times a logarithm".repeat(contributions[0].term.logarithms);
            Coefficient::Power(brief(contributions[0].power.to_f64(), 10) + &logarithms, weights)
        };
        powers.into_iter().map(coefficient).collect()
    }

    /// Up to `count` powers, the lowest first, each with its coefficients in the generators.
    ///
    /// A power is skipped if those are a combination of the lower powers' coefficients: a function that lacks the lower
    /// powers then lacks this one too.
    fn independent_powers(
        &mut self,
        sums: &[Vec<Term>],
        end: &End,
        count: usize,
        highest: usize,
        bits: u32,
    ) -> Vec<Vec<Contribution>> {
        let roots: Vec<Id> =
            sums.iter().flatten().flat_map(|term| [term.power, term.factor]).chain([end.node]).collect();
        self.probe(&roots, GENERIC[0], bits, |evaluator| {
            let slope = Some(evaluator.number(end.direction as f64));
            let input = [Input { node: Graph::T, value: evaluator.constant(end.node), slope }];
            let mut contributions = Vec::new();
            for (generator, sum) in sums.iter().enumerate() {
                for &term in sum {
                    let series = evaluator.series(&[term.factor], &input, highest).swap_remove(0);
                    for (order, value) in series.into_iter().enumerate() {
                        let power = evaluator.constant(term.power).add(&evaluator.number(order as f64));
                        contributions.push(Contribution { generator, term, order, power, value });
                    }
                }
            }
            // Largest near s = 0 first: the lowest power, and then the most logarithms, since s·ln s outweighs s.
            contributions.sort_by(|a, b| {
                a.power.to_f64().total_cmp(&b.power.to_f64()).then(b.term.logarithms.cmp(&a.term.logarithms))
            });
            let rows = contributions
                .chunk_by(|a, b| is_zero(&a.power.sub(&b.power)) && a.term.logarithms == b.term.logarithms);
            let mut elimination = Elimination::new(sums.len(), &evaluator.machine.work);
            let is_new = |row: &&[Contribution]| {
                elimination.add(&row.iter().map(|entry| (entry.generator, entry.value.clone())).collect())
                    == Outcome::Independent
            };
            let known = rows.take_while(|row| row.iter().all(|entry| entry.value.is_known()));
            known.filter(is_new).take(count).map(<[Contribution]>::to_vec).collect()
        })
    }
}
