//! The code of a generated type whose form is a program.

use basis_core::__v4::Outline;

use super::data::{self, list};
use crate::compiled::program::Program;
use crate::emit::listing::{self, Dialect};

const PLAIN: Dialect = Dialect {
    number: |number| number,
    call: |name, arguments| format!("math::{name}({arguments})"),
    choice: |condition, yes, no| format!("if {condition} {{ {yes} }} else {{ {no} }}"),
    operator: None,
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
    let body = |listing: listing::Listing, open: &str, close: &str| {
        listing.lines(INDENT, listing.enclosed(open, close))
    };
    let prepare = body(listing::constants(program, &PLAIN), "v4::constants(&[", "])");
    let branches = body(listing::conditions(program, &PLAIN), "v4::bits(&[", "])");
    let [values, first, second] = [(0, &GENERIC), (1, &PLAIN), (2, &PLAIN)]
        .map(|(order, dialect)| body(listing::order(program, order, dialect), "[", "]"));
    let fixed = match program.parameters.is_empty() {
        true => format!("    const FUNCTIONS: &rt::Functions = &v4::fixed{}(FACTS);\n", named(name, program)),
        false => String::new(),
    };
    format!(
        "    const FACTS: v4::Facts = {facts};
{fixed}
    struct {name}Formulas;

    #[allow(unused_imports)]
    use v4::math;

    // `p` holds the parameters, and `c` what `prepare` has worked out from them.
    #[allow(unused_variables, clippy::all, clippy::pedantic)]
    impl v4::Formula<{count}> for {name}Formulas {{
        const OUTLINE: v4::Outline = v4::Outline {{
            shape: {shape},
            reach: [{reach}],
            zeros: {zeros:?}, ones: {ones:?}, has_breaks: {has_breaks}, error: {error}, fingerprint: {fingerprint:#x},
        }};

        #[inline(always)]
        fn prepare(p: &[f64]) -> v4::Constants {{
{prepare}        }}

        #[inline(always)]
        fn values<T: v4::Number>(c: &v4::Constants, t: T) -> [T; {count}] {{
            let n = T::from;
{values}        }}

        #[inline(always)]
        fn first(c: &v4::Constants, t: f64) -> [f64; {count}] {{
{first}        }}

        #[inline(always)]
        fn second(c: &v4::Constants, t: f64) -> [f64; {count}] {{
{second}        }}

        fn branches(c: &v4::Constants, t: f64) -> u64 {{
{branches}        }}
    }}
"
    )
}
