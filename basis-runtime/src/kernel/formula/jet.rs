//! Taylor series as numbers. A formula that is run on them gives its own derivatives of any order.

use core::cmp::Ordering;
use core::ops::{Add, Div, Mul, Neg, Sub};

use super::number::{Call, Number};

pub(super) const TERMS: usize = 32;

/// The first terms of a power series.
#[derive(Clone, Copy, Debug)]
pub struct Jet {
    pub(super) terms: [f64; TERMS],
    /// The terms from this one on are zero, so a polynomial costs little.
    pub(super) length: usize,
    /// The number of terms that are wanted. For a constant it is 1.
    wanted: usize,
    /// An exponential in it grows so much for x in [−1, 1] that its terms, which may all be negligible, say nothing of that.
    pub(super) may_hide_peak: bool,
}

/// That is so if the exponent may rise by the first of these, and come above the second. Tuned choices.
const HIDDEN_PEAK: [f64; 2] = [30.0, -100.0];

impl Jet {
    /// The first `wanted` terms of centre + step·x.
    pub(super) fn variable(centre: f64, step: f64, wanted: usize) -> Self {
        let mut jet = Self { length: 2, wanted, ..Self::from(centre) };
        jet.terms[1] = step;
        jet
    }

    /// The series that starts with `value`, and whose term k is `next(earlier terms, k)`.
    fn built(self, value: f64, next: impl Fn(&[f64; TERMS], usize) -> f64) -> Self {
        let wanted = self.wanted;
        let mut jet = Self { length: wanted, terms: Self::from(value).terms, ..self };
        (1..wanted).for_each(|k| jet.terms[k] = next(&jet.terms, k));
        jet
    }

    /// What a result of the two must be wanted for, and may hide.
    fn joined(self, other: Self) -> Self {
        Self {
            wanted: self.wanted.max(other.wanted),
            may_hide_peak: self.may_hide_peak || other.may_hide_peak,
            ..self
        }
    }

    /// Term k of the integral of `slope` times the derivative of `self`.
    fn integral_term(&self, slope: &[f64; TERMS], k: usize) -> f64 {
        (1..self.length.min(k + 1)).map(|j| j as f64 * self.terms[j] * slope[k - j]).sum::<f64>() / k as f64
    }

    /// A function of `self` with this value and derivative.
    fn chain(&self, value: f64, slope: Self) -> Self {
        self.joined(slope).built(value, |_, k| self.integral_term(&slope.terms, k))
    }

    /// The sine and the cosine for `sign` −1, and the hyperbolic ones for 1.
    fn pair(&self, calls: [Call; 2], sign: f64) -> [Self; 2] {
        let [mut odd, mut even] = calls.map(|call| self.built(self.terms[0].call(call), |_, _| 0.0));
        for k in 1..self.wanted {
            odd.terms[k] = self.integral_term(&even.terms, k);
            even.terms[k] = sign * self.integral_term(&odd.terms, k);
        }
        [odd, even]
    }

    fn power_with_value(&self, exponent: f64, value: f64) -> Self {
        self.built(value, |own, k| {
            let term = |j: usize| (exponent * j as f64 - (k - j) as f64) * self.terms[j] * own[k - j];
            (1..self.length.min(k + 1)).map(term).sum::<f64>() / (k as f64 * self.terms[0])
        })
    }
}

impl From<f64> for Jet {
    fn from(value: f64) -> Self {
        let mut terms = [0.0; TERMS];
        terms[0] = value;
        Self { terms, length: 1, wanted: 1, may_hide_peak: false }
    }
}

impl PartialEq for Jet {
    fn eq(&self, other: &Self) -> bool {
        self.terms[0] == other.terms[0]
    }
}

impl PartialOrd for Jet {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.terms[0].partial_cmp(&other.terms[0])
    }
}

impl Add for Jet {
    type Output = Self;

    fn add(mut self, other: Self) -> Self {
        (0..other.length).for_each(|k| self.terms[k] += other.terms[k]);
        Self { length: self.length.max(other.length), ..self.joined(other) }
    }
}

impl Neg for Jet {
    type Output = Self;

    fn neg(mut self) -> Self {
        self.terms[..self.length].iter_mut().for_each(|term| *term = -*term);
        self
    }
}

impl Sub for Jet {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Jet {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let wanted = self.wanted.max(other.wanted);
        let mut product = Self {
            terms: [0.0; TERMS],
            length: (self.length + other.length - 1).min(wanted),
            ..self.joined(other)
        };
        for (j, factor) in self.terms[..self.length].iter().enumerate() {
            let pairs = product.terms[j..product.length].iter_mut().zip(&other.terms[..other.length]);
            pairs.for_each(|(sum, term)| *sum += factor * term);
        }
        product
    }
}

impl Div for Jet {
    type Output = Self;

    #[allow(clippy::suspicious_arithmetic_impl, reason = "long division of series")]
    fn div(self, other: Self) -> Self {
        self.joined(other).built(self.terms[0] / other.terms[0], |own, k| {
            let known: f64 = (1..other.length.min(k + 1)).map(|j| other.terms[j] * own[k - j]).sum();
            (self.terms[k] - known) / other.terms[0]
        })
    }
}

impl Number for Jet {
    fn call(mut self, function: Call) -> Self {
        let (value, one) = (self.terms[0].call(function), Self::from(1.0));
        let circle = move || one / ((one - self) * (one + self)).call(Call::Sqrt);
        match function {
            Call::Sqrt => self.power_with_value(0.5, value),
            Call::Exp => {
                let rise: f64 = self.terms[1..].iter().map(|term| term.abs()).sum();
                self.may_hide_peak |= rise > HIDDEN_PEAK[0] && self.terms[0] + rise > HIDDEN_PEAK[1];
                self.built(value, |own, k| self.integral_term(own, k))
            }
            Call::Ln => self.chain(value, one / self),
            Call::Sin | Call::Cos => {
                self.pair([Call::Sin, Call::Cos], -1.0)[usize::from(function == Call::Cos)]
            }
            Call::Sinh | Call::Cosh => {
                self.pair([Call::Sinh, Call::Cosh], 1.0)[usize::from(function == Call::Cosh)]
            }
            Call::Tanh => {
                // In this form the slope cannot overflow.
                let decay = (self * Self::from(-2.0_f64.copysign(value))).call(Call::Exp);
                self.chain(value, Self::from(4.0) * decay / ((one + decay) * (one + decay)))
            }
            Call::Asin => self.chain(value, circle()),
            Call::Acos => self.chain(value, -circle()),
            Call::Atan => self.chain(value, one / (one + self * self)),
            Call::Raise => {
                self.terms[0] = value;
                self
            }
        }
    }

    fn power(self, exponent: Self) -> Self {
        self.power_with_value(exponent.terms[0], self.terms[0].power(exponent.terms[0]))
    }
}
