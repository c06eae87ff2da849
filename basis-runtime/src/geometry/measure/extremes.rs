//! Nearest and farthest points. Each is at an end of a stretch, or at a root of a derivative.

use alloc::vec::Vec;

use nalgebra::Point;

use super::proxy::roots;
use super::{CurveSegment, ParametricCurve, map};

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
    let mut best_score = f64::INFINITY;
    for segment in CurveSegment::all(curve) {
        let (score, found) = nearest_on(&segment, target);
        if score < best_score {
            (best, best_score) = (found, score);
        }
    }
    best
}

/// The nearest point of one segment, and its score: the distance, a little more at an end of a stretch.
///
/// Distance is flat near a minimum, so an end next to one could otherwise win by rounding alone.
fn nearest_on<C: ParametricCurve<D> + ?Sized, const D: usize>(
    segment: &CurveSegment<C, D>,
    target: &Point<f64, D>,
) -> (f64, Nearest<D>) {
    let point_noise = NOISE * segment.size(0) / 8.0;
    let speed_noise = NOISE * segment.size(1);
    let slope = |local: f64| {
        let offset = segment.at(0, local) - target.coords;
        let velocity = segment.at(1, local);
        (offset.dot(&velocity), point_noise * velocity.norm() + speed_noise * offset.norm())
    };
    let mut best = Nearest { t: f64::NAN, point: Point::from([f64::NAN; D]), distance: f64::NAN };
    let mut best_score = f64::INFINITY;
    for stretch in segment.stretches() {
        let inner = roots(stretch, slope).into_iter().map(|root| (root, 0.0));
        for (local, handicap) in inner.chain(stretch.map(|end| (end, NOISE / 4.0))) {
            let point = Point::from(segment.at(0, local));
            let distance = (point - target).norm();
            let score = distance * (1.0 + handicap);
            if score < best_score {
                (best, best_score) = (Nearest { t: segment.global(local), point, distance }, score);
            }
        }
    }
    (best_score, best)
}

pub(super) fn bounding_box<C: ParametricCurve<D> + ?Sized, const D: usize>(curve: &C) -> BoundingBox<D> {
    CurveSegment::all(curve).fold(BoundingBox::at(curve.eval(curve.domain()[0])), BoundingBox::holding)
}

impl<const D: usize> BoundingBox<D> {
    fn at(point: Point<f64, D>) -> Self {
        Self { min: point, max: point }
    }

    /// This box, grown to hold a segment.
    fn holding<C: ParametricCurve<D> + ?Sized>(mut self, segment: CurveSegment<C, D>) -> Self {
        let noise = NOISE * segment.size(1);
        for stretch in segment.stretches() {
            let turns = (0..D).flat_map(|axis| roots(stretch, |local| (segment.at(1, local)[axis], noise)));
            for local in turns.chain(stretch) {
                let point = Point::from(segment.at(0, local));
                self = Self { min: self.min.inf(&point), max: self.max.sup(&point) };
            }
        }
        self
    }

    fn distance(&self, point: &Point<f64, D>) -> f64 {
        let gap = |axis: usize| (self.min[axis] - point[axis]).max(point[axis] - self.max[axis]).max(0.0);
        libm::sqrt((0..D).map(|axis| gap(axis) * gap(axis)).sum())
    }
}

/// A curve with a box around each segment, so that a search for its nearest point can pass over most of them.
struct Boxed<'c, C, const D: usize> {
    curve: &'c C,
    boxes: Vec<BoundingBox<D>>,
}

impl<'c, C: ParametricCurve<D>, const D: usize> Boxed<'c, C, D> {
    fn new(curve: &'c C) -> Self {
        let around = |segment: CurveSegment<C, D>| {
            BoundingBox::at(segment.at(0, segment.domain()[0]).into()).holding(segment)
        };
        Self { curve, boxes: CurveSegment::all(curve).map(around).collect() }
    }

    fn distance(&self, target: &Point<f64, D>) -> f64 {
        let to_segment =
            |index: usize| nearest_on(&CurveSegment { curve: self.curve, index }, target).1.distance;
        let gaps: Vec<f64> = self.boxes.iter().map(|bounds| bounds.distance(target)).collect();
        let likeliest = (0..gaps.len()).min_by(|&a, &b| gaps[a].total_cmp(&gaps[b])).unwrap_or(0);
        let mut least = to_segment(likeliest);
        for (index, &gap) in gaps.iter().enumerate() {
            if index != likeliest && (gap < least || least.is_nan()) {
                least = least.min(to_segment(index));
            }
        }
        least
    }
}

/// How far a point of `curve` gets from `other`.
pub(super) fn farthest<const D: usize>(
    curve: &impl ParametricCurve<D>,
    other: &impl ParametricCurve<D>,
) -> f64 {
    const SAMPLES: usize = 48;
    /// These narrow a bracket to 1e-10 of itself.
    const STEPS: usize = 48;
    let other = Boxed::new(other);
    let mut most: f64 = 0.0;
    for segment in CurveSegment::all(curve) {
        let distance = |local: f64| other.distance(&segment.at(0, local).into());
        for stretch in segment.stretches() {
            let place = |index: usize| map(index as f64, [0.0, SAMPLES as f64], stretch);
            let samples: Vec<f64> = (0..=SAMPLES).map(|index| distance(place(index))).collect();
            most = samples.iter().copied().fold(most, f64::max);
            for (index, &sample) in samples.iter().enumerate() {
                let (before, after) = (index.saturating_sub(1), (index + 1).min(SAMPLES));
                let is_peak = sample >= samples[before].max(samples[after]);
                if is_peak && sample >= most / 2.0 && sample > NOISE * segment.size(0) {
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
