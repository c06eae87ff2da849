//! The error of a program over one box, as a fraction of what is promised.

use std::collections::HashMap;

use basis_runtime::__compiler::{BUDGET, least_size};

use super::boxes::Score;
use super::rounded::{DUST, Tracked, UNIT, least};
use super::run::{Case, Runner};
use crate::common::limits::Work;
use crate::compiled::program::Program;
use crate::compiled::steps::{Precision, Varies};
use crate::number::{Ball, Interval, Number, Precise, SLACK};
use crate::solve::Ranges;

/// Where the functions' size is looked for, as fractions of the domain from each end. Only the work depends on them.
const PROBES: [f64; 9] = [0.0, 1e-4, 1e-3, 0.01, 0.04, 0.11, 0.23, 0.37, 0.5];

pub(super) struct Scorer<'a> {
    pub program: &'a Program,
    runner: Runner<'a>,
    needed: Vec<usize>,
    work: &'a Work,
    pub probes: Vec<f64>,
    /// For each parameter and then for `t`, the `f64` at each end that may be given the results of the exact end.
    stand_ins: Vec<Vec<f64>>,
    /// The domain, with the `f64`s nearest its ends.
    domain: Interval,
    /// Lower bounds on M, by the sides of the parameters.
    sizes: HashMap<Vec<[u64; 2]>, [f64; 3]>,
}

impl<'a> Scorer<'a> {
    pub fn new(program: &'a Program, ranges: &Ranges, work: &'a Work) -> Self {
        let slopes = program.breaks.values().map(|own| own.slope);
        let roots: Vec<usize> =
            program.outputs.concat().into_iter().chain(program.dropped.clone()).chain(slopes).collect();
        let [start, end] = ranges.domain;
        let mut probes: Vec<f64> = PROBES
            .iter()
            .flat_map(|fraction| [start + fraction * (end - start), end - fraction * (end - start)])
            .collect();
        probes.dedup();
        // The end values are those at the exact ends. And beyond a range, a nonnegative function may be clamped.
        let excess =
            |exact: &Ball, end: usize| exact.sub(&exact.like(exact.to_f64())).times([1.0, -1.0][end]);
        let stand_ins = |ends: &[Ball; 2], is_domain: bool| {
            let counts = |&end: &usize| match is_domain {
                true => !excess(&ends[end], end).is_zero(),
                false => program.outline.shape.nonnegative && excess(&ends[end], end).to_f64() > 0.0,
            };
            (0..2).filter(counts).map(|end| ends[end].to_f64()).collect()
        };
        let mut stand_ins: Vec<Vec<f64>> = ranges
            .ends
            .iter()
            .map(|ends| stand_ins(ends, false))
            .chain([stand_ins(&ranges.exact_domain, true)])
            .collect();
        // In `f32`, the last number inside the domain is given the end values.
        for (end, last) in program.outline.reach[0]
            .into_iter()
            .enumerate()
            .filter(|_| program.precision == Precision::Single)
        {
            let exact = &ranges.exact_domain[end];
            stand_ins[ranges.ends.len()].extend((!exact.sub(&exact.like(last)).is_zero()).then_some(last));
        }
        Self {
            program,
            runner: Runner::new(&program.steps, &roots, work).with_precision(program.precision),
            needed: program.steps.needed(&program.outputs.concat(), |_| false),
            work,
            probes,
            stand_ins,
            domain: Interval::new(start, end).hull_of(&ranges.exact_domain),
            sizes: HashMap::new(),
        }
    }

    /// The domain, cut where the promise changes.
    pub fn stretches(&self) -> Vec<Interval> {
        let promise = &self.program.promise;
        let edges = (0..2)
            .filter(|&end| !promise.holds_at(2, end))
            .flat_map(|end| [promise.edge(end), self.program.outline.reach[2][end]]);
        let mut cuts: Vec<f64> = edges.chain([self.domain.low, self.middle(), self.domain.high]).collect();
        cuts.sort_by(f64::total_cmp);
        cuts.dedup();
        cuts.array_windows().map(|&[from, to]| Interval::new(from, to)).collect()
    }

    fn middle(&self) -> f64 {
        f64::midpoint(self.domain.low, self.domain.high)
    }

    /// Whether the functions at `t` count toward M everywhere. Beside a branch point they count only where they are.
    fn counts(&self, order: usize, t: f64) -> bool {
        let ([start, end], promise) = (self.program.promise.domain, &self.program.promise);
        let margin = if promise.is_local(order) { 0.1 * (end - start) } else { 0.0 };
        (start + margin..=end - margin).contains(&t)
    }

    /// Lower bounds on M from both sides of a box that holds a break. In the box, the smaller branch would decide.
    fn sizes_beside(&self, parameters: &[Interval], t: Interval) -> [f64; 3] {
        let step = 4.0 * t.width() + 1e-12 * self.domain.width();
        [t.low - step, t.high + step].into_iter().fold([0.0; 3], |sizes, t| {
            let inputs: Vec<Tracked> =
                parameters.iter().chain([&Interval::point(t)]).copied().map(Tracked::exact).collect();
            let cases = self.counts(0, t).then(|| self.runner.cases(&inputs)).flatten();
            let own = |order: usize| {
                cases
                    .as_ref()
                    .filter(|_| self.counts(order, t))
                    .map_or(0.0, |cases| self.least_size(cases, order))
            };
            [0, 1, 2].map(|order| own(order).max(sizes[order]))
        })
    }

