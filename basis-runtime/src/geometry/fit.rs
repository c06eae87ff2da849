//! Control points from points on the curve: interpolation and least squares.

use alloc::vec::Vec;

use nalgebra::Point;

use super::chain::{Chain, Conditions, without_repeat};
use super::{Curve, Ends, Spline};
use crate::basis::{Error, Functions};

impl<const D: usize> Curve<D> {
    /// The curve that is nearest, in least squares, to `points[i]` at `ts[i]`. With as many points as
    /// functions, it passes through them.
    ///
    /// # Errors
    /// [`Error::Underdetermined`] if several curves fit equally well; [`Error::WrongCount`],
    /// [`Error::NotFinite`] or [`Error::OutsideDomain`] for unfit lists.
    pub fn fit(basis: impl AsRef<Functions>, ts: &[f64], points: &[Point<f64, D>]) -> Result<Self, Error> {
        let functions = basis.as_ref();
        let chain = Chain::patch(functions);
        let controls = Conditions::passing(&chain, functions.count(), ts, points)?.solve()?;
        Ok(Self::fold(functions, controls))
    }
}

impl<const D: usize> Spline<D> {
    /// The spline with `count` control points and uniform knots that is nearest, in least squares, to
    /// `points[i]` at `ts[i]`. The work grows in proportion to the number of points.
    ///
    /// # Errors
    /// As for [`Curve::fit`] and [`Spline::new`].
    pub fn fit(
        basis: impl AsRef<Functions>,
        ends: Ends,
        count: usize,
        ts: &[f64],
        points: &[Point<f64, D>],
    ) -> Result<Self, Error> {
        Error::check_least("points to fit", count, points.len())?;
        let chain = Chain::uniform(basis.as_ref(), count, ends)?;
        let controls = Conditions::passing(&chain, count, ts, points)?.solve()?;
        Self::assemble(chain, &controls, None)
    }

    /// The open or closed spline through `points`, which passes point j at `t` = j.
    ///
    /// With an odd number of functions it passes them in the middles of segments instead, except at
    /// open ends. [`Ends::Plain`] would leave the ends free, and is an error. In a closed
    /// spline, a last point that repeats the first is left out. For uneven points, use an
    /// [`Interpolation`](crate::Interpolation).
    ///
    /// # Errors
    /// [`Error::Underdetermined`] if there is no single such spline, and as for [`Spline::new`].
    pub fn interpolate(
        basis: impl AsRef<Functions>,
        points: &[Point<f64, D>],
        ends: Ends,
    ) -> Result<Self, Error> {
        let points = if ends == Ends::Closed { without_repeat(points) } else { points };
        let (functions, count) = (basis.as_ref(), points.len());
        let segments = Chain::segments_for(functions.count(), count, ends)? as f64;
        let shift = match ends {
            Ends::Plain => return Err(Error::Underdetermined),
            _ if functions.count().is_multiple_of(2) => 0.0,
            Ends::Open => -0.5,
            Ends::Closed => 0.5,
        };
        let ts: Vec<f64> = (0..count).map(|index| (index as f64 + shift).clamp(0.0, segments)).collect();
        Self::fit(functions, ends, count, &ts, points)
    }
}
