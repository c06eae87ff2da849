//! Derivatives by a parameter: the slope of the polynomial that interpolates the basis over a window of its values.
//!
//! A wide window may not resolve the functions, and a narrow one magnifies their rounding. So windows are halved until
//! the rounding alone would exceed the best error so far.

use alloc::{vec, vec::Vec};
use core::f64::consts::PI;

use crate::basis::functions::MOST_FUNCTIONS;
use crate::basis::parameter::allowed;
use crate::basis::{Error, Functions, Parameter};

/// The degree of the polynomial. A tuned choice.
const DEGREE: usize = 20;
/// What it misses is estimated by this many of its highest Chebyshev coefficients.
const LAST_TERMS: usize = 3;
/// As a fraction of a window.
const NEAR: f64 = 1e-5;
const MOST_HALVINGS: i32 = 64;

type Row = [f64; MOST_FUNCTIONS];

/// The basis at the Chebyshev points of an interval of the parameter.
struct Window<B> {
    /// After those comes one very near the value.
    bases: Vec<B>,
    /// The values at the points, times these, sum to the slope.
    weights: Vec<f64>,
    /// The same for each of the highest coefficients.
    last_terms: [Vec<f64>; LAST_TERMS],
    /// The same for how far the polynomial is from the basis at the value, and very near it. All the points could miss a narrow feature.
    misses: [Vec<f64>; 2],
}

/// A result at one `t`.
#[derive(Clone, Copy)]
struct Estimate {
    slopes: Row,
    error: f64,
    /// The part of the error that rounding makes.
    noise: f64,
}

impl<B: AsRef<Functions>> Window<B> {
    fn new([low, high]: [f64; 2], value: f64, make: impl Fn(f64) -> Result<B, Error>) -> Option<Self> {
        let cosine = |multiple: usize| libm::cos(PI * multiple as f64 / DEGREE as f64);
        let point = |index: usize| (low + (high - low) * (1.0 - cosine(index)) / 2.0).min(high);
        let points: Vec<f64> = (0..=DEGREE).map(point).collect();
        points.is_sorted_by(|a, b| a < b).then_some(())?;
        // The value and the slope of the polynomial that is 1 at one point and 0 at the others, by the product rule.
        let lagrange = |own: f64, at: f64| {
            let times = |[product, slope]: [f64; 2], other: &f64| {
                [product * (at - other), slope * (at - other) + product].map(|x| x / (own - other))
            };
            points.iter().filter(|&&other| other != own).fold([1.0, 0.0], times)
        };
        let near = value + NEAR * (if high - value > value - low { high } else { low } - value);
        let miss =
            |at: f64, last: f64| points.iter().map(|&own| lagrange(own, at)[0]).chain([last]).collect();
        let halved_ends = |index: usize| if index.is_multiple_of(DEGREE) { 1.0 } else { 2.0 } / DEGREE as f64;
        let term = |back: usize| {
            (0..=DEGREE).map(|index| halved_ends(index) * cosine((DEGREE - back) * index)).collect()
        };
        Some(Self {
            bases: points.iter().chain([&near]).map(|&point| make(point).ok()).collect::<Option<_>>()?,
            weights: points.iter().map(|&own| lagrange(own, value)[1]).collect(),
            misses: [miss(value, 0.0), miss(near, -1.0)],
            last_terms: core::array::from_fn(term),
        })
    }

    /// There is none if a break crosses `t` within the window.
    fn estimate(&self, own: &Functions, order: usize, t: f64) -> Option<Estimate> {
        let [start, end] = own.domain();
        // Where the domain moves, `t` moves with it, and the chain rule takes that out again.
        let moved = |functions: &Functions| match functions.domain() {
            domain if domain == [start, end] => t,
            [from, to] => from + (t - start) / (end - start) * (to - from),
        };
        let bases = || self.bases.iter().map(AsRef::as_ref);
        let mut branches = bases().map(|functions| functions.branches(moved(functions)));
        let first = branches.next()?;
        branches.all(|other| other == first).then_some(())?;

        let values = own.padded(order, t);
        let along_t = if bases().any(|functions| moved(functions) != t) {
            own.padded(order + 1, t)
        } else {
            Row::default()
        };
        let change = |functions: &Functions| {
            let (other, shift) = (functions.padded(order, moved(functions)), moved(functions) - t);
            core::array::from_fn(|i| other[i] - values[i] - shift * along_t[i])
        };
        let changes: Vec<Row> = bases().map(change).collect();
        let sum = |factors: &[f64]| -> Row {
            core::array::from_fn(|i| {
                factors.iter().zip(&changes).map(|(factor, change)| factor * change[i]).sum()
            })
        };
        let largest = |row: Row| row.iter().fold(0.0, |most, value| value.abs().max(most));
        let magnification: f64 = self.weights.iter().map(|weight| weight.abs()).sum();
        let noise = magnification * f64::EPSILON * own.facts.widening * largest(values).max(1.0);
        let missed: f64 =
            self.last_terms.iter().chain(&self.misses).map(|factors| largest(sum(factors))).sum();
        Some(Estimate { slopes: sum(&self.weights), error: noise + magnification * missed, noise })
    }
}

