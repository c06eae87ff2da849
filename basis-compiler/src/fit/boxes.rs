//! Cuts the parameters' ranges into boxes, each given by its axes, that are to become cells.

use basis_runtime::__v1::Axis;

use super::axes::axis;
use super::partition::Partition;
use super::plan::PROBE_TERMS;
use super::tuning::boxes::LEAST_FRACTION_OF_RANGE;
use super::{Cause, Error, Fitter, NODE_BITS};
use crate::compiled::table::is_pinned;
use crate::number::{Ball, Number};
use crate::problem::Crossing;

/// No axis is halved once it is this narrow beside its centre. It then holds under a thousand `f64`s.
const LEAST_RELATIVE_WIDTH: f64 = 1e-13;

/// The box with one axis replaced.
pub(super) fn with_axis(axes: &[Axis], parameter: usize, new: Axis) -> Vec<Axis> {
    let mut axes = axes.to_vec();
    axes[parameter] = new;
    axes
}

/// The box in two parts, one up to `below` and one from `above`, if those lie inside it. Otherwise it stays whole.
fn cut_at(axes: Vec<Axis>, parameter: usize, [below, above]: [f64; 2]) -> Vec<Vec<Axis>> {
    let Axis { range: [low, high], terms, .. } = axes[parameter];
    if low < below && above < high {
        [[low, below], [above, high]]
            .map(|range| with_axis(&axes, parameter, axis(range, None, terms)))
            .into()
    } else {
        vec![axes]
    }
}

/// The last `f64` below a crossing, and the first above. The functions may jump between them.
fn beside(Crossing { value, belongs, .. }: &Crossing) -> [f64; 2] {
    let nearest = value.to_f64();
    let excess = value.like(nearest).sub(value).to_f64();
    let is_above = if excess == 0.0 { belongs[1] } else { excess > 0.0 };
    if is_above { [nearest.next_down(), nearest] } else { [nearest, nearest.next_up()] }
}

impl Fitter<'_> {
    /// The whole ranges, cut where one piece stops being enough and where the formulas degenerate or change, and a box for
    /// each pinned end.
    pub(super) fn first_boxes(&self, fresh: &Partition) -> Vec<Vec<Axis>> {
        let whole = self.with_first_terms(self.ranges.rounded.iter().map(|&range| axis(range, None, 1)));
        let mut boxes = self.around_one_piece(whole, fresh);
        let cuts = self.cuts.iter().map(|&(parameter, value)| (parameter, [value; 2]));
        let crossings =
            self.solver.problem.crossings.iter().map(|crossing| (crossing.parameter, beside(crossing)));
        for (parameter, ends) in cuts.chain(crossings) {
            boxes = boxes.into_iter().flat_map(|axes| cut_at(axes, parameter, ends)).collect();
        }
        for (parameter, is_end_pinned) in self.pinned.iter().enumerate() {
            for end in (0..2).filter(|&end| is_end_pinned[end]) {
                let value = self.ranges.rounded[parameter][end];
                let pinned_axis = axis([value; 2], None, 1);
                let on_edge = boxes.iter().filter(|axes| axes[parameter].range[end] == value);
                let pinned: Vec<_> = on_edge.map(|axes| with_axis(axes, parameter, pinned_axis)).collect();
                boxes.extend(pinned);
            }
        }
        boxes
    }

    /// The axes, with the number of terms to start from. That is exact for a parameter in which the functions are
    /// polynomials. Any other gets [`PROBE_TERMS`].
    pub(super) fn with_first_terms(&self, axes: impl Iterator<Item = Axis>) -> Vec<Axis> {
        let problem = self.solver.problem;
        let first = |(index, old): (usize, Axis)| {
            let own = problem.parameters[index].degree.map_or(PROBE_TERMS, |degree| degree + 1);
            axis(old.range, old.origin, problem.group.terms(index).unwrap_or(own))
        };
        axes.enumerate().map(first).collect()
    }

    /// The parameters outside the group. Halving each of its n members would make the 2ⁿ cells that it is there to avoid.
    pub(super) fn halvable(&self) -> impl Iterator<Item = usize> {
        (0..self.ranges.ends.len()).filter(|&index| self.solver.problem.group.slice_of(index).is_none())
    }

    /// The nonlinear parameters that vary in a box.
    pub(super) fn varying(&self, axes: &[Axis]) -> Vec<usize> {
        let nonlinear = self.solver.problem.nonlinear_parameters();
        nonlinear.into_iter().filter(|&index| !is_pinned(&axes[index])).collect()
    }

    pub(super) fn fraction_of_range(&self, axes: &[Axis], parameter: usize) -> f64 {
        let [low, high] = axes[parameter].range;
        let [start, end] = self.ranges.rounded[parameter];
        (high - low) / (end - start)
    }

    pub(super) fn halve(&self, axes: &[Axis], parameter: usize) -> Result<[Vec<Axis>; 2], Error> {
        let Axis { range: [low, high], origin, centre, terms, .. } = axes[parameter];
        let [start, end] = self.ranges.rounded[parameter];
        let is_tiny_fraction = origin.is_none() && high - low < (end - start) * LEAST_FRACTION_OF_RANGE;
        let has_few_numbers = high - low < LEAST_RELATIVE_WIDTH * centre.abs();
        if is_tiny_fraction || has_few_numbers {
            let point = axes.iter().map(|axis| Ball::new(axis.centre, NODE_BITS)).collect();
            return Err(Error { point, cause: Cause::Diverges(parameter) });
        }
        Ok([[low, centre], [centre, high]]
            .map(|range| with_axis(axes, parameter, axis(range, origin, terms))))
    }
}
