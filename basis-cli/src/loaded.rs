//! A basis from a file or from the catalogue, with its parameters set.

use std::path::Path;
use std::rc::Rc;

use basis_catalog::Entry;
use basis_compiler::__private::{
    Fixed, Refusal, compile_fixed, compile_unverified, parameter_values, plain_name, with_constants,
};
use basis_compiler::{Compiled, Spec};
use basis_core::{Bernstein, Functions, Parameter};
use serde_json::{Map, Value, json};

use crate::failure::{Failure, Outcome};
use crate::progress::showing;
use crate::source::{Setting, Sweep};
use crate::spec_file::{bernstein_degree, bernstein_spec, catalogue_spec, entry, entry_at, read_spec};

#[derive(Clone)]
pub enum Maker {
    Compiled(Rc<Compiled>),
    Catalogue(&'static Entry),
    /// They need no compiling.
    Bernstein(Rc<Bernstein>),
}

#[derive(Clone, Copy)]
pub enum Claims<'a> {
    MustHold,
    /// They need hold only at the values that are set, but for a parameter of this name.
    HoldAsSet {
        but_for: Option<&'a str>,
    },
    MayFail,
}

/// A basis with values for its parameters.
#[derive(Clone)]
pub struct Loaded {
    pub name: String,
    pub function_names: Vec<String>,
    pub parameters: Vec<Parameter>,
    pub values: Vec<f64>,
    pub maker: Maker,
    /// Why it is unverified. Only [`Claims::MayFail`] gives one.
    pub refusal: Option<Rc<Refusal>>,
    /// For each parameter, whether its value was fixed before compiling. It may be empty if none was.
    is_fixed: Vec<bool>,
    /// The catalogue's is only read when it is asked for.
    spec: Option<Rc<Spec>>,
}

fn pair_among(parameters: &[Parameter], name: &str) -> Option<[usize; 2]> {
    let find = |end: u8| {
        parameters.iter().position(|parameter| parameter.name.eq_ignore_ascii_case(&format!("{name}{end}")))
    };
    Some([find(0)?, find(1)?])
}

impl Loaded {
    pub fn new(spec: &Path, name: Option<&str>, settings: &[Setting]) -> Outcome<Self> {
        Self::with_claims(spec, name, settings, Claims::MustHold)
    }

    pub fn with_claims(
        spec: &Path,
        name: Option<&str>,
        settings: &[Setting],
        claims: Claims,
    ) -> Outcome<Self> {
        let mut settings: Vec<(&str, &str)> =
            settings.iter().map(|(name, value)| (name.as_str(), value.as_str())).collect();
        let mut loaded = if let Some(entry) = entry_at(spec, name)? {
            Self::from_entry(entry)
        } else if let Some(degree) = bernstein_degree(spec)? {
            Self::bernstein(degree)?
        } else {
            let (spec, left) = with_constants(&read_spec(spec)?, name, &settings)?;
            settings = left;
            Self::compile(&spec, name, &settings, claims)?
        };
        loaded.set(&settings)?;
        Ok(loaded)
    }

    /// Without values for its parameters yet.
    fn compile(spec: &Spec, name: Option<&str>, settings: &[(&str, &str)], claims: Claims) -> Outcome<Self> {
        if let Claims::HoldAsSet { but_for } = claims {
            let swept = but_for.map(|name| plain_name(name.trim()));
            let is_varied = |all: &[Parameter], index: usize| {
                let own = &*all[index].name;
                // A sweep or a column of a table may set both of a pair.
                let is_of_pair =
                    own.strip_suffix(['0', '1']).is_some_and(|stem| pair_among(all, stem).is_some());
                is_of_pair || swept.as_deref() == Some(own)
            };
            if let Some(Fixed { basis, parameters, is_fixed }) =
                showing(|| compile_fixed(spec, name, settings, is_varied))?
            {
                return Ok(Self { is_fixed, ..Self::of_compiled(spec, basis, parameters, None) });
            }
        }
        let (basis, refusal) = match claims {
            Claims::MustHold | Claims::HoldAsSet { .. } => (showing(|| spec.compile_one(name))?, None),
            Claims::MayFail => {
                showing(|| compile_unverified(spec, name)).map_err(Failure::DespiteUnverified)?
            }
        };
        let mut parameters = basis.parameters().to_vec();
        if let Some(refusal) = &refusal {
            crate::unverified::warn(refusal, &parameters);
            // The fault may not show at the spec's own defaults.
            let at_fault = refusal.witness.iter().flat_map(|witness| &witness.parameters);
            parameters.iter_mut().zip(at_fault).for_each(|(parameter, &value)| parameter.default = value);
        }
        Ok(Self::of_compiled(spec, basis, parameters, refusal))
    }

    fn of_compiled(
        spec: &Spec,
        basis: Compiled,
        parameters: Vec<Parameter>,
        refusal: Option<Refusal>,
    ) -> Self {
        Self {
            name: basis.name().into(),
            function_names: basis.function_names().to_vec(),
            parameters,
            values: Vec::new(),
            maker: Maker::Compiled(basis.into()),
            refusal: refusal.map(Rc::new),
            is_fixed: Vec::new(),
            spec: Some(spec.clone().into()),
        }
    }

    /// With its default parameters.
    pub fn from_catalogue(name: &str) -> Outcome<Self> {
        entry(name).map(Self::from_entry)
    }

    fn bernstein(degree: usize) -> Outcome<Self> {
        Ok(Self {
            name: "Bernstein".into(),
            function_names: (0..=degree).map(|index| format!("b{index}")).collect(),
            parameters: Vec::new(),
            values: Vec::new(),
            maker: Maker::Bernstein(Bernstein::new(degree)?.into()),
            refusal: None,
            is_fixed: Vec::new(),
            spec: Some(bernstein_spec(degree).into()),
        })
    }

