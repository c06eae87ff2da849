use std::ops::{Add, Mul};

use basis_runtime::__compiler::{coefficients, pieces, shared_tails};
use basis_runtime::__v1::Axis;
use basis_runtime::Functions;

use crate::certify::collapse::{Column, Inputs};
use crate::certify::kernel::Placed;
use crate::certify::operations::{Operand, parts};
use crate::certify::point::forms;
use crate::compiled::table::positions;
use crate::number::{Ball, Elementary, Interval, Number};
use crate::testing::table;

/// Values from 0 to 1 that spread evenly, and are no simple fractions.
fn fractions(count: u32) -> impl Iterator<Item = f64> {
    (1..=count).map(|index| (f64::from(index) * 0.618_033_988_749_895).fract())
}

/// An `f64` that remembers if it is a product, so that an addition can be fused with it.
#[derive(Clone, Copy)]
struct Replay<const FUSES: bool> {
    value: f64,
    factors: Option<[f64; 2]>,
}

impl<const FUSES: bool> From<Interval> for Replay<FUSES> {
    fn from(point: Interval) -> Self {
        Self { value: point.low, factors: None }
    }
}

impl<const FUSES: bool> Mul for Replay<FUSES> {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self { value: self.value * other.value, factors: FUSES.then_some([self.value, other.value]) }
    }
}

impl<const FUSES: bool> Add for Replay<FUSES> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let value = match (self.factors, other.factors) {
            (Some([a, b]), _) => a.mul_add(b, other.value),
            (_, Some([a, b])) => a.mul_add(b, self.value),
            _ => self.value + other.value,
        };
        Self { value, factors: None }
    }
}

impl<const FUSES: bool> Operand for Replay<FUSES> {
    fn scaled(self, _: bool) -> Self {
        self
    }
}

/// One function's value in each way that the bounds allow for.
fn replay<const FUSES: bool>(functions: &Functions, function: usize, t: f64) -> Vec<f64> {
    let (count, pieces) = (functions.count(), pieces(functions));
    let index = pieces.iter().rposition(|piece| piece.from <= t).unwrap();
    let rows = &coefficients(functions, 0)[2 * count..];
    let rows = rows.chunks(rows.len() / pieces.len()).nth(index).unwrap();
    let x = (t - pieces[index].centre) * pieces[index].scale;
    let [x, y] = [x, x * x].map(|value| Replay::<FUSES>::from(Interval::point(value)));
    let values = forms(rows, count, function, shared_tails(functions, 0)).flat_map(|(powers, sum)| {
        let powers: Vec<Interval> = powers.iter().map(|power| Interval::point(power[0])).collect();
        parts(&powers, &sum, x, y)
    });
    values.map(|[even, odd]| (even + odd).value).collect()
}

#[test]
fn the_kernels_do_the_very_operations_that_are_bounded() {
    for (space, has_pieces, has_tails) in [
        ("1, t, sinh(t), cosh(t)", false, true),
        ("1, t, t^2, exp(t)", false, false),
        ("1, t, t^2, sin(t), cos(t)", false, false),
        ("1, t, sinh(12 * t), cosh(12 * t)", true, false),
    ] {
        let functions = table(&format!("space [{space}]; construct bernstein;")).collapse(&[]);
        assert_eq!(
            (pieces(&functions).len() > 1, shared_tails(&functions, 0).is_some()),
            (has_pieces, has_tails)
        );
        let (count, ts) = (functions.count(), fractions(200).collect::<Vec<_>>());
        let (mut call, mut batch) = (vec![0.0; count], vec![0.0; count * ts.len()]);
        functions.eval_many(&ts, &mut batch);
        for (&t, row) in ts.iter().zip(batch.chunks(count)) {
            functions.derivative(0, t, &mut call);
            for function in 0..count {
                let (plain, fused) =
                    (replay::<false>(&functions, function, t), replay::<true>(&functions, function, t));
                assert_eq!(plain.last(), Some(&call[function]), "{space}: a call at {t}");
                assert!([plain, fused].concat().contains(&row[function]), "{space}: a batch at {t}");
            }
        }
    }
}

