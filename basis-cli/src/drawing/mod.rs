//! The outlines of an SVG drawing, exactly: coordinates stay in `f64`, and arcs stay arcs.

mod path;
mod shapes;

use std::collections::{BTreeMap, HashMap};

use basis_core::kurbo::Affine;
use roxmltree::{Document, Node, ParsingOptions};

use crate::failure::{Failure, Outcome};
use crate::output::note;
pub use path::Piece;
use shapes::{Attributes, Viewport};

const MOST_DEPTH: usize = 200;
/// Elements visited and pieces made, with every `<use>` written out.
const MOST_ITEMS: usize = 2_000_000;

/// One subpath, in the coordinates of the root `viewBox`.
pub struct Subpath {
    pub pieces: Vec<Piece>,
    /// Where its element starts in the text.
    pub offset: usize,
}

struct Reader<'d> {
    file: &'d str,
    document: &'d Document<'d>,
    by_id: HashMap<&'d str, Node<'d, 'd>>,
    subpaths: Vec<Subpath>,
    left_out: BTreeMap<&'static str, usize>,
    items: usize,
}

/// What an element inherits.
#[derive(Clone, Copy)]
struct Context {
    transform: Affine,
    viewport: Viewport,
    is_visible: bool,
    depth: usize,
}

/// The deepest nesting of tags, roughly. The XML parser recurses, so this is known before it runs.
fn nesting(text: &str) -> usize {
    let tags = text.split('<').skip(1).filter(|tag| !tag.starts_with(['!', '?']));
    let change = |tag: &str| {
        if tag.starts_with('/') {
            -1
        } else {
            isize::from(!tag.split('>').next().unwrap_or("").ends_with('/'))
        }
    };
    tags.fold((0, 0), |(depth, most): (usize, usize), tag| {
        (depth.saturating_add_signed(change(tag)), most.max(depth))
    })
    .1
}

pub fn read(file: &str, text: &str) -> Outcome<Vec<Subpath>> {
    if nesting(text) > MOST_DEPTH {
        return Err(Failure::Input(format!("{file}: elements may nest at most {MOST_DEPTH} deep")));
    }
    let document =
        Document::parse_with_options(text, ParsingOptions { allow_dtd: true, ..ParsingOptions::default() })
            .map_err(|error| {
            Failure::Input(format!("{file}:{}: this is not well-formed XML: {error}", error.pos()))
        })?;
    let root = document.root_element();
    let by_id = document.descendants().rev().filter_map(|node| Some((node.attribute("id")?, node))).collect();
    let mut reader = Reader {
        file,
        document: &document,
        by_id,
        subpaths: Vec::new(),
        left_out: BTreeMap::new(),
        items: 0,
    };
    if root.tag_name().name() != "svg" {
        return Err(reader.error(root, "this is not an SVG drawing"));
    }
    let context = Context {
        transform: Affine::IDENTITY,
        viewport: Viewport::of_root(root),
        is_visible: true,
        depth: 0,
    };
    root.children().try_for_each(|child| reader.visit(child, context))?;
    for style in
        document.descendants().filter(|node| node.has_tag_name("style")).filter_map(|node| node.text())
    {
        if ["display", "visibility", "transform"].iter().any(|property| style.contains(property)) {
            note(&format!(
                "{file}: style sheets are not applied, so what they hide or move is fitted as it stands"
            ));
        }
    }
    reader.left_out.iter().for_each(|(what, count)| note(&format!("{file}: {what} left out: {count}")));
    Ok(reader.subpaths)
}

/// A presentation property, from the `style` attribute or else its own.
fn property<'d>(node: Node<'d, 'd>, name: &str) -> Option<&'d str> {
    let declarations = node
        .attribute("style")
        .into_iter()
        .flat_map(|style| style.rsplit(';'))
        .filter_map(|declaration| declaration.split_once(':'));
    declarations
        .into_iter()
        .find(|(property, _)| property.trim() == name)
        .map(|(_, value)| value)
        .or(node.attribute(name))
        .map(str::trim)
}

