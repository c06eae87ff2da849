//! Finds the block comments that a file reads in one way, and Rust's lexer inside `basis!` in another.

use super::lexer::{Comments, Kind, comment_length, lex, lexemes, takes_docs};
use super::parser::best_reading;
use crate::common::diagnostic::{Location, line_and_column};

/// The first difference of each kind, as `line:column: message`.
pub(crate) fn differences_from_macro(text: &str) -> Vec<String> {
    if !text.contains("/*") {
        return Vec::new();
    }
    let (reading, ..) = best_reading(text);
    let nesting = if reading == Comments::Flat { nesting_difference(text) } else { None };
    nesting.into_iter().chain(doc_difference(text, reading)).collect()
}

fn location(text: &str, offset: usize) -> String {
    let [line, column] = line_and_column(text, offset);
    format!("{line}:{column}")
}

fn block_comments(text: &str, reading: Comments) -> impl Iterator<Item = Location> {
    lexemes(text, reading)
        .filter(|(location, kinds)| kinds.is_empty() && text[location.start..].starts_with("/*"))
        .map(|(location, _)| location)
}

/// A comment that holds `/*`, unless both of its ends leave the same tokens.
fn nesting_difference(text: &str) -> Option<String> {
    let [flat, nested] = [Comments::Flat, Comments::Nested].map(|reading| lex(text, reading));
    let shared = flat.iter().zip(&nested).position(|(flat, nested)| flat.location != nested.location)?;
    let agreed_until = flat[..shared].last().map_or(0, |token| token.location.end);
    let nested_end = |comment: &Location| {
        comment_length(&text[comment.start..], Comments::Nested).map(|length| comment.start + length)
    };
    let comment = block_comments(text, Comments::Flat)
        .find(|comment| comment.start >= agreed_until && nested_end(comment) != Some(comment.end))?;
    let closer = |end: usize| location(text, end - "*/".len());
    let in_macro = nested_end(&comment)
        .map_or_else(|| "never be closed".into(), |end| format!("end at the `*/` at {}", closer(end)));
    Some(format!(
        "{}: this comment ends at its first `*/`, at {}; inside `basis!`, where comments nest, it would {in_macro}",
        location(text, comment.start),
        closer(comment.end)
    ))
}

/// A `/** … */` where a doc comment is kept.
fn doc_difference(text: &str, reading: Comments) -> Option<String> {
    let mut code = lex(text, reading);
    code.retain(|token| !matches!(token.kind, Kind::Doc(_)));
    let comment = block_comments(text, reading).find(|comment| {
        let is_doc =
            text[comment.start..].strip_prefix("/**").is_some_and(|rest| !rest.starts_with(['*', '/']));
        let following = code.get(code.partition_point(|token| token.location.start < comment.end));
        is_doc && following.is_some_and(|token| takes_docs(&token.kind))
    })?;
    Some(format!(
        "{}: this is a plain comment; inside `basis!` it would go to the generated docs, as `///` does in both",
        location(text, comment.start)
    ))
}
