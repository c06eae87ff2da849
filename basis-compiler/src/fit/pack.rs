//! Shortens a cell's series to what the budget needs, and lays them out as `basis-core` reads them.

use basis_runtime::__compiler::monic_chebyshev;

use super::chebyshev::to_chebyshev;
use super::cost::{chebyshev_weight, power_weight};
use super::grid::Grid;
use super::tuning::pack::{DROPPED_BESIDE_TAILS, DROPPED_DIGITS, DROPPED_TERMS, MIRROR, NEGLIGIBLE_FRACTION};
use crate::compiled::table::{Cell, positions};
use crate::number::pair::Pair;

/// The sizes of the coefficients of Tₙ/2ⁿ⁻¹ add up to about this to the power n. It is (1 + √2)/2, rounded up.
const MONIC_GROWTH: f64 = 1.21;

pub(super) fn pack(grid: &Grid, may_mirror: bool) -> Cell {
    let mirrored = may_mirror && is_mirrored(grid);
    let stored = if mirrored { grid.count.div_ceil(2) } else { grid.count };
    // Three sections are one piece and the two ends.
    let may_have_tails = mirrored && grid.sections.len() == 3 && stored == 2 && !grid.axes.is_empty();
    let sections: Vec<Vec<Vec<f64>>> = (0..grid.sections.len())
        .map(|section| shorten(grid, section, stored, may_have_tails && section == 1))
        .collect();

    // Terms that no section uses are cut from the end of each axis.
    let mut axes = grid.axes.clone();
    axes.iter_mut().for_each(|axis| axis.terms = 1);
    let all = 0..sections[0].len();
    for term in all.clone().filter(|&term| sections.iter().any(|terms| !terms[term].is_empty())) {
        axes.iter_mut()
            .zip(positions(&grid.axes, term))
            .for_each(|(axis, position)| axis.terms = axis.terms.max(position + 1));
    }
    let kept: Vec<usize> = all
        .filter(|&term| {
            positions(&grid.axes, term).iter().zip(&axes).all(|(&position, axis)| position < axis.terms)
        })
        .collect();
    let terms = || sections.iter().flat_map(|terms| kept.iter().map(move |&term| &terms[term]));
    let lengths = terms().map(|term| (term.len() / stored) as u8).collect();
    Cell {
        axes,
        sections: grid.sections.clone(),
        mirrored,
        lengths,
        coefficients: terms().flatten().copied().collect(),
    }
}

/// Whether the last function is the mirror image of the first, and so on, so that only half need be stored.
fn is_mirrored(grid: &Grid) -> bool {
    let count = grid.count;
    let section_mirrors = |section: usize| {
        let (other, weights) = (grid.sections.len() - 1 - section, grid.weights(section, power_weight));
        let mismatch = |function: usize| {
            let mut sum = 0.0;
            for (row, image) in grid.series[section].iter().zip(&grid.series[other]) {
                for (k, weight) in weights.iter().enumerate() {
                    let [high, low] = row[k * count + count - 1 - function];
                    let [image_high, image_low] =
                        image.get(k * count + function).copied().unwrap_or_default();
                    let sign = if k % 2 == 0 { 1.0 } else { -1.0 };
                    sum += weight * ((high - sign * image_high) + (low - sign * image_low)).abs();
                }
            }
            sum
        };
        grid.sections[section].scale == grid.sections[other].scale
            && (0..count / 2).all(|function| mismatch(function) <= MIRROR)
    };
    count > 1 && (0..grid.sections.len()).all(section_mirrors)
}

