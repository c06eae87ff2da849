//! What `basis!` and `include_basis!` expand to.

use std::path::PathBuf;

use proc_macro2::{Span, TokenStream, TokenTree};

use crate::api::cache::Cache;
use crate::api::error::Error;
use crate::api::spec::Spec;
use crate::emit;
use crate::syntax::tokens::Inline;

/// What a macro expands to. The code stays text, since `proc_macro2` would lex its tables a second time, unoptimised.
#[derive(Debug)]
pub struct Expansion {
    /// The items.
    pub code: String,
    /// A `compile_error!` for each mistake, at its tokens.
    pub errors: TokenStream,
    /// For each type in order, the token of the user's that "go to definition" should land on.
    pub names: Vec<Span>,
}

/// `basis! { … }`. `core` is the path of `basis-core` in the user's crate.
pub fn inline(input: TokenStream, core: &str) -> Expansion {
    let inline = Inline::new(input);
    let spec = Spec::new("basis!", &inline.text);
    let (code, error) = items(&spec, core);
    let names = spec.bases.iter().map(|basis| inline.spans(basis.name.place)[0]).collect();
    let mut errors = TokenStream::new();
    for diagnostic in error.iter().flat_map(Error::diagnostics) {
        let helps = diagnostic.helps.iter().map(|help| format!("\nhelp: {help}"));
        let message: String = [format!("error[{}]: {}", diagnostic.code(), diagnostic.message())]
            .into_iter()
            .chain(helps)
            .collect();
        // The message covers everything from the first token's span to the last one's.
        let ends: TokenStream = inline
            .spans(diagnostic.place)
            .into_iter()
            .map(|span| TokenTree::from(proc_macro2::Ident::new("_", span)))
            .collect();
        errors.extend(syn::Error::new_spanned(ends, message).into_compile_error());
    }
    Expansion { code, errors, names }
}

/// `include_basis!("path")`, with the path relative to the crate's `Cargo.toml`.
pub fn include(input: TokenStream, core: &str) -> Expansion {
    let literal = match syn::parse2::<syn::LitStr>(input) {
        Ok(literal) => literal,
        Err(error) => {
            let error = syn::Error::new(error.span(), "expected the path of a `.basis` file, in quotes");
            return Expansion { code: String::new(), errors: error.into_compile_error(), names: Vec::new() };
        }
    };
    let path =
        PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join(literal.value());
    let ((mut code, error), count) = match Spec::read_as(&path, &literal.value()) {
        Ok(spec) => (items(&spec, core), spec.bases.len()),
        Err(error) => ((String::new(), Some(error)), 0),
    };
    if path.is_file() {
        // This makes cargo rebuild when the file changes.
        code += &format!("const _: &[u8] = ::core::include_bytes!({:?});", path.display().to_string());
    }
    let at_path = |message: String| {
        syn::Error::new(literal.span(), message.trim_start_matches("error: ")).into_compile_error()
    };
    let errors = error.iter().flat_map(|error| error.messages(false)).map(at_path).collect();
    // No span can point into another file, so the path is the nearest.
    Expansion { code, errors, names: vec![literal.span(); count] }
}

fn items(spec: &Spec, core: &str) -> (String, Option<Error>) {
    let (codes, error) = Cache::for_macros().emit_each(spec, core);
    let item = |(code, basis): (Option<String>, _)| code.unwrap_or_else(|| emit::stub(basis, core));
    (codes.into_iter().zip(&spec.bases).map(item).collect(), error)
}
