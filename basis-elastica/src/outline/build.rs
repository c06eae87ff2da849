//! Outlines from curves, paths and segments.

use basis_core::ParametricCurve;
use basis_core::nalgebra::Vector2;

use super::{Frame, Outline, Span};
use crate::{Complex, Error, Segment, complex, size, vector};

/// How true the spans are, as a share of a segment's length.
pub(super) const FIDELITY: f64 = 1e-12;

/// One segment of a curve as a curve of its own, so that its ends have its own tangents.
struct Part<'c, C: ?Sized>(&'c C, usize);

impl<C: ParametricCurve<2> + ?Sized> ParametricCurve<2> for Part<'_, C> {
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
    z.re.abs() <= 1e100 && z.im.abs() <= 1e100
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
            outline.append(&Part(curve, segment), 0.0)?;
        }
        if outline.spans.is_empty() { Err(Error::ZeroLength) } else { Ok(outline) }
    }

    /// `slack` is how much further its spans may be from `part` than their usual fidelity allows.
    pub(super) fn append(&mut self, part: &impl ParametricCurve<2>, slack: f64) -> Result<(), Error> {
        let (lengths, [start, end]) = (part.arc_length(), part.domain());
        let (total, place) = (lengths.total(), complex(part.local_derivative(0, 0, start)));
        if !is_usable(place) || !is_usable(total.into()) {
            return Err(Error::NotFinite);
        }
        let (offset, noise) = (self.spans.last().map_or(0.0, Span::to), 8.0 * f64::EPSILON * size(place));
        if total <= (16.0 * noise).max(1e-13 * offset).max(1e-100) {
            return Ok(());
        }
        let (allowed, origin) = (FIDELITY * total + slack + noise + 2.0 * f64::EPSILON * offset, self.origin);
        let node = |t: f64| {
            let [point, velocity, bend] = [0, 1, 2].map(|order| complex(part.local_derivative(0, order, t)));
            let (speed, point) = (size(velocity), point - origin);
            let frame = if speed * (end - start) > 1e-9 * total {
                Frame {
                    point,
                    tangent: velocity / speed,
                    curvature: (bend / speed * (velocity / speed).conj()).im / speed,
                }
            } else {
                Frame { point, tangent: complex(part.tangent(t).unwrap_or_default()), curvature: 0.0 }
            };
            (t, offset + lengths.at(t), frame)
        };
        let mut waiting: Vec<(f64, f64, Frame)> = part.local_breaks(0).into_iter().rev().map(node).collect();
        let (mut last, most) = (waiting.pop().unwrap_or_default(), self.spans.len() + 100_000);
        while let Some(next) = waiting.pop() {
            // Off centre, since a symmetric curve meets any span in the middle.
            let (span, inner) = (
                Span::new(last.1, next.1 - last.1, [last.2, next.2]),
                node(last.0 + 0.47 * (next.0 - last.0)),
            );
            let is_tiny = span.length <= 8.0 * allowed || inner.0 <= last.0;
            let found = span.at(inner.1);
            let is_true = size(found.point - inner.2.point) <= allowed
                && size(found.tangent - inner.2.tangent) * span.length <= 64.0 * allowed;
            if !is_tiny
                && (!is_true || (last.2.tangent * next.2.tangent.conj()).re < 0.9)
                && self.spans.len() < most
            {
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
        let (count, length) = (
            if matches!(segment, Segment::Line { .. }) {
                1
            } else {
                density * (segment.local_breaks(0).len() - 1)
            },
            segment.length(),
        );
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
