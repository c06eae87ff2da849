//! Polynomial and rational splines in the form that CAD files hold: one degree, and a clamped knot vector.

use alloc::vec::Vec;

use nalgebra::Point;

use super::transfer::Net;
use super::{BSpline, SplineSpace};
use crate::basis::{Bernstein, Functions};
use crate::geometry::Spline;
use crate::geometry::chain::Chain;

/// A basis whose values are this near to Bernstein's is taken to be that basis. A chosen allowance for rounding.
const SAME_VALUE: f64 = 16.0 * f64::EPSILON;

impl<B, const D: usize> BSpline<B, D> {
    /// The same curve on a clamped knot vector, with the highest degree on every span. `None` unless every span is
    /// polynomial. A curve that has this form already keeps its very knots, control points and weights.
    #[must_use]
    pub fn to_nurbs(&self) -> Option<BSpline<Bernstein, D>> {
        let space = self.space();
        let net = Net::column(self.controls(), self.weights());
        let joins = &space.smoothness()[..space.span_count() - 1];
        let is_clamped = !space.is_periodic() && space.layout.margins == [0, 0];
        // Many programs cannot read a jump, and the curve may have none where its space allows one.
        let continuous: Vec<i32> = joins.iter().map(|&smoothness| smoothness.max(0)).collect();
        let without_jumps = (continuous != joins).then(|| convert(space.chain(), &net, &continuous, false));
        without_jumps.flatten().or_else(|| convert(space.chain(), &net, joins, is_clamped))
    }
}

impl<const D: usize> Spline<D> {
    /// The same curve, at the same `t`, on a clamped knot vector. `None` unless the basis is polynomial.
    #[must_use]
    pub fn to_nurbs(&self) -> Option<BSpline<Bernstein, D>> {
        let points: Vec<Point<f64, D>> = self.controls.extended.iter().map(|&point| point.into()).collect();
        let net = Net::column(&points, self.controls.extended_weights.as_deref());
        // `continuity` looks no further than order 4, and the curve may be smoother. So the smoothest space is tried first.
        let smoothest = convert(&self.chain, &net, &[i32::MAX], false);
        smoothest.or_else(|| convert(&self.chain, &net, &[self.continuity().parametric as i32], false))
    }
}

/// `may_copy` says that `joins` are the chain's own, and that it is clamped.
fn convert<const D: usize>(
    chain: &Chain,
    net: &Net<D>,
    joins: &[i32],
    may_copy: bool,
) -> Option<BSpline<Bernstein, D>> {
    let degrees: Vec<usize> =
        chain.bases().iter().map(|basis| basis.polynomial_degree()).collect::<Option<_>>()?;
    let degree = degrees.into_iter().fold(1, usize::max);
    let basis = Bernstein::new(degree).ok()?;
    let is_same = |own: &Functions| {
        let [start, end] = own.domain();
        let agrees = |fraction: f64| {
            let pairs = own
                .padded(0, start + fraction * (end - start))
                .into_iter()
                .zip(basis.as_ref().padded(0, fraction));
            pairs.map(|(a, b)| (a - b).abs()).all(|miss| miss <= SAME_VALUE)
        };
        (0..=degree).all(|step| agrees(step as f64 / degree as f64))
    };
    let most = degree as i32 - 1;
    let may_copy =
        may_copy && joins.iter().all(|&smoothness| smoothness <= most) && chain.bases().iter().all(is_same);
    let breaks: Vec<f64> =
        (0..chain.segments).map(|segment| chain.span(segment)[0]).chain([chain.domain()[1]]).collect();
    let joins: Vec<i32> = joins.iter().map(|&smoothness| smoothness.min(most)).collect();
    let space = SplineSpace::clamped(&breaks, [basis], &joins).ok()?;
    let net = net.transfer(chain, &space, |_, _| may_copy).ok()?;
    BSpline::assemble(space, &net.points, net.weights.as_deref()).ok()
}
