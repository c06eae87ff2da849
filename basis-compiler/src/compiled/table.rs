//! The table of a basis as plain data: what `fit` makes, `certify` bounds and `emit` prints.

use basis_runtime::__v1::{self as v1, Axis, Piece, Shape};
use basis_runtime::__v2 as v2;
use basis_runtime::__v4::Facts;
use basis_runtime::{Functions, Parameter};

use crate::number::Group;
use crate::problem::promise::Promise;

/// A [`v1::Table`] that owns its numbers.
#[derive(Clone)]
pub(crate) struct Table {
    pub shape: Shape,
    pub parameters: Vec<Parameter>,
    pub cells: Vec<Cell>,
    pub promise: Promise,
    pub facts: Facts,
    pub group: Group,
    /// For each parameter whose range is unbounded, the cells are in 1/(p − origin).
    pub origins: Vec<Option<f64>>,
    /// The formulas of the domain's ends, if they depend on parameters. The sections are then on [0, 1].
    pub domain: Option<[Vec<v2::Step>; 2]>,
}

/// A [`v1::Cell`] that owns its numbers.
#[derive(Clone)]
pub(crate) struct Cell {
    pub axes: Vec<Axis>,
    pub sections: Vec<Piece>,
    pub mirrored: bool,
    pub lengths: Vec<u8>,
    pub coefficients: Vec<f64>,
}

impl Table {
    fn with_view<T>(&self, task: impl FnOnce(v2::Table) -> T) -> T {
        let cells: Vec<v1::Cell> = self.cells.iter().map(Cell::view).collect();
        let plain = v1::Table { shape: self.shape, parameters: &self.parameters, cells: &cells };
        task(
            v2::Table::new(plain)
                .with_group(&self.group.members)
                .with_local_sizes(self.local_sizes())
                .with_facts(self.facts),
        )
    }

    /// The table as generated code has it.
    pub(crate) fn with_whole_view<T>(&self, task: impl FnOnce(v2::Table) -> T) -> T {
        self.with_view(|table| {
            let table = table.with_origins(&self.origins);
            task(self.domain.as_ref().map_or(table, |[start, end]| table.with_domain([start, end])))
        })
    }

    pub(crate) fn with_cells(&self, cells: Vec<Cell>) -> Self {
        let Self { shape, ref parameters, promise, facts, ref group, ref origins, ref domain, .. } = *self;
        Self {
            shape,
            parameters: parameters.clone(),
            cells,
            promise,
            facts,
            group: group.clone(),
            origins: origins.clone(),
            domain: domain.clone(),
        }
    }

    pub(crate) fn local_sizes(&self) -> [bool; 3] {
        [0, 1, 2].map(|order| self.promise.is_local(order))
    }

    /// The functions for the values that users give, just as generated code makes them.
    pub(crate) fn at(&self, values: &[f64]) -> Result<Functions, basis_runtime::Error> {
        self.with_whole_view(|table| table.at(values))
    }

    /// As [`Self::at`], but in the table's own variables: a value is 1/(p − origin) for an unbounded range, and
    /// the sections are not mapped onto a moving domain. Each value must lie in its range, open ends included.
    pub(crate) fn collapse(&self, values: &[f64]) -> Functions {
        self.with_view(|table| table.collapse(values))
    }
}

/// The position along each axis of entry `index` of a grid in which the last axis counts fastest.
pub(crate) fn positions(axes: &[Axis], mut index: usize) -> Vec<usize> {
    let mut positions = vec![0; axes.len()];
    for (position, axis) in positions.iter_mut().zip(axes).rev() {
        *position = index % axis.terms;
        index /= axis.terms;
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
            spans: &self.sections,
            mirrored: self.mirrored,
            lengths: &self.lengths,
            coefficients: &self.coefficients,
        }
    }

    pub(crate) fn holds(&self, values: &[f64]) -> bool {
        self.axes.iter().zip(values).all(|(axis, value)| (axis.range[0]..=axis.range[1]).contains(value))
    }

    /// Every coefficient, as `[section][function][power][term]`, with at least four powers.
    pub(crate) fn unpack(&self, count: usize) -> Vec<Vec<Vec<Vec<f64>>>> {
        let stored = self.view().stored_functions(count);
        let terms = self.view().terms();
        let mut numbers = self.coefficients.iter().copied();
        let mut sections = Vec::new();
        for lengths in self.lengths.chunks(terms) {
            let powers = usize::from(lengths.iter().copied().max().unwrap_or(0)).max(4);
            let mut functions = vec![vec![vec![0.0; terms]; powers]; stored];
            for (term, &length) in lengths.iter().enumerate() {
                for (entry, number) in (0..usize::from(length) * stored).zip(&mut numbers) {
                    functions[entry % stored][entry / stored][term] = number;
                }
            }
            sections.push(functions);
        }
        // A mirrored cell leaves out its last functions. Each is a stored one on the opposite section, with the
        // signs of its odd powers changed.
        let mirror = |powers: &Vec<Vec<f64>>| {
            powers
                .iter()
                .zip([1.0, -1.0].iter().cycle())
                .map(|(terms, sign)| terms.iter().map(|c| c * sign).collect())
                .collect()
        };
        let images: Vec<Vec<_>> = sections
            .iter()
            .rev()
            .map(|functions| functions[..count - stored].iter().rev().map(mirror).collect())
            .collect();
        sections.into_iter().zip(images).map(|(functions, images)| [functions, images].concat()).collect()
    }
}
