//! Polynomials that differ, above x¹, only by a factor.
//!
//! A symmetric space of 1, t and two more functions has just one even and one odd part that is not
//! linear. Every function, derivative and curve in it is a + b·x plus multiples of those two, so a
//! point needs two Horner sums in all, rather than two for each column.

pub(super) const MOST_COLUMNS: usize = 4;

/// With fewer powers, sharing saves nothing.
const LEAST_ROWS: usize = 8;

/// How far a column may stray from the common tails, in units of ε times the sum of its coefficients'
/// sizes: for values, and for derivatives.
pub const STRAY: [f64; 2] = [1.0, 4.0];

/// For the even rows and for the odd rows: the column that is summed, and each column's multiple of it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub struct SharedTails<E = f64> {
    pub leaders: [usize; 2],
    pub factors: [[E; MOST_COLUMNS]; 2],
}

impl SharedTails {
    /// The common tails of one piece's rows, if no column strays from them by more than rounding explains.
    ///
    /// It is `const`, so that a basis without parameters is specialised to its tails.
    pub(super) const fn find(rows: &[f64], width: usize, order: usize) -> Option<Self> {
        if width < 2 || width > MOST_COLUMNS || rows.len() < LEAST_ROWS * width {
            return None;
        }
        let (even, odd) = (pivot(rows, width, 0), pivot(rows, width, 1));
        let tails = Self { leaders: [even.0, odd.0], factors: [even.1, odd.1] };
        let mut column = 0;
        while column < width {
            if !tails.explain(rows, width, column, STRAY[(order > 0) as usize] * f64::EPSILON) {
                return None;
            }
            column += 1;
        }
        Some(tails)
    }

    const fn explain(&self, rows: &[f64], width: usize, column: usize, tolerance: f64) -> bool {
        let (mut stray, mut size, mut power) = (0.0, rows[column].abs() + rows[width + column].abs(), 2);
        while power * width < rows.len() {
            let (own, leader) = (rows[power * width + column], rows[power * width + self.leaders[power % 2]]);
            stray += (own - self.factors[power % 2][column] * leader).abs();
            size += own.abs();
            power += 1;
        }
        stray <= tolerance * size
    }
}

/// The column of one parity's largest coefficient above x¹, and that row over that coefficient.
const fn pivot(rows: &[f64], width: usize, parity: usize) -> (usize, [f64; MOST_COLUMNS]) {
    let (mut best, mut power) = ((2 + parity) * width, 2 + parity);
    // The largest is nearly always among the first few.
    while power < LEAST_ROWS {
        let mut index = power * width;
        while index < (power + 1) * width {
            if rows[index].abs() > rows[best].abs() {
                best = index;
            }
            index += 1;
        }
        power += 2;
    }
    let (leader, mut factors, mut column) = (best % width, [0.0; MOST_COLUMNS], 0);
    while column < width && rows[best] != 0.0 {
        factors[column] = rows[best - leader + column] / rows[best];
        column += 1;
    }
    (leader, factors)
}
