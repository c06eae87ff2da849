//! Polynomials on [−1, 1]ⁿ with a bound on their distance from a function: what proofs are made on.
//!
//! Once the cancellation of solving is over, pairs of `f64` are precise enough. Nearly every step is
//! then a change of basis along one axis, which a [`Matrix`] describes.

mod group;
mod matrix;

use super::pair::{self, Pair, UNIT, abs};
use super::{Ball, Model, Number, SLACK, TINY};
use crate::common::limits::Work;
pub(crate) use group::Group;
pub(crate) use matrix::Matrix;

/// A product may be formed in `f64` up to this multiple of its term's fraction of the allowed error. It is two digits
/// short of what `f64` holds. Rounding is counted in any case, so no bound rests on it.
const PLAIN_RANGE: f64 = 1e14;

#[derive(Clone, Debug)]
pub(crate) struct Polynomial {
    /// The number of basis functions along each axis. None of them may exceed 1 in size.
    shape: Vec<usize>,
    /// Each coefficient with its place in the grid, in which the first axis counts fastest.
    terms: Vec<(usize, Pair)>,
    pub error: f64,
}

impl Polynomial {
    pub(crate) fn constant(axes: usize, ball: &Ball) -> Self {
        let error = (ball.radius() + pair::ROUNDING * ball.magnitude()) * SLACK;
        let terms = if ball.is_known() { vec![(0, ball.to_pair())] } else { Vec::new() };
        Self { shape: vec![1; axes], terms, error }
    }

    /// A model's variables become the first of the `axes`.
    pub(crate) fn of_model(axes: usize, model: &Model) -> Self {
        let (mut shape, terms, error) = model.grid();
        shape.resize(axes, 1);
        Self { shape, terms, error }
    }

    /// From the coefficients of the powers of the last variable.
    pub(crate) fn in_last_axis(axes: usize, powers: &[Pair]) -> Self {
        let terms: Vec<_> = powers.iter().copied().enumerate().filter(|(_, value)| value[0] != 0.0).collect();
        let mut shape = vec![1; axes];
        shape[axes - 1] = terms.last().map_or(1, |(power, _)| power + 1);
        Self { shape, terms, error: 0.0 }
    }

    /// Polynomials that are constant along the last axis, as the coefficients of its powers.
    pub(crate) fn stack(rows: &[Self]) -> Self {
        let mut shape = Self::common_shape(rows.iter());
        let stride = shape.iter().product::<usize>();
        let mut terms = Vec::new();
        for (power, row) in rows.iter().enumerate() {
            let start = terms.len();
            terms.extend(row.reshaped(&shape).terms);
            terms[start..].iter_mut().for_each(|(location, _)| *location += power * stride);
        }
        shape.pop();
        shape.push(rows.len());
        Self { shape, terms, error: rows.iter().map(|row| row.error).sum::<f64>() * SLACK }
    }

