//! The C¹ cubic of Fritsch and Butland (1984), with the end slopes of Moler (2004).

use alloc::vec::Vec;

use nalgebra::SVector;

use super::Data;
use crate::basis::{Bernstein, Error};
use crate::geometry::{BSpline, SplineSpace};

/// A span's length, and the slope of one coordinate's chord across it.
type Chord = [f64; 2];

fn is_same_sign(a: f64, b: f64) -> bool {
    a > 0.0 && b > 0.0 || a < 0.0 && b < 0.0
}

/// A harmonic mean, which is never over three times either slope. It is zero at a peak.
fn inner_slope([before, left]: Chord, [after, right]: Chord) -> f64 {
    let weights = [2.0 * after + before, after + 2.0 * before];
    if is_same_sign(left, right) {
        (weights[0] + weights[1]) / (weights[0] / left + weights[1] / right)
    } else {
        0.0
    }
}

/// That of the parabola through the last three points, as far as it keeps the span monotone.
fn end_slope([length, own]: Chord, [next_length, next]: Chord) -> f64 {
    let slope = ((2.0 * length + next_length) * own - length * next) / (length + next_length);
    if is_same_sign(slope, own) { slope.abs().min(3.0 * own.abs()).copysign(own) } else { 0.0 }
}

pub(super) fn build<const D: usize>(data: &Data<D>) -> Result<BSpline<Bernstein, D>, Error> {
    let spans = data.ts.len() - 1;
    let mut controls = Vec::new();
    for point in 0..spans + usize::from(!data.is_closed) {
        let before = if point == spans { Some(point - 1) } else { data.neighbour(point, 0) };
        let beside = [before, (point < spans).then_some(point)];
        let end = beside.iter().position(Option::is_none);
        let slope = |axis: usize, _| {
            let chord = |span: usize| [data.length(span), data.chord(span)[axis] / data.length(span)];
            if let [Some(before), Some(after)] = beside {
                return inner_slope(chord(before), chord(after));
            }
            let (span, inward) = if point == 0 { (0, 1) } else { (spans - 1, 0) };
            end_slope(chord(span), chord(data.neighbour(span, inward).unwrap_or(span)))
        };
        let slope = end.and_then(|side| data.tangents[side]).unwrap_or_else(|| SVector::from_fn(slope));
        // On double knots, each point has a control point on either side, a third of that span along its tangent.
        let [back, ahead] = beside.map(|span| slope * span.map_or(0.0, |span| data.length(span) / 3.0));
        controls.extend([data.points[point] - back, data.points[point] + ahead]);
    }
    let make = if data.is_closed { SplineSpace::periodic } else { SplineSpace::clamped };
    BSpline::new(make(&data.ts, [Bernstein::new(3)?], &[1])?, &controls)
}
