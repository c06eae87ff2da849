//! The C of a basis whose form is a program.

use basis_runtime::__compiler::allowed;

use super::Parts;
use crate::compiled::program::Program;
use crate::emit::listing::{self, Dialect, Listing};
use crate::emit::text::{list, number};

const PLAIN: Dialect = Dialect {
    number: |number| number,
    call: |name, arguments| match name {
        "ln" => format!("log({arguments})"),
        "raise" => format!("basis4_raise({arguments})"),
        _ => format!("{name}({arguments})"),
    },
    choice: |condition, yes, no| format!("{condition} ? {yes} : {no}"),
    operator: None,
    element: listing::from_zero,
    binding: |name, value| format!("const double {name} = {value};"),
};

const SERIES: Dialect = Dialect {
    number: |number| format!("basis4_number({number})"),
    call: |name, arguments| format!("basis4_of_{name}({arguments})"),
    operator: Some(|sign, a, b| {
        if sign == ">=" { format!("{a}.c[0] >= {b}.c[0]") } else { format!("basis4_do({a}, '{sign}', {b})") }
    }),
    binding: |name, value| format!("const basis4_jet {name} = {value};"),
    ..PLAIN
};

fn body(listing: &Listing, target: &str) -> String {
    listing.lines(
        "    ",
        listing.results.iter().enumerate().map(|(index, result)| format!("{target}[{index}] = {result};")),
    )
}

pub(super) fn parts(own: &str, program: &Program) -> Parts {
    let (outline, count) = (&program.outline, program.outputs[0].len());
    let function = |title: &str, kind: &str, listing: Listing| {
        let body = body(&listing, "values");
        format!(
            "static inline void {own}_{title}(const double *c, {kind} t, {kind} *values) {{\n    (void)c, (void)t;\n{body}}}\n\n"
        )
    };
    let titles = ["values", "first", "second"];
    let mut data: String = (0..3)
        .map(|order| function(titles[order], "double", listing::order(program, order, &PLAIN)))
        .collect();
    data += &function("series", "basis4_jet", listing::order(program, 0, &SERIES));

    let [start, end] = outline.shape.domain.map(number);
    let mut init = format!(
        "    const double *p = parameters;\n    (void)p;\n    b->shape.count = {count}, b->shape.domain[0] = {start}, b->shape.domain[1] = {end};\n"
    );
    for (index, [low, high]) in
        program.parameters.iter().map(|parameter| allowed(parameter).map(number)).enumerate()
    {
        init += &format!("    if (!({low} <= p[{index}] && p[{index}] <= {high})) return 1;\n");
    }
    if program.constants().is_empty() {
        // C has no empty arrays, and GCC warns of one that is passed on unset.
        init += "    b->c[0] = 0;\n";
    }
    init += &body(&listing::constants(program, &PLAIN), "b->c");

    let clamped = |order: usize| format!("basis4_clamp(t, {})", list(outline.reach[order]));
    let mut eval = format!(
        "    if (t != t || order < 0 || order > 2) basis4_higher({own}_series, b->c, b->shape.domain, {count}, order, {}, values);\n",
        clamped(2)
    );
    eval.extend((0..3).map(|order| {
        format!("    else if (order == {order}) {own}_{}(b->c, {}, values);\n", titles[order], clamped(order))
    }));
    // Adding zero turns −0 into 0 at the ends, as in Rust.
    eval.extend((0..3).map(|order| {
        let [low, high] = outline.reach[order].map(number);
        format!(
            "    if (order == {order} && (t <= {low} || t >= {high})) for (int i = 0; i < {count}; i++) values[i] += 0.0;\n"
        )
    }));
    for (side, test) in [format!("t <= {start}"), format!("t >= {end}")].iter().enumerate() {
        let exact: Vec<String> =
            program.exact_values(side).map(|(index, value)| format!("values[{index}] = {value}")).collect();
        eval.extend(
            (!exact.is_empty()).then(|| format!("    if (order == 0 && {test}) {};\n", exact.join(", "))),
        );
    }
    let fields = format!("    double c[{}];\n", program.constants().len().max(1));
    Parts { data, fields, init: init + "    return 0;\n", eval }
}
