//! Samples over a grid of parameter values, turned into Chebyshev series and weighed against the budget.

use basis_core::__v1::{Axis, Piece};

use super::chebyshev::transform;
use super::partition::Sample;
use super::rough::power_weight;
use crate::limits::Work;
use crate::number::pair::Pair;
use crate::table::positions;
use basis_core::__compiler::{BUDGET, least_size};

/// The Chebyshev coefficients, in the parameters, of every power series of one cell.
pub(super) struct Grid {
    pub axes: Vec<Axis>,
    pub spans: Vec<Piece>,
    pub count: usize,
    /// `series[span][term]`: one row of functions for each power. The last axis counts fastest.
    pub series: Vec<Vec<Vec<Pair>>>,
    /// For each order of derivative, the least M over the cell.
    pub sizes: [f64; 3],
}

impl Grid {
    /// `is_exact` tells the axes along which the functions are polynomials, with a node for each term.
    pub(super) fn new(
        axes: &[Axis],
        is_exact: &[bool],
        spans: Vec<Piece>,
        count: usize,
        mut samples: Vec<Sample>,
        work: &Work,
    ) -> Self {
        let gather = |span: usize| {
            let mut rows: Vec<Vec<Pair>> =
                samples.iter_mut().map(|sample| std::mem::take(&mut sample[span])).collect();
            let length = rows.iter().map(Vec::len).max().unwrap_or(0);
            rows.iter_mut().for_each(|row| row.resize(length, [0.0; 2]));
            rows
        };
        let series = (0..spans.len()).map(gather).collect();
        let mut grid = Self { axes: axes.to_vec(), spans, count, series, sizes: [1.0; 3] };
        (0..axes.len()).filter(|&axis| is_exact[axis]).for_each(|axis| grid.transform(axis, work));
        grid.sizes = std::array::from_fn(|order| grid.least_size(is_exact, order));
        (0..axes.len()).filter(|&axis| !is_exact[axis]).for_each(|axis| grid.transform(axis, work));
        grid
    }

    fn transform(&mut self, axis: usize, work: &Work) {
        let (terms, stride) =
            (self.axes[axis].terms, self.axes[axis + 1..].iter().map(|axis| axis.terms).product());
        for rows in self.series.iter_mut().filter(|_| terms > 1) {
            work.spend(rows.len() * rows[0].len() * terms / 10 + 200 * terms);
            transform(rows, terms, stride);
        }
    }

    /// The least, over the nodes, of a lower bound on M that holds along the exact axes.
    fn least_size(&self, is_exact: &[bool], order: usize) -> f64 {
        let mut groups: std::collections::BTreeMap<Vec<usize>, Vec<usize>> =
            std::collections::BTreeMap::new();
        for term in 0..self.series[0].len() {
            let node = positions(&self.axes, term)
                .into_iter()
                .zip(is_exact)
                .map(|(position, &exact)| if exact { 0 } else { position });
            groups.entry(node.collect()).or_default().push(term);
        }
        let size = |terms: &Vec<usize>| {
            let mut size = least_size([self.spans[0].from, self.spans[self.spans.len() - 1].from], order);
            for (span, rows) in self.spans.iter().zip(&self.series) {
                let least = |entry: usize| {
                    rows[terms[0]][entry][0].abs()
                        - terms[1..].iter().map(|&term| rows[term][entry][0].abs()).sum::<f64>()
                };
                let largest = (order * self.count..(order + 1) * self.count).map(least).fold(0.0, f64::max);
                size = size.max(largest * power_weight(order, order, span.scale));
            }
            size
        };
        groups.values().map(size).fold(f64::INFINITY, f64::min)
    }

    /// The share of the budget that a coefficient of size 1 takes, for each power of one span.
    pub(super) fn weights(&self, span: usize, weight: fn(usize, usize, f64) -> f64) -> Vec<f64> {
        let is_end = span == 0 || span + 1 == self.spans.len();
        let share = |k: usize, order: usize| {
            let weight = if is_end {
                power_weight(k, order, 1.0) * f64::from(k == order)
            } else {
                weight(k, order, self.spans[span].scale)
            };
            weight / (BUDGET[order] * f64::EPSILON * self.sizes[order])
        };
        (0..self.series[span][0].len() / self.count)
            .map(|k| (0..3).map(|order| share(k, order)).fold(0.0, f64::max))
            .collect()
    }

    /// For each term, the greatest share of the budget that its size makes up in any polynomial.
    pub(super) fn loads(&self) -> Vec<f64> {
        let mut loads = vec![0.0; self.series[0].len()];
        for (span, terms) in self.series.iter().enumerate() {
            let weights = self.weights(span, power_weight);
            for (load, row) in loads.iter_mut().zip(terms) {
                for function in 0..self.count {
                    let (mut sum, mut k) = (0.0, 0);
                    while k < weights.len() {
                        let term = weights[k] * row[k * self.count + function][0];
                        sum += if term < 0.0 { -term } else { term };
                        k += 1;
                    }
                    *load = sum.max(*load);
                }
            }
        }
        loads
    }

    /// The loads summed over all axes but one.
    pub(super) fn profile(&self, loads: &[f64], axis: usize) -> Vec<f64> {
        let (terms, stride) =
            (self.axes[axis].terms, self.axes[axis + 1..].iter().map(|axis| axis.terms).product::<usize>());
        let mut profile = vec![0.0; terms];
        loads.iter().enumerate().for_each(|(term, load)| profile[term / stride % terms] += load);
        profile
    }
}

/// What the last two terms of a series may amount to, as a share of the budget. The terms left out
/// are smaller still. A plan aims lower, so that a small misjudgement does not cost a second grid.
pub(super) const CONVERGED: f64 = 0.2;
pub(super) const PLANNED: f64 = 0.004;

/// The number of terms that a series needs, from how its `profile` falls. It is the profile's length or
/// less if the series has converged.
pub(super) fn terms_needed(profile: &[f64], goal: f64) -> usize {
    let tail = |from: usize| profile[from..].iter().sum::<f64>();
    let (count, last) = (profile.len(), tail(profile.len() - 2));
    if last <= goal {
        return (0..=count - 2).find(|&from| tail(from) <= goal).unwrap_or(count - 2) + 2;
    }
    let step = count / 2 - 1;
    let fall = libm::log(tail(count - 2 - step) / last) / step as f64;
    count.saturating_add((libm::log(last / goal) / fall).ceil().max(1.0) as usize)
}
