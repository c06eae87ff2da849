//! A basis over the whole range of its parameters, and its collapse to polynomials in t.
//!
//! The range is cut into cells. In a cell, each coefficient of each polynomial in t is a Chebyshev
//! series in the parameters.

mod series;

use alloc::{borrow::Cow, vec, vec::Vec};

use crate::functions::Shape;
use crate::polynomials::{Orders, Piece, Polynomials};
use crate::{Error, Functions, Parameter};
use series::Series;
pub use series::{END_SNAP, TRUNCATION};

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
        let mut series = Series::new(&self.shape, cell, values);
        let mut next = |order: usize| {
            let pieces = Cow::Owned(cell.spans[1..cell.spans.len() - 1].to_vec());
            Polynomials::new(&self.shape, order, cell.mirrored, pieces, Cow::Owned(series.advance(order)))
        };
        Functions { orders: Orders([next(0), next(1), next(2)]), sum_to_one: self.shape.sum_to_one }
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
        let (mut weights, mut count) = (vec![1.0; self.lengths.len() / self.spans.len()], 1);
        for (axis, &value) in self.axes.iter().zip(values) {
            let s = axis.variable(value);
            for index in (0..count).rev() {
                let (weight, mut current, mut next) = (weights[index], 1.0, s);
                for product in &mut weights[index * axis.terms..][..axis.terms] {
                    *product = weight * current;
                    (current, next) = (next, 2.0 * s * next - current);
                }
            }
            count *= axis.terms;
        }
        weights
    }
}
