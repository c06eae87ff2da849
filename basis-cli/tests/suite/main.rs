//! The `basis` command, run as a user runs it.

mod bsplines;
mod drawing;
mod elastica;
mod limits;
mod range;
mod specs;
mod support;
mod svg;
mod tables;
