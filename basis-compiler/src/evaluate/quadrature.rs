//! Integrals whose integrand depends on the variable: the series of ∫₀¹ G(x, s) ds in x.
//!
//! Each panel uses Gauss's rule with m/2 nodes. Its error on [−1, 1] is at most π·2⁻ᵐ times the
//! largest Taylor coefficient of order m of what is integrated, here a mixed coefficient G_{k,m}. One
//! wide series along every direction of a square bounds the terms of total order k + m together, and
//! no coefficient of a polynomial of degree n is over (1 + √2)ⁿ times its bound on [−1, 1].

use super::tuning::quadrature::{
    BITS_PER_ORDER, LARGEST_SIZE, MOST_PANEL_BITS, MOST_RULE_ORDER, PANELS, SINGULAR_HALF, SPOILED_BITS,
};
use super::{Evaluator, Input, Series};
use crate::graph::Id;
use crate::number::{Ball, Interval, Number, Precise};

const MOST_PANELS: usize = 512;
/// How many results are kept.
const REMEMBERED: usize = 64;

/// Bounds from above on the π and the 1 + √2 of the error bound, and on (1 + √2)/2, which takes in its 2⁻ᵐ.
const ABOVE_PI: f64 = 4.0;
const GROWTH: f64 = 2.42;
const HALF_GROWTH: f64 = 1.21;

/// A recent result. Every stage comes back to the ends of the domain and to the same few sample points.
pub(super) struct Quadrature {
    id: Id,
    bits: u32,
    /// The variable, its scale, and the parameters.
    arguments: Vec<Ball>,
    series: Series<Ball>,
}

impl<C: Precise> Evaluator<'_, C> {
    pub(super) fn integral<T: Number<Precise = C>>(
        &self,
        id: Id,
        variable: Id,
        x: &T,
        scale: &T,
        order: usize,
    ) -> Series<T> {
        let graph = self.machine.graph;
        let integrand = Integrand {
            evaluator: self,
            body: graph.links[&id],
            outer: graph[id].free.first().copied(),
            inner: variable,
        };
        if T::WIDE {
            return integrand.enclose(x, scale, order).unwrap_or_else(|| vec![x.unknown(); order + 1]);
        }
        if x.varying().is_some() || self.parameters.iter().any(|value| value.varying().is_some()) {
            return integrand.integrate(x, scale, order).unwrap_or_else(|| vec![x.unknown(); order + 1]);
        }
        let arguments: Vec<Ball> = [x.to_ball(), scale.to_ball()]
            .into_iter()
            .chain(self.parameters.iter().map(C::to_ball))
            .collect();
        let is_same = |old: &&Quadrature| {
            (old.id, old.bits, old.series.len()) == (id, self.bits, order + 1)
                && old.arguments.iter().zip(&arguments).all(|(a, b)| a.same_as(b))
        };
        if let Some(old) = self.machine.quadratures.borrow().iter().find(is_same) {
            return old.series.iter().map(|term| x.holding(term)).collect();
        }
        let Some(series) = integrand.integrate(x, scale, order) else { return vec![x.unknown(); order + 1] };
        let mut recent = self.machine.quadratures.borrow_mut();
        recent.truncate(REMEMBERED - 1);
        recent.insert(
            0,
            Quadrature { id, bits: self.bits, arguments, series: series.iter().map(T::to_ball).collect() },
        );
        series
    }
}

struct Integrand<'e, C> {
    evaluator: &'e Evaluator<'e, C>,
    body: Id,
    outer: Option<Id>,
    inner: Id,
}

