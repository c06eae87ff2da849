//! The lowest layer: polynomials and the tables that they come from. It knows nothing of bases or shapes.

pub(crate) mod polynomials;
pub(crate) mod table;