    /// The cases over a box, if all that was dropped has a value in each.
    fn cases(&self, sides: &[Interval]) -> Option<Vec<Case>> {
        let stands_in = |axis: usize| {
            self.stand_ins[axis].iter().any(|value| (sides[axis].low..=sides[axis].high).contains(value))
        };
        let t_axis = sides.len() - 1;
        let step_to_end =
            if self.program.precision == Precision::Single { self.program.precision.epsilon() } else { UNIT };
        // With an error in the input, the bound also covers the step from such an `f64` to the exact end.
        let run = |first: usize| {
            let input = |axis: usize| Tracked {
                relative: if axis >= first && stands_in(axis) { step_to_end } else { 0.0 },
                ..Tracked::exact(sides[axis])
            };
            self.runner.cases(&(0..sides.len()).map(input).collect::<Vec<_>>())
        };
        let may_clamp =
            |case: &Case| self.program.outputs[0].iter().any(|&step| case.values[step].range.low < 0.0);
        let cases = run(t_axis)?;
        let cases = if (0..t_axis).any(stands_in) && cases.iter().any(may_clamp) { run(0)? } else { cases };
        cases
            .iter()
            .all(|case| self.program.dropped.iter().all(|&step| case.values[step].is_known()))
            .then_some(cases)
    }

    pub fn rate(&mut self, sides: &[Interval]) -> Score {
        let Some(cases) = self.cases(sides) else { return [f64::INFINITY; 3] };
        let (t, parameters) = sides.split_last().expect("there is a side for t");
        let beside = if cases.len() > 1 { self.sizes_beside(parameters, *t) } else { [0.0; 3] };
        let (sizes, promise) = (self.sizes(parameters), &self.program.promise);
        // A narrow peak that the probes have missed gets one of its own.
        let is_peak =
            |order: usize| !promise.is_local(order) && self.least_size(&cases, order) > 4.0 * sizes[order];
        if self.probes.len() < 3 * PROBES.len() && (0..3).any(is_peak) {
            self.probes.push(f64::midpoint(t.low, t.high).clamp(promise.domain[0], promise.domain[1]));
            self.sizes.clear();
        }
        [0, 1, 2].map(|order| {
            let [from, to] = promise.interval(order);
            if t.low < from || to < t.high {
                // Nothing is promised here but a finite result, and only where `t` is not clamped.
                let [low, high] = self.program.outline.reach[order];
                let is_finite = |case: &Case| {
                    self.program.outputs[order].iter().all(|&step| case.values[step].is_known())
                };
                return if t.low < low || high < t.high || cases.iter().all(is_finite) {
                    0.0
                } else {
                    f64::INFINITY
                };
            }
            let size = sizes[order].max(beside[order]).max(self.least_size(&cases, order));
            // No function is larger than M, so a relative error is at most that fraction of M.
            let fraction = |value: &Tracked| {
                value.relative * (value.range.magnitude() / size).min(1.0) + value.absolute / size
            };
            let values = cases
                .iter()
                .flat_map(|case| self.program.outputs[order].iter().map(|&step| &case.values[step]));
            let error = values.map(fraction).fold(0.0, super::super::worse)
                + if order == 0 { self.at_breaks(sides, &cases) / size } else { 0.0 };
            error * SLACK / (promise.budget()[order] * f64::EPSILON)
        })
    }

    /// A lower bound on the largest function of an order, anywhere in the box.
    fn least_size(&self, cases: &[Case], order: usize) -> f64 {
        let largest = |case: &Case| {
            self.program.outputs[order].iter().map(|&step| least(case.values[step].range)).fold(0.0, f64::max)
        };
        cases.iter().map(largest).fold(f64::INFINITY, f64::min)
    }

    /// Lower bounds on M. Plain `f64` finds a good place for each, and intervals bound the functions there.
    fn sizes(&mut self, sides: &[Interval]) -> [f64; 3] {
        let key: Vec<[u64; 2]> = sides.iter().map(|side| [side.low, side.high].map(f64::to_bits)).collect();
        if let Some(&sizes) = self.sizes.get(&key) {
            return sizes;
        }
        let (Program { steps, outputs, promise, .. }, mut found) = (self.program, HashMap::new());
        let centre: Vec<f64> = sides.iter().map(|side| f64::midpoint(side.low, side.high)).collect();
        let probes = [self.probes.clone(), self.between_breaks(&centre)].concat();
        let sampled: Vec<Vec<f64>> = probes.iter().map(|&t| steps.run_at(&self.needed, &centre, t)).collect();
        self.work.spend(self.needed.len() * probes.len() / 4);
        let sizes = [0, 1, 2].map(|order| {
            let size = |probe: usize| {
                outputs[order].iter().map(|&step| sampled[probe][step].abs()).fold(0.0, f64::max)
            };
            let counted = (0..probes.len()).filter(|&probe| self.counts(order, probes[probe]));
            let best = counted.max_by(|&a, &b| size(a).total_cmp(&size(b))).unwrap_or(0);
            let t = probes[best];
            let inputs: Vec<Tracked> =
                sides.iter().chain([&Interval::point(t)]).copied().map(Tracked::exact).collect();
            let cases = found.entry(t.to_bits()).or_insert_with(|| self.runner.cases(&inputs));
            cases
                .as_ref()
                .map_or(0.0, |cases| self.least_size(cases, order))
                .max(least_size(promise.domain, order))
        });
        self.sizes.insert(key, sizes);
        sizes
    }

