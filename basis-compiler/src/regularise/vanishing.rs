//! The ways in which the functions of a space can vanish at an end of the domain.
//!
//! With s the distance from that end, each generator is a series in powers of s, not always whole ones. A function
//! vanishes "to order i" if it lacks the first i powers that matter. For most spaces those are 1, s, s², …. For
//! {1, t², t⁴} they are 1, s², s⁴, and for {1, t^1.5, t^2.5} they are not whole.

use super::branches::{Branches, End, PowerTerm};
use super::probe::{GENERIC, QUICK_BITS, Regulariser};
use super::segments::Scope;
use super::tuning::vanishing::HIGHEST_POWER;
use crate::common::diagnostic::brief;
use crate::common::limits::PRECISIONS;
use crate::evaluate::{FINE, Input};
use crate::graph::{Graph, Id, Op};
use crate::number::elimination::{Elimination, RowKind};
use crate::number::{Ball, Number, Precise};
use crate::problem::obligation::{Obligation, Origin, Relation};
use crate::resolve::Coefficient;

/// One Taylor coefficient of one term of a generator.
#[derive(Clone)]
struct Contribution {
    generator: usize,
    term: PowerTerm,
    order: usize,
    power: Ball,
    value: Ball,
}

/// One power of s, with its coefficients in the generators.
struct Power {
    contributions: Vec<Contribution>,
    /// It does not if those are a combination of the lower powers' coefficients: a function that lacks the lower powers
    /// then lacks this one too.
    matters: bool,
}

fn count_mattering(powers: &[Power]) -> usize {
    powers.iter().filter(|power| power.matters).count()
}

impl Regulariser {
    /// For each end, the coefficients of the powers that `construct bernstein` makes its functions lack.
    pub(super) fn powers_that_matter(&mut self, generators: &[Id], ends: &[End; 2]) -> [Vec<Coefficient>; 2] {
        let segments = self.split(generators, Scope::T, End::places(ends));
        let length = ends[1].location.sub(&ends[0].location).with_bits(53);
        [(0, 0), (1, segments.len() - 1)]
            .map(|(end, segment)| self.leading_coefficients(&segments[segment].nodes, &ends[end], &length))
    }

    /// The generators must be smooth, except for branch points.
    fn leading_coefficients(&mut self, generators: &[Id], end: &End, length: &Ball) -> Vec<Coefficient> {
        let count = generators.len() - 1;
        let plain = || (0..count).map(Coefficient::Derivative).collect();
        let zero = self.graph.integer(0);
        let smooth: Vec<Vec<PowerTerm>> =
            generators.iter().map(|&factor| vec![PowerTerm { power: zero, logarithms: 0, factor }]).collect();
        let mut is_plain =
            |bits| count_mattering(&self.powers(&smooth, end, count.max(1) - 1, bits)) == count;
        if is_plain(QUICK_BITS) || is_plain(PRECISIONS[PRECISIONS.len() - 1]) {
            return plain();
        }
        let mut branches = Branches::new(self, generators, end, false);
        let sums = if branches.is_complete {
            generators.iter().map(|&generator| branches.terms(generator)).collect()
        } else {
            smooth
        };
        let powers = self.powers(&sums, end, HIGHEST_POWER, FINE);
        if count_mattering(&powers) < count {
            // The solver will say what is wrong with this space.
            return plain();
        }
        self.owe_order(&powers);
        self.owe_skipped(&powers, end, length, generators.len());
        let is_smooth = sums.iter().flatten().all(|term| term.power == zero && term.logarithms == 0);
        let coefficient = |power: &Power| {
            let first = &power.contributions[0];
            if is_smooth {
                return Coefficient::Derivative(first.order);
            }
            let logarithms = " times a logarithm".repeat(first.term.logarithms);
            Coefficient::Power(
                brief(first.power.to_f64(), 10) + &logarithms,
                self.weights(power, end, generators.len()),
            )
        };
        powers.iter().filter(|power| power.matters).map(coefficient).collect()
    }

