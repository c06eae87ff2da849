//! Splits a spec into tokens.
//!
//! Rust's own lexer will not do for files: it refuses `−`, `²` and `h'(1)`, which people paste and
//! type, and inside a macro it keeps no line numbers.

use crate::common::diagnostic::{Code, Diagnostic, Location};
use crate::common::limits;
use crate::number::Exact;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    Name(String),
    Number(Exact, String),
    Symbol(&'static str),
    Doc(String),
    /// Text that is no token, with the error to give when the parser gets there.
    Bad(Box<Diagnostic>),
    End,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub location: Location,
}

/// Each spelling with the symbol that it means; longer spellings come first.
#[rustfmt::skip]
const SYMBOLS: [(&str, &str); 42] = [
    ("..=", "..="), ("..", ".."), ("!=", "!="), ("≠", "!="),
    ("**", "^"), ("<=", "<="), (">=", ">="), ("==", "=="), ("≤", "<="), ("⩽", "<="), ("≥", ">="), ("⩾", ">="),
    ("−", "-"), ("–", "-"), ("‐", "-"), ("‑", "-"), ("·", "*"), ("⋅", "*"), ("×", "*"), ("∗", "*"), ("∙", "*"), ("÷", "/"),
    ("′", "'"), ("’", "'"), ("″", "''"), ("'", "'"), ("+", "+"), ("-", "-"), ("*", "*"), ("/", "/"), ("^", "^"), ("=", "="),
    ("<", "<"), (">", ">"), ("(", "("), (")", ")"), ("[", "["), ("]", "]"), ("{", "{"), ("}", "}"), (",", ","), (";", ";"),
];

#[rustfmt::skip]
pub(super) const GREEK: [(&str, &str); 34] = [
    ("α", "alpha"), ("β", "beta"), ("γ", "gamma"), ("δ", "delta"), ("εϵ", "epsilon"), ("ζ", "zeta"), ("η", "eta"),
    ("θϑ", "theta"), ("ι", "iota"), ("κ", "kappa"), ("λ", "lambda"), ("μµ", "mu"), ("ν", "nu"), ("ξ", "xi"), ("π", "pi"),
    ("ρ", "rho"), ("σ", "sigma"), ("τ", "tau"), ("υ", "upsilon"), ("φϕ", "phi"), ("χ", "chi"), ("ψ", "psi"), ("ω", "omega"),
    ("Γ", "Gamma"), ("Δ", "Delta"), ("Θ", "Theta"), ("Λ", "Lambda"), ("Ξ", "Xi"), ("Π", "Pi"), ("Σ", "Sigma"),
    ("Υ", "Upsilon"), ("Φ", "Phi"), ("Ψ", "Psi"), ("ΩΩ", "Omega"),
];

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉";

fn digit_in(digits: &str, character: char) -> Option<char> {
    digits.chars().zip('0'..='9').find(|&(digit, _)| digit == character).map(|(_, plain)| plain)
}

/// A name with its Greek letters spelled out and its subscripts lowered: `λ₀` is `lambda0`.
pub fn plain_name(name: &str) -> String {
    let mut plain = String::new();
    for character in name.chars() {
        match GREEK.iter().find(|(letters, _)| letters.contains(character)) {
            Some((_, spelled)) => plain.push_str(spelled),
            None => plain.push(digit_in(SUBSCRIPTS, character).unwrap_or(character)),
        }
    }
    plain
}

fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}')
}

fn continues_name(character: char) -> bool {
    // Unicode counts the middle dot as part of a name; here it multiplies.
    unicode_ident::is_xid_continue(character) && character != '·' && !is_blank(character)
        || SUBSCRIPTS.contains(character)
}

fn length_while(text: &str, wanted: impl Fn(char) -> bool) -> usize {
    text.find(|character| !wanted(character)).unwrap_or(text.len())
}

/// Whether `/*` inside a comment opens another, as it does in Rust.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Comments {
    Flat,
    Nested,
}

