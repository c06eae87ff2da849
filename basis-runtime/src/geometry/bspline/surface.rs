use core::ops::Deref;

use nalgebra::Point;

use super::SplineSpace;
use super::transfer::Net;
use crate::basis::{Error, Functions};
use crate::geometry::Surface;

/// A tensor product of two [`SplineSpace`]s, with or without weights. On [`Bernstein`](crate::Bernstein) spans it is a
/// NURBS surface.
///
/// It dereferences to a [`Surface`], which gives its points, derivatives, normals and grids. The control points come row
/// by row, with a row for each B-spline in `u`.
///
/// ```
/// use basis_core::{BSplineSurface, Bernstein, SplineSpace, nalgebra::Point3};
///
/// let line = |_, _| Bernstein::new(1);
/// let space = SplineSpace::from_knots(&[0.0, 0.0, 1.0, 1.0], line)?;
/// let corners = [(0.0, 0.0, 0.0), (0.0, 1.0, 0.0), (1.0, 0.0, 0.0), (1.0, 1.0, 1.0)].map(|(x, y, z)| Point3::new(x, y, z));
/// let saddle = BSplineSurface::new(space.clone(), space, &corners)?.insert_knots_u(&[0.5], line)?;
/// assert_eq!(saddle.controls().len(), 6);
/// assert!((saddle.eval(0.25, 0.5).z - 0.125).abs() < 1e-15);
/// # Ok::<(), basis_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct BSplineSurface<U, V, const D: usize> {
    u: SplineSpace<U>,
    v: SplineSpace<V>,
    net: Net<D>,
    surface: Surface<D>,
}

impl<U, V, const D: usize> BSplineSurface<U, V, D> {
    /// The surface with one control point for each pair of B-splines.
    ///
    /// # Errors
    /// [`Error::WrongCount`] or [`Error::NotFinite`] for unfit control points.
    pub fn new(u: SplineSpace<U>, v: SplineSpace<V>, controls: &[Point<f64, D>]) -> Result<Self, Error> {
        Self::assemble(u, v, Net::column(controls, None))
    }

    /// The rational surface with a positive weight for each control point.
    ///
    /// # Errors
    /// [`Error::WeightNotPositive`]; [`Error::Unsupported`] unless all bases are verified to be nonnegative and to sum to
    /// 1, which keeps the denominator from vanishing; and as for [`new`](Self::new).
    pub fn weighted(
        u: SplineSpace<U>,
        v: SplineSpace<V>,
        controls: &[Point<f64, D>],
        weights: &[f64],
    ) -> Result<Self, Error> {
        Self::assemble(u, v, Net::column(controls, Some(weights)))
    }

    pub(super) fn assemble(u: SplineSpace<U>, v: SplineSpace<V>, net: Net<D>) -> Result<Self, Error> {
        let net = Net { columns: v.dimension(), ..net };
        Error::check_count("control points", u.dimension() * net.columns, net.points.len())?;
        let mut surface = Surface::assemble(u.chain().clone(), v.chain().clone(), &net.points, net.columns)?;
        if let Some(weights) = &net.weights {
            surface.set_weights(weights, [u.dimension(), net.columns])?;
        }
        Ok(Self { u, v, net, surface })
    }

    /// The spaces in `u` and in `v`.
    #[must_use]
    pub fn spaces(&self) -> (&SplineSpace<U>, &SplineSpace<V>) {
        (&self.u, &self.v)
    }

    /// The control points, row by row.
    #[must_use]
    pub fn controls(&self) -> &[Point<f64, D>] {
        &self.net.points
    }

    /// The weights, if there are any.
    #[must_use]
    pub fn weights(&self) -> Option<&[f64]> {
        self.net.weights.as_deref()
    }
}

impl<U: AsRef<Functions> + Clone, V: AsRef<Functions> + Clone, const D: usize> BSplineSurface<U, V, D> {
    /// The same surface with further knots in `u`.
    ///
    /// # Errors
    /// As for [`BSpline::insert_knots`](crate::BSpline::insert_knots).
    pub fn insert_knots_u(
        &self,
        knots: &[f64],
        family: impl FnMut(f64, f64) -> Result<U, Error>,
    ) -> Result<Self, Error> {
        self.with_u(self.u.with_knots(knots, family)?)
    }

    /// The same surface with further knots in `v`.
    ///
    /// # Errors
    /// As for [`BSpline::insert_knots`](crate::BSpline::insert_knots).
    pub fn insert_knots_v(
        &self,
        knots: &[f64],
        family: impl FnMut(f64, f64) -> Result<V, Error>,
    ) -> Result<Self, Error> {
        self.with_v(self.v.with_knots(knots, family)?)
    }

    /// The parts before and after a value of `u`.
    ///
    /// # Errors
    /// As for [`BSpline::split`](crate::BSpline::split).
    pub fn split_u(
        &self,
        u: f64,
        mut family: impl FnMut(f64, f64) -> Result<U, Error>,
    ) -> Result<[Self; 2], Error> {
        let [start, end] = self.u.domain();
        Ok([
            self.with_u(self.u.part([start, u], &mut family)?)?,
            self.with_u(self.u.part([u, end], family)?)?,
        ])
    }

    /// The parts before and after a value of `v`.
    ///
    /// # Errors
    /// As for [`BSpline::split`](crate::BSpline::split).
    pub fn split_v(
        &self,
        v: f64,
        mut family: impl FnMut(f64, f64) -> Result<V, Error>,
    ) -> Result<[Self; 2], Error> {
        let [start, end] = self.v.domain();
        Ok([
            self.with_v(self.v.part([start, v], &mut family)?)?,
            self.with_v(self.v.part([v, end], family)?)?,
        ])
    }

    fn with_u(&self, u: SplineSpace<U>) -> Result<Self, Error> {
        let net = self.u.carry(&self.net, &u)?;
        Self::assemble(u, self.v.clone(), net)
    }

    fn with_v(&self, v: SplineSpace<V>) -> Result<Self, Error> {
        let net = self.v.carry(&self.net.transposed(), &v)?.transposed();
        Self::assemble(self.u.clone(), v, net)
    }
}

impl<U: AsRef<Functions>, V: AsRef<Functions>, const D: usize> PartialEq for BSplineSurface<U, V, D> {
    fn eq(&self, other: &Self) -> bool {
        self.spaces() == other.spaces() && self.net == other.net
    }
}

impl<U, V, const D: usize> Deref for BSplineSurface<U, V, D> {
    type Target = Surface<D>;

    fn deref(&self) -> &Surface<D> {
        &self.surface
    }
}
