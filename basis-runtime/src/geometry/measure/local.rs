//! The tangent and the curvature, with their limits where the speed is zero.
//!
//! Near such a place the curve is a·hᵏ + … + b·hˡ, with b the first term that is not along a. The
//! tangent is along a, and the curvature is unbounded for l < 2k, finite for l = 2k, and zero beyond.

use nalgebra::SVector;

use super::{CurveSegment, ParametricCurve};

/// For each order of derivative, the fraction of the segment's own size that rounding can account for.
const NOISE: [f64; 9] = [0.0, 2e-14, 2e-13, 1e-10, 1e-8, 1e-6, 1e-5, 1e-4, 1e-4];

/// Within this fraction of a segment from its end, limits are taken from below.
const AT_THE_END: f64 = 1e-13;
/// A velocity of this fraction of the segment's largest is well clear of rounding, so its direction can be trusted.
const CLEAR_SPEED: f64 = 1e-9;

/// How a curve leaves one of its points.
pub(super) struct Germ<const D: usize> {
    pub tangent: SVector<f64, D>,
    segment: usize,
    local: f64,
    /// The first order of derivative that is not zero; `None` if it is too high to tell.
    order: Option<usize>,
}

/// The size below which a derivative of `order` counts as zero.
fn noise<C: ParametricCurve<D> + ?Sized, const D: usize>(segment: &CurveSegment<C, D>, order: usize) -> f64 {
    let [start, end] = segment.domain();
    NOISE[order]
        * (1..=order)
            .map(|lower| segment.size(lower) / libm::pow(end - start, (order - lower) as f64))
            .fold(0.0, f64::max)
}

fn factorial(n: usize) -> f64 {
    (1..=n).map(|k| k as f64).product()
}

impl<const D: usize> Germ<D> {
    pub(super) fn at<C: ParametricCurve<D> + ?Sized>(curve: &C, t: f64) -> Option<Self> {
        let (here, local) = curve.locate(t);
        let segment = |index: usize| CurveSegment { curve, index };
        // A segment that is a single point has no direction of its own: the curve goes on, or came from, elsewhere.
        let ahead = (here + 1..curve.segment_count()).map(|index| (index, curve.local_domain(index)[0]));
        let behind = (0..here).rev().map(|index| (index, curve.local_domain(index)[1]));
        let mut places = [(here, local)].into_iter().chain(ahead).chain(behind).filter(|_| !t.is_nan());
        let moves = |&(index, _): &(usize, f64)| segment(index).size(1) > 0.0;
        places.find(moves).and_then(|(index, local)| Self::on(&segment(index), local))
    }

    fn on<C: ParametricCurve<D> + ?Sized>(segment: &CurveSegment<C, D>, local: f64) -> Option<Self> {
        let [start, end] = segment.domain();
        let side: f64 = if end - local <= AT_THE_END * (end - start) { -1.0 } else { 1.0 };
        let germ = |direction: SVector<f64, D>, order| {
            Some(Self { tangent: direction.try_normalize(0.0)?, segment: segment.index, local, order })
        };
        if let Some(order) = (1..=4).find(|&order| segment.at(order, local).norm() > noise(segment, order)) {
            return germ(segment.at(order, local) * if order % 2 == 0 { side } else { 1.0 }, Some(order));
        }
        // Higher derivatives are too noisy, but a little way off the velocity points the same way.
        let mut nearby =
            (1..=40).rev().map(|halvings| segment.at(1, local + side * libm::scalbn(end - start, -halvings)));
        germ(nearby.find(|velocity| velocity.norm() > CLEAR_SPEED * segment.size(1))?, None)
    }

    pub(super) fn curvature<C: ParametricCurve<D> + ?Sized>(&self, curve: &C) -> Option<f64> {
        let (segment, first) = (CurveSegment { curve, index: self.segment }, self.order?);
        let across = |order: usize| {
            let (derivative, tangent) = (segment.at(order, self.local), &self.tangent);
            if D == 2 {
                tangent[0] * derivative[1] - tangent[1] * derivative[0]
            } else {
                (derivative - tangent * tangent.dot(&derivative)).norm()
            }
        };
        if (first + 1..2 * first).any(|order| across(order).abs() > noise(&segment, order)) {
            return None;
        }
        let (bend, lead) = (across(2 * first), segment.at(first, self.local).norm() / factorial(first));
        let is_noise = first > 1 && bend.abs() <= noise(&segment, 2 * first);
        Some(if is_noise { 0.0 } else { 2.0 * bend / factorial(2 * first) / lead / lead })
    }
}
