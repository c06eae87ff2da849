use alloc::vec::Vec;

use nalgebra::{Point, SVector};

use super::bases::{Bases, member};
use super::layout::{Layout, check_breaks};
use super::tension::{Data, least_tensions};
use super::{BSpline, SplineSpace};
use crate::basis::{Error, Functions};
use crate::geometry::chain::{Conditions, without_repeat};

/// How far apart the parameters of neighbouring points are. The first is 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Spacing {
    /// The square root of their distance (Lee 1989). It follows sharp turns between uneven points best.
    #[default]
    Centripetal,
    /// Their distance, so that the speed is about 1.
    Chord,
    /// 1.
    Uniform,
}

impl Spacing {
    /// The parameter of each point.
    ///
    /// # Errors
    /// [`Error::NotFinite`], or [`Error::RepeatedPoint`] if two would be the same.
    pub fn parameters<const D: usize>(self, points: &[Point<f64, D>]) -> Result<Vec<f64>, Error> {
        Error::check_points(points)?;
        let mut ts = Vec::from_iter(points.first().map(|_| 0.0));
        for index in 1..points.len() {
            let distance = (points[index] - points[index - 1]).norm();
            let step = match self {
                Self::Centripetal => libm::sqrt(distance),
                Self::Chord => distance,
                Self::Uniform => 1.0,
            };
            ts.push(ts[index - 1] + step);
            if ts[index] == ts[index - 1] {
                return Err(Error::RepeatedPoint { index });
            }
        }
        Ok(ts)
    }
}

/// The options of a [`BSpline`] through given points. The work grows in proportion to the points.
///
/// The curve is as smooth as its degree allows. For an odd degree, the breaks are the points' parameters; for an even
/// one, they lie halfway between. An end without a tangent is natural: a cubic has no second derivative there.
///
/// ```
/// use basis_core::{Interpolation, ParametricCurve, Spacing, nalgebra::Point2};
///
/// let points = [(0.0, 0.0), (3.0, 4.0), (3.0, 5.0), (9.0, 5.0)].map(|(x, y)| Point2::new(x, y));
/// let curve = Interpolation::through(&points).spacing(Spacing::Chord).build(|_, _| Ok(basis_catalog::Cubic::default()))?;
/// assert!((curve.eval(6.0) - points[2]).norm() < 1e-14);
/// # Ok::<(), basis_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Interpolation<'a, const D: usize> {
    points: &'a [Point<f64, D>],
    spacing: Spacing,
    parameters: Option<&'a [f64]>,
    is_closed: bool,
    tangents: [Option<SVector<f64, D>>; 2],
}

impl<'a, const D: usize> Interpolation<'a, D> {
    /// An open curve with centripetal parameters and natural ends.
    pub fn through(points: &'a [Point<f64, D>]) -> Self {
        Self { points, spacing: Spacing::default(), parameters: None, is_closed: false, tangents: [None; 2] }
    }

    /// Works the parameters out from the points in this way.
    pub fn spacing(self, spacing: Spacing) -> Self {
        Self { spacing, parameters: None, ..self }
    }

    /// Passes each point at its own `t`. A closed curve needs one for its return to the first point too.
    pub fn parameters(self, ts: &'a [f64]) -> Self {
        Self { parameters: Some(ts), ..self }
    }

    /// Makes a loop. A last point that repeats the first is that return, and no point of its own.
    pub fn closed(self) -> Self {
        Self { is_closed: true, ..self }
    }

    /// The first derivative at the start. With [`Spacing::Chord`], a unit vector suits.
    pub fn start_tangent(self, tangent: SVector<f64, D>) -> Self {
        Self { tangents: [Some(tangent), self.tangents[1]], ..self }
    }

    /// The first derivative at the end.
    pub fn end_tangent(self, tangent: SVector<f64, D>) -> Self {
        Self { tangents: [self.tangents[0], Some(tangent)], ..self }
    }

    /// The curve whose spans have the bases that `family` makes from their ends. All must have the same degree.
    ///
    /// # Errors
    /// [`Error::RepeatedPoint`]; [`Error::Underdetermined`] if there is no single such curve; [`Error::Unsupported`] for
    /// a tangent on a loop or on straight spans; and as for [`SplineSpace::from_knots`].
    pub fn build<B: AsRef<Functions>>(
        self,
        mut family: impl FnMut(f64, f64) -> Result<B, Error>,
    ) -> Result<BSpline<B, D>, Error> {
        let data = self.data()?;
        let ts = &data.ts;
        let last = ts.len() - 1;
        let start = if self.is_closed { ts[0] - (ts[last] - ts[last - 1]) / 2.0 } else { ts[0] };
        let middles = ts.windows(2).map(|pair| f64::midpoint(pair[0], pair[1]));
        let halfway: Vec<f64> =
            [start].into_iter().chain(middles).chain((!self.is_closed).then_some(ts[last])).collect();
        // The degree decides where the breaks are, but only a basis tells the degree. So one is made on trial, for the
        // first span of either choice of breaks.
        let sample =
            member(ts, 0, &mut family).or_else(|error| member(&halfway, 0, &mut family).or(Err(error)))?;
        Error::check_least("functions in each span's basis", 2, sample.as_ref().count())?;
        let breaks = if sample.as_ref().count().is_multiple_of(2) { ts.clone() } else { halfway };
        let mut bases = Bases::of_family(&breaks, family)?;
        // The trial basis chose the breaks, so it must have the same degree as the rest.
        bases.distinct.push(sample);
        bases.common_degree()?;
        bases.distinct.pop();
        solve(&data, breaks, bases)
    }

