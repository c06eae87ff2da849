//! The errors of a table in standalone code: its certificate's, and what another sum or a lower precision adds.

use basis_runtime::__compiler::{least_size, monic_chebyshev, shared_tails};
use basis_runtime::__v1::{Piece, Shape};
use basis_runtime::Functions;

use super::kernel::{Placed, evaluation};
use super::operations::Sum;
use super::tuning::plain::TRUNCATION;
use super::{Bounds, worse};
use crate::compiled::plain::PlainTable;
use crate::compiled::steps::singles_in;
use crate::number::{Interval, Number, SLACK};
use crate::problem::promise::Promise;

const SINGLE: f64 = f32::EPSILON as f64;
/// Sums of larger numbers could overflow in `f32`.
const LARGEST: f64 = 1e37;
/// Covers what all the operations of one sum can lose to underflow in `f32`, for each unit of its coefficients.
const UNDERFLOW: f64 = 1e-40;
/// The relative error of the coefficients of `monic_chebyshev`, which are products of fewer than 128 rounded ratios.
const CHEBYSHEV_ERROR: f64 = 256.0 * f64::EPSILON;

/// A table whose polynomials are known to be within `bounds` of the functions, both exactly and as they are computed.
pub(crate) struct Certified<'a> {
    pub functions: &'a Functions,
    pub bounds: [f64; 3],
    pub promise: Promise,
}

impl Certified<'_> {
    /// For each piece, a lower bound on M. It is infinite where nothing is promised.
    fn sizes(&self, table: &PlainTable, order: usize) -> Vec<f64> {
        let promise = Promise { domain: table.shape.domain, ..self.promise };
        let largest = |row: &[f64]| {
            row.iter().fold(0.0, |most, value| value.abs().max(most))
                / (1.0 + 2.0 * self.bounds[order] * f64::EPSILON)
        };
        let rows: Vec<&[f64]> = table.orders[order].chunks(table.shape.count).collect();
        let own: Vec<f64> = rows[2..].iter().step_by(table.powers(order)).map(|row| largest(row)).collect();
        let at_ends = largest(rows[0]).max(largest(rows[1]));
        let whole = own.iter().copied().fold(least_size(promise.domain, order).max(at_ends), f64::max);
        (0..own.len()).map(|piece| promise.size(order, table.ends(piece), [whole, own[piece]])).collect()
    }

    /// Without common tails, it makes the very operations that the certificate covers.
    pub(crate) fn in_double_precision(&self) -> (PlainTable, Bounds) {
        let table = PlainTable::new(self.functions);
        let bounds = [0, 1, 2].map(|order| {
            let rounding = |function: usize| {
                let powers: Vec<Interval> =
                    table.polynomial(order, 0, function).into_iter().map(Interval::point).collect();
                evaluation(
                    &powers,
                    &Sum::Horner,
                    Placed { piece: &table.pieces[0], to: table.shape.domain[1], is_moved: false },
                )
            };
            // Only a table of one piece has tails.
            let functions = (0..table.shape.count).filter(|_| shared_tails(self.functions, order).is_some());
            self.bounds[order]
                + functions.map(rounding).fold(0.0, worse) * SLACK
                    / (f64::EPSILON * self.sizes(&table, order)[0])
        });
        (table, Bounds(bounds))
    }

    /// The bounds are in units of `f32::EPSILON`·M. They are infinite if a number is too large.
    pub(crate) fn in_single_precision(&self) -> (PlainTable, Bounds) {
        let old = PlainTable::new(self.functions);
        let kept: Vec<(usize, Piece)> =
            (0..old.pieces.len()).filter_map(|index| Some((index, single_piece(&old, index)?))).collect();
        let mut bounds = self.bounds.map(|bound| bound * f64::EPSILON / SINGLE);
        let orders = [0, 1, 2].map(|order| {
            let (sizes, count) = (self.sizes(&old, order), old.shape.count);
            let mut polynomials = Vec::new();
            for &(index, piece) in &kept {
                let tolerance = TRUNCATION[order] * SINGLE * sizes[index].min(LARGEST);
                let moved =
                    |function| moved(&old.polynomial(order, index, function), &old.pieces[index], &piece);
                polynomials.extend(
                    (0..count).map(|function| (Single::new(moved(function), tolerance), sizes[index])),
                );
            }
            // Rounding an end value costs half a unit.
            let promised = polynomials.iter().filter(|(_, size)| size.is_finite());
            bounds[order] += promised.map(|(own, size)| own.error * SLACK / (SINGLE * size)).fold(0.5, worse);
            let ends = &old.orders[order][..2 * count];
            if ends
                .chunks(count)
                .enumerate()
                .any(|(end, row)| self.promise.holds_at(order, end) && row.iter().any(|x| x.abs() > LARGEST))
            {
                bounds[order] = f64::INFINITY;
            }

            let powers = polynomials
                .iter()
                .map(|(own, _)| own.coefficients.len())
                .fold(2, usize::max)
                .next_multiple_of(2);
            let mut rows: Vec<f64> =
                ends.iter().map(|value| f64::from(value.clamp(-LARGEST, LARGEST) as f32)).collect();
            for (piece, power) in
                polynomials.chunks(count).flat_map(|piece| (0..powers).map(move |power| (piece, power)))
            {
                rows.extend(piece.iter().map(|(own, _)| own.coefficients.get(power).copied().unwrap_or(0.0)));
            }
            rows
        });
        let shape = Shape { domain: old.shape.domain.map(|end| f64::from(end as f32)), ..old.shape };
        let is_usable = shape.domain[0] < shape.domain[1] && !kept.is_empty();
        let pieces = kept.into_iter().map(|(_, piece)| piece).collect();
        (PlainTable { shape, pieces, orders }, Bounds(if is_usable { bounds } else { [f64::INFINITY; 3] }))
    }
}

