mod monotone;
mod overshoot;
mod smooth;
mod spacing;
mod tension;

use alloc::vec::Vec;

use nalgebra::{Point, SVector};

use super::BSpline;
use super::layout::check_breaks;
use crate::basis::{Bernstein, Error, Functions};
use crate::geometry::chain::without_repeat;
pub use overshoot::Overshoot;
pub use spacing::Spacing;

/// What is interpolated. A loop's first point comes again at the end.
struct Data<const D: usize> {
    points: Vec<Point<f64, D>>,
    ts: Vec<f64>,
    is_closed: bool,
    /// The first derivatives that are given, at the start and the end.
    tangents: [Option<SVector<f64, D>>; 2],
    second_derivatives: [Option<SVector<f64, D>>; 2],
    is_not_a_knot: bool,
}

impl<const D: usize> Data<D> {
    fn length(&self, span: usize) -> f64 {
        self.ts[span + 1] - self.ts[span]
    }

    fn chord(&self, span: usize) -> SVector<f64, D> {
        self.points[span + 1] - self.points[span]
    }

    /// The span before (`side` 0) or after.
    fn neighbour(&self, span: usize, side: usize) -> Option<usize> {
        let spans = self.ts.len() - 1;
        let other = (span + 2 * side).wrapping_sub(1);
        if other < spans { Some(other) } else { self.is_closed.then_some((1 - side) * (spans - 1)) }
    }

    /// For the curves that keep a shape, whose ends can be given only a tangent.
    fn with_simple_ends(self) -> Result<Self, Error> {
        match self.is_not_a_knot || self.second_derivatives != [None; 2] {
            true => Err(Error::Unsupported {
                reason: "a curve that keeps the shape can be given only tangents at its ends",
            }),
            false => Ok(self),
        }
    }
}

/// The options of a [`BSpline`] through given points. The work grows in proportion to the points.
///
/// The curve is as smooth as its degree allows. For an odd degree, the breaks are the points' parameters; for an even
/// one, they lie halfway between. By default an end is natural: a cubic has no second derivative there.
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
    second_derivatives: [Option<SVector<f64, D>>; 2],
    is_not_a_knot: bool,
}

impl<'a, const D: usize> Interpolation<'a, D> {
    /// An open curve with centripetal parameters and natural ends.
    pub fn through(points: &'a [Point<f64, D>]) -> Self {
        Self {
            points,
            spacing: Spacing::default(),
            parameters: None,
            is_closed: false,
            tangents: [None; 2],
            second_derivatives: [None; 2],
            is_not_a_knot: false,
        }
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

    /// The second derivative at the start. With a tangent too, a quadratic or a cubic gets one more break near that end.
    pub fn start_second_derivative(self, derivative: SVector<f64, D>) -> Self {
        Self { second_derivatives: [Some(derivative), self.second_derivatives[1]], ..self }
    }

    /// The second derivative at the end.
    pub fn end_second_derivative(self, derivative: SVector<f64, D>) -> Self {
        Self { second_derivatives: [self.second_derivatives[0], Some(derivative)], ..self }
    }

    /// In the place of natural ends, the outermost spans are made one, as far as the given derivatives leave freedom. So the
    /// points of a cubic give that cubic.
    pub fn not_a_knot(self) -> Self {
        Self { is_not_a_knot: true, ..self }
    }

    /// The curve whose spans have the bases that `family` makes from their ends. All must have the same degree.
    ///
    /// # Errors
    /// [`Error::RepeatedPoint`]; [`Error::Underdetermined`] if there is no single such curve; [`Error::Unsupported`] for
    /// end conditions on a loop, or derivatives on straight spans; and as for
    /// [`SplineSpace::from_knots`](crate::SplineSpace::from_knots).
    pub fn build<B: AsRef<Functions>>(
        self,
        family: impl FnMut(f64, f64) -> Result<B, Error>,
    ) -> Result<BSpline<B, D>, Error> {
        smooth::build(&self.data()?, family, self.parameters.is_some())
    }

    /// The C¹ cubic of Fritsch and Butland (1984). Between two points, each coordinate only rises or only falls.
    ///
    /// A tangent that is given is used as it is, and may spoil that on its own span.
    ///
    /// # Errors
    /// [`Error::RepeatedPoint`]; [`Error::Unsupported`] for other end conditions than tangents.
    pub fn build_monotone(self) -> Result<BSpline<Bernstein, D>, Error> {
        monotone::build(&self.data()?.with_simple_ends()?)
    }

    /// Where a curve that was built from these options goes farthest beyond two neighbouring points, if it does anywhere.
    ///
    /// # Errors
    /// As for [`build`](Self::build).
    pub fn overshoot<B>(self, curve: &BSpline<B, D>) -> Result<Option<Overshoot>, Error> {
        Ok(overshoot::find(&self.data()?, curve))
    }

    /// The curve with about the least tension on each span that keeps monotone data monotone and convex data convex.
    ///
    /// `family` makes a basis of four functions from a tension, as `basis_catalog::Tension::new` does. Tensions are tried
    /// from 0 up, in steps of a quarter, until 1000 or until `family` fails. Each coordinate is kept monotone, and a plane
    /// curve turns only the way its points do; in other dimensions, so does each coordinate's graph. A peak may be rounded off.
    ///
    /// No tension makes a smooth curve quite flat beside a rise: at 1000 it strays by about 1e-5 of the rise, and by far more if
    /// the spans' lengths differ a hundredfold. [`overshoot`](Self::overshoot) tells how far, and
    /// [`build_monotone`](Self::build_monotone) never strays.
    ///
    /// # Errors
    /// [`Error::Unsupported`] for other bases, and as for [`build`](Self::build).
    pub fn build_keeping_shape<B: AsRef<Functions>>(
        self,
        family: impl FnMut(f64) -> Result<B, Error>,
    ) -> Result<BSpline<B, D>, Error> {
        let data = self.data()?.with_simple_ends()?;
        smooth::solve(&data, data.ts.clone(), tension::least_tensions(&data, family)?)
    }

    fn data(&self) -> Result<Data<D>, Error> {
        Error::check_least("points", 2, self.points.len())?;
        Error::check_points(self.points)?;
        let Self { is_closed, tangents, second_derivatives, is_not_a_knot, .. } = *self;
        for (what, given) in [("tangent", tangents), ("second derivative", second_derivatives)] {
            if let Some(index) = given.iter().position(|own| !own.iter().flatten().all(|x| x.is_finite())) {
                return Err(Error::NotFinite { what, index });
            } else if is_closed && (given != [None; 2] || is_not_a_knot) {
                return Err(Error::Unsupported {
                    reason: "a closed curve has no ends to give tangents or other conditions at",
                });
            }
        }
        let points = if self.is_closed {
            [without_repeat(self.points), &self.points[..1]].concat()
        } else {
            self.points.to_vec()
        };
        let ts = self.parameters.map_or_else(|| self.spacing.parameters(&points), |ts| Ok(ts.to_vec()))?;
        Error::check_count("values of t", points.len(), ts.len())?;
        check_breaks(&ts)?;
        Ok(Data { points, ts, is_closed, tangents, second_derivatives, is_not_a_knot })
    }
}
