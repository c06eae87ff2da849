//! The lowest layer: polynomials, the tables that they come from, and linear equations.
//! It knows nothing of bases or shapes.

pub(crate) mod banded;
pub(crate) mod knots;
pub(crate) mod polynomials;
pub(crate) mod table;
