//! A basis as a spec whose functions are explicit formulas.

mod formulas;
mod render;
mod statements;
mod words;
mod zeros;

use crate::api::error::Error;
use crate::api::spec::{Spec, with_settings};
use crate::common::diagnostic::{Code, Diagnostic};
use crate::driver::setup::{Errors, with_solver};
use crate::number::{Ball, Number, Precise};
use crate::problem::Construction;
use crate::regularise::Generators;
use crate::solve::{Failure, Ranges, Solver, between, sample_point};
use crate::syntax::ast::{self, Expr, StatementKind};
use zeros::Denominator;

/// The formulas are compared with the numerical solution to this accuracy, at so many values of `t` in each segment.
const ACCURACY: f64 = 1e-30;
const SAMPLES: usize = 3;

/// The functions of one basis as formulas with exact numbers. It prints as a spec.
#[derive(Clone, Debug)]
pub struct ClosedForm {
    name: String,
    spec: String,
    is_derived: bool,
    /// The left and the right side of each `let`, and of each function, as that spec is read.
    constants: Vec<[Expr; 2]>,
    functions: Vec<[Expr; 2]>,
    denominators: Vec<Denominator>,
}

/// Solves one basis by exact algebra. Each of `settings` replaces a constant or fixes a parameter.
///
/// # Errors
/// Mistakes in the spec or the settings, or why there is no closed form.
pub fn closed_form(spec: &Spec, name: Option<&str>, settings: &[(&str, &str)]) -> Result<ClosedForm, Error> {
    let spec = with_settings(spec, spec.pick(name)?, settings)?;
    let basis = spec.pick(name)?;
    spec.conclude(with_solver(basis, Generators::AsWritten, |solver| derive(&spec, basis, solver)))
}

fn derive(spec: &Spec, basis: &ast::Basis, solver: &Solver) -> Result<ClosedForm, Errors> {
    let (problem, ranges) = (solver.problem, Ranges::new(solver)?);
    // Numbers explain a mistake in the equations better than algebra can.
    let generic = ranges.generic();
    solver.solve(&generic, ACCURACY).map_err(|failure| vec![solver.explain(failure, &generic)])?;

    let is_explicit = problem.construction == Construction::Define && problem.raising.is_none();
    let (definitions, denominators) = if is_explicit {
        (None, Vec::new())
    } else {
        let found = formulas::find(basis, solver, &ranges).map_err(|error| vec![error])?;
        (Some(found.definitions), found.denominators)
    };
    let text = statements::write(spec, basis, problem, definitions.as_deref(), &denominators);
    let printed = Spec::new("closed form", &text);
    let agrees = |basis: &&ast::Basis| {
        with_solver(basis, Generators::AsWritten, |own| Ok(agree([solver, own], &ranges))).unwrap_or(false)
    };
    let Some(read) = printed.bases.first().filter(agrees) else {
        let message = "the formulas that were derived cannot be confirmed by the numerical solution";
        let error = Diagnostic::new(Code::Limit, problem.construction_location, message);
        return Err(vec![error.help("a `let` or an `ode` may hide a built-in name that they use")]);
    };
    let (mut constants, mut functions) = (Vec::new(), Vec::new());
    for statement in &read.statements {
        match &statement.kind {
            StatementKind::Let(definition) => constants.push(render::sides(definition)),
            StatementKind::Define(definitions) => functions.extend(definitions.iter().map(render::sides)),
            _ => {}
        }
    }
    Ok(ClosedForm {
        name: basis.name.text.clone(),
        spec: text,
        is_derived: !is_explicit,
        constants,
        functions,
        denominators,
    })
}

/// Whether two bases have the same values: near the defaults, at a generic point, and near two corners of the ranges.
fn agree(solvers: [&Solver; 2], ranges: &Ranges) -> bool {
    let generic = ranges.generic();
    let near = |mask| between([&ranges.corner(mask), &generic], 1.0 / 256.0);
    let points =
        [between([&ranges.defaults, &generic], 1.0 / 32.0), near(0), near(usize::MAX), generic.clone()];
    let verdicts: Vec<bool> = points.iter().filter_map(|point| agree_at(solvers, point)).collect();
    !verdicts.is_empty() && verdicts.iter().all(|&agrees| agrees)
}

/// There is no verdict at a singular point, which `basis check` reports, or where the formulas overflow or lose all digits.
fn agree_at([original, printed]: [&Solver; 2], point: &[Ball]) -> Option<bool> {
    let expected = original.solve(point, ACCURACY).ok()?;
    let actual = match printed.solve(point, ACCURACY) {
        Ok(actual) => actual,
        Err(Failure::Imprecise | Failure::Undefined { .. }) => return None,
        Err(_) => return Some(false),
    };
    Some((0..SAMPLES * original.problem.segments()).all(|index| {
        let t = sample_point(original.problem, &expected, index).with_bits(f64::MANTISSA_DIGITS).centre();
        let ours = actual.values(&printed.problem.functions, &actual.position(&t));
        let theirs = expected.values(&original.problem.functions, &expected.position(&t));
        ours.iter().zip(&theirs).all(|(ours, theirs)| ours.is_known() && !ours.sub(theirs).is_nonzero())
    }))
}
