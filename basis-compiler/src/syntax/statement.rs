//! The statements inside a basis.

use super::ast::{
    Comparison, Condition, Definition, Equation, Expr, ExprKind, RangeEnd, Statement, StatementKind,
};
use super::lexer::Kind;
use super::parser::{Parsed, Parser};
use crate::common::diagnostic::{Code, Diagnostic, nearest};

pub(super) const KEYWORDS: [&str; 13] = [
    "param",
    "let",
    "ode",
    "domain",
    "space",
    "solve",
    "construct",
    "define",
    "integrate",
    "verify",
    "prove",
    "waive",
    "accuracy",
];

impl Parser {
    pub fn statement(&mut self, docs: Vec<String>) -> Parsed<Statement> {
        let keyword = self.location();
        let Some(word) = KEYWORDS.into_iter().find(|word| self.eat(word)) else {
            return Err(self.not_a_statement());
        };
        let kind = match word {
            "param" => self.param()?,
            "let" => StatementKind::Let(self.definition()?),
            "ode" => {
                let name = self.indexed_name()?;
                self.expect("(")?;
                let variable = self.name()?;
                self.expect(")")?;
                StatementKind::Ode { name, variable, equations: self.equations()? }
            }
            "domain" => StatementKind::Domain(self.bracketed()?),
            "space" => StatementKind::Space(self.bracketed()?),
            "solve" => {
                let names = self.separated("{", |parser| Ok((parser.indexed_name()?, parser.repeats()?)))?;
                StatementKind::Solve { names, equations: self.equations()? }
            }
            "construct" => StatementKind::Construct(self.name()?),
            "define" => StatementKind::Define(self.definitions()?),
            "integrate" => StatementKind::Integrate(self.expression()?),
            "accuracy" => StatementKind::Accuracy(self.expression()?),
            "verify" | "prove" => self.verify(word == "prove")?,
            _ => StatementKind::Waive(self.separated(";", Self::name)?),
        };
        let repeats = self.repeats()?;
        if !["ode", "solve", "define"].contains(&word) {
            self.semicolon()?;
        }
        Ok(Statement { kind, keyword, text: keyword.to(self.previous_location()), repeats, docs })
    }

    /// What can be saved of a statement with an error: the name that later statements may use.
    pub fn broken_statement(&mut self) -> Statement {
        let (keyword, is_param) = (self.location(), self.at("param"));
        _ = ["param", "let", "ode"].into_iter().any(|word| self.eat(word));
        Statement {
            kind: StatementKind::Broken { name: self.name().ok(), is_param },
            keyword,
            text: keyword,
            repeats: Vec::new(),
            docs: Vec::new(),
        }
    }

    fn not_a_statement(&self) -> Diagnostic {
        let error = self.expected("a statement");
        let Kind::Name(word) = self.peek(0) else { return error };
        match nearest(word, KEYWORDS) {
            _ if *self.peek(1) == Kind::Symbol("=") => error.help(format!("write `let {word} = …;`")),
            Some(keyword) => error.help(format!("did you mean `{keyword}`?")),
            None => error.help(format!("a statement starts with one of: {}", KEYWORDS.join(", "))),
        }
    }

    /// A `;`. If it is missing and the next item plainly starts here, parsing goes on from there.
    fn semicolon(&mut self) -> Parsed<()> {
        if self.eat(";") {
            return Ok(());
        }
        if !(self.at("}") || self.at_end() || matches!(self.peek(0), Kind::Name(_) | Kind::Doc(_))) {
            return Err(self.expected("`;`"));
        }
        let error = Diagnostic::new(Code::Syntax, self.previous_location(), "expected `;` after this");
        if matches!(self.peek(0), Kind::Name(_)) && !self.at_new_item() {
            return Err(error);
        }
        self.errors.push(error);
        Ok(())
    }

    /// Whether a statement or an equation of its own seems to start here.
    pub fn at_new_item(&self) -> bool {
        let stop =
            |ahead: &usize| matches!(self.peek(*ahead), Kind::Symbol(";" | "=" | "{" | "}") | Kind::End);
        let is_equation = (1..).find(stop).is_some_and(|ahead| *self.peek(ahead) == Kind::Symbol("="));
        KEYWORDS.iter().any(|word| self.at(word)) || self.after_equals() && is_equation
    }

