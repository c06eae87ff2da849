use std::path::PathBuf;

use crate::failure::{Failure, Outcome};
use crate::output::{choose_format, deliver};
use crate::source::Choice;
use crate::spec_file::read_spec;

/// Print the constraint matrix, and each function in terms of the generators
///
/// The basis is solved but not verified, and --set may go outside a parameter's range.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  basis show specs/jacobi.basis --name Jacobi --set 'k=sqrt(0.3)' --digits 30\n  basis show specs/multiquadric.basis --name Eck -o eck.tex"
)]
pub struct Show {
    /// A .basis file
    spec: PathBuf,
    #[command(flatten)]
    choice: Choice,
    /// Significant digits
    #[arg(long, default_value_t = 10, value_parser = clap::value_parser!(u8).range(1..=200))]
    digits: u8,
    /// Print JSON
    #[arg(long, conflicts_with = "latex")]
    json: bool,
    /// Print LaTeX
    #[arg(long)]
    latex: bool,
    /// Write to a .txt, .json or .tex file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Show {
    pub fn run(self) -> Outcome {
        let flag = self.json.then_some("json").or(self.latex.then_some("tex"));
        let format = choose_format(self.output.as_deref(), flag, &["txt", "json", "tex"])?;
        if !self.spec.exists()
            && let Some(entry) = basis_catalog::Entry::find(&self.spec.to_string_lossy())
        {
            return Err(Failure::Input(format!(
                "`show` needs a .basis file; the catalogue holds only the tables of {}",
                entry.name
            )));
        }
        let derivation = read_spec(&self.spec)?.derive(
            self.choice.name.as_deref(),
            &self.choice.settings(),
            self.digits.into(),
        )?;
        let text = match format {
            "json" => derivation.to_json(),
            "tex" => derivation.to_latex(),
            _ => derivation.to_string(),
        };
        deliver(self.output.as_deref(), &text)
    }
}
