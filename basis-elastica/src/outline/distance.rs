//! The distance between two outlines, measured both ways.

use basis_core::__elastica::summit;

use super::Outline;
use crate::{Complex, size};

/// Only this many of the highest peaks among the samples are refined.
const MOST_PEAKS: usize = 8;
/// These find a peak's place to a thousandth of the samples' spacing, and its height to a millionth.
const REFINING_STEPS: usize = 16;

// The values from here on are tuned choices.
/// A stretch is sampled at this many even steps, besides the ends of its spans.
const EVEN_STEPS: u32 = 32;
/// About how many samples the first, coarse pass takes.
const COARSE_SAMPLES: usize = 16;
/// A sample below this fraction of the greatest distance so far is not measured exactly, nor refined.
const CONTENDING: f64 = 0.9;
/// The most steps of Newton's method toward a nearest point.
const NEWTON_STEPS: usize = 8;
/// Newton's step divides by a number that is zero at the centre of curvature. This floor on it keeps the step short.
const LEAST_DIVISOR: f64 = 0.3;
/// A step below this fraction of the distance would hardly change the distance.
const LEAST_STEP: f64 = 1e-4;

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
        let mut places: Vec<f64> = (0..EVEN_STEPS)
            .map(|step| from + self.length() * f64::from(step) / f64::from(EVEN_STEPS))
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
        for _ in 0..NEWTON_STEPS {
            let frame = self.outline.at(s);
            let offset = (target - frame.point) * frame.tangent.conj();
            best = best.min(size(target - frame.point));
            let step = offset.re / (1.0 - offset.im * frame.curvature).max(LEAST_DIVISOR);
            let next = (s + step).clamp(self.range[0], self.range[1]);
            if best <= enough || (next - s).abs() <= LEAST_STEP * best {
                break;
            }
            s = next;
        }
        best
    }

    /// How far a point of this stretch gets from `other`. It stops early above `give_up`.
    /// The highest peaks among the samples are refined by `steps` steps.
    fn farthest(&self, other: &Self, give_up: f64, steps: usize) -> f64 {
        let other_samples: Vec<(f64, Complex)> =
            other.places().into_iter().map(|s| (s, other.outline.at(s).point)).collect();
        // The nearest point is nearly always close to the same fraction of the other's length. All of the other is searched
        // only if that start gives a distance above `record`, since a smaller one cannot change the result.
        let distance = |s: f64, record: f64| {
            let target = self.outline.at(s).point;
            let same_fraction = other.range[0] + (s - self.range[0]) / self.length() * other.length();
            let local = other.descend(target, same_fraction, record);
            if local <= record {
                return local;
            }
            let nearest = other_samples
                .iter()
                .min_by(|a, b| (a.1 - target).norm_sqr().total_cmp(&(b.1 - target).norm_sqr()));
            nearest.map_or(local, |&(s, _)| local.min(other.descend(target, s, 0.0)))
        };
        let places = self.places();
        let mut record = 0.0;
        let mut distances = vec![0.0; places.len()];
        // A coarse pass comes first. It brings the record near its final value, so that most searches can stop early.
        let coarse = (0..places.len()).step_by(1 + places.len() / COARSE_SAMPLES);
        for index in coarse.chain(0..places.len()) {
            distances[index] = distance(places[index], CONTENDING * record);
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
                distances[i] > CONTENDING * record && distances[i] >= distances[i - 1].max(distances[i + 1])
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
