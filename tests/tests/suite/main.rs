//! The crates, used as a user would use them.

mod allocation;
mod catalog;
mod compile_fail;
mod conics;
mod curves;
mod derivations;
mod docs;
mod generated_types;
mod limits;
mod measuring;
mod mistakes;
mod papers;
mod reference;
mod routes;
mod spellings;
mod splines;
mod support;
mod surfaces;