    /// A few places in each segment, however short it is.
    fn between_breaks(&self, parameters: &[f64]) -> Vec<f64> {
        const MOST_BREAKS: usize = 64;
        let (steps, conditions, [start, end]) =
            (&self.program.steps, self.program.conditions(), self.program.promise.domain);
        let needed = steps.needed(&conditions, |_| false);
        let ways = |t: f64| {
            self.work.spend(needed.len() / 4 + 1);
            let values = steps.run_at(&needed, parameters, t);
            conditions.iter().map(|&condition| values[condition] >= 0.0).collect::<Vec<bool>>()
        };
        let (mut cuts, mut waiting) = (vec![start], vec![([start, end], [ways(start), ways(end)])]);
        while let Some(([from, to], [before, after])) = waiting.pop().filter(|_| cuts.len() < MOST_BREAKS) {
            let middle = f64::midpoint(from, to);
            // A break is found closely enough once its distance from the last one and from the end is known.
            if before != after
                && (to - from) * 32.0 > (from - cuts[cuts.len() - 1]).min(end - to)
                && from < middle
                && middle < to
            {
                let own = ways(middle);
                waiting.extend([([middle, to], [own.clone(), after]), ([from, middle], [before, own])]);
            } else if before != after {
                cuts.push(middle);
            }
        }
        cuts.extend((cuts.len() > 1).then_some(end));
        cuts.array_windows()
            .flat_map(|[from, to]| [0.15, 0.5, 0.85].map(|fraction| from + fraction * (to - from)))
            .collect()
    }

    /// How far the values are off where a condition is computed with the wrong sign.
    ///
    /// That must be within a distance d of the break that is no more than the promised fraction of `t`. Branches that
    /// agree in k orders differ there by at most dᵏ/k! times the difference of their derivatives of order k.
    fn at_breaks(&self, sides: &[Interval], cases: &[Case]) -> f64 {
        // In `f32` the promise is widened to whatever can be proved, and that must not move a break farther.
        let fraction = match self.program.precision {
            Precision::Double => self.program.promise.budget()[0] * f64::EPSILON,
            Precision::Single => BUDGET[0] * Precision::Single.epsilon(),
        };
        let breaks = &self.program.breaks;
        let doubts = |case: &Case| -> Vec<(usize, f64)> {
            let open =
                case.choices.iter().map(|&(condition, _)| (condition, 2.0 * case.values[condition].absolute));
            open.filter(|(condition, doubt)| breaks.contains_key(condition) && *doubt > 1e10 * DUST).collect()
        };
        if cases.iter().all(|case| doubts(case).is_empty()) {
            return 0.0;
        }
        let (farthest, (t, parameters)) =
            (fraction * self.domain.magnitude(), sides.split_last().expect("there is a side for t"));
        let Some(cases) = self.cases(&[parameters, &[t.widen(farthest).meet(self.domain)]].concat()) else {
            return f64::INFINITY;
        };
        let (mut distance, mut contact, mut count) = (0.0_f64, 2, 0);
        for case in &cases {
            for (condition, doubt) in doubts(case) {
                // A condition on the parameters alone has no slope, and is held to their size.
                let (own, most) = match self.program.steps.varies(condition) {
                    Varies::WithT => (doubt / least(case.values[breaks[&condition].slope].range), farthest),
                    _ => (doubt, fraction * parameters.iter().map(Interval::magnitude).fold(0.0, f64::max)),
                };
                if own > most {
                    return f64::INFINITY;
                }
                distance = distance.max(if breaks[&condition].contact > 0 { own } else { 0.0 });
            }
            // A kink nearby counts too. Of a jump, the certificate says that either value may come.
            let own = case
                .choices
                .iter()
                .map(|(condition, _)| breaks.get(condition).map_or(1, |own| own.contact.max(1)));
            (contact, count) = (own.fold(contact, usize::min), case.choices.len().max(count));
        }
        let outputs = cases
            .iter()
            .flat_map(|case| self.program.outputs[contact].iter().map(|&step| case.values[step].range));
        let steepest = outputs.map(|range| range.magnitude()).fold(0.0, f64::max);
        let gap = if contact == 1 { distance } else { distance * distance / 2.0 };
        if distance == 0.0 { 0.0 } else { count as f64 * 2.0 * steepest * gap }
    }
}
