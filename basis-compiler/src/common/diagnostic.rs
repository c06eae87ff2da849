//! Errors, with the locations in the spec that they point at.

use std::fmt;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

/// A range of bytes in the source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Location {
    pub start: usize,
    pub end: usize,
    /// Tells apart the repetitions of one text. Above zero, it counts into the basis's list of them.
    pub instance: usize,
}

impl Location {
    pub(crate) fn new(start: usize, end: usize) -> Self {
        Self { start, end, instance: 0 }
    }

    pub(crate) fn to(self, other: Self) -> Self {
        Self { end: other.end, ..self }
    }
}

/// The kind of an error, printed as `error[code]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Code {
    /// The text is not a spec.
    Syntax,
    /// A name is not defined.
    Unknown,
    /// An equation is not linear in the unknown functions.
    Nonlinear,
    /// The generators are linearly dependent.
    Dependent,
    /// The equations contradict one another.
    Inconsistent,
    /// The equations leave some freedom.
    Underdetermined,
    /// The system is singular somewhere in a parameter's range.
    Singular,
    /// A formula has a pole, or takes a root of a negative number.
    Undefined,
    /// A claim is false.
    Unverified,
    /// The spec passes one of the stated limits.
    Limit,
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// One mistake in a spec.
#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    code: Code,
    message: String,
    pub(crate) location: Location,
    /// Filled in once the error meets its text. They are `u32`s to keep every `Result` with this error small.
    line_and_column: [u32; 2],
    pub(crate) labels: Vec<(Location, String)>,
    pub(crate) helps: Vec<String>,
    /// For a false claim: the parameters at which it fails, as users give them, and the `t` if it has one.
    pub(crate) witness: Option<Box<(Vec<f64>, Option<f64>)>>,
}

impl Diagnostic {
    pub(crate) fn new(code: Code, location: Location, message: impl Into<String>) -> Self {
        Self {
            code,
            message: message.into(),
            location,
            line_and_column: [1, 1],
            labels: Vec::new(),
            helps: Vec::new(),
            witness: None,
        }
    }

    pub(crate) fn label(mut self, location: Location, text: impl Into<String>) -> Self {
        self.labels.push((location, text.into()));
        self
    }

    pub(crate) fn help(mut self, text: impl Into<String>) -> Self {
        self.helps.push(text.into());
        self
    }

    pub(crate) fn extended(mut self, more: &str) -> Self {
        self.message += more;
        self
    }

    /// The same error, with a remark in brackets after its message and with plain places.
    pub(crate) fn in_context(mut self, remarks: impl IntoIterator<Item = String>) -> Self {
        self.message.extend(remarks.into_iter().map(|remark| format!(" ({remark})")));
        self.location.instance = 0;
        self.labels.iter_mut().for_each(|(location, _)| location.instance = 0);
        self
    }

    pub(crate) fn locate_in(&mut self, text: &str) {
        self.line_and_column = line_and_column(text, self.location.start).map(|count| count as u32);
    }

    /// The line on which the mistake starts, from 1.
    #[must_use]
    pub fn line(&self) -> usize {
        self.line_and_column[0] as usize
    }

    /// The character of that line at which it starts, from 1.
    #[must_use]
    pub fn column(&self) -> usize {
        self.line_and_column[1] as usize
    }

    /// Its bytes in the text given to [`Spec::new`](crate::Spec::new). A file's text is in UTF-8, with `\n` for line ends.
    #[must_use]
    pub fn range(&self) -> std::ops::Range<usize> {
        self.location.start..self.location.end
    }

    /// What might mend it, with a line for each suggestion.
    #[must_use]
    pub fn helps(&self) -> &[String] {
        &self.helps
    }

    /// The kind of mistake.
    #[must_use]
    pub fn code(&self) -> Code {
        self.code
    }

    /// What is wrong, in one line.
    #[must_use]
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The error with `file:line:column` and a snippet of `text`.
    pub(crate) fn render(&self, level: Level, file: &str, text: &str, colour: bool) -> String {
        let range = |location: Location| location.start.min(text.len())..location.end.min(text.len());
        let labels = self
            .labels
            .iter()
            .map(|(location, label)| AnnotationKind::Context.span(range(*location)).label(label));
        let snippet =
            Snippet::source(text).path(file).annotation(AnnotationKind::Primary.span(range(self.location)));
        let title = level.primary_title(&self.message).id(self.code.to_string());
        let group = title
            .element(snippet.annotations(labels))
            .elements(self.helps.iter().map(|help| Level::HELP.message(help)));
        if colour { Renderer::styled() } else { Renderer::plain() }.render(&[group])
    }
}

/// The line of a byte of `text`, and its character in that line, both from 1.
pub(crate) fn line_and_column(text: &str, offset: usize) -> [usize; 2] {
    let before = &text[..text.floor_char_boundary(offset)];
    let own_line = before.rsplit('\n').next().unwrap_or(before);
    [before.matches('\n').count() + 1, own_line.chars().count() + 1]
}

/// A number for a message: at most `digits` significant digits, without trailing zeros.
pub(crate) fn brief(value: f64, digits: usize) -> String {
    let rounded: f64 = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    if rounded == 0.0 || (1e-4..1e7).contains(&rounded.abs()) {
        format!("{}", rounded + 0.0)
    } else {
        format!("{rounded:e}")
    }
}

/// `a`, `a and b`, `a, b and c`.
pub(crate) fn list(items: impl IntoIterator<Item = String>) -> String {
    let mut items: Vec<String> = items.into_iter().collect();
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} and {last}", items.join(", ")),
        last => last.unwrap_or_default(),
    }
}

/// `1 function`, `2 functions`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The candidate that is fewest slips of the hand away, if one is near enough.
pub(crate) fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name: String = name.to_lowercase().chars().take(64).collect();
    let letters = |text: &str| text.chars().collect::<std::collections::BTreeSet<_>>();
    let distance = |candidate: &str| {
        let candidate: String = candidate.to_lowercase().chars().take(64).collect();
        (strsim::osa_distance(&name, &candidate), letters(&name) != letters(&candidate))
    };
    let best = candidates.into_iter().min_by_key(|candidate| distance(candidate))?;
    (distance(best).0 <= name.chars().count().div_ceil(3).min(name.chars().count() - 1)).then_some(best)
}
