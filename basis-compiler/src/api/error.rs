use std::fmt;

use annotate_snippets::Level;

use crate::common::diagnostic::Diagnostic;

/// Why a spec gave no basis: its mistakes, or a problem with the file or the request.
///
/// It prints as a compiler would print it. `Debug` does the same, so that a `build.rs` or a `main`
/// that returns it shows a readable message.
#[derive(Clone)]
pub struct Error(Box<Kind>);

#[derive(Clone)]
enum Kind {
    Spec { file: String, text: String, diagnostics: Vec<Diagnostic> },
    Other(String),
}

impl Error {
    pub(crate) fn in_spec(file: &str, text: &str, mut diagnostics: Vec<Diagnostic>) -> Self {
        diagnostics.sort_by_key(|diagnostic| diagnostic.location.start);
        // A copy of a basis repeats its original's mistakes.
        diagnostics.dedup_by(|later, first| {
            later.location == first.location && later.message().starts_with(first.message())
        });
        diagnostics.truncate(crate::common::limits::ERRORS);
        diagnostics.iter_mut().for_each(|diagnostic| diagnostic.locate_in(text));
        Self(Box::new(Kind::Spec { file: file.into(), text: text.into(), diagnostics }))
    }

    pub(crate) fn other(message: String) -> Self {
        Self(Box::new(Kind::Other(message)))
    }

    /// The mistakes in the spec, in the order of their locations. Empty if the problem lies elsewhere.
    #[must_use]
    pub fn diagnostics(&self) -> &[Diagnostic] {
        match &*self.0 {
            Kind::Spec { diagnostics, .. } => diagnostics,
            Kind::Other(_) => &[],
        }
    }

    /// Every message with its source snippet, with ANSI colours on request.
    #[must_use]
    pub fn render(&self, colour: bool) -> String {
        self.messages(colour).join("\n\n")
    }

    pub(crate) fn messages(&self, colour: bool) -> Vec<String> {
        self.messages_at(&Level::ERROR, colour)
    }

    pub(crate) fn messages_at(&self, level: &Level, colour: bool) -> Vec<String> {
        match &*self.0 {
            Kind::Spec { file, text, diagnostics } => diagnostics
                .iter()
                .map(|diagnostic| diagnostic.render(level.clone(), file, text, colour))
                .collect(),
            Kind::Other(message) => vec![format!("error: {message}")],
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Error {}