/// One section's terms, each with as few powers and digits as the budget allows.
fn shorten(grid: &Grid, section: usize, stored: usize, may_have_tails: bool) -> Vec<Vec<f64>> {
    // With a wider bound, dropping less would not keep the tails. Cutting all of a set of terms alike, with all
    // their digits, keeps them wherever their factors depend on the exact axes alone.
    let cuts_alike = may_have_tails && grid.widening > 1.0;
    let dropped = if may_have_tails && !cuts_alike { DROPPED_BESIDE_TAILS } else { DROPPED_TERMS };
    let is_end = section == 0 || section + 1 == grid.sections.len();
    let count = grid.count;
    let weights = grid.weights(section, chebyshev_weight);
    let column = |row: &[Pair], function: usize| {
        row.iter().skip(function).step_by(count).copied().collect::<Vec<Pair>>()
    };
    let convert = |row: &Vec<Pair>| -> Vec<Vec<f64>> {
        let highs = (0..stored)
            .map(|function| column(row, function).iter().map(|pair| pair[0]).collect::<Vec<f64>>());
        highs.map(|powers| if is_end { powers } else { to_chebyshev(&powers) }).collect()
    };
    let chebyshev: Vec<Vec<Vec<f64>>> = grid.series[section].iter().map(convert).collect();

    // `tails[term][n]` is what cutting that term to n powers costs.
    let tail = |functions: &Vec<Vec<f64>>| {
        let mut tail = vec![0.0; weights.len() + 1];
        for k in (0..weights.len()).rev() {
            tail[k] =
                tail[k + 1] + weights[k] * functions.iter().map(|series| series[k].abs()).fold(0.0, f64::max);
        }
        tail
    };
    let tails: Vec<Vec<f64>> = chebyshev.iter().map(tail).collect();
    // Every term is cut where its tail falls to a common threshold, which is halved until the total is small enough.
    let cut = |threshold: f64| {
        tails.iter().map(|tail| tail.partition_point(|&cost| cost > threshold)).collect::<Vec<usize>>()
    };
    let thresholds = std::iter::successors(Some(dropped), |threshold| Some(threshold / 2.0));
    let fits = |lengths: &Vec<usize>| {
        tails.iter().zip(lengths).map(|(tail, &length)| tail[length]).sum::<f64>() <= dropped
    };
    let mut lengths = thresholds.map(cut).find(fits).unwrap_or_default();
    for set in grid.along_exact_axes().iter().filter(|_| cuts_alike) {
        let longest = set.iter().map(|&term| lengths[term]).fold(0, usize::max);
        set.iter().for_each(|&term| lengths[term] = longest);
    }

    let digit_weights = grid.weights(section, power_weight);
    let kept_powers = lengths.iter().sum::<usize>().max(1);
    let allowance = DROPPED_DIGITS / kept_powers as f64 / if cuts_alike { grid.widening } else { 1.0 };
    let term = |(term, &length): (usize, &usize)| {
        let mut rows = vec![0.0; length * stored];
        for (function, series) in chebyshev[term].iter().enumerate().filter(|_| length > 0) {
            let mut powers = column(&grid.series[section][term], function);
            for (degree, coefficient) in series.iter().enumerate().skip(length).filter(|_| !is_end) {
                let leading = libm::scalbn(*coefficient, degree as i32 - 1);
                let change =
                    leading.abs() * libm::pow(MONIC_GROWTH, degree as f64) * digit_weights[length - 1];
                if change > allowance * NEGLIGIBLE_FRACTION {
                    monic_chebyshev(degree).for_each(|(power, factor)| powers[power][1] -= leading * factor);
                }
            }
            for (power, [high, low]) in powers.into_iter().take(length).enumerate() {
                rows[power * stored + function] = fewest_digits(high + low, allowance / digit_weights[power]);
            }
        }
        rows
    };
    lengths.iter().enumerate().map(term).collect()
}

/// A nearby number that is short to write, which keeps generated code small.
fn fewest_digits(value: f64, tolerance: f64) -> f64 {
    if value.abs() <= tolerance {
        return 0.0;
    }
    let decimals =
        (libm::floor(libm::log10(value.abs())) - libm::floor(libm::log10(2.0 * tolerance))).max(0.0);
    // Seventeen digits, one of them before the point, already give any `f64` exactly.
    if decimals >= 16.0 { value } else { format!("{value:.*e}", decimals as usize).parse().unwrap_or(value) }
}
