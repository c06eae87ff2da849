//! The rows of coefficients that the graph's combinations read, in any precise kind of number.

use super::system::{END_ROWS, System, known_values, row_point};
use super::{Failure, raise};
use crate::evaluate::Evaluator;
use crate::graph::Id;
use crate::number::elimination::{self, Elimination, RowKind};
use crate::number::{Ball, Number, Precise};
use crate::problem::{Construction, Problem};

/// Solves for all rows but that of the abscissae, which stays empty, and leaves them in `evaluator`.
/// [`Problem::leftover_row`] gives their order.
pub(crate) fn solve_coefficients<C: Precise>(
    problem: &Problem,
    evaluator: &mut Evaluator<C>,
) -> Result<(), Failure> {
    let size = problem.generators.len();
    let mut leftovers = vec![evaluator.number(0.0); problem.equations.len()];
    evaluator.coefficients = if problem.construction == Construction::Define {
        let unit = |row| (0..size).map(|column| evaluator.number(f64::from(row == column))).collect();
        (0..size).map(unit).collect()
    } else {
        from_equations(System::new(problem, evaluator).with_end_derivatives(), &mut leftovers)?
    };
    if let Some(raising) = &problem.raising {
        let raised = raise::raise(problem, raising, evaluator)?;
        evaluator.coefficients.extend(raised);
    }
    evaluator.coefficients.extend([leftovers.clone(), Vec::new()]);
    for rights in &problem.sensitivities {
        let rows = from_equations(System::new(problem, evaluator).with_rights(rights), &mut leftovers)?;
        evaluator.coefficients.extend(rows);
    }
    Ok(())
}

/// The unknown functions' coefficients. Each redundant equation at points gets its entry of `leftovers`.
fn from_equations<C: Precise>(system: System<C>, leftovers: &mut [C]) -> Result<Vec<Vec<C>>, Failure> {
    let System { problem, evaluator, .. } = system;
    let (elimination, entries) = system.eliminate(&system.natural_order())?;
    if !elimination.is_complete() {
        return Err(Failure::Deficient);
    }
    let unknowns = elimination.solution(&evaluator.one);
    if !unknowns.iter().all(Number::is_known) {
        return Err(Failure::Imprecise);
    }
    let redundant = entries.iter().filter(|entry| entry.outcome != RowKind::Independent);
    for (entry, row) in redundant.zip(&elimination.leftovers) {
        let leftover = elimination::evaluate(row, &unknowns);
        if leftover.is_nonzero() {
            return Err(Failure::Inconsistent { equation: entry.equation });
        }
        // An identity is proved for every t later.
        if !problem.equations[entry.equation].is_identity {
            leftovers[entry.equation] = leftover;
        }
    }
    let rows = unknowns.chunks_exact(problem.generators.len()).take(problem.unknowns.len());
    Ok(rows.map(<[C]>::to_vec).collect())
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
