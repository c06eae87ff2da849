//! Names from a spec as Rust identifiers.

use std::ops::Range;

use crate::compiled::Compiled;

#[rustfmt::skip]
const KEYWORDS: [&str; 52] = [
    "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "crate", "do", "dyn", "else",
    "enum", "extern", "false", "final", "fn", "for", "gen", "if", "impl", "in", "let", "loop", "macro", "match", "mod",
    "move", "mut", "override", "priv", "pub", "ref", "return", "self", "static", "struct", "super", "trait", "true",
    "try", "type", "typeof", "unsafe", "unsized", "use", "virtual", "where", "while", "yield", "parameters",
];

/// What `new` takes for one parameter, or for a run of them that differ only in their indices.
pub(super) struct Argument {
    pub name: String,
    /// Its parameters' positions.
    pub parameters: Range<usize>,
    pub is_array: bool,
}

impl Argument {
    pub(super) fn rust_type(&self, real: &str) -> String {
        if self.is_array { format!("[{real}; {}]", self.parameters.len()) } else { real.into() }
    }
}

/// The arguments for parameters with these names and families. They keep those, wherever Rust and its lints allow.
pub(super) fn arguments<'a>(
    parameters: impl IntoIterator<Item = (&'a str, Option<&'a str>)>,
) -> Vec<Argument> {
    let (mut arguments, mut last_family): (Vec<Argument>, _) = (Vec::new(), None);
    for (index, (own, family)) in parameters.into_iter().enumerate() {
        if let Some(last) = arguments.last_mut().filter(|_| family.is_some() && family == last_family) {
            last.parameters.end += 1;
            continue;
        }
        let mut name = family.unwrap_or(own).to_lowercase();
        if !name.is_ascii()
            || name.starts_with('_')
            || name.contains("__")
            || KEYWORDS.contains(&name.as_str())
        {
            name = format!("parameter{index}");
        }
        while arguments.iter().any(|argument| argument.name == name) {
            name = format!("{name}x");
        }
        arguments.push(Argument { name, parameters: index..index + 1, is_array: family.is_some() });
        last_family = family;
    }
    arguments
}

fn arguments_of(compiled: &Compiled) -> Vec<Argument> {
    let families = compiled.families.iter().map(Option::as_deref);
    arguments(compiled.parameters().iter().map(|parameter| &*parameter.name).zip(families))
}

/// The arguments of `new` with their types, and an expression for each parameter.
pub(in crate::emit) fn signature(compiled: &Compiled, real: &str) -> (String, Vec<String>) {
    let declared = arguments_of(compiled);
    let entries = |Argument { name, parameters, is_array }: &Argument| -> Vec<String> {
        (0..parameters.len())
            .map(|index| if *is_array { format!("{name}[{index}]") } else { name.clone() })
            .collect()
    };
    let typed: Vec<String> =
        declared.iter().map(|argument| format!("{}: {}", argument.name, argument.rust_type(real))).collect();
    (typed.join(", "), declared.iter().flat_map(entries).collect())
}

/// What stands between the brackets of a call of `new`, given the text of each parameter's value.
pub(super) fn call(compiled: &Compiled, value: impl Fn(usize) -> String) -> String {
    let argument = |argument: Argument| {
        let values = argument.parameters.map(&value).collect::<Vec<_>>().join(", ");
        if argument.is_array { format!("[{values}]") } else { values }
    };
    arguments_of(compiled).into_iter().map(argument).collect::<Vec<_>>().join(", ")
}
