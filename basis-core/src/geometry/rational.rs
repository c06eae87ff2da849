use alloc::vec::Vec;

use nalgebra::{Point, SVector};

use crate::basis::functions::MOST_FUNCTIONS;
use crate::geometry::chain::Chain;
use crate::geometry::measure::proxy::{bracketed, roots};
use crate::{Error, Functions, ParametricCurve, Spline};

/// The highest derivative of a quotient that is computed; higher ones are NaN.
const MOST_ORDER: usize = 16;

/// One segment with weights: Σ wᵢ·Pᵢ·bᵢ(t) / Σ wᵢ·bᵢ(t) (Dube and Yadav, Eq. 3.1).
///
/// Points, derivatives up to order 16 and measurements come from [`ParametricCurve`].
///
/// ```
/// use basis_core::{ParametricCurve, RationalCurve, nalgebra::Point2};
///
/// let points = [(0.0, 0.0), (1.0, 2.0), (3.0, 2.0), (4.0, 0.0)].map(|(x, y)| Point2::new(x, y));
/// let curve = RationalCurve::new(basis_catalog::Cubic::default(), &points, &[1.0, 3.0, 3.0, 1.0])?;
/// assert!((curve.eval(0.5).y - 1.8).abs() < 1e-15);
/// # Ok::<(), basis_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct RationalCurve<const D: usize>(Spline<D>);

impl<const D: usize> RationalCurve<D> {
    /// The curve with one control point and one weight for each function. A weight may be zero or negative.
    ///
    /// # Errors
    /// [`Error::WrongCount`], [`Error::NotFinite`], or [`Error::VanishingDenominator`] if the denominator
    /// comes within rounding of zero anywhere in the domain.
    pub fn new(
        basis: impl AsRef<Functions>,
        controls: &[Point<f64, D>],
        weights: &[f64],
    ) -> Result<Self, Error> {
        Error::check_count("control points", basis.as_ref().count(), controls.len())?;
        Spline::assemble(Chain::patch(basis.as_ref()), controls, Some(weights)).map(Self)
    }

    /// The control points.
    #[must_use]
    pub fn controls(&self) -> &[Point<f64, D>] {
        self.0.controls()
    }

    /// The weights.
    #[must_use]
    pub fn weights(&self) -> &[f64] {
        self.0.weights().unwrap_or_default()
    }
}

impl<const D: usize> ParametricCurve<D> for RationalCurve<D> {
    fn segment_domain(&self, segment: usize) -> [f64; 2] {
        self.0.segment_domain(segment)
    }

    fn local_breaks(&self, segment: usize) -> Vec<f64> {
        self.0.local_breaks(segment)
    }

    fn local_derivative(&self, segment: usize, order: usize, local: f64) -> SVector<f64, D> {
        self.0.local_derivative(segment, order, local)
    }
}

/// One segment's basis and weights.
pub(crate) struct Weighted<'a> {
    pub basis: &'a Functions,
    pub weights: &'a [f64],
}

impl Weighted<'_> {
    fn denominator(&self, order: usize, t: f64) -> f64 {
        self.basis.padded(order, t).into_iter().zip(self.weights).map(|(value, weight)| value * weight).sum()
    }

    fn largest_weight(&self) -> f64 {
        self.weights.iter().fold(0.0, |most, weight| weight.abs().max(most))
    }

    /// The ends of the basis's pieces, and the extremes of the denominator, in order.
    fn landmarks(&self) -> Vec<f64> {
        let mut places: Vec<f64> = self.basis.orders[0].breaks().collect();
        let noise = 256.0 * f64::EPSILON * self.largest_weight();
        for index in 1..places.len() {
            places.extend(roots([places[index - 1], places[index]], |t| (self.denominator(1, t), noise)));
        }
        places.sort_by(f64::total_cmp);
        places.dedup();
        places
    }

    /// A place where the denominator vanishes, and the function whose weight is most to blame.
    pub fn pole(&self) -> Option<(f64, usize)> {
        let (places, floor) = (self.landmarks(), 64.0 * f64::EPSILON * self.largest_weight());
        let value = |t: f64| self.denominator(0, t);
        let sign = if self.weights.iter().map(|weight| 1.0_f64.copysign(*weight)).sum::<f64>() < 0.0 {
            -1.0
        } else {
            1.0
        };
        let crossing = places.windows(2).find(|pair| (value(pair[0]) < 0.0) != (value(pair[1]) < 0.0));
        let t = places
            .iter()
            .copied()
            .find(|&t| value(t).abs() <= floor)
            .or_else(|| Some(bracketed([crossing?[0], crossing?[1]], value)))?;
        let blame = |index: usize| (self.basis.padded(0, t)[index] == 0.0, sign * self.weights[index]);
        (0..self.weights.len())
            .min_by(|&a, &b| blame(a).partial_cmp(&blame(b)).unwrap_or(core::cmp::Ordering::Equal))
            .map(|index| (t, index))
    }

    /// Places that keep stretches clear of the narrow features that a small denominator makes.
    pub fn breaks(&self) -> Vec<f64> {
        let (mut places, [start, end]) = (self.landmarks(), self.basis.domain());
        for t in places.clone() {
            let [value, slope, bend] = [0, 1, 2].map(|order| self.denominator(order, t).abs());
            let width = (value / slope).min(libm::sqrt(value / bend)).max(1e-15 * (end - start));
            let offsets = core::iter::successors(Some(width), |offset| Some(4.0 * offset))
                .take_while(|&offset| offset < (end - start) / 8.0);
            places.extend(
                offsets
                    .flat_map(|offset| [t - offset, t + offset])
                    .filter(|place| (start..end).contains(place)),
            );
        }
        places.sort_by(f64::total_cmp);
        places.dedup();
        places
    }

    pub fn derivative<const D: usize>(
        &self,
        points: &[SVector<f64, D>],
        order: usize,
        t: f64,
    ) -> SVector<f64, D> {
        let values = self.basis.padded(0, t);
        let total = self.denominator(0, t);
        if order == 0 {
            let shares: [f64; MOST_FUNCTIONS] = core::array::from_fn(|i| {
                self.weights.get(i).map_or(0.0, |weight| weight * values[i] / total)
            });
            return crate::geometry::spline::combine(&shares, points, Some(1.0));
        } else if order > MOST_ORDER {
            return SVector::repeat(f64::NAN);
        }
        // Leibniz's rule on numerator = denominator · curve, about the point with the most influence.
        let influence = |i: &usize| (values[*i] * self.weights[*i]).abs();
        let origin =
            points[(0..points.len()).max_by(|a, b| influence(a).total_cmp(&influence(b))).unwrap_or(0)];
        let (mut curve, mut denominator) = ([SVector::zeros(); MOST_ORDER + 1], [0.0; MOST_ORDER + 1]);
        for k in 0..=order {
            for ((value, weight), point) in self.basis.padded(k, t).into_iter().zip(self.weights).zip(points)
            {
                curve[k] += (point - origin) * (value * weight);
                denominator[k] += value * weight;
            }
            let mut binomial = 1.0;
            for j in 1..=k {
                binomial = binomial * (k + 1 - j) as f64 / j as f64;
                let known = curve[k - j] * (binomial * denominator[j]);
                curve[k] -= known;
            }
            curve[k] /= total;
        }
        curve[order]
    }
}
