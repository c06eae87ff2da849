//! Source code for a verified basis, with one printer for each language.
//!
//! It is laid out here rather than by a formatter, so that it is the same with every toolchain and a
//! checked-in copy can be compared byte for byte.

pub(crate) mod c;
mod listing;
pub(crate) mod portable;
pub(crate) mod python;
mod rust;
mod script;
pub(crate) mod standalone;
#[cfg(test)]
mod tests;
mod text;

pub(crate) use rust::{CORE, basis, stub};
pub(crate) use text::GENERATED;
