//! The bounds over the part that a box of the enclosure and a cell of the table share.

use basis_core::__compiler::{BUDGET, END_SNAP};
use basis_core::__v1::Axis;

use super::collapse::{Column, Inputs};
use super::distance::{self, PRECISION};
use super::kernel::Placed;
use super::{Bounded, Bounds, StandsForEnd, end_jets};
use crate::enclose::region::{POSITION_BITS, Region, Side, Sides};
use crate::enclose::{Enclosed, least_sizes};
use crate::limits::Work;
use crate::number::pair::Pair;
use crate::number::{Ball, Elementary, Interval, Matrix, Model, Number, Polynomial, Precise, SLACK, Space};
use crate::progress;
use crate::solve::Solver;
use crate::table::{Cell, Table, is_pinned, positions};

/// A bound on rounding is sharper over a smaller part. One that is over the budget is halved this often.
const MOST_HALVINGS: usize = 5;
/// A logarithm's series converges quickly where the distance from its origin varies by at most this factor.
const LOGARITHM_REACH: f64 = 1.8;
/// How many parts are bounded between two reports of progress.
const BATCH: usize = 16;

pub(crate) fn over_boxes(
    solver: &Solver,
    region: &Region,
    table: &Table,
    boxes: &[Enclosed],
    stands_for_end: StandsForEnd,
) -> Vec<Bounded> {
    let cells: Vec<usize> = (0..table.cells.len()).collect();
    let columns: Vec<Columns> = solver.each(&cells, |_, &index| Columns::new(table, index));
    let mut parts = Vec::new();
    for (columns, enclosed) in
        columns.iter().flat_map(|columns| boxes.iter().map(move |enclosed| (columns, enclosed)))
    {
        let shared = |(index, axis): (usize, &Axis)| {
            let whole = &region.sides[index];
            let side = match is_pinned(axis) {
                true => Side::point(whole.end(usize::from(axis.range[0] > whole.centre().to_f64()))),
                false => Side::between(axis.range[0], axis.range[1]),
            };
            side.meet(&enclosed.sides[index])
        };
        if let Some(sides) = columns.cell.axes.iter().enumerate().map(shared).collect() {
            let part = |sides| Part { columns, enclosed, stands_for_end, sides };
            parts.extend(within_logarithms(&columns.cell.axes, sides).into_iter().map(part));
        }
    }
    let mut bounded = Vec::new();
    for batch in parts.chunks(BATCH) {
        progress::report("bounding the error", bounded.len() as f64 / parts.len() as f64);
        bounded.extend(solver.each(batch, |solver, part| part.bound(&solver.machine.work)));
    }
    bounded
}

fn halves(sides: &[Side], axis: usize) -> [Sides; 2] {
    sides[axis].halves().map(|half| [&sides[..axis], &[half], &sides[axis + 1..]].concat())
}

/// The box in parts over which each logarithmic axis has a series.
fn within_logarithms(axes: &[Axis], sides: Sides) -> Vec<Sides> {
    let is_too_wide = |&index: &usize| {
        let ratio =
            |origin: f64| (sides[index].high.to_f64() - origin) / (sides[index].low.to_f64() - origin);
        axes[index].origin.map(ratio).is_some_and(|ratio| ratio.max(ratio.recip()) > LOGARITHM_REACH)
    };
    match (0..axes.len()).find(is_too_wide) {
        Some(index) => {
            halves(&sides, index).into_iter().flat_map(|half| within_logarithms(axes, half)).collect()
        }
        None => vec![sides],
    }
}

/// One cell's numbers, for each span and function.
struct Columns<'t> {
    table: &'t Table,
    index: usize,
    cell: &'t Cell,
    /// In Chebyshev polynomials of the cell's variables, and in powers of the span's.
    polynomials: Vec<Vec<Polynomial>>,
    roundings: Vec<Vec<Column>>,
}

