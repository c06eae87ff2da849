//! Decides nonnegativity on a cell of the converged table, by subdivision in the Bernstein basis.
//!
//! The table is in `f64`, so this is a check to within a few ε and not a proof.

use super::bernstein::{Tensor, chebyshev_matrix, halve, mix, power_matrix};
use crate::fit::{Packed, positions};
use crate::limits::{Exhausted, Work};

/// A value below this is a candidate for a witness.
const SUSPECT: f64 = -4.0 * f64::EPSILON;
/// A box whose coefficients are all above this is accepted.
const ACCEPTED: f64 = -8.0 * f64::EPSILON;

/// A place where the table is negative.
pub(super) struct Dip {
    pub function: usize,
    pub t: f64,
    /// The cell's variables.
    pub variables: Vec<f64>,
}

/// The first dip that `confirm` upholds.
pub(super) fn find_dip<T>(
    cell: &Packed,
    count: usize,
    work: &Work,
    confirm: impl Fn(Dip) -> Option<T>,
) -> Result<Option<T>, Exhausted> {
    let (spans, shape): (_, Vec<usize>) =
        (cell.unpack(count), cell.axes.iter().map(|axis| axis.terms).collect());
    let degrees: Vec<Vec<usize>> =
        (0..shape.iter().product()).map(|term| positions(&cell.axes, term)).collect();
    for (span, functions) in cell.spans.iter().zip(&spans).take(spans.len() - 1).skip(1) {
        for (function, powers) in functions.iter().enumerate().take(cell.stored_functions(count)) {
            // Rounding is relative to the function's own size.
            let size = powers.iter().flatten().map(|c| c.abs()).sum::<f64>().max(1.0);
            let mut waiting = vec![(-1.0, 1.0, mix(&power_matrix(powers.len()), powers, work))];
            while let Some((low, high, rows)) = waiting.pop() {
                let mut is_settled = true;
                for (index, x) in [(0, low), (rows.len() - 1, high)] {
                    let dip = |variables| Dip { function, t: span.centre + x / span.scale, variables };
                    if let Some(found) = row_dip(&rows[index], &degrees, size, work)?
                        .and_then(|variables| confirm(dip(variables)))
                    {
                        return Ok(Some(found));
                    }
                }
                for row in &rows[1..rows.len() - 1] {
                    is_settled = is_settled && row_dip(row, &degrees, size, work)?.is_none();
                }
                if !is_settled && high - low > 1e-9 {
                    work.spend(rows.len() * rows.len() * rows[0].len() / 16 + 100);
                    work.check()?;
                    let (left, right) =
                        halve(rows, |a, b| a.iter().zip(b).map(|(a, b)| (a + b) / 2.0).collect());
                    waiting.extend([
                        (f64::midpoint(low, high), high, right),
                        (low, f64::midpoint(low, high), left),
                    ]);
                }
            }
        }
    }
    Ok(None)
}

/// Variables at which a Chebyshev series in the parameters is negative, unless it is nowhere so.
fn row_dip(
    series: &[f64],
    degrees: &[Vec<usize>],
    size: f64,
    work: &Work,
) -> Result<Option<Vec<f64>>, Exhausted> {
    work.spend(series.len() / 8);
    let swing = series[1..].iter().map(|c| c.abs()).sum::<f64>();
    if series[0] - swing >= ACCEPTED * size {
        return Ok(None);
    }
    // High terms of mere noise would swing wildly in the Bernstein basis.
    let floor = f64::EPSILON * size / series.len() as f64;
    let kept = || series.iter().zip(degrees).filter(|(c, _)| c.abs() > floor);
    let shape: Vec<usize> = (0..degrees[0].len())
        .map(|axis| 1 + kept().map(|(_, degrees)| degrees[axis]).max().unwrap_or(0))
        .collect();
    let is_inside = |degrees: &[usize]| degrees.iter().zip(&shape).all(|(degree, count)| degree < count);
    let entries =
        series.iter().zip(degrees).filter(|(_, degrees)| is_inside(degrees)).map(|(&c, _)| c).collect();
    let mut tensor = Tensor { shape: shape.clone(), entries };
    for (axis, &count) in shape.iter().enumerate() {
        tensor = tensor.with_rows(axis, &mix(&chebyshev_matrix(count), &tensor.rows(axis), work));
    }

    let mut waiting = vec![(vec![[-1.0, 1.0]; shape.len()], tensor)];
    while let Some((sides, tensor)) = waiting.pop() {
        if tensor.entries.iter().all(|&c| c >= ACCEPTED * size) {
            continue;
        }
        let corner = |mask: usize| {
            tensor.entries[(0..shape.len())
                .map(|axis| (mask >> axis & 1) * (shape[axis] - 1) * tensor.stride(axis))
                .sum::<usize>()]
        };
        let lowest = (0..1 << shape.len()).min_by(|&a, &b| corner(a).total_cmp(&corner(b))).unwrap_or(0);
        if corner(lowest) < SUSPECT * size {
            return Ok(Some(sides.iter().enumerate().map(|(axis, side)| side[lowest >> axis & 1]).collect()));
        }
        let bends: Vec<f64> = (0..shape.len()).map(|axis| tensor.bend(axis)).collect();
        let axis = (0..shape.len()).max_by(|&a, &b| bends[a].total_cmp(&bends[b])).unwrap_or(0);
        work.spend(tensor.entries.len() * shape[axis] / 16 + 100);
        work.check()?;
        let (left, right) =
            halve(tensor.rows(axis), |a, b| a.iter().zip(b).map(|(a, b)| (a + b) / 2.0).collect());
        let [low, high] = sides[axis];
        for (side, rows) in
            [([f64::midpoint(low, high), high], right), ([low, f64::midpoint(low, high)], left)]
        {
            waiting.push((
                [&sides[..axis], &[side], &sides[axis + 1..]].concat(),
                tensor.with_rows(axis, &rows),
            ));
        }
    }
    Ok(None)
}
