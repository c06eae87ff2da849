use alloc::{borrow::Cow, vec, vec::Vec};

use super::functions::MOST_FUNCTIONS;
use super::{Error, Functions};
use crate::kernel::polynomials::{Orders, Piece, Polynomials, Shape};

/// A piece for every few degrees keeps the terms of each sum small, so that they do not cancel.
const DEGREES_IN_A_PIECE: usize = 6;

/// The Bernstein polynomials of a degree that is chosen at run time, as the splines of CAD files need.
///
/// They have no certificate; tests hold them to the same error bounds as a [`Basis`](crate::Basis).
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "Stored", into = "Stored")
)]
pub struct Bernstein(Functions);

impl Bernstein {
    /// The `degree + 1` polynomials on [0, 1].
    ///
    /// # Errors
    /// [`Error::TooMany`] for a degree above 15.
    pub fn new(degree: usize) -> Result<Self, Error> {
        if degree >= MOST_FUNCTIONS {
            return Err(Error::TooMany { what: "as the degree", most: MOST_FUNCTIONS - 1, found: degree });
        }
        let count = degree.div_ceil(DEGREES_IN_A_PIECE).next_power_of_two() as u32;
        let piece = |index: u32| {
            let (index, count) = (f64::from(index), f64::from(count));
            Piece { from: index / count, centre: (index + 0.5) / count, scale: 2.0 * count }
        };
        let pieces: Vec<Piece> = (0..count).map(piece).collect();
        let shape = Shape {
            count: degree + 1,
            domain: [0.0, 1.0],
            nonnegative: true,
            sum_to_one: true,
            may_share: false,
        };
        let polynomials = |order: usize| {
            let ends = [0.0, 1.0].map(|centre| rows(degree, order, centre, 1.0));
            let mut coefficients: Vec<f64> = ends.iter().flat_map(|rows| &rows[..=degree]).copied().collect();
            coefficients
                .extend(pieces.iter().flat_map(|piece| rows(degree, order, piece.centre, piece.scale)));
            Polynomials::new(&shape, order, false, Cow::Owned(pieces.clone()), Cow::Owned(coefficients))
        };
        Ok(Self(Functions::of_polynomials(Orders([0, 1, 2].map(polynomials)), true)))
    }

    /// The degree.
    #[must_use]
    pub fn degree(&self) -> usize {
        self.0.count() - 1
    }
}

/// The derivatives of `order` in powers of x = (t − centre)·scale: an even number of rows, with a column for each function.
fn rows(degree: usize, order: usize, centre: f64, scale: f64) -> Vec<f64> {
    let width = degree + 1;
    let mut rows = vec![0.0; width.saturating_sub(order).max(1).next_multiple_of(2) * width];
    let mut binomial = 1.0;
    for function in 0..width {
        let mut powers = [0.0; MOST_FUNCTIONS];
        powers[0] = binomial;
        for factor in 0..degree {
            // Times t, or times 1 − t.
            let (constant, slope) =
                if factor < function { (centre, 1.0 / scale) } else { (1.0 - centre, -1.0 / scale) };
            (0..=factor)
                .rev()
                .for_each(|power| powers[power + 1] = powers[power + 1] * constant + powers[power] * slope);
            powers[0] *= constant;
        }
        for power in order..width {
            let factor: f64 = (0..order).map(|step| (power - step) as f64 * scale).product();
            rows[(power - order) * width + function] = powers[power] * factor + 0.0;
        }
        binomial = binomial * (degree - function) as f64 / (function + 1) as f64;
    }
    rows
}

impl AsRef<Functions> for Bernstein {
    fn as_ref(&self) -> &Functions {
        &self.0
    }
}

#[cfg(feature = "serde")]
#[derive(serde::Serialize, serde::Deserialize)]
#[serde(rename = "Bernstein", deny_unknown_fields)]
struct Stored {
    degree: usize,
}

#[cfg(feature = "serde")]
impl From<Bernstein> for Stored {
    fn from(basis: Bernstein) -> Self {
        Self { degree: basis.degree() }
    }
}

#[cfg(feature = "serde")]
impl TryFrom<Stored> for Bernstein {
    type Error = Error;

    fn try_from(stored: Stored) -> Result<Self, Error> {
        Self::new(stored.degree)
    }
}
