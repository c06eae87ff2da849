//! A `let` whose body can only be expanded once its arguments are known is a *template*.
//!
//! Each call with new constants declares a plain `let` for them, named like `w<3, 1>`. So a recursion such as
//! de Casteljau's is written out once for each pair of arguments, and not once for each path to it.

use std::rc::Rc;

use super::{Expanded, Expander, Local, Meaning};
use crate::common::diagnostic::{Code, Diagnostic, counted};
use crate::number::Exact;
use crate::special;
use crate::syntax::ast::{Definition, Expr, ExprKind, Name, Statement, StatementKind};

pub(super) struct Template {
    definition: Definition,
    /// The indices of the `for` that declared it.
    indices: Vec<Local>,
    /// How many of the declared names its body sees. That includes its own name only if it has an `if`, since nothing
    /// else could end a recursion.
    pub horizon: usize,
}

impl Expander {
    pub(super) fn as_template(&self, definition: &Definition) -> Option<Template> {
        let needs_constants = |kind: &ExprKind| match kind {
            ExprKind::Indexed(_) | ExprKind::Each(..) | ExprKind::If(..) => true,
            ExprKind::Call(name, arguments)
                if self.is_built_in(&name.text) && special::is_family(&name.text) =>
            {
                name.text == "binomial" || !matches!(arguments[0].kind, ExprKind::Number(..))
            }
            ExprKind::Call(name, _) | ExprKind::Derivative { function: name, .. } => {
                !name.indices.is_empty() || matches!(self.meaning(&name.text), Some(Meaning::Template(_)))
            }
            _ => false,
        };
        let may_recur = definition.body.contains(&|kind| matches!(kind, ExprKind::If(..)));
        (definition.arguments.is_some() && definition.body.contains(&needs_constants)).then(|| Template {
            definition: definition.clone(),
            indices: self.locals.clone(),
            horizon: self.declared.len() + usize::from(may_recur),
        })
    }

    /// The function to call for `name`, given the arguments that are constants.
    pub(super) fn callee(&mut self, name: Name, constants: &[Option<Exact>]) -> Expanded<Name> {
        let Some(Meaning::Template(template)) = self.meaning(&name.text) else { return Ok(name) };
        let template = template.clone();
        let arguments = template.definition.arguments.clone().unwrap_or_default();
        if arguments.len() != constants.len() {
            let message =
                format!("`{name}` takes {}, not {}", counted(arguments.len(), "argument"), constants.len());
            return self.fail(Code::Syntax, name.location, message);
        }
        // An argument named `t` is never filled in here. It is the basis's own variable, so the resolver must also
        // replace it in the other `let`s that the body uses.
        let bind = |(argument, value): (&Name, &Option<Exact>)| {
            (argument.text.clone(), value.clone().filter(|_| argument.text != "t"))
        };
        let locals: Vec<Local> = arguments.iter().zip(constants).map(bind).collect();
        let values: Vec<String> =
            locals.iter().map(|(_, value)| value.as_ref().map_or("_".into(), Exact::to_string)).collect();
        let callee = Name::new(&format!("{name}<{}>", values.join(", ")), name.location);
        if self.declared.contains_key(&callee.text) {
            return Ok(callee);
        } else if !self.started.insert(callee.text.clone()) {
            let error = Diagnostic::new(
                Code::Limit,
                name.location,
                format!("the recursion of `{name}` never ends: it comes back to the same constants"),
            );
            return Err(Some(
                error.help("an `if` on a rational constant that changes from call to call must end it"),
            ));
        }
        let expanded = self.body_of(&template, locals);
        self.started.remove(&callee.text);
        let (body, value) = expanded?;
        let definition =
            Definition { name: callee.clone(), arguments: Some(arguments), body, repeats: Vec::new() };
        let meaning = value.map_or_else(|| Meaning::Function(Rc::new(definition.clone())), Meaning::Constant);
        self.declared.insert(callee.text.clone(), (meaning, name.location, self.declared.len()));
        let kind = StatementKind::Let(definition);
        self.statements.push(Statement {
            kind,
            keyword: name.location,
            text: name.location,
            repeats: Vec::new(),
            docs: Vec::new(),
        });
        Ok(callee)
    }

    /// The expanded body, and its value if that is a constant.
    fn body_of(&mut self, template: &Rc<Template>, arguments: Vec<Local>) -> Expanded<(Expr, Option<Exact>)> {
        let locals = std::mem::replace(&mut self.locals, [template.indices.clone(), arguments].concat());
        let caller = self.template.replace(template.clone());
        let body = self.as_instance(|this| this.expression(&template.definition.body));
        let expanded = body.map(|body| {
            let value = self.constant(&body);
            (body, value)
        });
        (self.locals, self.template) = (locals, caller);
        expanded
    }
}
