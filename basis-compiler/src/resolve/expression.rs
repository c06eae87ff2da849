//! From syntax trees to nodes of the graph.

use std::collections::BTreeMap;

use super::suggest;
use crate::common::diagnostic::{Code, Diagnostic, Location, counted};
use crate::common::limits;
use crate::graph::{Graph, Id, Op};
use crate::special::{self, Kind};
use crate::syntax::ast::{Comparison, Condition, Expr, ExprKind, Name, Operator};
use crate::syntax::parse_expression;

#[derive(Clone)]
pub(super) enum Binding {
    Value(Id),
    Function {
        variables: Vec<Id>,
        body: Id,
    },
    Unknown(usize),
    /// The function of the `ode` that is being read, with a variable for each of its derivatives.
    State {
        variable: Id,
        derivatives: Vec<Id>,
    },
    Broken,
}

pub(super) struct Resolver<'g> {
    pub graph: &'g mut Graph,
    pub globals: BTreeMap<String, (Binding, Location)>,
    /// Innermost last.
    pub locals: Vec<(String, Binding)>,
    pub errors: Vec<Diagnostic>,
    /// While a claim is read, the names of the parameters.
    pub in_claim: Option<Vec<String>>,
    /// Set while a built-in formula is read. Its nodes get this place, that of the user's call, and the user's own
    /// names are hidden from it.
    caller: Option<Location>,
}

impl<'g> Resolver<'g> {
    pub fn new(graph: &'g mut Graph) -> Self {
        Self {
            graph,
            globals: BTreeMap::new(),
            locals: Vec::new(),
            errors: Vec::new(),
            in_claim: None,
            caller: None,
        }
    }

    pub fn fail(&mut self, error: Diagnostic) -> Id {
        self.errors.push(error);
        Graph::BROKEN
    }

    pub fn declare(&mut self, name: &Name, binding: Binding) {
        let error = |message: String| Diagnostic::new(Code::Syntax, name.location, message);
        if ["t", "pi", "D"].contains(&name.text.as_str()) {
            self.fail(error(format!("`{}` already has a meaning, and cannot be declared", name.text)));
        } else if let Some(&(_, first)) = self.globals.get(&name.text) {
            self.fail(error(format!("`{}` is declared twice", name.text)).label(first, "first here"));
        } else {
            self.globals.insert(name.text.clone(), (binding, name.location));
        }
    }

    pub fn with_locals<T>(&mut self, locals: Vec<(String, Binding)>, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.locals.len();
        self.locals.extend(locals);
        let result = work(self);
        self.locals.truncate(outer);
        result
    }

    fn lookup(&self, name: &str) -> Option<Binding> {
        let local = self.locals.iter().rev().find(|(local, _)| local == name).map(|(_, binding)| binding);
        let global = || self.globals.get(name).filter(|_| self.caller.is_none()).map(|(binding, _)| binding);
        local.or_else(global).cloned()
    }

    pub fn make(&mut self, location: Location, op: Op, arguments: &[Id]) -> Id {
        self.graph.location = self.caller.unwrap_or(location);
        self.graph.make(op, arguments)
    }

    pub fn expression(&mut self, expr: &Expr) -> Id {
        match &expr.kind {
            ExprKind::Number(value, _) => self.make(expr.location, Op::Exact(value.clone()), &[]),
            ExprKind::Name(name) => self.name(name, expr.location),
            ExprKind::Brackets(inner) => self.expression(inner),
            ExprKind::Negate(inner) => {
                let inner = self.expression(inner);
                self.make(expr.location, Op::Neg, &[inner])
            }
            ExprKind::Chain(first, rest) => {
                rest.iter().fold(self.expression(first), |left, (operator, term)| {
                    let op = match operator {
                        Operator::Add => Op::Add,
                        Operator::Sub => Op::Sub,
                        Operator::Mul => Op::Mul,
                        Operator::Div => Op::Div,
                    };
                    let right = self.expression(term);
                    self.make(first.location.to(term.location), op, &[left, right])
                })
            }
            ExprKind::Power(base, exponent) => self.power(expr.location, base, exponent),
            ExprKind::Call(name, arguments)
                if name.text == "integral" && self.lookup("integral").is_none() =>
            {
                self.integral(expr.location, arguments)
            }
            ExprKind::Call(name, arguments) if name.text == "partial" && self.lookup("partial").is_none() => {
                self.partial(expr.location, arguments)
            }
            ExprKind::Call(name, arguments) => {
                let arguments: Vec<Id> = arguments.iter().map(|argument| self.expression(argument)).collect();
                self.call(name, 0, &arguments, expr.location)
            }
            ExprKind::Derivative { function, order, at } => {
                let order = order.as_ref().map_or(Some(1), |order| {
                    self.count(order, "the order of a derivative", limits::DERIVATIVE_ORDER)
                });
                let at = self.expression(at);
                order.map_or(Graph::BROKEN, |order| self.call(function, order, &[at], expr.location))
            }
            ExprKind::If(branches, otherwise) => {
                let choose = |this: &mut Self, otherwise, (condition, value): &(Condition, Expr)| {
                    let value = this.expression(value);
                    this.choice(condition, value, otherwise)
                };
                let otherwise = self.expression(otherwise);
                branches.iter().rev().fold(otherwise, |otherwise, branch| choose(self, otherwise, branch))
            }
            ExprKind::Each(..) => {
                self.fail(Diagnostic::new(Code::Syntax, expr.location, "`for` can be used only in a spec"))
            }
            ExprKind::Indexed(name) => self.name(&name.to_string(), expr.location),
            ExprKind::Broken => Graph::BROKEN,
        }
    }

