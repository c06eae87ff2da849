//! Statements, once for each value of their indices.

use std::rc::Rc;

use super::{Expanded, Expander, Meaning};
use crate::common::diagnostic::{Code, Diagnostic};
use crate::special;
use crate::syntax::ast::{Definition, Equation, ExprKind, Name, RangeEnd, Statement, StatementKind};

impl Expander {
    pub(super) fn repeated_statement(&mut self, statement: &Statement) -> Expanded<()> {
        let once = &mut |this: &mut Self| {
            let kind = this.statement(&statement.kind)?;
            let keyword = this.here(statement.keyword);
            let (text, docs) = (statement.text, statement.docs.clone());
            this.statements.extend(kind.map(|kind| Statement {
                kind,
                keyword,
                text,
                repeats: Vec::new(),
                docs,
            }));
            Ok(())
        };
        self.repeat(&statement.repeats, once).map(drop)
    }

    /// Leaves a stand-in for a statement with an error, so that uses of its name cause no further errors.
    pub(super) fn give_up_on(&mut self, statement: &Statement) {
        let name = statement.kind.declared().cloned();
        self.broken.extend(name.iter().map(|name| name.text.clone()));
        let kind =
            StatementKind::Broken { name, is_param: matches!(statement.kind, StatementKind::Param { .. }) };
        self.statements.push(Statement { kind, repeats: Vec::new(), ..statement.clone() });
    }

    fn declare(&mut self, name: &Name, meaning: Meaning) -> Expanded<()> {
        let is_template = |meaning: &Meaning| matches!(meaning, Meaning::Template(_));
        match self.declared.get(&name.text) {
            // The resolver reports every other clash, but it never sees a template.
            Some((first, location, _)) if is_template(first) || is_template(&meaning) => {
                let error =
                    Diagnostic::new(Code::Syntax, name.location, format!("`{name}` is declared twice"));
                return Err(Some(error.label(*location, "first here")));
            }
            Some(_) => {}
            None => {
                drop(self.declared.insert(name.text.clone(), (meaning, name.location, self.declared.len())))
            }
        }
        Ok(())
    }

    /// The expanded statement, or `None` for a template, which is written out only where it is called.
    fn statement(&mut self, kind: &StatementKind) -> Expanded<Option<StatementKind>> {
        Ok(Some(match kind {
            StatementKind::Param { name: written, default, ends, .. } => {
                let name = self.plain(written)?;
                if let Some(body) = self.setting(&name) {
                    self.fixed.push(name.text.clone());
                    return self.declaration(&Definition {
                        name,
                        arguments: None,
                        body,
                        repeats: Vec::new(),
                    });
                }
                let mut end = |end: &Option<RangeEnd>| -> Expanded<_> {
                    let Some(RangeEnd { value, open }) = end else { return Ok(None) };
                    Ok(Some(RangeEnd { value: self.expression(value)?, open: *open }))
                };
                let ends = Box::new([end(&ends[0])?, end(&ends[1])?]);
                let default = self.expression(default)?;
                self.declare(&name, Meaning::Other)?;
                StatementKind::Param {
                    name,
                    default,
                    ends,
                    family: (!written.indices.is_empty()).then(|| written.text.clone()),
                }
            }
            StatementKind::Let(definition) => return self.declaration(definition),
            StatementKind::Ode { name, variable, equations } => {
                let name = self.plain(name)?;
                self.declare_function(&name)?;
                let equations =
                    self.with_locals([(variable.text.clone(), None)], |this| this.equations(equations))?;
                StatementKind::Ode { name, variable: variable.clone(), equations }
            }
            StatementKind::Domain(ends) => StatementKind::Domain(self.list(ends)?),
            StatementKind::Space(generators) => StatementKind::Space(self.list(generators)?),
            StatementKind::Solve { names: written, equations } => {
                let mut names = Vec::new();
                for (name, repeats) in written {
                    names.extend(self.repeat(repeats, &mut |this| Ok((this.plain(name)?, Vec::new())))?);
                }
                names.iter().try_for_each(|(name, _)| self.declare_function(name))?;
                StatementKind::Solve { names, equations: self.equations(equations)? }
            }
            StatementKind::Define(written) => {
                let mut definitions = Vec::new();
                for definition in written {
                    self.repeat(&definition.repeats, &mut |this| {
                        this.plain(&definition.name).and_then(|name| this.declare_function(&name))
                    })?;
                }
                for definition in written {
                    definitions
                        .extend(self.repeat(&definition.repeats, &mut |this| this.definition(definition))?);
                }
                StatementKind::Define(definitions)
            }
            StatementKind::Accuracy(fraction) => StatementKind::Accuracy(self.expression(fraction)?),
            StatementKind::Integrate(count) => {
                let mut count = self.expression(count)?;
                if let Some(value) = self.constant(&count) {
                    count.kind = ExprKind::Number(value.clone(), value.to_string());
                }
                StatementKind::Integrate(count)
            }
            StatementKind::Broken { name, .. } => {
                self.broken.extend(name.iter().map(|name| name.text.clone()));
                kind.clone()
            }
            StatementKind::Verify { claims, conditions, must_prove, .. } => {
                self.verify(claims, conditions, *must_prove)?
            }
            StatementKind::Construct(_) | StatementKind::Waive(_) => kind.clone(),
        }))
    }

