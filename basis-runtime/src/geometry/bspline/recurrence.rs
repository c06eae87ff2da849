//! The B-splines of a clamped space, as combinations of each span's basis.
//!
//! The derivatives of a spline are splines one level down: with one function fewer on each span, and one order less
//! smooth. So the work starts at the deepest level, where spans need only meet in value, and climbs. A step up integrates
//! each B-spline to a ramp from 0 to 1, and takes the differences of neighbouring ramps. It adds only positive numbers,
//! and subtracts only numbers below 1, so the spans' lengths cost no digits.
//!
//! A step needs the level above to hold the constants. Where a space runs out of such levels before its joins are as smooth
//! as asked, the rest is done at its last level by matching derivatives (Hiemstra et al. 2020), which can lose digits.

use alloc::{vec, vec::Vec};

use nalgebra::SVector;

use super::derived::Derived;
use crate::basis::functions::MOST_FUNCTIONS;
use crate::geometry::chain::Extraction;

/// A span, and its join to the one before it.
#[derive(Clone, Copy)]
pub(super) struct Span<'a> {
    pub derived: &'a Derived,
    pub length: f64,
    /// −1 for the first.
    pub smoothness: i32,
}

/// An entry of an [`Extraction`].
type Entry<const PARTS: usize> = SVector<f64, PARTS>;

/// The B-splines at one level.
struct Level<'a, const PARTS: usize> {
    spans: &'a [Span<'a>],
    level: usize,
    /// For each span, how many of its B-splines it has in common with the span before it; and then 0.
    shared: Vec<usize>,
    stride: usize,
    coefficients: Vec<Entry<PARTS>>,
}

/// The level at which the join at the start of a span is made; `None` for a jump.
pub(super) fn join_level(spans: &[Span], span: usize) -> Option<usize> {
    let smoothness = usize::try_from(spans.get(span)?.smoothness).ok()?;
    Some(smoothness.min(spans[span - 1].derived.depth).min(spans[span].derived.depth))
}

/// The B-splines; and for each span and each of its B-splines but the last, the step to the next Greville abscissa.
pub(super) fn extract(spans: &[Span]) -> (Extraction, Vec<f64>) {
    // There is a part for each order up to the degree. A few fixed sizes keep cubics small and quick.
    match spans.iter().map(|span| span.derived.count).fold(0, usize::max) {
        ..=4 => extract_in::<4>(spans),
        5..=8 => extract_in::<8>(spans),
        _ => extract_in::<MOST_FUNCTIONS>(spans),
    }
}

fn extract_in<const PARTS: usize>(spans: &[Span]) -> (Extraction, Vec<f64>) {
    let deepest = (0..spans.len()).filter_map(|span| join_level(spans, span)).fold(1, usize::max);
    let mut level = Level::<PARTS>::apart(spans, deepest);
    let mut steps = Vec::new();
    level.match_joins();
    while level.level > 0 {
        let areas = level.areas();
        level = level.integrate(&areas);
        level.match_joins();
        steps = areas.iter().map(|area| area.total()).collect();
    }
    let mut firsts = vec![0];
    for span in 1..spans.len() {
        firsts.push(firsts[span - 1] + level.size(span - 1) - level.shared[span]);
    }
    let numbers = bytemuck::cast_slice(&level.coefficients).to_vec();
    (Extraction { firsts, stride: level.stride, parts: PARTS, numbers }, steps)
}

/// A B-spline's area before a span, on it, and after it.
#[derive(Clone, Copy, Default)]
struct Area {
    before: f64,
    own: f64,
    after: f64,
}

impl Area {
    fn total(&self) -> f64 {
        self.before + self.own + self.after
    }
}

/// One coefficient of a ramp.
#[derive(Clone, Copy)]
struct Ramp<const PARTS: usize> {
    own: Entry<PARTS>,
    /// The coefficient of 1 − ramp.
    rest: f64,
}

impl<const PARTS: usize> Ramp<PARTS> {
    fn constant(value: f64, rest: f64) -> Self {
        Self { own: Entry::from_fn(|part, _| if part == 0 { value } else { 0.0 }), rest }
    }
}

