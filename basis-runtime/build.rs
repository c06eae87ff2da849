//! Tells the build script of `basis-compiler` where this crate's sources are, so that it can hash them.

fn main() -> Result<(), std::env::VarError> {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::metadata=root={}", std::env::var("CARGO_MANIFEST_DIR")?);
    Ok(())
}
