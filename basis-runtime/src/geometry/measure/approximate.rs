//! Lines and cubics within a tolerance of a curve.

use alloc::{vec, vec::Vec};

use nalgebra::{Point, SVector};

use super::proxy::nodes;
use super::{CurveSegment, ParametricCurve, map};
use crate::basis::Error;

/// Sampled errors are held this far under the tolerance, for what lies between the samples.
const MARGIN: f64 = 0.9;
/// A finer tolerance than this fraction of the length would take about a million lines.
const FINEST_FOR_LINES: f64 = 1e-12;
/// Ends that differ by this fraction of their coordinates are one point, but for rounding.
const SAME_POINT: f64 = 1e-12;
/// An interval is cut into at most this many parts at once, since its error may sit in just one of them.
const MOST_PARTS: f64 = 8.0;

/// `fraction` of the curve's size is the finest tolerance that gives a reasonable number of pieces.
fn check<C: ParametricCurve<D> + ?Sized, const D: usize>(
    curve: &C,
    tolerance: f64,
    fraction: f64,
) -> Result<(), Error> {
    let (mut by_count, mut by_rounding) = (0.0, f64::MIN_POSITIVE);
    for segment in CurveSegment::all(curve) {
        let [start, end] = segment.domain();
        by_count += fraction * segment.size(1) * (end - start);
        by_rounding = by_rounding.max(64.0 * f64::EPSILON * segment.size(0));
    }
    let least = by_rounding.max(by_count);
    if tolerance >= least && tolerance.is_finite() {
        Ok(())
    } else {
        Err(Error::Tolerance { value: tolerance, least })
    }
}

/// Cuts a segment until `error` is within the tolerance on each part. It falls as the length to the `power`.
fn cut<C: ParametricCurve<D> + ?Sized, const D: usize, T>(
    segment: &CurveSegment<C, D>,
    tolerance: f64,
    power: f64,
    fit: impl Fn([f64; 2]) -> T,
    error: impl Fn(&T, f64, SVector<f64, D>) -> f64,
    mut accept: impl FnMut(f64, T),
) {
    let breaks = segment.curve.local_breaks(segment.index);
    let mut waiting = vec![segment.domain()];
    while let Some(interval @ [low, high]) = waiting.pop() {
        let inner = breaks.iter().copied().filter(|&place| low < place && place < high);
        let mut ends: Vec<f64> = [low].into_iter().chain(inner).collect();
        ends.push(high);
        let piece = fit(interval);
        let places = ends.windows(2).flat_map(|ends| nodes([ends[0], ends[1]]));
        let worst = places
            .map(|local| error(&piece, (local - low) / (high - low), segment.at(0, local)))
            .fold(0.0, f64::max);
        let parts = libm::ceil(libm::pow(worst / (MARGIN * tolerance), power.recip())).min(MOST_PARTS);
        let place = |part: usize| map(part as f64, [0.0, parts], interval);
        if parts <= 1.0 || place(1) == low || place(parts as usize - 1) == high {
            accept(high, piece);
        } else {
            waiting.extend((0..parts as usize).rev().map(|part| [place(part), place(part + 1)]));
        }
    }
}

pub(super) fn lines<C: ParametricCurve<D> + ?Sized, const D: usize>(
    curve: &C,
    tolerance: f64,
    mut vertex: impl FnMut(f64, Point<f64, D>),
) -> Result<(), Error> {
    check(curve, tolerance, FINEST_FOR_LINES)?;
    let mut last = None;
    for segment in CurveSegment::all(curve) {
        let [start, end] = segment.domain();
        let first = segment.at(0, start);
        let is_jump = |last: SVector<f64, D>| (first - last).norm() > (1.0 - MARGIN) * tolerance;
        if last.replace(segment.at(0, end)).is_some_and(is_jump) {
            vertex(segment.global(start), first.into());
        }
        let distance = |&[from, to]: &[SVector<f64, D>; 2], _, point: SVector<f64, D>| {
            let along = (point - from).dot(&(to - from)) / (to - from).norm_squared();
            (point - from - (to - from) * if along > 0.0 { along.min(1.0) } else { 0.0 }).norm()
        };
        let chord = |ends: [f64; 2]| ends.map(|local| segment.at(0, local));
        cut(&segment, tolerance, 2.0, chord, distance, |local, [_, to]| {
            vertex(segment.global(local), to.into())
        });
    }
    Ok(())
}

pub(super) fn cubics<C: ParametricCurve<D> + ?Sized, const D: usize>(
    curve: &C,
    tolerance: f64,
) -> Result<Vec<[Point<f64, D>; 4]>, Error> {
    check(curve, tolerance, 0.0)?;
    let mut cubics: Vec<[Point<f64, D>; 4]> = Vec::new();
    for segment in CurveSegment::all(curve) {
        let hermite = |[low, high]: [f64; 2]| {
            let (from, to, third) = (segment.at(0, low), segment.at(0, high), (high - low) / 3.0);
            [from, from + segment.at(1, low) * third, to - segment.at(1, high) * third, to]
        };
        let distance = |&[a, b, c, d]: &[SVector<f64, D>; 4], s: f64, point: SVector<f64, D>| {
            let r = 1.0 - s;
            ((b - a) * (3.0 * r * r * s) + (c - a) * (3.0 * r * s * s) + (d - a) * (s * s * s) - (point - a))
                .norm()
        };
        cut(&segment, tolerance, 4.0, hermite, distance, |_, cubic| cubics.push(cubic.map(Point::from)));
    }
    // Neighbouring segments, and the ends of a closed curve, meet only to within rounding.
    for index in 0..cubics.len() {
        let next = cubics[(index + 1) % cubics.len()][0];
        let size = next.coords.norm() + (cubics[index][0] - next).norm();
        if (cubics[index][3] - next).norm() <= (1.0 - MARGIN) * tolerance.min(SAME_POINT * size) {
            cubics[index][3] = next;
        }
    }
    Ok(cubics)
}
