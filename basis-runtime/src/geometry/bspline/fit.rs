use nalgebra::Point;

use super::{BSpline, SplineSpace};
use crate::basis::Error;
use crate::geometry::chain::Conditions;

/// The options of a [`BSpline`] near given points.
///
/// It makes Σ weight·|curve(t) − point|² + smoothing·∫ |curve″|² least. The work grows in proportion to the points.
///
/// ```
/// use basis_core::{Bernstein, LeastSquares, ParametricCurve, SplineSpace, points};
///
/// let space = SplineSpace::clamped(&[0.0, 1.0, 2.0], [Bernstein::new(3)?], &[2])?;
/// let noisy = points([[0.0], [1.0], [0.0]]);
/// let curve = LeastSquares::near(&[0.0, 1.0, 2.0], &noisy).weights(&[1.0, 2.0, 1.0]).smoothing(1e9).build(space)?;
/// assert!((curve.eval(0.3).x - 0.5).abs() < 1e-9); // so much smoothing leaves a straight line
/// # Ok::<(), basis_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct LeastSquares<'a, const D: usize> {
    ts: &'a [f64],
    points: &'a [Point<f64, D>],
    weights: Option<&'a [f64]>,
    smoothing: f64,
}

impl<'a, const D: usize> LeastSquares<'a, D> {
    /// A curve that is to be near `points[i]` at `ts[i]`, with equal weights and no smoothing.
    pub fn near(ts: &'a [f64], points: &'a [Point<f64, D>]) -> Self {
        Self { ts, points, weights: None, smoothing: 0.0 }
    }

    /// How much each point's squared distance counts, such as 1 over its variance.
    pub fn weights(self, weights: &'a [f64]) -> Self {
        Self { weights: Some(weights), ..self }
    }

    /// How much bending counts. With any, there may be more control points than points.
    pub fn smoothing(self, smoothing: f64) -> Self {
        Self { smoothing, ..self }
    }

    /// The best curve on this space.
    ///
    /// # Errors
    /// [`Error::Underdetermined`] if a run of spans has too few points for its B-splines; [`Error::Unsupported`] for a
    /// negative weight or smoothing; [`Error::WrongCount`], [`Error::NotFinite`] or [`Error::OutsideDomain`] for unfit lists.
    pub fn build<B>(self, space: SplineSpace<B>) -> Result<BSpline<B, D>, Error> {
        let weights = self.weights.unwrap_or_default();
        Error::check_count("weights", self.weights.map_or(0, |_| self.points.len()), weights.len())?;
        Error::check_finite("weight", weights)?;
        if !(0.0..f64::INFINITY).contains(&self.smoothing) || weights.iter().any(|&weight| weight < 0.0) {
            return Err(Error::Unsupported {
                reason: "weights and smoothing must be finite, and not negative",
            });
        } else if self.smoothing > 0.0 && space.smoothness().iter().any(|&smoothness| smoothness < 1) {
            return Err(Error::Unsupported {
                reason: "smoothing needs a curve whose first derivative is continuous",
            });
        }
        let mut conditions =
            Conditions::near(space.chain(), space.dimension(), self.ts, self.points, weights)?;
        for (span, nodes) in space.nodes().enumerate().take_while(|_| self.smoothing > 0.0) {
            nodes
                .into_iter()
                .for_each(|[local, weight]| conditions.flatten(span, local, self.smoothing * weight));
        }
        let controls = conditions.solve()?;
        BSpline::new(space, &controls)
    }
}
