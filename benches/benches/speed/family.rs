//! The measurements of one basis.

use std::hint::black_box;

use basis_benches::{scattered, time};
use basis_catalog::Entry;
use basis_core::{Basis, Claim, Curve, nalgebra::Point2};

use crate::accuracy::worst_error;
use crate::limit::multiply_adds;

pub const POINTS: usize = 1024;

pub fn time_batch<const N: usize>(ts: &[f64], closed: impl Fn(f64) -> [f64; N]) -> f64 {
    let mut values = vec![[0.0; N]; ts.len()];
    time(ts.len(), || black_box(ts).iter().zip(black_box(&mut values)).for_each(|(&t, out)| *out = closed(t)))
}

pub struct Row {
    label: String,
    /// The closed form, a batch, a sorted one, one in `f32`, a call, a batch with derivatives, a curve, and `new`.
    pub times: [f64; 8],
    multiply_adds: usize,
    /// Ours and the closed form's.
    errors: [f64; 2],
}

impl Row {
    pub const HEAD: &str = "| basis | closed form | batch | ratio | limit | sorted | f32 | call | with derivatives | curve | new | error | closed form's |\n|---|---|---|---|---|---|---|---|---|---|---|---|---|";

    /// Measures a basis at its default parameters, or with its first parameter at `first`.
    pub fn new<B: Basis<N>, F: Fn(f64) -> [f64; N], const N: usize>(
        name: &str,
        first: Option<f64>,
        make: impl Fn(&[f64]) -> B,
        closed: impl Fn(&[f64]) -> F,
    ) -> Self {
        let entry = Entry::find(name).expect("a name of the catalogue");
        let mut setting: Vec<f64> = entry.parameters.iter().map(|parameter| parameter.default).collect();
        setting.iter_mut().zip(first).for_each(|(value, first)| *value = first);
        let (basis, mut rows) = (make(black_box(&setting)), [(); 3].map(|()| vec![[0.0; N]; POINTS]));
        let [start, end] = basis.domain();
        let ts: Vec<f64> = scattered(POINTS).iter().map(|share| start + share * (end - start)).collect();
        let (mut sorted, narrow): (_, Vec<f32>) = (ts.clone(), ts.iter().map(|&t| t as f32).collect());
        sorted.sort_by(f64::total_cmp);
        let curve = Curve::new(&basis, std::array::from_fn(|i| Point2::new(i as f64, (i * i % 3) as f64)));
        let ([values, slopes, bends], mut points, mut narrow_values) =
            (&mut rows, vec![Point2::origin(); POINTS], vec![[0.0; N]; POINTS]);
        let times = [
            time_batch(&ts, closed(black_box(&setting))),
            time(POINTS, || basis.eval_many(black_box(&ts), values)),
            time(POINTS, || basis.eval_many(black_box(&sorted), values)),
            time(POINTS, || basis.eval_many_f32(black_box(&narrow), &mut narrow_values)),
            time_batch(&ts, |t| basis.eval(t)),
            time(POINTS, || basis.eval_many_with_derivatives(black_box(&ts), values, slopes, bends)),
            time(POINTS, || curve.eval_many(black_box(&ts), &mut points)),
            if setting.is_empty() { f64::NAN } else { time(1, || _ = black_box(make(black_box(&setting)))) },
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
            label: first
                .map_or(name.into(), |first| format!("{name}, {} = {first}", entry.parameters[0].name)),
            times,
            multiply_adds: multiply_adds(
                basis.functions(),
                entry.certificate.grade(Claim::Symmetric).is_some(),
            ),
            errors: [worst_error(name, batched), worst_error(name, closed)],
        }
    }

    /// The row in Markdown, given the nanoseconds for a multiply-add.
    pub fn line(&self, multiply_add: f64) -> String {
        let Self {
            label,
            times: [peer, batch, sorted, single, call, all, curve, new],
            errors: [error, peer_error],
            ..
        } = self;
        let (ratio, limit) = (peer / batch, multiply_add * self.multiply_adds as f64);
        let new = if new.is_nan() { "–".into() } else { format!("{new:.0}") };
        let peer_error =
            if *peer_error < 1e3 { format!("{peer_error:.1}") } else { format!("{peer_error:.0e}") };
        format!(
            "| {label} | {peer:.2} | {batch:.2} | {ratio:.1} | {limit:.2} | {sorted:.2} | {single:.2} | {call:.1} | {all:.1} | {curve:.2} | {new} | {error:.1} | {peer_error} |"
        )
    }
}
