//! The `basis` command.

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

use std::process::ExitCode;

use clap::Parser;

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

fn main() -> ExitCode {
    basis_compiler::__private::watch_refusals(failure::show_early);
    Arguments::parse().command.run().map_or_else(|failure| failure.report(), |()| ExitCode::SUCCESS)
}
