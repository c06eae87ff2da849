//! The `basis` command, run as a user runs it.

mod analysis;
mod bsplines;
mod closed_forms;
mod comments;
mod drawing;
mod elastica;
mod formulas;
mod interpolation;
mod limits;
mod misread;
mod range;
mod specs;
mod standalone;
mod statements;
mod support;
mod svg;
mod tables;
mod unverified;