    fn common_shape<'p>(parts: impl Iterator<Item = &'p Self>) -> Vec<usize> {
        let longer = |a: Vec<usize>, b: Vec<usize>| a.into_iter().zip(b).map(|(a, b)| a.max(b)).collect();
        parts.map(|part| part.shape.clone()).reduce(longer).unwrap_or_default()
    }

    /// From every coefficient of a grid, in which the first axis counts fastest.
    pub(crate) fn from_grid(shape: Vec<usize>, coefficients: impl IntoIterator<Item = f64>) -> Self {
        let nonzero = coefficients.into_iter().enumerate().filter(|(_, value)| *value != 0.0);
        Self { shape, terms: nonzero.map(|(location, value)| (location, [value, 0.0])).collect(), error: 0.0 }
    }

    pub(crate) fn shape(&self) -> &[usize] {
        &self.shape
    }

    /// Whether it holds `exact`, to within its error, where its variables have these values.
    #[cfg(test)]
    pub(crate) fn encloses(&self, variables: &[f64], exact: &Ball) -> bool {
        let term = |&(location, [high, low]): &(usize, Pair)| {
            let times_power = |term: Ball, (axis, &x): (usize, &f64)| {
                (0..location / self.stride(axis) % self.shape[axis]).fold(term, |term, _| term.times(x))
            };
            variables.iter().enumerate().fold(exact.like(high).add(&exact.like(low)), times_power)
        };
        let distance = self.terms.iter().map(term).fold(exact.neg(), |sum, term| sum.add(&term));
        self.error.is_finite() && distance.to_f64().abs() <= self.error + distance.radius()
    }

    fn stride(&self, axis: usize) -> usize {
        self.shape[..axis].iter().product()
    }

    /// Every coefficient, rounded, in the order of [`Self::from_grid`].
    pub(crate) fn grid(&self) -> Vec<f64> {
        let mut grid = vec![0.0; self.stride(self.shape.len())];
        self.terms.iter().for_each(|&(location, value)| grid[location] = value[0]);
        grid
    }

    /// Of the places whose variables are all among `points`, the one that `rank` puts lowest, and the value there.
    pub(crate) fn extreme_on(&self, points: &[f64], rank: fn(f64) -> f64, work: &Work) -> (Vec<f64>, f64) {
        let moving = |axis: usize| if self.shape[axis] > 1 { points } else { &[0.0] };
        let axes = 0..self.shape.len();
        let values =
            axes.clone().fold(self.clone(), |values, axis| values.at(axis, moving(axis), self.error, work));
        let entries = values.grid().into_iter().enumerate();
        let (location, value) = entries.min_by(|a, b| rank(a.1).total_cmp(&rank(b.1))).unwrap_or_default();
        let variable = |axis: usize| moving(axis)[location / values.stride(axis) % values.shape[axis]];
        (axes.map(variable).collect(), value)
    }

    /// The sum of the coefficients' sizes, which bounds the polynomial.
    pub(crate) fn norm(&self) -> f64 {
        let mut norm = 0.0;
        for (_, value) in &self.terms[..] {
            norm += abs(value[0]);
        }
        norm * SLACK
    }

    /// For each power along `axis`: its constant coefficient, and the sum of the sizes of its others.
    pub(crate) fn spread(&self, axis: usize) -> Vec<(f64, f64)> {
        let (stride, count) = (self.stride(axis), self.shape[axis]);
        let mut spread = vec![(0.0, 0.0); count];
        let entries = &mut spread[..];
        for &(location, value) in &self.terms[..] {
            let power = location / stride % count;
            if location == power * stride {
                entries[power].0 = value[0];
                entries[power].1 += abs(value[1]) * SLACK;
            } else {
                entries[power].1 += abs(value[0]) * SLACK;
            }
        }
        spread
    }

    /// A lower bound on a polynomial in powers, from the sizes of its terms. It leaves out `error`.
    pub(crate) fn least(&self) -> f64 {
        let constant =
            self.terms.iter().find(|(location, _)| *location == 0).map_or(0.0, |(_, value)| value[0]);
        constant + abs(constant) - self.norm()
    }

    /// The polynomial without its smallest terms, which add at most `allowed` to its error.
    pub(crate) fn pruned(&self, allowed: f64) -> Self {
        let negligible = allowed / self.terms.len().max(1) as f64;
        let mut error = self.error;
        let mut kept = Vec::with_capacity(self.terms.len());
        for &(location, value) in &self.terms[..] {
            if abs(value[0]) > negligible {
                kept.push((location, value));
            } else {
                error += abs(value[0]) * SLACK;
            }
        }
        let pruned = Self { shape: self.shape.clone(), terms: kept, error };
        let used =
            |axis: usize| pruned.spread(axis).iter().rposition(|&sizes| sizes != (0.0, 0.0)).unwrap_or(0) + 1;
        pruned.reshaped(&(0..self.shape.len()).map(used).collect::<Vec<_>>())
    }

    fn reshaped(&self, shape: &[usize]) -> Self {
        let old = &self.shape[..];
        let mut terms = self.terms.clone();
        for (location, _) in terms.iter_mut().filter(|_| old != shape) {
            let mut rest = *location;
            let mut stride = 1;
            let mut axis = 0;
            *location = 0;
            while axis < old.len() {
                *location += rest % old[axis] * stride;
                rest /= old[axis];
                stride *= shape[axis];
                axis += 1;
            }
        }
        Self { shape: shape.to_vec(), terms, error: self.error }
    }

    /// Σ factor·polynomial, for polynomials in the same basis.
    pub(crate) fn combination(parts: &[(f64, &Self)], work: &Work) -> Self {
        let shape = Self::common_shape(parts.iter().map(|(_, part)| *part));
        let mut storage = vec![[0.0; 2]; shape.iter().product()];
        let mut error = 0.0;
        let sums = &mut storage[..];
        for &(factor, part) in parts {
            for &(location, value) in &part.reshaped(&shape).terms[..] {
                sums[location] = pair::add_product(sums[location], [factor, 0.0], value);
            }
            error += abs(factor) * (part.error + pair::ROUNDING * (parts.len() + 1) as f64 * part.norm());
            work.spend(part.terms.len() / 2 + 8);
        }
        Self::gathered(shape, &storage, &[], error * SLACK + TINY, work)
    }

    /// Replaces each basis function along `axis` by its row of `matrix`. Rounding adds about `allowed` at most.
    ///
    /// The old error is carried over as it is. So a matrix that differentiates would make it false: a small error
    /// can have a large derivative.
    pub(crate) fn transform(&self, axis: usize, matrix: &Matrix, allowed: f64, work: &Work) -> Self {
        let (stride, count) = (self.stride(axis), self.shape[axis]);
        let rows = &matrix.rows[..count];
        let mut shape = self.shape.clone();
        let width = rows.iter().map(|row| row.first + row.entries.len()).fold(1, usize::max);
        shape[axis] = width;
        let size = shape.iter().product();
        let (mut pair_storage, mut plain_storage) = (vec![[0.0; 2]; size], vec![0.0; size]);
        let (pairs, plain) = (&mut pair_storage[..], &mut plain_storage[..]);
        let negligible = allowed / (self.terms.len() + 16) as f64;
        let mut error = self.error;
        let (mut pair_size, mut plain_size) = (0.0, 0.0);
        let mut cost = 0;
        for &(location, value) in &self.terms[..] {
            let row = &rows[location / stride % count];
            let entries = &row.entries[..];
            let size = abs(value[0]) * row.norm;
            let mut index = 0;
            let mut target = (location / stride / count * width + row.first) * stride + location % stride;
            error += abs(value[0]) * row.error;
            if size <= negligible {
                error += size;
            } else if size <= PLAIN_RANGE * negligible {
                while index < entries.len() {
                    plain[target] += value[0] * entries[index][0];
                    index += 1;
                    target += stride;
                }
                plain_size += size;
                cost += index;
            } else {
                while index < entries.len() {
                    pairs[target] = pair::add_product(pairs[target], value, entries[index]);
                    index += 1;
                    target += stride;
                }
                pair_size += size;
                cost += 4 * index;
            }
        }
        work.spend(cost / 24 + self.terms.len() / 4 + 8);
        let rounding = (count + 5) as f64 * (UNIT * plain_size + pair::ROUNDING * pair_size);
        Self::gathered(shape, pairs, plain, (error + rounding) * SLACK + TINY, work)
    }

    /// From a grid of sums in pairs, and one in `f64` that is added to it and may be empty.
    fn gathered(shape: Vec<usize>, pairs: &[Pair], plain: &[f64], error: f64, work: &Work) -> Self {
        let (mut terms, mut location) = (Vec::new(), 0);
        while location < pairs.len() {
            let low = pairs[location][1] + if location < plain.len() { plain[location] } else { 0.0 };
            if pairs[location][0] != 0.0 || low != 0.0 {
                terms.push((location, pair::exact_sum(pairs[location][0], low)));
            }
            location += 1;
        }
        work.spend(pairs.len() / 20 + terms.len() / 6);
        Self { shape, terms, error }
    }

    /// The same function of x, where the variable along `axis` is centre + half·x.
    pub(crate) fn restrict(&self, axis: usize, [centre, half]: [Pair; 2], allowed: f64, work: &Work) -> Self {
        if [centre, half] == [[0.0; 2], [1.0, 0.0]] || self.shape[axis] == 1 {
            return self.clone();
        }
        self.transform(axis, &Matrix::affine(self.shape[axis], centre, half, work), allowed, work)
    }

    /// The values at `points` along `axis`, in the place of its coefficients.
    pub(crate) fn at(&self, axis: usize, points: &[f64], allowed: f64, work: &Work) -> Self {
        self.transform(axis, &Matrix::values(self.shape[axis], points), allowed, work)
    }

    /// The derivative of the polynomial along `axis`, times `scale` for each order. It has no error but rounding.
    pub(crate) fn derivative(&self, axis: usize, order: usize, scale: Pair, work: &Work) -> Self {
        let exact = Self { error: 0.0, ..self.clone() };
        if order == 0 {
            exact
        } else {
            exact.transform(axis, &Matrix::derivative(self.shape[axis], order, scale), 0.0, work)
        }
    }

    /// A bound on the function, for a polynomial in powers: the sum of its Chebyshev coefficients' sizes.
    pub(crate) fn supremum(&self, allowed: f64, work: &Work) -> f64 {
        let convert = |polynomial: Self, axis| match polynomial.shape[axis] {
            ..=2 => polynomial,
            count => polynomial.transform(axis, &Matrix::chebyshev(count), allowed, work),
        };
        let converted = (0..self.shape.len()).rev().fold(self.clone(), convert);
        converted.norm() + converted.error
    }
}
