//! Samples over a grid of parameter values, turned into Chebyshev series and weighed against the budget.

use std::collections::BTreeMap;

use basis_runtime::__compiler::{BUDGET, least_size};
use basis_runtime::__v1::{Axis, Piece};

use super::chebyshev::transform;
use super::cost::power_weight;
use super::partition::Sample;
pub(super) use super::tuning::grid::{CONVERGED, PLANNED};
use crate::common::limits::Work;
use crate::compiled::table::positions;
use crate::number::Group;
use crate::number::pair::{Pair, add_product};
use crate::problem::Problem;
use crate::problem::promise::Promise;

/// The Chebyshev coefficients, in the parameters, of every power series of one cell.
pub(super) struct Grid {
    pub axes: Vec<Axis>,
    pub sections: Vec<Piece>,
    pub count: usize,
    /// `series[section][term]`: one row of functions for each power. The last axis counts fastest.
    pub series: Vec<Vec<Vec<Pair>>>,
    /// For each section and each order of derivative, the least M over the cell.
    sizes: Vec<[f64; 3]>,
    /// For each axis, whether the functions are polynomials along it, with a node for each term.
    is_exact: Vec<bool>,
    pub widening: f64,
}

impl Grid {
    pub(super) fn new(
        axes: &[Axis],
        (problem, promise): (&Problem, &Promise),
        sections: Vec<Piece>,
        mut samples: Vec<Sample>,
        work: &Work,
    ) -> Self {
        let is_exact: Vec<bool> =
            problem.parameters.iter().map(|parameter| parameter.degree.is_some()).collect();
        let (count, group) = (problem.functions.len(), &problem.group);
        let gather = |section: usize| {
            let mut rows: Vec<Vec<Pair>> =
                samples.iter_mut().map(|sample| std::mem::take(&mut sample[section])).collect();
            let length = rows.iter().map(Vec::len).max().unwrap_or(0);
            rows.iter_mut().for_each(|row| row.resize(length, [0.0; 2]));
            rows
        };
        let series = (0..sections.len()).map(gather).collect();
        let (sizes, widening) = (Vec::new(), promise.widening);
        let mut grid = Self {
            axes: axes.to_vec(),
            sections,
            count,
            series,
            sizes,
            is_exact: is_exact.clone(),
            widening,
        };
        // The sizes are read off between the two transforms: from series along the exact axes, which have too few
        // nodes to show the least size, and from samples along the others.
        (0..axes.len()).filter(|&axis| is_exact[axis]).for_each(|axis| grid.transform(axis, group, work));
        let sizes = [0, 1, 2].map(|order| grid.least_sizes(promise, order));
        grid.sizes = (0..grid.sections.len())
            .map(|section| sizes.each_ref().map(|sizes| promise.widening * sizes[section]))
            .collect();
        (0..axes.len()).filter(|&axis| !is_exact[axis]).for_each(|axis| grid.transform(axis, group, work));
        grid
    }

    /// How far apart two terms are that are neighbours along `axis`.
    fn stride(&self, axis: usize) -> usize {
        self.axes[axis + 1..].iter().map(|axis| axis.terms).product()
    }

    fn transform(&mut self, axis: usize, group: &Group, work: &Work) {
        let (terms, stride) = (self.axes[axis].terms, self.stride(axis));
        for rows in self.series.iter_mut().filter(|_| terms > 1) {
            work.spend(rows.len() * rows[0].len() * terms / 10 + 200 * terms);
            if group.axis() == Some(axis) {
                subtract_first(rows, terms, stride)
            } else {
                transform(rows, terms, stride)
            }
        }
    }

    /// The terms, in sets that differ only along the exact axes.
    pub(super) fn along_exact_axes(&self) -> Vec<Vec<usize>> {
        let mut sets: BTreeMap<Vec<usize>, Vec<usize>> = BTreeMap::new();
        for term in 0..self.series[0].len() {
            let others = positions(&self.axes, term)
                .into_iter()
                .zip(&self.is_exact)
                .map(|(position, &exact)| if exact { 0 } else { position });
            sets.entry(others.collect()).or_default().push(term);
        }
        sets.into_values().collect()
    }

