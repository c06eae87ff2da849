//! What the recurrence needs to know of one span's basis, on a span of length 1.
//!
//! Level 0 is the basis B₀ … Bₙ. Where a level's functions Cⱼ sum to 1, the slopes of their tails, (Cⱼ₊₁ + Cⱼ₊₂ + …)′,
//! are a basis of the derivatives, with one function fewer and an area of 1 each. Scaled to sum to 1 again, they are the
//! next level, and the scales are their areas. The last level is the first that cannot be scaled so.

mod invariant;

use alloc::{vec, vec::Vec};

use crate::basis::Functions;
use crate::geometry::chain::Values;
use crate::geometry::represent::sample_places;
use crate::kernel::banded::Equations;

/// Enough places to average the rounding of a basis's values away.
const SAMPLES: usize = 40;
/// The usual error of a basis's values and first two derivatives, relative to the largest.
const ROUNDING: f64 = 2.0 * f64::EPSILON;
/// A number is taken to be zero within this many times its usual error, which covers the proved bounds.
const CLEARANCE: f64 = 64.0;

/// How nearly a level's functions must sum to 1. A space that only just fails to is as good as one that does.
///
/// This is about ten times the rounding seen in hyperbolic spaces of up to 11 functions, which triples with each level.
fn unity_tolerance(level: usize) -> f64 {
    (5e-14 * libm::pow(3.0, level as f64)).min(1e-10)
}

/// A number, and about how far off it may be.
#[derive(Clone, Copy, Default)]
struct Estimate {
    value: f64,
    error: f64,
}

/// For each order m, the derivatives at one end of the m + 1 functions nearest to it. The others vanish there.
///
/// Functions are counted, and derivatives taken, away from that end, so that both ends are treated alike.
type Jets = Vec<Vec<Estimate>>;

/// One basis's derivatives at its ends, and its areas at each level.
#[derive(Clone)]
pub(super) struct Derived {
    /// The number of functions at level 0.
    pub count: usize,
    /// The number of levels that sum to 1.
    pub depth: usize,
    /// From level 1 on, for the levels that sum to 1.
    areas: Vec<Vec<f64>>,
    /// At the start and the end, up to the order to which the basis vanishes as a Bernstein basis does.
    jets: [Jets; 2],
}

/// The basis's values at one place, and the slopes of its tails.
struct Sample {
    values: Values,
    slopes: Values,
}

impl Derived {
    pub fn new(basis: &Functions) -> Self {
        let count = basis.count();
        let mut derived = Self {
            count,
            depth: 0,
            areas: Vec::new(),
            jets: [0, 1].map(|side| jets_from_table(basis, side)),
        };
        if !basis.sum_to_one {
            return derived;
        }
        let samples: Vec<Sample> =
            sample_places(basis, SAMPLES).into_iter().map(|t| sample(basis, t)).collect();
        let interpolates_ends = derived.jets.iter().all(|jets| !jets.is_empty());
        if let Some(ratios) = interpolates_ends.then(|| invariant::Ratios::find(basis, &samples)).flatten() {
            derived.jets = [ratios.jets(), ratios.mirrored().jets()];
            derived.areas = ratios.areas();
        } else {
            let rows = samples.iter().map(|sample| sample.slopes[..count - 1].iter().copied().enumerate());
            derived.areas.extend(scales_to_one(1, count - 1, rows));
        }
        derived.depth = 1 + derived.areas.len();
        derived
    }

    /// The greatest smoothness that the basis allows at its start (`side` 0) or end.
    pub fn most_smoothness(&self, side: usize) -> i32 {
        self.jets[side].len() as i32 - 1
    }

    /// The area of a function, at a level from 1 on. Those of the last level are left at 1.
    pub fn area(&self, level: usize, function: usize) -> f64 {
        self.areas.get(level - 1).map_or(1.0, |areas| areas[function])
    }