/// The length of the block comment that `text` starts with, if it is closed.
pub(super) fn comment_length(text: &str, comments: Comments) -> Option<usize> {
    let mut depth = 1;
    let mut length = "/*".len();
    while depth > 0 {
        (depth, length) = match text.as_bytes().get(length..length + 2)? {
            b"*/" => (depth - 1, length + 2),
            b"/*" if comments == Comments::Nested => (depth + 1, length + 2),
            _ => (depth, length + 1),
        };
    }
    Some(length)
}

/// The first character outside the comments that is not ASCII.
pub(crate) fn first_foreign_character(text: &str) -> Option<Location> {
    let mut code = lex(text, Comments::Flat).into_iter().filter(|token| !matches!(token.kind, Kind::Doc(_)));
    code.find(|token| !text[token.location.start..token.location.end].is_ascii()).map(|token| token.location)
}

/// The same tokens, with each gap between two as one line break.
pub(crate) fn without_comments(text: &str) -> String {
    let (mut kept, mut end) = (String::new(), 0);
    for (location, _) in lexemes(text, Comments::Flat).filter(|(_, kinds)| !kinds.is_empty()) {
        kept.extend((location.start > end).then_some('\n'));
        kept += &text[location.start..location.end];
        end = location.end;
    }
    kept
}

/// Whether a doc comment that stands before this token is kept.
pub(super) fn takes_docs(kind: &Kind) -> bool {
    matches!(kind, Kind::Name(word) if ["pub", "basis", "param"].contains(&word.as_str()))
}

/// A doc comment anywhere but before a basis or a parameter is a plain comment.
fn drop_stray_docs(tokens: &mut Vec<Token>) {
    let mut has_subject = false;
    tokens.reverse();
    tokens.retain(|token| match &token.kind {
        Kind::Doc(_) => has_subject,
        kind => {
            has_subject = takes_docs(kind);
            true
        }
    });
    tokens.reverse();
}

/// Each word, symbol or comment, with the tokens that it stands for. A plain comment has none.
pub(super) fn lexemes(text: &str, comments: Comments) -> impl Iterator<Item = (Location, Vec<Kind>)> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = end + length_while(&text[end..], is_blank);
        (start < text.len()).then(|| {
            let (length, kinds) = next(&text[start..], start, comments);
            end = start + length;
            (Location::new(start, end), kinds)
        })
    })
}

pub(super) fn lex(text: &str, comments: Comments) -> Vec<Token> {
    let mut tokens = Vec::new();
    for (location, kinds) in lexemes(text, comments) {
        tokens.extend(kinds.into_iter().map(|kind| Token { kind, location }));
    }
    drop_stray_docs(&mut tokens);
    let end = tokens.last().map_or(0, |token| token.location.end);
    tokens.push(Token { kind: Kind::End, location: Location::new(end, end) });
    tokens
}