/// An axis's variable, without rounding.
fn variable(axis: &Axis, value: f64) -> Ball {
    let from = |origin: f64, value: f64| Ball::new(value, 191).sub(&Ball::new(origin, 191));
    let unscaled = match axis.origin {
        Some(origin) => from(origin, value).div(&Ball::new(axis.centre - origin, 191)).apply(Elementary::Ln),
        None => from(axis.centre, value),
    };
    unscaled.times(axis.scale)
}

fn chebyshev(degree: usize, x: &Ball) -> Ball {
    (0..degree)
        .fold((x.like(1.0), x.clone()), |(last, next), _| (next.clone(), next.mul(x).times(2.0).sub(&last)))
        .0
}

#[test]
fn new_rounds_by_less_than_its_bound_but_not_by_far_less() {
    for statements in [
        "param a = 1 where 0 <= a <= 8; space [1, t, sinh(a * t), cosh(a * t)]; construct bernstein;",
        "param w = 1 where 0.2 <= w <= 5; param q = 0 where -1 <= q <= 1; define { a(t) = t / (w + t) + q * t^2; b(t) = 1 - a(t); }",
    ] {
        let (table, mut nearest) = (table(statements), 0.0_f64);
        for (cell, fraction) in
            table.cells.iter().flat_map(|cell| fractions(12).map(move |fraction| (cell, fraction)))
        {
            let values: Vec<f64> = cell
                .axes
                .iter()
                .map(|axis| axis.range[0] + fraction * (axis.range[1] - axis.range[0]))
                .collect();
            let variables: Vec<Ball> =
                cell.axes.iter().zip(&values).map(|(axis, &value)| variable(axis, value)).collect();
            let bounds: Vec<Interval> = variables.iter().map(Ball::bounds).collect();
            let degrees: Vec<Vec<usize>> = (0..cell.lengths.len() / cell.sections.len())
                .map(|term| positions(&cell.axes, term))
                .collect();
            let weight = |degrees: &Vec<usize>| {
                degrees
                    .iter()
                    .zip(&variables)
                    .map(|(&degree, x)| chebyshev(degree, x))
                    .reduce(|a, b| a.mul(&b))
                    .unwrap()
            };
            let weights: Vec<Ball> = degrees.iter().map(weight).collect();
            let sum = |terms: &Vec<f64>| {
                weights
                    .iter()
                    .zip(terms)
                    .map(|(weight, &term)| weight.times(term))
                    .reduce(|a, b| a.add(&b))
                    .unwrap()
            };
            let (functions, sections) = (table.collapse(&values), cell.unpack(table.shape.count));
            let mut found = vec![0.0; table.shape.count];
            for (section, function) in (1..sections.len() - 1)
                .flat_map(|section| (0..table.shape.count).map(move |function| (section, function)))
            {
                let (piece, to) = (&cell.sections[section], cell.sections[section + 1].from);
                let exact: Vec<Ball> = sections[section][function].iter().map(sum).collect();
                let powers: Vec<Interval> = exact.iter().map(Ball::bounds).collect();
                let column = Column::new(&cell.axes, &degrees, &sections[section][function]);
                let may_share = table.shape.may_share && sections.len() == 3;
                let bound = column.on_piece(
                    &Inputs::new(&table, &cell.axes, &bounds),
                    Placed { piece, to, is_moved: false },
                    0,
                    &powers,
                    [1.0, 2.0],
                    may_share,
                );
                for t in fractions(16).map(|fraction| piece.from + fraction * (to - piece.from)) {
                    functions.derivative(0, t, &mut found);
                    let x = Ball::new(t, 191).sub(&Ball::new(piece.centre, 191)).times(piece.scale);
                    let error = x.horner(&exact).sub(&x.like(found[function])).magnitude();
                    assert!(error <= bound, "{values:?} at {t}: {error:e} is over {bound:e}");
                    nearest = nearest.max(error / bound);
                }
            }
        }
        assert!(nearest > 0.125, "the bound is {} times the worst error", nearest.recip());
    }
}
