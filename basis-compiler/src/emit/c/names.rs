//! A basis's name as that of a C type. It starts with a capital, so it is no keyword, but it may be a macro.

use crate::compiled::Compiled;

const STANDARD_NAMES: [&str; 9] =
    ["BUFSIZ", "DECIMAL_DIG", "EOF", "FILE", "HUGE", "I", "INFINITY", "NAN", "NULL"];
const STANDARD_PREFIXES: [&str; 9] =
    ["BASIS1_", "BASIS4_", "DBL_", "FLT_", "FP_", "HUGE_", "LDBL_", "M_", "MATH_"];

/// What a header adds to the name of a basis for its other names.
const SUFFIXES: [&str; 4] = ["_COUNT", "_init", "_eval", "_domain"];

/// The name itself, or with `_` after it if a standard header or another of `bases` has taken it.
pub(super) fn type_name(name: &str, bases: &[Compiled]) -> String {
    let is_basis = |name: &str| bases.iter().any(|basis| basis.name() == name);
    let is_taken = STANDARD_NAMES.contains(&name)
        || STANDARD_PREFIXES.iter().any(|prefix| name.starts_with(prefix))
        || SUFFIXES.iter().any(|suffix| name.strip_suffix(suffix).is_some_and(is_basis));
    let mut free = (1..).map(|count| format!("{name}{}", "_".repeat(count))).filter(|other| !is_basis(other));
    free.next().filter(|_| is_taken).unwrap_or_else(|| name.into())
}
