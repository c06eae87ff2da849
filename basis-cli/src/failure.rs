//! How a command fails.

use std::io::Write;
use std::process::ExitCode;

pub type Outcome<T = ()> = Result<T, Failure>;

#[derive(Debug)]
pub enum Failure {
    /// Mistakes in one spec or several.
    Specs(Vec<basis_compiler::Error>),
    Input(String),
    Usage(String),
}

impl Failure {
    pub fn report(self) -> ExitCode {
        let titled = |message| format!("\x1b[1;91merror\x1b[0m: {message}");
        let (text, status) = match self {
            Self::Specs(errors) => {
                (errors.iter().map(|error| error.render(true)).collect::<Vec<_>>().join("\n\n"), 1)
            }
            Self::Input(message) => (titled(message), 1),
            Self::Usage(message) => (titled(message), 2),
        };
        // The stream drops the colours unless it is a terminal. If it is closed, the status still tells.
        _ = writeln!(anstream::stderr(), "{text}");
        ExitCode::from(status)
    }
}

impl From<basis_compiler::Error> for Failure {
    fn from(error: basis_compiler::Error) -> Self {
        Self::Specs(vec![error])
    }
}

impl From<basis_core::Error> for Failure {
    fn from(error: basis_core::Error) -> Self {
        Self::Input(error.to_string())
    }
}