/// The length of what `rest` starts with, and the tokens that it stands for.
fn next(rest: &str, start: usize, comments: Comments) -> (usize, Vec<Kind>) {
    let bad = |length: usize, code, message: String| {
        (
            length,
            vec![Kind::Bad(Box::new(Diagnostic::new(code, Location::new(start, start + length), message)))],
        )
    };
    let first = rest.chars().next().unwrap_or_default();
    let line = || length_while(rest, |character| character != '\n');
    if rest.starts_with("///") && !rest.starts_with("////") {
        // Control characters and direction overrides could hide text in the generated code.
        let visible =
            |c: &char| !c.is_control() && !matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
        let text = rest["///".len()..line()].trim_end().replace('\t', " ");
        (line(), vec![Kind::Doc(text.chars().filter(visible).collect())])
    } else if rest.starts_with("//") {
        (line(), vec![])
    } else if rest.starts_with("/*") {
        comment_length(rest, comments).map_or_else(
            || bad(rest.len(), Code::Syntax, "this comment is never closed".into()),
            |length| (length, vec![]),
        )
    } else if rest.strip_prefix('.').unwrap_or(rest).starts_with(|c: char| c.is_ascii_digit()) {
        let (length, value) = number(rest);
        let limit = limits::LITERAL_DIGITS;
        let Some(value) = value else {
            let message =
                format!("a number may have at most {limit} digits, and an exponent of at most {limit}");
            return bad(length, Code::Limit, message);
        };
        (length, vec![Kind::Number(value, rest[..length].replace('_', ""))])
    } else if SUPERSCRIPTS.contains(first) || first == '⁻' {
        let sign = if first == '⁻' { first.len_utf8() } else { 0 };
        let length = sign + length_while(&rest[sign..], |c| SUPERSCRIPTS.contains(c));
        let digits: String = rest[sign..length].chars().filter_map(|c| digit_in(SUPERSCRIPTS, c)).collect();
        let Some(value) = Exact::decimal(&digits, 0) else {
            return bad(length, Code::Syntax, "this raised minus sign has no digits after it".into());
        };
        let symbols: &[&'static str] = if sign > 0 { &["^", "-"] } else { &["^"] };
        let symbols = symbols.iter().copied().map(Kind::Symbol);
        (length, symbols.chain([Kind::Number(value, digits)]).collect())
    } else if let Some((spelling, symbol)) = SYMBOLS.iter().find(|(spelling, _)| rest.starts_with(spelling)) {
        (
            spelling.len(),
            if *symbol == "''" { vec![Kind::Symbol("'"); 2] } else { vec![Kind::Symbol(symbol)] },
        )
    } else if unicode_ident::is_xid_start(first) || first == '_' {
        let length = length_while(rest, continues_name);
        (length, vec![Kind::Name(plain_name(&rest[..length]))])
    } else {
        let message = match first {
            '#' | '%' => {
                return bad(
                    line(),
                    Code::Syntax,
                    format!("`{first}` is not part of a spec; a comment starts with `//`"),
                );
            }
            '√' => "write a square root as `sqrt(…)`".into(),
            '|' => "write an absolute value as `abs(…)`, and either of two conditions with `else if`".into(),
            '&' => "join two conditions in a chain, `a < x < b`, or put one `if` inside another".into(),
            '!' => "write the factorial of n as `gamma(n + 1)`".into(),
            '\\' => "a spec is not LaTeX: write `sin(t)` and `alpha` without the backslash".into(),
            _ => format!("`{}` (U+{:04X}) is not part of a spec", first.escape_debug(), u32::from(first)),
        };
        bad(first.len_utf8(), Code::Syntax, message)
    }
}

/// The length of the decimal number that `text` starts with, and its value unless it is too long.
fn number(text: &str) -> (usize, Option<Exact>) {
    let digits_from = |start: usize| start + length_while(&text[start..], |c| c.is_ascii_digit() || c == '_');
    let whole_end = digits_from(0);
    let fraction_end = if text[whole_end..].starts_with('.') && !text[whole_end..].starts_with("..") {
        digits_from(whole_end + 1)
    } else {
        whole_end
    };
    let mut length = fraction_end;
    let mut exponent = Some(0);
    if let Some(rest) = text[fraction_end..].strip_prefix(['e', 'E']) {
        let unsigned = rest.strip_prefix(['+', '-', '−']).unwrap_or(rest);
        let count = length_while(unsigned, |c| c.is_ascii_digit());
        if count > 0 {
            length = text.len() - unsigned.len() + count;
            let sign = if rest.starts_with(['-', '−']) { -1 } else { 1 };
            exponent = unsigned[..count].parse::<u16>().ok().map(|size| sign * i32::from(size));
        }
    }
    let digits: String = text[..fraction_end].chars().filter(char::is_ascii_digit).collect();
    let decimals = text[whole_end..fraction_end].chars().filter(char::is_ascii_digit).count();
    let fits = |exponent: &i32| digits.len().max(exponent.unsigned_abs() as usize) <= limits::LITERAL_DIGITS;
    (length, exponent.filter(fits).and_then(|exponent| Exact::decimal(&digits, exponent - decimals as i32)))
}
