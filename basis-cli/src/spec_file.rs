//! Reads a `.basis` file, or finds a name in the catalogue, for any command.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Mutex;

use basis_catalog::{ENTRIES, Entry};
use basis_compiler::__private::comment_notes;
use basis_compiler::{Error, Spec};
use basis_core::Bernstein;

use crate::failure::{Failure, Outcome};
use crate::output::note;

/// The degree, if this is `Bernstein(degree=N)`. It is an error if only the name is right.
pub fn bernstein_degree(path: &Path) -> Outcome<Option<usize>> {
    let text: String = path.to_string_lossy().split_whitespace().collect();
    let Some(rest) = text
        .strip_prefix("Bernstein")
        .filter(|rest| !path.is_file() && (rest.is_empty() || rest.starts_with('(')))
    else {
        return Ok(None);
    };
    let degree = rest.strip_prefix("(degree=").and_then(|rest| rest.strip_suffix(')')?.parse().ok());
    let degree = degree.ok_or(Failure::Usage("write Bernstein(degree=N), with a whole number".into()))?;
    Ok(Some(Bernstein::new(degree)?.degree()))
}

pub fn bernstein_spec(degree: usize) -> Spec {
    let text = format!(
        "/// The Bernstein polynomials of degree {degree}.
pub basis Bernstein {{
    let n = {degree};
    define {{ b[i](t) = binomial(n, i) * t^i * (1 - t)^(n - i) for i in 0..=n; }}
    verify nonnegative, symmetric;
}}"
    );
    Spec::new("Bernstein", &text)
}

/// Reads the spec, and tells the user of comments that `basis!` would read differently.
pub fn read_spec(path: &Path) -> Result<Spec, Error> {
    // A command with two bases may read one file twice.
    static GIVEN: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    if let Ok(Some(degree)) = bernstein_degree(path) {
        return Ok(bernstein_spec(degree));
    }
    let spec = Spec::read(path)?;
    for text in comment_notes(&spec) {
        if GIVEN.lock().is_ok_and(|mut given| given.insert(text.clone())) {
            note(&text);
        }
    }
    Ok(spec)
}

pub fn catalogue_spec() -> Spec {
    Spec::new("catalogue", basis_catalog::__SPECS)
}

pub fn entry(name: &str) -> Outcome<&'static Entry> {
    Entry::find(name).ok_or_else(|| {
        let names: Vec<&str> = ENTRIES.iter().map(|entry| entry.name).collect();
        Failure::Input(format!(
            "`{name}` is no file, and is not in the catalogue: {}, Bernstein(degree=N)",
            names.join(", ")
        ))
    })
}

/// The catalogue's entry, if `path` is a bare name and no file. `name` is what --name says.
pub fn entry_at(path: &Path, name: Option<&str>) -> Outcome<Option<&'static Entry>> {
    if bernstein_degree(path)?.is_some()
        || path.is_file()
        || path.extension().is_some()
        || path.parent() != Some(Path::new(""))
    {
        return Ok(None);
    }
    let entry = entry(&path.to_string_lossy())?;
    if name.is_some_and(|name| !name.eq_ignore_ascii_case(entry.name)) {
        return Err(Failure::Usage(format!(
            "--name picks from a file, but `{}` is a catalogue name",
            entry.name
        )));
    }
    Ok(Some(entry))
}

/// The spec of a file or of the catalogue, and the name that picks the basis from it.
pub fn find_spec<'n>(path: &Path, name: Option<&'n str>) -> Outcome<(Spec, Option<&'n str>)> {
    Ok(match entry_at(path, name)? {
        Some(entry) => (catalogue_spec(), Some(entry.name)),
        None => (read_spec(path)?, name),
    })
}
