//! What can be measured on any parametric curve, written once.

mod approximate;
mod arc_length;
mod beyond;
mod containers;
mod extremes;
mod local;
pub(crate) mod proxy;

use alloc::{vec, vec::Vec};

use nalgebra::{Point, SVector};

use crate::basis::Error;
pub use arc_length::ArcLength;
pub use beyond::Beyond;
pub use extremes::{BoundingBox, Nearest, summit};

/// A curve made of smooth segments, and everything that can be measured on one.
///
/// References and boxes of curves are curves too, and so is a `Vec` of curves, end to end.
///
/// `t` outside the domain is clamped, except by [`eval_beyond`](Self::eval_beyond). At a knot, results belong to the segment that starts there.
/// Lengths, nearest points and boxes are found adaptively, to about 1e-14 of the curve's size; unlike
/// a basis's error bounds, that is not proved.
///
/// # Implementing it
///
/// Each segment has a local parameter of its own, which maps linearly onto its part of the curve's domain. Measuring
/// is done in that parameter, so that close knots cost no digits. Give [`segment_domain`](Self::segment_domain), and
/// [`segment_count`](Self::segment_count) if there are several, and the first of the hooks below. They are as stable
/// as the rest, and are left out of the list of methods only because users of a curve have no need of them.
///
/// | Hook | Gives | By default |
/// |---|---|---|
/// | `local_derivative(&self, segment: usize, order: usize, local: f64) -> SVector<f64, D>` | A segment's derivative by its local parameter; order 0 is the point | |
/// | `local_domain(&self, segment: usize) -> [f64; 2]` | The range of the local parameter | The segment's domain |
/// | `local_breaks(&self, segment: usize) -> Vec<f64>` | The ends of that range, and any places that cut it into stretches without narrow features | The ends |
/// | `locate(&self, t: f64) -> (usize, f64)` | The segment that holds `t`, and the local parameter there | A binary search |
///
/// ```
/// use basis_core::{ParametricCurve, nalgebra::Vector2};
///
/// struct UnitCircle;
///
/// impl ParametricCurve<2> for UnitCircle {
///     fn segment_domain(&self, _: usize) -> [f64; 2] {
///         [0.0, std::f64::consts::TAU]
///     }
///
///     fn local_derivative(&self, _: usize, order: usize, angle: f64) -> Vector2<f64> {
///         let (sine, cosine) = (angle + order as f64 * std::f64::consts::FRAC_PI_2).sin_cos();
///         Vector2::new(cosine, sine)
///     }
/// }
///
/// let twice_around = vec![&UnitCircle, &UnitCircle];
/// assert!((twice_around.length() - 4.0 * std::f64::consts::PI).abs() < 1e-13);
/// ```
pub trait ParametricCurve<const D: usize> {
    /// The part of the domain that a segment covers.
    fn segment_domain(&self, segment: usize) -> [f64; 2];

    /// The number of segments, at least 1.
    fn segment_count(&self) -> usize {
        1
    }

    #[doc(hidden)]
    fn local_derivative(&self, segment: usize, order: usize, local: f64) -> SVector<f64, D>;

    #[doc(hidden)]
    fn local_domain(&self, segment: usize) -> [f64; 2] {
        self.segment_domain(segment)
    }

    #[doc(hidden)]
    fn local_breaks(&self, segment: usize) -> Vec<f64> {
        self.local_domain(segment).to_vec()
    }

    #[doc(hidden)]
    fn locate(&self, t: f64) -> (usize, f64) {
        let (mut low, mut high) = (0, self.segment_count() - 1);
        while low < high {
            let middle = (low + high).div_ceil(2);
            (low, high) =
                if self.segment_domain(middle)[0] <= t { (middle, high) } else { (low, middle - 1) };
        }
        (low, map(t, self.segment_domain(low), self.local_domain(low)))
    }

    /// The ends of the domain.
    fn domain(&self) -> [f64; 2] {
        [self.segment_domain(0)[0], self.segment_domain(self.segment_count() - 1)[1]]
    }

    /// The point at `t`.
    #[inline]
    fn eval(&self, t: f64) -> Point<f64, D> {
        let (segment, local) = self.locate(t);
        self.local_derivative(segment, 0, local).into()
    }

    /// The derivative of any order at `t`.
    fn derivative(&self, order: usize, t: f64) -> SVector<f64, D> {
        let (segment, local) = self.locate(t);
        let ([from, to], [start, end]) = (self.segment_domain(segment), self.local_domain(segment));
        let factor = libm::pow((end - start) / (to - from), order as f64);
        self.local_derivative(segment, order, local)
            .map(|value| if value == 0.0 { 0.0 } else { value * factor })
    }

    /// The point at any `t`, where the curve wraps around or is extended, and is not clamped.
    fn eval_beyond(&self, t: f64, beyond: Beyond) -> Point<f64, D> {
        self.derivative_beyond(0, t, beyond).into()
    }

    /// The same for a derivative of any order.
    fn derivative_beyond(&self, order: usize, t: f64, beyond: Beyond) -> SVector<f64, D> {
        beyond::derivative(self, order, t, beyond)
    }

    /// The unit tangent at `t`.
    ///
    /// Where the speed is zero this is the limit from above, or at the curve's end from below. It is
    /// `None` for NaN, and for a curve that is a single point.
    fn tangent(&self, t: f64) -> Option<SVector<f64, D>> {
        local::Germ::at(self, t).map(|germ| germ.tangent)
    }

