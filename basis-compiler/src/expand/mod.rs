//! Writes families out: `for`, indices, `sum`, `product`, `if` on constants, recursion and copies.
//!
//! The result is a syntax tree again, so that no later stage knows of them. Only rational constants are computed
//! here. An `if` on anything else is left for the resolver.

mod claims;
mod constants;
mod copy;
mod expression;
mod statements;
mod template;

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use crate::common::diagnostic::{Code, Diagnostic, Location};
use crate::common::limits;
use crate::number::Exact;
use crate::syntax::ast::{Basis, Definition, Expr, Name, Repeat, Statement};
pub(crate) use copy::{declares_constant, with_originals};
use template::Template;

/// The error is missing if it follows from one that has been reported.
type Expanded<T> = Result<T, Option<Diagnostic>>;

/// What a declared name means, as far as expanding goes.
enum Meaning {
    Constant(Exact),
    /// An expanded `let` with arguments, which may give a constant.
    Function(Rc<Definition>),
    Template(Rc<Template>),
    Other,
}

/// An index or an argument, with its value if that is a constant.
type Local = (String, Option<Exact>);

#[derive(Default)]
struct Expander {
    /// Each name with its location, and with the number of names that were declared before it.
    declared: BTreeMap<String, (Meaning, Location, usize)>,
    /// The names and families whose statements have errors.
    broken: BTreeSet<String>,
    /// Innermost last.
    locals: Vec<Local>,
    /// The template being expanded. Its body sees only the names that were declared before it.
    template: Option<Rc<Template>>,
    /// The expansions of templates that have been started.
    started: BTreeSet<String>,
    /// A copy's settings whose declarations have not been reached yet, by plain name.
    settings: Vec<(Name, Expr)>,
    statements: Vec<Statement>,
    /// For each repetition or expansion, the note that errors in it get, such as `with i = 3`.
    instances: Vec<String>,
    /// The parameters that a copy has fixed.
    fixed: Vec<String>,
    /// The one being written out, counted from 1. It is 0 outside any.
    instance: usize,
    /// The parts written out inside repetitions and templates, which [`limits::EXPANSION`] caps.
    visits: usize,
    depth: usize,
}

/// The basis without families, and the errors in them. A copy must have its original's statements already.
pub(crate) fn expand(basis: &Basis) -> (Basis, Vec<Diagnostic>) {
    let mut expander = Expander::default();
    let mut errors = expander.take_settings(&basis.settings);
    for statement in &basis.statements {
        if let Err(error) = expander.repeated_statement(statement) {
            let has_hit_limit = errors.iter().any(|earlier| earlier.code() == Code::Limit);
            if !has_hit_limit {
                errors.extend(error);
            }
            expander.give_up_on(statement);
        }
    }
    let is_whole = errors.is_empty() && !basis.broken;
    errors.extend(expander.unused_settings().filter(|_| is_whole));
    let Expander { statements, instances, .. } = expander;
    let expanded =
        Basis { statements, instances, broken: basis.broken || !errors.is_empty(), ..basis.clone() };
    let errors = expanded.in_context(errors);
    (expanded, errors)
}

impl Expander {
    /// The location in the repetition that is being written out.
    fn here(&self, location: Location) -> Location {
        Location { instance: self.instance, ..location }
    }

    fn fail<T>(&self, code: Code, location: Location, message: impl Into<String>) -> Expanded<T> {
        Err(Some(Diagnostic::new(code, self.here(location), message)))
    }

    fn meaning(&self, name: &str) -> Option<&Meaning> {
        let horizon = self.template.as_ref().map_or(usize::MAX, |template| template.horizon);
        // A template's expansions, whose names have a `<`, are declared when first called, so their order is no guide.
        let is_visible = |order: usize| order < horizon || name.contains('<');
        self.declared.get(name).filter(|(_, _, order)| is_visible(*order)).map(|(meaning, ..)| meaning)
    }

    fn local(&self, name: &str) -> Option<&Option<Exact>> {
        self.locals.iter().rev().find(|(local, _)| local == name).map(|(_, value)| value)
    }

    /// Whether a call of this name means the built-in function. A user's function hides that, but a constant does not.
    fn is_built_in(&self, name: &str) -> bool {
        !matches!(self.meaning(name), Some(Meaning::Function(_) | Meaning::Template(_)))
    }

    fn with_locals<T>(
        &mut self,
        locals: impl IntoIterator<Item = Local>,
        task: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = self.locals.len();
        self.locals.extend(locals);
        let result = task(self);
        self.locals.truncate(outer);
        result
    }

    /// Runs `task` as a new instance, so that its errors name the values of the constant locals.
    fn as_instance<T>(&mut self, task: impl FnOnce(&mut Self) -> T) -> T {
        let constants =
            self.locals.iter().filter_map(|(name, value)| Some(format!("{name} = {}", value.as_ref()?)));
        let note = constants.collect::<Vec<_>>().join(", ");
        let outer = self.instance;
        if !note.is_empty() {
            self.instances.push(format!("with {note}"));
            self.instance = self.instances.len();
        }
        let result = task(self);
        self.instance = outer;
        result
    }

    /// `task`'s results for each value of the indices.
    fn repeat<T>(
        &mut self,
        repeats: &[Repeat],
        task: &mut dyn FnMut(&mut Self) -> Expanded<T>,
    ) -> Expanded<Vec<T>> {
        let Some((Repeat { variable, from, to }, inner)) = repeats.split_first() else {
            return Ok(vec![task(self)?]);
        };
        if ["t", "pi", "D"].contains(&variable.text.as_str()) {
            let message = format!("`{variable}` already has a meaning, and cannot be an index");
            return self.fail(Code::Syntax, variable.location, message);
        }
        let first = self.whole(from, "an end of a `for`")?;
        let last = self.whole(to, "an end of a `for`")?;
        if last.saturating_sub(first) >= limits::REPEATS {
            let message = format!("a `for` may take at most {} values", limits::REPEATS);
            return self.fail(Code::Limit, from.location.to(to.location), message);
        }
        let mut results = Vec::new();
        for value in first..=last {
            let local = (variable.text.clone(), Some(Exact::integer(value)));
            let once = |this: &mut Self| this.deeper(variable.location, |this| this.repeat(inner, task));
            results.extend(self.with_locals([local], |this| this.as_instance(once))?);
        }
        Ok(results)
    }

    /// Runs `task` one level down. Every recursion passes through here, so this is where the limits hold.
    fn deeper<T>(&mut self, location: Location, task: impl FnOnce(&mut Self) -> Expanded<T>) -> Expanded<T> {
        // Only repeated text counts. The limit on the size of a file bounds the rest.
        self.visits += usize::from(self.instance > 0 || self.template.is_some());
        if self.visits > limits::EXPANSION {
            let message =
                format!("written out, the repeats and recursions have more than {} parts", limits::EXPANSION);
            return self.fail(Code::Limit, location, message);
        } else if self.depth == limits::EXPANSION_DEPTH {
            let message = format!("this recursion goes more than {} levels deep", limits::EXPANSION_DEPTH);
            let error = Diagnostic::new(Code::Limit, self.here(location), message);
            return Err(Some(error.help("check that an `if` on rational constants ends it")));
        }
        self.depth += 1;
        let result = task(self);
        self.depth -= 1;
        result
    }
}
