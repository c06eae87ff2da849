//! The distance between two outlines, measured both ways.

use basis_core::__elastica::summit;

use super::Outline;
use crate::{Complex, size};

const MOST_PEAKS: usize = 8;
/// These find a peak's place to a thousandth of the samples' spacing, and its height to a millionth.
const REFINING_STEPS: usize = 16;

/// A part of an outline, between two lengths.
#[derive(Clone, Copy)]
pub(crate) struct Stretch<'o> {
    pub outline: &'o Outline,
    pub range: [f64; 2],
}

impl<'o> Stretch<'o> {
    pub(crate) fn whole(outline: &'o Outline) -> Self {
        Self { outline, range: [0.0, outline.length()] }
    }

    pub(crate) fn length(&self) -> f64 {
        self.range[1] - self.range[0]
    }

    /// Even steps, and the ends of the spans, which crowd wherever the curve has detail.
    fn places(&self) -> Vec<f64> {
        let [from, to] = self.range;
        let knots = self
            .outline
            .spans_within(self.range)
            .iter()
            .map(|span| span.from)
            .filter(|&s| from < s && s < to);
        let mut places: Vec<f64> = (0..32)
            .map(|step| from + self.length() * f64::from(step) / 32.0)
            .chain(knots)
            .chain([to])
            .collect();
        places.sort_by(f64::total_cmp);
        places.dedup();
        places
    }

    /// The distance to the nearest point that Newton's method finds from `s`. It stops early under `enough`.
    fn descend(&self, target: Complex, mut s: f64, enough: f64) -> f64 {
        let mut best = f64::INFINITY;
        for _ in 0..8 {
            let frame = self.outline.at(s);
            let offset = (target - frame.point) * frame.tangent.conj();
            best = best.min(size(target - frame.point));
            let next = (s + offset.re / (1.0 - offset.im * frame.curvature).max(0.3))
                .clamp(self.range[0], self.range[1]);
            if best <= enough || (next - s).abs() <= 1e-4 * best {
                break;
            }
            s = next;
        }
        best
    }

    /// How far a point of this stretch gets from `other`. It stops early above `give_up`.
    /// The highest peaks among the samples are refined by `steps` steps.
    fn farthest(&self, other: &Self, give_up: f64, steps: usize) -> f64 {
        let landmarks: Vec<(f64, Complex)> =
            other.places().into_iter().map(|s| (s, other.outline.at(s).point)).collect();
        // The matching place is nearly always the nearest; the whole is searched only to confirm a new record.
        let distance = |s: f64, record: f64| {
            let target = self.outline.at(s).point;
            let local = other.descend(
                target,
                other.range[0] + (s - self.range[0]) / self.length() * other.length(),
                record,
            );
            let nearest = || {
                landmarks
                    .iter()
                    .min_by(|a, b| (a.1 - target).norm_sqr().total_cmp(&(b.1 - target).norm_sqr()))
            };
            if local <= record {
                local
            } else {
                nearest().map_or(local, |&(s, _)| local.min(other.descend(target, s, 0.0)))
            }
        };
        let (places, mut record) = (self.places(), 0.0);
        let mut distances = vec![0.0; places.len()];
        // Coarse to fine, so that the record is soon nearly final.
        for index in (0..places.len()).step_by(1 + places.len() / 16).chain(0..places.len()) {
            distances[index] = distance(places[index], 0.9 * record);
            record = distances[index].max(record);
            if record > give_up {
                return record;
            }
        }
        if steps == 0 {
            return record;
        }
        let mut peaks: Vec<usize> = (1..places.len() - 1)
            .filter(|&i| {
                distances[i] > 0.9 * record && distances[i] >= distances[i - 1].max(distances[i + 1])
            })
            .collect();
        peaks.sort_by(|&a, &b| distances[b].total_cmp(&distances[a]));
        let summits = peaks
            .into_iter()
            .take(MOST_PEAKS)
            .map(|peak| summit([places[peak - 1], places[peak + 1]], steps, distance));
        summits.fold(record, f64::max)
    }

    fn both_ways(&self, other: &Self, give_up: f64, steps: usize) -> f64 {
        let one_way = self.farthest(other, give_up, steps);
        if one_way > give_up { one_way } else { one_way.max(other.farthest(self, give_up, steps)) }
    }

    /// The Hausdorff distance, or some figure above `give_up` once it is known to be more than that.
    pub(crate) fn distance(&self, other: &Self, give_up: f64) -> f64 {
        self.both_ways(other, give_up, REFINING_STEPS)
    }

    /// The same at the samples alone, which is a percent or so too little.
    pub(crate) fn rough_distance(&self, other: &Self, give_up: f64) -> f64 {
        self.both_ways(other, give_up, 0)
    }
}
