//! Picks the arithmetic. Hashes the sources that decide what the compiler emits, so that its cache never serves
//! another's code.

use std::error::Error;
use std::hash::Hash;
use std::io;
use std::path::{Path, PathBuf};

use siphasher::sip128::{Hasher128, SipHasher13};

/// The folders of this crate and of `basis-runtime`, whose kernels the compiler runs.
const ROOT_VARIABLES: [&str; 2] = ["CARGO_MANIFEST_DIR", "DEP_BASIS_RUNTIME_0_1_ROOT"];

fn main() -> Result<(), Box<dyn Error>> {
    let mut sources = Vec::new();
    for variable in ROOT_VARIABLES {
        let root = PathBuf::from(std::env::var_os(variable).ok_or(format!("{variable} is not set"))?);
        sources.extend([root.join("Cargo.toml"), root.join("src")]);
    }
    for source in &sources {
        println!("cargo::rerun-if-changed={}", source.display());
    }
    let has_gmp =
        std::env::var_os("CARGO_FEATURE_GMP").is_some() && std::env::var("CARGO_CFG_TARGET_ENV")? != "msvc";
    println!("cargo::rustc-check-cfg=cfg(gmp)");
    if has_gmp {
        println!("cargo::rustc-cfg=gmp");
    }
    println!("cargo::rustc-env=BASIS_SOURCE_HASH={:032x}", hash_of(&sources)?);
    Ok(())
}

/// Covers the names and contents of the files at or under `sources`, but not where they lie.
pub(crate) fn hash_of(sources: &[PathBuf]) -> io::Result<u128> {
    let mut hasher = SipHasher13::new();
    for source in sources {
        feed(&mut hasher, source)?;
    }
    Ok(hasher.finish128().as_u128())
}

fn feed(hasher: &mut SipHasher13, path: &Path) -> io::Result<()> {
    path.file_name().hash(hasher);
    if !path.is_dir() {
        std::fs::read(path)?.hash(hasher);
        return Ok(());
    }
    let mut children = Vec::new();
    for entry in path.read_dir()? {
        let entry = entry?;
        // Editors keep their locks and swap files under hidden names.
        if !entry.file_name().as_encoded_bytes().starts_with(b".") {
            children.push(entry.path());
        }
    }
    children.sort();
    children.len().hash(hasher);
    children.iter().try_for_each(|child| feed(hasher, child))
}
