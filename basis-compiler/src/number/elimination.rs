//! Gaussian elimination on enclosures, one row at a time.
//!
//! A pivot is an entry that is certainly not zero, so the rank found is a true lower bound and the
//! solution encloses the exact one. A row with no such entry left is redundant, or contradictory.

use std::cmp::Ordering;

use crate::common::limits::Work;
use crate::number::{Ball, Precise};

/// The equation Σ entry · unknown[column] = 0. The column after the last unknown's holds the constant term.
///
/// Further right sides may follow in later columns. Then no row may end at an earlier column than a row before it.
pub(crate) type Row<C = Ball> = Vec<(usize, C)>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum RowKind {
    Independent,
    Redundant,
    Contradictory,
}

pub(crate) struct Elimination<'w, C = Ball> {
    columns: usize,
    work: &'w Work,
    /// Each pivot's column, and that unknown in terms of later ones.
    pivots: Vec<(usize, Row<C>)>,
    /// What was left of the rows that gave no pivot.
    pub leftovers: Vec<Row<C>>,
}

impl<'w, C: Precise> Elimination<'w, C> {
    pub(crate) fn new(columns: usize, work: &'w Work) -> Self {
        Self { columns, work, pivots: Vec::new(), leftovers: Vec::new() }
    }

    pub(crate) fn rank(&self) -> usize {
        self.pivots.len()
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.rank() == self.columns
    }

    pub(crate) fn add(&mut self, row: &Row<C>) -> RowKind {
        let mut row = self.reduce(row);
        let can_pivot = |(column, entry): &(usize, C)| *column < self.columns && entry.is_nonzero();
        let by_rank = |a: &C, b: &C| a.pivot_rank().partial_cmp(&b.pivot_rank()).unwrap_or(Ordering::Equal);
        let candidates = (0..row.len()).filter(|&index| can_pivot(&row[index]));
        let Some(best) = candidates.max_by(|&a, &b| by_rank(&row[a].1, &row[b].1)) else {
            let contradicts = row.iter().any(|(_, entry)| entry.is_nonzero());
            self.leftovers.push(row);
            return if contradicts { RowKind::Contradictory } else { RowKind::Redundant };
        };
        let (column, pivot) = row.remove(best);
        let divisor = pivot.neg();
        row.iter_mut().for_each(|(_, entry)| *entry = entry.div(&divisor));
        self.pivots.push((column, row));
        RowKind::Independent
    }

    /// Whether the last row that gave no pivot might have given one in a part of the box.
    pub(crate) fn passed_over_a_pivot(&self) -> bool {
        let is_candidate = |(column, entry): &(usize, C)| *column < self.columns && !entry.is_noise();
        self.leftovers.last().is_some_and(|row| row.iter().any(is_candidate))
    }

    /// The row, with each unknown that has a pivot replaced by its expression.
    fn reduce(&self, row: &Row<C>) -> Row<C> {
        let Some((_, sample)) = row.first() else { return Row::new() };
        let one = sample.like(1.0);
        let last = row.iter().map(|&(column, _)| column).fold(self.columns, usize::max);
        let mut sums: Vec<_> = (0..=last).map(|_| None).collect();
        for (column, entry) in row {
            C::add_product(sums[*column].get_or_insert_with(|| one.sum()), entry, &one);
        }
        self.work.spend(3 * row.len() + self.columns / 8);
        for (column, expression) in &self.pivots {
            if let Some(factor) = sums[*column].take().map(C::total) {
                self.work.spend(expression.len());
                for (column, entry) in expression {
                    C::add_product(sums[*column].get_or_insert_with(|| one.sum()), &factor, entry);
                }
            }
        }
        let entries = sums.into_iter().enumerate().filter_map(|(column, sum)| Some((column, C::total(sum?))));
        entries.filter(|(_, entry)| !entry.is_zero()).collect()
    }

    /// The solution with the free unknowns at zero, followed by 1.
    pub(crate) fn solution(&self, one: &C) -> Vec<C> {
        self.solve_for(self.columns, self.columns + 1, one)
    }

    /// One solution of the homogeneous system for each free unknown.
    pub(crate) fn null_space(&self, one: &C) -> Vec<Vec<C>> {
        let free = (0..self.columns).filter(|column| self.pivots.iter().all(|(pivot, _)| pivot != column));
        free.map(|column| self.solve_for(column, self.columns + 1, one)).collect()
    }

    /// The values of all `width` columns, by back substitution. Column `unit` is 1, and the others without a pivot are 0.
    pub(crate) fn solve_for(&self, unit: usize, width: usize, one: &C) -> Vec<C> {
        let mut unknowns = vec![one.like(0.0); width];
        unknowns[unit] = one.clone();
        for (column, expression) in self.pivots.iter().rev() {
            self.work.spend(expression.len());
            unknowns[*column] = evaluate(expression, &unknowns);
        }
        unknowns
    }
}

pub(crate) fn evaluate<C: Precise>(row: &Row<C>, unknowns: &[C]) -> C {
    let mut sum = unknowns[0].sum();
    row.iter().for_each(|(column, entry)| C::add_product(&mut sum, entry, &unknowns[*column]));
    C::total(sum)
}
