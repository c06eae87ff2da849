//! Turns the solver's failures into errors that name their cause.

use basis_runtime::Claim;

use super::system::{System, known_series, known_values, sample_point};
use super::{Failure, Solver, collocate};
use crate::common::diagnostic::{Code, Diagnostic, brief, counted, list};
use crate::common::limits::PRECISIONS;
use crate::evaluate::{Evaluator, Fault};
use crate::graph::{Graph, Op};
use crate::number::elimination::{Elimination, RowKind};
use crate::number::{Ball, Number, Precise};
use crate::problem::Construction;
use crate::special::{self, Kind, Value};

/// The work that the search for the very smallest conflict may spend. It also leaves at least this much unspent.
const CONFLICT_SEARCH: u64 = 2_000_000;
/// A message shows a `t` below this as 0, since a search by halving stops just beside the place that it seeks.
const SHOWN_AS_ZERO: f64 = 1e-13;

impl Solver<'_> {
    pub(crate) fn explain(&self, failure: Failure, point: &[Ball]) -> Diagnostic {
        let (problem, qualifier) = (self.problem, self.qualify(point));
        match failure {
            Failure::Undefined { fault, t }
                if matches!(problem.graph[fault.node].op, Op::Flow { .. } | Op::Integral { .. }) =>
            {
                let error = undefined(&problem.graph, fault, self.outer_t(t, point), &qualifier);
                let message = format!("an integral cannot be enclosed{qualifier}");
                let cause =
                    self.with_trouble(Diagnostic::new(Code::Undefined, error.location, message), point);
                // It has a help only if the trouble was found.
                if cause.helps.is_empty() { error } else { cause }
            }
            Failure::Undefined { fault, t } => {
                undefined(&problem.graph, fault, self.outer_t(t, point), &qualifier)
            }
            Failure::Deficient | Failure::Inconsistent { .. } => {
                let bits = PRECISIONS[if matches!(failure, Failure::Deficient) { 3 } else { 2 }];
                let evaluator = self.evaluator(point, bits);
                self.explain_system(&evaluator, failure, &qualifier)
                    .unwrap_or_else(|failure| self.explain(failure, point))
            }
            Failure::NoArea { step, function } => {
                let location = problem.raising.as_ref().map_or(problem.location, |raising| raising.location);
                let name = if step == 0 {
                    format!("`{}`", problem.unknowns[function])
                } else {
                    format!("function {function} after step {step}")
                };
                Diagnostic::new(
                    Code::Singular,
                    location,
                    format!("the integral of {name} is zero{qualifier}, and `integrate` divides by it"),
                )
            }
            Failure::NoAbscissae => {
                let location = problem.claim_location(Claim::LinearPrecision).unwrap_or(problem.location);
                Diagnostic::new(
                    Code::Unverified,
                    location,
                    format!("t cannot be shown to be a combination of the functions{qualifier}"),
                )
                .help("the functions cannot be told from dependent there; narrow the range to leave that point out")
            }
            Failure::Imprecise => {
                let message = format!(
                    "{} bits of precision are not enough for this basis{qualifier}",
                    PRECISIONS[PRECISIONS.len() - 1]
                );
                Diagnostic::new(Code::Limit, problem.location, message)
                    .help("its generators are nearly dependent, or its values are far too large")
            }
            Failure::Exhausted => {
                let error = Diagnostic::new(
                    Code::Limit,
                    problem.location,
                    format!("the work limit was reached before this basis could be verified{qualifier}"),
                );
                self.with_trouble(error.help("look for a function that changes very fast, or narrow the domain or the parameters' ranges"), point)
            }
        }
    }

    fn explain_system(
        &self,
        evaluator: &Evaluator,
        failure: Failure,
        qualifier: &str,
    ) -> Result<Diagnostic, Failure> {
        let problem = self.problem;
        if let Some(error) = self.dependence(evaluator, qualifier)? {
            return Ok(error);
        }
        if let Some(error) = self.unfit_space(evaluator, qualifier)? {
            return Ok(error);
        }
        if problem.construction != Construction::Solve {
            let message =
                format!("the space has no such basis on this domain{qualifier}: its conditions are singular");
            return Ok(Diagnostic::new(Code::Singular, problem.construction_location, message)
                .help("the interval may be too long for the space, or end where the space degenerates"));
        }
        let system = System::new(problem, evaluator);
        let order = system.natural_order();
        let conflicts = |equations: &[usize]| {
            let (_, entries) = system.eliminate(equations)?;
            Ok(entries.iter().any(|entry| entry.outcome == RowKind::Contradictory))
        };
        if conflicts(&order)? {
            return Ok(self.conflict(&self.smallest_conflict(order, conflicts)?, qualifier));
        }
        if let Failure::Inconsistent { equation } = failure {
            return Ok(self.conflict(&[equation], qualifier));
        }
        let (elimination, _) = system.eliminate(&order)?;
        let freedoms = elimination.null_space(&evaluator.one);
        let size = problem.generators.len();
        let is_free = |index: &usize| {
            freedoms.iter().any(|freedom| freedom[index * size..][..size].iter().any(Ball::is_nonzero))
        };
        let free =
            (0..problem.unknowns.len()).filter(is_free).map(|index| format!("`{}`", problem.unknowns[index]));
        let message = format!(
            "the equations leave {} of freedom{qualifier}, in {}",
            counted(freedoms.len(), "degree"),
            list(free)
        );
        Ok(Diagnostic::new(Code::Underdetermined, problem.construction_location, message).help(format!(
            "add {} on these functions, such as a value or a slope at an end",
            counted(freedoms.len(), "independent equation")
        )))
    }

    /// Drops equations while the rest conflict, then tries all smaller sets as far as the allowance goes.
    fn smallest_conflict(
        &self,
        all: Vec<usize>,
        conflicts: impl Fn(&[usize]) -> Result<bool, Failure>,
    ) -> Result<Vec<usize>, Failure> {
        let mut kept = all.clone();
        for dropped in all.iter().rev() {
            let rest: Vec<usize> = kept.iter().copied().filter(|equation| equation != dropped).collect();
            if conflicts(&rest)? {
                kept = rest;
            }
        }
        let floor = self.machine.work.left().saturating_sub(CONFLICT_SEARCH).max(CONFLICT_SEARCH);
        let mut subsets: Vec<Vec<usize>> = vec![Vec::new()];
        for _ in 1..kept.len() {
            let mut larger = Vec::new();
            for subset in &subsets {
                for next in subset.last().map_or(0, |last| last + 1)..all.len() {
                    let subset = [&subset[..], &[next]].concat();
                    let equations: Vec<usize> = subset.iter().map(|&index| all[index]).collect();
                    if self.machine.work.left() < floor {
                        return Ok(kept);
                    } else if conflicts(&equations)? {
                        return Ok(equations);
                    }
                    larger.push(subset);
                }
            }
            subsets = larger;
        }
        Ok(kept)
    }

    fn conflict(&self, equations: &[usize], qualifier: &str) -> Diagnostic {
        let mut equations: Vec<_> = equations.iter().map(|&index| &self.problem.equations[index]).collect();
        equations.sort_by_key(|equation| (!equation.is_identity, equation.location));
        let (last, others) = equations.split_last().expect("a conflict has an equation");
        let message = match others.len() {
            0 => format!("no functions of this space meet `{}`{qualifier}", last.text),
            count => format!("`{}` contradicts {}{qualifier}", last.text, counted(count, "other equation")),
        };
        let error = others
            .iter()
            .fold(Diagnostic::new(Code::Inconsistent, last.location, message), |error, other| {
                error.label(other.location, "")
            });
        match others {
            [] => error,
            _ => error.help(format!(
                "it cannot hold together with {}",
                list(others.iter().map(|other| format!("`{}`", other.text)))
            )),
        }
    }

    /// A relation between the generators, if there is one.
    fn dependence(&self, evaluator: &Evaluator, qualifier: &str) -> Result<Option<Diagnostic>, Failure> {
        let generators = &self.problem.generators;
        for count in 1..=generators.len() {
            let nodes = &self.problem.generator_nodes()[..count];
            let elimination = collocate(self.problem, evaluator, nodes, |t| Ok(t.like(0.0)))?;
            let Some(relation) = elimination.null_space(&evaluator.one).pop() else { continue };
            let last = &generators[count - 1].source;
            let mut sum = String::new();
            let mut places = Vec::new();
            for (fraction, generator) in
                relation.iter().zip(&generators[..count - 1]).filter(|(fraction, _)| fraction.is_nonzero())
            {
                let fraction = -fraction.div(&relation[count - 1]).to_f64();
                let source = &generator.source;
                let text = if source.is_sum() { format!("({source})") } else { source.to_string() };
                let term = match brief(fraction.abs(), 10) {
                    size if text == "1" => size,
                    size if size == "1" => text,
                    size => format!("{size} * {text}"),
                };
                let (plus, minus) = if sum.is_empty() { ("", "-") } else { (" + ", " - ") };
                sum += if fraction < 0.0 { minus } else { plus };
                sum += &term;
                places.push(source.location);
            }
            // The relation is between the rescaled generators, so it would be false of the written ones.
            let message = if self.problem.is_rescaled {
                format!("the generators are dependent{qualifier}")
            } else {
                let sum = if sum.is_empty() { "0" } else { &sum };
                format!("the generators are dependent{qualifier}: {last} = {sum}")
            };
            let error = Diagnostic::new(Code::Dependent, last.location, message)
                .help("remove or replace one of them");
            return Ok(Some(places.into_iter().fold(error, |error, location| error.label(location, ""))));
        }
        Ok(None)
    }

    /// Why the space does not suit its construction, if that can be told from the space alone.
    pub(crate) fn unfit_space(
        &self,
        evaluator: &Evaluator,
        qualifier: &str,
    ) -> Result<Option<Diagnostic>, Failure> {
        let (problem, nodes) = (self.problem, self.problem.generator_nodes());
        let contains = |target: &dyn Fn(&Ball) -> Result<Ball, Failure>| {
            let mut elimination = Elimination::new(nodes.len(), &self.machine.work);
            for index in 0..(nodes.len() + 2) * problem.segments() {
                let t = sample_point(problem, evaluator, index);
                let values = known_values(evaluator, &nodes, &t)?;
                let constant_term = target(&t)?.neg();
                let row = values.into_iter().chain([constant_term]).enumerate().collect();
                if elimination.add(&row) == RowKind::Contradictory && elimination.is_complete() {
                    return Ok(false);
                }
            }
            Ok::<_, Failure>(true)
        };
        if matches!(problem.construction, Construction::Bernstein | Construction::BSpline)
            && !contains(&|t| Ok(t.like(1.0)))?
        {
            let message = format!("the space has no constants{qualifier}, so its functions cannot sum to 1");
            return Ok(Some(
                Diagnostic::new(Code::Inconsistent, problem.construction_location, message)
                    .help("add `1` to the space"),
            ));
        }
        for generator in problem.generators.iter().filter(|_| problem.construction == Construction::BSpline) {
            let derivative = |t: &Ball| Ok(known_series(evaluator, &[generator.node], t, 1)?[0][1].clone());
            if !contains(&derivative)? {
                let message = format!(
                    "the space is not translation-invariant{qualifier}: it lacks the derivative of `{}`",
                    generator.source.excerpt()
                );
                return Ok(Some(
                    Diagnostic::new(Code::Inconsistent, generator.source.location, message).label(
                        problem.construction_location,
                        "this needs a space that stays the same when t is shifted",
                    ),
                ));
            }
        }
        Ok(None)
    }
}

