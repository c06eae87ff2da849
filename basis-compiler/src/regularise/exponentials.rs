//! Formulas whose exponentials are huge although the basis is not.
//!
//! Enclosures keep their errors in `f64`, so no number may pass 1e308. A formula is therefore written as a sum of
//! terms c·m·eˣ with moderate m, and exponents are subtracted before any exponential is taken: a quotient is
//! cancelled by its divisor's largest term, and a generator is divided by its own. That changes no function and
//! no space. Samples decide which term counts as the largest, but a bad choice cannot make a result wrong.
//! A term that cancels must still have a value.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::probe::{Fractions, QUICK_BITS, Regulariser};
use super::tuning::exponentials::LARGE;
use crate::graph::{Graph, Id, Op};
use crate::number::Ball;
use crate::special::{self, Kind};

/// A longer sum is merged into one term, since multiplying sums multiplies their lengths.
const MOST_TERMS: usize = 16;
/// How many exponents may compete to be the largest.
const MOST_CANDIDATES: usize = 16;
/// An exponent within this of the largest can stand in for it: the exponentials differ by a factor of at most e.
const NEARLY_LARGEST: f64 = 1.0;
/// How deep [`Scaling::factored`] recurses into a product.
const DEEPEST_PRODUCT: usize = 16;

/// Samples stay this fraction of a range away from its ends, where a formula may have no value.
const NEAR_END: f64 = 1e-6;
/// Where the parameters are sampled: all low, all high, and low and high by turns.
const CORNERS: [Fractions; 4] = [
    |_| NEAR_END,
    |_| 1.0 - NEAR_END,
    |index| if index % 2 == 0 { NEAR_END } else { 1.0 - NEAR_END },
    |index| if index % 2 == 0 { 1.0 - NEAR_END } else { NEAR_END },
];
/// How many values of `t` are sampled, evenly from end to end.
const PLACES: i64 = 33;
/// A generator's peak is sought at the ends of the domain and at its quarter points, which are this many places apart.
const QUARTER: usize = 8;

/// An exponent Σ p·f, as a map from p, which depends on the parameters alone, to f.
///
/// Terms with the same p are merged, since ρ·(t − 1) has a tight enclosure. In ρ·t − ρ the two copies of ρ vary
/// independently, so its enclosure is wide.
type Exponent = BTreeMap<Id, Id>;

/// count · factor · e^exponent.
#[derive(Clone)]
struct ExponentialTerm {
    /// A whole number, or one over a power of two.
    count: f64,
    factor: Id,
    exponent: Exponent,
}

struct Scaling<'r> {
    regulariser: &'r mut Regulariser,
    places: Vec<Id>,
    /// The nodes that have a large exponential in them.
    sums: HashMap<Id, Vec<ExponentialTerm>>,
    /// For each large exponential, what its exponent is made of.
    atoms: HashMap<Id, Vec<Id>>,
}

impl Regulariser {
    /// The same functions without large numbers; or, for the generators of a space, others that span it.
    pub(super) fn without_large_numbers(
        &mut self,
        roots: &[Id],
        [start, end]: [Id; 2],
        is_space: bool,
    ) -> Vec<Id> {
        let location = |step: i64| {
            let [step, steps] = [step, PLACES - 1].map(|number| self.graph.integer(number));
            self.formula("x + (a - x) * b / c", &[start, end, step, steps])
        };
        let places = (0..PLACES).map(location).collect();
        let mut scaling = Scaling { regulariser: self, places, sums: HashMap::new(), atoms: HashMap::new() };
        let graph = &scaling.regulariser.graph;
        let parts = graph.reach(roots, |id| graph.outer_arguments(id));
        let divisor = |&id: &Id| match graph[id].op {
            Op::Div => Some(graph[id].arguments[1]),
            // The derivative of a logarithm divides by its argument.
            Op::Call(row) if special::TABLE[row].name == "ln" => Some(graph[id].arguments[0]),
            _ => None,
        };
        let divisors: Vec<Id> = parts.iter().filter_map(divisor).collect();
        let in_divisors = graph.reach(&divisors, |id| graph.outer_arguments(id));
        for id in parts {
            scaling.visit(id, is_space && roots.contains(&id), in_divisors.contains(&id));
        }
        if !is_space {
            return roots.iter().map(|&root| scaling.value(root)).collect();
        }
        let mut sums: Vec<Option<Vec<ExponentialTerm>>> =
            roots.iter().map(|root| scaling.sums.get(root).cloned()).collect();
        separate_pairs(&mut sums);
        let normalised = |(&root, sum): (&Id, Option<Vec<ExponentialTerm>>)| {
            let Some(sum) = sum else { return root };
            let new = scaling.normalised(&sum);
            scaling.with_cancelled(root, new)
        };
        roots.iter().zip(sums).map(normalised).collect()
    }
}

