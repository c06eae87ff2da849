//! About where in a range the functions start to be negative.

use basis_core::__compiler::pieces;

use super::claims::{Subject, Witness};
use crate::diagnostic::{brief, list};
use crate::fit::Approximation;
use crate::number::Ball;

/// Bisects, on the table, between the defaults and the witness's parameters.
pub(super) fn describe(approximation: &Approximation, witness: &Witness, point: &[Ball]) -> Option<String> {
    let Subject::Negative(_) = witness.subject else { return None };
    let mut signed = approximation.clone();
    signed.shape.nonnegative = false;
    let fails = |values: &[f64]| {
        let (functions, mut row) = (signed.collapse(values), vec![0.0; signed.shape.count]);
        // A function first turns negative near one of its zeros: at an end, or near the witness.
        let [start, end] = functions.domain();
        let near = |t: f64| {
            (1..120).flat_map(move |step| {
                [-1.0, 1.0].map(|side| t + side * (end - start) * libm::pow(0.85, f64::from(step)))
            })
        };
        let grid = pieces(&functions)
            .iter()
            .flat_map(|piece| (-32..32).map(|step| piece.centre + f64::from(step) / 32.0 / piece.scale));
        grid.chain([start, end, witness.t].into_iter().flat_map(near)).any(|t| {
            functions.derivative(0, t, &mut row);
            row.iter().any(|&value| value < -8.0 * f64::EPSILON)
        })
    };
    let good: Vec<f64> = signed.parameters.iter().map(|parameter| parameter.default).collect();
    let mut bad: Vec<f64> = point.iter().map(Ball::to_f64).collect();
    if fails(&good) || !fails(&bad) {
        return None;
    }
    for index in 0..bad.len() {
        let reset = [&bad[..index], &good[index..=index], &bad[index + 1..]].concat();
        bad = if fails(&reset) { reset } else { bad };
    }
    let at = |share: f64| {
        good.iter()
            .zip(&bad)
            .map(|(good, bad)| (good + share * (bad - good)).clamp(good.min(*bad), good.max(*bad)))
            .collect::<Vec<f64>>()
    };
    let (low, high) = (0..24).fold((0.0, 1.0), |(low, high), _| {
        let middle = f64::midpoint(low, high);
        if fails(&at(middle)) { (low, middle) } else { (middle, high) }
    });
    let moved = signed
        .parameters
        .iter()
        .zip(at(f64::midpoint(low, high)))
        .filter(|(parameter, value)| parameter.default != *value);
    Some(format!(
        "coming from the defaults, the claim starts to fail at about {}",
        list(moved.map(|(parameter, value)| format!("{} = {}", parameter.name, brief(value, 5))))
    ))
}
