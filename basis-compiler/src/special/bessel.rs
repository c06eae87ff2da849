//! Bessel functions of the first kind and whole order.

use crate::number::{Ball, Interval, Number};

/// The series grows slow beyond this.
const LARGEST_ARGUMENT: f64 = 1000.0;

pub(super) fn value<T: Number>(x: &T, order: i32) -> T {
    if x.bounds().magnitude() > LARGEST_ARGUMENT {
        return x.unknown();
    }
    if x.varying().is_some() {
        return series(x, order, 0).swap_remove(0);
    }
    let value = x.to_ball().bessel_j(order);
    x.holding(&if T::WIDE { value.bounds().meet(Interval::new(-1.0, 1.0)).to_ball() } else { value })
}

pub(super) fn series<T: Number>(x: &T, n: i32, order: usize) -> Vec<T> {
    let Some(model) = x.varying() else { return in_steps(x, n, 1.0, order) };
    let terms = model.compose(&|x: &Ball, step, order| in_steps(x, n, step, order), order);
    terms.into_iter().map(|term| x.holding_model(term)).collect()
}

/// The Taylor coefficients in u of Jₙ(x + `step`·u), by applying Jₙ′ = (Jₙ₋₁ − Jₙ₊₁)/2 over and over.
fn in_steps<T: Number>(x: &T, n: i32, step: f64, order: usize) -> Vec<T> {
    let mut row: Vec<T> = (n - order as i32..=n + order as i32).map(|n| value(x, n)).collect();
    let mut series = vec![row[order].clone()];
    for k in 1..=order {
        row = row.windows(3).map(|three| three[0].sub(&three[2]).times(step / 2.0).over(k)).collect();
        series.push(row[order - k].clone());
    }
    series
}
