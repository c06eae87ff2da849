//! The parser's state, its recovery from errors, and the outline of a file.

use super::ast::{Basis, Expr, Name};
use super::lexer::{Comments, Kind, Token, lex};
use crate::common::diagnostic::{Code, Diagnostic, Location};
use crate::common::limits;

pub(super) type Parsed<T> = Result<T, Diagnostic>;

pub(super) struct Parser {
    tokens: Vec<Token>,
    /// For each token, whether a `{` comes before the next `;`, `=` or `}`.
    leads_to_brace: Vec<bool>,
    pub position: usize,
    pub depth: usize,
    pub errors: Vec<Diagnostic>,
}

/// Every basis that could be made out, and every syntax error.
pub(crate) fn parse_file(text: &str) -> (Vec<Basis>, Vec<Diagnostic>) {
    let (_, bases, errors) = best_reading(text);
    (bases, errors)
}

/// In format 1 of the language, block comments do not nest, so the text is read that way first. If that gives errors,
/// and nesting them as in Rust gives fewer, the second reading wins. Inside `basis!` they always nest, since Rust
/// has removed them before the text gets here.
pub(super) fn best_reading(text: &str) -> (Comments, Vec<Basis>, Vec<Diagnostic>) {
    let (bases, errors) = parse_bases(text, Comments::Flat);
    if !errors.is_empty() && text.contains("/*") {
        let (nested_bases, nested_errors) = parse_bases(text, Comments::Nested);
        if nested_errors.len() < errors.len() {
            return (Comments::Nested, nested_bases, nested_errors);
        }
    }
    (Comments::Flat, bases, errors)
}

fn parse_bases(text: &str, comments: Comments) -> (Vec<Basis>, Vec<Diagnostic>) {
    let mut parser = Parser::new(text, comments);
    let mut bases: Vec<Basis> = Vec::new();
    loop {
        let docs = parser.docs();
        if parser.at_end() || parser.errors.len() >= limits::ERRORS {
            break;
        }
        match parser.basis(docs) {
            Ok(basis) if bases.len() == limits::BASES => {
                let message = format!("a file may hold at most {} bases", limits::BASES);
                parser.errors.push(Diagnostic::new(Code::Limit, basis.name.location, message));
                break;
            }
            Ok(basis) => match bases.iter().find(|other| other.name.text == basis.name.text) {
                Some(other) => parser.errors.push(
                    Diagnostic::new(
                        Code::Syntax,
                        basis.name.location,
                        format!("there are two bases named `{}`", basis.name.text),
                    )
                    .label(other.name.location, "the first"),
                ),
                None => bases.push(basis),
            },
            Err(error) => {
                parser.errors.push(error);
                parser.advance();
                while !parser.at_end() && !parser.at_basis() {
                    parser.advance();
                }
            }
        }
    }
    if bases.is_empty() && parser.errors.is_empty() {
        let error = Diagnostic::new(Code::Syntax, Location::default(), "there is no basis here");
        parser.errors.push(error.help("a spec starts with `pub basis Name {`"));
    }
    (bases, parser.errors)
}

/// One expression and nothing else.
pub(crate) fn parse_expression(text: &str) -> Result<Expr, Diagnostic> {
    let mut parser = Parser::new(text, Comments::Nested);
    let expression = parser.expression()?;
    if parser.at_end() { Ok(expression) } else { Err(parser.expected("the end of the expression")) }
}

impl Parser {
    fn new(text: &str, comments: Comments) -> Self {
        let tokens = lex(text, comments);
        let next_stop = |is_brace: &mut bool, token: &Token| {
            if let Kind::Symbol(stop @ (";" | "=" | "{" | "}")) = token.kind {
                *is_brace = stop == "{";
            }
            Some(*is_brace)
        };
        let mut leads_to_brace: Vec<bool> = tokens.iter().rev().scan(false, next_stop).collect();
        leads_to_brace.reverse();
        Self { tokens, leads_to_brace, position: 0, depth: 0, errors: Vec::new() }
    }

    /// Whether an `if` expression starts here.
    ///
    /// Format 1 allows `if` as a name. It is the keyword only where a name could not stand: when an operand follows at
    /// once, or a `{` follows before the item ends.
    pub fn at_if(&self) -> bool {
        let has_operand = matches!(self.peek(1), Kind::Number(..))
            || matches!(self.peek(1), Kind::Name(word) if word != "where");
        self.at("if") && (self.leads_to_brace[self.position] || has_operand)
    }

    pub fn peek(&self, ahead: usize) -> &Kind {
        &self.tokens[(self.position + ahead).min(self.tokens.len() - 1)].kind
    }

    pub fn location(&self) -> Location {
        self.tokens[self.position].location
    }

    pub fn previous_location(&self) -> Location {
        self.tokens[self.position.saturating_sub(1)].location
    }

    pub fn advance(&mut self) {
        self.position = (self.position + 1).min(self.tokens.len() - 1);
    }

    pub fn at_end(&self) -> bool {
        *self.peek(0) == Kind::End
    }

    /// Whether the next token is this symbol or word.
    pub fn at(&self, text: &str) -> bool {
        match self.peek(0) {
            Kind::Symbol(symbol) => *symbol == text,
            Kind::Name(name) => name == text,
            _ => false,
        }
    }

    pub fn at_basis(&self) -> bool {
        self.at("pub") || self.at("basis") && matches!(self.peek(1), Kind::Name(_))
    }

    /// Whether the current item already has its `=`.
    pub fn after_equals(&self) -> bool {
        let stop = |token: &&Token| matches!(token.kind, Kind::Symbol(";" | "=" | "{" | "}"));
        self.tokens[..self.position]
            .iter()
            .rev()
            .find(stop)
            .is_some_and(|token| token.kind == Kind::Symbol("="))
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.at(text);
        if found {
            self.advance();
        }
        found
    }

