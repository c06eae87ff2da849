//! The shape uniqueness theorem for three control points (Miura et al. 2025, section 2).

use nalgebra::{Matrix2, Matrix3, Point, Point2, Vector3};

use super::represent::{SAMPLES, sample_places};
use super::{Curve, ParametricCurve, RationalCurve};
use crate::basis::{Bernstein, Error, Functions};

// These allowances for rounding are chosen, not derived.
/// How nearly b₁² must equal 4w²·b₀·b₂, relative to the size of the terms.
const IDENTITY_TOLERANCE: f64 = 1e-12;
/// How far outside [0, 1] the rational curve's parameter may be.
const MOST_OVERRUN: f64 = 1e-7;
/// A smaller weight is too near zero to divide by.
const LEAST_WEIGHT: f64 = 1e-6;
/// End tangents are parallel if the sine of their angle is below this.
const PARALLEL: f64 = 1e-12;
/// End tangents that meet this near to the middle control point meet in it.
const SAME_POINT: f64 = 1e-9;

/// Which conic arcs a basis of three functions draws.
///
/// If b₁²/(b₀·b₂) is a constant 4w², each curve of the basis has the shape of the rational quadratic
/// Bézier curve with the same control points and middle weight w. A basis whose curves do not start at
/// their control points, such as a spline segment, is first referred to its end points and end tangents.
///
/// ```
/// let conic = basis_core::Conic::of(basis_catalog::HBezier2::new(2.0)?)?;
/// assert!((conic.weight() - 1.0_f64.cosh()).abs() < 1e-14);
/// # Ok::<(), basis_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Conic {
    basis: Functions,
    weight: f64,
    /// Column i is the rational curve's control point i, as values of the basis's control points.
    frame: Matrix3<f64>,
    inverse: Matrix3<f64>,
}

impl Conic {
    /// Decides whether `basis` draws conic arcs, by testing the identity to 1e-12 at several hundred
    /// values of `t`.
    ///
    /// # Errors
    /// [`Error::NotConic`], with the reason, if it does not.
    pub fn of(basis: impl AsRef<Functions>) -> Result<Self, Error> {
        let basis = basis.as_ref();
        let refuse = |reason| Error::NotConic { reason };
        if basis.count() != 3 || !basis.sum_to_one {
            return Err(refuse("it is not three functions that sum to 1"));
        }
        let frame = frame(basis).ok_or(refuse("its end tangents do not meet in one point"))?;
        let inverse = frame.try_inverse().ok_or(refuse("its curves end where they start"))?;
        let mut conic = Self { basis: basis.clone(), weight: 0.0, frame, inverse };
        let places = sample_places(basis, SAMPLES);
        let samples = || places.iter().map(|&t| conic.values(t));
        // The weight is read off where b₀ and b₂ are both far from zero, so that the quotient is accurate.
        let middle = samples().max_by(|a, b| a.x.min(a.z).total_cmp(&b.x.min(b.z))).unwrap_or_default();
        let weight = middle.y / (2.0 * libm::sqrt(middle.x * middle.z));
        let size = inverse.amax() * inverse.amax();
        let holds = |b: Vector3<f64>| {
            (b.y * b.y - 4.0 * weight * weight * b.x * b.z).abs()
                <= IDENTITY_TOLERANCE * size * (weight * weight * (b.x + b.z)).max(1.0)
        };
        if !samples().all(holds) {
            return Err(refuse("b₁²/(b₀·b₂) is not constant"));
        }
        conic.weight = weight;
        if places.iter().all(|&t| (-MOST_OVERRUN..=1.0 + MOST_OVERRUN).contains(&conic.raw_parameter(t))) {
            Ok(conic)
        } else {
            Err(refuse("its curves run past their own ends"))
        }
    }

    fn values(&self, t: f64) -> Vector3<f64> {
        self.inverse * Vector3::from(self.basis.at::<3>(0, t))
    }

    /// The equivalent weight: below 1 the arcs are elliptic, at 1 parabolic, and above 1 hyperbolic.
    #[must_use]
    pub fn weight(&self) -> f64 {
        self.weight
    }

    /// The rational quadratic's parameter, from 0 to 1, at the point that the basis reaches at `t`.
    #[must_use]
    pub fn parameter(&self, t: f64) -> f64 {
        self.raw_parameter(t).clamp(0.0, 1.0)
    }

    fn raw_parameter(&self, t: f64) -> f64 {
        let b = self.values(t);
        // Square roots magnify the rounding of a value near zero, as at the ends. The formula with the middle value needs
        // none, but divides by the weight. So the roots serve only for a tiny weight.
        if self.weight.abs() < LEAST_WEIGHT {
            let [first, last] = [b.x, b.z].map(|value| if value < 0.0 { 0.0 } else { libm::sqrt(value) });
            return last / (first + last);
        }
        (b.y / (2.0 * self.weight) + b.z) / (b.x + b.y / self.weight + b.z)
    }

    /// The rational quadratic with the shape of the basis's curve on `controls`.
    ///
    /// # Errors
    /// [`Error::NotFinite`] unless the control points are finite.
    pub fn to_rational<const D: usize>(
        &self,
        controls: [Point<f64, D>; 3],
    ) -> Result<RationalCurve<D>, Error> {
        let control = |i: usize| {
            Point::from(
                (0..3).map(|j| controls[j].coords * self.frame[(j, i)]).sum::<nalgebra::SVector<f64, D>>(),
            )
        };
        RationalCurve::new(Bernstein::new(2)?, &[0, 1, 2].map(control), &[1.0, self.weight, 1.0])
    }
}

/// The start, the meeting point of the end tangents, and the end, as values of the control points.
fn frame(basis: &Functions) -> Option<Matrix3<f64>> {
    let triangle = [Point2::new(0.0, 0.0), Point2::new(1.0, 0.0), Point2::new(0.0, 1.0)];
    let curve = Curve::from_slice(basis, &triangle).ok()?;
    let [from, to] = basis.domain().map(|t| curve.eval(t));
    let [Some(leaving), Some(arriving)] = basis.domain().map(|t| curve.tangent(t)) else { return None };
    let is_own = from == curve.controls()[0] && to == curve.controls()[2];
    let tangents = Matrix2::from_columns(&[leaving, arriving]);
    let is_straight = tangents.determinant().abs() < PARALLEL;
    let meeting =
        if is_straight { None } else { Some(from + leaving * (tangents.try_inverse()? * (to - from)).x) };
    // Where the control points are the frame, they are taken as they are, free of rounding.
    if is_own && meeting.is_none_or(|meeting| (meeting - curve.controls()[1]).norm() < SAME_POINT) {
        return Some(Matrix3::identity());
    }
    Some(Matrix3::from_columns(
        &[from, meeting?, to].map(|point| Vector3::new(1.0 - point.x - point.y, point.x, point.y)),
    ))
}
