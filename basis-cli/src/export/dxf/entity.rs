//! The shapes that a DXF file holds.

use std::f64::consts::{PI, TAU};

use basis_core::nalgebra::{Point, Point2, Point3, Vector2};
use basis_core::{BSpline, Bernstein};

use crate::output::note;

/// A spline counts its knots, and its fewer control points, in signed 16-bit numbers.
const MOST_KNOTS: usize = i16::MAX as usize;
/// AutoCAD's limit.
const MOST_DEGREE: usize = 11;

pub enum Entity {
    Line([Point2<f64>; 2]),
    /// The angles are in radians, and the sweep is positive and under a whole turn.
    Arc {
        centre: Point2<f64>,
        radius: f64,
        start: f64,
        sweep: f64,
    },
    Circle {
        centre: Point2<f64>,
        radius: f64,
    },
    Polyline {
        vertices: Vec<Vertex>,
        is_closed: bool,
    },
    /// A closed curve is a clamped spline whose ends coincide. It is not flagged as closed, since readers differ on
    /// whether that flag wraps the control points around.
    Spline {
        degree: usize,
        knots: Vec<f64>,
        controls: Vec<Point3<f64>>,
        weights: Option<Vec<f64>>,
    },
}

#[derive(Clone, Copy)]
pub struct Vertex {
    pub point: Point2<f64>,
    /// The tangent of a quarter of the angle that the arc to the next vertex sweeps; zero for a line.
    pub bulge: f64,
}

impl Vertex {
    pub fn straight(point: Point2<f64>) -> Self {
        Self { point, bulge: 0.0 }
    }

    /// The vertices of an arc, without its end. A bulge grows without bound toward a whole turn, so it goes in halves.
    pub fn along_arc(centre: Point2<f64>, radius: f64, start: f64, sweep: f64) -> impl Iterator<Item = Self> {
        let count = (sweep.abs() / PI - SAME_ANGLE).ceil().max(1.0);
        (0..count as u32).map(move |index| {
            let (sine, cosine) = (start + sweep * f64::from(index) / count).sin_cos();
            Self { point: centre + Vector2::new(cosine, sine) * radius, bulge: (sweep / count / 4.0).tan() }
        })
    }
}

/// Angles this close, in radians, differ by the rounding of a fit.
const SAME_ANGLE: f64 = 1e-9;

fn in_space<const D: usize>(point: &Point<f64, D>) -> Point3<f64> {
    Point3::new(point[0], point[1], if D > 2 { point[2] } else { 0.0 })
}

impl Entity {
    /// An arc that sweeps either way, and any number of turns.
    pub fn arcs(centre: Point2<f64>, radius: f64, start: f64, sweep: f64) -> Vec<Self> {
        let turns = ((sweep.abs() + SAME_ANGLE) / TAU).floor();
        let rest = sweep.abs() - turns * TAU;
        let mut arcs: Vec<Self> = (0..turns as u32).map(|_| Self::Circle { centre, radius }).collect();
        if turns == 0.0 || rest > SAME_ANGLE {
            arcs.push(Self::Arc {
                centre,
                radius,
                start: if sweep < 0.0 { start - rest } else { start },
                sweep: rest,
            });
        }
        arcs
    }

    /// A polyline through `vertices` to `end`. It is closed if that is within `near` of its start.
    pub fn polyline(mut vertices: Vec<Vertex>, end: Point2<f64>, near: f64) -> Self {
        let is_closed = vertices.len() > 1 && (vertices[0].point - end).norm() <= near;
        vertices.extend((!is_closed).then_some(Vertex::straight(end)));
        Self::Polyline { vertices, is_closed }
    }

    /// Replaces each y by `height` − y.
    pub fn turn_over(&mut self, height: f64) {
        let turn = |y: &mut f64| *y = height - *y;
        match self {
            Self::Line(ends) => ends.iter_mut().for_each(|end| turn(&mut end.y)),
            Self::Arc { centre, start, sweep, .. } => {
                turn(&mut centre.y);
                *start = -(*start + *sweep);
            }
            Self::Circle { centre, .. } => turn(&mut centre.y),
            Self::Polyline { vertices, .. } => {
                for vertex in vertices {
                    turn(&mut vertex.point.y);
                    vertex.bulge = -vertex.bulge;
                }
            }
            Self::Spline { controls, .. } => controls.iter_mut().for_each(|control| turn(&mut control.y)),
        }
    }

    /// A chain of Béziers as one cubic spline, or as several if it is too long for one.
    pub fn from_cubics<const D: usize>(cubics: &[[Point<f64, D>; 4]]) -> Vec<Self> {
        let spline = |cubics: &[[Point<f64, D>; 4]]| {
            let controls = [&cubics[0][0]].into_iter().chain(cubics.iter().flat_map(|cubic| &cubic[1..]));
            let inner = (0..=cubics.len()).flat_map(|knot| [knot as f64; 3]);
            let knots = [0.0].into_iter().chain(inner).chain([cubics.len() as f64]).collect();
            Self::Spline { degree: 3, knots, controls: controls.map(in_space).collect(), weights: None }
        };
        cubics.chunks((MOST_KNOTS - 5) / 3).map(spline).collect()
    }

    /// The curve exactly, cut where it jumps and where it would be too long. `None` for a weight that is not positive, or too
    /// high a degree, which CAD programs refuse.
    pub fn from_nurbs<const D: usize>(curve: &BSpline<Bernstein, D>) -> Option<Vec<Self>> {
        let (space, basis) = (curve.space(), curve.space().basis(0));
        let degree = basis.degree();
        if degree > MOST_DEGREE {
            note(&format!(
                "AutoCAD takes no degree above {MOST_DEGREE}, so this curve of degree {degree} is written as cubics"
            ));
            return None;
        } else if curve.weights().unwrap_or_default().iter().any(|&weight| weight <= 0.0) {
            return None;
        }
        let (mut cuts, mut knots) = (vec![space.domain()[0]], 2 * (degree + 1));
        for (&t, &smoothness) in space.breaks()[1..].iter().zip(space.smoothness()) {
            knots += (degree as i32 - smoothness) as usize;
            if smoothness < 0 || knots > MOST_KNOTS {
                cuts.push(t);
                knots = 2 * (degree + 1);
            }
        }
        cuts.push(space.domain()[1]);
        let spline = |part: &BSpline<Bernstein, D>| {
            let (controls, weights) =
                (part.controls().iter().map(in_space).collect(), part.weights().map(Vec::from));
            Some(Self::Spline { degree, knots: part.space().knots()?, controls, weights })
        };
        if cuts.len() == 2 {
            return Some(vec![spline(curve)?]);
        }
        cuts.array_windows()
            .map(|&ends| spline(&curve.portion(ends, |_, _| Ok(basis.clone())).ok()?))
            .collect()
    }
}