    /// `value` where the condition holds, and `otherwise` elsewhere.
    fn choice(&mut self, condition: &Condition, value: Id, otherwise: Id) -> Id {
        let operands: Vec<Id> = condition.operands.iter().map(|operand| self.expression(operand)).collect();
        let location = condition.location();
        operands.windows(2).zip(&condition.comparisons).rev().fold(value, |value, (pair, comparison)| {
            self.graph.location = self.caller.unwrap_or(location);
            let mut if_at_least = |sides: [Id; 2], yes: Id, no: Id| self.graph.if_at_least(sides, yes, no);
            let (forward, backward) = ([pair[0], pair[1]], [pair[1], pair[0]]);
            match comparison {
                Comparison::AtLeast => if_at_least(forward, value, otherwise),
                Comparison::AtMost => if_at_least(backward, value, otherwise),
                Comparison::Less => if_at_least(forward, otherwise, value),
                Comparison::Greater => if_at_least(backward, otherwise, value),
                Comparison::Equal | Comparison::Unequal => {
                    let (same, different) = if *comparison == Comparison::Equal {
                        (value, otherwise)
                    } else {
                        (otherwise, value)
                    };
                    let inner = if_at_least(backward, same, different);
                    if_at_least(forward, inner, different)
                }
            }
        })
    }

    /// A whole number from 0 to `most`, known without evaluating anything.
    pub fn count(&mut self, expr: &Expr, what: &str, most: usize) -> Option<usize> {
        let node = self.expression(expr);
        let error = match self.graph.exact(node).and_then(|exact| exact.whole()).map(usize::try_from) {
            _ if node == Graph::BROKEN => return None,
            Some(Ok(count)) if count <= most => return Some(count),
            Some(Ok(_)) => {
                Diagnostic::new(Code::Limit, expr.location, format!("{what} may be at most {most}"))
            }
            _ => Diagnostic::new(
                Code::Syntax,
                expr.location,
                format!("{what} must be a whole number, 0 or more"),
            ),
        };
        self.fail(error);
        None
    }

    fn name(&mut self, name: &str, location: Location) -> Id {
        match (self.lookup(name), name) {
            (Some(Binding::Value(node)), _) => node,
            (Some(Binding::Broken), _) => Graph::BROKEN,
            (None, "t") => Graph::T,
            (None, "pi") => self.make(location, Op::Pi, &[]),
            (None, "e") => {
                let one = self.graph.integer(1);
                self.builtin("exp", &[one], location)
            }
            (None, _) if special::find(name).is_none() => {
                self.fail(suggest::unknown(self, name, location, false))
            }
            _ => self.fail(
                Diagnostic::new(
                    Code::Syntax,
                    location,
                    format!("`{name}` is a function, and needs an argument"),
                )
                .help(format!("write `{name}(t)`")),
            ),
        }
    }

    fn power(&mut self, location: Location, base: &Expr, exponent: &Expr) -> Id {
        let is_e = matches!(&base.kind, ExprKind::Name(name) if name == "e" && self.lookup("e").is_none());
        let (x, y) = (self.expression(base), self.expression(exponent));
        match self.graph.exact(y).and_then(|exact| exact.whole()) {
            _ if is_e => self.builtin("exp", &[y], location),
            Some(whole) if whole.unsigned_abs() > limits::EXPONENT => {
                let message = format!("a whole exponent may be at most {} in size", limits::EXPONENT);
                self.fail(Diagnostic::new(Code::Limit, exponent.location, message))
            }
            _ => self.builtin(special::POWER, &[x, y], location),
        }
    }

    fn integral(&mut self, location: Location, arguments: &[Expr]) -> Id {
        let [body, Expr { kind: ExprKind::Name(name), .. }, from, to] = arguments else {
            return self.fail(Diagnostic::new(
                Code::Syntax,
                location,
                "an integral is written `integral(expression, s, from, to)`",
            ));
        };
        let variable = self.graph.variable();
        let from = self.expression(from);
        let to = self.expression(to);
        let body =
            self.with_locals(vec![(name.clone(), Binding::Value(variable))], |this| this.expression(body));
        self.make(location, Op::Integral { variable }, &[from, to, body])
    }

