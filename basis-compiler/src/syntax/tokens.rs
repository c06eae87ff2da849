//! A spec written inside `basis! { … }`: its text, and the way back to the user's own tokens.

use proc_macro2::{Delimiter, Group, Spacing, Span, TokenStream, TokenTree};

use crate::common::diagnostic::Location;

pub(crate) struct Inline {
    pub text: String,
    /// Where each token starts in `text`.
    spans: Vec<(usize, Span)>,
    /// The attributes that stand before a basis, each with the offset in `text` at which it was left out.
    pub attributes: Vec<(usize, Group)>,
}

impl Inline {
    /// Walks the token trees without recursion, since they may be nested to any depth.
    pub(crate) fn new(tokens: TokenStream) -> Self {
        let mut inline = Self { text: String::new(), spans: Vec::new(), attributes: Vec::new() };
        let mut open = vec![(tokens.into_iter().peekable(), "", Span::call_site())];
        // How many groups that the user has written are open.
        let mut depth = 0;
        while let Some((tokens, close, span)) = open.last_mut() {
            match tokens.next() {
                None => {
                    inline.push(close, *span, true);
                    depth -= usize::from(!close.is_empty());
                    open.pop();
                }
                Some(TokenTree::Group(group)) => {
                    let (start, end) = match group.delimiter() {
                        Delimiter::Brace => ("{", "}"),
                        Delimiter::Bracket => ("[", "]"),
                        // An expression that another macro passes in has invisible delimiters. It gets brackets,
                        // so that it keeps its precedence.
                        Delimiter::None if !is_expression(&group) => ("", ""),
                        Delimiter::Parenthesis | Delimiter::None => ("(", ")"),
                    };
                    inline.push(start, group.span_open(), true);
                    depth += usize::from(!start.is_empty());
                    open.push((group.stream().into_iter().peekable(), end, group.span_close()));
                }
                // `//!` arrives as `#![doc = "…"]`.
                Some(TokenTree::Punct(mark)) if mark.as_char() == '#' && is_mark(tokens.peek(), '!') => {
                    if tokens.nth(1).as_ref().and_then(doc_text).is_none() {
                        inline.push("#\n", mark.span(), false);
                    }
                }
                Some(TokenTree::Punct(mark)) if mark.as_char() == '#' => {
                    match tokens.peek().and_then(doc_text) {
                        Some(doc) => {
                            tokens.next();
                            doc.split('\n')
                                .for_each(|line| inline.push(&format!("///{line}\n"), mark.span(), false));
                        }
                        None => match tokens.next() {
                            Some(TokenTree::Group(group))
                                if depth == 0 && group.delimiter() == Delimiter::Bracket =>
                            {
                                inline.attributes.push((inline.text.len(), group));
                            }
                            _ => inline.push("#\n", mark.span(), false),
                        },
                    }
                }
                Some(TokenTree::Punct(mark)) => {
                    let joined =
                        mark.as_char() == '.' || mark.spacing() == Spacing::Joint && mark.as_char() != '/';
                    inline.push(&mark.to_string(), mark.span(), !joined);
                }
                Some(TokenTree::Literal(number)) if is_mark(tokens.peek(), '.') => {
                    let (count, exponent) = bare_exponent(tokens.clone().take(4).collect());
                    tokens.by_ref().take(count).for_each(drop);
                    inline.push(&format!("{number}{exponent}"), number.span(), true);
                }
                Some(token) => inline.push(&token.to_string(), token.span(), true),
            }
        }
        inline
    }

    fn push(&mut self, text: &str, span: Span, spaced: bool) {
        if !text.is_empty() {
            self.spans.push((self.text.len(), span));
            self.text.push_str(text);
            self.text.extend(spaced.then_some(' '));
        }
    }

    /// The first and last token of `location`.
    pub(crate) fn spans(&self, location: Location) -> [Span; 2] {
        [location.start, location.end.saturating_sub(1).max(location.start)].map(|offset| {
            let after = self.spans.partition_point(|&(start, _)| start <= offset);
            after.checked_sub(1).map_or_else(Span::call_site, |index| self.spans[index].1)
        })
    }
}

fn is_mark(token: Option<&TokenTree>, wanted: char) -> bool {
    matches!(token, Some(TokenTree::Punct(mark)) if mark.as_char() == wanted)
}

/// Rust splits `1.e-3` into `1`, `.`, `e`, `-` and `3`. Given the tokens after the `1`, this returns how many belong
/// to the number, and their text.
fn bare_exponent(following: Vec<TokenTree>) -> (usize, String) {
    let texts: Vec<String> = following.iter().map(TokenTree::to_string).collect();
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let count = match &texts.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        [".", "e" | "E", "+" | "-", digits] if is_digits(digits) => 4,
        [".", name, ..] if name.strip_prefix(['e', 'E']).is_some_and(is_digits) => 2,
        _ => 0,
    };
    (count, texts[..count].concat())
}

fn is_expression(group: &Group) -> bool {
    let first = group.stream().into_iter().next();
    group.stream().into_iter().count() > 1 && !matches!(first, Some(TokenTree::Ident(word)) if word == "pub")
}

/// The text of `[doc = "…"]`, which is how a macro receives a doc comment.
fn doc_text(token: &TokenTree) -> Option<String> {
    let TokenTree::Group(group) = token else { return None };
    match &group.stream().into_iter().collect::<Vec<_>>()[..] {
        [TokenTree::Ident(name), _, text @ TokenTree::Literal(_)] if name == "doc" => {
            syn::parse2::<syn::LitStr>(text.clone().into()).ok().map(|text| text.value())
        }
        _ => None,
    }
}
