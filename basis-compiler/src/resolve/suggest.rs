//! The error for an unknown name, with a guess at what was meant.

use super::expression::{Binding, Resolver};
use super::tuning::suggest::LONG_NAME;
use crate::common::diagnostic::{Code, Diagnostic, Location, nearest};
use crate::special;

pub(super) fn unknown(resolver: &Resolver, name: &str, location: Location, called: bool) -> Diagnostic {
    let declared = resolver.locals.iter().map(|(name, binding)| (name, binding));
    let declared = declared.chain(resolver.globals.iter().map(|(name, (binding, _))| (name, binding)));
    // Expansions of templates, such as `w<3, 1>`, are not names that a user can write.
    let declared = declared.filter(|(name, _)| !name.contains('<'));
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
        ("floor" | "ceil" | "sign" | "heaviside", _) if called => "write the pieces out with `if`".into(),
        ("factorial", _) if called => "write the factorial of n as `gamma(n + 1)`".into(),
        ("binom" | "choose" | "comb" | "nchoosek", _) if called => "write `binomial(n, k)`".into(),
        ("sum" | "product", _) if called => format!("write `{}(x for i in 1..=n)`", name.to_lowercase()),
        _ if called && let Some(ours) = special::respell(name) => format!("did you mean `{ours}`?"),
        (_, Some((first, second))) => format!("a product needs its `*`: `{first} * {second}`"),
        _ => match nearest(name, candidates.iter().copied().filter(|known| may_be_meant(name, known))) {
            Some(near) => format!("did you mean `{near}`?"),
            None if called => format!("declare it first, with `let {name}(x) = …;`"),
            None => format!("declare it first, with `let {name} = …;` or `param`; the variable is `t`"),
        },
    };
    Diagnostic::new(
        Code::Unknown,
        location,
        format!("unknown {} `{name}`", if called { "function" } else { "name" }),
    )
    .help(help)
}

/// Whether `name` looks like a slip for `known`. Special functions come in families whose names differ in their
/// last letter or in a digit, such as `besselj` and `besselh`, and indexed names differ in their digits.
fn may_be_meant(name: &str, known: &str) -> bool {
    let stem = |name: &str| name.to_lowercase().replace(|c: char| c.is_ascii_digit(), "");
    let has_digits = |name: &str| name.contains(|c: char| c.is_ascii_digit());
    if has_digits(name) && has_digits(known) && stem(name) == stem(known) {
        return name.eq_ignore_ascii_case(known);
    } else if special::find(known).is_none() {
        return true;
    }
    // For a built-in function, that is letters in the wrong order, or one doubled or dropped inside a long name.
    let letters = |name: &str| name.to_lowercase().chars().collect::<std::collections::BTreeSet<char>>();
    let is_long_with_same_ends = known.len() >= LONG_NAME
        && name.chars().last() == known.chars().last()
        && name.chars().next() == known.chars().next();
    letters(name) == letters(known) || is_long_with_same_ends && strsim::osa_distance(name, known) == 1
}
