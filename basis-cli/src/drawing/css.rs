//! Splits CSS into rules and declarations.
//!
//! `simplecss` reads the selectors. Its own reader of declarations stops at the first that it does not know, such as
//! `font: 12px/1.5 serif`, and drops the rest of the block in silence.

pub struct Declaration<'c> {
    pub name: &'c str,
    pub value: &'c str,
    pub is_important: bool,
}

/// Also drops the `<!--` and `-->` that may wrap a style sheet.
pub fn without_comments(text: &str) -> String {
    let (mut rest, mut plain) = (text, String::new());
    while let Some((before, after)) = rest.split_once("/*") {
        plain += before;
        rest = after.split_once("*/").map_or("", |(_, after)| after);
    }
    (plain + rest).replace("<!--", " ").replace("-->", " ")
}

/// Cuts `text` after each of `ends` that is outside all quotes and brackets.
pub fn split_after<'c>(text: &'c str, ends: &[char]) -> impl Iterator<Item = &'c str> {
    let (mut quote, mut depth) = (None, 0_usize);
    text.split_inclusive(move |c: char| {
        match (quote, c) {
            (Some(open), _) => quote = Some(open).filter(|&open| open != c),
            (None, '"' | '\'') => quote = Some(c),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth = depth.saturating_sub(1),
            _ => {}
        }
        quote.is_none() && depth == 0 && ends.contains(&c)
    })
}

/// Each rule's selectors, or its at-keyword and condition, and then its block.
pub fn rules(sheet: &str) -> impl Iterator<Item = (&str, &str)> {
    split_after(sheet, &['}', ';']).map(|rule| {
        let (prelude, block) = rule.split_once('{').unwrap_or((rule, ""));
        (prelude.trim(), block.strip_suffix('}').unwrap_or(block))
    })
}

pub fn declarations(block: &str) -> impl Iterator<Item = Declaration<'_>> {
    split_after(block, &[';']).filter_map(|declaration| {
        let (name, value) = declaration.trim_end_matches(';').split_once(':')?;
        let important =
            value.rsplit_once('!').filter(|(_, flag)| flag.trim().eq_ignore_ascii_case("important"));
        let value = important.map_or(value, |(value, _)| value).trim();
        (!value.is_empty()).then(|| Declaration {
            name: name.trim(),
            value,
            is_important: important.is_some(),
        })
    })
}
