use std::path::PathBuf;

use basis_compiler::__private::closed_form;

use crate::failure::Outcome;
use crate::output::{choose_format, deliver};
use crate::source::Choice;
use crate::spec_file::find_spec;

/// Print the constraint matrix and each function in terms of the generators, or their formulas
///
/// The basis is solved but not verified, and --set may go outside a parameter's range.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  basis show specs/jacobi.basis --name Jacobi --set 'k=sqrt(0.3)' --digits 30\n  basis show specs/multiquadric.basis --name Eck -o eck.tex\n  basis show Jacobi --symbolic"
)]
pub struct Show {
    /// A .basis file, or the name of a basis in the catalogue
    spec: PathBuf,
    #[command(flatten)]
    choice: Choice,
    /// Significant digits
    #[arg(long, default_value_t = 10, value_parser = clap::value_parser!(u8).range(1..=200))]
    digits: u8,
    /// Print a spec with a formula for each function, derived by exact algebra; --set fixes a parameter
    #[arg(long, conflicts_with = "digits")]
    symbolic: bool,
    /// Print JSON
    #[arg(long, conflicts_with = "latex")]
    json: bool,
    /// Print LaTeX
    #[arg(long)]
    latex: bool,
    /// Write to a .txt, .json or .tex file, or with --symbolic to a .basis file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Show {
    pub fn run(self) -> Outcome {
        let flag = self.json.then_some("json").or(self.latex.then_some("tex"));
        let formats: &[&str] =
            if self.symbolic { &["txt", "json", "tex", "basis"] } else { &["txt", "json", "tex"] };
        let format = choose_format(self.output.as_deref(), flag, formats)?;
        let (spec, name) = find_spec(&self.spec, self.choice.name.as_deref())?;
        let settings = self.choice.settings();
        let text = if self.symbolic {
            let formulas = closed_form(&spec, name, &settings)?;
            match format {
                "json" => formulas.to_json(),
                "tex" => formulas.to_latex(),
                _ => formulas.to_string(),
            }
        } else {
            let derivation = spec.derive(name, &settings, self.digits.into())?;
            match format {
                "json" => derivation.to_json(),
                "tex" => derivation.to_latex(),
                _ => derivation.to_string(),
            }
        };
        deliver(self.output.as_deref(), &text)
    }
}
