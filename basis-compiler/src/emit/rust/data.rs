//! The numbers of a generated type.

use std::fmt::Write;
use std::ops::Bound;

use basis_runtime::__compiler::{coefficients, pieces};
use basis_runtime::__v1::{Axis, Piece, Shape};
use basis_runtime::__v4::Facts;
use basis_runtime::{Certificate, Claim, Parameter, Statement};

use crate::compiled::table::{Cell, Table};
pub(super) use crate::emit::text::{filled, list, number};

pub(super) fn certificate(certificate: &Certificate) -> String {
    let claims: String = certificate
        .claims
        .iter()
        .map(|(claim, grade)| format!("                (rt::Claim::{claim:?}, rt::Grade::{grade:?}),\n"))
        .collect();
    let (bounds, remarks) = (list(certificate.error_bounds), &certificate.remarks);
    let statement = |Statement { text, grade, .. }: &Statement| {
        format!("\n                rt::__v3::statement({text:?}, rt::Grade::{grade:?}),")
    };
    // The oldest format that will do is used, so that the code builds with as many releases as it can.
    let (format, statements) = match &certificate.statements[..] {
        [] if certificate.grade(Claim::TotallyPositive).is_none() => ("v1", String::new()),
        [] => ("rt::__v3", "            &[],\n".into()),
        // A statement has a destructor, so without `const` the list would be a temporary.
        all => (
            "rt::__v3",
            format!(
                "            const {{ &[{}\n            ] }},\n",
                all.iter().map(statement).collect::<String>()
            ),
        ),
    };
    format!(
        "{format}::certificate(\n            &[\n{claims}            ],\n{statements}            [{bounds}],\n            {remarks:?},\n        )"
    )
}

pub(super) fn parameters(parameters: &[Parameter]) -> String {
    let end = |end: Bound<f64>| match end {
        Bound::Included(value) => format!("::core::ops::Bound::Included({})", number(value)),
        Bound::Excluded(value) => format!("::core::ops::Bound::Excluded({})", number(value)),
        Bound::Unbounded => "::core::ops::Bound::Unbounded".into(),
    };
    let line = |p: &Parameter| {
        format!(
            "\n            v1::parameter({:?}, {}, {}, {}),",
            p.name,
            number(p.default),
            end(p.low),
            end(p.high)
        )
    };
    parameters.iter().map(line).chain(parameters.first().map(|_| "\n        ".into())).collect()
}

pub(super) fn facts(Facts { widening, is_polynomial }: Facts) -> String {
    format!("rt::__v4::Facts {{ widening: {}, is_polynomial: {is_polynomial} }}", number(widening))
}

pub(super) fn shape(Shape { count, domain, nonnegative, sum_to_one, may_share }: Shape) -> String {
    format!(
        "v1::Shape {{ count: {count}, domain: [{}], nonnegative: {nonnegative}, sum_to_one: {sum_to_one}, may_share: {may_share} }}",
        list(domain)
    )
}

/// The polynomials of a basis without parameters. Unlike a `static`, a `const` folds into calls from other crates.
pub(super) fn fixed(table: &Table) -> String {
    let (functions, count) = (table.collapse(&[]), table.shape.count);
    let mut out = String::from(
        "    // A row holds one number for each function: first their values at the two ends, then for each\n",
    );
    out += "    // piece the coefficients of x⁰, x¹, …, where x = (t - centre) * scale.\n";
    let (shape, mirrored) = (shape(table.shape), table.cells[0].mirrored);
    let (open, close) = match table.facts {
        Facts::USUAL => ("", String::new()),
        own => ("rt::__v4::with_facts(", format!(", {})", facts(own))),
    };
    _ = writeln!(out, "    const FUNCTIONS: &rt::Functions = &{open}v1::fixed({shape}, {mirrored}, &[");
    write_pieces(&mut out, 2, pieces(&functions));
    out += "    ], [\n";
    for (order, title) in ["Values", "First derivatives", "Second derivatives"].into_iter().enumerate() {
        _ = writeln!(out, "        // {title}.\n        &[");
        coefficients(&functions, order)
            .chunks(count)
            .for_each(|row| out += &filled(3, ", ", row.iter().copied().map(number)));
        out += "        ],\n";
    }
    format!("{out}    ]){close};\n")
}

