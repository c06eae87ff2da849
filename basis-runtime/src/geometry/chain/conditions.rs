//! Control points from what a curve must do.

use alloc::vec::Vec;

use nalgebra::{Point, SVector};

use super::{Chain, Ends};
use crate::basis::Error;
use crate::kernel::banded::Equations;

/// A loop's last point repeats its first if they are within this value of the points' extent. A chosen allowance.
const SAME_POINT: f64 = 1e-12;

/// Conditions on a curve, from which its control points are found in least squares.
pub(crate) struct Conditions<'a, const D: usize> {
    chain: &'a Chain,
    count: usize,
    /// Points are taken relative to this, so that a small shape far away keeps its digits.
    origin: Point<f64, D>,
    equations: Equations,
}

impl<'a, const D: usize> Conditions<'a, D> {
    /// That the curve with `count` control points passes `points[i]` at `ts[i]`.
    pub(crate) fn passing(
        chain: &'a Chain,
        count: usize,
        ts: &[f64],
        points: &[Point<f64, D>],
    ) -> Result<Self, Error> {
        Self::near(chain, count, ts, points, &[])
    }

    /// The same, where each point's squared miss counts with a weight. Without `weights` all are 1.
    pub(crate) fn near(
        chain: &'a Chain,
        count: usize,
        ts: &[f64],
        points: &[Point<f64, D>],
        weights: &[f64],
    ) -> Result<Self, Error> {
        Error::check_count("values of t", points.len(), ts.len())?;
        Error::check_points(points)?;
        let origin = chain.total(0).and(points.first()).copied().unwrap_or(Point::origin());
        let mut equations = Equations::new(count, D, chain.ends == Ends::Closed);
        for (index, (&t, point)) in ts.iter().zip(points).enumerate() {
            Error::check_inside(t, chain.domain())?;
            let (segment, values) = chain.blend(0, t);
            let factor = weights.get(index).map_or(1.0, |&weight| libm::sqrt(weight));
            let terms = chain.terms(count, segment, values.map(|blend| blend * factor));
            equations.push(terms, ((point - origin) * factor).as_slice());
        }
        Ok(Self { chain, count, origin, equations })
    }

    /// The control points' values in a derivative at the start (`side` 0) or the end of a segment.
    fn terms_at(
        &self,
        segment: usize,
        side: usize,
        order: usize,
    ) -> impl Iterator<Item = (usize, f64)> + use<'a, D> {
        let local = self.chain.basis(segment).domain()[side];
        self.chain.terms(self.count, segment, self.chain.global_values(segment, order, local))
    }

    /// Adds an equation, scaled to a largest factor of 1 so that it weighs about as much as one for a point.
    pub(crate) fn require(&mut self, terms: Vec<(usize, f64)>, right: SVector<f64, D>) {
        let size = terms.iter().fold(f64::MIN_POSITIVE, |most, (_, factor)| factor.abs().max(most));
        let scaled = terms.into_iter().map(|(point, factor)| (point, factor / size));
        self.equations.push(scaled, (right / size).as_slice());
    }

    /// That a derivative has this value at the curve's start (`side` 0) or end.
    pub(crate) fn set_derivative(&mut self, side: usize, order: usize, value: SVector<f64, D>) {
        self.require(self.terms_at(side * (self.chain.segments - 1), side, order).collect(), value);
    }

    /// That a derivative does not jump at the end of `segment`.
    pub(crate) fn join(&mut self, segment: usize, order: usize) {
        let after = self.terms_at((segment + 1) % self.chain.segments, 0, order);
        let before = self.terms_at(segment, 1, order).map(|(point, factor)| (point, -factor));
        self.require(before.chain(after).collect(), SVector::zeros());
    }

    /// That the second derivative is zero at a value of a segment's own parameter, with a weight as for a point.
    pub(crate) fn flatten(&mut self, segment: usize, local: f64, weight: f64) {
        let values = self.chain.global_values(segment, 2, local).map(|blend| blend * libm::sqrt(weight));
        self.equations.push(self.chain.terms(self.count, segment, values), &[0.0; D]);
    }

    pub(crate) fn solve(&self) -> Result<Vec<Point<f64, D>>, Error> {
        let numbers = self.equations.solve().ok_or(Error::Underdetermined)?;
        let point =
            |index: usize| self.origin + SVector::<f64, D>::from_column_slice(&numbers[index * D..][..D]);
        Ok((0..self.count).map(point).collect())
    }
}

/// The points of a loop, without the last if it repeats the first to within rounding.
pub(crate) fn without_repeat<const D: usize>(points: &[Point<f64, D>]) -> &[Point<f64, D>] {
    let [first, .., last] = points else { return points };
    let extent = points.iter().map(|point| (point - first).amax()).fold(0.0, f64::max);
    let rounding = SAME_POINT * extent + 4.0 * f64::EPSILON * first.coords.amax();
    let repeats = points.len() > 2 && rounding.is_finite() && (last - first).norm() <= rounding;
    &points[..points.len() - usize::from(repeats)]
}
