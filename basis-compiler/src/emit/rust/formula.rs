//! The code of a generated type whose form is a program.

use basis_runtime::__v4::Outline;

use super::data::{self, list};
use crate::compiled::program::Program;
use crate::emit::listing::{self, Dialect, Listing};

pub(in crate::emit) const PLAIN: Dialect = Dialect {
    number: |number| number,
    call: |name, arguments| format!("math::{name}({arguments})"),
    choice: |condition, yes, no| format!("if {condition} {{ {yes} }} else {{ {no} }}"),
    operator: None,
    element: listing::from_zero,
    binding: |name, value| format!("let {name} = {value};"),
};

const GENERIC: Dialect = Dialect { number: |number| format!("n({number})"), ..PLAIN };

/// The arguments that the run time's functions take to name the formulas.
pub(super) fn named(name: &str, program: &Program) -> String {
    format!("::<{name}Formulas, {}>", program.outputs[0].len())
}

/// The methods of `Basis` that inline the formulas.
pub(super) fn methods(name: &str, program: &Program) -> String {
    let (count, named) = (program.outputs[0].len(), named(name, program));
    format!(
        "
        #[inline]
        fn eval(&self, t: f64) -> [f64; {count}] {{
            v4::derivative{named}(rt::Basis::functions(self), 0, t)
        }}

        #[inline]
        fn derivative(&self, order: usize, t: f64) -> [f64; {count}] {{
            v4::derivative{named}(rt::Basis::functions(self), order, t)
        }}
    "
    )
}

pub(super) fn items(name: &str, program: &Program) -> String {
    const INDENT: &str = "            ";
    let Outline { shape, reach, zeros, ones, has_breaks, error, fingerprint } = program.outline;
    let (count, reach) = (shape.count, reach.map(|ends| format!("[{}]", list(ends))).join(", "));
    let (shape, error, facts) = (data::shape(shape), data::number(error), data::facts(program.facts));
    let body =
        |listing: &Listing, open: &str, close: &str| listing.lines(INDENT, listing.enclosed(open, close));
    // What a function does not read gets `_` before its name.
    let (constants, conditions) = (listing::constants(program, &PLAIN), listing::conditions(program, &PLAIN));
    let orders = [(0, &GENERIC), (1, &PLAIN), (2, &PLAIN)]
        .map(|(order, dialect)| listing::order(program, order, dialect));
    let arguments = |listing: &Listing, kind: &str| {
        format!("{}: &v4::Constants, {}: {kind}", listing.argument("c"), listing.argument("t"))
    };
    let (p, prepare) = (constants.argument("p"), body(&constants, "v4::constants(&[", "])"));
    let (of_branches, branches) = (arguments(&conditions, "f64"), body(&conditions, "v4::bits(&[", "])"));
    let [values, first, second] = orders.each_ref().map(|listing| body(listing, "[", "]"));
    let [of_values, of_first, of_second] =
        [(0, "T"), (1, "f64"), (2, "f64")].map(|(order, kind)| arguments(&orders[order], kind));
    let n = orders[0].argument("n");
    let has_calls = orders.iter().chain([&constants, &conditions]).any(|listing| listing.mentions("math"));
    let math = if has_calls { "    use v4::math;\n\n" } else { "" };
    let fixed = match program.parameters.is_empty() {
        true => format!("    const FUNCTIONS: &rt::Functions = &v4::fixed{}(FACTS);\n", named(name, program)),
        false => String::new(),
    };
    format!(
        "    const FACTS: v4::Facts = {facts};
{fixed}
    struct {name}Formulas;

{math}    // `p` holds the parameters, and `c` what `prepare` has worked out from them.
    #[allow(clippy::all, clippy::pedantic)]
    impl v4::Formula<{count}> for {name}Formulas {{
        const OUTLINE: v4::Outline = v4::Outline {{
            shape: {shape},
            reach: [{reach}],
            zeros: {zeros:?}, ones: {ones:?}, has_breaks: {has_breaks}, error: {error}, fingerprint: {fingerprint:#x},
        }};

        #[inline(always)]
        fn prepare({p}: &[f64]) -> v4::Constants {{
{prepare}        }}

        #[inline(always)]
        fn values<T: v4::Number>({of_values}) -> [T; {count}] {{
            let {n} = T::from;
{values}        }}

        #[inline(always)]
        fn first({of_first}) -> [f64; {count}] {{
{first}        }}

        #[inline(always)]
        fn second({of_second}) -> [f64; {count}] {{
{second}        }}

        fn branches({of_branches}) -> u64 {{
{branches}        }}
    }}
"
    )
}
