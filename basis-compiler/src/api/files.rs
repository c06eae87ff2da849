//! Compiling a folder from `build.rs`.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use crate::api::cache::Cache;
use crate::api::error::Error;
use crate::api::spec::Spec;
use crate::api::spec::source_file;
use crate::common::write::write_whole;
use crate::emit;

/// For `build.rs`: compiles every `.basis` file in `folder` into `OUT_DIR`.
///
/// `name.basis` becomes `name.rs`, and `bases.rs` holds them all. Cargo runs the script again only
/// when something in the folder changes, and then only the changed bases are compiled.
/// Names that start with `.` or `~` are editors' own files, and are passed over.
///
/// ```no_run
/// // build.rs
/// fn main() -> Result<(), basis_compiler::Error> {
///     basis_compiler::compile_folder("specs")
/// }
/// ```
///
/// The crate then has `include!(concat!(env!("OUT_DIR"), "/bases.rs"));`.
///
/// # Errors
/// The mistakes in the first wrong spec, a folder without specs, or a file that cannot be read or written.
#[allow(clippy::needless_doctest_main)]
pub fn compile_folder(folder: impl AsRef<Path>) -> Result<(), Error> {
    let folder = folder.as_ref();
    println!("cargo::rerun-if-changed={}", folder.display());
    let out = PathBuf::from(
        std::env::var_os("OUT_DIR")
            .ok_or_else(|| Error::other("OUT_DIR is not set: call this from build.rs".into()))?,
    );
    let failed = |path: &Path, cause: std::io::Error| Error::other(format!("{}: {cause}", path.display()));
    // First, so that neither a renamed spec nor an error that the script ignores leaves old code to include.
    remove_outputs(&out, folder);
    let entries = std::fs::read_dir(folder)
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>, _>>());
    let mut specs = entries.map_err(|cause| failed(folder, cause))?;
    specs.retain(|path| is_spec(path));
    specs.sort();
    if specs.is_empty() {
        return Err(Error::other(format!("there is no `.basis` file in {}", folder.display())));
    }

    let names: Vec<_> = specs.iter().map(|path| output_name(path).to_string_lossy().into_owned()).collect();
    let list = list_of_outputs(&out, folder);
    write_whole(&list, names.join("\n").as_bytes()).map_err(|cause| failed(&list, cause))?;

    let cache = Cache::inside(&out);
    let (mut all, mut homes) = (String::new(), BTreeMap::new());
    for path in specs {
        let target = out.join(output_name(&path));
        let spec = Spec::read(&path)?;
        let (codes, error) = cache.emit_each(&spec, emit::CORE);
        if let Some(error) = error {
            return Err(error);
        }
        let code = source_file(codes.into_iter().flatten());
        write_whole(&target, code.as_bytes()).map_err(|cause| failed(&target, cause))?;
        let twice = |name: &str| Some((name.to_owned(), homes.insert(name.to_owned(), path.clone())?));
        // The files' own outputs may go in separate modules, so only `bases.rs` is at fault.
        for (name, first) in spec.names().filter_map(twice) {
            let message =
                format!("{} and {} both have a basis named `{name}`", first.display(), path.display());
            all += &format!("::core::compile_error!({message:?});\n");
        }
        all += &code;
    }
    write_whole(&out.join("bases.rs"), all.as_bytes()).map_err(|cause| failed(&out, cause))
}

/// Editors keep locks and backups beside a file, under names such as `.#a.basis`, `._a.basis` and `~$a.basis`.
fn is_spec(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.ends_with(".basis") && !name.starts_with(['.', '~']) && !path.is_dir()
}

fn output_name(spec: &Path) -> PathBuf {
    Path::new(spec.file_name().unwrap_or_default()).with_extension("rs")
}

/// Each folder has a list of its own, since a script may compile several, and write other files beside them.
fn list_of_outputs(out: &Path, folder: &Path) -> PathBuf {
    let mut hasher = DefaultHasher::new();
    folder.hash(&mut hasher);
    out.join(format!("basis-outputs-{:016x}.txt", hasher.finish()))
}

fn remove_outputs(out: &Path, folder: &Path) {
    let list = std::fs::read_to_string(list_of_outputs(out, folder)).unwrap_or_default();
    for name in list.lines().chain(["bases.rs"]) {
        _ = std::fs::remove_file(out.join(name));
    }
}
