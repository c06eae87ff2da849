//! Compiles a spec of basis functions to a verified, vectorised Rust type.
//!
//! Most users reach this crate through `basis-macros` or the `basis` command. Call it yourself to
//! compile specs from `build.rs` ([`compile_folder`]) or at run time ([`Spec`]).

// The modules stand in order: each names only those above it.

// What the stages compute with.
mod common;

mod number;

mod special;

mod graph;

mod evaluate;

mod algebra;

// The stages, and the data that passes between them: a `Problem` after `regularise`, and a `Compiled` before `emit`.
mod syntax;

mod expand;

mod problem;

mod resolve;

mod regularise;

mod solve;

mod enclose;

mod prove;

mod compiled;

mod fit;

mod lower;

mod certify;

mod emit;

// What runs the stages, and what users call.
mod driver;

mod api;

#[cfg(test)]
mod testing;

pub use api::derivation::Derivation;
pub use api::error::Error;
pub use api::files::compile_folder;
pub use api::spec::{Spec, expand};
pub use common::diagnostic::{Code, Diagnostic};
pub use compiled::Compiled;

/// Shared with `basis-macros` and the `basis` command. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use crate::api::closed_form::{ClosedForm, closed_form};
    pub use crate::api::fixed::{Fixed, compile_fixed};
    pub use crate::api::macros::{Expansion, Item, include, inline};
    pub use crate::api::setting::{constant, parameter_values, setting_name};
    pub use crate::api::spec::{
        comment_notes, front_end, range, source_file, source_of, watch_refusals, with_constants,
    };
    pub use crate::api::standalone::{Target, standalone};
    pub use crate::api::unverified::{Counterexample, Refusal, compile_unverified};
    pub use crate::common::limits::work_spent;
    pub use crate::common::progress::watch;
    pub use crate::common::write::write_whole;
    pub use crate::driver::range::Reach;
    pub use crate::emit::portable::{
        Numbers, PageData, form_of, json as numbers_as_json, page_data, with_kernel_constants,
    };
    pub use crate::emit::{c::header as c_header, python::module as python_module};
    pub use crate::syntax::{decode::decode_text, plain_name};
}
