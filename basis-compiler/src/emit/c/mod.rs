//! A C99 header that is also C++.

mod formula;
mod names;

use std::fmt::Write;
use std::hash::{Hash, Hasher};

use basis_runtime::__compiler::{END_SNAP, MOST_SHIFT, STRAY, TRUNCATION, coefficients, pieces, shape};
use basis_runtime::__v1::{Cell, Piece};
use basis_runtime::__v2::{Step, Table};
use basis_runtime::Functions;
use siphasher::sip::SipHasher13;

use super::portable::{self, Numbers, Range};
use super::text::{GENERATED, filled, list, number};
use crate::compiled::{Compiled, Form};

const ASSUMPTIONS: &str = "\
The certificates hold if `double` is IEEE 754's binary64 and is computed in just that precision, with rounding to
nearest, if sums are not reordered, as fast-math would, and if the functions of <math.h> are within one unit in the
last place, or three for sinh, cosh and tanh. A table calls only `log`.
The header or its `init` refuses what it can detect of the rest.
A compiler may fuse a product with a sum; the last bits then differ from those of the Rust code, within the bounds.";

/// The header for these bases.
#[must_use]
pub fn header(bases: &[Compiled]) -> String {
    let mut out =
        comment(&format!("{GENERATED}\n\nC99 or C++. Nothing is allocated. Link with -lm.\n\n{ASSUMPTIONS}"));
    let constants = [
        ("STRAY", &STRAY[..]),
        ("TRUNCATION", &TRUNCATION),
        ("END_SNAP", &[END_SNAP]),
        ("MOST_SHIFT", &[MOST_SHIFT]),
    ];
    let filled_in = |text: &str| {
        constants.iter().fold(text.to_owned(), |text, (name, values)| {
            text.replace(&format!("/* {name} */"), &list(values.iter().copied()))
        })
    };
    out += include_str!("guards.h");
    out += &filled_in(include_str!("kernel.h"));
    if bases.iter().any(|basis| matches!(&basis.form, Form::Table(table) if !table.parameters.is_empty())) {
        out += &filled_in(concat!("\n", include_str!("table.h")));
    }
    if bases.iter().any(|basis| matches!(basis.form, Form::Program(_))) {
        out += concat!("\n", include_str!("formula.h"));
    }
    for basis in bases {
        let code = self::basis(basis, &names::type_name(basis.name(), bases));
        // The same basis may come in two headers, but two different ones of one name must not pass in silence.
        let mut hasher = SipHasher13::new();
        code.hash(&mut hasher);
        _ = write!(
            out,
            "\n#ifndef BASIS1_{0:016X}\n#define BASIS1_{0:016X}\n{code}#endif\n",
            hasher.finish()
        );
    }
    out
}

/// Nothing in the text can end the comment, open another, or form a trigraph.
fn comment(text: &str) -> String {
    let inert = portable::printable(text).replace("*/", "* /").replace("/*", "/ *").replace("??/", "?? /");
    let lines: String = inert.lines().map(|line| format!("{}\n", format!(" * {line}").trim_end())).collect();
    format!("/*\n{lines} */\n")
}

/// What differs between the forms of a basis.
struct Parts {
    data: String,
    fields: String,
    init: String,
    eval: String,
}

/// The body of `eval` for polynomials, from the expressions for the pieces and for the rows of `stored_order`.
fn by_polynomials(pieces: &str, rows: &str) -> String {
    format!(
        "    int stored_order = order == 0 || order == 1 ? order : 2;\n    basis1_eval(&b->shape, {pieces}, {rows}, order, t, values);\n"
    )
}

fn basis(compiled: &Compiled, type_name: &str) -> String {
    let (name, count) = (compiled.name(), compiled.function_names().len());
    let own = format!("basis1_of_{name}");
    let Parts { data, fields, init, eval } = match &compiled.form {
        Form::Program(program) => formula::parts(&own, program),
        Form::Table(table) => table.with_numbers(|numbers| match numbers {
            Numbers::Fixed(functions) => fixed(&own, functions),
            Numbers::Table(table) => with_table(&own, table),
        }),
    };
    let docs = comment(&portable::description(compiled));
    let init_docs = comment(
        &match portable::parameter_docs(compiled, |index| format!("parameters[{index}]")) {
            list if list.is_empty() => {
                "Prepares `b`, and returns 0, or -1 if the arithmetic is unfit. There are no parameters, so NULL will do.".into()
            }
            list => format!(
                "Prepares `b`. Returns 0 if the parameters are in range, and give a domain that a double can resolve.\n\
             Otherwise `b` must not be evaluated. It returns -1 if the arithmetic is unfit.\n\n{list}"
            ),
        },
    );
    format!(
        "{docs}typedef struct {{
    basis1_shape shape;
{fields}}} {type_name};

enum {{ {name}_COUNT = {count} }};

{data}
{init_docs}static inline int {name}_init({type_name} *b, const double *parameters) {{
    if (!basis4_is_sound()) return -1;
{init}}}

/* Writes the {count} derivatives of an order at t; order 0 is the functions themselves. A t outside the domain counts
 * as its nearer end. Orders above 2 are outside the certificate. */
static inline void {name}_eval(const {type_name} *b, int order, double t, double *values) {{
{eval}}}

/* The two ends of the domain. */
static inline const double *{name}_domain(const {type_name} *b) {{
    return b->shape.domain;
}}
"
    )
}

fn array(kind: &str, name: &str, items: impl IntoIterator<Item = String>) -> String {
    let mut items: Vec<String> = items.into_iter().collect();
    // C has no empty arrays.
    items.extend(items.is_empty().then(|| "0".into()));
    format!("static const {kind} {name}[] = {{\n{}}};\n", filled(0, ",", items))
}

