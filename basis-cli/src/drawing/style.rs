//! The cascade: which value of a property an element has, from its attributes, the style sheets and its `style`.

use std::borrow::Cow;
use std::cell::Cell;
use std::collections::HashMap;

use roxmltree::{Document, Node};
use simplecss::{AttributeOperator, PseudoClass, Selector, SelectorToken, SelectorTokenizer};

use super::css::{Declaration, declarations, rules, split_after, without_comments};
use super::{Read, attribute, kind};
use crate::limits::MOST_SELECTOR_STEPS;

/// The properties that decide whether and where a shape is drawn.
const PROPERTIES: [&str; 32] = [
    "display",
    "visibility",
    "opacity",
    "fill",
    "fill-opacity",
    "stroke",
    "stroke-opacity",
    "stroke-width",
    "stroke-dasharray",
    "marker",
    "marker-start",
    "marker-mid",
    "marker-end",
    "clip-path",
    "mask",
    "filter",
    "overflow",
    "font-size",
    "font",
    "transform",
    "transform-origin",
    "transform-box",
    "d",
    "x",
    "y",
    "width",
    "height",
    "cx",
    "cy",
    "r",
    "rx",
    "ry",
];

fn property(name: &str) -> Option<&'static str> {
    PROPERTIES.into_iter().find(|known| known.eq_ignore_ascii_case(name))
}

/// What is declared for one element, with the winning value of a property last.
pub struct Style<'d> {
    pub node: Node<'d, 'd>,
    declared: Vec<(&'static str, Cow<'d, str>)>,
}

impl Style<'_> {
    /// A property or an attribute.
    pub fn get(&self, name: &str) -> Option<&str> {
        let declared =
            self.declared.iter().rfind(|(known, _)| *known == name).map(|(_, value)| value.as_ref());
        declared.or_else(|| attribute(self.node, name)).filter(|value| !value.is_empty())
    }

    pub fn is(&self, name: &str, keyword: &str) -> bool {
        self.get(name).is_some_and(|value| value.eq_ignore_ascii_case(keyword))
    }

    /// Whether a property such as `clip-path` is in use.
    pub fn has(&self, name: &str) -> bool {
        self.get(name).is_some()
            && !["none", "inherit", "initial", "unset"].iter().any(|keyword| self.is(name, keyword))
    }
}

struct Rule<'d> {
    selector: Selector<'d>,
    block: &'d str,
}

#[derive(Default)]
pub struct Sheets<'d> {
    rules: Vec<Rule<'d>>,
    /// The rules by a class or an id that an element needs to match them, or else by the empty name.
    /// Illustrator writes thousands of classes, too many to try on each element.
    by_name: HashMap<&'d str, Vec<usize>>,
    steps: Cell<usize>,
    /// Rules that may hide or move something, but are not understood.
    pub not_applied: usize,
}

fn is_for_screen(media: &str) -> bool {
    media
        .split(',')
        .any(|medium| ["", "all", "screen"].iter().any(|known| medium.trim().eq_ignore_ascii_case(known)))
}

/// The text of each style sheet, without its comments.
pub fn sheet_texts(document: &Document) -> Vec<String> {
    let is_sheet = |node: &Node| {
        kind(*node) == Some("style")
            && attribute(*node, "type")
                .is_none_or(|kind| kind.is_empty() || kind.eq_ignore_ascii_case("text/css"))
            && attribute(*node, "media").is_none_or(is_for_screen)
    };
    let text =
        |node: Node| node.children().filter(Node::is_text).filter_map(|part| part.text()).collect::<String>();
    document.descendants().filter(is_sheet).map(|node| without_comments(&text(node))).collect()
}

/// The class or the id in the last part of a selector.
fn needed_name(selector: &str) -> &str {
    SelectorTokenizer::from(selector).flatten().fold("", |name, token| match token {
        SelectorToken::ClassSelector(name) | SelectorToken::IdSelector(name) => name,
        SelectorToken::DescendantCombinator
        | SelectorToken::ChildCombinator
        | SelectorToken::AdjacentCombinator => "",
        _ => name,
    })
}

