//! The measurements of one basis.

use std::hint::black_box;
use std::ops::Bound;

use basis_benches::{scattered, time};
use basis_core::__compiler::{is_table, pieces};
use basis_core::{Basis, Curve, Functions, Parameter, nalgebra::Point2};

use crate::accuracy::worst_error;
use crate::limit::multiply_adds;

pub const POINTS: usize = 1024;

pub fn time_batch<const N: usize>(ts: &[f64], closed: impl Fn(f64) -> [f64; N]) -> f64 {
    let mut values = vec![[0.0; N]; ts.len()];
    time(ts.len(), || black_box(ts).iter().zip(black_box(&mut values)).for_each(|(&t, out)| *out = closed(t)))
}

pub struct Family {
    pub name: &'static str,
    pub parameters: &'static [Parameter],
    pub is_symmetric: bool,
}

impl Family {
    fn cost(&self, functions: &Functions) -> Option<(usize, usize)> {
        is_table(functions).then(|| (multiply_adds(functions, self.is_symmetric), pieces(functions).len()))
    }
}

/// Nine values from one end of a range to the other, but for open ends.
fn values_across(parameter: &Parameter) -> impl Iterator<Item = f64> {
    let [low, high] = [parameter.low, parameter.high].map(|end| match end {
        Bound::Included(end) | Bound::Excluded(end) => end,
        Bound::Unbounded => parameter.default,
    });
    (0..=8)
        .map(move |step| low + (high - low) * f64::from(step) / 8.0)
        .filter(|&value| parameter.check(value).is_ok())
}

pub struct Row {
    label: String,
    /// For a table, the multiply-adds for a point, and the pieces.
    cost: Option<(usize, usize)>,
    /// The closed form, a batch, a sorted one, one in `f32`, a call, a batch with derivatives, a curve, and `new`.
    pub times: [f64; 8],
    /// Ours and the closed form's.
    errors: [f64; 2],
}

impl Row {
    pub const SUMMARY_HEAD: &str = "| basis | code | closed form | batch | ratio | call | new | error | closed form's |\n|---|---|---|---|---|---|---|---|---|";
    pub const DETAILS_HEAD: &str =
        "| basis | batch | limit | sorted | f32 | with derivatives | curve |\n|---|---|---|---|---|---|---|";

    /// Measures a basis at its default parameters, and also at the most expensive value of its first if that costs more.
    pub fn both<B: Basis<N>, F: Fn(f64) -> [f64; N], const N: usize>(
        family: &Family,
        make: impl Fn(&[f64]) -> B,
        closed: impl Fn(&[f64]) -> F,
    ) -> Vec<Self> {
        let defaults: Vec<f64> = family.parameters.iter().map(|parameter| parameter.default).collect();
        let cost = |setting: &Vec<f64>| family.cost(make(setting).functions());
        let with_first = |value: f64| [&[value], &defaults[1..]].concat();
        let tried = family.parameters.iter().take(1).flat_map(values_across).map(with_first);
        let costliest = tried.max_by_key(cost).filter(|setting| cost(setting) > cost(&defaults));
        let mut rows = vec![Self::new(family, family.name.into(), &defaults, &make, &closed)];
        rows.extend(costliest.map(|setting| {
            let label = format!("{}, {} = {:.4}", family.name, family.parameters[0].name, setting[0]);
            Self::new(
                family,
                label.trim_end_matches('0').trim_end_matches('.').into(),
                &setting,
                &make,
                &closed,
            )
        }));
        rows
    }

    fn new<B: Basis<N>, F: Fn(f64) -> [f64; N], const N: usize>(
        family: &Family,
        label: String,
        setting: &[f64],
        make: &impl Fn(&[f64]) -> B,
        closed: &impl Fn(&[f64]) -> F,
    ) -> Self {
        let (basis, mut rows) = (make(black_box(setting)), [(); 3].map(|()| vec![[0.0; N]; POINTS]));
        let [start, end] = basis.domain();
        let ts: Vec<f64> =
            scattered(POINTS).iter().map(|fraction| start + fraction * (end - start)).collect();
        let (mut sorted, narrow): (_, Vec<f32>) = (ts.clone(), ts.iter().map(|&t| t as f32).collect());
        sorted.sort_by(f64::total_cmp);
        let curve = Curve::new(&basis, std::array::from_fn(|i| Point2::new(i as f64, (i * i % 3) as f64)));
        let ([values, slopes, bends], mut points, mut narrow_values) =
            (&mut rows, vec![Point2::origin(); POINTS], vec![[0.0; N]; POINTS]);
        let times = [
            time_batch(&ts, closed(black_box(setting))),
            time(POINTS, || basis.eval_many(black_box(&ts), values)),
            time(POINTS, || basis.eval_many(black_box(&sorted), values)),
            time(POINTS, || basis.eval_many_f32(black_box(&narrow), &mut narrow_values)),
            time_batch(&ts, |t| basis.eval(t)),
            time(POINTS, || basis.eval_many_with_derivatives(black_box(&ts), values, slopes, bends)),
            time(POINTS, || curve.eval_many(black_box(&ts), &mut points)),
            if setting.is_empty() { f64::NAN } else { time(1, || _ = black_box(make(black_box(setting)))) },
        ];
        let batched = |values: &[f64]| {
            let basis = make(values);
            move |t| {
                let mut values = [[0.0; N]; 64];
                basis.eval_many(&[t; 64], &mut values);
                values[0]
            }
        };
        Self {
            label,
            cost: family.cost(basis.functions()),
            times,
            errors: [worst_error(family.name, batched), worst_error(family.name, closed)],
        }
    }

    /// What helps to choose a basis, as a row of Markdown.
    pub fn summary(&self) -> String {
        let Self { label, cost, times: [peer, batch, _, _, call, .., new], errors } = self;
        let code = match cost {
            None => "formula".into(),
            Some((_, 1)) => "1 piece".into(),
            Some((_, pieces)) => format!("{pieces} pieces"),
        };
        let new = if new.is_nan() { "–".into() } else { format!("{new:.0}") };
        let [error, peer_error] =
            errors.map(|error| if error < 1e3 { format!("{error:.1}") } else { format!("{error:.0e}") });
        let ratio = peer / batch;
        format!(
            "| {label} | {code} | {peer:.2} | {batch:.2} | {ratio:.1} | {call:.1} | {new} | {error} | {peer_error} |"
        )
    }

    /// What helps to tune the kernels, given the nanoseconds for a multiply-add.
    pub fn details(&self, multiply_add: f64) -> String {
        let Self { label, cost, times: [_, batch, sorted, single, _, all, curve, _], .. } = self;
        let limit = cost.map_or("–".into(), |(count, _)| format!("{:.2}", multiply_add * count as f64));
        format!("| {label} | {batch:.2} | {limit} | {sorted:.2} | {single:.2} | {all:.1} | {curve:.2} |")
    }
}
