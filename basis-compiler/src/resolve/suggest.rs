//! What a colleague would say about an unknown name.

use super::expression::{Binding, Resolver};
use crate::diagnostic::{Code, Diagnostic, Place, nearest};
use crate::special;

pub(super) fn unknown(resolver: &Resolver, name: &str, place: Place, called: bool) -> Diagnostic {
    let declared = resolver.locals.iter().map(|(name, binding)| (name, binding));
    let declared = declared.chain(resolver.globals.iter().map(|(name, (binding, _))| (name, binding)));
    let (values, functions): (Vec<_>, Vec<_>) =
        declared.partition(|(_, binding)| matches!(binding, Binding::Value(_)));
    let values: Vec<&str> = values.iter().map(|(name, _)| name.as_str()).chain(["t", "pi", "e"]).collect();
    let functions: Vec<&str> = functions
        .iter()
        .map(|(name, _)| name.as_str())
        .chain(special::names().map(|name| name as &str))
        .chain(["integral"])
        .collect();
    let candidates = if called { &functions } else { &values };

    let product = values
        .iter()
        .find_map(|first| Some((first, name.strip_prefix(first).filter(|rest| candidates.contains(rest))?)));
    let help = match (name.to_lowercase().as_str(), product) {
        ("log", _) if called => {
            "write `ln` for the natural logarithm, or `ln(x) / ln(10)` for the decimal one".into()
        }
        ("pow", _) if called => "write a power as `x^y`".into(),
        ("abs" | "min" | "max" | "floor" | "sign", _) if called => {
            "basis functions must be smooth, so there is no such function".into()
        }
        _ if called && let Some(ours) = special::respell(name) => format!("did you mean `{ours}`?"),
        (_, Some((first, second))) => format!("a product needs its `*`: `{first} * {second}`"),
        _ => match nearest(name, candidates.iter().copied()) {
            Some(near) => format!("did you mean `{near}`?"),
            None if called => format!("declare it first, with `let {name}(x) = …;`"),
            None => format!("declare it first, with `let {name} = …;` or `param`; the variable is `t`"),
        },
    };
    Diagnostic::new(
        Code::Unknown,
        place,
        format!("unknown {} `{name}`", if called { "function" } else { "name" }),
    )
    .help(help)
}
