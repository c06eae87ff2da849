//! Sums of products of series, and quotients.

use super::accumulator::Accumulator;
use super::series::{Coefficient, Series};
use super::{Model, SLIVER_BITS, sliver_power};
use crate::number::pair::{self, abs};
use crate::number::tuning::model_arithmetic::{DIVERGENCE, MISS};
use crate::number::{Ball, Number, Precise, SLACK, power_of_two};

/// An operation need not be more exact than this fraction of the error that its operands bring.
const INHERITED_FRACTION: f64 = 1.0 / 32.0;

/// The errors that operands bring to an operation: each a size, and the power of the degenerate variable that it has.
struct Errors(Vec<(f64, i32)>);

impl Errors {
    /// Bounds their sum by size·x^depth, where x is the degenerate variable, and returns the size and the depth.
    ///
    /// A greater depth lets more powers cancel later, but each power that an error is raised by multiplies its size by
    /// 2^[`SLIVER_BITS`]. So the depth is the greatest, up to `most`, that raises no error beyond `affordable`.
    fn gather(&self, affordable: f64, most: i32) -> (f64, i32) {
        let mut depth = most;
        for &(size, power) in self.0.iter().filter(|(size, power)| *size > 0.0 && *power < most) {
            let spare = libm::log2(affordable / size) / f64::from(SLIVER_BITS);
            depth = depth.min(power + spare.clamp(0.0, f64::from(most)) as i32);
        }
        let mut sum = 0.0;
        for &(size, power) in &self.0[..] {
            sum += if power < depth && size > 0.0 { size * sliver_power(power - depth) } else { size };
        }
        (sum * SLACK, depth)
    }
}

impl Model {
    /// Σ a·b, at this model's accuracy.
    pub(super) fn sum_of_products(&self, products: &[(&Series, &Series)]) -> Self {
        let space = &*self.space;
        let mut shift = i32::MAX;
        for (a, b) in products {
            shift = if a.shift + b.shift < shift { a.shift + b.shift } else { shift };
        }
        let highest = space.degenerate.map_or(0, |variable| space.degrees[variable] as i32);
        let mut scale = 0.0;
        let mut rows = 0;
        let mut errors = Errors(Vec::with_capacity(2 * products.len()));
        for (a, b) in products {
            let offset = a.shift + b.shift - shift;
            errors.0.push(((a.norm + a.error) * b.error, offset + b.depth));
            errors.0.push((b.norm * a.error, offset + a.depth));
            if offset > highest {
                errors.0.push((a.norm * b.norm, offset));
            }
            scale += a.norm * b.norm;
            rows += if a.terms.len() < b.terms.len() { a.terms.len() } else { b.terms.len() };
        }
        let aim = scale * power_of_two(-(self.bits as i32));
        let (inherited, depth) = errors.gather(aim, space.depth);
        if !(scale + inherited).is_finite() || space.work.left() == 0 {
            return self.unknown();
        }
        let allowed = aim.max(INHERITED_FRACTION * inherited);
        let mut sum = Accumulator::new(space, self.ball_bits(), depth, allowed, rows + 4);
        for (a, b) in products {
            let offset = a.shift + b.shift - shift;
            if offset <= highest {
                sum.add_product(a, b, offset as usize * space.layer());
            }
        }
        let (terms, lost) = sum.finish(scale);
        self.with_series(Series::leading(space, terms, (inherited + lost) * SLACK, shift, depth))
    }

