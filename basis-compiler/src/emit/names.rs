//! Names from a spec as Rust identifiers.

use basis_core::Parameter;

#[rustfmt::skip]
const KEYWORDS: [&str; 52] = [
    "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "crate", "do", "dyn", "else",
    "enum", "extern", "false", "final", "fn", "for", "gen", "if", "impl", "in", "let", "loop", "macro", "match", "mod",
    "move", "mut", "override", "priv", "pub", "ref", "return", "self", "static", "struct", "super", "trait", "true",
    "try", "type", "typeof", "unsafe", "unsized", "use", "virtual", "where", "while", "yield", "parameters",
];

/// The names of `new`'s arguments: the parameters' own, wherever Rust and its lints allow them.
pub(super) fn argument_names(parameters: &[Parameter]) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for (index, parameter) in parameters.iter().enumerate() {
        let mut name = parameter.name.to_lowercase();
        if !name.is_ascii()
            || name.starts_with('_')
            || name.contains("__")
            || KEYWORDS.contains(&name.as_str())
        {
            name = format!("parameter{index}");
        }
        while names.contains(&name) {
            name = format!("{name}x");
        }
        names.push(name);
    }
    names
}
