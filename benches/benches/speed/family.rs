//! The measurements of one basis.

use std::hint::black_box;

use basis_benches::{scattered, time};
use basis_catalog::Entry;
use basis_core::{Basis, Curve, Functions, nalgebra::Point2};

pub const POINTS: usize = 1024;

/// A catalogue entry as a type.
struct Chosen<const N: usize>(Functions);

impl<const N: usize> AsRef<Functions> for Chosen<N> {
    fn as_ref(&self) -> &Functions {
        &self.0
    }
}

impl<const N: usize> Basis<N> for Chosen<N> {}

fn numbers(text: &str) -> Vec<f64> {
    text.split_whitespace().map(|word| word.parse().expect("a number")).collect()
}

/// The worst error in units of ε·M against mpmath, over the reference's settings of this basis. A setting
/// at which `make` gives NaN, as a closed form does where it is 0/0, is left out.
fn worst_error<F: Fn(f64) -> [f64; N], const N: usize>(name: &str, make: impl Fn(&[f64]) -> F) -> f64 {
    let rows = include_str!("../../../tests/data/reference.csv")
        .lines()
        .map(|line| line.split(',').collect::<Vec<_>>());
    let errors = rows.filter(|row| row[0] == name && row[2] == "0").flat_map(|row| {
        let (found, exact) = (make(&numbers(row[1]))(numbers(row[3])[0]), numbers(row[4]));
        let size = exact.iter().fold(1.0, |most, value| value.abs().max(most));
        found.into_iter().zip(exact).map(move |(a, b)| (a - b).abs() / (f64::EPSILON * size))
    });
    errors.filter(|error| error.is_finite()).fold(f64::NAN, f64::max)
}

pub fn time_batch<const N: usize>(ts: &[f64], closed: impl Fn(f64) -> [f64; N]) -> f64 {
    let mut values = vec![[0.0; N]; ts.len()];
    time(ts.len(), || black_box(ts).iter().zip(black_box(&mut values)).for_each(|(&t, out)| *out = closed(t)))
}

pub struct Table {
    pub multiply_add: f64,
}

impl Table {
    pub const HEAD: &str = "| basis | closed form | batch | ratio | limit | sorted | f32 | call | with derivatives | curve | new | error | closed form's |\n|---|---|---|---|---|---|---|---|---|---|---|---|---|";

    /// Prints the row of a basis at its default parameters, and returns the times of a batch and of a curve.
    pub fn row<F: Fn(f64) -> [f64; N], const N: usize>(
        &self,
        name: &str,
        closed: impl Fn(&[f64]) -> F,
    ) -> [f64; 2] {
        let entry = Entry::find(name).expect("a name of the catalogue");
        let make = |values: &[f64]| Chosen::<N>(entry.functions(values).expect("values in range"));
        let defaults: Vec<f64> = entry.parameters.iter().map(|parameter| parameter.default).collect();
        let (basis, mut rows) = (make(&defaults), [(); 3].map(|()| vec![[0.0; N]; POINTS]));
        let [start, end] = basis.domain();
        let ts: Vec<f64> = scattered(POINTS).iter().map(|share| start + share * (end - start)).collect();
        let (mut sorted, narrow): (_, Vec<f32>) = (ts.clone(), ts.iter().map(|&t| t as f32).collect());
        sorted.sort_by(f64::total_cmp);
        let curve = Curve::new(&basis, std::array::from_fn(|i| Point2::new(i as f64, (i * i % 3) as f64)));
        let ([values, first, second], mut points, mut narrow_values) =
            (&mut rows, vec![Point2::origin(); POINTS], vec![[0.0; N]; POINTS]);

        let peer = time_batch(&ts, closed(black_box(&defaults)));
        let [batch, in_order] =
            [&ts, &sorted].map(|ts| time(POINTS, || basis.eval_many(black_box(ts), values)));
        let is_symmetric = entry.certificate.grade(basis_core::Claim::Symmetric).is_some();
        let limit = self.multiply_add * crate::limit::multiply_adds(&basis.0, is_symmetric) as f64;
        let single = time(POINTS, || basis.eval_many_f32(black_box(&narrow), &mut narrow_values));
        let call = time_batch(&ts, |t| basis.eval(t));
        let all = time(POINTS, || basis.eval_many_with_derivatives(black_box(&ts), values, first, second));
        let along = time(POINTS, || curve.eval_many(black_box(&ts), &mut points));
        let new = if defaults.is_empty() {
            "–".into()
        } else {
            format!("{:.0}", time(1, || _ = black_box(make(black_box(&defaults)))))
        };
        let batched = |values: &[f64]| {
            let basis = make(values);
            move |t| {
                let mut values = [[0.0; N]; 64];
                basis.eval_many(&[t; 64], &mut values);
                values[0]
            }
        };
        let (error, peer_error) = (worst_error(name, batched), worst_error(name, closed));
        let peer_error =
            if peer_error < 1e3 { format!("{peer_error:.1}") } else { format!("{peer_error:.0e}") };
        println!(
            "| {name} | {peer:.2} | {batch:.2} | {:.1} | {limit:.2} | {in_order:.2} | {single:.2} | {call:.1} | {all:.1} | {along:.2} | {new} | {error:.1} | {peer_error} |",
            peer / batch
        );
        [batch, along]
    }
}
