//! What stands in for vector code in the compiler's own copy of this crate. One call has the same bits either way.

use core::ops::{Add, Mul};

use super::Polynomials;
use crate::kernel::assert_rows;

#[derive(Clone, Copy)]
pub(super) struct Pair([f64; 2]);

impl Pair {
    pub fn from_array(numbers: [f64; 2]) -> Self {
        Self(numbers)
    }

    pub fn splat(number: f64) -> Self {
        Self([number; 2])
    }

    pub fn to_array(self) -> [f64; 2] {
        self.0
    }
}

impl Add for Pair {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self([self.0[0] + other.0[0], self.0[1] + other.0[1]])
    }
}

impl Mul for Pair {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self([self.0[0] * other.0[0], self.0[1] * other.0[1]])
    }
}

impl Polynomials {
    pub(crate) fn eval_many(&self, ts: &[f64], values: &mut [f64]) {
        assert_rows(self.width, ts.len(), values.len());
        ts.iter().zip(values.chunks_exact_mut(self.width)).for_each(|(&t, row)| self.eval_into(t, row));
    }

    pub(crate) fn eval_many_f32(&self, ts: &[f32], values: &mut [f32]) {
        crate::kernel::through_f64(self.width, ts, values, |ts, values| self.eval_many(ts, values));
    }
}