fn write_pieces(out: &mut String, depth: usize, pieces: &[Piece]) {
    for &Piece { from, centre, scale } in pieces {
        let [from, centre, scale] = [from, centre, scale].map(number);
        _ = writeln!(
            out,
            "{}v1::Piece {{ from: {from}, centre: {centre}, scale: {scale} }},",
            "    ".repeat(depth)
        );
    }
}

/// The table of a basis with parameters.
pub(super) fn table(table: &Table, name: &str) -> String {
    let mut out = String::from(
        "    // On each section, with x = (t - centre) * scale, the coefficients of x⁰, x¹, … are Chebyshev series in the\n",
    );
    out += "    // parameters. Each term of those series has as many powers of x as `lengths` says.\n";
    let additions = additions(table);
    let (format, open, close) =
        if additions.is_empty() { ("v1", "", "") } else { ("rt::__v2", "rt::__v2::Table::new(", ")") };
    // The catalogue hands its tables to the command in this way.
    _ = writeln!(
        out,
        "    impl {name} {{ pub(crate) fn __table() -> {format}::Table<'static> {{ TABLE }} }}"
    );
    _ = writeln!(
        out,
        "    static TABLE: {format}::Table<'static> = {open}v1::Table {{ shape: {},",
        shape(table.shape)
    );
    _ = writeln!(out, "    parameters: {name}::PARAMETERS, cells: &[");
    table.cells.iter().for_each(|packed| cell(&mut out, packed));
    format!("{out}    ] }}{close}{additions};\n")
}

/// The calls that add to a table what format 1 lacks. Most tables need none.
fn additions(table: &Table) -> String {
    let mut calls = Vec::new();
    if table.origins.iter().any(Option::is_some) {
        calls.push(format!(
            "with_origins(&[{}])",
            table.origins.iter().copied().map(option).collect::<Vec<_>>().join(", ")
        ));
    }
    if !table.group.members.is_empty() {
        calls.push(format!("with_group(&{:?})", table.group.members));
    }
    if let Some(ends) = &table.domain {
        let [start, end] = ends.each_ref().map(|steps| {
            steps.iter().map(|step| format!("rt::__v2::Step::{step:?}")).collect::<Vec<_>>().join(", ")
        });
        calls.push(format!("with_domain([&[{start}], &[{end}]])"));
    }
    if table.local_sizes().contains(&true) {
        calls.push(format!("with_local_sizes({:?})", table.local_sizes()));
    }
    calls.extend((table.facts != Facts::USUAL).then(|| format!("with_facts({})", facts(table.facts))));
    calls.iter().map(|call| format!("\n    .{call}")).collect()
}

fn option(value: Option<f64>) -> String {
    value.map_or("::core::option::Option::None".into(), |value| {
        format!("::core::option::Option::Some({})", number(value))
    })
}

fn cell(out: &mut String, cell: &Cell) {
    _ = writeln!(out, "    v1::Cell {{ mirrored: {}, axes: &[", cell.mirrored);
    for &Axis { range, origin, centre, scale, terms } in &cell.axes {
        let origin = option(origin);
        let (range, centre, scale) = (list(range), number(centre), number(scale));
        _ = writeln!(
            out,
            "        v1::Axis {{ range: [{range}], origin: {origin}, centre: {centre}, scale: {scale}, terms: {terms} }},"
        );
    }
    *out += "    ], spans: &[\n";
    write_pieces(out, 2, &cell.sections);
    *out += "    ], lengths: &[\n";
    // Tables are most of the source, and nobody reads them, so they go without spaces or indentation.
    *out += &filled(0, ",", cell.lengths.iter().map(u8::to_string));
    *out += "    ], coefficients: &[\n";
    *out += &filled(0, ",", cell.coefficients.iter().copied().map(number));
    *out += "    ] },\n";
}