    fn from_entry(entry: &'static Entry) -> Self {
        Self {
            name: entry.name.into(),
            function_names: entry.function_names.iter().map(|&name| name.into()).collect(),
            parameters: entry.parameters.to_vec(),
            values: entry.parameters.iter().map(|parameter| parameter.default).collect(),
            maker: Maker::Catalogue(entry),
            refusal: None,
            is_fixed: Vec::new(),
            spec: None,
        }
    }

    /// The spec that it comes from, among others.
    pub fn spec(&self) -> Rc<Spec> {
        self.spec.clone().unwrap_or_else(|| catalogue_spec().into())
    }

    /// Gives the parameters these values, and the others their defaults.
    pub fn set(&mut self, settings: &[(&str, &str)]) -> Outcome {
        let settings: Vec<(String, &str)> = settings
            .iter()
            .flat_map(|&(name, value)| self.targets(name).into_iter().map(move |name| (name, value)))
            .collect();
        let settings: Vec<(&str, &str)> =
            settings.iter().map(|(name, value)| (name.as_str(), *value)).collect();
        self.values = parameter_values(&self.parameters, &settings)?;
        Ok(())
    }

    /// The positions of `NAME0` and `NAME1`, which are one shape parameter at a segment's two ends.
    pub fn knot_pair(&self, name: &str) -> Option<[usize; 2]> {
        pair_among(&self.parameters, name)
    }

    /// The parameters that a name sets: itself, or else both of its pair.
    pub fn targets(&self, name: &str) -> Vec<String> {
        let name = plain_name(name.trim());
        match self.knot_pair(&name) {
            Some(pair) if self.parameters.iter().all(|parameter| parameter.name != name) => {
                pair.map(|index| self.parameters[index].name.to_string()).into()
            }
            _ => vec![name],
        }
    }

    pub fn functions(&self) -> Result<Functions, basis_core::Error> {
        self.functions_for(&self.values)
    }

    pub fn functions_for(&self, values: &[f64]) -> Result<Functions, basis_core::Error> {
        match &self.maker {
            Maker::Compiled(basis) => {
                let free =
                    values.iter().enumerate().filter(|(index, _)| self.is_fixed.get(*index) != Some(&true));
                basis.functions(&free.map(|(_, &value)| value).collect::<Vec<f64>>())
            }
            Maker::Catalogue(entry) => entry.functions(values),
            Maker::Bernstein(basis) => Ok(Bernstein::as_ref(basis).clone()),
        }
    }

    /// The derivatives by one parameter, row after row, and an estimate of their error.
    pub fn by_parameter(&self, name: &str, order: usize, ts: &[f64]) -> Outcome<(Vec<f64>, f64)> {
        let Some(index) = self.parameters.iter().position(|own| own.name == plain_name(name.trim())) else {
            let names: Vec<&str> = self.parameters.iter().map(|own| &*own.name).collect();
            let known = if names.is_empty() { "none".into() } else { names.join(", ") };
            return Err(Failure::Input(format!("`{}` has no parameter `{name}`; it has {known}", self.name)));
        };
        let make = |value: f64| {
            self.functions_for(&[&self.values[..index], &[value], &self.values[index + 1..]].concat())
        };
        let mut slopes = vec![0.0; ts.len() * self.function_names.len()];
        let error = basis_core::by_parameter(
            &self.parameters[index],
            self.values[index],
            make,
            order,
            ts,
            &mut slopes,
        )?;
        Ok((slopes, error))
    }

    /// JSON that names the basis, and then has these `fields`.
    pub fn report(&self, fields: Value) -> Value {
        let settings = self.parameters.iter().zip(&self.values);
        let parameters: Map<_, _> =
            settings.map(|(own, value)| (own.name.to_string(), json!(value))).collect();
        let mut report =
            json!({"name": self.name, "parameters": parameters, "functions": self.function_names});
        if let Value::Object(fields) = fields {
            fields.into_iter().for_each(|(key, value)| report[key] = value);
        }
        if let Some(refusal) = &self.refusal {
            report["unverified"] = crate::unverified::as_json(refusal, &self.parameters);
        }
        report
    }

    /// The basis at each value of a sweep, with a label; without a sweep, just itself.
    pub fn swept(&self, sweep: Option<&Sweep>) -> Outcome<Vec<(String, Self)>> {
        let Some(sweep) = sweep else { return Ok(vec![(String::new(), self.clone())]) };
        let (targets, mut held) = (self.targets(&sweep.name), self.parameters.clone());
        held.iter_mut().zip(&self.values).for_each(|(parameter, &value)| parameter.default = value);
        let variant = |&value: &f64| {
            let text = format!("{value:?}");
            let values = parameter_values(
                &held,
                &targets.iter().map(|name| (name.as_str(), text.as_str())).collect::<Vec<_>>(),
            )?;
            Ok((
                format!("{} = {}", sweep.name, crate::picture::label(value)),
                Self { values, ..self.clone() },
            ))
        };
        sweep.values.iter().map(variant).collect()
    }

    /// `Jacobi, k = 0.3, d = 2`, without the parameters that a sweep varies.
    pub fn title(&self, sweep: Option<&Sweep>) -> String {
        let varied = sweep.map(|sweep| self.targets(&sweep.name)).unwrap_or_default();
        let held = self
            .parameters
            .iter()
            .zip(&self.values)
            .filter(|(parameter, _)| !varied.iter().any(|name| *name == parameter.name));
        let mark = if self.refusal.is_some() { " (unverified)" } else { "" };
        held.fold(format!("{}{mark}", self.name), |title, (parameter, &value)| {
            format!("{title}, {} = {}", parameter.name, crate::picture::label(value))
        })
    }
}
