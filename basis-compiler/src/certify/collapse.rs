//! Bounds on what rounding adds between a table and a value, for every parameter in a part of a cell.
//!
//! They follow `basis-core`'s `new` step by step: it maps each parameter to a variable, forms Chebyshev
//! polynomials of those, sums the table's terms from the last to the first, differentiates, lowers the degree,
//! and looks for common tails. A test runs the real `new` against them.

use basis_runtime::__compiler::{MOST_SHIFT, STRAY, TRUNCATION, monic_chebyshev};
use basis_runtime::__v1::Axis;

use super::kernel::{self, BELOW_ONE, Placed, SECOND_ORDER, half_ulp, is_exact_difference, is_power_of_two};
use super::operations::Sum;
use super::worse;
use crate::compiled::table::Table;
use crate::number::pair::UNIT;
use crate::number::{Interval, Number, power_of_two};

/// What `new` rounds in summing one function on one section, as far as that is the same for all parameters in the
/// cell. Each entry is for one power of x.
pub(super) struct Column(Vec<Power>);

struct Power {
    /// The rounding of the weights, of the products, and of all additions but the last.
    rounding: f64,
    /// For each axis and degree, the sum of the sizes of the terms that have it.
    sizes: Vec<Vec<f64>>,
    /// Whether there is anything to add to the first term.
    has_sum: bool,
}

/// A part of a cell: for each axis and degree, how far the rounding of its variable moves that Chebyshev polynomial.
pub(super) struct Inputs {
    moves: Vec<Vec<f64>>,
    is_moved: bool,
}

impl Inputs {
    pub(super) fn new(table: &Table, axes: &[Axis], variables: &[Interval]) -> Self {
        let moves = |(index, (axis, variable)): (usize, (&Axis, &Interval))| {
            let inversion = if table.origins[index].is_some() { inversion_error(axis) } else { 0.0 };
            let size = variable.magnitude().min(1.0);
            let error = variable_error(axis, variable.magnitude()) + inversion;
            // The slope of Tₙ at x is at most n², and at most n/√(1 − x²).
            let slope = |degree: f64| degree * degree.min((1.0 - size * size).sqrt().recip());
            (0..degrees_of(axis)).map(|degree| error * slope(degree as f64)).collect::<Vec<f64>>()
        };
        Self {
            moves: axes.iter().zip(variables).enumerate().map(moves).collect(),
            is_moved: table.domain.is_some(),
        }
    }
}

/// A member of a group has degree 1, although its own axis may have just one term.
fn degrees_of(axis: &Axis) -> usize {
    axis.terms.max(2)
}

/// What moving a piece onto another domain adds to each coefficient: one rounding, and the shift's second order.
pub(super) fn moving_errors(powers: &[Interval]) -> Vec<f64> {
    let neglected = |k: usize| ((k + 2) as f64 * MOST_SHIFT).powi(2);
    let error = |(k, power): (usize, &Interval)| {
        UNIT * power.magnitude() * SECOND_ORDER + neglected(k) * power.magnitude()
    };
    powers.iter().enumerate().map(error).collect()
}

impl Column {
    /// `powers[power][term]` is the table's coefficient, and `degrees[term]` has that term's degree on each axis.
    pub(super) fn new(axes: &[Axis], degrees: &[Vec<usize>], powers: &[Vec<f64>]) -> Self {
        // A step of the recurrence rounds a product of at most 2 and a difference of at most 1. It passes an
        // error on to n degrees later with the factor Uₙ₋₁, which is at most n.
        let of_recurrence = |&degree: &usize| 0.75 * (degree * degree.saturating_sub(1)) as f64;
        let weight_error = |degrees: &Vec<usize>| {
            let factors = degrees.iter().filter(|&&degree| degree > 0).count();
            UNIT * (degrees.iter().map(of_recurrence).sum::<f64>() + factors.saturating_sub(1) as f64)
        };
        let weight_errors: Vec<f64> = degrees.iter().map(weight_error).collect();
        let power = |terms: &Vec<f64>| {
            let mut sizes: Vec<Vec<f64>> = axes.iter().map(|axis| vec![0.0; degrees_of(axis)]).collect();
            let (mut partial, mut rounding) = (0.0, 0.0);
            for term in (1..terms.len()).rev().filter(|&term| terms[term] != 0.0) {
                let size = terms[term].abs();
                rounding += weight_errors[term] * size + half_ulp(size);
                rounding += if partial > 0.0 { half_ulp(partial + size) } else { 0.0 };
                partial += size;
                sizes.iter_mut().zip(&degrees[term]).for_each(|(sizes, &degree)| sizes[degree] += size);
            }
            Power { rounding, sizes, has_sum: partial > 0.0 }
        };
        Self(powers.iter().map(power).collect())
    }

    /// The error of each coefficient of a derivative, given an enclosure of each, once it is summed and differentiated.
    fn errors(
        &self,
        Inputs { moves, is_moved }: &Inputs,
        order: usize,
        scale: f64,
        powers: &[Interval],
    ) -> Vec<f64> {
        let error = |(k, (power, range)): (usize, (&Power, &Interval))| {
            let steps = (k + 1..=k + order).map(|power| power as f64);
            let factor: f64 = steps.clone().map(|power| power * scale).product();
            let moved =
                power.sizes.iter().flatten().zip(moves.iter().flatten()).map(|(size, moved)| size * moved);
            let last_sum = if power.has_sum { half_ulp(range.magnitude() / factor) } else { 0.0 };
            // Each step rounds the power times the scale, and the coefficient times that, unless they are exact.
            let roundings = |power: f64| match (is_power_of_two(power), is_power_of_two(scale)) {
                // The scale at an end is itself rounded twice.
                _ if *is_moved => 4.0,
                (true, true) => 0.0,
                (false, false) => 2.0,
                _ => 1.0,
            };
            (power.rounding + moved.sum::<f64>() + last_sum) * factor
                + steps.map(roundings).sum::<f64>() * UNIT * range.magnitude()
        };
        self.0[order..].iter().zip(powers).enumerate().map(error).collect()
    }

