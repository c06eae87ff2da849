//! What `basis!` and `include_basis!` expand to.

use std::path::{Path, PathBuf};

use proc_macro2::{Punct, Spacing, Span, TokenStream, TokenTree};

use crate::api::cache::Cache;
use crate::api::error::Error;
use crate::api::spec::Spec;
use crate::emit;
use crate::syntax::ast;
use crate::syntax::tokens::Inline;

/// What a macro expands to.
#[derive(Debug, Default)]
pub struct Expansion {
    /// One for each basis.
    pub items: Vec<Item>,
    /// A `compile_error!` for each mistake, at its tokens, and what makes cargo watch a file.
    pub rest: TokenStream,
}

/// The code of one basis.
#[derive(Debug)]
pub struct Item {
    /// It stays text, since `proc_macro2` would lex its tables a second time, unoptimised. The type comes first.
    pub code: String,
    /// The token of the user's that "go to definition" should land on.
    pub name: Span,
    /// The user's attributes, for the type.
    pub attributes: TokenStream,
    /// Those that all the rest of the code needs too.
    pub conditions: TokenStream,
}

/// `basis! { … }`. `core` is the path of `basis-core` in the user's crate.
pub fn inline(input: TokenStream, core: &str) -> Expansion {
    let inline = Inline::new(input);
    let spec = Spec::new("basis!", &inline.text);
    let (mut items, error) = items(&spec, core, |basis| inline.spans(basis.name.location)[0]);
    let mut rest = TokenStream::new();
    for (offset, group) in &inline.attributes {
        let Some(index) = spec.bases.iter().position(|basis| basis.name.location.start >= *offset) else {
            rest.extend(
                syn::Error::new(group.span(), "expected a basis after this attribute").into_compile_error(),
            );
            continue;
        };
        let attribute = [TokenTree::from(Punct::new('#', Spacing::Alone)), group.clone().into()];
        match group.stream().to_string().split(|c: char| !c.is_alphanumeric() && c != '_').next() {
            Some("cfg") => items[index].conditions.extend(attribute.clone()),
            Some("deprecated") => {
                items[index].conditions.extend("#[allow(deprecated)]".parse::<TokenStream>())
            }
            _ => {}
        }
        items[index].attributes.extend(attribute);
    }
    for diagnostic in error.iter().flat_map(Error::diagnostics) {
        let helps = diagnostic.helps.iter().map(|help| format!("\nhelp: {help}"));
        let message: String = [format!("error[{}]: {}", diagnostic.code(), diagnostic.message())]
            .into_iter()
            .chain(helps)
            .collect();
        // The message covers everything from the first token's span to the last one's.
        let ends: TokenStream = inline
            .spans(diagnostic.location)
            .into_iter()
            .map(|span| TokenTree::from(proc_macro2::Ident::new("_", span)))
            .collect();
        // A basis that is configured out has no mistakes.
        let is_home =
            |basis: &ast::Basis| (basis.text.start..basis.text.end).contains(&diagnostic.location.start);
        rest.extend(spec.bases.iter().position(is_home).map(|index| items[index].conditions.clone()));
        rest.extend(syn::Error::new_spanned(ends, message).into_compile_error());
    }
    Expansion { items, rest }
}

/// `include_basis!("path")`, with the path relative to the crate's `Cargo.toml`.
pub fn include(input: TokenStream, core: &str) -> Expansion {
    let literal = match syn::parse2::<syn::LitStr>(input) {
        Ok(literal) => literal,
        Err(error) => {
            let error = syn::Error::new(error.span(), "expected the path of a `.basis` file, in quotes");
            return Expansion { items: Vec::new(), rest: error.into_compile_error() };
        }
    };
    let name = literal.value();
    let path = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join(&name);
    let (items, error) = match Spec::read_as(&path, &name) {
        // No span can point into another file, so the path is the nearest.
        Ok(spec) => items(&spec, core, |_| literal.span()),
        Err(error) => (Vec::new(), Some(error)),
    };
    let at_path = |message: String| {
        syn::Error::new(literal.span(), message.trim_start_matches("error: ")).into_compile_error()
    };
    let mut rest: TokenStream = error.iter().flat_map(|error| error.messages(false)).map(at_path).collect();
    if path.is_file() {
        rest.extend(watch(&name).parse::<TokenStream>());
    }
    Expansion { items, rest }
}

/// Code that makes cargo rebuild when a file changes. It does not spell out the crate's folder, so that a build elsewhere
/// gives the same bytes.
fn watch(name: &str) -> String {
    let path = match Path::new(name).is_absolute() || std::env::var_os("CARGO_MANIFEST_DIR").is_none() {
        true => format!("{:?}", std::path::absolute(name).unwrap_or_default().display().to_string()),
        false => format!("::core::concat!(::core::env!(\"CARGO_MANIFEST_DIR\"), \"/\", {name:?})"),
    };
    format!("const _: &[u8] = ::core::include_bytes!({path});")
}

fn items(spec: &Spec, core: &str, name: impl Fn(&ast::Basis) -> Span) -> (Vec<Item>, Option<Error>) {
    let (codes, error) = Cache::for_macros().emit_each(spec, core);
    let item = |(code, basis): (Option<String>, _)| Item {
        code: code.unwrap_or_else(|| emit::stub(basis, core)),
        name: name(basis),
        attributes: TokenStream::new(),
        conditions: TokenStream::new(),
    };
    (codes.into_iter().zip(&spec.bases).map(item).collect(), error)
}