    /// The terms of a polynomial q for which q·divisor is near `dividend`, and a bound on the difference.
    ///
    /// Each term is chosen to cancel the lowest that is left. Whatever it fails to cancel goes into the bound.
    fn long_division(
        &self,
        dividend: &Series,
        divisor: &Series,
        depth: i32,
        allowed: f64,
    ) -> Option<(Vec<Coefficient>, f64)> {
        let (space, bits) = (&*self.space, self.ball_bits());
        let first = divisor.constant_term()?;
        let others = divisor.terms.iter().filter(|term| term.key > 0);
        let others = Series::new(others.map(Coefficient::neg).collect(), 0.0, 0, 0);
        let rows = dividend.terms.len() + 4 * divisor.terms.len() + 16;
        let mut left = Accumulator::new(space, bits, depth, allowed, rows);
        left.add_row(&Coefficient::from_pair(0, [1.0, 0.0]), dividend, 0);
        let (mut quotient, mut from) = (Vec::new(), 0);
        while let Some(key) = left.next_key(from) {
            let lowest = left.take(key);
            from = key + 1;
            if !left.matters(&lowest) || lowest.size > DIVERGENCE * dividend.norm {
                left.discard(&lowest, dividend.norm);
                continue;
            }
            let term = if lowest.has_ball() {
                let exact = lowest.ball(bits).div(first.ball(bits));
                let power = (key / space.layer()) as i32;
                left.error += exact.radius() * first.size * sliver_power(power - depth);
                Coefficient::from_ball(key, &exact)
            } else {
                let value = pair::quotient(lowest.value, first.value);
                let missed = pair::add_product(lowest.value, [-value[0], -value[1]], first.value);
                left.error += abs(missed[0]) * SLACK + 2.0 * pair::ROUNDING * lowest.size;
                Coefficient::from_pair(key, value)
            };
            if term.size.is_finite() {
                left.add_row(&term, &others, 0);
                quotient.push(term);
            } else {
                left.error = f64::INFINITY;
            }
        }
        Some((quotient, left.finish(dividend.norm).1))
    }

    pub(super) fn quotient(&self, dividend: &Series, divisor: &Series) -> Self {
        let space = &*self.space;
        let clearance = self.clearance_of(divisor);
        let Some(first) = divisor.constant_term().filter(|_| clearance > 0.0 && space.work.left() > 0) else {
            return self.unknown();
        };
        let errors =
            |norm: f64| Errors(vec![(dividend.error, dividend.depth), (norm * divisor.error, divisor.depth)]);
        let aim = dividend.norm * power_of_two(-(self.bits as i32));
        let (inherited, depth) = errors(dividend.norm / first.size).gather(aim, space.depth);
        let allowed = aim.max(INHERITED_FRACTION * inherited);
        let Some((terms, missed)) = self.long_division(dividend, divisor, depth, allowed) else {
            return self.unknown();
        };
        // The exact quotient less q is (dividend − q·divisor) over the divisor.
        let norm = terms.iter().map(|term| term.size).sum::<f64>() * SLACK;
        let (inherited, _) = errors(norm).gather(f64::INFINITY, depth);
        let error = (inherited + missed) / clearance * SLACK;
        self.with_series(Series::leading(space, terms, error, dividend.shift - divisor.shift, depth))
    }

    /// A lower bound on the size of a series without its leading power. It is zero if none can be found.
    pub(super) fn clearance_of(&self, series: &Series) -> f64 {
        *series.clearance.get_or_init(|| {
            let range = series.range();
            let plain = range.low.max(-range.high);
            let middle = abs(f64::midpoint(range.low, range.high));
            // The bound from the inverse costs a division, so it is sought only if the plain one is poor.
            let best =
                if plain > middle / 2.0 { plain } else { plain.max(self.clearance_by_inverse(series)) };
            if best <= 0.0 && series.norm > series.error {
                series.blame(&self.space, &mut self.space.unsettled.borrow_mut());
            }
            best.max(0.0)
        })
    }

    /// If r·series is within d < 1 of 1, the series is at least (1 − d)/|r|. This serves for e⁵ˣ, whose
    /// first term does not outweigh the others.
    fn clearance_by_inverse(&self, series: &Series) -> f64 {
        /// Beyond e⁸ˣ, a model would soon run out of terms anyway.
        const MOST_GROWTH: f64 = 3000.0;
        // The members of a group are not really powers of one variable, so they have no common inverse.
        let has_members =
            |shared: usize| series.terms.iter().any(|term| self.space.exponent(term.key, shared) > 0);
        let is_hopeless =
            |first: &Coefficient| series.norm > MOST_GROWTH * first.size || series.error > first.size;
        if self.space.shared.get().is_some_and(has_members) || series.constant_term().is_none_or(is_hopeless)
        {
            return 0.0;
        }
        // This division is only a trial. What it cuts short is forgotten, or the box would be halved for it.
        let truncated = self.space.truncated();
        let inverse = self.long_division(&Series::constant(&Ball::new(1.0, 53)), series, 0, MISS);
        self.space.truncated.replace(truncated);
        // A division that overflows at once misses by more, and has no terms to take the size of.
        inverse.filter(|&(_, missed)| missed < 1.0).map_or(0.0, |(terms, missed)| {
            let norm = terms.iter().map(|term| term.size).sum::<f64>() * SLACK;
            ((1.0 - missed) / norm / SLACK - series.error * SLACK).max(0.0)
        })
    }
}
