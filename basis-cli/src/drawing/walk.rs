//! Visits the elements that a browser would draw, in its order.

use std::collections::{BTreeMap, HashMap};

use basis_core::ParametricCurve;
use basis_core::kurbo::{Affine, Point, Rect};
use roxmltree::{Document, Node};

use super::attributes::{Attributes, Scales};
use super::page::Page;
use super::paint::Paint;
use super::shapes::SHAPES;
use super::style::{Sheets, Style, sheet_texts};
use super::{Drawing, Options, Read, Subpath, attribute, kind};
use crate::limits::{MOST_BYTES, MOST_DEPTH, MOST_NODES, MOST_PATHS, MOST_SEGMENTS};
use crate::picture::BACKGROUND_CLASS;

/// The elements other than shapes that draw something where they stand.
const DRAWING: [&str; 9] = ["g", "a", "switch", "svg", "use", "text", "flowRoot", "foreignObject", "image"];
const ANIMATIONS: [&str; 4] = ["set", "animate", "animateTransform", "animateMotion"];

/// A mistake comes with its element.
type Visit<'d, T = ()> = Result<T, (Node<'d, 'd>, String)>;

struct Walker<'d> {
    options: Options,
    sheets: Sheets<'d>,
    by_id: HashMap<&'d str, Node<'d, 'd>>,
    subpaths: Vec<Subpath>,
    /// What the notes count.
    counts: BTreeMap<&'static str, usize>,
    nodes: usize,
    bytes: usize,
    segments: usize,
}

/// What an element inherits.
#[derive(Clone, Copy)]
struct Context {
    transform: Affine,
    scales: Scales,
    paint: Paint,
    depth: usize,
}

/// The drawing, and the notes on it.
pub fn read<'d>(document: &'d Document<'d>, options: Options) -> Visit<'d, (Drawing, Vec<String>)> {
    let texts = sheet_texts(document);
    // The walker's nodes live only as long as the sheets do, so the one at fault is looked up again.
    let outcome = Walker::new(document, &texts, options).read(document.root_element());
    outcome.map_err(|(node, cause)| (document.get_node(node.id()).unwrap_or(document.root_element()), cause))
}

/// Whether an element's conditions hold in a browser that is set to English.
fn is_wanted(node: Node) -> bool {
    let is_english =
        |tag: &str| tag.trim().split('-').next().is_some_and(|language| language.eq_ignore_ascii_case("en"));
    attribute(node, "requiredExtensions").is_none()
        && attribute(node, "systemLanguage").is_none_or(|tags| tags.split(',').any(is_english))
}

fn draws(node: Node) -> bool {
    kind(node).is_some_and(|kind| SHAPES.contains(&kind) || DRAWING.contains(&kind))
}

impl<'d> Walker<'d> {
    fn new(document: &'d Document<'d>, texts: &'d [String], options: Options) -> Self {
        let sheets = Sheets::new(texts);
        let linked = document
            .root()
            .children()
            .filter(|node| node.pi().is_some_and(|pi| pi.target == "xml-stylesheet"));
        let counts =
            [("style rules and linked sheets not applied", sheets.not_applied + linked.count())].into();
        // Of two elements with one id, the first counts.
        let by_id =
            document.descendants().rev().filter_map(|node| Some((attribute(node, "id")?, node))).collect();
        Self { options, sheets, by_id, subpaths: Vec::new(), counts, nodes: 0, bytes: 0, segments: 0 }
    }