impl<'t> Columns<'t> {
    fn new(table: &'t Table, index: usize) -> Self {
        let cell = &table.cells[index];
        let degrees: Vec<Vec<usize>> =
            (0..cell.lengths.len() / cell.spans.len()).map(|term| positions(&cell.axes, term)).collect();
        let mut order: Vec<usize> = (0..degrees.len()).collect();
        order.sort_by_key(|&term| degrees[term].iter().rev().copied().collect::<Vec<_>>());
        let polynomial = |powers: &Vec<Vec<f64>>| {
            let shape = cell.axes.iter().map(|axis| axis.terms).chain([powers.len()]).collect();
            Polynomial::from_grid(
                shape,
                powers.iter().flat_map(|terms| order.iter().map(|&term| terms[term])),
            )
        };
        let spans = cell.unpack(table.shape.count);
        let polynomials = spans.iter().map(|functions| functions.iter().map(polynomial).collect()).collect();
        let degrees: Vec<Vec<usize>> =
            degrees.iter().map(|positions| table.group.degrees(positions.clone())).collect();
        let rounding = |powers: &Vec<Vec<f64>>| Column::new(&cell.axes, &degrees, powers);
        let roundings = spans.iter().map(|functions| functions.iter().map(rounding).collect()).collect();
        Self { table, index, cell, polynomials, roundings }
    }
}

/// An axis's variable over `side`, and its Chebyshev polynomials in powers of the side's own variable.
fn chebyshev(axis: &Axis, side: &Side, work: &Work) -> (Interval, Matrix) {
    const DEGREE: usize = 64;
    const BITS: u32 = 92;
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
fn in_axis(axis: &Axis, side: &Side) -> [Pair; 2] {
    [side.centre().sub(&Ball::new(axis.centre, POSITION_BITS)), side.half()]
        .map(|length| length.times(axis.scale).to_pair())
}

struct Part<'a> {
    columns: &'a Columns<'a>,
    enclosed: &'a Enclosed,
    stands_for_end: StandsForEnd,
    sides: Sides,
}

/// For one order of derivative: the table's polynomials over a part, and their distances from the functions.
struct Order {
    order: usize,
    /// Both as `[span][function]`.
    polynomials: Vec<Vec<Polynomial>>,
    distances: Vec<Vec<f64>>,
}

