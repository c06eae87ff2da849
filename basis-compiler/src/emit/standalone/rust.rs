//! Rust that needs neither `basis-core` nor `alloc`. A formula may need `libm`.

use std::fmt::Write;
use std::ops::Bound;

use basis_runtime::__compiler::allowed;
use basis_runtime::Parameter;

use super::{Body, Standalone};
use crate::compiled::plain::PlainTable;
use crate::compiled::program::Program;
use crate::compiled::steps::{Precision, singles_in};
use crate::emit::listing::{self, Dialect};
use crate::emit::rust::{docs, formula, lints_of_type, names, prefix};
use crate::emit::text::{filled, number_in};

const DOUBLE: Dialect = Dialect { call: |name, arguments| call(name, "", arguments), ..formula::PLAIN };
const SINGLE: Dialect = Dialect { call: |name, arguments| call(name, "f", arguments), ..formula::PLAIN };

fn call(name: &str, suffix: &str, arguments: &str) -> String {
    match name {
        "raise" => format!("raise({arguments})"),
        "ln" => format!("::libm::log{suffix}({arguments})"),
        _ => format!("::libm::{name}{suffix}({arguments})"),
    }
}

struct Printer<'a> {
    basis: &'a Standalone<'a>,
    real: &'static str,
    count: usize,
}

/// The type and its methods.
pub(crate) fn item(basis: &Standalone) -> String {
    let (compiled, name) = (basis.compiled, basis.compiled.name());
    let real = if basis.precision == Precision::Single { "f32" } else { "f64" };
    let count = compiled.function_names().len();
    let printer = Printer { basis, real, count };
    let (domain, derivative, items) = match &basis.body {
        Body::Table(table) => (table.shape.domain, printer.of_table(table), printer.rows(table)),
        Body::Program(program) => {
            (program.outline.reach[0], printer.of_program(program), printer.formulas(program))
        }
    };
    let (derives, fields, new, default) = match &basis.body {
        Body::Program(program) if !program.parameters.is_empty() => {
            let fields = format!(" {{\n    c: [{real}; {}],\n}}", program.constants().len());
            ("", fields, printer.constructor(program), printer.default(program))
        }
        _ => {
            let new =
                "        /// The basis.\n        pub const fn new() -> Self {\n            Self\n        }\n";
            ("Default, ", ";".into(), new.into(), String::new())
        }
    };
    let (docs, lints, visibility) =
        (docs::of_type(compiled, &basis.accuracy()), lints_of_type(name), prefix(&compiled.visibility));
    let domain = printer.list(domain);
    format!(
        "{docs}{lints}#[derive(Clone, Copy, Debug, {derives}PartialEq)]
#[non_exhaustive]
{visibility}struct {name}{fields}

#[rustfmt::skip]
#[allow(clippy::all, clippy::pedantic)]
const _: () = {{
    impl {name} {{
        /// The ends of the domain.
        pub const DOMAIN: [{real}; 2] = [{domain}];

{new}
        /// The functions at `t`, which is clamped to the domain. NaN gives NaN.
        pub fn eval(&self, t: {real}) -> [{real}; {count}] {{
            self.derivative(0, t)
        }}

        /// The derivatives of order 0, 1 or 2 at `t`. A higher order gives NaN.
        pub fn derivative(&self, order: usize, t: {real}) -> [{real}; {count}] {{
            if t.is_nan() || order > 2 {{
                return [{real}::NAN; {count}];
            }}
{derivative}        }}
    }}

{default}{items}
    // None of it counts as dead code.
    let _ = ({name}::DOMAIN, {name}::new, {name}::eval);
}};
"
    )
}

