//! A cell of the table as polynomials, and the changes of variable that restrict them to a part of the cell.

use basis_runtime::__v1::Axis;

use super::collapse::Column;
use super::tuning::cell::{BITS, DEGREE};
use crate::common::limits::Work;
use crate::compiled::table::{Cell, Table, positions};
use crate::enclose::region::{POSITION_BITS, Side};
use crate::number::pair::Pair;
use crate::number::{Ball, Elementary, Interval, Matrix, Model, Number, Polynomial, Precise, Space};

/// What all parts of one cell need, worked out once. Both lists are `[section][function]`.
pub(super) struct UnpackedCell<'t> {
    pub table: &'t Table,
    pub index: usize,
    pub cell: &'t Cell,
    /// In Chebyshev polynomials of the cell's variables, and in powers of the section's.
    pub polynomials: Vec<Vec<Polynomial>>,
    pub roundings: Vec<Vec<Column>>,
}

impl<'t> UnpackedCell<'t> {
    pub(super) fn new(table: &'t Table, index: usize) -> Self {
        let cell = &table.cells[index];
        let term_count = cell.lengths.len() / cell.sections.len();
        let places: Vec<Vec<usize>> = (0..term_count).map(|term| positions(&cell.axes, term)).collect();
        // In a table the last axis counts fastest, and in a polynomial the first.
        let mut reordered: Vec<usize> = (0..term_count).collect();
        reordered.sort_by_key(|&term| places[term].iter().rev().copied().collect::<Vec<_>>());
        let polynomial = |powers: &Vec<Vec<f64>>| {
            let shape = cell.axes.iter().map(|axis| axis.terms).chain([powers.len()]).collect();
            let coefficients = powers.iter().flat_map(|terms| reordered.iter().map(|&term| terms[term]));
            Polynomial::from_grid(shape, coefficients)
        };
        let sections = cell.unpack(table.shape.count);
        let polynomials =
            sections.iter().map(|functions| functions.iter().map(polynomial).collect()).collect();
        let degrees: Vec<Vec<usize>> =
            places.iter().map(|place| table.group.degrees(place.clone())).collect();
        let rounding = |powers: &Vec<Vec<f64>>| Column::new(&cell.axes, &degrees, powers);
        let roundings = sections.iter().map(|functions| functions.iter().map(rounding).collect()).collect();
        Self { table, index, cell, polynomials, roundings }
    }
}

/// An axis's variable over `side`, and its Chebyshev polynomials in powers of the side's own variable.
pub(super) fn chebyshev_on_side(axis: &Axis, side: &Side, work: &Work) -> (Interval, Matrix) {
    let x = Model::variable(&Space::new(vec![DEGREE], None, work), 0, BITS);
    let constant = |ball: Ball| x.holding(&ball.with_bits(x.ball_bits()));
    let from = |origin: f64| {
        let centre = side.centre().sub(&Ball::new(origin, POSITION_BITS));
        x.mul(&constant(side.half())).add(&constant(centre))
    };
    let variable = match axis.origin {
        Some(origin) => {
            from(origin).div(&x.like(axis.centre - origin)).apply(Elementary::Ln).times(axis.scale)
        }
        None => from(axis.centre).times(axis.scale),
    };
    // Tₘ₊ₙ = 2·Tₘ·Tₙ − Tₘ₋ₙ. Halving the degree takes few steps, so errors grow little.
    let mut polynomials = vec![x.like(1.0), variable.clone()];
    for degree in 2..axis.terms {
        let product = polynomials[degree / 2].mul(&polynomials[degree.div_ceil(2)]);
        polynomials.push(product.times(2.0).sub(&polynomials[degree % 2]));
    }
    (variable.bounds(), Matrix::of_models(&polynomials))
}

/// The centre and the half of `side`, in the variable of an axis without an origin.
pub(super) fn in_axis(axis: &Axis, side: &Side) -> [Pair; 2] {
    [side.centre().sub(&Ball::new(axis.centre, POSITION_BITS)), side.half()]
        .map(|length| length.times(axis.scale).to_pair())
}
