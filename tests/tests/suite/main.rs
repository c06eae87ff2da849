//! The crates, used as a user would use them.

mod allocation;
mod batches;
mod catalog;
mod compile_fail;
mod conics;
mod curves;
mod derivations;
mod docs;
mod elastica;
mod elliptic;
mod faults;
mod generated_types;
mod grades;
mod limits;
mod measuring;
mod mistakes;
mod papers;
mod piecewise;
mod reference;
mod released;
mod routes;
mod spellings;
mod splines;
mod stored;
mod support;
mod surfaces;
