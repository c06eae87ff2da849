//! A basis over the whole range of its parameters, and its collapse to polynomials in t.
//!
//! The range is cut into cells. In a cell, each coefficient of each polynomial in t is a Chebyshev
//! series in the parameters.

use alloc::{borrow::Cow, vec, vec::Vec};

use crate::functions::Shape;
use crate::polynomials::{Orders, Piece, Polynomials, economise::economise};
use crate::{Error, Functions, Parameter};

/// What lowering the degree may cost for each order of derivative, in units of ε·M.
pub const TRUNCATION: [f64; 3] = [0.75, 4.0, 4.0];

/// An end value this near to 0 or 1 is taken to be so.
pub const END_SNAP: f64 = 2.0 * f64::EPSILON;

/// How one parameter maps to [−1, 1] in a cell.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub struct Axis {
    pub range: [f64; 2],
    /// With an origin o the variable is ln((p − o)/(centre − o))·scale, otherwise (p − centre)·scale.
    pub origin: Option<f64>,
    pub centre: f64,
    pub scale: f64,
    /// The number of Chebyshev polynomials.
    pub terms: usize,
}

/// The table over one box of parameters.
#[derive(Clone, Copy, Debug)]
pub struct Cell<'a> {
    /// One for each parameter.
    pub axes: &'a [Axis],
    /// Taylor series about the domain's ends come first and last, and the pieces in between.
    pub spans: &'a [Piece],
    /// Only the first half of the functions is stored; the others are their mirror images.
    pub mirrored: bool,
    /// For each span and each product of Chebyshev polynomials (the last axis counts fastest), the
    /// number of powers of x.
    pub lengths: &'a [u8],
    /// For each of those powers in turn, one number for each stored function.
    pub coefficients: &'a [f64],
}

/// A basis with run-time parameters.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Table<'a> {
    pub shape: Shape,
    pub parameters: &'a [Parameter],
    pub cells: &'a [Cell<'a>],
}

impl Table<'_> {
    /// The functions for these parameter values, if they are in range.
    pub fn at(&self, values: &[f64]) -> Result<Functions, Error> {
        Error::check_count("parameters", self.parameters.len(), values.len())?;
        self.parameters.iter().zip(values).try_for_each(|(parameter, &value)| parameter.check(value))?;
        Ok(self.collapse(values))
    }

    /// The functions for parameter values that are known to be in range.
    pub fn collapse(&self, values: &[f64]) -> Functions {
        let cell = self.cells.iter().find(|cell| cell.contains(values)).expect("the cells cover the range");
        let width = self.shape.count;
        let (mut series, rows) = cell.sum(width, values);

        let orders = core::array::from_fn(|order| {
            if order > 0 {
                for (span, series) in cell.spans.iter().zip(series.chunks_exact_mut(rows * width)) {
                    differentiate(series, width, span.scale);
                }
            }
            let pieces = Cow::Owned(cell.spans[1..cell.spans.len() - 1].to_vec());
            Polynomials::new(
                &self.shape,
                order,
                cell.mirrored,
                pieces,
                Cow::Owned(shorten(&self.shape, order, &series, rows)),
            )
        });
        Functions { orders: Orders(orders), sum_to_one: self.shape.sum_to_one }
    }
}

impl Axis {
    /// The Chebyshev variable for this value of the parameter.
    pub fn variable(&self, value: f64) -> f64 {
        self.scale
            * self
                .origin
                .map_or(value - self.centre, |origin| libm::log((value - origin) / (self.centre - origin)))
    }
}

