//! Macros that solve and verify a spec at compile time, and emit a type that implements
//! `basis_core::Basis`. The crate that uses them also depends on `basis-core`.

use basis_compiler::__private::{Expansion, Item, include, inline};
use proc_macro::{Delimiter, TokenStream, TokenTree};
use proc_macro_crate::{FoundCrate, crate_name};

#[doc = include_str!("basis.md")]
#[proc_macro]
pub fn basis(input: TokenStream) -> TokenStream {
    tokens(inline(input.into(), &core_path()))
}

#[doc = include_str!("include_basis.md")]
#[proc_macro]
pub fn include_basis(input: TokenStream) -> TokenStream {
    tokens(include(input.into(), &core_path()))
}

fn tokens(Expansion { items, rest }: Expansion) -> TokenStream {
    items.into_iter().flat_map(of_basis).chain(TokenStream::from(rest)).collect()
}

/// Gives the type the user's span and attributes, and each later item the conditions.
fn of_basis(Item { code, name, attributes, conditions }: Item) -> Vec<TokenTree> {
    let (mut tokens, conditions) = (Vec::new(), TokenStream::from(conditions));
    let (mut attributes, mut follows_struct, mut follows_item) = (Some(attributes), false, false);
    for mut token in code.parse::<TokenStream>().expect("the compiler emits Rust") {
        let is_semicolon = matches!(&token, TokenTree::Punct(mark) if *mark == ';');
        if follows_item && !is_semicolon {
            tokens.extend(conditions.clone());
        } else if matches!(token, TokenTree::Ident(_)) {
            // After the generated derives, which an attribute such as `serde`'s may need.
            tokens.extend(attributes.take().into_iter().flat_map(TokenStream::from));
        }
        if follows_struct {
            token.set_span(name.unwrap());
        }
        follows_struct = matches!(&token, TokenTree::Ident(word) if word.to_string() == "struct");
        follows_item = is_semicolon
            || matches!(&token, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace);
        tokens.push(token);
    }
    tokens
}

fn core_path() -> String {
    // Its archive has the second name, and the library name of the first.
    match crate_name("basis-core").or_else(|_| crate_name("curvebasis-core")) {
        Ok(FoundCrate::Name(name)) if name != "curvebasis_core" => format!("::{name}"),
        _ => "::basis_core".into(),
    }
}
