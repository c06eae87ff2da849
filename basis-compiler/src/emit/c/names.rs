//! A basis's name as that of a C type. It starts with a capital, so it is no keyword, but it may be a macro.

const STANDARD_NAMES: [&str; 9] =
    ["BUFSIZ", "DECIMAL_DIG", "EOF", "FILE", "HUGE", "I", "INFINITY", "NAN", "NULL"];
const STANDARD_PREFIXES: [&str; 8] = ["BASIS1_", "DBL_", "FLT_", "FP_", "HUGE_", "LDBL_", "M_", "MATH_"];

/// The name itself, or with `_` after it if a standard header has taken it.
pub(super) fn type_name(name: &str) -> String {
    let is_taken =
        STANDARD_NAMES.contains(&name) || STANDARD_PREFIXES.iter().any(|prefix| name.starts_with(prefix));
    if is_taken { format!("{name}_") } else { name.into() }
}