impl Cell<'_> {
    fn contains(&self, values: &[f64]) -> bool {
        self.axes.iter().zip(values).all(|(axis, &value)| axis.range[0] <= value && value <= axis.range[1])
    }

    /// Every product of one Chebyshev polynomial for each axis.
    fn weights(&self, values: &[f64]) -> Vec<f64> {
        let mut weights = vec![1.0];
        for (axis, &value) in self.axes.iter().zip(values) {
            let s = axis.variable(value);
            let mut products = Vec::with_capacity(weights.len() * axis.terms);
            for weight in weights {
                let (mut current, mut next) = (1.0, s);
                for _ in 0..axis.terms {
                    products.push(weight * current);
                    (current, next) = (next, 2.0 * s * next - current);
                }
            }
            weights = products;
        }
        weights
    }

    /// The power series on each span, and the even number of rows that each is padded to.
    fn sum(&self, width: usize, values: &[f64]) -> (Vec<f64>, usize) {
        let weights = self.weights(values);
        let stored = if self.mirrored { width.div_ceil(2) } else { width };
        let rows = usize::from(self.lengths.iter().copied().max().unwrap_or(0)).max(1).next_multiple_of(2);
        let mut sums = vec![0.0; self.spans.len() * rows * stored];
        let mut rest = self.coefficients;
        for (sum, lengths) in
            sums.chunks_exact_mut(rows * stored).zip(self.lengths.chunks_exact(weights.len())).rev()
        {
            // Backwards, so that the small terms are added first.
            for (&length, weight) in lengths.iter().zip(&weights).rev() {
                let (before, term) = rest.split_at(rest.len() - usize::from(length) * stored);
                sum.iter_mut().zip(term).for_each(|(sum, coefficient)| *sum += weight * coefficient);
                rest = before;
            }
        }
        if !self.mirrored {
            return (sums, rows);
        }
        let mut series = Vec::with_capacity(self.spans.len() * rows * width);
        for (span, image) in sums.chunks_exact(rows * stored).zip(sums.chunks_exact(rows * stored).rev()) {
            for (power, (row, image)) in span.chunks_exact(stored).zip(image.chunks_exact(stored)).enumerate()
            {
                series.extend_from_slice(row);
                series.extend(image[..width / 2].iter().rev().map(|&c| if power % 2 == 0 { c } else { -c }));
            }
        }
        (series, rows)
    }
}

fn differentiate(series: &mut [f64], width: usize, scale: f64) {
    series.copy_within(width.., 0);
    let (lower, top) = series.split_at_mut(series.len() - width);
    top.fill(0.0);
    for (power, row) in lower.chunks_exact_mut(width).enumerate() {
        let factor = (power + 1) as f64 * scale;
        row.iter_mut().for_each(|coefficient| *coefficient *= factor);
    }
}

/// Lays out one order's polynomials, at the lowest degree that serves on every piece.
fn shorten(shape: &Shape, order: usize, series: &[f64], rows: usize) -> Vec<f64> {
    let (width, size) = (shape.count, rows * shape.count);
    let centres = series.chunks_exact(size).flat_map(|rows| &rows[..width]);
    let tolerance = TRUNCATION[order] * f64::EPSILON * centres.fold(1.0, |most, value| value.abs().max(most));

    let mut coefficients = Vec::with_capacity(series.len());
    for &value in series[..width].iter().chain(&series[series.len() - size..][..width]) {
        let near = |exact: f64| (value - exact).abs() <= END_SNAP;
        coefficients.push(match order {
            0 if near(0.0) || shape.nonnegative && value < 0.0 => 0.0,
            0 if near(1.0) => 1.0,
            _ => value + 0.0, // turns −0 into 0
        });
    }
    let (inner, start) = (&series[size..series.len() - size], coefficients.len());
    coefficients.resize(start + inner.len(), 0.0);
    let pieces = inner.chunks_exact(size).zip(coefficients[start..].chunks_exact_mut(size));
    let kept =
        width * pieces.map(|(long, short)| economise(long, width, tolerance, short)).max().unwrap_or(0);
    for index in 1..inner.len() / size {
        coefficients.copy_within(start + index * size..start + index * size + kept, start + index * kept);
    }
    coefficients.truncate(start + inner.len() / size * kept);
    coefficients
}
