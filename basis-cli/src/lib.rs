//! The `basis` command, as a library for its own `main` and for the Python package. It may change in any release.
#![doc(hidden)]

mod commands;
mod drawing;
mod export;
mod failure;
mod input;
mod limits;
mod loaded;
mod output;
mod page;
mod per_span;
mod picture;
mod points;
mod progress;
mod source;
mod spec_file;
mod unverified;

use std::ffi::OsString;

use clap::Parser;

pub use commands::plot_as_svg;

/// Check, derive and draw with the basis functions of curve design.
#[derive(Parser)]
#[command(
    name = "basis",
    version,
    after_help = "Exit status: 0 on success, 1 on a wrong input, 2 on wrong usage."
)]
struct Arguments {
    #[command(subcommand)]
    command: commands::Command,
}

/// Runs the command, whose name is the first of `arguments`, and returns its exit status.
pub fn run(arguments: impl IntoIterator<Item: Into<OsString> + Clone>) -> u8 {
    basis_compiler::__private::watch_refusals(failure::show_early);
    match Arguments::try_parse_from(arguments) {
        Ok(Arguments { command }) => command.run().map_or_else(|failure| failure.report(), |()| 0),
        Err(help_or_mistake) => {
            _ = help_or_mistake.print();
            help_or_mistake.exit_code() as u8
        }
    }
}
