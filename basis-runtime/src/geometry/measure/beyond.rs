use nalgebra::SVector;

use super::ParametricCurve;
use crate::geometry::chain::MOST_ORDER;

/// What a curve does outside its domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Beyond {
    /// It repeats, as a closed curve should.
    Wrap,
    /// It goes on from its nearer end as its Taylor polynomial of this degree, which counts as at most 16. Degree 1 follows the
    /// tangent. The degree of a polynomial spline continues its outermost span.
    Extend(usize),
}

pub(super) fn derivative<const D: usize>(
    curve: &(impl ParametricCurve<D> + ?Sized),
    order: usize,
    t: f64,
    beyond: Beyond,
) -> SVector<f64, D> {
    let [start, end] = curve.domain();
    match beyond {
        _ if t.is_nan() || (start..=end).contains(&t) => curve.derivative(order, t),
        Beyond::Wrap => {
            let rest = libm::fmod(t - start, end - start);
            curve.derivative(order, if rest < 0.0 { end + rest } else { start + rest })
        }
        Beyond::Extend(degree) => {
            let edge = t.clamp(start, end);
            let add_term = |higher: SVector<f64, D>, own: usize| {
                curve.derivative(own, edge) + higher * ((t - edge) / (own - order + 1) as f64)
            };
            (order..=degree.min(MOST_ORDER)).rev().fold(SVector::zeros(), add_term)
        }
    }
}
