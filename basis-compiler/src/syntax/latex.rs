//! Expressions as LaTeX that needs no package, on one line or broken to fit a page.

use super::ast::{Condition, Expr, ExprKind, Name, Operator};
use super::lexer::GREEK;

/// The width of a line and of an operator with its spaces, in letters. The first fits the `article` class at 12 points.
const LINE: usize = 50;
const OPERATOR: usize = 3;

/// The functions that LaTeX has commands for.
const COMMANDS: [&str; 8] = ["sin", "cos", "tan", "sinh", "cosh", "tanh", "exp", "ln"];

/// A name in math mode. Nothing in it can act as a command, except a Greek letter's own.
pub(crate) fn latex_name(name: &str) -> String {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let letters = if GREEK.iter().any(|(_, spelled)| *spelled == stem) {
        format!("\\{stem}")
    } else if stem.len() == 1 && stem != "_" {
        stem.into()
    } else {
        format!("\\mathrm{{{}}}", stem.replace('_', "\\_"))
    };
    if stem == name { letters } else { format!("{letters}_{{{}}}", &name[stem.len()..]) }
}

/// LaTeX that stays on one line.
#[derive(Clone, Default)]
struct Piece {
    text: String,
    width: usize,
    /// It has a fraction, and so needs large brackets.
    is_tall: bool,
}

fn piece(text: impl Into<String>, width: usize) -> Piece {
    Piece { text: text.into(), width, is_tall: false }
}

fn joined(pieces: impl IntoIterator<Item = Piece>) -> Piece {
    pieces.into_iter().fold(Piece::default(), |all, next| Piece {
        text: all.text + &next.text,
        width: all.width + next.width,
        is_tall: all.is_tall || next.is_tall,
    })
}

/// The same lines, with something before the first and after the last.
fn between(before: Piece, mut pieces: Vec<Piece>, after: Piece) -> Vec<Piece> {
    let last = pieces.len() - 1;
    pieces[0] = joined([before, pieces[0].clone()]);
    pieces[last] = joined([pieces[last].clone(), after]);
    pieces
}

fn bracketed(pieces: Vec<Piece>) -> Vec<Piece> {
    let [open, close] = match &pieces[..] {
        [only] if only.is_tall => ["\\left(", "\\right)"],
        [_] => ["(", ")"],
        // `\left` cannot reach across lines.
        _ => ["\\Bigl(", "\\Bigr)"],
    };
    between(piece(open, 1), pieces, piece(close, 1))
}

fn fraction(top: &Piece, bottom: &Piece) -> Piece {
    let text = format!("\\frac{{{}}}{{{}}}", top.text, bottom.text);
    Piece { text, width: top.width.max(bottom.width) + 1, is_tall: true }
}

fn name(text: &str) -> Piece {
    let latex = latex_name(text);
    piece(&latex, if latex.contains("\\mathrm") { text.len() } else { 1 })
}

fn product(factors: &[&Expr], room: usize) -> Vec<Piece> {
    let mut pieces = Vec::new();
    for (index, factor) in factors.iter().enumerate() {
        let needs_dot = factor
            .to_string()
            .starts_with(|first: char| first.is_ascii_digit() || first == '-' || first == '.');
        let sign = match index {
            0 => Piece::default(),
            _ if needs_dot => piece(" \\cdot ", 2),
            _ => piece(" \\, ", 1),
        };
        pieces.extend(between(sign, factor.pieces(room), Piece::default()));
    }
    pieces
}

/// One side of a fraction, which needs no brackets of its own.
fn side(factors: &[&Expr]) -> Piece {
    joined(match factors {
        [only] => only.unbracketed().pieces(usize::MAX),
        _ => product(factors, usize::MAX),
    })
}

fn quotient(above: &[&Expr], below: &[&Expr], room: usize) -> Vec<Piece> {
    let (top, bottom) = (side(above), side(below));
    if top.width.max(bottom.width) < room {
        vec![fraction(&top, &bottom)]
    } else if bottom.width < room {
        [
            vec![fraction(&piece("1", 1), &bottom)],
            between(piece(" \\cdot ", 2), product(above, room), Piece::default()),
        ]
        .concat()
    } else {
        let divisor = if below.len() == 1 { product(below, room) } else { bracketed(product(below, room)) };
        [product(above, room), between(piece(" \\Big/ ", 2), divisor, Piece::default())].concat()
    }
}

