//! The rows of coefficients that the graph's combinations read, in any precise kind of number.

use super::system::{END_ROWS, System, known_values, row_point};
use super::{Failure, raise};
use crate::evaluate::Evaluator;
use crate::graph::Id;
use crate::number::elimination::{self, Elimination, Outcome};
use crate::number::{Ball, Number, Precise};
use crate::problem::{Construction, Problem};

#[derive(Clone)]
pub(crate) struct Coefficients<C> {
    /// Those of the unknown functions, and then those of the raised ones.
    pub rows: Vec<Vec<C>>,
    /// For each redundant equation, how far it is from holding.
    pub leftovers: Vec<(usize, C)>,
}

impl<C: Precise> Coefficients<C> {
    /// Solves for them, and leaves them in `evaluator` too.
    pub(crate) fn new(problem: &Problem, evaluator: &mut Evaluator<C>) -> Result<Self, Failure> {
        let size = problem.generators.len();
        let mut solved = if problem.construction == Construction::Define {
            let unit = |row| (0..size).map(|column| evaluator.number(f64::from(row == column))).collect();
            Self { rows: (0..size).map(unit).collect(), leftovers: Vec::new() }
        } else {
            Self::from_equations(problem, evaluator)?
        };
        evaluator.coefficients.clone_from(&solved.rows);
        if let Some(raising) = &problem.raising {
            solved.rows.extend(raise::raise(problem, raising, evaluator)?);
            evaluator.coefficients.clone_from(&solved.rows);
        }
        Ok(solved)
    }

    fn from_equations(problem: &Problem, evaluator: &Evaluator<C>) -> Result<Self, Failure> {
        let system = System::new(problem, evaluator);
        let (elimination, entries) = system.eliminate(&system.natural_order())?;
        if !elimination.is_complete() {
            return Err(Failure::Deficient);
        }
        let unknowns = elimination.solution(&evaluator.one);
        if !unknowns.iter().all(Number::is_known) {
            return Err(Failure::Imprecise);
        }
        let mut leftovers = Vec::new();
        let redundant = entries.iter().filter(|entry| entry.outcome != Outcome::Independent);
        for (entry, row) in redundant.zip(&elimination.leftovers) {
            let leftover = elimination::evaluate(row, &unknowns);
            if leftover.is_nonzero() {
                return Err(Failure::Inconsistent { equation: entry.equation });
            }
            // An identity is proved for every t later.
            if !problem.equations[entry.equation].is_identity {
                leftovers.push((entry.equation, leftover));
            }
        }
        let rows = unknowns.chunks_exact(problem.generators.len()).take(problem.unknowns.len());
        Ok(Self { rows: rows.map(<[C]>::to_vec).collect(), leftovers })
    }
}

/// The coefficients with which [`Problem::spanning`] should sum to t. If there is a `guess`, it is taken as it is.
///
/// Wrong ones cannot lead to a false proof, since the residual of linear precision is proved afterwards.
pub(crate) fn abscissae<C: Precise>(
    problem: &Problem,
    evaluator: &Evaluator<C>,
    guess: Option<&[Ball]>,
) -> Result<Vec<C>, Failure> {
    if let Some(guess) = guess {
        return Ok(guess.iter().map(|value| evaluator.one.holding(value)).collect());
    }
    let elimination = collocate(problem, evaluator, &problem.spanning, |t| Ok(t.clone()))?;
    if !elimination.is_complete() && elimination.passed_over_a_pivot() {
        return Err(Failure::NoAbscissae);
    }
    Ok(elimination.solution(&evaluator.one))
}

/// Matches a combination of `functions` to `target` at the domain's ends and at sample points.
pub(crate) fn collocate<'m, C: Precise>(
    problem: &Problem,
    evaluator: &Evaluator<'m, C>,
    functions: &[Id],
    target: impl Fn(&C) -> Result<C, Failure>,
) -> Result<Elimination<'m, C>, Failure> {
    let mut elimination = Elimination::new(functions.len(), &evaluator.machine.work);
    for index in 0..END_ROWS + 2 * functions.len() * problem.segments() {
        if elimination.is_complete() {
            break;
        }
        let t = row_point(problem, evaluator, index);
        let values = known_values(evaluator, functions, &t)?;
        let constant_term = target(&t)?.neg();
        let row = values.into_iter().chain([constant_term]).enumerate().collect();
        elimination.add(&row);
    }
    Ok(elimination)
}
