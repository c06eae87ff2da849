//! The table of a basis as plain data: what `fit` makes, `certify` bounds and `emit` prints.

use basis_core::__v1::{self as v1, Axis, Piece, Shape};
use basis_core::{Functions, Parameter};

/// A [`v1::Table`] that owns its numbers.
#[derive(Clone)]
pub(crate) struct Table {
    pub shape: Shape,
    pub parameters: Vec<Parameter>,
    pub cells: Vec<Cell>,
}

/// A [`v1::Cell`] that owns its numbers.
#[derive(Clone)]
pub(crate) struct Cell {
    pub axes: Vec<Axis>,
    pub spans: Vec<Piece>,
    pub mirrored: bool,
    pub lengths: Vec<u8>,
    pub coefficients: Vec<f64>,
}

impl Table {
    pub(crate) fn with_view<T>(&self, task: impl FnOnce(v1::Table) -> T) -> T {
        let cells: Vec<v1::Cell> = self.cells.iter().map(Cell::view).collect();
        task(v1::Table { shape: self.shape, parameters: &self.parameters, cells: &cells })
    }

    pub(crate) fn with_cells(&self, cells: Vec<Cell>) -> Self {
        Self { shape: self.shape, parameters: self.parameters.clone(), cells }
    }

    /// The functions for parameters in the closed ranges, just as generated code makes them.
    pub(crate) fn collapse(&self, values: &[f64]) -> Functions {
        self.with_view(|table| table.collapse(values))
    }
}

/// The position along each axis of entry `index` of a grid in which the last axis counts fastest.
pub(crate) fn positions(axes: &[Axis], mut index: usize) -> Vec<usize> {
    let mut positions = vec![0; axes.len()];
    for (position, axis) in positions.iter_mut().zip(axes).rev() {
        (*position, index) = (index % axis.terms, index / axis.terms);
    }
    positions
}

/// Whether an axis holds one `f64` alone. That `f64` lies beyond an end of its range, and stands for the end.
pub(crate) fn is_pinned(axis: &Axis) -> bool {
    axis.range[0] == axis.range[1]
}

impl Cell {
    fn view(&self) -> v1::Cell<'_> {
        v1::Cell {
            axes: &self.axes,
            spans: &self.spans,
            mirrored: self.mirrored,
            lengths: &self.lengths,
            coefficients: &self.coefficients,
        }
    }

    pub(crate) fn holds(&self, values: &[f64]) -> bool {
        self.axes.iter().zip(values).all(|(axis, value)| (axis.range[0]..=axis.range[1]).contains(value))
    }

    fn stored_functions(&self, count: usize) -> usize {
        if self.mirrored { count.div_ceil(2) } else { count }
    }

    /// Every coefficient, as `[span][function][power][term]`, with at least four powers.
    pub(crate) fn unpack(&self, count: usize) -> Vec<Vec<Vec<Vec<f64>>>> {
        let (stored, terms) = (self.stored_functions(count), self.lengths.len() / self.spans.len());
        let mut numbers = self.coefficients.iter().copied();
        let mut spans = Vec::new();
        for lengths in self.lengths.chunks(terms) {
            let powers = usize::from(lengths.iter().copied().max().unwrap_or(0)).max(4);
            let mut functions = vec![vec![vec![0.0; terms]; powers]; stored];
            for (term, &length) in lengths.iter().enumerate() {
                for (entry, number) in (0..usize::from(length) * stored).zip(&mut numbers) {
                    functions[entry % stored][entry / stored][term] = number;
                }
            }
            spans.push(functions);
        }
        let mirror = |powers: &Vec<Vec<f64>>| {
            powers
                .iter()
                .zip([1.0, -1.0].iter().cycle())
                .map(|(terms, sign)| terms.iter().map(|c| c * sign).collect())
                .collect()
        };
        let images: Vec<Vec<_>> = spans
            .iter()
            .rev()
            .map(|functions| functions[..count - stored].iter().rev().map(mirror).collect())
            .collect();
        spans.into_iter().zip(images).map(|(functions, images)| [functions, images].concat()).collect()
    }
}
