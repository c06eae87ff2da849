//! Macros that solve and verify a spec at compile time, and emit a type that implements
//! `basis_core::Basis`. The crate that uses them also depends on `basis-core`.

use basis_compiler::__private::{Expansion, include, inline};
use proc_macro::{TokenStream, TokenTree};
use proc_macro_crate::{FoundCrate, crate_name};

/// Declares bases in the spec language.
///
/// ```
/// use basis_core::Basis;
///
/// basis_macros::basis! {
///     /// Cubic H-Bézier functions.
///     pub basis Hyperbolic {
///         param alpha = 1 where 0 <= alpha <= 4;
///         space [1, t, sinh(alpha * t), cosh(alpha * t)];
///         construct bernstein;
///         verify nonnegative, symmetric;
///     }
/// }
///
/// let values = Hyperbolic::new(1.0)?.eval(0.3);
/// assert!((values[0] - 0.334_379_581_7).abs() < 1e-10);
/// # Ok::<(), basis_core::Error>(())
/// ```
#[proc_macro]
pub fn basis(input: TokenStream) -> TokenStream {
    tokens(inline(input.into(), &core_path()))
}

/// Declares the bases of a `.basis` file. The path is relative to the crate's `Cargo.toml`, and
/// editing the file makes cargo rebuild the crate.
///
/// ```
/// use basis_core::Basis;
///
/// basis_macros::include_basis!("examples/arc.basis");
///
/// assert_eq!(Arc::default().eval(1.0), [0.0, 0.0, 1.0]);
/// ```
#[proc_macro]
pub fn include_basis(input: TokenStream) -> TokenStream {
    tokens(include(input.into(), &core_path()))
}

fn tokens(Expansion { code, errors, names }: Expansion) -> TokenStream {
    let (mut names, mut follows_struct) = (names.into_iter(), false);
    let with_users_span = |mut token: TokenTree| {
        if follows_struct && let Some(span) = names.next() {
            token.set_span(span.unwrap());
        }
        follows_struct = matches!(&token, TokenTree::Ident(word) if word.to_string() == "struct");
        token
    };
    let items = code.parse::<TokenStream>().expect("the compiler emits Rust");
    items.into_iter().map(with_users_span).chain(TokenStream::from(errors)).collect()
}

fn core_path() -> String {
    match crate_name("basis-core") {
        Ok(FoundCrate::Name(name)) => format!("::{name}"),
        _ => "::basis_core".into(),
    }
}
