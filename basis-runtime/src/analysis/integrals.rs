//! Integrals by Gauss's rule on each polynomial piece, with enough nodes to be exact for a product of two.

use alloc::{vec, vec::Vec};
use core::f64::consts::PI;

use nalgebra::DMatrix;

use crate::basis::functions::MOST_FUNCTIONS;
use crate::basis::{Error, Functions};

/// The error that a Gram matrix may have, as a fraction of its largest entry.
const TOLERANCE: f64 = 1e-12;
/// An unbounded derivative is known from about the first of these fractions of the domain on.
const NEAR_END: [f64; 2] = [2e-12, 8e-12];
/// A product that grows by less than this factor between those two is steep at most.
const LEAST_GROWTH: f64 = 1.02;

/// Nodes on [−1, 1], with their weights.
pub(crate) struct Gauss(Vec<[f64; 2]>);

impl Gauss {
    /// Exact for the product of two polynomials that each have this many powers.
    pub fn new(powers: usize) -> Self {
        const NEWTON_STEPS: usize = 6;
        let count = powers as f64;
        // Legendre's polynomial of that degree, whose zeros are the nodes, and its slope.
        let legendre = |x: f64| {
            let step = |[lower, value]: [f64; 2], n: f64| {
                [value, ((2.0 * n + 1.0) * x * value - n * lower) / (n + 1.0)]
            };
            let [lower, value] = (0..powers).map(|n| n as f64).fold([0.0, 1.0], step);
            [value, count * (lower - x * value) / ((1.0 - x) * (1.0 + x))]
        };
        let node = |index: usize| {
            let mut x = libm::cos(PI * (index as f64 + 0.75) / (count + 0.5));
            for _ in 0..NEWTON_STEPS {
                let [value, slope] = legendre(x);
                x -= value / slope;
            }
            let slope = legendre(x)[1];
            [x, 2.0 / ((1.0 - x) * (1.0 + x) * slope * slope)]
        };
        Self((0..powers).map(node).collect())
    }

    /// Each `t` with its weight, over all the pieces of a basis.
    pub fn over(&self, functions: &Functions) -> Vec<[f64; 2]> {
        let breaks: Vec<f64> = functions.polynomials()[0].breaks().collect();
        let on_piece = |&[from, to]: &[f64; 2]| {
            let half = (to - from) / 2.0;
            self.0.iter().map(move |[x, weight]| [from + half * (1.0 + x), half * weight])
        };
        breaks.array_windows().flat_map(on_piece).collect()
    }
}

/// The Gram matrix of `count` functions whose derivatives `row` gives, from an order and a `t`.
///
/// The error is the end of the domain, 0 or 1, at which too much of an integral lies beyond the last known values.
pub(crate) fn gram(
    nodes: &[[f64; 2]],
    (count, [start, end]): (usize, [f64; 2]),
    orders: [usize; 2],
    row: impl Fn(usize, f64) -> [f64; MOST_FUNCTIONS],
) -> Result<DMatrix<f64>, usize> {
    let largest = |row: [f64; MOST_FUNCTIONS]| row.iter().fold(0.0, |most, value| value.abs().max(most));
    let (mut matrix, mut size) = (DMatrix::zeros(count, count), 0.0);
    for &[t, weight] in nodes {
        let [left, right] = orders.map(|order| row(order, t));
        (0..count).for_each(|j| (0..count).for_each(|i| matrix[(i, j)] += weight * (left[i] * right[j])));
        size += weight * largest(left) * largest(right);
    }
    let is_unbounded = |&side: &usize| {
        let place = |fraction: f64| [start + fraction * (end - start), end - fraction * (end - start)][side];
        let [near, inside] = NEAR_END.map(|fraction| {
            largest(row(orders[0], place(fraction))) * largest(row(orders[1], place(fraction)))
        });
        let beyond = (near - inside) * NEAR_END[0] * (end - start);
        !size.is_finite() || near > LEAST_GROWTH * inside && beyond > TOLERANCE * size
    };
    (0..2).find(is_unbounded).map_or(Ok(matrix), Err)
}

impl Functions {
    fn nodes(&self) -> Vec<[f64; 2]> {
        Gauss::new(self.polynomials()[0].powers()).over(self)
    }

    /// The integral of each function over the domain.
    #[must_use]
    pub fn integrals(&self) -> Vec<f64> {
        let mut sums = vec![0.0; self.count()];
        for [t, weight] in self.nodes() {
            sums.iter_mut().zip(self.padded(0, t)).for_each(|(sum, value)| *sum += weight * value);
        }
        sums
    }

    /// The integrals of the products of two derivatives: function i to `row_order` times function j to `column_order`.
    ///
    /// Orders (0, 0) give a mass matrix, and (1, 1) or (2, 2) a stiffness matrix. Up to order 2, tests hold the result to
    /// 1e-12 of its largest entry, however steep the functions are. A jump adds nothing.
    ///
    /// ```
    /// use basis_core::Basis;
    ///
    /// let mass = basis_catalog::Cubic::default().functions().gram(0, 0)?;
    /// assert!((mass[(0, 0)] - 1.0 / 7.0).abs() < 1e-15);
    /// # Ok::<(), basis_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Unbounded`] if a product grows without bound at an end, as that of two second derivatives of t^1.5 does.
    pub fn gram(&self, row_order: usize, column_order: usize) -> Result<DMatrix<f64>, Error> {
        let row = |order: usize, t: f64| self.padded(order, t);
        gram(&self.nodes(), (self.count(), self.domain()), [row_order, column_order], row)
            .map_err(|side| Error::Unbounded { t: self.domain()[side] })
    }
}