fn call(function: &Name, arguments: &[Expr], room: usize) -> Vec<Piece> {
    let whole = |expr: &Expr| joined(expr.pieces(usize::MAX));
    match (function.to_string().as_str(), arguments) {
        ("sqrt", [x]) if whole(x).width < room => {
            vec![joined([piece("\\sqrt{", 2), whole(x), piece("}", 0)])]
        }
        ("integral", [body, s, a, b]) => {
            let sign =
                Piece { is_tall: true, ..piece(format!("\\int_{{{}}}^{{{}}} ", a.latex(), b.latex()), 4) };
            between(sign, bracketed(body.pieces(room)), piece(format!(" \\, d{{{}}}", s.latex()), 3))
        }
        (word, _) => {
            let head =
                if COMMANDS.contains(&word) { piece(format!("\\{word}"), word.len()) } else { name(word) };
            let argument = |(index, argument): (usize, &Expr)| {
                let comma = if index + 1 < arguments.len() { piece(", ", 1) } else { Piece::default() };
                between(Piece::default(), argument.pieces(room), comma)
            };
            let inside: Vec<Piece> = arguments.iter().enumerate().flat_map(argument).collect();
            between(head, bracketed(fitted(inside, room)), Piece::default())
        }
    }
}

/// One piece, if that has room or there is none.
fn fitted(pieces: Vec<Piece>, room: usize) -> Vec<Piece> {
    if pieces.iter().map(|piece| piece.width).sum::<usize>() <= room { vec![joined(pieces)] } else { pieces }
}

impl Expr {
    pub(crate) fn latex(&self) -> String {
        joined(self.pieces(usize::MAX)).text
    }

    /// Lines that fit a page. Each but the first starts with an operator.
    pub(crate) fn latex_lines(&self) -> Vec<String> {
        let mut lines: Vec<Piece> = Vec::new();
        // A piece may yet get a sign and some brackets.
        for next in self.pieces(LINE - 2 * OPERATOR) {
            let fits = lines.last().is_some_and(|line| line.width + next.width <= LINE);
            let start = if fits { lines.pop() } else { None };
            lines.push(joined(start.into_iter().chain([next])));
        }
        let mark = |line: &Piece| match line.text.strip_prefix(" \\, ") {
            Some(factor) => format!("\\cdot {factor}"),
            None => line.text.trim().into(),
        };
        lines.iter().map(mark).collect()
    }

    fn unbracketed(&self) -> &Self {
        if let ExprKind::Brackets(inner) = &self.kind { inner.unbracketed() } else { self }
    }

    /// A line may break between any two of the pieces. What is no wider than `room` is one piece.
    fn pieces(&self, room: usize) -> Vec<Piece> {
        let none = Piece::default;
        let pieces = match &self.kind {
            ExprKind::Number(_, text) => vec![match text.split_once(['e', 'E']) {
                Some((digits, exponent)) => {
                    piece(format!("({digits} \\cdot 10^{{{}}})", exponent.replace('−', "-")), text.len() + 5)
                }
                None => piece(text, text.len()),
            }],
            ExprKind::Name(text) => vec![name(text)],
            ExprKind::Negate(inner) => between(piece("-", 2), inner.pieces(room), none()),
            ExprKind::Brackets(inner) => bracketed(inner.pieces(room)),
            ExprKind::Chain(first, rest) if self.is_sum() => {
                let term = |(operator, term): &(Operator, Self)| {
                    let sign = if *operator == Operator::Add { " + " } else { " - " };
                    between(piece(sign, OPERATOR), term.pieces(room), none())
                };
                first.pieces(room).into_iter().chain(rest.iter().flat_map(term)).collect()
            }
            ExprKind::Chain(first, rest) => {
                let factors = |wanted| {
                    rest.iter().filter(move |(operator, _)| *operator == wanted).map(|(_, factor)| factor)
                };
                let above: Vec<&Self> = [&**first].into_iter().chain(factors(Operator::Mul)).collect();
                let below: Vec<&Self> = factors(Operator::Div).collect();
                if below.is_empty() { product(&above, room) } else { quotient(&above, &below, room) }
            }
            ExprKind::Power(base, exponent) => {
                let raised = joined(exponent.unbracketed().pieces(usize::MAX));
                between(none(), base.pieces(room), piece(format!("^{{{}}}", raised.text), raised.width))
            }
            ExprKind::Call(function, arguments) => call(function, arguments, room),
            ExprKind::Derivative { function, order, at } => {
                let order = order.as_ref().map_or("\\prime".into(), |order| format!("({})", order.latex()));
                let head = joined([name(&function.to_string()), piece(format!("^{{{order}}}"), 2)]);
                between(head, bracketed(at.pieces(room)), none())
            }
            ExprKind::If(branches, otherwise) => {
                let symbols = ["<", "\\le", ">", "\\ge", "=", "\\ne"];
                let case = |(condition, value): &(Condition, Self)| {
                    format!("{} & {} \\\\ {{}}", value.latex(), condition.joined(symbols, Self::latex))
                };
                let (cases, last) = (branches.iter().map(case).collect::<String>(), otherwise.latex());
                let text = format!(
                    "\\left\\{{\\begin{{array}}{{ll}} {cases}{last} & \\mathrm{{else}} \\end{{array}}\\right."
                );
                vec![Piece { text, width: self.to_string().len() / (branches.len() + 1), is_tall: true }]
            }
            ExprKind::Indexed(_) | ExprKind::Each(..) | ExprKind::Broken => vec![piece("\\dots", 3)],
        };
        fitted(pieces, room)
    }
}