    /// Declares a function that never gives a rational constant.
    fn declare_function(&mut self, name: &Name) -> Expanded<()> {
        let body = crate::syntax::ast::Expr { kind: ExprKind::Broken, location: name.location };
        let definition = Definition { name: name.clone(), arguments: None, body, repeats: Vec::new() };
        self.declare(name, Meaning::Function(Rc::new(definition)))
    }

    fn declaration(&mut self, written: &Definition) -> Expanded<Option<StatementKind>> {
        let name = self.plain(&written.name)?;
        if let Some(template) = self.as_template(written) {
            return self.declare(&name, Meaning::Template(Rc::new(template))).map(|()| None);
        }
        let setting = if written.arguments.is_none() { self.setting(&name) } else { None };
        let definition = match setting {
            Some(body) => self.definition(&Definition { body, ..written.clone() })?,
            None => self.definition(written)?,
        };
        let calls_itself =
            |kind: &ExprKind| matches!(kind, ExprKind::Call(callee, _) if callee.text == name.text);
        if written.arguments.is_some()
            && special::find(&name.text).is_none()
            && name.text != "integral"
            && definition.body.contains(&calls_itself)
        {
            let error =
                Diagnostic::new(Code::Limit, name.location, format!("the recursion of `{name}` never ends"));
            return Err(Some(error.help("end it with an `if` on an argument: `if n == 0 { 1 } else { … }`")));
        }
        let meaning = match definition.arguments {
            Some(_) => Meaning::Function(Rc::new(definition.clone())),
            None => self.constant(&definition.body).map_or(Meaning::Other, Meaning::Constant),
        };
        self.declare(&name, meaning)?;
        Ok(Some(StatementKind::Let(definition)))
    }

    fn definition(&mut self, Definition { name, arguments, body, .. }: &Definition) -> Expanded<Definition> {
        let locals = arguments.iter().flatten().map(|argument| (argument.text.clone(), None));
        let name = self.plain(name)?;
        let body = self.with_locals(locals, |this| this.expression(body))?;
        Ok(Definition { name, arguments: arguments.clone(), body, repeats: Vec::new() })
    }

    fn equations(&mut self, written: &[Equation]) -> Expanded<Vec<Equation>> {
        let mut equations = Vec::new();
        for Equation { left, right, repeats } in written {
            let once = &mut |this: &mut Self| {
                Ok(Equation {
                    left: this.expression(left)?,
                    right: this.expression(right)?,
                    repeats: Vec::new(),
                })
            };
            equations.extend(self.repeat(repeats, once)?);
        }
        Ok(equations)
    }
}
