//! The `basis` command, run as a user runs it.

mod bsplines;
mod drawing;
mod elastica;
mod range;
mod specs;
mod support;
mod tables;
