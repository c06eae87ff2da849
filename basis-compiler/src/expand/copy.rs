//! Copies of a basis, with constants replaced and parameters fixed.

use super::Expander;
use crate::common::diagnostic::{Code, Diagnostic, Location, nearest};
use crate::syntax::ast::{Basis, Definition, Expr, Name, StatementKind};

/// Gives each copy the statements of its original, and the settings of both.
pub(crate) fn with_originals(mut bases: Vec<Basis>) -> (Vec<Basis>, Vec<Diagnostic>) {
    let mut errors = Vec::new();
    for index in 0..bases.len() {
        let (earlier, [copy, ..]) = bases.split_at_mut(index) else { continue };
        let Some(name) = &copy.original else { continue };
        let Some(original) = earlier.iter().find(|basis| basis.name.text == name.text) else {
            let error = Diagnostic::new(Code::Unknown, name.location, format!("unknown basis `{name}`"));
            let help = match nearest(&name.text, earlier.iter().map(|basis| basis.name.text.as_str())) {
                Some(near) => format!("did you mean `{near}`?"),
                None => "a copy comes after its original, in the same file or macro".into(),
            };
            errors.push(error.help(help));
            copy.broken = true;
            continue;
        };
        let is_replaced =
            |name: &Name| copy.settings.iter().any(|(own, _)| own.to_string() == name.to_string());
        let inherited: Vec<_> =
            original.settings.iter().filter(|(name, _)| !is_replaced(name)).cloned().collect();
        if copy.docs.is_empty() {
            let settings: Vec<String> =
                copy.settings.iter().map(|(name, value)| format!("{name} = {value}")).collect();
            copy.docs = vec![format!(" `{name} {{ {} }}`", settings.join(", "))];
        }
        copy.settings.extend(inherited);
        copy.statements.clone_from(&original.statements);
        copy.text = Location::new(original.text.start, copy.text.end);
        copy.broken |= original.broken;
    }
    (bases, errors)
}

/// Whether an expanded basis has a `let` of this name without arguments.
pub(crate) fn declares_constant(basis: &Basis, wanted: &str) -> bool {
    basis.statements.iter().any(|statement| {
        matches!(&statement.kind, StatementKind::Let(Definition { name, arguments: None, .. }) if name.text == wanted)
    })
}

impl Expander {
    pub(super) fn take_settings(&mut self, settings: &[(Name, Expr)]) -> Vec<Diagnostic> {
        let mut errors = Vec::new();
        for (name, value) in settings {
            match self.plain(name) {
                Ok(name) if self.settings.iter().any(|(other, _)| other.text == name.text) => {
                    errors.push(Diagnostic::new(
                        Code::Syntax,
                        name.location,
                        format!("`{name}` is set twice"),
                    ));
                }
                Ok(name) => self.settings.push((name, value.clone())),
                Err(error) => errors.extend(error),
            }
        }
        errors
    }

    /// What replaces the value of `name`, if anything does.
    pub(super) fn setting(&mut self, name: &Name) -> Option<Expr> {
        let index = self.settings.iter().position(|(own, _)| own.text == name.text)?;
        Some(self.settings.remove(index).1)
    }

    pub(super) fn unused_settings(&self) -> impl Iterator<Item = Diagnostic> {
        self.settings.iter().map(|(name, _)| {
            let error = Diagnostic::new(
                Code::Unknown,
                name.location,
                format!("there is no constant or parameter `{name}` to set"),
            );
            let near = nearest(&name.text, self.declared.keys().map(String::as_str))
                .filter(|near| *near != name.text);
            match near {
                Some(near) => error.help(format!("did you mean `{near}`?")),
                None => error,
            }
        })
    }
}
