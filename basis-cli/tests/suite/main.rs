//! The `basis` command, run as a user runs it.

mod drawing;
mod specs;
mod support;
mod tables;
