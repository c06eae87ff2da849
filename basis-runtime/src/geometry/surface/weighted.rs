//! Rational surfaces.

use alloc::vec::Vec;

use nalgebra::SVector;

use super::Surface;
use crate::basis::Error;
use crate::geometry::chain::{MOST_ORDER, Values};

impl<const D: usize> Surface<D> {
    /// Gives each of the `rows` × `columns` control points a weight.
    pub(crate) fn set_weights(&mut self, weights: &[f64], [rows, columns]: [usize; 2]) -> Result<(), Error> {
        Error::check_count("weights", rows * columns, weights.len())?;
        Error::check_finite("weight", weights)?;
        if let Some(index) = weights.iter().position(|&weight| weight < f64::MIN_POSITIVE) {
            return Err(Error::WeightNotPositive { index });
        }
        let mut bases = self.u.bases().iter().chain(self.v.bases());
        if !bases.all(|basis| basis.is_nonnegative() && basis.sum_to_one) {
            return Err(Error::Unsupported {
                reason: "a surface with weights needs bases that verify `nonnegative` and sum to 1",
            });
        }
        let width = self.v.extended_count();
        let source = |index: usize| {
            self.u.source(rows, index / width).0 * columns + self.v.source(columns, index % width).0
        };
        self.weights = Some((0..self.net.len()).map(|index| weights[source(index)]).collect());
        Ok(())
    }

    /// Differentiating numerator = denominator · surface by the product rule gives each order from the lower ones. Points
    /// are offsets from the one with the most influence, so that a small shape far away keeps its digits.
    pub(super) fn weighted_derivative(
        &self,
        weights: &[f64],
        orders: [usize; 2],
        u: f64,
        v: f64,
    ) -> SVector<f64, D> {
        if orders[0].max(orders[1]) > MOST_ORDER {
            return SVector::repeat(f64::NAN);
        }
        let (row, local_u) = self.u.locate(u);
        let (column, local_v) = self.v.locate(v);
        let across: Vec<Values> =
            (0..=orders[0]).map(|order| self.u.global_values(row, order, local_u)).collect();
        let along: Vec<Values> =
            (0..=orders[1]).map(|order| self.v.global_values(column, order, local_v)).collect();
        // The control points' positions in the net, with their weighted values in one derivative.
        let terms = |i: usize, j: usize| {
            let columns = self.v.used(column);
            let along = along[j];
            let width = self.v.extended_count();
            self.u.used(row).zip(across[i]).flat_map(move |(row, across)| {
                let indices = columns.clone().map(move |column| row * width + column);
                indices.zip(along).map(move |(index, along)| (index, across * along * weights[index]))
            })
        };
        let origin = self.net[terms(0, 0).max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(index, _)| index)];
        let pairs =
            |orders: [usize; 2]| (0..=orders[0]).flat_map(move |i| (0..=orders[1]).map(move |j| [i, j]));
        let at = |i: usize, j: usize| i * (orders[1] + 1) + j;
        let denominators: Vec<f64> =
            pairs(orders).map(|[i, j]| terms(i, j).map(|(_, value)| value).sum()).collect();
        let mut offsets: Vec<SVector<f64, D>> = Vec::new();
        for [i, j] in pairs(orders) {
            let numerator: SVector<f64, D> =
                terms(i, j).map(|(index, value)| (self.net[index] - origin) * value).sum();
            let known = |[k, l]: [usize; 2]| {
                offsets[at(i - k, j - l)] * (binomial(i, k) * binomial(j, l) * denominators[at(k, l)])
            };
            let from_lower_orders: SVector<f64, D> = pairs([i, j]).skip(1).map(known).sum();
            offsets.push((numerator - from_lower_orders) / denominators[0]);
        }
        offsets[offsets.len() - 1] + origin * f64::from(orders == [0, 0])
    }
}

fn binomial(n: usize, k: usize) -> f64 {
    (0..k).fold(1.0, |product, step| product * (n - step) as f64 / (step + 1) as f64)
}
