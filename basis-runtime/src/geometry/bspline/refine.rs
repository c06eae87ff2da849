//! Knot insertion and splitting.

use alloc::vec::Vec;

use super::bases::{Bases, member};
use super::layout::{Layout, check_breaks, span_error};
use super::transfer::Net;
use super::{BSpline, SplineSpace};
use crate::basis::{Error, Functions, SpanFault};

impl<B: AsRef<Functions> + Clone> SplineSpace<B> {
    /// The smoothness at a break of the domain, counted from its start.
    fn smoothness_at(&self, index: usize) -> i32 {
        self.layout.smoothness[self.layout.margins[0] + index]
    }

    /// This space's bases where a span between `breaks` is one of its own, and otherwise those of `family`.
    fn bases_between(
        &self,
        breaks: &[f64],
        mut family: impl FnMut(f64, f64) -> Result<B, Error>,
    ) -> Result<Bases<B>, Error> {
        check_breaks(breaks)?;
        let mut bases = Bases::empty();
        for (span, ends) in breaks.windows(2).enumerate() {
            let parent = self.chain().locate(ends[0]).0;
            let is_own = self.chain().span(parent) == ends;
            bases.push(if is_own { self.basis(parent).clone() } else { member(breaks, span, &mut family)? });
        }
        Ok(bases)
    }

    pub(super) fn with_knots(
        &self,
        knots: &[f64],
        family: impl FnMut(f64, f64) -> Result<B, Error>,
    ) -> Result<Self, Error> {
        let [start, end] = self.domain();
        knots.iter().try_for_each(|&t| Error::check_inside(t, [start, end]))?;
        // The two ends of a periodic space are one break.
        let knots = knots.iter().map(|&t| if self.is_periodic() && t == start { end } else { t });
        let mut all: Vec<f64> = self.breaks().iter().copied().chain(knots).collect();
        all.sort_by(f64::total_cmp);
        let runs: Vec<&[f64]> = all.chunk_by(|a, b| a == b).collect();
        let breaks: Vec<f64> = runs.iter().map(|run| run[0]).collect();
        let bases = self.bases_between(&breaks, family)?;
        let mut smoothness = Vec::new();
        for (index, run) in runs.iter().enumerate() {
            let span = index.min(breaks.len() - 2);
            let count = bases.get(span).as_ref().count();
            let is_clamped = !self.is_periodic() && [start, end].contains(&run[0]);
            // Each entry of the run lowers the smoothness by one. An old break is in its own run, so it starts one higher.
            // A new break starts at the degree. Adding 0.0 turns −0 into 0, which `total_cmp` would tell apart.
            let unlowered = match self.breaks().binary_search_by(|t| (t + 0.0).total_cmp(&(run[0] + 0.0))) {
                _ if is_clamped => 0,
                Ok(old) => self.smoothness_at(old) + 1,
                Err(_) => count as i32 - 1,
            };
            smoothness.push(unlowered - run.len() as i32);
            if smoothness[index] < -1 {
                return Err(span_error(&breaks, span, SpanFault::Multiplicity { most: count }));
            }
        }
        let joins = &smoothness[1..breaks.len() - usize::from(!self.is_periodic())];
        Self::assemble(Layout::new(breaks, joins, self.is_periodic())?, bases)
    }

    /// The inner break that `t` differs from only by rounding, or else `t`. A cut beside a break would leave a sliver, whose
    /// control points are too close to have a direction.
    fn snapped(&self, t: f64) -> f64 {
        /// Of the domain's length, which allows for knots that were written with 12 digits.
        const NEAR: f64 = 2e-12;
        /// Of the span that is cut. It keeps a cut through a very short span where it is.
        const SLIVER: f64 = 1e-3;
        let ([start, end], span) = (self.domain(), self.chain().span(self.chain().locate(t).0));
        let reach =
            (NEAR * (end - start)).max(4.0 * f64::EPSILON * t.abs()).min(SLIVER * (span[1] - span[0]));
        span.into_iter().find(|&knot| start < knot && knot < end && (knot - t).abs() <= reach).unwrap_or(t)
    }

