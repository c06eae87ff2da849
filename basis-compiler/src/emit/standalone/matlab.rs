//! One function for MATLAB and Octave.

use std::fmt::Write;

use basis_runtime::__compiler::{allowed, grade_table};

use super::{Body, Standalone};
use crate::compiled::plain::PlainTable;
use crate::compiled::program::Program;
use crate::emit::listing::{self, Dialect, Listing};
use crate::emit::portable::{parameter_docs, printable};
use crate::emit::text::{GENERATED, list, number, summary};

const MATLAB: Dialect = Dialect {
    number: |number| number,
    // Both branches of a choice are computed. The one that is not taken must not make the whole column complex.
    call: |name, arguments| match name {
        "raise" => format!("max({arguments}, 0)"),
        "ln" => format!("log(max({arguments}, 0))"),
        "pow" => format!("power({arguments})"),
        "asin" | "acos" => format!("{name}(min(max({arguments}, -1), 1))"),
        _ => format!("{name}({arguments})"),
    },
    choice: |condition, yes, no| format!("pick({condition}, {yes}, {no})"),
    operator: None,
    element: |array, index| format!("{array}({})", index + 1),
    binding: |name, value| format!("{name} = {value};"),
};

const PICK: &str = "
function x = pick(condition, yes, no)
zero = zeros(size(condition + yes + no));
condition = condition | zero;
yes = yes + zero;
x = no + zero;
x(condition) = yes(condition);
end
";

pub(crate) fn function(basis: &Standalone) -> String {
    let (compiled, name) = (basis.compiled, basis.compiled.name());
    let (parameters, body) = match &basis.body {
        Body::Table(table) => (String::new(), of_table(table)),
        Body::Program(program) => {
            (parameter_docs(compiled, |index| format!("Parameter {}", index + 1)), of_program(name, program))
        }
    };
    let (more, shown) = if parameters.is_empty() { ("", "") } else { (", varargin", ", parameters...") };
    let docs = format!(
        "{name}(t, order{shown}) has a row for each t, and a column for each function.\n\n{}\n\n\
         The order of derivative is 0, 1 or 2, and by default 0. A t outside the domain counts as its nearer end.\n{parameters}\n{}\n{}\n{GENERATED}",
        summary(compiled),
        grade_table(compiled.certificate(), "    "),
        basis.accuracy()
    );
    let docs: String =
        printable(&docs).lines().map(|line| format!("{}\n", format!("% {line}").trim_end())).collect();
    let helpers = if body.contains("pick(") { PICK } else { "" };
    format!(
        "function values = {name}(t, order{more})
{docs}
if nargin < 2, order = 0; end
if ~(isnumeric(t) && isreal(t)), error('basis:t', '{name}: t must hold real numbers'); end
if ~(isscalar(order) && any(order == [0, 1, 2])), error('basis:order', '{name}: the order must be 0, 1 or 2'); end
given = double(t(:));
values = zeros(numel(given), {});
{body}values(isnan(given), :) = nan;
end
{helpers}",
        compiled.function_names().len()
    )
}

fn matrix(width: usize, numbers: &[f64]) -> String {
    let rows: String =
        numbers.chunks(width).map(|row| format!("    {}\n", list(row.iter().copied()))).collect();
    format!("[\n{rows}];")
}

fn of_table(table: &PlainTable) -> String {
    let pieces: Vec<f64> =
        table.pieces.iter().flat_map(|piece| [piece.from, piece.centre, piece.scale]).collect();
    let (pieces, [start, end]) = (matrix(3, &pieces), table.shape.domain.map(number));
    let orders: String = (0..3)
        .map(|order| {
            format!(
                "case {order}\npowers = {};\nterms = {}\n",
                table.powers(order),
                matrix(table.shape.count, &table.orders[order])
            )
        })
        .collect();
    let raise = if table.shape.nonnegative { "if order == 0, values = max(values, 0); end\n" } else { "" };
    format!(
        "% Where each piece starts, its centre and its scale. On it, x = (t - centre) * scale.
pieces = {pieces}
% The functions at the two ends, and then for each piece the coefficients of x^0, x^1, ...
switch order
{orders}end
t = min(max(given, {start}), {end});
piece = ones(size(t));
for k = 2:size(pieces, 1), piece(t >= pieces(k, 1)) = k; end
x = (t - pieces(piece, 2)) .* pieces(piece, 3);
even = values;
odd = values;
for k = powers:-2:2
    even = even .* (x .* x) + terms((piece - 1) * powers + k + 1, :);
    odd = odd .* (x .* x) + terms((piece - 1) * powers + k + 2, :);
end
values = even + odd .* x;
{raise}values(t == {start}, :) = repmat(terms(1, :), nnz(t == {start}), 1);
values(t == {end}, :) = repmat(terms(2, :), nnz(t == {end}), 1);
"
    )
}

/// The statements, and then one that stores each result.
fn lines(listing: &Listing, indent: &str, target: impl Fn(usize) -> String) -> String {
    let stores = listing
        .results
        .iter()
        .enumerate()
        .map(|(index, result)| format!("{} = {result};", target(index + 1)));
    listing.lines(indent, stores).replace(" * ", " .* ").replace(" / ", " ./ ")
}

fn of_program(name: &str, program: &Program) -> String {
    let (mut out, count) = (String::new(), program.parameters.len());
    if count > 0 {
        let defaults = list(program.parameters.iter().map(|parameter| parameter.default));
        _ = write!(
            out,
            "p = [{defaults}];
chosen = cellfun(@(x) double(x(:).'), varargin, 'UniformOutput', false);
chosen = [chosen{{:}}];
if numel(chosen) > {count} || ~isreal(chosen), error('basis:parameter', '{name}: expected at most {count} real parameters'); end
p(1:numel(chosen)) = chosen;
"
        );
    }
    for (parameter, index) in program.parameters.iter().zip(1..) {
        let ([low, high], own) = (allowed(parameter).map(number), &parameter.name);
        _ = writeln!(
            out,
            "if ~({low} <= p({index}) && p({index}) <= {high}), error('basis:parameter', '{name}: {own} = %.17g is outside its range, {parameter}', p({index})); end"
        );
    }
    out += &lines(&listing::constants(program, &MATLAB), "", |index| format!("c({index})"));
    out += "switch order\n";
    for (order, [low, high]) in program.outline.reach.map(|ends| ends.map(number)).iter().enumerate() {
        _ = writeln!(out, "case {order}\n    t = min(max(given, {low}), {high});");
        out +=
            &lines(&listing::order(program, order, &MATLAB), "    ", |index| format!("values(:, {index})"));
        for (side, end) in [low, high].into_iter().enumerate().filter(|_| order == 0) {
            program.exact_values(side).for_each(|(index, value)| {
                _ = writeln!(out, "    values(t == {end}, {}) = {value};", index + 1)
            });
        }
    }
    out + "end\n"
}
