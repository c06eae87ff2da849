//! Reads a `.basis` file for any command.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Mutex;

use basis_compiler::__private::comment_notes;
use basis_compiler::{Error, Spec};

use crate::output::note;

/// Reads the spec, and tells the user of comments that `basis!` would read differently.
pub fn read_spec(path: &Path) -> Result<Spec, Error> {
    // A command with two bases may read one file twice.
    static GIVEN: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    let spec = Spec::read(path)?;
    for text in comment_notes(&spec) {
        if GIVEN.lock().is_ok_and(|mut given| given.insert(text.clone())) {
            note(&text);
        }
    }
    Ok(spec)
}
