//! Compiles a spec of basis functions to a verified, vectorised Rust type.
//!
//! Most users reach this crate through `basis-macros` or the `basis` command. Call it yourself to
//! compile specs from `build.rs` ([`compile_folder`]) or at run time ([`Spec`]).

mod cache;
mod certify;
mod compiled;
mod derivation;
mod diagnostic;
mod driver;
mod elimination;
mod emit;
mod enclose;
mod error;
mod evaluate;
mod expand;
mod files;
mod fit;
mod graph;
mod limits;
mod macros;
mod number;
mod problem;
mod progress;
mod promise;
mod prove;
mod resolve;
mod setting;
mod solve;
mod spec;
mod special;
mod syntax;
mod table;
#[cfg(test)]
mod testing;

pub use compiled::Compiled;
pub use derivation::Derivation;
pub use diagnostic::{Code, Diagnostic};
pub use error::Error;
pub use files::compile_folder;
pub use spec::{Spec, expand};

/// Shared with `basis-macros` and the `basis` command. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use crate::driver::range::Reach;
    pub use crate::emit::portable::{Numbers, json as numbers_as_json, page_data};
    pub use crate::emit::{c::header as c_header, python::module as python_module};
    pub use crate::files::write_whole;
    pub use crate::macros::{Expansion, include, inline};
    pub use crate::progress::watch;
    pub use crate::setting::{constant, parameter_values, setting_name};
    pub use crate::spec::{front_end, range, with_constants};
    pub use crate::syntax::{decode::decode_text, plain_name};
}
