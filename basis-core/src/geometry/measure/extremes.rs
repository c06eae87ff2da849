//! Nearest and farthest points. Each is at an end of a stretch, or at a root of a derivative.

use alloc::vec::Vec;

use nalgebra::Point;

use super::proxy::roots;
use super::{ParametricCurve, Segment, map};

/// The rounding error of a point or a derivative, relative to its largest size.
const NOISE: f64 = 32.0 * f64::EPSILON;

/// The point of a curve that is nearest to a target.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Nearest<const D: usize> {
    /// Its parameter.
    pub t: f64,
    /// The point.
    pub point: Point<f64, D>,
    /// Its distance from the target.
    pub distance: f64,
}

/// A box with sides along the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BoundingBox<const D: usize> {
    /// The least of each coordinate.
    pub min: Point<f64, D>,
    /// The greatest of each coordinate.
    pub max: Point<f64, D>,
}

pub(super) fn nearest<C: ParametricCurve<D> + ?Sized, const D: usize>(
    curve: &C,
    target: &Point<f64, D>,
) -> Nearest<D> {
    let mut best = Nearest { t: f64::NAN, point: Point::from([f64::NAN; D]), distance: f64::NAN };
    let mut score = f64::INFINITY;
    for segment in Segment::all(curve) {
        let (point_noise, speed_noise) = (NOISE * segment.size(0) / 8.0, NOISE * segment.size(1));
        let slope = |local: f64| {
            let (offset, velocity) = (segment.at(0, local) - target.coords, segment.at(1, local));
            (offset.dot(&velocity), point_noise * velocity.norm() + speed_noise * offset.norm())
        };
        // Distance is flat near a minimum, so an end next to one must not win by rounding alone.
        let candidates = |stretch| {
            roots(stretch, slope)
                .into_iter()
                .map(|root| (root, 0.0))
                .chain(stretch.map(|end| (end, NOISE / 4.0)))
        };
        for (local, handicap) in segment.stretches().flat_map(candidates) {
            let point = Point::from(segment.at(0, local));
            let distance = (point - target).norm();
            if distance * (1.0 + handicap) < score {
                (best, score) =
                    (Nearest { t: segment.global(local), point, distance }, distance * (1.0 + handicap));
            }
        }
    }
    best
}

pub(super) fn bounding_box<C: ParametricCurve<D> + ?Sized, const D: usize>(curve: &C) -> BoundingBox<D> {
    let start = curve.eval(curve.domain()[0]);
    let mut bounds = BoundingBox { min: start, max: start };
    for segment in Segment::all(curve) {
        let noise = NOISE * segment.size(1);
        for stretch in segment.stretches() {
            for local in (0..D)
                .flat_map(|axis| roots(stretch, |local| (segment.at(1, local)[axis], noise)))
                .chain(stretch)
            {
                let point = Point::from(segment.at(0, local));
                bounds = BoundingBox { min: bounds.min.inf(&point), max: bounds.max.sup(&point) };
            }
        }
    }
    bounds
}

/// How far a point of `curve` gets from `other`.
pub(super) fn farthest<const D: usize>(
    curve: &impl ParametricCurve<D>,
    other: &impl ParametricCurve<D>,
) -> f64 {
    const SAMPLES: usize = 48;
    const STEPS: usize = 48;
    let mut most: f64 = 0.0;
    for segment in Segment::all(curve) {
        let distance = |local: f64| other.nearest(&segment.at(0, local).into()).distance;
        for stretch in segment.stretches() {
            let place = |index: usize| map(index as f64, [0.0, SAMPLES as f64], stretch);
            let samples: Vec<f64> = (0..=SAMPLES).map(|index| distance(place(index))).collect();
            most = samples.iter().copied().fold(most, f64::max);
            for (index, &sample) in samples.iter().enumerate() {
                let (before, after) = (index.saturating_sub(1), (index + 1).min(SAMPLES));
                if sample >= samples[before].max(samples[after]).max(most / 2.0)
                    && sample > NOISE * segment.size(0)
                {
                    most = most.max(summit([place(before), place(after)], STEPS, |local, _| distance(local)));
                }
            }
        }
    }
    most
}

/// The greatest value of a function with one peak, by golden section. Each step narrows the bracket to 0.62 of itself.
///
/// `function` is also told the greatest value so far, and may return any lesser one in place of another.
pub fn summit([mut outer, mut other]: [f64; 2], steps: usize, function: impl Fn(f64, f64) -> f64) -> f64 {
    const GOLDEN: f64 = 0.618_033_988_749_895;
    let mut best = outer + GOLDEN * (other - outer);
    let mut height = function(best, 0.0);
    for _ in 0..steps {
        let trial = outer + GOLDEN * (best - outer);
        match function(trial, height) {
            found if found > height => (other, best, height) = (best, trial, found),
            _ => (outer, other) = (other, trial),
        }
    }
    height
}