/// Writes the derivatives by a parameter, of the functions' derivatives of `order`, with a row for each of `ts`.
///
/// `make` gives the basis for a value of `parameter`, with any others held. `value` may be an end of the range. At a break
/// that moves, the result is that of one side.
///
/// The results are measured, and not proved: the function returns an estimate of their largest error. That is as a rule
/// under 1e-11 of their size, or of the functions' size over the width of the range if that is larger. It calls `make` some
/// tens of times, so give it all values of `t` at once.
///
/// ```
/// use basis_catalog::RationalQuadratic as Conic;
///
/// let mut slopes = [0.0; 3];
/// basis_core::by_parameter(&Conic::PARAMETERS[0], 1.0, Conic::new, 0, &[0.5], &mut slopes)?;
/// assert!((slopes[1] - 0.25).abs() < 1e-12); // the middle function is w / (1 + w) there
/// # Ok::<(), basis_core::Error>(())
/// ```
///
/// # Errors
/// Those of `make` at `value`; [`Error::OutsideDomain`] for a `t`; [`Error::WrongCount`] unless `slopes` has a number for each
/// function and `t`; and [`Error::NotFiniteAt`] where no derivative is found.
pub fn by_parameter<B: AsRef<Functions>>(
    parameter: &Parameter,
    value: f64,
    make: impl Fn(f64) -> Result<B, Error>,
    order: usize,
    ts: &[f64],
    slopes: &mut [f64],
) -> Result<f64, Error> {
    parameter.check(value)?;
    let own = make(value)?;
    let own = own.as_ref();
    Error::check_count("numbers for the results", ts.len() * own.count(), slopes.len())?;
    ts.iter().try_for_each(|&t| own.check(t))?;

    let [least, most] = allowed(parameter);
    let widest = (most - least).min(value.abs().max(1.0));
    // A window on one side starts just beside the value, so that it is clear of a break that is at `t` itself.
    let gap = 4.0 * f64::EPSILON * value.abs().max(widest);
    let mut best = vec![Estimate { slopes: Row::default(), error: f64::INFINITY, noise: 0.0 }; ts.len()];
    let mut unsettled: Vec<usize> = (0..ts.len()).collect();
    for width in (0..MOST_HALVINGS).map(|halvings| libm::scalbn(widest, -halvings)) {
        let mut crossed = unsettled.clone();
        for [below, above] in [[width, width], [width, -gap], [-gap, width]] {
            let ends = [(value - below).max(least), (value + above).min(most)];
            let Some(window) = crossed.first().and_then(|_| Window::new(ends, value, &make)) else {
                continue;
            };
            crossed.retain(|&index| {
                let Some(new) = window.estimate(own, order, ts[index]) else { return true };
                best[index] = Estimate {
                    noise: new.noise,
                    ..if new.error < best[index].error { new } else { best[index] }
                };
                false
            });
        }
        // The next window has twice the noise.
        unsettled.retain(|&index| 2.0 * best[index].noise < best[index].error);
    }
    for ((row, estimate), &t) in slopes.chunks_exact_mut(own.count()).zip(&best).zip(ts) {
        row.copy_from_slice(&estimate.slopes[..own.count()]);
        if !(estimate.error.is_finite() && row.iter().all(|slope| slope.is_finite())) {
            return Err(Error::NotFiniteAt { t });
        }
    }
    Ok(best.iter().map(|estimate| estimate.error).fold(0.0, f64::max))
}
