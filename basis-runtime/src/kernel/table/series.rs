//! From a cell's table to the polynomials of each order: sum, differentiate, shorten and mirror.

use alloc::{borrow::Cow, vec, vec::Vec};

use super::Cell;
use super::domain::{Domain, Moved};
use crate::kernel::polynomials::economise::economise;
use crate::kernel::polynomials::{Piece, Shape};

/// What lowering the degree may cost for each order of derivative, in units of ε·M.
pub const TRUNCATION: [f64; 3] = [0.75, 4.0, 4.0];

/// An end value this near to 0 or 1 is taken to be so.
pub const END_SNAP: f64 = 2.0 * f64::EPSILON;

/// The stored functions' power series on each section of a cell, at one choice of parameters.
pub(crate) struct Series<'a> {
    shape: &'a Shape,
    sections: Cow<'a, [Piece]>,
    /// The number of stored functions. A row holds their coefficients of one power.
    stored: usize,
    /// How many numbers each section has. They make an even number of rows.
    size: usize,
    /// Every section's rows, at the table's full degree.
    long: Vec<f64>,
    /// Room for the same at lower degrees.
    short: Vec<f64>,
}

impl<'a> Series<'a> {
    pub(crate) fn new(shape: &'a Shape, cell: &'a Cell<'a>, weights: &[f64]) -> Self {
        let stored = cell.stored_functions(shape.count);
        let size = cell.powers() * stored;
        let mut rest = cell.coefficients;
        let mut long = vec![0.0; cell.spans.len() * size];
        for (sum, lengths) in long.chunks_exact_mut(size).zip(cell.lengths.chunks_exact(weights.len())).rev()
        {
            // Backwards, so that the small terms are added first.
            for (&length, weight) in lengths.iter().zip(weights).rev() {
                let (before, term) = rest.split_at(rest.len() - usize::from(length) * stored);
                sum.iter_mut().zip(term).for_each(|(sum, coefficient)| *sum += weight * coefficient);
                rest = before;
            }
        }
        Self { shape, sections: Cow::Borrowed(cell.spans), stored, size, short: long.clone(), long }
    }

    pub(crate) fn pieces(&self) -> &[Piece] {
        &self.sections[1..self.sections.len() - 1]
    }

    /// Moves the sections from [0, 1] to `domain`, and corrects the pieces' series to first order for the rounding of that.
    /// `None` if `f64` cannot resolve the domain.
    pub(crate) fn move_to(&mut self, domain: &Domain) -> Option<()> {
        let old = self.sections.to_vec();
        let stored = self.stored;
        for (index, series) in self.long.chunks_exact_mut(self.size).enumerate() {
            let to = old.get(index + 1).map_or(1.0, |next| next.from);
            let Moved { piece, stretch, shift } = domain.moved(&old[index], to)?;
            self.sections.to_mut()[index] = piece;
            let is_end = index == 0 || index + 1 == old.len();
            if is_end {
                continue;
            }
            for entry in 0..series.len() {
                let power = (entry / stored) as f64;
                let above = series.get(entry + stored).copied().unwrap_or(0.0);
                series[entry] += stretch * power * series[entry] + shift * (power + 1.0) * above;
            }
        }
        Some(())
    }

    /// The rows of the polynomials for `order`, which must count up from 0.
    ///
    /// Errors are relative to the largest value, on each piece if `is_local`, or to `floor` if that is larger.
    pub(crate) fn advance(&mut self, order: usize, floor: f64, is_local: bool) -> Vec<f64> {
        if order > 0 {
            self.differentiate();
        }
        let powers = self.shorten(order, floor, is_local);
        let width = self.shape.count;
        let last = self.sections.len() - 1;
        let mut rows = vec![0.0; (2 + (last - 1) * powers) * width];
        let (ends, pieces) = rows.split_at_mut(2 * width);
        self.lay_out(&self.long, 0, order, &mut ends[..width]);
        self.lay_out(&self.long, last, order, &mut ends[width..]);
        ends.iter_mut().for_each(|value| *value = self.snap(*value, order));
        for (index, piece) in pieces.chunks_exact_mut(powers * width).enumerate() {
            self.lay_out(&self.short, index + 1, order, piece);
        }
        rows
    }

    fn differentiate(&mut self) {
        let (stored, last) = (self.stored, self.sections.len() - 1);
        for (index, (section, series)) in
            self.sections.iter().zip(self.long.chunks_exact_mut(self.size)).enumerate()
        {
            // The ends of the domain need only their first two derivatives.
            let length = if index == 0 || index == last { self.size.min(3 * stored) } else { self.size };
            series.copy_within(stored..length, 0);
            series[length - stored..length].fill(0.0);
            for (row, power) in series[..length].chunks_exact_mut(stored).zip(1..) {
                let factor = f64::from(power) * section.scale;
                row.iter_mut().for_each(|coefficient| *coefficient *= factor);
            }
        }
    }

    /// Lowers every piece's degree, and returns the number of powers that serves them all.
    fn shorten(&mut self, order: usize, floor: f64, is_local: bool) -> usize {
        let size = |sections: &[f64]| {
            let centres = sections.chunks_exact(self.size).flat_map(|rows| &rows[..self.stored]);
            centres.fold(floor, |most, value| value.abs().max(most))
        };
        let whole = size(&self.long);
        let tolerance =
            |piece: &[f64]| TRUNCATION[order] * f64::EPSILON * if is_local { size(piece) } else { whole };
        let inner = self.size..self.long.len() - self.size;
        let pieces = self.long[inner.clone()]
            .chunks_exact(self.size)
            .zip(self.short[inner].chunks_exact_mut(self.size));
        pieces.map(|(long, short)| economise(long, self.stored, tolerance(long), short)).fold(2, usize::max)
    }

    /// Fills `rows` with one section's first rows, each followed by the mirror images from the opposite section.
    fn lay_out(&self, series: &[f64], section: usize, order: usize, rows: &mut [f64]) {
        let (width, stored) = (self.shape.count, self.stored);
        let own = &series[section * self.size..][..self.size];
        if stored == width {
            return rows.copy_from_slice(&own[..rows.len()]);
        }
        let image = &series[(self.sections.len() - 1 - section) * self.size..][..self.size];
        let mut sign = if order.is_multiple_of(2) { 1.0 } else { -1.0 };
        for (row, (own, image)) in
            rows.chunks_exact_mut(width).zip(own.chunks_exact(stored).zip(image.chunks_exact(stored)))
        {
            // With an odd count, the middle function is its own mirror image. Its own numbers are written last, and stay.
            for i in 0..stored {
                row[width - 1 - i] = sign * image[i];
                row[i] = own[i];
            }
            sign = -sign;
        }
    }

    fn snap(&self, value: f64, order: usize) -> f64 {
        let near = |exact: f64| (value - exact).abs() <= END_SNAP;
        match order {
            0 if near(0.0) || self.shape.nonnegative && value < 0.0 => 0.0,
            0 if near(1.0) => 1.0,
            _ => value + 0.0, // turns −0 into 0
        }
    }
}
