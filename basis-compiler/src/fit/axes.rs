//! How a parameter's range maps to [−1, 1].

use basis_runtime::__v1::Axis;

use super::tuning::axes::LOGARITHMIC_RATIO;
use crate::number::{Ball, Elementary, Number, Precise};

/// 1/`reach`, rounded down if its product with `reach` would be over 1.
pub(super) fn scale_for(reach: f64) -> f64 {
    let scale = reach.recip();
    if scale * reach > 1.0 { scale.next_down() } else { scale }
}

/// An axis over `range`. With an origin, its variable is linear in the logarithm of the distance from that.
pub(super) fn axis(range: [f64; 2], origin: Option<f64>, terms: usize) -> Axis {
    if range[0] == range[1] {
        return Axis { range, origin: None, centre: range[0], scale: 1.0, terms: 1 };
    }
    let centre = origin.map_or(f64::midpoint(range[0], range[1]), |origin| {
        origin + ((range[0] - origin) * (range[1] - origin)).sqrt().copysign(range[0] - origin)
    });
    let unscaled = Axis { range, origin, centre, scale: 1.0, terms };
    let reach = unscaled.variable(range[0]).abs().max(unscaled.variable(range[1]).abs());
    Axis { scale: scale_for(reach), ..unscaled }
}

/// The parameter at which an axis's variable is `variable`.
pub(super) fn parameter_at(axis: &Axis, variable: &Ball) -> Ball {
    let centre = variable.like(axis.centre);
    let offset = variable.div(&variable.like(axis.scale));
    let logarithmic = |origin| {
        variable.like(origin).add(&variable.like(axis.centre - origin).mul(&offset.apply(Elementary::Exp)))
    };
    axis.origin.map_or_else(|| centre.add(&offset), logarithmic).centre()
}

/// The origins worth trying for a logarithmic axis, then `None` for a plain one.
///
/// Singularities of shape parameters mostly sit at 0 (a weight, a width) or at 1 (a modulus).
pub(super) fn origins([low, high]: [f64; 2]) -> Vec<Option<f64>> {
    let is_near = |origin: &f64| {
        let ratio = (low - origin) / (high - origin);
        ratio.is_normal() && ratio > 0.0 && !(1.0 / LOGARITHMIC_RATIO..LOGARITHMIC_RATIO).contains(&ratio)
    };
    [0.0, 1.0].into_iter().filter(is_near).map(Some).chain([None]).collect()
}
