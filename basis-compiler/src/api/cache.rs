//! Keeps the code of each basis, or its errors, on disk, so that an unchanged basis is solved once.
//!
//! An entry is a file, named by a hash of all that decides its text. Its first line is a checksum.
//! The cache only saves time: whatever goes wrong with it, the basis is solved again.

use std::cmp::Reverse;
use std::fs::{self, File};
use std::hash::Hash;
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use siphasher::sip128::{Hasher128, SipHasher13};

use crate::api::error::Error;
use crate::api::spec::Spec;
use crate::common::diagnostic::{Code, Diagnostic, Location};
use crate::common::write::write_whole;
use crate::driver;
use crate::emit;
use crate::syntax::{ast, without_comments};

/// Room for over a hundred of the largest bases, whose code takes 500 kB.
const CAPACITY_BYTES: u64 = 64 << 20;
/// A small entry counts as this much, which keeps the folder to 1024 files, and quick to list.
const LEAST_ENTRY_BYTES: u64 = 64 << 10;

/// What the text of an entry starts with.
const CODE_TAG: &str = "code\n";
const ERRORS_TAG: &str = "errors\n";

/// The errors that solving can give. The others are found at once, and are not worth a file.
const SLOW_ERRORS: [Code; 7] = [
    Code::Dependent,
    Code::Inconsistent,
    Code::Underdetermined,
    Code::Singular,
    Code::Undefined,
    Code::Unverified,
    Code::Limit,
];

/// The code of a basis, or its mistakes.
type CodeOrErrors = Result<String, Vec<Diagnostic>>;

/// Bytes from the start of the basis's text, so that they stay right when the basis moves.
type StoredLocation = [usize; 2];
/// The code, message, place, labels and helps.
type StoredError = (String, String, StoredLocation, Vec<(StoredLocation, String)>, Vec<String>);

pub(crate) struct Cache {
    folder: PathBuf,
    /// The hash of the compiler's sources, from `build.rs`.
    compiler: &'static str,
    capacity_bytes: u64,
}

impl Cache {
    /// The cache in the `OUT_DIR` of a build script.
    pub(crate) fn inside(out_dir: &Path) -> Self {
        Self {
            folder: out_dir.join("basis-cache"),
            compiler: env!("BASIS_SOURCE_HASH"),
            capacity_bytes: CAPACITY_BYTES,
        }
    }

    /// A macro is not told the target folder, but this crate's own `OUT_DIR` lies in it.
    pub(crate) fn for_macros() -> Self {
        Self::inside(&moved_out_dir(Path::new(env!("OUT_DIR")), std::env::args_os()))
    }

    /// The code of each basis that has no mistakes, and every mistake. `core` is the path of `basis-core`.
    pub(crate) fn emit_each(&self, spec: &Spec, core: &str) -> (Vec<Option<String>>, Option<Error>) {
        spec.compile_each(|basis| {
            let solve = || driver::compile(basis, |_| {}).map(|compiled| emit::basis(&compiled, core));
            self.recall_or(spec, basis, core, solve)
        })
    }

    fn recall_or(
        &self,
        spec: &Spec,
        basis: &ast::Basis,
        core: &str,
        solve: impl Fn() -> CodeOrErrors,
    ) -> CodeOrErrors {
        let Some(body) = body(spec, basis) else { return solve() };
        let name = |text: &str| hash((self.compiler, core, &basis.docs, &basis.visibility, text));
        // Errors hold places in the text, and a comment moves those.
        let [of_code, of_errors] =
            [format!("{CODE_TAG}{}", without_comments(body)), body.into()].map(|text| name(&text));
        let origin = basis.text.start;
        if let Some(outcome) =
            [&of_code, &of_errors].into_iter().find_map(|name| decode(&self.read(name)?, origin))
        {
            return outcome;
        }
        let outcome = solve();
        // An error that would not come back whole, such as one with a location before the basis, is not kept.
        let comes_back = |text: &String| decode(text, origin).as_ref() == Some(&outcome);
        if let Some(text) = encode(&outcome, origin).filter(comes_back) {
            _ = self.write(if outcome.is_ok() { &of_code } else { &of_errors }, &text);
            _ = self.evict();
        }
        outcome
    }

