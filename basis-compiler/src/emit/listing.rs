//! A part of a program as statements and expressions, in any language.

use std::collections::HashMap;

use basis_runtime::__compiler::Call;

use crate::compiled::program::Program;
use crate::compiled::steps::{Precision, Step};

/// A longer expression gets a name.
const LONGEST: usize = 70;

/// How a language writes the steps.
pub(super) struct Dialect {
    /// Wraps a literal or a constant, where that is not yet of the type of `t`.
    pub number: fn(String) -> String,
    /// The names are those of Rust's `math`, and `pow`.
    pub call: fn(&str, &str) -> String,
    /// From a comparison and the two branches.
    pub choice: fn(&str, &str, &str) -> String,
    /// In the place of `+`, `-`, `*`, `/` and `>=` between two operands, for a language that cannot overload them.
    pub operator: Option<fn(&str, &str, &str) -> String>,
    /// An element of `p` or of `c`, by its position from 0.
    pub element: fn(&str, usize) -> String,
    /// A whole statement, from a name and its value.
    pub binding: fn(&str, &str) -> String,
}

pub(super) fn from_zero(array: &str, index: usize) -> String {
    format!("{array}[{index}]")
}

/// The parameters are `p[0]`, `p[1]`, …, and the constants are `c[0]`, `c[1]`, ….
pub(super) struct Listing {
    pub statements: Vec<String>,
    pub results: Vec<String>,
}

/// How tightly an expression holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binds {
    Choice,
    Sum,
    Product,
    Atom,
}

struct Writer<'a> {
    program: &'a Program,
    dialect: &'a Dialect,
    /// The steps that are read from `c`.
    constants: Vec<usize>,
    written: HashMap<usize, (String, Binds)>,
}

/// What `new` works out.
pub(super) fn constants(program: &Program, dialect: &Dialect) -> Listing {
    Writer { program, dialect, constants: Vec::new(), written: HashMap::new() }
        .list(&program.constants(), false)
}

/// The derivatives of one order.
pub(super) fn order(program: &Program, order: usize, dialect: &Dialect) -> Listing {
    Writer { program, dialect, constants: program.constants(), written: HashMap::new() }
        .list(&program.outputs[order], false)
}

/// Whether each condition holds.
pub(super) fn conditions(program: &Program, dialect: &Dialect) -> Listing {
    Writer { program, dialect, constants: program.constants(), written: HashMap::new() }
        .list(&program.conditions(), true)
}

impl Listing {
    pub fn mentions(&self, name: &str) -> bool {
        let words =
            |text: &String| text.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == name);
        self.statements.iter().chain(&self.results).any(words)
    }

    /// The name of an argument in Rust, with `_` before it if it is not read.
    pub fn argument(&self, name: &str) -> String {
        if self.mentions(name) { name.into() } else { format!("_{name}") }
    }

    /// The statements and then `last`, as lines with this indentation.
    pub fn lines(&self, indent: &str, last: impl IntoIterator<Item = String>) -> String {
        self.statements.iter().cloned().chain(last).map(|line| format!("{indent}{line}\n")).collect()
    }

    /// The results between two marks, on one line if that is short.
    pub fn enclosed(&self, open: &str, close: &str) -> Vec<String> {
        let line = format!("{open}{}{close}", self.results.join(", "));
        let each = self.results.iter().map(|result| format!("    {result},"));
        if line.len() <= LONGEST {
            vec![line]
        } else {
            [open.into()].into_iter().chain(each).chain([close.into()]).collect()
        }
    }
}

