//! Sums of control points, plain and with weights.

use alloc::vec::Vec;

use nalgebra::SVector;

use super::{Chain, Values};
use crate::basis::Functions;
use crate::geometry::measure::proxy::{bracketed, roots};

/// The highest derivative of a quotient that is computed; higher ones are NaN.
pub(crate) const MOST_ORDER: usize = 16;

/// A denominator this small, relative to the largest weight, counts as zero. A chosen allowance for rounding.
const ZERO_DENOMINATOR: f64 = 64.0 * f64::EPSILON;
/// The same for the denominator's slope.
const ZERO_SLOPE: f64 = 256.0 * f64::EPSILON;
/// No feature is taken to be narrower than this value of the domain, which is about all that `f64` resolves.
const NARROWEST_FEATURE: f64 = 1e-15;

/// Σ blending[i]·points[i]. With the known `total`, it is taken about one of the points, so that a
/// small shape far away keeps its digits and a value of exactly 1 gives that very point.
#[inline]
pub(crate) fn combine<const D: usize>(
    blending: &[f64],
    points: &[SVector<f64, D>],
    total: Option<f64>,
) -> SVector<f64, D> {
    let Some(total) = total else {
        return points.iter().zip(blending).map(|(point, &blend)| point * blend).sum();
    };
    let with_value_one = blending[..points.len()].iter().position(|&blend| blend == 1.0);
    let origin = points[with_value_one.unwrap_or(points.len() / 2)];
    let offsets = points.iter().zip(blending).map(|(point, &blend)| (point - origin) * blend);
    origin * total + offsets.sum::<SVector<f64, D>>()
}

/// One segment's values and weights.
pub(super) struct Weighted<'a> {
    pub chain: &'a Chain,
    pub segment: usize,
    pub weights: &'a [f64],
}

impl Weighted<'_> {
    fn basis(&self) -> &Functions {
        self.chain.basis(self.segment)
    }

    fn values(&self, order: usize, t: f64) -> Values {
        self.chain.values(self.segment, order, t)
    }

    fn denominator(&self, order: usize, t: f64) -> f64 {
        self.values(order, t).into_iter().zip(self.weights).map(|(value, weight)| value * weight).sum()
    }

    fn largest_weight(&self) -> f64 {
        self.weights.iter().fold(0.0, |most, weight| weight.abs().max(most))
    }

    /// The ends of the basis's pieces, and the extremes of the denominator, in order.
    fn breaks_and_extremes(&self) -> Vec<f64> {
        let mut places: Vec<f64> = self.basis().table()[0].breaks().collect();
        let noise = ZERO_SLOPE * self.largest_weight();
        for index in 1..places.len() {
            places.extend(roots([places[index - 1], places[index]], |t| (self.denominator(1, t), noise)));
        }
        places.sort_by(f64::total_cmp);
        places.dedup();
        places
    }

    /// A place where the denominator vanishes, and the function whose weight is most to blame.
    pub fn pole(&self) -> Option<(f64, usize)> {
        let floor = ZERO_DENOMINATOR * self.largest_weight();
        // With nonnegative values that sum to 1, the denominator is a mean of the weights, and no less than the least.
        let is_mean = self.chain.total(0).is_some() && self.basis().is_nonnegative();
        if is_mean && self.weights.iter().all(|&weight| weight > 2.0 * floor) {
            return None;
        }
        let places = self.breaks_and_extremes();
        let value = |t: f64| self.denominator(0, t);
        let sum_of_signs: f64 = self.weights.iter().map(|weight| 1.0_f64.copysign(*weight)).sum();
        let usual_sign = if sum_of_signs < 0.0 { -1.0 } else { 1.0 };
        let crossing = places.windows(2).find(|pair| (value(pair[0]) < 0.0) != (value(pair[1]) < 0.0));
        let touching = places.iter().copied().find(|&t| value(t).abs() <= floor);
        let t = touching.or_else(|| crossing.map(|pair| bracketed([pair[0], pair[1]], value)))?;
        // Of the functions that are not zero there, the one whose weight goes most against the usual sign.
        let blame = |index: usize| (self.values(0, t)[index] == 0.0, usual_sign * self.weights[index]);
        (0..self.weights.len())
            .min_by(|&a, &b| blame(a).partial_cmp(&blame(b)).unwrap_or(core::cmp::Ordering::Equal))
            .map(|index| (t, index))
    }

    /// Places that cut the domain into intervals without narrow features.
    ///
    /// Where the denominator is small, the curve changes quickly. So cuts are added on both sides of such a place: first at
    /// the distance over which the denominator changes by its own size, and then ever farther apart.
    pub fn breaks(&self) -> Vec<f64> {
        let mut places = self.breaks_and_extremes();
        let [start, end] = self.basis().domain();
        for t in places.clone() {
            let [value, slope, bend] = [0, 1, 2].map(|order| self.denominator(order, t).abs());
            let width = (value / slope).min(libm::sqrt(value / bend)).max(NARROWEST_FEATURE * (end - start));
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
        let values = self.values(0, t);
        let total = self.denominator(0, t);
        if order == 0 {
            let blending: Values = core::array::from_fn(|i| {
                self.weights.get(i).map_or(0.0, |weight| weight * values[i] / total)
            });
            return combine(&blending, points, Some(1.0));
        } else if order > MOST_ORDER {
            return SVector::repeat(f64::NAN);
        }
        // Differentiating numerator = denominator · curve by the product rule gives each order from the lower ones. Points
        // are offsets from the one with the most influence, so that a small shape far away keeps its digits.
        let influence = |i: &usize| (values[*i] * self.weights[*i]).abs();
        let origin =
            points[(0..points.len()).max_by(|a, b| influence(a).total_cmp(&influence(b))).unwrap_or(0)];
        let mut curve = [SVector::zeros(); MOST_ORDER + 1];
        let mut denominator = [0.0; MOST_ORDER + 1];
        for k in 0..=order {
            for ((value, weight), point) in self.values(k, t).into_iter().zip(self.weights).zip(points) {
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
