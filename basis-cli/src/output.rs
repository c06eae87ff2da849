//! Where results go, and in which format.

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use basis_compiler::__private::write_whole;

use crate::failure::{Failure, Outcome};

/// The format that a file's extension asks for, out of `formats`.
pub fn format_of(path: &Path, formats: &[&'static str]) -> Outcome<&'static str> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    formats.iter().copied().find(|format| *format == extension).ok_or_else(|| {
        Failure::Usage(format!(
            "cannot tell a format from `{}`; its extension must be one of: {}",
            path.display(),
            formats.join(", ")
        ))
    })
}

/// The format of a command with one result: the file's, a flag's, or else the first of `formats`.
pub fn choose_format(
    path: Option<&Path>,
    flag: Option<&'static str>,
    formats: &[&'static str],
) -> Outcome<&'static str> {
    match (path.map(|path| format_of(path, formats)).transpose()?, flag) {
        (Some(format), Some(flag)) if format != flag => {
            Err(Failure::Usage(format!("a flag asks for {flag}, but the file's extension for {format}")))
        }
        (format, flag) => Ok(format.or(flag).unwrap_or(formats[0])),
    }
}

/// Refuses to write over a file that the command reads.
pub fn spare_inputs<'p>(inputs: impl IntoIterator<Item = &'p Path>, outputs: &[PathBuf]) -> Outcome {
    let inputs: Vec<PathBuf> = inputs.into_iter().filter_map(|path| path.canonicalize().ok()).collect();
    match outputs.iter().find(|path| path.canonicalize().is_ok_and(|path| inputs.contains(&path))) {
        Some(path) => {
            Err(Failure::Usage(format!("{} is an input, and -o would overwrite it", path.display())))
        }
        None => Ok(()),
    }
}

pub fn save(path: &Path, bytes: impl AsRef<[u8]>) -> Outcome {
    write_whole(path, bytes.as_ref())
        .map_err(|cause| Failure::Input(format!("cannot write {}: {}", path.display(), cause.kind())))
}

/// Writes lines to a file, or else to standard output.
pub fn deliver(path: Option<&Path>, text: &str) -> Outcome {
    let text = format!("{}\n", text.trim_end_matches('\n'));
    match path {
        Some(path) => save(path, text),
        None => match std::io::stdout().write_all(text.as_bytes()) {
            // A reader such as `head` has seen enough.
            Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
                Err(Failure::Input(format!("cannot write the output: {cause}")))
            }
            _ => Ok(()),
        },
    }
}

/// Tells the user something that is not an error, apart from the results.
pub fn note(message: &str) {
    _ = writeln!(std::io::stderr(), "note: {message}");
}

/// The shortest text that reads back as the same number.
pub fn number(value: f64) -> String {
    format!("{:?}", value + 0.0).trim_end_matches(".0").into()
}

/// One line of CSV, for cells that are numbers or identifiers and so need no quotes.
pub fn csv_line(cells: impl IntoIterator<Item = String>) -> String {
    cells.into_iter().collect::<Vec<_>>().join(",") + "\n"
}