    /// The clamped space from `from` to `to`.
    pub(super) fn part(
        &self,
        [from, to]: [f64; 2],
        family: impl FnMut(f64, f64) -> Result<B, Error>,
    ) -> Result<Self, Error> {
        Error::check_inside(from, self.domain()).and(Error::check_inside(to, self.domain()))?;
        let snapped = [from, to].map(|t| self.snapped(t));
        let [from, to] = if snapped[0] < snapped[1] { snapped } else { [from, to] };
        let inner = self.breaks().iter().enumerate().filter(|&(_, &t)| from < t && t < to);
        let joins: Vec<i32> = inner.clone().map(|(index, _)| self.smoothness_at(index)).collect();
        let breaks: Vec<f64> = [from].into_iter().chain(inner.map(|(_, &t)| t)).chain([to]).collect();
        let bases = self.bases_between(&breaks, family)?;
        Self::assemble(Layout::new(breaks, &joins, false)?, bases)
    }

    /// A net on this space, moved to `new`, which [`with_knots`](Self::with_knots) or [`part`](Self::part) made from it.
    pub(super) fn carry<const D: usize>(&self, net: &Net<D>, new: &Self) -> Result<Net<D>, Error> {
        net.transfer(self.chain(), new, |span, parent| {
            let same_join = |side: usize| new.smoothness_at(span + side) == self.smoothness_at(parent + side);
            new.chain().span(span) == self.chain().span(parent) && same_join(0) && same_join(1)
        })
    }
}

impl<B: AsRef<Functions> + Clone, const D: usize> BSpline<B, D> {
    /// The same curve with further knots, and one more control point for each.
    ///
    /// A new knot cuts its span in two, and `family` makes the parts' bases from their ends. A knot that is repeated, or
    /// is at a break, lowers the smoothness there by one. An unclamped space becomes clamped. The work grows with the
    /// whole curve, so insert many knots at once.
    ///
    /// # Errors
    /// [`Error::Span`] if `family` fails, if its bases cannot draw the curve, or if a knot comes too often;
    /// [`Error::OutsideDomain`] for a knot outside the domain.
    pub fn insert_knots(
        &self,
        knots: &[f64],
        family: impl FnMut(f64, f64) -> Result<B, Error>,
    ) -> Result<Self, Error> {
        self.carried_to(self.space().with_knots(knots, family)?)
    }

    /// The part from `from` to `to`, as a clamped curve with the same parameter. `family` makes the bases of the spans
    /// that are cut. A cut that is within rounding of a break, or within 2e-12 of the domain, is made at that break.
    ///
    /// # Errors
    /// As for [`insert_knots`](Self::insert_knots), and [`Error::Span`] unless `from < to`.
    pub fn portion(
        &self,
        [from, to]: [f64; 2],
        family: impl FnMut(f64, f64) -> Result<B, Error>,
    ) -> Result<Self, Error> {
        self.carried_to(self.space().part([from, to], family)?)
    }

    /// The [portions](Self::portion) before and after `t`.
    ///
    /// # Errors
    /// As for [`portion`](Self::portion).
    pub fn split(
        &self,
        t: f64,
        mut family: impl FnMut(f64, f64) -> Result<B, Error>,
    ) -> Result<[Self; 2], Error> {
        let [start, end] = self.space().domain();
        Ok([self.portion([start, t], &mut family)?, self.portion([t, end], family)?])
    }

    fn carried_to(&self, space: SplineSpace<B>) -> Result<Self, Error> {
        let net = self.space().carry(&Net::column(self.controls(), self.weights()), &space)?;
        Self::assemble(space, &net.points, net.weights.as_deref())
    }
}
