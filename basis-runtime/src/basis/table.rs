//! A basis with run-time parameters, as generated code stores it.

use alloc::{borrow::Cow, vec::Vec};

use super::certificate::least_size;
use super::functions::{Facts, with_facts};
use super::{Error, Functions, Parameter};
use crate::kernel::polynomials::{Orders, Polynomials, Shape};
use crate::kernel::table::{Cell, Domain, Series, Step};

/// Format 1.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Table<'a> {
    pub shape: Shape,
    pub parameters: &'a [Parameter],
    pub cells: &'a [Cell<'a>],
}

impl Table<'_> {
    /// The functions for these parameter values, if they are in range.
    pub fn at(&self, values: &[f64]) -> Result<Functions, Error> {
        ExtendedTable::new(*self).at(values)
    }

    /// The functions for parameter values that are known to be in range.
    pub fn collapse(&self, values: &[f64]) -> Functions {
        ExtendedTable::new(*self).collapse(values)
    }
}

/// Format 2: a table of format 1, with what the newer forms of a spec add to it.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
#[non_exhaustive]
pub struct ExtendedTable<'a> {
    pub plain: Table<'a>,
    pub origins: &'a [Option<f64>],
    pub group: &'a [usize],
    pub domain: Option<[&'a [Step]; 2]>,
    pub is_local: [bool; 3],
    pub facts: Facts,
}

impl<'a> From<Table<'a>> for ExtendedTable<'a> {
    fn from(plain: Table<'a>) -> Self {
        Self::new(plain)
    }
}

impl<'a> ExtendedTable<'a> {
    /// Just what `plain` is.
    pub const fn new(plain: Table<'a>) -> Self {
        Self { plain, origins: &[], group: &[], domain: None, is_local: [false; 3], facts: Facts::USUAL }
    }

    /// For a parameter p with an origin, whose range is unbounded, the cells are in 1/(p − origin).
    pub const fn with_origins(self, origins: &'a [Option<f64>]) -> Self {
        Self { origins, ..self }
    }

    /// These parameters share the axis of the first. Its terms are 1, and then each one's variable.
    pub const fn with_group(self, group: &'a [usize]) -> Self {
        Self { group, ..self }
    }

    /// The table is for [0, 1], which maps onto the domain with these ends. It has no mirrored cells.
    pub const fn with_domain(self, ends: [&'a [Step]; 2]) -> Self {
        Self { domain: Some(ends), ..self }
    }

    /// For each order of derivative, whether its error is relative to its size on each piece.
    pub const fn with_local_sizes(self, is_local: [bool; 3]) -> Self {
        Self { is_local, ..self }
    }

    /// It came with format 4.
    pub const fn with_facts(self, facts: Facts) -> Self {
        Self { facts, ..self }
    }

    /// The functions for these parameter values, if they are in range.
    pub fn at(&self, values: &[f64]) -> Result<Functions, Error> {
        super::formula::check(self.plain.parameters, values)?;
        self.try_collapse(values)
    }

    /// The functions for parameter values that are known to be in range, and to give a usable domain.
    pub fn collapse(&self, values: &[f64]) -> Functions {
        self.try_collapse(values).expect("the compiler has tried these values")
    }

    fn try_collapse(&self, values: &[f64]) -> Result<Functions, Error> {
        let inner = self.inner(values);
        let cell =
            self.plain.cells.iter().find(|cell| cell.contains(&inner)).expect("the cells cover the range");
        let mut series = Series::new(&self.plain.shape, cell, &cell.weights(&inner, self.group));
        let (mut shape, mut floors): (Shape, _) = (self.plain.shape, self.floors());
        if let Some(ends) = self.domain {
            let domain = Domain::new(ends, values);
            series.move_to(&domain).ok_or(Error::UnusableDomain { domain: domain.ends() })?;
            (shape.domain, floors) = (domain.ends(), domain.floors());
        }
        let mut next = |order: usize| {
            let rows = series.advance(order, floors[order], self.is_local[order]);
            Polynomials::new(
                &shape,
                order,
                cell.mirrored,
                Cow::Owned(series.pieces().to_vec()),
                Cow::Owned(rows),
            )
        };
        Ok(with_facts(
            Functions::of_polynomials(Orders([next(0), next(1), next(2)]), shape.sum_to_one),
            self.facts,
        ))
    }

    /// For each order, the least size that errors are relative to, unless the domain moves. A wider bound raises it.
    pub fn floors(&self) -> [f64; 3] {
        let has_local = self.is_local.contains(&true);
        let usual = |order| if has_local { least_size(self.plain.shape.domain, order) } else { 1.0 };
        [0, 1, 2].map(|order| self.facts.widening * usual(order))
    }

    /// The range that the cells cover along one axis.
    pub fn covered(&self, axis: usize) -> [f64; 2] {
        let ends = || self.plain.cells.iter().flat_map(|cell| cell.axes[axis].range);
        [ends().fold(f64::MAX, f64::min), ends().fold(f64::MIN, f64::max)]
    }

    /// The values that the cells are in.
    fn inner<'v>(&self, values: &'v [f64]) -> Cow<'v, [f64]> {
        if self.origins.is_empty() {
            return Cow::Borrowed(values);
        }
        let inner = |(index, (&value, origin)): (usize, (&f64, &Option<f64>))| {
            let Some(origin) = origin else { return value };
            // Rounding may carry it just past the last cell.
            let [least, most] = self.covered(index);
            (1.0 / (value - origin)).clamp(least, most)
        };
        Cow::Owned(values.iter().zip(self.origins).enumerate().map(inner).collect::<Vec<f64>>())
    }
}
