use alloc::vec::Vec;

use nalgebra::SVector;

use super::Data;
use crate::geometry::measure::map;
use crate::geometry::{BSpline, ParametricCurve};

/// How far one coordinate of a curve goes beyond its values at two neighbouring points.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Overshoot {
    /// The first of the two points.
    pub point: usize,
    /// The coordinate.
    pub axis: usize,
    /// How far it goes beyond the nearer of the two.
    pub distance: f64,
    /// That, over the coordinate's range among all the points.
    pub fraction: f64,
}

/// A smaller fraction is put down to rounding.
const NEGLIGIBLE: f64 = 1e-12;

/// The part of one segment of a curve between two values of its own parameter.
struct Between<'a, B, const D: usize> {
    curve: &'a BSpline<B, D>,
    segment: usize,
    ends: [f64; 2],
}

impl<B, const D: usize> ParametricCurve<D> for Between<'_, B, D> {
    fn segment_domain(&self, _: usize) -> [f64; 2] {
        self.ends
    }

    fn local_breaks(&self, _: usize) -> Vec<f64> {
        let [from, to] = self.ends;
        let inner =
            self.curve.local_breaks(self.segment).into_iter().filter(|&place| from < place && place < to);
        [from].into_iter().chain(inner).chain([to]).collect()
    }

    fn local_derivative(&self, _: usize, order: usize, local: f64) -> SVector<f64, D> {
        self.curve.local_derivative(self.segment, order, local)
    }
}

pub(super) fn find<B, const D: usize>(data: &Data<D>, curve: &BSpline<B, D>) -> Option<Overshoot> {
    let first = data.points[0].coords;
    let [low, high] = data
        .points
        .iter()
        .fold([first; 2], |[low, high], point| [low.inf(&point.coords), high.sup(&point.coords)]);
    let mut worst: Option<Overshoot> = None;
    for (point, (ts, ends)) in data.ts.windows(2).zip(data.points.windows(2)).enumerate() {
        for segment in curve.locate(ts[0]).0..=curve.locate(ts[1].next_down()).0 {
            let local =
                [ts[0], ts[1]].map(|t| map(t, curve.segment_domain(segment), curve.local_domain(segment)));
            let bounds = Between { curve, segment, ends: local }.bounding_box();
            let beyond = (bounds.max - ends[0].sup(&ends[1])).sup(&(ends[0].inf(&ends[1]) - bounds.min));
            for (axis, &distance) in beyond.iter().enumerate().filter(|&(axis, _)| low[axis] < high[axis]) {
                let fraction = distance / (high[axis] - low[axis]);
                let is_rounding = distance <= 8.0 * f64::EPSILON * first[axis].abs();
                if !is_rounding && fraction > worst.map_or(NEGLIGIBLE, |worst| worst.fraction) {
                    worst = Some(Overshoot { point, axis, distance, fraction });
                }
            }
        }
    }
    worst
}
