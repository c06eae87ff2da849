//! The outlines that a browser would draw for an SVG file, exactly: coordinates stay in `f64`, and arcs stay arcs.

mod attributes;
mod css;
mod entities;
mod page;
mod paint;
mod path;
mod shapes;
mod style;
mod transform;
mod walk;

use roxmltree::{Document, Node, ParsingOptions};

use crate::failure::{Failure, Outcome};
use crate::limits::MOST_NODES;
use crate::output::note;
pub use page::Units;
pub use path::Piece;

/// Why an element cannot be read.
type Read<T> = Result<T, String>;

#[derive(Clone, Copy)]
pub struct Options {
    /// Without them, coordinates are those of the root `viewBox`.
    pub units: Option<Units>,
    pub keeps_unpainted: bool,
}

pub struct Drawing {
    pub subpaths: Vec<Subpath>,
    /// The height of the page, if there are units and the drawing gives one.
    pub height: Option<f64>,
}

pub struct Subpath {
    pub pieces: Vec<Piece>,
    /// Where its element starts in the text.
    pub offset: usize,
}

pub fn read(file: &str, text: &str, options: Options) -> Outcome<Drawing> {
    entities::check(text).map_err(|cause| Failure::Input(format!("{file}: {cause}")))?;
    let parsing =
        ParsingOptions { allow_dtd: true, nodes_limit: MOST_NODES as u32, ..ParsingOptions::default() };
    let document = Document::parse_with_options(text, parsing).map_err(|error| match error {
        roxmltree::Error::NodesLimitReached => {
            Failure::Input(format!("{file}: a drawing may have at most {MOST_NODES} XML nodes"))
        }
        error => Failure::Input(format!("{file}:{}: this is not well-formed XML: {error}", error.pos())),
    })?;
    let (drawing, notes) = walk::read(&document, options).map_err(|(node, cause)| {
        let place = document.text_pos_at(node.range().start);
        Failure::Input(format!("{file}:{place}: <{}>: {cause}", node.tag_name().name()))
    })?;
    notes.iter().for_each(|text| note(&format!("{file}: {text}")));
    Ok(drawing)
}

/// An attribute without a prefix. Editors store their own under the same names, as in `sodipodi:cx`.
fn attribute<'d>(node: Node<'d, 'd>, name: &str) -> Option<&'d str> {
    let mut plain = node.attributes().filter(|attribute| attribute.namespace().is_none());
    plain.find(|attribute| attribute.name() == name).map(|attribute| attribute.value().trim())
}

/// The name of an SVG element; `None` for any other node.
fn kind<'d>(node: Node<'d, 'd>) -> Option<&'d str> {
    let is_svg = node.tag_name().namespace().is_none_or(|space| space == "http://www.w3.org/2000/svg");
    (node.is_element() && is_svg).then(|| node.tag_name().name())
}
