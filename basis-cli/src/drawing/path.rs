//! Path data as lines, cubics and elliptic arcs.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use basis_core::ParametricCurve;
use basis_core::kurbo::{Affine, CubicBez, Line, ParamCurve, ParamCurveDeriv, Point, QuadBez, SvgArc, Vec2};
use basis_core::nalgebra::Vector2;
use svgtypes::{PathParser, PathSegment};

#[derive(Clone, Copy)]
pub enum Piece {
    Line(Line),
    Cubic(CubicBez),
    /// An arc of the unit circle, under a map.
    Arc {
        map: Affine,
        start: f64,
        sweep: f64,
    },
}

impl Piece {
    pub fn transformed(self, by: Affine) -> Self {
        match self {
            Self::Line(line) => Self::Line(by * line),
            Self::Cubic(cubic) => Self::Cubic(by * cubic),
            Self::Arc { map, start, sweep } => Self::Arc { map: by * map, start, sweep },
        }
    }
}

impl ParametricCurve<2> for Piece {
    fn segment_domain(&self, _: usize) -> [f64; 2] {
        [0.0, 1.0]
    }

    fn local_derivative(&self, _: usize, order: usize, t: f64) -> Vector2<f64> {
        let Point { x, y } = match (*self, order) {
            (Self::Line(line), 0) => line.eval(t),
            (Self::Line(line), 1) => line.deriv().eval(t),
            (Self::Cubic(cubic), 0) => cubic.eval(t),
            (Self::Cubic(cubic), 1) => cubic.deriv().eval(t),
            (Self::Cubic(cubic), 2) => cubic.deriv().deriv().eval(t),
            (Self::Cubic(cubic), 3) => cubic.deriv().deriv().deriv().eval(t),
            (Self::Arc { map, start, sweep }, _) => {
                let spoke =
                    Vec2::from_angle(start + sweep * t + FRAC_PI_2 * order as f64) * sweep.powi(order as i32);
                (if order == 0 { map } else { map.with_translation(Vec2::ZERO) }) * spoke.to_point()
            }
            _ => Point::ZERO,
        };
        Vector2::new(x, y)
    }
}

/// Gathers subpaths.
#[derive(Default)]
pub struct Pen {
    subpaths: Vec<Vec<Piece>>,
    current: Vec<Piece>,
    start: Point,
    at: Point,
}

impl Pen {
    fn move_to(&mut self, to: Point) {
        self.subpaths.extend(Some(std::mem::take(&mut self.current)).filter(|pieces| !pieces.is_empty()));
        (self.start, self.at) = (to, to);
    }

    fn draw(&mut self, piece: Piece, to: Point) {
        self.current.push(piece);
        self.at = to;
    }

    fn line_to(&mut self, to: Point) {
        self.draw(Piece::Line(Line::new(self.at, to)), to);
    }

    /// As in appendix B.2 of SVG 2. kurbo's conversion takes any radius under 1e-5 for a line.
    fn arc_to(&mut self, arc: &SvgArc) {
        /// Where half the chord is a smaller fraction of the radius, rounding the centre does more harm than a line.
        const FLAT: f64 = 1e-8;
        let (rx, ry) = (arc.radii.x.abs(), arc.radii.y.abs());
        if rx == 0.0 || ry == 0.0 || arc.from == arc.to {
            return self.line_to(arc.to);
        }
        // Under the inverse of `shape`, the ellipse is a circle.
        let largest = rx.max(ry);
        let shape = Affine::rotate(arc.x_rotation) * Affine::scale_non_uniform(rx / largest, ry / largest);
        let half_chord = (shape.inverse() * ((arc.to - arc.from) / 2.0).to_point()).to_vec2();
        let radius = largest.max(half_chord.hypot());
        let sine = half_chord.hypot() / radius;
        if sine < FLAT && !arc.large_arc {
            return self.line_to(arc.to);
        }
        let half_turn = if arc.large_arc { PI - sine.asin() } else { sine.asin() };
        let half_sweep = if arc.sweep { half_turn } else { -half_turn };
        // The direction from the centre to the middle of the arc.
        let middle = half_chord.atan2() - FRAC_PI_2.copysign(half_sweep);
        let centre = Vec2::from_angle(middle) * -half_turn.cos();
        let map = Affine::translate(arc.from.midpoint(arc.to).to_vec2())
            * shape
            * Affine::scale(radius)
            * Affine::translate(centre);
        self.draw(Piece::Arc { map, start: middle - half_sweep, sweep: 2.0 * half_sweep }, arc.to);
    }