impl<C: Precise> Integrand<'_, C> {
    /// The series along a line, given as (value, slope) for x and for s. Without a slope, s is held.
    fn along<T: Number<Precise = C>>(&self, x: (&T, T), s: (T, Option<T>), order: usize) -> Series<T> {
        let mut inputs = vec![Input { node: self.inner, value: s.0, slope: s.1 }];
        inputs.extend(self.outer.map(|node| Input { node, value: x.0.clone(), slope: Some(x.1) }));
        self.evaluator.series(&[self.body], &inputs, order).swap_remove(0)
    }

    /// A rough enclosure, from the integrand's range on each of a few equal panels.
    fn enclose<T: Number<Precise = C>>(&self, x: &T, scale: &T, order: usize) -> Option<Series<T>> {
        PANELS.into_iter().find_map(|count| {
            let mut sums = vec![x.like(0.0); order + 1];
            for index in 0..count {
                let panel =
                    x.like(index as f64 / count as f64).hull(&x.like((index + 1) as f64 / count as f64));
                let series = self.along((x, scale.clone()), (panel, None), order);
                sums.iter_mut().zip(series).for_each(|(sum, term)| *sum = sum.add(&term.over(count)));
            }
            sums[0].is_known().then_some(sums)
        })
    }

    fn integrate<T: Number<Precise = C>>(&self, x: &T, scale: &T, order: usize) -> Option<Series<T>> {
        let evaluator = self.evaluator;
        let bits = evaluator.bits;
        let rule_order =
            (bits as usize / BITS_PER_ORDER + order / 2).min(MOST_RULE_ORDER).next_multiple_of(8);
        let rule = evaluator.machine.rule(rule_order / 2, evaluator.one.ball_bits())?;
        let tolerance = libm::scalbn(1.0, SPOILED_BITS - bits.min(MOST_PANEL_BITS) as i32);
        let mut sums = vec![x.like(0.0); order + 1];
        let mut panels = vec![(0.5, 0.5)];
        let mut used = 0;
        while let Some((centre, half)) = panels.pop() {
            used += 1;
            if used > MOST_PANELS {
                evaluator.machine.work.spend(usize::MAX);
            }
            evaluator.machine.work.check().ok()?;
            // The square shrinks with the panel in x as well as in s. Otherwise the terms in x alone would keep
            // their size, and halving the panel would never lower the bound.
            let shrink = if order == 0 { 0.0 } else { half / 2.0 };
            let either_way = |size: f64| evaluator.wide(Interval::new(-size, size));
            let wide_x = C::Wide::from_precise(&x.to_precise(&evaluator.one));
            let x_slope = either_way(scale.magnitude()).times(shrink);
            let wide_s = evaluator.wide(Interval::new(centre - half, centre + half));
            let wide = self.along((&wide_x, x_slope), (wide_s, Some(either_way(half))), order + rule_order);
            if half < SINGULAR_HALF && !wide.iter().all(Number::is_known) {
                return None;
            }
            // At order 0, x does not move. The wide series then bounds the coefficient in s directly.
            let growth = |k: usize| {
                if order == 0 {
                    1.0
                } else {
                    libm::pow(HALF_GROWTH, rule_order as f64) * libm::pow(GROWTH / shrink, k as f64)
                }
            };
            let errors: Vec<f64> =
                (0..=order).map(|k| ABOVE_PI * half * wide[k + rule_order].magnitude() * growth(k)).collect();
            let allowed = tolerance * wide[0].magnitude().clamp(1.0, LARGEST_SIZE);
            if !errors.iter().all(|&error| error <= allowed) {
                panels.extend([(centre + half / 2.0, half / 2.0), (centre - half / 2.0, half / 2.0)]);
                continue;
            }
            for (node, weight) in rule.iter() {
                let s = x.holding(&node.times(half).add(&node.like(centre)));
                let series = self.along((x, scale.clone()), (s, None), order);
                let weight = x.holding(&weight.times(half));
                sums.iter_mut().zip(series).for_each(|(sum, term)| *sum = sum.add(&term.mul(&weight)));
            }
            sums.iter_mut().zip(errors).for_each(|(sum, error)| *sum = sum.widen(error));
        }
        Some(sums)
    }
}
