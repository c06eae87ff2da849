//! What `basis!` and `include_basis!` expand to.

use std::path::PathBuf;

use proc_macro2::{Span, TokenStream, TokenTree};

use crate::syntax::tokens::Inline;
use crate::{Error, Spec, emit};

/// `basis! { … }`. `core` is the path of `basis-core` in the user's crate.
pub fn inline(input: TokenStream, core: &str) -> TokenStream {
    let inline = Inline::new(input);
    let (mut output, error) = items(&Spec::new("basis!", &inline.text), core);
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
        output.extend(syn::Error::new_spanned(ends, message).into_compile_error());
    }
    output
}

/// `include_basis!("path")`, with the path relative to the crate's `Cargo.toml`.
pub fn include(input: TokenStream, core: &str) -> TokenStream {
    let literal = match syn::parse2::<syn::LitStr>(input) {
        Ok(literal) => literal,
        Err(error) => {
            return syn::Error::new(error.span(), "expected the path of a `.basis` file, in quotes")
                .into_compile_error();
        }
    };
    let path =
        PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join(literal.value());
    let (mut output, error) = match Spec::read_as(&path, &literal.value()) {
        Ok(spec) => items(&spec, core),
        Err(error) => (TokenStream::new(), Some(error)),
    };
    if path.is_file() {
        // This makes cargo rebuild when the file changes.
        output.extend(tokens(&format!(
            "const _: &[u8] = ::core::include_bytes!({:?});",
            path.display().to_string()
        )));
    }
    for message in error.iter().flat_map(|error| error.messages(false)) {
        output.extend(
            syn::Error::new(literal.span(), message.trim_start_matches("error: ")).into_compile_error(),
        );
    }
    output
}

fn items(spec: &Spec, core: &str) -> (TokenStream, Option<Error>) {
    let (compiled, error) = spec.compile_each();
    let item = |(compiled, basis): (&Option<_>, _)| {
        compiled.as_ref().map_or_else(|| emit::stub(basis, core), |compiled| emit::basis(compiled, core))
    };
    (tokens(&compiled.iter().zip(&spec.bases).map(item).collect::<String>()), error)
}

fn tokens(source: &str) -> TokenStream {
    source.parse().unwrap_or_else(|error| {
        syn::Error::new(Span::call_site(), format!("the generated code is not Rust: {error}"))
            .into_compile_error()
    })
}