    fn read(mut self, root: Node<'d, 'd>) -> Visit<'d, (Drawing, Vec<String>)> {
        if kind(root) != Some("svg") {
            return Err((root, "this is not an SVG drawing".into()));
        }
        let style = self.sheets.style(root).map_err(|cause| (root, cause))?;
        let page = Page::new(&style, self.options.units).map_err(|cause| (root, cause))?;
        let paint = self.paint(Paint::INITIAL, &style);
        self.count_effects(&style);
        if style.is("display", "none") {
            self.count("hidden elements left out");
        } else {
            self.visit_children(
                root,
                Context { transform: page.transform, scales: page.scales, paint, depth: 0 },
            )?;
        }
        if let Some(bounds) = page.bounds {
            self.count_outside(
                "paths that reach past the page, and are fitted whole",
                0,
                Affine::IDENTITY,
                bounds,
            );
        }
        let counted = self
            .counts
            .iter()
            .filter(|(_, count)| **count > 0)
            .map(|(what, count)| format!("{what}: {count}"));
        let notes = page.note.into_iter().chain(counted).collect();
        let height = self.options.units.and(page.bounds).map(|bounds| bounds.height());
        Ok((Drawing { subpaths: self.subpaths, height }, notes))
    }

    fn count(&mut self, what: &'static str) {
        *self.counts.entry(what).or_default() += 1;
    }

    fn paint(&self, outer: Paint, style: &Style) -> Paint {
        outer.inherited_by(style, &|id| self.by_id.contains_key(id))
    }

    fn count_effects(&mut self, style: &Style) {
        for (name, what) in [
            ("clip-path", "clippings not applied"),
            ("mask", "masks not applied"),
            ("filter", "filters not applied"),
        ] {
            if style.has(name) {
                self.count(what);
            }
        }
        if style.has("transform") && style.has("transform-box") && !style.is("transform-box", "view-box") {
            self.count("elements whose `transform-box` is not applied, so that they may be misplaced");
        }
    }

    /// Counts the subpaths from `first` on that leave `bounds`, once they are mapped by `into`.
    fn count_outside(&mut self, what: &'static str, first: usize, into: Affine, bounds: Rect) {
        // Drawings that just fill their page overshoot it by their rounding.
        let margin = 1e-3 * bounds.size().max_side();
        let bounds = bounds.inflate(margin, margin);
        let is_outside = |subpath: &&Subpath| {
            let mut points =
                subpath.pieces.iter().flat_map(|piece| [0.0, 0.25, 0.5, 0.75, 1.0].map(|t| piece.eval(t)));
            points.any(|point| !bounds.contains(into * Point::new(point.x, point.y)))
        };
        *self.counts.entry(what).or_default() += self.subpaths[first..].iter().filter(is_outside).count();
    }

    /// Holds the drawing to its limits, as if each `<use>` were written out.
    fn charge(&mut self, node: Node, depth: usize) -> Read<()> {
        self.nodes += 1;
        if kind(node) != Some("image") {
            self.bytes += node
                .attributes()
                .map(|attribute| attribute.name().len() + attribute.value().len())
                .sum::<usize>();
        }
        if depth > MOST_DEPTH {
            Err(format!("this refers to itself, or is nested over {MOST_DEPTH} deep"))
        } else if self.nodes > MOST_NODES || self.bytes > MOST_BYTES {
            Err(format!(
                "with its copies written out, the drawing has over {MOST_NODES} XML nodes or {} MiB",
                MOST_BYTES >> 20
            ))
        } else {
            Ok(())
        }
    }

    fn visit_children(&mut self, node: Node<'d, 'd>, context: Context) -> Visit<'d> {
        let mut has_chosen = false;
        for child in node.children() {
            self.charge(child, context.depth)
                .map_err(|cause| (if child.is_element() { child } else { node }, cause))?;
            if kind(child).is_some_and(|kind| ANIMATIONS.contains(&kind)) {
                self.count("animations not applied");
            } else if !draws(child) || has_chosen {
                continue;
            } else if is_wanted(child) {
                has_chosen = kind(node) == Some("switch");
                if !SHAPES.contains(&node.tag_name().name()) {
                    self.visit(child, context, None)?;
                }
            } else if attribute(child, "systemLanguage").is_some() {
                self.count("elements for other languages than English left out");
            }
        }
        Ok(())
    }

    /// `user` is the `<use>` that shows this element, if one does.
    fn visit(&mut self, node: Node<'d, 'd>, outer: Context, user: Option<&Attributes>) -> Visit<'d> {
        let placed = |cause: String| (node, cause);
        let (kind, style) = (node.tag_name().name(), self.sheets.style(node).map_err(placed)?);
        if style.is("display", "none") && kind != "symbol" {
            self.count("hidden elements left out");
            return Ok(());
        }
        let attributes = Attributes { style: &style, scales: outer.scales.inherited_by(&style) };
        let context = Context {
            transform: outer.transform * attributes.transform(Point::ZERO).map_err(placed)?,
            scales: attributes.scales,
            paint: self.paint(outer.paint, &style),
            depth: outer.depth + 1,
        };
        self.count_effects(&style);
        match kind {
            "g" | "a" | "switch" => self.visit_children(node, context)?,
            "svg" | "symbol" => self.enter(node, &attributes, context, user)?,
            "use" => self.follow(node, &attributes, context)?,
            "text" | "flowRoot" | "foreignObject" => self.count("text elements left out"),
            "image" => self.count("images left out"),
            _ => {
                self.draw(node, &attributes, context).map_err(placed)?;
                self.visit_children(node, context)?;
            }
        }
        Ok(())
    }

    /// The children of an inner `<svg>` or a `<symbol>`.
    fn enter(
        &mut self,
        node: Node<'d, 'd>,
        attributes: &Attributes,
        outer: Context,
        user: Option<&Attributes>,
    ) -> Visit<'d> {
        let frame = attributes.frame(user).map_err(|cause| (node, cause))?;
        if frame.is_zero_area() {
            self.count("hidden elements left out");
            return Ok(());
        }
        let (view, viewport) = attributes.view(frame).map_err(|cause| (node, cause))?;
        let (first, scales) = (self.subpaths.len(), Scales { viewport, ..outer.scales });
        self.visit_children(node, Context { transform: outer.transform * view, scales, ..outer })?;
        if !attributes.style.is("overflow", "visible") && !attributes.style.is("overflow", "auto") {
            let what = "paths that an inner viewport clips, and that are fitted whole";
            self.count_outside(what, first, outer.transform.inverse(), frame);
        }
        Ok(())
    }

    fn follow(&mut self, node: Node<'d, 'd>, attributes: &Attributes, outer: Context) -> Visit<'d> {
        let link = attribute(node, "href").or(node.attribute(("http://www.w3.org/1999/xlink", "href")));
        let Some(&target) = link.and_then(|link| self.by_id.get(link.trim().strip_prefix('#')?)) else {
            self.count("uses of something that is not in this file left out");
            return Ok(());
        };
        self.charge(target, outer.depth).map_err(|cause| (node, cause))?;
        if !(draws(target) || kind(target) == Some("symbol")) || !is_wanted(target) {
            return Ok(());
        }
        let offset = attributes.point("x", "y").map_err(|cause| (node, cause))?;
        let transform = outer.transform * Affine::translate(offset.to_vec2());
        self.visit(target, Context { transform, ..outer }, Some(attributes))
    }

    fn draw(
        &mut self,
        node: Node,
        attributes: &Attributes,
        Context { transform, paint, .. }: Context,
    ) -> Read<()> {
        let kind = node.tag_name().name();
        if attribute(node, "class") == Some(BACKGROUND_CLASS) {
            return Ok(());
        } else if !paint.is_visible {
            self.count("hidden elements left out");
            return Ok(());
        }
        if paint.has_markers() && !["circle", "ellipse", "rect"].contains(&kind) {
            self.count("shapes whose markers are left out");
        }
        if !paint.leaves_a_mark() && !self.options.keeps_unpainted {
            self.count("shapes without fill, stroke or opacity left out (`--keep-unpainted` keeps them)");
            return Ok(());
        }
        if paint.has_dashes() {
            self.count("dashed shapes fitted whole");
        }
        for pieces in attributes.outline(kind)? {
            self.segments += pieces.len();
            if self.subpaths.len() == MOST_PATHS || self.segments > MOST_SEGMENTS {
                return Err(format!(
                    "a drawing may have at most {MOST_PATHS} paths and {MOST_SEGMENTS} segments to fit"
                ));
            }
            let pieces = pieces.into_iter().map(|piece| piece.transformed(transform)).collect();
            self.subpaths.push(Subpath { pieces, offset: node.range().start });
        }
        Ok(())
    }
}
