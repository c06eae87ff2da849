mod check;
mod eval;
mod expand;
mod show;

use std::path::PathBuf;

use basis_compiler::{Compiled, Spec};

use crate::failure::{Failure, Outcome};

#[derive(clap::Subcommand)]
pub enum Command {
    Check(check::Check),
    Show(show::Show),
    Eval(eval::Eval),
    Expand(expand::Expand),
}

impl Command {
    pub fn run(self) -> Outcome {
        match self {
            Self::Check(command) => command.run(),
            Self::Show(command) => command.run(),
            Self::Eval(command) => command.run(),
            Self::Expand(command) => command.run(),
        }
    }
}

/// Every basis of every file, or the one named; otherwise the errors of all the files.
fn compile_all(files: &[PathBuf], name: Option<&str>) -> Outcome<Vec<Compiled>> {
    let (mut bases, mut errors) = (Vec::new(), Vec::new());
    for file in files {
        let compile = |spec: Spec| {
            if name.is_some() { spec.compile_one(name).map(|basis| vec![basis]) } else { spec.compile() }
        };
        match Spec::read(file).and_then(compile) {
            Ok(more) => bases.extend(more),
            Err(error) => errors.push(error),
        }
    }
    if errors.is_empty() { Ok(bases) } else { Err(Failure::Specs(errors)) }
}
