//! Adds up products of terms, each in the cheapest arithmetic that is exact enough for its size.
//!
//! Terms fall off quickly with their degree. So of the products that matter at all, most can be formed in
//! `f64`, most others in pairs, and only the first few need balls.

use std::cell::RefMut;

use super::series::{Coefficient, Series};
use super::{Space, sliver_power};
use crate::number::ball::BallSum;
use crate::number::pair::{self, Pair, UNIT, abs};
use crate::number::{Ball, Number, SLACK, TINY};

/// Products up to these multiples of the allowed error may be formed in `f64`, and in pairs. Each is a few digits
/// short of what that arithmetic holds. Rounding is counted in any case, so no bound rests on them.
const PLAIN_RANGE: f64 = 1e14;
const PAIR_RANGE: f64 = 1e29;

/// How many products of each kind cost one unit of work, and how many keys can be passed over for one.
const PLAIN_PER_UNIT: usize = 24;
const PAIRS_PER_UNIT: usize = 6;
const KEYS_PER_UNIT: usize = 32;

/// A sum for each key in each arithmetic. All are zero between operations.
pub(super) struct Scratch {
    plain: Vec<f64>,
    pairs: Vec<Pair>,
    balls: Vec<Option<Box<BallSum>>>,
}

impl Scratch {
    pub(super) fn new(keys: usize) -> Self {
        Self { plain: vec![0.0; keys], pairs: vec![[0.0; 2]; keys], balls: (0..keys).map(|_| None).collect() }
    }
}

pub(super) struct Accumulator<'s> {
    space: &'s Space,
    scratch: RefMut<'s, Scratch>,
    ball_bits: u32,
    /// The result's error is a multiple of this power of the degenerate variable.
    depth: i32,
    /// Keys below this have a lower power of that variable than `depth`. An error there is multiplied by
    /// [`Self::weight`], which is huge, so their products are formed in balls.
    delicate_keys: usize,
    /// What the whole operation may lose, and one row of it.
    allowed: f64,
    negligible: f64,
    /// No key from here on is in use.
    pub end: usize,
    pub error: f64,
    /// What the bound on rounding is made from.
    rows: f64,
    plain_size: f64,
    pair_size: f64,
    /// What the work is counted from.
    plain_products: usize,
    pair_products: usize,
    other_work: usize,
}

impl<'s> Accumulator<'s> {
    /// For about `rows` calls of [`Self::add_row`], which together may lose about `allowed`.
    pub(super) fn new(space: &'s Space, ball_bits: u32, depth: i32, allowed: f64, rows: usize) -> Self {
        Self {
            space,
            scratch: space.scratch.borrow_mut(),
            ball_bits,
            depth,
            delicate_keys: depth as usize * space.layer(),
            allowed,
            negligible: allowed / (rows + 1) as f64,
            end: 0,
            error: 0.0,
            rows: 0.0,
            plain_size: 0.0,
            pair_size: 0.0,
            plain_products: 0,
            pair_products: 0,
            other_work: 16,
        }
    }

    /// How many times an error at `key` counts.
    fn weight(&self, key: usize) -> f64 {
        if key < self.delicate_keys {
            sliver_power((key / self.space.layer()) as i32 - self.depth)
        } else {
            1.0
        }
    }

    /// Adds the product of two series, with its keys raised by `offset`.
    pub(super) fn add_product(&mut self, a: &Series, b: &Series, offset: usize) {
        let (short, long) = if a.terms.len() < b.terms.len() { (a, b) } else { (b, a) };
        for term in &short.terms[..] {
            if offset >= self.delicate_keys && term.rest * long.norm <= self.negligible {
                self.error += term.rest * long.norm;
                break;
            }
            self.add_row(term, long, offset);
        }
    }

