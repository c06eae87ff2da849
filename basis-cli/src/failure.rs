//! How a command fails.

use std::cell::RefCell;
use std::io::Write;

use basis_compiler::Code;

pub type Outcome<T = ()> = Result<T, Failure>;

#[derive(Debug)]
pub enum Failure {
    /// Mistakes in one spec or several.
    Specs(Vec<basis_compiler::Error>),
    /// Mistakes that remain with `--unverified`.
    DespiteUnverified(basis_compiler::Error),
    Input(String),
    Usage(String),
}

thread_local! {
    /// The errors that have been printed already.
    static SHOWN: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
}

/// Prints a refusal at once. What the compiler then finds to advise is printed when the command ends.
pub fn show_early(error: &basis_compiler::Error) {
    let text = error.render(true);
    _ = writeln!(anstream::stderr(), "{text}");
    SHOWN.with_borrow_mut(|shown| shown.push(text));
}

fn is_about_claims(error: &basis_compiler::Error) -> bool {
    let mistakes = error.diagnostics();
    !mistakes.is_empty() && mistakes.iter().all(|mistake| mistake.code() == Code::Unverified)
}

impl Failure {
    pub fn report(self) -> u8 {
        let titled = |message| format!("\x1b[1;91merror\x1b[0m: {message}");
        let (text, status) = match self {
            Self::Specs(errors) => {
                let mut parts: Vec<String> = errors.iter().map(|error| error.render(true)).collect();
                if errors.iter().all(is_about_claims) {
                    parts.push("note: with --unverified, `basis plot` and `basis eval` show such a basis all the same".into());
                }
                let shown = SHOWN.take();
                let rest = shown.iter().fold(parts.join("\n\n"), |text, shown| text.replacen(shown, "", 1));
                (rest.trim_start_matches('\n').into(), 1)
            }
            Self::DespiteUnverified(error) => (error.render(true), 1),
            Self::Input(message) => (titled(message), 1),
            Self::Usage(message) => (titled(message), 2),
        };
        // The stream drops the colours unless it is a terminal. If it is closed, the status still tells.
        _ = writeln!(anstream::stderr(), "{text}");
        status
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
