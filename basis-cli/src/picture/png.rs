//! Raster pictures. The font is built in, so that labels need nothing from the system.

use tiny_skia::{FillRule, LineJoin, Paint, PathBuilder, Pixmap, Stroke, StrokeDash, Transform};

use super::{
    BASELINE_DROP, Colour, DASH_GAP, DOT_RADIUS, FONT_SIZE, INK, Mark, Pen, Picture, Place, SEAM_WIDTH, Text,
};
use crate::failure::{Failure, Outcome};

/// Pixels of the file for each pixel of the picture.
const ZOOM: u32 = 2;

pub(super) fn render(picture: &Picture) -> Outcome<Vec<u8>> {
    let failed = || Failure::Input("the picture could not be drawn".into());
    let mut canvas = Canvas(Pixmap::new(picture.size[0] * ZOOM, picture.size[1] * ZOOM).ok_or_else(failed)?);
    canvas.0.fill(tiny_skia::Color::WHITE);
    // Places become pixels here, in `f64`. The renderer's own transform is `f32`, and would lose a small shape far away.
    picture.world.iter().for_each(|mark| {
        canvas.draw(mark, |place| (picture.offset + place.coords.component_mul(&picture.scale)).into())
    });
    picture.page.iter().for_each(|mark| canvas.draw(mark, |place| *place));
    let face = ttf_parser::Face::parse(dejavu::sans::regular(), 0).map_err(|_| failed())?;
    picture.texts.iter().for_each(|text| canvas.write(&face, text));
    canvas.0.encode_png().map_err(|_| failed())
}

struct Canvas(Pixmap);

fn paint([red, green, blue]: Colour) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, 255);
    paint
}

fn zoom() -> Transform {
    Transform::from_scale(ZOOM as f32, ZOOM as f32)
}

impl Canvas {
    fn draw(&mut self, mark: &Mark, to_pixels: impl Fn(&Place) -> Place) {
        let mut path = PathBuilder::new();
        let pixel = |place: &Place| to_pixels(place).cast::<f32>();
        match mark {
            Mark::Line(places, _) | Mark::Facet(places, _) => {
                places.iter().take(1).map(pixel).for_each(|place| path.move_to(place.x, place.y));
                places.iter().skip(1).map(pixel).for_each(|place| path.line_to(place.x, place.y));
            }
            Mark::Cubics(cubics, _) => {
                path.move_to(pixel(&cubics[0][0]).x, pixel(&cubics[0][0]).y);
                cubics
                    .iter()
                    .map(|cubic| cubic.each_ref().map(pixel))
                    .for_each(|[_, a, b, c]| path.cubic_to(a.x, a.y, b.x, b.y, c.x, c.y));
            }
            Mark::Dot(place, _) => path.push_circle(pixel(place).x, pixel(place).y, DOT_RADIUS as f32),
        }
        let Some(path) = path.finish() else { return };
        let pen = match *mark {
            Mark::Line(_, pen) | Mark::Cubics(_, pen) => pen,
            Mark::Dot(_, colour) | Mark::Facet(_, colour) => {
                self.0.fill_path(&path, &paint(colour), FillRule::Winding, zoom(), None);
                Pen::new(colour, SEAM_WIDTH)
            }
        };
        let dash = pen.dash.and_then(|dash| StrokeDash::new(vec![dash as f32, DASH_GAP as f32], 0.0));
        let stroke =
            Stroke { width: pen.width as f32, line_join: LineJoin::Round, dash, ..Stroke::default() };
        self.0.stroke_path(&path, &paint(pen.colour), &stroke, zoom(), None);
    }

    fn write(&mut self, face: &ttf_parser::Face, text: &Text) {
        let glyphs: Vec<_> =
            text.text.chars().map(|character| face.glyph_index(character).unwrap_or_default()).collect();
        let scale = FONT_SIZE as f32 / f32::from(face.units_per_em());
        let advance = |glyph| scale * f32::from(face.glyph_hor_advance(glyph).unwrap_or(0));
        let mut x = text.at.x as f32 - text.align as f32 * glyphs.iter().copied().map(advance).sum::<f32>();
        for glyph in glyphs {
            let mut outline = Outline(PathBuilder::new());
            face.outline_glyph(glyph, &mut outline);
            let place = zoom().pre_translate(x, (text.at.y + BASELINE_DROP) as f32).pre_scale(scale, -scale);
            if let Some(path) = outline.0.finish() {
                self.0.fill_path(&path, &paint(INK), FillRule::Winding, place, None);
            }
            x += advance(glyph);
        }
    }
}

struct Outline(PathBuilder);

impl ttf_parser::OutlineBuilder for Outline {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}