impl<'a, const PARTS: usize> Level<'a, PARTS> {
    /// Each span's functions on their own.
    fn apart(spans: &'a [Span<'a>], level: usize) -> Self {
        let stride = spans.iter().map(|span| span.derived.count.saturating_sub(level)).fold(1, usize::max);
        let coefficients = vec![Entry::zeros(); spans.len() * stride * stride];
        let mut apart = Self { spans, level, shared: vec![0; spans.len() + 1], stride, coefficients };
        for span in 0..spans.len() {
            (0..apart.size(span)).for_each(|row| apart.row_mut(span, row)[row] = Entry::repeat(1.0));
        }
        apart
    }

    /// The number of functions on a span, which is also the number of B-splines there.
    fn size(&self, span: usize) -> usize {
        let derived = self.spans[span].derived;
        if self.level <= derived.depth { derived.count - self.level } else { 0 }
    }

    fn row(&self, span: usize, row: usize) -> &[Entry<PARTS>] {
        &self.coefficients[(span * self.stride + row) * self.stride..][..self.size(span)]
    }

    fn row_mut(&mut self, span: usize, row: usize) -> &mut [Entry<PARTS>] {
        &mut self.coefficients[(span * self.stride + row) * self.stride..][..self.stride]
    }

    /// The areas of the terms of one B-spline on one span.
    fn terms(&self, span: usize, row: usize) -> impl DoubleEndedIterator<Item = (usize, Entry<PARTS>)> {
        let Span { derived, length, .. } = self.spans[span];
        let terms = self.row(span, row).iter().enumerate();
        terms.map(move |(function, coefficient)| {
            (function, coefficient * (derived.area(self.level, function) * length))
        })
    }

    /// For each span, `stride` entries: one for each of its B-splines.
    fn areas(&self) -> Vec<Area> {
        let mut areas = vec![Area::default(); self.spans.len() * self.stride];
        let here = |span: usize, row: usize| span * self.stride + row;
        let previous =
            |span: usize, row: usize| here(span - 1, self.size(span - 1) - self.shared[span] + row);
        for span in 0..self.spans.len() {
            for row in 0..self.size(span) {
                areas[here(span, row)].own = self.terms(span, row).map(|(_, term)| term[0]).sum();
            }
            for row in 0..self.shared[span] {
                areas[here(span, row)].before =
                    areas[previous(span, row)].before + areas[previous(span, row)].own;
            }
        }
        for span in (0..self.spans.len()).rev() {
            for row in 0..self.shared[span] {
                areas[previous(span, row)].after = areas[here(span, row)].after + areas[here(span, row)].own;
            }
        }
        areas
    }

    /// Writes the integral of one B-spline on one span, scaled to rise by 1 in all.
    fn ramp(&self, span: usize, row: usize, area: Area, ramp: &mut [Ramp<PARTS>]) {
        ramp[0] = Ramp::constant(area.before, 0.0);
        for (function, term) in self.terms(span, row) {
            // Integrating moves each part up by one order.
            ramp[function + 1].own =
                ramp[function].own + Entry::from_fn(|part, _| term[part.saturating_sub(1)]);
        }
        ramp[ramp.len() - 1].rest = area.after;
        for (function, term) in self.terms(span, row).rev() {
            ramp[function].rest = ramp[function + 1].rest + term[0];
        }
        for Ramp { own, rest } in ramp {
            // The whole area is added up anew for each coefficient. Dividing by that makes 0 and 1 come out exactly.
            let whole = own[0] + *rest;
            (*own, *rest) = (*own / whole, *rest / whole);
        }
    }

    /// The level above, with the joins that were made at this level or deeper.
    fn integrate(&self, areas: &[Area]) -> Self {
        let mut above = Self::apart(self.spans, self.level - 1);
        let is_joined = |span: usize| join_level(self.spans, span) >= Some(self.level);
        for span in (0..self.spans.len()).filter(|&span| is_joined(span) || is_joined(span + 1)) {
            if is_joined(span) {
                above.shared[span] = self.shared[span] + 1;
            }
            let size = above.size(span);
            let mut ramps = [[Ramp::constant(1.0, 0.0); PARTS]; 2];
            let [earlier, later] = &mut ramps;
            let (mut earlier, mut later) = (&mut earlier[..size], &mut later[..size]);
            for row in 0..size {
                if row + 1 < size {
                    self.ramp(span, row, areas[span * self.stride + row], later);
                } else {
                    later.fill(Ramp::constant(0.0, 1.0));
                }
                for ((coefficient, high), low) in
                    above.row_mut(span, row).iter_mut().zip(&*earlier).zip(&*later)
                {
                    *coefficient = high.own - low.own;
                    // Two numbers near 1 lose digits when subtracted. Their distances from 1 give the same difference.
                    if high.own[0] > low.rest {
                        coefficient[0] = low.rest - high.rest;
                    }
                }
                core::mem::swap(&mut earlier, &mut later);
            }
        }
        above
    }

    /// Makes the joins that belong to this level.
    fn match_joins(&mut self) {
        for span in 1..self.spans.len() {
            if join_level(self.spans, span) == Some(self.level) {
                (0..=self.spans[span].smoothness as usize - self.level)
                    .for_each(|order| self.match_order(span, order));
            }
        }
    }

    /// One B-spline's derivative at a span's start (`side` 0) or end, taken inwards.
    fn derivative(&self, span: usize, row: usize, side: usize, order: usize, jet: &[f64]) -> f64 {
        let coefficients = self.row(span, row);
        let from_end = |function: usize| if side == 0 { function } else { coefficients.len() - 1 - function };
        (0..=order)
            .map(|function| coefficients[from_end(function)][order.min(PARTS - 1)] * jet[function])
            .sum()
    }

    /// Makes the derivative of `order` continuous at the start of `span`, as all lower ones are.
    ///
    /// It jumps in `order + 2` B-splines. Each but the last takes in the multiple of the next that cancels its jump.
    fn match_order(&mut self, span: usize, order: usize) {
        let (left, right) = (self.spans[span - 1], self.spans[span]);
        let ending = left.derived.jet(1, self.level, order);
        let starting = right.derived.jet(0, self.level, order);
        let first_row = self.size(span - 1) - order - 1;
        let rescale = libm::pow(-left.length / right.length, order as f64);
        let mut jumps = [0.0; MOST_FUNCTIONS + 1];
        for index in 0..=order {
            jumps[index] -= self.derivative(span - 1, first_row + index, 1, order, &ending);
            jumps[index + 1] += rescale * self.derivative(span, index, 0, order, &starting);
        }
        let multiples: [f64; MOST_FUNCTIONS] = core::array::from_fn(|index| -jumps[index] / jumps[index + 1]);
        self.merge_leftwards(span - 1, first_row, &multiples[..=order]);
        self.merge_rightwards(span, &multiples[..=order]);
        self.shared[span] = order + 1;
    }

    /// row = `scale`·row + `factor`·`other`.
    fn blend_rows(&mut self, span: usize, row: usize, scale: f64, other: usize, factor: f64) {
        for function in 0..self.size(span) {
            let added = self.row(span, other)[function] * factor;
            let own = &mut self.row_mut(span, row)[function];
            *own = *own * scale + added;
        }
    }

    /// From `span` back, where the first of the B-splines that are merged is in `first_row`.
    fn merge_leftwards(&mut self, mut span: usize, mut first_row: usize, multiples: &[f64]) {
        while first_row + 1 < self.size(span) {
            for (row, &multiple) in (first_row..self.size(span) - 1).zip(multiples) {
                self.blend_rows(span, row, 1.0, row + 1, multiple);
            }
            if first_row >= self.shared[span] {
                break;
            }
            first_row += self.size(span - 1) - self.shared[span];
            span -= 1;
        }
    }

    /// From `span` on, where the second of the B-splines that are merged is in the first row.
    fn merge_rightwards(&mut self, mut span: usize, mut multiples: &[f64]) {
        while !multiples.is_empty() {
            for (row, &multiple) in multiples.iter().enumerate().rev() {
                self.blend_rows(span, row, multiple, row.saturating_sub(1), f64::from(row > 0));
            }
            multiples = multiples.get(self.size(span) - self.shared[span + 1]..).unwrap_or_default();
            span += 1;
        }
    }
}