    /// For a value at an end of the domain.
    pub(super) fn at_end(&self, inputs: &Inputs, order: usize, value: Interval) -> f64 {
        self.errors(inputs, order, 1.0, &[value])[0] * SECOND_ORDER
    }

    /// For a piece. `least` is a lower bound on M, and `largest` an upper bound on the values at the sections' centres.
    pub(super) fn on_piece(
        &self,
        inputs: &Inputs,
        placed: Placed,
        order: usize,
        powers: &[Interval],
        [least, largest]: [f64; 2],
        may_share: bool,
    ) -> f64 {
        let mut errors = self.errors(inputs, order, placed.piece.scale, powers);
        let mut shift = 0.0;
        if placed.is_moved {
            errors.iter_mut().zip(moving_errors(powers)).for_each(|(error, more)| *error += more);
            let largest_power = powers.iter().map(Interval::magnitude).fold(0.0, f64::max);
            shift = MOST_SHIFT * (powers.len() + 2) as f64 * largest_power;
        }
        let mut summed: Vec<Interval> =
            powers.iter().zip(&errors).map(|(range, &error)| range.widen(error + shift)).collect();
        summed.resize(summed.len().max(4), Interval::point(0.0));
        let (lowered, lowering) = lower(&summed, TRUNCATION[order] * f64::EPSILON * largest);
        let mut evaluation = kernel::evaluation(&lowered, &Sum::Horner, placed);
        if may_share {
            // The test for common tails rounds each product of a factor and a leading coefficient.
            let size = |from: usize| lowered[from..].iter().map(Interval::magnitude).sum::<f64>();
            let stray = STRAY[usize::from(order > 0)] * f64::EPSILON * size(0) + UNIT * size(2);
            let strayed: Vec<Interval> = lowered.iter().map(|range| range.widen(stray)).collect();
            evaluation = worse(evaluation, stray + kernel::evaluation(&strayed, &Sum::AnyTails, placed));
        }
        // What lowering the degree drops is a fixed multiple of ε·M. The caller divides by ε·`least`, so it is
        // `least` that gives that multiple here.
        let truncation = TRUNCATION[order] * f64::EPSILON * least;
        (errors.iter().sum::<f64>() + lowering + evaluation + truncation) * SECOND_ORDER
    }
}

/// How far an axis's computed variable can be from the exact one, if that is at most `size`.
fn variable_error(axis: &Axis, size: f64) -> f64 {
    let subtraction = |from: f64| f64::from(!is_exact_difference(axis.range, from));
    let scaling = if is_power_of_two(axis.scale) { 0.0 } else { half_ulp(size.min(BELOW_ONE)) };
    match axis.origin {
        None => subtraction(axis.centre) * UNIT * size + scaling,
        // A relative error in the ratio is an absolute one in its logarithm, which itself errs by under one ulp.
        Some(origin) => (subtraction(origin) + 1.0) * UNIT * axis.scale + 2.0 * UNIT * size + scaling,
    }
}

/// The further error in an axis's variable if the range is unbounded, so that the axis is in q = 1/(p − origin).
/// Computing q rounds twice, and once more at an end of p's range that is no `f64`.
fn inversion_error(axis: &Axis) -> f64 {
    let leverage = |q: f64| (q / axis.origin.map_or(1.0, |origin| q - origin)).abs();
    3.0 * UNIT * axis.scale * worse(leverage(axis.range[0]), leverage(axis.range[1]))
}

/// Enclosures of the coefficients after the degree is lowered, however far, and what that step's rounding adds.
///
/// `new` removes the highest power by subtracting a multiple of a monic Chebyshev polynomial, if that changes the
/// values by at most `tolerance`. Doing so moves the lower coefficients.
fn lower(powers: &[Interval], tolerance: f64) -> (Vec<Interval>, f64) {
    let mut moved = vec![0.0; powers.len()];
    for degree in (2..powers.len()).rev() {
        let range = powers[degree].widen(moved[degree]);
        let most = tolerance * power_of_two(degree as i32 - 1);
        if range.low > most || range.high < -most {
            break;
        }
        let dropped = range.magnitude().min(most);
        monic_chebyshev(degree).for_each(|(power, factor)| moved[power] += dropped * factor.abs());
        moved[degree] += dropped;
    }
    let lowered: Vec<Interval> =
        powers.iter().zip(&moved).map(|(range, &moved)| range.widen(moved)).collect();
    // The changes are gathered apart, from rounded factors, and then added to each coefficient once.
    let gathering = 2.0 * powers.len() as f64 * f64::EPSILON * moved.iter().sum::<f64>();
    let adding: f64 = lowered
        .iter()
        .zip(&moved)
        .map(|(range, &moved)| half_ulp(range.magnitude()).min(moved * SECOND_ORDER))
        .sum();
    (lowered, gathering + adding)
}
