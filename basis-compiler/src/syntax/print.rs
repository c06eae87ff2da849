//! Expressions as text.

use std::fmt;

use super::ast::{COMPARISONS, Condition, Equation, Expr, ExprKind, Name, Operator};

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
    pub(super) fn joined(&self, symbols: [&str; 6], show: fn(&Expr) -> String) -> String {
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
}
