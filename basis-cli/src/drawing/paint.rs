//! Whether a shape leaves a mark. All of this is inherited.

use basis_core::kurbo::Size;
use svgtypes::{LengthUnit, PaintFallback};

use super::attributes::Scales;
use super::style::Style;

#[derive(Clone, Copy)]
pub struct Paint {
    pub is_visible: bool,
    /// It is inside something of no opacity.
    is_faded: bool,
    /// Whether the fill has a colour, and an opacity.
    fill: [bool; 2],
    /// Whether the stroke has a colour, an opacity and a width.
    stroke: [bool; 3],
    is_dashed: bool,
    /// At the start, in the middle and at the end.
    markers: [bool; 3],
}

fn is_above_zero(value: &str) -> Option<bool> {
    let length = Scales::new(Size::ZERO).parse(value).ok()?;
    // A negative width is invalid, and a negative opacity is none.
    (length.number >= 0.0 || matches!(length.unit, LengthUnit::None | LengthUnit::Percent))
        .then_some(length.number > 0.0)
}

/// `None` for a value that leaves the inherited one in force.
fn has_colour(value: &str, is_defined: &dyn Fn(&str) -> bool) -> Option<bool> {
    // An id keeps its case.
    let value = if value.starts_with("url(") {
        value.into()
    } else {
        value.to_lowercase().replace("currentcolor", "black")
    };
    match svgtypes::Paint::from_str(&value) {
        Ok(svgtypes::Paint::None) => Some(false),
        Ok(svgtypes::Paint::Inherit) => None,
        Ok(svgtypes::Paint::Color(colour)) => Some(colour.alpha > 0),
        Ok(svgtypes::Paint::FuncIRI(id, fallback)) => {
            Some(is_defined(id) || fallback.is_some_and(|fallback| fallback != PaintFallback::None))
        }
        Ok(_) => Some(true),
        // A function that the parser does not know, such as `var(--ink)` or `oklch(…)`, is some colour.
        Err(_) => value.contains('(').then_some(true),
    }
}

impl Paint {
    pub const INITIAL: Self = Self {
        is_visible: true,
        is_faded: false,
        fill: [true; 2],
        stroke: [false, true, true],
        is_dashed: false,
        markers: [false; 3],
    };

    /// The paint of a child with this style. `is_defined` says whether an id is in the file.
    pub fn inherited_by(self, style: &Style, is_defined: &dyn Fn(&str) -> bool) -> Self {
        let pick = |name: &str, read: &dyn Fn(&str) -> Option<bool>, inherited: bool, initial: bool| {
            if style.is(name, "initial") {
                initial
            } else {
                style.get(name).and_then(read).unwrap_or(inherited)
            }
        };
        let colour = |value: &str| has_colour(value, is_defined);
        let visibility = |value: &str| match value.to_lowercase().as_str() {
            "visible" => Some(true),
            "hidden" | "collapse" => Some(false),
            _ => None,
        };
        let is_used = |name: &str, inherited: bool| style.has(name) || inherited && !style.is(name, "none");
        let marker = |index: usize| {
            is_used(
                ["marker-start", "marker-mid", "marker-end"][index],
                is_used("marker", self.markers[index]),
            )
        };
        Self {
            is_visible: pick("visibility", &visibility, self.is_visible, true),
            is_faded: self.is_faded || !pick("opacity", &is_above_zero, true, true),
            fill: [
                pick("fill", &colour, self.fill[0], true),
                pick("fill-opacity", &is_above_zero, self.fill[1], true),
            ],
            stroke: [
                pick("stroke", &colour, self.stroke[0], false),
                pick("stroke-opacity", &is_above_zero, self.stroke[1], true),
                pick("stroke-width", &is_above_zero, self.stroke[2], true),
            ],
            is_dashed: is_used("stroke-dasharray", self.is_dashed),
            markers: std::array::from_fn(marker),
        }
    }

    pub fn leaves_a_mark(&self) -> bool {
        !self.is_faded && (self.fill == [true; 2] || self.stroke == [true; 3])
    }

    pub fn has_dashes(&self) -> bool {
        self.is_dashed && self.stroke == [true; 3]
    }

    pub fn has_markers(&self) -> bool {
        self.markers.contains(&true)
    }
}
