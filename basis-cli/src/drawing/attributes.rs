//! An element's attributes as lengths and viewports.

use basis_core::kurbo::{Affine, Point, Rect, Size, Vec2};
use svgtypes::{Align, AspectRatio, Length, LengthUnit, ViewBox};

use super::Read;
use super::style::Style;

pub const PIXELS_PER_INCH: f64 = 96.0;
pub const MILLIMETRES_PER_INCH: f64 = 25.4;

/// What relative lengths refer to.
#[derive(Clone, Copy)]
pub struct Scales {
    pub viewport: Size,
    /// `None` where it is set in a way that is not understood.
    pub font_size: Option<f64>,
    /// That of the root element.
    pub root_font_size: Option<f64>,
}

impl Scales {
    /// With a browser's default font.
    pub const fn new(viewport: Size) -> Self {
        Self { viewport, font_size: Some(16.0), root_font_size: Some(16.0) }
    }

    /// `svgtypes` has the units of SVG 1.1. This adds the two others that need no window and no glyphs.
    pub fn parse(&self, text: &str) -> Result<Length, String> {
        let number_end = text.trim_end().trim_end_matches(|c: char| c.is_ascii_alphabetic()).len();
        let (number, unit) = text.trim_end().split_at(number_end);
        let cause = match (
            text.to_lowercase().parse(),
            number.trim_start().parse::<f64>(),
            unit.to_lowercase().as_str(),
        ) {
            (Ok(length), ..) => return Ok(length),
            (_, Ok(number), "q") => return Ok(Length::new(number / 4.0, LengthUnit::Mm)),
            (_, Ok(number), "rem") if let Some(size) = self.root_font_size => {
                return Ok(Length::new(number * size, LengthUnit::Px));
            }
            (_, Ok(_), "rem") => {
                "the size of the root's font is unknown; convert it to a plain length".into()
            }
            (_, Ok(_), "") | (_, Err(_), _) if let Err(cause) = text.parse::<Length>() => cause.to_string(),
            _ => {
                format!("the unit `{unit}` is not supported; use px, mm, cm, Q, in, pt, pc, em, rem, ex or %")
            }
        };
        Err(cause)
    }

    /// A length in user units. `whole` is 100% of it.
    pub fn resolve(&self, Length { number, unit }: Length, whole: f64) -> Option<f64> {
        let unit = match unit {
            LengthUnit::None | LengthUnit::Px => 1.0,
            LengthUnit::In => PIXELS_PER_INCH,
            LengthUnit::Cm => 10.0 * PIXELS_PER_INCH / MILLIMETRES_PER_INCH,
            LengthUnit::Mm => PIXELS_PER_INCH / MILLIMETRES_PER_INCH,
            LengthUnit::Pt => PIXELS_PER_INCH / 72.0,
            LengthUnit::Pc => PIXELS_PER_INCH / 6.0,
            LengthUnit::Percent => whole / 100.0,
            LengthUnit::Em => self.font_size?,
            LengthUnit::Ex => self.font_size? / 2.0,
        };
        Some(number * unit)
    }

    pub fn inherited_by(self, style: &Style) -> Self {
        let font_size = match style.get("font-size") {
            Some(size) if size != "inherit" => {
                self.parse(size).ok().and_then(|size| self.resolve(size, self.font_size.unwrap_or(f64::NAN)))
            }
            _ if style.has("font") => None,
            _ => self.font_size,
        };
        Self { font_size: font_size.filter(|size| size.is_finite()), ..self }
    }
}

#[derive(Clone, Copy)]
pub struct Attributes<'s> {
    pub style: &'s Style<'s>,
    pub scales: Scales,
}

pub fn unreadable(name: &str, text: &str, cause: impl std::fmt::Display) -> String {
    format!("cannot read {name}=\"{}\": {cause}", text.escape_debug().take(60).collect::<String>())
}

