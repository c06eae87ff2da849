//! The middle layer: what a generated type is made of. It knows nothing of shapes.

mod bernstein;
pub(crate) mod certificate;
pub(crate) mod error;
pub(crate) mod formula;
pub(crate) mod functions;
pub(crate) mod parameter;
pub(crate) mod parameter_map;
pub(crate) mod relation_test;
pub(crate) mod self_test;
pub(crate) mod table;
mod typed;

pub use bernstein::Bernstein;
pub use certificate::{Certificate, Claim, Grade, Statement};
pub use error::{Error, SpanFault};
pub use functions::Functions;
pub use parameter::Parameter;
pub use typed::Basis;