    pub fn polyline(&mut self, points: &[Point]) {
        points.iter().take(1).for_each(|&point| self.move_to(point));
        points.iter().skip(1).for_each(|&point| self.line_to(point));
    }

    pub fn ellipse(&mut self, centre: Point, radii: Vec2) {
        if radii.x > 0.0 && radii.y > 0.0 {
            self.current.push(Piece::Arc {
                map: Affine::new([radii.x, 0.0, 0.0, radii.y, centre.x, centre.y]),
                start: 0.0,
                sweep: TAU,
            });
        }
    }

    pub fn rectangle(&mut self, corner: Point, size: Vec2, radii: Vec2) {
        let radii = if radii.x * radii.y > 0.0 {
            Vec2::new(radii.x.min(size.x / 2.0), radii.y.min(size.y / 2.0))
        } else {
            Vec2::ZERO
        };
        let (low, high) = (corner + radii, corner + size - radii);
        self.move_to(Point::new(low.x, corner.y));
        let corners = [
            (high.x, low.y, 0.0, -1.0),
            (high.x, high.y, 1.0, 0.0),
            (low.x, high.y, 0.0, 1.0),
            (low.x, low.y, -1.0, 0.0),
        ];
        for ((x, y, out_x, out_y), quarter) in
            corners.into_iter().zip(-1..).filter(|_| size.x > 0.0 && size.y > 0.0)
        {
            let map = Affine::new([radii.x, 0.0, 0.0, radii.y, x, y]);
            self.line_to(map * Point::new(out_x, out_y));
            self.draw(
                Piece::Arc { map, start: FRAC_PI_2 * f64::from(quarter), sweep: FRAC_PI_2 },
                map * Point::new(-out_y, out_x),
            );
        }
    }

    pub fn finish(mut self) -> Vec<Vec<Piece>> {
        self.move_to(Point::ZERO);
        self.subpaths
    }
}

pub fn parse(data: &str) -> Result<Vec<Vec<Piece>>, svgtypes::Error> {
    let mut pen = Pen::default();
    // The last handle of the command before, if that was a cubic or a quadratic.
    let (mut cubic_handle, mut quadratic_handle) = (None::<Point>, None::<Point>);
    for segment in PathParser::from(data) {
        let (segment, at) = (segment?, pen.at);
        let origin = if segment.is_abs() { Point::ZERO } else { at };
        let point = |x: f64, y: f64| origin + Vec2::new(x, y);
        let [cubic_mirror, quadratic_mirror] = [cubic_handle.take(), quadratic_handle.take()]
            .map(|handle| handle.map_or(at, |handle| at + (at - handle)));
        let mut cubic = |first: Point, second: Point, to: Point| {
            (Piece::Cubic(CubicBez::new(at, first, *cubic_handle.insert(second), to)), to)
        };
        let mut quadratic = |handle: Point, to: Point| {
            (Piece::Cubic(QuadBez::new(at, *quadratic_handle.insert(handle), to).raise()), to)
        };
        let line = |to: Point| (Piece::Line(Line::new(at, to)), to);
        let (piece, to) = match segment {
            PathSegment::LineTo { x, y, .. } => line(point(x, y)),
            PathSegment::HorizontalLineTo { x, .. } => line(Point::new(origin.x + x, at.y)),
            PathSegment::VerticalLineTo { y, .. } => line(Point::new(at.x, origin.y + y)),
            PathSegment::CurveTo { x1, y1, x2, y2, x, y, .. } => {
                cubic(point(x1, y1), point(x2, y2), point(x, y))
            }
            PathSegment::SmoothCurveTo { x2, y2, x, y, .. } => {
                cubic(cubic_mirror, point(x2, y2), point(x, y))
            }
            PathSegment::Quadratic { x1, y1, x, y, .. } => quadratic(point(x1, y1), point(x, y)),
            PathSegment::SmoothQuadratic { x, y, .. } => quadratic(quadratic_mirror, point(x, y)),
            PathSegment::EllipticalArc { rx, ry, x_axis_rotation, large_arc, sweep, x, y, .. } => {
                pen.arc_to(&SvgArc {
                    from: at,
                    to: point(x, y),
                    radii: Vec2::new(rx, ry),
                    x_rotation: x_axis_rotation.to_radians(),
                    large_arc,
                    sweep,
                });
                continue;
            }
            PathSegment::MoveTo { x, y, .. } => {
                pen.move_to(point(x, y));
                continue;
            }
            PathSegment::ClosePath { .. } => {
                pen.line_to(pen.start);
                pen.move_to(pen.start);
                continue;
            }
        };
        pen.draw(piece, to);
    }
    Ok(pen.finish())
}