    pub fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) {
            Ok(())
        } else if text == "=" && self.at("==") {
            Err(Diagnostic::new(Code::Syntax, self.location(), "an equation is written with a single `=`"))
        } else {
            Err(self.expected(&format!("`{text}`")))
        }
    }

    pub fn expected(&self, wanted: &str) -> Diagnostic {
        let found = match self.peek(0) {
            Kind::Bad(error) => return (**error).clone(),
            Kind::Name(text) | Kind::Number(_, text) => format!("`{text}`"),
            Kind::Symbol(symbol) => format!("`{symbol}`"),
            Kind::Doc(_) => "a doc comment".into(),
            Kind::End => "the end of the spec".into(),
        };
        Diagnostic::new(Code::Syntax, self.location(), format!("expected {wanted}, found {found}"))
    }

    pub fn name(&mut self) -> Parsed<Name> {
        let Kind::Name(text) = self.peek(0) else { return Err(self.expected("a name")) };
        let name = Name::new(text, self.location());
        self.advance();
        Ok(name)
    }

    pub fn docs(&mut self) -> Vec<String> {
        let mut docs = Vec::new();
        while let Kind::Doc(line) = self.peek(0) {
            docs.push(line.clone());
            self.advance();
        }
        docs
    }

    /// Items between commas, up to `close`, which is left for the caller. A last comma is allowed.
    pub fn separated<T>(
        &mut self,
        close: &str,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") && !self.at(close) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Items up to a closing brace. An error in one is reported, and `broken` stands in for it.
    pub fn block<T>(
        &mut self,
        mut item: impl FnMut(&mut Self, Vec<String>) -> Parsed<T>,
        mut broken: impl FnMut(&mut Self) -> Option<T>,
    ) -> Parsed<Vec<T>> {
        let open = self.location();
        self.expect("{")?;
        let mut items = Vec::new();
        loop {
            let before_docs = self.position;
            let docs = self.docs();
            if self.eat("}") {
                return Ok(items);
            }
            if self.at_end() || self.at_basis() || self.errors.len() >= limits::ERRORS {
                self.position = before_docs;
                self.errors.push(Diagnostic::new(Code::Syntax, open, "this `{` is never closed"));
                return Ok(items);
            }
            if self.eat(";") {
                continue;
            }
            let start = self.position;
            match item(self, docs) {
                Ok(parsed) => items.push(parsed),
                Err(error) => {
                    self.errors.push(error);
                    self.position = start;
                    items.extend(broken(self));
                    self.position = start;
                    self.skip_item();
                }
            }
        }
    }

    /// Moves past the next `;` or braced block, but not past the brace that closes this block.
    fn skip_item(&mut self) {
        let mut braces = 0;
        while !(self.at_end() || braces == 0 && self.at("}")) {
            braces += i32::from(self.at("{")) - i32::from(self.at("}"));
            let last = braces == 0 && (self.at(";") || self.at("}"));
            let was_brace = self.at("}");
            self.advance();
            // An `if` has braces in the middle of an item.
            let goes_on = self.at("else")
                || self.at("for")
                || matches!(self.peek(0), Kind::Symbol(symbol) if *symbol != "}");
            if last && !self.at(")") && !(was_brace && goes_on) {
                return;
            }
        }
    }

    fn basis(&mut self, docs: Vec<String>) -> Parsed<Basis> {
        let errors_before = self.errors.len();
        let mut visibility = String::new();
        if self.eat("pub") {
            visibility.push_str("pub");
            if self.eat("(") {
                let Some(scope) = ["crate", "super", "self"].into_iter().find(|scope| self.eat(scope)) else {
                    return Err(self.expected("`crate`, `super` or `self`"));
                };
                self.expect(")")?;
                visibility = format!("pub({scope})");
            }
        }
        self.expect("basis").map_err(|error| error.help("a spec starts with `pub basis Name {`"))?;
        let name = self.name()?;
        if !is_type_name(&name.text) {
            return Err(Diagnostic::new(
                Code::Syntax,
                name.location,
                format!("`{}` cannot name a Rust type", name.text),
            ));
        }
        let mut statements = Vec::new();
        let mut original = None;
        let mut settings = Vec::new();
        if self.eat("=") {
            let form = "a copy is written `basis B = A { n = 7, k = 0.3 };`";
            original = Some(self.name().map_err(|error| error.help(form))?);
            settings = self.settings().map_err(|error| error.help(form))?;
        } else {
            statements = self.block(Self::statement, |parser| Some(parser.broken_statement()))?;
        }
        let text = name.location.to(self.previous_location());
        let broken = self.errors.len() > errors_before;
        if original.is_some() {
            self.eat(";");
        }
        Ok(Basis {
            docs,
            visibility,
            name,
            statements,
            broken,
            original,
            settings,
            text,
            instances: Vec::new(),
            ignores_claims: false,
        })
    }

    fn settings(&mut self) -> Parsed<Vec<(Name, Expr)>> {
        let setting = |parser: &mut Self| {
            let name = parser.indexed_name()?;
            parser.expect("=")?;
            Ok((name, parser.expression()?))
        };
        self.expect("{")?;
        let settings = if self.at("}") { Vec::new() } else { self.separated("}", setting)? };
        self.expect("}").map(|()| settings)
    }
}

/// A capital first letter keeps a type apart from keywords, primitive types and the generated code's own names.
fn is_type_name(name: &str) -> bool {
    name.starts_with(char::is_uppercase) && name != "Self" && name.chars().all(unicode_ident::is_xid_continue)
}
