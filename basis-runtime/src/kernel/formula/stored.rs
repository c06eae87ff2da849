//! Formulas as generated code has them, and their vector code.

use core::marker::PhantomData;

use super::number::Number;
use super::{Code, Constants, GROUP, Jet, MOST_CONSTANTS, Outline};

/// The formulas of `N` functions and of two derivatives.
#[allow(missing_docs)]
pub trait Formula<const N: usize>: 'static {
    const OUTLINE: Outline;

    fn prepare(parameters: &[f64]) -> Constants;
    fn values<T: Number>(constants: &Constants, t: T) -> [T; N];
    fn first(constants: &Constants, t: f64) -> [f64; N];
    fn second(constants: &Constants, t: f64) -> [f64; N];
    fn branches(constants: &Constants, t: f64) -> u64;
}

/// These numbers, and then zeros.
#[inline(always)]
pub fn constants(numbers: &[f64]) -> Constants {
    let mut all = [0.0; MOST_CONSTANTS];
    all[..numbers.len()].copy_from_slice(numbers);
    all
}

/// A bit for each.
pub fn bits(conditions: &[bool]) -> u64 {
    conditions.iter().fold(0, |bits, &holds| bits << 1 | u64::from(holds))
}

#[inline(always)]
pub(crate) fn of_order<F: Formula<N>, const N: usize>(
    constants: &Constants,
    order: usize,
    t: f64,
) -> [f64; N] {
    match order {
        0 => F::values(constants, t),
        1 => F::first(constants, t),
        _ => F::second(constants, t),
    }
}

/// A plain loop, which the compiler vectorises for the instructions that its caller has enabled. No operation is fused.
#[inline(always)]
fn rows<F: Formula<N>, const N: usize, const ORDER: usize>(
    constants: &Constants,
    ts: &[f64],
    values: &mut [f64],
) -> u64 {
    let ([low, high], mut suspects) = (F::OUTLINE.reach[ORDER], 0);
    // A copy shows that no row overwrites them.
    let constants = *constants;
    for (group, (ts, rows)) in ts.chunks(GROUP).zip(values.as_chunks_mut().0.chunks_mut(GROUP)).enumerate() {
        let mut inside = 0;
        for (&t, row) in ts.iter().zip(rows) {
            *row = of_order::<F, N>(&constants, ORDER, t);
            inside += usize::from((low < t) & (t < high));
        }
        suspects |= u64::from(inside < ts.len()) << group;
    }
    suspects
}

pub(crate) struct Stored<F, const N: usize>(pub PhantomData<fn() -> F>);

impl<F: Formula<N>, const N: usize> Code for Stored<F, N> {
    fn outline(&self) -> &Outline {
        &F::OUTLINE
    }

    fn one(&self, constants: &Constants, order: usize, t: f64, values: &mut [f64]) {
        values.copy_from_slice(&of_order::<F, N>(constants, order, t));
    }

    #[cfg(feature = "full")]
    fn many(&self, constants: &Constants, order: usize, ts: &[f64], values: &mut [f64]) -> u64 {
        fearless_simd::dispatch!(crate::kernel::best_level(), _simd => match order {
            0 => rows::<F, N, 0>(constants, ts, values),
            1 => rows::<F, N, 1>(constants, ts, values),
            _ => rows::<F, N, 2>(constants, ts, values),
        })
    }

    fn series(&self, constants: &Constants, t: Jet, series: &mut [Jet]) {
        series.copy_from_slice(&F::values(constants, t));
    }

    fn branches(&self, constants: &Constants, t: f64) -> u64 {
        F::branches(constants, t)
    }
}
