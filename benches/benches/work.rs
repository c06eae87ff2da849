//! What each basis of `specs` costs the compiler, and what it gets for that. Nothing is timed, so two runs can be compared
//! line by line: one before a change to a `tuning.rs`, and one after.

use std::error::Error;
use std::path::{Path, PathBuf};

use basis_compiler::__private::{form_of, work_spent};
use basis_compiler::Spec;
use basis_core::Grade;

fn specs_in(folder: &str) -> std::io::Result<Vec<PathBuf>> {
    let entries = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).read_dir()?;
    let mut files = entries.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
    files.retain(|file| file.extension().is_some_and(|extension| extension == "basis"));
    files.sort();
    Ok(files)
}

fn main() -> Result<(), Box<dyn Error>> {
    println!(
        "| basis | work, in thousands | code | error bounds | claims not proved |\n|---|---|---|---|---|"
    );
    let (mut count, mut all_unproved) = (0, 0);
    for file in [specs_in("../specs")?, specs_in("../specs/literature")?].concat() {
        let spec = Spec::read(file)?;
        for name in spec.names() {
            let before = work_spent();
            let basis = spec.compile_one(Some(name))?;
            let (work, (_, size), bounds) =
                ((work_spent() - before) / 1000, form_of(&basis), basis.certificate().error_bounds);
            let unproved = basis.certificate().entries().filter(|(_, grade)| *grade != Grade::Proved).count();
            println!("| {name} | {work} | {size} | {bounds:?} | {unproved} |");
            (count, all_unproved) = (count + 1, all_unproved + unproved);
        }
    }
    println!("| all {count} | {} | | | {all_unproved} |", work_spent() / 1000);
    Ok(())
}