/// A piece that holds the same `f32`s, with x in [−1, 1] for each. There is none if it holds no `f32`.
fn single_piece(table: &PlainTable, index: usize) -> Option<Piece> {
    let [from, to] = table.ends(index);
    let [first, last] = singles_in([from, to]);
    (first < to).then_some(())?;
    let centre = f64::from(f64::midpoint(first, last) as f32);
    let reach = Interval::new(first, last).sub(&Interval::point(centre)).magnitude();
    let widest = if reach == 0.0 {
        table.pieces[index].scale
    } else {
        Interval::point(1.0).div(&Interval::point(reach)).low
    };
    Some(Piece { from: first, centre, scale: singles_in([0.0, widest.min(LARGEST)])[1] })
}

/// The same polynomial in the variable of another piece.
fn moved(coefficients: &[f64], old: &Piece, new: &Piece) -> Vec<Interval> {
    let [old_centre, old_scale, centre, scale] =
        [old.centre, old.scale, new.centre, new.scale].map(Interval::point);
    let (slope, shift) = (old_scale.div(&scale), centre.sub(&old_centre).mul(&old_scale));
    let mut sum = vec![Interval::point(0.0); coefficients.len()];
    for &coefficient in coefficients.iter().rev() {
        for power in (1..sum.len()).rev() {
            sum[power] = sum[power].mul(&shift).add(&sum[power - 1].mul(&slope));
        }
        sum[0] = sum[0].mul(&shift).add(&Interval::point(coefficient));
    }
    sum
}

/// A polynomial in `f32`, and how far its computed value can be from that of the exact one on [−1, 1].
struct Single {
    coefficients: Vec<f64>,
    error: f64,
}

impl Single {
    /// Its degree is lowered for as long as that costs at most `tolerance`.
    fn new(mut exact: Vec<Interval>, tolerance: f64) -> Self {
        let mut error = 0.0;
        while let Some(&top) = exact.last().filter(|_| exact.len() > 2) {
            // The monic Chebyshev polynomial of degree n is at most 2¹⁻ⁿ in size.
            let (degree, cost) = (exact.len() - 1, libm::scalbn(top.magnitude(), 2 - exact.len() as i32));
            if error + cost > tolerance {
                break;
            }
            error += cost;
            exact.pop();
            for (power, factor) in monic_chebyshev(degree) {
                exact[power] = exact[power]
                    .sub(&top.mul(&Interval::point(factor).widen(CHEBYSHEV_ERROR * factor.abs())));
            }
        }
        let coefficients: Vec<f64> =
            exact.iter().map(|range| f64::from(f64::midpoint(range.low, range.high) as f32)).collect();
        if !(coefficients.iter().map(|c| c.abs()).sum::<f64>()).le(&LARGEST) {
            return Self { coefficients: Vec::new(), error: f64::INFINITY };
        }
        for (power, (range, &own)) in exact.iter().zip(&coefficients).enumerate() {
            // A term is rounded twice in x for each power, and thrice for each pair of powers: in x², in a product and in a sum.
            // Then it is added itself, an odd one is multiplied by x, and the two parts are joined (Higham 2002).
            let roundings = (2 * power + 3 * (power / 2) + 2 + power % 2) as f64 * SINGLE / 2.0;
            error += range.sub(&Interval::point(own)).magnitude()
                + own.abs() * (roundings / (1.0 - roundings) + UNDERFLOW);
        }
        Self { coefficients, error: error + UNDERFLOW }
    }
}
