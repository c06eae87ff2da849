//! Outlines from curves, paths and segments.

use basis_core::ParametricCurve;
use basis_core::nalgebra::Vector2;

use super::{Frame, LARGEST, Outline, SAME_PLACE, SMALLEST, Span};
use crate::{Complex, Error, Segment, complex, size, vector};

/// How far the spans may be from the input, as a fraction of a segment's length.
pub(super) const FIDELITY: f64 = 1e-12;

// The values from here on are chosen, not derived.
/// Below this fraction of its mean speed, a curve has stopped, and its velocity gives no direction.
const LEAST_SPEED: f64 = 1e-9;
/// Where along a span it is tested and cut. This is off centre, since a symmetric curve meets any span in the middle.
const TEST_FRACTION: f64 = 0.47;
/// How many times the allowed distance a tangent's error may come to over a span's length.
const TANGENT_ALLOWANCE: f64 = 64.0;
/// The least cosine of the angle between a span's end tangents, which is then about 26°.
const LEAST_COSINE: f64 = 0.9;
/// A span within this many times the allowed distance is not cut any further.
const TINY_SPAN: f64 = 8.0;
/// Once a segment has this many spans, the rest are taken as they come, so that the work is bounded.
const MOST_SPANS: usize = 100_000;

/// A place on a segment of the input.
#[derive(Clone, Copy, Default)]
struct Sample {
    t: f64,
    /// The length along the whole outline.
    s: f64,
    frame: Frame,
}

/// One segment of a curve as a curve of its own, so that its ends have its own tangents.
struct OneSegment<'c, C: ?Sized>(&'c C, usize);

impl<C: ParametricCurve<2> + ?Sized> ParametricCurve<2> for OneSegment<'_, C> {
    fn segment_domain(&self, _: usize) -> [f64; 2] {
        self.0.local_domain(self.1)
    }

    fn local_breaks(&self, _: usize) -> Vec<f64> {
        self.0.local_breaks(self.1)
    }

    fn local_derivative(&self, _: usize, order: usize, local: f64) -> Vector2<f64> {
        self.0.local_derivative(self.1, order, local)
    }
}

/// A cubic Bézier.
pub(super) struct Bezier(pub [Complex; 4]);

impl ParametricCurve<2> for Bezier {
    fn segment_domain(&self, _: usize) -> [f64; 2] {
        [0.0, 1.0]
    }

    fn local_derivative(&self, _: usize, order: usize, t: f64) -> Vector2<f64> {
        // De Casteljau's steps, of which the first `order` take differences instead.
        let mut points = self.0;
        for count in (1..4).rev() {
            for i in 0..count {
                points[i] = if 3 - count < order {
                    (points[i + 1] - points[i]) * count as f64
                } else {
                    points[i] * (1.0 - t) + points[i + 1] * t
                };
            }
        }
        if order > 3 { Vector2::zeros() } else { vector(points[0]) }
    }
}

pub(super) fn is_usable(z: Complex) -> bool {
    z.re.abs() <= LARGEST && z.im.abs() <= LARGEST
}

impl Outline {
    /// The outline of any curve or spline. Where its tangent jumps or reverses, it has a corner.
    ///
    /// # Errors
    /// [`Error::ZeroLength`] or [`Error::NotFinite`].
    pub fn from_curve(curve: &(impl ParametricCurve<2> + ?Sized)) -> Result<Self, Error> {
        let origin = complex(curve.eval(curve.domain()[0]).coords);
        let mut outline = Self { origin, spans: Vec::new(), junctions: Vec::new(), is_sampled: false };
        for segment in 0..curve.segment_count() {
            outline.junctions.extend(outline.spans.last().map(Span::to));
            outline.append(&OneSegment(curve, segment), 0.0)?;
        }
        if outline.spans.is_empty() { Err(Error::ZeroLength) } else { Ok(outline) }
    }

