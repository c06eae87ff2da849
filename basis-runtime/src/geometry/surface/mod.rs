mod grid;
mod normal;
mod weighted;

use alloc::vec::Vec;

use nalgebra::{Point, SVector};

use super::chain::{Chain, combine};
use super::measure::map;
use super::{Continuity, Ends};
use crate::basis::functions::MOST_FUNCTIONS;
use crate::basis::{Error, Functions};

/// A tensor-product surface: one patch, or a spline in each direction.
///
/// The control points come row by row: `u` runs across the rows, and `v` along each. Parameters outside
/// the domain are clamped. For knots that shape it, or weights, use a [`BSplineSurface`](crate::BSplineSurface).
///
/// ```
/// use basis_catalog::Trig2;
/// use basis_core::{Surface, nalgebra::Point3};
///
/// let net: Vec<_> = (0..9).map(|i| Point3::new(f64::from(i / 3), f64::from(i % 3), f64::from(i == 4))).collect();
/// let dome = Surface::patch(Trig2::default(), Trig2::default(), &net)?;
/// assert!(dome.normal(0.5, 0.5).is_some_and(|normal| normal.z > 0.999));
/// # Ok::<(), basis_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Surface<const D: usize> {
    u: Chain,
    v: Chain,
    /// The control points with their reflections or repetitions, row by row.
    net: Vec<SVector<f64, D>>,
    /// One for each point of `net`.
    weights: Option<Vec<f64>>,
}

impl<const D: usize> Surface<D> {
    /// One patch over the two bases' domains, with a row for each function of `u`.
    ///
    /// # Errors
    /// [`Error::WrongCount`] or [`Error::NotFinite`] for unfit control points.
    pub fn patch(
        u: impl AsRef<Functions>,
        v: impl AsRef<Functions>,
        controls: &[Point<f64, D>],
    ) -> Result<Self, Error> {
        let (u, v) = (u.as_ref(), v.as_ref());
        Error::check_count("control points", u.count() * v.count(), controls.len())?;
        Self::assemble(Chain::patch(u), Chain::patch(v), controls, v.count())
    }

    /// A spline in each direction, with uniform knots and rows of `columns` control points.
    ///
    /// A plain direction with just enough points for one segment may have any basis.
    ///
    /// # Errors
    /// [`Error::WrongCount`] if the last row is not full, and as for [`Spline::new`](crate::Spline::new).
    pub fn spline(
        (u, u_ends): (impl AsRef<Functions>, Ends),
        (v, v_ends): (impl AsRef<Functions>, Ends),
        controls: &[Point<f64, D>],
        columns: usize,
    ) -> Result<Self, Error> {
        let v = Chain::uniform(v.as_ref(), columns, v_ends)?;
        Error::check_count("control points", controls.len().next_multiple_of(columns), controls.len())?;
        Self::assemble(Chain::uniform(u.as_ref(), controls.len() / columns, u_ends)?, v, controls, columns)
    }

    /// The same shape with these knots in each direction, one more than there are segments.
    ///
    /// # Errors
    /// [`Error::WrongCount`], [`Error::NotFinite`] or [`Error::KnotsNotIncreasing`].
    pub fn with_knots(mut self, u: &[f64], v: &[f64]) -> Result<Self, Error> {
        self.u.set_knots(u).and(self.v.set_knots(v)).map(|()| self)
    }

    pub(crate) fn assemble(
        u: Chain,
        v: Chain,
        controls: &[Point<f64, D>],
        columns: usize,
    ) -> Result<Self, Error> {
        Error::check_points(controls)?;
        let rows: Vec<Vec<_>> = controls
            .chunks(columns)
            .map(|row| v.extend(&row.iter().map(|point| point.coords).collect::<Vec<_>>(), None))
            .collect();
        let columns: Vec<Vec<_>> = (0..v.extended_count())
            .map(|j| u.extend(&rows.iter().map(|row| row[j]).collect::<Vec<_>>(), None))
            .collect();
        let net = (0..u.extended_count()).flat_map(|i| columns.iter().map(move |column| column[i])).collect();
        Ok(Self { u, v, net, weights: None })
    }

    fn row(&self, row: usize) -> &[SVector<f64, D>] {
        &self.net[row * self.v.extended_count()..][..self.v.extended_count()]
    }

    /// The ranges of `u` and of `v`.
    #[must_use]
    pub fn domain(&self) -> [[f64; 2]; 2] {
        [self.u.domain(), self.v.domain()]
    }

    /// For `u` and for `v`: the domain's ends, the knots, and other places that cut it into intervals
    /// without narrow features.
    #[must_use]
    pub fn breaks(&self) -> [Vec<f64>; 2] {
        [&self.u, &self.v].map(|chain| {
            let within = |segment: usize| {
                let basis = chain.basis(segment);
                basis.table()[0]
                    .pieces()
                    .iter()
                    .map(move |piece| map(piece.from, basis.domain(), chain.span(segment)))
            };
            (0..chain.segments).flat_map(within).chain([chain.domain()[1]]).collect()
        })
    }

    /// How smoothly the patches join, in `u` and in `v`.
    #[must_use]
    pub fn continuity(&self) -> [Continuity; 2] {
        [self.u.continuity(), self.v.continuity()]
    }

    /// The point at (`u`, `v`).
    #[must_use]
    pub fn eval(&self, u: f64, v: f64) -> Point<f64, D> {
        self.derivative([0, 0], u, v).into()
    }

    /// The partial derivative of these orders in `u` and in `v`.
    #[must_use]
    pub fn derivative(&self, orders: [usize; 2], u: f64, v: f64) -> SVector<f64, D> {
        if let Some(weights) = &self.weights {
            return self.weighted_derivative(weights, orders, u, v);
        }
        let (row, across) = self.u.blend(orders[0], u);
        let (column, along) = self.v.blend(orders[1], v);
        let (rows, columns) = (self.u.used(row), self.v.used(column));
        let mut points = [SVector::zeros(); MOST_FUNCTIONS];
        for (point, row) in points.iter_mut().zip(rows.clone()) {
            *point = combine(&along, &self.row(row)[columns.clone()], self.v.total(orders[1]));
        }
        combine(&across, &points[..rows.len()], self.u.total(orders[0]))
    }
}
