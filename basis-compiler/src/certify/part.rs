//! The bounds over one part: the parameters that a box of the enclosure and a cell of the table have in common.

use basis_runtime::__compiler::END_SNAP;
use basis_runtime::__v1::Piece;

use super::cell::{UnpackedCell, chebyshev_on_side, in_axis};
use super::collapse::Inputs;
use super::distance::{self, PRECISION};
use super::kernel::Placed;
use super::tuning::part::{HALVING_ERROR, MISFIT_STEPS, MOST_HALVINGS};
use super::{Bounded, Bounds, StandsForEnd, end_jets, worse};
use crate::common::limits::Work;
use crate::enclose::region::{Side, Sides};
use crate::enclose::{Enclosed, least_sizes};
use crate::number::{Interval, Matrix, Number, Polynomial, SLACK};
use crate::solve::Point;

pub(super) struct BoxCheck<'a> {
    pub unpacked: &'a UnpackedCell<'a>,
    pub enclosed: &'a Enclosed,
    pub stands_for_end: StandsForEnd,
    pub sides: Sides,
}

/// For one order of derivative: the table's polynomials over a part, and their distances from the functions.
struct Derivatives {
    order: usize,
    /// Both as `[section][function]`. There are no distances until [`BoxCheck::measure`] has run.
    polynomials: Vec<Vec<Polynomial>>,
    distances: Vec<Vec<f64>>,
}

