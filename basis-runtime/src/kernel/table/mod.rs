//! A basis over the whole range of its parameters, and its collapse to polynomials in t.
//!
//! The range is cut into cells. In a cell, each coefficient of each polynomial in t is a Chebyshev
//! series in the parameters.

mod domain;
mod series;

use alloc::{vec, vec::Vec};

use crate::kernel::polynomials::Piece;
pub(crate) use domain::Domain;
pub use domain::{MOST_SHIFT, Step};
pub(crate) use series::Series;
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
    /// Its sections, under the name that stored code has. Taylor series about the domain's ends come first and last, and the pieces in between.
    pub spans: &'a [Piece],
    /// Only the first half of the functions is stored; the others are their mirror images.
    pub mirrored: bool,
    /// For each section and each product of Chebyshev polynomials (the last axis counts fastest), the
    /// number of powers of x.
    pub lengths: &'a [u8],
    /// For each of those powers in turn, one number for each stored function.
    pub coefficients: &'a [f64],
}

impl Axis {
    /// The Chebyshev variable for this value of the parameter.
    pub fn variable(&self, value: f64) -> f64 {
        let unscaled = match self.origin {
            Some(origin) => libm::log((value - origin) / (self.centre - origin)),
            None => value - self.centre,
        };
        self.scale * unscaled
    }
}

impl Cell<'_> {
    /// The number of products of Chebyshev polynomials.
    pub fn terms(&self) -> usize {
        self.lengths.len() / self.spans.len()
    }

    /// The number of powers of x that holds every series. It is even.
    pub fn powers(&self) -> usize {
        usize::from(self.lengths.iter().copied().fold(1, u8::max)).next_multiple_of(2)
    }

    /// How many of a basis's `count` functions are stored.
    pub fn stored_functions(&self, count: usize) -> usize {
        if self.mirrored { count.div_ceil(2) } else { count }
    }

    pub(crate) fn contains(&self, values: &[f64]) -> bool {
        self.axes.iter().zip(values).all(|(axis, &value)| axis.range[0] <= value && value <= axis.range[1])
    }

    /// Every product of one Chebyshev polynomial for each axis.
    ///
    /// The parameters of a `group` share the axis of the first. Its factors are 1 and each member's variable instead.
    pub(crate) fn weights(&self, values: &[f64], group: &[usize]) -> Vec<f64> {
        let mut weights = vec![1.0; self.terms()];
        let mut count = 1;
        for (position, (axis, &value)) in self.axes.iter().zip(values).enumerate() {
            let s = axis.variable(value);
            let is_shared = group.first() == Some(&position);
            // Backwards, so that no product so far is overwritten before it is read.
            for index in (0..count).rev() {
                let weight = weights[index];
                let products = &mut weights[index * axis.terms..][..axis.terms];
                if is_shared {
                    let variables = group.iter().map(|&member| self.axes[member].variable(values[member]));
                    for (product, factor) in products.iter_mut().zip([1.0].into_iter().chain(variables)) {
                        *product = weight * factor;
                    }
                    continue;
                }
                let (mut current, mut next) = (1.0, s);
                for product in products {
                    *product = weight * current;
                    (current, next) = (next, 2.0 * s * next - current);
                }
            }
            count *= axis.terms;
        }
        weights
    }
}
