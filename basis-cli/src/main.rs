//! The `basis` command.

fn main() -> std::process::ExitCode {
    basis_cli::run(std::env::args_os()).into()
}
