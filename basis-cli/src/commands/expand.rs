use std::path::PathBuf;

use crate::failure::{Failure, Outcome};
use crate::output::{choose_format, deliver};

/// Print the Rust code of specs, for a crate that depends on basis-core alone
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  basis expand specs/jacobi.basis -o src/jacobi.rs\n  basis expand specs/jacobi.basis -o src/jacobi.rs --check"
)]
pub struct Expand {
    /// .basis files
    #[arg(required = true)]
    specs: Vec<PathBuf>,
    /// Expand only this basis
    #[arg(long)]
    name: Option<String>,
    /// Write to a .rs file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write nothing, and fail if the file is not up to date
    #[arg(long, requires = "output")]
    check: bool,
}

impl Expand {
    pub fn run(self) -> Outcome {
        choose_format(self.output.as_deref(), None, &["rs"])?;
        let bases = super::compile_all(&self.specs, self.name.as_deref())?;
        let mut names = std::collections::BTreeSet::new();
        if let Some(twice) = bases.iter().find(|basis| !names.insert(basis.name())) {
            return Err(Failure::Input(format!("two of the files have a basis named `{}`", twice.name())));
        }
        let code = basis_compiler::expand(&bases);
        let Some(path) = self.output.as_deref().filter(|_| self.check) else {
            return deliver(self.output.as_deref(), &code);
        };
        let stored = std::fs::read_to_string(path)
            .map_err(|cause| Failure::Input(format!("cannot read {}: {cause}", path.display())))?;
        // By lines, since a checkout on Windows may have changed their ends.
        if stored.lines().eq(code.lines()) {
            return Ok(());
        }
        let line = 1 + stored.lines().zip(code.lines()).take_while(|(stored, fresh)| stored == fresh).count();
        Err(Failure::Input(format!(
            "{}:{line} is out of date; run the same command without --check",
            path.display()
        )))
    }
}
