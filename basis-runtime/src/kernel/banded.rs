//! Linear equations that each hold a few neighbouring unknowns, solved in least squares in linear time.

use alloc::{vec, vec::Vec};
use core::ops::Range;

/// A pivot this far below the largest entry means that the unknowns are not determined.
const NEGLIGIBLE: f64 = 1e-12;

pub(crate) struct Equations {
    unknowns: usize,
    /// How many numbers each unknown, and each right-hand side, has.
    width: usize,
    /// The last unknowns are neighbours of the first.
    is_ring: bool,
    /// Each equation's first column, and its part of `terms`.
    rows: Vec<(usize, Range<usize>)>,
    /// A column and a factor.
    terms: Vec<(usize, f64)>,
    rights: Vec<f64>,
}

impl Equations {
    pub(crate) fn new(unknowns: usize, width: usize, is_ring: bool) -> Self {
        Self { unknowns, width, is_ring, rows: Vec::new(), terms: Vec::new(), rights: Vec::new() }
    }

    /// An unknown's column. A ring is ordered first, last, second, second last, …, which keeps all neighbours close together.
    fn column(&self, unknown: usize) -> usize {
        if self.is_ring { (2 * unknown).min(2 * (self.unknowns - unknown) - 1) } else { unknown }
    }

    /// Adds Σ factor · unknown = `right`. An unknown may come more than once.
    pub(crate) fn push(&mut self, terms: impl IntoIterator<Item = (usize, f64)>, right: &[f64]) {
        assert_eq!(right.len(), self.width, "the width of a right-hand side");
        let start = self.terms.len();
        for (unknown, factor) in terms {
            self.terms.push((self.column(unknown), factor));
        }
        let first = self.terms[start..].iter().map(|&(column, _)| column).min().unwrap_or(0);
        self.rows.push((first, start..self.terms.len()));
        self.rights.extend_from_slice(right);
    }

    /// The unknowns' numbers, one unknown after another. `None` if they are not determined.
    pub(crate) fn solve(&self) -> Option<Vec<f64>> {
        let reach = |(first, terms): &(usize, Range<usize>)| {
            self.terms[terms.clone()].iter().map(|(column, _)| column - first).max()
        };
        let band = 1 + self.rows.iter().filter_map(reach).max()?;
        let mut triangle = Triangle::new(self.unknowns, band, self.width);
        let mut entries = vec![0.0; band];
        let mut right = vec![0.0; self.width];
        for row in self.rows_by_first_column() {
            let (first, terms) = &self.rows[row];
            entries.fill(0.0);
            self.terms[terms.clone()].iter().for_each(|&(column, factor)| entries[column - first] += factor);
            right.copy_from_slice(&self.rights[row * self.width..][..self.width]);
            triangle.absorb(*first, &mut entries, &mut right);
        }
        let solution = triangle.substitute()?;
        let numbers = |unknown: usize| &solution[self.column(unknown) * self.width..][..self.width];
        Some((0..self.unknowns).flat_map(numbers).copied().collect())
    }

    /// The order in which to absorb the rows. In another order, the rotations could make entries outside the band.
    ///
    /// A counting sort keeps the time linear.
    fn rows_by_first_column(&self) -> Vec<usize> {
        let mut next = vec![0; self.unknowns + 1];
        self.rows.iter().for_each(|(first, _)| next[first + 1] += 1);
        (0..self.unknowns).for_each(|column| next[column + 1] += next[column]);
        let mut order = vec![0; self.rows.len()];
        for (row, &(first, _)) in self.rows.iter().enumerate() {
            order[next[first]] = row;
            next[first] += 1;
        }
        order
    }
}

/// An upper triangular band, whose rows start at the diagonal, with its right-hand sides.
struct Triangle {
    band: usize,
    width: usize,
    entries: Vec<f64>,
    rights: Vec<f64>,
}

impl Triangle {
    fn new(size: usize, band: usize, width: usize) -> Self {
        Self { band, width, entries: vec![0.0; size * band], rights: vec![0.0; size * width] }
    }

    /// Merges in an equation that starts at column `first`. Each of its entries in turn is made zero by a Givens rotation
    /// with a row of the triangle, which leaves the least-squares solution as it is.
    fn absorb(&mut self, first: usize, entries: &mut [f64], right: &mut [f64]) {
        let rows = self.entries[first * self.band..].chunks_exact_mut(self.band).take(self.band);
        for (step, row) in rows.enumerate() {
            if entries[step] == 0.0 {
                continue;
            }
            let length = libm::hypot(row[0], entries[step]);
            let (cosine, sine) = (row[0] / length, entries[step] / length);
            let rotate =
                |(a, b): (&mut f64, &mut f64)| (*a, *b) = (cosine * *a + sine * *b, cosine * *b - sine * *a);
            row.iter_mut().zip(&mut entries[step..]).for_each(rotate);
            self.rights[(first + step) * self.width..].iter_mut().zip(&mut *right).for_each(rotate);
        }
    }

    /// Solves from the last unknown to the first. `None` if a pivot is negligible.
    fn substitute(mut self) -> Option<Vec<f64>> {
        let negligible = NEGLIGIBLE * self.entries.iter().fold(0.0, |most, value| value.abs().max(most));
        for (column, row) in self.entries.chunks(self.band).enumerate().rev() {
            if row[0].is_nan() || row[0].abs() <= negligible {
                return None;
            }
            let (own, solved) = self.rights[column * self.width..].split_at_mut(self.width);
            for (index, number) in own.iter_mut().enumerate() {
                let later = solved.chunks_exact(self.width).map(|numbers| numbers[index]);
                let known: f64 = row[1..].iter().zip(later).map(|(a, b)| a * b).sum();
                *number = (*number - known) / row[0];
            }
        }
        Some(self.rights)
    }
}