impl BoxCheck<'_> {
    pub(super) fn bound(&self, work: &Work) -> Bounded {
        let UnpackedCell { table, cell, .. } = self.unpacked;
        let (variables, matrices): (Vec<Interval>, Vec<Matrix>) =
            cell.axes.iter().zip(&self.sides).map(|(axis, side)| chebyshev_on_side(axis, side, work)).unzip();
        let least = least_sizes(&Side::between(table.shape.domain[0], table.shape.domain[1]));
        let inputs = Inputs::new(table, &cell.axes, &variables);
        let (mut misfit, mut missed_pieces) = (None, Vec::new());
        let bounds = std::array::from_fn(|order| {
            let mut found = self.derivatives(order, &matrices, least[order], work);
            let sizes = found.sizes(self.unpacked, least[order]);
            let over_budget = self.measure(&mut found, &sizes, &mut missed_pieces, work);
            if misfit.is_none() {
                misfit = over_budget.map(|difference| self.where_largest(&difference, work));
            }
            self.sharpened_error(&found, &inputs, least[order], 0, work)
        });
        Bounded {
            cell: self.unpacked.index,
            sides: self.sides.clone(),
            bounds: Bounds(bounds),
            misfit,
            missed_pieces,
        }
    }

    /// The table's derivatives of one order, in powers of the part's own variables.
    fn derivatives(&self, order: usize, matrices: &[Matrix], least: f64, work: &Work) -> Derivatives {
        let UnpackedCell { table, cell, polynomials, .. } = self.unpacked;
        let allowed = PRECISION * f64::EPSILON * least;
        let restrict = |polynomial: Polynomial, (axis, matrix): (usize, &Matrix)| {
            if table.group.slice_of(axis).is_none() {
                return polynomial.transform(axis, matrix, allowed, work);
            }
            let side = in_axis(&cell.axes[axis], &self.sides[axis]);
            table.group.restrict(&polynomial, axis, side, allowed, work)
        };
        let on_section = |(index, (functions, section)): (usize, (&Vec<Polynomial>, &Piece))| {
            let over_part = |polynomial: &Polynomial| {
                let mut derivative =
                    polynomial.derivative(cell.axes.len(), order, [section.scale, 0.0], work);
                // An end is one point. Its higher orders may be huge, and their rounding must not count.
                if index == 0 || index + 1 == cell.sections.len() {
                    derivative = derivative.at(cell.axes.len(), &[0.0], allowed, work);
                }
                matrices.iter().enumerate().fold(derivative, restrict)
            };
            functions.iter().map(over_part).collect()
        };
        let polynomials = polynomials.iter().zip(&cell.sections).enumerate().map(on_section).collect();
        Derivatives { order, polynomials, distances: Vec::new() }
    }

    /// About where in the part a difference is largest.
    fn where_largest(&self, difference: &Polynomial, work: &Work) -> Point {
        let grid: Vec<f64> =
            (-MISFIT_STEPS..=MISFIT_STEPS).map(|step| f64::from(step) / f64::from(MISFIT_STEPS)).collect();
        let (variables, _) = difference.extreme_on(&grid, |value| -value.abs(), work);
        self.sides.iter().zip(variables).map(|(side, x)| side.at(x)).collect()
    }

    /// Fills in the distances, and adds the pieces where they are over the budget. If any is, it returns the largest
    /// difference.
    fn measure(
        &self,
        found: &mut Derivatives,
        sizes: &[f64],
        missed_pieces: &mut Vec<Piece>,
        work: &Work,
    ) -> Option<Polynomial> {
        let UnpackedCell { table, cell, .. } = self.unpacked;
        let (order, count) = (found.order, table.shape.count);
        let last = cell.sections.len() - 1;
        let allowed = PRECISION * f64::EPSILON * sizes.iter().copied().fold(f64::INFINITY, f64::min);
        let over_part = |polynomial: Polynomial| {
            let restrict = |part: Polynomial, (axis, side)| {
                let whole: &Side = &self.enclosed.sides[axis];
                table.group.restrict(&part, axis, whole.locate(side), allowed, work)
            };
            self.sides.iter().enumerate().fold(polynomial.pruned(allowed), restrict)
        };
        let misfit_sizes = found.sizes_for_misfit(self.unpacked, sizes);
        let mut distances = vec![vec![0.0_f64; count]; last + 1];
        let mut worst_ratio = table.promise.budget()[order] * f64::EPSILON;
        let mut worst_difference = None;
        let mut record = |section: usize, function: usize, difference: Polynomial| {
            let size = distance::size(&difference, &table.group, allowed, work);
            distances[section][function] = worse(distances[section][function], size);
            let ratio = size / misfit_sizes[section];
            if ratio > table.promise.budget()[order] * f64::EPSILON
                && !missed_pieces.contains(&cell.sections[section])
            {
                missed_pieces.push(cell.sections[section]);
            }
            if ratio > worst_ratio {
                worst_ratio = ratio;
                worst_difference = Some(difference);
            }
        };
        for end in (0..2).filter(|&end| table.promise.holds_at(order, end)) {
            let section = [0, last][end];
            let jets = end_jets(self.enclosed, self.stands_for_end, end);
            for (function, exact) in jets[order].iter().enumerate() {
                let stored = &found.polynomials[section][function];
                let exact = over_part(exact.clone());
                record(section, function, Polynomial::combination(&[(1.0, stored), (-1.0, &exact)], work));
            }
        }
        let intervals = distance::intervals(&cell.sections[1..last], table);
        for patch in &self.enclosed.patches {
            let overlap = |(section, interval)| {
                Some((section, distance::overlap(interval, patch, &table.promise, order)?))
            };
            let overlaps: Vec<(usize, Side)> = (1..last).zip(&intervals).filter_map(overlap).collect();
            if overlaps.is_empty() {
                continue;
            }
            for function in 0..count {
                let exact = over_part(patch.derivative(function, order, work));
                for (section, overlap) in &overlaps {
                    let code = (&found.polynomials[*section][function], &cell.sections[*section]);
                    let difference = distance::difference(code, (&exact, patch), overlap, allowed, work);
                    record(*section, function, difference);
                }
            }
        }
        found.distances = distances;
        worst_difference
    }

    /// The distance plus the rounding, in units of ε·M. It also says whether the distances alone are within the
    /// budget, taking M at its largest. If they are not, a sharper bound on rounding cannot help.
    fn error(&self, found: &Derivatives, inputs: &Inputs, least: f64, work: &Work) -> (f64, bool) {
        let UnpackedCell { table, cell, roundings, .. } = self.unpacked;
        let order = found.order;
        let sizes = found.sizes(self.unpacked, least);
        let last = cell.sections.len() - 1;
        let ranges: Vec<Vec<Vec<Interval>>> = found
            .polynomials
            .iter()
            .map(|functions| functions.iter().map(coefficient_ranges).collect())
            .collect();
        let on_section = |functions: &Vec<Vec<Interval>>| {
            functions.iter().map(|powers| powers[0].magnitude()).fold(least, f64::max)
        };
        let whole = ranges.iter().map(on_section).fold(least, f64::max);
        let largest =
            |section: usize| if table.promise.is_local(order) { on_section(&ranges[section]) } else { whole };
        // Only a cell of one piece can have common tails.
        let may_share = table.shape.may_share && last == 2;
        let mut worst = 0.0;
        for section in (0..=last).filter(|&section| sizes[section].is_finite()) {
            let size = sizes[section];
            for (function, powers) in ranges[section].iter().enumerate() {
                let column = &roundings[section][function];
                let rounding = if section == 0 || section == last {
                    column.at_end(inputs, order, powers[0]) + if order == 0 { END_SNAP } else { 0.0 }
                } else {
                    let placed = Placed {
                        piece: &cell.sections[section],
                        to: cell.sections[section + 1].from,
                        is_moved: table.domain.is_some(),
                    };
                    // With a wider bound, `new` may drop that many times more.
                    let sizes = [size, largest(section)].map(|size| size * table.facts.widening);
                    column.on_piece(inputs, placed, order, powers, sizes, may_share)
                };
                work.spend(20 * powers.len());
                let error = (found.distances[section][function] + rounding) * SLACK / (f64::EPSILON * size);
                worst = worse(worst, error);
            }
        }
        let is_near = |section: usize| {
            let budget = table.promise.budget()[order] * f64::EPSILON * largest(section);
            found.distances[section].iter().all(|&distance| distance < budget)
        };
        (worst, (0..=last).all(is_near))
    }

    /// [`Self::error`], taken again over halves of the part while it is over the budget.
    fn sharpened_error(
        &self,
        found: &Derivatives,
        inputs: &Inputs,
        least: f64,
        halvings: usize,
        work: &Work,
    ) -> f64 {
        let UnpackedCell { table, cell, .. } = self.unpacked;
        let budget = table.promise.budget()[found.order];
        let (whole, is_table_near) = self.error(found, inputs, least, work);
        let halvable: Vec<usize> =
            (0..cell.axes.len()).filter(|&axis| table.group.slice_of(axis).is_none()).collect();
        let may_gain = is_table_near && halvings < MOST_HALVINGS * halvable.len();
        if whole <= budget || !may_gain || work.left() == 0 {
            return whole;
        }
        let axis = halvable[halvings % halvable.len()];
        let on_half = |centre: f64| {
            let half = found.half(axis, centre, HALVING_ERROR * least, work);
            self.sharpened_error(&half, inputs, least, halvings + 1, work)
        };
        // If the lower half is still over the budget then so is the part, and the upper half need not be bounded.
        let lower = on_half(-0.5);
        if lower <= budget { worse(lower, on_half(0.5)) } else { whole }
    }
}

