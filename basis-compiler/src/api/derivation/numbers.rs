//! A derivation's numbers, for a program.

use super::Derivation;

fn parsed(decimal: &str) -> f64 {
    decimal.parse().expect("a derivation holds decimal numbers")
}

/// The numbers have the digits that were asked for, so 17 or more fill an `f64`. [`Self::to_json`] keeps them all.
impl Derivation {
    /// Each parameter's name and value.
    #[must_use]
    pub fn parameters(&self) -> Vec<(&str, f64)> {
        self.parameters.iter().map(|(name, value)| (name.as_str(), parsed(value))).collect()
    }

    /// The formulas that the functions are combinations of.
    #[must_use]
    pub fn generators(&self) -> Vec<&str> {
        self.generators.iter().map(|generator| generator.text.as_str()).collect()
    }

    /// Each function's name, and its coefficient for each of the [`generators`](Self::generators).
    #[must_use]
    pub fn functions(&self) -> Vec<(&str, Vec<f64>)> {
        let numbers = |row: &Vec<String>| row.iter().map(|coefficient| parsed(coefficient)).collect();
        self.functions.iter().map(|(name, row)| (name.as_str(), numbers(row))).collect()
    }

    /// Each row of the constraint matrix, with its right side. There are none for a `define`.
    #[must_use]
    pub fn rows(&self) -> Vec<(Vec<f64>, f64)> {
        let rows = self.matrix.iter().flat_map(|matrix| &matrix.rows);
        rows.map(|row| (row.entries.iter().map(|entry| parsed(entry)).collect(), parsed(&row.right)))
            .collect()
    }

    /// Each column of the constraint matrix, as a function's name and a generator's position.
    #[must_use]
    pub fn columns(&self) -> Vec<(&str, usize)> {
        let columns = self.matrix.iter().flat_map(|matrix| &matrix.columns);
        columns.map(|(function, generator)| (function.as_str(), *generator)).collect()
    }

    /// The matrix's condition in the maximum norm, over the rows that are not redundant. `None` for a `define`.
    #[must_use]
    pub fn condition(&self) -> Option<f64> {
        self.matrix.as_ref().map(|matrix| matrix.condition)
    }
}
