//! Rust source for a verified basis.

mod data;
pub(super) mod docs;
pub(super) mod formula;
pub(super) mod names;
mod self_test;

use std::fmt::Write;

use crate::compiled::{Compiled, Form};
use crate::syntax::ast::{self, StatementKind};

/// The path of `basis-core` in a crate that has not renamed it.
pub(crate) const CORE: &str = "::basis_core";

pub(super) fn prefix(visibility: &str) -> String {
    if visibility.is_empty() { String::new() } else { format!("{visibility} ") }
}

/// It allows a lint of `rustc` only where it must, since a crate may forbid that.
pub(super) fn lints_of_type(name: &str) -> String {
    let own = if name.contains('_') { "non_camel_case_types, " } else { "" };
    format!("#[rustfmt::skip]\n#[allow({own}clippy::doc_markdown, clippy::too_long_first_doc_paragraph)]\n")
}

/// The type, its implementations and its tests.
pub(crate) fn basis(compiled: &Compiled, core: &str) -> String {
    let (name, count, visibility) =
        (compiled.name(), compiled.function_names().len(), prefix(&compiled.visibility));
    let (mut out, function_names) =
        (docs::of_type(compiled, &super::text::accuracy(compiled)), compiled.function_names());
    out += &lints_of_type(name);
    let (uses, inlined, items) = match &compiled.form {
        Form::Table(table) if table.parameters.is_empty() => {
            (String::new(), String::new(), data::fixed(table))
        }
        Form::Table(table) => (String::new(), String::new(), data::table(table, name)),
        Form::Program(program) => (
            format!("    use {core}::__v4 as v4;\n"),
            formula::methods(name, program),
            formula::items(name, program),
        ),
    };
    let (methods, functions, tables) = if compiled.parameters().is_empty() {
        _ = write!(
            out,
            "#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]\n#[non_exhaustive]\n{visibility}struct {name};\n"
        );
        let constant = "\n        /// The basis itself, for a `const` or a `static`.\n        pub const DEFAULT: Self = Self;\n";
        (constant.into(), "FUNCTIONS", items)
    } else {
        let parameters = compiled.parameters().len();
        _ = write!(
            out,
            "#[derive(Clone, Debug, PartialEq)]\n{visibility}struct {name} {{\n    parameters: [f64; {parameters}],\n    functions: {core}::Functions,\n}}\n"
        );
        (methods(compiled), "&self.functions", default(compiled) + &items)
    };
    let serde = serde(compiled);
    let used = match &compiled.form {
        _ if compiled.parameters().is_empty() => format!("{name}::DEFAULT"),
        Form::Table(_) => format!("{name}::new, {name}::parameters, {name}::__table"),
        Form::Program(_) => format!("{name}::new, {name}::parameters"),
    };
    let (certificate, parameters) =
        (data::certificate(compiled.certificate()), data::parameters(compiled.parameters()));
    _ = write!(
        out,
        "
#[rustfmt::skip]
#[allow(clippy::approx_constant, clippy::doc_markdown, clippy::excessive_precision, clippy::unreadable_literal)]
const _: () = {{
    use {core} as rt;
    use {core}::__v1 as v1;
{uses}
    impl {name} {{
        /// What the compiler established about this basis.
        pub const CERTIFICATE: rt::Certificate = {certificate};

        /// The names of the functions in the spec.
        pub const FUNCTION_NAMES: [&'static str; {count}] = {function_names:?};

        /// The run-time parameters, in the order in which they are declared.
        pub const PARAMETERS: &'static [rt::Parameter] = &[{parameters}];
{methods}    }}

    impl rt::Basis<{count}> for {name} {{{inlined}}}

    v1::with_serde!({serde});

    impl ::core::convert::AsRef<rt::Functions> for {name} {{
        #[inline]
        fn as_ref(&self) -> &rt::Functions {{
            {functions}
        }}
    }}

{tables}
    // None of it counts as dead code. An `allow` would fail under `forbid(dead_code)`.
    let _ = || ({name}::CERTIFICATE, {name}::FUNCTION_NAMES, {name}::PARAMETERS, {used});
}};
"
    );
    out + &self_test::emit(compiled, core)
}

/// What the macro that implements `serde`'s traits is given.
fn serde(compiled: &Compiled) -> String {
    let (name, variable) = (compiled.name(), |index: usize| format!("p{index}"));
    let variables: Vec<String> = (0..compiled.parameters().len()).map(variable).collect();
    if compiled.families.iter().all(Option::is_none) {
        return [&[name.to_owned()], &variables[..]].concat().join(", ");
    }
    format!(
        "@ {name}, {name}::parameters, |[{}]| {name}::new({})",
        variables.join(", "),
        names::call(compiled, variable)
    )
}

fn methods(compiled: &Compiled) -> String {
    let (arguments, names) = names::signature(compiled, "f64");
    let values = names.join(", ");
    let (docs, count) = (docs::of_constructor(compiled, &names), names.len());
    let (inline, checked) = match &compiled.form {
        Form::Table(_) => {
            ("", "TABLE.at(&parameters).map(|functions| Self { parameters, functions })".into())
        }
        Form::Program(_) => (
            "        #[inline]\n",
            format!(
                "v4::check(Self::PARAMETERS, &parameters).map(|()| Self {{ parameters, functions: {} }})",
                unchecked(compiled)
            ),
        ),
    };
    format!(
        "
{docs}        #[allow(clippy::many_single_char_names, clippy::similar_names, clippy::too_many_arguments)]
{inline}        pub fn new({arguments}) -> ::core::result::Result<Self, rt::Error> {{
            let parameters = [{values}];
            {checked}
        }}

        /// The values of the parameters, in the order of [`Self::PARAMETERS`].
        #[must_use]
        pub const fn parameters(&self) -> [f64; {count}] {{
            self.parameters
        }}
"
    )
}

/// The functions for `parameters` that are in range.
fn unchecked(compiled: &Compiled) -> String {
    match &compiled.form {
        Form::Table(_) => "TABLE.collapse(&parameters)".into(),
        Form::Program(program) => {
            format!("v4::prepared{}(&parameters, FACTS)", formula::named(compiled.name(), program))
        }
    }
}

fn default(compiled: &Compiled) -> String {
    let functions = unchecked(compiled);
    let (name, defaults) =
        (compiled.name(), data::list(compiled.parameters().iter().map(|parameter| parameter.default)));
    format!(
        "    impl ::core::default::Default for {name} {{
        fn default() -> Self {{
            let parameters = [{defaults}];
            Self {{ parameters, functions: {functions} }}
        }}
    }}

"
    )
}

