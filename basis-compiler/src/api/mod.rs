//! The ways in which the macros, the command and `build.rs` call the driver.

pub(crate) mod cache;
pub(crate) mod closed_form;
pub(crate) mod derivation;
pub(crate) mod error;
pub(crate) mod files;
pub(crate) mod fixed;
pub(crate) mod macros;
pub(crate) mod setting;
pub(crate) mod spec;
pub(crate) mod standalone;
pub(crate) mod unverified;
