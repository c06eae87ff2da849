//! An element's attributes as numbers, transforms and outlines.

use basis_core::kurbo::{Affine, Point, Vec2};
use roxmltree::Node;
use svgtypes::{Align, AspectRatio, Length, LengthUnit, NumberListParser, ViewBox};

use super::path::{Pen, Piece, parse};

type Read<T> = Result<T, String>;

/// The size that percentages refer to.
#[derive(Clone, Copy)]
pub struct Viewport([f64; 2]);

impl Viewport {
    pub fn of_root(node: Node) -> Self {
        let root = Attributes { node, viewport: Self([100.0; 2]) };
        let stated = || ["width", "height"].map(|name| root.length(name).ok().flatten().unwrap_or(100.0));
        Self(root.parsed::<ViewBox>("viewBox").ok().flatten().map_or_else(stated, |view| [view.w, view.h]))
    }
}

#[derive(Clone, Copy)]
pub struct Attributes<'d> {
    pub node: Node<'d, 'd>,
    pub viewport: Viewport,
}

fn unreadable(name: &str, text: &str, cause: impl std::fmt::Display) -> String {
    format!("cannot read {name}=\"{}\": {cause}", text.escape_debug().take(60).collect::<String>())
}

impl Attributes<'_> {
    fn parsed<T: std::str::FromStr<Err: std::fmt::Display>>(&self, name: &str) -> Read<Option<T>> {
        let text =
            self.node.attribute(name).map(str::trim).filter(|text| !text.is_empty() && *text != "auto");
        text.map(|text| text.parse().map_err(|cause| unreadable(name, text, cause))).transpose()
    }

    fn length(&self, name: &str) -> Read<Option<f64>> {
        let Some(Length { number, unit }) = self.parsed(name)? else { return Ok(None) };
        let [width, height] = self.viewport.0;
        let unit = match unit {
            LengthUnit::None | LengthUnit::Px => 1.0,
            LengthUnit::In => 96.0,
            LengthUnit::Cm => 96.0 / 2.54,
            LengthUnit::Mm => 96.0 / 25.4,
            LengthUnit::Pt => 96.0 / 72.0,
            LengthUnit::Pc => 16.0,
            LengthUnit::Percent if name == "r" => width.hypot(height) / 200.0_f64.sqrt() / 10.0,
            LengthUnit::Percent => {
                (if name.contains('x') || name == "width" { width } else { height }) / 100.0
            }
            LengthUnit::Em | LengthUnit::Ex => {
                return Err(format!("`{name}` is measured by a font; convert it to a plain length"));
            }
        };
        Ok(Some(number * unit))
    }

    fn size(&self, name: &str) -> Read<Option<f64>> {
        self.length(name)?
            .map(|size| if size < 0.0 { Err(format!("`{name}` is negative")) } else { Ok(size) })
            .transpose()
    }

    pub fn point(&self, x: &str, y: &str) -> Read<Point> {
        Ok(Point::new(self.length(x)?.unwrap_or(0.0), self.length(y)?.unwrap_or(0.0)))
    }

    /// `rx` and `ry`; either stands in for the other.
    fn radii(&self) -> Read<Vec2> {
        let (x, y) = (self.size("rx")?, self.size("ry")?);
        Ok(Vec2::new(x.or(y).unwrap_or(0.0), y.or(x).unwrap_or(0.0)))
    }

    pub fn transform(&self, text: Option<&str>) -> Read<Affine> {
        let Some(text) = text.filter(|text| *text != "none") else { return Ok(Affine::IDENTITY) };
        if self.node.has_attribute("transform-origin")
            || self.node.attribute("style").is_some_and(|style| style.contains("transform-origin"))
        {
            return Err("`transform-origin` is not supported; save the drawing with plain transforms".into());
        }
        let svgtypes::Transform { a, b, c, d, e, f } = text
            .replace("px", "")
            .replace("deg", "")
            .parse()
            .map_err(|cause| unreadable("transform", text, cause))?;
        Ok(Affine::new([a, b, c, d, e, f]))
    }

    /// The transform into an inner `<svg>` or a `<symbol>`, and the viewport there.
    pub fn inner_viewport(&self, frame: Node) -> Read<(Affine, Viewport)> {
        let size = |name, whole| {
            Ok::<f64, String>(
                Attributes { node: frame, ..*self }.size(name)?.or(self.size(name)?).unwrap_or(whole),
            )
        };
        let (size, corner) = (
            Vec2::new(size("width", self.viewport.0[0])?, size("height", self.viewport.0[1])?),
            self.point("x", "y")?.to_vec2(),
        );
        let Some(view) = self.parsed::<ViewBox>("viewBox")? else {
            return Ok((Affine::translate(corner), Viewport([size.x, size.y])));
        };
        let (ratio, stretch) = (
            self.parsed::<AspectRatio>("preserveAspectRatio")?.unwrap_or_default(),
            Vec2::new(size.x / view.w, size.y / view.h),
        );
        let even = if ratio.slice { stretch.x.max(stretch.y) } else { stretch.x.min(stretch.y) };
        let scale = if ratio.align == Align::None { stretch } else { Vec2::new(even, even) };
        let aligns = [
            Align::XMinYMin,
            Align::XMidYMin,
            Align::XMaxYMin,
            Align::XMinYMid,
            Align::XMidYMid,
            Align::XMaxYMid,
            Align::XMinYMax,
            Align::XMidYMax,
            Align::XMaxYMax,
        ];
        let place = aligns.iter().position(|align| *align == ratio.align).unwrap_or(0);
        let slack = Vec2::new(
            (size.x - view.w * scale.x) * (place % 3) as f64,
            (size.y - view.h * scale.y) * (place / 3) as f64,
        ) / 2.0;
        Ok((
            Affine::translate(corner + slack)
                * Affine::scale_non_uniform(scale.x, scale.y)
                * Affine::translate((-view.x, -view.y)),
            Viewport([view.w, view.h]),
        ))
    }

    /// The subpaths of a path or a basic shape; none for any other element.
    pub fn outline(&self) -> Read<Vec<Vec<Piece>>> {
        let mut pen = Pen::default();
        match self.node.tag_name().name() {
            "path" => {
                return parse(self.node.attribute("d").filter(|data| data.trim() != "none").unwrap_or(""))
                    .map_err(|cause| format!("cannot read the path data: {cause}"));
            }
            "line" => pen.polyline(&[self.point("x1", "y1")?, self.point("x2", "y2")?]),
            kind @ ("polyline" | "polygon") => {
                let text = self.node.attribute("points").unwrap_or("").trim();
                let numbers: Vec<f64> = NumberListParser::from(text)
                    .collect::<Result<_, _>>()
                    .map_err(|cause| unreadable("points", text, cause))?;
                let (pairs, []) = numbers.as_chunks::<2>() else {
                    return Err("`points` has an odd count of numbers".into());
                };
                pen.polyline(
                    &pairs
                        .iter()
                        .chain(pairs.first().filter(|_| kind == "polygon"))
                        .map(|&[x, y]| Point::new(x, y))
                        .collect::<Vec<_>>(),
                );
            }
            "circle" => pen.ellipse(self.point("cx", "cy")?, Vec2::splat(self.size("r")?.unwrap_or(0.0))),
            "ellipse" => pen.ellipse(self.point("cx", "cy")?, self.radii()?),
            "rect" => pen.rectangle(
                self.point("x", "y")?,
                Vec2::new(self.size("width")?.unwrap_or(0.0), self.size("height")?.unwrap_or(0.0)),
                self.radii()?,
            ),
            _ => {}
        }
        Ok(pen.finish())
    }
}
