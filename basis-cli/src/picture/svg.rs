use std::fmt::Write;

use super::{
    BACKGROUND_CLASS, BASELINE_DROP, Colour, DASH_GAP, DOT_RADIUS, FONT_SIZE, INK, Mark, Pen, Picture, Place,
    SEAM_WIDTH,
};
use crate::output::number;

fn hex([red, green, blue]: Colour) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn escaped(text: &str) -> String {
    text.replace(char::is_control, " ").replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

pub(super) fn render(picture: &Picture) -> String {
    let [width, height] = picture.size;
    let mut out = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" fill="none" stroke-linejoin="round">"#
    );
    out.push('\n');
    _ = writeln!(out, r#"<rect class="{BACKGROUND_CLASS}" width="{width}" height="{height}" fill="white"/>"#);
    if !picture.world.is_empty() {
        let [a, d, e, f] = [picture.scale.x, picture.scale.y, picture.offset.x, picture.offset.y].map(number);
        _ = writeln!(out, r#"<g transform="matrix({a} 0 0 {d} {e} {f})">"#);
        picture.world.iter().for_each(|mark| write_mark(&mut out, mark, picture.scale.x.recip(), number));
        out += "</g>\n";
    }
    let to_tenths = |value: f64| number((value * 10.0).round() / 10.0);
    picture.page.iter().for_each(|mark| write_mark(&mut out, mark, 1.0, to_tenths));
    _ = writeln!(
        out,
        r#"<g font-family="DejaVu Sans, Verdana, sans-serif" font-size="{FONT_SIZE}" fill="{}">"#,
        hex(INK)
    );
    for text in &picture.texts {
        let anchor = ["start", "middle", "end"][(2.0 * text.align) as usize];
        _ = writeln!(
            out,
            r#"<text x="{:.1}" y="{:.1}" text-anchor="{anchor}">{}</text>"#,
            text.at.x,
            text.at.y + BASELINE_DROP,
            escaped(&text.text)
        );
    }
    out + "</g>\n</svg>\n"
}

/// `pixel` is the size of a pixel in the mark's coordinates.
fn write_mark(out: &mut String, mark: &Mark, pixel: f64, digits: fn(f64) -> String) {
    let pairs = |places: &[Place]| {
        places
            .iter()
            .map(|place| format!("{},{}", digits(place.x), digits(place.y)))
            .collect::<Vec<_>>()
            .join(" ")
    };
    let size = |pixels: f64| super::label(pixels * pixel);
    let stroke = |pen: &Pen| {
        let dash = pen.dash.map_or(String::new(), |dash| {
            format!(r#" stroke-dasharray="{} {}""#, size(dash), size(DASH_GAP))
        });
        format!(r#"stroke="{}" stroke-width="{}"{dash}"#, hex(pen.colour), size(pen.width))
    };
    _ = match mark {
        Mark::Line(places, pen) => writeln!(out, r#"<polyline points="{}" {}/>"#, pairs(places), stroke(pen)),
        Mark::Cubics(cubics, pen) => {
            let curves: String = cubics.iter().map(|cubic| format!(" C{}", pairs(&cubic[1..]))).collect();
            let close = if cubics[0][0] == cubics[cubics.len() - 1][3] { " Z" } else { "" };
            writeln!(out, r#"<path d="M{}{curves}{close}" {}/>"#, pairs(&cubics[0][..1]), stroke(pen))
        }
        Mark::Dot(place, colour) => writeln!(
            out,
            r#"<circle cx="{}" cy="{}" r="{}" fill="{}"/>"#,
            digits(place.x),
            digits(place.y),
            size(DOT_RADIUS),
            hex(*colour)
        ),
        Mark::Facet(places, colour) => writeln!(
            out,
            r#"<polygon points="{}" fill="{}" {}/>"#,
            pairs(places),
            hex(*colour),
            stroke(&Pen::new(*colour, SEAM_WIDTH))
        ),
    };
}
