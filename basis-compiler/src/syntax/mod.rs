//! From bytes or Rust tokens to a syntax tree.

pub(crate) mod ast;
mod claims;
pub(crate) mod comments;
pub(crate) mod decode;
mod expression;
mod family;
mod latex;
mod lexer;
mod parser;
mod print;
mod statement;
pub(crate) mod tokens;

pub(crate) use latex::latex_name;
pub use lexer::plain_name;
pub(crate) use lexer::{first_foreign_character, without_comments};
pub(crate) use parser::{parse_expression, parse_file};
