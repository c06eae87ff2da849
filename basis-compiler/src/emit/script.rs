//! A program as JavaScript, for the page.

use super::listing::{self, Dialect, Listing};
use crate::compiled::program::Program;

const SCRIPT: Dialect = Dialect {
    number: |number| number,
    call: |name, arguments| match name {
        "raise" => format!("Math.max({arguments}, 0)"),
        "ln" => format!("Math.log({arguments})"),
        _ => format!("Math.{name}({arguments})"),
    },
    choice: |condition, yes, no| format!("{condition} ? {yes} : {no}"),
    operator: None,
    element: listing::from_zero,
    binding: |name, value| format!("const {name} = {value};"),
};

/// An array of functions: one for the constants, and one for each order. It holds no text of the user's but plain names.
pub(super) fn functions(program: &Program) -> String {
    let function = |arguments: &str, listing: Listing| {
        format!("  ({arguments}) => {{\n{}  }},\n", listing.lines("    ", listing.enclosed("return [", "];")))
    };
    let orders: String =
        (0..3).map(|order| function("c, t", listing::order(program, order, &SCRIPT))).collect();
    format!("[\n{}{orders}]", function("p", listing::constants(program, &SCRIPT)))
}
