//! The outlines of paths and basic shapes.

use basis_core::kurbo::{Point, Vec2};
use svgtypes::NumberListParser;

use super::Read;
use super::attributes::{Attributes, unreadable};
use super::path::{Pen, Piece, parse};

pub const SHAPES: [&str; 7] = ["path", "line", "polyline", "polygon", "circle", "ellipse", "rect"];

impl Attributes<'_> {
    /// The subpaths of one of the [`SHAPES`].
    pub fn outline(&self, kind: &str) -> Read<Vec<Vec<Piece>>> {
        let size = |name: &str| self.size(name).map(|size| size.unwrap_or(0.0));
        let mut pen = Pen::default();
        match kind {
            "path" => {
                return parse(self.path_data())
                    .map_err(|cause| format!("cannot read the path data: {cause}"));
            }
            "line" => pen.polyline(&[self.point("x1", "y1")?, self.point("x2", "y2")?]),
            "polyline" => pen.polyline(&self.points()?),
            "polygon" => {
                let mut points = self.points()?;
                points.extend(points.first().copied());
                pen.polyline(&points);
            }
            "circle" => pen.ellipse(self.point("cx", "cy")?, Vec2::splat(size("r")?)),
            "ellipse" => pen.ellipse(self.point("cx", "cy")?, self.radii()?),
            _ => pen.rectangle(
                self.point("x", "y")?,
                Vec2::new(size("width")?, size("height")?),
                self.radii()?,
            ),
        }
        Ok(pen.finish())
    }

    /// A style sheet writes it as `path("…")`.
    fn path_data(&self) -> &str {
        let data = self.style.get("d").filter(|_| self.style.has("d")).unwrap_or("");
        data.strip_prefix("path(").map_or(data, |quoted| quoted.trim_matches([' ', '"', '\'', ')']))
    }

    fn points(&self) -> Read<Vec<Point>> {
        let text = self.style.get("points").unwrap_or("");
        let numbers: Result<Vec<f64>, _> = NumberListParser::from(text).collect();
        match numbers.map_err(|cause| unreadable("points", text, cause))?.as_chunks() {
            (pairs, []) => Ok(pairs.iter().map(|&[x, y]| Point::new(x, y)).collect()),
            _ => Err("`points` has an odd count of numbers".into()),
        }
    }

    /// `rx` and `ry`; either stands in for the other.
    fn radii(&self) -> Read<Vec2> {
        let (x, y) = (self.size("rx")?, self.size("ry")?);
        Ok(Vec2::new(x.or(y).unwrap_or(0.0), y.or(x).unwrap_or(0.0)))
    }
}