    /// For each section the least, over the nodes, of a lower bound on M that holds along the exact axes.
    /// The other axes must still hold samples.
    fn least_sizes(&self, promise: &Promise, order: usize) -> Vec<f64> {
        let mut sizes = vec![f64::INFINITY; self.sections.len()];
        for terms in self.along_exact_axes() {
            let on_section = |(section, rows): (&Piece, &Vec<Vec<Pair>>)| {
                let least = |entry: usize| {
                    rows[terms[0]][entry][0].abs()
                        - terms[1..].iter().map(|&term| rows[term][entry][0].abs()).sum::<f64>()
                };
                let largest = (order * self.count..(order + 1) * self.count).map(least).fold(0.0, f64::max);
                largest * power_weight(order, order, section.scale)
            };
            let own: Vec<f64> = self.sections.iter().zip(&self.series).map(on_section).collect();
            let whole = own.iter().copied().fold(least_size(promise.domain, order), f64::max);
            for (section, size) in sizes.iter_mut().enumerate() {
                // An end gets a finite size even if it is singular and nothing is promised there, so that its stored
                // values are still fitted.
                let is_end = section == 0 || section + 1 == own.len();
                let piece = if is_end {
                    promise.domain
                } else {
                    [self.sections[section].from, self.sections[section + 1].from]
                };
                *size = size.min(promise.size(order, piece, [whole, own[section]]));
            }
        }
        sizes
    }

    /// The cost of a coefficient of size 1, for each power of one section.
    pub(super) fn weights(&self, section: usize, weight: fn(usize, usize, f64) -> f64) -> Vec<f64> {
        let is_end = section == 0 || section + 1 == self.sections.len();
        let cost = |k: usize, order: usize| {
            let weight = if is_end {
                power_weight(k, order, 1.0) * f64::from(k == order)
            } else {
                weight(k, order, self.sections[section].scale)
            };
            weight / (BUDGET[order] * f64::EPSILON * self.sizes[section][order])
        };
        (0..self.series[section][0].len() / self.count)
            .map(|k| (0..3).map(|order| cost(k, order)).fold(0.0, f64::max))
            .collect()
    }

    /// For each term, its greatest cost in any section and function.
    pub(super) fn costs(&self) -> Vec<f64> {
        let mut costs = vec![0.0; self.series[0].len()];
        for (section, terms) in self.series.iter().enumerate() {
            let weights = self.weights(section, power_weight);
            for (cost, row) in costs.iter_mut().zip(terms) {
                for function in 0..self.count {
                    let (mut sum, mut k) = (0.0, 0);
                    while k < weights.len() {
                        let term = weights[k] * row[k * self.count + function][0];
                        sum += if term < 0.0 { -term } else { term };
                        k += 1;
                    }
                    *cost = sum.max(*cost);
                }
            }
        }
        costs
    }

    /// The cost of each degree along `axis`: the terms' costs, summed over the other axes.
    pub(super) fn profile(&self, costs: &[f64], axis: usize) -> Vec<f64> {
        let (terms, stride) = (self.axes[axis].terms, self.stride(axis));
        let mut profile = vec![0.0; terms];
        costs.iter().enumerate().for_each(|(term, cost)| profile[term / stride % terms] += cost);
        profile
    }
}

/// Turns samples at a group's centre, and at the upper end of each member in turn, into its slices.
fn subtract_first(rows: &mut [Vec<Pair>], count: usize, stride: usize) {
    for index in (0..rows.len()).filter(|index| !(index / stride).is_multiple_of(count)) {
        let (before, rest) = rows.split_at_mut(index);
        let centre = &before[index - index / stride % count * stride];
        rest[0]
            .iter_mut()
            .zip(centre)
            .for_each(|(own, &centre)| *own = add_product(*own, centre, [-1.0, 0.0]));
    }
}

/// The number of terms that a series needs, from how its `profile` falls. It is the profile's length or
/// less if the series has converged.
pub(super) fn terms_needed(profile: &[f64], goal: f64) -> usize {
    let tail = |from: usize| profile[from..].iter().sum::<f64>();
    let count = profile.len();
    let last = tail(count - 2);
    if last <= goal {
        return (0..=count - 2).find(|&from| tail(from) <= goal).unwrap_or(count - 2) + 2;
    }
    // Assume that the terms go on falling at the rate of the profile's second half.
    let step = count / 2 - 1;
    let fall_per_term = libm::log(tail(count - 2 - step) / last) / step as f64;
    let more = (libm::log(last / goal) / fall_per_term).ceil().max(1.0);
    count.saturating_add(more as usize)
}