    /// The curve with about the least tension on each span that keeps monotone data monotone and convex data convex.
    ///
    /// `family` makes a basis of four functions from a tension, as `basis_catalog::Tension::new` does. Tensions are tried
    /// from 0 up, in steps of a quarter, until 1000 or until `family` fails. Each coordinate is kept monotone, and a plane
    /// curve turns only the way its points do; in other dimensions, so does each coordinate's graph. No tension makes a
    /// smooth curve quite flat beside a rise: at 1000 it strays by about 1e-5 of the rise.
    ///
    /// # Errors
    /// [`Error::Unsupported`] for other bases, and as for [`build`](Self::build).
    pub fn build_keeping_shape<B: AsRef<Functions>>(
        self,
        family: impl FnMut(f64) -> Result<B, Error>,
    ) -> Result<BSpline<B, D>, Error> {
        let data = self.data()?;
        solve(&data, data.ts.clone(), least_tensions(&data, family)?)
    }

    fn data(&self) -> Result<Data<D>, Error> {
        Error::check_least("points", 2, self.points.len())?;
        Error::check_points(self.points)?;
        if let Some(index) =
            self.tangents.iter().position(|tangent| !tangent.iter().flatten().all(|x| x.is_finite()))
        {
            return Err(Error::NotFinite { what: "tangent", index });
        } else if self.is_closed && self.tangents != [None; 2] {
            return Err(Error::Unsupported { reason: "a closed curve has no ends to give tangents at" });
        }
        let points = if self.is_closed {
            [without_repeat(self.points), &self.points[..1]].concat()
        } else {
            self.points.to_vec()
        };
        let ts = self.parameters.map_or_else(|| self.spacing.parameters(&points), |ts| Ok(ts.to_vec()))?;
        Error::check_count("values of t", points.len(), ts.len())?;
        check_breaks(&ts)?;
        Ok(Data { points, ts, is_closed: self.is_closed, tangents: self.tangents })
    }
}

fn solve<B: AsRef<Functions>, const D: usize>(
    data: &Data<D>,
    breaks: Vec<f64>,
    bases: Bases<B>,
) -> Result<BSpline<B, D>, Error> {
    let degree = bases.common_degree()?;
    if degree < 2 && data.tangents != [None; 2] {
        return Err(Error::Unsupported { reason: "spans of two functions leave no freedom for a tangent" });
    }
    let layout = Layout::new(breaks, &[degree as i32 - 1], data.is_closed)?;
    let space = SplineSpace::assemble_with(layout, bases, Layout::lower_smoothness)?;
    let count = data.points.len() - usize::from(data.is_closed);
    let mut conditions =
        Conditions::passing(space.chain(), space.dimension(), &data.ts[..count], &data.points[..count])?;
    // Where a basis does not vanish at its ends as Bernstein's does, the B-splines are less smooth than was asked. The
    // missing orders of smoothness become conditions on the control points.
    for (span, &smoothness) in space.smoothness().iter().enumerate() {
        ((smoothness + 1) as usize..degree).for_each(|order| conditions.join(span, order));
    }
    for (side, tangent) in data.tangents.iter().enumerate().filter(|_| !data.is_closed) {
        tangent.iter().for_each(|&tangent| conditions.set_derivative(side, 1, tangent));
        // Each end has degree/2 conditions. For polynomials, these make the curve of least energy.
        let natural = (degree / 2 + 1..).take(degree / 2 - usize::from(tangent.is_some()));
        natural.for_each(|order| conditions.set_derivative(side, order, SVector::zeros()));
    }
    let mut controls = conditions.solve()?;
    // Where one B-spline is 1 at an end, its control point is the given point. Copying it avoids the solver's rounding.
    for (side, (control, point)) in [(0, 0), (controls.len() - 1, count - 1)].into_iter().enumerate() {
        let is_own_value = |(index, value): (usize, f64)| value == f64::from(index == control);
        if !data.is_closed && space.eval(space.domain()[side]).iter().all(is_own_value) {
            controls[control] = data.points[point];
        }
    }
    BSpline::new(space, &controls)
}