impl Printer<'_> {
    fn number(&self, value: f64) -> String {
        number_in(self.basis.precision, value)
    }

    fn list(&self, values: impl IntoIterator<Item = f64>) -> String {
        values.into_iter().map(|value| self.number(value)).collect::<Vec<_>>().join(", ")
    }

    fn of_table(&self, table: &PlainTable) -> String {
        let Self { real, count, .. } = *self;
        let [values, first, second] = [0, 1, 2].map(|order| table.powers(order));
        let raise = if table.shape.nonnegative {
            "\n                if order == 0 && even[i] < 0.0 { even[i] = 0.0; }"
        } else {
            ""
        };
        format!(
            "            let (rows, powers): (&[[{real}; {count}]], usize) = [(&VALUES[..], {values}), (&FIRST[..], {first}), (&SECOND[..], {second})][order];
            if t <= Self::DOMAIN[0] || t >= Self::DOMAIN[1] {{
                return rows[usize::from(t > Self::DOMAIN[0])];
            }}
            let piece = PIECES[1..].partition_point(|piece| piece[0] <= t);
            let x = (t - PIECES[piece][1]) * PIECES[piece][2];
            let (mut even, mut odd) = ([0.0; {count}], [0.0; {count}]);
            for pair in rows[2 + piece * powers..][..powers].chunks_exact(2).rev() {{
                for i in 0..{count} {{
                    even[i] = even[i] * (x * x) + pair[0][i];
                    odd[i] = odd[i] * (x * x) + pair[1][i];
                }}
            }}
            for i in 0..{count} {{
                even[i] += odd[i] * x;{raise}
            }}
            even
"
        )
    }

    fn rows(&self, table: &PlainTable) -> String {
        let array = |title: &str, width: usize, numbers: &[f64]| {
            let rows = filled(
                2,
                ", ",
                numbers.chunks(width).map(|row| format!("[{}]", self.list(row.iter().copied()))),
            );
            format!(
                "    static {title}: [[{}; {width}]; {}] = [\n{rows}    ];\n",
                self.real,
                numbers.len() / width
            )
        };
        let pieces: Vec<f64> =
            table.pieces.iter().flat_map(|piece| [piece.from, piece.centre, piece.scale]).collect();
        let mut out =
            "    // Where each piece starts, its centre and its scale. On it, x = (t - centre) * scale.\n"
                .to_owned();
        out += &array("PIECES", 3, &pieces);
        out +=
            "    // The functions at the two ends, and then for each piece the coefficients of x⁰, x¹, ….\n";
        out.extend(
            ["VALUES", "FIRST", "SECOND"]
                .iter()
                .zip(&table.orders)
                .map(|(title, rows)| array(title, self.count, rows)),
        );
        out
    }

    /// The least and the greatest number in a parameter's range, and those that are accepted. A closed end may be rounded.
    fn range(&self, parameter: &Parameter) -> [[f64; 2]; 2] {
        if self.basis.precision == Precision::Double {
            return [allowed(parameter); 2];
        }
        let inside = singles_in(allowed(parameter));
        let accepted = |end: usize| match [parameter.low, parameter.high][end] {
            Bound::Included(value) => f64::from(value as f32),
            _ => inside[end],
        };
        [inside, [0, 1].map(accepted)]
    }

    fn constructor(&self, program: &Program) -> String {
        let (arguments, names) = names::signature(self.basis.compiled, self.real);
        let mut out = docs::of_constructor(self.basis.compiled, &names);
        _ = writeln!(out, "        pub fn new({arguments}) -> ::core::result::Result<Self, &'static str> {{");
        let mut values = Vec::new();
        for (parameter, name) in program.parameters.iter().zip(&names) {
            let [inside, accepted] = self.range(parameter);
            let ([low, high], message) = (
                accepted.map(|end| self.number(end)),
                format!("{} is outside its range, {parameter}", parameter.name),
            );
            _ = writeln!(
                out,
                "            if !({low} <= {name} && {name} <= {high}) {{\n                return ::core::result::Result::Err({message:?});\n            }}"
            );
            values.push(if inside == accepted {
                name.clone()
            } else {
                format!("{name}.clamp({})", self.list(inside))
            });
        }
        out + &format!(
            "            ::core::result::Result::Ok(Self::prepare([{}]))\n        }}\n",
            values.join(", ")
        )
    }

    fn default(&self, program: &Program) -> String {
        let (name, real, constants) =
            (self.basis.compiled.name(), self.real, listing::constants(program, self.dialect()));
        let inside = |parameter: &Parameter| {
            let [[low, high], _] = self.range(parameter);
            parameter.default.max(low).min(high)
        };
        format!(
            "    impl ::core::default::Default for {name} {{
        fn default() -> Self {{
            Self::prepare([{}])
        }}
    }}

    impl {name} {{
        // `p` holds the parameters, and `c` what is worked out from them.
        fn prepare({}: [{real}; {}]) -> Self {{
{}        }}
    }}

",
            self.list(program.parameters.iter().map(inside)),
            constants.argument("p"),
            program.parameters.len(),
            constants.lines("            ", constants.enclosed("Self { c: [", "] }"))
        )
    }

    fn dialect(&self) -> &'static Dialect {
        if self.basis.precision == Precision::Single { &SINGLE } else { &DOUBLE }
    }

    fn of_program(&self, program: &Program) -> String {
        let c = if program.parameters.is_empty() { "[]" } else { "self.c" };
        let mut out = String::from("            match order {\n");
        for (side, test) in ["t <= Self::DOMAIN[0]", "t >= Self::DOMAIN[1]"].into_iter().enumerate() {
            let exact: String = program
                .exact_values(side)
                .map(|(index, value)| format!("row[{index}] = {value}.0; "))
                .collect();
            if !exact.is_empty() {
                _ = writeln!(
                    out,
                    "                0 if {test} => {{ let mut row = values(&{c}, Self::DOMAIN[{side}]); {exact}row }}"
                );
            }
        }
        for (order, (pattern, title)) in
            [("0", "values"), ("1", "first"), ("_", "second")].into_iter().enumerate()
        {
            _ = writeln!(
                out,
                "                {pattern} => {title}(&{c}, t.clamp({})),",
                self.list(program.outline.reach[order])
            );
        }
        out + "            }\n"
    }

    fn formulas(&self, program: &Program) -> String {
        let (real, count, constants) = (self.real, self.count, program.constants().len());
        let listings = [0, 1, 2].map(|order| listing::order(program, order, self.dialect()));
        let mut functions = Vec::new();
        for (title, listing) in ["values", "first", "second"].iter().zip(&listings) {
            let (c, t, body) = (
                listing.argument("c"),
                listing.argument("t"),
                listing.lines("        ", listing.enclosed("[", "]")),
            );
            functions.push(format!("    fn {title}({c}: &[{real}; {constants}], {t}: {real}) -> [{real}; {count}] {{\n{body}    }}\n"));
        }
        if listings
            .iter()
            .chain([&listing::constants(program, self.dialect())])
            .any(|listing| listing.mentions("raise"))
        {
            functions.push(format!("    // It undoes a rounding below zero.\n    fn raise(x: {real}) -> {real} {{\n        if x < 0.0 {{ 0.0 }} else {{ x }}\n    }}\n"));
        }
        functions.join("\n")
    }
}
