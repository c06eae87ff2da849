//! How a generated type's tests check the spec's relations: by arithmetic that keeps a bound on its error.

use core::ops::{Add, Div, Mul, Sub};

use super::Basis;
use super::self_test::tolerance;

/// A relation is proved only to within this, as [`Grade::Proved`](super::Grade::Proved) says.
const PROOF_TOLERANCE: f64 = 1e-24;

/// A computed number, and how far it can be from the exact one.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    value: f64,
    error: f64,
}

/// The result of one rounding, with the error that it inherits from its operands.
fn rounded(value: f64, inherited: f64) -> Estimate {
    // An infinite error times a zero is NaN, and still bounds nothing.
    let inherited = if inherited.is_nan() { f64::INFINITY } else { inherited };
    Estimate { value, error: inherited + f64::EPSILON * value.abs() }
}

/// A number that has been rounded to `f64`.
pub fn number(value: f64) -> Estimate {
    rounded(value, 0.0)
}

/// Gives the value for a function, an order of derivative up to 2, and a `t` that has been rounded to `f64`.
pub fn values<const N: usize>(basis: impl Basis<N>) -> impl Fn(usize, usize, f64) -> Estimate {
    let tolerances = [0, 1, 2].map(|order| tolerance(&basis, order));
    move |function, order, t| {
        let [value, slope] = [order, order + 1].map(|order| basis.derivative(order, t)[function]);
        Estimate { value, error: tolerances[order] + f64::EPSILON * (t * slope).abs() }
    }
}

impl Add for Estimate {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        rounded(self.value + other.value, self.error + other.error)
    }
}

impl Sub for Estimate {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        rounded(self.value - other.value, self.error + other.error)
    }
}

impl Mul for Estimate {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let inherited = self.error * other.value.abs() + other.error * (self.value.abs() + self.error);
        rounded(self.value * other.value, inherited)
    }
}

impl Div for Estimate {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        let least_divisor = other.value.abs() - other.error;
        // The divisor may be zero, so the quotient may be anything.
        if least_divisor <= 0.0 {
            return rounded(0.0, f64::INFINITY);
        }
        let value = self.value / other.value;
        rounded(value, (self.error + value.abs() * other.error) / least_divisor)
    }
}

/// The equation `text` holds. `difference` is that of its sides.
#[track_caller]
pub fn assert_zero(text: &str, difference: Estimate) {
    let Estimate { value, error } = difference;
    assert!(
        value.abs() <= error + PROOF_TOLERANCE,
        "`{text}` is off by {value:e}; errors explain {error:.1e}"
    );
}

/// The inequality `text` holds. `excess` is its larger side less its smaller.
#[track_caller]
pub fn assert_nonnegative(text: &str, excess: Estimate) {
    let Estimate { value, error } = excess;
    assert!(-value <= error + PROOF_TOLERANCE, "`{text}` is off by {value:e}; errors explain {error:.1e}");
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::basis::{Bernstein, Functions};

    struct Quadratic(Bernstein);

    impl AsRef<Functions> for Quadratic {
        fn as_ref(&self) -> &Functions {
            self.0.as_ref()
        }
    }

    impl Basis<3> for Quadratic {}

    /// b1² / (b0 · b2), which is 4 inside the domain.
    fn ratio(t: f64) -> Estimate {
        let value = values(Quadratic(Bernstein::new(2).unwrap()));
        value(1, 0, t) * value(1, 0, t) / (value(0, 0, t) * value(2, 0, t))
    }

    #[test]
    fn true_relations_pass_even_where_a_divisor_is_tiny_or_zero() {
        for t in [0.0, 1e-9, 1e-6, 1e-3, 0.1, 0.3, 0.7, 0.999, 1.0] {
            assert_zero("ratio = 4", ratio(t) - number(4.0));
            assert_nonnegative("ratio <= 4", number(4.0) - ratio(t));
            assert_nonnegative("ratio + 1 >= 0", ratio(t) + number(1.0));
            assert_zero("0 * ratio = 0", number(0.0) * ratio(t));
        }
    }

    #[test]
    #[should_panic(expected = "`ratio = 4 + 1e-11` is off by -")]
    fn an_equation_that_is_slightly_false_fails() {
        assert_zero("ratio = 4 + 1e-11", ratio(0.3) - number(4.0 + 1e-11));
    }

    #[test]
    #[should_panic(expected = "`ratio >= 4 + 1e-11` is off by -")]
    fn an_inequality_that_is_slightly_false_fails() {
        assert_nonnegative("ratio >= 4 + 1e-11", ratio(0.3) - number(4.0 + 1e-11));
    }

    #[test]
    #[should_panic(expected = "is off by NaN")]
    fn a_value_that_is_nan_fails() {
        assert_nonnegative("ratio >= 0", ratio(f64::NAN));
    }
}
