//! An element's transform, in the syntax of SVG or of CSS.

use basis_core::kurbo::{Affine, Point, Vec2};
use svgtypes::{Angle, Length, TransformOrigin};

use super::Read;
use super::attributes::{Attributes, unreadable};

impl Attributes<'_> {
    /// `origin` is the point that it turns about, unless the element gives another.
    pub fn transform(&self, origin: Point) -> Read<Affine> {
        let Some(text) = self.style.get("transform").filter(|_| self.style.has("transform")) else {
            return Ok(Affine::IDENTITY);
        };
        let transform = match text.parse() {
            Ok(svgtypes::Transform { a, b, c, d, e, f }) => Affine::new([a, b, c, d, e, f]),
            Err(cause) => self
                .css_transform(&text.to_lowercase())
                .ok_or_else(|| unreadable("transform", text, cause))?,
        };
        let origin = match self.parsed::<TransformOrigin>("transform-origin")? {
            Some(origin) => {
                self.offset(origin.x_offset, origin.y_offset).ok_or("the origin's font size is unknown")?
            }
            None => origin.to_vec2(),
        };
        Ok(Affine::translate(origin) * transform * Affine::translate(-origin))
    }

    fn offset(&self, x: Length, y: Length) -> Option<Vec2> {
        let viewport = self.scales.viewport;
        Some(Vec2::new(self.scales.resolve(x, viewport.width)?, self.scales.resolve(y, viewport.height)?))
    }

    fn css_transform(&self, text: &str) -> Option<Affine> {
        text.split_inclusive(')').try_fold(Affine::IDENTITY, |product, call| {
            let (name, arguments) = call.strip_suffix(')')?.split_once('(')?;
            let arguments: Vec<&str> =
                arguments.split([',', ' ']).filter(|argument| !argument.is_empty()).collect();
            Some(product * self.css_function(name.trim(), &arguments)?)
        })
    }

    fn css_function(&self, name: &str, arguments: &[&str]) -> Option<Affine> {
        let angle = |text: &str| text.parse::<Angle>().ok().map(|angle| angle.to_degrees().to_radians());
        let factor = |text: &str| self.scales.resolve(text.parse().ok()?, 1.0);
        let shift = |x: &str, y: &str| self.offset(x.parse().ok()?, y.parse().ok()?).map(Affine::translate);
        let scale = |x: &str, y: &str| Some(Affine::scale_non_uniform(factor(x)?, factor(y)?));
        let skew = |x: &str, y: &str| Some(Affine::skew(angle(x)?.tan(), angle(y)?.tan()));
        match (name, arguments) {
            ("translate" | "translatex", [x]) => shift(x, "0"),
            ("translatey", [y]) => shift("0", y),
            ("translate", [x, y]) | ("translate3d", [x, y, _]) => shift(x, y),
            ("translatez", [_]) => Some(Affine::IDENTITY),
            ("scale", [both]) => scale(both, both),
            ("scale", [x, y]) | ("scale3d", [x, y, _]) => scale(x, y),
            ("scalex", [x]) => scale(x, "1"),
            ("scaley", [y]) => scale("1", y),
            ("rotate" | "rotatez", [turn]) => angle(turn).map(Affine::rotate),
            ("skew" | "skewx", [x]) => skew(x, "0"),
            ("skewy", [y]) => skew("0", y),
            ("skew", [x, y]) => skew(x, y),
            ("matrix", entries) => {
                let entries: Vec<f64> = entries.iter().map(|entry| factor(entry)).collect::<Option<_>>()?;
                entries.try_into().ok().map(Affine::new)
            }
            _ => None,
        }
    }
}
