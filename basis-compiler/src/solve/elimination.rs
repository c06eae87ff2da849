//! Gaussian elimination on enclosures, one row at a time.
//!
//! A pivot is an entry that is certainly not zero, so the rank found is a true lower bound and the
//! solution encloses the exact one. A row with no such entry left is redundant, or contradictory.

use crate::limits::Work;
use crate::number::{Ball, Number};

/// Σ entry · unknown[column] = 0, where the unknown one past the last column is 1.
///
/// Further right sides may follow in later columns, each row's no earlier than the row's before.
pub(crate) type Row = Vec<(usize, Ball)>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Outcome {
    Independent,
    Redundant,
    Contradictory,
}

/// A determinant's sign and the logarithm of its size.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Determinant {
    pub is_negative: bool,
    pub log2: f64,
}

impl Determinant {
    pub(crate) fn multiply(&mut self, factor: &Ball) {
        self.is_negative ^= factor.to_f64() < 0.0;
        self.log2 += libm::log2(factor.to_f64().abs());
    }
}

pub(crate) struct Elimination<'w> {
    columns: usize,
    work: &'w Work,
    /// Each pivot's column, and that unknown in terms of later ones.
    pivots: Vec<(usize, Row)>,
    /// What was left of the rows that gave no pivot.
    pub leftovers: Vec<Row>,
    product: Determinant,
}

impl<'w> Elimination<'w> {
    pub(crate) fn new(columns: usize, work: &'w Work) -> Self {
        Self { columns, work, pivots: Vec::new(), leftovers: Vec::new(), product: Determinant::default() }
    }

    pub(crate) fn rank(&self) -> usize {
        self.pivots.len()
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.rank() == self.columns
    }

    pub(crate) fn add(&mut self, row: &Row) -> Outcome {
        let mut row = self.reduce(row);
        let candidates = row
            .iter()
            .enumerate()
            .filter(|(_, (column, entry))| *column < self.columns && entry.is_nonzero());
        let Some((best, _)) =
            candidates.max_by(|(_, (_, a)), (_, (_, b))| a.clearance().total_cmp(&b.clearance()))
        else {
            let contradicts = row.iter().any(|(_, entry)| entry.is_nonzero());
            self.leftovers.push(row);
            return if contradicts { Outcome::Contradictory } else { Outcome::Redundant };
        };
        let (column, pivot) = row.remove(best);
        self.product.multiply(&pivot);
        let divisor = pivot.neg();
        row.iter_mut().for_each(|(_, entry)| *entry = entry.div(&divisor));
        self.pivots.push((column, row));
        Outcome::Independent
    }

    fn reduce(&self, row: &Row) -> Row {
        let Some((_, sample)) = row.first() else { return Row::new() };
        let one = sample.like(1.0);
        let last = row.iter().map(|&(column, _)| column).fold(self.columns, usize::max);
        let mut sums: Vec<_> = (0..=last).map(|_| None).collect();
        for (column, entry) in row {
            Ball::add_product(sums[*column].get_or_insert_with(|| one.sum()), entry, &one);
        }
        self.work.spend(3 * row.len() + self.columns / 8);
        for (column, expression) in &self.pivots {
            if let Some(factor) = sums[*column].take().map(Ball::total) {
                self.work.spend(expression.len());
                for (column, entry) in expression {
                    Ball::add_product(sums[*column].get_or_insert_with(|| one.sum()), &factor, entry);
                }
            }
        }
        let entries =
            sums.into_iter().enumerate().filter_map(|(column, sum)| Some((column, Ball::total(sum?))));
        entries.filter(|(_, entry)| !entry.is_zero()).collect()
    }

    /// The solution with the free unknowns at zero, followed by 1.
    pub(crate) fn solution(&self, bits: u32) -> Vec<Ball> {
        self.solve_for(self.columns, self.columns + 1, bits)
    }

    /// One solution of the homogeneous system for each free unknown.
    pub(crate) fn null_space(&self, bits: u32) -> Vec<Vec<Ball>> {
        let free = (0..self.columns).filter(|column| self.pivots.iter().all(|(pivot, _)| pivot != column));
        free.map(|column| self.solve_for(column, self.columns + 1, bits)).collect()
    }

    /// All `width` unknowns, when of those without a pivot `unit` is 1 and the others are 0.
    pub(crate) fn solve_for(&self, unit: usize, width: usize, bits: u32) -> Vec<Ball> {
        let mut unknowns = vec![Ball::new(0.0, bits); width];
        unknowns[unit] = Ball::new(1.0, bits);
        for (column, expression) in self.pivots.iter().rev() {
            self.work.spend(expression.len());
            unknowns[*column] = evaluate(expression, &unknowns);
        }
        unknowns
    }

    /// The determinant of the independent rows, in the order in which they came.
    pub(crate) fn determinant(&self) -> Determinant {
        let mut columns: Vec<usize> = self.pivots.iter().map(|&(column, _)| column).collect();
        let mut determinant = self.product;
        for index in (0..columns.len()).filter(|_| self.is_complete()) {
            while columns[index] != index {
                let target = columns[index];
                columns.swap(index, target);
                determinant.is_negative ^= true;
            }
        }
        determinant
    }
}

pub(crate) fn evaluate(row: &Row, unknowns: &[Ball]) -> Ball {
    let mut sum = unknowns[0].sum();
    row.iter().for_each(|(column, entry)| Ball::add_product(&mut sum, entry, &unknowns[*column]));
    Ball::total(sum)
}