    fn read(&self, name: &str) -> Option<String> {
        let path = self.folder.join(name);
        let entry = fs::read_to_string(&path).ok()?;
        let (checksum, text) = entry.split_once('\n')?;
        if checksum != hash((name, text)) {
            return None;
        }
        // Eviction goes by this time.
        _ = File::options().write(true).open(&path).and_then(|file| file.set_modified(SystemTime::now()));
        Some(text.into())
    }

    /// The entry takes its name only when it is whole, since another build may be reading it.
    fn write(&self, name: &str, text: &str) -> io::Result<()> {
        // Not `create_dir_all`, which would bring back a target folder that was moved or cleaned.
        _ = fs::create_dir(&self.folder);
        write_whole(&self.folder.join(name), format!("{}\n{text}", hash((name, text))).as_bytes())
    }

    /// Removes the files that were used longest ago, until the rest fit.
    fn evict(&self) -> io::Result<()> {
        let mut files = Vec::new();
        for file in self.folder.read_dir()?.flatten() {
            // Another build may have just removed it.
            if let Ok(metadata) = file.metadata() {
                files.push((metadata.modified()?, metadata.len(), file.path()));
            }
        }
        files.sort_by_key(|&(used, ..)| Reverse(used));
        let mut total_bytes = 0;
        for (_, bytes, path) in files {
            total_bytes += bytes.max(LEAST_ENTRY_BYTES);
            if total_bytes > self.capacity_bytes {
                _ = fs::remove_file(path);
            }
        }
        Ok(())
    }
}

/// Where `built`, which is `<profile>/build/<package>/out`, is now. The target folder may have been moved or copied since.
///
/// A macro runs inside `rustc`, whose `arguments` name `<profile>/deps`. An editor's own server has no such argument.
fn moved_out_dir(built: &Path, arguments: impl Iterator<Item = std::ffi::OsString>) -> PathBuf {
    let moved = |argument: std::ffi::OsString| {
        let profile = Path::new(argument.to_str()?.strip_prefix("dependency=")?).parent()?;
        Some(profile.join(built.strip_prefix(built.ancestors().nth(3)?).ok()?))
    };
    arguments.filter_map(moved).find(|folder| folder.is_dir()).unwrap_or_else(|| built.into())
}

fn hash(value: impl Hash) -> String {
    let mut hasher = SipHasher13::new();
    value.hash(&mut hasher);
    format!("{:032x}", hasher.finish128().as_u128())
}

/// The text from the name of `basis` to the last `}` before the next basis, which takes in all its statements.
///
/// A basis with a syntax error may lack its own `}`. It has no body, and is refused without being solved.
fn body<'s>(spec: &'s Spec, basis: &ast::Basis) -> Option<&'s str> {
    spec.text.get(basis.text.start..basis.text.end).filter(|_| !basis.broken)
}

fn encode(outcome: &CodeOrErrors, origin: usize) -> Option<String> {
    let relative =
        |location: Location| [location.start, location.end].map(|offset| offset.saturating_sub(origin));
    let store = |error: &Diagnostic| -> StoredError {
        let labels =
            error.labels.iter().map(|(location, label)| (relative(*location), label.clone())).collect();
        (
            error.code().to_string(),
            error.message().into(),
            relative(error.location),
            labels,
            error.helps.clone(),
        )
    };
    match outcome {
        Ok(code) => Some(format!("{CODE_TAG}{code}")),
        Err(errors) => {
            let stored: Vec<StoredError> = errors.iter().map(store).collect();
            Some(format!("{ERRORS_TAG}{}", serde_json::to_string(&stored).ok()?))
        }
    }
}

fn decode(text: &str, origin: usize) -> Option<CodeOrErrors> {
    if let Some(code) = text.strip_prefix(CODE_TAG) {
        return Some(Ok(code.into()));
    }
    let absolute = |[start, end]: StoredLocation| Location::new(origin + start, origin + end);
    let restore = |(code, message, location, labels, helps): StoredError| {
        let code = SLOW_ERRORS.into_iter().find(|known| known.to_string() == code)?;
        let mut error = Diagnostic::new(code, absolute(location), message);
        error.labels = labels.into_iter().map(|(location, label)| (absolute(location), label)).collect();
        error.helps = helps;
        Some(error)
    };
    let stored: Vec<StoredError> = serde_json::from_str(text.strip_prefix(ERRORS_TAG)?).ok()?;
    let errors: Option<Vec<Diagnostic>> = stored.into_iter().map(restore).collect();
    errors.map(Err)
}

#[cfg(test)]
mod tests;
