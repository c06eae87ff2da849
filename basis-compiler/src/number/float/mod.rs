//! Binary floating-point numbers of any precision, and fractions, from one of two back ends.
//!
//! `gmp` is MPFR and GMP, through `rug`. `pure` needs no C. Both have the same methods and round every result
//! correctly, so the compiler emits the same code with either.

#[cfg(gmp)]
mod gmp;
#[cfg(any(test, not(gmp)))]
#[cfg_attr(gmp, allow(dead_code))]
mod pure;
#[cfg(all(test, gmp))]
mod tests;

use std::cmp::Ordering;

#[cfg(gmp)]
pub(crate) use gmp::{Float, Fraction, release_thread};
#[cfg(not(gmp))]
pub(crate) use pure::{Float, Fraction, release_thread};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Round {
    /// A tie goes to the even neighbour.
    Nearest,
    Down,
    Up,
}

/// The result of an operation. Where there is no finite one, `value` is not finite.
pub(crate) struct Rounded<F = Float> {
    pub value: F,
    pub is_exact: bool,
}

impl<F> Rounded<F> {
    pub(crate) fn exact(value: F) -> Self {
        Self { value, is_exact: true }
    }
}

impl Float {
    /// A number that `bits` bits can hold.
    pub(crate) fn of(value: f64, bits: u32) -> Self {
        Self::new(value, bits).value
    }

    pub(crate) fn is_above(&self, other: f64) -> bool {
        self.compare(other).is_some_and(Ordering::is_gt)
    }

    pub(crate) fn is_below(&self, other: f64) -> bool {
        self.compare(other).is_some_and(Ordering::is_lt)
    }

    pub(crate) fn abs(self) -> Self {
        if self.is_below(0.0) { self.neg() } else { self }
    }

    /// The lesser and the greater. Of a number that is not finite, nothing can be told, so it stands for both.
    fn sorted(self, other: Self) -> [Self; 2] {
        match self.partial_cmp(&other) {
            Some(Ordering::Greater) => [other, self],
            Some(_) => [self, other],
            None if self.compare(0.0).is_none() => [self.clone(), self],
            None => [other.clone(), other],
        }
    }

    pub(crate) fn min(self, other: Self) -> Self {
        let [least, _] = self.sorted(other);
        least
    }

    pub(crate) fn max(self, other: Self) -> Self {
        let [_, most] = self.sorted(other);
        most
    }
}