/// Replaces two generators like sinh x and cosh x by eˣ and e⁻ˣ, which span the same space.
///
/// For large x, e⁻ˣ is below the rounding of both sinh x and cosh x, so the two would look alike.
fn separate_pairs(sums: &mut [Option<Vec<ExponentialTerm>>]) {
    for (first, second) in (0..sums.len()).flat_map(|second| (0..second).map(move |first| (first, second))) {
        let (Some([a, b]), Some([c, d])) = (sums[first].as_deref(), sums[second].as_deref()) else {
            continue;
        };
        let is_like =
            |a: &ExponentialTerm, b: &ExponentialTerm| a.factor == b.factor && a.exponent == b.exponent;
        let (c, d) = if is_like(a, c) { (c, d) } else { (d, c) };
        let are_independent = a.count * d.count != b.count * c.count;
        if is_like(a, c) && is_like(b, d) && are_independent {
            (sums[first], sums[second]) = (Some(vec![a.clone()]), Some(vec![b.clone()]));
        }
    }
}

impl Scaling<'_> {
    fn graph(&mut self) -> &mut Graph {
        &mut self.regulariser.graph
    }

    fn terms(&self, id: Id) -> Vec<ExponentialTerm> {
        self.sums.get(&id).cloned().unwrap_or_else(|| vec![plain(id)])
    }

    /// A node's values at each corner of the ranges, and at each of the places.
    fn samples(&mut self, node: Id) -> Vec<f64> {
        let places = self.places.clone();
        let corners = match self.regulariser.ranges.len() {
            0 => 1,
            1 => 2,
            _ => CORNERS.len(),
        };
        let at_corner = |&fractions: &Fractions| {
            self.regulariser.probe(&[&places[..], &[node]].concat(), fractions, QUICK_BITS, |evaluator| {
                places
                    .iter()
                    .map(|&location| evaluator.values(&[node], &evaluator.constant(location))[0].to_f64())
                    .collect::<Vec<f64>>()
            })
        };
        CORNERS[..corners].iter().flat_map(at_corner).collect()
    }

    /// Records a node as a sum of terms, if it holds a large exponential. Its arguments have been visited.
    fn visit(&mut self, id: Id, is_generator: bool, is_in_divisor: bool) {
        let node = self.regulariser.graph[id].clone();
        self.graph().location = node.location;
        let name = if let Op::Call(row) = node.op { special::TABLE[row].name } else { "" };
        let outer = self.regulariser.graph.outer_arguments(id);
        let has_large = outer.iter().any(|argument| self.sums.contains_key(argument));
        let sum = match (&node.op, &outer[..]) {
            (_, &[x]) if ["exp", "sinh", "cosh"].contains(&name) && !has_large => {
                let samples = self.samples(x);
                // A generator that is tiny over the whole domain needs scaling as much as a huge one.
                let is_tiny = |corner: &[f64]| is_generator && corner.iter().all(|&x| x < -LARGE);
                // So does a divisor that is tiny anywhere.
                let is_large = |x: &f64| *x > LARGE || (name != "exp" || is_in_divisor) && *x < -LARGE;
                if !samples.iter().any(is_large) && !samples.chunks(PLACES as usize).any(is_tiny) {
                    return;
                }
                self.exponential(name, x)
            }
            (_, &[base, exponent]) if name == special::POWER && !has_large && !node.free.is_empty() => {
                let logarithm = self.regulariser.formula("a * ln(x)", &[base, exponent]);
                let samples = self.samples(logarithm);
                if !samples.iter().all(|x| x.is_finite()) || !samples.iter().any(|&x| x > LARGE) {
                    return;
                }
                self.exponential("exp", logarithm)
            }
            _ if !has_large => return,
            (Op::Add, &[a, b]) => [self.terms(a), self.terms(b)].concat(),
            (Op::Sub, &[a, b]) => [self.terms(a), negated(self.terms(b))].concat(),
            (Op::Neg, &[a]) => negated(self.terms(a)),
            (Op::Mul | Op::Square, _) => {
                self.product(&self.terms(outer[0]), &self.terms(outer[outer.len() - 1]))
            }
            (_, &[x]) if name == "ln" => vec![plain(self.logarithm(&self.terms(x)))],
            (Op::Div, &[a, b]) => self.quotient(&self.terms(a), &self.terms(b)),
            _ => {
                let mut arguments = node.arguments.clone();
                arguments.iter_mut().zip(&outer).for_each(|(argument, &old)| *argument = self.value(old));
                vec![plain(self.graph().make(node.op.clone(), &arguments))]
            }
        };
        if !has_large {
            self.atoms
                .insert(id, sum[0].exponent.iter().flat_map(|(&factor, &rest)| [factor, rest]).collect());
        }
        let sum = if sum.len() > MOST_TERMS { vec![plain(self.over(&sum, &Exponent::new()))] } else { sum };
        self.sums.insert(id, sum);
    }

    /// The terms of `exp`, `sinh` or `cosh` of `argument`.
    fn exponential(&mut self, name: &str, argument: Id) -> Vec<ExponentialTerm> {
        let one = self.graph().integer(1);
        let mut exponent = Exponent::new();
        let mut waiting = vec![(argument, Op::Add)];
        while let Some((id, sign)) = waiting.pop() {
            let node = self.regulariser.graph[id].clone();
            if matches!(node.op, Op::Add | Op::Sub)
                && self.regulariser.graph.has_parameters(&[id])
                && exponent.len() + waiting.len() < MOST_TERMS
            {
                let second_sign = if node.op == sign { Op::Add } else { Op::Sub };
                waiting.extend([(node.arguments[0], sign), (node.arguments[1], second_sign)]);
            } else {
                let [factor, rest] = self.factored(id, 0);
                exponent = self.combined(&exponent, sign, &Exponent::from([(factor, rest)]));
            }
        }
        let opposite = self.combined(&Exponent::new(), Op::Sub, &exponent);
        let term = |count: f64, exponent: Exponent| ExponentialTerm { count, factor: one, exponent };
        match name {
            "exp" => vec![term(1.0, exponent)],
            _ => vec![term(0.5, exponent), term(if name == "sinh" { -0.5 } else { 0.5 }, opposite)],
        }
    }

    /// A product, as its factors that depend on the parameters alone, and the others.
    fn factored(&mut self, id: Id, depth: usize) -> [Id; 2] {
        let node = self.regulariser.graph[id].clone();
        let one = self.graph().integer(1);
        match (&node.op, &node.arguments[..]) {
            _ if !self.regulariser.graph.has_parameters(&[id]) || depth == DEEPEST_PRODUCT => [one, id],
            (Op::Neg, &[a]) => {
                let [factor, rest] = self.factored(a, depth + 1);
                [factor, self.graph().make(Op::Neg, &[rest])]
            }
            (Op::Mul | Op::Div, &[a, b]) => {
                let (a, b) = (self.factored(a, depth + 1), self.factored(b, depth + 1));
                [0, 1].map(|part| self.graph().binary(node.op.clone(), a[part], b[part]))
            }
            _ if node.free.is_empty() => [id, one],
            _ => [one, id],
        }
    }

    /// The sum or the difference of two exponents.
    fn combined(&mut self, first: &Exponent, op: Op, second: &Exponent) -> Exponent {
        let mut result = first.clone();
        let zero = self.graph().integer(0);
        for (&factor, &rest) in second {
            let own = result.remove(&factor).unwrap_or(zero);
            let sum =
                if own == rest && op == Op::Sub { zero } else { self.graph().binary(op.clone(), own, rest) };
            if sum != zero {
                result.insert(factor, sum);
            }
        }
        result
    }

    fn node_of(&mut self, exponent: &Exponent) -> Id {
        let graph = self.graph();
        exponent.iter().fold(graph.integer(0), |sum, (&factor, &rest)| {
            let product = graph.binary(Op::Mul, factor, rest);
            graph.binary(Op::Add, sum, product)
        })
    }

    fn product(&mut self, first: &[ExponentialTerm], second: &[ExponentialTerm]) -> Vec<ExponentialTerm> {
        let pairs = first.iter().flat_map(|a| second.iter().map(move |b| (a, b)));
        let product = |(a, b): (&ExponentialTerm, &ExponentialTerm)| ExponentialTerm {
            count: a.count * b.count,
            factor: self.graph().binary(Op::Mul, a.factor, b.factor),
            exponent: self.combined(&a.exponent, Op::Add, &b.exponent),
        };
        pairs.map(product).collect()
    }

    fn quotient(
        &mut self,
        dividend: &[ExponentialTerm],
        divisor: &[ExponentialTerm],
    ) -> Vec<ExponentialTerm> {
        if let [only] = divisor {
            let divided = |term: &ExponentialTerm| ExponentialTerm {
                count: term.count / only.count,
                factor: self.graph().binary(Op::Div, term.factor, only.factor),
                exponent: self.combined(&term.exponent, Op::Sub, &only.exponent),
            };
            return dividend.iter().map(divided).collect();
        }
        let exponents: Vec<Exponent> = divisor.iter().map(|term| term.exponent.clone()).collect();
        vec![plain(self.by_largest(&exponents, &|this, largest| {
            let [a, b] = [dividend, divisor].map(|sum| this.over(sum, largest));
            this.graph().binary(Op::Div, a, b)
        }))]
    }

    fn logarithm(&mut self, sum: &[ExponentialTerm]) -> Id {
        let exponents: Vec<Exponent> = sum.iter().map(|term| term.exponent.clone()).collect();
        self.by_largest(&exponents, &|this, largest| {
            let arguments = [this.over(sum, largest), this.node_of(largest)];
            this.regulariser.formula("a + ln(x)", &arguments)
        })
    }

    /// A generator divided by the largest exponential that its terms reach at the sampled places.
    fn normalised(&mut self, sum: &[ExponentialTerm]) -> Id {
        let mut peaks = Vec::new();
        for term in sum {
            for location in self.places.clone().into_iter().step_by(QUARTER) {
                let at_place = |(&factor, &rest): (&Id, &Id)| {
                    (factor, self.graph().substitute(rest, &[(Graph::T, location)]))
                };
                peaks.push(term.exponent.iter().map(at_place).collect());
            }
        }
        self.by_largest(&peaks, &|this, largest| this.over(sum, largest))
    }

    /// A node that picks the largest exponent when it is evaluated, and gives what `build` makes of that one.
    ///
    /// Only exponents that are the largest at some sample take part.
    fn by_largest(&mut self, exponents: &[Exponent], build: &dyn Fn(&mut Self, &Exponent) -> Id) -> Id {
        let mut samples = Vec::new();
        for exponent in exponents {
            let node = self.node_of(exponent);
            samples.push(self.samples(node));
        }
        let largest_at = |sample: usize| {
            (0..exponents.len())
                .max_by(|&a, &b| samples[a][sample].total_cmp(&samples[b][sample]))
                .unwrap_or(0)
        };
        let magnitude = |sample: &usize| samples.iter().map(|own| own[*sample].abs()).fold(0.0, f64::max);
        // The number of candidates is limited, so the samples with the biggest exponents choose first.
        let mut order: Vec<usize> = (0..samples[0].len()).collect();
        order.sort_by(|a, b| magnitude(b).total_cmp(&magnitude(a)));
        let mut candidates: Vec<usize> = Vec::new();
        for sample in order {
            let largest = largest_at(sample);
            let is_covered = candidates
                .iter()
                .any(|&candidate| samples[candidate][sample] + NEARLY_LARGEST >= samples[largest][sample]);
            if !is_covered && candidates.len() < MOST_CANDIDATES && !candidates.contains(&largest) {
                candidates.push(largest);
            }
        }
        let candidates: Vec<&Exponent> = candidates.into_iter().map(|index| &exponents[index]).collect();
        self.tournament(&candidates, build)
    }

    /// Compares the best so far with each candidate in turn, as [`Op::Either`]s with `build` at their leaves.
    fn tournament(&mut self, candidates: &[&Exponent], build: &dyn Fn(&mut Self, &Exponent) -> Id) -> Id {
        // For each candidate, the result if it is the best before `next` is looked at.
        let mut results: Vec<Id> = candidates.iter().map(|candidate| build(self, candidate)).collect();
        for next in (1..candidates.len()).rev() {
            for best in 0..next {
                let lead = self.combined(candidates[best], Op::Sub, candidates[next]);
                let choice = [self.node_of(&lead), results[best], results[next]];
                results[best] = self.graph().make(Op::Either, &choice);
            }
        }
        results[0]
    }

    /// The node for `sum` divided by e^`divisor`.
    fn over(&mut self, sum: &[ExponentialTerm], divisor: &Exponent) -> Id {
        let mut total = self.graph().integer(0);
        for ExponentialTerm { count, factor, exponent } in sum {
            let exponent = self.combined(exponent, Op::Sub, divisor);
            let count = self.regulariser.graph.centre_of(&Ball::new(*count, QUICK_BITS));
            let arguments = [self.node_of(&exponent), total, count, *factor];
            let formula = if exponent.is_empty() { "a + b * c" } else { "a + b * c * exp(x)" };
            total = self.regulariser.formula(formula, &arguments);
        }
        total
    }

    fn value(&mut self, id: Id) -> Id {
        let Some(sum) = self.sums.get(&id).cloned() else { return id };
        let new = self.over(&sum, &Exponent::new());
        self.with_cancelled(id, new)
    }

    /// `new`, which stands for `old`, and has no value where a term that was cancelled from an exponent has none.
    ///
    /// Such a term is put back times zero. But that would make √p singular at p = 0, so a root leaves an obligation.
    fn with_cancelled(&mut self, old: Id, mut new: Id) -> Id {
        let [written, kept] = [old, new].map(|root| always_evaluated(&self.regulariser.graph, root));
        let atoms: BTreeSet<Id> =
            written.iter().filter_map(|id| self.atoms.get(id)).flatten().copied().collect();
        for atom in atoms {
            let parts = always_evaluated(&self.regulariser.graph, atom);
            let mut is_needed = false;
            for &part in parts.difference(&kept) {
                is_needed |= may_lack_value(&self.regulariser.graph, part)
                    && !self.regulariser.owe_constant_argument(part);
            }
            if is_needed {
                new = self.regulariser.formula("x + 0 * a", &[new, atom]);
            }
        }
        new
    }
}

/// The parts of a formula that lie in no branch of an `if`, and in no body with a variable of its own.
fn always_evaluated(graph: &Graph, root: Id) -> BTreeSet<Id> {
    graph.reach(&[root], |id| match graph[id].op {
        Op::If(_) => graph[id].arguments[..1].to_vec(),
        _ => graph.outer_arguments(id),
    })
}

/// Whether a node may have no value although those parts of it have.
fn may_lack_value(graph: &Graph, id: Id) -> bool {
    match graph[id].op {
        Op::Div => graph.exact(graph[id].arguments[1]).is_none_or(|divisor| divisor.is(0)),
        Op::Call(row) => !matches!(special::TABLE[row].kind, Kind::Primitive { domain: "", .. }),
        Op::If(_) | Op::Flow { .. } | Op::Derivative { .. } | Op::Integral { .. } => true,
        _ => false,
    }
}

fn plain(factor: Id) -> ExponentialTerm {
    ExponentialTerm { count: 1.0, factor, exponent: Exponent::new() }
}

fn negated(sum: Vec<ExponentialTerm>) -> Vec<ExponentialTerm> {
    sum.into_iter().map(|term| ExponentialTerm { count: -term.count, ..term }).collect()
}
