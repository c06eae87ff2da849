//! For a basis that no code can hold: a wider `accuracy` or narrower ranges that have been tried, and work.

use super::narrowing::{NewEnds, narrowed};
use super::pipeline::as_written;
use super::program::Explicit;
use super::setup::{Errors, with_solver};
use crate::common::diagnostic::{Code, brief, list};
use crate::regularise::Generators;
use crate::solve::Ranges;
use crate::syntax::ast::{Basis, Definition, RangeEnd, Statement, StatementKind};
use crate::syntax::parse_expression;

/// Every try is a whole compilation. With more parameters than these, the advice is to fix one.
const MOST_PARAMETERS: usize = 4;
const MOST_NONLINEAR: usize = 2;
/// How often the ends are tried together, each time narrower.
const MOST_ROUNDS: usize = 3;

/// The errors, with lines that work as help. `on_refusal` is called before those are sought.
pub(super) fn with_working_lines(
    basis: &Basis,
    mut errors: Errors,
    on_refusal: impl FnOnce(&Errors),
) -> Errors {
    let code = match &errors[..] {
        [only] if [Code::Limit, Code::Undefined, Code::Singular].contains(&only.code()) => only.code(),
        _ => return errors,
    };
    on_refusal(&errors);
    let offers = [working_accuracy(basis, errors[0].message()), working_ranges(basis, code)];
    errors[0].helps.extend(offers.into_iter().flatten());
    errors
}

/// Offers the least power of ten with which the basis compiles, of a few that are likely to do.
fn working_accuracy(basis: &Basis, message: &str) -> Option<String> {
    const MOST_TRIES: usize = 2;
    let with = |power: i32| {
        let (mut basis, text) = (basis.clone(), format!("1e{power}"));
        let location = basis.name.location;
        basis.statements.retain(|statement| !matches!(statement.kind, StatementKind::Accuracy(_)));
        let kind = StatementKind::Accuracy(parse_expression(&text).ok()?);
        basis.statements.push(Statement {
            kind,
            keyword: location,
            text: location,
            repeats: Vec::new(),
            docs: Vec::new(),
        });
        Some((basis, text))
    };
    let may_do = |power: &i32| {
        with(*power).is_some_and(|(basis, _)| {
            Explicit::new(&basis).is_some_and(|explicit| explicit.holds_at_points())
        })
    };
    let for_table = [-12, -9].into_iter().filter(|_| message.starts_with(super::report::INACCURATE));
    let tries = (-14..=-3).filter(may_do).take(MOST_TRIES).chain(for_table).filter_map(with);
    let (_, text) = tries.into_iter().find(|(basis, _)| as_written(basis).is_ok())?;
    Some(format!("a wider error bound has been tried, and works: `accuracy {text};`"))
}

/// Offers ranges that work, if the declared ones are to blame.
fn working_ranges(basis: &Basis, code: Code) -> Option<String> {
    let Ok((declared, ..=MOST_NONLINEAR)) = with_solver(basis, Generators::AsWritten, |solver| {
        Ranges::new(solver).map(|ranges| (ranges.parameters, solver.problem.nonlinear_parameters().len()))
    }) else {
        return None;
    };
    let is_closed = |end| matches!(end, std::ops::Bound::Included(_));
    // A pole inside a closed range is a mistake, and its error names it.
    let may_help = code == Code::Limit
        || declared.iter().any(|parameter| !is_closed(parameter.low) || !is_closed(parameter.high));
    let defaults: NewEnds = declared.iter().map(|parameter| [Some(parameter.default); 2]).collect();
    if !may_help
        || !(1..=MOST_PARAMETERS).contains(&declared.len())
        || as_written(&narrowed(basis, &defaults)).is_err()
    {
        return None;
    }
    let lines: Vec<String> = statements(basis, &search(basis, &declared, &defaults)?)
        .iter()
        .map(|line| format!("`{line}`"))
        .collect();
    Some(match &lines[..] {
        [only] => format!("this range has been tried, and works: {only}"),
        _ => format!(
            "these ranges have been tried together, and work if you change each of them: {}",
            list(lines)
        ),
    })
}

