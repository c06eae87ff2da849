//! The root `<svg>`, and the drawing's true size.

use basis_core::kurbo::{Affine, Point, Rect, Size};
use svgtypes::{Length, LengthUnit, ViewBox};

use super::Read;
use super::attributes::{Attributes, MILLIMETRES_PER_INCH, PIXELS_PER_INCH, Scales};
use super::style::Style;
use crate::picture::label;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Units {
    Mm,
    In,
    Px,
}

impl Units {
    fn per_pixel(self) -> f64 {
        match self {
            Self::Mm => MILLIMETRES_PER_INCH / PIXELS_PER_INCH,
            Self::In => PIXELS_PER_INCH.recip(),
            Self::Px => 1.0,
        }
    }
}

pub struct Page {
    /// From the coordinates of the root's children to those of the result.
    pub transform: Affine,
    pub scales: Scales,
    /// In the coordinates of the result, if the drawing has a size or a `viewBox`.
    pub bounds: Option<Rect>,
    pub note: Option<String>,
}

/// What a browser gives a picture that has no size.
const DEFAULT_SIZE: Size = Size::new(300.0, 150.0);

impl Page {
    pub fn new(style: &Style, units: Option<Units>) -> Read<Self> {
        let scales = Scales::new(DEFAULT_SIZE).inherited_by(style);
        let root = Attributes { style, scales: Scales { root_font_size: scales.font_size, ..scales } };
        // Without units the page hardly matters, so a size that a browser would ignore is no error.
        let lenient =
            |length: Read<Option<Length>>| length.or_else(|cause| units.map_or(Ok(None), |_| Err(cause)));
        let lengths = [lenient(root.written_length("width"))?, lenient(root.written_length("height"))?];
        let [width, height] = lengths.map(|length| {
            let length = length.filter(|length| length.unit != LengthUnit::Percent && length.number > 0.0)?;
            root.scales.resolve(length, 0.0)
        });
        let view_box =
            root.parsed::<ViewBox>("viewBox").or_else(|cause| units.map_or(Ok(None), |_| Err(cause)))?;
        let size = match (width, height, view_box) {
            (Some(width), Some(height), _) => Some(Size::new(width, height)),
            (Some(width), None, Some(view)) => Some(Size::new(width, width * view.h / view.w)),
            (None, Some(height), Some(view)) => Some(Size::new(height * view.w / view.h, height)),
            (None, None, Some(view)) => Some(Size::new(view.w, view.h)),
            (.., None) => None,
        };
        let frame = size.unwrap_or(DEFAULT_SIZE).to_rect();
        let (to_pixels, viewport) =
            if view_box.is_some() { root.view(frame)? } else { (Affine::IDENTITY, frame.size()) };

        // The root's own transform acts on the page, about its centre.
        let on_page = Attributes { scales: Scales { viewport: frame.size(), ..root.scales }, ..root };
        let own = on_page.transform(if size.is_some() { frame.center() } else { Point::ZERO })?;
        let from_pixels = units.map_or(to_pixels.inverse(), |units| Affine::scale(units.per_pixel()));
        let is_unmoved = units.is_none() && own == Affine::IDENTITY;
        let transform = if is_unmoved { Affine::IDENTITY } else { from_pixels * own * to_pixels };

        let is_physical = lengths.iter().flatten().any(|length| {
            matches!(
                length.unit,
                LengthUnit::Mm | LengthUnit::Cm | LengthUnit::In | LengthUnit::Pt | LengthUnit::Pc
            )
        });
        let note = match units {
            None => size_note(to_pixels, is_physical),
            Some(_) if width.or(height).is_none() => {
                Some("it has no size, so each of its units is taken for 1/96 inch".into())
            }
            Some(_) => None,
        };
        let bounds = size.map(|_| from_pixels.transform_rect_bbox(frame));
        Ok(Self { transform, scales: Scales { viewport, ..root.scales }, bounds, note })
    }
}

fn size_note(to_pixels: Affine, is_physical: bool) -> Option<String> {
    let [across, _, _, down, ..] = to_pixels.as_coeffs();
    let (units, name) = if is_physical { (Units::Mm, "mm") } else { (Units::Px, "px") };
    let [across, down] = [across, down].map(|pixels| label(pixels * units.per_pixel()));
    let factor = if across == down {
        format!("{across} {name}")
    } else {
        format!("{across} {name} across and {down} {name} down")
    };
    (factor != "1 px").then(|| format!("each of its units is {factor}; `--units {name}` gives the true size"))
}