/// The error for an operation that has no value, or no derivative, at `t`.
pub(crate) fn undefined(graph: &Graph, fault: Fault, t: f64, qualifier: &str) -> Diagnostic {
    let node = &graph[fault.node];
    let location = if node.free.is_empty() {
        qualifier.into()
    } else {
        format!(" at t = {}{qualifier}", brief(if t.abs() < SHOWN_AS_ZERO { 0.0 } else { t }, 10))
    };
    let error =
        |cause: String| Diagnostic::new(Code::Undefined, node.location, format!("this {cause}{location}"));
    let too_large = Diagnostic::new(
        Code::Limit,
        node.location,
        format!("this grows too large to compute with{location}"),
    );
    match node.op {
        Op::Call(row) if fault.order > 0 && special::TABLE[row].is_root() && graph.has_parameters(&node.arguments[1..]) => {
            error(format!("power has an exponent that varies, and no table can hold its derivative of order {}", fault.order))
                .help("such an exponent needs explicit formulas in a `define`, which `basis show --symbolic` may derive")
        }
        _ if fault.order > 0 => error(format!("has no finite derivative of order {}", fault.order))
            .help("a basis needs two derivatives inside its domain, and as many as its equations take; move the domain away from this point"),
        Op::Div => error("divides by zero".into()),
        Op::Call(row) => match special::TABLE[row].kind {
            Kind::Primitive { value: Value::Bessel, domain, .. } => too_large.help(format!("the argument must be {domain}")),
            Kind::Primitive { value: Value::Power, domain, .. } => error("power has no real value".into()).help(format!("the base must be {domain}")),
            Kind::Primitive { domain, .. } if !domain.is_empty() => {
                error("has no finite real value".into()).help(format!("the argument of `{}` must be {domain}", special::TABLE[row].name))
            }
            _ => too_large,
        },
        Op::Quotient { .. } => error("is 0/0, and its parts are not smooth enough to give the limit".into()),
        Op::Flow { .. } | Op::Integral { .. } | Op::Derivative { .. } => error("cannot be continued as far as its argument".into())
            .help("an integrand or a differential equation must be smooth and finite on the whole way, its ends included, and the equation must not be stiff"),
        _ => too_large,
    }
}