/// Finds how far each end can go with all others at their defaults, and then narrows them until they work together.
fn search(basis: &Basis, declared: &[basis_runtime::Parameter], defaults: &NewEnds) -> Option<NewEnds> {
    let works = |ends: &NewEnds| as_written(&narrowed(basis, ends)).is_ok();
    let mut choices: Vec<Vec<Option<f64>>> = Vec::new();
    for (index, end) in (0..declared.len()).flat_map(|index| [(index, 0), (index, 1)]) {
        let mut own = candidates(&declared[index], end);
        let works_alone = |&value: &Option<f64>| {
            let mut ends = defaults.clone();
            ends[index][end] = value;
            value == defaults[index][end] || works(&ends)
        };
        choices.push(own.split_off(own.iter().position(works_alone)?));
    }
    let mut unbounded: Vec<usize> = (declared.iter().flat_map(|own| [own.low, own.high]).enumerate())
        .filter_map(|(index, end)| {
            (end == std::ops::Bound::Unbounded && choices[index][0].is_none()).then_some(index)
        })
        .collect();
    for _ in 0..MOST_ROUNDS + usize::from(!unbounded.is_empty()) {
        let ends: NewEnds = choices.chunks(2).map(|pair| [pair[0][0], pair[1][0]]).collect();
        let is_any_moved = ends.as_flattened().iter().any(Option::is_some);
        if is_any_moved && works(&ends) {
            return Some(ends);
        }
        // An infinite end asks the most of the others, and is missed the least.
        if !unbounded.is_empty() {
            unbounded.drain(..).for_each(|index| _ = choices[index].remove(0));
            continue;
        }
        for own in choices.iter_mut().filter(|own| own[0].is_some() || !is_any_moved) {
            // If each end works alone, the table is too large for them together, and a small step will not do.
            let steps = if is_any_moved { 1 } else { own.len().saturating_sub(3) };
            own.drain(..steps.min(own.len() - 1));
        }
    }
    None
}

/// What one end may be, the widest first: as written, then round numbers, then the default. The steps are tuned choices.
fn candidates(parameter: &basis_runtime::Parameter, end: usize) -> Vec<Option<f64>> {
    use std::ops::Bound::{Excluded, Included, Unbounded};
    let (default, outward) = (parameter.default, [-1.0, 1.0][end]);
    let decade = |size: f64, shift: i32| 10.0_f64.powi(libm::log10(size).floor() as i32 + shift);
    let values: Vec<f64> = match [parameter.low, parameter.high][end] {
        Unbounded => [3, 2, 1].map(|shift| outward * decade(default.abs().max(1.0), shift)).to_vec(),
        Included(value) if value == default => return vec![None],
        bound @ (Included(value) | Excluded(value)) => {
            // An end that is left out, or that comes near to zero, mostly has a pole beside it.
            let is_near_pole = matches!(bound, Excluded(_)) || value != 0.0 && value.abs() < default.abs();
            let inward = [-2, -1]
                .map(|shift| value - outward * decade((value - default).abs(), shift))
                .into_iter()
                .filter(|_| is_near_pole);
            let toward_default = [0.5, 0.1, 0.01].map(|fraction| default + fraction * (value - default));
            inward.chain(toward_default).collect()
        }
    };
    let round =
        |value: f64| brief(value, 3).parse().ok().filter(|value: &f64| (value - default) * outward > 0.0);
    let rounded = values.into_iter().filter_map(round).map(Some);
    [None].into_iter().chain(rounded).chain([Some(default)]).collect()
}

/// The statements that change, as they are to be written.
fn statements(basis: &Basis, ends: &NewEnds) -> Vec<String> {
    let is_parameter = |index: &usize| matches!(basis.statements[*index].kind, StatementKind::Param { .. });
    let narrowed = narrowed(basis, ends);
    let mut texts = Vec::new();
    for (index, _) in
        (0..basis.statements.len()).filter(is_parameter).zip(ends).filter(|(_, ends)| **ends != [None; 2])
    {
        let sign = |end: &RangeEnd| if end.open { "<" } else { "<=" };
        texts.extend(match &narrowed.statements[index].kind {
            StatementKind::Param { name, default, ends, .. } => {
                let [low, high] = &**ends;
                let low = low.as_ref().map_or(String::new(), |end| format!("{} {} ", end.value, sign(end)));
                let high = high.as_ref().map_or(String::new(), |end| format!(" {} {}", sign(end), end.value));
                Some(format!("param {name} = {default} where {low}{name}{high}"))
            }
            StatementKind::Let(Definition { name, body, .. }) => Some(format!("let {name} = {body}")),
            _ => None,
        });
    }
    texts
}