impl Writer<'_> {
    /// The two sides of a condition that is a difference, or else itself.
    fn compared(&self, condition: usize) -> Vec<usize> {
        match self.program.steps[condition] {
            Step::Sub(a, b) if !self.constants.contains(&condition) => vec![a, b],
            _ => vec![condition],
        }
    }

    fn inputs(&self, index: usize) -> Vec<usize> {
        match self.program.steps[index] {
            _ if self.constants.contains(&index) => Vec::new(),
            Step::Select { condition, yes, no, .. } => [self.compared(condition), vec![yes, no]].concat(),
            step => step.operands(),
        }
    }

    fn list(mut self, roots: &[usize], are_conditions: bool) -> Listing {
        let mut uses = vec![0; self.program.steps.len()];
        let read =
            roots.iter().flat_map(|&root| if are_conditions { self.compared(root) } else { vec![root] });
        read.for_each(|index| uses[index] += 1);
        for index in (0..uses.len()).rev() {
            let inputs = if uses[index] > 0 { self.inputs(index) } else { Vec::new() };
            inputs.into_iter().for_each(|input| uses[input] += 1);
        }
        let mut statements = Vec::new();
        for index in (0..uses.len()).filter(|&index| uses[index] > 0) {
            let (mut text, mut binds) = self.expression(index);
            let own_name = match self.program.steps[index] {
                Step::Parameter(own) => Some(&*self.program.parameters[own].name),
                _ => self.program.names.get(&index).map(String::as_str),
            };
            let is_leaf = matches!(self.program.steps[index], Step::T | Step::Literal(_));
            let is_worth_a_name = uses[index] > 1 && !self.constants.contains(&index)
                || own_name.is_some()
                || text.len() > LONGEST;
            if is_worth_a_name && !is_leaf {
                // The number keeps it apart from every other name, and from every keyword.
                let plain = own_name
                    .filter(|name| name.starts_with(|c: char| c.is_ascii_alphabetic()))
                    .unwrap_or("x");
                let name = format!(
                    "{}_{index}",
                    plain.replace(|c: char| !c.is_ascii_alphanumeric(), "").to_lowercase()
                );
                statements.push((self.dialect.binding)(&name, &text));
                (text, binds) = (name, Binds::Atom);
            }
            self.written.insert(index, (text, binds));
        }
        let result = |&root: &usize| {
            if are_conditions { self.comparison(root) } else { self.written[&root].0.clone() }
        };
        Listing { statements, results: roots.iter().map(result).collect() }
    }

    /// In brackets, unless it binds at least so tightly.
    fn operand(&self, index: usize, least: Binds) -> String {
        let (text, binds) = &self.written[&index];
        if *binds < least { format!("({text})") } else { text.clone() }
    }

    fn operation(&self, sign: &str, [a, b]: [String; 2], binds: Binds) -> (String, Binds) {
        self.dialect
            .operator
            .map_or_else(|| (format!("{a} {sign} {b}"), binds), |write| (write(sign, &a, &b), Binds::Atom))
    }

    fn comparison(&self, condition: usize) -> String {
        let sides = self.compared(condition);
        let right = sides
            .get(1)
            .map_or_else(|| (self.dialect.number)("0.0".into()), |&side| self.operand(side, Binds::Sum));
        self.operation(">=", [self.operand(sides[0], Binds::Sum), right], Binds::Choice).0
    }

    fn expression(&self, index: usize) -> (String, Binds) {
        let Dialect { number, call, choice, operator, element, .. } = self.dialect;
        let plain = |index: usize| self.operand(index, Binds::Choice);
        // The right operand is bracketed even where that would not matter for real numbers.
        let sum = |sign, a, b| {
            self.operation(sign, [self.operand(a, Binds::Sum), self.operand(b, Binds::Product)], Binds::Sum)
        };
        let product = |sign, a, b| {
            self.operation(
                sign,
                [self.operand(a, Binds::Product), self.operand(b, Binds::Atom)],
                Binds::Product,
            )
        };
        match self.program.steps[index] {
            _ if let Some(place) = self.constants.iter().position(|&own| own == index) => {
                (number(element("c", place)), Binds::Atom)
            }
            Step::T => ("t".into(), Binds::Atom),
            Step::Parameter(own) => (element("p", own), Binds::Atom),
            Step::Literal(literal) => {
                let text = number(match self.program.precision {
                    Precision::Double => super::text::number(literal.value),
                    Precision::Single => format!("{:?}_f32", literal.value as f32),
                });
                let binds = if text.starts_with('-') { Binds::Sum } else { Binds::Atom };
                (text, binds)
            }
            Step::Add(a, b) => sum("+", a, b),
            Step::Sub(a, b) => sum("-", a, b),
            Step::Mul(a, b) => product("*", a, b),
            Step::Div(a, b) => product("/", a, b),
            Step::Neg(a) if operator.is_some() => {
                self.operation("-", [number("0.0".into()), plain(a)], Binds::Sum)
            }
            Step::Neg(a) => (format!("-{}", self.operand(a, Binds::Atom)), Binds::Sum),
            Step::Call(function, a) => (call(&name_of(function), &plain(a)), Binds::Atom),
            Step::Power(a, b) => (call("pow", &format!("{}, {}", plain(a), plain(b))), Binds::Atom),
            Step::Select { condition, yes, no, .. } => {
                (choice(&self.comparison(condition), &plain(yes), &plain(no)), Binds::Choice)
            }
        }
    }
}

fn name_of(function: Call) -> String {
    format!("{function:?}").to_lowercase()
}