/// A type with the right outline for a basis that has errors, so that its uses add none of their own.
pub(crate) fn stub(basis: &ast::Basis, core: &str) -> String {
    let (name, visibility) = (&basis.name.text, prefix(&basis.visibility));
    let (mut parameters, mut count, mut space) = (Vec::new(), None, None);
    for statement in &basis.statements {
        match &statement.kind {
            StatementKind::Param { family, .. } => parameters.push(("", family.as_deref())),
            StatementKind::Broken { is_param: true, .. } => parameters.push(("", None)),
            StatementKind::Space(generators) => space = Some(generators.len()),
            StatementKind::Solve { names, .. } => count = Some(names.len()),
            StatementKind::Define(definitions) => count = Some(definitions.len()),
            StatementKind::Integrate(times) => {
                count = count
                    .or(space.take())
                    .zip(times.to_string().parse::<u8>().ok())
                    .map(|(count, times)| count + usize::from(times))
            }
            _ => {}
        }
    }
    let (generics, count) =
        count.or(space).map_or(("<const N: usize>", "N".into()), |count| ("", count.to_string()));
    let arguments: String = names::arguments(parameters.iter().copied())
        .iter()
        .map(|argument| format!("_: {}, ", argument.rust_type("f64")))
        .collect();
    let parameters = parameters.len();
    format!(
        "#[allow(warnings)] #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)] {visibility}struct {name};
        #[allow(warnings)] impl {name} {{
            pub const CERTIFICATE: {core}::Certificate = {core}::__v1::certificate(&[], [0.0; 3], \"\");
            pub const FUNCTION_NAMES: [&'static str; 0] = [];
            pub const PARAMETERS: &'static [{core}::Parameter] = &[];
            pub const DEFAULT: Self = Self;
            pub fn new({arguments}) -> ::core::result::Result<Self, {core}::Error> {{ ::core::unreachable!() }}
            pub const fn parameters(&self) -> [f64; {parameters}] {{ [0.0; {parameters}] }}
        }}
        impl{generics} {core}::Basis<{count}> for {name} {{}}
        impl ::core::convert::AsRef<{core}::Functions> for {name} {{ fn as_ref(&self) -> &{core}::Functions {{ ::core::unreachable!() }} }}\n"
    )
}