impl Part<'_> {
    fn bound(&self, work: &Work) -> Bounded {
        let Columns { table, cell, .. } = self.columns;
        let (variables, matrices): (Vec<Interval>, Vec<Matrix>) =
            cell.axes.iter().zip(&self.sides).map(|(axis, side)| chebyshev(axis, side, work)).unzip();
        let least = least_sizes(&Side::between(table.shape.domain[0], table.shape.domain[1]));
        let inputs = Inputs::new(table, &cell.axes, &variables);
        let mut misfit = None;
        let bounds = std::array::from_fn(|order| {
            let allowed = PRECISION * f64::EPSILON * least[order];
            let over_part = |polynomial: &Polynomial, scale: f64| {
                let derivative = polynomial.derivative(cell.axes.len(), order, [scale, 0.0], work);
                matrices.iter().enumerate().fold(derivative, |part, (axis, matrix)| {
                    match table.group.slice_of(axis) {
                        None => part.transform(axis, matrix, allowed, work),
                        Some(_) => table.group.restrict(
                            &part,
                            axis,
                            in_axis(&cell.axes[axis], &self.sides[axis]),
                            allowed,
                            work,
                        ),
                    }
                })
            };
            let on_span = |(functions, span): (&Vec<Polynomial>, &basis_core::__v1::Piece)| {
                functions.iter().map(|polynomial| over_part(polynomial, span.scale)).collect()
            };
            let polynomials = self.columns.polynomials.iter().zip(&cell.spans).map(on_span).collect();
            let mut found = Order { order, polynomials, distances: Vec::new() };
            let sizes = found.sizes(self.columns, least[order]);
            let worst = self.measure(&mut found, &sizes, work);
            if let Some(difference) = worst.filter(|_| misfit.is_none()) {
                let grid: Vec<f64> = (-8..=8).map(|step| f64::from(step) / 8.0).collect();
                let (variables, _) = difference.extreme_on(&grid, |value| -value.abs(), work);
                misfit = Some(self.sides.iter().zip(variables).map(|(side, x)| side.at(x)).collect());
            }
            self.with_rounding(&found, &inputs, least[order], 0, work)
        });
        Bounded { cell: self.columns.index, sides: self.sides.clone(), bounds: Bounds(bounds), misfit }
    }

    /// Fills in the distances, and returns the largest difference if it is over the budget.
    fn measure(&self, found: &mut Order, sizes: &[f64], work: &Work) -> Option<Polynomial> {
        let Columns { table, cell, .. } = self.columns;
        let (order, count, last) = (found.order, table.shape.count, cell.spans.len() - 1);
        let allowed = PRECISION * f64::EPSILON * sizes.iter().copied().fold(f64::INFINITY, f64::min);
        let over_part = |polynomial: Polynomial| {
            let restrict = |part: Polynomial, (axis, side)| {
                let whole: &Side = &self.enclosed.sides[axis];
                table.group.restrict(&part, axis, whole.locate(side), allowed, work)
            };
            self.sides.iter().enumerate().fold(polynomial.pruned(allowed), restrict)
        };
        // M may vary so much over the part that its lower bound says nothing of a misfit.
        let at_centre = |functions: &Vec<Polynomial>| {
            functions.iter().map(|polynomial| ranges(polynomial)[0].magnitude()).fold(0.0, f64::max)
        };
        let largest = found.polynomials.iter().map(at_centre).fold(0.0, f64::max);
        let own = |(size, functions): (&f64, _)| {
            size.max(if table.promise.is_local(order) { at_centre(functions) } else { largest })
        };
        let sizes: Vec<f64> = sizes.iter().zip(&found.polynomials).map(own).collect();
        let (mut distances, mut worst) =
            (vec![vec![0.0_f64; count]; last + 1], (BUDGET[order] * f64::EPSILON, None));
        let mut record = |span: usize, function: usize, difference: Polynomial| {
            let size = distance::size(&difference, &table.group, allowed, work);
            distances[span][function] =
                if size.is_nan() { f64::INFINITY } else { size.max(distances[span][function]) };
            if size / sizes[span] > worst.0 {
                worst = (size / sizes[span], Some(difference));
            }
        };
        for (end, span) in
            [0, last].into_iter().enumerate().filter(|&(end, _)| table.promise.holds_at(order, end))
        {
            for (function, exact) in
                end_jets(self.enclosed, self.stands_for_end, end)[order].iter().enumerate()
            {
                let stored = found.polynomials[span][function].at(cell.axes.len(), &[0.0], allowed, work);
                record(
                    span,
                    function,
                    Polynomial::combination(&[(1.0, &stored), (-1.0, &over_part(exact.clone()))], work),
                );
            }
        }
        let intervals = distance::intervals(&cell.spans[1..last], table);
        for patch in &self.enclosed.patches {
            let overlap =
                |(span, interval)| Some((span, distance::overlap(interval, patch, &table.promise, order)?));
            let parts: Vec<(usize, Side)> = (1..last).zip(&intervals).filter_map(overlap).collect();
            for function in (0..count).filter(|_| !parts.is_empty()) {
                let exact = over_part(patch.derivative(function, order, work));
                for (span, part) in &parts {
                    let code = (&found.polynomials[*span][function], &cell.spans[*span]);
                    record(*span, function, distance::difference(code, (&exact, patch), part, allowed, work));
                }
            }
        }
        found.distances = distances;
        worst.1
    }

    /// The whole error in units of ε·M.
    fn with_rounding(&self, found: &Order, inputs: &Inputs, least: f64, halvings: usize, work: &Work) -> f64 {
        let Columns { table, cell, roundings, .. } = self.columns;
        let (order, sizes, last) = (found.order, found.sizes(self.columns, least), cell.spans.len() - 1);
        let ranges: Vec<Vec<Vec<Interval>>> =
            found.polynomials.iter().map(|functions| functions.iter().map(ranges).collect()).collect();
        let on_span = |functions: &Vec<Vec<Interval>>| {
            functions.iter().map(|powers| powers[0].magnitude()).fold(least, f64::max)
        };
        let whole = ranges.iter().map(on_span).fold(least, f64::max);
        let largest =
            |span: usize| if table.promise.is_local(order) { on_span(&ranges[span]) } else { whole };
        let mut worst = 0.0;
        for (span, function) in (0..=last)
            .filter(|&span| sizes[span].is_finite())
            .flat_map(|span| (0..table.shape.count).map(move |function| (span, function)))
        {
            let (column, powers, size) = (&roundings[span][function], &ranges[span][function], sizes[span]);
            let rounding = if span == 0 || span == last {
                column.at_end(inputs, order, powers[0]) + if order == 0 { END_SNAP } else { 0.0 }
            } else {
                let placed = Placed {
                    piece: &cell.spans[span],
                    to: cell.spans[span + 1].from,
                    is_moved: table.domain.is_some(),
                };
                let may_share = table.shape.may_share && last == 2;
                column.on_piece(inputs, placed, order, powers, [size, largest(span)], may_share)
            };
            work.spend(20 * powers.len());
            let error = (found.distances[span][function] + rounding) * SLACK / (f64::EPSILON * size);
            worst = if error <= worst { worst } else { error.min(f64::INFINITY) };
        }
        let is_near = |span: usize| {
            found.distances[span]
                .iter()
                .all(|&distance| distance < BUDGET[order] * f64::EPSILON * largest(span))
        };
        let halvable: Vec<usize> =
            (0..cell.axes.len()).filter(|&axis| table.group.slice_of(axis).is_none()).collect();
        let may_gain = halvings < MOST_HALVINGS * halvable.len() && (0..=last).all(is_near);
        if worst <= BUDGET[order] || !may_gain || work.left() == 0 {
            return worst;
        }
        let axis = halvable[halvings % halvable.len()];
        let half = |centre: f64| {
            let restrict = |polynomial: &Polynomial| {
                polynomial.restrict(axis, [[centre, 0.0], [0.5, 0.0]], 1e-6 * least, work)
            };
            let polynomials =
                found.polynomials.iter().map(|functions| functions.iter().map(restrict).collect()).collect();
            self.with_rounding(
                &Order { order, polynomials, distances: found.distances.clone() },
                inputs,
                least,
                halvings + 1,
                work,
            )
        };
        // One half that stays over the budget settles the matter.
        match half(-0.5) {
            lower if lower <= BUDGET[order] => lower.max(half(0.5)),
            _ => worst,
        }
    }
}

