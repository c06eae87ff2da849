//! Linear equations with fractions for coefficients.

use std::collections::BTreeMap;

use super::{Algebra, Fraction, Known, Unknown};

/// That a sum is zero. The column after the last unknown's holds the constant term. No entry is zero.
pub(crate) type Row = BTreeMap<usize, Fraction>;

impl Algebra<'_> {
    /// The entries of one column are added up.
    pub(crate) fn row(&self, entries: impl IntoIterator<Item = (usize, Fraction)>) -> Known<Row> {
        let mut row = Row::new();
        for (column, entry) in entries {
            let sum = self.add(&row.remove(&column).unwrap_or_else(|| Fraction::integer(0)), &entry)?;
            row.extend((!sum.is_zero()).then_some((column, sum)));
        }
        Ok(row)
    }

    /// A solution of all the rows, by Gauss and Jordan's elimination. An unknown that they leave free is zero.
    pub(crate) fn solve(&self, mut rows: Vec<Row>, unknowns: usize) -> Known<Vec<Fraction>> {
        let mut solved: Vec<(usize, Row)> = Vec::new();
        while let Some((index, column)) = self.pivot(&rows, unknowns) {
            let mut row = rows.swap_remove(index);
            let pivot = row.remove(&column).expect("the pivot is an entry");
            for entry in row.values_mut() {
                *entry = self.quotient(entry, &pivot)?;
            }
            for other in rows.iter_mut().chain(solved.iter_mut().map(|(_, row)| row)) {
                let Some(factor) = other.remove(&column) else { continue };
                for (&column, entry) in &row {
                    let earlier = other.remove(&column).unwrap_or_else(|| Fraction::integer(0));
                    let rest = self.sub(&earlier, &self.mul(&factor, entry)?)?;
                    other.extend((!rest.is_zero()).then_some((column, rest)));
                }
            }
            solved.push((column, row));
        }
        if rows.iter().any(|row| row.contains_key(&unknowns) || solved.len() < unknowns && !row.is_empty()) {
            return Err(Unknown::Unsolved);
        }
        let mut solution = vec![Fraction::integer(0); unknowns];
        for (column, row) in solved {
            solution[column] = row.get(&unknowns).map_or_else(|| Fraction::integer(0), Fraction::neg);
        }
        Ok(solution)
    }

    /// The row and the column of the entry that is likely to let the others grow least.
    fn pivot(&self, rows: &[Row], unknowns: usize) -> Option<(usize, usize)> {
        let mut entries = Vec::new();
        for (index, row) in rows.iter().enumerate() {
            let cost = |entry: &Fraction| (row.len(), entry.len(), !entry.top.is_constant());
            entries.extend(row.range(..unknowns).map(|(&column, entry)| (cost(entry), index, column)));
        }
        self.work.spend(entries.len() / 4);
        entries.sort_unstable();
        entries
            .into_iter()
            .map(|(_, index, column)| (index, column))
            .find(|(index, column)| self.may_divide_by(&rows[*index][column].top))
    }

    /// The rows that make `row` hold for every `t`: one for each product of the symbols that depend on `t`.
    pub(crate) fn for_every_t(&self, mut row: Row) -> Known<Vec<Row>> {
        let varies = |entry: &&Fraction| {
            entry.bottom.symbols().into_iter().any(|symbol| self.depends_on(symbol, Self::T))
        };
        while let Some(bottom) = row.values().find(varies).map(|entry| Fraction::from(entry.bottom.clone())) {
            for entry in row.values_mut() {
                *entry = self.mul(entry, &bottom)?;
            }
        }
        let mut rows = BTreeMap::<_, Row>::new();
        for (column, entry) in row {
            for (term, coefficient) in self.by_terms(&entry, Self::T)?.ok_or(Unknown::Unsolved)? {
                rows.entry(term).or_default().insert(column, coefficient);
            }
        }
        Ok(rows.into_values().collect())
    }
}
