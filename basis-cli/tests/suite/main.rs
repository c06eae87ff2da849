//! The `basis` command, run as a user runs it.

mod specs;
mod support;
