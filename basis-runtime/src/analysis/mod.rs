//! What an optimiser or a finite-element code needs of a basis. No certificate covers it.

mod by_parameter;
pub(crate) mod integrals;

pub use by_parameter::by_parameter;
