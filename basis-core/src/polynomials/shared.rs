//! Polynomials that differ, above x¹, only by a factor.
//!
//! A symmetric space of 1, t and two more functions has just one even and one odd part that is not
//! linear. Every function and every curve in it is a + b·x plus multiples of those two, so a batch
//! needs two Horner sums in all, rather than two for each column.

use super::Polynomials;

const MOST_COLUMNS: usize = 4;

/// For the even rows and for the odd rows: the column that is summed, and each column's multiple of it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub struct SharedTails<E = f64> {
    pub leaders: [usize; 2],
    pub factors: [[E; MOST_COLUMNS]; 2],
}

impl Polynomials {
    /// The common tails, if no column strays from them by more than rounding explains.
    pub(crate) fn shared_tails(&self) -> Option<SharedTails> {
        if self.known_tails.is_some() {
            return self.known_tails;
        }
        let width = self.width;
        if !self.may_share || self.pieces.len() > 1 || self.rows < 8 || !(2..=MOST_COLUMNS).contains(&width) {
            return None;
        }
        let tails = &self.coefficients[4 * width..];
        let mut shared = SharedTails { leaders: [0; 2], factors: [[0.0; MOST_COLUMNS]; 2] };
        let (mut strays, mut sizes) = ([0.0; MOST_COLUMNS], [0.0; MOST_COLUMNS]);
        for parity in 0..2 {
            let rows = || tails.chunks_exact(2 * width).map(|pair| &pair[parity * width..][..width]);
            // The largest coefficient is nearly always among the first few.
            let entries = rows()
                .take(3)
                .flat_map(|row| row.iter().enumerate().map(move |(column, c)| (c.abs(), column, row)));
            let (size, leader, pivot_row) =
                entries.reduce(|best, entry| if entry.0 > best.0 { entry } else { best })?;
            shared.leaders[parity] = leader;
            for (factor, entry) in shared.factors[parity].iter_mut().zip(pivot_row).filter(|_| size > 0.0) {
                *factor = entry / pivot_row[leader];
            }
            for row in rows() {
                for column in 0..width {
                    strays[column] += (row[column] - shared.factors[parity][column] * row[leader]).abs();
                    sizes[column] += row[column].abs();
                }
            }
        }
        let constants = &self.coefficients[2 * width..4 * width];
        let size = |column: usize| sizes[column] + constants[column].abs() + constants[width + column].abs();
        (0..width).all(|column| strays[column] <= f64::EPSILON * size(column)).then_some(shared)
    }
}
