//! The constraint matrix as a paper writes it (Miura et al. 2026, Eq. 18 and 75).
//!
//! The solver's rows for an identity are values at arbitrary points. Their reduced echelon form does
//! not depend on those points: it compares coefficients. An identity that gives one function in terms
//! of another, such as h₃(t) = h₀(1 − t), is substituted, which takes that function's columns out.

use super::decimals;
use crate::evaluate::Evaluator;
use crate::number::elimination::{Elimination, Row, RowKind};
use crate::number::{Ball, Number, Precise};
use crate::problem::Problem;
use crate::solve::Failure;
use crate::solve::system::{END_ROWS, System};

/// A dense row, with the negated right side last.
type Dense = Vec<Ball>;

#[derive(Clone, Debug)]
pub(super) struct Matrix {
    /// Each column's function and generator.
    pub columns: Vec<(String, usize)>,
    pub rows: Vec<Line>,
    pub substituted: Vec<String>,
    pub rank: usize,
    /// In the maximum norm, of the rows that are not redundant.
    pub condition: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Line {
    pub equation: String,
    pub entries: Vec<String>,
    pub right: String,
    pub is_redundant: bool,
}

/// Rows in reduced echelon form, each with its pivot's column. Pivots are as far right as can be.
#[derive(Default)]
struct Echelon(Vec<(usize, Dense)>);

fn cancel(row: &mut Dense, column: usize, pivot_row: &Dense) {
    let factor = std::mem::replace(&mut row[column], pivot_row[0].like(0.0));
    if !factor.is_zero() {
        for (index, entry) in
            pivot_row.iter().enumerate().filter(|(index, entry)| *index != column && !entry.is_zero())
        {
            row[index] = row[index].sub(&factor.mul(entry));
        }
    }
}

impl Echelon {
    fn reduce(&self, mut row: Dense) -> Dense {
        self.0.iter().for_each(|(column, pivot_row)| cancel(&mut row, *column, pivot_row));
        row
    }

    /// False if the row adds nothing.
    fn add(&mut self, row: Dense) -> bool {
        let row = self.reduce(row);
        let Some(column) = row[..row.len() - 1].iter().rposition(Ball::is_nonzero) else { return false };
        let row: Dense = row.iter().map(|entry| entry.div(&row[column])).collect();
        self.0.iter_mut().for_each(|(_, other)| cancel(other, column, &row));
        self.0.push((column, row));
        true
    }
}

fn sparse(row: &[Ball]) -> Row {
    row.iter().cloned().enumerate().filter(|(_, entry)| !entry.is_zero()).collect()
}

impl Matrix {
    pub(super) fn new(problem: &Problem, evaluator: &Evaluator, digits: usize) -> Result<Self, Failure> {
        let (system, size) = (System::new(problem, evaluator), problem.generators.len());
        let (mut definitions, mut substituted, mut rows) = (Echelon::default(), Vec::new(), Vec::new());
        for index in system.natural_order() {
            let equation = &problem.equations[index];
            let row = |sample: usize| {
                let mut dense = vec![evaluator.number(0.0); system.columns() + 1];
                system
                    .row(index, END_ROWS + sample)?
                    .into_iter()
                    .for_each(|(column, entry)| dense[column] = dense[column].add(&entry));
                Ok::<_, Failure>(dense)
            };
            if !equation.is_identity {
                rows.push((equation, row(0)?));
                continue;
            }
            let mut echelon = Echelon::default();
            let (mut sample, mut idle_rows) = (0, 0);
            while idle_rows < problem.segments() {
                idle_rows = if echelon.add(definitions.reduce(row(sample)?)) { 0 } else { idle_rows + 1 };
                sample += 1;
            }
            echelon.0.sort_by_key(|(column, _)| std::cmp::Reverse(*column));
            let function = echelon.0.first().map(|(column, _)| column / size);
            let defines = echelon.0.len() == size
                && echelon.0.iter().all(|(column, _)| Some(column / size) == function);
            if defines
                && equation.terms.len() == 2
                && equation.terms[0].function != equation.terms[1].function
            {
                echelon.0.into_iter().for_each(|(_, row)| _ = definitions.add(row));
                substituted.push(equation.text.clone());
            } else if echelon.0.is_empty() {
                rows.push((equation, vec![evaluator.number(0.0); system.columns() + 1]));
            } else {
                rows.extend(echelon.0.into_iter().map(|(_, row)| (equation, row)));
            }
        }

        let kept: Vec<usize> = (0..system.columns())
            .filter(|column| definitions.0.iter().all(|(gone, _)| gone != column))
            .collect();
        let (mut elimination, mut lines, mut square) =
            (Elimination::new(kept.len(), &evaluator.machine.work), Vec::new(), Vec::new());
        // Rows without a right side go first, as in the paper, so that what is left over is a sum's constant part.
        rows.sort_by_key(|(equation, row)| {
            (equation.is_identity, equation.is_identity && row[system.columns()].is_nonzero())
        });
        for (equation, row) in rows {
            let row = definitions.reduce(row);
            let entries: Vec<Ball> = kept.iter().map(|&column| row[column].clone()).collect();
            let is_redundant = elimination.add(&sparse(&entries)) != RowKind::Independent;
            let right = super::decimal(&row[system.columns()].neg(), digits)?;
            lines.push(Line {
                equation: equation.text.clone(),
                entries: decimals(&entries, digits)?,
                right,
                is_redundant,
            });
            square.extend((!is_redundant).then_some(entries));
        }
        if !elimination.is_complete() {
            return Err(Failure::Imprecise);
        }
        let columns =
            kept.iter().map(|column| (problem.unknowns[column / size].clone(), column % size)).collect();
        Ok(Self {
            columns,
            rows: lines,
            substituted,
            rank: elimination.rank(),
            condition: condition(&square, evaluator)?,
        })
    }
}

/// ‖A‖·‖A⁻¹‖, with the inverse read off the null space of [A | −I].
fn condition(square: &[Dense], evaluator: &Evaluator) -> Result<f64, Failure> {
    let (size, work) = (square.len(), crate::common::limits::Work::new(2));
    let mut elimination = Elimination::new(size, &work);
    for (index, row) in square.iter().enumerate() {
        elimination.add(&[sparse(row), vec![(size + index, evaluator.number(-1.0))]].concat());
    }
    let mut sums = vec![0.0; size];
    for index in 0..size {
        sums.iter_mut()
            .zip(elimination.solve_for(size + index, 2 * size, &evaluator.one))
            .for_each(|(sum, entry)| *sum += entry.magnitude());
    }
    let norm = square.iter().map(|row| row.iter().map(Ball::magnitude).sum::<f64>()).fold(0.0, f64::max);
    let condition = norm * sums.into_iter().fold(0.0, f64::max);
    if condition.is_finite() && elimination.is_complete() { Ok(condition) } else { Err(Failure::Imprecise) }
}
