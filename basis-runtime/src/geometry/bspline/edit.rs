//! Reversing and moving a curve, and raising its degree.

use alloc::vec::Vec;

use nalgebra::Point;

use super::bases::Bases;
use super::layout::Layout;
use super::transfer::Net;
use super::{BSpline, SplineSpace};
use crate::basis::{Error, Functions};
use crate::geometry::represent::sample_places;

/// Whether the last function is the mirror image of the first, and so on.
fn is_symmetric(basis: &Functions) -> bool {
    /// Rounding `t` moves a steep function by more than its own error.
    const ROUNDING: f64 = 1e-12;
    let ([start, end], count) = (basis.domain(), basis.count());
    sample_places(basis, 0).into_iter().all(|t| {
        let [here, there] = [t, start + (end - t)].map(|t| basis.padded(0, t));
        (0..count)
            .all(|index| (here[index] - there[count - 1 - index]).abs() <= ROUNDING * basis.facts.widening)
    })
}

impl<B: AsRef<Functions> + Clone, const D: usize> BSpline<B, D> {
    /// The same curve from its end to its start, on the same domain.
    ///
    /// # Errors
    /// [`Error::Unsupported`] unless each span's basis is its own mirror image.
    pub fn reversed(&self) -> Result<Self, Error> {
        let old = self.space();
        if !old.bases.distinct.iter().all(|basis| is_symmetric(basis.as_ref())) {
            return Err(Error::Unsupported { reason: "reversing a curve needs symmetric bases" });
        }
        let ([start, end], mut layout, mut bases) = (old.domain(), old.layout.clone(), old.bases.clone());
        let mirrored = |&t: &f64| if t == start { end } else { start + (end - t) };
        layout.breaks = old.layout.breaks.iter().rev().map(mirrored).collect();
        // Close breaks near zero may have no different images far from it.
        let last = layout.inside().start + old.span_count();
        (1..last).rev().for_each(|index| {
            layout.breaks[index] = layout.breaks[index].min(layout.breaks[index + 1].next_down())
        });
        layout.smoothness.reverse();
        layout.margins.reverse();
        layout.idle.reverse();
        bases.choices.reverse();
        let space = SplineSpace::assemble(layout, bases)?;

        // In a periodic space, the B-splines of the last span wrap around to the first indices.
        let count = old.dimension();
        let final_index = if old.is_periodic() { old.chain().extended_count() } else { count } - 1;
        let sources = || (0..count).map(|index| (final_index - index) % count);
        let points: Vec<_> = sources().map(|index| self.controls()[index]).collect();
        let weights: Option<Vec<f64>> =
            self.weights().map(|weights| sources().map(|index| weights[index]).collect());
        Self::assemble(space, &points, weights.as_deref())
    }

    /// The image of the curve under an affine map, which may change its dimension. The map is applied to the control points.
    ///
    /// # Errors
    /// [`Error::Unsupported`] for a map that moves the origin, if the B-splines do not sum to 1; [`Error::NotFinite`].
    pub fn transformed<const E: usize>(
        &self,
        map: impl Fn(Point<f64, D>) -> Point<f64, E>,
    ) -> Result<BSpline<B, E>, Error> {
        if self.weights().is_none()
            && self.space().chain().total(0).is_none()
            && map(Point::origin()) != Point::origin()
        {
            return Err(Error::Unsupported { reason: "moving a curve needs bases that sum to 1" });
        }
        let points: Vec<_> = self.controls().iter().copied().map(map).collect();
        BSpline::assemble(self.space().clone(), &points, self.weights())
    }

    /// The same curve, with the same breaks and smoothness, on the larger spaces that `family` makes from each span's ends.
    /// An unclamped space becomes clamped.
    ///
    /// ```
    /// use basis_core::{Bernstein, Interpolation, ParametricCurve, points};
    ///
    /// let cubic = Interpolation::through(&points([[0.0, 0.0], [1.0, 2.0], [3.0, 1.0]])).build(|_, _| Bernstein::new(3))?;
    /// let quintic = cubic.raise_degree(|_, _| Bernstein::new(5))?;
    /// assert!((quintic.eval(0.7) - cubic.eval(0.7)).norm() < 1e-14);
    /// # Ok::<(), basis_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Span`] if `family` fails, or if its bases cannot draw the curve.
    pub fn raise_degree<C: AsRef<Functions>>(
        &self,
        family: impl FnMut(f64, f64) -> Result<C, Error>,
    ) -> Result<BSpline<C, D>, Error> {
        let old = self.space();
        let layout = Layout::new(old.breaks().to_vec(), old.smoothness(), old.is_periodic())?;
        let space = SplineSpace::assemble(layout, Bases::of_family(old.breaks(), family)?)?;
        let net = Net::column(self.controls(), self.weights()).transfer(old.chain(), &space, |_, _| false)?;
        BSpline::assemble(space, &net.points, net.weights.as_deref())
    }
}