fn piece(&Piece { from, centre, scale }: &Piece) -> String {
    format!("{{{}}}", list([from, centre, scale]))
}

fn fixed(own: &str, functions: &Functions) -> Parts {
    let (shape, piece_count) = (shape(functions), pieces(functions).len());
    let mut data = array("basis1_piece", &format!("{own}_pieces"), pieces(functions).iter().map(piece));
    let [start, end] = shape.domain.map(number);
    let mut init = format!(
        "    (void)parameters;
    b->shape.count = {}, b->shape.pieces = {piece_count}, b->shape.is_nonnegative = {};
    b->shape.domain[0] = {start}, b->shape.domain[1] = {end};\n",
        shape.count,
        u8::from(shape.nonnegative)
    );
    for order in 0..3 {
        let rows = coefficients(functions, order);
        let (powers, may_share) = ((rows.len() / shape.count - 2) / piece_count, u8::from(shape.may_share));
        data += &array("double", &format!("{own}_rows{order}"), rows.iter().copied().map(number));
        _ = writeln!(
            init,
            "    basis1_set_order(&b->shape, {order}, {own}_rows{order}, {powers}, {may_share});"
        );
    }
    data += &array("double *const", &format!("{own}_rows"), (0..3).map(|order| format!("{own}_rows{order}")));
    let eval = by_polynomials(&format!("{own}_pieces"), &format!("{own}_rows[stored_order]"));
    Parts { data, fields: String::new(), init: init + "    return 0;\n", eval }
}

fn with_table(own: &str, table: &Table) -> Parts {
    let count = table.plain.shape.count;
    let most = |size: &dyn Fn(&Cell) -> usize| table.plain.cells.iter().map(size).max().unwrap_or(0);
    let sections = most(&|cell| cell.spans.len());
    let rows = most(&|cell| (2 + (cell.spans.len() - 2) * cell.powers()) * count);
    let work =
        most(&|cell| cell.terms() + 2 * cell.spans.len() * cell.powers() * cell.stored_functions(count));
    let fields =
        format!("    basis1_piece sections[{sections}];\n    double rows[3][{rows}], work[{work}];\n");
    let init = format!(
        "    double *const rows[3] = {{b->rows[0], b->rows[1], b->rows[2]}};
    basis1_pair stack[{}] = {{{{0, 0}}}};
    return basis1_collapse(&{own}_table, parameters, &b->shape, b->sections, rows, b->work, stack);\n",
        portable::steps(table).len() + 2
    );
    Parts {
        data: table_data(own, table),
        fields,
        init,
        eval: by_polynomials("b->sections + 1", "b->rows[stored_order]"),
    }
}

/// Writes a cell's arrays, and returns the cell.
fn cell(out: &mut String, own: &str, cell: &Cell) -> String {
    let axes = cell.axes.iter().map(|axis| {
        let (range, map) = (list(axis.range), list([axis.origin.unwrap_or(0.0), axis.centre, axis.scale]));
        format!("{{{range}, {}, {map}, {}}}", u8::from(axis.origin.is_some()), axis.terms)
    });
    *out += &array("basis1_axis", &format!("{own}_axes"), axes);
    *out += &array("basis1_piece", &format!("{own}_sections"), cell.spans.iter().map(piece));
    *out += &array("unsigned char", &format!("{own}_lengths"), cell.lengths.iter().map(u8::to_string));
    *out += &array("double", &format!("{own}_numbers"), cell.coefficients.iter().copied().map(number));
    let sizes =
        format!("{}, {}, {}, {}", cell.spans.len(), cell.terms(), cell.powers(), u8::from(cell.mirrored));
    format!("{{{own}_axes, {own}_sections, {sizes}, {own}_lengths, {own}_numbers}}")
}

fn table_data(own: &str, table: &Table) -> String {
    let (mut out, plain, steps) = (String::new(), table.plain, portable::steps(table));
    let cells: Vec<String> = plain
        .cells
        .iter()
        .enumerate()
        .map(|(index, one)| cell(&mut out, &format!("{own}_{index}"), one))
        .collect();
    out += &array("basis1_cell", &format!("{own}_cells"), cells);
    let range = |Range { ends, inversion }: Range| {
        format!(
            "{{{}, {}, {}}}",
            list(ends),
            u8::from(inversion.is_some()),
            list(inversion.unwrap_or_default())
        )
    };
    out += &array("basis1_parameter", &format!("{own}_ranges"), portable::ranges(table).map(range));
    out += &array("int", &format!("{own}_group"), table.group.iter().map(usize::to_string));
    let step = |step: &Step| {
        let (kind, value) = portable::step(step);
        format!("{{'{kind}', {{{}}}}}", list(value))
    };
    let formulas = if steps.is_empty() { "NULL".into() } else { format!("{own}_steps") };
    if !steps.is_empty() {
        out += &array("basis1_step", &formulas, steps.iter().map(step));
    }
    let [nonnegative, may_share] = [plain.shape.nonnegative, plain.shape.may_share].map(u8::from);
    let is_local = table.is_local.map(|is_local| u8::from(is_local).to_string()).join(", ");
    let counts =
        [plain.parameters.len(), plain.cells.len(), table.group.len(), steps.len()].map(|n| n.to_string());
    _ = writeln!(
        out,
        "static const basis1_table {own}_table = {{
    {}, {nonnegative}, {may_share}, {{{}}}, {{{}}}, {{{is_local}}},
    {}, {own}_ranges, {own}_cells, {own}_group, {formulas}
}};",
        plain.shape.count,
        list(plain.shape.domain),
        list(table.floors()),
        counts.join(", ")
    );
    out
}