impl<'d> Reader<'d> {
    fn error(&self, node: Node, message: &str) -> Failure {
        Failure::Input(format!(
            "{}:{}: <{}>: {message}",
            self.file,
            self.document.text_pos_at(node.range().start),
            node.tag_name().name()
        ))
    }

    fn visit(&mut self, node: Node<'d, 'd>, outer: Context) -> Outcome {
        let is_svg = node.tag_name().namespace().is_none_or(|space| space == "http://www.w3.org/2000/svg");
        if !node.is_element() || !is_svg || property(node, "display") == Some("none") {
            return Ok(());
        }
        self.items += 1;
        if outer.depth > MOST_DEPTH || self.items > MOST_ITEMS {
            return Err(self.error(
                node,
                "this refers to itself, or makes the drawing too large when it is written out",
            ));
        }
        let is_visible = property(node, "visibility")
            .filter(|value| *value != "inherit")
            .map_or(outer.is_visible, |value| value == "visible");
        let attributes = Attributes { node, viewport: outer.viewport };
        let transform = outer.transform
            * attributes
                .transform(property(node, "transform"))
                .map_err(|message| self.error(node, &message))?;
        let context = Context { transform, is_visible, depth: outer.depth + 1, ..outer };
        for (name, what) in [("clip-path", "clippings"), ("mask", "masks")] {
            if property(node, name).is_some_and(|value| value != "none") {
                *self.left_out.entry(what).or_default() += 1;
            }
        }
        match node.tag_name().name() {
            "g" | "a" => node.children().try_for_each(|child| self.visit(child, context))?,
            "switch" => {
                let choice = node
                    .children()
                    .find(|child| child.is_element() && !child.has_attribute("requiredExtensions"));
                choice.map_or(Ok(()), |child| self.visit(child, context))?;
            }
            "svg" => self.enter(node, node, context)?,
            "use" => self.follow(node, context)?,
            "text" | "flowRoot" | "foreignObject" => *self.left_out.entry("text elements").or_default() += 1,
            "image" => *self.left_out.entry("images").or_default() += 1,
            _ if is_visible => {
                for pieces in attributes.outline().map_err(|message| self.error(node, &message))? {
                    self.items += pieces.len();
                    let pieces = pieces.into_iter().map(|piece| piece.transformed(transform)).collect();
                    self.subpaths.push(Subpath { pieces, offset: node.range().start });
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// The children of an inner `<svg>` or a `<symbol>`, whose size `frame` may give.
    fn enter(&mut self, node: Node<'d, 'd>, frame: Node<'d, 'd>, outer: Context) -> Outcome {
        let (transform, viewport) = Attributes { node, viewport: outer.viewport }
            .inner_viewport(frame)
            .map_err(|message| self.error(node, &message))?;
        node.children().try_for_each(|child| {
            self.visit(child, Context { transform: outer.transform * transform, viewport, ..outer })
        })
    }

    fn follow(&mut self, node: Node<'d, 'd>, outer: Context) -> Outcome {
        let link = node
            .attributes()
            .find(|attribute| attribute.name() == "href")
            .map_or("", |attribute| attribute.value().trim());
        let Some(&target) = link.strip_prefix('#').and_then(|id| self.by_id.get(id)) else {
            return Err(
                self.error(node, &format!("`{}` is not an element of this file", link.escape_debug()))
            );
        };
        let offset = Attributes { node, viewport: outer.viewport }
            .point("x", "y")
            .map_err(|message| self.error(node, &message))?;
        let context = Context { transform: outer.transform * Affine::translate(offset.to_vec2()), ..outer };
        if ["symbol", "svg"].contains(&target.tag_name().name()) {
            self.enter(target, node, context)
        } else {
            self.visit(target, context)
        }
    }
}