/// An enclosure of the coefficient of each power of the last variable, over all values of the others.
fn ranges(polynomial: &Polynomial) -> Vec<Interval> {
    let spread = polynomial.spread(polynomial.shape().len() - 1);
    spread
        .into_iter()
        .map(|(centre, others)| Interval::point(centre).widen(others + polynomial.error))
        .collect()
}

impl Order {
    /// For each span, a lower bound on M over the part, from the table's values at the centres of the spans.
    ///
    /// It is infinite where nothing is promised.
    fn sizes(&self, Columns { table, cell, .. }: &Columns, least: f64) -> Vec<f64> {
        let on_span = |(span, functions): (usize, &Vec<Polynomial>)| {
            let size = |(function, polynomial): (usize, &Polynomial)| {
                let (value, distance) =
                    (ranges(polynomial)[0], self.distances.get(span).map_or(0.0, |row| row[function]));
                (value.low.max(-value.high) - distance) / SLACK
            };
            functions.iter().enumerate().map(size).fold(least, f64::max)
        };
        let own: Vec<f64> = self.polynomials.iter().enumerate().map(on_span).collect();
        let whole = own.iter().copied().fold(least, f64::max);
        let ends = |span: usize| [span, (span + 1).min(own.len() - 1)].map(|span| cell.spans[span].from);
        (0..own.len()).map(|span| table.promise.size(self.order, ends(span), [whole, own[span]])).collect()
    }
}