impl<'d> Sheets<'d> {
    pub fn new(texts: &'d [String]) -> Self {
        let mut sheets = Self::default();
        for (prelude, block) in texts.iter().flat_map(|text| rules(text)) {
            match prelude.strip_prefix("@media") {
                Some(media) if is_for_screen(media) => {
                    rules(block).for_each(|(prelude, block)| sheets.add(prelude, block))
                }
                _ => sheets.add(prelude, block),
            }
        }
        sheets
    }

    fn add(&mut self, selectors: &'d str, block: &'d str) {
        if selectors.starts_with('@') {
            let is_harmless = ["@font-face", "@charset", "@namespace", "@page"]
                .iter()
                .any(|rule| selectors.starts_with(rule));
            self.not_applied += usize::from(!is_harmless);
            return;
        }
        if !declarations(block).any(|declaration| property(declaration.name).is_some()) {
            return;
        }
        for text in split_after(selectors, &[',']).map(|text| text.trim_end_matches(',').trim()) {
            let text = if text == ":root" { "svg" } else { text };
            match Selector::parse(text) {
                Some(selector) => {
                    self.by_name.entry(needed_name(text)).or_default().push(self.rules.len());
                    self.rules.push(Rule { selector, block });
                }
                None => self.not_applied += 1,
            }
        }
    }

    pub fn style(&self, node: Node<'d, 'd>) -> Read<Style<'d>> {
        let classes = attribute(node, "class").unwrap_or("").split_whitespace();
        let names = classes.chain(attribute(node, "id")).chain([""]);
        let mut matching: Vec<usize> =
            names.filter_map(|name| self.by_name.get(name)).flatten().copied().collect();
        let element = Element { node, steps: &self.steps };
        matching.retain(|&index| element.step().is_some() && self.rules[index].selector.matches(&element));
        matching.sort_by_key(|&index| (self.rules[index].selector.specificity(), index));
        let blocks = matching.iter().map(|&index| self.rules[index].block);
        self.steps.update(|steps| steps + blocks.clone().map(|block| block.len() / 8).sum::<usize>());
        if self.steps.get() > MOST_SELECTOR_STEPS {
            return Err(format!("the style sheets take over {MOST_SELECTOR_STEPS} steps to apply"));
        }

        let mut declared = Vec::new();
        for Declaration { name, value, is_important } in blocks.flat_map(declarations) {
            declared.extend(property(name).map(|name| (is_important, name, Cow::Borrowed(value))));
        }
        let inline = attribute(node, "style").map(without_comments).unwrap_or_default();
        for Declaration { name, value, is_important } in declarations(&inline) {
            declared.extend(property(name).map(|name| (is_important, name, Cow::Owned(value.into()))));
        }
        declared.sort_by_key(|&(is_important, ..)| is_important);
        Ok(Style { node, declared: declared.into_iter().map(|(_, name, value)| (name, value)).collect() })
    }
}

/// An element as `simplecss` sees it.
struct Element<'s, 'd> {
    node: Node<'d, 'd>,
    steps: &'s Cell<usize>,
}

impl Element<'_, '_> {
    /// A selector with many ancestors backtracks without bound, so the search ends at the limit.
    fn step(&self) -> Option<()> {
        self.steps.update(|steps| steps + 1);
        (self.steps.get() <= MOST_SELECTOR_STEPS).then_some(())
    }
}

impl simplecss::Element for Element<'_, '_> {
    fn parent_element(&self) -> Option<Self> {
        self.step().and(self.node.parent_element()).map(|node| Self { node, ..*self })
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.step().and(self.node.prev_sibling_element()).map(|node| Self { node, ..*self })
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.node.tag_name().name() == name
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator<'_>) -> bool {
        attribute(self.node, name).is_some_and(|value| match operator {
            // `simplecss` splits a list of classes at spaces only.
            AttributeOperator::Contains(word) => value.split_whitespace().any(|other| other == word),
            operator => operator.matches(value),
        })
    }

    fn pseudo_class_matches(&self, class: PseudoClass<'_>) -> bool {
        class == PseudoClass::FirstChild && self.node.prev_sibling_element().is_none()
    }
}
