//! Expressions as text and as LaTeX.

use std::fmt;

use super::ast::{COMPARISONS, Condition, Equation, Expr, ExprKind, Name, Operator};
use super::lexer::GREEK;

/// The most characters of an expression that a message quotes, so that it fits on a line.
const EXCERPT_LENGTH: usize = 40;

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.kind {
            ExprKind::Number(_, text) | ExprKind::Name(text) => f.write_str(text),
            ExprKind::Indexed(name) => write!(f, "{name}"),
            ExprKind::Each(item, repeats) => {
                write!(f, "{item}")?;
                repeats
                    .iter()
                    .try_for_each(|each| write!(f, " for {} in {}..={}", each.variable, each.from, each.to))
            }
            ExprKind::If(branches, otherwise) => {
                for (condition, value) in branches {
                    let symbols = COMPARISONS.map(|(symbol, _)| symbol);
                    write!(f, "if {} {{ {value} }} else ", condition.joined(symbols, Self::to_string))?;
                }
                write!(f, "{{ {otherwise} }}")
            }
            ExprKind::Negate(inner) => write!(f, "-{inner}"),
            ExprKind::Brackets(inner) => write!(f, "({inner})"),
            ExprKind::Chain(first, rest) => {
                write!(f, "{first}")?;
                rest.iter().try_for_each(|(operator, term)| {
                    write!(f, " {} {term}", ["+", "-", "*", "/"][*operator as usize])
                })
            }
            ExprKind::Power(base, exponent) => write!(f, "{base}^{exponent}"),
            ExprKind::Call(name, arguments) => {
                write!(f, "{name}({})", arguments.iter().map(Self::to_string).collect::<Vec<_>>().join(", "))
            }
            ExprKind::Derivative { function, order: None, at } => write!(f, "D({function})({at})"),
            ExprKind::Derivative { function, order: Some(order), at } => {
                write!(f, "D({function}, {order})({at})")
            }
            ExprKind::Broken => f.write_str("…"),
        }
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A template's expansion is named like `w<3, 1>`. Only `w` is printed, since the call's arguments follow.
        f.write_str(self.text.split('<').next().unwrap_or_default())?;
        self.indices.iter().try_for_each(|index| write!(f, "[{index}]"))
    }
}

impl Condition {
    fn joined(&self, symbols: [&str; 6], show: fn(&Expr) -> String) -> String {
        let links = self.comparisons.iter().zip(&self.operands[1..]);
        links.fold(show(&self.operands[0]), |text, (&comparison, operand)| {
            format!("{text} {} {}", symbols[comparison as usize], show(operand))
        })
    }
}

/// As a claim has it, with `=` for equality.
impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let symbols = COMPARISONS.map(|(symbol, _)| if symbol == "==" { "=" } else { symbol });
        f.write_str(&self.joined(symbols, Expr::to_string))
    }
}

impl fmt::Display for Equation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} = {}", self.left, self.right)
    }
}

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

impl Expr {
    /// The text, cut short for a message.
    pub(crate) fn excerpt(&self) -> String {
        let text = self.to_string();
        if text.chars().count() <= EXCERPT_LENGTH {
            text
        } else {
            text.chars().take(EXCERPT_LENGTH - 1).chain(['…']).collect()
        }
    }

    /// Whether a factor in front needs brackets around this.
    pub(crate) fn is_sum(&self) -> bool {
        match &self.kind {
            ExprKind::Chain(_, rest) => matches!(rest[0].0, Operator::Add | Operator::Sub),
            kind => matches!(kind, ExprKind::Negate(_)),
        }
    }

    pub(crate) fn latex(&self) -> String {
        match &self.kind {
            ExprKind::Number(_, text) => match text.split_once(['e', 'E']) {
                Some((digits, exponent)) => {
                    format!("({digits} \\cdot 10^{{{}}})", exponent.replace('−', "-"))
                }
                None => text.clone(),
            },
            ExprKind::Name(name) => latex_name(name),
            ExprKind::Negate(inner) => format!("-{}", inner.latex()),
            ExprKind::Brackets(inner) => format!("({})", inner.latex()),
            ExprKind::Chain(first, rest) => rest.iter().fold(first.latex(), |text, (operator, term)| {
                format!("{text} {} {}", ["+", "-", "\\cdot", "/"][*operator as usize], term.latex())
            }),
            ExprKind::Power(base, exponent) => format!("{{{}}}^{{{}}}", base.latex(), exponent.latex()),
            ExprKind::Call(name, arguments) => {
                let arguments: Vec<String> = arguments.iter().map(Self::latex).collect();
                match (name.to_string().as_str(), &arguments[..]) {
                    ("sqrt", [x]) => format!("\\sqrt{{{x}}}"),
                    ("integral", [body, s, a, b]) => format!("\\int_{{{a}}}^{{{b}}} ({body}) \\, d{s}"),
                    (name, _) => format!("{}({})", latex_name(name), arguments.join(", ")),
                }
            }
            ExprKind::Derivative { function, order, at } => {
                let order = order.as_ref().map_or("\\prime".into(), |order| format!("({})", order.latex()));
                format!("{{{}}}^{{{order}}}({})", latex_name(&function.to_string()), at.latex())
            }
            ExprKind::If(branches, otherwise) => {
                let symbols = ["<", "\\le", ">", "\\ge", "=", "\\ne"];
                let case = |(condition, value): &(Condition, Self)| {
                    format!("{} & {} \\\\ ", value.latex(), condition.joined(symbols, Self::latex))
                };
                let cases: String = branches.iter().map(case).collect();
                format!(
                    "\\left\\{{\\begin{{array}}{{ll}} {cases}{} & \\mathrm{{else}} \\end{{array}}\\right.",
                    otherwise.latex()
                )
            }
            ExprKind::Indexed(_) | ExprKind::Each(..) | ExprKind::Broken => "\\dots".into(),
        }
    }
}