    fn param(&mut self) -> Parsed<StatementKind> {
        let name = self.indexed_name()?;
        let form = format!("write `param {name} = 1 where 0 <= {name} <= 2;`: a default, then the range");
        let rest = |parser: &mut Self| {
            parser.expect("=")?;
            let default = parser.expression()?;
            parser.expect("where")?;
            let ends = Box::new(parser.range(&name.to_string())?);
            Ok(StatementKind::Param { name: name.clone(), default, ends, family: None })
        };
        rest(self).map_err(|error: Diagnostic| if error.helps.is_empty() { error.help(form) } else { error })
    }

    /// `a <= name <= b`, either half of it, or the same from right to left.
    fn range(&mut self, name: &str) -> Parsed<[Option<RangeEnd>; 2]> {
        let start = self.location();
        let Condition { operands, comparisons } = self.condition()?;
        let location = start.to(self.previous_location());
        let wrong = || Diagnostic::new(Code::Syntax, location, format!("this is no range for `{name}`"));
        // The middle operand is tried first. In format 1, `e <= e <= 3` is a range for a parameter named `e`, whose
        // lower end is the constant e.
        let is_name = |index: &usize| operands[*index].to_string() == name;
        let own = [1, 0].into_iter().find(is_name).ok_or_else(wrong)?;
        let mut ends = [None, None];
        for (index, comparison) in comparisons.into_iter().enumerate() {
            let (is_rising, open) = match comparison {
                Comparison::Less | Comparison::AtMost => (true, comparison == Comparison::Less),
                Comparison::Greater | Comparison::AtLeast => (false, comparison == Comparison::Greater),
                Comparison::Equal | Comparison::Unequal => return Err(wrong()),
            };
            let is_after = index == own;
            let end = RangeEnd { value: operands[index + usize::from(is_after)].clone(), open };
            let is_upper = is_after == is_rising;
            if index > own || ends[usize::from(is_upper)].replace(end).is_some() {
                return Err(wrong());
            }
        }
        Ok(ends)
    }

    fn definition(&mut self) -> Parsed<Definition> {
        let name = self.indexed_name()?;
        let mut arguments = None;
        if self.eat("(") {
            arguments = Some(self.separated(")", Self::name)?);
            self.expect(")")?;
        }
        self.expect("=")?;
        Ok(Definition { name, arguments, body: self.expression()?, repeats: Vec::new() })
    }

    fn definitions(&mut self) -> Parsed<Vec<Definition>> {
        let definition = |parser: &mut Self, _| {
            let mut definition = parser.definition()?;
            definition.repeats = parser.repeats()?;
            parser.semicolon().map(|()| definition)
        };
        self.block(definition, |parser| {
            let name = parser.name().ok()?;
            Some(Definition {
                body: Expr { kind: ExprKind::Broken, location: name.location },
                name,
                arguments: None,
                repeats: Vec::new(),
            })
        })
    }

    fn equations(&mut self) -> Parsed<Vec<Equation>> {
        let equation = |parser: &mut Self, _| {
            let left = parser.expression()?;
            parser.expect("=")?;
            let right = parser.expression()?;
            if parser.at("=") {
                let error = Diagnostic::new(Code::Syntax, parser.location(), "an equation has one `=`");
                return Err(error.help("write `a = b; b = c;` for `a = b = c`"));
            }
            let repeats = parser.repeats()?;
            parser.semicolon().map(|()| Equation { left, right, repeats })
        };
        self.block(equation, |_| None)
    }

    /// One item of a list. After an error it gives a broken item, so that the list keeps its length: the stub that is
    /// emitted beside the error needs the number of functions.
    fn list_item(&mut self) -> Parsed<Expr> {
        let (start, location) = (self.position, self.location());
        self.repeated_expression().or_else(|error| {
            let mut depth = 0;
            self.position = start;
            while depth > 0 || !(self.at(",") || self.at("]")) {
                if self.at_end() || self.at(";") || depth == 0 && self.at("}") {
                    return Err(error);
                }
                let is_any = |symbols: [&str; 3]| i32::from(symbols.iter().any(|symbol| self.at(symbol)));
                depth += is_any(["(", "[", "{"]) - is_any([")", "]", "}"]);
                self.advance();
            }
            self.errors.push(error);
            Ok(Expr { kind: ExprKind::Broken, location })
        })
    }

    fn bracketed(&mut self) -> Parsed<Vec<Expr>> {
        self.expect("[")?;
        let items = self.separated("]", Self::list_item)?;
        if !self.eat("]") {
            return Err(self.expected("`,` or `]`"));
        }
        Ok(items)
    }
}
