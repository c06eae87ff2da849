use alloc::{vec, vec::Vec};

use super::proxy::{Proxy, bracketed, nodes};
use super::{CurveSegment, ParametricCurve};

/// A curve's length up to any parameter, and the parameter at any length.
///
/// It is made by [`ParametricCurve::arc_length`]. A query costs a binary search and a short quadrature.
#[derive(Debug)]
pub struct ArcLength<'c, C: ?Sized, const D: usize> {
    curve: &'c C,
    panels: Vec<Panel>,
    total: f64,
}

/// The error allowed on a panel, as a fraction of its segment's length: some fifty roundings.
const TOLERANCE: f64 = 1e-14;
/// Bounds the work on a curve whose speed is only noise.
const MOST_PANELS: usize = 20_000;

/// A stretch on which one quadrature rule is accurate.
#[derive(Debug)]
struct Panel {
    segment: usize,
    interval: [f64; 2],
    /// The length of the curve before it.
    before: f64,
}

fn speed<C: ParametricCurve<D> + ?Sized, const D: usize>(
    segment: &CurveSegment<C, D>,
    interval: [f64; 2],
) -> Proxy {
    Proxy::new(&nodes(interval).map(|local| segment.at(1, local).norm()))
}

impl<'c, C: ParametricCurve<D> + ?Sized, const D: usize> ArcLength<'c, C, D> {
    pub(super) fn new(curve: &'c C) -> Self {
        let mut panels = Vec::new();
        // A spline may have a million panels, so what rounding takes from the total is added to the next one.
        let (mut total, mut lost) = (0.0, 0.0);
        for segment in CurveSegment::all(curve) {
            let [start, end] = segment.domain();
            let rough_length = segment.size(1) * (end - start);
            for stretch in segment.stretches() {
                let mut waiting = vec![stretch];
                let most_panels = panels.len() + MOST_PANELS;
                while let Some(interval @ [low, high]) = waiting.pop() {
                    // The nodes include the ends, so a cusp's kink in the speed shows wherever it is.
                    let proxy = speed(&segment, interval);
                    let length = proxy.mean() * (high - low);
                    let is_inexact = proxy.tail() * (high - low) > TOLERANCE * rough_length.max(length);
                    let middle = f64::midpoint(low, high);
                    if is_inexact && panels.len() < most_panels && low < middle && middle < high {
                        waiting.extend([[middle, high], [low, middle]]);
                        continue;
                    }
                    panels.push(Panel { segment: segment.index, interval, before: total });
                    let step = length + lost;
                    lost = step - ((total + step) - total);
                    total += step;
                }
            }
        }
        Self { curve, panels, total }
    }

    /// The length of the whole curve.
    #[must_use]
    pub fn total(&self) -> f64 {
        self.total
    }

    fn within(&self, panel: &Panel, local: f64) -> f64 {
        let segment = CurveSegment { curve: self.curve, index: panel.segment };
        panel.before + speed(&segment, [panel.interval[0], local]).mean() * (local - panel.interval[0])
    }

    /// The length from the start to `t`.
    #[must_use]
    pub fn at(&self, t: f64) -> f64 {
        let (segment, local) = self.curve.locate(t);
        let after =
            self.panels.partition_point(|panel| (panel.segment, panel.interval[0]) <= (segment, local));
        self.within(&self.panels[after.saturating_sub(1)], local)
    }

    /// The `t` at which the length from the start is `length`, which is clamped to the total.
    #[must_use]
    pub fn parameter(&self, length: f64) -> f64 {
        let [start, end] = self.curve.domain();
        if length.is_nan() {
            return length;
        } else if length <= 0.0 || length >= self.total {
            return if length <= 0.0 { start } else { end };
        }
        let panel =
            &self.panels[self.panels.partition_point(|panel| panel.before < length).saturating_sub(1)];
        let excess = |local: f64| self.within(panel, local) - length;
        let local = if excess(panel.interval[1]) <= 0.0 {
            panel.interval[1]
        } else {
            bracketed(panel.interval, excess)
        };
        CurveSegment { curve: self.curve, index: panel.segment }.global(local)
    }
}
