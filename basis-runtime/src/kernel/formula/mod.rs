//! A basis as formulas: the other form in which one is evaluated, beside piecewise polynomials.

mod fit;
mod jet;
pub(crate) mod number;
pub(crate) mod stored;

use core::panic::RefUnwindSafe;

pub use jet::Jet;

use super::polynomials::Shape;

/// What `new` works out from the parameters.
pub type Constants = [f64; MOST_CONSTANTS];

/// They take no more room than polynomials do.
pub const MOST_CONSTANTS: usize = 64;

/// The most functions that the compiler gives a basis.
pub(crate) const MOST_FUNCTIONS: usize = 16;

/// What holds for some formulas whatever their parameters.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub struct Outline {
    pub shape: Shape,
    /// For each order, what `t` is clamped to: the domain, less a margin where that derivative is unbounded.
    pub reach: [[f64; 2]; 3],
    /// For each end of the domain, bit i says that function i is exactly 0 there, or exactly 1.
    pub zeros: [u16; 2],
    pub ones: [u16; 2],
    pub has_breaks: bool,
    /// A bound on the error of the values, in units of ε·M.
    pub error: f64,
    /// It is the same for the same formulas, whether they are compiled or interpreted.
    pub fingerprint: u64,
}

/// A batch is searched for points that need clamping in groups of this many.
const GROUP: usize = 128;

/// Formulas, compiled or interpreted. None of these methods clamps `t`.
pub trait Code: Send + Sync + RefUnwindSafe {
    #[allow(missing_docs)]
    fn outline(&self) -> &Outline;

    /// Writes the derivatives of an order up to 2.
    fn one(&self, constants: &Constants, order: usize, t: f64, values: &mut [f64]);

    /// The same with a row for each of `ts`. It returns a bit for each 128 of them, which is set if
    /// one may not be strictly inside the order's reach.
    fn many(&self, constants: &Constants, order: usize, ts: &[f64], values: &mut [f64]) -> u64 {
        let rows = ts.iter().zip(values.chunks_exact_mut(self.outline().shape.count));
        rows.for_each(|(&t, row)| self.one(constants, order, t, row));
        u64::MAX
    }

    /// Writes the functions' series.
    fn series(&self, constants: &Constants, t: Jet, series: &mut [Jet]);

    /// A bit for each condition that holds.
    fn branches(&self, constants: &Constants, t: f64) -> u64;
}

#[derive(Clone)]
pub(crate) enum Source {
    Stored(&'static dyn Code),
    #[cfg(target_has_atomic = "ptr")]
    Made(alloc::sync::Arc<dyn Code>),
}

/// Formulas at one choice of their parameters.
#[derive(Clone)]
pub(crate) struct Formulas {
    pub source: Source,
    pub constants: Constants,
}

impl PartialEq for Formulas {
    fn eq(&self, other: &Self) -> bool {
        self.outline() == other.outline() && self.constants == other.constants
    }
}

impl Formulas {
    fn code(&self) -> &dyn Code {
        match &self.source {
            Source::Stored(code) => *code,
            #[cfg(target_has_atomic = "ptr")]
            Source::Made(code) => &**code,
        }
    }

    pub(crate) fn outline(&self) -> &Outline {
        self.code().outline()
    }

    pub(crate) fn derivative_into(&self, order: usize, t: f64, values: &mut [f64]) {
        let outline = self.outline();
        assert_eq!(outline.shape.count, values.len(), "the number of functions");
        let [low, high] = outline.reach[order.min(2)];
        if t.is_nan() {
            return values.fill(f64::NAN);
        } else if order > 2 {
            return self.higher_derivative(order, t.clamp(low, high), values);
        }
        self.code().one(&self.constants, order, t.clamp(low, high), values);
        if t <= low || t >= high {
            for (index, value) in values.iter_mut().enumerate() {
                let is_in = |sets: [u16; 2]| order == 0 && sets[usize::from(t > low)] >> index & 1 == 1;
                // Adding zero turns −0 into 0.
                *value = if is_in(outline.zeros) {
                    0.0
                } else if is_in(outline.ones) {
                    1.0
                } else {
                    *value + 0.0
                };
            }
        }
    }

    fn higher_derivative(&self, order: usize, t: f64, values: &mut [f64]) {
        /// Where a power's base is zero, its series is taken this fraction of the domain farther in.
        const NUDGE: f64 = 1.0 / (1_u64 << 40) as f64;
        if order >= jet::TERMS {
            return values.fill(0.0);
        }
        let [start, end] = self.outline().shape.domain;
        let factorial: f64 = (1..=order).map(|factor| factor as f64).product();
        let mut series = [Jet::from(0.0); MOST_FUNCTIONS];
        for t in [t, t + (NUDGE * (end - start)).copysign(f64::midpoint(start, end) - t)] {
            self.code().series(
                &self.constants,
                Jet::variable(t, 1.0, order + 1),
                &mut series[..values.len()],
            );
            values
                .iter_mut()
                .zip(&series)
                .for_each(|(value, jet)| *value = jet.terms[order] * factorial + 0.0);
            if values.iter().all(|value| value.is_finite()) {
                return;
            }
        }
    }

    pub(crate) fn eval_many(&self, order: usize, ts: &[f64], values: &mut [f64]) {
        const BLOCK: usize = GROUP * u64::BITS as usize;
        let count = self.outline().shape.count;
        super::assert_rows(count, ts.len(), values.len());
        for (ts, values) in ts.chunks(BLOCK).zip(values.chunks_mut(BLOCK * count)) {
            let suspects = self.code().many(&self.constants, order, ts, values);
            for (group, own) in ts.chunks(GROUP).enumerate().filter(|(group, _)| suspects >> group & 1 == 1) {
                self.mend(order, own, &mut values[group * GROUP * count..]);
            }
        }
    }

    /// Writes anew the rows of the points that are not strictly inside the order's reach.
    fn mend(&self, order: usize, ts: &[f64], values: &mut [f64]) {
        /// So many points are tested at once, in vector code. Mostly only an end of the domain is found.
        const FEW: usize = 16;
        let (count, [low, high]) = (self.outline().shape.count, self.outline().reach[order]);
        let is_inside = |t: f64| (low < t) & (t < high);
        let is_clean =
            |few: &[f64; FEW]| few.iter().map(|&t| usize::from(is_inside(t))).sum::<usize>() == FEW;
        for first in
            (0..ts.len()).step_by(FEW).filter(|&first| !ts[first..].first_chunk().is_some_and(is_clean))
        {
            for index in (first..ts.len().min(first + FEW)).filter(|&index| !is_inside(ts[index])) {
                self.derivative_into(order, ts[index], &mut values[index * count..][..count]);
            }
        }
    }

    pub(crate) fn eval_many_f32(&self, ts: &[f32], values: &mut [f32]) {
        super::through_f64(self.outline().shape.count, ts, values, |ts, values| {
            self.eval_many(0, ts, values)
        });
    }

    /// A bit for each condition that holds at `t`.
    pub(crate) fn branches(&self, t: f64) -> u64 {
        self.code().branches(&self.constants, t)
    }
}
