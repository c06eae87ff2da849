//! A curve in the form that fitting works on: by arc length, as quintic Hermite spans.

mod build;
pub(crate) mod corners;
pub(crate) mod distance;
mod sampled;

use crate::{Complex, size};

// These limits are chosen, not derived.
/// The largest coordinate or length that is accepted. Its square is still far within the range of `f64`.
pub(crate) const LARGEST: f64 = 1e100;
/// Likewise, the smallest size that counts.
const SMALLEST: f64 = 1e-100;
/// Two places that differ by this fraction of their coordinates, or of their length along the outline, are the same.
const SAME_PLACE: f64 = 1e-13;
/// An outline is closed if its ends are within this fraction of its length.
const CLOSING_GAP: f64 = 1e-11;
/// A smaller turn, in radians, is put down to rounding.
const LEAST_TURN: f64 = 1e-13;
/// The halvings that find where a span's curvature changes sign: about one for each bit of an `f64`.
const BISECTIONS: usize = 50;

/// A plane curve that is ready to be fitted.
///
/// It is a copy of the input by arc length, true to about 1e-12 of that length, which knows its corners.
#[derive(Clone, Debug)]
pub struct Outline {
    /// Positions are relative to this, so that a small shape far away keeps its digits.
    pub(crate) origin: Complex,
    spans: Vec<Span>,
    /// The lengths at which the input's own segments meet.
    pub(crate) junctions: Vec<f64>,
    /// It was made from points, so its small details may be noise.
    pub(crate) is_sampled: bool,
}

/// A place on a curve.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Frame {
    pub point: Complex,
    pub tangent: Complex,
    pub curvature: f64,
}

/// The quintic that has a given point, tangent and curvature at both ends.
#[derive(Clone, Debug)]
struct Span {
    from: f64,
    length: f64,
    ends: [Frame; 2],
    /// The polynomial's coefficients, lowest first. Its variable runs from 0 to 1 over the span.
    coefficients: [Complex; 6],
}

impl Span {
    fn new(from: f64, length: f64, ends: [Frame; 2]) -> Self {
        let [(p0, v0, a0), (p1, v1, a1)] = ends.map(|end| {
            (
                end.point,
                end.tangent * length,
                end.tangent * Complex::I * (end.curvature * length * length / 2.0),
            )
        });
        // What the first three terms leave to be made up at the end: in the point, the velocity and half the acceleration.
        let gap = p1 - p0 - v0 - a0;
        let turn = v1 - v0 - a0 * 2.0;
        let bend = a1 - a0;
        Self {
            from,
            length,
            ends,
            coefficients: [
                p0,
                v0,
                a0,
                gap * 10.0 - turn * 4.0 + bend,
                gap * -15.0 + turn * 7.0 - bend * 2.0,
                gap * 6.0 - turn * 3.0 + bend,
            ],
        }
    }

    fn at(&self, s: f64) -> Frame {
        let fraction = (s - self.from) / self.length;
        if fraction <= 0.0 || fraction >= 1.0 {
            return self.ends[usize::from(fraction > 0.0)];
        }
        let zero = Complex::default();
        // Horner's rule for the value, the first derivative and half the second, all at once.
        let (point, velocity, half_bend) =
            self.coefficients.iter().rev().fold((zero, zero, zero), |(p, v, a), c| {
                (p * fraction + c, v * fraction + p, a * fraction + v)
            });
        let speed = size(velocity).max(f64::MIN_POSITIVE);
        let tangent = velocity / speed;
        Frame { point, tangent, curvature: 2.0 * (half_bend * tangent.conj()).im / speed / speed }
    }

    fn to(&self) -> f64 {
        self.from + self.length
    }
}

/// The angle from one direction to another.
pub(crate) fn turn(from: Complex, to: Complex) -> f64 {
    (to * from.conj()).arg()
}

impl Outline {
    /// The length of the curve.
    #[must_use]
    pub fn length(&self) -> f64 {
        self.spans[self.spans.len() - 1].to()
    }

    /// Whether the curve ends where it starts.
    #[must_use]
    pub fn is_closed(&self) -> bool {
        size(self.before(self.length()).point - self.at(0.0).point)
            <= CLOSING_GAP * self.length() + 4.0 * f64::EPSILON * size(self.origin)
    }

    fn index(&self, s: f64) -> usize {
        self.spans.partition_point(|span| span.from <= s).saturating_sub(1)
    }

    /// The place at length `s`; at a corner, as the curve leaves it.
    pub(crate) fn at(&self, s: f64) -> Frame {
        self.spans[self.index(s)].at(s)
    }

    /// The same, but at a corner as the curve arrives.
    pub(crate) fn before(&self, s: f64) -> Frame {
        let span = &self.spans[self.spans.partition_point(|span| span.from < s).saturating_sub(1)];
        if s >= span.to() { span.ends[1] } else { span.at(s) }
    }

    fn spans_within(&self, [from, to]: [f64; 2]) -> &[Span] {
        &self.spans[self.index(from)..=self.index(to).max(self.index(from))]
    }

    /// Each length at which two spans meet, with the angle between them.
    pub(crate) fn kinks(&self) -> impl Iterator<Item = (f64, f64)> {
        self.spans
            .windows(2)
            .map(|pair| (pair[1].from, turn(pair[0].ends[1].tangent, pair[1].ends[0].tangent)))
    }

    /// About how far the tangent turns over a stretch, counting both ways as positive.
    pub(crate) fn turning(&self, stretch: [f64; 2]) -> f64 {
        let tangents: Vec<Complex> = self
            .spans_within(stretch)
            .iter()
            .flat_map(|span| [span.at(stretch[0]).tangent, span.at(stretch[1]).tangent])
            .collect();
        tangents.windows(2).map(|pair| size(pair[1] - pair[0])).sum()
    }

    /// The lengths at which the curvature changes sign. A bend that leaves its chord by less than `least` does not count.
    pub(crate) fn inflections(&self, least: f64) -> Vec<f64> {
        // Runs of one sign, each as its start and the angle that it turns through.
        let mut runs: Vec<(f64, f64)> = Vec::new();
        for span in &self.spans {
            let [first, last] = span.ends.map(|end| end.curvature);
            let (mut low, mut high) = (span.from, span.to());
            for _ in (0..BISECTIONS).filter(|_| first * last < 0.0) {
                let middle = f64::midpoint(low, high);
                (low, high) =
                    if span.at(middle).curvature * first > 0.0 { (middle, high) } else { (low, middle) };
            }
            for [from, to] in [[span.from, high], [high, span.to()]] {
                let angle = turn(span.at(from).tangent, span.at(to).tangent);
                match runs.last_mut() {
                    _ if angle.abs() < LEAST_TURN => {}
                    Some((_, total)) if *total * angle > 0.0 => *total += angle,
                    _ => runs.push((from, angle)),
                }
            }
        }
        let ends = runs.iter().skip(1).map(|&(from, _)| from).chain([self.length()]);
        // A shallow arc leaves its chord by its angle times its length, over 8.
        let mut bends: Vec<(f64, f64)> = runs
            .iter()
            .zip(ends)
            .filter(|((from, angle), to)| angle.abs() * (to - from) / 8.0 > least)
            .map(|(&run, _)| run)
            .collect();
        bends.dedup_by_key(|(_, angle)| *angle > 0.0);
        bends.into_iter().skip(1).map(|(from, _)| from).collect()
    }
}
