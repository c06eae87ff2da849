use basis_core::ParametricCurve;
use basis_core::nalgebra::{Point2, Vector2};

use crate::elastica::MOST_INTERVALS;
use crate::{Complex, Elastica, complex, vector};

/// A shape that a strip can take. Lines and circular arcs are elastica too, but the seven parameters
/// cannot express them.
///
/// It runs at constant speed for `t` from 0 to 1. Points, tangents, curvature, length and export come
/// from [`ParametricCurve`], which a `Vec` of segments implements too.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Segment {
    /// A straight line.
    Line {
        /// Its start.
        from: Point2<f64>,
        /// Its end.
        to: Point2<f64>,
    },
    /// A circular arc.
    Arc {
        /// The centre of its circle.
        center: Point2<f64>,
        /// The radius, above zero.
        radius: f64,
        /// The direction from the centre to its start, in radians.
        start_angle: f64,
        /// The angle that it covers; positive from the x axis toward the y axis.
        sweep: f64,
    },
    /// Any other elastica.
    Elastica(Elastica),
}

impl Segment {
    /// The point, the unit tangent and the signed curvature at `t`.
    pub(crate) fn frame(&self, t: f64) -> (Complex, Complex, f64) {
        match *self {
            Self::Line { from, to } => (
                complex(from.coords * (1.0 - t) + to.coords * t),
                complex((to - from).try_normalize(0.0).unwrap_or_default()),
                0.0,
            ),
            Self::Arc { center, radius, start_angle, sweep } => {
                let spoke = Complex::cis(start_angle + sweep * t);
                (
                    complex(center.coords) + spoke * radius,
                    spoke * Complex::I * sweep.signum(),
                    sweep.signum() / radius,
                )
            }
            Self::Elastica(elastica) => elastica.frame(t),
        }
    }

    /// The image under z ↦ offset + factor·z.
    pub(crate) fn moved(self, offset: Complex, factor: Complex) -> Self {
        let point = |point: Point2<f64>| Point2::from(vector(offset + factor * complex(point.coords)));
        let turned = |angle: f64| (Complex::cis(angle) * factor).arg();
        match self {
            Self::Line { from, to } => Self::Line { from: point(from), to: point(to) },
            Self::Arc { center, radius, start_angle, sweep } => Self::Arc {
                center: point(center),
                radius: radius * factor.norm(),
                start_angle: turned(start_angle),
                sweep,
            },
            Self::Elastica(elastica) => {
                let origin = point(Point2::new(elastica.x0, elastica.y0));
                Self::Elastica(Elastica {
                    scale: elastica.scale * factor.norm(),
                    phi: turned(elastica.phi),
                    x0: origin.x,
                    y0: origin.y,
                    ..elastica
                })
            }
        }
    }

    /// Half the integral of the squared curvature.
    #[must_use]
    pub fn bending_energy(&self) -> f64 {
        match self {
            Self::Elastica(elastica) => elastica.bending_energy(),
            _ => self.max_curvature().powi(2) * self.length() / 2.0,
        }
    }

    /// The values of `t` strictly inside the segment at which the curvature changes sign, in order.
    #[must_use]
    pub fn inflections(&self) -> Vec<f64> {
        if let Self::Elastica(elastica) = self { elastica.inflections() } else { Vec::new() }
    }

    /// The largest size of the curvature.
    #[must_use]
    pub fn max_curvature(&self) -> f64 {
        if let Self::Elastica(elastica) = self { elastica.max_curvature() } else { self.frame(0.0).2.abs() }
    }
}

impl ParametricCurve<2> for Segment {
    fn segment_domain(&self, _: usize) -> [f64; 2] {
        [0.0, 1.0]
    }

    fn local_breaks(&self, _: usize) -> Vec<f64> {
        let count = match self {
            Self::Elastica(elastica) => return elastica.local_breaks(0),
            Self::Arc { sweep, .. } => sweep.abs().ceil().clamp(1.0, MOST_INTERVALS) as u32,
            Self::Line { .. } => 1,
        };
        (0..=count).map(|index| f64::from(index) / f64::from(count)).collect()
    }

    fn local_derivative(&self, _: usize, order: usize, t: f64) -> Vector2<f64> {
        if let Self::Elastica(elastica) = self {
            return elastica.local_derivative(0, order, t);
        }
        let (point, tangent, curvature) = self.frame(t);
        if order == 0 {
            return vector(point);
        }
        // Each further derivative turns the last by a right angle, and scales it by the angle that the arc covers.
        let length = self.length();
        vector(tangent * length * Complex::new(0.0, curvature * length).powu((order - 1) as u32))
    }

    fn length(&self) -> f64 {
        match self {
            Self::Line { from, to } => (to - from).norm(),
            Self::Arc { radius, sweep, .. } => radius * sweep.abs(),
            Self::Elastica(elastica) => elastica.length(),
        }
    }
}
