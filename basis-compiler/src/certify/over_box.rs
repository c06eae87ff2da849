//! The bounds over whole ranges: cuts them into parts that each lie in one box of the enclosure and one
//! cell of the table.

use basis_runtime::__v1::Axis;

use super::cell::UnpackedCell;
use super::part::BoxCheck;
use super::tuning::over_box::LOGARITHM_REACH;
use super::{Bounded, StandsForEnd};
use crate::common::progress;
use crate::compiled::table::{Table, is_pinned};
use crate::enclose::Enclosed;
use crate::enclose::region::{Region, Side, Sides};
use crate::solve::Solver;

/// How many parts are bounded between two reports of progress.
const BATCH: usize = 16;

pub(crate) fn over_boxes(
    solver: &Solver,
    region: &Region,
    table: &Table,
    boxes: &[Enclosed],
    stands_for_end: StandsForEnd,
) -> Vec<Bounded> {
    let indices: Vec<usize> = (0..table.cells.len()).collect();
    let cells: Vec<UnpackedCell> = solver.each(&indices, |_, &index| UnpackedCell::new(table, index));
    let mut parts = Vec::new();
    for unpacked in &cells {
        let axes = &unpacked.cell.axes;
        for enclosed in boxes {
            let Some(sides) = overlap(axes, enclosed, region) else { continue };
            let part = |sides| BoxCheck { unpacked, enclosed, stands_for_end, sides };
            parts.extend(split_for_logarithms(axes, sides).into_iter().map(part));
        }
    }
    let mut bounded = Vec::new();
    for batch in parts.chunks(BATCH) {
        progress::report("bounding the error", bounded.len() as f64 / parts.len() as f64);
        bounded.extend(solver.each(batch, |solver, part| part.bound(&solver.machine.work)));
    }
    bounded
}

/// What a cell and a box have in common. A pinned axis stands for the exact end of its range.
fn overlap(axes: &[Axis], enclosed: &Enclosed, region: &Region) -> Option<Sides> {
    let common = |(index, axis): (usize, &Axis)| {
        let side = if is_pinned(axis) {
            let whole = &region.sides[index];
            let is_upper = axis.range[0] > whole.centre().to_f64();
            Side::point(whole.end(usize::from(is_upper)))
        } else {
            Side::between(axis.range[0], axis.range[1])
        };
        side.meet(&enclosed.sides[index])
    };
    axes.iter().enumerate().map(common).collect()
}

fn halves(sides: &[Side], axis: usize) -> [Sides; 2] {
    sides[axis].halves().map(|half| [&sides[..axis], &[half], &sides[axis + 1..]].concat())
}

/// Halves a box until each logarithmic axis is within [`LOGARITHM_REACH`] on every part.
fn split_for_logarithms(axes: &[Axis], sides: Sides) -> Vec<Sides> {
    let is_too_wide = |&index: &usize| {
        let ratio =
            |origin: f64| (sides[index].high.to_f64() - origin) / (sides[index].low.to_f64() - origin);
        axes[index].origin.map(ratio).is_some_and(|ratio| ratio.max(ratio.recip()) > LOGARITHM_REACH)
    };
    match (0..axes.len()).find(is_too_wide) {
        Some(index) => {
            halves(&sides, index).into_iter().flat_map(|half| split_for_logarithms(axes, half)).collect()
        }
        None => vec![sides],
    }
}