    /// The coefficient of a power in each of the generators.
    fn weights(&mut self, power: &Power, end: &End, generators: usize) -> Vec<Id> {
        let mut weights = vec![self.graph.integer(0); generators];
        for &Contribution { generator, term, order, .. } in &power.contributions {
            let weight = self.graph.taylor_term(term.factor, Graph::T, order, end.node);
            let op = if end.direction < 0 && order % 2 == 1 { Op::Sub } else { Op::Add };
            weights[generator] = self.graph.binary(op, weights[generator], weight);
        }
        weights
    }

    fn exponent(&mut self, contribution: &Contribution) -> Id {
        let order = self.graph.integer(contribution.order as i64);
        self.graph.binary(Op::Add, contribution.term.power, order)
    }

    /// Records the guess that no power falls below the last one before it that matters, whatever the parameters.
    fn owe_order(&mut self, powers: &[Power]) {
        let mut latest: Option<&Contribution> = None;
        // Terms whose lowest power since then has been compared with it. Their others are higher still.
        let mut compared = Vec::new();
        for power in powers {
            let first = &power.contributions[0];
            for own in &power.contributions {
                if power.matters {
                    self.owe_comparison(own, first, Relation::Zero);
                }
                if let Some(latest) = latest.filter(|_| !compared.contains(&own.term.power)) {
                    self.owe_comparison(own, latest, Relation::Nonnegative);
                    compared.push(own.term.power);
                }
            }
            if power.matters {
                latest = Some(first);
                compared.clear();
            }
        }
    }

    fn owe_comparison(&mut self, higher: &Contribution, lower: &Contribution, relation: Relation) {
        let powers = [higher.term.power, lower.term.power];
        if powers[0] != powers[1] && self.graph.has_parameters(&powers) {
            let [higher, lower] = [higher, lower].map(|contribution| self.exponent(contribution));
            let difference = self.graph.binary(Op::Sub, higher, lower);
            self.obligations
                .push(Obligation::new(difference, relation, &[], Origin::Powers).with_floor(Graph::ONE));
        }
    }

    /// Records the guess that a function which lacks a power that matters also lacks the skipped ones below it.
    fn owe_skipped(&mut self, powers: &[Power], end: &End, length: &Ball, generators: usize) {
        for (index, power) in powers.iter().enumerate().filter(|(_, power)| !power.matters) {
            let lacking = count_mattering(&powers[..index]) + 1..generators;
            if lacking.is_empty() {
                break;
            }
            let weights = self.weights(power, end, generators);
            let length = self.graph.centre_of(length);
            let scale = self.graph.power(length, power.contributions[0].power.to_f64().round() as i64);
            for lacked in lacking {
                let function = if end.direction > 0 { lacked } else { generators - 1 - lacked };
                let coefficient = self.graph.combination(function, &weights);
                let term = self.graph.binary(Op::Mul, coefficient, scale);
                self.obligations.push(Obligation::new(term, Relation::Zero, &[], Origin::Powers));
            }
        }
    }

    /// The powers that the generators have, the lowest first. Of n generators, no more than n − 1 powers matter.
    fn powers(&mut self, sums: &[Vec<PowerTerm>], end: &End, highest: usize, bits: u32) -> Vec<Power> {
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
            contributions.retain(|contribution| !contribution.value.is_zero());
            let rows = contributions
                .chunk_by(|a, b| a.power.sub(&b.power).is_noise() && a.term.logarithms == b.term.logarithms);
            let mut elimination = Elimination::new(sums.len(), &evaluator.machine.work);
            let power = |row: &[Contribution]| {
                let entries = row.iter().map(|entry| (entry.generator, entry.value.clone())).collect();
                let matters =
                    elimination.rank() + 1 < sums.len() && elimination.add(&entries) == RowKind::Independent;
                Power { contributions: row.to_vec(), matters }
            };
            rows.take_while(|row| row.iter().all(|entry| entry.value.is_known())).map(power).collect()
        })
    }
}
