mod bsplines;
mod check;
mod compare;
mod curve;
mod elastica;
mod eval;
mod expand;
mod gram;
mod plot;
mod range;
mod show;
mod surface;

use std::path::PathBuf;

use basis_compiler::__private::{parameter_values, with_constants};
use basis_compiler::{Compiled, Spec};

pub use eval::evenly_spaced;
pub use plot::plot_as_svg;

use crate::failure::{Failure, Outcome};
use crate::spec_file::read_spec;

#[derive(clap::Subcommand)]
pub enum Command {
    Check(check::Check),
    Range(range::Range),
    Show(show::Show),
    Eval(eval::Eval),
    Gram(gram::Gram),
    Expand(expand::Expand),
    Plot(plot::Plot),
    #[command(name = "bsplines")]
    BSplines(bsplines::BSplines),
    Curve(Box<curve::Curve>),
    Surface(surface::Surface),
    Compare(compare::Compare),
    Elastica(elastica::Elastica),
    /// Print a shell's completion script
    #[command(
        after_help = "Example:\n  basis completions bash > ~/.local/share/bash-completion/completions/basis"
    )]
    Completions {
        shell: clap_complete::Shell,
    },
}

impl Command {
    pub fn run(self) -> Outcome {
        match self {
            Self::Check(command) => command.run(),
            Self::Range(command) => command.run(),
            Self::Show(command) => command.run(),
            Self::Eval(command) => command.run(),
            Self::Gram(command) => command.run(),
            Self::Expand(command) => command.run(),
            Self::Plot(command) => command.run(),
            Self::BSplines(command) => command.run(),
            Self::Curve(command) => command.run(),
            Self::Surface(command) => command.run(),
            Self::Compare(command) => command.run(),
            Self::Elastica(command) => command.run(),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(
                    shell,
                    &mut <crate::Arguments as clap::CommandFactory>::command(),
                    "basis",
                    &mut script,
                );
                crate::output::deliver(None, &String::from_utf8_lossy(&script))
            }
        }
    }
}

/// Every basis of every file, or the one named; otherwise the errors of all the files.
fn compile_all(
    files: &[PathBuf],
    name: Option<&str>,
    settings: &[(String, String)],
) -> Outcome<Vec<Compiled>> {
    let settings: Vec<(&str, &str)> =
        settings.iter().map(|(name, value)| (name.as_str(), value.as_str())).collect();
    let (mut bases, mut errors) = (Vec::new(), Vec::new());
    for file in files {
        let compile = |spec: Spec| {
            if name.is_none() && settings.is_empty() {
                return spec.compile();
            }
            let (spec, left) = with_constants(&spec, name, &settings)?;
            let basis = spec.compile_one(name)?;
            // What is left must name parameters, whose whole ranges have just been checked.
            parameter_values(basis.parameters(), &left).map(|_| vec![basis])
        };
        match read_spec(file).and_then(|spec| crate::progress::showing(|| compile(spec))) {
            Ok(more) => bases.extend(more),
            Err(error) => errors.push(error),
        }
    }
    if errors.is_empty() { Ok(bases) } else { Err(Failure::Specs(errors)) }
}