    /// A level's derivatives of `order` at one end. As in [`Jets`], functions are counted and derivatives taken away
    /// from that end.
    pub fn jet(&self, side: usize, level: usize, order: usize) -> Values {
        let mut jet = Values::default();
        jet.iter_mut()
            .zip(&self.jets[side][level + order])
            .for_each(|(value, estimate)| *value = estimate.value);
        for next in 1..=level {
            let mut tail = 0.0;
            for function in (0..=level + order - next + 1).rev() {
                let from_start =
                    if side == 0 { Some(function) } else { (self.count - next).checked_sub(1 + function) };
                let area = from_start.filter(|_| tail != 0.0).map_or(0.0, |index| self.area(next, index));
                (jet[function], tail) = (area * tail, tail + jet[function]);
            }
        }
        jet
    }

    /// Whether every level sums to 1, which makes the functions polynomials and the recurrence all that is needed.
    pub fn is_polynomial(&self) -> bool {
        self.depth == self.count
    }

    /// A copy with every number moved at random by about its likely error. `state` is the random generator's.
    pub fn perturbed(&self, state: &mut u64) -> Self {
        let mut noise = || {
            // Knuth's linear congruential generator, scaled to lie between −2 and 2.
            *state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            (*state >> 32) as f64 / f64::from(1_u32 << 30) - 2.0
        };
        let mut copy = self.clone();
        for estimate in copy.jets.iter_mut().flatten().flatten() {
            estimate.value += estimate.error * noise();
        }
        for area in copy.areas.iter_mut().flatten() {
            *area += f64::EPSILON * noise();
        }
        copy
    }
}

fn sample(basis: &Functions, t: f64) -> Sample {
    let [start, end] = basis.domain();
    let count = basis.count();
    let derivatives = basis.padded(1, t);
    let mut slopes = Values::default();
    for (function, slope) in slopes[..count - 1].iter_mut().enumerate() {
        // The derivatives sum to 0, so the tail's sum is minus the head's. The one with fewer terms is added up.
        let (head, tail) = derivatives[..count].split_at(function + 1);
        *slope = (end - start)
            * if head.len() < tail.len() { -head.iter().sum::<f64>() } else { tail.iter().sum() };
    }
    Sample { values: basis.padded(0, t), slopes }
}

/// The scales with which a level's `count` functions sum to 1 in each of `rows`, if there are any.
fn scales_to_one<R: Iterator<Item = (usize, f64)> + Clone>(
    level: usize,
    count: usize,
    rows: impl Iterator<Item = R> + Clone,
) -> Option<Vec<f64>> {
    let mut equations = Equations::new(count, 1, false);
    rows.clone().for_each(|row| equations.push(row, &[1.0]));
    let scales = equations.solve()?;
    let sums_to_one = |row: R| {
        (row.map(|(index, value)| scales[index] * value).sum::<f64>() - 1.0).abs() <= unity_tolerance(level)
    };
    rows.clone().all(sums_to_one).then_some(scales)
}

/// Above order 2 these come from differentiating the table, which loses two or three digits with each order.
fn jets_from_table(basis: &Functions, side: usize) -> Jets {
    let (ends, count) = (basis.domain(), basis.count());
    let step = if side == 0 { ends[1] - ends[0] } else { ends[0] - ends[1] };
    let inward = |order: usize, t: f64| {
        let factor: f64 = vec![step; order].iter().product();
        let mut jet = basis.padded(order, t).map(|value| value * factor);
        if side == 1 {
            jet[..count].reverse();
        }
        jet
    };
    let jet = |order: usize| {
        let stored = order.min(2);
        let beyond = order.saturating_sub(2);
        let places = [ends[0], f64::midpoint(ends[0], ends[1]), ends[1]];
        let size =
            places.into_iter().flat_map(|t| inward(stored, t)).fold(1.0, |most, value| value.abs().max(most));
        let growth = basis.amplification(side, beyond) * libm::pow(step.abs(), beyond as f64);
        // An end value that is 0 or 1 is exactly so.
        let error = if order == 0 { 0.0 } else { ROUNDING * size * growth };
        let jet = inward(order, ends[side]);
        let is_zero = |value: &f64| value.abs() <= CLEARANCE * error;
        let is_bernstein = !is_zero(&jet[order]) && jet[order + 1..].iter().all(is_zero);
        is_bernstein.then(|| jet[..=order].iter().map(|&value| Estimate { value, error }).collect())
    };
    (0..count).map_while(jet).collect()
}
