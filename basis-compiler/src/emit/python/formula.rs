//! The Python of a basis whose form is a program.

use basis_runtime::__compiler::allowed;

use crate::compiled::program::Program;
use crate::emit::listing::{self, Dialect, Listing};
use crate::emit::text::list;

const PYTHON: Dialect = Dialect {
    number: |number| number,
    call: |name, arguments| match name {
        "raise" => format!("_call(\"maximum\", {arguments}, 0.0)"),
        "ln" => format!("_call(\"log\", {arguments})"),
        "pow" => format!("_call(\"power\", {arguments})"),
        _ if let Some(inverted) = name.strip_prefix('a') => format!("_call(\"arc{inverted}\", {arguments})"),
        _ => format!("_call(\"{name}\", {arguments})"),
    },
    choice: |condition, yes, no| format!("_where({condition}, {yes}, {no})"),
    operator: None,
    element: listing::from_zero,
    binding: |name, value| format!("{name} = {value}"),
};

/// What its class has beside the constructor.
pub(super) fn members(program: &Program) -> String {
    let method = |name: &str, arguments: &str, listing: Listing| {
        let body = listing.lines("        ", listing.enclosed("return [", "]"));
        format!("\n    @staticmethod\n    def _{name}({arguments}) -> list[Any]:\n{body}")
    };
    let range =
        |parameter: &basis_runtime::Parameter| format!("({}, \"{parameter}\")", list(allowed(parameter)));
    let ranges: Vec<String> = program.parameters.iter().map(range).collect();
    let reach = program.outline.reach.map(|ends| format!("({})", list(ends)));
    let ends = [0, 1].map(|side| {
        let entries: Vec<String> =
            program.exact_values(side).map(|(index, value)| format!("{index}: {value}")).collect();
        format!("{{{}}}", entries.join(", "))
    });
    let lists = [("RANGES", &ranges[..]), ("REACH", &reach), ("ENDS", &ends)];
    let mut out: String =
        lists.iter().map(|(name, items)| format!("    _{name} = [{}]\n", items.join(", "))).collect();
    out += &method("constants", "p: Any", listing::constants(program, &PYTHON));
    for (order, name) in ["values", "first", "second"].into_iter().enumerate() {
        out += &method(name, "c: Any, t: Any", listing::order(program, order, &PYTHON));
    }
    out
}
