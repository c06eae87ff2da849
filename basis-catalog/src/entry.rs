use basis_core::__v2::Table;
use basis_core::{Certificate, Error, Functions, Parameter};

/// One basis of the catalogue, without its type.
///
/// ```
/// let entry = basis_catalog::Entry::find("HBezier3").expect("it is in the catalogue");
/// assert_eq!(entry.parameters[0].name, "alpha");
/// assert_eq!(entry.functions(&[2.0])?.count(), 4);
/// # Ok::<(), basis_core::Error>(())
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub struct Entry {
    /// The name of its type.
    pub name: &'static str,
    /// The names of its functions.
    pub function_names: &'static [&'static str],
    /// Its run-time parameters.
    pub parameters: &'static [Parameter],
    /// What the compiler established about it.
    pub certificate: Certificate,
    pub(crate) make: fn(&[f64]) -> Result<Functions, Error>,
    pub(crate) table: fn() -> Option<Table<'static>>,
}

impl Entry {
    /// The entry with this name, in any letter case.
    #[must_use]
    pub fn find(name: &str) -> Option<&'static Self> {
        crate::ENTRIES.iter().find(|entry| entry.name.eq_ignore_ascii_case(name))
    }

    /// The functions for these parameter values.
    ///
    /// # Errors
    /// If a value is out of range, or there is not one for each parameter.
    pub fn functions(&self, parameters: &[f64]) -> Result<Functions, Error> {
        (self.make)(parameters)
    }

    /// The table of a basis that has one for its parameters, for the `basis` command. It may change in any release.
    #[doc(hidden)]
    #[must_use]
    pub fn __table(&self) -> Option<Table<'static>> {
        (self.table)()
    }
}

macro_rules! entries {
    ($($name:ident $(($($parameter:ident),+))? $(as $form:ident)?,)*) => {
        &[$(Entry {
            name: stringify!($name),
            function_names: &$name::FUNCTION_NAMES,
            parameters: $name::PARAMETERS,
            certificate: $name::CERTIFICATE,
            make: |values| {
                let [$($($parameter),+)?] = basis_core::__v1::exactly(values)?;
                Ok(basis_core::Basis::functions(&entries!(@new $name $($($parameter)+)?)).clone())
            },
            table: || entries!(@table $(as $form)? $name $($($parameter)+)?),
        }),*]
    };
    (@table as formula $($rest:tt)*) => { None };
    (@table $name:ident) => { None };
    (@table $name:ident $($parameter:ident)+) => { Some($name::__table().into()) };
    (@new $name:ident) => { $name::default() };
    (@new $name:ident $($parameter:ident)+) => { $name::new($($parameter),+)? };
}
pub(crate) use entries;
