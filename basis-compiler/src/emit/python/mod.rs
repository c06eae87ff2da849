//! One typed Python module that needs NumPy alone.

mod formula;

use std::fmt::Write;

use super::portable;
use super::text::{GENERATED, filled, number};
use crate::compiled::{Compiled, Form};

const ASSUMPTIONS: &str = "\
The certificates hold if a float is IEEE 754's binary64, with rounding to nearest, and if the elementary
functions are within one unit in the last place, or three for sinh, cosh and tanh. A table calls only `math.log`.";

/// Keywords, and the names that a class or an argument would hide from the module's own code.
const TAKEN: &str = "\
False None True and as assert async await break class continue def del elif else except finally for from global if import
in is lambda nonlocal not or pass raise return try while with yield
Any ArithmeticError ArrayLike ClassVar Fraction NDArray OverflowError TypedDict ValueError self";

/// The module for these bases.
#[must_use]
pub fn module(bases: &[Compiled]) -> String {
    let mut out = format!("# {GENERATED}\n# ruff: noqa: E501, E741, E742, RUF012\n");
    out += &docstring("", &format!("Basis functions, for Python 3.9 or later with NumPy.\n\n{ASSUMPTIONS}"));
    out += &format!("\n{}", run_time(bases));
    let names = identifiers(bases.iter().map(Compiled::name));
    bases.iter().zip(&names).for_each(|(basis, name)| class(&mut out, name, basis));
    out
}

/// What the classes of these bases share.
fn run_time(bases: &[Compiled]) -> String {
    let (tables, formulas) =
        (portable::with_kernel_constants(include_str!("runtime.py")), include_str!("formulas.py"));
    match bases.iter().filter(|basis| matches!(basis.form, Form::Program(_))).count() {
        0 => tables,
        count if count == bases.len() => formulas.into(),
        // The two have the same imports, but for one name.
        _ => {
            tables.replacen("import ClassVar", "import Any, ClassVar", 1)
                + &formulas[formulas.find("\n\nclass ").unwrap_or(0)..]
        }
    }
}

/// The names themselves, with `_` after any that Python or the module has taken.
fn identifiers<'n>(names: impl Iterator<Item = &'n str> + Clone) -> Vec<String> {
    let identifier = |own: &str| {
        let mut name = own.to_owned();
        let is_taken = |name: &str| TAKEN.split_whitespace().any(|word| word == name);
        if is_taken(own) {
            name.push('_');
            while names.clone().any(|other| other == name) {
                name.push('_');
            }
        }
        name
    };
    names.clone().map(identifier).collect()
}

fn docstring(indent: &str, text: &str) -> String {
    let inert = portable::printable(text).replace('\\', "\\\\").replace('"', "\\\"");
    let lines: Vec<String> = inert.lines().map(|line| format!("{indent}{line}").trim_end().into()).collect();
    format!("{indent}\"\"\"{}\n{indent}\"\"\"\n", lines.join("\n").trim_start())
}

fn tuple<'n>(names: impl Iterator<Item = &'n str>) -> String {
    format!("({})", names.map(|name| format!("\"{name}\", ")).collect::<String>().trim_end())
}

fn class(out: &mut String, name: &str, compiled: &Compiled) {
    let declared = compiled.parameters().iter().map(|parameter| &*parameter.name);
    let arguments = identifiers(declared.clone());
    let typed = arguments.iter().zip(compiled.parameters());
    let signature: String =
        typed.map(|(name, parameter)| format!(", {name}: float = {}", number(parameter.default))).collect();
    let init_docs = match portable::parameter_docs(compiled, |index| arguments[index].clone()) {
        list if list.is_empty() => String::new(),
        list => docstring(
            "        ",
            &format!("Raises ValueError if a parameter is NaN or outside its range.\n\n{list}"),
        ),
    };
    let (parent, members) = match &compiled.form {
        Form::Program(program) => ("_Formulas", formula::members(program)),
        Form::Table(table) => {
            let json = table.with_numbers(portable::json).to_string();
            // No string in it has a comma, so a line may end after any.
            let lines = filled(0, "", json.split_inclusive(',').map(String::from));
            ("_Basis", format!("    _TABLE = _load(\"\"\"\n{lines}\"\"\")\n"))
        }
    };
    _ = write!(
        out,
        "

class {name}({parent}):
{}
    FUNCTION_NAMES = {}
    PARAMETER_NAMES = {}

    def __init__(self{signature}) -> None:
{init_docs}        self._prepare({})

{members}",
        docstring("    ", &portable::description(compiled)),
        tuple(compiled.function_names().iter().map(String::as_str)),
        tuple(declared),
        arguments.join(", ")
    );
}
