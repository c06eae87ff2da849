//! The steps from a spec's equations to its functions, in the form that a paper gives them.

mod matrix;
mod numbers;
mod render;

use crate::api::error::Error;
use crate::api::setting::{exact_constant, match_settings};
use crate::common::diagnostic::{Code, Diagnostic};
use crate::common::limits;
use crate::evaluate::Evaluator;
use crate::number::{Ball, Number, Precise};
use crate::problem::Construction;
use crate::solve::Ranges;
use crate::solve::{Failure, Solver};
use crate::syntax::latex_name;
use matrix::Matrix;

/// The constraint matrix of one basis, and each function as a combination of the generators.
///
/// Every digit shown is settled by an enclosure, to within one unit in the last place. It prints as
/// plain text.
#[derive(Clone, Debug)]
pub struct Derivation {
    name: String,
    parameters: Vec<(String, String)>,
    generators: Vec<Generator>,
    /// `None` for functions that are defined outright.
    matrix: Option<Matrix>,
    /// Each function's name and coefficients.
    functions: Vec<(String, Vec<String>)>,
}

#[derive(Clone, Debug)]
struct Generator {
    text: String,
    latex: String,
}

/// The first `digits` digits, or [`Failure::Imprecise`] if the enclosure does not settle them.
///
/// What cannot be told from zero, and is far below the last digit of a number of size 1, is `0`.
fn decimal(value: &Ball, digits: usize) -> Result<String, Failure> {
    let unit = libm::pow(10.0, -(digits as f64));
    if !value.is_nonzero() {
        return if value.radius() <= unit * 1e-30 { Ok("0".into()) } else { Err(Failure::Imprecise) };
    } else if value.radius() > value.clearance() * unit / 100.0 {
        return Err(Failure::Imprecise);
    }
    let (negative, figures, exponent) = value.decimal(digits);
    let figures = figures.trim_end_matches('0');
    let split = |at: usize| {
        format!("{:0<at$}.{}", &figures[..at.min(figures.len())], figures.get(at..).unwrap_or(""))
            .trim_end_matches('.')
            .to_owned()
    };
    let size = match exponent {
        -5..0 => format!("0.{}{figures}", "0".repeat((-1 - exponent) as usize)),
        0.. if (exponent as usize) < digits.max(4) => split(exponent as usize + 1),
        _ => format!("{}e{exponent}", split(1)),
    };
    Ok(if negative { format!("-{size}") } else { size })
}

fn decimals(values: &[Ball], digits: usize) -> Result<Vec<String>, Failure> {
    values.iter().map(|value| decimal(value, digits)).collect()
}

impl Derivation {
    /// The outer error is in the spec, and the inner one in the request.
    pub(crate) fn new(
        solver: &Solver,
        name: &str,
        settings: &[(&str, &str)],
        digits: usize,
    ) -> Result<Result<Self, Error>, Vec<Diagnostic>> {
        let ranges = Ranges::new(solver)?;
        let point = match_settings(&ranges.parameters, settings).and_then(|texts| {
            if !(1..=limits::DIGITS).contains(&digits) {
                return Err(Error::other(format!(
                    "the number of digits must be from 1 to {}",
                    limits::DIGITS
                )));
            }
            let value = |(index, text): (usize, Option<&str>)| match text {
                Some(text) => Ok(solver.problem.parameters[index].inner(&exact_constant(text)?)),
                None => Ok(ranges.defaults[index].clone()),
            };
            texts.into_iter().enumerate().map(value).collect()
        });
        let point: Vec<Ball> = match point {
            Ok(point) => point,
            Err(error) => return Ok(Err(error)),
        };
        let derivation = solver
            .attempt(&point, f64::MAX, |evaluator| Self::from_solution(solver, &evaluator, name, digits));
        derivation.map(Ok).map_err(|failure| {
            let error = solver.explain(failure, &point);
            let is_limit = error.code() != Code::Limit && ranges.is_on_edge(&point) && solver.solve(&ranges.generic(), 1.0).is_ok();
            vec![if is_limit { error.help("the formulas degenerate here, so there are no coefficients; where the basis has a limit, `basis eval` gives it") } else { error }]
        })
    }

    fn from_solution(
        solver: &Solver,
        evaluator: &Evaluator,
        name: &str,
        digits: usize,
    ) -> Result<Self, Failure> {
        let problem = solver.problem;
        let times = problem.raising.as_ref().map_or(0, |raising| raising.integrals.len());
        let start = evaluator.constant(problem.domain[0]);
        let (from, sign) = (decimal(&start, digits)?, if start.to_f64() < 0.0 { '+' } else { '-' });
        // On a domain that moves, the integrals are in u, which runs from 0 to 1 over it.
        let variable = if problem.moving_domain.is_some() { "u" } else { "t" };
        let offset = if from == "0" {
            variable.into()
        } else {
            format!("(t {sign} {})", from.trim_start_matches('-'))
        };
        let powers = (0..times).map(|power| match power {
            0 => Generator { text: "1".into(), latex: "1".into() },
            1 => Generator { text: offset.clone(), latex: offset.clone() },
            _ => Generator { text: format!("{offset}^{power}"), latex: format!("{offset}^{{{power}}}") },
        });
        let sources = problem.generators.iter().map(|generator| match (times, &generator.source) {
            (0, source) => Generator { text: source.to_string(), latex: source.latex() },
            (_, source) => Generator {
                text: format!("I^{times}[{source}]"),
                latex: format!("I^{{{times}}}[{}]", source.latex()),
            },
        });
        let rows = &evaluator.coefficients[if times > 0 { problem.unknowns.len() } else { 0 }..];
        let parameters = problem.parameters.iter().zip(&evaluator.parameters).map(|(parameter, inner)| {
            let outer = parameter
                .origin
                .map_or(inner.clone(), |origin| inner.like(1.0).div(inner).add(&inner.like(origin)));
            Ok((parameter.name.clone(), decimal(&outer, digits)?))
        });
        Ok(Self {
            name: name.into(),
            parameters: parameters.collect::<Result<_, Failure>>()?,
            generators: powers.chain(sources).collect(),
            matrix: (problem.construction != Construction::Define)
                .then(|| Matrix::new(problem, evaluator, digits))
                .transpose()?,
            functions: problem
                .names
                .iter()
                .zip(rows)
                .map(|(name, row)| Ok((name.clone(), decimals(row, digits)?)))
                .collect::<Result<_, Failure>>()?,
        })
    }

    fn latex_parameters(&self) -> Vec<String> {
        self.parameters
            .iter()
            .map(|(name, value)| format!("{} = {}", latex_name(name), render::latex_number(value)))
            .collect()
    }
}
