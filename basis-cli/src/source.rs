//! The arguments that pick a basis and its parameters.

use std::path::PathBuf;

use basis_compiler::__private::{constant, parameter_values};
use basis_compiler::Spec;
use basis_core::Functions;

use crate::failure::Outcome;

#[derive(clap::Args)]
pub struct Source {
    /// A .basis file
    pub spec: PathBuf,
    #[command(flatten)]
    pub choice: Choice,
}

#[derive(clap::Args)]
pub struct Choice {
    /// The basis to use, if the file has several
    #[arg(long)]
    pub name: Option<String>,
    /// Set a parameter to a number or an expression, such as k=0.5 or alpha=pi/3
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = setting)]
    pub settings: Vec<(String, String)>,
}

pub fn setting(text: &str) -> Result<(String, String), String> {
    text.split_once('=')
        .map(|(name, value)| (name.into(), value.into()))
        .ok_or("write NAME=VALUE, such as k=0.5".into())
}

/// A number, or a constant expression of the spec language.
pub fn real(text: &str) -> Result<f64, String> {
    constant(text).map_err(|error| error.to_string().trim_start_matches("error: ").into())
}

impl Choice {
    pub fn settings(&self) -> Vec<(&str, &str)> {
        self.settings.iter().map(|(name, value)| (name.as_str(), value.as_str())).collect()
    }
}

/// A verified basis with values for its parameters.
pub struct Loaded {
    pub basis: basis_compiler::Compiled,
    pub values: Vec<f64>,
    pub functions: Functions,
}

impl Source {
    pub fn load(&self) -> Outcome<Loaded> {
        let basis = Spec::read(&self.spec)?.compile_one(self.choice.name.as_deref())?;
        let values = parameter_values(basis.parameters(), &self.choice.settings())?;
        Ok(Loaded { functions: basis.functions(&values)?, basis, values })
    }
}
