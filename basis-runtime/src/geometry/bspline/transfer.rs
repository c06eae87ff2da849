//! The same shape on another space, whose spans each lie within one of the old.
//!
//! The new control points are found by least squares on samples. The B-splines are a well-conditioned basis whatever the
//! knots, so the shape moves only by rounding, and the residual tells whether the new space can draw it at all.

use alloc::{vec, vec::Vec};

use nalgebra::{Point, SVector};

use super::layout::span_error;
use super::space::SplineSpace;
use crate::basis::{Error, SpanFault};
use crate::geometry::chain::{Chain, Values};
use crate::geometry::measure::map;
use crate::geometry::represent::sample_places;
use crate::kernel::banded::Equations;

/// The residual that is put down to rounding, relative to the size of the control polygon.
const TOLERANCE: f64 = 1e-11;

/// Control points in rows, one row for each B-spline. A curve has one column.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Net<const D: usize> {
    pub points: Vec<Point<f64, D>>,
    pub weights: Option<Vec<f64>>,
    pub columns: usize,
}

/// A place on a new span: the new B-splines there, and the old shape's numbers.
struct Sample {
    span: usize,
    values: Values,
    numbers: Vec<f64>,
}

impl<const D: usize> Net<D> {
    pub fn column(points: &[Point<f64, D>], weights: Option<&[f64]>) -> Self {
        Self { points: points.to_vec(), weights: weights.map(<[f64]>::to_vec), columns: 1 }
    }

    fn rows(&self) -> usize {
        self.points.len() / self.columns
    }

    pub fn transposed(&self) -> Self {
        let order = || (0..self.columns).flat_map(|column| (column..self.points.len()).step_by(self.columns));
        let weights = self.weights.as_ref().map(|weights| order().map(|index| weights[index]).collect());
        Self { points: order().map(|index| self.points[index]).collect(), weights, columns: self.rows() }
    }

    /// A row as numbers that combine linearly: for each point its weighted offset from `origin`, and its weight.
    fn numbers(&self, row: usize, origin: Point<f64, D>) -> impl Iterator<Item = f64> {
        (row * self.columns..(row + 1) * self.columns).flat_map(move |index| {
            let weight = self.weights.as_ref().map_or(1.0, |weights| weights[index]);
            <[f64; D]>::from((self.points[index] - origin) * weight).into_iter().chain([weight])
        })
    }

    /// The net on `new` that has this one's shape on `old`.
    ///
    /// `kept` tells, from a new span and the old one that holds it, whether they have the same basis, ends and joins.
    pub fn transfer<B>(
        &self,
        old: &Chain,
        new: &SplineSpace<B>,
        kept: impl Fn(usize, usize) -> bool,
    ) -> Result<Self, Error> {
        let parents: Vec<usize> = new.breaks()[..new.span_count()].iter().map(|&t| old.locate(t).0).collect();
        let old_row = |index: usize| index % self.rows();
        // A control point is copied as it is if every span of its B-spline is kept. `copies` holds its old row.
        let mut copies: Vec<Option<usize>> = vec![None; new.dimension()];
        for (span, &parent) in parents.iter().enumerate() {
            for (index, from) in new.indices(span).zip(old.used(parent)) {
                copies[index] = Some(old_row(from));
            }
        }
        let is_kept = |span: usize| old.total(0).is_some() && kept(span, parents[span]);
        for span in (0..parents.len()).filter(|&span| !is_kept(span)) {
            new.indices(span).for_each(|index| copies[index] = None);
        }
        let touched: Vec<usize> = (0..parents.len())
            .filter(|&span| new.indices(span).any(|index| copies[index].is_none()))
            .collect();

        // Offsets from a nearby control point keep the digits of a small shape far from the origin. They give the same
        // shape only if the values sum to 1, as rational ones always do.
        let can_move = self.weights.is_some() || old.total(0).and(new.chain().total(0)).is_some();
        let nearby = touched.first().map_or(0, |&span| old_row(old.used(parents[span]).start));
        let origin = if can_move { self.points[nearby * self.columns] } else { Point::origin() };
        let width = self.columns * (D + 1);
        // Where a B-spline is 1, as at a clamped end, its control point is on the shape and needs no solving.
        let mut known: Vec<Option<Vec<f64>>> = vec![None; new.dimension()];
        let mut samples = Vec::new();
        for &span in &touched {
            let parent = parents[span];
            let basis = new.chain().basis(span);
            let part = new.chain().span(span).map(|t| map(t, old.span(parent), old.basis(parent).domain()));
            for local in sample_places(basis, 0) {
                let values = new.chain().values(span, 0, local);
                let old_values = old.values(parent, 0, map(local, basis.domain(), part));
                let mut numbers = vec![0.0; width];
                for (index, value) in old.used(parent).zip(old_values) {
                    for (sum, number) in numbers.iter_mut().zip(self.numbers(old_row(index), origin)) {
                        *sum += value * number;
                    }
                }
                if let Some(index) = sole(&values).and_then(|position| new.indices(span).nth(position)) {
                    copies[index] =
                        sole(&old_values).map(|position| old_row(old.used(parent).start + position));
                    known[index] = Some(numbers.clone());
                }
                samples.push(Sample { span, values, numbers });
            }
        }
        for (known, copy) in known.iter_mut().zip(&copies) {
            *known = copy.map(|row| self.numbers(row, origin).collect()).or(known.take());
        }
        let solution = solve(new, &known, &samples, width)?;
        let rows = touched.iter().flat_map(|&span| old.used(parents[span]));
        self.check(new, &samples, &solution, self.sizes(rows.map(old_row), origin))?;
        Ok(self.rebuilt(&copies, &solution, origin))
    }

