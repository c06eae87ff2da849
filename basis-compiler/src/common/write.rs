//! Writing a file whole. The crate `tempfile` would do this too, but adds nine crates to the build of every macro.

use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Write};
use std::path::Path;

/// Writes a file so that it is either the old one or the whole new one, never a part.
///
/// # Errors
/// Those of the file system.
pub fn write_whole(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // A link is written through, and a device or a pipe is not replaced.
    let path = path.canonicalize().unwrap_or_else(|_| path.into());
    let existing = path.metadata().ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return fs::write(path, bytes);
    }
    let draft = path.with_file_name(format!(".tmp{:016x}", RandomState::new().hash_one(&path)));
    let fill = |mut file: File| {
        file.write_all(bytes)?;
        existing.map_or(Ok(()), |metadata| file.set_permissions(metadata.permissions()))
    };
    let outcome = fill(File::create_new(&draft)?).and_then(|()| fs::rename(&draft, &path));
    outcome.inspect_err(|_| _ = fs::remove_file(&draft))
}
