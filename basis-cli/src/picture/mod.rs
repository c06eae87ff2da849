//! Pictures: a list of marks that is written as SVG or as PNG.

pub mod chart;
pub mod figure;
mod png;
mod svg;

use std::path::Path;

use basis_core::nalgebra::{Point2, Vector2};

use crate::failure::Outcome;
use crate::output::{format_of, save};

pub type Colour = [u8; 3];
pub type Place = Point2<f64>;

pub const INK: Colour = [40, 40, 40];
pub const GREY: Colour = [150, 150, 150];
pub const FAINT: Colour = [228, 228, 228];
/// Okabe and Ito's colours, which stay apart for colour-blind readers.
const PALETTE: [Colour; 7] = [
    [0, 114, 178],
    [213, 94, 0],
    [0, 158, 115],
    [204, 121, 167],
    [230, 159, 0],
    [86, 180, 233],
    [90, 90, 90],
];
/// Marks the white sheet under an SVG picture, so that `basis elastica` does not fit it.
pub const BACKGROUND_CLASS: &str = "basis-background";
// Sizes in pixels, which SVG and PNG share.
const FONT_SIZE: f64 = 13.0;
/// How far a text's baseline is below its middle line.
const BASELINE_DROP: f64 = 0.35 * FONT_SIZE;
const DOT_RADIUS: f64 = 3.5;
const DASH_GAP: f64 = 3.0;
/// The width of a facet's outline, which hides the seams between facets.
const SEAM_WIDTH: f64 = 0.6;

/// Sizes are in pixels.
#[derive(Clone, Copy)]
pub struct Pen {
    pub colour: Colour,
    pub width: f64,
    pub dash: Option<f64>,
}

impl Pen {
    pub const fn new(colour: Colour, width: f64) -> Self {
        Self { colour, width, dash: None }
    }

    /// The pen for series `index`: colours first, then dashes.
    pub fn series(index: usize) -> Self {
        Self {
            colour: PALETTE[index % PALETTE.len()],
            width: 2.0,
            dash: [None, Some(7.0), Some(2.0)][index / PALETTE.len() % 3],
        }
    }
}

pub enum Mark {
    Line(Vec<Place>, Pen),
    Cubics(Vec<[Place; 4]>, Pen),
    Dot(Place, Colour),
    Facet(Vec<Place>, Colour),
}

/// Text whose middle line passes through `at`. `align` is 0 for its start there, 0.5 for its centre and 1 for its end.
pub struct Text {
    pub at: Place,
    pub text: String,
    pub align: f64,
}

#[derive(Default)]
pub struct Picture {
    pub size: [u32; 2],
    /// In the data's own coordinates, so that an SVG holds the real numbers.
    pub world: Vec<Mark>,
    /// A pixel is `offset + scale · world`, for each axis.
    pub scale: Vector2<f64>,
    pub offset: Vector2<f64>,
    /// In pixels, with y downward.
    pub page: Vec<Mark>,
    pub texts: Vec<Text>,
}

/// A number for a label, to six digits.
pub fn label(value: f64) -> String {
    crate::output::number(format!("{value:.5e}").parse().unwrap_or(value))
}

/// About how wide `text` is, in pixels.
fn width_of(text: &str) -> f64 {
    0.6 * FONT_SIZE * text.chars().count() as f64
}

impl Picture {
    pub fn write(&mut self, at: [f64; 2], align: f64, text: impl Into<String>) {
        self.texts.push(Text { at: at.into(), text: text.into(), align });
    }

    /// Adds a legend to the right of the picture, and makes room for it.
    pub fn legend(&mut self, top: f64, entries: &[(String, Pen)]) {
        let left = f64::from(self.size[0]);
        for ((text, pen), row) in entries.iter().zip(0..) {
            let y = top + 20.0 * f64::from(row);
            self.page.push(Mark::Line(vec![[left, y].into(), [left + 26.0, y].into()], *pen));
            self.write([left + 34.0, y], 0.0, text);
            self.size = [
                self.size[0].max((left + 46.0 + width_of(text).min(600.0)) as u32),
                self.size[1].max(y as u32 + 20),
            ];
        }
    }

    /// Adds a line of text below the picture, after a sample of `pen`, and makes room for it.
    pub fn footnote(&mut self, text: String, pen: Option<Pen>) {
        let (mut left, y) = (24.0, f64::from(self.size[1]) + 6.0);
        if let Some(pen) = pen {
            self.page.push(Mark::Line(vec![[left, y].into(), [left + 26.0, y].into()], pen));
            left += 34.0;
        }
        self.size = [self.size[0].max((left + width_of(&text)) as u32), y as u32 + 20];
        self.write([left, y], 0.0, text);
    }

    pub fn to_svg(&self) -> String {
        svg::render(self)
    }

    pub fn save(&self, path: &Path) -> Outcome {
        match format_of(path, &["svg", "png"])? {
            "svg" => save(path, self.to_svg()),
            _ => save(path, png::render(self)?),
        }
    }
}