    /// Adds spans for `part`, cutting each in two until it is close enough. `slack` is added to the distance allowed.
    pub(super) fn append(&mut self, part: &impl ParametricCurve<2>, slack: f64) -> Result<(), Error> {
        let lengths = part.arc_length();
        let total = lengths.total();
        let [start, end] = part.domain();
        let first_point = complex(part.local_derivative(0, 0, start));
        if !is_usable(first_point) || !is_usable(total.into()) {
            return Err(Error::NotFinite);
        }
        let offset = self.spans.last().map_or(0.0, Span::to);
        let noise = 8.0 * f64::EPSILON * size(first_point);
        // A part is left out if it is lost in the rounding of its coordinates, or of the length so far.
        if total <= (16.0 * noise).max(SAME_PLACE * offset).max(SMALLEST) {
            return Ok(());
        }
        let allowed = FIDELITY * total + slack + noise + 2.0 * f64::EPSILON * offset;
        let origin = self.origin;
        let sample = |t: f64| {
            let [point, velocity, bend] = [0, 1, 2].map(|order| complex(part.local_derivative(0, order, t)));
            let point = point - origin;
            let speed = size(velocity);
            let frame = if speed * (end - start) > LEAST_SPEED * total {
                Frame {
                    point,
                    tangent: velocity / speed,
                    curvature: (bend / speed * (velocity / speed).conj()).im / speed,
                }
            } else {
                Frame { point, tangent: complex(part.tangent(t).unwrap_or_default()), curvature: 0.0 }
            };
            Sample { t, s: offset + lengths.at(t), frame }
        };
        let mut waiting: Vec<Sample> = part.local_breaks(0).into_iter().rev().map(sample).collect();
        let mut last = waiting.pop().unwrap_or_default();
        let most = self.spans.len() + MOST_SPANS;
        while let Some(next) = waiting.pop() {
            let span = Span::new(last.s, next.s - last.s, [last.frame, next.frame]);
            let inner = sample(last.t + TEST_FRACTION * (next.t - last.t));
            let is_tiny = span.length <= TINY_SPAN * allowed || inner.t <= last.t;
            let found = span.at(inner.s);
            let is_close = size(found.point - inner.frame.point) <= allowed
                && size(found.tangent - inner.frame.tangent) * span.length <= TANGENT_ALLOWANCE * allowed;
            let turns_far = (last.frame.tangent * next.frame.tangent.conj()).re < LEAST_COSINE;
            if !is_tiny && (!is_close || turns_far) && self.spans.len() < most {
                waiting.extend([next, inner]);
                continue;
            }
            // A tiny span holds a cusp, and leaving it out makes that a corner between its neighbours.
            if !is_tiny {
                let from = self.spans.last().map_or(0.0, Span::to);
                self.spans.push(Span { from, ..span });
            }
            last = next;
        }
        Ok(())
    }

    /// The outline of each subpath that has a length.
    ///
    /// # Errors
    /// [`Error::NotFinite`].
    #[cfg(feature = "kurbo")]
    pub fn from_path(path: &basis_core::kurbo::BezPath) -> Result<Vec<Self>, Error> {
        use basis_core::kurbo::{PathEl, PathSeg, Point, segments};
        let z = |point: Point| Complex::new(point.x, point.y);
        let bezier = |segment: PathSeg| match (segment, segment.to_cubic()) {
            (PathSeg::Line(line), _) => Bezier(
                [line.p0, line.p0.lerp(line.p1, 1.0 / 3.0), line.p1.lerp(line.p0, 1.0 / 3.0), line.p1].map(z),
            ),
            (_, cubic) => Bezier([cubic.p0, cubic.p1, cubic.p2, cubic.p3].map(z)),
        };
        let subpaths = path.elements().chunk_by(|_, next| !matches!(next, PathEl::MoveTo(_)));
        let curves = subpaths
            .filter(|elements| elements.len() > 1)
            .map(|elements| segments(elements.iter().copied()).map(bezier).collect::<Vec<_>>());
        curves
            .filter(|curve| !curve.is_empty())
            .map(|curve| Self::from_curve(&curve))
            .filter(|outline| !matches!(outline, Err(Error::ZeroLength)))
            .collect()
    }

    /// A fitted segment, with `density` spans to a radian. Ten hold it to about 1e-10 of its length, and three to 1e-7.
    pub(crate) fn of_segment(segment: &Segment, density: usize) -> Self {
        let count = match segment {
            Segment::Line { .. } => 1,
            _ => density * (segment.local_breaks(0).len() - 1),
        };
        let length = segment.length();
        let frames: Vec<Frame> = (0..=count)
            .map(|index| segment.frame(index as f64 / count as f64))
            .map(|(point, tangent, curvature)| Frame { point, tangent, curvature })
            .collect();
        let spans = frames.windows(2).zip(0..).map(|(pair, index)| {
            Span::new(length * f64::from(index) / count as f64, length / count as f64, [pair[0], pair[1]])
        });
        Self { origin: Complex::default(), spans: spans.collect(), junctions: Vec::new(), is_sampled: false }
    }
}
