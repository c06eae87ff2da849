//! Proves the error of the `f64` code for every value of parameters that enter linearly.

use basis_core::__compiler::{END_SNAP, TRUNCATION};
use basis_core::__v1::Cell;

use super::accuracy::{Truth, least_size};
use super::distance::derivative;
use super::rounding;
use crate::number::{Ball, Interval, Number};

/// The bounds for every parameter in a cell on which the functions are linear in each parameter.
///
/// The exact table's error is then greatest at a corner. `corners` holds the truth at each, with the
/// cell's variables there. What the run time's collapse, shortening and evaluation add is bounded
/// from the sizes of the coefficients.
pub(super) fn bounds_over_cell(
    cell: &Cell,
    columns: &[Vec<Vec<Vec<f64>>>],
    corners: &[(Truth, Vec<Ball>)],
    end: f64,
) -> [f64; 3] {
    std::array::from_fn(|order| {
        let hull = |index: usize| {
            corners.iter().map(|(truth, _)| truth.samples[order][index]).reduce(|a, b| a.hull(&b))
        };
        let size = least_size(&(0..corners[0].0.samples[order].len()).filter_map(hull).collect::<Vec<_>>());
        let mut worst: f64 = 0.0;
        for (index, (span, functions)) in cell.spans.iter().zip(columns).enumerate() {
            let end_index = [0, cell.spans.len() - 1].iter().position(|&end| end == index);
            for (function, powers) in functions.iter().enumerate() {
                let (mut distance, mut ranges): (f64, Vec<Interval>) = (0.0, Vec::new());
                for (truth, weights) in corners {
                    let sum = |terms: &Vec<f64>| {
                        terms
                            .iter()
                            .zip(weights)
                            .fold(weights[0].like(0.0), |sum, (&c, weight)| sum.add(&weight.times(c)))
                    };
                    let polynomial = derivative(
                        &powers.iter().map(sum).collect::<Vec<_>>(),
                        order,
                        &weights[0].like(span.scale),
                    );
                    distance = distance.max(match end_index {
                        Some(end) => polynomial[0].sub(&truth.ends[end][function][order]).magnitude(),
                        None => truth.distance(index - 1, span, function, order, &polynomial),
                    });
                    let bounds = polynomial.iter().map(Ball::bounds);
                    ranges = if ranges.is_empty() {
                        bounds.collect()
                    } else {
                        bounds.zip(&ranges).map(|(a, b)| a.hull(b)).collect()
                    };
                }
                ranges.truncate(if end_index.is_some() { 1 } else { usize::MAX });
                // Differentiating rounds a product for each order, and its factor unless that is exact.
                // Shortening rounds once.
                let each_order = 1 + usize::from(!rounding::is_power_of_two(span.scale));
                let roundings =
                    (each_order * order + usize::from(end_index.is_none())) as f64 * f64::EPSILON / 2.0;
                let factor = |k: usize| (k + 1..=k + order).map(|i| i as f64 * span.scale).product::<f64>();
                let collapse: f64 = ranges
                    .iter()
                    .enumerate()
                    .map(|(k, range)| {
                        rounding::collapse(cell, &powers[k + order]) * factor(k)
                            + roundings * range.magnitude()
                    })
                    .sum();
                let rest = if end_index.is_some() {
                    if order == 0 { END_SNAP } else { 0.0 }
                } else {
                    // Shortening moves the lower coefficients by at most (1 + √2)ⁿ times its tolerance.
                    let largest = corners
                        .iter()
                        .flat_map(|(truth, _)| &truth.samples[order])
                        .map(Interval::magnitude)
                        .fold(1.0, f64::max);
                    let moved = TRUNCATION[order]
                        * f64::EPSILON
                        * largest
                        * libm::pow(2.42, ranges.len() as f64 + 1.0)
                        + collapse;
                    ranges.push(Interval::point(0.0));
                    let widened: Vec<Interval> = ranges.iter().map(|range| range.widen(moved)).collect();
                    let to = if index + 2 == cell.spans.len() { end } else { cell.spans[index + 1].from };
                    rounding::evaluation(&widened, None, span, to)
                        + 4.0 * ranges.len() as f64 * f64::EPSILON * moved
                        + TRUNCATION[order] * f64::EPSILON * size
                };
                worst = worst.max(distance + collapse + rest);
            }
        }
        worst * (1.0 + 1e-6) / (f64::EPSILON * size)
    })
}
