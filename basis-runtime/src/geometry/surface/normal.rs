use nalgebra::Vector3;

use super::Surface;
use crate::geometry::chain::Chain;

/// For each term of the series of ∂u × ∂v, the length that is put down to rounding, on a patch of size 1. The values are
/// chosen, and grow because each order of derivative is less accurate than the one before.
const NOISE: [f64; 4] = [1e-13, 1e-11, 1e-9, 1e-7];
/// The step in `v` over that in `u`. An arbitrary value, so that the step runs in no special direction such as the diagonal.
const SKEW: f64 = 0.8;

/// A step from `t` into its span, over which the B-splines change by about 1. On a thin span between smooth joins they hardly
/// change, so the step is then far longer than the span.
fn inward_step(chain: &Chain, t: f64) -> f64 {
    let span = chain.locate(t).0;
    let ([from, to], [start, end]) = (chain.span(span), chain.basis(span).domain());
    let slopes =
        [start, f64::midpoint(start, end), end].into_iter().flat_map(|local| chain.values(span, 1, local));
    let change = slopes.fold(0.0, |most, slope| slope.abs().max(most)) * (end - start);
    let length = (to - from) / if change > 0.0 { change.min(1.0) } else { 1.0 };
    if t < f64::midpoint(from, to) { length } else { -length }
}

impl Surface<3> {
    /// The unit normal, along ∂u × ∂v.
    ///
    /// Where that product vanishes, as on a collapsed edge, this is its limit from inside the patch. It is
    /// `None` for NaN, and where the surface is only a curve or a point.
    #[must_use]
    pub fn normal(&self, u: f64, v: f64) -> Option<Vector3<f64>> {
        // ∂u × ∂v is expanded as a Taylor series along a step into the patch. Its first term that is not zero is the normal.
        let step = [inward_step(&self.u, u), SKEW * inward_step(&self.v, v)];
        // Term k of the series of a first derivative along that step, scaled to the patch's size.
        let term = |axis: usize, k: usize| {
            let part = |i: usize| {
                let orders = [i + 1 - axis, k - i + axis];
                let factor = (1..=i)
                    .map(|n| step[0] / n as f64)
                    .chain((1..=k - i).map(|n| step[1] / n as f64))
                    .product::<f64>();
                self.derivative(orders, u, v) * (factor * step[axis].abs())
            };
            (0..=k).map(part).sum::<Vector3<f64>>()
        };
        let rows = self.u.used(self.u.locate(u).0);
        let columns = self.v.used(self.v.locate(v).0);
        let corner = self.row(rows.start)[columns.start];
        let controls = rows.flat_map(|row| &self.row(row)[columns.clone()]);
        let size = controls.map(|control| (control - corner).norm()).fold(0.0, f64::max);
        NOISE.into_iter().enumerate().find_map(|(order, noise)| {
            let product: Vector3<f64> =
                (0..=order).map(|k| (term(0, k) / size).cross(&(term(1, order - k) / size))).sum();
            product.try_normalize(noise).filter(|normal| normal.x.is_finite())
        })
    }
}