    fn call(&mut self, name: &Name, order: usize, arguments: &[Id], location: Location) -> Id {
        let error = |message: String| Diagnostic::new(Code::Syntax, name.location, message);
        let is_visible =
            |_: &usize| self.caller.is_some() || !name.text.starts_with("__") || name.text == special::POWER;
        let binding = self.lookup(&name.text);
        let row = special::find(&name.text).filter(is_visible);
        // A constant may share its name with a built-in function, as in `let sc = 2;`.
        let binding = binding.filter(|binding| row.is_none() || !matches!(binding, Binding::Value(_)));
        let wanted = match (&binding, row) {
            (Some(Binding::Broken), _) => return Graph::BROKEN,
            (Some(Binding::Function { variables, .. }), _) => variables.len(),
            (Some(Binding::Unknown(_) | Binding::State { .. }), _) => 1,
            (None, Some(_))
                if order == 0 && ["min", "max"].contains(&name.text.as_str()) && !arguments.is_empty() =>
            {
                let pair = |best: Id, &next: &Id| self.builtin(&name.text, &[best, next], location);
                return arguments[1..].iter().fold(arguments[0], pair);
            }
            (None, Some(row)) => special::TABLE[row].arguments.len(),
            (None, None) if !["t", "pi", "e"].contains(&name.text.as_str()) => {
                return self.fail(suggest::unknown(self, &name.text, name.location, true));
            }
            _ => {
                let help = format!(
                    "a product needs its `*`: `{0} * (…)`; a function is declared as `let {0}(x) = …;`",
                    name.text
                );
                return self.fail(error(format!("`{}` is not a function", name.text)).help(help));
            }
        };
        if arguments.len() != wanted {
            let error = error(format!(
                "`{}` takes {}, not {}",
                name.text,
                counted(wanted, "argument"),
                arguments.len()
            ));
            return self.fail(match row.map(|row| special::TABLE[row].arguments) {
                Some(["x", "a"]) if !["binomial", "min", "max"].contains(&name.text.as_str()) => {
                    error.help(format!("write `{}(u, k)`, where k is the modulus, not m = k²", name.text))
                }
                _ => error,
            });
        }
        self.graph.location = self.caller.unwrap_or(location);
        match binding {
            Some(Binding::Unknown(function)) => {
                self.make(location, Op::Unknown { function, order }, arguments)
            }
            Some(Binding::State { variable, derivatives }) => match derivatives.get(order) {
                Some(&state) if arguments == [variable] => state,
                _ => self.fail(error(format!(
                    "here `{}` may appear only at the equation's variable, and below its order",
                    name.text
                ))),
            },
            _ if order > 0 => {
                let variable = self.graph.variable();
                let body = self.call(name, 0, &[variable], location);
                if self.graph[body].free.iter().any(|&other| other != variable) {
                    return self.fail(error(format!(
                        "`{}` depends on `t` besides its argument, so its derivative is ambiguous",
                        name.text
                    )));
                }
                self.make(location, Op::Derivative { variable, order }, &[arguments[0], body])
            }
            Some(Binding::Function { variables, body }) => {
                let replacements: Vec<_> = variables.into_iter().zip(arguments.iter().copied()).collect();
                self.graph.substitute(body, &replacements)
            }
            _ => self.builtin(&name.text, arguments, location),
        }
    }

    pub fn builtin(&mut self, name: &str, arguments: &[Id], location: Location) -> Id {
        let row = special::find(name).expect("the caller found it");
        let function = &special::TABLE[row];
        let named =
            |wanted| function.arguments.iter().position(|name| *name == wanted).map(|index| arguments[index]);
        let arguments: Vec<Id> = special::ARGUMENTS.into_iter().filter_map(named).collect();
        match function.kind {
            Kind::Formula(text) => self.rule(text, &arguments, location),
            Kind::Family if let [x] = arguments[..] => self.whole_part(name, x, location),
            Kind::Family => self.family(name, [arguments[0], arguments[1]], location),
            Kind::Primitive { .. } => self.make(location, Op::Call(row), &arguments),
        }
    }

    /// The node for a built-in formula in the spec language. `arguments` are its `x`, `a`, `b` and `c`, in that order.
    pub fn rule(&mut self, text: &str, arguments: &[Id], location: Location) -> Id {
        let formula = parse_expression(text).expect("the table's formulas are tested");
        let locals = special::ARGUMENTS
            .into_iter()
            .zip(arguments)
            .map(|(name, &node)| (name.into(), Binding::Value(node)))
            .collect();
        let outer_locals = std::mem::replace(&mut self.locals, locals);
        let outer_caller = self.caller;
        self.caller.get_or_insert(location);
        let node = self.expression(&formula);
        (self.locals, self.caller) = (outer_locals, outer_caller);
        node
    }
}