    /// The largest of some rows' weighted offsets, and of their weights.
    fn sizes(&self, rows: impl Iterator<Item = usize>, origin: Point<f64, D>) -> [f64; 2] {
        let mut sizes = [f64::MIN_POSITIVE; 2];
        for (position, number) in rows.flat_map(|row| self.numbers(row, origin)).enumerate() {
            let size = &mut sizes[usize::from(position % (D + 1) == D)];
            *size = size.max(number.abs());
        }
        sizes
    }

    fn check<B>(
        &self,
        new: &SplineSpace<B>,
        samples: &[Sample],
        solution: &[f64],
        sizes: [f64; 2],
    ) -> Result<(), Error> {
        let mut worst = (0.0, 0);
        for Sample { span, values, numbers } in samples {
            for (position, number) in numbers.iter().enumerate() {
                let is_weight = position % (D + 1) == D;
                let terms = new
                    .indices(*span)
                    .zip(values)
                    .map(|(index, value)| value * solution[index * numbers.len() + position]);
                let residual = (terms.sum::<f64>() - number).abs() / sizes[usize::from(is_weight)];
                if residual > worst.0 && (!is_weight || self.weights.is_some()) {
                    worst = (residual, *span);
                }
            }
        }
        let (residual, span) = worst;
        if residual <= TOLERANCE {
            Ok(())
        } else {
            Err(span_error(new.breaks(), span, SpanFault::NotInSpace { residual }))
        }
    }

    fn rebuilt(&self, copies: &[Option<usize>], solution: &[f64], origin: Point<f64, D>) -> Self {
        let control = |(index, numbers): (usize, &[f64])| match copies[index / self.columns] {
            Some(row) => (self.points[row * self.columns + index % self.columns], numbers[D]),
            None => {
                let weight = if self.weights.is_some() { numbers[D] } else { 1.0 };
                (origin + SVector::<f64, D>::from_column_slice(&numbers[..D]) / weight, weight)
            }
        };
        let (points, weights) = solution.chunks_exact(D + 1).enumerate().map(control).unzip();
        Self { points, weights: self.weights.as_ref().and(Some(weights)), columns: self.columns }
    }
}

/// The position of a value of exactly 1, if all others are 0.
fn sole(values: &Values) -> Option<usize> {
    values
        .iter()
        .position(|&value| value == 1.0)
        .filter(|_| values.iter().filter(|&&value| value != 0.0).count() == 1)
}

/// The `width` numbers of each new row: those that are `known`, and for the others those that fit the samples best.
fn solve<B>(
    new: &SplineSpace<B>,
    known: &[Option<Vec<f64>>],
    samples: &[Sample],
    width: usize,
) -> Result<Vec<f64>, Error> {
    let mut equations = Equations::new(new.dimension(), width, new.is_periodic());
    for (index, numbers) in known.iter().enumerate() {
        numbers.iter().for_each(|numbers| equations.push([(index, 1.0)], numbers));
    }
    for Sample { span, values, numbers } in samples {
        let mut right = numbers.clone();
        let mut terms = Vec::new();
        for (index, &value) in new.indices(*span).zip(values) {
            match &known[index] {
                Some(numbers) => {
                    right.iter_mut().zip(numbers).for_each(|(right, number)| *right -= value * number)
                }
                None => terms.push((index, value)),
            }
        }
        equations.push(terms, &right);
    }
    equations.solve().ok_or(Error::Underdetermined)
}
