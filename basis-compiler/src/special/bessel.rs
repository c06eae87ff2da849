//! Bessel functions of the first kind and whole order.

use crate::number::{Interval, Number};

/// MPFR's series grows slow beyond this.
const LARGEST_ARGUMENT: f64 = 1000.0;

pub(super) fn value<T: Number>(x: &T, order: i32) -> T {
    if x.bounds().magnitude() > LARGEST_ARGUMENT {
        return x.unknown();
    }
    let value = x.to_ball().bessel_j(order);
    T::from_ball(&if T::WIDE { value.bounds().meet(Interval::new(-1.0, 1.0)).to_ball() } else { value })
}

/// Applies Jₙ′ = (Jₙ₋₁ − Jₙ₊₁)/2 over and over.
pub(super) fn series<T: Number>(x: &T, n: i32, order: usize) -> Vec<T> {
    let mut row: Vec<T> = (n - order as i32..=n + order as i32).map(|n| value(x, n)).collect();
    let mut series = vec![row[order].clone()];
    for k in 1..=order {
        row = row.windows(3).map(|three| three[0].sub(&three[2]).over(2 * k)).collect();
        series.push(row[order - k].clone());
    }
    series
}