    /// Adds one term times a series. These are the compiler's hottest loops.
    pub(super) fn add_row(&mut self, a: &Coefficient, series: &Series, offset: usize) {
        let base = a.key + offset;
        let delicate_keys = self.delicate_keys;
        let size = a.size;
        let Scratch { plain, pairs, balls } = &mut *self.scratch;
        let (terms, plain, pairs) = (&series.terms[..], &mut plain[..], &mut pairs[..]);
        let count = terms.len();

        // In balls: the largest products, and all those at delicate keys.
        let mut index = 0;
        let mut first_cheap = 0;
        while first_cheap < count && size * terms[first_cheap].rest > PAIR_RANGE * self.allowed {
            first_cheap += 1;
        }
        while index < first_cheap || index < count && base < delicate_keys {
            let b = &terms[index];
            if index < first_cheap || base + b.key < delicate_keys {
                let (a, b_ball) = (a.ball(self.ball_bits), b.ball(self.ball_bits));
                let sum = balls[base + b.key].get_or_insert_with(|| Box::new(BallSum::new(self.ball_bits)));
                Ball::add_product(sum, a, b_ball);
                self.other_work += 2;
            }
            index += 1;
        }

        // In pairs: those that are still too large for `f64`.
        index = first_cheap;
        let largest_plain = PLAIN_RANGE * self.negligible / size;
        let mut pair_size = 0.0;
        while index < count && terms[index].rest > largest_plain {
            let b = &terms[index];
            if base + b.key >= delicate_keys {
                let sum = pair::add_product(pairs[base + b.key], a.value, b.value);
                pairs[base + b.key] = sum;
                pair_size += abs(sum[0]) + size * b.size;
            }
            index += 1;
        }
        self.pair_size += pair_size;
        self.pair_products += index - first_cheap;

        // In `f64`: the others, until what is left is negligible and becomes error.
        let first_plain = index;
        let smallest = self.negligible / size;
        let factor = a.value[0];
        while index < count && terms[index].rest > smallest {
            let b = &terms[index];
            if base + b.key >= delicate_keys {
                plain[base + b.key] += factor * b.value[0];
            }
            index += 1;
        }
        if first_plain < count {
            self.plain_size += size * terms[first_plain].rest;
        }
        if index < count {
            self.error += size * terms[index].rest;
        }
        self.plain_products += index - first_plain + 8;
        self.rows += 1.0;
        let end =
            if base < delicate_keys { series.end } else { terms[..index].last().map_or(0, |term| term.end) };
        if base + end > self.end {
            self.end = base + end;
        }
    }

    /// The first key in use from `key` on.
    pub(super) fn next_key(&self, mut key: usize) -> Option<usize> {
        let Scratch { plain, pairs, balls } = &*self.scratch;
        let (plain, pairs, balls) = (&plain[..], &pairs[..], &balls[..]);
        while key < self.end {
            if plain[key] != 0.0 || pairs[key][0] != 0.0 || balls[key].is_some() {
                return Some(key);
            }
            key += 1;
        }
        None
    }

    /// Takes the sum at `key` out.
    pub(super) fn take(&mut self, key: usize) -> Coefficient {
        let Scratch { plain, pairs, balls } = &mut *self.scratch;
        let (plain, pairs, balls) = (&mut plain[..], &mut pairs[..], &mut balls[..]);
        let value = pair::exact_sum(pairs[key][0], pairs[key][1] + plain[key]);
        (plain[key], pairs[key]) = (0.0, [0.0; 2]);
        self.other_work += 1;
        let Some(sum) = balls[key].take() else { return Coefficient::from_pair(key, value) };
        let mut ball = Ball::total(*sum);
        if value[0] != 0.0 {
            ball = ball.add(&Ball::from_pair(value, self.ball_bits));
        }
        self.other_work += 6;
        self.error += ball.radius() * self.weight(key);
        Coefficient::from_ball(key, &ball)
    }

    /// Whether a term must be kept: it is within the degrees, and not negligible.
    pub(super) fn matters(&self, term: &Coefficient) -> bool {
        self.space.excess[..][term.key].is_none() && term.size * self.weight(term.key) > self.negligible
    }

    /// Counts a term as error. Beyond a variable's degree, it also counts against that variable.
    pub(super) fn discard(&mut self, term: &Coefficient, scale: f64) {
        let size = term.size * self.weight(term.key);
        self.error += size;
        if let Some(variable) = self.space.excess[..][term.key].filter(|_| size > self.allowed) {
            let fraction = &mut self.space.truncated.borrow_mut()[usize::from(variable)];
            *fraction = fraction.max(size / scale);
        }
    }

    /// The terms that matter, and a bound on all that was lost. `scale` is the size of what was added up.
    pub(super) fn finish(mut self, scale: f64) -> (Vec<Coefficient>, f64) {
        let (mut terms, mut from) = (Vec::new(), 0);
        while let Some(key) = self.next_key(from) {
            let term = self.take(key);
            if self.matters(&term) {
                terms.push(term);
            } else {
                self.discard(&term, scale);
            }
            from = key + 1;
        }
        let products = self.plain_products / PLAIN_PER_UNIT + self.pair_products / PAIRS_PER_UNIT;
        self.space.work.spend(products + self.other_work + self.end / KEYS_PER_UNIT);
        // A key gets one product from each row at most, and each product has three roundings of its own.
        let plain_rounding = (self.rows + 5.0) * UNIT * self.plain_size;
        (terms, (self.error + plain_rounding + pair::ROUNDING * self.pair_size) * SLACK + TINY)
    }
}