impl Attributes<'_> {
    pub fn parsed<T: std::str::FromStr<Err: std::fmt::Display>>(&self, name: &str) -> Read<Option<T>> {
        let Some(text) = self.style.get(name).filter(|_| !self.style.is(name, "auto")) else {
            return Ok(None);
        };
        // Units may have any case, but keywords such as `xMidYMid` have their own.
        let parsed = text.parse().or_else(|cause| text.to_lowercase().parse().or(Err(cause)));
        parsed.map(Some).map_err(|cause| unreadable(name, text, cause))
    }

    /// A length with its unit.
    pub fn written_length(&self, name: &str) -> Read<Option<Length>> {
        let text = self.style.get(name).filter(|_| !self.style.is(name, "auto"));
        text.map(|text| self.scales.parse(text).map_err(|cause| unreadable(name, text, cause))).transpose()
    }

    fn length(&self, name: &str) -> Read<Option<f64>> {
        let Some(length) = self.written_length(name)? else { return Ok(None) };
        let Size { width, height } = self.scales.viewport;
        let whole = match name {
            "r" => width.hypot(height) / std::f64::consts::SQRT_2,
            "x" | "x1" | "x2" | "cx" | "rx" | "width" => width,
            _ => height,
        };
        let unknown =
            || format!("`{name}` is measured by a font of unknown size; convert it to a plain length");
        self.scales.resolve(length, whole).map(Some).ok_or_else(unknown)
    }

    pub fn size(&self, name: &str) -> Read<Option<f64>> {
        match self.length(name)? {
            Some(size) if size < 0.0 => Err(format!("`{name}` is negative")),
            size => Ok(size),
        }
    }

    pub fn point(&self, x: &str, y: &str) -> Read<Point> {
        Ok(Point::new(self.length(x)?.unwrap_or(0.0), self.length(y)?.unwrap_or(0.0)))
    }

    /// The place of an inner `<svg>` or a `<symbol>`. The `<use>` that shows it may give its size.
    pub fn frame(&self, user: Option<&Attributes>) -> Read<Rect> {
        let side = |name: &str, whole: f64| -> Read<f64> {
            let given = user.map(|user| user.size(name)).transpose()?.flatten();
            Ok(given.or(self.size(name)?).unwrap_or(whole))
        };
        let Size { width, height } = self.scales.viewport;
        Ok(Rect::from_origin_size(self.point("x", "y")?, (side("width", width)?, side("height", height)?)))
    }

    /// The map from the `viewBox` into `frame`, and the size that percentages then refer to.
    pub fn view(&self, frame: Rect) -> Read<(Affine, Size)> {
        let corner = frame.origin().to_vec2();
        let Some(view) = self.parsed::<ViewBox>("viewBox")? else {
            return Ok((Affine::translate(corner), frame.size()));
        };
        let ratio = self.parsed::<AspectRatio>("preserveAspectRatio")?.unwrap_or_default();
        let stretch = Vec2::new(frame.width() / view.w, frame.height() / view.h);
        let even = if ratio.slice { stretch.x.max(stretch.y) } else { stretch.x.min(stretch.y) };
        let scale = if ratio.align == Align::None { stretch } else { Vec2::splat(even) };
        let [across, down] = fraction_of_slack(ratio.align);
        let slack = Vec2::new(
            across * (frame.width() - view.w * scale.x),
            down * (frame.height() - view.h * scale.y),
        );
        let map = Affine::translate(corner + slack)
            * Affine::scale_non_uniform(scale.x, scale.y)
            * Affine::translate((-view.x, -view.y));
        Ok((map, Size::new(view.w, view.h)))
    }
}

/// How much of the spare room goes to the left, and above.
fn fraction_of_slack(align: Align) -> [f64; 2] {
    match align {
        Align::None | Align::XMinYMin => [0.0, 0.0],
        Align::XMidYMin => [0.5, 0.0],
        Align::XMaxYMin => [1.0, 0.0],
        Align::XMinYMid => [0.0, 0.5],
        Align::XMidYMid => [0.5, 0.5],
        Align::XMaxYMid => [1.0, 0.5],
        Align::XMinYMax => [0.0, 1.0],
        Align::XMidYMax => [0.5, 1.0],
        Align::XMaxYMax => [1.0, 1.0],
    }
}