/// An enclosure of the coefficient of each power of the last variable, over all values of the others.
fn coefficient_ranges(polynomial: &Polynomial) -> Vec<Interval> {
    let spread = polynomial.spread(polynomial.shape().len() - 1);
    spread
        .into_iter()
        .map(|(centre, others)| Interval::point(centre).widen(others + polynomial.error))
        .collect()
}

/// An enclosure of the value at the centre of the section, over the whole part.
fn at_centre(polynomial: &Polynomial) -> Interval {
    coefficient_ranges(polynomial)[0]
}

impl Derivatives {
    /// For each section, a lower bound on M over the part, from the table's values at the centres of the sections.
    ///
    /// It is infinite where nothing is promised.
    fn sizes(&self, UnpackedCell { table, cell, .. }: &UnpackedCell, least: f64) -> Vec<f64> {
        let on_section = |(section, functions): (usize, &Vec<Polynomial>)| {
            let size = |(function, polynomial): (usize, &Polynomial)| {
                let value = at_centre(polynomial);
                let distance = self.distances.get(section).map_or(0.0, |row| row[function]);
                (value.low.max(-value.high) - distance) / SLACK
            };
            functions.iter().enumerate().map(size).fold(least, f64::max)
        };
        let own: Vec<f64> = self.polynomials.iter().enumerate().map(on_section).collect();
        let whole = own.iter().copied().fold(least, f64::max);
        let ends = |section: usize| {
            [section, (section + 1).min(own.len() - 1)].map(|section| cell.sections[section].from)
        };
        (0..own.len())
            .map(|section| table.promise.size(self.order, ends(section), [whole, own[section]]))
            .collect()
    }

    /// `sizes`, raised to the largest values over the part. M may vary widely there, and beside its lower bound
    /// even a good fit could look like a misfit.
    fn sizes_for_misfit(&self, UnpackedCell { table, .. }: &UnpackedCell, sizes: &[f64]) -> Vec<f64> {
        let on_section = |functions: &Vec<Polynomial>| {
            functions.iter().map(|polynomial| at_centre(polynomial).magnitude()).fold(0.0, f64::max)
        };
        let whole = self.polynomials.iter().map(on_section).fold(0.0, f64::max);
        let raised = |(size, functions): (&f64, _)| {
            size.max(if table.promise.is_local(self.order) { on_section(functions) } else { whole })
        };
        sizes.iter().zip(&self.polynomials).map(raised).collect()
    }

    /// The same over the half of one axis that has this centre. The distances over the whole hold there too.
    fn half(&self, axis: usize, centre: f64, allowed: f64, work: &Work) -> Self {
        let restrict =
            |polynomial: &Polynomial| polynomial.restrict(axis, [[centre, 0.0], [0.5, 0.0]], allowed, work);
        let polynomials =
            self.polynomials.iter().map(|functions| functions.iter().map(restrict).collect()).collect();
        Self { order: self.order, polynomials, distances: self.distances.clone() }
    }
}