    /// The curvature at `t`: in the plane positive to the left, and otherwise not negative.
    ///
    /// Where the speed is zero this is the limit, as for [`tangent`](Self::tangent). It is `None` where
    /// that is unbounded, as at a cusp.
    fn curvature(&self, t: f64) -> Option<f64> {
        local::Germ::at(self, t)?.curvature(self)
    }

    /// The length of the whole curve.
    fn length(&self) -> f64 {
        ArcLength::new(self).total()
    }

    /// A table for the length up to any `t`, and for its inverse.
    fn arc_length(&self) -> ArcLength<'_, Self, D>
    where
        Self: Sized,
    {
        ArcLength::new(self)
    }

    /// The point of the whole curve that is nearest to `target`; of equally near ones, any.
    fn nearest(&self, target: &Point<f64, D>) -> Nearest<D> {
        extremes::nearest(self, target)
    }

    /// The smallest box with sides along the axes that holds the curve.
    fn bounding_box(&self) -> BoundingBox<D> {
        extremes::bounding_box(self)
    }

    /// How far apart two shapes are, whatever their parametrisations: the Hausdorff distance.
    ///
    /// It is the best of many samples, refined; so it is a lower bound, and a tight one for smooth curves.
    fn distance_to(&self, other: &impl ParametricCurve<D>) -> f64
    where
        Self: Sized,
    {
        extremes::farthest(self, other).max(extremes::farthest(other, self))
    }

    /// A polyline within `tolerance` of the curve, with each vertex's `t`. The distance is checked at
    /// sample points. At a jump, two vertices have the same `t`.
    ///
    /// # Errors
    /// [`Error::Tolerance`] if the tolerance is not positive, or is under about 1e-12 of the length.
    fn flatten(&self, tolerance: f64) -> Result<Vec<(f64, Point<f64, D>)>, Error> {
        let mut vertices = vec![(self.domain()[0], self.eval(self.domain()[0]))];
        approximate::lines(self, tolerance, |t, point| vertices.push((t, point)))?;
        Ok(vertices)
    }

    /// Cubic Béziers within `tolerance` of the curve, as their control points. They meet it, with
    /// its tangents, at their ends. The distance is checked at sample points.
    ///
    /// # Errors
    /// [`Error::Tolerance`] if the tolerance is not positive, or is finer than the coordinates resolve.
    fn to_cubics(&self, tolerance: f64) -> Result<Vec<[Point<f64, D>; 4]>, Error> {
        approximate::cubics(self, tolerance)
    }

    /// [`to_cubics`](Self::to_cubics) of a plane curve as a path, which is closed if its ends meet. A jump starts a subpath.
    ///
    /// # Errors
    /// As for `to_cubics`.
    #[cfg(feature = "kurbo")]
    fn to_bez_path(&self, tolerance: f64) -> Result<kurbo::BezPath, Error>
    where
        Self: Sized + ParametricCurve<2>,
    {
        let (cubics, mut path) = (approximate::cubics::<Self, 2>(self, tolerance)?, kurbo::BezPath::new());
        let point = |point: Point<f64, 2>| kurbo::Point::new(point.x, point.y);
        path.move_to(point(cubics[0][0]));
        let (mut last, mut is_whole) = (cubics[0][0], true);
        for &[start, a, b, end] in &cubics {
            if (start - last).norm() > tolerance {
                path.move_to(point(start));
                is_whole = false;
            }
            path.curve_to(point(a), point(b), point(end));
            last = end;
        }
        if is_whole && last == cubics[0][0] {
            path.close_path();
        }
        Ok(path)
    }
}

/// Maps one interval linearly onto another, with clamping and with exact ends.
#[inline]
pub(crate) fn map(t: f64, from: [f64; 2], to: [f64; 2]) -> f64 {
    match t {
        _ if t <= from[0] => to[0],
        _ if t >= from[1] => to[1],
        _ if from == to => t,
        _ => to[0] + (t - from[0]) / (from[1] - from[0]) * (to[1] - to[0]),
    }
}

/// One segment of a curve.
pub(crate) struct CurveSegment<'c, C: ?Sized, const D: usize> {
    curve: &'c C,
    index: usize,
}

impl<'c, C: ParametricCurve<D> + ?Sized, const D: usize> CurveSegment<'c, C, D> {
    fn all(curve: &'c C) -> impl Iterator<Item = Self> {
        (0..curve.segment_count()).map(move |index| Self { curve, index })
    }

    fn at(&self, order: usize, local: f64) -> SVector<f64, D> {
        self.curve.local_derivative(self.index, order, local)
    }

    fn domain(&self) -> [f64; 2] {
        self.curve.local_domain(self.index)
    }

    fn global(&self, local: f64) -> f64 {
        map(local, self.domain(), self.curve.segment_domain(self.index))
    }

    fn stretches(&self) -> impl Iterator<Item = [f64; 2]> + use<C, D> {
        let breaks = self.curve.local_breaks(self.index);
        (1..breaks.len()).map(move |index| [breaks[index - 1], breaks[index]])
    }

    /// About the largest size of one derivative, which its rounding errors are relative to.
    fn size(&self, order: usize) -> f64 {
        [0.0, 0.23, 0.51, 0.79, 1.0]
            .map(|fraction| self.at(order, map(fraction, [0.0, 1.0], self.domain())).norm())
            .into_iter()
            .fold(0.0, f64::max)
    }
}
