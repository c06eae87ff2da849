//! The arguments that pick a basis and its parameters.

use std::path::{Path, PathBuf};

use basis_compiler::__private::constant;

use crate::failure::Outcome;
use crate::loaded::{Claims, Loaded};

/// A name, and the text of its value.
pub type Setting = (String, String);

#[derive(clap::Args)]
pub struct Source {
    /// A .basis file, the name of a basis in the catalogue, or Bernstein(degree=N)
    pub spec: PathBuf,
    #[command(flatten)]
    pub choice: Choice,
}

/// A source for the commands that only look at a basis, and so can do without its claims.
#[derive(clap::Args)]
pub struct ViewedSource {
    #[command(flatten)]
    source: Source,
    /// Go on with a warning if a claim is false or unproved, by default at the parameters where it fails
    #[arg(long)]
    unverified: bool,
    /// Compile for the whole ranges in spite of --set, so that the values have the bits of generated code
    #[arg(long)]
    whole_ranges: bool,
}

#[derive(clap::Args)]
pub struct Choice {
    /// The basis to use, if the file has several
    #[arg(long)]
    pub name: Option<String>,
    /// Set a parameter or replace a constant, such as k=0.5, alpha=pi/3 or n=7
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = setting)]
    pub settings: Vec<Setting>,
}

/// The same options for a command's second basis.
#[derive(clap::Args)]
pub struct SecondChoice {
    /// --name for the second basis
    #[arg(long, value_name = "NAME")]
    pub name2: Option<String>,
    /// --set for the second basis
    #[arg(long, value_name = "NAME=VALUE", value_parser = setting)]
    pub set2: Vec<Setting>,
}

/// Several values for one parameter.
#[derive(Clone)]
pub struct Sweep {
    pub name: String,
    pub values: Vec<f64>,
}

pub fn setting(text: &str) -> Result<Setting, String> {
    text.split_once('=')
        .map(|(name, value)| (name.into(), value.into()))
        .ok_or("write NAME=VALUE, such as k=0.5".into())
}

/// A number, or a constant expression of the spec language.
pub fn real(text: &str) -> Result<f64, String> {
    constant(text).map_err(|error| error.to_string().trim_start_matches("error: ").into())
}

pub fn positive(text: &str) -> Result<f64, String> {
    real(text).and_then(|value| if value > 0.0 { Ok(value) } else { Err("it must be above zero".into()) })
}

pub fn sweep(text: &str) -> Result<Sweep, String> {
    let (name, values) = text.split_once('=').ok_or("write NAME=VALUE,VALUE,…, such as k=0,0.4,0.7")?;
    let values: Vec<f64> = values.split(',').map(real).collect::<Result<_, _>>()?;
    if values.len() > 12 {
        Err("a sweep has at most 12 values".into())
    } else {
        Ok(Sweep { name: name.into(), values })
    }
}

impl Choice {
    pub fn settings(&self) -> Vec<(&str, &str)> {
        self.settings.iter().map(|(name, value)| (name.as_str(), value.as_str())).collect()
    }
}

impl Source {
    pub fn load(&self) -> Outcome<Loaded> {
        Loaded::new(&self.spec, self.choice.name.as_deref(), &self.choice.settings)
    }
}

impl ViewedSource {
    /// For any values of the parameters.
    pub fn load(&self) -> Outcome<Loaded> {
        self.load_with(Claims::MustHold)
    }

    /// For the values that are set, and any of the parameter of this name.
    pub fn load_as_set(&self, but_for: Option<&str>) -> Outcome<Loaded> {
        self.load_with(if self.whole_ranges { Claims::MustHold } else { Claims::HoldAsSet { but_for } })
    }

    fn load_with(&self, claims: Claims) -> Outcome<Loaded> {
        let Source { spec, choice } = &self.source;
        let claims = if self.unverified { Claims::MayFail } else { claims };
        Loaded::with_claims(spec, choice.name.as_deref(), &choice.settings, claims)
    }
}

impl SecondChoice {
    pub fn load(&self, spec: &Path) -> Outcome<Loaded> {
        Loaded::new(spec, self.name2.as_deref(), &self.set2)
    }
}
